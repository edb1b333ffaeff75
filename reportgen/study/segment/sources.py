"""What a selection may draw on beyond its own data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from reportgen.arrays import Floats, floats
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.segments import FromGross
from reportgen.key import Key
from reportgen.methods.context import Selected
from reportgen.methods.contract import Contribution
from reportgen.study.method_runs import MethodRun
from reportgen.triangle import LossData


@dataclass(frozen=True, eq=False)
class RatioBase:
    """The selected ultimate that a ratio method multiplies: that of `bodies`, each with its sign, and of `apart`."""

    bodies: Sequence[tuple[Selected, int]]
    # Their amounts to date together.
    data: LossData
    apart: Floats | float = 0.0
    chosen: FromGross | None = None

    @property
    def ultimate(self) -> Floats:
        """By origin, Prior apart."""
        return floats(
            self.apart + sum(sign * body.ultimate[bool(body.data.prior) :] for body, sign in self.bodies)
        )


@dataclass(frozen=True, eq=False)
class Sources:
    engagement: Engagement
    # What the methods of the indication stage contribute, by name.
    offered: Mapping[str, Contribution]
    # The estimates made so far, whose patterns later ones may take.
    selected: dict[Key, Selected] = field(default_factory=dict)
    # For the ratio methods that apply to the body being estimated, by projection.
    bases: Mapping[str, RatioBase] = field(default_factory=dict)

    def add(self, line: Selected, parts: Iterable[Selected]) -> None:
        """A line and its losses share a key, and their patterns."""
        self.selected.update({item.key: item for item in (*parts, line)})

    @classmethod
    def of(cls, engagement: Engagement, runs: Mapping[str, MethodRun]) -> Sources:
        return cls(
            engagement,
            {name: run.contribution for name, run in runs.items() if run.method.stage == "indication"},
        )
