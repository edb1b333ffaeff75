"""Tables and charts of `reasonable-range`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import share
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.chart import Axis, Chart, Guide, Lines, Ranges, Series
from reportgen.exhibit import BLANK, Cell, Column, RowStyle, Table, Value, column_of, labels, triangle_table
from reportgen.formats import capitalized, ordinal, percent
from reportgen.methods.reasonable_range.lines import LineRange, Projection
from reportgen.methods.reasonable_range.run import RangeResult

APPROACHES = {
    "engagement": "Range in this report",
    "convolution": "Convolution",
    "methods": "Alternative methods",
    "fixed": "Fixed percentages",
    "assumptions": "All lowest to all highest ratios",
}
MOST_CURVES = 2


def exhibits(result: RangeResult) -> list[Table | Chart]:
    items: list[Table | Chart] = (
        [_range_chart(result)]
        if len(result.by_line) > 1 or not result.lines or not result.lines[0].distribution
        else []
    )
    if result.lines:
        items.append(_approach_table(result))
    largest = sorted(result.lines, key=lambda line: -line.best)[
        : 1 if result.from_engagement else MOST_CURVES
    ]
    items += [
        _curve(line, index, result)
        for index, line in enumerate(result.lines)
        if line.distribution and line in largest
    ]
    if len(result.cells) > 1:
        items.append(_aggregation_table(result))
    items += [_convolution_table(result)] if any(line.projections for line in result.lines) else []
    items += [_indication_table(result)] if any(line.indications for line in result.lines) else []
    for index, line in enumerate(() if result.from_engagement else result.lines):
        for side, projection in line.projections.items():
            items += _projection_tables(projection, f"line{index}.{side}", f"{line.name}, {side}")
    return items


def _range_chart(result: RangeResult) -> Chart:
    money, rows = result.units.money, dict[str, EstimateRange](result.by_line)
    rows = (
        {**dict(sorted(rows.items(), key=lambda row: -row[1].best)[:12]), "Total": result.range}
        if len(rows) > 1
        else {"Total": result.range}
    )
    low, best, high = ([getattr(ends, end) for ends in rows.values()] for end in ("low", "best", "high"))
    marker = None if result.carried is None else [*[np.nan] * (len(rows) - 1), result.carried]
    plot = Ranges(
        list(rows),
        low,
        best,
        high,
        marker,
        Axis(capitalized(result.measure)),
        point_label="Central estimate",
    )
    return Chart(
        "ranges",
        f"Reasonable estimates run from {money(result.range.low)} to {money(result.range.high)} in total",
        plot,
    )


def _approach_table(result: RangeResult) -> Table:
    rows = [(line, name, ends) for line in result.lines for name, ends in line.ranges.items()]
    first = [index for index, (line, name, _) in enumerate(rows) if name == next(iter(line.ranges))]
    columns = [
        labels("Line", (row[0].name if index in first else "" for index, row in enumerate(rows))),
        Column("approach", "Approach", [APPROACHES[name] for _, name, _ in rows], "text"),
        Column("low", "Low", [ends[0] for *_, ends in rows]),
        Column("best", "Central", [line.best if name == line.approach else BLANK for line, name, _ in rows]),
        Column("high", "High", [ends[1] for *_, ends in rows]),
    ]
    styles: dict[int, RowStyle] = {
        index: "selected" for index, (line, name, _) in enumerate(rows) if name == line.approach
    }
    return Table(
        "approaches",
        "Ranges by approach",
        columns,
        notes=["The shaded range is the one used."],
        row_styles=styles,
        numbered=False,
        in_text=True,
    )


def _curve(line: LineRange, index: int, result: RangeResult) -> Chart:
    assert line.distribution and line.best_percentile is not None
    levels, (low, high) = np.linspace(0.002, 0.998, 250), line.ranges["convolution"]
    guides = [Guide("", low, until=high), Guide("Central estimate", line.best)]
    guides += (
        [Guide("Carried", result.carried)] if result.carried is not None and len(result.cells) == 1 else []
    )
    plot = Lines(
        [Series("", levels, line.distribution.quantiles(levels), "step")],
        Axis(capitalized(line.measure)),
        Axis("Share of combinations", "percent"),
        guides=guides,
    )
    band = " to ".join(
        ordinal(100 * level) for level in (result.settings.low_percentile, result.settings.high_percentile)
    )
    title = f"{percent(line.best_percentile, 0)} of the combinations lie at or below the central estimate"
    return Chart(f"curve{index}", title, plot, f"{line.name}; the {band} percentiles are shaded")


def _aggregation_table(result: RangeResult) -> Table:
    rows: list[tuple[str, EstimateRange]] = []
    styles: dict[int, RowStyle] = {}
    for name, subtotal in result.by_line.items():
        own = [cell for cell in result.cells if cell.line == name]
        if len(own) > 1:
            rows += [(f"{name} {cell.year}", cell.range) for cell in own]
            styles[len(rows)] = "subtotal"
        rows.append((name, subtotal))
    ends, whole = [row[1] for row in rows], result.combined
    weights = [share(max(item.best, 0), whole.best) for item in ends]
    columns = [
        labels("Line", (row[0] for row in rows)),
        *(
            column_of(end, end.capitalize(), ends, total=getattr(whole, end))
            for end in ("low", "best", "high")
        ),
    ]
    summed = " to ".join(result.units.cell(end) for end in (whole.summed_low, whole.summed_high))
    if result.correlation_range:
        columns += [
            column_of("below", "Distance below", ends, total=whole.below, note="{best} − {low}"),
            column_of("above", "Distance above", ends, total=whole.above, note="{high} − {best}"),
        ]
        note = (
            "A total’s distance is the root of the sum, over every pair of lines in both orders and each line with itself, "
            f"of their correlation × their two distances. Adding the ends instead gives {summed}."
        )
        return Table("aggregation", "Aggregation of ranges", columns, notes=[note], row_styles=styles)
    columns += [
        column_of(
            "width",
            "Width",
            ends,
            total=whole.width,
            note="{high} − {low}; in a total, the root of the sum of the squares",
        ),
        column_of(
            "position",
            "Position",
            ends,
            "factor",
            total=whole.position,
            digits=4,
            note="({best} − {low}) / {width}, or 0.5 with no width; in a total, weighted by {weight}",
        ),
        Column("weight", "Weight", weights, "percent", 1.0, digits=2, note="{best} / its total"),
        Column(
            "weighted",
            "Weighted position",
            [item.position * (weight or 0) for item, weight in zip(ends, weights, strict=True)],
            "factor",
            whole.position,
            "{position} * {weight}",
            digits=4,
        ),
    ]
    notes = [
        f"A total's low end is its central estimate less position × width. Adding the ends instead gives {summed}."
    ]
    return Table("aggregation", "Aggregation of ranges", columns, notes=notes, row_styles=styles)


def _count(count: int) -> str:
    digits = str(count) if count < 10**300 else ""
    exponent = len(digits) - 1 if digits else int((count.bit_length() - 1) * np.log10(2))
    return f"{count:,}" if count < 10**9 else f"{count / 10**exponent:.1f} × 10^{exponent}"


def _convolution_table(result: RangeResult) -> Table:
    levels = (result.settings.low_percentile, 0.5, result.settings.high_percentile)
    names: list[str] = []
    rows: list[list[Value]] = []
    error = 0.0
    for line in result.lines:
        for side, item in line.projections.items():
            every = item.combinations
            amounts = [every.mean, every.minimum, *every.distribution.quantiles(levels), every.maximum]
            names.append(f"{line.name}, {side}")
            rows.append([_count(every.count), every.sd, *(amount + item.offset for amount in amounts)])
            error = max(error, float(every.distribution.error))
        if line.distribution and len(line.projections) > 1:
            (lowest, highest), mixed = line.ranges["assumptions"], line.distribution
            names.append(f"{line.name}, pooled")
            rows.append([BLANK, mixed.sd, mixed.mean, lowest, *mixed.quantiles(levels), highest])
    headings = [
        "Count",
        "Standard deviation",
        "Mean",
        "Lowest",
        *(ordinal(100 * level) for level in levels),
        "Highest",
    ]
    columns = [labels("Triangle", names)]
    columns += [
        Column(
            f"figure{index}",
            heading,
            [row[index] for row in rows],
            group="Percentile" if 4 <= index <= 6 else "",
        )
        for index, heading in enumerate(headings)
    ]
    notes = (
        [
            f"Percentiles of the larger triangles come from a grid and are within {result.units.money(error)} of the exact figures."
        ]
        if error > 0
        else []
    )
    return Table(
        "convolution",
        f"Every combination of the observed link ratios: {result.measure}",
        columns,
        notes=notes,
        numbered=False,
    )


def _indication_table(result: RangeResult) -> Table:
    rows = [(line.name, item) for line in result.lines for item in line.indications]
    columns = [
        labels("Line", (name for name, _ in rows)),
        Column("method", "Method", [capitalized(item.method) for _, item in rows], "text"),
        Column(
            "amount",
            "Indication",
            [Cell(item.amount, mark="excluded" if item.exclude else "") for _, item in rows],
        ),
    ]
    if any(item.exclude for _, item in rows):
        columns.append(
            Column(
                "use",
                "Use",
                [f"Dropped: {item.exclude}" if item.exclude else "Kept" for _, item in rows],
                "text",
            )
        )
    return Table("indications", "Indications by method", columns, numbered=False)


def _projection_tables(projection: Projection, key: str, subtitle: str) -> Iterator[Table]:
    triangle = projection.triangle
    yield Table(
        f"{key}.best",
        "Simple-average projection",
        [
            labels("Origin", triangle.labels),
            Column("latest", "To date", triangle.latest, total=True),
            Column(
                "factor",
                "Factor to ultimate",
                projection.to_ultimate,
                "factor",
                note=f"Product of the averages in [[{key}.ratios]] and any tail",
            ),
            Column(
                "development",
                "Future development",
                projection.development,
                total=True,
                formula="{latest} * ({factor} - 1)",
            ),
            Column(
                "results",
                "Possible results",
                [_count(count) for count in projection.combinations.per_origin],
                "count",
                _count(projection.combinations.count),
                note="The total is their product",
            ),
        ],
        subtitle,
    )
    yield triangle_table(f"{key}.triangle", "Cumulative losses", triangle, subtitle=subtitle)
    columns = [labels("Origin", [*triangle.labels[:-1], "Simple average"])]
    for index, (age, later) in enumerate(zip(triangle.ages, triangle.ages[1:], strict=False)):
        ratios: list[Value] = [
            ratio if later <= seen else BLANK
            for ratio, seen in zip(projection.link_ratios[:-1, index], triangle.latest_ages, strict=False)
        ]
        columns.append(
            Column(f"age_{age}", f"{age}–{later}", [*ratios, projection.average_factors[index]], "factor")
        )
    yield Table(
        f"{key}.ratios",
        "Link ratios",
        columns,
        subtitle,
        row_styles={len(triangle.labels) - 1: "selected"},
        numbered=False,
        landscape=True,
    )
