"""Tables and charts of `financial-guaranty`: the portfolio's IBNR and the figures behind it."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.arrays import difference, share
from reportgen.calc.special.guaranty import Approach
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, labels
from reportgen.formats import Units, long_date, number, percent
from reportgen.key import BASIS_TITLES
from reportgen.methods.financial_guaranty.measure_exhibits import measure_tables
from reportgen.methods.financial_guaranty.pool_exhibits import pool_exhibits
from reportgen.methods.financial_guaranty.portfolio import Estimate
from reportgen.methods.financial_guaranty.projection_exhibits import projection_exhibits
from reportgen.methods.financial_guaranty.run import GuarantyResult

RELIES_ON: dict[Approach, str] = {
    "bornhuetter_ferguson": "An outside loss ratio, for losses yet to emerge",
    "cape_cod": "The book’s own loss ratio, for losses yet to emerge",
    "development": "Each year’s own losses",
    "expected_loss_ratio": "An outside loss ratio, for all losses",
}


def exhibits(result: GuarantyResult) -> list[Table | Chart]:
    found: list[Table | Chart] = []
    if lead := result.lead:
        found += [_chart(lead, result.units), _comparison(lead), *_unpaid(result)]
    for basis, item in result.estimates.items():
        if basis == result.basis:
            found.append(_by_year("years", item, BASIS_TITLES[basis] if len(result.estimates) > 1 else ""))
        elif item is not lead:
            found.append(_by_year("gross-years", item, BASIS_TITLES[basis]))
    # The first chart makes the slide, so the pools' comes ahead of the supporting ones.
    pools = (
        list(pool_exhibits(result.pools, result.settings.pools))
        if result.pools and result.settings.pools
        else []
    )
    found += [item for item in pools if isinstance(item, Chart)]
    found += [*_industry(result), *_pattern(result)]
    found += [item for item in pools if isinstance(item, Table)]
    if result.projections:
        found += projection_exhibits(result.projections, result.units)
    return [*found, *measure_tables(result)]


def _chart(item: Estimate, units: Units) -> Chart:
    totals = {row.title: row.total for row in item.indications.values() if row.total is not None}
    low, high = (units.money(end(totals.values())) for end in (min, max))
    title = f"IBNR is indicated at {low}" if low == high else f"The methods indicate IBNR of {low} to {high}"
    guides = [Guide("Selected", item.ibnr.best)]
    if item.carried_ibnr is not None:
        guides.append(Guide("Carried", item.carried_ibnr))
    plot = Bars(
        list(totals), [Series("", list(totals.values()))], Axis("IBNR"), horizontal=True, guides=guides
    )
    return Chart("methods", title, plot)


def _comparison(item: Estimate) -> Table:
    rows = item.indications
    ratios: list[Value] = [
        {"cape_cod": item.own_ratio, "development": BLANK}.get(name, item.loss_ratio) for name in rows
    ]
    selected = share(item.total_incurred + item.ibnr.best, item.total_premium)
    columns = [
        labels("Method", [*(row.title for row in rows.values()), "Selected"]),
        Column("basis", "Relies on", [*(RELIES_ON[name] for name in rows), BLANK], "text"),
        Column("expected", "Expected loss ratio", [*ratios, BLANK], "percent"),
        Column(
            "ibnr",
            "IBNR",
            [
                *(row.total for row in rows.values()),
                Cell(item.ibnr.best, mark="override" if item.overridden else ""),
            ],
        ),
        Column("ratio", "Ultimate loss ratio", [*(row.ratio for row in rows.values()), selected], "percent"),
    ]
    return Table(
        "comparison",
        "IBNR by method",
        columns,
        row_styles={len(rows): "selected"},
        numbered=False,
        in_text=True,
    )


def _unpaid(result: GuarantyResult) -> Iterator[Table]:
    rows = {basis: (item, item.unpaid) for basis, item in result.estimates.items() if item.unpaid}
    if rows:
        items, ends = [item for item, _ in rows.values()], [unpaid for _, unpaid in rows.values()]
        single = len(rows) == 1 and not result.in_engagement
        columns = [
            labels("Basis", ["Portfolio"] if single else [BASIS_TITLES[basis] for basis in rows]),
            Column("case", "Case reserves", [item.case for item in items]),
            Column("ibnr", "Selected IBNR", [item.ibnr.best for item in items]),
            Column("unpaid", "Unpaid", [end.best for end in ends], formula="{case} + {ibnr}"),
            Column("low", "Low", [end.low for end in ends], group="Range of estimates"),
            Column("high", "High", [end.high for end in ends], group="Range of estimates"),
        ]
        if any(item.carried is not None for item in items):
            margins = [difference(item.carried, end.best) for item, end in zip(items, ends, strict=True)]
            columns += [
                Column("carried", "Carried", [item.carried for item in items]),
                Column("margin", "Carried less unpaid", margins, formula="{carried} - {unpaid}"),
            ]
        yield Table("unpaid", "Unpaid guaranty claims", columns, in_text=True)


def _by_year(key: str, item: Estimate, subtitle: str) -> Table:
    outside, own = percent(item.loss_ratio, 2), percent(item.own_ratio, 2)
    notes = {
        "bornhuetter_ferguson": f"{{premium}} × {outside} × (1 − {{emerged}})",
        "cape_cod": f"{{premium}} × {own} × (1 − {{emerged}}); the ratio is total {{incurred}} over the sum of {{premium}} × {{emerged}}",
        "development": "{incurred} / {emerged} − {incurred}",
        "expected_loss_ratio": f"{{premium}} × {outside} − {{incurred}}, with no floor",
    }
    columns = [
        labels("Origination year", item.years),
        Column("premium", "Earned premium", item.premium, total=True),
        Column("incurred", "Incurred losses", item.incurred, total=True),
        Column("emerged", "Share emerged", item.emerged, "percent", note="From [[pattern]]"),
    ]
    for name, row in item.indications.items():
        cells = [Cell(ibnr, mark="flag" if ibnr < 0 else "") for ibnr in row.ibnr.tolist()]
        columns.append(Column(name, row.title, cells, total=True, note=notes[name], group="IBNR"))
    columns += [
        Column(
            f"{name}_ratio",
            row.title,
            row.ratios,
            "percent",
            row.ratio,
            f"({{incurred}} + {{{name}}}) / {{premium}}",
            group="Ultimate loss ratio",
        )
        for name, row in item.indications.items()
    ]
    return Table(key, "IBNR by origination year", columns, subtitle)


def _industry(result: GuarantyResult) -> Iterator[Table]:
    if given := result.settings.industry:
        columns = [labels("Year", (row.year for row in given.years))]
        for name, item in result.industry.items():
            group, formula = name.capitalize(), f"{{{name}_losses}} / {{{name}_premium}}"
            columns += [
                Column(f"{name}_premium", "Earned premium", item.premium, total=True, group=group),
                Column(f"{name}_losses", "Ultimate losses", item.losses, total=True, group=group),
                Column(
                    f"{name}_ratio", "Loss ratio", item.ratios, "percent", item.ratio, formula, group=group
                ),
            ]
        source = f"Source: {given.source.rstrip('.')}, as of {long_date(given.as_of)}."
        yield Table("industry", "Industry loss ratios", columns, notes=[source])


def _pattern(result: GuarantyResult) -> Iterator[Table | Chart]:
    if not (pattern := result.emergence):
        return
    par = pattern.par
    size = max(len(pattern.shares), len(par.repaid) if par else 0)

    def padded(values: list[float]) -> list[Value]:
        return [*values, *[BLANK] * (size - len(values))]

    columns, series, notes = [labels("Age in years", range(1, size + 1))], [], []
    if par:
        columns += [
            Column(sector, sector.capitalize(), padded(amounts.tolist()), total=True, group="Par repaid")
            for sector, amounts in par.repayments.items()
        ]
        repaid = padded(par.repaid.tolist())
        columns.append(
            Column("repaid", "Share repaid", repaid, "percent", note="All par repaid to date over all par")
        )
        series.append(Series("Par repaid", par.repaid, range(1, len(par.repaid) + 1)))
        if par.fitted is not None and par.curve:
            curve = f"Link ratios of {{repaid}} fitted by 1 + {number(par.curve.a, 3)} × age^−{number(par.curve.b, 3)}"
            columns.append(Column("fitted", "Fitted", padded(par.fitted.tolist()), "percent", note=curve))
            series.append(Series("Fitted", par.fitted, range(1, len(par.fitted) + 1), "dashed"))
        if result.settings.elapsed and par.outstanding_life is not None:
            notes.append(
                f"The par that remains after year {result.settings.elapsed} has an outstanding life of {number(par.outstanding_life, 1)} years."
            )
    source = {"selected": "Selected", "par": "Equal to {repaid}", "fitted": "Equal to {fitted}"}[
        pattern.basis
    ]
    columns.append(
        Column("emerged", "Losses emerged", padded(pattern.shares.tolist()), "percent", note=source)
    )
    yield Table("pattern", "Emergence of losses", columns, notes=notes)
    if par and len(par.repaid) > 1:
        if pattern.basis == "selected":
            series.append(Series("Selected emergence", pattern.shares, range(1, len(pattern.shares) + 1)))
        plot = Lines(series, Axis("Years since origination", "count"), Axis("Cumulative share", "percent"))
        yield Chart(
            "amortization", f"Insured par has an average life of {number(par.average_life, 1)} years", plot
        )
