"""The liability, its confidence levels and their workings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from reportgen.arrays import floats
from reportgen.chart import Axis, Bars, Chart, Guide, Series
from reportgen.exhibit import (
    BLANK,
    Cell,
    Column,
    RowStyle,
    Table,
    Value,
    column_of,
    figures_table,
    labels,
    reference,
)
from reportgen.formats import chance, rate
from reportgen.reports.exhibits.chapters import chapters
from reportgen.reports.self_insured.analysis import Program
from reportgen.reports.self_insured.liability import WORK_LEFT_ON_CASE, Level, Liability

F = TypeVar("F", bound=Table | Chart)


def without_carried(table: F) -> F:
    """The liability in the accounts is known in total only."""
    if not isinstance(table, Table):
        return table
    columns = [item for item in table.columns if "carried" not in item.key and "margin" not in item.key]
    return replace(table, title="Unpaid losses, before claims administration", columns=columns)


def level_name(level: Level) -> str:
    return rate(level.confidence) if level.confidence else "Expected"


def figures(analysis: Program) -> Iterator[Table | Chart]:
    if found := analysis.liability:
        yield _summary(analysis, found)
        yield _by_year(analysis, found)
        yield _levels(analysis, found)
        if found.excess_basis:
            yield _excess(found)
        if len(found.levels) > 1:
            yield _levels_chart(analysis, found)


def _summary(analysis: Program, found: Liability) -> Table:
    has_parts = not np.isnan(found.summed("case"))
    rows: list[tuple[str, Value]] = (
        [
            ("Case reserves on open claims", found.summed("case")),
            ("Incurred but not reported (IBNR)", found.summed("ibnr")),
        ]
        if has_parts
        else [("Unpaid losses", found.summed("losses") - found.other)]
    )
    if analysis.settings.funding.administration.share:
        rows.append(("Claims administration", found.summed("administration")))
    rows += [(year.label, year.total) for year in found.years if not year.rows]
    current = found.summed("current")
    if analysis.settings.funding.discounted:
        discount = analysis.settings.funding.rate or 0.0
        rows.append((f"Discount at {rate(discount)} a year", found.booked - found.total))
        current /= (1 + discount) ** 0.5
    last = len(rows)
    rows += [
        ("Liability to book", found.booked),
        ("Current: due within a year", current),
        ("Long-term", found.booked - current),
    ]
    return figures_table(
        "liability",
        "The liability",
        rows,
        analysis.cover.capitalize(),
        row_styles={last: "total"},
        in_text=True,
    )


def _by_year(analysis: Program, found: Liability) -> Table:
    homes = {
        line: f"{chapter.key}.{line.basis}.selection"
        for chapter in chapters(analysis)
        for line in chapter.estimates
    }
    share, years = analysis.settings.funding.administration.share or 0.0, found.years
    is_split = not np.isnan(found.summed("case"))
    linked = {
        row: [(homes[line], own) for line, own in year.rows] for row, year in enumerate(years) if year.rows
    }

    def part(key: str, heading: str, formula: str) -> Column:
        values = [getattr(year, key) if year.rows else BLANK for year in years]
        formulas = {
            row: "+".join(
                formula.format(**{name: reference(name, own, home) for name in ("paid", "reported", "ibnr")})
                for home, own in places
            )
            for row, places in linked.items()
        }
        return Column(key, heading, values, total=True, cell_formulas=formulas if is_split else {})

    def live(formula: str) -> dict[int, str]:
        return dict.fromkeys(linked, formula) if is_split else {}

    columns = [
        labels("Program year", (year.label for year in years)),
        part("case", "Case reserves", "{reported}-{paid}"),
        part("ibnr", "IBNR", "{ibnr}"),
        column_of(
            "administration", "Claims administration", years, total=True,
            note=f"{rate(share)} of IBNR and of half the case reserves",
            cell_formulas=live(f"{share}*MAX({{ibnr}}+{WORK_LEFT_ON_CASE}*{{case}},0)") if len(analysis.lines) == 1 else {},
        ),
        column_of("total", "Liability", years, total=True, cell_formulas=live("{case}+{ibnr}" + ("+{administration}" if share else ""))),
        column_of(
            "current", "Current", years, total=True, note="Expected to be paid within twelve months",
            cell_formulas={row: f"{{total}}*{years[row].current / years[row].total!r}" for row in linked if years[row].total},
        ),
        column_of("long_term", "Long-term", years, total=True, formula="{total} - {current}"),
    ]  # fmt: skip
    return Table(
        "liability.years",
        "The liability by program year",
        [column for column in columns if share or column.key != "administration"],
        f"{analysis.cover.capitalize()}, undiscounted",
        in_text=True,
    )


def _excess(found: Liability) -> Table:
    years, is_whole = found.years, found.excess_basis == "estimated"
    columns = [
        labels("Program year", (year.label for year in years)),
        Column(
            "total", "Net liability", [year.total for year in years], total=True,
            cell_formulas={row: reference("total", row, "liability.years") for row in range(len(years))},
        ),
        column_of(
            "excess", "Due from excess insurers", years, total=True,
            note="Gross less net unpaid losses" if is_whole else "Case reserves above the retention, with no IBNR",
        ),
        Column("gross", "Gross liability", [year.total + year.excess for year in years], total=True, formula="{total} + {excess}"),
    ]  # fmt: skip
    return Table(
        "liability.excess", "Net and gross of excess insurance", columns, "Undiscounted", in_text=True
    )


def level_columns(
    levels: Sequence[Level], discount: float | None, fixed: float = 0.0, expected: str = ""
) -> list[Column]:
    """`expected` is the formula of the first row, and `fixed` the part of it that no factor moves."""
    rows, first = range(1, len(levels)), reference("nominal", 0)
    scaled = f"({first}-{fixed!r})*{{factor}}+{fixed!r}" if fixed else f"{first}*{{factor}}"
    formulas = dict.fromkeys(rows, scaled) | ({0: expected} if expected else {})
    columns = [
        labels("Confidence level", map(level_name, levels)),
        column_of("factor", "Factor", levels, "factor"),
        column_of("nominal", "Undiscounted", levels, cell_formulas=formulas),
    ]
    if discount is not None:
        formulas = dict.fromkeys(range(len(levels)), f"{{nominal}}*{discount!r}")
        columns.append(column_of("discounted", "Discounted", levels, cell_formulas=formulas))
    return columns


def _levels(analysis: Program, found: Liability) -> Table:
    expected = reference("total", len(found.years), "liability.years")
    columns = level_columns(found.levels, found.discount_factor, found.other, expected)
    notes = (
        [f"The factors do not apply to {analysis.units.money(found.other)} of other items."]
        if found.other
        else []
    )
    if (assets := found.assets) is not None:
        columns += [
            Column(
                f"above_{item.key}", item.heading, [assets - getattr(level, item.key) for level in found.levels],
                group="Assets above (below) it", cell_formulas=dict.fromkeys(range(len(found.levels)), f"{assets!r}-{{{item.key}}}"),
            )
            for item in columns[2:]
        ]  # fmt: skip
    columns = [
        replace(item, group="Liability") if item.key in ("nominal", "discounted") else item
        for item in columns
    ]
    chosen: dict[int, RowStyle] = {found.levels.index(analysis.target): "selected"} if analysis.target else {}
    subtitle = analysis.cover.capitalize() + (
        "" if assets is None else f"; assets are {analysis.units.money(assets)}"
    )
    return Table(
        "levels",
        "The liability at each confidence level",
        columns,
        subtitle,
        notes,
        chosen,
        numbered=False,
        in_text=True,
    )


def _levels_chart(analysis: Program, found: Liability) -> Chart:
    top, money = found.levels[-1], analysis.units.money
    title = f"The {level_name(top)} confidence level takes {money(top.amount)}, against {money(found.booked)} expected"
    if found.assets_confidence is not None:
        title = f"The assets would be enough in {chance(found.assets_confidence)} of outcomes"
    plot = Bars(
        [level_name(level) for level in found.levels],
        [Series("", [level.amount for level in found.levels])],
        Axis("Liability"),
        horizontal=True,
        guides=[] if found.assets is None else [Guide("Assets", found.assets)],
    )
    basis = "discounted" if analysis.settings.funding.discounted else "undiscounted"
    return Chart("levels.chart", title, plot, f"The liability at each confidence level, {basis}")


def discount_tables(analysis: Program) -> Iterator[Table]:
    found, yearly = analysis.liability, analysis.settings.funding.rate
    if not found or yearly is None:
        return
    paid = found.payments[: np.flatnonzero(found.payments).max(initial=0) + 1]
    factors = (1 + yearly) ** -(np.arange(len(paid)) + 0.5)
    columns = [
        labels("Year after the valuation date", range(1, len(paid) + 1)),
        Column("paid", "Payments", paid, total=True, note="With claims administration"),
        Column(
            "factor",
            "Discount factor",
            factors,
            "factor",
            note=f"At {rate(yearly)} a year, from the middle of the year",
        ),
        Column("worth", "Present value", floats(paid * factors), total=True, formula="{paid} * {factor}"),
    ]
    yield Table("discount", "Present value of the liability", columns, analysis.cover.capitalize())


def model_tables(analysis: Program) -> Iterator[Table]:
    for index, line in enumerate(analysis.lines):
        if not (model := line.retained):
            continue
        limits = np.where(np.isinf(model.limits), np.nan, model.limits)
        columns = [
            labels("Program year", line.data.labels),
            Column("limit", "Retention", limits),
            Column(
                "known",
                "Open claims",
                model.case + model.ibnr - model.new,
                total=True,
                note="Case reserves, and half of IBNR up to as much again",
            ),
            Column(
                "case_sd",
                "Spread of case reserves",
                model.case_sd,
                note="A standard deviation, from each open claim that is below its retention",
            ),
            Column("new", "Further claims", model.new, total=True, note="The rest of IBNR"),
            Column(
                "average",
                "Average claim",
                [model.severity.moment(limit) for limit in model.limits],
                note="Limited to {limit}",
            ),
            Column("count", "Number", model.new_claims, "number", total=True, formula="{new} / {average}"),
            Column(
                "method_sd",
                "Spread of methods",
                model.method_sd,
                note="A standard deviation: the weighted methods less reported Bornhuetter-Ferguson, or else the sampling error of the year’s IBNR",
            ),
        ]
        notes = (
            [f"A further {analysis.units.money(model.held.sum())} is held at its estimate."]
            if analysis.units.visible(model.held.sum())
            else []
        )
        yield Table(
            f"model.{index}",
            f"What varies: {line.title}",
            columns,
            "Before any aggregate" if line.aggregate else "",
            notes,
        )
        rows: list[tuple[str, Value]] = [
            ("Occurrences with a cost", Cell(model.claims, "count")),
            ("Lognormal claim: mean of the log", Cell(model.severity.log_mean, "factor")),
            ("Lognormal claim: standard deviation of the log", Cell(model.severity.log_sd, "factor")),
            (
                "Standard deviation of the loss rate, from the volume of experience",
                Cell(model.rate_sd, "percent"),
            ),
            ("Standard deviation of the development to come", Cell(model.development_sd, "percent")),
            ("Standard deviation of the yearly trend", Cell(model.trend_sd, "percent")),
            ("Standard deviation of a year’s frequency, beyond chance", Cell(model.year_sd, "percent")),
        ]
        yield figures_table(f"model.{index}.parameters", f"Parameters: {line.title}", rows)
