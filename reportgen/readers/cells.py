"""Values placed by origin and valuation date, whatever layout they came in."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from reportgen.errors import Problem
from reportgen.key import LOSS
from reportgen.periods import PRIOR, Period, end_date
from reportgen.readers.labels.parts import WHOLE
from reportgen.readers.options import Side
from reportgen.triangle import COUNT_MEASURES, DataNote

FLOWS = ("paid", "reported", "case", "incurred", "ibnr", "carried", "open_counts", *COUNT_MEASURES)
OTHER_PREMIUM = "premium of the other basis"
PER_ORIGIN = ("premium", "gross_premium", OTHER_PREMIUM, "exposure")
NOT_MONEY = ("open_counts", "exposure", *COUNT_MEASURES)
BALANCES = ("case", "ibnr", "carried", "open_counts")
Key = tuple[Period | None, int]


@dataclass
class Cells:
    """One segment on one basis. An origin of None is the Prior row."""

    segment: str
    basis: Side
    component: str = LOSS
    # By measure: cumulative, unless it says incremental or transactions.
    amounts: dict[str, str] = field(default_factory=dict)
    # The measures taken as cumulative only because nothing says otherwise.
    assumed: set[str] = field(default_factory=set)
    values: dict[str, dict[Key, float]] = field(default_factory=lambda: defaultdict(dict))
    places: dict[tuple[str, Key], str] = field(default_factory=dict)
    notes: list[DataNote] = field(default_factory=list)
    # The line's other parts. Its losses, counts and premium are its own.
    parts: dict[str, Cells] = field(default_factory=dict)
    # The same amounts by Schedule P line.
    lines: dict[str, Cells] = field(default_factory=dict)
    # Exposure by department and origin.
    departments: dict[str, dict[Period, float]] = field(default_factory=dict)
    # Whether its "incurred" losses may or may not include IBNR.
    unsettled: bool = False
    # Whether it is net only because nothing says otherwise.
    basis_assumed: bool = False

    def part(self, name: str) -> Cells:
        if name != LOSS and name not in self.parts:
            self.parts[name] = Cells(self.segment, self.basis, name)
        return self.parts.get(name, self)

    def family(self) -> Iterator[Cells]:
        yield self
        for cells in (*self.parts.values(), *self.lines.values()):
            yield from cells.family()

    @property
    def has_losses(self) -> bool:
        return any(self.values.get(name) for name in FLOWS if name not in NOT_MONEY)

    @property
    def lead(self) -> Cells:
        """The part that stands for the line where segments are compared."""
        return self if self.has_losses else next(iter(self.parts.values()), self)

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
                message = f"{self.describe(measure, key)} is also given at {self.places[measure, key]}."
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
        message = f"{self.describe(measure, key)} is missing, so later totals are unknown."
        return Problem("missing-increment", message, place, remedy + otherwise)

    def fill_origins(self, whole: Cells) -> None:
        """Nil for each origin of `whole` that has no row here."""
        given = {
            origin for cells in self.family() for name in FLOWS for origin, _ in cells.values.get(name, ())
        }
        for cells in self.family():
            for measure, values in cells.values.items():
                model = (
                    (
                        whole.parts.get(cells.component, whole).values.get(measure)
                        or whole.lead.values.get(measure)
                        or {}
                    )
                    if values
                    else {}
                )
                own = {origin for origin, _ in values}
                values |= {key: 0.0 for key in model if key[0] not in given and key[0] not in own}

    def gather_lines(self) -> None:
        """Makes its amounts the sum of those of its Schedule P lines."""
        for cells in (cells for line in self.lines.values() for cells in line.family()):
            own = self.part(cells.component)
            own.amounts |= cells.amounts
            own.assumed |= cells.assumed
            own.unsettled |= cells.unsettled
            own.places |= cells.places
            for measure, values in cells.values.items():
                sums = own.values[measure]
                sums |= {key: sums.get(key, 0.0) + value for key, value in values.items()}

    def rescale(self, factor: float) -> None:
        for cells in self.family():
            for measure in cells.values.keys() - NOT_MONEY:
                cells.values[measure] = {key: value * factor for key, value in cells.values[measure].items()}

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
        return all(self.part(name).take(cells) for name, cells in other.parts.items()) and all(
            self.lines.setdefault(name, cells) is cells or self.lines[name].take(cells)
            for name, cells in other.lines.items()
        )

    def describe(self, measure: str, key: Key) -> str:
        measure += f" {self.component}" * (self.component not in (LOSS, WHOLE))
        return f"{self.segment} {self.basis} {measure} for {key[0].label if key[0] else PRIOR} at {end_date(key[1])}"

    @property
    def last_valuation(self) -> int:
        keys = (key for cells in self.family() for name in FLOWS for key in cells.values.get(name, ()))
        return max((month for _, month in keys), default=0)

    @property
    def place(self) -> str:
        return next((place for cells in self.family() for place in cells.places.values()), "")
