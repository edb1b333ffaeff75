"""Loss runs in one sheet, one large file or a folder, handed to their reader."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from reportgen.errors import refusal
from reportgen.formats import counted, listing, long_date
from reportgen.periods import end_date
from reportgen.readers import limits
from reportgen.readers.formats.files import PARQUET_MARK, WORKBOOK_MARKS, read_grids, unpacked
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.formats.text_files import encoding_of
from reportgen.readers.found import UNNAMED, Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Header
from reportgen.readers.layouts.long import body_of, mark_of
from reportgen.readers.layouts.valued_once import named_valuation, sole_valuation, titled_valuation
from reportgen.readers.loss_runs.columns import Columns, GridColumns
from reportgen.readers.loss_runs.reader import is_loss_run, read_loss_run
from reportgen.readers.loss_runs.snapshots import Snapshot, Snapshots
from reportgen.triangle import DataNote

# Past these, a loss run is read by column.
LARGE_BYTES = limits.MEGABYTE
LARGE_ROWS = 20_000


@dataclass(frozen=True)
class Run:
    """`grid` holds at least the first rows."""

    grid: Grid
    header: Header
    columns: Columns
    titles: list[str]


def chosen_grids(found: Found, content: Any, name: str) -> list[Grid]:
    """The file's grids, with only the cells that the settings leave."""
    options = found.options
    grids = read_grids(content, name, options.sheet, options.encoding)
    found.notes += [note for grid in grids for note in grid.notes]
    if options.range:
        grids = [grid.within(Box.parse(options.range)) for grid in grids]
    if options.hidden_rows == "exclude":
        for grid in grids:
            found.note_hidden(grid, grid.filled_rows())
        return [replace(grid.without_hidden_rows(), hidden_rows=frozenset()) for grid in grids]
    return grids


def _any_header(found: Found, grid: Grid) -> Header | None:
    return found.header_of(grid) or found.header_of(grid, valued_once=True)


def sheet_run(found: Found, grid: Grid, header: Header) -> Run:
    body = body_of(grid, header)
    return Run(
        grid, header, GridColumns(grid, body.rows, mark_of(found, grid, header, body.rows)), body.titles
    )


def large_run(found: Found, content: Any, name: str) -> Run | None:
    options = found.options
    if isinstance(content, bytes):
        large = content.startswith(PARQUET_MARK) or (
            len(content) > LARGE_BYTES and not content.startswith(WORKBOOK_MARKS)
        )
    else:
        large = hasattr(content, "itertuples") and len(content) > LARGE_ROWS
    if not large or options.range:
        return None
    from reportgen.readers.formats.large_tables import head_of, read_columns

    is_text = isinstance(content, bytes) and not content.startswith(PARQUET_MARK)
    encoding = options.encoding or (encoding_of(content) if is_text else "")
    head = head_of(content, name, encoding)
    header = _any_header(found, head) if head else None
    if not (head and header and is_loss_run(header)):
        return None
    body = body_of(head, header)
    columns = read_columns(content, head, header, mark_of(found, head, header, body.rows), encoding)
    return Run(head, header, columns, body.titles)


def read_run(found: Found, run: Run, segment: str) -> None:
    if run.header.is_timed:
        read_loss_run(found, run.header, run.columns, run.titles, segment)
        return
    month = sole_valuation(found, run.grid, run.header)
    columns = Snapshots([Snapshot(run.grid.title, run.header, run.columns, month)])
    read_loss_run(found, columns.header, columns, run.titles, segment)


def _runs_in(found: Found, content: Any, name: str) -> list[Run]:
    if large := large_run(found, content, name):
        return [large]
    runs = []
    for grid in chosen_grids(found, content, name):
        if (
            not grid.hidden
            and (header := _any_header(found, grid))
            and (is_loss_run(header) or not header.is_timed)
        ):
            found.note_hidden(grid, range(header.row + 1, len(grid.rows)))
            runs.append(sheet_run(found, grid, header))
    if not runs:
        remedy = "Move it out of the folder, or name its headings under `columns`."
        raise refusal(
            "not-a-loss-run", "This does not list claims with their dates of loss and amounts.", name, remedy
        )
    # A summary by year beside the claims would count them twice.
    return [run for run in runs if is_loss_run(run.header)] or runs


def _snapshot(found: Found, run: Run) -> Snapshot:
    grid, month = run.grid, None
    if not run.header.is_timed and not (month := titled_valuation(grid, run.header)):
        if not (month := named_valuation(grid.name, found.options.year_end)):
            remedy = "Put its date in its name, as in run-2024-12-31.csv, or in a title such as 'Valued as of 12/31/2024'."
            raise refusal("no-valuation", "Nothing says when this loss run was valued.", grid.title, remedy)
        text = f"From its name, {grid.name} was read as valued at {long_date(end_date(month))}."
        found.notes.append(DataNote("valuation-read", text))
    return Snapshot(grid.title, run.header, run.columns, month)


def _refuse_copies(runs: Sequence[Run], snapshots: Sequence[Snapshot]) -> None:
    """A file downloaded twice. Among transactions, or with no claim numbers, nothing else would show it."""
    for (one, first), (other, second) in combinations(zip(runs, snapshots, strict=True), 2):
        if first.month == second.month and one.grid.rows == other.grid.rows and first.size == second.size:
            remedy = "Keep only one of them in the folder."
            raise refusal("duplicate-run", f"This is a copy of {first.title}.", second.title, remedy)


def read_folder(found: Found, files: Mapping[str, bytes]) -> None:
    """A loss run for each valuation. A claim is followed from one to the next by its number."""
    names = {f"{found.name.rstrip('/')}/{name}": content for name, content in sorted(files.items())}
    runs = [run for name, content in names.items() for run in _runs_in(found, unpacked(content, name), name)]
    if not runs:
        raise refusal(
            "empty-file",
            "The folder holds no data files.",
            found.name,
            "Put a loss run in it for each valuation.",
        )
    for read, what in ((titles.units_of, "units"), (titles.basis_of, "bases")):
        stated = {
            titles.first_stated(read, [*(field.heading for field in run.header.fields), *run.titles])
            for run in runs
        }
        if len(differing := sorted(map(str, stated - {None}))) > 1:
            message = f"The loss runs are in different {what}: {listing(differing)}."
            raise refusal("mixed-runs", message, found.name, "Keep only runs of one kind in the folder.")
    columns = Snapshots([_snapshot(found, run) for run in runs])
    _refuse_copies(runs, columns.runs)
    # One run's date is not the date of them all.
    lines = [
        re.sub(r"\d{4}\b(?<!000)", "", line) if titles.date_of(line) else line
        for run in runs
        for line in run.titles
    ]
    found.lines.append(f"{found.name}: {counted(len(runs), 'loss run')}, read as one.")
    read_loss_run(found, columns.header, columns, lines, found.options.segment or UNNAMED)
