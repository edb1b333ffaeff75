"""Tables and charts of the closed form of `myers-read`."""

from __future__ import annotations

import numpy as np

from reportgen.calc.capital.what_if import CvTest, Shapley
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import number, percent
from reportgen.methods.myers_read.review_exhibits import review_exhibits
from reportgen.methods.myers_read.run import MyersReadResult

MOST_BARS, MOST_POINTS_NAMED = 14, 12
MOST_SOURCES_LISTED = 5


def exhibits(result: MyersReadResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [_shares_chart(result), _allocation_table(result)]
    items += [_beta_chart(result)] if len(result.lines) > 1 and result.allocation.liability_cv else []
    items += [_company_table(result), _risk_table(result)]
    items += [_correlation_table(result)] if len(result.company.correlation) > 1 else []
    items += [_exit_table(result)] if len(result.lines) > 1 else []
    items += [_cv_chart(result, result.cv_test)] if result.cv_test else []
    items += _shapley_tables(result, result.shapley) if result.shapley else []
    return items + review_exhibits(result)


def _sources(result: MyersReadResult) -> list[str]:
    return [*result.names, *(asset.name for asset in result.settings.assets)]


def _shares_chart(result: MyersReadResult) -> Chart:
    lines, first = sorted(result.lines, key=lambda line: -line.capital), result.largest
    lines = (
        lines if len(lines) <= MOST_BARS else sorted(lines, key=lambda line: -abs(line.capital))[:MOST_BARS]
    )
    series = [
        Series("Share of capital", [line.capital_share for line in lines]),
        Series("Share of liabilities", [line.liability_share for line in lines]),
    ]
    return Chart(
        "shares",
        f"{first.name} takes {percent(first.capital_share, 0)} of the capital for {percent(first.liability_share, 0)} of the liabilities",
        Bars([line.name for line in lines], series, Axis(kind="percent"), horizontal=True),
        f"The {MOST_BARS} largest shares" if len(result.lines) > MOST_BARS else "",
    )


def _beta_chart(result: MyersReadResult) -> Chart:
    base = result.allocation
    beta, ratios = base.beta, base.line_capital_ratio
    if len(beta) <= MOST_POINTS_NAMED:
        series = [Series(name, ratios[[at]], beta[[at]], "points") for at, name in enumerate(result.names)]
    else:
        series = [Series("", ratios, beta, "points")]
    top = int(np.argmax(beta))
    guides = [Guide("Whole company", base.capital_ratio, "y")]
    return Chart(
        "beta",
        f"{result.names[top]} has the highest beta, {number(beta[top], 2)}, and a capital ratio of {percent(ratios[top], 0)}",
        Lines(series, Axis("Beta", "number"), Axis("Capital ratio", "percent"), guides=guides),
        "Beta is how strongly a line moves with the total liabilities; the average is 1",
    )


def _allocation_table(result: MyersReadResult) -> Table:
    lines, base = result.lines, result.allocation
    source = {"entered": "As given", "scenarios": "From the scenarios, unless given"}.get(
        result.source, "From the reserve analysis, unless given"
    )
    columns = [
        labels("Line", result.names),
        column_of("liability", "Liability", lines, total=True, note=source),
        column_of("cv", "Coefficient of variation", lines, "percent", total=base.liability_cv, note=source),
        column_of(
            "capital_ratio", "Capital ratio", lines, "percent", total=base.capital_ratio, note="From [[risk]]"
        ),
        column_of("capital", "Capital", lines, total=True, formula="{liability} * {capital_ratio}"),
        column_of(
            "capital_share", "Share of capital", lines, "percent", total=1.0, note="{capital} / its total"
        ),
    ]
    return Table("allocation", "Capital by line", columns, in_text=True)


def _company_table(result: MyersReadResult) -> Table:
    base = result.allocation
    volatility = "√(ln(1 + k²) + s²)" if result.company.convention == "log" else "√(k² + s² − 2 × covariance)"
    rows: list[tuple[str, Value]] = [
        ("Liabilities, L", result.liability),
        ("Capital", base.capital),
        ("Capital ratio, c = capital / L", Cell(base.capital_ratio, "percent", digits=2)),
        ("Coefficient of variation of liabilities, k", Cell(base.liability_cv, "percent", digits=2)),
        ("Volatility of assets, s", Cell(base.asset_volatility, "percent", digits=2)),
        ("Covariance of assets with liabilities", Cell(base.asset_liability_cov, "number", digits=5)),
        (f"Volatility, v = {volatility}", Cell(base.volatility, "percent", digits=2)),
        ("y = −ln(1 + c) / v − v / 2", Cell(base.y, "number", digits=4)),
        ("Default ratio, d = N(y + v) − (1 + c) N(y)", Cell(base.default_ratio, "percent", digits=4)),
        ("Default value, d × L", Cell(base.default_value, digits=2)),
        ("Delta, −N(y)", Cell(base.delta, "number", digits=5)),
        ("Vega, n(y + v)", Cell(base.vega, "number", digits=5)),
    ]
    notes = ["N and n are the standard normal distribution and density."]
    return figures_table("company", "The company’s default value", rows, notes=notes)


def _risk_table(result: MyersReadResult) -> Table:
    base, direct = result.allocation, result.company.convention == "direct"
    slope = "[{lines} − k² − ({assets} − its total)] / v" if direct else "({lines} − k²) / ((1 + k²) v)"
    columns = [
        labels("Line", result.names),
        Column(
            "lines",
            "Liabilities",
            base.cov_with_liabilities,
            "number",
            base.liability_cv**2,
            digits=5,
            group="Covariance with",
            note="Per unit of the line, from its coefficient of variation and the correlations",
        ),
        Column(
            "assets",
            "Assets",
            base.cov_with_assets,
            "number",
            base.asset_liability_cov,
            digits=5,
            group="Covariance with",
            note="Per unit of the line, from its coefficient of variation and the correlations",
        ),
        Column(
            "lines_r",
            "Liabilities",
            base.corr_with_liabilities,
            "number",
            group="Correlation with",
            note="{lines} / (k × the line’s coefficient of variation)",
        ),
        Column(
            "assets_r",
            "Assets",
            base.corr_with_assets,
            "number",
            group="Correlation with",
            note="{assets} / (s × the line’s coefficient of variation)",
        ),
        Column("beta", "Beta", base.beta, "factor", 1.0 if base.liability_cv else None, note="{lines} / k²"),
        Column(
            "ratio",
            "Capital ratio",
            base.line_capital_ratio,
            "percent",
            base.capital_ratio,
            note=f"c + g × vega / N(y), where g = {slope}",
        ),
        Column(
            "default",
            "Marginal default ratio",
            base.marginal_default,
            "percent",
            base.default_ratio,
            digits=4,
            note="d + g × vega: the line’s default value if every line held the ratio c. It is a diagnostic only",
        ),
    ]
    columns = [column for column in columns if direct or not column.key.startswith("assets")]
    notes = ["The letters are defined in [[company]]. Totals are averages weighted by liability."]
    return Table("risk", "Each line’s contribution to risk", columns, notes=notes)


def _correlation_table(result: MyersReadResult) -> Table:
    company, names = result.company, _sources(result)
    columns = [
        labels("Source of risk", (f"{at + 1}. {name}" for at, name in enumerate(names))),
        Column("weight", "Weight", np.append(company.shares, company.asset_weights), "percent"),
        Column("volatility", "Volatility", np.append(company.cvs, company.asset_volatilities), "percent"),
        *(
            Column(f"with{at}", str(at + 1), row, "number", group="Correlation with")
            for at, row in enumerate(company.correlation)
        ),
    ]
    return Table("correlations", "Volatilities and correlations", columns, numbered=False)


def _exit_table(result: MyersReadResult) -> Table:
    lines = result.lines
    columns = [
        labels("Line left", result.names),
        column_of("capital", "Capital allocated", lines, note="From the allocation"),
        Column(
            "after",
            "Capital needed without it",
            [result.allocation.capital + line.exit_capital for line in lines],
            note="Solved for the same default ratio and asset volatility",
        ),
        Column(
            "freed", "Capital freed", [-line.exit_capital for line in lines], note="Present capital − {after}"
        ),
    ]
    return Table("exit", "Leaving a whole line", columns)


def _cv_chart(result: MyersReadResult, test: CvTest) -> Chart:
    if test.negative_range:
        low, high = (percent(cv, 0) for cv in test.negative_range)
        title = f"{result.cv_line} takes negative capital at coefficients of variation from {low} to {high}"
    else:
        title = f"{result.cv_line} never takes negative capital over the range tested"
    plot = Lines(
        [Series("", test.capital_ratios, test.cvs, "line" if len(test.cvs) > 1 else "points")],
        Axis("Coefficient of variation of the line", "percent"),
        Axis("Its capital ratio", "percent"),
        guides=[Guide("", 0.0, "y")],
    )
    return Chart("cv", title, plot, "Total capital is held fixed")


def _shapley_tables(result: MyersReadResult, shares: Shapley) -> list[Table]:
    names, assets = _sources(result), len(result.settings.assets)
    columns = [
        labels("Source of risk", names),
        Column(
            "myers_read",
            "Myers-Read",
            [*result.allocation.line_capital, *[BLANK] * assets],
            total=True,
            note="From the allocation",
        ),
        Column(
            "shapley",
            "Shapley",
            shares.shares * result.liability,
            total=True,
            note="The capital that the source adds, averaged over every order in which the sources could be made risky",
        ),
        Column(
            "hybrid",
            "Hybrid",
            shares.hybrid * result.liability,
            total=True,
            note="{shapley} for assets; the rest in proportion to {myers_read}",
        ),
    ]
    tables = [Table("shapley", "Myers-Read and Shapley shares", columns if assets else columns[:-1])]
    if assets and len(names) <= MOST_SOURCES_LISTED:
        order = np.argsort(-shares.subset_capital_ratio[1:], kind="stable") + 1
        subsets = [", ".join(name for at, name in enumerate(names) if subset >> at & 1) for subset in order]
        columns = [
            labels("Sources left risky", subsets),
            Column(
                "volatility",
                "Volatility",
                shares.subset_volatility[order],
                "percent",
                note="v, with the other sources made certain",
            ),
            Column(
                "ratio",
                "Capital ratio",
                shares.subset_capital_ratio[order],
                "percent",
                note="Solved for the company’s default ratio",
            ),
        ]
        tables.append(Table("subsets", "Capital for each set of risks", columns))
    return tables
