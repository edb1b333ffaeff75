"""What was found in the data files, on their own cells, and the choices that would cure a refusal."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from reportgen.engagement.folder import Folder
from reportgen.engagement.model import DataFile, EngagementFile
from reportgen.errors import Problem, ReportgenError
from reportgen.readers import limits
from reportgen.readers.formats.files import read_grids, unpacked
from reportgen.readers.formats.grid import Box, Grid, column_letters, column_number
from reportgen.readers.losses import Reading, describe
from reportgen.readers.options import ReadOptions
from reportgen.study.segment.data_review import review
from reportgen.web.editing.edits import Values
from reportgen.web.editing.outline import outline_of, title_of
from reportgen.web.starting import data_settings, obstacles, read
from reportgen.web.views.problems import Json, plain, shown

ROWS, COLUMNS, SHEETS = 80, 45, 40
# Only the start of a larger text file is shown, and nothing of a larger workbook.
SHOWN_BYTES = 8 * limits.MEGABYTE


def findings(folder: Path, values: Values) -> Json:
    settings, reading, problems = None, None, []
    try:
        settings = data_settings(values)
        reading = read(folder, settings)
        problems = obstacles(reading)
    except ReportgenError as error:
        problems = list(error.problems)
    entries = settings.data if settings else []
    lines = describe(reading, review) if reading and not problems else []
    return {
        "problems": [
            shown(problem, values, outline_of(EngagementFile))
            | {"cures": _cures(str(problem), entries, problem.place)}
            for problem in problems
        ],
        "lines": [
            {
                "text": plain(line),
                "cures": _cures(line, entries),
                "is_place": line.startswith(tuple(entry.file for entry in entries)),
            }
            for line in lines
            if not line.startswith("Columns:")
        ],
        "companies": reading.companies if reading and len(reading.companies) > 1 else [],
        "files": [_file(folder, entry, reading, index, problems) for index, entry in enumerate(entries)],
    }


def _cures(text: str, entries: list[DataFile], place: str = "") -> list[list[str | int]]:
    """The paths of the settings that a remedy names, on the file at fault or else on each."""
    at_fault = [index for index, entry in enumerate(entries) if place.startswith(entry.file)]
    files = at_fault if at_fault and " on each" not in text else range(len(entries))
    named = dict.fromkeys(re.findall(r"`(\w+)(?:: (\w+):)?[^`]*`", text))
    paths: list[list[str | int]] = [
        ["data", index, *filter(None, parts)]
        for parts in named
        if parts[0] in ReadOptions.model_fields
        for index in files
    ]
    return [*paths, ["valuation_date"]] if "--as-of" in text else paths


def _file(
    folder: Path, entry: DataFile, reading: Reading | None, index: int, problems: list[Problem]
) -> Json:
    found = reading.found[index] if reading else entry
    sheets = [_sheet(grid, found, problems) for grid in _grids(folder, entry)[:SHEETS]]
    return {"name": entry.file, "units": found.units, "sheets": sheets}


def _grids(folder: Path, entry: DataFile) -> list[Grid]:
    with suppress(ReportgenError):
        content = Folder(folder).read_data(entry.file)
        name, first = (
            (entry.file, content) if isinstance(content, bytes) else next(iter(content.items()), ("", b""))
        )
        if len(first := unpacked(first, name)) > SHOWN_BYTES:
            first = first[: first.rfind(b"\n", 0, limits.MEGABYTE) + 1]
        return read_grids(first, name, (), entry.encoding)
    return []


def _sheet(grid: Grid, found: ReadOptions, problems: list[Problem]) -> Json:
    faults = [cell for problem in problems for cell in _cells_at(problem.place, grid)]
    marks = list(_marks(grid, found))
    wanted = {*range(ROWS // 2)} | {row + step for row, _ in faults for step in range(-3, 4)}
    wanted |= {
        row
        for mark in marks
        if mark["bottom"] is not None
        for row in range(mark["top"] - 1, min(mark["bottom"], mark["top"] + ROWS) + 1)
    }
    rows = [row for row in sorted(wanted) if 0 <= row < len(grid.rows)][: ROWS * 4]
    width = min(max((len(grid.rows[row]) for row in rows), default=0), COLUMNS)
    return {
        "name": grid.sheet or grid.name,
        "letters": [column_letters(column) for column in range(width)],
        "rows": [{"index": row, "cells": [grid.cell(row, at)[:60] for at in range(width)]} for row in rows],
        "length": len(grid.rows),
        "marks": marks,
        "faults": faults,
    }


def _marks(grid: Grid, found: ReadOptions) -> Iterator[Json]:
    for block in found.blocks:
        if block.sheet in (None, grid.sheet):
            box, named = Box.parse(block.range), [block.segment, block.basis, block.measure]
            title = ", ".join(title_of(name) for name in named if name)
            yield {"title": title, "top": box.top, "left": box.left, "bottom": box.bottom, "right": box.right}
    for role, heading in found.columns.items() if not found.sheet or grid.sheet in found.sheet else ():
        names = {heading.casefold(), *heading.casefold().split(" + ")}
        for row, cells in enumerate(grid.rows[:ROWS]):
            if columns := [at for at, cell in enumerate(cells) if cell.casefold() in names]:
                yield from (
                    {"title": title_of(role), "top": row, "left": at, "bottom": None, "right": at}
                    for at in columns
                )
                break


def _cells_at(place: str, grid: Grid) -> Iterator[tuple[int, int | None]]:
    """The inverse of `Grid.place`."""
    where = place.removeprefix(f"{grid.title}, ") if place.startswith(grid.title) else ""
    if cell := re.match(r"cell ([A-Z]+)(\d+)", where):
        yield int(cell[2]) - 1, column_number(cell[1])
    elif line := re.match(r"(?:line|row) (\d+)(?:, column (\d+))?", where):
        yield int(line[1]) - 1, int(line[2]) - 1 if line[2] else None
