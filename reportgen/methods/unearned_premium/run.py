"""The calculation of `unearned-premium`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from reportgen.arrays import Floats, difference, floats
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins import premium_reserve as calc
from reportgen.calc.margins.premium_reserve import Tests
from reportgen.errors import refusal
from reportgen.formats import Units, percent
from reportgen.methods.context import Context
from reportgen.methods.unearned_premium.settings import CREDITS, Earning, PolicyYear, PremiumSettings

LOADS = (0.02, 0.05, 0.07, 0.10, 0.12, 0.15)
DURATIONS = (2, 4, 6, 8, 10)


@dataclass(frozen=True)
class Group:
    title: str
    tests: Tests
    reserve: float
    governing: int


@dataclass(frozen=True)
class Earned:
    years_elapsed: int
    tests: Tests
    reserve: float
    governing: int
    to_date: float
    in_period: float


@dataclass(frozen=True, eq=False)
class PremiumResult:
    gross: float
    net: float
    carried_net: float | None
    carried_less_required: float | None
    # Zero unless carried is below the minimum by more than rounding.
    shortfall: float
    groups: Sequence[Group]
    years: Mapping[int, Tests]
    future_costs: Mapping[int, float]
    fully_pooled: float
    rate: float
    rate_cap: float
    rate_limit: str
    asset_risk_reduction: float
    # None when the test of assets was not done.
    available_assets: float | None
    funded_share: float | None
    investment_income: float
    # By how much each lowers the reserve.
    credits: Mapping[str, float]
    has_deductibles: bool
    earned_in_year: float | None
    # The reserve now and at each year-end if costs are as projected, with no refunds and ample assets.
    runoff: Floats
    earning: Sequence[Earned]
    # By load and duration.
    loaded_rates: Floats | None
    implied_loads: Floats | None
    settings: PremiumSettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def pooling_lowers(self) -> bool:
        return self.gross - self.fully_pooled > 1e-6

    @property
    def is_underfunded(self) -> bool:
        return self.funded_share is not None and self.funded_share < 1


def _tests(year: PolicyYear, credits: tuple[str, ...], rate: float, timing: float, elapsed: int = 0) -> Tests:
    costs = year.costs(credits)
    future, premiums = (
        CashFlows.yearly(costs[elapsed:], timing),
        CashFlows.yearly(year.future_premiums[elapsed:], timing),
    )
    return calc.three_tests(
        year.premium,
        0.0 if elapsed else year.refundable,
        year.incurred + float(costs[:elapsed].sum()),
        future,
        premiums,
        rate,
    )


def _grouped(
    years: Mapping[int, Tests], first_alone: int, available: float | None
) -> tuple[list[Group], float]:
    older = [tests for year, tests in years.items() if year < first_alone]
    pools = {f"{first_alone - 1} and prior": calc.pooled(older)} if older else {}
    pools |= {str(year): tests for year, tests in years.items() if year >= first_alone}
    share = 1.0 if available is None else calc.funded_share(pools.values(), available)
    funded = {title: tests.funded(share) for title, tests in pools.items()}
    return [Group(title, tests, tests.reserve, tests.governing) for title, tests in funded.items()], share


def _earning(given: Earning, rate: float, timing: float) -> Iterator[Earned]:
    opening = given.premium
    for item in given.valuations:
        past, future = (
            item.amounts[: item.years_elapsed],
            CashFlows.yearly(item.amounts[item.years_elapsed :], timing),
        )
        tests = calc.three_tests(
            given.premium, item.refundable, sum(past), future, CashFlows.yearly([]), rate
        )
        yield Earned(
            item.years_elapsed,
            tests,
            tests.reserve,
            tests.governing,
            given.premium - tests.reserve,
            opening - tests.reserve,
        )
        opening = tests.reserve


def run(settings: PremiumSettings, context: Context) -> PremiumResult:
    rules, policies = settings.rules, sorted(settings.policy_years, key=lambda item: item.year)
    this_year = context.valuation_date.year if context.valuation_date else policies[-1].year
    if policies[-1].year > this_year:
        raise refusal(
            "future-year",
            f"Policy year {policies[-1].year} is after the valuation date.",
            "policy_years",
            "Remove it, or correct the date.",
        )
    cap = calc.rate_cap(settings.portfolio_yield, settings.treasury_yield, rules.yield_reduction)
    rate = cap if settings.rate is None else settings.rate
    if rate > cap + 1e-12:
        raise refusal(
            "too-large", f"The most allowed is {percent(cap, 2)}.", "rate", "Lower the rate, or remove it."
        )
    net_total = context.total
    reserves = net_total.booked if settings.loss_reserves is None and net_total else settings.loss_reserves
    available = difference(settings.invested_assets, reserves)
    allowed = tuple(name for name in CREDITS if name != "deductibles" or settings.deductibles_secured)
    first_alone = this_year - rules.separate_years + 1

    def by_year(credits: tuple[str, ...] = allowed, elapsed: int = 0) -> dict[int, Tests]:
        return {item.year: _tests(item, credits, rate, settings.timing, elapsed) for item in policies}

    def reserve(credits: tuple[str, ...] = allowed, elapsed: int = 0) -> float:
        groups, _ = _grouped(by_year(credits, elapsed), first_alone + elapsed, None if elapsed else available)
        return sum(group.reserve for group in groups)

    years, gross = by_year(), reserve()
    groups, funded = _grouped(years, first_alone, available)
    if settings.ceded > (gross if settings.carried is None else settings.carried):
        raise refusal(
            "too-large", "Ceded unearned premium exceeds the direct and assumed amount.", "ceded", "Lower it."
        )
    credits = {name: reserve(tuple(other for other in allowed if other != name)) - gross for name in CREDITS}
    margin, reduced = difference(settings.carried, gross), settings.portfolio_yield - rules.yield_reduction
    whole = calc.pooled(group.tests for group in groups)
    return PremiumResult(
        gross=gross,
        net=gross - settings.ceded,
        carried_net=difference(settings.carried, settings.ceded),
        carried_less_required=margin,
        shortfall=-margin
        if margin is not None
        and margin * context.units.display_factor < -0.5 * 10 ** -context.units.digits("amount")
        else 0.0,
        groups=groups,
        years=years,
        future_costs={item.year: float(item.costs(allowed).sum()) for item in policies},
        fully_pooled=whole.reserve,
        rate=rate,
        rate_cap=cap,
        rate_limit="selected"
        if rate < cap - 1e-12
        else "floor"
        if cap == 0
        else "treasury"
        if settings.treasury_yield < reduced
        else "portfolio",
        asset_risk_reduction=max(reduced - settings.treasury_yield, 0.0),
        available_assets=available,
        funded_share=None if available is None else funded,
        investment_income=whole.investment_income,
        credits={"reinsurance": settings.ceded} | credits,
        has_deductibles=any(any(item.deductibles) for item in policies),
        earned_in_year=None
        if settings.written is None or settings.prior_reserve is None
        else settings.written + settings.prior_reserve - gross,
        runoff=floats(
            [reserve(allowed, elapsed) for elapsed in range(max(len(item.future) for item in policies) + 1)]
        ),
        earning=list(_earning(settings.earning, rate, settings.timing)) if settings.earning else [],
        loaded_rates=floats(
            [[calc.loaded_rate(settings.portfolio_yield, load, term) for term in DURATIONS] for load in LOADS]
        )
        if settings.show_loads
        else None,
        implied_loads=floats([calc.implied_load(settings.portfolio_yield, rate, term) for term in DURATIONS])
        if settings.show_loads
        else None,
        settings=settings,
        units=context.units,
    )
