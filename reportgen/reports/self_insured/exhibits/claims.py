"""Large claims, claims by size, and frequency, severity and loss rate."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from reportgen.arrays import divide, share, total
from reportgen.chart import Axis, Bars, Chart, Series
from reportgen.exhibit import Column, Table, labels
from reportgen.formats import dollars, number
from reportgen.reports.self_insured.analysis import Program
from reportgen.reports.self_insured.experience import Experience
from reportgen.study.segment.retained import occurrences

MOST_LISTED = 25
SIZES = (0, 5_000, 25_000, 50_000, 100_000, 250_000, 500_000, 1_000_000, np.inf)


def figures(analysis: Program) -> Iterator[Table | Chart]:
    if analysis.large_claims:
        yield _large(analysis)
    for index, item in enumerate(analysis.experience):
        if np.isfinite(item.claims).any() or np.isfinite(item.exposure).any():
            yield _experience(item, index)
        if np.isfinite(item.loss_rate).all():
            yield _loss_rates(analysis, item, index)


def _large(analysis: Program) -> Table:
    rows, rest = analysis.large_claims[:MOST_LISTED], analysis.large_claims[MOST_LISTED:]

    def words(key: str, heading: str) -> Column:
        return Column(key, heading, [getattr(row, key) for row in rows] + [""] * bool(rest), "text")

    def amounts(key: str, heading: str, group: str) -> Column:
        values = [getattr(row, key) for row in rows] + [sum(getattr(row, key) for row in rest)] * bool(rest)
        return Column(key, heading, values, total=True, group=group)

    columns = [
        labels("Claim", [row.number for row in rows] + [f"{len(rest):,} more"] * bool(rest)),
        words("year", "Program year"),
    ]
    if len(analysis.lines) > 1:
        columns.append(words("segment", "Segment"))
    elif any(row.department for row in rows):
        columns.append(words("department", "Member" if analysis.settings.program == "pool" else "Department"))
    columns += [
        amounts("paid", "Paid", "Whole claim"),
        amounts("reported", "Reported", "Whole claim"),
        amounts("retained", "Reported", "Retained"),
        amounts("retained_case", "Case reserve", "Retained"),
    ]
    threshold = analysis.large_threshold
    title = (
        f"Open claims of {analysis.units.money(threshold)} or more"
        if threshold
        else "The largest open claims"
    )
    subtitle = (
        "Retained amounts are before any aggregate" if any(line.aggregate for line in analysis.lines) else ""
    )
    return Table("large", title, columns, subtitle, numbered=False, in_text=True)


def _experience(item: Experience, index: int) -> Table:
    exposure, claims, ultimate = total(item.exposure), total(item.claims), total(item.ultimate)
    columns = [
        labels("Program year", item.years),
        Column("retention", "Retention", item.retention),
        Column("exposure", "Exposure", item.exposure, "count", total=True),
        Column("claims", "Claims", item.claims, "count", total=True, note="Occurrences reported so far with a cost"),
        Column("ultimate", "Ultimate losses", item.ultimate, total=True),
        Column(
            "frequency", "Frequency", item.frequency, "number", share(claims and claims * item.frequency_size, exposure),
            note=f"Claims per {item.frequency_per}",
        ),
        Column("severity", "Severity", item.severity, total=share(ultimate, claims), note="{ultimate} / {claims}"),
        Column(
            "loss_rate", "Loss rate", item.loss_rate, "number", share(ultimate and ultimate * item.rate_size, exposure),
            note=f"Per {item.rate_per}", digits=3 if np.nan_to_num(item.loss_rate).max() < 10 else 2,
        ),
    ]  # fmt: skip
    known = [
        columns[0],
        *(column for column in columns[1:] if np.isfinite(np.asarray(column.values, float)).any()),
    ]
    return Table(
        f"experience.{index}",
        f"Frequency, severity and loss rate: {item.title}",
        known,
        "Retained losses, at each year’s own costs",
        in_text=True,
    )


def _loss_rates(analysis: Program, item: Experience, index: int) -> Chart:
    ahead = [
        (coming.period, line.losses / line.units)
        for coming in analysis.outlook.coming
        for line in coming.lines
        if line.segment == item.segment and line.units
    ]
    line = analysis.lines[index]
    names = [period.name for period in (*line.data.origins, *(period for period, _ in ahead))]
    series = [Series("Estimated" if ahead else "", [*item.loss_rate, *[0.0] * len(ahead)])]
    title = (
        f"The loss rate has run from {number(item.loss_rate.min(), 2)} to {number(item.loss_rate.max(), 2)}"
    )
    if ahead:
        series.append(Series("Forecast", [*[0.0] * len(item.years), *(value for _, value in ahead)]))
        title += f", and is forecast at {number(ahead[0][1], 2)}"
    plot = Bars(names, series, Axis("Loss rate", "number"), stacked=True)
    subtitle = f"{item.title}: retained losses per {item.rate_per}, by the end of the program year"
    return Chart(f"experience.{index}.chart", title, plot, subtitle)


def size_tables(analysis: Program) -> Iterator[Table]:
    for index, line in enumerate(analysis.lines):
        if not (found := occurrences(line, analysis.engagement)) or not len(found.gross):
            continue
        bands = np.searchsorted(SIZES, found.gross * analysis.units.scale, side="right") - 1
        counts, gross, kept = (
            np.bincount(bands, values).astype(float) for values in (None, found.gross, found.kept)
        )
        names = [
            f"{dollars(low)} or more" if np.isinf(high) else f"{dollars(low)} to under {dollars(high)}"
            for low, high in pairwise(SIZES)
        ]
        columns = [
            labels("Reported amount", names[: len(counts)]),
            Column("count", "Occurrences", counts, "count", total=True),
            Column("count_share", "Share", divide(counts, counts.sum()), "percent", total=True),
            Column("gross", "Reported", gross, total=True),
            Column("kept", "Retained", kept, total=True),
            Column("kept_share", "Share of retained", divide(kept, kept.sum()), "percent", total=True),
        ]
        yield Table(
            f"sizes.{index}",
            f"Claims by size: {line.title}",
            columns,
            "Open and closed, all years, not developed",
            numbered=False,
        )
