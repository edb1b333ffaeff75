"""A future amount from a fitted model, with its error by the delta method."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats, share
from reportgen.errors import NotApplicable


@dataclass(frozen=True)
class Prediction:
    mean: float
    process_sd: float
    parameter_sd: float
    total_sd: float
    cv: float | None

    @classmethod
    def of(cls, mean: float, process_variance: float, parameter_variance: float) -> Prediction:
        process, parameter = (math.sqrt(max(part, 0)) for part in (process_variance, parameter_variance))
        total = math.hypot(process, parameter)
        return cls(float(mean), process, parameter, total, share(total, float(mean)))


@dataclass(frozen=True)
class Forecast:
    """Amounts by origin or by period, and their sum."""

    parts: tuple[Prediction, ...]
    total: Prediction

    @classmethod
    def of(cls, means: Floats, process: Floats, gradients: Floats, covariance: Floats) -> Forecast:
        """The parts share parameters, so the total adds their gradients and not their parameter variances."""
        parameter, whole = ((gradients @ covariance) * gradients).sum(axis=1), gradients.sum(axis=0)
        return cls(
            tuple(map(Prediction.of, means.tolist(), process.tolist(), parameter.tolist())),
            Prediction.of(means.sum(), process.sum(), float(whole @ covariance @ whole)),
        )

    @property
    def means(self) -> Floats:
        return floats([part.mean for part in self.parts])


def inverse_information(information: Floats) -> Floats:
    """Rescaled first, because levels and curve parameters differ by many orders of magnitude."""
    diagonal = np.diag(information)
    if np.isfinite(information).all() and (diagonal > 0).all():
        sizes = np.outer(np.sqrt(diagonal), np.sqrt(diagonal))
        if np.linalg.eigvalsh(information / sizes)[0] > 1e-11:
            return floats(np.linalg.inv(information / sizes) / sizes)
    raise NotApplicable("the data does not determine the curve’s parameters")
