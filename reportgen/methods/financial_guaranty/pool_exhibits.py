"""Exhibits of the asset-backed pools in `financial-guaranty`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.reserving.development import link_ratios
from reportgen.chart import Axis, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, labels
from reportgen.formats import Kind, number, percent, rate
from reportgen.methods.financial_guaranty.pool_coverage import Monitored
from reportgen.methods.financial_guaranty.pool_development import Developed
from reportgen.methods.financial_guaranty.pool_settings import Development, Pools

AVERAGES = {
    "simple": "Simple average",
    "weighted": "Weighted average",
    "par_weighted": "Par-weighted average",
}
OF_PAR = "Share of initial par"


def pool_exhibits(found: Monitored, pools: Pools) -> Iterator[Table | Chart]:
    yield from _multiples_chart(found, pools)
    if found.issues:
        yield from (_coverage(found, pools), _structure(found))
    for measure, item in found.developed.items():
        yield _ultimates(measure, item, pools)
        yield _factors(measure, item, getattr(pools, measure), pools.months)
        yield from _triangles(measure, item, pools)
    for measure, item in list(found.developed.items())[:1]:
        yield _curves_chart(measure, item, pools)


def _multiples_chart(found: Monitored, pools: Pools) -> Iterator[Chart]:
    if not found.weakest:
        return
    rows = sorted((row for row in found.issues if row.multiple is not None), key=lambda row: -(row.age or 0))
    levels = pools.grades or {"Flagged below": pools.least_multiple}
    plot = Lines(
        [Series("", [row.multiple or 0.0 for row in rows], style="points")],
        Axis("Issue, oldest first"),
        Axis("Coverage multiple", "number"),
        [row.issue for row in rows],
        [Guide(f"{name} {number(level, 2)}", level, "y") for name, level in levels.items()],
    )
    title = f"{found.weakest.issue} has the least protection, at {number(found.weakest.multiple, 2)} times its future losses"
    if len(rows) == 1:
        title = f"Protection in {rows[0].issue} is {number(rows[0].multiple, 2)} times its future losses"
    yield Chart("multiples", title, plot)


def _curves_chart(measure: str, item: Developed, pools: Pools) -> Chart:
    ages = floats(pools.months * (np.arange(len(item.to_ultimate)) + 1))
    mean = float(np.average(item.selected, weights=[row.initial_par for row in pools.issues]))
    history = [Series("", row, ages) for row in item.triangle if np.isfinite(row).any()]
    plot = Lines(
        [*history, Series("Selected pattern", mean / item.to_ultimate, ages)],
        Axis("Months since issue", "count"),
        Axis(f"Cumulative {measure}", "percent"),
    )
    subtitle = "Each issue to date, with the selected pattern in bold" if history else "The selected pattern"
    return Chart(
        "curves", f"Pool {measure} are projected to average {percent(mean)} of initial par", plot, subtitle
    )


def _coverage(found: Monitored, pools: Pools) -> Table:
    rows, digits = found.issues, 1 if pools.rounded else 2
    source = "From [[losses-ultimates]]" if "losses" in found.developed else "As given"
    if pools.rounded:
        source += ", rounded"
    multiples = [Cell(row.multiple, mark="flag" if row.weak else "") for row in rows]
    columns = [
        Column("label", "Issue", [row.issue for row in rows], "text", "All issues"),
        column_of("age", "Age in months", rows, "count"),
        column_of(
            "reported", "Reported", rows, "percent", digits=digits, group="Losses to initial par", note=source
        ),
        column_of(
            "ultimate", "Ultimate", rows, "percent", digits=digits, group="Losses to initial par", note=source
        ),
        column_of(
            "future",
            "Future",
            rows,
            "percent",
            digits=digits,
            group="Losses to initial par",
            formula="{ultimate} - {reported}",
        ),
        column_of("share_reported", "Share reported", rows, "percent", formula="{reported} / {ultimate}"),
        column_of("pool_factor", "Pool factor", rows, "percent"),
        column_of(
            "on_unamortized",
            "Loss rate on collateral",
            rows,
            "percent",
            digits=2,
            formula="{future} / {pool_factor}",
        ),
        column_of("breakeven", "Breakeven loss rate", rows, "percent", digits=2),
        Column(
            "multiple",
            "Coverage multiple",
            multiples,
            "number",
            found.mean_multiple,
            note="{breakeven} / {on_unamortized}; for all issues, the average by outstanding par",
        ),
    ]
    if pools.grades:
        scale = ", ".join(f"{name} from {number(level, 2)}" for name, level in pools.grades.items())
        columns.append(
            column_of(
                "grade", "Grade", rows, "text", total=found.mean_grade, note=f"Indicative only: {scale}"
            )
        )
    notes = (
        ["An issue with no future loss has no multiple."] if any(row.multiple is None for row in rows) else []
    )
    return Table("coverage", "Loss coverage of the insured pools", columns, notes=notes)


def _structure(found: Monitored) -> Table:
    rows = found.issues
    columns = [
        labels("Issue", (row.issue for row in rows)),
        column_of("initial_par", "Initial par", rows, total=True),
        column_of("outstanding_par", "Outstanding par", rows, total=True),
        column_of("pool_factor", "Pool factor", rows, "percent"),
        column_of("collateral", "Collateral", rows, total=True, formula="{initial_par} * {pool_factor}"),
    ]
    if any(row.spread_account is not None or row.overcollateralization is not None for row in rows):
        columns += [
            column_of("spread_account", "Spread account", rows, "percent"),
            column_of("overcollateralization", "Excess collateral", rows, "percent"),
            column_of(
                "subordination",
                "Subordination",
                rows,
                "percent",
                formula="{spread_account} + {overcollateralization}",
            ),
        ]
    return Table("structure", "Collateral and protection of the insured pools", columns)


def _ultimates(measure: str, item: Developed, pools: Pools) -> Table:
    prior = getattr(pools, measure).prior
    selected = [
        Cell(amount, mark="" if getattr(row, f"ultimate_{measure}") is None else "override")
        for row, amount in zip(pools.issues, item.selected.tolist(), strict=True)
    ]
    columns = [
        labels("Issue", (row.issue for row in pools.issues)),
        Column("age", "Age in months", item.ages, "count"),
        Column("reported", "Reported", item.reported, "percent", digits=2),
        Column("factor", "Factor to ultimate", item.factors, "factor", note=f"From [[{measure}-factors]]"),
        Column(
            "development",
            "Development",
            item.development,
            "percent",
            digits=2,
            formula="{reported} * {factor}",
        ),
    ]
    rule = "{development}"
    if prior is not None:
        note = f"{{reported}} + {rate(prior)} × (1 − 1 / {{factor}})"
        columns.append(
            Column("prior", "Bornhuetter-Ferguson", item.bornhuetter_ferguson, "percent", digits=2, note=note)
        )
        rule = "The mean of {development} and {prior}"
        if pools.prior_only_through:
            rule += f", or {{prior}} alone through {pools.prior_only_through} months"
    if any(cell.mark for cell in selected):
        rule += ", unless marked"
    columns.append(Column("selected", "Selected", selected, "percent", digits=2, note=rule))
    return Table(f"{measure}-ultimates", f"Ultimate pool {measure}", columns, OF_PAR)


def _factors(measure: str, item: Developed, chosen: Development, months: int) -> Table:
    spans = [f"{months * link}–{months * (link + 1)}" for link in range(1, len(item.links) + 1)]
    columns = [labels("Months", [*spans, "Tail"])]
    columns += [
        Column(name, AVERAGES[name], [*values.tolist(), BLANK], "factor")
        for name, values in item.averages.items()
    ]
    average = f"{{{chosen.average}}}" if item.averages else "{selected}"
    if curve := item.curve:
        growth = f"{number(curve.a, 3)} × t^−{number(curve.b, 3)}"
        form = f"exp({growth})" if curve.curve == "log_power" else f"1 + {growth}"
        fitted: list[Value] = [BLANK if np.isnan(link) else link for link in item.fitted.tolist()]
        note = f"Link t is {form}, fitted to {average}; the tail runs to {chosen.final_age} months"
        columns.append(Column("fitted", "Fitted", [*fitted, item.fitted_tail], "factor", note=note))
    selected = [Cell(link, mark="override" if chosen.links else "") for link in item.links.tolist()]
    selected.append(Cell(item.tail, mark="override" if chosen.tail else ""))
    columns += [
        Column(
            "selected",
            "Selected",
            selected,
            "factor",
            note="" if chosen.links else f"Links are those of {average}",
        ),
        Column(
            "factor",
            "Factor to ultimate",
            item.to_ultimate,
            "factor",
            note="The product of {selected} from this age on",
        ),
        Column("emerged", "Share emerged", 1 / item.to_ultimate, "percent", formula="1 / {factor}"),
    ]
    return Table(f"{measure}-factors", f"Development of pool {measure}", columns)


def _by_age(headings: Sequence[str], values: Floats, kind: Kind) -> Iterator[Column]:
    """Cells after a row's last value are in the future; a blank before it is missing."""
    past = np.isfinite(values)[:, ::-1].cumsum(axis=1)[:, ::-1] > 0
    for index, heading in enumerate(headings):
        cells = [
            value if seen else BLANK
            for value, seen in zip(values[:, index].tolist(), past[:, index], strict=True)
        ]
        yield Column(
            f"age{index}",
            heading,
            cells,
            kind,
            digits=2 if kind == "percent" else None,
            group="Age in months",
        )


def _triangles(measure: str, item: Developed, pools: Pools) -> Iterator[Table]:
    ages = [str(pools.months * (index + 1)) for index in range(item.triangle.shape[1])]
    spans = [f"{earlier}–{later}" for earlier, later in pairwise(ages)]
    parts: list[tuple[str, str, str, list[str], Floats, Kind]] = [
        ("triangle", f"Cumulative pool {measure}", OF_PAR, ages, item.triangle, "percent"),
        ("ratios", f"Link ratios of pool {measure}", "", spans, link_ratios(item.triangle), "factor"),
    ]
    for key, title, subtitle, headings, values, kind in parts:
        if filled := [index for index, row in enumerate(values) if np.isfinite(row).any()]:
            names = (pools.issues[index].issue for index in filled)
            columns = [labels("Issue", names), *_by_age(headings, values[filled], kind)]
            yield Table(f"{measure}-{key}", title, columns, subtitle, numbered=False, landscape=True)
