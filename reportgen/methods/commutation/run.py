"""Solve each party's price, test any offer, and vary the cedant's terms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean

import numpy as np

from reportgen.arrays import round_half_up
from reportgen.calc.capital import commutation as calc
from reportgen.calc.capital.terms import Grid, Terms, grid
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins.cost_of_capital import rbc_reserve_charge
from reportgen.calc.margins.equity_flows import EquityFlows, holding_cost
from reportgen.formats import Units, dollars
from reportgen.methods.commutation.claims import Commuted
from reportgen.methods.commutation.deferred_tax import Balance, LimitCheck, balance, limit_check
from reportgen.methods.commutation.schedule import Schedule, block_for, schedule_of
from reportgen.methods.commutation.settings import CommutationSettings, Party, Rbc
from reportgen.methods.context import Context
from reportgen.methods.shared.return_terms import terms_of
from reportgen.methods.shared.tax_law import TaxLaw


@dataclass(frozen=True)
class SurplusDerivation:
    line_charges: Sequence[float]
    reserve_charge: float
    released_charge: float
    reserve_surplus: float


@dataclass(frozen=True, eq=False)
class View:
    """One party's price. `tax_basis` is factors, amounts, rate, or assumed where none was given."""

    price: float
    present_value: float
    margin: float
    # Every internal rate of return at that price.
    returns: Sequence[float]
    holding_cost: float
    terms: Terms
    tax: TaxLaw
    tax_basis: str
    rbc: SurplusDerivation | None
    reserves: calc.Block
    flows: EquityFlows
    party: Party = field(repr=False)

    @property
    def months_to_first_payment(self) -> float | None:
        """None when it is too soon to count in months."""
        months = 12 * float(self.reserves.times[1])
        return months if months >= 1.5 else None


@dataclass(frozen=True, eq=False)
class Offer:
    price: float
    # Less the cedant's price.
    excess: float
    return_on_capital: float | None
    returns: Sequence[float]
    value_added: float
    statutory_gain: float
    flows: EquityFlows

    @property
    def needs_no_capital(self) -> bool:
        return bool(self.flows.flows[0] >= 0)


@dataclass(frozen=True, eq=False)
class CommutationResult:
    """`room` is the reinsurer's price less the cedant's: a deal needs it to be zero or more."""

    title: str | None
    basis: str | None
    claims: Sequence[Commuted]
    nominal: float
    ratio_to_nominal: float
    statutory_gain: float
    cedant: View
    reinsurer: View | None
    room: float | None
    offer: Offer | None
    surplus_grid: Grid
    return_grid: Grid
    grid_range: tuple[float, float]
    deferred_tax_balance: Balance | None
    deferred_tax_limit: LimitCheck | None
    tax_rules: Sequence[str] = field(repr=False)
    settings: CommutationSettings = field(repr=False)
    units: Units = field(repr=False)

    def money(self, amount: float) -> str:
        """Closer than prose usually is, so that the prices in a negotiation and their differences agree."""
        if self.units.name is None:
            return self.units.money(amount)
        value = amount * self.units.scale
        large = self.nominal * self.units.scale >= 1e6 and abs(value) >= 1e3
        return dollars(float(round_half_up(value, -3)) if large else value)

    @property
    def offer_falls_short(self) -> bool:
        return self.offer is not None and self.offer.excess < 0 and self.units.visible(self.offer.excess)

    @property
    def deal_is_possible(self) -> bool:
        return self.room is not None and (self.room >= 0 or not self.units.visible(self.room))


def _derived_surplus(rbc: Rbc) -> SurplusDerivation:
    charges = [
        rbc_reserve_charge(line.development, line.income_factor)
        * (1 - rbc.claims_made_credit * line.claims_made_share)
        for line in rbc.lines
    ]
    charge = fmean(charges, [line.reserves for line in rbc.lines]) if charges else rbc.reserve_charge or 0.0
    released = calc.released_charge(rbc.recoverable_charge, rbc.credit_marginal)
    return SurplusDerivation(
        charges, charge, released, max(charge - released, 0) * rbc.marginal_effect * rbc.capital_multiple
    )


def _view(schedule: Schedule, party: Party, context: Context, cedant: View | None = None) -> View:
    rbc = _derived_surplus(party.rbc) if party.rbc else None
    terms, law = terms_of(party, context, rbc.reserve_surplus if rbc else None)
    # An assumed tax basis stands in for the law, so it is the same for both parties.
    assumed = (cedant.terms if cedant else terms).investment_yield
    reserves, tax_basis = block_for(schedule, party, law, assumed, "reinsurer." if cedant else "")
    price = calc.price_for(reserves, terms)
    flows = calc.flows_at(price, reserves, terms)
    value = CashFlows(schedule.times, schedule.payments).present_value(terms.investment_yield)
    cost = holding_cost(terms.target_return, terms.investment_yield, terms.tax_rate)
    return View(
        price, value, price - value, flows.returns(), cost, terms, law, tax_basis, rbc, reserves, flows, party
    )


def _offer(price: float, cedant: View) -> Offer:
    flows, target = calc.flows_at(price, cedant.reserves, cedant.terms), cedant.terms.target_return
    earned = flows.return_on_capital(target)
    gain = price - float(cedant.reserves.held[0])
    return Offer(
        price, price - cedant.price, earned, flows.returns(), flows.net_present_value(target), gain, flows
    )


def run(settings: CommutationSettings, context: Context) -> CommutationResult:
    schedule, other = schedule_of(settings, context), settings.reinsurer_terms()
    cedant = _view(schedule, settings, context)
    reinsurer = _view(schedule, other, context, cedant) if other else None
    terms, steps, limit = cedant.terms, settings.grid.steps, settings.deferred_tax_limit

    def price(changed: Terms) -> float:
        return calc.price_for(cedant.reserves, changed)

    by_surplus = grid(
        price, terms, steps("reserve_surplus", terms, 0.05, 2), steps("premium_surplus", terms, 0.05, 2)
    )
    by_return = grid(
        price, terms, steps("target_return", terms, 0.015, 2), steps("investment_yield", terms, 0.01, 2)
    )
    prices = np.concatenate([[cedant.price], by_surplus.values.ravel(), by_return.values.ravel()])
    one_date = settings.deferred_tax_balance
    nominal = float(schedule.payments.sum())
    rules = ["rate", *(["admission_years"] if settings.deferred_tax == "admitted" else [])]
    return CommutationResult(
        title=schedule.title,
        basis=schedule.basis,
        claims=schedule.claims,
        nominal=nominal,
        ratio_to_nominal=cedant.price / nominal,
        statutory_gain=cedant.price - float(cedant.reserves.held[0]),
        cedant=cedant,
        reinsurer=reinsurer,
        room=reinsurer.price - cedant.price if reinsurer else None,
        offer=None if settings.offer is None else _offer(settings.offer, cedant),
        surplus_grid=by_surplus,
        return_grid=by_return,
        grid_range=(float(np.nanmin(prices)), float(np.nanmax(prices))),
        deferred_tax_balance=balance(one_date, cedant.tax) if one_date else None,
        deferred_tax_limit=limit_check(limit, cedant.tax, context) if limit else None,
        tax_rules=rules + (["revenue_offset", "admission_limit"] if limit else []),
        settings=settings,
        units=context.units,
    )
