"""Tables and charts of `bootstrap`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.arrays import divide, share
from reportgen.chart import Axis, Chart, Guide, Lines, Series
from reportgen.exhibit import Column, Table, column_of, labels, triangle_table
from reportgen.formats import capitalized, number
from reportgen.methods.bootstrap.run import BootstrapLine, BootstrapResult
from reportgen.methods.shared.triangle_models import percentile_table, residual_chart


def exhibits(result: BootstrapResult) -> list[Table | Chart]:
    lines, amount = result.lines, result.scope.amount
    leading = max(lines, key=lambda line: float(np.ptp(line.distribution.quantiles([0.05, 0.95]))))
    shapes = [(line.title, line.distribution) for line in lines]
    note = f"From {number(result.simulations)} paths, with seed {result.seed}."
    items: list[Table | Chart | None] = [
        _histogram(result),
        _summary(result),
        percentile_table(shapes, result.distribution, amount, note),
    ]
    items += [
        residual_chart(f"by_{by}", leading.title, leading.fit.standardized, leading.subject.triangle, by)
        for by in ("age", "origin", "calendar")
    ]
    for index, line in enumerate(lines):
        items += [_by_origin(line, index, amount), _residuals(line, index)]
    return [item for item in items if item]


def _histogram(result: BootstrapResult) -> Chart | None:
    distribution, money = result.distribution, result.units.money
    start, low, high, end = distribution.quantiles([0.005, 0.05, 0.95, 0.995])
    if end - start <= 1e-9 * abs(end):
        return None
    counts, edges = np.histogram(distribution.values, 40, (start, end))
    bars = Series("Paths", np.repeat(counts / result.simulations, 2), np.repeat(edges, 2)[1:-1], "area")
    guides = [Guide("5th", low), Guide("Chain ladder", result.chain_ladder), Guide("95th", high)]
    plot = Lines(
        [bars], Axis(capitalized(result.scope.amount)), Axis("Share of paths", "percent"), guides=guides
    )
    title = f"Nine paths in ten fall between {money(low)} and {money(high)}"
    return Chart("paths", title, plot, "The outermost 0.5% of paths on each side are not drawn")


def _summary(result: BootstrapResult) -> Table:
    lines, whole = result.lines, result.distribution
    spreads = [line.distribution for line in lines]
    errors = [None if line.is_unstable else line.distribution.sd for line in lines]
    error = np.nan if result.is_unstable else whole.sd

    def total(value: float | None) -> float | str | None:
        return value if len(lines) > 1 else ""

    columns = [
        labels("Segment", (line.title for line in lines)),
        column_of("chain_ladder", "Chain ladder", lines, total=total(result.chain_ladder)),
        column_of("mean", "Mean", spreads, total=total(whole.mean), group="Simulated"),
        Column("sd", "Standard error", errors, total=total(error), group="Simulated"),
        Column(
            "relative",
            "As a share",
            [share(own, item.mean) for own, item in zip(errors, spreads, strict=True)],
            "percent",
            total(share(error, whole.mean)),
            group="Simulated",
        ),
        column_of("negative_paths", "Negative", lines, "count", group="Paths"),
        column_of("explosive_paths", "Explosive", lines, "count", group="Paths"),
    ]
    notes = ["An explosive path moves more than ten times as far as the chain ladder. Every path is kept."]
    return Table(
        "summary", f"Simulated {result.scope.amount}", columns, notes=notes, numbered=False, in_text=True
    )


def _by_origin(line: BootstrapLine, index: int, amount: str) -> Table:
    whole, fit = line.distribution, line.fit
    deducted = "Reported" if amount == "IBNR" else "Paid"
    tail = f"a tail of {number(line.tail, 3)}" if line.tail != 1 else "no tail"
    columns = [
        labels("Origin", line.origins),
        Column("deducted", deducted, line.subject.deducted, total=True, note="The latest diagonal"),
        Column(
            "ultimate",
            "Chain ladder ultimate",
            fit.ultimate * line.tail,
            total=True,
            note=f"Volume-weighted factors over all origins, and {tail}",
        ),
        Column(
            "ladder", capitalized(amount), line.chain_ladders, total=True, formula="{ultimate} - {deducted}"
        ),
        Column("mean", "Mean", line.means, total=True, group="Simulated", note="Over all paths"),
        Column(
            "error",
            "Standard error",
            line.standard_errors,
            total=whole.sd,
            group="Simulated",
            note="Over all paths",
        ),
        Column(
            "relative",
            "As a share",
            divide(line.standard_errors, np.maximum(line.means, 0)),
            "percent",
            share(whole.sd, whole.mean),
            "{error} / {mean}",
            group="Simulated",
        ),
    ]
    if line.is_unstable:
        columns = [column for column in columns if column.key not in ("error", "relative")]
    if line.formula_errors is not None:
        note = "The same model’s error by the delta method, before any tail"
        columns.append(
            Column("formula", "Error by formula", line.formula_errors, total=line.formula_error, note=note)
        )
    notes = [
        f"The scale is {number(line.scale, 2)} in the units of the data, from {fit.cells} increments and {fit.parameters} parameters."
    ]
    return Table(f"origins{index}", "Bootstrap results by origin", columns, line.title, notes)


def _residuals(line: BootstrapLine, index: int) -> Table:
    triangle = line.subject.triangle
    shown = triangle.with_values(line.fit.standardized, triangle.latest)
    notes = ["Actual less fitted increment, over the root of the scale times the fitted increment."]
    return replace(
        triangle_table(f"residuals{index}", "Standardized residuals", shown, "number", line.title, notes),
        appendix=True,
    )
