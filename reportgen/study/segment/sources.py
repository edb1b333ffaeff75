"""What a selection may draw on beyond its own data."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.engagement.model import Engagement
from reportgen.methods.contract import Contribution
from reportgen.study.method_runs import MethodRun


@dataclass(frozen=True, eq=False)
class Sources:
    engagement: Engagement
    # What the methods of the indication stage contribute, by name.
    offered: Mapping[str, Contribution]

    @classmethod
    def of(cls, engagement: Engagement, runs: Mapping[str, MethodRun]) -> Sources:
        return cls(
            engagement,
            {name: run.contribution for name, run in runs.items() if run.method.stage == "indication"},
        )
