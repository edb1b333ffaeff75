"""What a block holds, from the titles around it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, TypeVar

from reportgen.formats import UnitName
from reportgen.key import LOSS
from reportgen.readers.blocks.shapes import REACH, Shape
from reportgen.readers.cells import PER_ORIGIN
from reportgen.readers.formats.grid import Grid
from reportgen.readers.found import UNNAMED, sheet_segment
from reportgen.readers.labels import titles
from reportgen.readers.labels.numbers import is_number
from reportgen.readers.labels.roles import role_of
from reportgen.readers.labels.time_labels import age_count
from reportgen.readers.options import Measure, Side

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Titled:
    """A block and what is known of it. `title` is the line that names its measure."""

    shape: Shape
    lines: Sequence[str]
    title: str = ""
    measure: Measure | None = None
    segment: str = UNNAMED
    basis: Side | None = None
    amounts: Literal["cumulative", "incremental"] | None = None
    units: UnitName | None = None
    declared: bool = False
    component: str = LOSS

    @property
    def place(self) -> str:
        return f"{self.shape.grid.title}, {self.shape.range}"


def sheet_words(grid: Grid) -> list[str]:
    return [text for cells in grid.rows[:2000] for text in cells if len(text) > 1 and not is_number(text)]


def sole(values: Iterator[T | None]) -> T | None:
    found = set(values) - {None}
    return found.pop() if len(found) == 1 else None


def titled(shape: Shape, shapes: Sequence[Shape], around: Sequence[str]) -> Titled:
    """`around` is the wording of the whole sheet, then of the sheets that hold no data."""
    grid, lines = shape.grid, titles_over(shape, shapes)
    if shape.label:
        siblings = {other.label for other in shapes}
        lines = [shape.label, *(line for line in lines if line not in siblings)]
    own = [line for line in lines if not titles.is_remark(line)]
    heading = [line for line in titles_over(shapes[0], shapes) if not titles.measure_of(line)]
    hints = [*own, grid.topic]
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
        titles.first_stated(titles.basis_of, [title, *hints, *heading]),
        titles.first_stated(titles.amounts_of, [title, *near]),
        titles.first_stated(titles.units_of, [*lines, *heading]) or sole(map(titles.units_of, general)),
    )


def names_of(block: Titled) -> list[str]:
    """Possible names of the block's segment, nearest first."""
    lines = [
        line for line in block.lines if not titles.is_remark(line) and not titles.is_all_vocabulary(line)
    ]
    lines.sort(key=lambda line: role_of(line) == "segment")
    return [
        name for line in lines if role_of(line) not in ("origin", "age") and (name := titles.name_in(line))
    ]


def titles_over(shape: Shape, others: Sequence[Shape]) -> list[str]:
    """The words in and above a block's headings, nearest first, up to the block before it."""
    grid, box = shape.grid, shape.range
    boxes = [other.range for other in others if (other.range.top, other.range.left) != (box.top, box.left)]
    beside = any(
        other.right < box.left and other.top <= box.bottom and other.bottom >= box.top for other in boxes
    )
    columns = range(box.left - 1 if beside else 0, box.right + 1)
    first = box.top + 1 if shape.flipped or shape.nesting else shape.rows[0]
    lines: list[str] = []
    for row in range(first - 1, max(box.top - REACH, 0) - 1, -1):
        cells = [grid.cell(row, column) for column in columns]
        if (row < box.top - 1 and sum(map(is_number, cells)) > 1) or any(
            other.holds(row, column) for other in boxes for column in (box.left, box.right)
        ):
            break
        if beside and cells[0] and cells[0] == grid.cell(row, columns[0] - 1):
            # A heading repeated over each column of the block to the left.
            cells[0] = ""
        wanted = [
            text for column, text in zip(columns, cells, strict=True)
            if row < box.top - 1 or shape.flipped or not max(shape.origin_column, box.left - 1) < column < min(shape.columns, default=0)
        ]  # fmt: skip
        lines += [
            text for text in wanted if re.search(r"[^\W\d]{2}|000\)|O/S", text) and age_count(text) is None
        ]
    return lines
