"""Tables and charts of `method-variability`. The line with the widest spread is charted."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.arrays import divide, floats
from reportgen.calc.distribution import ClosedForm
from reportgen.chart import Axis, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Column, Table, column_of, labels
from reportgen.formats import Kind, capitalized, exists, ordinal, percent
from reportgen.methods.method_variability.run import VariabilityLine, VariabilityResult
from reportgen.methods.shared.stated_distribution import density_series

AVERAGES = {"claim": "Average claim", "exposure": "Loss cost", "premium": "Loss ratio"}
NO_SCALE = Axis("", "number", hide_ticks=True)


def exhibits(result: VariabilityResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [_density(result), _percentiles(result), _sources(result), *_mack(result)]
    items += _trend_chart(result.largest, result) if result.largest.trend is not None else []
    for index, line in enumerate(result.lines):
        items.append(_calibration(line, index, result))
        items += _estimates(line) if line.subject.name is None else []
    return items


def _density(result: VariabilityResult) -> Chart:
    series = [density_series("All sources of variation", result.outcomes, "line")]
    if len(result.lines) == 1 and not result.held and (narrow := result.largest.process_only):
        spike = density_series("Process only", narrow, "dashed")
        series.append(replace(spike, values=floats(spike.values) * max(series[0].values) / max(spike.values)))
    guides = [Guide("Mean", result.mean)] + (
        [] if result.carried is None else [Guide("Carried", result.carried)]
    )
    low, high = (result.units.money(result.outcomes.quantile(level)) for level in (0.05, 0.95))
    plot = Lines(series, Axis("Unpaid claims"), NO_SCALE, guides=guides)
    return Chart(
        "density",
        f"Nine outcomes in ten fall between {low} and {high} on this model",
        plot,
        "Each curve is drawn to the same height" if len(series) > 1 else "",
    )


def _percentiles(result: VariabilityResult) -> Table:
    columns = [
        labels("Percentile", (ordinal(100 * level) for level in result.settings.levels)),
        Column("amount", "Unpaid claims", result.percentiles),
        Column("margin", "Over the mean", result.percentiles - result.mean),
        Column(
            "share",
            "As a share of the mean",
            divide(result.percentiles - result.mean, abs(result.mean)),
            "percent",
        ),
    ]
    return Table("percentiles", "Percentiles of outcomes", columns, numbered=False, in_text=True)


def _sources(result: VariabilityResult) -> Table:
    lines = result.lines
    columns = [
        labels("Line", (line.subject.title for line in lines)),
        column_of("mean", "Mean", lines),
        column_of("sd", "Standard deviation", lines),
        column_of("cv", "CV", lines, "percent"),
    ]
    for source in ("process", "contagion", "mixing")[not any(line.variances["process"] for line in lines) :]:
        shares = divide([line.variances[source] for line in lines], [line.sd**2 for line in lines])
        columns.append(Column(source, source.capitalize(), shares, "percent", group="Share of variance"))
    return Table("sources", "Where the variance comes from", columns, numbered=False, in_text=True)


def _mack(result: VariabilityResult) -> Iterator[Table | Chart]:
    rows = {line.subject.title: line.mack for line in result.lines if line.mack}
    if rows:
        columns = [labels("Line", rows), column_of("case", "Case reserves", rows.values())]
        for side in ("paid", "reported"):
            columns += [
                column_of(f"{side}_{key}", heading, rows.values(), group=f"On {side} losses")
                for key, heading in (("unpaid", "Unpaid"), ("error", "Standard error"))
            ]
        yield Table(
            "mack",
            "Mack’s model on two sets of data",
            columns,
            notes=["Volume-weighted factors with no tail."],
            numbered=False,
            in_text=True,
        )
    if len(result.lines) == 1 and (pair := result.largest.mack):
        series = [
            density_series("Paid", ClosedForm("normal", pair.paid_unpaid, pair.paid_error), "line"),
            density_series(
                "Reported", ClosedForm("normal", pair.reported_unpaid, pair.reported_error), "dashed"
            ),
        ]
        title = f"The paid and reported chain ladders are {result.units.money(abs(pair.paid_unpaid - pair.reported_unpaid))} apart"
        yield Chart(
            "mack_curves",
            title,
            Lines(series, Axis("Unpaid claims"), NO_SCALE),
            "Normal curves with Mack’s standard errors",
        )


def _average_format(line: VariabilityLine, result: VariabilityResult) -> tuple[Kind, float]:
    return ("percent", 1.0) if line.book.base == "premium" else ("dollars", result.units.scale)


def _trend_chart(line: VariabilityLine, result: VariabilityResult) -> list[Chart]:
    assert line.trend is not None
    (kind, scale), name = _average_format(line, result), AVERAGES[line.book.base]
    series = [
        Series("Actual", line.book.averages * scale, style="points"),
        Series("Trend", line.trend * scale),
    ]
    title = f"The {name.lower()} typically strays {percent(line.mixing**0.5, 0)} from its trend"
    return [
        Chart(
            "trend",
            title,
            Lines(series, Axis("Origin"), Axis(name, kind), line.origins),
            line.subject.caption,
        )
    ]


def _calibration(line: VariabilityLine, index: int, result: VariabilityResult) -> Table:
    book, source = line.book, "The selection" if line.subject.name else "The weighted mean of the methods"
    columns = [
        labels("Origin", line.origins),
        Column("unpaid", "Unpaid", line.unpaid, total=True, note=source),
        Column(
            "spread", "Spread of methods", line.spread, note="The weighted standard deviation of the methods"
        ),
    ]
    implied = "({spread} / {unpaid})²"
    if line.variances["process"]:
        implied = "({spread}² − {process}²) / {unpaid}²"
        columns += [
            Column("claims", "Open claims", book.open_claims, "count", True),
            Column("cv", "CV of a claim", book.claim_cv, "factor"),
            Column(
                "process",
                "Process deviation",
                line.process_sd,
                note="{unpaid} × the square root of (1 + {cv}²) / {claims}",
            ),
        ]
    note = implied + ("" if np.isnan(book.contagion).all() else ", except where selected")
    columns.append(Column("contagion", "Contagion", line.contagion, "factor", digits=4, note=note))
    notes = []
    if line.trend is not None:
        (kind, scale), name = _average_format(line, result), AVERAGES[book.base]
        columns += [
            Column("average", "Actual", book.averages * scale, kind, group=name, note="On ultimate losses"),
            Column(
                "trend",
                "Trend",
                line.trend * scale,
                kind,
                group=name,
                note="An exponential curve fitted to {average}",
            ),
            Column(
                "ratio",
                "Ratio",
                book.averages / line.trend,
                "factor",
                group=name,
                formula="{average} / {trend}",
            ),
        ]
        notes = [f"The mixing variance, {line.mixing:.4f}, is the sample variance of the ratios."]
    return Table(f"calibration{index}", "Contagion and mixing", columns, line.subject.caption, notes)


def _estimates(line: VariabilityLine) -> Iterator[Table]:
    sheets: list[tuple[str, str, Kind]] = [
        ("estimates", "Unpaid claims by method", "amount"),
        ("weights", "Weights by method", "number"),
    ]
    for key, title, kind in sheets:
        columns = [
            Column(
                f"method{index}",
                capitalized(name),
                [value if exists(value) else BLANK for value in values],
                kind,
            )
            for index, (name, values) in enumerate(
                zip(line.book.methods, getattr(line.book, key).T, strict=True)
            )
        ]
        yield Table(
            key, title, [labels("Origin", line.origins), *columns], numbered=False, landscape=len(columns) > 7
        )
