"""What the reviews add to the closed form: scenario forms, a split, the homogeneity test and a rate."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.capital import co_measures, rate_loads
from reportgen.calc.capital.co_measures import CoMeasure
from reportgen.calc.capital.homogeneity import Homogeneity, homogeneity, limited_moment_ratios
from reportgen.calc.capital.myers_read import Allocation, allocate
from reportgen.calc.capital.rate_loads import RateBuildUp
from reportgen.calc.capital.scenarios import Scenarios, normal_grid, simulate
from reportgen.calc.capital.what_if import split_line
from reportgen.calc.distribution import ClosedForm, Distribution
from reportgen.errors import NotApplicable, refusal
from reportgen.methods.myers_read.company import Inputs
from reportgen.methods.myers_read.settings import HomogeneityTest, RateLoad, Simulation, Split
from reportgen.methods.shared.scenario_table import DRAWS, MOST_ROWS

FEW_SCENARIOS = 30


@dataclass(frozen=True, eq=False)
class ScenarioForms:
    """`skipped` gives the reason for each form that has no result; `thin` names those on few scenarios."""

    count: int
    forms: Mapping[str, CoMeasure]
    skipped: Mapping[str, str]
    thin: Sequence[str]
    # The ranks, upward from 1, of the window's first and last scenarios.
    window_ranks: tuple[int, int] | None
    scenarios: Scenarios = field(repr=False)


def _scenarios(inputs: Inputs, given: Simulation, seed: int) -> Scenarios:
    company, size = inputs.company, len(inputs.names)
    matrix, sds = company.correlation[:size, :size], company.liabilities * company.cvs
    if given.grid_points:
        if inputs.table or given.grid_points**size > MOST_ROWS or not np.allclose(matrix, np.eye(size)):
            message = (
                f"A grid takes uncorrelated lines, no `scenarios` and at most {MOST_ROWS:,} combinations."
            )
            raise refusal("bad-grid", message, "simulation.grid_points", "Leave it out to simulate instead.")
        return normal_grid(company.liabilities, sds, given.grid_points)
    if inputs.table:
        return inputs.table.scenarios
    shapes: list[Distribution] = [ClosedForm("lognormal", 1.0, cv) for cv in company.cvs]
    if inputs.reserves:
        shapes = [
            line.outcomes if line.outcomes.sd else shape
            for line, shape in zip(inputs.reserves.lines, shapes, strict=True)
        ]
    drawn = simulate(shapes, matrix, DRAWS, seed)
    # Each line keeps its shape, at the liability and deviation that the closed form uses.
    stretch = sds / floats([shape.sd or 1.0 for shape in shapes])
    return Scenarios.equally_likely(company.liabilities + (drawn.losses - drawn.means) * stretch)


def scenario_forms(inputs: Inputs, given: Simulation, capital: float, seed: int) -> ScenarioForms:
    scenarios, company, size = _scenarios(inputs, given, seed), inputs.company, len(inputs.names)
    window = co_measures.window_weights(scenarios, given.level, given.half_width)
    steps: dict[str, Callable[[], CoMeasure]] = {
        "normal": lambda: co_measures.normal_ruin(
            company.liabilities * company.cvs, company.correlation[:size, :size], given.level
        ),
        "window": lambda: co_measures.weighted(scenarios, window),
        "tail": lambda: co_measures.weighted(scenarios, co_measures.tail_weights(scenarios, given.level)),
        "default": lambda: co_measures.constant_default(scenarios, capital),
    }
    if (threshold := given.threshold) is not None:
        steps["threshold"] = lambda: co_measures.weighted(scenarios, floats(scenarios.totals > threshold))
    if inputs.table and (weights := inputs.table.weights) is not None:
        steps["weights"] = lambda: co_measures.weighted(scenarios, weights)
    forms, skipped = {}, {}
    for name, step in steps.items():
        try:
            forms[name] = step()
        except NotApplicable as reason:
            skipped[name] = str(reason)
    ranks = np.flatnonzero(window[np.argsort(scenarios.totals, kind="stable")]) + 1
    thin = [
        name for name, form in forms.items() if (form.scenarios_weighted or FEW_SCENARIOS) < FEW_SCENARIOS
    ]
    ends = (int(ranks[0]), int(ranks[-1])) if len(ranks) else None
    return ScenarioForms(len(window), forms, skipped, thin, ends, scenarios)


@dataclass(frozen=True, eq=False)
class SplitResult:
    """Arrays cover every line after the split; the two parts start at `index`."""

    line: str
    index: int
    names: Sequence[str]
    liabilities: Floats
    cvs: Floats
    sibling_correlation: float
    correlation: Floats
    allocation: Allocation

    @property
    def parts(self) -> list[tuple[str, float]]:
        """The name and capital of each."""
        return [(self.names[at], self.allocation.line_capital[at]) for at in (self.index, self.index + 1)]


def split_result(inputs: Inputs, given: Split, capital_ratio: float) -> SplitResult:
    index, names = inputs.index(given.line, "split.line"), list(inputs.names)
    sizes, whole = floats([part.liability for part in given.parts]), inputs.company.liabilities[index]
    if abs(sizes.sum() - whole) > 1e-3 * whole:
        message = f"The parts add to {sizes.sum():,.2f}, and the line is {whole:,.2f}."
        raise refusal("bad-split", message, "split.parts", "Make them agree.")
    try:
        after = split_line(
            inputs.company, index, sizes * whole / sizes.sum(), floats([part.cv for part in given.parts])
        )
    except NotApplicable as reason:
        raise refusal(
            "bad-split", f"This split is impossible: {reason}.", "split.parts", "Change a `cv`."
        ) from None
    names[index : index + 1] = [part.name for part in given.parts]
    sibling = float(after.correlation[index, index + 1])
    return SplitResult(
        inputs.names[index],
        index,
        names,
        after.liabilities,
        after.cvs,
        sibling,
        after.correlation,
        allocate(after, capital_ratio),
    )


@dataclass(frozen=True, eq=False)
class HomogeneityResult:
    expected_losses: Floats
    capital_ratio: float
    limits: Sequence[float]
    by_limit: Sequence[Homogeneity]
    cases: int
    material_cases: int


def homogeneity_result(given: HomogeneityTest, liability: float, capital_ratio: float) -> HomogeneityResult:
    volumes, ratio = floats(given.expected_losses or [liability]), given.capital_ratio or capital_ratio
    by_limit = []
    for item in given.limits:
        if item.m2_over_m1 and item.m3_over_m1:
            moments = item.m2_over_m1, item.m3_over_m1
        else:
            assert given.mu is not None and given.sigma is not None
            moments = limited_moment_ratios(given.mu, given.sigma, item.limit)
        by_limit.append(homogeneity(volumes, given.contagion, ratio, *moments))
    departures = np.abs([item.departure for item in by_limit])
    limits = [item.limit for item in given.limits]
    return HomogeneityResult(
        volumes, ratio, limits, by_limit, departures.size, int((departures > given.tolerance).sum())
    )


@dataclass(frozen=True, eq=False)
class RateResult:
    line: str | None
    capital_ratio: float
    capital: float
    price_of_risk: float | None
    build_ups: Mapping[str, RateBuildUp]


def rate_result(inputs: Inputs, given: RateLoad, base: Allocation) -> RateResult:
    index = None if given.line is None else inputs.index(given.line, "rate.line")
    ratio = base.capital_ratio if index is None else float(base.line_capital_ratio[index])
    loss, risk_free, years = given.expected_loss, given.risk_free, given.years
    rate = risk_free + given.loss_beta * ((given.market_return or 0.0) - risk_free)
    capital = ratio * loss / (1 + rate) ** years
    tax = rate_loads.tax_on_capital(capital, risk_free, years, given.tax_rate)
    build_ups = {
        "tax_load": rate_loads.build_up(loss, rate, years, tax, given.expense_ratio, given.exposures)
    }
    price = None
    if bond := given.cat_bond:
        price = rate_loads.price_of_risk(bond.face, bond.price, bond.loss_probability, risk_free)
        for side, expenses in (("supply", given.expense_ratio), ("demand", bond.premium_tax)):
            build_ups[side] = rate_loads.build_up(
                loss, risk_free, years, price * bond.loss_sd, expenses, given.exposures
            )
    return RateResult(None if index is None else inputs.names[index], ratio, capital, price, build_ups)
