"""Rows of cells with the place of each."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.readers import limits
from reportgen.triangle import DataNote

_INVISIBLE = dict.fromkeys([*range(9), *range(14, 32), 0xFEFF, 0x200B, 0x200E, 0x200F])


class Stored(str):
    """A number that the file holds as a number, so that no spelling applies to it."""

    __slots__ = ()


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


@dataclass(frozen=True)
class Box:
    """A rectangle of cells, counted from zero, edges included."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, text: str) -> Box:
        corner = r"([A-Z]{1,3})([1-9]\d{0,7})"
        found = re.fullmatch(f"{corner}:{corner}", re.sub(r"[$\s]", "", text.upper()))
        if found:
            box = cls(int(found[2]) - 1, column_number(found[1]), int(found[4]) - 1, column_number(found[3]))
            if box.top <= box.bottom and box.left <= box.right:
                return box
        raise ValueError(f"expected a range such as B7:L17, not '{text}'")

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top + 1}:{column_letters(self.right)}{self.bottom + 1}"

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def flipped(self) -> Box:
        return Box(self.left, self.top, self.right, self.bottom)


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells are tidied text. `sheet` is None outside a workbook."""

    name: str
    rows: Sequence[Sequence[str]]
    sheet: str | None = None
    hidden: bool = False
    delimiter: str | None = None
    notes: tuple[DataNote, ...] = ()
    # The sheet's name with an abbreviation written out.
    spelled: str = ""
    # Rows that are hidden or filtered out, and hold something.
    hidden_rows: frozenset[int] = frozenset()

    @property
    def topic(self) -> str:
        return self.spelled or self.sheet or ""

    @property
    def title(self) -> str:
        return self.name if self.sheet is None else f"{self.name}, sheet '{self.sheet}'"

    def place(self, row: int, column: int | None = None) -> str:
        if self.sheet is None:
            return f"{self.name}, line {row + 1}" + ("" if column is None else f", column {column + 1}")
        return f"{self.title}, " + (
            f"row {row + 1}" if column is None else f"cell {column_letters(column)}{row + 1}"
        )

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[column] if 0 <= column < len(cells) else ""

    def filled_rows(self) -> list[int]:
        return [index for index, cells in enumerate(self.rows) if any(cells)]

    def within(self, box: Box) -> Grid:
        """The same grid, blank outside the box."""
        kept = [
            [*[""] * box.left, *cells[box.left : box.right + 1]]
            for cells in self.rows[box.top : box.bottom + 1]
        ]
        return replace(self, rows=[*[()] * min(box.top, len(self.rows)), *kept])

    def without_hidden_rows(self) -> Grid:
        rows = [() if row in self.hidden_rows else cells for row, cells in enumerate(self.rows)]
        return replace(self, rows=rows)

    def flipped(self) -> Grid:
        width = max(map(len, self.rows), default=0)
        limits.check_cells(width * len(self.rows), self.title)
        return replace(
            self, rows=[[self.cell(row, at) for row in range(len(self.rows))] for at in range(width)]
        )


def tidy(text: str) -> str:
    """One spelling of the same text: single spaces, composed accents, nothing invisible."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())
