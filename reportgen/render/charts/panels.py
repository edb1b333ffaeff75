"""Small multiples."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from reportgen.arrays import floats
from reportgen.chart import Lines, Panels, Series
from reportgen.render.charts import plot_parts as parts
from reportgen.render.charts.plot_parts import WIDTH
from reportgen.render.charts.style import GREY, Look, spread, wrapped

# Inches.
ROW, TOP, BOTTOM = 1.45, 0.24, 0.27
SMALL = 7.5


def draw_panels(plot: Panels, look: Look) -> Figure:
    """A last plot with no neighbour takes the whole row."""
    count = len(plot.plots)
    height = ROW * ((count + 1) // 2)
    figure = Figure(figsize=(WIDTH, height))
    for index, (title, lines) in enumerate(plot.plots):
        row, column = divmod(index, 2)
        x, y = column * WIDTH / 2, height - ROW * (row + 1)
        named = [series for series in lines.series if series.label]
        ends = {series: wrapped(series.label, 24, 1) for series in named if len(lines.series) > 1}
        left = 0.55 if lines.y_axis.kind == "amount" else 0.42
        whole = WIDTH if index == count - 1 and not column else WIDTH / 2
        room = whole - left - max(0.9 * parts.text_width(list(ends.values())), 0.45) - 0.15
        axes = figure.add_axes(
            ((x + left) / WIDTH, (y + BOTTOM) / height, room / WIDTH, (ROW - TOP - BOTTOM) / height)
        )
        figure.text(x / WIDTH, (y + ROW - 0.15) / height, title)
        _draw(axes, lines, ends, look, room)
    return figure


def _draw(axes: Axes, plot: Lines, ends: dict[Series, str], look: Look, room: float) -> None:
    for index, series in enumerate(plot.series):
        axes.plot(
            floats(series.values),
            "--" if series.style == "dashed" else "-",
            color=look.colour(index) if series.label else look.pale,
            linewidth=1.2 if series.label else 0.7,
            zorder=3 if series.label else 2,
        )
    for guide in plot.guides:
        axes.axhline(guide.value, color=GREY, linewidth=0.6)
    parts.category_axis(axes, plot.categories, room, is_series=True)
    parts.value_axis(axes, "y", plot.y_axis, look.units, ticks_at_most=5)
    axes.tick_params(labelsize=SMALL)
    axes.yaxis.label.set_fontsize(SMALL)
    low, high = axes.get_ylim()
    last = [floats(series.values)[np.isfinite(floats(series.values))][-1] for series in ends]
    heights = spread([(value - low) / (high - low) for value in last], 0.13)
    for (series, end), height in zip(ends.items(), heights, strict=True):
        colour = look.colour(list(plot.series).index(series))
        axes.text(1.01, height, end, transform=axes.transAxes, color=colour, va="center", fontsize=SMALL)
