"""Format-neutral tables. They hold unrounded values; every renderer starts from the same ones."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from reportgen.arrays import Floats, total
from reportgen.formats import Kind
from reportgen.triangle import Triangle

Mark = Literal["", "excluded", "override", "flag", "open"]
RowStyle = Literal["heading", "subtotal", "total", "selected", "rule"]
BLANK = ""
COLUMN_REFERENCE = re.compile(r"\{(\w+)\}")
TABLE_REFERENCE = re.compile(r"\[\[([^\]]+)\]\]")
CELL_REFERENCE = re.compile(r"\{(?:([^{}!]+)!)?(\w+)(?:@(\d+)(?::(\d+))?)?\}")
# In place of a formula: the cell is an input.
ENTERED = "entered"


def reference(column: str, row: int, table: str = "", last: int | None = None) -> str:
    """A cell, or the rows from `row` to `last`, for a cell's formula. The total row follows the last row."""
    rows = f"{row}" if last is None or last == row else f"{row}:{last}"
    return f"{{{table}!{column}@{rows}}}" if table else f"{{{column}@{rows}}}"


@dataclass(frozen=True)
class Cell:
    """A value that is marked, or formatted unlike the rest of its column."""

    value: float | str | None
    kind: Kind | None = None
    mark: Mark = ""
    digits: int | None = None


# None and NaN print as "n/a"; BLANK prints nothing.
Value = float | str | None | Cell


@dataclass(frozen=True, eq=False)
class Column:
    """One column. `total=True` sums it; any other value is printed in the total row as it is.

    `formula` is arithmetic on the same row, such as "{paid} * {factor}", and prints as "(5) = (3) × (4)".
    `note` gives a source in words; it may name columns as {key} and other tables as [[key]].
    `cell_formulas`, by row, are not printed. Each is ENTERED, or a spreadsheet's expression in which {key} is
    the same row and `reference` gives any other cell.
    """

    key: str
    heading: str
    values: Sequence[Value] | Floats
    kind: Kind = "amount"
    total: Value = BLANK
    formula: str = ""
    note: str = ""
    digits: int | None = None
    group: str = ""
    cell_formulas: Mapping[int, str] = field(default_factory=dict)

    def cell(self, value: Value) -> Cell:
        """`value` with this column's format filled in."""
        if not isinstance(value, Cell):
            return Cell(value, self.kind, "", self.digits)
        digits = self.digits if value.digits is None and value.kind is None else value.digits
        return Cell(value.value, value.kind or self.kind, value.mark, digits)

    @cached_property
    def body(self) -> tuple[Cell, ...]:
        """Its cells above the total row."""
        return tuple(map(self.cell, self.values))

    @cached_property
    def total_value(self) -> Value:
        if self.total is not True:
            return self.total
        return total([cell.value for cell in self.body if not isinstance(cell.value, str)])


@dataclass(frozen=True, eq=False)
class Table:
    """The first column labels the rows; it is not numbered and repeats when a wide table splits.

    A table is a sheet of a numbered exhibit unless it is `in_text`, where the wording shows it.
    """

    key: str
    title: str
    columns: Sequence[Column]
    subtitle: str = ""
    notes: Sequence[str] = ()
    row_styles: Mapping[int, RowStyle] = field(default_factory=dict)
    numbered: bool = True
    landscape: bool = False
    in_text: bool = False
    # Only a reviewer needs it. A report without its appendix leaves it to the workbook.
    appendix: bool = False

    def __post_init__(self) -> None:
        if len({len(column.values) for column in self.columns}) != 1:
            raise ValueError(f"the columns of table '{self.key}' differ in length")

    @cached_property
    def has_total(self) -> bool:
        return any(not (isinstance(column.total, str) and column.total == BLANK) for column in self.columns)

    def cells(self, column: Column) -> list[Cell]:
        """A column from top to bottom, total row included."""
        cells = list(column.body)
        if self.has_total:
            unlabelled = column is self.columns[0] and column.total == BLANK
            cells.append(column.cell("Total" if unlabelled else column.total_value))
        return cells

    def row_style(self, index: int) -> RowStyle | None:
        return "total" if index == len(self.columns[0].values) else self.row_styles.get(index)

    def column_notes(self) -> list[str]:
        """Each column's formula or source, with column keys turned into numbers."""
        numbers = {column.key: f"({index})" for index, column in enumerate(self.columns)}

        def numbered(text: str) -> str:
            return COLUMN_REFERENCE.sub(lambda found: numbers.get(found[1], found[0]), text)

        notes: dict[str, list[str]] = {}
        for column in self.columns[1:]:
            formula = column.formula and "= " + column.formula.replace("*", "×").replace(" - ", " − ")
            # Without the sign, "(5) (3) / premium" would read as two columns.
            is_sum = not formula and column.note.startswith(("{", "({"))
            text = numbered("= " * is_sum + ". ".join(filter(None, [formula, column.note])))
            if text:
                notes.setdefault(text, []).append(numbers[column.key] if self.numbered else column.heading)
        colon = "" if self.numbered else ":"
        return [f"{', '.join(names)}{colon} {text}" for text, names in notes.items()]


def column_of(
    key: str, heading: str, rows: Iterable[object], kind: Kind = "amount", **options: Any
) -> Column:
    """The attribute `key` of each row."""
    return Column(key, heading, [getattr(row, key) for row in rows], kind, **options)


def labels(heading: str, values: Iterable[object], key: str = "label") -> Column:
    return Column(key, heading, [str(value) for value in values], "text")


def figures_table(
    key: str,
    title: str,
    rows: Sequence[tuple[str, Value]],
    subtitle: str = "",
    notes: Sequence[str] = (),
    row_styles: Mapping[int, RowStyle] | None = None,
    in_text: bool = False,
) -> Table:
    """Captions beside single figures. Plain numbers are amounts; wrap any other kind in a Cell."""
    columns = [labels("Item", (row[0] for row in rows)), Column("value", "Value", [row[1] for row in rows])]
    return Table(key, title, columns, subtitle, notes, row_styles or {}, numbered=False, in_text=in_text)


def triangle_table(
    key: str,
    title: str,
    triangle: Triangle,
    kind: Kind = "amount",
    subtitle: str = "",
    notes: Sequence[str] = (),
    digits: int | None = None,
) -> Table:
    """A triangle by age. Future cells are empty and blanks in the past print as "n/a"."""
    columns = [labels(f"Origin {triangle.origins[0].noun}", triangle.labels)]
    for index, age in enumerate(triangle.ages):
        values: list[Value] = [
            value if seen else BLANK
            for value, seen in zip(triangle.values[:, index], age <= triangle.latest_ages, strict=True)
        ]
        columns.append(Column(f"age_{age}", str(age), values, kind, digits=digits, group="Age in months"))
    if triangle.has_partial_diagonal:
        ages = triangle.latest_ages.astype(np.float64)
        columns.append(Column("latest_age", "Age", ages, "count", group="Latest valuation"))
        columns.append(
            Column("latest", "Value", triangle.latest, kind, digits=digits, group="Latest valuation")
        )
    return Table(key, title, columns, subtitle, notes, numbered=False, landscape=True)
