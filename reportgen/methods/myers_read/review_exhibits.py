"""Tables and charts of the scenario forms, the split, the homogeneity test and the rate."""

from __future__ import annotations

import numpy as np

from reportgen.calc.distribution import Discrete
from reportgen.chart import Axis, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, RowStyle, Table, Value, labels
from reportgen.formats import rate
from reportgen.methods.myers_read.checks import HomogeneityResult, RateResult, ScenarioForms, SplitResult
from reportgen.methods.myers_read.run import MyersReadResult


def review_exhibits(result: MyersReadResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [_split_table(result, result.split)] if result.split else []
    if result.simulation and result.simulation.forms:
        items.append(_forms_table(result, result.simulation))
    if result.simulation and result.simulation.window_ranks:
        items += _window(result, result.simulation, *result.simulation.window_ranks)
    items += [_homogeneity_table(result, result.homogeneity)] if result.homogeneity else []
    return items + ([_rate_table(result, result.rate)] if result.rate else [])


def _split_table(result: MyersReadResult, split: SplitResult) -> Table:
    before: list[Value] = [line.capital for line in result.lines]
    before.insert(split.index + 1, BLANK)
    columns = [
        labels("Line", split.names),
        Column("liability", "Liability", split.liabilities, total=True),
        Column("cv", "Coefficient of variation", split.cvs, "percent", split.allocation.liability_cv),
        Column(
            "ratio",
            "Capital ratio",
            split.allocation.line_capital_ratio,
            "percent",
            split.allocation.capital_ratio,
            note="The allocation repeated with the two parts",
        ),
        Column(
            "after",
            "Capital after",
            split.allocation.line_capital,
            total=True,
            formula="{liability} * {ratio}",
        ),
        Column(
            "before",
            "Capital before",
            before,
            total=True,
            note=f"The whole of {split.line} is shown against its first part",
        ),
    ]
    return Table("split", f"Splitting {split.line}", columns)


def _forms_table(result: MyersReadResult, simulation: ScenarioForms) -> Table:
    given = result.settings.simulation
    level, width = rate(given.level), rate(given.half_width)
    wording = {
        "normal": (
            "Normal formula",
            f"The normal score at {level} × covariance with the total / the total’s standard deviation",
        ),
        "window": (
            "Ruin window",
            f"Average loss less the mean, in scenarios whose total ranks within {width} of {level}",
        ),
        "tail": ("Tail average", f"Average loss less the mean, in scenarios whose total ranks above {level}"),
        "default": (
            "Constant default",
            "Average loss less the mean in scenarios that exhaust the capital, less a share of their shortfall in proportion to liability",
        ),
        "threshold": (
            "Above threshold",
            f"Average loss less the mean, in scenarios whose total exceeds {result.units.money(given.threshold)}",
        ),
        "weights": ("Given weights", "Average loss under the weights supplied, less the mean"),
    }
    columns = [
        labels("Line", result.names),
        *(
            Column(name, wording[name][0], form.line_capital, total=True, note=wording[name][1])
            for name, form in simulation.forms.items()
        ),
    ]
    notes = ["Assets are treated as riskless, and no column is scaled to the company’s capital."]
    return Table("forms", "Capital by line from scenarios", columns, f"{simulation.count:,} scenarios", notes)


def _window(result: MyersReadResult, simulation: ScenarioForms, first: int, last: int) -> list[Table | Chart]:
    scenarios, money = simulation.scenarios, result.units.money
    order = np.argsort(scenarios.totals, kind="stable")
    wanted = (1, first - 1, first, first + 1, last - 1, last, last + 1, simulation.count)
    ranks = sorted({rank for rank in wanted if 1 <= rank <= simulation.count})
    rows = scenarios.losses[order[np.array(ranks) - 1]]
    columns = [
        labels("Rank", (f"{rank:,}" for rank in ranks)),
        *(Column(f"line{at}", name, rows[:, at]) for at, name in enumerate(result.names)),
        Column("total", "Total", rows.sum(axis=1)),
    ]
    styles: dict[int, RowStyle] = {at: "selected" for at, rank in enumerate(ranks) if first <= rank <= last}
    notes = [f"The window holds ranks {first:,} to {last:,}; its rows are shaded."]
    low, high = scenarios.totals[order[[first - 1, last - 1]]]
    levels = np.linspace(0.001, 0.999, 300)
    totals = Discrete.of(scenarios.totals, "outcomes", scenarios.probabilities).quantiles(levels)
    plot = Lines(
        [Series("", levels, totals, "step")],
        Axis("Total losses"),
        Axis("Cumulative probability", "percent"),
        guides=[Guide("Mean", float(scenarios.means.sum())), Guide("Window", low, until=high)],
    )
    return [
        Table(
            "ranks",
            "Scenarios at the edges of the ruin window",
            columns,
            notes=notes,
            row_styles=styles,
            numbered=False,
        ),
        Chart("window", f"The ruin window averages total losses from {money(low)} to {money(high)}", plot),
    ]


def _homogeneity_table(result: MyersReadResult, test: HomogeneityResult) -> Table:
    assert result.settings.homogeneity
    tolerance, volumes = result.settings.homogeneity.tolerance, len(test.expected_losses)

    def every(name: str) -> list[float]:
        return [value for item in test.by_limit for value in getattr(item, name)]

    departures = [Cell(value, mark="flag" if abs(value) > tolerance else "") for value in every("departure")]
    columns = [
        labels(
            "Limit",
            ("" if at else result.units.money(limit) for limit in test.limits for at in range(volumes)),
        ),
        Column("volume", "Expected losses", np.tile(test.expected_losses, len(test.limits))),
        Column(
            "whole",
            "Total",
            every("total_derivative"),
            "percent",
            digits=2,
            group="Marginal default value",
            note="The change in default value per unit of new business, from a shifted lognormal fitted to three moments",
        ),
        Column(
            "scaled",
            "Homogeneous",
            every("homogeneous_derivative"),
            "percent",
            digits=2,
            group="Marginal default value",
            note="Default value / {volume}",
        ),
        Column(
            "rest",
            "Remainder",
            every("inhomogeneous_derivative"),
            "percent",
            formula="{whole} - {scaled}",
            digits=2,
            group="Marginal default value",
        ),
        Column(
            "departure",
            "Departure",
            departures,
            "percent",
            formula="{rest} / {scaled}",
            digits=0,
            note=f"Marked beyond {rate(tolerance)}",
        ),
        Column(
            "multiplier",
            "Multiplier",
            every("multiplier"),
            "number",
            formula="{scaled} / {whole}",
            note="It is 1 when the shares add up",
        ),
    ]
    return Table(
        "homogeneity",
        "Growth by new risks",
        columns,
        f"Capital is {rate(round(test.capital_ratio, 3))} of expected losses",
    )


def _rate_table(result: MyersReadResult, found: RateResult) -> Table:
    headings = {"tax_load": "Tax on capital", "supply": "Bond, supply side", "demand": "Bond, demand side"}
    captions = [
        "Discount rate",
        "Discounted losses",
        "Load for tax or risk",
        "Expense ratio",
        "Premium",
        "Rate per exposure, in dollars",
    ]
    columns = [labels("Item", captions)]
    for name, item in found.build_ups.items():
        values: list[Value] = [
            Cell(item.discount_rate, "percent"),
            item.discounted_loss,
            item.load,
            Cell(item.expense_ratio, "percent"),
            item.premium,
            Cell(item.rate * result.units.scale, "dollars"),
        ]
        columns.append(Column(name, headings[name], values))
    notes = [
        "Premium = (discounted losses + load) / (1 − expense ratio). The tax load is capital × the risk-free rate × years held × the tax rate."
    ]
    if len(columns) > 2:
        notes.append("The bond’s load is its price of risk × the standard deviation of the losses.")
    return Table(
        "rate", "From capital to a rate", columns, notes=notes, row_styles={5: "subtotal"}, numbered=False
    )
