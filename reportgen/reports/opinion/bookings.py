"""Surplus and risk-based capital if the reserves were set at each estimate: before tax, with the requirement held."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.calc.opinion.findings import Finding
from reportgen.calc.opinion.regulatory import Thresholds, action_level
from reportgen.reports.opinion.settings.statement import Statement


@dataclass(frozen=True)
class Booking:
    """Whole dollars. `change` is what booking `reserves` adds to surplus."""

    reserves: float
    change: float
    surplus: float
    # None unless there was surplus, and some is left.
    change_share: float | None
    capital: float | None
    # None where no capital is left.
    capital_ratio: float | None
    action_level: str | None


def bookings(statement: Statement, net: Finding, limits: Thresholds) -> dict[str, Booking]:
    """By `carried`, `low`, `point` and `high`, for those that are known."""
    surplus, control, found = statement.surplus, statement.authorized_control_level, {}
    if surplus is None or net.carried is None or net.point is None:
        return {}
    for name, reserves in {
        "carried": net.carried,
        "low": net.low,
        "point": net.point,
        "high": net.high,
    }.items():
        if reserves is None:
            continue
        change, capital, ratio, level = net.carried - reserves, None, None, None
        if statement.total_adjusted_capital is not None and control:
            capital = statement.total_adjusted_capital + change
            ratio = capital / control if capital > 0 else None
            level = action_level(capital, control, statement.combined_ratio, limits)
        share = change / surplus if min(surplus, surplus + change) > 0 else None
        found[name] = Booking(reserves, change, surplus + change, share, capital, ratio, level)
    return found
