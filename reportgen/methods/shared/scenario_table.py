"""The joint outcomes that the capital methods share: a table of the user's, or the engagement's segments."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ConfigDict

from reportgen.arrays import Floats, floats
from reportgen.calc.capital.scenarios import Scenarios, simulate
from reportgen.calc.distribution import Distribution
from reportgen.errors import NotApplicable, ReportgenError, refusal, suggestion
from reportgen.fields import Number, Settings, Text, setting
from reportgen.methods.context import Context, Segment, Selected
from reportgen.readers.records import column_key

DRAWS = 20_000
MOST_ROWS = 200_000
MOST_LINES = 60


class ScenarioRow(Settings):
    """Every other key is a line's name, holding its loss."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Number]

    scenario: Text | None = setting(None, "A label. Rows with a `time` share their scenario's label.")
    probability: Number | None = setting(None, "The scenario's probability; equal by default.", ge=0, le=1)
    time: Number | None = setting(None, "Years until this row's payments.", ge=0, le=200)
    weight: Number | None = setting(None, "The scenario's weight in an allocation of your own.", ge=0)
    market_loss: Number | None = setting(None, "An index of market losses, in which larger is worse.")


def scenarios_setting() -> Any:
    return setting(list, "Losses by scenario, with a column for each line.", max_length=MOST_ROWS)


@dataclass(frozen=True, eq=False)
class ScenarioTable:
    """`scenarios` holds undiscounted totals; `payments` is by scenario, line and time, where times are given."""

    names: Sequence[str]
    scenarios: Scenarios
    labels: Sequence[str] = ()
    times: Floats | None = None
    payments: Floats | None = None
    weights: Floats | None = None
    market_loss: Floats | None = None


def check_unique(names: Iterable[str]) -> None:
    keys = [(column_key(name), name) for name in names]
    for index, (key, name) in enumerate(keys):
        if key in dict(keys[:index]):
            raise ValueError(f"{name} is given twice; keep one")


def _mistake(message: str, row: int | None, remedy: str) -> ReportgenError:
    return refusal("bad-scenarios", message, "scenarios" if row is None else f"scenarios.{row}", remedy)


def _losses(rows: Sequence[ScenarioRow], names: Sequence[str]) -> Floats:
    losses, columns = (
        np.full((len(rows), len(names)), np.nan),
        {column_key(name): at for at, name in enumerate(names)},
    )
    for heading in dict.fromkeys(heading for row in rows for heading in row.model_extra or ()):
        if column_key(heading) not in columns:
            raise _mistake(
                f"The column '{heading}' is not one of the lines.", None, suggestion(heading, names)
            )
        given = floats([(row.model_extra or {}).get(heading, np.nan) for row in rows])
        losses[~np.isnan(given), columns[column_key(heading)]] = given[~np.isnan(given)]
    for row, column in np.argwhere(np.isnan(losses))[:1]:
        raise _mistake(f"Row {row + 1} has no loss for {names[column]}.", row, "Give one, or 0 for no loss.")
    return losses


def _by_scenario(rows: Sequence[ScenarioRow], groups: Sequence[Sequence[int]], name: str) -> Floats | None:
    """A column that is given for every scenario or for none."""
    found = [{getattr(rows[row], name) for row in group} - {None} for group in groups]
    if not any(found):
        return None
    for group, values in zip(groups, found, strict=True):
        if len(values) != 1:
            message = (
                f"The scenario at row {group[0] + 1} has {'more than one' if values else 'no'} `{name}`."
            )
            raise _mistake(message, group[0], "Give every scenario one, or leave the column out.")
    return floats([values.pop() for values in found])


def _timed(rows: Sequence[ScenarioRow]) -> tuple[list[list[int]], Floats]:
    """Each scenario's rows in order of time, and the times."""
    groups: dict[str, list[int]] = {}
    for index, row in enumerate(rows):
        if row.scenario is None or row.time is None:
            raise _mistake(
                f"Row {index + 1} needs a `scenario` and a `time`.", index, "Give both on every row."
            )
        groups.setdefault(row.scenario, []).append(index)
    times = sorted({row.time or 0.0 for row in rows})
    for label, group in groups.items():
        group.sort(key=lambda index: rows[index].time or 0.0)
        if [rows[index].time for index in group] != times:
            message = f"Scenario {label} does not have one row for each of the {len(times)} times."
            raise _mistake(message, group[0], "Give each time once, with 0 where nothing is paid.")
    return list(groups.values()), floats(times)


def read_scenarios(rows: Sequence[ScenarioRow], names: Sequence[str]) -> ScenarioTable:
    """With no `names`, the lines are the first row's columns. Scenarios of no probability are dropped."""
    names = names or [name[:1].upper() + name[1:].replace("_", " ") for name in rows[0].model_extra or ()]
    if not 0 < len(names) <= MOST_LINES:
        raise _mistake(
            f"The table has {len(names)} lines.", None, f"Give from 1 to {MOST_LINES} loss columns."
        )
    timed = any(row.time is not None for row in rows)
    groups, times = _timed(rows) if timed else ([[index] for index in range(len(rows))], None)
    chances = _by_scenario(rows, groups, "probability")
    chances = np.full(len(groups), 1 / len(groups)) if chances is None else chances
    if abs(chances.sum() - 1) > 1e-4:
        raise _mistake(f"The probabilities add to {chances.sum():.6g}.", None, "Make them add to 1.")
    kept = chances > 0
    payments = _losses(rows, names)[np.array(groups)[kept]].transpose(0, 2, 1)
    weights, market = (_by_scenario(rows, groups, name) for name in ("weight", "market_loss"))
    return ScenarioTable(
        names,
        Scenarios(payments.sum(axis=2), chances[kept] / chances.sum()),
        [rows[groups[index][0]].scenario or str(index + 1) for index in np.flatnonzero(kept)],
        times,
        payments if timed else None,
        None if weights is None else weights[kept],
        None if market is None else market[kept],
    )


@dataclass(frozen=True, eq=False)
class ReserveLine:
    segment: Segment
    selected: Selected
    outcomes: Distribution


@dataclass(frozen=True, eq=False)
class Reserves:
    """The net segments that have a distribution of outcomes. `left_out` gives the reason for each other one."""

    lines: Sequence[ReserveLine]
    correlation: Floats
    left_out: Mapping[str, str]

    def table(self, seed: int) -> ScenarioTable:
        scenarios = simulate([line.outcomes for line in self.lines], self.correlation, DRAWS, seed)
        return ScenarioTable([line.segment.title for line in self.lines], scenarios)


def reserves(context: Context, names: Sequence[str], place: str) -> Reserves:
    """The segments that the setting at `place` names, or all that the opinion covers."""
    total, everything = context.total, context.on()
    if not everything:
        raise NotApplicable("it needs scenarios, lines with their own figures, or net loss data")
    lines, left_out = [], {}
    for segment in context.on("net", names, place):
        if not names and total and segment.name in total.left_out:
            left_out[segment.title] = "because the opinion excludes the amount"
        elif segment.selected is None or segment.selected.central <= 0:
            left_out[segment.title] = "for lack of a positive unpaid estimate"
        elif segment.outcomes is None:
            left_out[segment.title] = "for lack of a distribution of outcomes"
        else:
            lines.append(ReserveLine(segment, segment.selected, segment.outcomes))
    if not lines:
        raise NotApplicable("no net segment has a positive unpaid estimate and a distribution of outcomes")
    if len(lines) > MOST_LINES:
        raise NotApplicable(f"it takes at most {MOST_LINES} segments, and none were chosen")
    if names:
        left_out |= {item.title: "by choice" for item in everything if item.name not in names}
    left_out |= {
        item.title: "for lack of a distribution of outcomes"
        for item in context.provisions
        if item.basis == "net"
    }
    order = [everything.index(line.segment) for line in lines]
    matrix = np.eye(len(everything)) if context.correlation is None else context.correlation
    return Reserves(lines, matrix[np.ix_(order, order)], left_out)
