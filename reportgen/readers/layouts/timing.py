"""The origin and valuation of each cell, from labels that can be read only together."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import mode

from reportgen.formats import long_date
from reportgen.periods import Period, end_date
from reportgen.readers.found import Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.time_labels import (
    AGE_MONTHS,
    age_count,
    are_numbered,
    length_named,
    openings,
    period_of,
    read_ages,
    read_origins,
    read_valuations,
)
from reportgen.triangle import DataNote


@dataclass(frozen=True)
class Axis:
    """One edge of a triangle: the place of each label, and the words that head them."""

    places: Mapping[str, str]
    heading: str = ""


def origin_periods(found: Found, origins: Axis, months: int | None = None) -> dict[str, Period]:
    """`months` is the length that the rest of the table suggests, should the origins be only numbered."""
    labels, options = origins.places, found.options
    if are_numbered(labels) and "origin_months" in options.model_fields_set:
        months = options.origin_months
    else:
        months = length_named(origins.heading) or (months if are_numbered(labels) else None)
    periods = read_origins(labels, options, months)
    if periods and all(label.isdecimal() and len(label) < 4 for label in labels):
        first = min(periods, key=periods.__getitem__)
        text = f"Origins are numbered, not dated; {first} was read as the {periods[first].noun} {periods[first].name}."
        found.notes.append(DataNote("origins-numbered", text))
    if titles.says(origins.heading, "policy|py|underwriting|uw|uwy|uy"):
        text = "Origins are policy or underwriting periods, so projections may include losses that have not yet occurred."
        found.notes.append(DataNote("policy-periods", text, needs_answer=True))
    return periods


def by_age(
    found: Found, origins: Axis, ages: Axis, observed: Sequence[tuple[str, str]]
) -> tuple[dict[str, Period], dict[str, int]]:
    """The periods, and the ages in months. `observed` has the two labels of each cell that holds a figure."""
    periods = origin_periods(found, origins, _step_of_diagonal(found, ages, observed))
    cells = [(periods[origin], age) for origin, age in observed if origin in periods]
    return periods, read_ages(ages.places, cells, ages.heading, found.options)


def _step_of_diagonal(found: Found, ages: Axis, observed: Sequence[tuple[str, str]]) -> int | None:
    """The months by which each numbered origin is younger than the one before, where the ages have a unit."""
    last: dict[int, int] = {}
    for origin, age in observed:
        if origin.isdecimal():
            last[int(origin)] = max(last.get(int(origin), 0), age_count(age) or 0)
    steps = [step for origin, age in last.items() if (step := age - last.get(origin + 1, age)) > 0]
    in_months = math.gcd(*(age_count(label) or 0 for label in ages.places)) > 1
    unit = AGE_MONTHS.get(found.options.age_unit or "") or (1 if in_months else length_named(ages.heading))
    return months if steps and unit and (months := mode(steps) * unit) in (1, 3, 6) else None


def by_date(
    found: Found, origins: Axis, dates: Axis, observed: Sequence[tuple[str, str]]
) -> tuple[dict[str, Period], dict[str, int]]:
    """The periods, and the valuations as month numbers."""
    periods = origin_periods(found, origins, length_named(dates.heading))
    length = next(iter(periods.values())).months if periods else 12
    numbered = (length_named(dates.heading) or length) if are_numbered(origins.places) else 12
    months = read_valuations(dates.places, found.options, numbered)
    starts = openings(dates.places, found.options.date_order)
    if not starts:
        return periods, months
    first = min(starts, key=starts.__getitem__)
    step = math.gcd(12, *(start - starts[first] for start in starts.values())) if len(starts) > 1 else length
    # A figure dated at its origin's very start shows that the label stands for the period that it opens.
    due = {origin for origin, _ in observed if origin in periods and periods[origin].start >= starts[first]}
    early = {origin for origin, label in observed if origin in due and starts[label] <= periods[origin].start}
    # Years can be valued each January, so a month names a whole year only where the origins do the same.
    doubtful = (
        period_of(first)
        and (step == 12 or len(starts) == 1)
        and not openings(periods, found.options.date_order)
    )
    if 2 * len(early) <= len(due) or doubtful or months[first] == starts[first] + step:
        return periods, months
    found.notes.append(named_by_start(first, starts[first] + step))
    return periods, {label: start + step for label, start in starts.items()}


def named_by_start(label: str, end: int) -> DataNote:
    text = f"Valuation periods are named by their start; {label} was read as the one that ends on {long_date(end_date(end))}."
    return DataNote("named-by-start", text)
