"""The charts that an actuary looks at before selecting. Each is None where the data cannot support it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.reserving.diagnostics import diagonal_departures
from reportgen.chart import Axis, Chart, Guide, Lines, Panels, Series
from reportgen.formats import Units, capitalized
from reportgen.key import BASIS_TITLES, component_title
from reportgen.periods import Period
from reportgen.study.change.ultimates import Change
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.projections import short_title
from reportgen.triangle import Triangle

AGES_SHOWN, METHODS_NAMED = 3, 5
LEAST_POINTS = 3
_LEVEL = (Guide("", 0.0, "y"),)


def _has_points(values: Floats) -> bool:
    return bool(np.isfinite(values).sum() >= LEAST_POINTS)


def _by_age(key: str, title: str, triangle: Triangle | None, axis: Axis) -> Chart | None:
    """A line for each of the first few ages, a year apart where the triangle is long enough."""
    if triangle is None:
        return None
    yearly = max(12 // triangle.step, 1)
    stride = yearly if len(triangle.ages) >= AGES_SHOWN * yearly else 1
    first = max(int(np.searchsorted(triangle.ages, triangle.latest_ages[-1], "right")) - 1, 0) % stride
    series = [
        Series(f"{triangle.ages[column]} months", triangle.values[:, column])
        for column in range(first, len(triangle.ages), stride)
        if _has_points(triangle.values[:, column])
    ][:AGES_SHOWN]
    if not any(np.nanmax(item.values) > np.nanmin(item.values) for item in series):
        return None
    at = f", at {series[0].label}" * (len(series) == 1)
    plot = Lines(series, y_axis=axis, categories=triangle.labels)
    return Chart(key, title + at, plot, f"By origin {triangle.origins[0].noun}")


def paid_to_reported_chart(body: Estimate, key: str) -> Chart | None:
    triangle = body.diagnostics.get("paid_to_reported")
    return _by_age(f"{key}.paid_share", "Paid losses as a share of reported", triangle, Axis(kind="percent"))


def average_case_chart(body: Estimate, key: str) -> Chart | None:
    triangle = body.diagnostics.get("average_case")
    return _by_age(f"{key}.case_per_claim", "Average case reserve on an open claim", triangle, Axis())


def closure_chart(body: Estimate, key: str) -> Chart | None:
    triangle = body.diagnostics.get("closed_to_reported")
    return _by_age(f"{key}.closure", "Closed claims as a share of reported", triangle, Axis(kind="percent"))


def calendar_chart(body: Estimate, key: str) -> Chart | None:
    shape = body.data.shape
    dates = np.unique(shape.cell_dates[:, 1:][shape.observable[:, 1:]])
    departures = {
        side: diagonal_departures(body.data.triangles[side], dates)
        for side in SIDES
        if side in body.data.triangles
    }
    series = [Series(capitalized(side), values) for side, values in departures.items() if _has_points(values)]
    if not series:
        return None
    periods = [Period(int(date) - shape.step, shape.step) for date in dates]
    ratios = "Link ratios" if len(series) > 1 else f"{series[0].label} link ratios"
    return Chart(
        f"{key}.calendar",
        f"{ratios} against their average, by calendar {periods[0].noun}",
        Lines(series, y_axis=Axis(kind="percent"), categories=[item.name for item in periods], guides=_LEVEL),
        "The first three years of development, weighted by volume",
    )


def loss_ratio_chart(line: Estimate, key: str, changes: Sequence[Change] = ()) -> Chart | None:
    """`changes` are the study's. The last report's ultimates are set against today's premium."""
    origins = slice(bool(line.data.prior), None)
    series = [Series("This report", line.loss_ratios[origins])]
    if not _has_points(floats(series[0].values)):
        return None
    for change in changes:
        if (change.name, change.basis) == (line.name, line.basis):
            before = dict(zip(change.labels, change.prior, strict=True))
            earlier = line.to_premium(floats([before.get(label, np.nan) for label in line.data.labels]))
            if np.isfinite(earlier).sum() > 1:
                series.append(Series("Last report", earlier[origins], style="dashed"))
    plot = Lines(series, y_axis=Axis(kind="percent"), categories=line.data.shape.labels)
    return Chart(f"{key}.loss_ratios", "Ultimate loss ratios", plot, f"By origin {line.data.origins[0].noun}")


def methods_chart(line: Estimate, key: str) -> Chart | None:
    """The weighted methods and the chain ladders are named, and the others are background."""
    origins = slice(bool(line.data.prior), None)
    selected = np.where(line.ultimate > 0, line.ultimate, np.nan)
    gaps = {name: (divide(values, selected) - 1)[origins] for name, values in line.ultimates.items()}
    gaps = {name: values for name, values in gaps.items() if _has_points(values)}
    if len(gaps) < 2 or not any((np.abs(values) > 5e-4).any() for values in gaps.values()):
        return None
    first = dict.fromkeys([*(f"{side}_chain_ladder" for side in SIDES), *line.weights])
    named = [name for name in first if name in gaps][:METHODS_NAMED]
    series = [Series(short_title(name), gaps[name]) for name in named]
    series += [Series("", values) for name, values in gaps.items() if name not in named]
    return Chart(
        f"{key}.method_gaps",
        "Each method’s ultimate, above or below the selection",
        Lines(series, y_axis=Axis(kind="percent"), categories=line.data.shape.labels, guides=_LEVEL),
        f"By origin {line.data.origins[0].noun}"
        + "; pale lines are the other methods" * (len(gaps) > len(named)),
    )


def diagnostic_charts(
    line: Estimate, key: str, changes: Sequence[Change] = (), body: Estimate | None = None
) -> list[Chart]:
    """Those of triangles are for `body`: by default the line's first part, without any claims handled apart."""
    body = body or line.bodies[0]
    charts = [
        paid_to_reported_chart(body, key),
        average_case_chart(body, key),
        closure_chart(body, key),
        calendar_chart(body, key),
        loss_ratio_chart(line, key, changes),
        methods_chart(line, key),
    ]
    return [chart for chart in charts if chart]


def diagnostic_panels(line: Estimate, key: str, units: Units, changes: Sequence[Change] = ()) -> Chart | None:
    """The same charts as one figure of small multiples."""
    charts = diagnostic_charts(line, key, changes)
    if not charts or not any(map(units.visible, line.ultimate)):
        return None
    panels = [(chart.title, chart.plot) for chart in charts if isinstance(chart.plot, Lines)]
    notes = [f"{BASIS_TITLES[line.basis]}, by origin {line.data.origins[0].noun} unless stated"]
    if line.data.components:
        notes.append(
            f"ratios from the triangles are for {component_title(line.bodies[0].key.component).lower()} only"
        )
    if line.apart:
        notes.append("the triangles omit the claims handled apart")
    if any(not item.label for _, plot in panels for item in plot.series):
        notes.append("pale lines are the other methods")
    return Chart(f"{key}.diagnostics", "Diagnostics", Panels(panels), "; ".join(notes))
