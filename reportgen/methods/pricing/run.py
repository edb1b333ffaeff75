"""Solve for the premium, present it as ratios, and vary management's choices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial

from reportgen.calc.capital import pricing as calc
from reportgen.calc.capital.pricing import BASE_LOSS, Policy, Presentation, SpreadLoading
from reportgen.calc.capital.terms import Grid, Terms, grid
from reportgen.calc.capital.yields import effective_yield, real_yield
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins.equity_flows import EquityFlows
from reportgen.errors import NotApplicable
from reportgen.methods.context import Context
from reportgen.methods.pricing.policy import policy_of, segment_of
from reportgen.methods.pricing.settings import PricingSettings
from reportgen.methods.shared.return_terms import terms_of
from reportgen.methods.shared.tax_law import TaxLaw

POINT = 0.01
SPREAD_SHIFTS = (-0.02, 0.0, 0.02, 0.04)


@dataclass(frozen=True)
class Plan:
    """`value_added` is a share of premium, at the target return."""

    combined_ratio: float
    premium: float
    return_on_capital: float | None
    returns: Sequence[float]
    value_added: float

    @property
    def meets_target(self) -> bool:
        return self.value_added >= 0


@dataclass(frozen=True, eq=False)
class PricingResult:
    """Amounts are per 1,000 of loss. The two effects are on the combined ratio, for one point more."""

    title: str | None
    premium: float
    target: Presentation
    returns: Sequence[float]
    loss_term: float | None
    yield_effect: float | None
    return_effect: float | None
    without_dividends: float | None
    real_after_tax_yield: float | None
    plan: Plan | None
    return_grid: Grid
    discounted_grid: Grid
    surplus_grid: Grid
    spread_loadings: Sequence[SpreadLoading]
    terms: Terms
    tax: TaxLaw
    tax_basis: str
    policy: Policy
    flows: EquityFlows
    settings: PricingSettings = field(repr=False)
    tax_rules: Sequence[str] = field(default=("rate", "revenue_offset", "admission_years"), repr=False)


def _priced(policy: Policy, terms: Terms) -> Presentation:
    premium = calc.premium_for(policy, terms)
    if premium <= 0:
        raise NotApplicable("investment income alone would exceed the target return")
    tax = calc.flows_at(premium, policy, terms).tax
    return calc.present(*(calc.amounts(premium, policy, tax, rate) for rate in (0.0, terms.investment_yield)))


def _combined(policy: Policy, terms: Terms, less: float = 0.0) -> float | None:
    try:
        return _priced(policy, terms).combined_ratio - less
    except NotApplicable:
        return None


def _plan(combined: float, settings: PricingSettings, policy: Policy, terms: Terms) -> Plan:
    premium = (
        BASE_LOSS * (1 + settings.ulae_ratio) / (combined - settings.expense_ratio - settings.dividend_ratio)
    )
    flows, target = calc.flows_at(premium, policy, terms), terms.target_return
    earned = flows.return_on_capital(target)
    return Plan(combined, premium, earned, flows.returns(), flows.net_present_value(target) / premium)


def run(settings: PricingSettings, context: Context) -> PricingResult:
    (terms, law), segment = terms_of(settings, context), segment_of(settings, context)
    terms = replace(terms, investment_yield=effective_yield(terms.investment_yield, settings.compounding))
    policy, tax_basis = policy_of(settings, segment, law, terms.investment_yield)
    target, steps, planned = _priced(policy, terms), settings.grid.steps, settings.planned_combined_ratio
    flows = calc.flows_at(target.nominal.premium, policy, terms)
    returns, yields = (steps(name, terms, 0.005, 5) for name in ("target_return", "investment_yield"))
    on_reserves = settings.grid.reserve_surplus or (terms.reserve_surplus and not terms.premium_surplus)
    surplus = steps("reserve_surplus" if on_reserves else "premium_surplus", terms, 0.05, 3)

    # The grids share cells, and each cell takes a search for the premium.
    priced = cache(partial(_priced, policy))

    def shifted(yield_by: float, return_by: float) -> Terms:
        return replace(
            terms,
            investment_yield=terms.investment_yield + yield_by,
            target_return=terms.target_return + return_by,
        )

    return PricingResult(
        title=segment.title if segment else None,
        premium=target.nominal.premium,
        target=target,
        returns=flows.returns(),
        loss_term=CashFlows(policy.times, policy.losses).mean_term,
        yield_effect=_combined(policy, shifted(POINT, 0), target.combined_ratio),
        return_effect=_combined(policy, shifted(0, POINT), target.combined_ratio),
        without_dividends=_combined(replace(policy, dividends=0 * policy.dividends), terms)
        if settings.dividend_ratio
        else None,
        real_after_tax_yield=None
        if settings.inflation is None
        else real_yield(terms.investment_yield * (1 - terms.tax_rate), settings.inflation),
        plan=None if planned is None else _plan(planned, settings, policy, terms),
        return_grid=grid(lambda changed: priced(changed).combined_ratio, terms, returns, yields),
        discounted_grid=grid(
            lambda changed: priced(changed).discounted_combined_ratio, terms, returns, yields
        ),
        surplus_grid=grid(lambda changed: priced(changed).combined_ratio, terms, surplus, yields),
        spread_loadings=[
            calc.spread_loading(shifted(by, by)) for by in SPREAD_SHIFTS if terms.premium_surplus
        ],
        terms=terms,
        tax=law,
        tax_basis=tax_basis,
        policy=policy,
        flows=flows,
        settings=settings,
    )
