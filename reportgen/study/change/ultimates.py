"""How the selected ultimates have moved since the last report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.arrays import Floats, floats
from reportgen.engagement.settings.prior_report import PriorEstimate
from reportgen.errors import refusal, suggestion
from reportgen.key import Basis, Setting
from reportgen.study.segment.estimate import Estimate


@dataclass(frozen=True, eq=False)
class Change:
    """Only the origins that both reports estimate. An increase is adverse."""

    name: str
    title: str
    basis: Basis
    labels: Sequence[str]
    prior: Floats
    current: Floats

    @property
    def movement(self) -> Floats:
        return self.current - self.prior

    @property
    def total(self) -> float:
        return float(self.movement.sum())


def changes(prior: Sequence[PriorEstimate], estimates: Sequence[Estimate]) -> list[Change]:
    names = {estimate.name: None for estimate in estimates}
    for index, row in enumerate(prior):
        if row.segment not in names:
            setting = Setting("prior_estimates", index, "segment")
            raise refusal(
                "unknown-segment",
                f"The data has no segment '{row.segment}'.",
                setting,
                suggestion(row.segment, names),
            )
    found = []
    for estimate in estimates:
        before = {
            row.origin: row.ultimate
            for row in prior
            if (row.segment, row.basis) == (estimate.name, estimate.basis)
        }
        now = zip(estimate.data.origins, estimate.ultimate[bool(estimate.data.prior) :], strict=True)
        both = [
            (origin.label, before[origin.name], ultimate) for origin, ultimate in now if origin.name in before
        ]
        if both:
            labels, earlier, later = zip(*both, strict=True)
            found.append(
                Change(estimate.name, estimate.title, estimate.basis, labels, floats(earlier), floats(later))
            )
    return found
