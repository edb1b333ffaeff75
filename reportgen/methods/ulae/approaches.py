"""Each approach that the inputs allow, as a reserve made of parts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.margins import claim_handling as calc
from reportgen.errors import NotApplicable
from reportgen.methods.ulae.experience import Experience
from reportgen.methods.ulae.settings import Counts, ExpenseTriangle, RatioApproach, UlaeSettings
from reportgen.triangle import Triangle

TITLES = {
    "classical": "Classical paid-to-paid",
    "classical_split": "Classical with pure IBNR",
    "kittel": "Kittel",
    "mango_allen": "Mango-Allen",
    "generalized": "Generalized",
    "generalized_expected": "Generalized, expected form",
    "generalized_development": "Generalized, development form",
    "simplified": "Simplified generalized",
    "counts": "Count-based",
    "slifka": "Slifka",
    "triangle": "Expense triangle",
}
SERIES_TITLES = {
    "paid_loss": "Paid losses",
    "reported_loss": "Reported losses",
    "ultimate": "Accident-year ultimate",
    "ultimate_on_reported": "Ultimate on claims reported",
    "ultimate_on_closed": "Ultimate on claims closed",
}


@dataclass(frozen=True)
class Part:
    """One line of a reserve: amount x weight x rate."""

    title: str
    amount: float
    weight: float
    rate: float

    @property
    def reserve(self) -> float:
        return self.amount * self.weight * self.rate


@dataclass(frozen=True, eq=False)
class Ratios:
    """Expense over a basis, which is a weighted sum of `series`."""

    series: Mapping[str, Floats]
    weights: Sequence[float]
    basis: Floats
    by_year: Floats
    total: float
    selected: float


@dataclass(frozen=True, eq=False)
class Indication:
    parts: Sequence[Part]
    ratios: Ratios | None = None
    reserve: float = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "reserve", float(sum(part.reserve for part in self.parts)))


def _ratios(expense: Floats, terms: Sequence[tuple[str, float, Floats]], selected: float | None) -> Ratios:
    basis = floats(sum(weight * values for _, weight, values in terms))
    by_year, overall = calc.expense_ratios(expense, basis)
    series, weights = {name: values for name, _, values in terms}, [weight for _, weight, _ in terms]
    return Ratios(series, weights, basis, by_year, overall, overall if selected is None else selected)


def _by_ratio(
    data: Experience,
    selected: float | None,
    history: Mapping[str, float],
    balances: Sequence[tuple[str, float | None, float]],
) -> Indication | None:
    """None unless everything that has weight is known."""
    used = {name: weight for name, weight in history.items() if weight}
    known = [(title, amount, weight) for title, amount, weight in balances if weight and amount is not None]
    if not set(used) <= set(data.yearly) or len(known) < sum(bool(weight) for *_, weight in balances):
        return None
    titles = SERIES_TITLES | {"expected_paid": "Expected paid", "expected_reported": "Expected reported"}
    try:
        ratios = _ratios(
            data.expense,
            [(titles[name], weight, data.yearly[name]) for name, weight in used.items()],
            selected,
        )
    except NotApplicable:
        return None
    return Indication(
        [Part(title, amount, weight, ratios.selected) for title, amount, weight in known], ratios
    )


def _on_losses(settings: UlaeSettings, data: Experience) -> Iterator[tuple[str, Indication | None]]:
    def by_ratio(
        name: RatioApproach, history: Mapping[str, float], *balances: tuple[str, float | None, float]
    ) -> Indication | None:
        return _by_ratio(data, settings.ratios.get(name), history, balances)

    halves = (("IBNR", data.ibnr, 1.0), ("Case reserves", data.case, 0.5))
    yield "classical", by_ratio("classical", {"paid_loss": 1}, *halves)
    if data.pure_ibnr is not None and data.unpaid is not None:
        split = (
            ("Pure IBNR", data.pure_ibnr, 1.0),
            ("Other unpaid losses", data.unpaid - data.pure_ibnr, 0.5),
        )
        yield "classical_split", by_ratio("classical", {"paid_loss": 1}, *split)
    yield "kittel", by_ratio("kittel", {"paid_loss": 0.5, "reported_loss": 0.5}, *halves)
    if settings.patterns and "ultimate" in data.yearly:
        expected = {
            f"expected_{name}": calc.expected_by_calendar_year(data.yearly["ultimate"], pattern)
            for name, pattern in settings.patterns
        }
        smoothed = replace(data, yearly=expected)
        yield (
            "mango_allen",
            _by_ratio(smoothed, settings.ratios.get("mango_allen"), dict.fromkeys(expected, 0.5), halves),
        )
    if not settings.weights:
        return
    opening, maintaining, closing = settings.weights
    ongoing = ("Maintaining: unpaid losses", data.unpaid, maintaining)
    general = by_ratio(
        "generalized",
        {"ultimate_on_reported": opening, "paid_loss": maintaining, "ultimate_on_closed": closing},
        ("Opening: claims not yet reported", data.unreported, opening),
        ongoing,
        ("Closing: claims not yet closed", data.unclosed, closing),
    )
    yield "generalized", general
    if (
        general
        and general.ratios
        and data.ultimate is not None
        and (paid := data.expense_to_date) is not None
    ):
        less_paid = Part("Less expense paid to date", -paid, 1, 1)
        yield (
            "generalized_expected",
            Indication(
                [Part("Ultimate losses", data.ultimate, 1, general.ratios.selected), less_paid],
                general.ratios,
            ),
        )
        done = data.ultimate - sum(part.amount * part.weight for part in general.parts)
        if done > 0:
            yield (
                "generalized_development",
                Indication(
                    [Part("Ultimate losses, at the ratio to date", data.ultimate, 1, paid / done), less_paid]
                ),
            )
    if not closing:
        yield (
            "simplified",
            by_ratio(
                "simplified",
                {"ultimate": opening, "paid_loss": maintaining},
                ("Opening: pure IBNR", data.pure_ibnr, opening),
                ongoing,
            ),
        )


def _on_counts(counts: Counts, data: Experience) -> Indication:
    terms = [(item.name, item.cost, floats(item.history)) for item in counts.transactions]
    ratios = _ratios(data.expense, terms, counts.unit_cost)
    future = floats([item.cost for item in counts.transactions]) @ floats(
        [item.future for item in counts.transactions]
    )
    costs = (
        counts.future_unit_costs
        or (ratios.selected * (1 + counts.inflation) ** np.arange(1, len(future) + 1)).tolist()
    )
    rows = enumerate(zip(future.tolist(), costs, strict=True), data.years[-1] + 1)
    return Indication([Part(str(year), count, 1, cost) for year, (count, cost) in rows], ratios)


def _on_triangle(given: ExpenseTriangle, data: Experience) -> Indication:
    if given.paid:
        cumulative, origins = given.paid.triangle().values, given.paid.triangle().labels
    else:
        counts, losses = (
            Triangle.from_rows(rows).values for rows in (given.reported_counts, given.paid_losses)
        )
        cumulative = calc.spread_expense(
            data.expense, [(given.report_weight, counts), (1 - given.report_weight, losses)]
        )
        origins = [str(year) for year in data.years]
    paid, factors = (values.tolist() for values in calc.developed_expense(cumulative, given.tail))
    return Indication(
        [
            Part(origin, amount, 1, factor - 1)
            for origin, amount, factor in zip(origins, paid, factors, strict=True)
        ]
    )


def indications(settings: UlaeSettings, data: Experience) -> dict[str, Indication]:
    found = {name: item for name, item in _on_losses(settings, data) if item}
    if settings.counts:
        found["counts"] = _on_counts(settings.counts, data)
    if given := settings.slifka:
        amounts = np.broadcast_to(given.annual_expense, len(given.unpaid_shares)).tolist()
        rows = enumerate(zip(amounts, given.unpaid_shares, strict=True))
        found["slifka"] = Indication(
            [Part(str(data.years[-1] - age), amount, 1, unpaid) for age, (amount, unpaid) in rows]
        )
    if settings.triangle:
        found["triangle"] = _on_triangle(settings.triangle, data)
    return found
