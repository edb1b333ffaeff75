"""The payments to be commuted, and the reserves that one party would hold against them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.capital.commutation import Block, block
from reportgen.calc.margins.equity_flows import unpaid_after
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.methods.commutation.claims import Commuted, added, commuted_claims
from reportgen.methods.commutation.settings import AccidentYear, CommutationSettings, Party
from reportgen.methods.context import Context
from reportgen.methods.shared.tax_law import TaxLaw


@dataclass(frozen=True, eq=False)
class Schedule:
    """`payments` starts with a zero at the transaction date. `title` and `basis` are a segment's."""

    times: Floats
    payments: Floats
    within_year: bool
    share: float
    accident_years: Sequence[AccidentYear]
    title: str | None = None
    basis: str | None = None
    claims: Sequence[Commuted] = ()


def _segment_payments(
    settings: CommutationSettings, context: Context
) -> tuple[Floats, str, str, list[Commuted]]:
    own = {item.basis: item for item in context.segments if item.name == settings.segment}
    if not own:
        remedy = suggestion(settings.segment, dict.fromkeys(item.name for item in context.segments))
        raise refusal(
            "unknown-segment",
            f"There is no segment '{settings.segment}'.",
            "segment",
            remedy or "Name a file under `data`.",
        )
    basis = settings.basis or ("ceded" if len(own) > 1 else next(iter(own)))
    title = next(iter(own.values())).title
    if settings.claims:
        claims = commuted_claims(settings, own, basis, context.units)
        return added([item.payments for item in claims]), title, basis, claims
    rows: list[Floats] = []
    for side in ("gross", "net"):
        if basis in (side, "ceded"):
            selected = next((item.selected for item in own.values() if item.basis == side), None)
            if selected is None:
                raise NotApplicable(f"{title} has no {side} estimate")
            rows.append(selected.payout.amounts * (-1 if rows else 1))
    return added(rows), title, basis, []


def schedule_of(settings: CommutationSettings, context: Context) -> Schedule:
    """A segment's payments fall at mid-year, unless a timing is given."""
    title = basis = None
    claims: list[Commuted] = []
    first = settings.first_period or (0.5 if settings.segment and not settings.timing else 1.0)
    if settings.segment:
        amounts, title, basis, claims = _segment_payments(settings, context)
    else:
        amounts = added([year.payments for year in settings.accident_years] or [settings.payments])
    if amounts.sum() <= 0:
        raise NotApplicable("the payments to be commuted do not add to more than zero")
    amounts = np.trim_zeros(amounts, "b") * settings.share
    times = np.append(0.0, first + np.arange(len(amounts)))
    within_year = settings.timing == "within_year" or first < 1
    return Schedule(
        times,
        np.append(0.0, amounts),
        within_year,
        settings.share,
        settings.accident_years,
        title,
        basis,
        claims,
    )


def _by_date(values: Sequence[float], dates: int, place: str) -> Floats:
    """One value for each date before the last payment, and zero at it."""
    if len(values) < dates:
        message = f"There are {len(values)} values for {dates} years of payments."
        raise refusal(
            "too-few-values",
            message,
            place,
            "Give one for the transaction date and each later date but the last.",
        )
    return np.append(floats(values[:dates]), 0.0)


def _tax_reserves(schedule: Schedule, party: Party, earned: float, prefix: str) -> tuple[Floats, str]:
    times, payments, dates = schedule.times, schedule.payments, len(schedule.times) - 1
    if party.tax_reserves:
        return _by_date(party.tax_reserves, dates, f"{prefix}tax_reserves"), "amounts"
    if party.tax_factors:
        return unpaid_after(payments, times) * _by_date(
            party.tax_factors, dates, f"{prefix}tax_factors"
        ), "factors"
    if party.tax_discount_rate is not None:
        return unpaid_after(payments, times, party.tax_discount_rate), "rate"
    if not any(year.tax_factors for year in schedule.accident_years):
        return unpaid_after(payments, times, max(earned, 0)), "assumed"
    rows = [np.zeros(dates + 1)]
    for index, year in enumerate(schedule.accident_years):
        paid = np.append(0.0, np.trim_zeros(floats(year.payments), "b") * schedule.share)
        factors = _by_date(year.tax_factors, len(paid) - 1, f"accident_years.{index}.tax_factors")
        rows.append(unpaid_after(paid, floats(np.arange(len(paid)))) * factors)
    return added(rows)[: dates + 1], "factors"


def block_for(schedule: Schedule, party: Party, law: TaxLaw, earned: float, prefix: str) -> tuple[Block, str]:
    """With how its tax reserves were found. `prefix` places the party's settings."""
    times, payments = schedule.times, schedule.payments
    tax_reserves, tax_basis = _tax_reserves(schedule, party, earned, prefix)
    held = None if party.tabular_rate is None else unpaid_after(payments, times, party.tabular_rate)
    if party.held_reserves:
        held = _by_date(party.held_reserves, len(times) - 1, f"{prefix}held_reserves")
    years = {"none": 0, "admitted": law.admission_years, "gross": None}[party.deferred_tax]
    return block(
        times,
        payments,
        tax_reserves,
        held,
        party.implicit_discount,
        party.cap_tax_reserves,
        law.rate,
        years,
        schedule.within_year,
    ), tax_basis
