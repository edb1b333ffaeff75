"""Leverage, value and safety of a guaranty book. A measure is None when one of its inputs is not given."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.arrays import difference, share, total
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.special import guaranty as calc
from reportgen.calc.special.pools import grade
from reportgen.errors import refusal
from reportgen.methods.financial_guaranty.settings import Measures

BASIS_POINT = 1e-4
# A measure that is begun must be finished: each of these inputs is useless without the others.
NEEDS = {
    "interest": ("par",),
    "hard_capital": ("par", "interest"),
    "installments": ("rate",),
    "rate": ("installments",),
    "earned_to_date": ("installments",),
    "expenses": ("earned_to_date", "losses"),
    "losses": ("expenses",),
    "book_value": ("installments", "unearned_premium"),
    "unearned_premium": ("book_value",),
    "ending_capital": ("stress_losses",),
    "stress_losses": ("ending_capital",),
    "debt_service_written": ("basis_points",),
}


@dataclass(frozen=True)
class Measured:
    debt_service: float | None
    leverage: float | None
    peer_leverage: float | None
    general_reserve: float | None
    # Reserves in basis points of net par.
    selected_points: float | None
    carried_points: float | None
    peer_points: float | None
    installments: float | None
    adjusted_gross_premium: float | None
    value_added: float | None
    adjusted_book_value: float | None
    margin_of_safety: float | None
    safety_grade: str | None


def points(reserve: float | None, par: float | None) -> float | None:
    ratio = share(reserve, par)
    return None if ratio is None else ratio / BASIS_POINT


def _check(given: Measures) -> None:
    needs = NEEDS | ({} if given.debt_service_written is not None else {"basis_points": ("interest",)})
    for name, others in needs.items():
        if getattr(given, name) is not None:
            for other in (other for other in others if getattr(given, other) is None):
                message = f"`{name}` is of no use without `{other}`."
                raise refusal("missing-input", message, f"measures.{name}", "Give both, or neither.")


def measure(given: Measures, selected: float | None, carried: float | None) -> Measured:
    _check(given)
    service = total([given.par, given.interest])
    base = service if given.debt_service_written is None else given.debt_service_written
    installments = margin = general = None
    if given.installments is not None and given.rate is not None:
        installments = CashFlows.yearly(given.installments, 1.0).present_value(given.rate)
    if given.ending_capital is not None and given.stress_losses:
        margin = calc.margin_of_safety(given.ending_capital, given.stress_losses)
    if given.basis_points is not None and base is not None:
        general = given.basis_points * BASIS_POINT * base
    premium = total([given.earned_to_date, installments])
    peers = given.peers.companies if given.peers else []
    levered = [(row.capital, row.leverage) for row in peers if row.capital and row.leverage is not None]
    reserved = [(row.reserve, row.net_par) for row in peers if row.net_par and row.reserve is not None]
    return Measured(
        debt_service=service,
        leverage=share(service, given.hard_capital),
        peer_leverage=share(sum(size * ratio for size, ratio in levered), sum(size for size, _ in levered)),
        general_reserve=general,
        selected_points=points(selected, given.par),
        carried_points=points(carried, given.par),
        peer_points=points(sum(reserve for reserve, _ in reserved), sum(par for _, par in reserved)),
        installments=installments,
        adjusted_gross_premium=premium,
        value_added=difference(premium, total([given.expenses, given.losses])),
        adjusted_book_value=total([given.book_value, installments, given.unearned_premium]),
        margin_of_safety=margin,
        safety_grade=grade(margin, given.safety_grades),
    )
