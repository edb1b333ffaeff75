"""What a selection may draw on beyond its own data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from reportgen.engagement.model import Engagement
from reportgen.key import Key
from reportgen.methods.context import Selected
from reportgen.methods.contract import Contribution
from reportgen.study.method_runs import MethodRun


@dataclass(frozen=True, eq=False)
class Sources:
    engagement: Engagement
    # What the methods of the indication stage contribute, by name.
    offered: Mapping[str, Contribution]
    # The estimates made so far, whose patterns later ones may take.
    selected: dict[Key, Selected] = field(default_factory=dict)

    @classmethod
    def of(
        cls, engagement: Engagement, runs: Mapping[str, MethodRun], selected: Iterable[Selected] = ()
    ) -> Sources:
        return cls(
            engagement,
            {name: run.contribution for name, run in runs.items() if run.method.stage == "indication"},
            {item.key: item for item in selected},
        )
