"""Expected losses by origin: the actuary's ratio or loss cost where given, and elsewhere the Cape Cod's."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Flags, Floats, floats
from reportgen.calc.reserving.projections import CapeCod, cape_cod
from reportgen.engagement.settings.selections import Selections
from reportgen.errors import NotApplicable, refusal
from reportgen.key import Setting
from reportgen.study.segment.factors import Development
from reportgen.study.segment.origins import by_origin
from reportgen.triangle import LossData


@dataclass(frozen=True, eq=False)
class Expected:
    losses: Floats
    is_given: Flags


def on_level_exposure(data: LossData, settings: Selections, setting: Setting) -> Floats:
    exposure = data.exposure if data.premium is None else data.premium
    if exposure is None:
        raise NotApplicable("the data has no premium or exposure")
    return exposure * by_origin(
        settings.cape_cod.on_level, data.origins, 1.0, setting / "cape_cod" / "on_level"
    )


def fit_cape_cod(development: Development, exposure: Floats, settings: Selections) -> CapeCod:
    triangle, chosen = development.triangle, settings.cape_cod
    years = floats([origin.start / 12 for origin in triangle.origins])
    return cape_cod(triangle.latest, development.to_ultimate, exposure, years, chosen.trend, chosen.decay)


def expected_losses(
    data: LossData, settings: Selections, setting: Setting, fitted: CapeCod | None
) -> Expected | None:
    chosen, setting = settings.expected, setting / "expected"
    absent = np.full(len(data.origins), np.nan)
    everywhere = np.nan if chosen.ratio is None else chosen.ratio
    ratios = by_origin(chosen.by_origin, data.origins, everywhere, setting / "by_origin")
    costs = by_origin(chosen.loss_cost, data.origins, np.nan, setting / "loss_cost")
    for values, base, name in ((ratios, data.premium, "premium"), (costs, data.exposure, "exposure")):
        if base is None and not np.isnan(values).all():
            raise refusal(
                "no-exposure", f"The data has no {name} to apply this to.", setting, f"Add a {name} column."
            )
    given = costs * (absent if data.exposure is None else data.exposure)
    given = np.where(np.isnan(given), ratios * (absent if data.premium is None else data.premium), given)
    losses = np.where(np.isnan(given), fitted.expected if fitted else absent, given)
    return None if np.isnan(losses).all() else Expected(losses, ~np.isnan(given))
