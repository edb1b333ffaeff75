"""What `commutation` and `pricing` share: management's terms, sensitivity grids and the equity-flow sheets."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated

import numpy as np
from pydantic import Field

from reportgen.arrays import Floats, divide
from reportgen.calc.capital.terms import Grid, Terms
from reportgen.calc.margins.equity_flows import EquityFlows
from reportgen.errors import refusal
from reportgen.exhibit import BLANK, Cell, Column, RowStyle, Table, Value, labels
from reportgen.fields import Number, Rate, Settings, setting
from reportgen.formats import Kind, number, rate
from reportgen.methods.context import Context
from reportgen.methods.shared.tax_law import BenchmarkYield, TaxLaw, TaxSettings, tax_law
from reportgen.methods.shared.unpaid_payments import LONGEST, Interest

SurplusRatio = Annotated[Rate, Field(ge=0, le=10)]
TaxFactor = Annotated[Number, Field(gt=0, le=1)]
INPUTS = {
    "target_return": "Target return",
    "investment_yield": "Investment yield",
    "premium_surplus": "Surplus to premium",
    "reserve_surplus": "Surplus to reserves",
}
MOST_STEPS = 15


class ReturnSettings(Settings):
    target_return: Interest | None = setting(None, "The return on capital required, after tax.")
    investment_yield: Interest | None = setting(
        None, "The pre-tax yield; that of `investment-yield` by default."
    )
    premium_surplus: SurplusRatio | None = setting(None, "Surplus held in the first year, over premium.")
    reserve_surplus: SurplusRatio | None = setting(None, "Surplus held, over reserves.")
    tax: TaxSettings | None = setting(
        None, "The tax rules, where they differ from those of `investment-yield`."
    )
    tax_factors: list[TaxFactor] = setting(list, "Tax discount factors, year by year.", max_length=LONGEST)
    tax_discount_rate: Interest | None = setting(
        None, "Or a rate at which tax reserves are discounted.", ge=0
    )


class GridSettings(Settings):
    """Each runs in even steps around the selection by default."""

    target_return: list[Interest] = setting(list, "Target returns to try.", max_length=MOST_STEPS)
    investment_yield: list[Interest] = setting(list, "Yields to try.", max_length=MOST_STEPS)
    premium_surplus: list[SurplusRatio] = setting(list, "Surplus to premium.", max_length=MOST_STEPS)
    reserve_surplus: list[SurplusRatio] = setting(list, "Surplus to reserves.", max_length=MOST_STEPS)

    def steps(self, name: str, terms: Terms, step: float, each_side: int) -> tuple[str, Sequence[float]]:
        center = getattr(terms, name)
        around = [center + step * offset for offset in range(-each_side, each_side + 1)]
        return name, getattr(self, name) or [
            max(value, min(center, 0)) for value in around if value >= min(center, 0) - 1e-12
        ]


def terms_of(
    given: ReturnSettings, context: Context, reserve_surplus: float | None = None
) -> tuple[Terms, TaxLaw]:
    benchmark = next(iter(context.offered(BenchmarkYield)), None)
    inherited = benchmark.tax if benchmark else TaxSettings()
    law = tax_law(inherited.changed_by(given.tax), context.valuation_date)
    earned = benchmark.rate if benchmark and given.investment_yield is None else given.investment_yield
    on_reserves = given.reserve_surplus if reserve_surplus is None else reserve_surplus
    if given.target_return is None:
        raise refusal("no-target", "A target return is needed.", "target_return", "Give `target_return`.")
    if earned is None:
        remedy = "Give `investment_yield`, or choose the method `investment-yield` as well."
        raise refusal("no-rate", "An investment yield is needed.", "investment_yield", remedy)
    if on_reserves is None and given.premium_surplus is None:
        remedy = "Give `reserve_surplus` or `premium_surplus`; 0 prices with none."
        raise refusal("no-surplus", "The surplus held is needed.", "reserve_surplus", remedy)
    return Terms(given.target_return, earned, law.rate, given.premium_surplus or 0.0, on_reserves or 0.0), law


def open_items(law: TaxLaw, rules: Sequence[str], tax_basis: str) -> dict[str, str]:
    assumed = {"tax_factors": "The tax discount factors, or a rate for them"}
    return law.open_items(rules) | (assumed if tax_basis == "assumed" else {})


def term_values(terms: Terms, captions: Mapping[str, str] = INPUTS) -> list[tuple[str, Value]]:
    return [(caption, Cell(getattr(terms, name), "percent", digits=2)) for name, caption in captions.items()]


def grid_table(
    key: str,
    title: str,
    grid: Grid,
    terms: Terms,
    kind: Kind,
    base: float | None = None,
    captions: Mapping[str, str] = INPUTS,
) -> Table:
    """With a `base`, each cell is its change from that."""
    values = grid.values if base is None else divide(grid.values, base) - 1
    down, across = (
        np.isclose(steps, getattr(terms, name))
        for name, steps in ((grid.row_input, grid.rows), (grid.column_input, grid.columns))
    )
    columns = [labels(captions[grid.row_input], (rate(round(row, 4)) for row in grid.rows))]
    for at, step in enumerate(grid.columns):
        cells = [
            Cell(value, mark="flag" if chosen and across[at] else "")
            for value, chosen in zip(values[:, at], down, strict=True)
        ]
        columns.append(
            Column(f"step{at}", rate(round(step, 4)), cells, kind, group=captions[grid.column_input])
        )
    styles: dict[int, RowStyle] = {int(at): "selected" for at in np.flatnonzero(down)}
    notes = ["The marked cell is the selection."] if down.any() and across.any() else []
    if np.isnan(grid.values).any():
        notes.append("n/a: no price earns the target.")
    return Table(key, title, columns, notes=notes, row_styles=styles, numbered=False)


def flow_tables(
    flows: EquityFlows,
    loss_reserves: Floats,
    tax_reserves: Floats,
    column: Callable[..., Column],
    key: str,
    subtitle: str,
    target_return: float,
) -> list[Table]:
    """Balances and flows by date. `column` makes a column of amounts in the caller's format."""
    accounts, size = flows.accounts, len(flows.flows)
    digits = next(
        places
        for places in range(3)
        if places == 2 or np.allclose(accounts.times, accounts.times.round(places))
    )
    dates = labels("Years", (number(time, digits) for time in accounts.times))
    factors: list[Value] = [
        taxed / held if taxed and held > 1e-9 * loss_reserves.max() else BLANK
        for taxed, held in zip(tax_reserves.tolist(), loss_reserves.tolist(), strict=True)
    ]
    notes = [f"At the target return of {rate(target_return)}, the equity flows have a present value of zero."]
    owed = bool(np.any(accounts.receivables))
    balances = [
        dates,
        column(
            "held",
            "Reserves held",
            accounts.liabilities,
            note="With unearned premium" if key == "policy" else "",
        ),
        column(
            "surplus",
            "Surplus",
            accounts.surplus,
            note=f"The surplus ratios × reserves and, at first, {'premium' if key == 'policy' else 'the price'}",
        ),
        column("required", "Required assets", flows.required_assets, formula="{held} + {surplus}"),
        column(
            "deferred",
            "Deferred tax",
            np.broadcast_to(accounts.deferred_tax, size),
            note="The part counted as an asset, which earns nothing",
        ),
        *([column("owed", "Premium owed", np.broadcast_to(accounts.receivables, size))] if owed else []),
        column(
            "investable",
            "Investable assets",
            flows.investable_assets,
            formula="{required} - {deferred}" + (" - {owed}" if owed else ""),
        ),
        column(
            "tax_reserves", "Tax-basis reserves", tax_reserves, note="Loss reserves as discounted for tax"
        ),
        Column("tax_factor", "Tax factor", factors, "factor", note="{tax_reserves} / the loss reserves held"),
    ]
    movements = [
        dates,
        column(
            "cash", "Underwriting cash", accounts.underwriting_cash, total=True, note="Received less paid"
        ),
        column(
            "income",
            "Investment income",
            flows.investment_income,
            total=True,
            note="The yield on the previous date’s investable assets",
        ),
        column(
            "taxable",
            "Taxable underwriting",
            accounts.taxable_underwriting,
            total=True,
            note="With reserves on the tax basis",
        ),
        column("tax", "Tax", flows.tax, total=True, note="The tax rate × ({income} + {taxable})"),
        column(
            "change",
            "Change in assets",
            flows.asset_change,
            total=True,
            note=f"Investable assets, from [[{key}.balances]]",
        ),
        column(
            "flow", "Equity flow", flows.flows, total=True, formula="{cash} + {income} - {tax} - {change}"
        ),
    ]
    return [
        Table(f"{key}.balances", "Balances by date", balances, subtitle),
        Table(f"{key}.flows", "Flows to and from shareholders", movements, subtitle, notes),
    ]
