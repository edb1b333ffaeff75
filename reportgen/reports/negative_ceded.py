"""Origins whose net unpaid claims are above the gross, so that reinsurers would be owed money."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.formats import listing
from reportgen.key import GROSS, NET, sign_of
from reportgen.reports.analysis import Analysis
from reportgen.study.segment.estimate import Estimate

ORIGINS_NAMED = 4
# Separate triangles differ by chance. As a share of the origin's gross unpaid claims.
NOISE = 0.01


@dataclass(frozen=True, eq=False)
class NegativeCeded:
    gross: Estimate
    # Such as "2018 ($46,177 against $8,180)".
    origins: str
    # Treaties made the net data, and no recovery is to be handed back to a reinsurer.
    is_impossible: bool


def negative_ceded(analysis: Analysis) -> Iterator[NegativeCeded]:
    units = analysis.units
    for net in analysis.estimates:
        gross = analysis.by_key.get(net.key.on(GROSS))
        if net.basis != NET or not gross:
            continue
        is_impossible = bool(
            analysis.settings.segment(net.name).treaties
            and NET not in analysis.engagement.given[net.name]
            and all(sign_of(body.key.component) > 0 for body in gross.bodies)
        )
        wholes = dict(zip(gross.data.labels, gross.unpaid.tolist(), strict=True))
        found = [
            f"{label} ({units.money(part)} against {units.money(whole)})"
            for label, part in zip(net.data.labels, net.unpaid.tolist(), strict=True)
            if (whole := wholes.get(label)) is not None
            and (excess := part - max(whole, 0)) > (0 if is_impossible else NOISE * abs(whole))
            and units.visible(excess)
        ]
        if len(found) > ORIGINS_NAMED + 1:
            found[ORIGINS_NAMED:] = [f"{len(found) - ORIGINS_NAMED} more"]
        if found:
            yield NegativeCeded(gross, listing(found), is_impossible)
