"""What the carried reserve's place in the range indicates. These are indications, never conclusions."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from reportgen.arrays import difference
from reportgen.errors import NotApplicable

OpinionCode = Literal["R", "I", "E", "Q", "N"]


@dataclass(frozen=True)
class Finding:
    """Deficiency and redundancy run to the nearer end of the range, not to the point estimate."""

    carried: float | None
    low: float | None
    point: float | None
    high: float | None
    indicated_type: OpinionCode | None = None
    deficiency: float | None = None
    redundancy: float | None = None
    bound_to_disclose: float | None = None

    @property
    def place(self) -> str:
        """Of the carried reserves against the range."""
        return "below" if self.deficiency else "above" if self.redundancy else "within"

    @property
    def gap(self) -> float | None:
        """To the nearer end, where they lie outside it."""
        return self.deficiency or self.redundancy or None

    @property
    def carried_less(self) -> dict[str, float | None]:
        """Section D of the Opinion Summary."""
        return {name: difference(self.carried, getattr(self, name)) for name in ("low", "point", "high")}


def compare(carried: float | None, low: float | None, point: float | None, high: float | None) -> Finding:
    """Both ends count as inside. Without a range no type is indicated."""
    if low is not None and high is not None:
        if low > high:
            raise NotApplicable("the low end of the range is above the high end")
        if point is not None and not low <= point <= high:
            raise NotApplicable("the point estimate lies outside the range")
    if carried is None or low is None or high is None:
        return Finding(carried, low, point, high)
    if carried < low:
        return Finding(carried, low, point, high, "I", low - carried, 0, low)
    if carried > high:
        return Finding(carried, low, point, high, "E", 0, carried - high, high)
    return Finding(carried, low, point, high, "R", 0, 0)


@dataclass(frozen=True)
class AdverseDeviation:
    carried_plus_materiality: float
    indicated: bool | None
    boundary: bool | None


def adverse_deviation(carried: float, materiality: float, high: float | None) -> AdverseDeviation:
    """Indicated when carried + materiality does not pass the high end. Sources differ at equality."""
    stressed = carried + materiality
    if high is None:
        return AdverseDeviation(stressed, None, None)
    return AdverseDeviation(stressed, stressed <= high, stressed == high)
