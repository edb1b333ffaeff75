"""The amounts that the opinion must not give away, and those that are public anyway. Amounts are whole dollars."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from reportgen.arrays import difference
from reportgen.formats import Units
from reportgen.key import BASES, GROSS, NET
from reportgen.reports.opinion.analysis import Opinion

# total: an estimate or a bound. distance: from one to the carried reserves. derived: another figure that would
# tell as much. detail: one of many lesser figures. percent: a total against the carried reserves, in percent.
Kind = Literal["total", "distance", "derived", "detail", "percent"]
_ENDS = {"low": "low end of the range", "point": "point estimate", "high": "high end of the range"}


@dataclass(frozen=True)
class Secret:
    name: str
    amount: float
    kind: Kind


Entry = tuple[str, float | None, Kind]


def secrets_of(analysis: Opinion) -> list[Secret]:
    entries = [*_totals(analysis), *_last_report(analysis), *_segments(analysis)]
    return [Secret(name, abs(amount), kind) for name, amount, kind in entries if amount]


def _totals(analysis: Opinion) -> Iterator[Entry]:
    net, gross = (analysis.positions[basis].finding for basis in (NET, GROSS))
    for end, words in _ENDS.items():
        for basis, position in analysis.positions.items():
            name, amount = f"the {basis} {words}", getattr(position.finding, end)
            yield name, amount, "total"
            yield (
                f"{name}, before discount and margin",
                difference(amount, position.carried_basis.adjustment),
                "total",
            )
            yield (
                f"the distance from the carried reserves to {name}",
                position.finding.carried_less[end],
                "distance",
            )
            carried = position.finding.carried
            if amount and carried and amount != position.finding.bound_to_disclose:
                for ratio in (carried / amount, amount / carried):
                    for share in (ratio, ratio - 1):
                        yield f"the ratio of the carried reserves to {name}", 100 * share, "percent"
        ceded = difference(getattr(gross, end), getattr(net, end))
        yield f"the ceded {words}", ceded, "derived" if end == "point" else "detail"


def _last_report(analysis: Opinion) -> Iterator[Entry]:
    if not (prior := analysis.settings.prior_report):
        return
    in_dollars = Units(prior.units or analysis.units.name).to_dollars
    points = {}
    for basis in BASES:
        if stored := getattr(prior.total, basis):
            points[basis] = in_dollars(stored.selected.unpaid)
            yield f"the last report's {basis} estimate", points[basis], "derived"
            for end in (stored.range.low, stored.range.high) if stored.range else ():
                yield f"an end of the last report's {basis} range", in_dollars(end), "detail"
    yield "the last report's ceded estimate", difference(points.get(GROSS), points.get(NET)), "detail"


def _segments(analysis: Opinion) -> Iterator[Entry]:
    for key, estimate in analysis.settings.conclusions.other_estimates:
        yield f"the estimate under `other_estimates.{key}`", estimate, "derived"
    for basis, totals in analysis.totals.items():
        for line in [*totals.lines, *totals.excluded]:
            # The opinion discusses a segment such as asbestos by name, so its estimate is near at hand.
            kind: Kind = "derived" if line.is_segment and not line.estimate else "detail"
            for end in (line.range.best, line.range.low, line.range.high) if line.range else ():
                yield f"a {basis} estimate for {line.title}", analysis.units.to_dollars(end), kind


def public_bases(analysis: Opinion) -> list[float]:
    """What a materiality standard is commonly a share of."""
    statement, positions = analysis.settings.statement, analysis.positions.values()
    amounts = [
        *(amount for item in positions for amount in (item.carried, item.finding.carried)),
        analysis.amounts["net_losses"],
        statement.surplus,
        statement.total_adjusted_capital,
        statement.earned_premium,
        statement.net_income,
    ]
    return [abs(amount) for amount in amounts if amount]


def public_amounts(analysis: Opinion) -> list[float]:
    """What the Annual Statement or the opinion itself shows."""
    settings, positions = analysis.settings, analysis.positions
    statement, conclusions = settings.statement, settings.conclusions
    amounts = [
        *public_bases(analysis),
        *analysis.amounts.values(),
        difference(positions[GROSS].carried, positions[NET].carried),
        conclusions.materiality.amount,
        statement.authorized_control_level,
        statement.gross_written_premium,
        *(item.amount for item in statement.pools_associations_detail),
        *(amount for item in conclusions.excluded for amount in (item.net, item.gross)),
        *(amount for year in statement.history.values() for _, amount in year),
        *(ratio.amount for ratio in analysis.screens.iris.values() if ratio),
        *(
            analysis.units.to_dollars(line.carried)
            for totals in analysis.totals.values()
            for line in [*totals.lines, *totals.excluded]
        ),
    ]
    return [abs(float(amount)) for amount in amounts if amount]
