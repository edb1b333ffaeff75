"""Tables and charts of `sufficiency`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from reportgen.arrays import share
from reportgen.calc.variability.sufficiency import central_value
from reportgen.chart import Axis, Chart, Guide, Lines, Ranges, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, labels
from reportgen.formats import exists, ordinal, percent, rate
from reportgen.methods.shared.stated_distribution import density_series, plotted_amounts
from reportgen.methods.sufficiency.run import Findings, SufficiencyResult

BANDS = {
    "below": "Below the floor",
    "prudent": "Prudent",
    "conservative": "Conservative",
    "above": "Above the range",
    None: None,
}
CHECKS = (
    "CV falls with each newer year",
    "Error rises with each newer year",
    "Total has the lowest CV",
    "Total has the largest error",
)


def exhibits(result: SufficiencyResult) -> list[Table | Chart]:
    if found := result.findings:
        items = [*_charts(result, found), _ranges(result, found), _percentiles(found)]
        return [*items, *_by_line(found), *_surplus(found), *_diagnostics(result, found)]
    ends = result.settings.estimates
    assert ends
    plot = Ranges(
        ["Total"],
        [ends.low],
        [result.floor],
        [ends.high],
        [result.carried],
        Axis("Unpaid claims"),
        point_label="Midpoint",
    )
    return [
        Chart(
            "density",
            f"The carried reserve {'reaches' if result.meets_floor else 'is below'} the midpoint of the estimates",
            plot,
        )
    ]


def _charts(result: SufficiencyResult, found: Findings) -> list[Table | Chart]:
    whole, outcomes, money = found.total, found.total.distribution, result.units.money
    amounts = plotted_amounts(outcomes)
    top = max(float(amounts[-1]), whole.low) if whole.high is None else whole.high
    guides = [Guide("", whole.low, until=top), Guide("Mean", whole.mean), Guide("Carried", result.carried)]
    density = Lines(
        [density_series("", outcomes, "line")],
        Axis("Unpaid claims"),
        Axis("", "number", hide_ticks=True),
        guides=guides,
    )
    series = [Series("As modeled", outcomes.cdfs(amounts), amounts)]
    if found.allocation:
        levels = np.linspace(0.002, 0.995, 120)
        together = whole.mean + sum(line.distribution.quantiles(levels) - line.mean for line in found.lines)
        series.append(Series("If all lines moved together", levels, np.asarray(together), "dashed"))
    cumulative = Lines(
        series, Axis("Unpaid claims"), Axis("Chance of sufficiency", "percent"), guides=guides[2:]
    )
    needed = f"It would take {money(found.disclosed)} to cover {rate(result.settings.disclose)} of outcomes"
    return [
        Chart(
            "density",
            f"The carried reserve covers {_covered(whole.sufficiency)} of outcomes",
            density,
            "Distribution of outcomes; the probability range is shaded",
        ),
        Chart(
            "cumulative",
            needed if exists(found.disclosed) else "The chance of sufficiency rises with the reserve",
            cumulative,
        ),
    ]


def _covered(chance: float | None) -> str:
    if chance is None or 0.01 <= chance <= 0.99:
        return percent(chance, 0)
    return "less than 1%" if chance < 0.01 else "more than 99%"


def _ranges(result: SufficiencyResult, found: Findings) -> Table:
    whole, chosen = found.total, result.settings
    width = abs(whole.mean) * chosen.fixed_share
    top = "upward" if whole.high is None else f"to the {ordinal(100 * chosen.upper)} percentile"
    rows = {
        f"{chosen.floor.capitalize()} {top}": (whole.low, whole.high),
        f"Mean less and plus {rate(chosen.fixed_share)}": (whole.mean - width, whole.mean + width),
    }
    columns = [labels("Range", rows)]
    for group in ("Amount", "Chance of sufficiency"):
        for side, heading in enumerate(("Low", "High")):
            ends = [pair[side] for pair in rows.values()]
            values: list[Value] = [
                BLANK if end is None else end if group == "Amount" else whole.distribution.cdf(end)
                for end in ends
            ]
            columns.append(
                Column(
                    f"end{len(columns)}",
                    heading,
                    values,
                    "amount" if group == "Amount" else "percent",
                    group=group,
                )
            )
    return Table(
        "ranges", "The probability range beside a fixed percentage", columns, numbered=False, in_text=True
    )


def _percentiles(found: Findings) -> Table:
    outcomes = found.total.distribution
    points = {
        f"{ordinal(level)} percentile": outcomes.quantile(level / 100)
        for level in (5, 10, 25, 50, 75, 90, 95, 99)
    }
    points |= {"Mode": central_value(outcomes, "mode"), **found.reserves}
    rows = dict(sorted((row for row in points.items() if exists(row[1])), key=lambda row: row[1]))
    columns = [
        labels("Point", rows),
        Column("amount", "Amount", list(rows.values())),
        Column(
            "margin",
            "Over the mean",
            [amount - outcomes.mean for amount in rows.values()],
            note="{amount} less the mean",
        ),
        Column(
            "chance",
            "Chance of sufficiency",
            outcomes.cdfs(list(rows.values())),
            "percent",
            note="The share of outcomes at or below {amount}",
        ),
    ]
    return Table(
        "percentiles",
        "Distribution of outcomes",
        columns,
        row_styles={list(rows).index("Carried"): "selected"},
    )


def _by_line(found: Findings) -> Iterator[Table]:
    if not (split := found.allocation):
        return
    rows, whole = [*found.lines, found.total], found.total
    columns = [
        labels("Line", (row.title for row in rows)),
        column_of("carried", "Carried", rows),
        column_of("mean", "Mean", rows),
        column_of("margin", "Margin", rows),
        column_of("sufficiency", "Chance of sufficiency", rows, "percent", digits=0),
        Column("band", "Band", [BANDS[row.band] for row in rows], "text"),
    ]
    apart = not np.isclose(sum(line.mean for line in found.lines), whole.mean)
    notes = (
        [
            "The total is not the sum of these lines: it includes amounts that have no distribution of their own."
        ]
        if apart
        else []
    )
    yield Table(
        "lines",
        "Each line tested alone",
        columns,
        "",
        notes,
        {len(rows) - 1: "total"},
        numbered=False,
        in_text=True,
    )
    columns = [
        labels("Line", (line.title for line in found.lines)),
        column_of(
            "sd",
            "Standard deviation",
            found.lines,
            total=split.combined_sd,
            note="The total allows for correlation",
        ),
        Column(
            "share",
            "Share of variance",
            split.shares,
            "percent",
            True,
            note="The line’s covariance with the total, over the total’s variance",
        ),
        Column(
            "margin",
            "Allocated margin",
            split.margins,
            total=True,
            note="{share} × (total carried − total mean)",
        ),
        column_of("low", "Own floor", found.lines, total=True),
        Column(
            "floor",
            "Adjusted floor",
            split.floors,
            total=True,
            note="{low}, plus {share} of the gap to the total’s floor",
        ),
    ]
    yield Table("allocation", "Allocation of the margin", columns[:4] if whole.low == whole.mean else columns)


def _surplus(found: Findings) -> Iterator[Table]:
    if not found.surplus_cases:
        return
    several = len(found.surplus_cases) > 1
    columns = [
        labels("Reserve set at", [*found.reserves, "Chance that claims exhaust surplus"]),
        Column("reserve", "Reserve", [*found.reserves.values(), BLANK]),
    ]
    for index, case in enumerate(found.surplus_cases):
        values: list[Value] = [*case.at_reserves.tolist(), Cell(case.exhaustion, "percent")]
        columns.append(
            Column(f"surplus{index}", f"Surplus, case {index + 1}" if several else "Surplus", values)
        )
    notes = ["Before tax. The chance counts reserve risk only."]
    yield Table(
        "surplus",
        "Surplus at other reserves",
        columns,
        "",
        notes,
        {len(found.reserves): "rule"},
        numbered=False,
        in_text=True,
    )


def _diagnostics(result: SufficiencyResult, found: Findings) -> Iterator[Table]:
    if found.year_checks:
        words: dict[bool | None, Value] = {True: "Yes", False: Cell("No", mark="flag"), None: None}
        columns = [
            Column(
                f"check{index}",
                heading,
                [words[astuple(checks)[index]] for checks in found.year_checks.values()],
                "text",
            )
            for index, heading in enumerate(CHECKS)
        ]
        notes = [
            "CV is the coefficient of variation."
            + (
                " Segments are checked on Mack’s standard errors of paid losses."
                if result.from_engagement
                else ""
            )
        ]
        yield Table(
            "checks",
            "Patterns expected of a steady book",
            [labels("Book", found.year_checks), *columns],
            notes=notes,
            numbered=False,
            in_text=True,
        )
    if years := result.settings.years:
        columns = [
            labels("Year", (year.name for year in years)),
            column_of("mean", "Mean", years, total=True),
            column_of("sd", "Standard deviation", years, total=found.total.sd),
            Column(
                "cv", "CV", [share(year.sd, year.mean) for year in years], "percent", formula="{sd} / {mean}"
            ),
        ]
        yield Table("years", "Outcomes by year", columns)
