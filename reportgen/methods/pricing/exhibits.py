"""Tables and charts of `pricing`."""

from __future__ import annotations

from dataclasses import astuple
from functools import partial

from reportgen.arrays import divide, floats
from reportgen.chart import Axis, Bars, Chart, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, RowStyle, Table, Value, column_of, figures_table, labels
from reportgen.formats import number, percent, rate
from reportgen.methods.pricing.run import PricingResult
from reportgen.methods.shared.return_terms import flow_tables, grid_table, term_values

PER_LOSS = "Per 1,000 of loss"
_amounts = partial(Column, kind="number", digits=1)


def exhibits(result: PricingResult) -> list[Table | Chart]:
    terms, policy = result.terms, result.policy
    return [
        _yield_chart(result),
        _ratio_table(result),
        _premium_chart(result),
        _summary(result),
        *([_spread_table(result)] if result.spread_loadings else []),
        grid_table(
            "return_grid", "Combined ratio by target return and yield", result.return_grid, terms, "percent"
        ),
        grid_table(
            "discounted_grid",
            "Discounted combined ratio by target return and yield",
            result.discounted_grid,
            terms,
            "percent",
        ),
        grid_table(
            "surplus_grid", "Combined ratio by surplus and yield", result.surplus_grid, terms, "percent"
        ),
        *flow_tables(
            result.flows,
            policy.held,
            policy.held * policy.tax_factors,
            _amounts,
            "policy",
            PER_LOSS,
            terms.target_return,
        ),
    ]


def _yield_chart(result: PricingResult) -> Chart:
    cells, effect = result.return_grid, result.yield_effect
    own = min(range(len(cells.rows)), key=lambda at: abs(cells.rows[at] - result.terms.target_return))
    series = [
        Series(
            f"{rate(round(cells.rows[at], 4))} return",
            cells.values[at],
            cells.columns,
            "line" if at == own else "dashed",
        )
        for at in dict.fromkeys([own, 0, len(cells.rows) - 1])
    ]
    title = f"The target combined ratio is {percent(result.target.combined_ratio)}"
    if effect is not None:
        title += f", and a point more of yield {'adds' if effect >= 0 else 'takes off'} {number(100 * abs(effect), 1)} points"
    return Chart(
        "yields", title, Lines(series, Axis("Investment yield", "percent"), Axis("Combined ratio", "percent"))
    )


def _premium_chart(result: PricingResult) -> Chart:
    target, value = result.target, result.target.discounted
    parts = {
        "Loss and adjustment expense": value.loss + value.ulae,
        "Expenses and dividends" if value.dividends else "Expenses": value.expense + value.dividends,
        "Income tax": value.tax,
        "Net margin": target.equity_charge,
    }
    shares = floats(list(parts.values())) / value.premium
    names = [f"{name}, {percent(part)}" for name, part in zip(parts, shares, strict=True)]
    plot = Bars(names, [Series("", shares)], Axis("Share of discounted premium", "percent"), horizontal=True)
    kept = target.net_margin_share
    title = f"Shareholders keep {percent(kept)} of the discounted premium"
    return Chart(
        "premium",
        title if kept >= 0 else f"Costs and tax exceed the discounted premium by {percent(-kept)}",
        plot,
    )


def _ratio_table(result: PricingResult) -> Table:
    names = [
        "Premium",
        "Loss and allocated expense",
        "Unallocated loss expense",
        "Expenses",
        "Policyholder dividends",
    ]
    nominal, discounted = (
        floats(astuple(basis)[:5]) for basis in (result.target.nominal, result.target.discounted)
    )
    kept = nominal != 0
    nominal, discounted = (floats([*basis[kept], basis[1:].sum()]) for basis in (nominal, discounted))
    columns = [
        labels("Item", [*(name for name, shown in zip(names, kept, strict=True) if shown), "Combined"]),
        _amounts("nominal", "Amount", nominal, group="Nominal"),
        Column(
            "ratio", "Ratio", nominal / nominal[0], "percent", group="Nominal", note="{nominal} / premium"
        ),
        _amounts(
            "discounted",
            "Amount",
            discounted,
            group="Discounted",
            note="To inception, at the investment yield",
        ),
        Column(
            "discounted_ratio",
            "Ratio",
            discounted / discounted[0],
            "percent",
            group="Discounted",
            note="{discounted} / discounted premium",
        ),
        Column(
            "factor",
            "Discount factor",
            divide(discounted, nominal),
            "factor",
            formula="{discounted} / {nominal}",
        ),
    ]
    return Table(
        "ratios", "Target ratios", columns, PER_LOSS, row_styles={len(nominal) - 1: "subtotal"}, in_text=True
    )


def _summary(result: PricingResult) -> Table:
    given, target, terms = result.settings, result.target, term_values(result.terms)
    ratio, amount = partial(Cell, kind="percent"), partial(Cell, kind="number", digits=1)
    parts: dict[str, list[tuple[str, Value]]] = {
        "Underwriting assumptions": [
            ("Unallocated loss expense to loss", ratio(given.ulae_ratio)),
            ("Expenses to premium", ratio(given.expense_ratio)),
            ("Policyholder dividends to premium", ratio(given.dividend_ratio)),
            ("Years from inception to the average loss payment", amount(result.loss_term)),
        ],
        "Finance assumptions": [*terms[:2], *result.tax.rows(result.tax_rules)],
        "Surplus assumptions": [*terms[2:], ("Reserves held over full value", ratio(given.adequacy))],
        "Results": [
            ("Premium", amount(result.premium)),
            ("Loss ratio", ratio(target.loss_ratio)),
            ("Combined ratio", ratio(target.combined_ratio)),
            ("Underwriting margin", ratio(target.underwriting_margin)),
        ],
        "Profitability": [
            ("(a) Gross margin: discounted premium less discounted costs", amount(target.gross_margin)),
            ("(b) Discounted income tax", amount(target.discounted.tax)),
            ("Net margin, or equity charge, a − b", amount(target.equity_charge)),
            ("Tax as a share of gross margin, b / a", ratio(target.tax_share_of_gross_margin)),
            ("Net margin with premium left undiscounted", amount(target.nominal_equity_charge)),
        ],
    }
    rows = [row for heading, part in parts.items() for row in [(heading, BLANK), *part]]
    styles: dict[int, RowStyle] = {at: "heading" for at, row in enumerate(rows) if row[0] in parts}
    notes = ["The last figure mixes nominal and discounted amounts, and has no economic meaning."]
    return figures_table("summary", "Pricing summary", rows, PER_LOSS, notes, styles)


def _spread_table(result: PricingResult) -> Table:
    rows, ratio = result.spread_loadings, partial(column_of, kind="percent", digits=2)
    columns = [
        labels("Yield", (rate(round(row.investment_yield, 4)) for row in rows)),
        ratio("target_return", "Target return", rows, note="The same spread over the yield"),
        ratio("after_tax_yield", "After-tax yield", rows),
        ratio("holding_cost", "Cost of surplus", rows, formula="{target_return} - {after_tax_yield}"),
        ratio(
            "after_tax_loading",
            "After tax",
            rows,
            group="Loading on premium",
            note="{holding_cost} × surplus to premium",
        ),
        ratio(
            "pre_tax_loading",
            "Before tax",
            rows,
            group="Loading on premium",
            note="{after_tax_loading} / (1 − tax rate)",
        ),
        ratio(
            "loading_at_inception",
            "At inception",
            rows,
            group="Loading on premium",
            note="{pre_tax_loading} / (1 + yield)",
        ),
    ]
    return Table("spread", "A year’s cost of surplus at a constant spread", columns)
