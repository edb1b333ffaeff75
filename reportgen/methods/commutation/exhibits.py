"""Tables and charts of `commutation`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.calc.capital.commutation import price_for
from reportgen.calc.capital.terms import grid
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import percent
from reportgen.methods.commutation.deferred_tax import Balance, LimitCheck
from reportgen.methods.commutation.run import CommutationResult, SurplusDerivation, View
from reportgen.methods.shared.return_terms import INPUTS, flow_tables, grid_table, term_values

CAPTIONS = INPUTS | {"premium_surplus": "Surplus to price"}


def exhibits(result: CommutationResult) -> list[Table | Chart]:
    cedant, terms = result.cedant, result.cedant.terms
    views = {"Cedant": cedant} | ({"Reinsurer": result.reinsurer} if result.reinsurer else {})
    items: list[Table | Chart] = [
        _price_chart(result),
        _terms_table(result, views),
        *([_claims_table(result)] if result.claims else []),
        _flow_chart(result),
        *_return_chart(result),
    ]
    for name, title, cells in (
        ("surplus", "surplus held", result.surplus_grid),
        ("return", "target return and yield", result.return_grid),
    ):
        items.append(grid_table(f"{name}_grid", f"Price by {title}", cells, terms, "amount", None, CAPTIONS))
        items.append(
            grid_table(
                f"{name}_change",
                f"Change in price by {title}",
                cells,
                terms,
                "percent",
                cedant.price,
                CAPTIONS,
            )
        )
    for name, view in views.items():
        items += [_rbc_table(name, view, view.rbc)] if view.rbc else []
        held, taxed = view.reserves.held, view.reserves.tax_reserves
        subtitle = f"{name}, at its own price"
        items += flow_tables(
            view.flows, held, taxed, Column, name.lower(), subtitle, view.terms.target_return
        )
    items += [_balance_table(result.deferred_tax_balance)] if result.deferred_tax_balance else []
    return items + ([_limit_table(result.deferred_tax_limit)] if result.deferred_tax_limit else [])


def _claims_table(result: CommutationResult) -> Table:
    claims, share = result.claims, result.settings.share
    columns = [
        labels("Claim or event", (item.label for item in claims)),
        column_of("origin", "Origin", claims, "text"),
        column_of("ultimate", "Ultimate", claims, total=True),
        column_of("paid", "Paid", claims, total=True),
        Column("unpaid", "Unpaid", [item.ultimate - item.paid for item in claims], total=True),
        Column("commuted", "To be commuted", [share * item.payments.sum() for item in claims], total=True),
    ]
    if any(item.covers for item in claims):
        columns.append(
            Column("covers", "Cover", [". ".join(item.covers) or "None" for item in claims], "text")
        )
    return Table("claims", "The claims", columns, numbered=False, in_text=True)


def _price_chart(result: CommutationResult) -> Chart:
    cedant = result.cedant
    bars = {
        "Nominal payments": result.nominal,
        "Present value": cedant.present_value,
        "Cedant’s lowest price": cedant.price,
    }
    bars |= {"Reinsurer’s highest price": result.reinsurer.price} if result.reinsurer else {}
    bars |= {"Offer": result.offer.price} if result.offer else {}
    names = [f"{name}, {result.money(amount)}" for name, amount in bars.items()]
    plot = Bars(
        names,
        [Series("", list(bars.values()))],
        horizontal=True,
        guides=[Guide("Price needed", cedant.price)],
    )
    return Chart(
        "price", f"The cedant needs {percent(result.ratio_to_nominal)} of the nominal payments", plot
    )


def _terms_table(result: CommutationResult, views: dict[str, View]) -> Table:
    def rows(view: View) -> list[tuple[str, Value]]:
        return [
            *term_values(view.terms, CAPTIONS),
            *view.tax.rows(result.tax_rules),
            ("Reserves held at the start", view.reserves.held[0]),
            ("Present value of the payments at the yield", view.present_value),
            ("Margin for capital and tax", view.margin),
            ("Price", view.price),
        ]

    captions = [caption for caption, _ in rows(result.cedant)]
    columns = [labels("Item", captions)]
    columns += [
        Column(name.lower(), name, [value for _, value in rows(view)]) for name, view in views.items()
    ]
    return Table(
        "terms",
        "Terms and price",
        columns,
        row_styles={len(captions) - 1: "subtotal"},
        numbered=False,
        in_text=True,
    )


def _flow_chart(result: CommutationResult) -> Chart:
    flows, money = result.cedant.flows, result.money
    opening = float(flows.flows[0])
    title = f"Shareholders {'put in' if opening < 0 else 'take out'} {money(abs(opening))} at the start"
    later = float(flows.flows[1:].sum())
    title += f" and {'put in' if later < 0 else 'take out'} {money(abs(later))} afterward"
    plot = Bars(
        [f"{time:g}" for time in flows.accounts.times.round(2)],
        [Series("", flows.flows)],
        Axis("Equity flow"),
    )
    return Chart("flows", title, plot, "The cedant, at its own price, by years from the transaction")


def _return_chart(result: CommutationResult) -> list[Chart]:
    cedant, offered = result.cedant, result.offer.return_on_capital if result.offer else None
    target = cedant.terms.target_return
    shown = offered if offered is not None and abs(offered - target) < 0.25 else target
    targets = np.linspace(min(target - 0.06, shown - 0.01), max(target + 0.06, shown + 0.01), 25).tolist()
    held = ("tax_rate", [cedant.terms.tax_rate])
    prices = grid(
        lambda terms: price_for(cedant.reserves, terms), cedant.terms, ("target_return", targets), held
    ).values[:, 0]
    if np.isnan(prices).any() or not (np.diff(prices) > 1e-9 * result.nominal).all():
        return []
    point = price_for(cedant.reserves, replace(cedant.terms, target_return=target + 0.01)) - cedant.price
    guides = [Guide("Target", target, "y"), Guide("Price needed", cedant.price)]
    guides += [Guide("Offer", result.offer.price)] if result.offer and shown == offered else []
    plot = Lines(
        [Series("", targets, prices)], Axis("Price"), Axis("Return on capital", "percent"), guides=guides
    )
    return [Chart("return", f"One more point of return adds {result.money(point)} to the price", plot)]


def _rbc_table(name: str, view: View, found: SurplusDerivation) -> Table:
    given = view.party.rbc
    assert given
    rows = [
        (f"Charge on {line.name}", charge)
        for line, charge in zip(given.lines, found.line_charges, strict=True)
    ]
    rows += [
        ("(a) Charge on the reserves", found.reserve_charge),
        ("(b) Charge on the recoverable, released", found.released_charge),
        ("(c) Marginal effect after covariance", given.marginal_effect),
        ("(d) Capital held over risk-based capital", given.capital_multiple),
        ("Surplus to reserves, (a − b) × c × d, if positive", found.reserve_surplus),
    ]
    cells = [(caption, Cell(value, "percent", digits=2)) for caption, value in rows]
    return figures_table(
        f"{name.lower()}.rbc",
        "Surplus from risk-based capital",
        cells,
        name,
        row_styles={len(rows) - 1: "subtotal"},
    )


def _balance_table(found: Balance) -> Table:
    rows = [
        ("Reserves now", found.reserves[0]),
        ("On the tax basis", found.tax_reserves[0]),
        ("(a) Discount now", found.discount[0]),
        ("Reserves expected a year on", found.reserves[1]),
        ("On the tax basis", found.tax_reserves[1]),
        ("(b) Discount a year on", found.discount[1]),
        ("Gross deferred tax, a × the tax rate", found.gross),
        ("Reversing within a year, (a − b) × the tax rate", found.admitted),
    ]
    return figures_table(
        "balance", "Deferred tax at one date", rows, row_styles={2: "subtotal", 5: "subtotal"}
    )


def _limit_table(check: LimitCheck) -> Table:
    rows = [
        ("(a) From the revenue offset", check.revenue_offset),
        ("From reserve discounting, in full", check.gross_on_reserves),
        ("(b) From reserve discounting, reversing in time", check.reversing_on_reserves),
        ("Before the limit, a + b", check.before_limit),
        ("Lost to the limit", check.lost),
        ("Admitted", check.admitted),
    ]
    return figures_table("limit", "The company’s deferred tax asset", rows, row_styles={5: "subtotal"})
