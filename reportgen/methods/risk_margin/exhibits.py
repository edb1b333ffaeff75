"""Tables and charts of `risk-margin`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from reportgen.arrays import floats, share
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import percent
from reportgen.methods.risk_margin.run import RiskMarginResult, Row

CHART_YEARS = 12
STEADY_STATE = {
    "assets": "Assets at year-end",
    "nominal_reserve": "Nominal reserve",
    "discount": "Discount",
    "risk_margin": "Risk margin",
    "surplus": "Surplus",
    "unearned_premium": "Added to assets and unearned premium the next day",
    "premium": "Premium each year",
    "incurred": "Incurred losses",
    "interest_on_reserves": "Interest on reserves",
    "interest_on_margins": "Interest on margins",
    "net_income": "Net income, all paid as dividend",
    "margin_released": "Margin released",
}


def exhibits(result: RiskMarginResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [*_charts(result), _concepts(result), _margins(result), *_statements(result)]
    if result.by_basis:
        items.append(
            Table(
                "bases",
                "Margins before and after reinsurance",
                _row_columns("Basis", result.by_basis, False),
                notes=["All three use the net asset factor."],
            )
        )
    items += [_years(result)] if result.accident_years else []
    return [*items, *_variants(result), result.bridge.table()]


def _charts(result: RiskMarginResult) -> Iterator[Chart]:
    run, money = result.margins, result.units.money
    shown = min(len(run.narrow) - 1, CHART_YEARS)
    years = [str(year + 1) for year in range(shown)]
    parts = {"Discounted losses": run.discounted, "Narrow margin": run.narrow, "Surplus margin": run.surplus}
    plot = Bars(
        years,
        [Series(name, values[:shown]) for name, values in parts.items()],
        Axis("Required assets"),
        stacked=True,
    )
    yield Chart(
        "runoff",
        f"The claims need {money(result.required_assets)} of assets, which run off as they are paid",
        plot,
        "At the start of each year",
    )
    if shown > 1:
        names = {
            "nominal": "Nominal reserves",
            "discounted": "Discounted reserves",
            "with_margin": "Discounted with margin",
        }
        series = [Series(names[name], values[:shown]) for name, values in result.profits.items()]
        first = [money(result.profits[name][0]) for name in ("with_margin", "nominal")]
        yield Chart(
            "profits",
            f"First-year profit is {first[0]} with the margin, and {first[1]} on nominal reserves",
            Bars(years, series, Axis("Profit")),
            "By year, on the same premium and assets",
        )
    if (spread := result.spread) and run.discounted[0] > 0:
        losses, scale = spread.outcomes, float(run.discounted[0]) / spread.expected
        edges = floats(
            np.linspace(
                losses.quantile(0.0005), losses.quantile(0.9995), 40 if spread.is_the_reports else 200
            )
        )
        curve = Series("", np.diff(losses.cdfs(edges)), scale * (edges[1:] + edges[:-1]) / 2, "area")
        guides = [
            Guide("Expected", float(run.discounted[0])),
            Guide("Required assets", result.required_assets),
        ]
        kind = "modeled" if spread.is_the_reports else "lognormal"
        title = f"The required assets cover {percent(losses.cdf(result.required_assets / scale))} of {kind} outcomes"
        yield Chart(
            "density",
            title,
            Lines([curve], Axis("Discounted losses"), Axis(kind="number", hide_ticks=True), guides=guides),
        )


def _concepts(result: RiskMarginResult) -> Table:
    rows = [(item.title, item.kind, item.margin) for item in result.concepts.values()]
    rows += (
        [("Canadian provision", "Prescribed margins", result.canadian["provision"])]
        if result.canadian
        else []
    )
    columns = [
        labels("Measure", (row[0] for row in rows)),
        Column("kind", "Concept", [row[1] for row in rows], "text"),
        Column("margin", "Margin", [row[2] for row in rows]),
        Column(
            "share",
            "Share of present value",
            [share(row[2], float(result.margins.discounted[0])) for row in rows],
            "percent",
        ),
    ]
    return Table(
        "concepts",
        "The margin under each concept",
        columns,
        row_styles={0: "selected"},
        numbered=False,
        in_text=True,
    )


def _margins(result: RiskMarginResult) -> Table:
    run, standard = result.margins, result.standard
    factors = standard.factors[np.minimum(np.arange(len(run.broad)), len(standard.factors) - 1)]
    spread, target = percent(standard.target_return - standard.rate, 2), percent(standard.target_return, 2)
    columns = [
        labels("End of year", ["Now", *range(1, len(run.broad))]),
        Column("nominal", "Nominal unpaid", run.nominal),
        Column(
            "discounted", "Discounted", run.discounted, note=f"Later payments at {percent(standard.rate, 2)}"
        ),
        Column("factor", "Asset factor", factors, "factor", digits=4),
        Column("broad", "Broad margin", run.broad, formula="{discounted} * ({factor} - 1)"),
        Column(
            "narrow",
            "Narrow margin",
            run.narrow,
            note=f"{spread} of {{broad}} for this and each later year, discounted at {target} from the year’s end",
        ),
        Column("surplus", "Surplus margin", run.surplus, formula="{broad} - {narrow}"),
    ]
    return Table("margins", "Margins by year", columns)


def _statements(result: RiskMarginResult) -> Iterator[Table]:
    sheets, income = result.balance_sheets, result.income

    def column(key: str, heading: str, **options: Any) -> Column:
        actual, planned = (
            (sheets, result.expected[0]) if hasattr(sheets, key) else (income, result.expected[1])
        )
        values, plan = getattr(actual, key), np.pad(getattr(planned, key), (0, len(sheets.assets)))
        cells: list[Value] = [
            value if np.isclose(value, before, equal_nan=True) else Cell(value, mark="flag")
            for value, before in zip(values.tolist(), plan, strict=False)
        ]
        return Column(key, heading, cells, **options)

    notes = ["Marked cells differ from those with payments as expected."] if result.settings.revisions else []
    years = range(1, len(income.premium) + 1)
    reserves, held = (
        [column("nominal_reserve", "Nominal reserve"), column("discount", "Discount")],
        "{nominal_reserve} + {discount}",
    )
    if result.settings.layout == "gaap":
        reserves, held = (
            [
                Column(
                    "reserve",
                    "Discounted reserve",
                    sheets.nominal_reserve + sheets.discount,
                    note="[[margins]] gives the nominal amounts expected",
                )
            ],
            "{reserve}",
        )
    columns = [
        labels("Date", ["Day before", "First day", *(f"Year {year}" for year in years)]),
        column("assets", "Assets", formula="{liabilities} + {surplus}"),
        column("unearned_premium", "Unearned premium"),
        *reserves,
        column("risk_margin", "Risk margin"),
        column("liabilities", "Liabilities", formula=f"{{unearned_premium}} + {held} + {{risk_margin}}"),
        column("surplus", "Surplus"),
    ]
    yield Table("balance_sheets", "Projected balance sheets", columns, notes=notes)
    lines = {
        "premium": "Premium",
        "incurred": "Incurred losses",
        "interest_on_reserves": "Interest on reserves",
        "interest_on_margins": "Interest on margins",
        "change_in_margin": "Change in margin",
        "change_in_discount": "Change in discount",
    }
    columns = [labels("Year", years), *(column(key, heading, total=True) for key, heading in lines.items())]
    columns.append(
        column("net_income", "Net income", total=True, formula=" + ".join(f"{{{key}}}" for key in lines))
    )
    yield Table("income", "Projected income", columns, notes=notes)
    columns = [
        labels("Year", years),
        column("opening_surplus", "Opening surplus"),
        column("net_income", "Net income", total=True),
        column("dividend", "Dividend", total=True),
        column("paid_in", "Capital paid in", total=True),
        column(
            "closing_surplus",
            "Closing surplus",
            formula="{opening_surplus} + {net_income} + {dividend} + {paid_in}",
        ),
        column("investor_return", "Return", kind="percent", formula="{net_income} / {opening_surplus}"),
        column("margin_released", "Margin released", total=True),
    ]
    yield Table("surplus", "Projected surplus account", columns, notes=notes)


def _row_columns(heading: str, rows: Sequence[Row], summed: bool) -> list[Column]:
    names = {
        "nominal": "Nominal",
        "discounted": "Discounted",
        "narrow": "Narrow margin",
        "surplus": "Surplus margin",
    }
    return [
        labels(heading, (row.title for row in rows)),
        *(column_of(key, name, rows, total=summed or "") for key, name in names.items()),
    ]


def _years(result: RiskMarginResult) -> Table:
    rows = result.accident_years
    columns = _row_columns("Accident year", rows, True)
    if any(row.prior_margin is not None for row in rows):
        columns.append(column_of("prior_margin", "Prior narrow margin", rows, total=True))
    if result.transition_gain is not None:
        columns += [
            column_of("booked", "Carried", rows, total=True),
            column_of(
                "new_basis",
                "New basis",
                rows,
                total=True,
                note="{discounted} + {narrow}"
                + (", or {booked} for a year not converted" if result.settings.first_converted else ""),
            ),
            column_of("gain", "Gain", rows, total=True, formula="{booked} - {new_basis}"),
        ]
    notes = (
        []
        if result.settings.accident_years
        else ["Amounts with no triangle have no accident year and are left out."]
    )
    return Table("years", "Margins by accident year", columns, notes=notes)


def _variants(result: RiskMarginResult) -> Iterator[Table]:
    if result.canadian and (given := result.settings.canadian):
        rows = [
            (f"Claims: {percent(given.claims)} of the discounted net amount", result.canadian["claims"]),
            (
                f"Reinsurance: {percent(given.reinsurance)} of the discounted ceded amount",
                result.canadian["reinsurance"],
            ),
            (
                f"Interest: a rate {100 * given.interest:g} percentage {'point' if given.interest == 0.01 else 'points'} lower",
                result.canadian["interest"],
            ),
            ("Provision", result.canadian["provision"]),
        ]
        yield figures_table("canadian", "The Canadian provision", rows, row_styles={3: "total"})
    if result.steady_state:
        rows = [(title, result.steady_state[key]) for key, title in STEADY_STATE.items()]
        yield figures_table(
            "steady_state", "A company that writes the same policy every year", rows, row_styles={6: "rule"}
        )
    if result.release:
        columns = [labels("End of year", ["Now", *range(1, len(result.release["exact"]))])]
        columns += [
            Column(key, key.replace("_", " ").capitalize(), values) for key, values in result.release.items()
        ]
        yield Table("release", "The narrow margin under simpler schedules", columns, numbered=False)
    if timing := result.profit_timing:
        columns = [
            labels("Year", range(1, len(timing.profit) + 1)),
            Column("premium", "Premium", np.pad([timing.premium], (0, len(timing.profit) - 1)), total=True),
            Column("interest", "Interest", timing.investment_income, total=True),
            Column("change", "Change in reserve", timing.change_in_reserve, total=True),
            Column("incurred", "Incurred", timing.incurred, total=True),
            Column(
                "profit", "Profit", timing.profit, total=True, formula="{premium} + {interest} - {incurred}"
            ),
        ]
        yield Table("profit_timing", "When one policy’s profit emerges", columns)
