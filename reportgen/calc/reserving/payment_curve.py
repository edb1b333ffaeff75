"""Each origin as an ultimate times a continuous payment curve (Vera), fitted by quasi-likelihood.

Time is in development periods. The paper names no estimator: Fisher scoring with a power variance is a choice
made here.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, divide, floats
from reportgen.calc.reserving.growth_curves import Family, GrowthCurve
from reportgen.calc.reserving.prediction import Forecast, inverse_information
from reportgen.errors import NotApplicable

Rule = Literal["exact", "left", "right", "trapezoid"]
MOST_STEPS = 400
NUDGE = 1e-5


def period_shares(curve: GrowthCurve, periods: int, rule: Rule = "exact", offset: float = 0.0) -> Floats:
    """The share paid in each period. The three approximate rules are not rescaled to add to 1."""
    times = np.maximum(np.arange(periods + 1) - offset, 0)
    if rule == "exact":
        return -np.diff(curve.remaining(times))
    heights = curve.density(times)
    return {"left": heights[:-1], "right": heights[1:], "trapezoid": (heights[:-1] + heights[1:]) / 2}[rule]


@dataclass(frozen=True)
class CurveModel:
    """A `serial_correlation` fits cumulative amounts in place of increments."""

    family: Family
    periods: int
    rule: Rule = "exact"
    offset: float = 0.0
    power: float = 1.0
    trend: bool = False
    serial_correlation: float | None = None

    def curves(self, parameters: Floats, origins: int) -> list[GrowthCurve]:
        """From the log of the scale, then any log of the shape, then any trend in the log of the scale."""
        shape = 1.0 if self.family == "exponential" else float(np.exp(parameters[1]))
        scales = np.exp(parameters[0] + (parameters[-1] if self.trend else 0) * np.arange(origins))
        return [GrowthCurve(self.family, shape, scale) for scale in scales.tolist()]

    def shares(self, parameters: Floats, origins: int) -> Floats:
        curves = self.curves(parameters, origins if self.trend else 1)
        rows = [period_shares(curve, self.periods, self.rule, self.offset) for curve in curves]
        return np.broadcast_to(rows, (origins, self.periods))

    def slopes(self, parameters: Floats, origins: int) -> Floats:
        """Derivatives of the shares by each parameter; the gamma's by shape has no closed form."""
        nudges = np.eye(len(parameters)) * NUDGE
        changes = [
            self.shares(parameters + n, origins) - self.shares(parameters - n, origins) for n in nudges
        ]
        return floats(changes) / (2 * NUDGE)


@dataclass(frozen=True, eq=False)
class CurveFit:
    """`covariance` is of the logs of the ultimates, then the model's parameters."""

    model: CurveModel
    parameters: Floats
    ultimates: Floats
    weights: Floats
    dispersion: float
    covariance: Floats
    # By origin and period: expected payments, their derivatives by parameter, and standardized residuals.
    means: Floats
    slopes: Floats
    residuals: Floats

    def forecast(self, cells: Flags, groups: Floats) -> Forecast:
        """The sums of `cells` within each group, where `groups` numbers every cell from 0."""
        origin, size = np.nonzero(cells)[0], len(self.means)
        group, count = np.broadcast_to(groups, cells.shape)[cells].astype(np.int64), int(groups.max()) + 1
        means = self.means[cells]
        by_level = np.bincount(group * size + origin, means, count * size).reshape(count, size)
        by_curve = [np.bincount(group, slope[cells], count) for slope in self.slopes]
        process = np.bincount(group, self.dispersion * means**self.model.power / self.weights[origin], count)
        gradients = floats(np.column_stack([by_level, *by_curve]))
        return Forecast.of(floats(by_level.sum(axis=1)), floats(process), gradients, self.covariance)


def fit_curve(observed: Floats, model: CurveModel, weights: Floats) -> CurveFit:
    """`observed` holds increments, or cumulative amounts for the cumulative form; NaN cells are left out."""
    size, known, rho = len(observed), ~np.isnan(observed), model.serial_correlation
    (origin, period), actual = np.nonzero(known), observed[known]
    totals = np.nansum(observed, axis=1)
    parameters = floats(
        [np.log(max(observed.shape[1] / 4, 1))]
        + ([0.0] if model.family != "exponential" else [])
        + ([0.0] if model.trend else [])
    )
    if model.rule != "exact" and model.family != "exponential":
        # The density at time 0 is infinite for a shape below 1, and jumps there.
        parameters[1] = 0.0 if model.family == "lognormal" else np.log(2)
    freedom = len(actual) - size - len(parameters)
    if freedom <= 0:
        raise NotApplicable("there are too few cells for the number of parameters")
    # Correlation with the origin's previous cell, which whitening removes.
    carry = np.where(
        np.diff(origin, prepend=-1) == 0, (rho or 0.0) ** np.abs(np.diff(period, prepend=0)), 0.0
    )
    within = replace(model, periods=observed.shape[1])

    def at_cells(values: Floats) -> Floats:
        return (values if rho is None else np.cumsum(values, axis=-1))[..., origin, period]

    with np.errstate(all="ignore"):
        levels = np.log(totals / np.bincount(origin, at_cells(within.shares(parameters, size)), size))
        pace, previous = 1.0, np.zeros(size + len(parameters))
        for _ in range(MOST_STEPS):
            ultimate = np.exp(levels)[origin]
            means = ultimate * at_cells(within.shares(parameters, size))
            by_curve = (ultimate * at_cells(within.slopes(parameters, size))).T
            system = np.column_stack([np.eye(size)[origin] * means[:, None], by_curve, actual - means])
            system *= np.sqrt(weights[origin] / means**model.power)[:, None]
            system = (system - carry[:, None] * np.roll(system, 1, axis=0)) / np.sqrt(1 - carry**2)[:, None]
            if not np.isfinite(system).all() or not (means > 0).all():
                raise NotApplicable("the curve does not give every observed cell a positive expected payment")
            design, errors = system[:, :-1], system[:, -1]
            inverse = inverse_information(design.T @ design)
            step = inverse @ (design.T @ errors)
            length = np.abs(step).max()
            if length < 1e-7:
                break
            # Scoring overshoots on a poor fit, so slow down whenever it turns back.
            pace = pace / 2 if step @ previous < 0 else min(pace * 1.25, 1.0)
            previous, move = step, step * pace / max(2 * length, 1.0)
            levels, parameters = levels + move[:size], parameters + move[size:]
        else:
            raise NotApplicable("the fit does not converge")
    dispersion, scale = float(errors @ errors / freedom), np.exp(levels)[:, None]
    residuals = np.full(observed.shape, np.nan)
    residuals[known] = divide(errors, np.sqrt(dispersion))
    return CurveFit(
        model, parameters, scale[:, 0], weights, dispersion, dispersion * inverse,
        scale * model.shares(parameters, size), scale * model.slopes(parameters, size), residuals,
    )  # fmt: skip


def log_model_shares(increments: Floats) -> Floats | None:
    """Shares by period from regressing log increments on origin and period (Kremer); None unless all are positive."""
    known = ~np.isnan(increments)
    if not (increments[known] > 0).all() or not known.any(axis=0).all():
        return None
    (origin, period), (origins, periods) = np.nonzero(known), increments.shape
    design = np.column_stack([np.eye(periods)[period], np.eye(origins)[origin][:, 1:]])
    effects = np.exp(np.linalg.lstsq(design, np.log(increments[known]))[0][:periods])
    return floats(effects / effects.sum())


@dataclass(frozen=True, eq=False)
class Mixture:
    """Several risk types together. `weights` are their shares of what is unpaid, by type and time."""

    times: Floats
    paid_share: Floats
    unpaid: Floats
    hazard: Floats
    weights: Floats


def mixture(ultimates: Floats, curves: Sequence[GrowthCurve], times: Floats) -> Mixture:
    unpaid = ultimates[:, None] * floats([curve.remaining(times) for curve in curves])
    paying, whole = ultimates @ floats([curve.density(times) for curve in curves]), unpaid.sum(axis=0)
    return Mixture(times, 1 - whole / ultimates.sum(), whole, divide(paying, whole), divide(unpaid, whole))
