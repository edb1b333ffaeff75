"""Allocate the capital, and run each review's test on the result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, floats, share
from reportgen.calc.capital import what_if
from reportgen.calc.capital.myers_read import NO_VOLATILITY, Allocation, Company, allocate, capital_ratio_for
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units
from reportgen.methods.context import Context
from reportgen.methods.myers_read import checks
from reportgen.methods.myers_read.company import Source, inputs_of
from reportgen.methods.myers_read.settings import MyersReadSettings


@dataclass(frozen=True)
class LineShare:
    name: str
    liability: float
    liability_share: float
    cv: float
    capital_ratio: float
    capital: float
    capital_share: float
    # The change in the company's capital, at the same default ratio, if the whole line were left.
    exit_capital: float
    is_hedge: bool

    @property
    def takes_more_than_all(self) -> bool:
        return self.capital_share > 1.005


@dataclass(frozen=True, eq=False)
class MyersReadResult:
    source: Source
    capital_basis: str
    liability: float
    lines: Sequence[LineShare]
    company: Company
    allocation: Allocation
    consistent: bool
    left_out: Mapping[str, str]
    shapley: what_if.Shapley | None
    investment_capital: float | None
    investment_return: float | None
    cv_line: str | None
    cv_test: what_if.CvTest | None
    split: checks.SplitResult | None
    simulation: checks.ScenarioForms | None
    homogeneity: checks.HomogeneityResult | None
    rate: checks.RateResult | None
    settings: MyersReadSettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def largest(self) -> LineShare:
        return max(self.lines, key=lambda line: line.capital)

    @property
    def shapley_gap(self) -> tuple[LineShare, float] | None:
        """The line on which the two methods differ most, with its Shapley share."""
        if self.shapley is None:
            return None
        pairs = zip(self.lines, (self.shapley.shares * self.liability).tolist(), strict=False)
        return max(pairs, key=lambda pair: abs(pair[0].capital - pair[1]))

    @property
    def names(self) -> list[str]:
        return [line.name for line in self.lines]

    @property
    def by_capital_ratio(self) -> list[LineShare]:
        return sorted(self.lines, key=lambda line: line.capital_ratio)

    @property
    def default_digits(self) -> int | None:
        """The places that show the default ratio as a percentage; None if it is too small to show."""
        ratio = self.allocation.default_ratio
        return None if ratio < 1e-6 else 4 if ratio < 0.001 else 2

    @property
    def costly_to_leave(self) -> list[str]:
        least = self.allocation.capital / 1000
        return [line.name for line in self.lines if line.exit_capital > least and line is not self.largest]


def _capital_ratio(settings: MyersReadSettings, company: Company, surplus: float | None) -> tuple[float, str]:
    volatility = company.volatility(company.exposures)
    if settings.default_ratio is not None:
        ratio = float(capital_ratio_for(math.log(settings.default_ratio), volatility))
        if ratio <= 0 and volatility > NO_VOLATILITY:
            message = "The company's default value is below this with no capital at all."
            raise refusal("no-capital", message, "default_ratio", "Give a smaller one.")
        return ratio, "target"
    if settings.capital is not None:
        return settings.capital / company.total, "entered"
    if surplus is None or surplus <= 0:
        raise NotApplicable(
            "there is no positive surplus to allocate, and no capital or default ratio was selected"
        )
    return surplus / company.total, "surplus"


def _lines(names: Sequence[str], company: Company, base: Allocation) -> list[LineShare]:
    exits: Floats = what_if.exit_capital(company, base)
    return [
        LineShare(
            name,
            float(company.liabilities[at]),
            float(company.shares[at]),
            float(company.cvs[at]),
            float(base.line_capital_ratio[at]),
            float(base.line_capital[at]),
            float(base.line_capital[at] / base.capital),
            float(exits[at]),
            bool(base.cov_with_liabilities[at] < base.cov_with_assets[at]),
        )
        for at, name in enumerate(names)
    ]


def run(settings: MyersReadSettings, context: Context) -> MyersReadResult:
    inputs = inputs_of(settings, context)
    company = inputs.company
    ratio, basis = _capital_ratio(settings, company, context.surplus)
    base = allocate(company, ratio)
    shares = what_if.shapley(company, base) if 1 < len(company.exposures) <= what_if.MOST_SOURCES else None
    invested = shares.investment_capital if shares and settings.assets else None
    spread, cv_line, cv_test = settings.asset_spread, None, None
    if settings.cv_test:
        index = inputs.index(settings.cv_test.line, "cv_test.line")
        grid = floats(np.unique(settings.cv_test.values or np.arange(101) / 100))
        cv_line, cv_test = inputs.names[index], what_if.cv_test(company, ratio, index, grid)
    simulated = (inputs.consistent or inputs.table) and len(inputs.names) > 1 and company.cvs.any()
    return MyersReadResult(
        source=inputs.source,
        capital_basis=basis,
        liability=company.total,
        lines=_lines(inputs.names, company, base),
        company=company,
        allocation=base,
        consistent=inputs.consistent,
        left_out=inputs.left_out,
        shapley=shares,
        investment_capital=None if invested is None else invested * company.total,
        investment_return=None if spread is None else share((1 + ratio) * spread, invested),
        cv_line=cv_line,
        cv_test=cv_test,
        split=checks.split_result(inputs, settings.split, ratio) if settings.split else None,
        simulation=checks.scenario_forms(inputs, settings.simulation, base.capital, context.seed)
        if simulated
        else None,
        homogeneity=checks.homogeneity_result(settings.homogeneity, company.total, ratio)
        if settings.homogeneity
        else None,
        rate=checks.rate_result(inputs, settings.rate, base) if settings.rate else None,
        settings=settings,
        units=context.units,
    )
