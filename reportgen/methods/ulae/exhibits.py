"""Tables and charts of `ulae`."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, RowStyle, Table, Value, column_of, figures_table, labels
from reportgen.formats import Kind, percent
from reportgen.methods.ulae.approaches import TITLES, Indication
from reportgen.methods.ulae.experience import Experience
from reportgen.methods.ulae.run import Estimate, UlaeResult

BASIS_TITLES = {"net": "Net of reinsurance", "gross": "Direct and assumed"}
# These repeat another approach's history.
VARIANTS = ("classical_split", "generalized_expected", "generalized_development")
PART_HEADINGS = {
    "counts": ("Year", "Weighted count", "Unit cost"),
    "slifka": ("Accident year", "Annual expense", "Share unpaid"),
    "triangle": ("Origin", "Paid expense", "Factor to ultimate less 1"),
}


def exhibits(result: UlaeResult) -> list[Table | Chart]:
    lead = result.lead
    assert lead.experience
    items: list[Table | Chart] = [_comparison(result), _summary(result), _balances(result)]
    items += _ratio_chart(result, lead.experience)
    for basis, estimate in result.estimates.items():
        subtitle = BASIS_TITLES[basis] if result.in_engagement else ""
        for name, item in estimate.indications.items():
            if estimate.experience and (estimate is lead or name == result.approach):
                if item.ratios and (name not in VARIANTS or estimate is not lead):
                    items.append(_history(f"{basis}.{name}", name, item, estimate.experience, subtitle))
                if name in PART_HEADINGS:
                    items.append(_own_parts(name, item))
        items += _reserves(basis, estimate, result, subtitle)
        if estimate.alternatives:
            rows = [("As selected", estimate.range.best), *estimate.alternatives.items()]
            columns = [
                labels("Assumption", (row[0] for row in rows)),
                Column("reserve", "Reserve", [row[1] for row in rows]),
            ]
            items.append(
                Table(
                    f"{basis}.alternatives",
                    "The reserve with one assumption changed",
                    columns,
                    subtitle,
                    row_styles={0: "selected"},
                    numbered=False,
                    in_text=estimate is lead,
                )
            )
    return items


def _comparison(result: UlaeResult) -> Chart:
    found, money = result.lead.indications, result.units.money
    reserves = [item.reserve for item in found.values()]
    guides = [] if result.lead.carried is None else [Guide("Carried", result.lead.carried)]
    names = [TITLES[name] + (" (selected)" if name == result.approach else "") for name in found]
    title = (
        f"The approaches give from {money(min(reserves))} to {money(max(reserves))}"
        if len(found) > 1
        else f"The one approach available gives {money(reserves[0])}"
    )
    return Chart(
        "comparison",
        title,
        Bars(names, [Series("", reserves)], Axis("Unpaid expense"), horizontal=True, guides=guides),
    )


def _summary(result: UlaeResult) -> Table:
    rows = list(result.estimates.values())
    columns = [
        labels(
            "Basis",
            (BASIS_TITLES[basis] if result.in_engagement else "Selected" for basis in result.estimates),
        ),
        *(
            column_of(end, heading, [row.range for row in rows])
            for end, heading in (("low", "Low"), ("best", "Estimate"), ("high", "High"))
        ),
    ]
    if any(row.carried is not None for row in rows):
        columns += [
            column_of("carried", "Carried", rows),
            column_of("carried_less_estimate", "Carried less estimate", rows),
        ]
    return Table("summary", result.settings.title, columns, numbered=False, in_text=True)


def _balances(result: UlaeResult) -> Table:
    data = result.lead.experience
    assert data
    rows = [
        ("Ultimate losses", data.ultimate),
        (
            "Paid losses",
            None if data.ultimate is None or data.unpaid is None else data.ultimate - data.unpaid,
        ),
        ("Case reserves", data.case),
        ("IBNR", data.ibnr),
        ("Unpaid losses", data.unpaid),
        ("Pure IBNR, the part for claims not yet reported", data.pure_ibnr),
        ("Ultimate cost of claims not yet closed", data.unclosed),
        ("Expense paid since the company began", data.expense_to_date),
    ]
    known: list[tuple[str, Value]] = [row for row in rows if row[1] is not None] or [("Unpaid losses", None)]
    return figures_table(
        "balances",
        "Balances at the valuation date",
        known,
        BASIS_TITLES[result.basis] if result.in_engagement else "",
    )


def _ratio_chart(result: UlaeResult, data: Experience) -> Iterator[Chart]:
    ratios = result.selected.ratios
    if ratios and result.approach != "counts" and len(data.years) > 1:
        series = [
            Series(TITLES[name], item.ratios.by_year)
            for name, item in result.lead.indications.items()
            if item.ratios and name not in (*VARIANTS, "counts")
        ]
        plot = Lines(
            series,
            Axis("Calendar year"),
            Axis("Expense ratio", "percent"),
            [str(year) for year in data.years],
            [Guide("Selected", ratios.selected, "y")],
        )
        yield Chart(
            "ratios",
            f"The selected ratio is {percent(ratios.selected)}, "
            + (
                "that of all years together"
                if ratios.selected == ratios.total
                else f"against {percent(ratios.total)} for all years"
            ),
            plot,
            "Paid expense over each approach’s measure of work",
        )


def _history(key: str, name: str, item: Indication, data: Experience, subtitle: str) -> Table:
    ratios = item.ratios
    assert ratios
    kind: Kind = "count" if name == "counts" else "amount"
    formula = " + ".join(f"{weight:g} * {{series{index}}}" for index, weight in enumerate(ratios.weights))
    single = list(ratios.weights) == [1]
    columns = [
        labels("Year", data.years),
        Column("expense", "Paid expense", data.expense, total=True),
        *(
            Column(f"series{index}", title, values, kind, total=True)
            for index, (title, values) in enumerate(ratios.series.items())
        ),
        *(
            []
            if single
            else [Column("basis", "Measure of work", ratios.basis, kind, total=True, formula=formula)]
        ),
        Column(
            "ratio",
            "Unit cost" if name == "counts" else "Ratio",
            ratios.by_year,
            "factor" if name == "counts" else "percent",
            ratios.total,
            "{expense} / {series0}" if single else "{expense} / {basis}",
            digits=4 if name == "counts" else 2,
        ),
    ]
    if name == "counts":
        columns.append(
            Column(
                "fitted",
                "At the selected cost",
                ratios.basis * ratios.selected,
                total=True,
                note="The measure of work × the selected unit cost, to compare with {expense}",
            )
        )
    return Table(key, f"{TITLES[name]}: expense history", columns, subtitle)


def _own_parts(name: str, item: Indication) -> Table:
    label, amount, rate = PART_HEADINGS[name]
    columns = [
        labels(label, (part.title for part in item.parts)),
        column_of("amount", amount, item.parts, "count" if name == "counts" else "amount", total=True),
        column_of("rate", rate, item.parts, "factor", digits=4),
        column_of("reserve", "Reserve", item.parts, total=True, formula="{amount} * {rate}"),
    ]
    return Table(f"parts.{name}", f"{TITLES[name]}: reserve", columns)


def _reserves(basis: str, estimate: Estimate, result: UlaeResult, subtitle: str) -> Iterator[Table]:
    rows: list[tuple[str, Value, Value, Value, Value]] = []
    styles: dict[int, RowStyle] = {}
    for name, item in estimate.indications.items():
        if name not in PART_HEADINGS and (estimate is result.lead or name == result.approach):
            rows += [
                (
                    part.title,
                    part.amount,
                    part.weight,
                    BLANK if part.rate == 1 else Cell(part.rate),
                    part.reserve,
                )
                for part in item.parts
            ]
            styles[len(rows)] = "selected" if name == result.approach else "subtotal"
            rows.append((TITLES[name], BLANK, BLANK, BLANK, item.reserve))
    if rows:
        titles, amounts, weights, rates, reserves = zip(*rows, strict=True)
        columns = [
            labels("Part and approach", titles),
            Column("amount", "Amount", amounts),
            Column("weight", "Weight", weights, "percent", digits=0),
            Column("rate", "Selected ratio", rates, "percent", digits=2),
            Column("reserve", "Reserve", reserves, formula="{amount} * {weight} * {rate}"),
        ]
        yield Table(f"{basis}.reserves", "Reserve by approach", columns, subtitle, row_styles=styles)
