"""What the engagement already knows, so that a method never asks for it again. Amounts are in the data's units."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Protocol, Self, TypeVar

from reportgen.arrays import Floats
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.distribution import Distribution
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.calc.reserving.pattern import Pattern
from reportgen.errors import refusal, suggestion
from reportgen.formats import Units
from reportgen.key import NET, Basis, Key
from reportgen.methods.contract import Contribution, Provision
from reportgen.triangle import LossData

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Segment:
    """A body of claims before any selection, as a method of the indication stage sees it."""

    key: Key
    title: str
    data: LossData
    carried: float | None
    outcomes: Distribution | None

    @property
    def name(self) -> str:
        return self.key.segment

    @property
    def basis(self) -> Basis:
        return self.key.basis

    @property
    def selected(self) -> Selected | None:
        """None until unpaid claims are estimated."""
        return None

    @property
    def beyond_triangles(self) -> str | None:
        """Why a model of its triangles would not be one of its unpaid claims."""
        return None


class Cover(Protocol):
    """A treaty."""

    @property
    def name(self) -> str | None: ...

    def phrase(self, units: Units) -> str: ...


@dataclass(frozen=True, eq=False)
class ClaimsApart:
    """Claims or an event of one origin, estimated on their own. Payments are by following year."""

    label: str
    claims: Sequence[str]
    origin: str
    paid: float
    ultimate: float
    payments: Floats
    # Of gross claims: what each retention and quota share takes of those payments.
    ceded: Sequence[tuple[Cover, Floats]]


@dataclass(frozen=True, eq=False)
class Selected(Segment):
    """Arrays follow `data.labels`, so Prior comes first where there is one. NaN means not known."""

    patterns: Mapping[str, Pattern]
    # Ultimates by projection, and the weights given to them.
    ultimates: Mapping[str, Floats]
    weights: Mapping[str, Floats]
    ultimate: Floats
    paid: Floats
    reported: Floats
    # Months from the start of each origin to the date of those amounts.
    ages: Floats
    # Unpaid by row at the lowest and highest indication kept.
    low: Floats
    high: Floats
    range: EstimateRange | None
    # By row and following year.
    payments: Floats

    @property
    def selected(self) -> Self | None:
        return self if self.range else None

    def claims_apart(self) -> Sequence[ClaimsApart]:
        """Before any aggregate. Raises NotApplicable after a roll, when their payments to date are not known."""
        return ()

    @property
    def unpaid(self) -> Floats:
        return self.ultimate - self.paid

    @property
    def central(self) -> float:
        return self.range.best if self.range else math.nan

    @cached_property
    def payout(self) -> CashFlows:
        """The payments summed, and dated at mid-year."""
        return CashFlows.yearly(self.payments.sum(axis=0))


@dataclass(frozen=True, eq=False)
class Total:
    """All that the report covers, on one basis. Every amount, carried included, is before discount and margin."""

    basis: Basis
    unpaid: float
    range: EstimateRange | None
    carried: float | None
    # The segments' payments. Provisions have no pattern of their own and are not in it.
    payout: CashFlows | None
    outcomes: Distribution | None
    # Segments and provisions that the report does not cover, by name.
    left_out: Sequence[str]
    margin_less_discount: float
    # Between the segments and then the provisions in it, where their ranges and outcomes both add under it.
    correlations: Floats | None = field(default=None, kw_only=True)

    @property
    def booked(self) -> float | None:
        """The carried reserves as the accounts show them."""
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
    # Between the net segments' outcomes, in the order of `on()`.
    correlation: Floats | None = None
    # What the methods already run have contributed, by name.
    earlier: Mapping[str, Contribution] = field(default_factory=dict)
    # The version of the defaults. A better figure must not move one that version 1 gave.
    defaults: int = 1

    @property
    def total(self) -> Total | None:
        """Net of reinsurance."""
        return self.totals.get(NET)

    def offered(self, kind: type[T]) -> list[T]:
        """What earlier methods offer of one kind, in the order in which they ran."""
        return [item for made in self.earlier.values() for item in made.offers if isinstance(item, kind)]

    def on(self, basis: Basis = NET, names: Sequence[str] = (), setting: str = "segments") -> list[Segment]:
        """The segments on one basis: all of them, or those that a setting names."""
        available = {segment.name: segment for segment in self.segments if segment.basis == basis}
        for name in names:
            if name not in available:
                remedy = suggestion(name, available) or "Name a file under `data`."
                raise refusal("unknown-segment", f"There is no {basis} segment '{name}'.", setting, remedy)
        return [available[name] for name in names or available]
