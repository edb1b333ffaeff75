"""Columns of premium or exposure beside the triangles, or in tables of their own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from reportgen.readers.blocks.search import origin_rows
from reportgen.readers.blocks.shapes import KEYS, Shape, is_origin
from reportgen.readers.blocks.titles import Titled, names_of, sheet_words, titled
from reportgen.readers.cells import PER_ORIGIN
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.labels import titles
from reportgen.readers.labels.numbers import is_number
from reportgen.readers.labels.roles import role_of
from reportgen.readers.labels.time_labels import rough_month
from reportgen.readers.options import Role


def column_heading(table: Shape, column: int) -> str:
    """A column's heading from the rows above it. "Net" takes the merged heading that starts to its left."""
    rows = range(table.rows[0] - 1, max(table.rows[0] - 6, -1), -1)
    parts: list[str] = []
    for row in rows:
        text = table.cell(row, column)
        if (
            not text
            and parts
            and not titles.measure_of(" ".join(parts))
            and titles.says(parts[-1], "net|gross|direct|ceded")
        ):
            text = next(
                filter(
                    None,
                    (table.cell(row, at) for at in range(column, max(column - 3, table.origin_column), -1)),
                ),
                "",
            )
        elif not text and parts:
            break
        parts = [text, *parts] if text and not is_number(text) else parts
    return " ".join(parts)


def found_columns(
    grid: Grid, shapes: Sequence[Shape], triangles: Sequence[Titled], segments: Sequence[str]
) -> list[Titled]:
    """Columns of premium or exposure, earned before written."""
    if len(grid.rows) > 5000:
        return []
    words = sheet_words(grid)
    if not any(titles.measure_of(text) in PER_ORIGIN for text in [*words, grid.sheet or ""]):
        return []
    blocks = []
    for table in origin_tables(grid, shapes):
        beside = next(
            (block for block in triangles if block.shape.grid is grid and block.shape.box == table.box), None
        )
        wide = replace(table, box=replace(table.box, right=max([table.box.right, *table.columns])))
        owner = beside or titled(replace(wide, columns=[]), [*shapes, wide], words)
        if not beside:
            above = [
                block
                for block in triangles
                if block.shape.grid is grid and block.shape.range.top <= wide.range.top + 1
            ]
            names = [
                *names_of(owner),
                *(titles.name_in(line) for line in owner.lines if titles.says(line, r"part ?1\w?")),
            ]
            match = next(
                (block for block in triangles if block.segment in names), above[-1] if above else owner
            )
            owner = replace(owner, segment=match.segment)
        for column in table.columns:
            heading = column_heading(table, column)
            measure, segment = titles.measure_of(heading), owner.segment
            by_name = next(
                (
                    name
                    for name in segments
                    if name.casefold() in (heading.casefold(), titles.name_in(heading).casefold())
                ),
                None,
            )
            if measure is None and by_name and not beside:
                general = [
                    line for line in [*owner.lines, grid.sheet or ""] if titles.measure_of(line) in PER_ORIGIN
                ]
                heading = general[0] if general else ""
                measure = titles.measure_of(heading)
            if (
                measure in PER_ORIGIN
                and not titles.is_derived(heading)
                and not titles.says(heading, "unearned")
            ):
                shape = table.only(column)
                basis = titles.basis_of(heading) or (
                    owner.basis if beside else titles.basis_of(grid.sheet or "")
                )
                units = titles.units_of(heading) or owner.units
                blocks.append(
                    Titled(shape, owner.lines, heading, measure, by_name or segment, basis, None, units)
                )
    return sorted(blocks, key=lambda block: titles.says(block.title, "written"))


def origin_tables(grid: Grid, shapes: Sequence[Shape]) -> Iterator[Shape]:
    """Each run of origins, a triangle's or not, with the columns of figures beside it that are in no triangle."""
    for flipped in (False, True):
        view = grid.flipped() if flipped else grid
        taken = [shape.range.flipped() if flipped else shape.range for shape in shapes]
        runs = [shape for shape in shapes if shape.flipped == flipped]
        for row, cells in enumerate(view.rows):
            for column, label in enumerate(cells):
                starts = label and is_origin(label) and is_origin(view.cell(row + 1, column))
                above = view.cell(row - 1, column)
                if (
                    starts
                    and not (titles.measure_of(above) or rough_month(above))
                    and not any(box.holds(row, column) for box in taken)
                ):
                    roles = {
                        role_of(view.cell(row - 1, at)): at for at in range(max(column - 3, 0), column + 3)
                    }
                    keys: dict[Role, int] = {role: roles[role] for role in KEYS[:-1] if role in roles}
                    rows = origin_rows(view, row, column, False, keys)
                    months = [rough_month(view.cell(at, column)) or 0 for at in rows]
                    if keys or {abs(after - before) for before, after in pairwise(months[-4:])} & {
                        1,
                        3,
                        6,
                        12,
                    }:
                        box = Box(max(row - 1, 0), min([column, *keys.values()]), rows[-1], column)
                        runs.append(Shape(grid, box, row - 1, column, rows, [], keys=keys, flipped=flipped))
                        taken.append(box)
        for run in runs:
            columns, last = [], run.origin_column
            for column in range(run.origin_column + 1, max(len(view.rows[row]) for row in run.rows)):
                other = any(box.holds(run.rows[-1], column) for box in taken if box != run.box)
                if other or column > max(last, run.box.right) + 3:
                    break
                if column not in run.columns and any(view.cell(row, column) for row in run.rows):
                    columns.append(last := column)
            yield replace(run, columns=columns)
