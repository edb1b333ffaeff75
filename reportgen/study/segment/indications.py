"""What the projections of one body of claims work from, and the ultimates that they give."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from reportgen.arrays import Floats
from reportgen.calc.reserving.projections import CapeCod
from reportgen.engagement.settings.selections import Selections
from reportgen.errors import NotApplicable, ReportgenError
from reportgen.key import Key
from reportgen.study.defaults.first_draft import FirstDraft
from reportgen.study.segment.benchmarks import Benchmark, find_benchmarks
from reportgen.study.segment.expected_losses import Expected, expected_losses, fit_cape_cod, on_level_exposure
from reportgen.study.segment.factors import MEASURE_TITLES, SIDES, Development
from reportgen.study.segment.sources import RatioBase, Sources
from reportgen.triangle import LossData

NO_PATTERN = (
    "the data is valued at one date only, so it has no link ratios, and no factors have been selected"
)


@dataclass(frozen=True, eq=False)
class Indications:
    """Arrays are by origin, Prior apart. Projections only read this; `indicate` fills it."""

    key: Key
    data: LossData
    # With the first draft's choices filled in.
    settings: Selections
    draft: FirstDraft
    benchmarks: Mapping[str, Benchmark]
    bases: Mapping[str, RatioBase]
    developments: dict[str, Development] = field(default_factory=dict)
    ultimates: dict[str, Floats] = field(default_factory=dict)
    not_applicable: dict[str, str] = field(default_factory=dict)
    # Each method's title, and the table and column of its ultimates where a working has them.
    titles: dict[str, str] = field(default_factory=dict)
    homes: dict[str, tuple[str, str]] = field(default_factory=dict)

    @property
    def sides(self) -> dict[str, Development]:
        return {side: self.developments[side] for side in SIDES if side in self.developments}

    def development(self, measure: str) -> Development:
        if measure not in self.developments:
            raise NotApplicable(f"the data has no {MEASURE_TITLES[measure]}")
        return self.developments[measure]

    def holds_for(self, sources: Sources) -> bool:
        """Whether these other sources give the same defaults and benchmarks."""
        try:
            draft = FirstDraft.of(sources.engagement.settings, self.key, self.data)
            found = find_benchmarks(sources, self.key, self.data, self.settings, draft)
            return (self.draft, self.benchmarks) == (draft, found)
        except ReportgenError:
            return False

    def require_patterns(self, *measures: str) -> None:
        if any(item.is_unfounded for measure, item in self.developments.items() if measure in measures):
            raise NotApplicable(NO_PATTERN)

    def cape_cod(self, side: str) -> CapeCod:
        self.require_patterns(side)
        development = self.development(side)
        return fit_cape_cod(
            development, on_level_exposure(self.data, self.settings, self.key.setting), self.settings
        )

    @cached_property
    def cape_cods(self) -> dict[str, CapeCod]:
        """Those that can be fitted."""
        fits = {}
        for side in SIDES:
            with suppress(NotApplicable):
                fits[side] = self.cape_cod(side)
        return fits

    @property
    def fitted_side(self) -> str:
        """The side whose Cape Cod ratio is the default expectation."""
        return "reported" if "reported" in self.cape_cods else "paid"

    @cached_property
    def expected(self) -> Expected | None:
        return expected_losses(
            self.data, self.settings, self.key.setting, self.cape_cods.get(self.fitted_side), self.ultimates
        )
