"""A line's unpaid claims by part, as they stand after the roll and any aggregate."""

from __future__ import annotations

from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from reportgen.arrays import Floats, total
from reportgen.calc.reserving.pattern import expected_emergence
from reportgen.key import LOSS, component_title, sign_of
from reportgen.study.line.roll import at_date
from reportgen.study.line.separate_claims import summed_by_origin
from reportgen.study.segment.estimate import Estimate
from reportgen.triangle import LossData

APART, ADJUSTMENTS, AGGREGATE = "separate_claims", "roll_adjustments", "aggregate"
_TITLES = {
    APART: "Claims handled apart",
    ADJUSTMENTS: "Adjustments since the valuation",
    AGGREGATE: "Aggregate cover",
}


@dataclass(frozen=True, eq=False)
class Share:
    """By origin. Recoveries are negative. A line's shares add up to it."""

    name: str
    paid: Floats
    ultimate: Floats

    @property
    def title(self) -> str:
        return _TITLES.get(self.name) or component_title(self.name)

    @property
    def unpaid(self) -> float | None:
        return total(self.ultimate - self.paid)


def shares_of(line: Estimate) -> list[Share]:
    shares = [
        Share(name, sign_of(name) * part.paid, sign_of(name) * part.ultimate)
        for name, part in line.parts.items()
    ]
    if not shares:
        return [Share(LOSS, line.paid, line.ultimate)]
    claims = line.roll.apart if line.roll else line.apart
    apart = (
        [
            Share(
                APART,
                summed_by_origin(line.data, claims, attrgetter("paid")),
                line.apart_by_origin("ultimate"),
            )
        ]
        if claims
        else []
    )
    if roll := line.roll:
        lead, *others = (replace(item, ultimate=item.ultimate * roll.growth) for item in shares)
        lead = replace(lead, ultimate=lead.ultimate - not_grown(line))
        others = [replace(item, paid=_paid_at_date(line, item, roll.later)) for item in others]
        # The losses take what the file does not assign.
        shares = [
            replace(lead, paid=roll.latest["paid"] - sum(item.paid for item in (*others, *apart))),
            *others,
        ]
        if roll.adjustment.any():
            apart.append(Share(ADJUSTMENTS, np.zeros(len(roll.adjustment)), roll.adjustment))
    if cap := line.aggregate:
        apart.append(Share(AGGREGATE, line.paid - cap.paid, line.ultimate - cap.ultimate))
    return [*shares, *apart]


def not_grown(line: Estimate) -> Floats:
    """The growth that a net line's first part forgoes, on its share of the gross claims apart."""
    assert line.roll
    return (line.roll.fixed - line.apart_by_origin("ultimate")) * (line.roll.growth - 1)


def _paid_at_date(line: Estimate, share: Share, later: LossData) -> Floats:
    """From the later file where it has this part, and otherwise what the part's own pattern expected."""
    part, roll = line.parts[share.name], line.roll
    assert roll
    if share.name in later.components and "paid" in part.data.triangles:
        apart = summed_by_origin(line.data, roll.apart, lambda item: item.paid_in(share.name))
        return sign_of(share.name) * (at_date(later.components[share.name], line.data, "paid") - apart)
    if "paid" not in part.developments:
        return share.paid
    pattern = part.developments["paid"].over_months
    then, now = pattern.into_tail(part.ages) * roll.growth, pattern.into_tail(line.ages)
    return share.paid + expected_emergence(share.ultimate - share.paid, then, now)
