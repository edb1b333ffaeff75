"""Labels that a sheet only implies, written into its cells so that one reader serves each layout."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.periods import read_date
from reportgen.readers.formats.grid import Grid
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.headings import HEADER_WITHIN
from reportgen.readers.labels.roles import plain, role_of
from reportgen.readers.labels.time_labels import period_of
from reportgen.readers.options import Role

SNAPSHOT_HEADING = "Valuation date"
_QUARTER = re.compile(r"(?i)(?:qtr|q|quarter) ?([1-4])")
_YEAR_LINE = re.compile(r"(?i)(19|20)\d\d( total)?")
_INTERVAL = re.compile(r"(\d{1,3}) ?(?:[-–]|to) ?(\d{1,3})")


def with_interval_ends(grid: Grid) -> Grid:
    """Ages 0-12, 12-24 as 12, 24. Factors are headed in the same way, but never start at zero."""
    rows = list(grid.rows)
    for index, cells in enumerate(rows):
        if any(cell.startswith("0") and _INTERVAL.fullmatch(cell) for cell in cells[1:20]):
            ends = [found[2] if (found := _INTERVAL.fullmatch(cell)) else cell for cell in cells]
            if sum(end != cell for end, cell in zip(ends, cells, strict=True)) > 2:
                rows[index] = ends
    return replace(grid, rows=rows)


def with_nested_quarters(grid: Grid) -> Grid:
    """A pivot's Qtr1 under or beside 2021 as 2021Q1, down the side or across the top. Years' subtotals are blanked."""
    if (
        len(grid.rows) > 5000
        or sum(bool(_QUARTER.fullmatch(cell)) for cells in grid.rows for cell in cells) < 3
    ):
        return grid
    return _quarters_down(_quarters_down(grid).flipped()).flipped()


def _quarters_down(grid: Grid) -> Grid:
    rows = [list(cells) for cells in grid.rows]
    for column in range(max(map(len, rows))):
        quarters = {
            row: found[1] for row in range(len(rows)) if (found := _QUARTER.fullmatch(grid.cell(row, column)))
        }
        year = ""
        for row in (
            range(max(min(quarters) - 1, 0), min(max(quarters) + 2, len(rows))) if len(quarters) > 2 else ()
        ):
            at = [at for at in (column - 1, column) if _YEAR_LINE.fullmatch(grid.cell(row, at))]
            if row in quarters and at:
                year, rows[row][at[0]] = rows[row][at[0]][:4], ""
            elif at and (row + 1 in quarters or titles.is_total(rows[row][at[0]])):
                year, rows[row] = rows[row][at[0]][:4], rows[row][: at[0]]
            if row in quarters and year:
                rows[row][column] = f"{year}Q{quarters[row]}"
    return replace(grid, rows=rows)


def with_snapshot_dates(grids: Sequence[Grid], declared: Mapping[Role, str]) -> list[Grid]:
    """Lists of claims, a sheet for each valuation, with the date from each sheet's title or name as a column."""
    dated = [_dated(grid, declared) for grid in grids]
    if sum(map(bool, dated)) < 2:
        return list(grids)
    return [new or old for new, old in zip(dated, grids, strict=True)]


def _dated(grid: Grid, declared: Mapping[Role, str]) -> Grid | None:
    named = {plain(heading): role for role, heading in declared.items()}
    for header, headings in enumerate(grid.rows[:HEADER_WITHIN]):
        roles = {named.get(plain(heading)) or role_of(heading) for heading in headings}
        if {"claim", "origin"} <= roles and not {"valuation", "age"} & roles:
            lines = (" ".join(cells) for cells in grid.rows[:header])
            day = titles.first_stated(titles.date_of, lines) or read_date(grid.topic)
            if not (label := day.isoformat() if day else grid.topic if period_of(grid.topic) else ""):
                return None
            width = max(map(len, grid.rows))
            rows = [
                [*cells, *[""] * (width - len(cells)), SNAPSHOT_HEADING if row == header else label]
                if row >= header and sum(map(bool, cells)) > 2
                else cells
                for row, cells in enumerate(grid.rows)
            ]
            # The sheet's name is its date, and so names no segment.
            return replace(grid, rows=rows, spelled="Sheet")
    return None


def with_quarters(grid: Grid, header: Header) -> Grid:
    """A column of years with the quarter or month from the column that goes with it: 2023 and 2 as 2023Q2."""
    for role in ("origin", "valuation"):
        stem = re.fullmatch(r"(.*)(?:year|yr)", plain(header.heading(role)))
        for column, heading in enumerate(header.headings):
            if stem and (part := re.fullmatch(rf"{stem[1]}(?:(quarter|qtr)|month)", plain(heading))):
                grid = _joined(grid, header.row, header.keys[role], column, bool(part[1]))
    return grid


def _joined(grid: Grid, header: int, years: int, parts: int, quarters: bool) -> Grid:
    rows = list(grid.rows)
    for row in range(header + 1, len(rows)):
        if re.fullmatch(r"(19|20)\d\d", year := grid.cell(row, years)):
            part = re.fullmatch(r"[Qq]?([1-4])" if quarters else r"(0?[1-9]|1[0-2])", grid.cell(row, parts))
            if not part:
                return grid
            label = f"{year}Q{part[1]}" if quarters else f"{year}-{int(part[1]):02}"
            rows[row] = [*rows[row][:years], label, *rows[row][years + 1 :]]
    return replace(grid, rows=rows)
