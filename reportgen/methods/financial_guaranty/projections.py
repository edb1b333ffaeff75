"""How the reserve and the loss ratio of a growing book move as its losses turn out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.special.guaranty import Projection, by_year_end
from reportgen.errors import refusal
from reportgen.methods.financial_guaranty.emergence import shares_at
from reportgen.methods.financial_guaranty.settings import Projections, Scenario


@dataclass(frozen=True, eq=False)
class Outcome:
    name: str
    incurred: Floats
    reported_ratio: Floats
    ultimate_ratio: Floats
    # At each year-end.
    portfolio_ratio: Floats


@dataclass(frozen=True, eq=False)
class Projected:
    years: Sequence[int]
    loss_ratio: float
    ultimate_premium: Floats
    earned_premium: Floats
    expected_reported: Floats
    ibnr: Floats
    total_ibnr: Floats
    scenarios: Sequence[Outcome]


def _incurred(scenario: Scenario, expected: Floats, place: str) -> Floats:
    if scenario.multiple is not None:
        return scenario.multiple * expected
    size = len(expected)
    if [len(row) for row in scenario.incurred] != list(range(size, 0, -1)):
        remedy = f"Give {size} rows: {size} amounts in the first, and one fewer in each after it."
        raise refusal("wrong-length", "The losses do not fill the projection's triangle.", place, remedy)
    return floats([row + [np.nan] * (size - len(row)) for row in scenario.incurred])


def project(settings: Projections, pattern: Floats, loss_ratio: float | None) -> Projected:
    if loss_ratio is None:
        remedy = "Give `loss_ratio` or `industry`."
        raise refusal("missing-input", "A projection needs an expected loss ratio.", "projections", remedy)
    premium = floats(settings.first_premium * np.cumprod(1 + floats([0, *settings.growth])))
    ages = floats(np.arange(len(premium)) + 1)
    earning = shares_at(floats(settings.earning), ages, "projections.earning")
    book = Projection.of(premium, earning, shares_at(pattern, ages, "emergence"), loss_ratio)
    outcomes = []
    for index, scenario in enumerate(settings.scenarios):
        incurred = _incurred(scenario, book.expected, f"projections.scenarios.{index}.incurred")
        ultimate = incurred + book.ibnr
        outcomes.append(
            Outcome(
                scenario.name,
                incurred,
                divide(incurred, book.premium),
                divide(ultimate, book.premium),
                divide(by_year_end(ultimate), by_year_end(book.premium)),
            )
        )
    years = [settings.first_year + index for index in range(len(premium))]
    return Projected(
        years, loss_ratio, premium, book.premium, book.expected, book.ibnr, by_year_end(book.ibnr), outcomes
    )
