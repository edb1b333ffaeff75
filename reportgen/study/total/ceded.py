"""What reinsurers owe on unpaid claims: gross less net."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.arrays import difference
from reportgen.key import GROSS, NET, Basis
from reportgen.study.segment.estimate import Estimate
from reportgen.study.total.totals import Line, Totals


@dataclass(frozen=True, eq=False)
class Ceded:
    gross: Line
    net: Line

    @property
    def unpaid(self) -> float | None:
        return difference(self.gross.unpaid, self.net.unpaid)

    @property
    def carried(self) -> float | None:
        return difference(self.gross.carried, self.net.carried)

    @property
    def estimates(self) -> tuple[Estimate, Estimate] | None:
        """Gross and net, where they can be compared origin by origin."""
        gross, net = self.gross.estimate, self.net.estimate
        return (gross, net) if gross and net and gross.data.labels == net.data.labels else None


def ceded_lines(totals: Mapping[Basis, Totals]) -> list[Ceded]:
    """Empty unless both totals cover the same lines, since a line on one basis only would pass for reinsurance."""
    gross, net = (
        {line.name: line for line in totals[basis].lines} if basis in totals else {} for basis in (GROSS, NET)
    )
    return [Ceded(line, net[name]) for name, line in gross.items()] if gross.keys() == net.keys() else []
