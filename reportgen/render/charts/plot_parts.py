"""What every kind of plot shares: margins, axes, guides and labels."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullFormatter

from reportgen.chart import Axis, Guide
from reportgen.formats import Units, number
from reportgen.render.charts.style import GREY, INK, WARM, spread, wrapped

# Inches. Margins are fixed from the labels' lengths, since automatic layout doubles the drawing time.
WIDTH, LETTER, LINE = 6.7, 0.055, 0.15
Direction = Literal["x", "y"]


def new_axes(
    height: float, left: float = 0.75, right: float = 0.15, top: float = 0.12, bottom: float = 0.45
) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(WIDTH, height))
    return figure, figure.add_axes(
        (left / WIDTH, bottom / height, 1 - (left + right) / WIDTH, 1 - (top + bottom) / height)
    )


def text_width(texts: Sequence[str]) -> float:
    return LETTER * max((len(line) for text in texts for line in text.split("\n")), default=0)


def value_axis(
    axes: Axes, direction: Direction, axis: Axis, units: Units, grid: bool = True, ticks_at_most: int = 6
) -> None:
    """Call after plotting. Large amounts are scaled, and the label says to what."""
    side = axes.xaxis if direction == "x" else axes.yaxis
    if axis.log:
        axes.set(**{f"{direction}scale": "log"})
        side.set_minor_formatter(NullFormatter())
    low, high = sorted(side.get_view_interval())
    scale, unit = 100.0 if axis.kind == "percent" else 1.0, ""
    if axis.kind in ("amount", "dollars"):
        stated = axis.kind == "dollars" or units.name is not None
        scale = units.scale if axis.kind == "amount" else 1.0
        size = max(abs(low), abs(high)) * scale
        divisor, word = next(
            step
            for step in ((1e9, "billions"), (1e6, "millions"), (1e3, "thousands"), (1.0, ""))
            if size >= 3 * step[0] or not step[1]
        )
        scale, unit = scale / divisor, f"{'$' * stated} {word}".strip()
    if not axis.log:
        side.set_major_locator(MaxNLocator(ticks_at_most, steps=[1, 2, 5, 10], integer=axis.kind == "count"))
    ticks = [tick for tick in side.get_majorticklocs() if low - 1e-12 <= tick <= high + 1e-12]
    digits = next(
        (
            places
            for places in range(6)
            if all(abs(round(tick * scale, places) - tick * scale) < 1e-7 for tick in ticks)
        ),
        6,
    )
    are_years = axis.kind == "count" and low >= 1900 and high <= 2200
    texts = [
        f"{tick:.0f}" if are_years else number(tick * scale, digits) + "%" * (axis.kind == "percent")
        for tick in ticks
    ]
    side.set_ticks([] if axis.hide_ticks else ticks, [] if axis.hide_ticks else texts)
    unit = "" if axis.hide_ticks else unit
    side.set_label_text(f"{axis.label} ({unit})" if axis.label and unit else axis.label or unit)
    side.grid(grid)


def category_axis(axes: Axes, categories: Sequence[str], room: float, is_series: bool = False) -> None:
    """Along the bottom: long labels wrap, and many labels are thinned. A series of dates is thinned until none is cut."""
    count = max(len(categories), 1)
    longest = max((len(word) for name in categories for word in name.split()), default=1)
    stride = int(np.ceil((longest + 1.5) * LETTER * count / room))
    while True:
        positions = range((count - 1) % stride, len(categories), stride)
        width = max(int(room * stride / count / LETTER) - 1, longest)
        shown = [wrapped(categories[index], width) for index in positions]
        if not is_series or stride >= count or not any("…" in label for label in shown):
            break
        stride += 1
    axes.set_xticks(positions, shown)


def include_guides(axes: Axes, guides: Sequence[tuple[Guide, Direction]]) -> None:
    """Draw the lines and bands, before the axes' limits are read."""
    for index, (guide, direction) in enumerate(_lines_first(guides)):
        if guide.until is not None:
            (axes.axvspan if direction == "x" else axes.axhspan)(
                guide.value, guide.until, color="#e9ecf0", linewidth=0, zorder=0
            )
        else:
            line = axes.axvline if direction == "x" else axes.axhline
            line(
                guide.value,
                color=_guide_colour(index),
                linewidth=1,
                linestyle=("-", (0, (4, 2)), (0, (1, 1.5)))[index % 3],
                zorder=4,
            )


def _lines_first(guides: Sequence[tuple[Guide, Direction]]) -> list[tuple[Guide, Direction]]:
    return sorted(guides, key=lambda pair: pair[0].until is not None)


def _guide_colour(index: int) -> str:
    return (INK, WARM, GREY)[index % 3]


def label_guides(axes: Axes, guides: Sequence[tuple[Guide, Direction]], room: float) -> None:
    """Upright guides are labelled above the plot, moved apart where they crowd; level ones at their left end."""
    to_axes = axes.transData + axes.transAxes.inverted()
    for direction in ("x", "y"):
        own = [
            (index, guide)
            for index, (guide, side) in enumerate(_lines_first(guides))
            if side == direction and guide.label
        ]
        middles = [
            guide.value if guide.until is None else (guide.value + guide.until) / 2 for _, guide in own
        ]
        corner = (axes.get_xlim()[1], axes.get_ylim()[1])
        at = [
            float(
                to_axes.transform((value, corner[1]) if direction == "x" else (corner[0], value))[
                    int(direction == "y")
                ]
            )
            for value in middles
        ]
        gap = (text_width([guide.label for _, guide in own]) + 0.06) / room if direction == "x" else 0.07
        places = spread(at, gap, 1 - gap / 2)
        shift = float(np.mean(np.subtract(places, at))) if at and direction == "x" else 0.0
        for (index, guide), place in zip(own, places, strict=True):
            colour = _guide_colour(index) if guide.until is None else GREY
            x, y = (max(place - max(shift, 0), 0), 1.02) if direction == "x" else (0.008, place + 0.012)
            axes.text(
                x,
                y,
                guide.label,
                transform=axes.transAxes,
                color=colour,
                ha="center" if direction == "x" else "left",
                va="bottom",
                zorder=6,
            )


def legend(figure: Figure, axes: Axes, left: float) -> None:
    handles, names = axes.get_legend_handles_labels()
    figure.legend(
        handles,
        names,
        loc="upper left",
        bbox_to_anchor=(left / WIDTH, 1),
        ncols=legend_columns(names, left),
        borderaxespad=0,
        borderpad=0.1,
        handlelength=1.1,
        columnspacing=1.4,
        handletextpad=0.5,
        labelspacing=0.25,
    )


def legend_columns(names: Sequence[str], left: float) -> int:
    if sum(len(name) * LETTER + 0.38 for name in names) <= WIDTH - left:
        return max(len(names), 1)
    return max(int((WIDTH - left) / (text_width(names) + 0.4)), 1)


def legend_height(names: Sequence[str], left: float) -> float:
    return 0.06 + LINE * float(np.ceil(len(names) / legend_columns(names, left))) if names else 0.0
