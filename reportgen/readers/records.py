"""Plain tables, such as Schedule P totals or a list of policies: one record for each row."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from reportgen.errors import refusal
from reportgen.readers.grid import Grid, read_grid


@dataclass(frozen=True)
class Records:
    """Keys are the headings in snake case. Blank cells are left out."""

    values: list[dict[str, Any]]
    grid: Grid
    rows: list[int]
    keys: list[str]

    def place(self, index: int, key: str | None = None) -> str:
        return self.grid.place(self.rows[index], self.keys.index(key) if key in self.keys else None)


def read_records(content: bytes, name: str) -> Records:
    grid = read_grid(content, name)
    header, *rows = grid.filled_rows()
    keys = [re.sub(r"\W+", "_", heading.strip().lower()).strip("_") for heading in grid.rows[header]]
    for column, key in enumerate(keys):
        if key and key in keys[:column]:
            raise refusal(
                "duplicate-column", f"'{key}' heads two columns.", grid.place(header, column), "Remove one."
            )
    values = [
        {key: grid.cell(row, column) for column, key in enumerate(keys) if grid.cell(row, column)}
        for row in rows
    ]
    return Records(values, grid, rows, keys)
