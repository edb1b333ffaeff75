"""One file as cells: tells its layout, and hands each sheet to that layout's reader."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain, takewhile
from typing import Any

from reportgen.errors import ReportgenError, refusal
from reportgen.formats import listing
from reportgen.readers.blocks.search import find_shapes
from reportgen.readers.blocks.shapes import Shape, is_origin
from reportgen.readers.checks.whole_file import settle
from reportgen.readers.formats.files import unpacked
from reportgen.readers.formats.grid import Grid
from reportgen.readers.formats.workbook_xml import NO_STORED_VALUE
from reportgen.readers.found import UNNAMED, Found, sheet_segment
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.headings import HEADER_WITHIN, LOSSES, find_header, has_list_above, no_layout
from reportgen.readers.labels.implied_labels import (
    with_interval_ends,
    with_nested_quarters,
    with_quarters,
    with_snapshot_dates,
)
from reportgen.readers.labels.numbers import bad_number, is_number
from reportgen.readers.labels.roles import newer_role
from reportgen.readers.layouts.by_origin import volumes_in
from reportgen.readers.layouts.long import read_long
from reportgen.readers.layouts.runs import chosen_grids, large_run, read_folder, read_run, sheet_run
from reportgen.readers.layouts.wide import read_wide
from reportgen.readers.loss_runs.reader import is_loss_run
from reportgen.readers.options import ReadOptions
from reportgen.readers.scope import Scope
from reportgen.triangle import DataNote


def read_cells(content: Any, name: str, options: ReadOptions, scope: Scope, valuation: int | None) -> Found:
    found, content = Found(name, options, scope, valuation=valuation), unpacked(content, name)
    if isinstance(content, Mapping):
        read_folder(found, content)
    elif run := large_run(found, content, name):
        read_run(found, run, options.segment or UNNAMED)
    else:
        grids = chosen_grids(found, content, name)
        try:
            _read_grids(found, grids)
            if found.problems and not any(cells.last_valuation for cells in found.cells.values()):
                raise ReportgenError(found.problems)
        except ReportgenError as error:
            return _without_losses(Found(name, options, scope), grids, _blaming_formulas(error, grids))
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
    if found.problems:
        raise ReportgenError(found.problems)
    return found


def _without_losses(found: Found, grids: Sequence[Grid], error: ReportgenError) -> Found:
    top = (text for grid in grids for cells in grid.rows[:HEADER_WITHIN] for text in cells)
    unread = error.problems[0].code in ("no-triangle", "no-losses", "missing-column", "duplicate-cell")
    if unread and not any(titles.measure_of(text) in LOSSES for text in top):
        visible = [grid for grid in grids if not grid.hidden]
        tables = [volumes_in(found, grid) for grid in visible]
        # A sheet of figures that is not such a table may hold the losses that were meant.
        if all(
            own or not any(map(is_number, chain(*grid.rows)))
            for grid, own in zip(visible, tables, strict=True)
        ):
            found.volumes, found.no_losses = [*chain(*tables)], error
    if not found.volumes:
        raise error from None
    if found.problems:
        raise ReportgenError(found.problems) from None
    return found


def _blaming_formulas(error: ReportgenError, grids: Sequence[Grid]) -> ReportgenError:
    """Ages or origins that are uncalculated formulas hide the whole layout."""
    for grid in (
        grids if error.problems[0].code in ("no-triangle", "bad-date", "bad-age", "no-losses") else ()
    ):
        for row, cells in enumerate(grid.rows):
            if NO_STORED_VALUE in cells:
                formula = bad_number(NO_STORED_VALUE, "", grid.place(row, cells.index(NO_STORED_VALUE)))
                return ReportgenError([formula, *error.problems])
    return error


def _layouts(found: Found, grids: list[Grid]) -> tuple[dict[Grid, Header], dict[Grid, list[Shape]]]:
    """The sheets that list their data by row, and the blocks on each of the others."""
    options = found.options
    listed = {(block.sheet or "").casefold() for block in options.blocks}
    headers = {
        grid: header
        for grid in grids
        if (grid.sheet or "").casefold() not in listed and (header := found.header_of(grid))
    }
    if options.blocks and not options.columns:
        headers = {}
    grids = [grid if grid in headers else with_nested_quarters(grid) for grid in grids]
    shapes = {grid: find_shapes(grid) for grid in grids if grid not in headers}
    if summaries := [
        grid for grid, header in headers.items() if not options.columns and _is_summary(grid, header)
    ]:
        beside = shapes | {grid: find_shapes(grid) for grid in summaries}
        if any(beside.values()):
            headers = {grid: header for grid, header in headers.items() if grid not in summaries}
            shapes = {grid: beside[grid] for grid in grids if grid in beside}
    if options.blocks:
        return headers, shapes
    sure = headers or any(not shape.guessed for own in shapes.values() for shape in own)
    for grid, own in shapes.items():
        if own and ((sure and own[0].guessed) or has_list_above(grid, own[0].range, options.columns)):
            shapes[grid] = []
    if not headers and not any(shapes.values()):
        once = {grid: header for grid in grids if (header := found.header_of(grid, valued_once=True))}
        runs = {grid: header for grid, header in once.items() if is_loss_run(header)}
        headers = runs or {grid: header for grid, header in once.items() if _is_summary(grid, header)}
    return headers, {grid: own for grid, own in shapes.items() if grid not in headers}


def _read_grids(found: Found, grids: list[Grid]) -> None:
    options = found.options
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
    headers, shapes = _layouts(found, grids)
    unused = [grid.sheet for grid in shapes if grid.sheet and any(map(any, grid.rows))]
    for grid in [
        grid for grid in shapes if headers and found.scope.newer_headings and _lists_departments(grid)
    ]:
        if own := volumes_in(found, grid):
            found.volumes += own
            del shapes[grid]
            unused = [sheet for sheet in unused if sheet != grid.sheet]
    for grid, header in headers.items():
        found.note_hidden(grid, range(header.row + 1, len(grid.rows)))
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
            read_run(found, sheet_run(found, grid, header), segment)
        else:
            added_up = options.amounts == "transactions"
            read_long(found, grid if added_up else with_quarters(grid, header), header, segment)
        mappings.append(found.mapping.pop("columns"))
    if mappings and all(mapping == mappings[0] for mapping in mappings):
        found.mapping["columns"] = mappings[0]
    if shapes:
        read_wide(found, list(shapes), shapes)
    used = {entry.get("sheet") for entry in found.mapping.get("blocks", [])}
    found.lines += _unread_sheets([sheet for sheet in unused if sheet not in used], found.name)
    if headers and grids[0].sheet is not None and len(runs) < 2 and not found.volumes:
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


def _unread_sheets(sheets: Sequence[str], file: str) -> list[str]:
    if not sheets:
        return []
    names = listing(f"“{sheet}”" for sheet in sheets)
    line = f"No figures were read from the sheet{'s' * (len(sheets) > 1)} {names} of {file}."
    is_carried = any(titles.says(sheet, "carried|booked") for sheet in sheets)
    return [line + " Carried reserves are entered in the `carried` setting." * is_carried]


def _lists_departments(grid: Grid) -> bool:
    return any(newer_role(text) == "department" for cells in grid.rows[:HEADER_WITHIN] for text in cells)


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
