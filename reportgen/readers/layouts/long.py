"""Tables with one row for each origin and age or valuation date."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from reportgen.errors import Problem, refusal
from reportgen.formats import counted, listing
from reportgen.key import LOSS, is_loss
from reportgen.periods import Period
from reportgen.readers.cells import BALANCES, Cells
from reportgen.readers.checks.far_dates import check_far_dates
from reportgen.readers.formats.grid import Grid
from reportgen.readers.found import UNNAMED, WITH_IBNR, WITHOUT_IBNR, Found, basis_named, remarks
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Field, Header
from reportgen.readers.labels.numbers import Mark, bad_number, decimal_mark, is_number, number
from reportgen.readers.labels.part_columns import labelled_fields
from reportgen.readers.labels.parts import (
    MONEY,
    part_named,
)
from reportgen.readers.labels.roles import CAS_HEADINGS, plain
from reportgen.readers.labels.time_labels import age_count, is_prior, rough_month
from reportgen.readers.layouts.timing import Axis, by_age, by_date, origin_periods
from reportgen.readers.layouts.valued_once import sole_valuation
from reportgen.readers.options import Amounts, Side
from reportgen.triangle import DataNote


@dataclass(frozen=True)
class Body:
    """The rows under the headings: data, totals, and the words around them."""

    rows: list[int]
    totals: list[int]
    titles: list[str]


@dataclass(frozen=True)
class Meaning:
    measure: str
    basis: Side | None
    component: str
    # None where nothing says.
    amounts: Amounts | None
    scale: float
    unsettled: bool
    maybe_counts: bool


def body_of(grid: Grid, header: Header) -> Body:
    rows, totals, other = [], [], list(range(header.row))
    keys = list(header.keys.values())
    times = [header.keys[role] for role in ("origin", "valuation", "age") if role in header.keys]
    amounts = header.amount_columns
    width = max(column for column, heading in enumerate(header.headings) if heading) + 1
    for row in range(header.row + 1, len(grid.rows)):
        cells = grid.rows[row]
        timed = [text[-1:].isdecimal() for text in (grid.cell(row, column) for column in times)]
        if not any(cells) or cells == grid.rows[header.row]:
            continue
        if not all(timed) and any(titles.is_total(grid.cell(row, column)) for column in (0, *keys)):
            totals.append(row)
        elif all(timed) or any(is_number(grid.cell(row, column)) for column in amounts):
            rows.append(row)
            if grid.delimiter and any(map(is_number, cells[width:])):
                remedy = "Put quotes around any value that holds the separator, or add the missing heading."
                raise refusal(
                    "extra-cells",
                    "This row has more values than there are headings.",
                    grid.place(row),
                    remedy,
                )
        elif rough_month(grid.cell(row, header.keys["origin"])) and sum(map(bool, cells)) > 1:
            rows.append(row)
        else:
            other.append(row)
    if not rows:
        raise refusal("no-rows", "There are headings but no data.", grid.title, "Export the rows too.")
    return Body(rows, totals, remarks(grid, other))


def mark_of(found: Found, grid: Grid, header: Header, rows: Sequence[int]) -> Mark:
    cells = ((row, column) for column in header.amount_columns for row in rows)
    return decimal_mark(grid, cells, found.options.decimal)


def _labels(grid: Grid, rows: Sequence[int], column: int | None) -> list[str]:
    """A column's labels. A pivot table gives each only where it changes, so those are carried down."""
    labels = [""] * len(rows) if column is None else [grid.cell(row, column) for row in rows]
    given = [label for label in labels if label]
    if labels[0] and len(given) < len(labels) and all(first != second for first, second in pairwise(given)):
        for index, label in enumerate(labels):
            labels[index] = label or labels[index - 1]
    return labels


def _meanings(
    found: Found, grid: Grid, header: Header, lines: list[str], names: dict[Any, Field]
) -> dict[Any, Meaning]:
    """What each named set of amounts is."""
    options = found.options
    units = titles.first_stated(titles.units_of, lines)
    if not units and {plain(heading) for heading in header.headings} & CAS_HEADINGS:
        units, found.units_from_titles = "thousands", False
    titled = titles.first_stated(titles.amounts_of, lines)
    meanings = {}
    for key, field in sorted(names.items(), key=lambda item: "premium" in item[1].role):
        role, heading = field.role, field.heading
        if role == "amount":
            role = found.unnamed_measure([*reversed(lines), grid.topic, grid.name])
        elif plain(heading) == "incurloss" or (titles.is_bare_incurred(heading) and role in options.columns):
            found.notes.append(WITH_IBNR if role == "incurred" else WITHOUT_IBNR)
        amounts = options.amounts or titles.amounts_of(heading) or titled
        if role in BALANCES and amounts == "incremental":
            # A reserve beside incremental payments is still a balance, unless its own heading says otherwise.
            amounts = titles.amounts_of(heading) or "cumulative"
        scale = found.scale(role, titles.units_of(heading) or units)
        meanings[key] = Meaning(
            role,
            "ceded" if field.ceded else None if "premium" in role else titles.basis_of(heading),
            field.component,
            amounts,
            scale,
            role == "incurred" and role not in options.columns and titles.is_bare_incurred(heading),
            role == "reported" and role not in options.columns and titles.may_be_counts(heading),
        )
    return meanings


def read_long(found: Found, grid: Grid, header: Header, default_segment: str) -> None:
    options, body = found.options, body_of(grid, header)
    found.read_titles([*body.titles, *(field.heading for field in header.fields)])
    names_here = [plain(heading) for heading in header.headings]
    found.has_cas_headings = len(CAS_HEADINGS.intersection(names_here)) > 1
    for column in (column for column, name in enumerate(names_here) if name in ("currency", "ccy")):
        found.currencies |= {grid.cell(row, column).upper() for row in body.rows} - {""}
    labels = {
        role: dict(zip(body.rows, _labels(grid, body.rows, header.keys.get(role)), strict=True))
        for role in (
            "company",
            "company_name",
            "segment",
            "basis",
            "origin",
            "measure",
            "component",
            "schedule_p_line",
        )
    }
    owner = {row: labels["company"][row] or labels["company_name"][row] for row in body.rows}
    companies = found.chosen_companies({owner[row]: labels["company_name"][row] for row in body.rows})
    rows = [
        row
        for row in body.rows
        if owner[row] in companies and (found.scope.ceded or not titles.says(labels["basis"][row], "ceded"))
    ]
    if not rows:
        raise refusal("no-rows", "Every row is ceded.", grid.title, "Export the net or gross rows.")
    mark = mark_of(found, grid, header, rows)
    names = _names(found, header, {labels["measure"][row] for row in rows})
    meanings = _meanings(found, grid, header, body.titles, names)
    titled = titles.first_stated(titles.basis_of, [*body.titles, grid.sheet or ""])
    headed = {meaning.basis for meaning in meanings.values()} - {None, "ceded"}
    premiums = [field.heading for field in header.fields if "premium" in field.role and not field.ceded]
    gross_only = (options.basis or (next(iter(headed)) if len(headed) == 1 else titled)) == "gross"
    if gross_only and "basis" not in header.keys and [*map(titles.basis_of, premiums)] == ["net"]:
        found.notes.append(
            DataNote("net-premium", "Net premium stands in for gross premium.", needs_answer=True)
        )
    kept = [meaning for meaning in meanings.values() if meaning.basis != "ceded"]
    twice = len({(meaning.measure, meaning.component) for meaning in kept}) < len(kept)
    seen: set[tuple[Any, ...]] = set()
    sums: dict[Field, list[float]] = {field: [] for field in header.fields}
    times = _times(found, grid, header, rows, labels["origin"])
    check_far_dates(found, np.array([month for _, month in times]), lambda index: grid.place(rows[index]))
    for row, (origin, valuation) in zip(rows, times, strict=True):
        segment = labels["segment"][row] if "segment" in header.keys else default_segment
        if not segment:
            place = grid.place(row, header.keys["segment"])
            raise refusal("no-segment", "The segment is blank.", place, "Name it on every row.")
        segment = f"{owner[row]}/{segment}" if len(companies) > 1 else segment
        bases: list[Side] = [options.basis or next(iter(headed), None) or titled or "net"]
        if "basis" in header.keys:
            bases = [basis_named(labels["basis"][row], grid.place(row, header.keys["basis"]), found.scope)]
        elif len(headed) > 1 or ("gross" in headed and twice):
            bases = ["net", "gross"]
        for role in ("component", "schedule_p_line"):
            if role in header.keys and not labels[role][row]:
                message = f"'{header.heading(role)}' is blank."
                raise refusal(
                    "no-label", message, grid.place(row, header.keys[role]), "Name it on every row."
                )
        named = labels["component"][row] and part_named(labels["component"][row])
        for field in header.fields:
            meaning = meanings.get((field, labels["measure"][row] if field.role == "amount" else ""))
            parts = []
            for column in field.columns if meaning else ():
                try:
                    parts.append(number(grid.cell(row, column), mark))
                except ValueError:
                    found.report(
                        bad_number(grid.cell(row, column), header.headings[column], grid.place(row, column))
                    )
            if meaning is None or all(part is None for part in parts):
                continue
            value, place = sum(filter(None, parts)), grid.place(row, field.columns[0])
            sums[field].append(value)
            own = meaning.basis or ("gross" if meaning.measure == "gross_premium" else "net")
            line = found.segment(segment, bases[0] if len(bases) == 1 and own != "ceded" else own)
            line.basis_assumed = not (options.basis or headed or titled or "basis" in header.keys)
            if meaning.maybe_counts and meaning.component == LOSS:
                found.maybe_counts.add((line.segment, line.basis))
            component = found.part_for(
                meaning.measure, named if named and meaning.component == LOSS else meaning.component
            )
            if named and meaning.measure not in MONEY:
                # Each part's rows may repeat the line's premium and counts, or leave them nil.
                cell = (id(line), labels["schedule_p_line"][row], meaning.measure, origin, valuation, value)
                if cell in seen or not (value or is_loss(named)):
                    continue
                seen.add(cell)
            if name := labels["schedule_p_line"][row]:
                line = line.lines.setdefault(name, Cells(line.segment, line.basis))
            cells = line.part(component)
            cells.unsettled |= meaning.unsettled
            cells.set_amounts(meaning.measure, meaning.amounts)
            found.report(cells.add(meaning.measure, origin, valuation, value * meaning.scale, place))
    for line in found.cells.values() if "schedule_p_line" in header.keys else ():
        if not line.values and not line.parts:
            line.gather_lines()
    for field in header.fields if len(body.totals) == 1 and len(rows) == len(body.rows) else ():
        if len(field.columns) == 1 and is_number(text := grid.cell(body.totals[0], field.columns[0])):
            try:
                found.check_total(
                    number(text, mark) or 0.0, sums[field], f"“{field.heading}”", grid.place(body.totals[0])
                )
            except ValueError:
                found.report(
                    Problem("bad-number", f"The total '{text}' is not a number.", grid.place(body.totals[0]))
                )
    kinds = {
        meaning.amounts or "cumulative" for meaning in meanings.values() if meaning.measure not in BALANCES
    }
    if len(kinds) == 1 and (default_segment == UNNAMED or options.amounts):
        found.mapping["amounts"] = kinds.pop()
    found.lines.append(
        f"{grid.place(header.row)}: headings over {counted(len(rows), 'row')}, one for each origin and age."
    )
    found.use_columns(header, header.columns)


def _names(found: Found, header: Header, labels: set[str]) -> dict[Any, Field]:
    """What each column of amounts holds, or each label where a column names the measure."""
    names: dict[Any, Field] = {}
    for field in header.fields:
        if field.role != "amount" or "measure" not in header.keys:
            names[field, ""] = field
            continue
        names |= {(field, own.heading): own for own in labelled_fields(labels, found.scope)}
        if unread := [f"“{label}”" for label in sorted(labels) if (field, label) not in names]:
            found.notes.append(
                DataNote(
                    "unread-rows", f"The analysis does not use the rows marked {listing(unread[:10])}.", True
                )
            )
    return names


def _times(
    found: Found, grid: Grid, header: Header, rows: list[int], origin_labels: dict[int, str]
) -> list[tuple[Period | None, int]]:
    """Each row's origin (None for Prior) and valuation."""

    def places(labels: Sequence[str], column: int) -> dict[str, str]:
        first_rows = dict(zip(reversed(labels), reversed(rows), strict=True))
        return {label: grid.place(first_rows[label], column) for label in dict.fromkeys(labels)}

    named = [origin_labels[row] for row in rows]
    dated_origins = {
        label: place for label, place in places(named, header.keys["origin"]).items() if not is_prior(label)
    }
    origins = Axis(dated_origins, header.heading("origin"))
    if not header.is_timed:
        periods, month = origin_periods(found, origins), sole_valuation(found, grid, header)
        return [(periods.get(label), month) for label in named]
    readings = []
    # A heading such as "Development year" is used for both, so the values say which this is.
    for role in ("valuation", "age"):
        if role in header.keys:
            labels = [grid.cell(row, header.keys[role]) for row in rows]
            at = places(labels, header.keys[role])
            dated = sum(age_count(label) is None for label in at) > len(at) / 2
            numbered = (
                role == "valuation"
                and all(len(label) < 4 for label in at)
                and not plain(header.heading(role)).startswith("dev")
            )
            readings.append((not (dated or numbered), role, labels, at))
    is_age, role, labels, at = min(readings, key=lambda reading: reading[0])
    columns = [field.columns[0] for field in header.fields if "premium" not in field.role]
    cells = list(zip(named, labels, strict=True))
    observed = [
        cell
        for row, cell in zip(rows, cells, strict=True)
        if any(grid.cell(row, column).strip("0.,-") for column in columns)
    ]
    if not is_age:
        periods, months = by_date(found, origins, Axis(at, header.heading(role)), observed)
        return [(periods.get(origin), months[label]) for origin, label in cells]
    for row in (row for row in rows if origin_labels[row] not in dated_origins):
        remedy = "Give a valuation column instead of ages."
        raise refusal("prior-age", "The Prior row has no age.", grid.place(row), remedy)
    periods, ages = by_age(found, origins, Axis(at, header.heading(role)), observed)
    return [(periods[origin], periods[origin].start + ages[label]) for origin, label in cells]
