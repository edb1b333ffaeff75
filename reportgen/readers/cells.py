"""Values placed by origin and valuation date, whatever layout they came in, and their assembly into triangles."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.formats import counted, listing, long_date
from reportgen.key import Basis
from reportgen.periods import PRIOR, Period, end_date
from reportgen.readers import limits
from reportgen.triangle import COUNT_MEASURES, DataNote, LossData, Triangle

FLOWS = ("paid", "reported", "case", "incurred", "ibnr", "carried", "open_counts", *COUNT_MEASURES)
PER_ORIGIN = ("premium", "gross_premium", "exposure")
NOT_MONEY = ("open_counts", "exposure", *COUNT_MEASURES)
BALANCES = ("case", "ibnr", "carried", "open_counts")
# target = first + sign x second, tried in order wherever the target is not given.
_IDENTITIES = (
    ("reported", "paid", 1, "case"),
    ("reported", "incurred", -1, "ibnr"),
    ("paid", "reported", -1, "case"),
    ("incurred", "reported", 1, "ibnr"),
    ("incurred", "paid", 1, "carried"),
    ("closed_counts", "reported_counts", -1, "open_counts"),
)
Key = tuple[Period | None, int]


@dataclass
class Cells:
    """One segment on one basis. An origin of None is the Prior row."""

    segment: str
    basis: Basis
    # By measure: cumulative, unless it says incremental or transactions.
    amounts: dict[str, str] = field(default_factory=dict)
    # The measures taken as cumulative only because nothing says otherwise.
    assumed: set[str] = field(default_factory=set)
    values: dict[str, dict[Key, float]] = field(default_factory=lambda: defaultdict(dict))
    places: dict[tuple[str, Key], str] = field(default_factory=dict)
    notes: list[DataNote] = field(default_factory=list)

    def add(
        self, measure: str, origin: Period | None, valuation: int, value: float, place: str
    ) -> Problem | None:
        key = (origin, valuation)
        if origin and valuation <= origin.start:
            if not value or measure in PER_ORIGIN:
                return None
            message = f"{self.segment} {origin.label} is valued before it begins."
            return Problem("negative-age", message, place, "Check the origin and valuation on this row.")
        if key in self.values[measure] and not (measure in PER_ORIGIN and self.values[measure][key] == value):
            if self.amounts.get(measure) != "transactions" or measure in PER_ORIGIN:
                message = f"{self._describe(measure, key)} is also given at {self.places[measure, key]}."
                remedy = "Remove one, name a column that tells them apart under `columns: segment:`, or set `amounts: transactions` to add them."
                return Problem("duplicate-cell", message, place, remedy)
            value += self.values[measure][key]
        self.values[measure][key] = value
        self.places[measure, key] = place
        return None

    def rename(self, measure: str, name: str) -> None:
        self.values[name], self.amounts[name] = self.values.pop(measure), self.amounts.pop(measure)
        if measure in self.assumed:
            self.assumed.add(name)
        self.places |= {(name, key): self.places[measure, key] for key in self.values[name]}

    def set_amounts(self, measure: str, stated: str | None) -> None:
        self.amounts[measure] = stated or "cumulative"
        if not stated:
            self.assumed.add(measure)

    def missing_increment(self, measure: str, key: Key, place: str, otherwise: str = "") -> Problem:
        # `transactions` applies to every column, so it is no cure beside a balance or a running total.
        movements = all(self.amounts.get(name) == "incremental" for name in FLOWS if self.values.get(name))
        remedy = "Enter it, as 0 if nil." + (
            " If nil amounts are left out, set `amounts: transactions`." if movements else ""
        )
        message = f"{self._describe(measure, key)} is missing, so later totals are unknown."
        return Problem("missing-increment", message, place, remedy + otherwise)

    def rescale(self, factor: float) -> None:
        for measure in self.values.keys() - NOT_MONEY:
            self.values[measure] = {key: value * factor for key, value in self.values[measure].items()}

    def take(self, other: Cells) -> bool:
        """Add the measures of `other`, unless both give the same one."""
        given = {measure: cells for measure, cells in other.values.items() if cells}
        if any(
            self.values.get(name) and (name in FLOWS or self.values[name] != cells)
            for name, cells in given.items()
        ):
            return False
        self.values.update(given)
        self.amounts |= other.amounts
        self.places |= other.places
        self.notes += other.notes
        return True

    def _describe(self, measure: str, key: Key) -> str:
        return f"{self.segment} {self.basis} {measure} for {key[0].label if key[0] else PRIOR} at {end_date(key[1])}"

    @property
    def last_valuation(self) -> int:
        return max((month for name in FLOWS for _, month in self.values.get(name, ())), default=0)

    def assemble(self, valuation: int) -> LossData:
        """Triangles as known at `valuation`; later cells are left out and disclosed."""
        known = {
            measure: {key: value for key, value in cells.items() if key[1] <= valuation}
            for measure, cells in self.values.items()
        }
        flows = {name: known[name] for name in FLOWS if known.get(name)}
        origins = tuple(sorted({origin for cells in flows.values() for origin, _ in cells if origin}))
        if not origins:
            message = f"{self.segment} has no {self.basis} losses at or before {end_date(valuation)}."
            raise refusal("no-losses", message, self.place, "Add its losses or remove its rows.")
        ages = self._ages(flows, origins)
        moving = [name for name in flows if self.amounts.get(name, "cumulative") != "cumulative"]
        flows |= {name: self._accumulated(name, flows[name], ages) for name in moving}
        for target, first, sign, second in _IDENTITIES:
            both = flows.get(first, {}).keys() & flows.get(second, {}).keys()
            if both:
                flows[target] = {
                    key: flows[first][key] + sign * flows[second][key] for key in both
                } | flows.get(target, {})
        kept = {name: cells for name, cells in flows.items() if name not in BALANCES}
        if not {"paid", "reported"} & kept.keys():
            message = f"{self.segment} has neither paid nor reported losses."
            raise refusal("no-losses", message, self.place, "Add a paid, reported or IBNR column.")
        last = dict.fromkeys(origins, 0)
        for origin, month in (key for cells in kept.values() for key in cells):
            if origin:
                last[origin] = max(last[origin], month)
        premium = "gross_premium" if self.basis == "gross" and known.get("gross_premium") else "premium"
        prior = {
            name: history
            for name, cells in kept.items()
            if (
                history := {
                    month: value for (origin, month), value in sorted(cells.items(), key=_month) if not origin
                }
            )
        }
        later = {key for name in FLOWS for key in self.values.get(name, ()) if key[1] > valuation}
        return LossData(
            triangles={
                name: self._triangle(name, cells, last, ages, valuation) for name, cells in kept.items()
            },
            premium=self._per_origin(premium, known, origins),
            exposure=self._per_origin("exposure", known, origins),
            prior=prior,
            notes=tuple(dict.fromkeys([*self.notes, *_notes(origins, len(later), valuation, bool(moving))])),
        )

    @property
    def place(self) -> str:
        return next(iter(self.places.values()), "")

    def _ages(self, flows: dict[str, dict[Key, float]], origins: tuple[Period, ...]) -> tuple[int, ...]:
        """Evenly spaced ages through every diagonal but a last one that breaks the spacing."""
        keys = {(origin, month) for cells in flows.values() for origin, month in cells if origin}
        months = sorted({month for _, month in keys})
        step = math.gcd(origins[0].months, *(month - months[0] for month in months[:-1]))
        step = math.gcd(step, *(origin.start - origins[0].start for origin in origins))
        ages = [month - origin.start for origin, month in keys if (month - months[0]) % step == 0]
        side = max(len(origins), (max(ages) - min(ages)) // step + 1)
        limits.check(side, limits.TRIANGLE_SIDE, "origins or ages", self.place, "Use longer periods.")
        return tuple(range(min(ages), max(ages) + 1, step))

    def _accumulated(self, measure: str, cells: dict[Key, float], ages: tuple[int, ...]) -> dict[Key, float]:
        result: dict[Key, float] = {}
        by_origin: dict[Period | None, set[int]] = defaultdict(set)
        for origin, month in cells:
            by_origin[origin].add(month)
        last = max(month for _, month in cells)
        for origin, months in by_origin.items():
            until = last if self.amounts[measure] == "transactions" else max(months)
            due = {origin.start + age for age in ages if origin.start + age <= until} if origin else set()
            if self.amounts[measure] == "incremental" and due - months:
                place = self.places[measure, (origin, max(months))]
                raise ReportgenError([self.missing_increment(measure, (origin, min(due - months)), place)])
            running = 0.0
            for month in sorted(months | due):
                running += cells.get((origin, month), 0.0)
                result[origin, month] = running
        return result

    def _triangle(
        self,
        measure: str,
        cells: dict[Key, float],
        last: dict[Period, int],
        ages: tuple[int, ...],
        valuation: int,
    ) -> Triangle:
        for key in last.items():
            if key not in cells:
                place = next(at for (_, other), at in self.places.items() if other == key)
                message = (
                    f"{self._describe(measure, key)} is missing, though other values are given at that date."
                )
                raise refusal("misaligned", message, place, "Enter it, as 0 if nil.")
        return Triangle(
            origins=tuple(last),
            ages=ages,
            values=floats(
                [[cells.get((origin, origin.start + age), np.nan) for age in ages] for origin in last]
            ),
            latest=floats([cells[key] for key in last.items()]),
            latest_ages=np.array([month - origin.start for origin, month in last.items()]),
            valuation=valuation,
        )

    def _per_origin(
        self, measure: str, known: dict[str, dict[Key, float]], origins: tuple[Period, ...]
    ) -> Floats | None:
        """The latest value given for each origin: audits and earning move premium from one valuation to the next."""
        latest = {origin: value for (origin, _), value in sorted(known.get(measure, {}).items(), key=_month)}
        for origin in origins if latest else ():
            if origin not in latest:
                place = next(at for (_, key), at in self.places.items() if key[0] == origin)
                message = f"{self.segment} {origin.label} has no {measure}, though other origins do."
                raise refusal("misaligned", message, place, "Enter it, as 0 if nil.")
        return floats([latest[origin] for origin in origins]) if latest else None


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
