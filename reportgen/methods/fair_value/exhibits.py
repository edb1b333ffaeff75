"""Tables and charts of `fair-value`."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import share
from reportgen.chart import Axis, Bars, Chart, Series
from reportgen.exhibit import Cell, Column, Table, Value, figures_table, labels
from reportgen.formats import percent
from reportgen.methods.fair_value.run import RATE_SHIFTS, FairValueResult, Valued

CHART_YEARS = 20


def exhibits(result: FairValueResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [_waterfall(result), _assumptions(result), _summary(result)]
    items += [_yearly(result.total, "runoff", "Losses already incurred", result)]
    items += (
        [_yearly(result.unexpired, "unexpired", "Unexpired policies", result)] if result.unexpired else []
    )
    items += [_capital_chart(result)] if len(result.total.runoff.capital) > 1 else []
    return [*items, _sensitivity(result), result.bridge.table()]


def _waterfall(result: FairValueResult) -> Chart:
    whole = result.total
    steps = [
        ("Nominal", 0.0, whole.nominal, True),
        ("Discount", whole.present_value, whole.discount, False),
        ("Present value", 0.0, whole.present_value, True),
        ("Cost of capital", whole.present_value, whole.margin_after_tax, False),
        *(
            [("Tax on the margin", whole.value_after_tax_margin, whole.tax_on_margin, False)]
            if result.settings.gross_up
            else []
        ),
        ("Fair value", 0.0, result.fair_value, True),
    ]
    series = [
        Series("", [size if level == kind else np.nan for _, _, size, level in steps])
        for kind in (True, False)
    ]
    plot = Bars(
        [step[0] for step in steps],
        series,
        Axis("Unpaid claims"),
        stacked=True,
        base=[step[1] for step in steps],
    )
    ratio = share(result.fair_value, whole.nominal)
    title = (
        "From nominal to fair value"
        if ratio is None
        else f"Fair value is {percent(ratio)} of the nominal amount"
    )
    return Chart("waterfall", title, plot)


def _capital_chart(result: FairValueResult) -> Chart:
    runoff = result.total.runoff
    sources = {
        "Reserve charge": runoff.capital - runoff.implicit_discount,
        "Discount not taken": runoff.implicit_discount,
        "Asset charge": runoff.asset_capital,
        "Reinsurance charge": runoff.reinsurance_capital,
    }
    series = [Series(name, values[:CHART_YEARS]) for name, values in sources.items() if values.any()]
    years = [str(year + 1) for year in range(min(len(runoff.capital), CHART_YEARS))]
    first = sum(float(values[0]) for values in sources.values())
    title = f"The reserves tie up {result.units.money(first)} of capital in the first year"
    plot = Bars(years, series or [Series("", runoff.capital[:CHART_YEARS])], Axis("Capital"), stacked=True)
    return Chart("capital", title, plot, "By year after the valuation date")


def _assumptions(result: FairValueResult) -> Table:
    terms, charges, settings = result.terms, result.charges, result.settings
    covariance, since = charges.covariance, result.tax_rate_since
    rates = [
        ("Risk-free rate", terms.risk_free),
        (f"Tax rate (the federal rate from {since})" if since else "Tax rate", terms.tax_rate),
        ("Risk-free rate after tax", terms.after_tax_rate),
        ("Target return", settings.target_return),
        ("Least cost of capital: tax rate × risk-free rate", result.cost_rates.minimum),
        ("Greatest cost of capital: target return − risk-free rate after tax", result.cost_rates.maximum),
        ("Cost of capital used", terms.cost_rate),
        (
            "Capital held over risk-based capital",
            settings.capital_multiple if covariance or settings.assets or settings.unexpired else None,
        ),
        ("Reserve factor: (1 + development) × income factor − 1", charges.reserve_factor),
        (
            "Risk-based capital after covariance, as a share of the charges",
            covariance and covariance.covariance_ratio,
        ),
        ("Marginal effect of the reserve charge", covariance and covariance.marginal_reserve),
        ("Marginal effect selected", settings.rbc and settings.rbc.marginal_effect),
        ("Concentration factor", covariance and covariance.concentration),
        ("Multiplier: concentration × marginal effect × capital held", charges.multiplier),
        ("Multiplier selected", settings.rbc and settings.rbc.multiplier),
        ("Reserve charge", charges.reserve),
        *((f"Reserve charge for {line.name}", line.reserve_charge) for line in settings.lines),
        ("Asset charge", charges.asset or None),
        ("Charge on ceded amounts", settings.reinsurance_charge if result.total.reinsurance_margin else None),
        ("Premium charge", charges.premium),
        ("Prepaid acquisition cost", settings.unexpired and settings.unexpired.acquisition_ratio),
        ("Capital on premium receivable", charges.receivable),
    ]
    rows: list[tuple[str, Value]] = [
        (name, Cell(rate, "percent", digits=2)) for name, rate in rates if isinstance(rate, float)
    ]
    return figures_table("assumptions", "Assumptions and capital charges", rows)


def _summary(result: FairValueResult) -> Table:
    rows, whole = list(result.lines), result.total
    names = [row.title for row in rows] + (["Premium receivable"] if whole.other_margin else [])

    def column(key: str, heading: str, receivable: float = 0.0, formula: str = "", note: str = "") -> Column:
        values = [getattr(row, key) for row in rows] + ([receivable] if whole.other_margin else [])
        return Column(key, heading, values, total=True, formula=formula, note=note)

    other = whole.other_margin
    grossed = other / (1 - result.terms.tax_rate)
    parts = [column("reserve_margin", "Reserve cost", other)]
    parts += [
        column(key, name)
        for key, name in (("asset_margin", "Asset cost"), ("reinsurance_margin", "Ceded cost"))
        if getattr(whole, key)
    ]
    columns = [
        labels("Line", names),
        column("nominal", "Nominal"),
        column("discount", "Discount", formula="{nominal} - {present_value}"),
        column("present_value", "Present value", note="At the risk-free rate"),
        *(parts if len(parts) > 1 else []),
        column(
            "margin_after_tax",
            "Cost of capital",
            other,
            note="Present value of the yearly costs, which [[runoff]] shows in total",
        ),
        column("value_after_tax_margin", "Value before tax", other, "{present_value} + {margin_after_tax}"),
        column(
            "tax_on_margin",
            "Tax on margin",
            grossed - other,
            note="{margin_after_tax} × tax rate / (1 − tax rate)",
        ),
        column(
            "value_pre_tax_margin", "Value with tax", grossed, "{value_after_tax_margin} + {tax_on_margin}"
        ),
    ]
    return Table("summary", "Fair value by line", columns, landscape=len(columns) > 9)


def _yearly(valued: Valued, key: str, subtitle: str, result: FairValueResult) -> Table:
    runoff = valued.runoff
    added = [
        (name, heading)
        for name, heading in (("asset_capital", "Asset capital"), ("reinsurance_capital", "Ceded capital"))
        if getattr(runoff, name).any()
    ]
    held = " + ".join("{" + name + "}" for name in ["capital", *dict(added)])
    held = f"({held})" if added else held
    timing = result.settings.cost_timing if valued is result.total else "start"
    columns = [
        labels("Year", range(1, len(runoff.capital) + 1)),
        Column(
            "balance",
            "Nominal balance",
            runoff.balance,
            note="A payment due within the year counts for the part of it that it is held",
        ),
        Column(
            "discount",
            "Discount not taken",
            runoff.implicit_discount,
            note="{balance} less its present value at the start of the year",
        ),
        Column("capital", "Capital", runoff.capital, note="{discount} + reserve charge × {balance}"),
        *(
            Column(
                name, heading, getattr(runoff, name), note="The charge × the part of {balance} that bears it"
            )
            for name, heading in added
        ),
        Column(
            "cost", "Cost", runoff.cost, total=True, note=f"= {percent(result.terms.cost_rate, 2)} of {held}"
        ),
        Column(
            "value",
            "Present value of cost",
            runoff.cost_value,
            total=True,
            note=f"{{cost}} at {percent(result.terms.after_tax_rate, 2)}, from the {timing} of each year",
        ),
    ]
    notes = []
    if valued is not result.total:
        value, first, later, whole = map(
            result.units.cell,
            (valued.present_value, valued.other_margin, runoff.margin, valued.value_after_tax_margin),
        )
        notes = [
            f"Losses with a present value of {value}, capital costing {first} in the policy year, and {later} from this table come to {whole} before tax."
        ]
    return Table(key, "Capital and its cost by year", columns, subtitle, notes)


def _sensitivity(result: FairValueResult) -> Table:
    names = {"minimum": "Least", "midpoint": "Midpoint", "maximum": "Greatest", "selected": "Selected"}
    rows = result.sensitivity
    columns = [labels("Cost of capital", (names[name] for name in rows))]
    columns += [
        Column(
            f"rate{index}",
            percent(result.terms.risk_free + shift, 2),
            [row[index] for row in rows.values()],
            group="Risk-free rate",
        )
        for index, shift in enumerate(RATE_SHIFTS)
    ]
    used = list(rows).index("selected" if "selected" in rows else result.settings.cost_rate)
    return Table(
        "sensitivity",
        "Fair value at other rates",
        columns,
        row_styles={used: "selected"},
        numbered=False,
        in_text=True,
    )
