"""What treaties take of each claim, and of a year's losses together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Ints, divide, floats, sum_by


@dataclass(frozen=True)
class Layer:
    start: float
    width: float = math.inf

    def of(self, amounts: Floats) -> Floats:
        return np.clip(amounts - self.start, 0, self.width)

    def overlaps(self, other: Layer) -> bool:
        return self.start < other.start + other.width and other.start < self.start + self.width


def kept_share(amounts: Floats, groups: Ints, layers: Sequence[Layer]) -> Floats:
    """Each row's share that stays outside `layers`, which apply to the sum of the rows in its group."""
    sums = sum_by(amounts, groups, groups.max(initial=-1) + 1)
    ceded = sum((layer.of(sums) for layer in layers), np.zeros_like(sums))
    return floats(1 - np.nan_to_num(divide(ceded, sums))[groups])
