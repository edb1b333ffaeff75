"""Fit each line's payment curve, and project it to the horizon."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, divide, floats, total
from reportgen.calc.reserving.development import Averaging, average_factors, cumulative_factors
from reportgen.calc.reserving.growth_curves import GrowthCurve, Lag
from reportgen.calc.reserving.payment_curve import (
    CurveFit,
    CurveModel,
    Mixture,
    fit_curve,
    log_model_shares,
    mixture,
)
from reportgen.calc.reserving.prediction import Forecast
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.formats import Units
from reportgen.methods.context import Context, Segment
from reportgen.methods.payment_curve.settings import CurveSettings, Model, RiskType
from reportgen.methods.shared.each_segment import Skipped, Subject, check_fitted, each_segment, while_writing
from reportgen.triangle import Triangle

PAID_SHARES = (0.5, 0.75, 0.9, 0.95)


@dataclass(frozen=True, eq=False)
class Errors:
    by_origin: Forecast
    by_year: Forecast
    next_cell: Forecast


@dataclass(frozen=True, eq=False)
class CurveLine:
    """`curve` is the latest origin's, in years. The cumulative form has no `errors`."""

    subject: Subject
    curve: GrowthCurve
    scale_trend: float | None
    dispersion: float
    truncation_age: int
    excluded_cells: int
    origins: list[str]
    within_triangle: Floats
    tail: Floats
    ultimate: Floats
    unpaid: float
    tail_unpaid: float
    beyond_truncation: float
    payments_by_year: Floats
    errors: Errors | None
    chain_ladder: Floats
    chain_ladder_unpaid: float | None
    chain_ladder_shares: Floats
    log_model_shares: Floats | None
    years_to_share: dict[str, float]
    lag: Lag
    fit: CurveFit = field(repr=False)
    triangle: Triangle = field(repr=False)

    @property
    def runs_past_horizon(self) -> bool:
        return self.beyond_truncation > 1e-4 * self.unpaid


@dataclass(frozen=True, eq=False)
class CurveResult:
    """`unpaid` and `shown` are on the leading basis: net, where there is one."""

    lines: Sequence[CurveLine]
    skipped: Sequence[Skipped]
    unpaid: float | None
    mixture: Mixture | None
    shown: Sequence[CurveLine] = field(repr=False)
    largest: CurveLine | None = field(repr=False)
    risk_types: Sequence[RiskType] = field(repr=False)
    units: Units = field(repr=False)


def run(settings: CurveSettings, context: Context) -> CurveResult:
    def fitted(segment: Segment) -> CurveLine:
        return _line(
            Subject.of(segment), while_writing(segment, "paid")[0], settings.for_segment(segment.name)
        )

    check_fitted(context, settings.by_segment, settings.segments)
    lines: list[CurveLine] = []
    skipped: list[Skipped] = []
    if settings.triangle:
        lines = [_line(Subject("Paid losses"), settings.triangle.triangle(), settings)]
    elif context.segments or not settings.risk_types:
        lines, skipped = each_segment(context, settings.segments, fitted)
    shown = [line for line in lines if line.subject.basis == lines[0].subject.basis]
    return CurveResult(
        lines,
        skipped,
        sum(line.unpaid for line in shown) if shown else None,
        _mixture(settings.risk_types) if settings.risk_types else None,
        shown,
        max(shown, key=lambda line: line.unpaid, default=None),
        settings.risk_types,
        context.units,
    )


def _mixture(types: Sequence[RiskType]) -> Mixture:
    curves = [
        GrowthCurve(item.curve, 1 if item.curve == "exponential" else item.shape, item.scale)
        for item in types
    ]
    years = np.clip(np.ceil(max(float(curve.time_to(0.95)) for curve in curves)), 5, 30)
    return mixture(floats([item.ultimate for item in types]), curves, floats(np.arange(years) + 1))


def _fit(triangle: Triangle, chosen: Model) -> CurveFit:
    step, oldest = triangle.step, triangle.ages[-1]
    if triangle.has_partial_diagonal or triangle.ages[0] != step or step != triangle.origins[0].months:
        raise NotApplicable("it needs whole development periods of the same length as the origin periods")
    until = chosen.truncation_age or 2 * oldest
    if until < oldest:
        message = f"The projection cannot stop before the oldest age, {oldest} months."
        raise refusal("short-horizon", message, "truncation_age", f"Give {oldest} or more.")
    names = [origin.name for origin in triangle.origins]
    for setting, origins in (
        ("weights", list(chosen.weights)),
        ("exclude", [cell.origin for cell in chosen.exclude]),
    ):
        for name in origins:
            if name not in names:
                raise refusal(
                    "unknown-origin", f"There is no origin '{name}'.", setting, suggestion(name, names)
                )
    observed = triangle.increments if chosen.serial_correlation is None else triangle.values.copy()
    for cell in chosen.exclude:
        if cell.age not in triangle.ages:
            raise refusal(
                "unknown-age", f"There is no age {cell.age}.", "exclude", suggestion(cell.age, triangle.ages)
            )
        observed[names.index(cell.origin), triangle.ages.index(cell.age)] = np.nan
    positive = np.nansum(observed, axis=1) > 0
    if not positive.all():
        raise NotApplicable(
            f"the payments of {triangle.labels[int(positive.argmin())]} do not add to a positive amount"
        )
    model = CurveModel(
        chosen.curve, until // step, chosen.rule, chosen.offset, chosen.variance_power,
        chosen.scale_trend, chosen.serial_correlation,
    )  # fmt: skip
    return fit_curve(observed, model, floats([chosen.weights.get(name, 1.0) for name in names]))


def _line(subject: Subject, triangle: Triangle, chosen: Model) -> CurveLine:
    fit, step, size = _fit(triangle, chosen), triangle.step, len(triangle.origins)
    model, latest = fit.model, triangle.latest_ages // step
    ahead = np.arange(model.periods) - latest[:, None]
    future, year, origin = ahead >= 0, np.maximum(ahead, 0) * step // 12, floats(np.arange(size))[:, None]
    within, tail = (part.sum(axis=1) for part in np.hsplit(fit.means * future, [len(triangle.ages)]))
    errors = None
    if model.serial_correlation is None:
        errors = Errors(
            fit.forecast(future, origin), fit.forecast(future, floats(year)), fit.forecast(ahead == 0, origin)
        )
    curves = model.curves(fit.parameters, size)
    in_years = replace(curves[-1], scale=curves[-1].scale * step / 12)
    factors = cumulative_factors(average_factors(triangle.values, Averaging()))
    chain_ladder = triangle.latest * (factors[latest - 1] - 1)
    return CurveLine(
        subject=subject,
        curve=in_years,
        scale_trend=float(fit.parameters[-1]) if model.trend else None,
        dispersion=fit.dispersion,
        truncation_age=model.periods * step,
        excluded_cells=len(chosen.exclude),
        origins=triangle.labels,
        within_triangle=within,
        tail=tail,
        ultimate=triangle.latest + within + tail,
        unpaid=float(within.sum() + tail.sum()),
        tail_unpaid=float(tail.sum()),
        beyond_truncation=float(
            fit.ultimates @ [curve.remaining(model.periods - model.offset) for curve in curves]
        ),
        payments_by_year=floats(np.bincount(year[future], fit.means[future])),
        errors=errors,
        chain_ladder=chain_ladder,
        chain_ladder_unpaid=total(chain_ladder),
        chain_ladder_shares=np.diff(divide(1, factors), prepend=0),
        log_model_shares=log_model_shares(triangle.increments),
        years_to_share={
            f"{share:.0%}": float(in_years.time_to(share)) + model.offset * step / 12 for share in PAID_SHARES
        },
        lag=in_years.lag(),
        fit=fit,
        triangle=triangle,
    )
