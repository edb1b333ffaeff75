"""The reserve roll-forward, as accounts present it: opening, plus incurred, less paid, is closing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, total
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.prior_report import StoredEstimate
from reportgen.key import Basis
from reportgen.study.change.movement import in_todays_units, last_estimate
from reportgen.study.segment.estimate import Estimate
from reportgen.study.total.totals import Totals


@dataclass(frozen=True)
class Flow:
    """`prior` is for the origins that had ended at the last report. Either part is None where only the sum is known."""

    current: float | None
    prior: float | None
    total: float


@dataclass(frozen=True)
class Balances:
    """opening + incurred - paid + other = closing."""

    opening: float
    incurred: Flow
    paid: Flow
    # What cannot be followed origin by origin: items with no triangle, the Prior row, and what only one report has.
    other: float
    closing: float


@dataclass(frozen=True)
class ReserveRoll:
    basis: Basis
    current_origins: Sequence[str]
    estimated: Balances
    carried: Balances | None
    by_segment: Mapping[str, Balances]


@dataclass(frozen=True)
class _Line:
    current_origins: Sequence[str]
    estimated: Balances
    # On the carried reserves.
    incurred: Flow | None


def _line(engagement: Engagement, estimate: Estimate, then: int, carried_then: float | None) -> _Line | None:
    before, first = last_estimate(engagement, estimate), bool(estimate.data.prior)
    if not before:
        return None
    origins = estimate.data.origins
    followed = np.array([origin.label in before["paid"] or origin.start >= then for origin in origins])
    current = np.array([origin.start + origin.months > then for origin in origins])

    def old(name: str) -> Floats:
        return np.array([before[name].get(origin.label, 0.0) for origin in origins])

    def flow(amounts: Floats) -> Flow:
        parts = [float(amounts[followed & own].sum()) for own in (current, ~current)]
        return Flow(parts[0], parts[1], sum(parts))

    payments = estimate.paid[first:] - old("paid")
    paid, incurred = flow(payments), flow(estimate.ultimate[first:] - old("ultimate"))
    opening, closing = sum(before["ultimate"].values()) - sum(before["paid"].values()), estimate.total_unpaid
    if closing is None or math.isnan(opening + paid.total + incurred.total):
        return None
    estimated = _balances(opening, [incurred], [paid], closing)
    booked = None
    if estimate.carried is not None and carried_then is not None:
        by_origin = total(list(before.get("carried", {}).values()))
        if estimate.carried_is_by_origin and by_origin is not None and math.isclose(by_origin, carried_then):
            booked = flow(estimate.carried_by_origin[first:] - old("carried") + payments)
        # Otherwise the reserve also moved by payments on origins that are not followed.
        elif not engagement.units.visible(estimated.other):
            booked = Flow(None, None, estimate.carried - carried_then + paid.total)
    names = [origin.label for origin, own in zip(origins, current, strict=True) if own]
    return _Line(names, estimated, booked)


def _added(flows: Sequence[Flow]) -> Flow:
    return Flow(
        total([flow.current for flow in flows]),
        total([flow.prior for flow in flows]),
        sum(flow.total for flow in flows),
    )


def _balances(opening: float, incurred: Sequence[Flow], paid: Sequence[Flow], closing: float) -> Balances:
    added, taken = _added(incurred), _added(paid)
    return Balances(opening, added, taken, closing - opening - added.total + taken.total, closing)


def reserve_rolls(engagement: Engagement, stated: Mapping[Basis, Totals]) -> Iterator[ReserveRoll]:
    """Before discount and margin. The carried reserves roll only if every segment's payments explain them."""
    prior = engagement.settings.prior_report
    for basis, now in stated.items():
        before: StoredEstimate | None = getattr(prior.total, basis) if prior else None
        if not prior or not before or now.omitted:
            continue
        lines = {}
        for estimate in now.estimates:
            stored: StoredEstimate | None = getattr(prior.segments.get(estimate.name), basis, None)
            carried = in_todays_units(engagement, stored.carried if stored else None)
            if line := _line(engagement, estimate, prior.valuation, carried):
                lines[estimate.name] = line
        opening, carried_then = (
            in_todays_units(engagement, x) for x in (before.selected.unpaid, before.carried)
        )
        if not lines or opening is None:
            continue
        paid = [line.estimated.paid for line in lines.values()]
        booked = [line.incurred for line in lines.values() if line.incurred]
        yield ReserveRoll(
            basis,
            sorted({label for line in lines.values() for label in line.current_origins}),
            _balances(opening, [line.estimated.incurred for line in lines.values()], paid, now.unpaid),
            _balances(carried_then, booked, paid, now.carried)
            if carried_then is not None and now.carried is not None and len(booked) == len(lines)
            else None,
            {name: line.estimated for name, line in lines.items()},
        )
