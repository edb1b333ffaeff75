"""Tables and charts of `unearned-premium`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from reportgen.calc.margins.premium_reserve import Tests
from reportgen.chart import Axis, Bars, Chart, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import listing, percent, rate
from reportgen.methods.unearned_premium.run import DURATIONS, LOADS, PremiumResult

TESTS = {
    "refund": "Test 1: refund",
    "proportional": "Test 2: proportion",
    "present_value": "Test 3: present value",
}
CREDIT_TITLES = {
    "salvage": "Salvage and subrogation",
    "reinsurance": "Reinsurance",
    "deductibles": "Deductibles and self-insured retentions",
    "other_credits": "Other approved credits",
}


def exhibits(result: PremiumResult) -> list[Table | Chart]:
    return [
        *_charts(result),
        _position(result),
        _groups(result),
        _years(result),
        _workings(result),
        _credits(result),
        *_earning(result),
        *_loads(result),
    ]


def _test_columns(rows: Sequence[Tests], summed: bool = True) -> list[Column]:
    return [column_of(key, heading, rows, total=summed or BLANK) for key, heading in TESTS.items()]


def _charts(result: PremiumResult) -> Iterator[Chart]:
    groups = result.groups
    series = [
        Series(heading, [getattr(group.tests, key) for group in groups]) for key, heading in TESTS.items()
    ]
    used = sorted({group.governing for group in groups})
    title = (
        f"Test {used[0]} sets the reserve throughout"
        if len(used) == 1
        else f"Tests {listing(used)} each set part of the reserve"
    )
    yield Chart(
        "tests",
        title,
        Bars([group.title for group in groups], series, Axis("Unearned premium")),
        "By policy year",
    )
    if len(result.runoff) > 2:
        plot = Bars(
            ["Now", *map(str, range(1, len(result.runoff)))],
            [Series("", result.runoff)],
            Axis("Unearned premium"),
        )
        title = f"The reserve would be {result.units.money(result.runoff[1])} in a year"
        yield Chart(
            "runoff",
            title,
            plot,
            "At each year-end, with costs as projected, no new business and no refund test",
        )


def _position(result: PremiumResult) -> Table:
    settings = result.settings
    columns = [
        labels("Basis", ["Direct and assumed", "Ceded", "Net"]),
        Column("required", "Minimum", [result.gross, settings.ceded, result.net]),
    ]
    if settings.carried is not None:
        margin = result.carried_less_required
        columns += [
            Column("carried", "Carried", [settings.carried, settings.ceded, result.carried_net]),
            Column("margin", "Carried less minimum", [margin, BLANK, margin]),
        ]
    return Table(
        "position", "Unearned premium reserve", columns, row_styles={2: "total"}, numbered=False, in_text=True
    )


def _groups(result: PremiumResult) -> Table:
    groups = result.groups
    columns = [
        labels("Policy year", (group.title for group in groups)),
        *_test_columns([group.tests for group in groups]),
        column_of(
            "reserve",
            "Minimum reserve",
            groups,
            total=True,
            note="The largest of {refund}, {proportional} and {present_value}",
        ),
        column_of("governing", "Governing test", groups, "count"),
    ]
    return Table("groups", "The three tests", columns, in_text=True)


def _years(result: PremiumResult) -> Table:
    rows, tests = (
        sorted(result.settings.policy_years, key=lambda item: item.year),
        list(result.years.values()),
    )
    columns = [
        labels("Policy year", result.years),
        column_of("premium", "Premium", rows, total=True),
        column_of("incurred", "Costs to date", rows, total=True),
        Column(
            "future",
            "Future costs",
            list(result.future_costs.values()),
            total=True,
            note="After the recoveries allowed",
        ),
        column_of(
            "investment_income",
            "Interest",
            tests,
            total=True,
            note=f"At {percent(result.rate, 2)}, to the date when each cost is incurred, before any shortfall of assets",
        ),
        Column(
            "premiums",
            "Future premiums",
            [
                cost - item.investment_income - item.present_value
                for cost, item in zip(result.future_costs.values(), tests, strict=True)
            ],
            total=True,
            note="Present value of those guaranteed",
        ),
        column_of(
            "proportional",
            "Test 2",
            tests,
            total=True,
            formula="{premium} * {future} / ({incurred} + {future})",
        ),
        column_of(
            "present_value",
            "Test 3",
            tests,
            total=True,
            formula="{future} - {investment_income} - {premiums}",
        ),
    ]
    return Table("years", "Tests 2 and 3 by policy year", columns)


def _workings(result: PremiumResult) -> Table:
    settings = result.settings
    rates = [
        ("Portfolio yield", settings.portfolio_yield),
        ("Less, for claims risk", settings.rules.yield_reduction),
        ("Less, for asset risk: any excess over the Treasury yield", result.asset_risk_reduction),
        ("Five-year Treasury yield", settings.treasury_yield),
        ("Highest rate allowed, not below zero", result.rate_cap),
        ("Rate used", result.rate),
    ]
    rows: list[tuple[str, Value]] = [(name, Cell(value, "percent", digits=2)) for name, value in rates]
    if result.funded_share is not None:
        rows += [
            ("Invested assets", settings.invested_assets),
            ("Available after loss reserves", result.available_assets),
            ("Share of Test 3 that they cover", Cell(result.funded_share, "percent")),
        ]
    if result.earned_in_year is not None:
        rows += [
            ("Premium written in the year", settings.written),
            ("Plus opening reserve", settings.prior_reserve),
            ("Less closing minimum reserve", result.gross),
            ("Premium earned in the year", result.earned_in_year),
        ]
    return figures_table("workings", "Rate, assets and earned premium", rows, row_styles={5: "selected"})


def _credits(result: PremiumResult) -> Table:
    losses = result.settings.loss_reserve_credits
    columns = [
        labels("Item", ["Investment income", *CREDIT_TITLES.values()]),
        Column(
            "premium",
            "Unearned premium",
            [result.investment_income, *(result.credits[key] for key in CREDIT_TITLES)],
            note="The interest in Test 3; for the rest, the reserve without the credit less the reserve with it",
        ),
        Column(
            "losses",
            "Loss reserves",
            [BLANK, *(getattr(losses, key, None) for key in CREDIT_TITLES)],
            note="From the Company",
        ),
    ]
    return Table("credits", "Amounts to be disclosed in the opinion", columns)


def _earning(result: PremiumResult) -> Iterator[Table | Chart]:
    given, rows = result.settings.earning, result.earning
    if not given:
        return
    dates = [f"Year {row.years_elapsed}" if row.years_elapsed else "Issue" for row in rows]
    columns = [labels("Valuation", dates)]
    for year in range(max(len(item.amounts) for item in given.valuations)):
        cells = [
            Cell(item.amounts[year], mark="flag" if year < item.years_elapsed else "")
            if year < len(item.amounts)
            else BLANK
            for item in given.valuations
        ]
        columns.append(Column(f"year{year}", str(year + 1), cells, group="Year incurred"))
    yield Table(
        "projections",
        "One policy year’s costs at each valuation",
        columns,
        notes=["Marked amounts are actual, and the rest projected."],
        numbered=False,
        landscape=len(columns) > 9,
    )
    columns = [
        labels("Valuation", dates),
        *_test_columns([row.tests for row in rows], summed=False),
        column_of("reserve", "Reserve", rows, note="The largest test"),
        column_of("to_date", "Earned to date", rows, note="Premium less {reserve}"),
        column_of("in_period", "Earned in period", rows, note="The change in {to_date}"),
    ]
    yield Table("earning", "One policy year’s earned premium", columns)
    negative = [date.lower() for date, row in zip(dates, rows, strict=True) if row.in_period < 0]
    title = (
        f"Earned premium is negative at {listing(negative)}"
        if negative
        else f"{result.units.money(rows[-1].to_date)} has been earned so far"
    )
    yield Chart(
        "earned",
        title,
        Bars(dates, [Series("", [row.in_period for row in rows])], Axis("Earned premium")),
        "One policy year, by valuation",
    )


def _loads(result: PremiumResult) -> Iterator[Table]:
    if result.loaded_rates is None or result.implied_loads is None:
        return
    portfolio, reduction = result.settings.portfolio_yield, result.settings.rules.yield_reduction
    cuts = portfolio - result.loaded_rates
    nearest = np.abs(cuts - reduction).argmin(axis=0)
    columns = [labels("Load", map(rate, LOADS))]
    for group, grid in (
        ("Equivalent rate, by years to payment", result.loaded_rates),
        ("Reduction from the yield", cuts),
    ):
        for index, term in enumerate(DURATIONS):
            cells = [
                Cell(float(value), mark="flag" if row == nearest[index] else "")
                for row, value in enumerate(grid[:, index])
            ]
            columns.append(Column(f"cell{len(columns)}", str(term), cells, "percent", group=group))
    notes = [
        f"Equivalent rate = (1 + yield) / (1 + load) to the power of 1 / years, less 1. Marked cells are nearest to a reduction of {rate(reduction)}."
    ]
    yield Table(
        "loads",
        f"Risk loads as discount rates, at a yield of {rate(portfolio)}",
        columns,
        notes=notes,
        numbered=False,
    )
