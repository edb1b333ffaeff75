"""Expected losses by origin: a given ratio or loss cost, else the experience of chosen origins, else the Cape Cod's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress

import numpy as np

from reportgen.arrays import Flags, Floats, floats
from reportgen.calc.reserving.projections import CapeCod, cape_cod
from reportgen.engagement.settings.selections import Selections
from reportgen.errors import refusal
from reportgen.formats import listing
from reportgen.key import Setting
from reportgen.study.segment.factors import Development
from reportgen.study.segment.levels import Levels, levels_of
from reportgen.study.segment.origins import by_origin, origin_mask, with_future
from reportgen.triangle import LossData


@dataclass(frozen=True, eq=False)
class Experience:
    """One method's ultimates on the `chosen` origins, as a rate on premium or exposure."""

    method: str
    chosen: Flags
    ultimates: Floats
    levels: Levels

    @property
    def rate(self) -> float:
        """At the latest origin's costs and premium rates."""
        trended, on_level = (
            self.ultimates * self.levels.trend_factors,
            self.levels.base * self.levels.on_level,
        )
        return float(trended[self.chosen].sum() / on_level[self.chosen].sum())

    @property
    def rates(self) -> Floats:
        return self.rate * self.levels.on_level / self.levels.trend_factors


@dataclass(frozen=True, eq=False)
class Expected:
    losses: Floats
    is_given: Flags
    experience: Experience | None = None


def on_level_exposure(data: LossData, settings: Selections, setting: Setting) -> Floats:
    levels = levels_of(data, settings)
    return levels.base * by_origin(
        settings.cape_cod.on_level, data.origins, levels.on_level, setting / "cape_cod" / "on_level"
    )


def fit_cape_cod(development: Development, exposure: Floats, settings: Selections) -> CapeCod:
    triangle, trend, decay = development.triangle, settings.cape_cod_trend, settings.cape_cod.decay
    years = floats([origin.start / 12 for origin in triangle.origins])
    return cape_cod(triangle.latest, development.to_ultimate, exposure, years, trend, decay)


def experience_method(data: LossData, settings: Selections) -> str | None:
    """The method whose ultimates give the expected rate, where they do."""
    if not settings.expected.from_origins:
        return None
    return (
        settings.expected.from_method
        or f"{'reported' if 'reported' in data.triangles else 'paid'}_chain_ladder"
    )


def _experience(
    data: LossData, settings: Selections, setting: Setting, ultimates: Mapping[str, Floats]
) -> Experience | None:
    if (method := experience_method(data, settings)) is None:
        return None
    by_exposure, at = settings.expected.on_exposure, setting / "from_origins"
    if data.exposure is None and (by_exposure or data.premium is None):
        name = "exposure" if by_exposure else "premium or exposure"
        raise refusal("no-exposure", f"The data has no {name} to apply this to.", at, "Add it under `data`.")
    levels = levels_of(data, settings, by_exposure)
    chosen = np.logical_or.reduce(
        [origin_mask(item, data.origins, at) for item in settings.expected.from_origins]
    )
    for lacking, what in (
        (~(levels.base > 0), f"no positive {'premium' if levels.is_premium else 'exposure'}"),
        (np.isnan(ultimates[method]), f"no ultimate by '{method}'"),
    ):
        if named := listing(compress(data.shape.labels, chosen & lacking)):
            raise refusal("no-experience", f"There is {what} for {named}.", at, "Choose other origins.")
    return Experience(method, chosen, ultimates[method], levels)


def expected_losses(
    data: LossData,
    settings: Selections,
    setting: Setting,
    fitted: CapeCod | None,
    ultimates: Mapping[str, Floats],
) -> Expected | None:
    chosen, setting = settings.expected, setting / "expected"
    absent = np.full(len(data.origins), np.nan)
    everywhere = np.nan if chosen.ratio is None else chosen.ratio
    ratios = by_origin(chosen.by_origin, data.origins, everywhere, setting / "by_origin")
    costs = by_origin(chosen.loss_cost, with_future(data), np.nan, setting / "loss_cost")[: len(absent)]
    for values, base, name in ((ratios, data.premium, "premium"), (costs, data.exposure, "exposure")):
        if base is None and not np.isnan(values).all():
            raise refusal(
                "no-exposure", f"The data has no {name} to apply this to.", setting, f"Add a {name} column."
            )
    given = costs * (absent if data.exposure is None else data.exposure / settings.exposure_unit.size)
    given = np.where(np.isnan(given), ratios * (absent if data.premium is None else data.premium), given)
    otherwise = fitted.expected if fitted else absent
    if experience := _experience(data, settings, setting, ultimates):
        otherwise = np.where(experience.levels.base > 0, experience.rates * experience.levels.base, np.nan)
    losses = np.where(np.isnan(given), otherwise, given)
    return None if np.isnan(losses).all() else Expected(losses, ~np.isnan(given), experience)
