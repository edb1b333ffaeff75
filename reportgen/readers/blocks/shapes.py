"""Where one block lies on a sheet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.labels.numbers import is_number
from reportgen.readers.labels.time_labels import age_count, is_prior, rough_month
from reportgen.readers.labels.titles import is_total
from reportgen.readers.options import Role

KEYS: tuple[Role, ...] = ("company", "company_name", "segment", "basis", "measure")
# How far the origins may be from the ages, and a title from its block, in cells.
REACH = 8
# The most blank rows or columns that can lie inside a block.
SPACERS = 3


@dataclass(frozen=True)
class Shape:
    """One block. Rows and columns are those of a sheet turned, if `flipped`, so that origins run down."""

    grid: Grid
    box: Box
    header: int
    origin_column: int
    rows: Sequence[int]
    columns: Sequence[int]
    dated: bool = False
    keys: dict[Role, int] = field(default_factory=dict)
    total_row: int | None = None
    flipped: bool = False
    # Where each age has several columns: this block's heading among them, and its distance from the first.
    label: str = ""
    shift: int = 0
    # In a nested pivot: the labels that each row takes from the rows that it lies under.
    nesting: Mapping[int, Mapping[Role, str]] = field(default_factory=dict)
    # Whether only its outline shows that plain numbers down the side are origins.
    guessed: bool = False

    def at(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.flipped else (row, column)

    def cell(self, row: int, column: int) -> str:
        return self.grid.cell(*self.at(row, column))

    def has_numbers(self, row: int, columns: Sequence[int]) -> bool:
        return any(is_number(self.cell(row, column)) for column in columns)

    def texts(self) -> list[str]:
        return [self.cell(row, column) for row in self.rows for column in self.columns]

    def columns_in_time(self) -> list[int]:
        read = rough_month if self.dated else age_count
        return sorted(self.columns, key=lambda column: read(self.head(column)) or 0)

    def only(self, column: int) -> Shape:
        """One column of a table, as a block that runs from the origins to it."""
        return replace(self, columns=[column], box=replace(self.box, right=column))

    def head(self, column: int) -> str:
        return self.cell(self.header, column - self.shift)

    def origin(self, row: int) -> str:
        """A row's origin, which a merged cell gives only on the first of its rows."""
        if self.nesting:
            return self.nesting[row]["origin"]
        labels = (self.cell(above, self.origin_column) for above in range(row, self.rows[0] - 1, -1))
        return next(filter(None, labels), "")

    def place(self, row: int, column: int) -> str:
        return self.grid.place(*self.at(row, column))

    @property
    def range(self) -> Box:
        return self.box.flipped() if self.flipped else self.box

    def labels(self, role: Role) -> list[str]:
        """A key column, with each label carried down over the blanks of a merged cell or from the head of its group."""
        labels: list[str] = []
        for row in self.rows:
            label = self.cell(row, self.keys[role]) if role in self.keys else ""
            if self.nesting:
                label = self.nesting[row].get(role, "")
            elif role in self.keys and not label and row - 1 > self.header and row - 1 not in self.rows:
                above = self.cell(row - 1, self.keys[role])
                label = "" if is_total(above) else above
            labels.append(label or (labels[-1] if labels else ""))
        return labels


def is_origin(label: str, numbered: bool = False) -> bool:
    return bool(rough_month(label)) or is_prior(label) or (numbered and label.isdecimal() and len(label) < 4)
