"""One segment's cells as triangles that share their origins and ages."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.errors import ReportgenError, refusal
from reportgen.formats import counted, listing, long_date
from reportgen.key import LOSS
from reportgen.periods import Period, end_date
from reportgen.readers import limits
from reportgen.readers.cells import BALANCES, FLOWS, NOT_MONEY, OTHER_PREMIUM, PER_ORIGIN, Cells, Key
from reportgen.readers.labels.parts import WHOLE
from reportgen.triangle import DataNote, LossData, Triangle

# target = first + sign x second, tried in order wherever the target is not given.
_IDENTITIES = (
    ("reported", "paid", 1, "case"),
    ("reported", "incurred", -1, "ibnr"),
    ("paid", "reported", -1, "case"),
    ("incurred", "reported", 1, "ibnr"),
    ("incurred", "paid", 1, "carried"),
    ("closed_counts", "reported_counts", -1, "open_counts"),
)
Measures = dict[str, dict[Key, float]]


def assemble(line: Cells, valuation: int) -> tuple[LossData, dict[str, LossData]]:
    """The line's own data and each of its parts, as known at `valuation`. Later cells are left out and disclosed."""
    members = {LOSS: line, **line.parts}
    known = {
        part: {
            measure: {key: value for key, value in cells.items() if key[1] <= valuation}
            for measure, cells in own.values.items()
        }
        for part, own in members.items()
    }
    flows = {part: {name: own[name] for name in FLOWS if own.get(name)} for part, own in known.items()}
    keys = {
        (origin, month)
        for own in flows.values()
        for cells in own.values()
        for origin, month in cells
        if origin
    }
    origins = tuple(sorted({origin for origin, _ in keys}))
    if not origins:
        message = f"{line.segment} has no {line.basis} losses at or before {end_date(valuation)}."
        raise refusal("no-losses", message, line.place, "Add its losses or remove its rows.")
    ages = _ages(line, keys, origins)
    kept = {part: _derived(members[part], own, ages) for part, own in flows.items()}
    held = [part for part in kept if flows[part].keys() - NOT_MONEY]
    for part in held or [LOSS]:
        if not {"paid", "reported"} & kept[part].keys():
            message = (
                f"{line.segment} has neither paid nor reported {'losses' if part in (LOSS, WHOLE) else part}."
            )
            raise refusal("no-losses", message, members[part].place, "Add a paid, reported or IBNR column.")
    last = dict.fromkeys(origins, 0)
    for origin, month in (key for own in kept.values() for cells in own.values() for key in cells):
        if origin:
            last[origin] = max(last[origin], month)
    parts = {
        part: LossData(
            {
                name: _triangle(members[part], name, cells, last, ages, valuation)
                for name, cells in own.items()
            },
            prior=_prior(own),
        )
        for part, own in kept.items()
    }
    premium = "gross_premium" if line.basis == "gross" and known[LOSS].get("gross_premium") else "premium"
    gross = _latest(known[LOSS].get("gross_premium", {}))
    later = {
        key
        for own in members.values()
        for name in FLOWS
        for key in own.values.get(name, ())
        if key[1] > valuation
    }
    moving = any(
        members[part].amounts.get(name, "cumulative") != "cumulative"
        for part in flows
        for name in flows[part]
    )
    notes = [note for own in members.values() for note in own.notes]
    exposed = {origin for name in PER_ORIGIN for origin, _ in known[LOSS].get(name, ()) if origin}
    if bare := [origin.label for origin in sorted(exposed) if origins[-1] < origin]:
        text = f"There is premium or exposure for {listing(bare)} but there are no losses, so nothing is estimated for it."
        notes.append(DataNote("volume-without-losses", text, needs_answer=True))
    whole = replace(
        parts[LOSS],
        premium=_per_origin(line, premium, known[LOSS], origins),
        other_premium=_per_origin(line, OTHER_PREMIUM, known[LOSS], origins),
        gross_premium=floats([gross.get(origin, np.nan) for origin in origins]) if gross else None,
        exposure=_per_origin(line, "exposure", known[LOSS], origins),
        future={
            origin: amount
            for (origin, _), amount in sorted(line.values.get("exposure", {}).items(), key=_month)
            if origin and origin.start >= valuation
        },
        exposure_by_department={name: dict(sorted(own.items())) for name, own in line.departments.items()},
        notes=tuple(dict.fromkeys([*notes, *_notes(origins, len(later), valuation, moving)])),
    )
    return whole, {part: parts[part] for part in held}


def _derived(own: Cells, flows: Measures, ages: tuple[int, ...]) -> Measures:
    """Cumulative, with whatever the identities give, and without the reserves."""
    flows = {
        name: cells
        if own.amounts.get(name, "cumulative") == "cumulative"
        else _accumulated(own, name, cells, ages)
        for name, cells in flows.items()
    }
    for target, first, sign, second in _IDENTITIES:
        if both := flows.get(first, {}).keys() & flows.get(second, {}).keys():
            flows[target] = {key: flows[first][key] + sign * flows[second][key] for key in both} | flows.get(
                target, {}
            )
    return {name: cells for name, cells in flows.items() if name not in BALANCES}


def _prior(measures: Measures) -> dict[str, dict[int, float]]:
    histories = {
        name: dict(sorted((month, value) for (origin, month), value in cells.items() if not origin))
        for name, cells in measures.items()
    }
    return {name: history for name, history in histories.items() if history}


def _ages(own: Cells, keys: set[tuple[Period, int]], origins: tuple[Period, ...]) -> tuple[int, ...]:
    """Evenly spaced ages through every diagonal but a last one that breaks the spacing."""
    months = sorted({month for _, month in keys})
    step = math.gcd(origins[0].months, *(month - months[0] for month in months[:-1]))
    step = math.gcd(step, *(origin.start - origins[0].start for origin in origins))
    ages = [month - origin.start for origin, month in keys if (month - months[0]) % step == 0]
    side = max(len(origins), (max(ages) - min(ages)) // step + 1)
    limits.check(side, limits.TRIANGLE_SIDE, "origins or ages", own.place, "Use longer periods.")
    return tuple(range(min(ages), max(ages) + 1, step))


def _accumulated(
    own: Cells, measure: str, cells: dict[Key, float], ages: tuple[int, ...]
) -> dict[Key, float]:
    result: dict[Key, float] = {}
    by_origin: dict[Period | None, set[int]] = defaultdict(set)
    for origin, month in cells:
        by_origin[origin].add(month)
    last = max(month for _, month in cells)
    for origin, months in by_origin.items():
        until = last if own.amounts[measure] == "transactions" else max(months)
        due = {origin.start + age for age in ages if origin.start + age <= until} if origin else set()
        if own.amounts[measure] == "incremental" and due - months:
            place = own.places[measure, (origin, max(months))]
            raise ReportgenError([own.missing_increment(measure, (origin, min(due - months)), place)])
        running = 0.0
        for month in sorted(months | due):
            running += cells.get((origin, month), 0.0)
            result[origin, month] = running
    return result


def _triangle(
    own: Cells,
    measure: str,
    cells: dict[Key, float],
    last: dict[Period, int],
    ages: tuple[int, ...],
    valuation: int,
) -> Triangle:
    for key in last.items():
        if key not in cells:
            place = next((at for (_, other), at in own.places.items() if other == key), own.place)
            message = f"{own.describe(measure, key)} is missing, though other values are given at that date."
            raise refusal("misaligned", message, place, "Enter it, as 0 if nil.")
    return Triangle(
        origins=tuple(last),
        ages=ages,
        values=floats([[cells.get((origin, origin.start + age), np.nan) for age in ages] for origin in last]),
        latest=floats([cells[key] for key in last.items()]),
        latest_ages=np.array([month - origin.start for origin, month in last.items()]),
        valuation=valuation,
    )


def _per_origin(
    own: Cells, measure: str, known: dict[str, dict[Key, float]], origins: tuple[Period, ...]
) -> Floats | None:
    latest = _latest(known.get(measure, {}))
    for origin in origins if latest else ():
        if origin not in latest:
            place = next((at for (_, key), at in own.places.items() if key[0] == origin), own.place)
            message = f"{own.segment} {origin.label} has no {measure}, though other origins do."
            raise refusal("misaligned", message, place, "Enter it, as 0 if nil.")
    return floats([latest[origin] for origin in origins]) if latest else None


def _latest(cells: dict[Key, float]) -> dict[Period | None, float]:
    """The last value given for each origin: audits and earning move premium from one valuation to the next."""
    return {origin: value for (origin, _), value in sorted(cells.items(), key=_month)}


def _month(item: tuple[Key, float]) -> int:
    return item[0][1]


def _notes(
    origins: tuple[Period, ...], later_cells: int, valuation: int, accumulated: bool
) -> list[DataNote]:
    notes = []
    absent = [
        Period(start, before.months).label
        for before, after in pairwise(origins)
        for start in range(before.end, after.start, before.months)
    ]
    if absent:
        notes.append(
            DataNote("origin-missing", f"The data has no rows for {listing(absent)}.", needs_answer=True)
        )
    if later_cells:
        text = f"The analysis leaves out {counted(later_cells, 'cell')} valued after {long_date(end_date(valuation))}."
        notes.append(DataNote("after-valuation", text))
    if accumulated:
        notes.append(DataNote("accumulated", "The data was supplied as movements and has been accumulated."))
    return notes
