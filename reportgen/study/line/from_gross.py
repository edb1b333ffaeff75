"""A net line that is taken as a ratio of the gross."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats
from reportgen.engagement.settings.segments import LineSelections
from reportgen.errors import refusal
from reportgen.key import GROSS, NET, Key, sign_of
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.projections.ratios import selected_ratios
from reportgen.study.segment.sources import RatioBase, Sources


def gross_base(line: Key, part: str | None, chosen: LineSelections, sources: Sources) -> dict[str, RatioBase]:
    """The same part of the gross line at the valuation, or all of it. Claims apart go with its first part."""
    gross = sources.selected.get(line.on(GROSS))
    if line.basis != NET or not chosen.from_gross or not isinstance(gross, Estimate):
        return {}
    own = sources.engagement.book[line.segment][NET]
    if gross.data.origins != own.origins or (part and part not in gross.data.parts):
        message = "The net and gross data differ in their origins or their parts."
        raise refusal(
            "unlike-gross",
            message,
            line.setting / "from_gross",
            "Give both alike, or select net on its own data.",
        )
    apart = gross.apart_by_origin("ultimate")[bool(gross.data.prior) :]
    if part is None:
        base = RatioBase([(body, sign_of(body.key.component)) for body in gross.bodies], gross.data, apart)
    else:
        body = gross.parts.get(part, gross)
        base = RatioBase([(body, 1)], gross.data.parts[part], apart if body is gross.bodies[0] else 0.0)
    return {"net_to_gross": replace(base, chosen=chosen.from_gross)}


def share_of_gross(line: Estimate, sources: Sources) -> tuple[Floats, Floats]:
    """What a net line takes, by its ratios, of the gross claims apart and of the gross adjustments."""
    gross, lead = sources.selected.get(line.key.on(GROSS)), line.bodies[0]
    if "net_to_gross" not in lead.weights or not isinstance(gross, Estimate) or not gross.roll:
        return np.zeros(len(line.ultimate)), np.zeros(len(line.ultimate))
    share = (
        np.nan_to_num(lead.weights["net_to_gross"] * line.data.with_prior(selected_ratios(lead.indications)))
        * ~lead.overridden
    )
    return share * gross.roll.fixed, share * gross.roll.adjustment
