"""Entering or leaving whole lines, judged on scenarios (Meyers 2003, Example 6)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, floats
from reportgen.calc.capital.economics import Returns, return_on, returns
from reportgen.calc.capital.scenarios import Scenarios, tvar, wang
from reportgen.calc.distribution import Discrete
from reportgen.errors import NotApplicable

Measure = Literal["sd", "max", "tvar", "wang"]
MOST_LINES = 12


def capital_for(losses: Floats, probabilities: Floats, measure: Measure, parameter: float) -> float:
    """The risk measure less the mean, which premium is taken to fund."""
    outcomes = Discrete.of(losses, "outcomes", probabilities)
    if measure == "sd":
        capital = parameter * outcomes.sd
    elif measure == "max":
        capital = float(outcomes.values[-1]) - outcomes.mean
    else:
        edges = np.concatenate([[0.0], np.minimum(np.cumsum(outcomes.masses)[:-1], 1.0), [1.0]])
        distortion = tvar(parameter) if measure == "tvar" else wang(parameter)
        capital = float(outcomes.values @ np.diff(distortion(edges))) - outcomes.mean
    return capital if capital > 1e-10 * np.abs(losses).max() else 0.0


@dataclass(frozen=True)
class LineSet:
    lines: tuple[int, ...]
    profit: float
    capital: float
    return_on_capital: float


@dataclass(frozen=True, eq=False)
class WholeLines:
    """`sets` run from the highest return down. Back-out capital gives the best set's lines its return."""

    standalone_capital: Floats
    standalone_return: Floats
    sets: Sequence[LineSet]
    best_lines: Flags
    back_out_capital: Floats


def whole_lines(
    scenarios: Scenarios, profits: Floats, measure: Measure, parameter: float
) -> tuple[Returns, WholeLines]:
    lines = tuple(range(len(profits)))
    capitals: dict[tuple[int, ...], float] = {(): 0.0}
    # Larger sets come first, so that a tie keeps the lines.
    for size in range(len(lines), 0, -1):
        for chosen in combinations(lines, size):
            losses = scenarios.losses @ np.isin(lines, chosen)
            capitals[chosen] = capital_for(losses, scenarios.probabilities, measure, parameter)
    capital = capitals[lines]
    if capital <= 0:
        raise NotApplicable("the book needs no capital under this formula")
    marginal = floats([capital - capitals[lines[:line] + lines[line + 1 :]] for line in lines])
    alone = floats([capitals[(line,)] for line in lines])
    sets = [
        LineSet(chosen, profit := float(profits[list(chosen)].sum()), needed, profit / needed)
        for chosen, needed in capitals.items()
        if needed > 0
    ]
    sets.sort(key=lambda item: -round(item.return_on_capital, 12))
    best, kept = sets[0], np.isin(lines, sets[0].lines)
    back_out = profits * kept * (best.capital / best.profit if best.profit > 0 else np.nan)
    book = returns(scenarios.means, profits, capital, marginal, return_on(profits, marginal))
    return book, WholeLines(alone, return_on(profits, alone), sets, kept, back_out)
