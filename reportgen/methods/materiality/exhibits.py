"""Tables and charts of `materiality`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reportgen.calc.reserving.development import link_ratios
from reportgen.chart import Axis, Chart, Guide, Lines, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import exists, number, ordinal, percent
from reportgen.methods.materiality.run import Combined, MaterialityResult, Move
from reportgen.methods.shared.stated_distribution import density_series, plotted_amounts


def exhibits(result: MaterialityResult) -> list[Table | Chart]:
    tests = {
        "Range, low to high": result.range,
        "Interval, low to high": result.interval,
        "Estimate to carried": result.carried,
        "Margin that meets the standard": result.sized_margin if exists(result.sized_margin.amount) else None,
        "Margin proposed": result.given_margin,
        "Previous methods to estimate": result.strengthening,
    }
    found = {name: move for name, move in tests.items() if move}
    items: list[Table | Chart] = [*_charts(result), _summary(result), _scale_table(result)]
    items += (
        [_moves("tests", "Each comparison in money and in points", "Comparison", found, "From", "To")]
        if found
        else []
    )
    if len(result.segments) > 1:
        items.append(
            _moves(
                "segments",
                "Each segment on its own distribution",
                "Segment",
                result.segments,
                "Estimate",
                "Carried",
            )
        )
    return items + [
        _ratios(item, index) for index, item in enumerate(result.triangles) if result.settings.distribution
    ]


def _charts(result: MaterialityResult) -> list[Chart]:
    distribution, estimate, money = result.scale.distribution, result.estimate, result.units.money
    amounts, at_mean = plotted_amounts(distribution), np.isclose(estimate.amount, result.mean)
    guides = [Guide("", result.range.start.amount, until=result.range.end.amount)] if result.range else []
    guides += [Guide("Estimate", estimate.amount)] + ([] if at_mean else [Guide("Mean", result.mean)])
    guides += [Guide("Carried", result.carried.end.amount)] if result.carried else []
    subtitle = f"Distribution of {result.meaning}" + ("; the range is shaded" if result.range else "")
    curve = Series("", 100 * distribution.cdfs(amounts) / result.share_at_mean, amounts)
    return [
        Chart(
            "coefficient",
            f"The estimate of {money(estimate.amount)} has a coefficient of {number(estimate.coefficient, 1)}",
            Lines([curve], Axis("Reserve"), Axis("Coefficient of estimation", "count"), guides=guides),
            subtitle,
        ),
        Chart(
            "frequency",
            f"{percent(estimate.share, 0)} of the {result.meaning} lie at or below {money(estimate.amount)}",
            Lines(
                [density_series("", distribution, "line")],
                Axis("Reserve"),
                Axis("", "number", hide_ticks=True),
                guides=guides,
            ),
            subtitle,
        ),
    ]


def _moves(key: str, title: str, heading: str, moves: Mapping[str, Move], start: str, end: str) -> Table:
    starts, ends = [move.start for move in moves.values()], [move.end for move in moves.values()]
    columns = [labels(heading, moves)]
    for name, group, kind, digits in (
        ("amount", "Amount", "amount", None),
        ("coefficient", "Coefficient", "number", 1),
    ):
        first = column_of(
            name, start, starts, "amount" if kind == "amount" else "number", group=group, digits=digits
        )
        second = replace(first, key=f"{name}_end", heading=end, values=[getattr(item, name) for item in ends])
        changes = [move.amount if name == "amount" else move.points for move in moves.values()]
        columns += [first, second, replace(first, key=f"{name}_change", heading="Change", values=changes)]
    return Table(key, title, columns, numbered=False, in_text=True)


def _summary(result: MaterialityResult) -> Table:
    rows: list[tuple[str, Value]] = [
        ("Mean", result.mean),
        ("Median", result.median),
        ("Standard deviation", result.sd),
        (f"Share of {result.meaning} at or below the mean", Cell(result.share_at_mean, "percent")),
        ("Highest possible coefficient", Cell(100 / result.share_at_mean, "number", digits=1)),
    ]
    for item in result.triangles:
        count = (
            Cell(round(10**item.log10_count), "count")
            if item.log10_count < 12
            else Cell(f"About 10^{item.log10_count:.0f}")
        )
        rows.append(
            (f"Combinations for {item.title}" if len(result.triangles) > 1 else "Combinations", count)
        )
    rows += [("Most that the grid can move any percentile", result.grid_error)] if result.grid_error else []
    return figures_table("summary", f"The distribution of {result.meaning}", rows)


def _scale_table(result: MaterialityResult) -> Table:
    levels, quantile = (1, 5, *range(10, 100, 10), 95, 99), result.scale.distribution.quantile
    named = {f"{ordinal(level)} percentile": quantile(level / 100) for level in levels} | {
        "Mean": result.mean
    }
    points = sorted((point for point in named.items() if exists(point[1])), key=lambda point: point[1])
    rows = [result.scale.place(amount) for _, amount in points]
    columns = [
        labels("Point", (name for name, _ in points)),
        column_of("amount", "Amount", rows),
        column_of("share", f"Share of {result.meaning}", rows, "percent", note="At or below {amount}"),
        column_of(
            "coefficient",
            "Coefficient",
            rows,
            "number",
            digits=1,
            note=f"= 100 × {{share}} / {percent(result.share_at_mean, 2)}",
        ),
    ]
    return Table("scale", "Coefficients of estimation", columns)


def _ratios(item: Combined, index: int) -> Table:
    ages = item.triangle.ages
    columns = [labels("Origin", item.triangle.labels), Column("latest", "Latest value", item.triangle.latest)]
    columns += [
        Column(
            f"from_{start}",
            f"{start}–{end}",
            [ratio if exists(ratio) else BLANK for ratio in ratios],
            "factor",
            group="Months",
        )
        for start, end, ratios in zip(ages, ages[1:], link_ratios(item.triangle.values).T, strict=False)
    ]
    return Table(
        f"ratios{index}", "Link ratios", columns, item.title, numbered=False, landscape=len(ages) > 8
    )
