"""The pattern in which guaranty losses emerge: selected, or taken from the repayment of par."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.reserving.development import cumulative_factors
from reportgen.calc.special import guaranty as calc
from reportgen.calc.special.pools import LinkCurve
from reportgen.errors import NotApplicable, refusal
from reportgen.methods.financial_guaranty.settings import GuarantySettings

SECTORS = ("municipal", "structured")


@dataclass(frozen=True, eq=False)
class Amortization:
    """By age in years. `fitted` is None, and `unfitted` says why, when no curve suits the schedule."""

    repayments: Mapping[str, Floats]
    lives: Mapping[str, float | None]
    average_life: float | None
    outstanding_life: float | None
    repaid: Floats
    curve: LinkCurve | None
    fitted: Floats | None
    unfitted: str | None


@dataclass(frozen=True, eq=False)
class Emergence:
    basis: str
    shares: Floats
    par: Amortization | None


def check_once(values: Sequence[int], table: str, column: str) -> None:
    for index, value in enumerate(values):
        if value in values[:index]:
            message = f"The {column} {value} is given twice."
            raise refusal("duplicate-row", message, f"{table}.{index}.{column}", "Keep one row for it.")


def _schedules(settings: GuarantySettings) -> dict[str, Floats]:
    ages = [row.age for row in settings.repayments]
    check_once(ages, "repayments", "age")
    if missing := sorted(set(range(1, max(ages))) - set(ages)):
        remedy = "Add it, with 0 if no par is repaid."
        raise refusal("missing-input", f"There is no row for age {missing[0]}.", "repayments", remedy)
    rows = sorted(enumerate(settings.repayments), key=lambda item: item[1].age)
    schedules = {}
    for sector in SECTORS:
        given = [getattr(row, sector) for _, row in rows]
        # A shorter schedule may end in blanks; a blank within one is missing.
        length = max((age for age, amount in enumerate(given, 1) if amount is not None), default=0)
        if None in given[:length]:
            place = f"repayments.{rows[given.index(None)][0]}.{sector}"
            raise refusal("missing-input", f"The {sector} par is blank.", place, "Give it, or 0 for none.")
        if any(given):
            schedules[sector] = floats([amount or 0.0 for amount in given])
    if not schedules:
        raise refusal("missing-input", "No par is repaid.", "repayments", "Give `municipal` or `structured`.")
    last = max(int(np.flatnonzero(amounts)[-1]) for amounts in schedules.values())
    return {sector: amounts[: last + 1] for sector, amounts in schedules.items()}


def _amortization(settings: GuarantySettings) -> Amortization:
    schedules = _schedules(settings)
    combined = floats(np.sum(list(schedules.values()), axis=0))
    repaid = calc.repaid_share(combined)
    curve = fitted = unfitted = None
    try:
        curve = LinkCurve.fit(
            divide(repaid[1:], repaid[:-1]), int(np.argmax(repaid > 0)) + 1, "inverse_power"
        )
        fitted = 1 / cumulative_factors(curve.links(1, len(repaid) - 1))
    except NotApplicable as reason:
        unfitted = str(reason)
    return Amortization(
        schedules,
        {sector: calc.average_life(amounts) for sector, amounts in schedules.items()},
        calc.average_life(combined),
        calc.average_life(combined, settings.elapsed),
        repaid,
        curve,
        fitted,
        unfitted,
    )


def emergence(settings: GuarantySettings) -> Emergence | None:
    par = _amortization(settings) if settings.repayments else None
    if settings.emergence:
        return Emergence("selected", floats(settings.emergence), par)
    if par is None:
        return None
    if settings.pattern != "fitted":
        return Emergence("par", par.repaid, par)
    if par.fitted is None:
        message = f"No curve fits the repayments: {par.unfitted}."
        raise refusal("no-fit", message, "pattern", "Set `pattern: par`, or give `emergence`.")
    return Emergence("fitted", par.fitted, par)


def shares_at(pattern: Floats, ages: Floats, setting: str) -> Floats:
    shares = calc.share_at(pattern, ages)
    if np.isnan(shares).any():
        message = (
            f"The pattern stops at age {len(pattern)}, short of 100%, and age {ages.max():.3g} is needed."
        )
        raise refusal("short-pattern", message, setting, "Extend it to that age or to 100%.")
    return shares
