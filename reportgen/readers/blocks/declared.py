"""Blocks named in the `blocks` setting."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from reportgen.errors import refusal, suggestion
from reportgen.readers.blocks.search import find_shapes
from reportgen.readers.blocks.shapes import Shape
from reportgen.readers.blocks.titles import Titled, sheet_words, titled
from reportgen.readers.cells import PER_ORIGIN
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.found import Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.parts import part_named
from reportgen.readers.labels.time_labels import rough_month
from reportgen.readers.layouts.premium_columns import column_heading, origin_tables
from reportgen.readers.options import Block
from reportgen.triangle import DataNote


def declared_block(
    found: Found, entry: Block, grids: Sequence[Grid], shapes: dict[Grid, list[Shape]]
) -> Titled:
    named = [
        grid
        for grid in grids
        if entry.sheet is None or (grid.sheet or "").casefold() == entry.sheet.casefold()
    ]
    if len(named) != 1:
        message = (
            f"There is no sheet '{entry.sheet}' with data."
            if entry.sheet
            else f"The block at {entry.range} names no sheet."
        )
        raise refusal(
            "no-such-sheet", message, found.name, suggestion(entry.sheet, (grid.sheet for grid in grids))
        )
    grid, box = named[0], Box.parse(entry.range)
    matches = [shape for shape in shapes[grid] if shape.range == box] or find_shapes(grid.within(box))
    if not matches and any(shape.nesting for shape in shapes[grid]):
        # One group of a pivot, which has no ages of its own.
        shapes = {grid: find_shapes(grid, pivots=False)}
        matches = [shape for shape in shapes[grid] if shape.range == box]
    if entry.measure in PER_ORIGIN and not any(shape.range == box for shape in matches):
        tables = [table for table in origin_tables(grid.within(box), []) if table.columns]
        matches = [table.only(table.columns[-1]) for table in tables[:1]]
    if len(matches) != 1:
        message = f"{entry.range} holds {'several triangles' if matches else 'no triangle'}."
        raise refusal(
            "no-triangle",
            message,
            grid.title,
            "Give the range of one, with its row of ages and its column of origins.",
        )
    shape = replace(matches[0], grid=grid)
    if len(shape.columns) > 1 and rough_month(shape.cell(shape.rows[-1] + 1, shape.origin_column)):
        text = f"More origins follow the range {entry.range} of {grid.title} and are not used."
        found.notes.append(DataNote("range-short", text, needs_answer=True))
    block = titled(
        shape,
        [
            other
            for other in shapes[grid]
            if not other.range.holds(*shape.at(shape.rows[0], shape.origin_column))
        ]
        + [shape],
        sheet_words(grid),
    )
    if len(shape.columns) == 1:
        heading = column_heading(shape, shape.columns[0])
        block = replace(block, title=heading, units=titles.units_of(heading) or block.units)
    given = entry.model_dump(exclude={"sheet", "range"}, exclude_none=True)
    if entry.component:
        given["component"] = part_named(entry.component)
    block = replace(block, declared=entry.measure is not None, **given)
    if not block.measure and "measure" not in shape.keys:
        block = replace(block, measure=found.unnamed_measure([found.name]))
    return block
