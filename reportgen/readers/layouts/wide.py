"""Triangles laid out as they are printed: origins down the side, and ages or valuation dates across."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from reportgen.errors import refusal
from reportgen.key import DCC, LOSS, SALVAGE
from reportgen.periods import Period
from reportgen.readers.blocks.choice import found_triangles
from reportgen.readers.blocks.declared import declared_block
from reportgen.readers.blocks.edges import check_edges
from reportgen.readers.blocks.shapes import Shape
from reportgen.readers.blocks.titles import Titled, sheet_words
from reportgen.readers.cells import PER_ORIGIN
from reportgen.readers.formats.grid import Grid
from reportgen.readers.found import UNNAMED, WITH_IBNR, WITHOUT_IBNR, Found, basis_named
from reportgen.readers.labels import titles
from reportgen.readers.labels.numbers import Mark, bad_number, decimal_mark, number
from reportgen.readers.labels.part_columns import labelled_fields, without_ceded
from reportgen.readers.labels.parts import WHOLE, are_parts, part_named, part_of
from reportgen.readers.labels.roles import role_of
from reportgen.readers.labels.time_labels import is_prior
from reportgen.readers.layouts.premium_columns import found_columns
from reportgen.readers.layouts.timing import Axis, by_age, by_date, origin_periods
from reportgen.readers.options import Side
from reportgen.triangle import DataNote

At = tuple[int, int]


def read_wide(found: Found, grids: Sequence[Grid], shapes: dict[Grid, list[Shape]]) -> None:
    """Adds every triangle, then the premium and exposure of the segments that have losses."""
    options = found.options
    if options.blocks:
        blocks = [declared_block(found, entry, grids, shapes) for entry in options.blocks]
        blocks.sort(key=lambda block: block.measure in PER_ORIGIN)
    else:
        triangles = _distinct(found_triangles(found, grids, shapes))
        for block in triangles:
            check_edges(block.shape)
        segments = [*(block.segment for block in triangles), *(name for name, _ in found.cells)]
        blocks = triangles + [
            block for grid in grids for block in found_columns(grid, shapes[grid], triangles, segments)
        ]
    marks = {}
    for grid in {block.shape.grid: None for block in blocks}:
        found.read_titles(sheet_words(grid))
        own = [block.shape for block in blocks if block.shape.grid is grid]
        cells = (shape.at(row, column) for shape in own for row in shape.rows for column in shape.columns)
        marks[grid] = decimal_mark(grid, cells, options.decimal)
    labelled = {block.segment.casefold() for block in blocks if block.basis or "basis" in block.shape.keys}
    for given in blocks:
        placed = _placed(found, _with_part_column(found, given))
        if placed and _read_block(found, placed, marks[placed.shape.grid]):
            # Premium follows its losses. A basis that nothing states is left to the file's setting.
            follows = placed.measure in PER_ORIGIN and placed.segment.casefold() in labelled
            is_stated = "basis" not in found.mapping and (given.basis or follows)
            is_stated = is_stated or placed.basis != found.basis
            entry = _entry(found, placed if is_stated else replace(placed, basis=None))
            found.mapping.setdefault("blocks", []).append(entry)


def _distinct(blocks: Sequence[Titled]) -> list[Titled]:
    """Without exact repeats. Two different triangles of one thing are for the user to settle."""
    kept: dict[Any, Titled] = {}
    for block in blocks:
        key = (
            block.segment.casefold(),
            block.basis or "net",
            block.measure,
            block.component,
            titles.is_bare_incurred(block.title),
        )
        first = kept.setdefault(id(block) if block.shape.keys else key, block)
        if first is not block and _continues(first.shape, block.shape):
            kept[id(block)] = block
        elif first is not block and first.shape.texts() != block.shape.texts():
            message = f"This and {first.place} both seem to hold {block.segment} {key[1]} {block.measure}."
            remedy = "Name the `sheet`, or list the triangles under `blocks` with a `segment` and `measure` for each."
            raise refusal("duplicate-block", message, block.place, remedy)
    return list(kept.values())


def _continues(first: Shape, second: Shape) -> bool:
    """Whether two blocks are parts of one triangle, printed with its later ages or origins apart."""
    heads, origins = (
        [set(map(shape.head, shape.columns)) for shape in (first, second)],
        [set(map(shape.origin, shape.rows)) for shape in (first, second)],
    )
    return (
        first.grid is second.grid
        and first.dated == second.dated
        and (heads[0].isdisjoint(heads[1]) or origins[0].isdisjoint(origins[1]))
    )


def _with_part_column(found: Found, block: Titled) -> Titled:
    """Labels such as Loss, ALAE and Salvage beside the origins name neither segments nor measures."""
    shape = block.shape
    for role in ("segment", "measure") if found.scope.components else ():
        labels = set(shape.labels(role))
        if are_parts(labels) and {DCC, SALVAGE} & set(map(part_of, labels)):
            keys = {name: column for name, column in shape.keys.items() if name != role}
            shape = replace(shape, keys=keys | {"component": shape.keys[role]})
            unnamed = not block.measure and "measure" not in keys
            return replace(
                block, shape=shape, measure=found.unnamed_measure([found.name]) if unnamed else block.measure
            )
    return block


def _placed(found: Found, block: Titled) -> Titled | None:
    """The block with the file's settings applied, or None for premium that no segment needs."""
    options = found.options
    if not options.blocks:
        block = replace(block, segment=options.segment or block.segment, basis=options.basis or block.basis)
    elif options.segment and block.segment == UNNAMED:
        block = replace(block, segment=options.segment)
    if block.measure not in PER_ORIGIN or block.shape.keys or block.declared:
        return block
    segments = {name.casefold(): name for name, _ in found.cells}
    segment = segments.get(block.segment.casefold()) or (
        next(iter(segments.values())) if len(segments) == 1 else None
    )
    bases = [basis for name, basis in found.cells if name == segment]
    basis: Side = (
        "gross"
        if block.measure == "gross_premium"
        else block.basis or (bases[0] if len(bases) == 1 else "net")
    )
    if segment is None:
        text = (
            f"The analysis does not use “{block.title}” in {block.place}, which names none of the segments."
        )
        found.notes.append(DataNote("unread-block", text))
    if segment is None or basis not in bases or found.cells[segment, basis].values.get(block.measure or ""):
        return None
    if titles.says(block.title, "written"):
        found.cells[segment, basis].notes.append(
            DataNote("written-premium", "Written premium stands in for earned premium.", True)
        )
    return replace(block, segment=segment, basis=basis)


def _entry(found: Found, block: Titled) -> dict[str, Any]:
    keys = block.shape.keys
    entry = {
        "sheet": block.shape.grid.sheet,
        "range": str(block.shape.range),
        "measure": None if "measure" in keys or not (block.title or block.declared) else block.measure,
        "segment": None if "segment" in keys else block.segment,
        "basis": None if "basis" in keys else block.basis,
        "component": {LOSS: None, WHOLE: "total"}.get(block.component, block.component),
        "amounts": block.amounts if block.amounts == "incremental" or found.options.blocks else None,
        "unsettled": titles.is_bare_incurred(block.title) and not block.declared,
        "units": block.units if block.units != found.stated_units else None,
    }
    return {name: value for name, value in entry.items() if value}


def _values(block: Titled, mark: Mark) -> tuple[dict[At, float], list[At]]:
    values, bad = {}, []
    for at in ((row, column) for row in block.shape.rows for column in block.shape.columns):
        try:
            if (value := number(block.shape.cell(*at), mark)) is not None:
                values[at] = value
        except ValueError:
            bad.append(at)
    return values, bad


def _times(
    found: Found, block: Titled, values: dict[At, float]
) -> tuple[dict[int, Period | None], dict[At, int]]:
    """Each row's origin, and each cell's valuation."""
    shape = block.shape
    labels = {row: shape.origin(row) for row in shape.rows}
    places = {
        label: shape.place(row, shape.origin_column) for row, label in labels.items() if not is_prior(label)
    }
    corner = " ".join(shape.cell(shape.header + step, shape.origin_column) for step in (-1, 0))
    named = re.search(
        r"\b(accident|origin|loss) (quarter|half|month)", titles.words(" ".join(block.lines[:4]))
    )
    side = Axis(places, corner if titles.says(corner, "year|py|uwy|uy") else named[0] if named else "")
    if role_of(heading := shape.cell(shape.header, shape.origin_column)) == "origin" and not side.heading:
        side = Axis(places, heading)
    if len(shape.columns) == 1:
        periods = origin_periods(found, side, _origin_length(found))
        origins = {row: periods.get(label) for row, label in labels.items()}
        return origins, {
            (row, shape.columns[0]): origin.start + 1 for row, origin in origins.items() if origin
        }
    heads = {column: shape.head(column) for column in shape.columns}
    tops = {label: shape.place(shape.header, column) for column, label in heads.items()}
    observed = [(labels[row], heads[column]) for (row, column), value in values.items() if value]
    if shape.dated:
        periods, months = by_date(found, side, Axis(tops), observed)
        origins = {row: periods.get(label) for row, label in labels.items()}
        return origins, {(row, column): months[label] for row in origins for column, label in heads.items()}
    wording = " ".join(line for line in block.lines[:4] if titles.says(line, "development|age|maturity|lag"))
    periods, ages = by_age(found, side, Axis(tops, wording), observed)
    if any(label not in periods for label, _ in observed):
        text = "The Prior row is given by age, so it cannot be dated and is not used. Its unpaid losses are not in the estimate."
        found.notes.append(DataNote("prior-age", text, needs_answer=True))
    origins = {row: periods.get(label) for row, label in labels.items()}
    return origins, {
        (row, column): origin.start + ages[label]
        for row, origin in origins.items()
        if origin
        for column, label in heads.items()
    }


def _origin_length(found: Found) -> int | None:
    """That of the triangles already read, which a column of premium shares."""
    keys = (key for cells in found.cells.values() for _, key in cells.places)
    return next((origin.months for origin, _ in keys if origin), None)


def _read_block(found: Found, block: Titled, mark: Mark) -> bool:
    shape, options = block.shape, found.options
    values, bad = _values(block, mark)
    origins, months = _times(found, block, values)
    found.note_hidden(shape.grid, shape.columns if shape.flipped else shape.rows)
    # Errors and notes in the future half do no harm. The youngest origin's first cell is never in it.
    youngest = max((origin.start for origin in origins.values() if origin), default=0)
    first_due = min(
        (
            month
            for (row, _), month in months.items()
            if (origin := origins[row]) and origin.start == youngest < month
        ),
        default=0,
    )
    latest = max([first_due, *(months[at] for at, value in values.items() if value and at in months)])
    for at in bad:
        origin = origins[at[0]]
        if at in months and (origin.start if origin else 0) < months[at] <= latest:
            found.report(bad_number(shape.cell(*at), block.title or "this heading", shape.place(*at)))
    owners = [
        code or name for code, name in zip(shape.labels("company"), shape.labels("company_name"), strict=True)
    ]
    companies = found.chosen_companies(dict(zip(owners, shape.labels("company_name"), strict=True)))
    keyed = zip(
        shape.rows,
        owners,
        shape.labels("segment"),
        shape.labels("basis"),
        shape.labels("measure"),
        shape.labels("component"),
        strict=True,
    )
    fields = {
        own.heading: own
        for own in labelled_fields(set(shape.labels("measure")), found.scope, titles.measure_of)
    }
    for row, owner, segment, basis, label, part in keyed:
        title = label or block.title
        field = fields.get(label)
        if field and field.ceded:
            label, basis = without_ceded(label) or "", "ceded"
        measure = titles.measure_of(label) if label else block.measure
        part = part_named(part) if part else block.component
        if label and (field is None or field.component != LOSS):
            part, measure = (field.component, measure or "paid") if field else (part, None)
        derived = titles.is_derived(label) or (titles.is_derived(basis) and not found.scope.ceded)
        if measure is None or owner not in companies or derived:
            continue
        segment = f"{owner}/{segment or block.segment}" if len(companies) > 1 else segment or block.segment
        named = (
            basis_named(basis, shape.place(row, shape.keys.get("basis", 0)), found.scope)
            if basis
            else titles.basis_of(label)
        )
        cells = found.segment(segment, named or block.basis or options.basis or "net")
        cells.basis_assumed = not (named or block.basis or options.basis)
        cells = cells.part(found.part_for(measure, part))
        if titles.is_bare_incurred(title) and block.declared:
            cells.notes.append(WITH_IBNR if measure == "incurred" else WITHOUT_IBNR)
        elif titles.is_bare_incurred(title):
            measure = "incurred"
            cells.unsettled = True
        elif measure == "reported" and part == LOSS and not block.declared and titles.may_be_counts(title):
            found.maybe_counts.add((cells.segment, cells.basis))
        cells.set_amounts(measure, options.amounts or titles.amounts_of(label) or block.amounts)
        scale = found.scale(measure, block.units)
        for at in ((row, column) for column in shape.columns):
            if at in values and at in months:
                found.report(
                    cells.add(measure, origins[row], months[at], values[at] * scale, shape.place(*at))
                )
    if shape.total_row is not None and not shape.keys:
        _check_totals(found, block, values, mark)
    what = "by row" if "measure" in shape.keys else str(block.measure)
    what += f" {block.component}" * (block.component not in (LOSS, WHOLE)) + ", ceded" * (
        block.basis == "ceded"
    )
    found.lines.append(
        f"{block.place}: {'several segments' if 'segment' in shape.keys else block.segment}, {what}"
        + (f", from “{block.title}”." if block.title else ".")
    )
    return bool(values)


def _check_totals(found: Found, block: Titled, values: dict[At, float], mark: Mark) -> None:
    """A column's total may leave out its latest cell, as the total behind a weighted factor does."""
    shape = block.shape
    for column in shape.columns:
        at = (shape.total_row or 0, column)
        try:
            stated = number(shape.cell(*at), mark)
        except ValueError:
            continue
        parts = [values[row, column] for row in shape.rows if (row, column) in values]
        if stated and not any(
            abs(stated - sum(parts) + part) <= len(parts) / 2 for part in parts[-1:] + parts[:1]
        ):
            found.check_total(
                stated, parts, f"“{block.title}”" if block.title else "a column", shape.place(*at)
            )
