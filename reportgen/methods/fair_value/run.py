"""The calculation of `fair-value`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace

import numpy as np

from reportgen.arrays import difference, floats, share
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins import cost_of_capital as calc
from reportgen.calc.margins.cost_of_capital import CapitalRunoff, Terms
from reportgen.formats import Units
from reportgen.methods.context import Context
from reportgen.methods.fair_value.settings import FairValueSettings, Unexpired
from reportgen.methods.shared.bridge import Bridge, Valuation, join_bridge
from reportgen.methods.shared.carried import check_units
from reportgen.methods.shared.tax_law import TaxSettings, tax_law
from reportgen.methods.shared.unpaid_payments import Payout, interest_rate, lead_basis, payouts_of

TIMINGS = {"start": 0.0, "middle": 0.5, "end": 1.0}
RATE_SHIFTS = (-0.01, 0.0, 0.01)


@dataclass(frozen=True)
class Charges:
    """Capital per unit, with the steps to any that were built from risk-based capital."""

    reserve: float
    asset: float
    premium: float | None
    receivable: float | None
    reserve_factor: float | None = None
    covariance: calc.Covariance | None = None
    multiplier: float | None = None


@dataclass(frozen=True, eq=False)
class Valued:
    """`other_margin` is for receivables or, on unexpired policies, for the policy year."""

    title: str
    nominal: float
    present_value: float
    reserve_margin: float
    asset_margin: float
    reinsurance_margin: float
    other_margin: float
    margin_after_tax: float
    tax_on_margin: float
    margin_pre_tax: float
    value_after_tax_margin: float
    value_pre_tax_margin: float
    runoff: CapitalRunoff

    @property
    def discount(self) -> float:
        return self.nominal - self.present_value

    def margin(self, gross_up: bool) -> float:
        return self.margin_pre_tax if gross_up else self.margin_after_tax


@dataclass(frozen=True)
class EntryCheck:
    risk_free_value: float
    implied_margin: float
    implied_rate: float | None


@dataclass(frozen=True, eq=False)
class FairValueResult:
    basis: str
    fair_value: float
    margin: float
    margin_to_nominal: float | None
    margin_to_present_value: float | None
    low: float
    high: float
    carried: float | None
    carried_less_fair_value: float | None
    total: Valued
    lines: Sequence[Valued]
    terms: Terms
    cost_rates: calc.CostRates
    # The first year of the federal rate, when that is the one used.
    tax_rate_since: int | None
    charges: Charges
    unexpired: Valued | None
    blended_margin_ratio: float | None
    # Fair value by cost rate, at each of RATE_SHIFTS.
    sensitivity: Mapping[str, Sequence[float]]
    # What a year's run-off leaves unfunded with the margin set at the after-tax rate, and at the risk-free rate.
    unfunded: Mapping[str, float]
    entry: EntryCheck | None
    negative_payments: bool
    borrowed: Sequence[str]
    settings: FairValueSettings = field(repr=False)
    units: Units = field(repr=False)
    bridge: Bridge = field(repr=False)

    @property
    def bounds_reversed(self) -> bool:
        return self.settings.target_return < self.terms.risk_free


def _charges(settings: FairValueSettings) -> Charges:
    reserve, asset = settings.reserve_charge or 0.0, settings.asset_charge or 0.0
    factor = covariance = multiplier = premium = receivable = None
    if rbc := settings.rbc:
        factor = calc.rbc_reserve_charge(rbc.development, rbc.income_factor)
        covariance = calc.rbc_covariance(rbc.charges, rbc.largest_line_share)
        effect = covariance.marginal_reserve if rbc.marginal_effect is None else rbc.marginal_effect
        multiplier = covariance.concentration * effect * settings.capital_multiple
        reserve = factor * (multiplier if rbc.multiplier is None else rbc.multiplier)
    if mix := settings.assets:
        average = sum(item.weight * item.charge for item in mix.classes)
        asset = calc.asset_charge(average, mix.marginal_effect, settings.capital_multiple, reserve)
    if policies := settings.unexpired:
        premium = (
            max(calc.rbc_premium_charge(**policies.rbc.model_dump()), 0.0)
            if policies.rbc
            else policies.premium_charge
        )
    if due := settings.receivables:
        computed = calc.receivable_capital(due.non_admitted, due.credit_charge, due.marginal_effect)
        receivable = computed if due.capital_ratio is None else due.capital_ratio
    return Charges(reserve, asset, premium, receivable, factor, covariance, multiplier)


def _valued(title: str, flows: CashFlows, runoff: CapitalRunoff, terms: Terms, other: float = 0.0) -> Valued:
    value, margin = flows.present_value(terms.risk_free), runoff.margin + other
    pre_tax = margin / (1 - terms.tax_rate)
    margins = (runoff.reserve_margin, runoff.asset_margin, runoff.reinsurance_margin, other, margin)
    return Valued(
        title,
        flows.total,
        value,
        *margins,
        pre_tax - margin,
        pre_tax,
        value + margin,
        value + pre_tax,
        runoff,
    )


def _earned(
    payouts: Sequence[Payout], settings: FairValueSettings, charges: Charges, terms: Terms
) -> tuple[list[Valued], Valued]:
    """Each line, and their total."""
    own, lines = {line.name: line for line in settings.lines}, []
    for item in payouts:
        given = own.get(item.name)
        reserve = charges.reserve if given is None or given.reserve_charge is None else given.reserve_charge
        ceded = settings.reinsurance_charge * given.ceded_share if given else 0.0
        runoff = calc.capital_runoff(item.flows, terms, reserve, charges.asset, ceded)
        lines.append(_valued(item.title, item.flows, runoff, terms))
    other = 0.0
    if settings.receivables and charges.receivable:
        capital = np.full(settings.receivables.years, settings.receivables.amount * charges.receivable)
        other = float(replace(terms, timing=0.5).cost_value(capital).sum())
    flows, runoff = (
        CashFlows.combined(item.flows for item in payouts),
        calc.summed([line.runoff for line in lines]),
    )
    return lines, _valued("Total", flows, runoff, terms, other)


def _unexpired(given: Unexpired, multiple: float, charges: Charges, terms: Terms) -> Valued:
    """The reserve runs off from the middle of the policy year, with no further discount for that year."""
    pattern = CashFlows(floats(given.lag), floats(given.pattern))
    flows = pattern.scaled(given.present_value / pattern.present_value(terms.risk_free))
    held = CashFlows(np.maximum(flows.times - 0.5, 0), flows.amounts)
    runoff = calc.capital_runoff(held, replace(terms, timing=0.0), charges.reserve, charges.asset)
    capital = given.premium * (multiple * (charges.premium or 0.0) + given.acquisition_ratio / 2)
    return _valued("Unexpired policies", flows, runoff, terms, terms.cost_rate * capital)


def run(settings: FairValueSettings, context: Context) -> FairValueResult:
    payouts, charges = payouts_of(settings.lines, context), _charges(settings)
    risk_free = interest_rate(settings.risk_free, context, "risk_free")
    law = tax_law(TaxSettings(), context.valuation_date)
    tax, since = (law.rate, law.rate_since) if settings.tax_rate is None else (settings.tax_rate, None)

    def terms_at(rate: float, cost: str) -> Terms:
        costs = asdict(calc.cost_rates(rate, tax, settings.target_return))
        return Terms(
            rate, tax, costs.get(cost, settings.selected_cost_rate or 0.0), TIMINGS[settings.cost_timing]
        )

    def value_at(terms: Terms) -> float:
        valued = _earned(payouts, settings, charges, terms)[1]
        return valued.present_value + valued.margin(settings.gross_up)

    chosen: str = settings.cost_rate if settings.selected_cost_rate is None else "selected"
    terms = terms_at(risk_free, chosen)
    lines, whole = _earned(payouts, settings, charges, terms)
    sensitivity = {
        cost: [value_at(terms_at(risk_free + shift, cost)) for shift in RATE_SHIFTS]
        for cost in dict.fromkeys(["minimum", "midpoint", "maximum", chosen])
    }
    low, high = sorted(sensitivity[cost][1] for cost in ("minimum", "maximum"))
    margin, basis = whole.margin(settings.gross_up), lead_basis(context)
    check_units(context, None if settings.lines else context.totals[basis], {"carried": settings.carried})
    carried = (
        context.totals[basis].booked if settings.carried is None and not settings.lines else settings.carried
    )
    unexpired = blended = entry = None
    if settings.unexpired:
        unexpired = _unexpired(settings.unexpired, settings.capital_multiple, charges, terms)
        blended = share(
            margin + unexpired.margin(settings.gross_up), whole.present_value + unexpired.present_value
        )
    if quote := settings.entry_price:
        cash = CashFlows.yearly([quote.annual_cash] * quote.years, 0.0)
        worth = cash.present_value(risk_free)
        entry = EntryCheck(worth, 1 - quote.price / worth, cash.level_rate(quote.price))
    rows = [
        Valuation("Discounted", risk_free, whole.present_value),
        Valuation(
            "Fair value, before tax on the margin", risk_free, whole.present_value, whole.margin_after_tax
        ),
        Valuation("Fair value, with tax on the margin", risk_free, whole.present_value, whole.margin_pre_tax),
    ]
    rates = {"after_tax": terms.after_tax_rate, "risk_free": risk_free}
    return FairValueResult(
        basis="given" if settings.lines else basis,
        fair_value=whole.present_value + margin,
        margin=margin,
        margin_to_nominal=share(margin, whole.nominal),
        margin_to_present_value=share(margin, whole.present_value),
        low=low,
        high=high,
        carried=carried,
        carried_less_fair_value=difference(carried, whole.present_value + margin),
        total=whole,
        lines=lines,
        terms=terms,
        cost_rates=calc.cost_rates(risk_free, tax, settings.target_return),
        tax_rate_since=since,
        charges=charges,
        unexpired=unexpired,
        blended_margin_ratio=blended,
        sensitivity=sensitivity,
        unfunded={name: calc.unfunded_margin(whole.runoff.cost, terms, rate) for name, rate in rates.items()},
        entry=entry,
        negative_payments=any((item.flows.amounts < 0).any() for item in payouts),
        borrowed=[item.title for item in payouts if item.borrowed],
        settings=settings,
        units=context.units,
        bridge=join_bridge("fair-value", context, whole.nominal, rows),
    )
