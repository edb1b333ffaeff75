"""The finished estimate of one segment on one basis, and the figures that follow from it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import attrgetter

import numpy as np

from reportgen.arrays import Flags, Floats, difference, divide, floats, share, total
from reportgen.calc.ranges.aggregation import CombinedRange
from reportgen.calc.variability.calibrated import Calibrated, RiskSigns
from reportgen.calc.variability.retained import Retained
from reportgen.engagement.settings.selections import Selections
from reportgen.errors import NotApplicable
from reportgen.key import Setting
from reportgen.methods.context import ClaimsApart, Selected
from reportgen.study.line.aggregate import Aggregate
from reportgen.study.line.roll import Roll
from reportgen.study.line.separate_claims import Apart, summed_by_origin
from reportgen.study.segment.data_review import review
from reportgen.study.segment.factors import Development
from reportgen.study.segment.indications import NO_PATTERN, Indications
from reportgen.triangle import DataNote, LossData, Triangle


@dataclass(frozen=True, eq=False)
class Alternative:
    """Unpaid claims by row, had one assumption been different."""

    name: str
    heading: str
    assumption: str
    unpaid: Floats


@dataclass(frozen=True, eq=False)
class Estimate(Selected):
    """A selection, with the workings that the exhibits print."""

    # The data as it came, before any correction.
    received: LossData
    settings: Selections
    indications: Indications
    weights_judged: Flags
    weighted: Floats
    premium: Floats
    carried_by_origin: Floats
    overridden: Flags
    # What the indications at `low` and `high` are.
    range_source: str
    indicated_range: CombinedRange | None
    risk_signs: RiskSigns | None = None
    # What `low` and `high` span, for a single body of claims.
    alternatives: Sequence[Alternative] = ()
    # The distribution of outcomes before any aggregate.
    calibrated: Calibrated | None = None
    # The model behind `outcomes`, where the report asks for claim counts and severities instead.
    retained: Retained | None = None
    # Where the line is more than one selection: its parts by name, and the steps from their sum to the result.
    parts: Mapping[str, Estimate] = field(default_factory=dict)
    apart: Sequence[Apart] = ()
    roll: Roll | None = None
    aggregate: Aggregate | None = None
    uncapped: Estimate | None = None

    @property
    def beyond_triangles(self) -> str | None:
        if self.roll:
            return "its triangles stop before the accounting date"
        return "its triangles are before its aggregate cover" if self.aggregate else None

    @property
    def bodies(self) -> list[Estimate]:
        """The selections that have triangles and workings of their own."""
        return list(self.parts.values()) or [self]

    @property
    def uses_built_in_pattern(self) -> bool:
        benchmarks = (item.benchmark for body in self.bodies for item in body.developments.values())
        return any(item and item.is_built_in for item in benchmarks)

    def claims_apart(self) -> list[ClaimsApart]:
        if self.roll:
            raise NotApplicable("what the claims handled apart had paid by the accounting date is not known")
        found, lead = [], self.bodies[0]
        for item in self.apart if "paid" in lead.patterns else ():
            row, entry = item.row + bool(self.data.prior), item.entry
            shares = floats(entry.payout or lead.patterns["paid"].payout_shares(lead.ages[row : row + 1])[0])
            payments, ceded = (
                shares * (item.ultimate - item.paid),
                item.course.ceded(shares) if item.course else [],
            )
            found.append(
                ClaimsApart(
                    entry.label, entry.claim, self.data.labels[row], item.paid, item.ultimate, payments, ceded
                )
            )
        return found

    def apart_by_origin(self, figure: str) -> Floats:
        """`paid`, `reported` or `ultimate` of the claims handled apart."""
        return summed_by_origin(self.data, self.apart, attrgetter(figure))

    @property
    def carried_is_by_origin(self) -> bool:
        whole = total(self.carried_by_origin)
        return (
            whole is not None and self.carried is not None and math.isclose(whole, self.carried, abs_tol=1e-9)
        )

    @property
    def setting(self) -> Setting:
        return self.key.setting

    @property
    def developments(self) -> Mapping[str, Development]:
        return self.indications.developments

    @cached_property
    def review(self) -> tuple[DataNote, ...]:
        return tuple(note for note in review(self.data) if not (self.roll and note.code == "partial-origin"))

    @property
    def case(self) -> Floats:
        return self.reported - self.paid

    @property
    def ibnr(self) -> Floats:
        return self.ultimate - self.reported

    @property
    def carried_less_unpaid(self) -> Floats:
        return self.carried_by_origin - self.unpaid

    @property
    def loss_ratios(self) -> Floats:
        return self.to_premium(self.ultimate)

    @property
    def total_loss_ratio(self) -> float | None:
        origins = slice(bool(self.data.prior), None)
        return share(total(self.ultimate[origins]), total(self.premium[origins]))

    def to_premium(self, amounts: Floats) -> Floats:
        return np.where(self.premium > 0, divide(amounts, self.premium), np.nan)

    @property
    def ibnr_to_case(self) -> Floats:
        return np.where(self.case > 0, divide(self.ibnr, self.case), np.nan)

    @property
    def total_unpaid(self) -> float | None:
        return total(self.unpaid)

    @property
    def total_ibnr(self) -> float | None:
        return total(self.ibnr)

    @property
    def total_case(self) -> float | None:
        return total(self.case)

    @property
    def total_carried(self) -> float | None:
        return self.carried

    @property
    def margin(self) -> float | None:
        """Carried less estimated unpaid."""
        return difference(self.carried, self.total_unpaid)

    @property
    def margin_share(self) -> float | None:
        return share(self.margin, self.total_unpaid)

    @property
    def unestimated_reason(self) -> str | None:
        if self.total_unpaid is not None:
            return None
        if "paid" not in self.data.triangles:
            return "the data has no paid losses, so IBNR is estimated but unpaid claims are not"
        if all(side.is_unfounded for side in self.indications.sides.values()):
            return NO_PATTERN
        return "no method gives a result for " + self.data.labels[int(np.isnan(self.unpaid).argmax())]

    def completed(self, method: str) -> Floats:
        """A method's ultimates, with the selection for any row on which it has no result."""
        return np.where(np.isnan(self.ultimates[method]), self.ultimate, self.ultimates[method])

    def method_unpaid(self, method: str) -> float | None:
        return total(self.completed(method) - self.paid)

    @property
    def largest_margin(self) -> tuple[str, float] | None:
        """The origin that does most to explain the difference between carried and estimated."""
        margins = self.carried_less_unpaid
        if not self.margin or not self.carried_is_by_origin:
            return None
        index = int(np.argmax(margins * np.sign(self.margin)))
        return self.data.labels[index], float(margins[index])

    @property
    def recent_share(self) -> float | None:
        """The share of unpaid claims in the latest two origins, where there are older ones and none is negative."""
        if len(self.unpaid) < 4 or (self.unpaid[-2:] < 0).any() or self.unpaid[:-2].sum() < 0:
            return None
        return share(total(self.unpaid[-2:]), self.total_unpaid)

    @cached_property
    def diagnostics(self) -> dict[str, Triangle]:
        triangles, found = self.data.triangles, {}

        def ratio(top: Triangle, bottom: Triangle) -> Triangle:
            return top.with_values(divide(top.values, bottom.values), divide(top.latest, bottom.latest))

        def less(first: Triangle, second: Triangle) -> Triangle:
            return first.with_values(first.values - second.values, first.latest - second.latest)

        paid, reported = triangles.get("paid"), triangles.get("reported")
        counts, closed = triangles.get("reported_counts"), triangles.get("closed_counts")
        if paid and reported:
            found["paid_to_reported"] = ratio(paid, reported)
        losses, premium = reported or paid, self.data.premium
        if losses and premium is not None and (premium > 0).any():
            positive = np.where(premium > 0, premium, np.nan)
            found["loss_ratio"] = ratio(losses, replace(losses, values=positive[:, None], latest=positive))
        if counts and closed:
            found["closed_to_reported"] = ratio(closed, counts)
            if paid and reported:
                found["average_case"] = ratio(less(reported, paid), less(counts, closed))
        return found


def premium_of(data: LossData) -> Floats:
    return data.with_prior(np.full(len(data.origins), np.nan) if data.premium is None else data.premium)
