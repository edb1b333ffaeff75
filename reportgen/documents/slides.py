"""Slides, ready for any renderer. What does not fit continues on another slide, and is never cut off."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from reportgen.chart import Bars, Chart, Lines, Numbers, Panels, Towers
from reportgen.documents.sheets import caption, cell_text
from reportgen.exhibit import Cell, Table
from reportgen.formats import Units

# Points. LETTER is the mean width of a letter as a share of its size, for the widest of the common typefaces.
LETTER, LEADING, PARAGRAPH_GAP, INDENT = 0.54, 1.2, 0.45, 22
CAPTION_SIZE, CAPTION_HEIGHT, CELL_PADDING, ROW_PADDING = 14, 26, 14, 9
MOST_ROWS, ROW_LABEL, LONGEST_LABEL = 10, 50, 90
TITLE_SIZES, COVER_SIZES, TEXT_SIZES, LEAD_SIZES = (
    (28, 26, 24, 22, 20, 18),
    (40, 34, 28, 24, 20),
    (22, 20, 18),
    (18, 16, 14),
)


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    def below(self, depth: float) -> Box:
        return replace(self, top=self.top + depth, height=self.height - depth)


WIDTH, HEIGHT = 960, 540
TITLE, BODY = Box(48, 24, 864, 76), Box(48, 114, 864, 382)
COVER_TITLE, COVER_TEXT = Box(72, 116, 816, 164), Box(72, 336, 816, 160)


@dataclass(frozen=True)
class Run:
    text: str
    strong: bool = False
    is_open: bool = False


@dataclass(frozen=True)
class Paragraph:
    runs: Sequence[Run]
    bullet: bool = False

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


@dataclass(frozen=True, eq=False)
class Slide:
    """`rows` are those of a table that this slide shows. `size` is the text's, and `depth` the room it takes."""

    title: Paragraph
    text: Sequence[Paragraph] = ()
    figure: Chart | Table | None = None
    notes: Sequence[Paragraph] = ()
    kind: Literal["cover", "divider", "content"] = "content"
    rows: Sequence[int] = ()
    size: float = 18
    depth: float = 0


def line_count(text: str, size: float, width: float) -> int:
    return max(len(textwrap.wrap(text, max(int(width / (size * LETTER)), 1))), 1)


def text_height(paragraphs: Sequence[Paragraph], size: float, width: float) -> float:
    lines = sum(line_count(item.text, size, width - INDENT * item.bullet) for item in paragraphs)
    return size * (lines * LEADING + max(len(paragraphs) - 1, 0) * PARAGRAPH_GAP)


def fitted(paragraphs: Sequence[Paragraph], box: Box, sizes: Sequence[float]) -> float:
    """The largest size at which the text fits, or else the smallest."""
    return next((size for size in sizes if text_height(paragraphs, size, box.width) <= box.height), sizes[-1])


def figure_caption(figure: Chart | Table, units: Units) -> str:
    detail = figure.subtitle if isinstance(figure, Chart) else caption(figure, units)
    return " · ".join(filter(None, [figure.title, detail]))


def caption_height(figure: Chart | Table, units: Units, width: float) -> float:
    text = figure_caption(figure, units)
    return (
        CAPTION_HEIGHT + (line_count(text, CAPTION_SIZE, width) - 1) * CAPTION_SIZE * LEADING if text else 0
    )


def shortened(label: str, letters: int) -> str:
    """Without its last words. An amount in brackets after them stays."""
    if len(label) <= letters:
        return label
    amount = re.search(r" \(+[^()]{0,4}\d[^()]{0,18}\)+$", label)
    end = amount[0] if amount else ""
    start = label.removesuffix(end)[: letters - len(end)]
    return f"{(start.rpartition(' ')[0] or start[:-1]).rstrip(' ,;:')}…{end}"


def chart_pages(chart: Chart) -> list[Chart]:
    """A chart with a row for each category, in even parts of at most MOST_ROWS rows."""
    plot = chart.plot
    if isinstance(plot, Panels):
        return [replace(chart, title=title, plot=lines) for title, lines in plot.plots]
    if (
        isinstance(plot, Lines | Towers)
        or (isinstance(plot, Bars) and not plot.horizontal)
        or not plot.categories
    ):
        return [chart]
    count = len(plot.categories)
    step = math.ceil(count / math.ceil(count / MOST_ROWS))

    def page(rows: slice) -> Chart:
        def cut(values: Numbers | None) -> Numbers | None:
            return None if values is None else values[rows]

        names = [
            shortened(name, ROW_LABEL * (1 if step > 5 else 2) - 8 * (step <= 5))
            for name in plot.categories[rows]
        ]
        if isinstance(plot, Bars):
            series = [replace(item, values=item.values[rows]) for item in plot.series]
            return replace(chart, plot=replace(plot, categories=names, series=series, base=cut(plot.base)))
        low, point, high = plot.low[rows], plot.point[rows], plot.high[rows]
        return replace(
            chart,
            plot=replace(plot, categories=names, low=low, point=point, high=high, marker=cut(plot.marker)),
        )

    return [page(slice(start, start + step)) for start in range(0, count, step)]


@dataclass(frozen=True, eq=False)
class Grid:
    """A table's printed cells, the headings first, with its measurements in points."""

    cells: Sequence[Sequence[Cell]]
    widths: Sequence[float]
    heights: Sequence[float]
    size: float


def grid_of(table: Table, units: Units, width: float) -> Grid:
    def printed(cell: Cell) -> Cell:
        text = cell_text(cell, units)
        return replace(cell, value=shortened(text, LONGEST_LABEL))

    columns = [[Cell(column.heading), *map(printed, table.cells(column))] for column in table.columns]
    size = (18 if len(columns[0]) <= 4 else 16 if len(columns[0]) <= 8 else 14) * min(width / BODY.width, 1)
    letters = [
        max([*map(len, column[0].split(" ")), *map(len, column[1:])])
        for column in ([str(cell.value) for cell in cells] for cells in columns)
    ]
    # Bold digits are wider than the mean letter. The labels take what the figures leave, and spare room is shared.
    widths = [(count * LETTER + 1.4) * size + CELL_PADDING for count in letters]
    widths[0] = min(widths[0], max(width - sum(widths[1:]), width / 5))
    spare = width - sum(widths)
    widths = [part + spare / len(widths) if spare > 0 else part * width / sum(widths) for part in widths]
    rows = list(zip(*columns, strict=True))
    heights = [
        max(line_count(str(cell.value), size, room - CELL_PADDING) for cell, room in zip(row, widths, strict=True))
        * size * LEADING + ROW_PADDING + 8 * (len(rows) <= 8) + 12 * (len(rows) <= 4)
        for row in rows
    ]  # fmt: skip
    return Grid(rows, widths, heights, size)


def _filled(heights: Sequence[float], room: float) -> Iterator[range]:
    start = 0
    for end in range(1, len(heights) + 1):
        if end == len(heights) or sum(heights[start : end + 1]) > room:
            yield range(start, end)
            start = end


def _pieces(paragraph: Paragraph, size: float, box: Box) -> list[Paragraph]:
    """A paragraph longer than a slide, broken between words."""
    if text_height([paragraph], size, box.width) <= box.height:
        return [paragraph]
    lines = textwrap.wrap(paragraph.text, int((box.width - INDENT) / (size * LETTER)))
    step = max(int(box.height / (size * LEADING)) - 1, 1)
    return [
        replace(paragraph, runs=[Run(" ".join(lines[at : at + step]))]) for at in range(0, len(lines), step)
    ]


def _text_pages(slide: Slide, body: Box) -> list[Slide]:
    size = fitted(slide.text, body, TEXT_SIZES)
    text = [piece for paragraph in slide.text for piece in _pieces(paragraph, size, body)]
    heights = [text_height([item], size, body.width) + size * PARAGRAPH_GAP for item in text]
    groups = list(_filled(heights, body.height + size * PARAGRAPH_GAP)) or [range(0)]
    return [
        replace(slide, text=text[group.start : group.stop], size=size, depth=body.height) for group in groups
    ]


def _figure_pages(slide: Slide, figure: Chart | Table, units: Units, body: Box) -> list[Slide]:
    grid = grid_of(figure, units, body.width) if isinstance(figure, Table) else None
    heading = caption_height(figure, units, body.width)
    room = max(body.height * 0.22, body.height - sum(grid.heights) - heading - 24 if grid else 0)
    size = fitted(
        slide.text,
        replace(body, height=room),
        (22, 20, *LEAD_SIZES) if grid and len(grid.cells) <= 4 else LEAD_SIZES,
    )
    depth = (
        text_height(slide.text, size, body.width) + (24 if grid and len(grid.cells) <= 4 else 12)
        if slide.text
        else 0
    )
    if depth > max(room + 24, body.height * 0.36):
        return [
            *_text_pages(replace(slide, figure=None), body),
            *_figure_pages(replace(slide, text=()), figure, units, body),
        ]
    slide = replace(slide, size=size, depth=depth)
    if isinstance(figure, Chart):
        return [replace(slide, figure=page) for page in chart_pages(figure)]
    assert grid
    return [
        replace(slide, rows=rows)
        for rows in _filled(grid.heights[1:], body.height - depth - heading - grid.heights[0])
    ]


def paginated(slides: Sequence[Slide], units: Units, body: Box = BODY) -> Iterator[Slide]:
    """`body` is the room below the title."""
    for slide in slides:
        if slide.kind != "content":
            yield slide
            continue
        pages = _figure_pages(slide, slide.figure, units, body) if slide.figure else _text_pages(slide, body)
        for number, page in enumerate(pages, 1):
            count = [Run(f" ({number}\u00a0of\u00a0{len(pages)})")] * (len(pages) > 1)
            yield replace(page, title=Paragraph([*page.title.runs, *count]))
