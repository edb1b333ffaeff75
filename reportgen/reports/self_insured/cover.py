"""Where the excess cover of the periods to be funded differs from that of the years behind the loss rate."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.engagement.reinsurance import in_force
from reportgen.engagement.settings.treaties import Treaty
from reportgen.key import GROSS
from reportgen.periods import Period
from reportgen.reports.self_insured.forecast import Outlook
from reportgen.study.model import Study
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.retained import claim_limit


@dataclass(frozen=True, eq=False)
class Uncovered:
    """A segment's period to be funded that has no treaty, or has lost its limit on each claim."""

    line: Estimate
    period: Period
    has_other_cover: bool
    # Whether the latest year had the cover.
    has_lapsed: bool


def uncovered(study: Study, outlook: Outlook) -> Iterator[Uncovered]:
    """Net data with no treaties says nothing of its cover."""
    lines = {line.name: line for line in study.totals[study.lead_basis].estimates}
    for coming in outlook.coming:
        for item in coming.lines:
            line, treaties = lines[item.segment], study.settings.segment(item.segment).treaties
            latest = line.data.origins[-1]
            if in_force(treaties, coming.period):
                if math.isinf(item.retention) and math.isfinite(claim_limit(treaties, latest)):
                    yield Uncovered(line, coming.period, True, True)
            elif treaties or line.basis == GROSS:
                yield Uncovered(line, coming.period, False, bool(in_force(treaties, latest)))


def mixes_retentions(line: Estimate, treaties: Sequence[Treaty]) -> bool:
    """Whether the loss rate comes from years at other retentions than the latest."""
    chosen, origins = line.settings.expected, line.data.origins
    base = [
        origin
        for origin in origins
        if not chosen.from_origins or any(map(origin.is_among, chosen.from_origins))
    ]
    return (
        not chosen.loss_cost and len({claim_limit(treaties, origin) for origin in (*base, origins[-1])}) > 1
    )
