"""One file as cells: tells its layout, and hands each sheet to that layout's reader."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import Any

from reportgen.errors import ReportgenError, refusal
from reportgen.formats import listing
from reportgen.readers import limits
from reportgen.readers.blocks.search import find_shapes
from reportgen.readers.blocks.shapes import is_origin
from reportgen.readers.checks.whole_file import settle
from reportgen.readers.formats.files import PARQUET_MARK, WORKBOOK_MARKS, read_grids, unpacked
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.formats.text_files import encoding_of
from reportgen.readers.found import UNNAMED, Found, sheet_segment
from reportgen.readers.labels import titles
from reportgen.readers.labels.headings import Header, find_header, no_layout
from reportgen.readers.labels.implied_labels import with_interval_ends, with_quarters, with_snapshot_dates
from reportgen.readers.layouts.long import body_of, mark_of, read_long
from reportgen.readers.layouts.wide import read_wide
from reportgen.readers.loss_runs.columns import GridColumns
from reportgen.readers.loss_runs.reader import is_loss_run, read_loss_run
from reportgen.readers.options import ReadOptions
from reportgen.triangle import DataNote

# Past these, a loss run is read by column.
LARGE_BYTES = limits.MEGABYTE
LARGE_ROWS = 20_000


def read_cells(content: Any, name: str, options: ReadOptions, valuation: int | None) -> Found:
    found, content = Found(name, options, valuation=valuation), unpacked(content, name)
    if not _read_large_run(found, content):
        _read_grids(found, read_grids(content, name, options.sheet, options.encoding))
    if found.problems:
        raise ReportgenError(found.problems)
    if options.cap and not any(note.code == "capped" for note in found.notes):
        raise refusal(
            "cannot-cap",
            "Only a loss run has claims to cap.",
            name,
            "Remove `cap`, or name the claim column.",
        )
    settle(found)
    return found


def _read_large_run(found: Found, content: Any) -> bool:
    options = found.options
    if isinstance(content, bytes):
        large = content.startswith(PARQUET_MARK) or (
            len(content) > LARGE_BYTES and not content.startswith(WORKBOOK_MARKS)
        )
    else:
        large = hasattr(content, "itertuples") and len(content) > LARGE_ROWS
    if not large or options.range:
        return False
    from reportgen.readers.formats.large_tables import head_of, read_columns

    is_text = isinstance(content, bytes) and not content.startswith(PARQUET_MARK)
    encoding = options.encoding or (encoding_of(content) if is_text else "")
    head = head_of(content, found.name, encoding)
    header = find_header(head, options.columns) if head else None
    if not (head and header and is_loss_run(header)):
        return False
    body = body_of(head, header)
    columns = read_columns(content, head, header, mark_of(found, head, header, body.rows), encoding)
    read_loss_run(found, header, columns, body.titles, options.segment or UNNAMED)
    return True


def _read_grids(found: Found, grids: list[Grid]) -> None:
    options = found.options
    found.notes += [note for grid in grids for note in grid.notes]
    if options.range:
        grids = [grid.within(Box.parse(options.range)) for grid in grids]
    hidden = [
        grid
        for grid in grids
        if grid.hidden and not options.blocks and not all(other.hidden for other in grids)
    ]
    if unread := [f"“{grid.sheet}”" for grid in hidden if find_header(grid, {}) or find_shapes(grid)]:
        found.notes.append(DataNote("hidden-sheets", f"Hidden sheets are not used: {listing(unread)}."))
    spelled = titles.spelled_out([grid.topic for grid in grids])
    grids = [replace(grid, spelled=spelled.get(grid.topic, "")) for grid in grids if grid not in hidden]
    grids = with_snapshot_dates([with_interval_ends(grid) for grid in grids], options.columns)
    listed = {(block.sheet or "").casefold() for block in options.blocks}
    headers = {
        grid: header
        for grid in grids
        if (grid.sheet or "").casefold() not in listed and (header := find_header(grid, options.columns))
    }
    if options.blocks and not options.columns:
        headers = {}
    shapes = {grid: find_shapes(grid) for grid in grids if grid not in headers}
    if summaries := [
        grid for grid, header in headers.items() if not options.columns and _is_summary(grid, header)
    ]:
        beside = shapes | {grid: find_shapes(grid) for grid in summaries}
        if any(beside.values()):
            headers = {grid: header for grid, header in headers.items() if grid not in summaries}
            shapes = {grid: beside[grid] for grid in grids if grid in beside}
    wide = [grid for grid, found_there in shapes.items() if found_there]
    if headers and wide and not options.blocks:
        message = f"Sheet '{next(iter(headers)).sheet}' lists data by row and sheet '{wide[0].sheet}' has triangles."
        raise refusal("ambiguous-sheets", message, found.name, "Name the ones to read under `sheet`.")
    runs = [grid for grid, header in headers.items() if is_loss_run(header)]
    if len(runs) > 1 and not any(
        "segment" not in headers[grid].keys
        and sheet_segment(grid).strip("0123456789-./ Q") not in ("", UNNAMED)
        for grid in runs
    ):
        found.lines.append(f"One loss run on the sheets {listing(repr(grid.sheet) for grid in runs)}.")
        grids = _joined(runs, headers, found.name)
        headers = {grids[0]: headers[runs[0]]}
    mappings = []
    for grid, header in headers.items():
        segment = options.segment or (UNNAMED if len(headers) == 1 else sheet_segment(grid))
        if is_loss_run(header):
            body = body_of(grid, header)
            columns = GridColumns(grid, body.rows, mark_of(found, grid, header, body.rows))
            read_loss_run(found, header, columns, body.titles, segment)
        else:
            added_up = options.amounts == "transactions"
            read_long(found, grid if added_up else with_quarters(grid, header), header, segment)
        mappings.append(found.mapping.pop("columns"))
    if mappings and all(mapping == mappings[0] for mapping in mappings):
        found.mapping["columns"] = mappings[0]
    if shapes:
        read_wide(found, list(shapes), shapes)
    if headers and grids[0].sheet is not None and len(runs) < 2:
        premium = [entry["sheet"] for entry in found.mapping.get("blocks", [])]
        found.mapping["sheet"] = list(dict.fromkeys([*(grid.sheet for grid in headers), *premium]))
    if headers and not options.blocks:
        found.mapping.pop("blocks", None)
    if not any(cells.last_valuation for cells in found.cells.values()) and not found.problems:
        if found.cells or headers:
            raise refusal("no-losses", "The file has no losses.", found.name, "Export the amounts too.")
        if wide:
            remedy = "If one holds losses, list it under `blocks` with its `measure`."
            raise refusal(
                "no-losses",
                "Every triangle here seems to hold factors or other derived figures.",
                found.name,
                remedy,
            )
        raise no_layout(grids, options.columns)


def _is_summary(grid: Grid, header: Header) -> bool:
    """Whether the table gives each origin once, as an exhibit of ultimates does."""
    keys = [column for role, column in header.keys.items() if role not in ("age", "valuation")]
    below = (row for row in grid.filled_rows() if row > header.row)
    rows = list(takewhile(lambda row: is_origin(grid.cell(row, header.keys["origin"])), below))
    distinct = {tuple(grid.cell(row, column) for column in keys) for row in rows}
    return not is_loss_run(header) and len(distinct) == len(rows) > 1


def _joined(grids: Sequence[Grid], headers: dict[Grid, Header], name: str) -> list[Grid]:
    """One loss run kept on several sheets, such as a sheet for each valuation."""
    first = headers[grids[0]]
    for grid in grids:
        if (
            headers[grid].columns != first.columns
            or headers[grid].keys != first.keys
            or headers[grid].fields != first.fields
        ):
            message = f"Sheets '{grids[0].sheet}' and '{grid.sheet}' list claims under different headings."
            raise refusal(
                "ambiguous-sheets", message, name, "Make the headings the same, or name one `sheet`."
            )
    rows = [*grids[0].rows, *(cells for grid in grids[1:] for cells in grid.rows[headers[grid].row + 1 :])]
    # The first sheet's titles may give its own date, which is not the date of them all.
    rows[: first.row] = [[text for text in cells if not titles.date_of(text)] for cells in rows[: first.row]]
    return [Grid(f"{name}, sheets joined end to end", rows)]
