"""Plain tables, such as Schedule P totals or a list of policies: one record for each row."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.errors import ReportgenError, refusal
from reportgen.fields import TableRow
from reportgen.periods import read_date
from reportgen.readers.formats.files import PARQUET_MARK, WORKBOOK_MARKS, read_grids, unpacked
from reportgen.readers.formats.grid import Box, Grid, Stored
from reportgen.readers.formats.text_files import decode
from reportgen.readers.labels import titles
from reportgen.readers.labels.headings import HEADER_WITHIN
from reportgen.readers.labels.numbers import Mark, bad_number, decimal_mark, is_number, number
from reportgen.readers.labels.time_labels import read_dates

_ERROR = re.compile(r"#(N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR|FORMULA)")
_SLASHED = re.compile(r"\d\d?([/.-])\d\d?\1(\d\d){1,2}")


@dataclass(frozen=True)
class Records:
    """Keys are the headings in snake case. Blank cells are left out."""

    values: list[dict[str, Any]]
    grid: Grid
    rows: list[int]
    keys: list[str]

    def place(self, index: int, key: str | None = None) -> str:
        return self.grid.place(self.rows[index], self.keys.index(key) if key in self.keys else None)


def column_key(heading: str) -> str:
    return re.sub(r"\W+", "_", heading.lower()).strip("_")


def _filled(cells: Sequence[str]) -> int:
    return sum(map(bool, cells))


def _table(content: bytes, name: str, part: str) -> Grid:
    sheet, _, cells = part.rpartition("!") if re.search(r"![$\w]+:[$\w]+$", part) else (part, "", "")
    content = unpacked(content, name)
    if not content.startswith((*WORKBOOK_MARKS, PARQUET_MARK)):
        content = decode(content, name).encode()
    grids = read_grids(content, name, [sheet.strip("'")] if sheet else [])
    tables = [grid for grid in grids if not grid.hidden and max(map(_filled, grid.rows)) > 1] or grids[:1]
    if len(tables) > 1:
        sheets = ", ".join(str(grid.sheet) for grid in tables)
        remedy = f"Name one, as in `{name}#{tables[0].sheet}`."
        raise refusal("ambiguous-sheets", f"Several sheets hold a table: {sheets}.", name, remedy)
    try:
        return tables[0].within(Box.parse(cells)) if cells else tables[0]
    except ValueError:
        raise refusal("bad-value", f"'{cells}' is not a range.", name, "Write one such as A4:F90.") from None


def _header_row(grid: Grid, filled: Sequence[int]) -> int:
    """The first row as wide as the table, unless it holds figures and the row above could head them."""
    top = filled[:HEADER_WITHIN]
    width = max(_filled(grid.rows[row]) for row in top)
    index = next(index for index, row in enumerate(top) if _filled(grid.rows[row]) == width)
    worded = [
        row
        for row in top[: index + 1]
        if _filled(grid.rows[row]) > max(width / 2, 1) and not any(map(is_number, grid.rows[row]))
    ]
    return worded[-1] if worded else top[index]


def _is_total(grid: Grid, rows: Sequence[int], mark: Mark) -> bool:
    """Whether the last row is called a total and adds up the rows above it in some column."""
    for column, text in (
        enumerate(grid.rows[rows[-1]]) if any(map(titles.is_total, grid.rows[rows[-1]])) else ()
    ):
        try:
            parts = [number(grid.cell(row, column), mark) or 0.0 for row in rows[:-1]]
            if (
                len(parts) > 1
                and (stated := number(text, mark))
                and abs(stated - sum(parts)) <= min(len(parts) / 2, abs(stated) / 100)
            ):
                return True
        except ValueError:
            continue
    return False


def _dates(grid: Grid, column: int, cells: dict[int, str]) -> dict[int, str]:
    """In the one order of day and month that fits the column. Dots put the day first."""
    places = {text: grid.place(row, column) for row, text in reversed(cells.items())}
    labels = list(dict.fromkeys(cells.values()))
    dotted = all("." in text and read_date(text, day_first=True) for text in labels)
    remedy = "Write the dates as 2019-12-31, or save the table as xlsx."
    days = read_dates(labels, places.__getitem__, "day_first" if dotted else None, edges=True, remedy=remedy)
    return {row: days[text].isoformat() for row, text in cells.items()}


def _column(grid: Grid, rows: Sequence[int], column: int, mark: Mark) -> dict[int, str]:
    """A column's cells, with numbers and dates in the spelling that settings take."""
    cells = {row: text for row in rows if (text := grid.cell(row, column))}
    for row, text in cells.items():
        if _ERROR.fullmatch(text):
            raise ReportgenError([bad_number(text, "", grid.place(row, column))])
    dates = [text for text in cells.values() if _SLASHED.fullmatch(text)]
    if dates and len(dates) == len(cells):
        return _dates(grid, column, cells)
    swap = str.maketrans({",": ".", ".": None})
    respell = mark == "comma" and not dates
    return {
        row: text.translate(swap)
        if respell and is_number(text) and not isinstance(text, Stored)
        else str(text)
        for row, text in cells.items()
    }


def read_records(content: bytes, name: str, part: str = "", small: bool = False) -> Records:
    """`part` names a sheet, with or without a range: Policies!A4:F90. `small` figures never group thousands."""
    grid = _table(content, name, part)
    if not (filled := grid.filled_rows()):
        raise refusal("empty-file", "These cells are empty.", f"{name}#{part}", "Check the range.")
    header = _header_row(grid, filled)
    keys = [column_key(heading) for heading in grid.rows[header]]
    for column, key in enumerate(keys):
        if key and key in keys[:column]:
            raise refusal(
                "duplicate-column", f"'{key}' heads two columns.", grid.place(header, column), "Remove one."
            )
    rows = [row for row in filled if row > header and grid.rows[row] != grid.rows[header]]
    while (
        rows
        and _filled(keys) > 1
        and _filled(grid.rows[rows[-1]]) == 1
        and titles.is_remark("".join(grid.rows[rows[-1]]))
    ):
        rows.pop()
    named = [column for column, key in enumerate(keys) if key]
    for row in rows:
        for column, text in enumerate(grid.rows[row]):
            if named and column > named[0] and column not in named and is_number(text):
                remedy = "Add a heading, or put quotes around any value that holds the separator."
                raise refusal("extra-cells", f"'{text}' has no heading.", grid.place(row, column), remedy)
    mark = decimal_mark(
        grid,
        ((row, column) for row in rows for column in named),
        remedy="Write one amount with two decimals, or save the table as xlsx.",
        small=small,
    )
    if rows and _is_total(grid, rows, mark):
        rows.pop()
    columns = {keys[column]: _column(grid, rows, column, mark) for column in named}
    rows = [row for row in rows if any(row in cells for cells in columns.values())]
    return Records(
        [TableRow({key: cells[row] for key, cells in columns.items() if row in cells}) for row in rows],
        grid,
        rows,
        keys,
    )
