"""Next year's funding, its allocation, and payments by fiscal year."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from reportgen.arrays import divide
from reportgen.chart import Axis, Bars, Chart, Series
from reportgen.exhibit import BLANK, Column, RowStyle, Table, Value, column_of, labels, reference
from reportgen.formats import counted, dollars, listing, long_date, percent, rate
from reportgen.reports.self_insured.allocation import Shares
from reportgen.reports.self_insured.analysis import Budget, Program
from reportgen.reports.self_insured.exhibits.liability import level_columns, level_name
from reportgen.reports.self_insured.forecast import Coming
from reportgen.reports.self_insured.payments import FiscalYear

SHOWN_YEARS = 10


def figures(analysis: Program) -> Iterator[Table | Chart]:
    if budget := analysis.budget:
        yield _budget(analysis, budget)
    yield from (_levels(analysis, item, index) for index, item in enumerate(analysis.outlook.coming))
    if known := [year for year in analysis.fiscal_years if year.closing is not None]:
        yield _roll(analysis, known)
    if analysis.liability and analysis.liability.total > 0:
        yield from _payments(analysis)
    if analysis.allocation:
        yield _allocation(analysis)


def _rates(coming: Coming, key: str, amounts: Sequence[float], heading: str, group: str = "") -> Column:
    formulas = dict.fromkeys(range(len(amounts)), f"{{{key}}}/{coming.units!r}")
    values = [coming.rate_of(amount) for amount in amounts]
    digits = 3 if (coming.rate_of(coming.losses) or 0) < 10 else 2
    return Column(
        f"rate_{key}", heading, values, "number", digits=digits, group=group, cell_formulas=formulas
    )


def _budget(analysis: Program, budget: Budget) -> Table:
    coming, chosen = budget.coming, analysis.settings.funding
    rows = [("Expected retained losses", coming.losses)]
    if coming.administration:
        rows.append(("Claims administration", coming.administration))
    if chosen.discounted:
        rows.append((f"Discount at {rate(chosen.rate)} a year", budget.discount))
    if budget.level.confidence:
        rows.append((f"Margin for the {level_name(budget.level)} confidence level", budget.margin))
    rows += budget.other_costs.items()
    names, amounts = zip(*rows, ("Funding", budget.total), strict=True)
    formulas = {len(rows): f"SUM({reference('amount', 0, last=len(rows) - 1)})"}
    columns = [labels("Item", names), Column("amount", "Amount", amounts, cell_formulas=formulas)]
    if coming.units:
        columns.append(_rates(coming, "amount", amounts, f"Per {coming.per}"))
    return Table(
        "budget",
        f"Funding for {coming.period.label}",
        columns,
        row_styles={len(rows): "total"},
        numbered=False,
        in_text=True,
    )


def _levels(analysis: Program, coming: Coming, index: int) -> Table:
    columns = level_columns(coming.levels, coming.discount_factor)
    if coming.units:
        columns += [
            _rates(
                coming,
                item.key,
                [getattr(level, item.key) for level in coming.levels],
                item.heading,
                f"Per {coming.per}",
            )
            for item in columns[2:]
        ]
    level = analysis.settings.funding.level
    styles: dict[int, RowStyle] = {
        row: "selected" for row, item in enumerate(coming.levels) if level and item.confidence == level
    }
    subtitle = "Retained losses" + " and claims administration" * bool(coming.administration)
    if len(analysis.lines) > len(coming.lines):
        subtitle += f" of {listing(line.title for line in coming.lines)} only"
    title = f"Claims of {coming.period.label} at each confidence level"
    return Table(
        f"forecast.{index}", title, columns, subtitle, row_styles=styles, numbered=False, in_text=True
    )


def _ending(year: FiscalYear) -> str:
    return long_date(year.end) + (f" ({counted(year.months, 'month')})" if year.months < 12 else "")


def _roll(analysis: Program, years: Sequence[FiscalYear]) -> Table:
    columns = [
        labels("Fiscal year ending", map(_ending, years)),
        column_of("opening", "Opening liability", years),
        column_of("new_claims", "Cost of new claims", years),
        column_of("paid_on_past", "On past claims", years, group="Payments"),
        column_of("paid_on_new", "On new claims", years, group="Payments"),
        column_of(
            "closing",
            "Closing liability",
            years,
            formula="{opening} + {new_claims} - {paid_on_past} - {paid_on_new}",
        ),
    ]
    if years[0].closing_discounted is not None:
        columns.append(column_of("closing_discounted", "Discounted", years))
    return Table(
        "fiscal",
        "The liability at the coming year-ends",
        columns,
        f"{analysis.cover.capitalize()}, at the expected level",
        in_text=True,
    )


def _payments(analysis: Program) -> Iterator[Table | Chart]:
    years = analysis.fiscal_years
    paid = np.array([year.paid_on_past for year in years])
    count = min(int(np.flatnonzero(paid).max()) + 1, SHOWN_YEARS)
    amounts = np.append(paid[:count], [paid[count:].sum()] * bool(paid[count:].any()))
    later = ["Later"] * (len(amounts) - count)
    columns = [
        labels("Fiscal year ending", [*map(_ending, years[:count]), *later]),
        Column("paid", "Payments", amounts, total=True),
        Column("share", "Share", amounts / paid.sum(), "percent", total=True),
        Column("left", "Still unpaid", np.round(paid.sum() - np.cumsum(amounts), 6)),
    ]
    subtitle = f"On claims that have already happened, {analysis.cover}"
    yield Table("payments", "Payments by fiscal year", columns, subtitle, numbered=False, in_text=True)
    soon = min(3, count)
    title = f"{percent(paid[:soon].sum() / paid.sum(), 0)} of the liability should be paid by {long_date(years[soon - 1].end)}"
    names = [*(str(year.end.year) for year in years[:count]), *later]
    yield Chart(
        "payments.chart",
        title,
        Bars(names, [Series("", amounts)], Axis("Payments")),
        f"{subtitle}, by fiscal year",
    )


def _allocation(analysis: Program) -> Table:
    parts, budget = analysis.allocation, analysis.budget
    assert budget
    names = list(dict.fromkeys(name for item in parts for name in item.departments))
    by_name = [dict(zip(item.departments, item.amounts.tolist(), strict=True)) for item in parts]
    amounts = np.array([sum(own.get(name, 0.0) for own in by_name) for name in names])
    columns = [labels("Member" if analysis.settings.program == "pool" else "Department", names)]
    if len(parts) > 1:
        columns += [
            Column(f"line_{index}", item.title, [own.get(name, BLANK) for name in names], total=True)
            for index, (item, own) in enumerate(zip(parts, by_name, strict=True))
        ]
    else:
        columns += [
            Column("exposure", "Exposure", parts[0].exposure, "count", total=True),
            Column("modifier", "Experience modifier", parts[0].modifier, "factor"),
        ]
    columns += [
        Column("amount", "Funding", amounts, total=True),
        Column("share", "Share", divide(amounts, amounts.sum()), "percent", total=True),
    ]
    if len(parts) == 1 and parts[0].exposure_period == budget.coming.period:
        unit = next(line.unit for line in budget.coming.lines if line.segment == parts[0].segment)
        rates, whole = (
            divide(top * unit.size, bottom)
            for top, bottom in ((amounts, parts[0].exposure), (amounts.sum(), parts[0].exposure.sum()))
        )
        columns.append(
            Column("rate", f"Per {unit.label}", rates, "number", float(whole), digits=3 if whole < 10 else 2)
        )
    shared = {item.segment for item in parts}
    left = listing(line.title for line in budget.coming.lines if line.segment not in shared)
    notes = [f"Not allocated, for want of exposure by department: {left}."] if left else []
    return Table(
        "allocation",
        f"Allocation of the funding for {budget.coming.period.label}",
        columns,
        notes=notes,
        numbered=False,
        in_text=True,
    )


def working_tables(analysis: Program) -> Iterator[Table]:
    rows = [(item.period, line) for item in analysis.outlook.coming for line in item.lines]
    if rows:
        lines, several = [line for _, line in rows], len(analysis.lines) > 1
        retentions: list[Value] = [line.retention if np.isfinite(line.retention) else None for line in lines]
        columns = [
            labels("Period", (f"{line.title}, " * several + period.label for period, line in rows)),
            Column("retention", "Retention", retentions),
            column_of(
                "units",
                "Units of exposure",
                lines,
                "count",
                note=f"Each is {listing(dict.fromkeys(line.unit.label for line in lines), 'or')}",
            ),
            column_of(
                "base_rate",
                "Expected loss rate",
                lines,
                "number",
                digits=4,
                note=f"Of {listing(dict.fromkeys(line.base_period.label for line in lines), 'or')}",
            ),
            column_of("trend_factor", "Trend", lines, "factor"),
            column_of(
                "retention_factor",
                "Change in retention",
                lines,
                "factor",
                note="The average claim under the new cover over that under the old",
            ),
            column_of(
                "before_aggregate",
                "Expected losses",
                lines,
                formula="{units} * {base_rate} * {trend_factor} * {retention_factor}",
            ),
        ]
        if any(line.losses != line.before_aggregate for line in lines):
            columns.append(column_of("losses", "Under the aggregate", lines))
        yield Table(
            "forecast", "Expected losses of the periods to come", columns, analysis.cover.capitalize()
        )
    yield from (
        _modifiers(analysis, item, index) for index, item in enumerate(analysis.allocation) if item.has_losses
    )


def _modifiers(analysis: Program, item: Shares, index: int) -> Table:
    chosen = analysis.settings.allocation
    columns = [
        labels("Name", item.departments),
        Column("past", "Past exposure", item.past_exposure, "count", total=True),
        Column(
            "losses",
            "Own losses",
            item.losses,
            total=True,
            note=f"Retained and reported, each claim limited to {dollars(chosen.cap)}",
        ),
        Column(
            "expected",
            "At the average rate",
            item.expected,
            total=True,
            note="Each year’s total of {losses}, shared by that year’s exposure",
        ),
        Column(
            "credibility",
            "Credibility",
            item.credibility,
            "percent",
            note=f"{{past}} / ({{past}} + a constant that gives the largest {rate(chosen.credibility)})",
        ),
        Column(
            "modifier",
            "Modifier",
            item.modifier,
            "factor",
            note="1 + {credibility} × ({losses} / {expected} − 1)",
            cell_formulas={
                int(row): "1+{credibility}*({losses}/{expected}-1)"
                for row in np.flatnonzero(item.expected > 0)
            },
        ),
        Column(
            "exposure",
            "Exposure",
            item.exposure,
            "count",
            total=True,
            note=f"Of {item.exposure_period.label}",
        ),
        Column(
            "amount", "Funding", item.amounts, total=True, note="In proportion to {modifier} × {exposure}"
        ),
    ]
    span = " to ".join(dict.fromkeys([item.years[0].label, item.years[-1].label]))
    notes = (
        [
            f"Losses of {analysis.units.money(sum(item.unmatched.values()))} match no name here, and are left out."
        ]
        if item.unmatched
        else []
    )
    return Table(f"allocation.{index}", f"Experience modifiers: {item.title}", columns, span, notes)
