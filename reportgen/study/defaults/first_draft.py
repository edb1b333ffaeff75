"""One version's defaults, as they apply to one body of claims."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

from reportgen.engagement.model import EngagementFile
from reportgen.engagement.settings.selections import Factors, Selections
from reportgen.key import LOSS, Key
from reportgen.study.defaults.lines import line_named
from reportgen.study.defaults.version import Version, version
from reportgen.triangle import LossData

Chosen = TypeVar("Chosen", bound=Selections)
_SIDES = ("paid", "reported")


@dataclass(frozen=True)
class FirstDraft:
    version: Version
    # The line whose built-in patterns apply.
    line: str | None

    @classmethod
    def of(cls, settings: EngagementFile, key: Key, data: LossData) -> FirstDraft:
        """The patterns are of losses with their defense costs, so no other part of a line takes them."""
        chosen = version(settings.defaults)
        if not (chosen.patterns and settings.built_in_patterns and key.component == LOSS):
            return cls(chosen, None)
        given = settings.segment(key.segment).schedule_p_line or key.segment
        lines = {line_named(name) for name in ([given] if isinstance(given, str) else given)}
        has_ratios = any(item.has_links for item in data.triangles.values())
        return cls(chosen, lines.pop() if len(lines) == 1 and has_ratios else None)

    def factors(self, measure: str, chosen: Factors) -> Factors:
        """Losses lean on their recent ratios, unless the actuary says how to average them."""
        is_left = measure.removeprefix("restated_") in _SIDES and not chosen.states_average
        if is_left and chosen.decay is None and self.version.ratio_decay != 1:
            return chosen.model_copy(update={"decay": self.version.ratio_decay})
        return chosen

    def filled_in(self, settings: Chosen) -> Chosen:
        """The selections, with this version's choice wherever one was left out."""
        if self.version.ratio_decay == self.version.cape_cod_decay == 1:
            return settings
        restated, cape_cod = settings.berquist_sherman, settings.cape_cod
        own = {side: self.factors(side, given) for side in _SIDES if (given := getattr(restated, side))}
        if "decay" not in cape_cod.model_fields_set:
            cape_cod = cape_cod.model_copy(update={"decay": self.version.cape_cod_decay})
        sides = {side: self.factors(side, getattr(settings, side)) for side in _SIDES}
        return settings.model_copy(
            update={**sides, "cape_cod": cape_cod, "berquist_sherman": restated.model_copy(update=own)}
        )
