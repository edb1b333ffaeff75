"""Exhibits of the benchmarks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import divide, floats
from reportgen.chart import Axis, Chart, Ranges
from reportgen.exhibit import BLANK, Cell, Column, RowStyle, Table, Value, labels
from reportgen.formats import Kind, counted, exists
from reportgen.key import Basis
from reportgen.methods.asbestos.bands import ENDS, HIGH, LOW
from reportgen.methods.asbestos.benchmarks import Benchmark, History, RollForward, Shares
from reportgen.methods.asbestos.run import AsbestosResult

# Each benchmark's title, and the captions of its base, its factor and what is added.
CAPTIONS = {
    "survival": ("Survival ratio", "Average yearly payments", "× years", ""),
    "market_share": ("Market share", "Industry ultimate less paid", "× Company’s share", "Payments since"),
    "paid_development": ("Paid development", "Company paid", "× development to come", "Payments since"),
    "incurred_development": (
        "Incurred development",
        "Company incurred",
        "× development to come",
        "Reserves held, less any payments deducted",
    ),
}
FACTOR_FORMATS: dict[str, tuple[Kind, int]] = {"survival": ("number", 1), "market_share": ("percent", 4)}
AVERAGES = {
    "five_year": "Five-year average",
    "three_year": "Three-year average",
    "ex_high_low": "Without high and low",
}
GROSS_FIRST: tuple[Basis, ...] = ("gross", "net")


def exhibits(result: AsbestosResult) -> Iterator[Table | Chart]:
    if result.benchmarks:
        yield _chart(result)
        yield _workings(result)
    if result.history:
        yield _history(result.history)
    if result.shares and (result.shares.years or result.shares.cumulative_share is not None):
        yield _shares(result.shares, result)
    for name, rolled in result.roll_forwards.items():
        yield _roll_forward(name, rolled, result)


def _title(item: Benchmark) -> str:
    return f"{CAPTIONS[item.method][0]}, {item.basis}"


def _chart(result: AsbestosResult) -> Chart:
    rows, inside = [], 0
    for basis in GROSS_FIRST:
        if own := [item for item in result.benchmarks if item.basis == basis]:
            found = getattr(result, basis)
            ends = found.range
            rows.append((f"This estimate, {basis}", [ends.low, ends.best, ends.high, found.carried]))
            rows += [(_title(item), [*item.unpaid, None]) for item in own]
            inside += sum(bool(item.unpaid[LOW] <= ends.best <= item.unpaid[HIGH]) for item in own)
    low, point, high, carried = np.array([values for _, values in rows], dtype=np.float64).T
    count = len(result.benchmarks)
    title = f"The medium estimate lies within {counted(inside, 'range').split()[0] if inside else 'none'} of the {counted(count, 'benchmark range')}"
    if count == 1:
        title = f"The medium estimate lies {'within' if inside else 'outside'} the benchmark’s range"
    marker = carried if np.isfinite(carried).any() else None
    return Chart(
        "benchmarks",
        title,
        Ranges([name for name, _ in rows], low, point, high, marker, Axis("Unpaid"), "Low to high", "Medium"),
    )


def _workings(result: AsbestosResult) -> Table:
    rows: list[tuple[str, list[Value]]] = []
    styles: dict[int, RowStyle] = {}
    for item in result.benchmarks:
        _, base, multiple, added = CAPTIONS[item.method]
        kind, digits = FACTOR_FORMATS.get(item.method, ("factor", 3))
        styles[len(rows)] = "heading"
        rows += [(_title(item), [BLANK] * 3), (base, list(item.base))]
        rows.append((multiple, [Cell(value, kind, digits=digits) for value in item.factor]))
        if item.added:
            rows.append((added, [item.added] * 3))
        styles[len(rows)] = "subtotal"
        rows.append(("Unpaid", list(item.unpaid)))
        if item.ibnr is not None:
            rows.append(("IBNR, after case reserves", list(item.ibnr)))
    columns = [labels("Item", (name for name, _ in rows))]
    columns += [
        Column(end, end.capitalize(), [values[index] for _, values in rows]) for index, end in enumerate(ENDS)
    ]
    notes = []
    if (industry := result.settings.industry) and any(
        "development" in item.method for item in result.benchmarks
    ):
        cell = result.units.cell
        to_date = f"paid of {cell(industry.paid)}" + (
            f" or incurred of {cell(industry.incurred)}" if industry.incurred else ""
        )
        adjusted = f", times an adjustment of {industry.adjustment:g}" if industry.adjustment != 1 else ""
        notes.append(f"Development to come is the industry’s ultimate over its {to_date}, less 1{adjusted}.")
    return Table("workings", "Benchmarks", columns, notes=notes, row_styles=styles, numbered=False)


def _history(past: History) -> Table:
    kinds = [kind for kind in AVERAGES if past.averages["gross"][kind] is not None]
    columns = [labels("Calendar year", [*past.years, *(AVERAGES[kind] for kind in kinds)])]
    forms = [
        ("As paid", "", past.paid, past.averages),
        ("Modified", "modified_", past.modified, past.modified_averages),
    ]
    for group, key, paid, means in forms[: 1 + past.is_modified]:
        gross, net = (
            floats([*paid[basis], *(means[basis][kind] or 0.0 for kind in kinds)]) for basis in GROSS_FIRST
        )
        columns += [
            Column(f"{key}gross", "Gross", gross, group=group),
            Column(f"{key}net", "Net", net, group=group),
            Column(
                f"{key}ratio",
                "Net to gross",
                divide(net, gross),
                "percent",
                formula=f"{{{key}net}} / {{{key}gross}}",
                group=group,
            ),
        ]
    notes = (
        ["Modified payments leave out one-off amounts and average any distorted years."]
        if past.is_modified
        else []
    )
    if kinds:
        notes.append("The last average is of up to five years, with gross and net trimmed separately.")
    return Table(
        "history",
        "The Company’s asbestos payments",
        columns,
        notes=notes,
        row_styles={len(past.years): "rule"} if kinds else {},
    )


def _shares(found: Shares, result: AsbestosResult) -> Table:
    industry = result.settings.industry
    assert industry
    rows: list[tuple[object, Value, Value, Value]] = [
        *zip(found.years, found.company, found.industry, found.company / found.industry, strict=True)
    ]
    if found.years:
        rows.append(("Simple average", BLANK, BLANK, found.simple_average))
        rows.append(("Weighted average", found.company.sum(), found.industry.sum(), found.weighted_average))
    if found.cumulative_share is not None:
        rows.append(
            (
                f"All years to {industry.date.year}",
                found.company_to_date,
                industry.paid,
                found.cumulative_share,
            )
        )
    names, company, whole, parts = zip(*rows, strict=True)
    columns = [
        labels("Calendar year", names),
        Column("company", "Company", company),
        Column("industry", "Industry", whole, note=result.masked(industry.source)),
        Column("share", "Share", parts, "percent", note="{company} / {industry}", digits=4),
    ]
    basis = (industry.applied_to or industry.basis).capitalize()
    return Table(
        "shares", "Share of the industry’s payments", columns, basis, row_styles={len(found.years): "rule"}
    )


def _roll_forward(name: str, rolled: RollForward, result: AsbestosResult) -> Table:
    def known(values: list[float]) -> list[Value]:
        return [value if exists(value) else BLANK for value in values]

    columns = [
        labels("Calendar year", rolled.years),
        Column("paid", "Paid", known(rolled.paid.tolist())),
        Column("reserves", "Closing reserves", known(rolled.reserves.tolist())),
        Column(
            "incurred",
            "Incurred",
            known(rolled.incurred.tolist()),
            note="{paid} plus the change in {reserves}",
        ),
        Column(
            "ratio",
            "Share of opening reserves",
            known(rolled.incurred_to_opening.tolist()),
            "percent",
            note="{incurred} / the year before’s {reserves}",
        ),
    ]
    industry = result.settings.industry
    basis = industry.basis if industry and name == "industry" else "gross"
    return Table(
        f"{name}_reserves",
        f"Roll-forward of the {'Company' if name == 'company' else name}’s reserves",
        columns,
        basis.capitalize(),
    )
