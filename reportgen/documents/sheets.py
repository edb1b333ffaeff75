"""Tables arranged into numbered sheets. A table too large for the page is split, never cut off."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from reportgen.exhibit import Cell, Table
from reportgen.formats import Units

# Points, matching assets/styles, on the smaller of Letter and A4.
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 466, 688
PORTRAIT_HEIGHT, LANDSCAPE_HEIGHT = 625, 462
DIGIT_WIDTH, LETTER_WIDTH, CELL_PADDING, WRAPPED_TEXT_WIDTH = 4.0, 4.4, 9, 80
CAPTION_HEIGHT, ROW_HEIGHT, NOTE_HEIGHT = 36, 11.6, 9.5
# A column of sentences takes about this share of the page.
PROSE_SHARE = 0.4
ROUNDING_NOTE = "Throughout, figures are computed unrounded, so printed amounts may differ by rounding."


@dataclass(frozen=True, eq=False)
class Part:
    """Some columns and rows of a table, by position. Each part starts with the label column."""

    table: Table
    columns: Sequence[int]
    rows: Sequence[int]
    number: int = 1
    of: int = 1

    @classmethod
    def whole(cls, table: Table) -> Part:
        return cls(table, range(len(table.columns)), range(len(table.columns[0].values) + table.has_total))


@dataclass(frozen=True, eq=False)
class Sheet:
    label: str
    parts: Sequence[Part]
    landscape: bool


@dataclass(frozen=True, eq=False)
class Exhibit:
    number: int
    title: str
    tables: Sequence[Table]
    sheets: Sequence[Sheet]


def cell_text(cell: Cell, units: Units) -> str:
    return (
        cell.value
        if isinstance(cell.value, str)
        else units.cell(cell.value, cell.kind or "amount", cell.digits)
    )


@lru_cache(maxsize=512)
def caption(table: Table, units: Units) -> str:
    """The subtitle with the units that its figures are in."""
    kinds = {
        cell.kind
        for column in table.columns
        for cell in table.cells(column)
        if not isinstance(cell.value, str)
    }
    unit = units.caption if "amount" in kinds else "US dollars" if "dollars" in kinds else ""
    text = " · ".join(filter(None, [table.subtitle, unit]))
    return text[:1].upper() + text[1:]


@lru_cache(maxsize=512)
def _widths(table: Table, units: Units) -> list[float]:
    widths = []
    for column in table.columns:
        cells = table.cells(column)
        letters = max((len(cell.value) for cell in cells if isinstance(cell.value, str)), default=0)
        digits = max(
            (len(cell_text(cell, units)) for cell in cells if not isinstance(cell.value, str)), default=0
        )
        heading = max(map(len, column.heading.split()), default=0)
        width = max(
            heading * LETTER_WIDTH, min(letters * LETTER_WIDTH, WRAPPED_TEXT_WIDTH), digits * DIGIT_WIDTH
        )
        widths.append(width + CELL_PADDING)
    return widths


def _column_groups(table: Table, units: Units, room: float) -> list[list[int]]:
    label, *widths = _widths(table, units)
    # Aim for parts of equal width, so that the last is not a lone column.
    target = sum(widths) / max(math.ceil(sum(widths) / (room - label)), 1)
    groups: list[list[int]] = [[0]]
    used = 0.0
    for index, width in enumerate(widths, 1):
        if used and (label + used + width > room or used >= target):
            groups.append([0])
            used = 0.0
        groups[-1].append(index)
        used += width
    return groups


def _rows_with_figures(table: Table, columns: Sequence[int]) -> list[int]:
    """A triangle's later ages have nothing for its younger origins."""
    cells = zip(*(table.cells(table.columns[index]) for index in columns[1:]), strict=True)
    return [
        row
        for row, own in enumerate(cells)
        if table.row_style(row) or any(not isinstance(cell.value, str) or cell.value for cell in own)
    ]


def split(table: Table, units: Units, width: float = PORTRAIT_WIDTH, height: float = math.inf) -> list[Part]:
    parts: list[Part] = []
    for columns in _column_groups(table, units, width):
        rows = _rows_with_figures(table, columns) if parts else Part.whole(table).rows
        body = _line_count(Part(table, columns, rows), width) * ROW_HEIGHT
        room = max(height - _frame_height(Part(table, columns, rows), units, width), height / 2)
        step = max(math.ceil(len(rows) / max(math.ceil(body / room), 1)), 1)
        parts += [
            Part(table, columns, rows[start : start + step]) for start in range(0, max(len(rows), 1), step)
        ]
    return [replace(part, number=number, of=len(parts)) for number, part in enumerate(parts, 1)]


def _line_count(part: Part, width: float) -> int:
    columns = [part.table.cells(part.table.columns[index]) for index in part.columns]
    lengths = (
        max((len(text) for cells in columns if isinstance(text := cells[row].value, str)), default=0)
        for row in part.rows
    )
    return sum(1 + int(length * LETTER_WIDTH / (width * PROSE_SHARE)) for length in lengths)


def _frame_height(part: Part, units: Units, width: float) -> float:
    """The caption, headings and notes."""
    table = part.table
    heading_lines = 1 + any(table.columns[index].group for index in part.columns) + 2 * table.numbered
    notes = ["    ".join(table.column_notes()), *table.notes]
    return (
        CAPTION_HEIGHT
        + heading_lines * ROW_HEIGHT
        + sum(math.ceil(len(note) * 3.5 / width) for note in notes) * NOTE_HEIGHT
    )


def _height(part: Part, units: Units, width: float) -> float:
    return _frame_height(part, units, width) + _line_count(part, width) * ROW_HEIGHT


def _goes_landscape(table: Table, units: Units, room_on_landscape_page: float) -> bool:
    whole = Part.whole(table)
    height, wraps = (
        _height(whole, units, LANDSCAPE_WIDTH),
        _line_count(whole, PORTRAIT_WIDTH) > len(whole.rows),
    )
    # Forty quarters fit down an upright page, and not down a sideways one.
    if LANDSCAPE_HEIGHT < height <= PORTRAIT_HEIGHT and not wraps:
        return False
    return (
        table.landscape
        or height <= room_on_landscape_page
        or len(_column_groups(table, units, PORTRAIT_WIDTH)) > 1
    )


def _pages(tables: Sequence[Table], units: Units) -> list[tuple[bool, list[Part]]]:
    """Each page's parts, and whether it is sideways."""
    pages: list[tuple[bool, list[Part]]] = []
    room = 0.0
    for table in tables:
        landscape = _goes_landscape(table, units, room if pages and pages[-1][0] else 0)
        width, height = (
            (LANDSCAPE_WIDTH, LANDSCAPE_HEIGHT) if landscape else (PORTRAIT_WIDTH, PORTRAIT_HEIGHT)
        )
        for part in split(table, units, width, height):
            needed = _height(part, units, width)
            if not pages or pages[-1][0] != landscape or needed > room:
                pages.append((landscape, []))
                room = height
            pages[-1][1].append(part)
            room -= needed
    return pages


def _fitting(tables: Sequence[Table], units: Units, landscape: bool) -> list[Part]:
    """As many of the first tables as fit whole on one page."""
    room: float
    width, room = (LANDSCAPE_WIDTH, LANDSCAPE_HEIGHT) if landscape else (PORTRAIT_WIDTH, PORTRAIT_HEIGHT)
    parts: list[Part] = []
    for part in map(Part.whole, tables):
        room -= _height(part, units, width)
        wraps = not landscape and part.table.landscape and _line_count(part, width) > len(part.rows)
        if room < 0 or wraps or len(_column_groups(part.table, units, width)) > 1:
            break
        parts.append(part)
    return parts


def _packed(tables: Sequence[Table], units: Units) -> list[tuple[bool, list[Part]]]:
    """Each page turns whichever way holds more."""
    pages = []
    while tables:
        page = max(
            ((way, _fitting(tables, units, way)) for way in (False, True)), key=lambda page: len(page[1])
        )
        pages += [page] if page[1] else _pages(tables[:1], units)
        tables = tables[len(page[1]) or 1 :]
    return pages


def exhibit(number: int, title: str, tables: Sequence[Table], units: Units, in_full: bool = True) -> Exhibit:
    """Unless `in_full`, the appendix is left out, and the rest takes as few pages as it can."""
    main = [table for table in tables if not table.appendix] or tables
    pages = _pages(tables, units) if in_full else min(_packed(main, units), _pages(main, units), key=len)
    sheets = [
        Sheet(f"Exhibit {number}" + (f", Sheet {index}" if len(pages) > 1 else ""), parts, landscape)
        for index, (landscape, parts) in enumerate(pages, 1)
    ]
    return Exhibit(number, title, tables, sheets)


def sheet_labels(exhibits: Iterable[Exhibit]) -> dict[str, str]:
    """Where each table starts, by its key."""
    sheets = (sheet for item in exhibits for sheet in item.sheets)
    return {part.table.key: sheet.label for sheet in sheets for part in sheet.parts if part.number == 1}


def numbered(
    groups: Iterable[tuple[str, Sequence[Table]]], units: Units, in_full: bool = True
) -> list[Exhibit]:
    """One exhibit for each titled group that has tables."""
    filled = [(title, tables) for title, tables in groups if tables]
    if filled:
        title, (first, *rest) = filled[0]
        filled[0] = (title, [replace(first, notes=[*first.notes, ROUNDING_NOTE]), *rest])
    return [
        exhibit(number, title, tables, units, in_full) for number, (title, tables) in enumerate(filled, 1)
    ]
