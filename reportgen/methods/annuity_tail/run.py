"""Fit each line's late factors with the selected durations, and with others for comparison."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.reserving.annuity_tail import Blend, Closures, Duration, Payout, closures, fit_blend
from reportgen.calc.reserving.development import Averaging, average_factors, cumulative_factors
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units, listing, rate
from reportgen.methods.annuity_tail.settings import Claims, TailSettings
from reportgen.methods.context import Context, Segment
from reportgen.methods.shared.each_segment import Skipped, Subject, each_segment, triangle_of

# The paper's own horizon, which stands in until the actuary gives durations.
PLACEHOLDER = Duration("linear", 80)


@dataclass(frozen=True)
class Trial:
    """One choice of durations. `estimator` names the reading of the closures that it rests on, if any."""

    description: str
    estimator: str | None
    blend: Blend
    tail: float
    unpaid: float | None

    @property
    def long_share(self) -> float:
        return 1 - self.blend.short_share


@dataclass(frozen=True, eq=False)
class TailLine:
    """The first of `trials` is the one selected. `paid` is that of the origins at the last report."""

    subject: Subject
    reports: Floats
    relative_paid: Floats
    weights: Floats
    paid: float | None
    tail: float
    trials: Sequence[Trial]
    sensitivity: Sequence[Trial]
    closures: Closures | None
    assumed: bool
    falling: bool

    @property
    def tail_range(self) -> tuple[float, float]:
        tails = [trial.tail for trial in (*self.trials, *self.sensitivity)]
        return min(tails), max(tails)

    @property
    def gives_no_tail(self) -> bool:
        return self.tail < 1.0000001

    @property
    def has_two_factors(self) -> bool:
        return len(self.reports) == 3


@dataclass(frozen=True, eq=False)
class TailResult:
    lines: Sequence[TailLine]
    skipped: Sequence[Skipped]
    shown: Sequence[TailLine] = field(repr=False)
    largest: TailLine = field(repr=False)
    units: Units = field(repr=False)

    @property
    def smallest_tail(self) -> float:
        return min(line.tail for line in self.shown)


def run(settings: TailSettings, context: Context) -> TailResult:
    skipped: list[Skipped] = []
    if settings.first_report and (settings.factors or settings.relative_paid):
        relative = floats(settings.relative_paid or 1 / cumulative_factors(floats(settings.factors)))
        rates = floats(settings.closure_rates)
        lines = [
            _line(Subject("Paid losses"), settings.first_report, relative, settings.paid, rates, settings)
        ]
    else:
        _check_first_report(settings.first_report, context)
        lines, skipped = each_segment(context, settings.segments, lambda segment: _segment(segment, settings))
    shown = [line for line in lines if line.subject.basis == lines[0].subject.basis]
    return TailResult(lines, skipped, shown, max(shown, key=lambda line: line.tail), context.units)


def _check_first_report(first: int | None, context: Context) -> None:
    latest = max((segment.data.shape.ages[-1] // 12 - 2 for segment in context.segments), default=0)
    if first and 0 < latest < first:
        message = f"A fit from {first} years of age has fewer than two factors."
        remedy = f"Give an age in years, not months, of at most {latest}."
        raise refusal("late-start", message, "first_report", remedy)


def _segment(segment: Segment, settings: TailSettings) -> TailLine:
    triangle = triangle_of(segment, "paid")
    if triangle.step != 12 or triangle.ages[0] % 12:
        raise NotApplicable("it needs a triangle valued at whole years of age")
    first = max(
        settings.first_report or min(triangle.ages[-1] // 24 + 1, triangle.ages[-1] // 12 - 2),
        triangle.ages[0] // 12,
    )
    start = first - triangle.ages[0] // 12
    factors = average_factors(triangle.values, Averaging())[start:]
    if not (factors > 0).all():
        raise NotApplicable("one of the late paid factors is missing or not positive")
    rates = floats(settings.closure_rates) if settings.closure_rates else _closure_rates(segment, start)
    paid = float(np.nansum(triangle.values[:, -1]))
    return _line(Subject.of(segment), first, 1 / cumulative_factors(factors), paid, rates, settings)


def _closure_rates(segment: Segment, start: int) -> Floats:
    """Closures in each year over the claims open at its start; none unless every year gives a valid rate."""
    reported, closed = (segment.data.triangles.get(name) for name in ("reported_counts", "closed_counts"))
    if not (reported and closed):
        return floats([])
    opened, closing = (reported.values - closed.values)[:, start:-1], np.diff(closed.values)[:, start:]
    known = ~np.isnan(opened + closing)
    rates = divide(np.sum(closing, axis=0, where=known), np.sum(opened, axis=0, where=known))
    return rates if ((rates >= 0) & (rates <= 1)).all() and rates.any() else floats([])


def _from_closures(claims: Claims) -> bool:
    return claims.family in ("linear", "exponential") and not (claims.longest or claims.mean)


def _duration(claims: Claims, first: int, remaining: float | None) -> Duration:
    if not _from_closures(claims):
        scale = claims.longest or claims.mean or claims.scale or 0.0
        return Duration(
            claims.family, scale, claims.shortest or 0.0, claims.shape or 1.0, claims.second_shape or 1.0
        )
    if remaining is None:
        needed = "`longest`" if claims.family == "linear" else "`mean`"
        raise NotApplicable(
            f"the {claims.family} family needs {needed}, or closure rates from which to estimate it"
        )
    start = claims.shortest or first
    return (
        Duration("linear", start + 3 * remaining, start)
        if claims.family == "linear"
        else Duration("exponential", remaining)
    )


def _described(payout: Payout) -> str:
    def words(part: Duration) -> str:
        name = {"pareto": "Pareto", "weibull": "Weibull"}.get(part.family, part.family)
        if part.family in ("exponential", "weibull", "pareto"):
            return f"{name} with a mean of {round(part.mean, 1):g} years"
        return (
            f"{name}{f' from {part.shortest:g}' if part.shortest else ''} to {round(part.scale, 1):g} years"
        )

    if len(payout.durations) == 1:
        return words(payout.durations[0])
    return listing(
        f"{rate(weight)} {words(part)}" for part, weight in zip(payout.durations, payout.weights, strict=True)
    )


def _line(
    subject: Subject, first: int, relative: Floats, paid: float | None, rates: Floats, settings: TailSettings
) -> TailLine:
    if len(relative) < 3:
        raise NotApplicable("it needs at least two late factors")
    reports = floats(first + np.arange(len(relative)))
    weights = floats(settings.fit_weights or reports - first + 1)
    if len(weights) != len(reports):
        remedy = f"Give {len(reports)} weights, for ages {first} to {reports[-1]:g}."
        raise refusal("bad-weights", "Each age in the fit needs a weight.", "fit_weights", remedy)
    closed = closures(rates, first) if len(rates) else None

    def payout(claims: Sequence[Claims], estimator: str) -> Payout:
        remaining = getattr(closed, estimator) if closed else None
        return Payout([_duration(part, first, remaining) for part in claims], [part.share for part in claims])

    short = payout(settings.short_claims, settings.estimator) if settings.short_claims else None

    def trial(long: Payout, estimator: str | None) -> Trial:
        blend = fit_blend(reports, relative, weights, replace(long, escalation=settings.escalation), short)
        tail = 1 / float(blend.paid_share(reports[-1]))
        return Trial(_described(long), estimator, blend, tail, None if paid is None else paid * (tail - 1))

    def trials(choices: Sequence[tuple[Payout, str | None]]) -> Iterator[Trial]:
        for choice in choices:
            try:
                yield trial(*choice)
            except NotApplicable:
                continue

    claims = settings.long_claims or ([Claims(family="exponential")] if closed else [])
    long = payout(claims, settings.estimator) if claims else Payout([PLACEHOLDER])
    selected = trial(long, settings.estimator if any(map(_from_closures, claims)) else None)
    others: list[tuple[Payout, str | None]] = [
        (payout([claims], estimator), estimator)
        for claims in ([Claims(family="exponential"), Claims(family="linear")] if closed else [])
        for estimator in ("corrected", "published")
    ]
    stretched = [
        (
            replace(
                long,
                durations=[
                    replace(part, scale=part.scale * by, shortest=part.shortest * by)
                    for part in long.durations
                ],
            ),
            None,
        )
        for by in (0.75, 1.25)
    ]
    return TailLine(
        subject=subject,
        reports=reports,
        relative_paid=relative,
        weights=weights,
        paid=paid,
        tail=selected.tail,
        trials=[selected, *trials([choice for choice in others if choice[0] != long])],
        sensitivity=list(trials(stretched)),
        closures=closed,
        assumed=not claims,
        falling=bool((np.diff(relative) < 0).any()),
    )
