"""Checks on the estimate: survival ratios, market share and development."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from reportgen.arrays import Floats, difference, divide, floats, share
from reportgen.calc.special import industry_benchmarks as calc
from reportgen.errors import ReportgenError, refusal
from reportgen.formats import long_date
from reportgen.key import BASES, Basis
from reportgen.methods.asbestos.benchmark_settings import Industry, Survival
from reportgen.methods.asbestos.programmes import repeated
from reportgen.methods.asbestos.settings import AsbestosSettings


@dataclass(frozen=True, eq=False)
class History:
    """The Company's payments by basis. Averages are keyed by basis, then by kind."""

    years: Sequence[int]
    paid: Mapping[Basis, Floats]
    modified: Mapping[Basis, Floats]
    averages: Mapping[Basis, Mapping[str, float | None]]
    modified_averages: Mapping[Basis, Mapping[str, float | None]]

    @property
    def is_modified(self) -> bool:
        return any((self.paid[basis] != self.modified[basis]).any() for basis in BASES)


@dataclass(frozen=True, eq=False)
class Benchmark:
    """unpaid = base x factor + added, for low, medium and high."""

    method: str
    basis: Basis
    base: Floats
    factor: Floats
    added: float
    unpaid: Floats
    ibnr: Floats | None = None


@dataclass(frozen=True, eq=False)
class Shares:
    years: Sequence[int]
    company: Floats
    industry: Floats
    simple_average: float | None
    weighted_average: float | None
    company_to_date: float | None
    cumulative_share: float | None
    paid_since: float


@dataclass(frozen=True, eq=False)
class RollForward:
    years: Sequence[int]
    paid: Floats
    reserves: Floats
    incurred: Floats
    incurred_to_opening: Floats


def _check_years(years: Sequence[int], table: str) -> None:
    if problems := list(repeated(years, table, "year")):
        raise ReportgenError(problems)
    if absent := sorted(set(range(min(years), max(years))) - set(years)):
        raise refusal("missing-year", f"There is no row for {absent[0]}.", table, "Add it, with 0 where nil.")


def history(settings: AsbestosSettings, valuation: date | None) -> History | None:
    if not settings.payments:
        return None
    _check_years([row.year for row in settings.payments], "payments")
    for index, row in enumerate(settings.payments):
        if valuation and row.year > valuation.year:
            message = f"{row.year} is after the valuation date."
            raise refusal("bad-value", message, f"payments.{index}.year", "Remove the row.")
    rows = sorted(settings.payments, key=lambda row: row.year)
    paid = {basis: floats([getattr(row, basis) for row in rows]) for basis in BASES}
    pools = [row.pool for row in rows]
    changed = {
        basis: calc.modified(paid[basis], floats([getattr(row, f"one_off_{basis}") for row in rows]), pools)
        for basis in BASES
    }
    means = ({basis: calc.averages(amounts[basis]) for basis in BASES} for amounts in (paid, changed))
    return History([row.year for row in rows], paid, changed, *means)


def survival(
    given: Survival, past: History | None, case: Mapping[Basis, float | None]
) -> Iterator[Benchmark]:
    """Low payments go with low years, and high with high."""
    averages: dict[Basis, Floats] = {}
    for basis in reversed(BASES):
        if chosen := getattr(given, f"average_{basis}"):
            averages[basis] = chosen.values
        elif basis == "net" and given.net_ratio:
            averages[basis] = averages["gross"] * given.net_ratio.values
        elif past and (mean := past.modified_averages[basis]["three_year"]):
            averages[basis] = np.full(3, mean)
        else:
            message = f"There are not three years of {basis} payments with an average above zero."
            raise refusal(
                "zero-divisor", message, "survival", f"Add `payments`, or select `average_{basis}`."
            )
    for basis, average in averages.items():
        unpaid, reserved = average * given.years.values, case[basis]
        ibnr = None if reserved is None else unpaid - reserved
        yield Benchmark("survival", basis, average, given.years.values, 0.0, unpaid, ibnr)


def shares(settings: AsbestosSettings, industry: Industry, past: History | None) -> Shares:
    basis = industry.applied_to or industry.basis
    paid = dict(zip(past.years, past.paid[basis].tolist(), strict=True)) if past else {}
    market = {row.year: row.paid for row in industry.years if row.paid and row.year in paid}
    years, then = sorted(market), industry.date.year
    company, whole = floats([paid[year] for year in years]), floats([market[year] for year in years])
    if paid and min(paid) > then + 1:
        message = f"The payments start in {min(paid)}, and the industry figures end in {then}."
        raise refusal("missing-year", message, "payments", "Add the years between.")
    earlier = sum(amount for year, amount in paid.items() if year <= then)
    to_date = difference(getattr(settings.paid_before, basis), -earlier)
    return Shares(
        years,
        company,
        whole,
        float((company / whole).mean()) if years else None,
        share(float(company.sum()), float(whole.sum())),
        to_date,
        share(to_date, industry.paid),
        sum(amount for year, amount in paid.items() if year > then),
    )


def from_industry(industry: Industry, observed: Shares) -> Iterator[Benchmark]:
    basis, ultimate = industry.applied_to or industry.basis, industry.ultimate.values
    if industry.share:
        part = industry.share.values
    elif industry.premium:
        part = np.full(3, industry.premium.company / industry.premium.industry)
    elif observed.cumulative_share is not None:
        part = np.full(3, observed.cumulative_share)
    else:
        remedy = f"Give `share` or `premium`, or `payments` with `paid_before.{basis}`."
        raise refusal("missing-key", "The Company's share of the industry is not known.", "industry", remedy)
    unpaid = calc.market_share_unpaid(part, ultimate, industry.paid, observed.paid_since)
    yield Benchmark("market_share", basis, ultimate - industry.paid, part, -observed.paid_since, unpaid)
    later = observed.paid_since if industry.deduct_later_payments else 0.0
    forms = (("paid", industry.paid, 0.0), ("incurred", industry.incurred, industry.company_reserves))
    for name, to_date, reserves in forms:
        if observed.company_to_date is not None and to_date and reserves is not None:
            base = np.full(3, observed.company_to_date + reserves)
            factor = calc.remaining_factor(ultimate, to_date) * industry.adjustment
            added = reserves - later
            yield Benchmark(f"{name}_development", basis, base, factor, added, base * factor + added)


def roll_forwards(settings: AsbestosSettings) -> dict[str, RollForward]:
    """For the Company, gross, and for the industry, where two year-ends running have reserves."""
    tables: dict[str, list[tuple[int, float | None, float | None]]] = {
        "company": [(row.year, row.gross, row.reserves) for row in settings.payments]
    }
    if settings.industry and settings.industry.years:
        _check_years([row.year for row in settings.industry.years], "industry.years")
        tables["industry"] = [(row.year, row.paid, row.reserves) for row in settings.industry.years]
    found = {}
    for name, rows in tables.items():
        years, paid, reserves = np.array(sorted(rows), dtype=np.float64).reshape(-1, 3).T
        if np.isfinite(incurred := calc.incurred(paid, reserves)).any():
            to_opening = divide(incurred, np.append(np.nan, reserves[:-1]))
            found[name] = RollForward([int(year) for year in years], paid, reserves, incurred, to_opening)
    return found


def cautions(
    settings: AsbestosSettings, past: History | None, found: Sequence[Benchmark], valuation: date | None
) -> Iterator[str]:
    if past and (past.paid["net"] > past.paid["gross"]).any():
        yield "Net payments exceed gross payments in at least one year."
    if past and valuation and past.years[-1] < valuation.year:
        yield f"The payment history ends in {past.years[-1]}, before the valuation date."
    for item in found:
        if (negative := int(((item.unpaid if item.ibnr is None else item.ibnr) < 0).sum())) > 0:
            name = f"{item.basis} {item.method.replace('_', ' ')} benchmark"
            yield f"The {name} implies negative IBNR{' at its low end' if negative == 1 else ''}."
    if not (industry := settings.industry):
        return
    if industry.applied_to not in (None, industry.basis):
        yield f"The industry’s figures are {industry.basis}, but they are applied to the Company’s {industry.applied_to} figures."
    day = long_date(industry.date)
    if (industry.date.month, industry.date.day) != (12, 31):
        yield f"The industry’s figures are at {day}, but the Company’s payments are by calendar year."
    if valuation and industry.date != valuation:
        developed = any(item.method.endswith("development") for item in found)
        if not past or industry.date > valuation:
            yield f"The industry benchmarks are at {day}, not at the valuation date."
        elif developed and not industry.deduct_later_payments:
            yield f"The development benchmarks are at {day}: later payments are not deducted from them."
