"""The four kinds of plot, each as an XlsxWriter chart beside its data."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import xlsxwriter

from reportgen.arrays import floats
from reportgen.chart import Bars, Guide, Lines, Numbers, Panels, Plot, Ranges, Towers
from reportgen.documents.slides import LETTER, Box
from reportgen.render.charts.style import GREY, WARM, Look, wrapped
from reportgen.render.slides.chart_axes import FONT, SIZE, Scale, scale_of
from reportgen.render.slides.script import printable

_NONE = {"none": True}
_CATEGORIES = {"num_font": FONT, "label_position": "low", "major_tick_mark": "none", "line": {"color": GREY}}
_AREA_STRIPS = 200


class Drawing:
    """One chart and its data sheet, filled a column at a time."""

    def __init__(self, kind: dict[str, str], frame: Box, look: Look) -> None:
        self.buffer, self.frame, self.look = io.BytesIO(), frame, look
        self.book = xlsxwriter.Workbook(self.buffer, {"in_memory": True})
        self.book.set_properties({"created": datetime(2000, 1, 1)})
        self.sheet, self.chart = self.book.add_worksheet("Data"), self.book.add_chart(kind)
        self.columns, self.plot = 0, frame
        # LibreOffice drops a series that is shorter than a later one, so all span the same rows.
        self.length = 1
        self.legend: list[str] = []
        self.x = self.y = Scale(0, 1)
        self.guides: Sequence[Guide] = ()

    def column(self, heading: str, values: Iterable[float | str] = (), factor: float = 1) -> list[Any]:
        """Writes a column and gives the place of its values. Text is always literal."""
        at, row = self.columns, 0
        self.columns += 1
        for row, value in enumerate([heading, *values]):
            if isinstance(value, str):
                self.sheet.write_string(row, at, printable(value))
            elif math.isfinite(value):
                self.sheet.write_number(row, at, value * factor)
        return ["Data", 1, at, max(row, self.length), at]

    def heading(self, text: str) -> list[Any] | None:
        return ["Data", 0, self.column(text)[2]] if text else None

    def series(
        self, name: str, against: list[Any], values: Numbers, factor: float, listed: bool, **style: Any
    ) -> None:
        cells = self.column(name or "Value", floats(values), factor)
        self.chart.add_series(
            {"name": ["Data", 0, cells[2]], "categories": against, "values": cells, **style}
        )
        self.legend.append(name if listed else "")

    def arrange(self, left: float, bottom: float, names: Sequence[str]) -> None:
        """Leaves room above the plot for a legend of `names` and for the labels of upright guides."""
        frame = self.frame
        widest = max(map(len, names), default=0) * SIZE * LETTER + 44
        rows = math.ceil(len(names) / max(frame.width // widest, 1))
        top = 22 * rows + (24 if self.guides else 10)
        self.plot = plot = Box(left, top, frame.width - left - 28, max(frame.height - top - bottom, 30))
        place = {
            "x": left / frame.width,
            "y": top / frame.height,
            "width": plot.width / frame.width,
            "height": plot.height / frame.height,
        }
        self.chart.set_plotarea({"layout": place, "fill": _NONE})

    def axis(self, scale: Scale, grid: bool = True) -> dict[str, Any]:
        return {**scale.options(grid), "name": self.heading(scale.label)}

    def finish(self) -> bytes:
        hidden = [index for index, name in enumerate(self.legend) if not name]
        self.chart.set_legend(
            {"position": "top", "font": FONT, "delete_series": hidden} if any(self.legend) else _NONE
        )
        self.chart.set_title(_NONE)
        self.chart.set_chartarea({"fill": _NONE, "border": _NONE})
        self.sheet.set_column(0, self.columns, 18)
        self.sheet.insert_chart(1, self.columns + 1, self.chart)
        self.book.close()
        return self.buffer.getvalue()


def _row_labels(categories: Sequence[str], frame: Box) -> tuple[list[str], float]:
    """Wrapped labels, and the room that they need."""
    letters = int(frame.width * 0.46 / (SIZE * LETTER))
    names = [wrapped(name, letters, 3) for name in categories]
    return names, max(
        (len(line) for name in names for line in name.split("\n")), default=0
    ) * SIZE * LETTER + 24


def _bars(plot: Bars, frame: Box, look: Look) -> Drawing:
    floating = plot.base is not None
    stacked = plot.stacked or floating
    drawing = Drawing(
        {"type": "bar" if plot.horizontal else "column", **({"subtype": "stacked"} if stacked else {})},
        frame,
        look,
    )
    values = np.nan_to_num(floats([floats(series.values) for series in plot.series]))
    base = np.zeros(len(plot.categories)) if plot.base is None else np.nan_to_num(floats(plot.base))
    above, below = np.maximum(values, 0), np.minimum(values, 0)
    reach = [base + above.sum(axis=0), base + below.sum(axis=0)] if stacked else [base, *values]
    scale = scale_of(plot.axis, look.units, [*reach, [0.0]], plot.guides, 0.02)
    drawing.guides = [replace(guide, axis="x" if plot.horizontal else "y") for guide in plot.guides]
    drawing.x = drawing.y = scale
    labels, left = _row_labels(plot.categories, frame) if plot.horizontal else (list(plot.categories), 76)
    against = drawing.column("Category", labels)
    several = len(plot.series) > 1
    # LibreOffice hides the wrong legend entry of floating horizontal bars, whose rows name them anyway.
    in_legend = several and not (floating and plot.horizontal)
    drawing.arrange(
        left,
        52 if plot.horizontal else 44,
        [series.label for series in plot.series if series.label and in_legend],
    )
    parts: list[tuple[int, Numbers, bool]] = [
        (index, series.values, in_legend) for index, series in enumerate(plot.series)
    ]
    if floating:
        # Stacks grow away from zero, so a floating bar is an unfilled run up to it, then its part on each side.
        drawing.series(
            "Start",
            against,
            np.maximum(reach[1], 0) + np.minimum(reach[0], 0),
            scale.factor,
            False,
            fill=_NONE,
            gap=45,
        )
        starts = np.where(values < 0, base + below.cumsum(axis=0), base + above.cumsum(axis=0) - above)
        ends = starts + np.abs(values)
        parts = [
            (index, row, in_legend) for index, row in enumerate(np.maximum(ends, 0) - np.maximum(starts, 0))
        ]
        parts += [
            (index, row, False)
            for index, row in enumerate(np.minimum(starts, 0) - np.minimum(ends, 0))
            if row.any()
        ][::-1]
    for index, amounts, listed in parts:
        colour = look.colour(index + bool(plot.guides and not several), filled=True)
        drawing.series(
            plot.series[index].label, against, amounts, scale.factor, listed, fill={"color": colour}, gap=45
        )
    # XlsxWriter names a bar chart's axes by where they lie.
    if plot.horizontal:
        drawing.chart.set_y_axis({**_CATEGORIES, "reverse": True, "crossing": "max"})
        drawing.chart.set_x_axis(
            {**drawing.axis(scale), "label_position": "none" if scale.hide_ticks else "next_to"}
        )
    else:
        drawing.chart.set_x_axis(
            {**_CATEGORIES, "num_font": {**FONT, "size": SIZE if len(labels) <= 12 else 11}}
        )
        drawing.chart.set_y_axis(drawing.axis(scale))
    return drawing


def _lines(plot: Lines, frame: Box, look: Look) -> Drawing:
    drawing = Drawing(
        {"type": "line"} if plot.categories else {"type": "scatter", "subtype": "straight"}, frame, look
    )
    xs = [floats(np.arange(len(series.values)) if series.x is None else series.x) for series in plot.series]
    upright, level = ([guide for guide in plot.guides if guide.axis == side] for side in "xy")
    ground = [[0.0]] * any(series.style == "area" for series in plot.series)
    drawing.x = x_scale = (
        Scale(-0.5, len(plot.categories) - 0.5)
        if plot.categories
        else scale_of(plot.x_axis, look.units, xs, upright)
    )
    drawing.y = y_scale = scale_of(
        plot.y_axis, look.units, [*ground, *(series.values for series in plot.series)], level, 0.01
    )
    drawing.guides = plot.guides
    labelled = [series for series in plot.series if series.label]
    drawing.arrange(
        40 if y_scale.hide_ticks else 76, 52, [series.label for series in labelled if len(labelled) > 1]
    )
    if not plot.categories:
        drawing.length = max(
            [
                1,
                *(
                    {"step": 2 * len(x), "area": _AREA_STRIPS}.get(series.style, len(x))
                    for series, x in zip(plot.series, xs, strict=True)
                ),
            ]
        )
    categories = drawing.column("Category", plot.categories) if plot.categories else None
    # A chart holds at most 255 series; background ones give way.
    for series, x in list(zip(plot.series, xs, strict=True))[-255:]:
        y, index = floats(series.values), labelled.index(series) if series.label else 0
        colour = look.colour(index) if series.label or len(plot.series) == 1 else look.pale
        line = {
            "color": colour,
            "width": 1 if colour == look.pale else 2.5,
            "dash_type": "dash" if series.style == "dashed" else "solid",
        }
        style: dict[str, Any] = {"line": line, "marker": {"type": "none"}}
        if series.style == "points":
            shape = ("circle", "square", "triangle", "diamond")[index % 4]
            style = {
                "line": _NONE,
                "marker": {
                    "type": shape,
                    "size": 4 if len(x) > 40 else 8,
                    "fill": {"color": colour},
                    "border": _NONE,
                },
            }
        elif series.style == "step" and not categories:
            x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
        elif series.style == "area" and not categories and len(x) > 1:
            # A chart on a numeric axis has no fill, so strips dropped from the curve shade it.
            strips = np.linspace(np.nanmin(x), np.nanmax(x), _AREA_STRIPS)
            x, y = strips, np.interp(strips, x, y)
            span = drawing.plot.width * (x_scale.share(x[-1]) - x_scale.share(x[0]))
            line["color"] = colour = look.colour(index + 1, filled=True)
            strip = {"color": colour, "width": span / _AREA_STRIPS + 0.5}
            style["y_error_bars"] = {
                "type": "percentage",
                "value": 100,
                "direction": "minus",
                "end_style": 0,
                "line": strip,
            }
        against = categories or drawing.column(plot.x_axis.label or "x", x, x_scale.factor)
        drawing.series(series.label, against, y, y_scale.factor, len(labelled) > 1, **style)
    across = (
        {**_CATEGORIES, "name": drawing.heading(plot.x_axis.label), "name_font": {**FONT, "color": GREY}}
        if categories
        else drawing.axis(x_scale, grid=False)
    )
    drawing.chart.set_x_axis(across)
    drawing.chart.set_y_axis({**drawing.axis(y_scale), "crossing": "min"})
    return drawing


def _ranges(plot: Ranges, frame: Box, look: Look) -> Drawing:
    """A scatter chart, since bars that lie across the page cannot share axes with markers."""
    drawing = Drawing({"type": "scatter", "subtype": "straight"}, frame, look)
    marks = [(plot.point_label, plot.point, "circle", look.accent)]
    if plot.marker is not None:
        marks.append((plot.marker_label, plot.marker, "diamond", WARM))
    scale = scale_of(plot.axis, look.units, [plot.low, plot.high, *(mark[1] for mark in marks)], pad=0.03)
    labels, left = _row_labels(plot.categories, frame)
    drawing.arrange(left, 52, [plot.range_label, *(mark[0] for mark in marks)])
    count = max(len(labels), 1)
    rows, drawing.length = floats(np.arange(len(labels), 0, -1)), 3 * count
    bar = {"color": look.pale, "width": min(drawing.plot.height / count * 0.55, 22)}
    gaps = np.full(len(rows), np.nan)
    ends = drawing.column(
        "Low and high", np.column_stack([plot.low, plot.high, plot.high]).ravel(), scale.factor
    )
    drawing.series(
        plot.range_label,
        ends,
        np.column_stack([rows, rows, gaps]).ravel(),
        1,
        True,
        line=bar,
        marker={"type": "none"},
    )
    for name, values, shape, colour in marks:
        marker = {
            "type": shape,
            "size": 14 if shape == "diamond" else 12,
            "fill": {"color": colour},
            "border": {"color": "#ffffff"},
        }
        drawing.series(
            name,
            drawing.column(name, floats(values), scale.factor),
            np.where(np.isfinite(floats(values)), rows, gaps),
            1,
            True,
            line=_NONE,
            marker=marker,
        )
    edge = drawing.column("Labels at", [scale.low], scale.factor)
    for row, label in zip(rows, labels, strict=True):
        shown = {"series_name": True, "value": False, "position": "left", "font": FONT}
        drawing.series(label, edge, [row], 1, False, line=_NONE, marker={"type": "none"}, data_labels=shown)
    drawing.chart.set_x_axis({**drawing.axis(scale), "line": {"color": GREY}})
    drawing.chart.set_y_axis(
        {"visible": False, "min": 0.4, "max": count + 0.6, "major_gridlines": {"visible": False}}
    )
    return drawing


def _towers(plot: Towers, frame: Box, look: Look) -> Drawing:
    """Stacked columns with a series for each slice. The legend lists the first slice of each kind."""
    drawing = Drawing({"type": "column", "subtype": "stacked"}, frame, look)
    tops = [sum(block.height for block in stack) for stack in plot.stacks]
    scale = scale_of(plot.axis, look.units, [tops, [0.0]])
    against, outline = drawing.column("Category", plot.categories), {"color": "#ffffff", "width": 1}
    for group, used, heights in plot.slices():
        name, fill = plot.groups[group][not used], {"color": look.block_colour(group, used)}
        listed = name not in drawing.legend
        drawing.series(name, against, heights, scale.factor, listed, fill=fill, border=outline, gap=0)
    if not drawing.legend:
        drawing.series("", against, tops, scale.factor, False)
    drawing.arrange(76, 44, list(filter(None, drawing.legend)))
    drawing.chart.set_x_axis({**_CATEGORIES, "num_font": {**FONT, "size": SIZE if len(tops) <= 12 else 11}})
    drawing.chart.set_y_axis(drawing.axis(scale, grid=False))
    return drawing


def drawing_of(plot: Plot, frame: Box, look: Look) -> Drawing:
    assert not isinstance(plot, Panels), "each panel has a slide of its own"
    if isinstance(plot, Towers):
        return _towers(plot, frame, look)
    if isinstance(plot, Ranges):
        return _ranges(plot, replace(frame, height=min(frame.height, 140 + 80 * len(plot.categories))), look)
    if isinstance(plot, Bars) and plot.horizontal:
        frame = replace(frame, height=min(frame.height, 110 + 65 * len(plot.categories)))
    return _bars(plot, frame, look) if isinstance(plot, Bars) else _lines(plot, frame, look)
