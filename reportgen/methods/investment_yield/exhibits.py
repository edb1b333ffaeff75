"""Tables and charts of `investment-yield`."""

from __future__ import annotations

import math
from collections.abc import Iterable

from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import percent
from reportgen.methods.investment_yield.run import YieldResult, deferred_gain

BOND_YIELDS = {
    "coupon_yield": "Coupon / par",
    "coupon_over_amortized": "Coupon / amortized value",
    "amortized_yield": "Coupon and change in amortized value / amortized value",
    "market_yield": "Coupon and change in market value / market value",
}


def exhibits(result: YieldResult) -> list[Table | Chart]:
    rules = [*result.tax.rows(result.tax_rules), ("Tax rate on gains", Cell(result.gains_rate, "percent"))]
    items: list[Table | Chart] = [_yield_chart(result), _summary(result), _income(result), *_gains(result)]
    items += [_investor_table(result)] if result.investors else []
    if result.bond_yields:
        rows: list[tuple[str, Value]] = [
            (BOND_YIELDS[name], Cell(value, "percent", digits=2))
            for name, value in result.bond_yields.items()
        ]
        items.append(figures_table("bond", "Four yields on one bond", rows))
    return [*items, figures_table("tax", "Tax rules", rules)]


def _yields(key: str, heading: str, rows: Iterable[object], total: Value = BLANK, **notes: str) -> Column:
    return column_of(key, heading, rows, "percent", total=total, digits=2, **notes)


def _yield_chart(result: YieldResult) -> Chart:
    classes = result.classes
    series = [
        Series("Pre-tax equivalent", [item.equivalent_yield for item in classes]),
        Series("Stated", [item.stated_yield for item in classes]),
    ]
    stated, benchmark = percent(result.stated_yield, 2), percent(result.benchmark_yield, 2)
    title = f"Tax treatment turns a stated yield of {stated} into {benchmark}"
    guides = [Guide("Benchmark", result.benchmark_yield)]
    plot = Bars(
        [item.name for item in classes],
        series,
        Axis("Annual yield", "percent"),
        horizontal=True,
        guides=guides,
    )
    return Chart(
        "yields", f"Tax treatment leaves the yield at {stated}" if stated == benchmark else title, plot
    )


def _summary(result: YieldResult) -> Table:
    classes = result.classes
    columns = [
        labels("Asset class", (item.name for item in classes)),
        column_of("weight", "Weight", classes, "percent", total=True),
        _yields(
            "stated_yield",
            "Stated yield",
            classes,
            result.stated_yield,
            note="Income net of defaults and expenses, plus growth",
        ),
        _yields("after_tax_yield", "After tax", classes, result.after_tax_yield, note="From [[income]]"),
        column_of(
            "effective_tax_rate",
            "Effective tax rate",
            classes,
            "percent",
            total=result.blended_tax_rate,
            note="1 − {after_tax_yield} / {stated_yield}",
        ),
        _yields(
            "equivalent_yield",
            "Pre-tax equivalent",
            classes,
            result.benchmark_yield,
            note=f"{{after_tax_yield}} / {percent(1 - result.tax.rate)}",
        ),
    ]
    return Table(
        "summary",
        "Yield by asset class",
        columns,
        notes=["Total yields are weighted averages."],
        in_text=True,
    )


def _income(result: YieldResult) -> Table:
    classes, kept = result.classes, percent(1 - result.tax.rate)
    columns = [
        labels("Asset class", (item.name for item in classes)),
        _yields("gross_income", "Gross", classes, group="Income"),
        _yields(
            "deductions",
            "Deductions",
            classes,
            group="Income",
            note="Default rate × (1 − recovery) + expense",
        ),
        _yields("net_income", "Net", classes, group="Income", formula="{gross_income} - {deductions}"),
        column_of(
            "income_tax_rate",
            "Tax rate",
            classes,
            "percent",
            digits=3,
            group="Income",
            note="Full rate × (1 − exempt share × (1 − share added back))",
        ),
        _yields(
            "equivalent_income",
            "Income",
            classes,
            group="Pre-tax equivalent",
            note=f"{{net_income}} × (1 − {{income_tax_rate}}) / {kept}",
        ),
        _yields(
            "equivalent_growth",
            "Growth",
            classes,
            group="Pre-tax equivalent",
            note="From [[gains]]" if any(item.gain for item in classes) else "",
        ),
        _yields(
            "equivalent_yield",
            "Total",
            classes,
            group="Pre-tax equivalent",
            formula="{equivalent_income} + {equivalent_growth}",
        ),
        _yields("after_tax_yield", "After tax", classes, note=f"{{equivalent_yield}} × {kept}"),
    ]
    return Table("income", "From stated to equivalent yield", columns)


def _gains(result: YieldResult) -> list[Table | Chart]:
    growing = {item.name: item.gain for item in result.classes if item.gain}
    if not growing:
        return []
    gains, tax = list(growing.values()), result.tax.rate
    columns = [
        labels("Asset class", growing),
        _yields("growth", "Growth", gains),
        column_of("holding_years", "Years held", gains, "number", digits=1),
        column_of(
            "accumulated", "Value at sale", gains, "factor", note="1 + {growth}, to the power {holding_years}"
        ),
        column_of(
            "tax",
            "Tax on sale",
            gains,
            "factor",
            note=f"({{accumulated}} − 1) × {percent(result.gains_rate)}",
        ),
        _yields(
            "after_tax_yield",
            "After-tax yield",
            gains,
            note="The annual rate that grows 1 to {accumulated} − {tax}",
        ),
        _yields(
            "effective_tax_rate", "Effective tax rate", gains, formula="1 - {after_tax_yield} / {growth}"
        ),
        _yields(
            "equivalent_yield", "Pre-tax equivalent", gains, note=f"{{after_tax_yield}} / {percent(1 - tax)}"
        ),
    ]
    table = Table("gains", "Deferred gains, per unit invested", columns)
    rising = {name: gain for name, gain in growing.items() if gain.growth > 0}
    if not rising or not result.gains_rate:
        return [table]
    years = range(1, max(20, *(math.ceil(gain.holding_years) for gain in gains)) + 1)
    series = [
        Series(
            name,
            [deferred_gain(gain.growth, held, result.gains_rate, tax).equivalent_yield for held in years],
            list(years),
        )
        for name, gain in list(rising.items())[:6]
    ]
    plot = Lines(series, Axis("Years held", "count"), Axis("Pre-tax equivalent of growth", "percent"))
    return [
        table,
        Chart(
            "holding",
            "The longer a gain is deferred, the more it is worth",
            plot,
            "" if len(series) > 1 else series[0].label,
        ),
    ]


def _investor_table(result: YieldResult) -> Table:
    rows = result.investors
    columns = [
        labels("Investor", (row.name for row in rows)),
        column_of("dividend_rate", "Dividends", rows, "percent", digits=3, group="Tax rate"),
        column_of("gains_rate", "Gains", rows, "percent", group="Tax rate"),
        *(
            _yields(
                key,
                heading,
                rows,
                group="After-tax yield",
                note="Dividend × (1 − {dividend_rate}) + growth after tax on sale",
            )
            for key, heading in (("growth_stock", "Growth stock"), ("income_stock", "Income stock"))
        ),
        _yields("difference", "Difference", rows, formula="{growth_stock} - {income_stock}"),
    ]
    return Table("stocks", "Growth against income stocks", columns)
