"""What worse results than the carried reserves would cost, in whole dollars before tax."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.arrays import difference, share
from reportgen.key import NET
from reportgen.reports.opinion.analysis import Opinion

# The distribution was tested no further out than its 95th percentile.
RETURN_PERIODS = (4, 10, 20)


@dataclass(frozen=True)
class Stress:
    """`one_in` is the odds of a worse outcome. An estimate has none."""

    name: str
    unpaid: float
    shortfall: float | None
    share_of_surplus: float | None
    one_in: int | None = None


def stresses(analysis: Opinion) -> list[Stress]:
    """From mildest to worst: outcomes where they have a distribution, and otherwise the estimates."""
    basis = analysis.lead_basis
    position, outcomes = analysis.positions[basis], analysis.totals[basis].outcomes
    finding = position.finding
    if finding.point is None:
        return []
    # Surplus is after reinsurance, so a gross shortfall is not set against it.
    surplus = analysis.settings.statement.surplus if basis == NET else None

    def stress(name: str, unpaid: float, one_in: int | None = None) -> Stress:
        # Outcomes are nominal, and the estimates are already on the carried basis.
        shortfall = difference(unpaid, position.nominal_carried if one_in else finding.carried)
        return Stress(
            name, unpaid, shortfall, share(shortfall, surplus) if (surplus or 0) > 0 else None, one_in
        )

    if outcomes is not None and outcomes.sd > 0:
        return [
            stress(f"1 in {odds}", analysis.units.to_dollars(outcomes.quantile(1 - 1 / odds)) or 0, odds)
            for odds in RETURN_PERIODS
        ]
    if finding.high is None:
        return []
    return [stress("Central estimate", finding.point), stress("High end of the range", finding.high)]
