"""The four kinds of plot."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.arrays import Floats, floats
from reportgen.chart import Bars, Guide, Lines, Ranges, Series, Towers
from reportgen.render.charts import plot_parts as parts
from reportgen.render.charts.plot_parts import LINE, WIDTH, Direction
from reportgen.render.charts.style import GREY, WARM, Look, spread, wrapped

HEIGHT = 2.35
LABEL_LETTERS = 50


def _rows(categories: list[str], row_height: float, top: float) -> tuple[Figure, Axes, float]:
    """Axes with one labelled row for each category, first at the top."""
    names = [wrapped(name, LABEL_LETTERS) for name in categories]
    left = parts.text_width(names) + 0.14
    row_height = max(row_height, 0.3 if any("\n" in name for name in names) else 0)
    figure, axes = parts.new_axes(min(row_height * max(len(names), 2) + top + 0.45, 8), left, 0.25, top)
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(max(len(names), 1) - 0.4, -0.6)
    axes.spines["left"].set_visible(False)
    return figure, axes, left


def draw_bars(plot: Bars, look: Look) -> Figure:
    direction: Direction = "x" if plot.horizontal else "y"
    names = [series.label for series in plot.series if series.label] if len(plot.series) > 1 else []
    top = 0.08 + parts.legend_height(names, 0.75) + LINE * bool(plot.guides and plot.horizontal)
    slots = 1 if plot.stacked else len(plot.series)
    if plot.horizontal:
        figure, axes, left = _rows(list(plot.categories), 0.07 + 0.1 * slots, top)
    else:
        left = 0.75
        figure, axes = parts.new_axes(HEIGHT - 0.25 + top, left, top=top, bottom=0.36)
        parts.category_axis(axes, plot.categories, WIDTH - left - 0.15)
    size, thickness = len(plot.categories), 0.7 / slots
    base = np.zeros(size) if plot.base is None else floats(plot.base)
    above, below = base.copy(), base.copy()
    for index, series in enumerate(plot.series):
        values = np.nan_to_num(floats(series.values))
        start = np.where(values < 0, below, above) if plot.stacked else base
        at = np.arange(size) + (0 if plot.stacked else (index - (slots - 1) / 2) * thickness)
        # A lone series under guides is pale, so that the guides stand out.
        colour = look.colour(index + bool(plot.guides and len(plot.series) == 1), filled=True)
        bars = (axes.barh if plot.horizontal else axes.bar)(
            at, values, thickness, start, color=colour, label=series.label, linewidth=0
        )
        # PDF viewers show a bar of no length as a hairline.
        for empty in np.flatnonzero(values == 0):
            bars[empty].remove()
        above, below = above + np.maximum(values, 0), below + np.minimum(values, 0)
    if (below < 0).any():
        (axes.axvline if plot.horizontal else axes.axhline)(0, color=GREY, linewidth=0.6)
    guides: list[tuple[Guide, Direction]] = [(guide, direction) for guide in plot.guides]
    parts.include_guides(axes, guides)
    parts.value_axis(axes, direction, plot.axis, look.units)
    parts.label_guides(axes, guides, WIDTH - left - 0.25)
    if names:
        parts.legend(figure, axes, 0.75)
    return figure


def _x_values(series: Series) -> Floats:
    return floats(np.arange(len(series.values)) if series.x is None else series.x)


def draw_lines(plot: Lines, look: Look) -> Figure:
    """Lines are labelled at their right ends; points and areas, which have none, get a legend."""
    labelled = [series for series in plot.series if series.label and np.isfinite(floats(series.values)).any()]
    direct = 1 < len(labelled) <= 8 and all(series.style in ("line", "dashed", "step") for series in labelled)
    names = [series.label for series in labelled] if len(labelled) > 1 else []
    ends = [wrapped(name, 24) for name in names] if direct else []
    left, right = 0.3 if plot.y_axis.hide_ticks else 0.75, parts.text_width(ends) + 0.2
    top = (
        0.1
        + (0 if direct else parts.legend_height(names, left))
        + LINE * any(guide.axis == "x" for guide in plot.guides)
    )
    figure, axes = parts.new_axes(
        HEIGHT + top, left, right, top, 0.55 if plot.categories and plot.x_axis.label else 0.45
    )
    for series in plot.series:
        x, y = _x_values(series), floats(series.values)
        index = labelled.index(series) if series in labelled else 0
        colour = look.colour(index) if series.label or len(plot.series) == 1 else look.pale
        label = series.label if series in labelled else None
        if series.style == "points":
            axes.plot(
                x,
                y,
                "os^D"[index % 4],
                color=colour,
                markersize=2.5 if len(x) > 40 else 4,
                markeredgewidth=0,
                label=label,
            )
        elif series.style == "area":
            axes.fill_between(
                x, y, color=look.colour(index + 1, filled=True), alpha=0.7, linewidth=0, label=label
            )
        else:
            style = "steps-post" if series.style == "step" else "default"
            axes.plot(
                x,
                y,
                "--" if series.style == "dashed" else "-",
                color=colour,
                linewidth=0.8 if colour == look.pale else 1.5,
                drawstyle=style,
                label=label,
                zorder=2 if colour == look.pale else 3,
            )
    guides: list[tuple[Guide, Direction]] = [(guide, guide.axis) for guide in plot.guides]
    parts.include_guides(axes, guides)
    if plot.categories:
        parts.category_axis(axes, plot.categories, WIDTH - left - right, is_series=True)
        axes.set_xlabel(plot.x_axis.label)
    else:
        parts.value_axis(axes, "x", plot.x_axis, look.units, grid=False)
    parts.value_axis(axes, "y", plot.y_axis, look.units)
    parts.label_guides(axes, guides, WIDTH - left - right)
    if direct:
        to_axes = axes.transData + axes.transAxes.inverted()
        last = [floats(series.values)[np.isfinite(floats(series.values))][-1] for series in labelled]
        heights = [float(to_axes.transform((axes.get_xlim()[1], value))[1]) for value in last]
        gap = 0.135 if any("\n" in end for end in ends) else 0.075
        for index, (end, height) in enumerate(zip(ends, spread(heights, gap), strict=True)):
            axes.text(1.01, height, end, transform=axes.transAxes, color=look.colour(index), va="center")
    elif names:
        parts.legend(figure, axes, left)
    return figure


def draw_towers(plot: Towers, look: Look) -> Figure:
    slices = list(plot.slices())
    keys = sorted({(group, not used) for group, used, _ in slices})
    names = [plot.groups[group][unused] for group, unused in keys]
    top = 0.08 + parts.legend_height(names, 0.75)
    figure, axes = parts.new_axes(HEIGHT + 0.35 + top, top=top, bottom=0.3)
    parts.category_axis(axes, plot.categories, WIDTH - 0.9)
    for (group, unused), name in zip(keys, names, strict=True):
        axes.bar(0, 0, 0, color=look.block_colour(group, not unused), label=name, linewidth=0)
    reached = np.zeros(len(plot.stacks))
    for group, used, heights in slices:
        at = np.flatnonzero(heights)
        axes.bar(at, floats(heights)[at], 1, reached[at], color=look.block_colour(group, used), linewidth=0)
        reached += heights
    for place, stack in enumerate(plot.stacks):
        tops = np.cumsum([0.0, *(block.height for block in stack)])
        axes.hlines(tops[1:-1], place - 0.5, place + 0.5, color="white", linewidth=0.9)
    axes.vlines(np.arange(1, len(reached)) - 0.5, 0, reached.max(initial=0), color="white", linewidth=0.9)
    axes.set(xlim=(-0.6, len(reached) - 0.4), ylim=(0, 1.03 * reached.max(initial=0) or 1))
    parts.value_axis(axes, "y", plot.axis, look.units, grid=False)
    if names:
        parts.legend(figure, axes, 0.75)
    return figure


def draw_ranges(plot: Ranges, look: Look) -> Figure:
    figure, axes, left = _rows(list(plot.categories), 0.27, 0.28)
    rows, low = np.arange(len(plot.categories)), floats(plot.low)
    axes.use_sticky_edges = False
    axes.barh(
        rows,
        np.nan_to_num(floats(plot.high) - low),
        0.5,
        np.nan_to_num(low),
        color=look.pale,
        linewidth=0,
        label=plot.range_label,
    )
    axes.plot(
        floats(plot.point),
        rows,
        "|",
        color=look.accent,
        markersize=13,
        markeredgewidth=2,
        label=plot.point_label,
    )
    if plot.marker is not None:
        axes.plot(
            floats(plot.marker),
            rows,
            "D",
            color=WARM,
            markersize=5.5,
            markeredgecolor="white",
            markeredgewidth=0.6,
            label=plot.marker_label,
        )
    parts.value_axis(axes, "x", plot.axis, look.units)
    parts.legend(figure, axes, min(left, 2.0))
    return figure
