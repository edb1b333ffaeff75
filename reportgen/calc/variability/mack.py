"""The chain ladder's standard error: to ultimate (Mack 1993, 1999) and over one year (Merz and Wüthrich 2008)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, Ints, divide, floats
from reportgen.calc.reserving.development import known_links
from reportgen.errors import NotApplicable

SigmaRule = Literal["mack", "log-linear"]


@dataclass(frozen=True)
class UncertainTail:
    """One more link: its factor, that factor's standard error, and its sigma."""

    factor: float = 1.0
    standard_error: float = 0.0
    sigma: float = 0.0


NO_TAIL = UncertainTail()


@dataclass(frozen=True, eq=False)
class MackFit:
    """Arrays by link end with the tail. A variance is a mean squared error of prediction."""

    values: Floats
    # The column of each origin's latest value.
    last: Ints
    factors: Floats
    sigmas: Floats
    factor_errors: Floats
    # By link of the triangle: the sum of its starting values, and whether its sigma came from the rule.
    volumes: Floats
    extrapolated: Flags
    zero_starts: int

    @cached_property
    def latest(self) -> Floats:
        return floats(self.values[np.arange(len(self.last)), self.last])

    @cached_property
    def _growth_after(self) -> Floats:
        return np.append(np.cumprod(self.factors[:0:-1])[::-1], 1.0)

    @cached_property
    def _starts(self) -> Floats:
        """Each origin's expected value at the start of each link still ahead of it; zero behind."""
        links = np.arange(len(self.factors))
        growth = np.cumprod(np.where(links >= self.last[:, None], self.factors, 1.0), axis=1)
        before = np.column_stack([np.ones(len(growth)), growth[:, :-1]])
        return np.where(links >= self.last[:, None], self.latest[:, None] * before, 0.0)

    @property
    def ultimate(self) -> Floats:
        return floats(self._starts[:, -1] * self.factors[-1])

    @property
    def process_variances(self) -> Floats:
        return floats(self._starts @ (self.sigmas * self._growth_after) ** 2)

    @property
    def parameter_variances(self) -> Floats:
        return floats(self._starts**2 @ (self.factor_errors * self._growth_after) ** 2)

    @property
    def total_parameter_variance(self) -> float:
        """More than the sum by origin, because the origins share their factors."""
        return float(np.sum((self._starts.sum(axis=0) * self.factor_errors * self._growth_after) ** 2))

    @property
    def standard_errors(self) -> Floats:
        return np.sqrt(self.process_variances + self.parameter_variances)

    @property
    def total_standard_error(self) -> float:
        return float(np.sqrt(self.process_variances.sum() + self.total_parameter_variance))

    def one_year_errors(self) -> tuple[Floats, float]:
        """Errors of the next diagonal's change in ultimates, by origin and in total; the tail is held fixed.

        Each new link ratio moves its own origin in full, and younger origins through the re-averaged factor.
        Summing those independent moves gives equations 3.17 and 3.18 of Merz and Wüthrich.
        """
        links = np.arange(len(self.volumes))
        starts, after = self._starts[:, :-1], self._growth_after[:-1]
        is_next = links == self.last[:, None]
        own, later = np.where(is_next, starts, 0.0), np.where(is_next, 0.0, starts)
        arriving = own.sum(axis=0)
        through_factor = np.nan_to_num(divide(later, self.volumes + arriving))
        process, parameter = (self.sigmas[:-1] * after) ** 2, (self.factor_errors[:-1] * after) ** 2
        by_origin = (own + through_factor**2 * arriving) @ process
        by_origin += (own + through_factor * arriving) ** 2 @ parameter
        leverage = (1 + through_factor.sum(axis=0)) ** 2
        return np.sqrt(by_origin), float(np.sqrt(leverage @ (arriving * process + arriving**2 * parameter)))

    @property
    def residuals(self) -> Floats:
        """(Next - factor x start) / (sigma x root of start), where sigma was measured and is not zero."""
        starts, ends = self.values[:, :-1], self.values[:, 1:]
        scale = np.where(self.extrapolated, 0.0, self.sigmas[:-1]) * np.sqrt(starts)
        return divide(ends - self.factors[:-1] * starts, scale)


def latest_columns(values: Floats) -> Ints:
    known = ~np.isnan(values)
    if not known.any(axis=1).all():
        raise NotApplicable("an origin has no value at any whole age")
    return np.asarray(values.shape[1] - 1 - known[:, ::-1].argmax(axis=1), dtype=np.int64)


def fit_mack(values: Floats, rule: SigmaRule = "mack", tail: UncertainTail = NO_TAIL) -> MackFit:
    """Links from zero count in the factors but not in sigma, since they have no ratio."""
    if (values < 0).any():
        raise NotApplicable("a cumulative value is negative")
    last, known = latest_columns(values), known_links(values)
    starts, ends = np.where(known, values[:, :-1], 0.0), np.where(known, values[:, 1:], 0.0)
    volumes, has_ratio = starts.sum(axis=0), starts > 0
    developing = values[np.arange(len(last)), last] > 0
    needed = (np.arange(len(volumes)) >= last[developing, None]).any(axis=0)
    if (needed & (volumes == 0)).any():
        raise NotApplicable("an age through which losses must develop has no link ratio")
    factors = np.nan_to_num(divide(ends.sum(axis=0), volumes), nan=1.0)
    squares = np.nan_to_num(divide((ends - factors * starts) ** 2, starts)).sum(axis=0)
    measured = has_ratio.sum(axis=0) > 1
    if not measured.any():
        raise NotApplicable("no age has two link ratios from which to measure variation")
    variances = divide(squares, np.where(measured, has_ratio.sum(axis=0) - 1, 0))
    # Identical ratios leave only binary noise, which must not pass for a measurement.
    variances[variances < 1e-24 * volumes] = 0.0
    sigmas = np.sqrt(_completed(variances, rule))
    return MackFit(
        values=values,
        last=last,
        factors=np.append(factors, tail.factor),
        sigmas=np.append(sigmas, tail.sigma),
        factor_errors=np.append(np.nan_to_num(divide(sigmas, np.sqrt(volumes))), tail.standard_error),
        volumes=volumes,
        extrapolated=~measured,
        zero_starts=int((known & ~has_ratio & (ends > 0)).sum()),
    )


def _completed(variances: Floats, rule: SigmaRule) -> Floats:
    """Fills ages with fewer than two ratios: by min(b²/a, a, b) of the two before, or a line in log sigma."""
    result, missing = variances.copy(), np.flatnonzero(np.isnan(variances))
    if rule == "log-linear" and len(missing):
        positive = np.flatnonzero(variances > 0)
        if len(positive) < 2:
            raise NotApplicable("the log-linear rule needs two ages with a positive sigma")
        result[missing] = np.exp(np.polyval(np.polyfit(positive, np.log(variances[positive]), 1), missing))
        return result
    for index in missing:
        if index < 2:
            result[index] = result[0] if index else np.nanmax(variances)
        else:
            earlier, before = result[index - 2 : index]
            result[index] = min(before**2 / earlier, earlier, before) if earlier else 0.0
    return result
