"""From the last report's estimate to this one: actual against expected, and the steps between the two."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.reserving.pattern import expected_emergence
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.prior_report import (
    Figures,
    PriorEstimate,
    StoredEstimate,
    StoredResults,
)
from reportgen.errors import refusal
from reportgen.formats import SCALES
from reportgen.key import Basis
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.projections import PROJECTIONS
from reportgen.study.total.totals import Totals


@dataclass(frozen=True, eq=False)
class Emergence:
    """One segment, on the origins that both reports cover. `actual` and `expected` are by side."""

    name: str
    title: str
    labels: Sequence[str]
    actual: Mapping[str, Floats]
    expected: Mapping[str, Floats]
    opening: float
    experience: float
    assumptions: float
    new_period: float
    # How far the paid amounts now shown for the last valuation differ from those that report used.
    restated: float
    # The ultimate of the claims that arose since. `opening` and `new_period` are unpaid, and NaN without paid data.
    new_exposure: float
    # Whether the last report's patterns had to be read between their ages.
    interpolated: bool

    def excess(self, side: str) -> float:
        return float((self.actual[side] - self.expected[side]).sum())


@dataclass(frozen=True, eq=False)
class Movement:
    """opening + payments + experience + assumptions + new_period + other = closing. Payments are negative."""

    basis: Basis
    segments: Sequence[Emergence]
    opening: float
    payments: float
    experience: float
    assumptions: float
    new_period: float
    # Items with no triangle, and segments or origins that only one of the reports has.
    other: float
    closing: float

    @property
    def sides(self) -> list[str]:
        return [side for side in SIDES if all(side in segment.actual for segment in self.segments)]

    @property
    def net_change(self) -> float:
        return self.closing - self.opening

    def excess(self, side: str) -> float:
        return sum(segment.excess(side) for segment in self.segments)


def _scale(prior: StoredResults, engagement: Engagement) -> float:
    if prior.valuation_date >= engagement.valuation_date:
        message = (
            f"This report is as of {prior.valuation_date}, which is not before {engagement.valuation_date}."
        )
        raise refusal(
            "prior-not-earlier", message, "prior_report", "Name the results.json of an earlier valuation."
        )
    return SCALES[prior.units] / engagement.units.scale if prior.units else 1.0


def _stored(prior: StoredResults, estimate: Estimate) -> StoredEstimate | None:
    stored: StoredEstimate | None = getattr(prior.segments.get(estimate.name), estimate.basis, None)
    if stored:
        columns = [
            *stored.by_origin.values(),
            *(
                figures
                for method in stored.methods.values()
                for figures in (method.weights, method.ultimate_by_origin)
                if figures
            ),
        ]
        if any(len(column) != len(stored.origins) for column in columns) or any(
            len(item.ages) != len(item.to_ultimate) for item in stored.factors.values()
        ):
            raise refusal(
                "bad-value",
                f"Its figures for {estimate.name} differ in length.",
                "prior_report",
                "Copy the file again from the last report's output.",
            )
    return stored if stored and {"ultimate", *SIDES} <= stored.by_origin.keys() else None


def prior_ultimates(engagement: Engagement, estimates: Sequence[Estimate]) -> Sequence[PriorEstimate]:
    """The last report's ultimates: as entered, or else from its results for the origins that had then ended."""
    prior = engagement.settings.prior_report
    if engagement.settings.prior_estimates or prior is None:
        return engagement.settings.prior_estimates
    scale, rows = _scale(prior, engagement), []
    for estimate in estimates:
        if stored := _stored(prior, estimate):
            before = dict(zip(stored.origins, stored.by_origin["ultimate"], strict=True))
            rows += [
                PriorEstimate(
                    segment=estimate.name, basis=estimate.basis, origin=origin.name, ultimate=ultimate * scale
                )
                for origin in estimate.data.origins
                if (ultimate := before.get(origin.label)) is not None
                and origin.start + origin.months <= prior.valuation
            ]
    return rows


def prior_unpaid(engagement: Engagement, name: str, basis: Basis) -> float | None:
    """The last report's estimate for one segment."""
    prior = engagement.settings.prior_report
    stored: StoredEstimate | None = getattr(prior.segments.get(name), basis, None) if prior else None
    if not prior or not stored or stored.selected.unpaid is None:
        return None
    return stored.selected.unpaid * _scale(prior, engagement)


def in_todays_units(engagement: Engagement, amount: float | None) -> float | None:
    """An amount from the last report."""
    prior = engagement.settings.prior_report
    return None if prior is None or amount is None else amount * _scale(prior, engagement)


def last_estimate(engagement: Engagement, estimate: Estimate) -> dict[str, dict[str, float]]:
    """The last report's `by_origin` amounts, by name and origin, in today's units. NaN where it had none."""
    prior = engagement.settings.prior_report
    if not prior or not (stored := _stored(prior, estimate)):
        return {}
    scale = _scale(prior, engagement)
    return {
        name: dict(zip(stored.origins, (np.array(figures, dtype=np.float64) * scale).tolist(), strict=True))
        for name, figures in stored.by_origin.items()
        if name in ("ultimate", "carried", *SIDES)
    }


def emergences(engagement: Engagement, estimates: Sequence[Estimate]) -> list[Emergence]:
    """For each of these that the last report also has, on whichever of paid and reported both give."""
    if not (prior := engagement.settings.prior_report):
        return []
    scale, smooth = _scale(prior, engagement), engagement.settings.terms.smooth_emergence
    return [
        item
        for estimate in estimates
        if (stored := _stored(prior, estimate))
        and (item := _emergence(estimate, stored, prior.valuation, scale, smooth))
    ]


def movements(engagement: Engagement, totals: Mapping[Basis, Totals]) -> dict[Basis, Movement]:
    prior, found = engagement.settings.prior_report, {}
    for basis, now in totals.items():
        before: StoredEstimate | None = getattr(prior.total, basis) if prior else None
        if not prior or not before or before.selected.unpaid is None or not now.lines:
            continue
        scale = _scale(prior, engagement)
        segments = [item for item in emergences(engagement, now.estimates) if "paid" in item.actual]
        if segments:
            opening = before.selected.unpaid * scale
            steps = {
                "payments": -sum(float(item.actual["paid"].sum()) for item in segments),
                "experience": sum(item.experience for item in segments),
                "assumptions": sum(item.assumptions for item in segments),
                "new_period": sum(item.new_period for item in segments),
            }
            other = now.unpaid - opening - sum(steps.values())
            found[basis] = Movement(basis, segments, opening, **steps, other=other, closing=now.unpaid)
    return found


def _emergence(
    estimate: Estimate, stored: StoredEstimate, then: int, scale: float, smooth: bool
) -> Emergence | None:
    """Experience is what the last report's methods, patterns and weights make of the new data."""
    shape, first = estimate.data.shape, bool(estimate.data.prior)
    rows = [
        at
        for at, origin in enumerate(shape.origins)
        if origin.label in stored.origins and origin.start < then
    ]
    old_rows = [stored.origins.index(shape.labels[index]) for index in rows]

    def old(figures: Figures, factor: float = scale) -> Floats:
        return np.array(figures, dtype=np.float64)[old_rows] * factor

    ultimate, starts = old(stored.by_origin["ultimate"]), floats([origin.start for origin in shape.origins])
    sides = [side for side in SIDES if side in stored.factors and side in estimate.developments]
    latest = {side: old(stored.by_origin[side]) for side in sides}
    actual = {side: getattr(estimate, side)[first:][rows] - latest[side] for side in sides}
    # A side with a blank on either diagonal has no total to compare.
    actual = {side: amounts for side, amounts in actual.items() if not np.isnan(amounts).any()}
    sides = list(actual)
    if not rows or not sides or np.isnan([*ultimate, *estimate.ultimate[first:]]).any():
        return None
    ages = floats([then - starts[rows], estimate.ages[first:][rows]])
    # An origin that was part-way through has more exposure now. The last report's figures are scaled up to it.
    elapsed_then, elapsed_now = np.minimum(ages / shape.origins[0].months, 1)
    growth, factors = elapsed_now / elapsed_then, {}
    for side in sides:
        pattern = stored.factors[side].pattern(shape.origins[0].months)
        chosen = estimate.developments[side].settings
        if smooth and not chosen.interpolation:
            pattern = pattern.smoothed(pattern.ages if chosen.benchmark else stored.factors[side].ages)
        at_then, at_now = map(pattern.into_tail, ages)
        factors[side] = (at_then * growth, at_now)

    def surprise(side: str, ultimates: Floats) -> Floats:
        return floats(actual[side] - expected_emergence(ultimates * growth - latest[side], *factors[side]))

    weighted, experience = np.zeros(len(rows)), np.zeros(len(rows))
    for name, method in stored.methods.items():
        if method.weights and method.ultimate_by_origin:
            weights, ultimates = old(method.weights, 1), old(method.ultimate_by_origin)
            projection = PROJECTIONS.get(name)
            side = "paid" if projection and projection.sides == ("paid",) else sides[-1]
            reach = projection.surprise if projection else "added"
            leverage = factors[side][1] if reach == "developed" else float(reach == "added")
            weighted += np.where(weights > 0, weights * ultimates, 0)
            experience += np.where(weights > 0, weights * leverage * surprise(side, ultimates), 0)
    experience = np.nan_to_num(
        np.where(np.isclose(weighted, ultimate), experience, surprise(sides[-1], ultimate))
    )
    paid_then, restated = old(stored.by_origin["paid"]), 0.0
    # The triangle is before any aggregate, and the stored amounts after it.
    if (paid := estimate.data.triangles.get("paid")) and not estimate.aggregate:
        shown_now = np.where(paid.cell_dates[rows] == then, paid.values[rows], np.nan)
        restated = float(np.nansum(shown_now - paid_then[:, None]))
    return Emergence(
        name=estimate.name,
        title=estimate.title,
        labels=[shape.labels[index] for index in rows],
        actual=actual,
        expected={side: actual[side] - surprise(side, ultimate) for side in sides},
        opening=float((ultimate - paid_then).sum()),
        experience=float(experience.sum()),
        assumptions=float((estimate.ultimate[first:][rows] - ultimate * growth - experience).sum()),
        new_period=float(estimate.unpaid[first:][starts >= then].sum() + ultimate @ (growth - 1)),
        restated=restated,
        interpolated=any(
            ((ages < own[-1]) & ~np.isin(ages, own)).any()
            for own in (stored.factors[side].ages for side in sides)
        ),
        new_exposure=float(estimate.ultimate[first:][starts >= then].sum() + ultimate @ (growth - 1)),
    )
