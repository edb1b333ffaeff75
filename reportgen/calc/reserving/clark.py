"""A growth curve fitted by over-dispersed Poisson maximum likelihood (Clark 2003).

An increment's mean is level x exposure x growth. Given the curve the levels have a closed form, so Newton's
method searches only the shape and the scale, with exact derivatives.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.arrays import Floats, Ints, floats
from reportgen.calc.reserving.growth_curves import GrowthCurve, OriginBasis, exposure
from reportgen.calc.reserving.prediction import Forecast, Prediction, inverse_information
from reportgen.errors import NotApplicable
from reportgen.triangle import Triangle

ClarkFamily = Literal["loglogistic", "weibull"]
MOST_STEPS = 100
# A scale this many times the oldest age means that the data shows no sign of leveling off.
RUNAWAY = 100
TINY = 1e-150


@dataclass(frozen=True, eq=False)
class Increments:
    """Movements between ages in months. `origin` indexes `labels`; an origin's rows run unbroken from age 0."""

    labels: list[str]
    origin: Ints
    start: Floats
    end: Floats
    amount: Floats
    months: int = 12

    @classmethod
    def of(cls, triangle: Triangle) -> Increments:
        """A blank joins the movements on either side of it; a part-year diagonal is a short last one."""
        ages = np.column_stack([np.tile(triangle.ages, (len(triangle.origins), 1)), triangle.latest_ages])
        values = np.column_stack([triangle.values, triangle.latest])
        known = ~np.isnan(values)
        known[:, :-1] &= ages[:, :-1] < ages[:, -1:]
        origin, end, value = np.nonzero(known)[0], floats(ages[known]), values[known]
        follows = np.diff(origin, prepend=-1) == 0
        start, before = (np.where(follows, np.roll(column, 1), 0.0) for column in (end, value))
        return cls(triangle.labels, origin, start, end, value - before, triangle.origins[0].months)

    @property
    def latest(self) -> Floats:
        return floats(np.bincount(self.origin, self.amount, len(self.labels)))

    @property
    def latest_ages(self) -> Floats:
        ages = np.zeros(len(self.labels))
        np.maximum.at(ages, self.origin, self.end)
        return ages


@dataclass(frozen=True, eq=False)
class ClarkFit:
    """`covariance` is in the order: the loss ratio or each origin's ultimate, the shape, the scale."""

    rows: Increments
    basis: OriginBasis
    curve: GrowthCurve
    premium: Floats | None
    levels: Floats
    fitted: Floats
    chi_square: Floats
    dispersion: float
    degrees_of_freedom: int
    covariance: Floats

    @property
    def expected(self) -> Floats:
        """Each origin's ultimate on the untruncated curve."""
        return self.levels if self.premium is None else self.levels * self.premium

    @property
    def residuals(self) -> Floats:
        return floats(
            np.sign(self.rows.amount - self.fitted) * np.sqrt(self.chi_square / max(self.dispersion, TINY))
        )

    def growth(self, ages: ArrayLike) -> Floats:
        exposed, average_age = exposure(ages, self.basis, self.rows.months)
        return exposed * (1 - self.curve.remaining(average_age))

    def emergence(self, until: float, months: float = np.inf) -> Forecast:
        """Losses in the next `months`, stopping at the age `until`."""
        return self._forecast(floats([0, months]), until, 0.0)

    def discounted(self, until: float, rate: float) -> Forecast:
        """Yearly steps to the age `until`, each paid at its midpoint."""
        return self._forecast(12.0 * np.arange(np.ceil(until / 12) + 1), until, rate)

    def prospective(self, premium: float) -> Prediction:
        mean = premium * float(self.levels[0])
        return Prediction.of(mean, self.dispersion * mean, premium**2 * self.covariance[0, 0])

    def _forecast(self, offsets: Floats, until: float, rate: float) -> Forecast:
        now, expected = self.rows.latest_ages[:, None], self.expected
        ages = np.minimum(now + offsets, np.maximum(now, until))
        steps = np.diff(_growth(self.curve, *exposure(ages, self.basis, self.rows.months))[:3])
        discount = (1 + rate) ** -(((ages[:, 1:] + ages[:, :-1]) / 2 - now) / 12) if rate else 1.0
        share, by_shape, by_scale = (steps * discount).sum(axis=2)
        by_level = np.diag(share) if self.premium is None else self.premium * share
        gradients = np.column_stack([by_level, expected * by_shape, expected * by_scale])
        process = self.dispersion * expected * (steps[0] * discount**2).sum(axis=1)
        return Forecast.of(expected * share, process, gradients, self.covariance)


def fit_clark(
    rows: Increments, family: ClarkFamily, premium: Floats | None = None, basis: OriginBasis = "accident"
) -> ClarkFit:
    """The Cape Cod form when `premium` is given, and otherwise the LDF form."""
    likelihood = _Likelihood(rows, premium, basis)
    freedom = len(rows.amount) - len(likelihood.totals) - 2
    if freedom <= 0:
        raise NotApplicable("there are too few increments for the number of parameters")
    if premium is not None and not (premium > 0).all():
        raise NotApplicable(f"{rows.labels[int(np.argmin(premium > 0))]} has no positive premium")
    if not (likelihood.totals > 0).all():
        where = rows.labels[int(np.argmin(likelihood.totals > 0))] if premium is None else "all origins"
        raise NotApplicable(f"the losses of {where} do not add to a positive amount")
    with np.errstate(all="ignore"):
        point = _maximize(likelihood, family)
        chi_square = (rows.amount - point.fitted) ** 2 / point.fitted
    dispersion = float(chi_square.sum() / freedom)
    information = np.block(
        [[np.diag(likelihood.totals / point.levels**2), point.cross.T], [point.cross, point.information]]
    )
    covariance = dispersion * inverse_information(information)
    return ClarkFit(
        rows, basis, point.curve, premium, point.levels, point.fitted, chi_square, dispersion, freedom, covariance
    )  # fmt: skip


def _growth(curve: GrowthCurve, exposed: Floats, average_age: Floats) -> Floats:
    """Growth less 1 and its derivatives, allowing for partial exposure."""
    terms = curve.with_derivatives(average_age) * exposed
    terms[0] += exposed - 1
    return terms


@dataclass(frozen=True, eq=False)
class _Point:
    """The likelihood at one curve. `information` and `cross` are blocks of the negated second derivatives."""

    curve: GrowthCurve
    value: float
    levels: Floats
    fitted: Floats
    score: Floats
    information: Floats
    cross: Floats


class _Likelihood:
    def __init__(self, rows: Increments, premium: Floats | None, basis: OriginBasis) -> None:
        ages, slots = np.unique(np.concatenate([rows.start, rows.end]), return_inverse=True)
        self.start, self.end = np.split(slots, 2)
        self.exposed, self.average_age = exposure(ages, basis, rows.months)
        self.amount = rows.amount
        self.level = rows.origin if premium is None else np.zeros_like(rows.origin)
        self.weight = np.ones(len(rows.amount)) if premium is None else premium[rows.origin]
        self.totals = rows.latest if premium is None else rows.amount.sum(keepdims=True)

    def at(self, curve: GrowthCurve) -> _Point:
        terms = _growth(curve, self.exposed, self.average_age)
        steps = terms[:, self.end] - terms[:, self.start]
        growth, slopes = np.maximum(steps[0], TINY), steps[1:3]
        sums = floats([np.bincount(self.level, row * self.weight, len(self.totals)) for row in steps[:3]])
        levels = self.totals / sums[0]
        expected = levels[self.level] * self.weight
        fitted, relative = expected * growth, slopes / growth
        first_and_second = steps[1:] @ (self.amount / growth - expected)
        information = (relative * self.amount) @ relative.T - first_and_second[[[2, 3], [3, 4]]]
        value = float(self.amount @ np.log(fitted))
        return _Point(curve, value, levels, fitted, first_and_second[:2], information, sums[1:])


def _maximize(likelihood: _Likelihood, family: ClarkFamily) -> _Point:
    """Newton's method on the logs of shape and scale, halving any step that loses likelihood."""
    sizes, ages = np.abs(likelihood.amount), likelihood.average_age
    middle = float(sizes @ (ages[likelihood.start] + ages[likelihood.end]) / 2 / sizes.sum())
    point = likelihood.at(GrowthCurve(family, 1.0, middle))
    for _ in range(MOST_STEPS):
        values = floats([point.curve.shape, point.curve.scale])
        profile = point.information - (point.cross * point.levels**2 / likelihood.totals) @ point.cross.T
        score = point.score * values
        curvature = profile * np.outer(values, values) - np.diag(score)
        if not np.isfinite(curvature).all():
            break
        roots, axes = np.linalg.eigh(curvature)
        step = axes @ (axes.T @ score / np.maximum(np.abs(roots), TINY))
        length = np.abs(step).max()
        if length < 1e-9:
            return point
        step /= max(length, 1.0)
        for halving in range(20):
            trial = likelihood.at(GrowthCurve(family, *(values * np.exp(step / 2**halving)).tolist()))
            if trial.value >= point.value - 1e-12 * sizes.sum():
                break
        else:
            break
        point = trial
        if point.curve.scale > RUNAWAY * ages[-1]:
            raise NotApplicable("the losses show no sign of leveling off")
    raise NotApplicable("the fit does not converge, as happens when late development is nil or negative")
