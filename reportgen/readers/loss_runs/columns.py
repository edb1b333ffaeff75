"""A loss run's columns as arrays, whether it came as a grid or as a large table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from reportgen.arrays import Floats, Integers
from reportgen.errors import ReportgenError
from reportgen.readers.formats.grid import Grid
from reportgen.readers.labels.numbers import Mark, bad_number, number


@dataclass(frozen=True)
class Coded:
    """A column as positions in a list of its distinct labels, so that each label is read once. All are used."""

    codes: Integers
    labels: Sequence[str]

    def first_row(self, label: str) -> int:
        return int(np.argmax(self.codes == self.labels.index(label)))

    def identities(self) -> Integers:
        return np.where(np.array([not label for label in self.labels])[self.codes], -1, self.codes)


class Columns(Protocol):
    def coded(self, column: int) -> Coded: ...

    def identities(self, column: int) -> Integers:
        """Equal numbers for equal labels, and -1 for a blank."""

    def numbers(self, column: int, heading: str) -> Floats:
        """NaN for a blank."""

    def place(self, row: int, column: int | None = None) -> str: ...


def coded_numbers(columns: Columns, column: int, heading: str, mark: Mark) -> Floats:
    coded = columns.coded(column)
    values = []
    for label in coded.labels:
        try:
            values.append(number(label, mark))
        except ValueError:
            raise ReportgenError(
                [bad_number(label, heading, columns.place(coded.first_row(label), column))]
            ) from None
    return np.array(values, dtype=np.float64)[coded.codes]


@dataclass(frozen=True)
class GridColumns:
    grid: Grid
    rows: Sequence[int]
    mark: Mark

    def coded(self, column: int) -> Coded:
        positions: dict[str, int] = {}
        codes = [positions.setdefault(self.grid.cell(row, column), len(positions)) for row in self.rows]
        return Coded(np.array(codes, dtype=np.int64), list(positions))

    def identities(self, column: int) -> Integers:
        return self.coded(column).identities()

    def numbers(self, column: int, heading: str) -> Floats:
        return coded_numbers(self, column, heading, self.mark)

    def place(self, row: int, column: int | None = None) -> str:
        return self.grid.place(self.rows[row], column)
