"""A file's bytes as rows of cells."""

from __future__ import annotations

import csv
import gzip
import io
import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.errors import refusal


@dataclass(frozen=True)
class Grid:
    name: str
    rows: Sequence[Sequence[str]]

    def place(self, row: int, column: int | None = None) -> str:
        return f"{self.name}, line {row + 1}" + ("" if column is None else f", column {column + 1}")

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column].strip() if column < len(cells) else ""

    def filled_rows(self) -> list[int]:
        return [index for index, cells in enumerate(self.rows) if any(cell.strip() for cell in cells)]


def decode(content: bytes, name: str) -> str:
    try:
        return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        place = f"{name}, line {content[: error.start].count(10) + 1}"
        raise refusal("encoding", "This is not UTF-8 text.", place, "Save the file as UTF-8.") from None


def read_grid(content: bytes, name: str) -> Grid:
    try:
        if content[:2] == b"\x1f\x8b":
            content = gzip.decompress(content)
        grid = Grid(name, list(csv.reader(io.StringIO(decode(content, name), newline=""))))
    except (OSError, EOFError, zlib.error, csv.Error) as error:
        raise refusal(
            "unreadable", f"The file cannot be read ({error}).", name, "Export it again as CSV."
        ) from None
    if not grid.filled_rows():
        raise refusal("empty-file", "The file is empty.", name, "Export it again with its headings and rows.")
    return grid
