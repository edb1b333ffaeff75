"""Judge each line on its marginal capital, and find the mix or the set of lines that earns most."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Flags, Floats, floats
from reportgen.calc.capital import economics
from reportgen.calc.capital.economics import Book, Returns
from reportgen.calc.capital.scenarios import Scenarios
from reportgen.calc.capital.whole_lines import MOST_LINES, WholeLines, whole_lines
from reportgen.errors import NotApplicable
from reportgen.formats import Units, factor
from reportgen.methods.capital_economics.settings import EconomicsSettings
from reportgen.methods.context import Context
from reportgen.methods.shared.scenario_table import read_scenarios, reserves

BUDGET_MULTIPLES = (0.5, 1, 2, 5, 10, 100)
POLICY_COUNTS = (1, 5, 10, 100, 1000)
# A smaller change in a line's volume is not worth a recommendation.
UNCHANGED = 0.005


@dataclass(frozen=True, eq=False)
class Mix:
    """At the best mix every line that is written has the same `marginal_return`."""

    book: Book
    returns: Returns
    marginal_return: float


@dataclass(frozen=True, eq=False)
class BestMix:
    mix: Mix
    grow: Sequence[str]
    shrink: Sequence[str]
    # Against today's mix at today's capital.
    gain_at_equal_capital: float
    ladder: Sequence[Mix]
    multiplier_by_policies: Mapping[int, float]


@dataclass(frozen=True, eq=False)
class EconomicsResult:
    """A parametric book has `book` and `best`; a scenario book has `whole_lines`."""

    names: Sequence[str]
    current: Returns
    target_return: float
    marginal_accepts: Flags
    allocated_accepts: Flags | None
    settings: EconomicsSettings = field(repr=False)
    units: Units = field(repr=False)
    book: Book | None = None
    best: BestMix | None = None
    no_best_mix: str | None = None
    whole_lines: WholeLines | None = None
    # Lines on which the allocated return and the direct comparison disagree.
    misjudged: Sequence[str] = ()
    from_engagement: bool = False
    left_out: Mapping[str, str] = field(default_factory=dict)
    scenarios: Scenarios | None = field(default=None, repr=False)

    def named(self, flags: Flags, value: bool = True) -> list[str]:
        return _named(self.names, flags == value)

    @property
    def tail_share(self) -> float:
        return 1 - self.settings.level

    @property
    def marginal_adds_up(self) -> bool:
        return factor(self.current.multiplier) == "1.000"

    @property
    def best_mix_gains(self) -> bool:
        return self.best is not None and self.best.gain_at_equal_capital > self.current.capital / 100_000

    @property
    def no_set_profits(self) -> bool:
        return self.whole_lines is not None and self.whole_lines.sets[0].profit <= 0

    @property
    def profit_change(self) -> float | None:
        """From writing only the best set of whole lines."""
        return self.whole_lines.sets[0].profit - self.current.profit if self.whole_lines else None


def _named(names: Sequence[str], flags: Flags) -> list[str]:
    return [name for name, flag in zip(names, flags, strict=True) if flag]


def _mix(book: Book, budget: float, by_share: bool) -> Mix:
    best = (economics.best_shares if by_share else economics.best_counts)(book, budget)
    returns = economics.evaluate(best, by_share)
    return Mix(best, returns, returns.multiplier * returns.return_on_capital)


def _best(book: Book, current: Returns, names: Sequence[str], settings: EconomicsSettings) -> BestMix:
    budget, by_share = settings.budget or current.capital, settings.growth == "shares"
    mix = _mix(book, budget, by_share)
    before, after = current.expected_loss, mix.returns.expected_loss
    return BestMix(
        mix,
        _named(names, after > before * (1 + UNCHANGED)),
        _named(names, after < before * (1 - UNCHANGED)),
        _mix(book, current.capital, by_share).returns.profit - current.profit,
        [] if by_share else [_mix(book, budget * multiple, False) for multiple in BUDGET_MULTIPLES],
        {} if by_share else {count: economics.policy_multiplier(mix.book, count) for count in POLICY_COUNTS},
    )


def _clears(profits: Floats, hurdle: float, capital: Floats) -> Flags:
    """Profit against a charge on capital, which stays right where the capital is negative."""
    return profits - hurdle * capital >= -1e-9 * float(np.abs(profits).max())


def _allocated_test(current: Returns, settings: EconomicsSettings) -> tuple[float, Flags | None]:
    target = current.return_on_capital if settings.target_return is None else settings.target_return
    known = math.isfinite(current.multiplier)
    return target, _clears(current.line_profit, target, current.allocated_capital) if known else None


def _parametric(settings: EconomicsSettings, units: Units) -> EconomicsResult:
    lines, names = settings.lines, [line.name for line in settings.lines]
    book = Book(
        floats([line.claims or 0.0 for line in lines]),
        floats([line.contagion or 0.0 for line in lines]),
        floats([line.claim_size for line in lines]),
        floats([line.margin_on((line.claims or 0.0) * line.claim_size) for line in lines]),
        settings.multiple,
    )
    current = economics.evaluate(book, settings.growth == "shares")
    best = reason = None
    try:
        best = _best(book, current, names, settings)
    except NotApplicable as problem:
        reason = str(problem)
    target, allocated = _allocated_test(current, settings)
    accepts = _clears(current.marginal_return, current.return_on_capital, np.ones(len(lines)))
    return EconomicsResult(names, current, target, accepts, allocated, settings, units, book, best, reason)


def run(settings: EconomicsSettings, context: Context) -> EconomicsResult:
    if settings.parametric:
        return _parametric(settings, context.units)
    if len(settings.lines) > MOST_LINES:
        raise NotApplicable(f"it compares every set of lines, so it takes at most {MOST_LINES}")
    given = {line.name: line for line in settings.lines}
    found = None if settings.scenarios else reserves(context, list(given), "lines")
    table = found.table(context.seed) if found else read_scenarios(settings.scenarios, list(given))
    lines = [given[line.segment.name] for line in found.lines] if found else settings.lines
    profits = floats(
        [
            line.margin_on(mean) * mean if line.profit is None else line.profit
            for line, mean in zip(lines, table.scenarios.means, strict=True)
        ]
    )
    parameter = {"sd": settings.multiple, "tvar": settings.level}.get(settings.measure, settings.wang or 0.0)
    current, whole = whole_lines(table.scenarios, profits, settings.measure, parameter)
    target, allocated = _allocated_test(current, settings)
    # The comparison of sets knows no target, so it is set against the book's own return.
    own = _clears(profits, current.return_on_capital, current.allocated_capital)
    return EconomicsResult(
        table.names,
        current,
        target,
        _clears(profits, current.return_on_capital, current.marginal_capital),
        allocated,
        settings,
        context.units,
        whole_lines=whole,
        misjudged=[] if allocated is None else _named(table.names, own != whole.best_lines),
        from_engagement=found is not None,
        left_out=found.left_out if found else {},
        scenarios=table.scenarios,
    )
