"""What the engagement already knows, so that a method never asks for it again. Amounts are in the data's units."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from reportgen.arrays import Floats
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.distribution import Distribution
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.errors import refusal, suggestion
from reportgen.formats import Units
from reportgen.methods.contract import Provision
from reportgen.triangle import Basis, LossData


@dataclass(frozen=True, eq=False)
class Selected:
    """A segment's selection. Arrays follow `LossData.labels`, so Prior comes first where there is one."""

    ultimate: Floats
    unpaid: Floats
    low: Floats
    high: Floats
    # Ultimates by reserving method, NaN where one has no result, and the weights given to them.
    ultimates: Mapping[str, Floats]
    weights: Mapping[str, Floats]
    # By measure: selected factors to ultimate at each age of the triangle. The last is the tail.
    cumulative_factors: Mapping[str, Floats]
    range: EstimateRange
    # Payments by row and following year, and the same summed and dated at mid-year.
    payments: Floats
    payout: CashFlows


@dataclass(frozen=True, eq=False)
class Segment:
    """`selected` is None for a method of the indication stage, or where no unpaid amount could be estimated."""

    name: str
    title: str
    basis: Basis
    data: LossData
    carried: float | None = None
    selected: Selected | None = None
    outcomes: Distribution | None = None


@dataclass(frozen=True, eq=False)
class Total:
    """All that the opinion covers, on one basis. Every amount, carried included, is before discount and margin."""

    unpaid: float
    range: EstimateRange | None
    carried: float | None
    payout: CashFlows | None
    outcomes: Distribution | None = None
    # Segments and provisions that a qualified opinion leaves out, by name.
    excluded: Sequence[str] = ()
    margin_less_discount: float = 0.0

    @property
    def booked(self) -> float | None:
        """The carried reserves as the statement shows them."""
        return None if self.carried is None else self.carried + self.margin_less_discount


@dataclass(frozen=True, eq=False)
class Context:
    """A standalone memo has only what its input gives; `totals` is filled for the review stage."""

    units: Units = field(default_factory=Units)
    valuation_date: date | None = None
    seed: int = 0
    segments: Sequence[Segment] = ()
    provisions: Sequence[Provision] = ()
    totals: Mapping[Basis, Total] = field(default_factory=dict)
    surplus: float | None = None
    materiality: float | None = None
    # Between the net segments' outcomes, in the order of `on("net")`.
    correlation: Floats | None = None
    # Results of the methods already run, by name.
    results: Mapping[str, Any] = field(default_factory=dict)

    def on(self, basis: Basis = "net", names: Sequence[str] = (), setting: str = "segments") -> list[Segment]:
        """The segments on one basis: all of them, or those that a setting names."""
        available = {segment.name: segment for segment in self.segments if segment.basis == basis}
        for name in names:
            if name not in available:
                remedy = suggestion(name, available) or "Name a file under `data`."
                raise refusal("unknown-segment", f"There is no {basis} segment '{name}'.", setting, remedy)
        return [available[name] for name in names or available]
