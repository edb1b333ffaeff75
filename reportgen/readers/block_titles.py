"""What each block on a sheet holds, from the titles around it or the `blocks` setting."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median
from typing import Literal, TypeVar

from reportgen.errors import refusal, suggestion
from reportgen.formats import UnitName
from reportgen.readers import titles
from reportgen.readers.blocks import Shape, find_shapes, origin_tables, titles_over
from reportgen.readers.cells import PER_ORIGIN
from reportgen.readers.found import UNNAMED, Found, sheet_segment
from reportgen.readers.grid import Box, Grid
from reportgen.readers.headings import role_of
from reportgen.readers.numbers import is_number
from reportgen.readers.options import Block, Measure
from reportgen.readers.time_labels import rough_month
from reportgen.triangle import Basis, DataNote

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Titled:
    """A block and what is known of it. `title` is the line that names its measure."""

    shape: Shape
    lines: Sequence[str]
    title: str = ""
    measure: Measure | None = None
    segment: str = UNNAMED
    basis: Basis | None = None
    amounts: Literal["cumulative", "incremental"] | None = None
    units: UnitName | None = None
    declared: bool = False

    @property
    def place(self) -> str:
        return f"{self.shape.grid.title}, {self.shape.range}"


def sheet_words(grid: Grid) -> list[str]:
    return [text for cells in grid.rows[:2000] for text in cells if len(text) > 2 and not is_number(text)]


def _only(values: Iterator[T | None]) -> T | None:
    found = set(values) - {None}
    return found.pop() if len(found) == 1 else None


def _looks_like_factors(shape: Shape) -> bool:
    """The longest row falls to about 1, and most figures after the first column are near 1."""
    texts = ([shape.cell(row, column).replace(",", ".") for column in shape.columns] for row in shape.rows)
    rows = [[float(text) for text in row if re.fullmatch(r"\d+(\.\d+)?", text)] for row in texts]
    longest, later = max(rows, key=len), [value for row in rows for value in row[1:] if value]
    if not later or all(value.is_integer() for value in longest):
        return False
    return (
        0.9 < longest[-1] < 1.3
        and longest[-1] <= longest[0] < 50
        and 0.9 < median(later) < 2
        and max(later) < 50
    )


def _titled(shape: Shape, shapes: Sequence[Shape], around: Sequence[str]) -> Titled:
    """`around` is the wording of the whole sheet, then of the sheets that hold no data."""
    grid, lines = shape.grid, titles_over(shape, shapes)
    own = [line for line in lines if not titles.is_remark(line)]
    heading = [line for line in titles_over(shapes[0], shapes) if not titles.measure_of(line)]
    hints = [*own, grid.sheet or ""]
    named = [line for line in hints if titles.measure_of(line)]
    title = next((line for line in named if "prem" not in line.lower()), named[0] if named else "")
    near = own[: own.index(title) + 2] if title in own else hints
    general = [
        line for line in around if titles.measure_of(line) not in PER_ORIGIN or titles.says(line, "loss(es)?")
    ]
    # "Incurred" under a line that says "including IBNR" is one title on two lines.
    remark = next((line for line in lines if titles.says(line, r"(in|ex)cl\w* (bulk|ibnr)")), "")
    title = f"{title} {remark}".strip() if titles.is_bare_incurred(title) else title
    part = next((line for line in own if titles.says(line, r"part ?2[a-z]?")), "")
    title = f"{part} {title}" if part and titles.is_bare_incurred(title) else title
    return Titled(
        shape,
        lines,
        title,
        titles.measure_of(title),
        sheet_segment(grid),
        next(filter(None, map(titles.basis_of, [title, *hints, *heading])), None),
        next(filter(None, map(titles.amounts_of, [title, *near])), None),
        next(filter(None, map(titles.units_of, [*lines, *heading])), None)
        or _only(map(titles.units_of, general)),
    )


def _is_derived(block: Titled) -> bool:
    own = [
        line for line in block.lines if not titles.is_remark(line) and role_of(line) not in ("origin", "age")
    ]
    lines = own[: own.index(block.title) + 1] if block.title in own else [*own[:1], block.title]
    return any(map(titles.is_derived, lines)) or _looks_like_factors(block.shape)


def _names(block: Titled) -> list[str]:
    """Possible names of the block's segment, nearest first."""
    lines = [
        line for line in block.lines if not titles.is_remark(line) and not titles.is_all_vocabulary(line)
    ]
    return [
        name for line in lines if role_of(line) not in ("origin", "age") and (name := titles.name_in(line))
    ]


def _with_segments(blocks: list[Titled]) -> list[Titled]:
    """A sheet is a segment, unless it holds one measure twice; then the titles name them."""
    groups: dict[str, list[Titled]] = defaultdict(list)
    for block in blocks:
        part = next((line for line in block.lines if titles.says(line, r"part ?\d[a-z]?")), "")
        if part and (
            block.segment == UNNAMED or titles.says(block.shape.grid.sheet or "", r"part ?\d\w?|\d\w?")
        ):
            block = replace(block, segment=titles.name_in(part) or block.segment)
        groups[block.segment].append(block)
    named = []
    for sheet, group in groups.items():
        kinds = Counter((block.measure, block.basis, block.amounts == "incremental") for block in group)
        shared = set.intersection(*(set(_names(block)) for block in group))
        name = ""
        for block in group:
            if max(kinds.values()) > 1 and "segment" not in block.shape.keys:
                name = next((found for found in _names(block) if found not in shared), name)
            prefix = f"{sheet} " if len(groups) > 1 and sheet != UNNAMED else ""
            named.append(replace(block, segment=prefix + name) if name else block)
    return named


def found_triangles(found: Found, grids: Sequence[Grid], shapes: dict[Grid, list[Shape]]) -> list[Titled]:
    elsewhere = [
        text for grid in grids if not shapes[grid] and len(grid.rows) < 100 for text in sheet_words(grid)
    ]
    blocks = []
    for grid in grids:
        words = sheet_words(grid)
        around = words if any(map(titles.units_of, words)) else [*words, *elsewhere]
        blocks += [_titled(shape, shapes[grid], around) for shape in shapes[grid]]
    data = [block for block in blocks if "measure" in block.shape.keys or not _is_derived(block)]
    untitled = [block for block in data if not block.measure and "measure" not in block.shape.keys]
    if found.options.measure or (
        untitled == data and max(Counter(block.shape.grid for block in data).values(), default=0) == 1
    ):
        data = [
            replace(block, measure=found.unnamed_measure([found.name])) if block in untitled else block
            for block in data
        ]
    elif untitled and not any(block.measure in ("paid", "reported", "incurred") for block in data):
        remedy = "Title it Paid or Reported, or list the triangles under `blocks` with a `measure` for each."
        raise refusal("untitled-block", "Nothing says what this triangle holds.", untitled[0].place, remedy)
    elif untitled:
        data = [block for block in data if block not in untitled]
        text = f"The analysis does not use the triangle in {untitled[0].place}, whose title names no measure that is used."
        found.notes.append(
            DataNote(
                "unread-block",
                text,
                needs_answer=not any(titles.says(line, "counts?|claims") for line in untitled[0].lines),
            )
        )
    skipped = [
        str(block.shape.range) for block in blocks if all(block.shape is not kept.shape for kept in data)
    ]
    found.lines += [
        f"Left out as factors or other derived figures: {', '.join(dict.fromkeys(skipped))}."
    ] * bool(skipped)
    stated = _only(map(titles.basis_of, elsewhere))
    data = _with_segments([replace(block, basis=block.basis or stated) for block in data])
    cumulative = {
        (block.segment, block.basis, block.measure) for block in data if block.amounts != "incremental"
    }
    return [
        block
        for block in data
        if block.amounts != "incremental" or (block.segment, block.basis, block.measure) not in cumulative
    ]


def _heading(table: Shape, column: int) -> str:
    """A column's heading from the rows above it. "Net" takes the merged heading that starts to its left."""
    rows = range(table.rows[0] - 1, max(table.rows[0] - 6, -1), -1)
    parts: list[str] = []
    for row in rows:
        text = table.cell(row, column)
        if (
            not text
            and parts
            and not titles.measure_of(" ".join(parts))
            and titles.says(parts[-1], "net|gross|direct|ceded")
        ):
            text = next(
                filter(
                    None,
                    (table.cell(row, at) for at in range(column, max(column - 3, table.origin_column), -1)),
                ),
                "",
            )
        elif not text and parts:
            break
        parts = [text, *parts] if text and not is_number(text) else parts
    return " ".join(parts)


def found_columns(
    grid: Grid, shapes: Sequence[Shape], triangles: Sequence[Titled], segments: Sequence[str]
) -> list[Titled]:
    """Columns of premium or exposure, earned before written."""
    if len(grid.rows) > 5000 or not any(
        titles.measure_of(text) in PER_ORIGIN for text in [*sheet_words(grid), grid.sheet or ""]
    ):
        return []
    blocks = []
    for table in origin_tables(grid, shapes):
        beside = next(
            (block for block in triangles if block.shape.grid is grid and block.shape.box == table.box), None
        )
        wide = replace(table, box=replace(table.box, right=max([table.box.right, *table.columns])))
        owner = beside or _titled(replace(wide, columns=[]), [*shapes, wide], sheet_words(grid))
        if not beside:
            above = [
                block
                for block in triangles
                if block.shape.grid is grid and block.shape.range.top <= wide.range.top + 1
            ]
            names = [
                *_names(owner),
                *(titles.name_in(line) for line in owner.lines if titles.says(line, r"part ?1\w?")),
            ]
            match = next(
                (block for block in triangles if block.segment in names), above[-1] if above else owner
            )
            owner = replace(owner, segment=match.segment)
        for column in table.columns:
            heading = _heading(table, column)
            measure, segment = titles.measure_of(heading), owner.segment
            by_name = next(
                (
                    name
                    for name in segments
                    if name.casefold() in (heading.casefold(), titles.name_in(heading).casefold())
                ),
                None,
            )
            if measure is None and by_name and not beside:
                general = [
                    line for line in [*owner.lines, grid.sheet or ""] if titles.measure_of(line) in PER_ORIGIN
                ]
                heading = general[0] if general else ""
                measure = titles.measure_of(heading)
            if (
                measure in PER_ORIGIN
                and not titles.is_derived(heading)
                and not titles.says(heading, "unearned")
            ):
                shape = replace(table, columns=[column], box=replace(table.box, right=column))
                basis = titles.basis_of(heading) or (
                    owner.basis if beside else titles.basis_of(grid.sheet or "")
                )
                units = titles.units_of(heading) or owner.units
                blocks.append(
                    Titled(shape, owner.lines, heading, measure, by_name or segment, basis, None, units)
                )
    return sorted(blocks, key=lambda block: titles.says(block.title, "written"))


def declared_block(
    found: Found, entry: Block, grids: Sequence[Grid], shapes: dict[Grid, list[Shape]]
) -> Titled:
    named = [
        grid
        for grid in grids
        if entry.sheet is None or (grid.sheet or "").casefold() == entry.sheet.casefold()
    ]
    if len(named) != 1:
        message = (
            f"There is no sheet '{entry.sheet}' with data."
            if entry.sheet
            else f"The block at {entry.range} names no sheet."
        )
        raise refusal(
            "no-such-sheet", message, found.name, suggestion(entry.sheet, (grid.sheet for grid in grids))
        )
    grid, box = named[0], Box.parse(entry.range)
    matches = [shape for shape in shapes[grid] if shape.range == box] or find_shapes(grid.within(box))
    if entry.measure in PER_ORIGIN and not any(shape.range == box for shape in matches):
        tables = [table for table in origin_tables(grid.within(box), []) if table.columns]
        matches = [
            replace(table, columns=table.columns[-1:], box=replace(table.box, right=table.columns[-1]))
            for table in tables[:1]
        ]
    if len(matches) != 1:
        message = f"{entry.range} holds {'several triangles' if matches else 'no triangle'}."
        raise refusal(
            "no-triangle",
            message,
            grid.title,
            "Give the range of one, with its row of ages and its column of origins.",
        )
    shape = replace(matches[0], grid=grid)
    if len(shape.columns) > 1 and rough_month(shape.cell(shape.rows[-1] + 1, shape.origin_column)):
        text = f"More origins follow the range {entry.range} of {grid.title} and are not used."
        found.notes.append(DataNote("range-short", text, needs_answer=True))
    block = _titled(
        shape,
        [
            other
            for other in shapes[grid]
            if not other.range.holds(*shape.at(shape.rows[0], shape.origin_column))
        ]
        + [shape],
        sheet_words(grid),
    )
    if len(shape.columns) == 1:
        heading = _heading(shape, shape.columns[0])
        block = replace(block, title=heading, units=titles.units_of(heading) or block.units)
    given = entry.model_dump(exclude={"sheet", "range"}, exclude_none=True)
    block = replace(block, declared=entry.measure is not None, **given)
    if not block.measure and "measure" not in shape.keys:
        block = replace(block, measure=found.unnamed_measure([found.name]))
    return block
