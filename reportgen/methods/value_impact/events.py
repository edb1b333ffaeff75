"""The events to value, with when each line's losses are paid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.errors import refusal
from reportgen.methods.context import Context
from reportgen.methods.shared.scenario_table import ScenarioTable, read_scenarios, reserves
from reportgen.methods.value_impact.settings import Line, ValueSettings


@dataclass(frozen=True, eq=False)
class Events:
    """`patterns` is by line and time; it is used where the table has no payments of its own."""

    table: ScenarioTable
    premiums: Floats
    times: Floats
    patterns: Floats
    from_engagement: bool
    left_out: Mapping[str, str]

    def payments(self, line: int) -> Floats:
        """By event and time."""
        if self.table.payments is not None:
            return self.table.payments[:, line]
        return floats(np.outer(self.table.scenarios.losses[:, line], self.patterns[line]))


def _mid_year(patterns: Sequence[Sequence[float] | Floats]) -> tuple[Floats, Floats]:
    years = max(map(len, patterns))
    return floats(np.arange(years) + 0.5), floats(
        [np.pad(floats(shares), (0, years - len(shares))) for shares in patterns]
    )


def events_of(settings: ValueSettings, context: Context) -> Events:
    given = {line.name: line for line in settings.lines}
    if not settings.scenarios:
        found = reserves(context, list(given), "lines")
        premiums, patterns = [], []
        for line in found.lines:
            own, payout = given.get(line.segment.name, Line(name="")), line.selected.payout
            held = line.selected.central if line.segment.carried is None else line.segment.carried
            premiums.append(held if own.premium is None else own.premium)
            patterns.append(floats(own.pattern or payout.amounts / payout.total))
        return Events(found.table(context.seed), floats(premiums), *_mid_year(patterns), True, found.left_out)
    table = read_scenarios(settings.scenarios, list(given))
    premiums = [line.premium or 0.0 for line in settings.lines]
    for index, entered in enumerate(settings.lines):
        if table.times is not None and entered.pattern:
            message = "The scenarios already give the time of each payment."
            raise refusal("two-timings", message, f"lines.{index}.pattern", "Remove the pattern.")
        if table.times is None and not entered.pattern and any(settings.risk_free):
            remedy = (
                "Give its `pattern`, a `time` on each row, or `risk_free: 0` for losses already discounted."
            )
            raise refusal("no-timing", "This line's losses cannot be discounted.", f"lines.{index}", remedy)
    times, shares = _mid_year([line.pattern or [1.0] for line in settings.lines])
    return Events(table, floats(premiums), times if table.times is None else table.times, shares, False, {})
