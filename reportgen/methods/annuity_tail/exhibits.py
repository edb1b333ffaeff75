"""Tables and charts of `annuity-tail`. The line with the largest tail is charted."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats
from reportgen.calc.reserving.annuity_tail import Closures
from reportgen.chart import Axis, Chart, Lines, Series
from reportgen.exhibit import BLANK, Column, Table, Value, column_of, labels
from reportgen.formats import capitalized, number, percent
from reportgen.methods.annuity_tail.run import TailLine, TailResult


def exhibits(result: TailResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [_chart(result.largest), _trials(result.largest)]
    if len(result.lines) > 1:
        columns = [
            labels("Segment", (line.subject.caption for line in result.lines)),
            Column(
                "durations",
                "Durations of long claims",
                [capitalized(line.trials[0].description) for line in result.lines],
                "text",
            ),
            Column("age", "From age", [12 * line.reports[-1] for line in result.lines], "count"),
            column_of("tail", "Tail factor", result.lines, "factor"),
        ]
        items.append(Table("summary", "Tail factors by segment", columns, numbered=False, in_text=True))
    for index, line in enumerate(result.shown):
        items.append(_fit(line, index))
        items += [_closures(line, line.closures, index)] if line.closures else []
    return items


def _chart(line: TailLine) -> Chart:
    blend, first, last = line.trials[0].blend, line.reports[0], line.reports[-1]
    seen, later = np.linspace(first, last, 30), np.linspace(last, last + 40, 80)
    series = [
        Series("Fitted", blend.paid_share(seen), seen),
        Series("Tail", blend.paid_share(later), later, "dashed"),
        Series("From the paid factors", blend.level * line.relative_paid, line.reports, "points"),
    ]
    return Chart(
        "payout",
        f"{percent(1 - 1 / line.tail)} of losses remain to be paid after {number(last)} years",
        Lines(series, Axis("Age in years", "count"), Axis("Share of ultimate paid", "percent")),
        line.subject.caption,
    )


def _trials(line: TailLine) -> Table:
    rows = [*line.trials, *line.sensitivity]
    blends = [row.blend for row in rows]
    columns = [
        labels("Durations of long claims", (capitalized(row.description) for row in rows)),
        Column("estimator", "Estimator", [(row.estimator or BLANK).capitalize() for row in rows], "text"),
        Column("long", "Long claims’ share", [1 - blend.short_share for blend in blends], "percent"),
        column_of("level", "Fitted level", blends, "percent"),
        Column(
            "error",
            "Typical miss",
            [np.sqrt(blend.error / line.weights.sum()) for blend in blends],
            "percent",
            digits=3,
        ),
        column_of("tail", "Tail factor", rows, "factor"),
        column_of("unpaid", "Unpaid", rows),
    ]
    absent = {"estimator": not line.closures, "unpaid": line.paid is None}
    notes = [
        "The shaded row is selected. The rows below the rule make its durations a quarter shorter or longer."
    ]
    return Table(
        "trials",
        "The tail under other durations",
        [column for column in columns if not absent.get(column.key)],
        line.subject.caption,
        notes,
        {0: "selected", len(line.trials): "rule"} if line.sensitivity else {0: "selected"},
        numbered=False,
        in_text=True,
    )


def _factors(paid: Floats) -> list[Value]:
    return [*(paid[1:] / paid[:-1]).tolist(), BLANK]


def _fit(line: TailLine, index: int) -> Table:
    blend = line.trials[0].blend
    actual, fitted = blend.level * line.relative_paid, blend.paid_share(line.reports)
    columns = [
        labels("Age in years", map(number, line.reports)),
        Column(
            "factor",
            "Paid factor",
            _factors(line.relative_paid),
            "factor",
            digits=4,
            note="Volume-weighted, to the next age" if line.subject.name else "As supplied, to the next age",
        ),
        Column(
            "relative",
            "Paid relative to last age",
            line.relative_paid,
            "factor",
            digits=4,
            note="The next row / {factor}",
        ),
        Column(
            "actual",
            "Implied",
            actual,
            "factor",
            digits=4,
            group="Share paid",
            note=f"{{relative}} × {blend.level:.4f}",
        ),
        Column(
            "fitted",
            "Fitted",
            fitted,
            "factor",
            digits=4,
            group="Share paid",
            note=f"= {blend.short_share:.4f} × the short claims’ share paid + {1 - blend.short_share:.4f} × the long claims’",
        ),
        Column("miss", "Difference", actual - fitted, "factor", digits=4, formula="{actual} - {fitted}"),
        Column("weight", "Weight", line.weights, "number"),
        Column(
            "fitted_factor",
            "Fitted factor",
            _factors(fitted),
            "factor",
            digits=4,
            note="The next row of {fitted} / {fitted}",
        ),
    ]
    notes = [f"The tail factor, {line.tail:.4f}, is 1 over the last fitted share."]
    return Table(f"fit{index}", "Fit to the late paid factors", columns, line.subject.caption, notes)


def _closures(line: TailLine, closed: Closures, index: int) -> Table:
    ages = line.reports[0] + np.arange(len(closed.rates))
    columns = [
        labels("From age", map(number, ages)),
        Column("rate", "Closure rate", closed.rates, "percent"),
        Column(
            "closing",
            "Closing",
            closed.closing,
            "percent",
            group="Of claims open at the start",
            note="{rate} × the row above of {open}",
        ),
        Column("open", "Still open", closed.still_open, "percent", group="Of claims open at the start"),
        Column("midpoint", "Age at closing", ages + 0.5, "number", digits=1),
    ]
    notes = [
        f"Mean remaining duration: {closed.corrected:.2f} years corrected, and {closed.published:.2f} as published."
    ]
    return Table(f"closures{index}", "Claim closures", columns, line.subject.caption, notes)
