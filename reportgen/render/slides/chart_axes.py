"""Axes and guides of a native chart. Limits and the plot's place are fixed, so that guides land on their values."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from matplotlib.ticker import MaxNLocator
from pptx.oxml.ns import nsdecls

from reportgen.arrays import floats
from reportgen.chart import Axis, Guide, Numbers
from reportgen.documents.slides import LETTER, Box
from reportgen.formats import Units
from reportgen.render.charts.style import GREY, INK, WARM, spread
from reportgen.render.slides.script import printable

SIZE = 14
FONT = {"size": SIZE, "color": INK, "bold": False}
_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006/chartDrawing"


@dataclass(frozen=True)
class Scale:
    """`low` and `high` are in the chart's own values; the data sheet holds them times `factor`."""

    low: float
    high: float
    step: float = 1
    factor: float = 1
    label: str = ""
    number_format: str = "General"
    log: bool = False
    hide_ticks: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies."""
        low, at, high = (
            np.log([self.low, max(value, self.low), self.high]) if self.log else (self.low, value, self.high)
        )
        return float(np.clip((at - low) / (high - low), 0, 1))

    def options(self, grid: bool) -> dict[str, Any]:
        return {
            "min": self.low * self.factor,
            "max": self.high * self.factor,
            **({"log_base": 10} if self.log else {"major_unit": self.step * self.factor}),
            "num_format": self.number_format,
            "num_font": FONT,
            "name_font": {**FONT, "color": GREY},
            "label_position": "none" if self.hide_ticks else "low",
            "major_tick_mark": "none",
            "line": {"none": True} if grid else {"color": GREY},
            "major_gridlines": {
                "visible": grid and not self.hide_ticks,
                "line": {"color": "#e3e6ea", "width": 0.75},
            },
        }


def scale_of(
    axis: Axis, units: Units, values: Sequence[Numbers], guides: Sequence[Guide] = (), pad: float = 0
) -> Scale:
    ends = [end for guide in guides for end in (guide.value, guide.until) if end is not None]
    known = np.concatenate([floats(ends), *map(floats, values)])
    known = known[np.isfinite(known) & ((known > 0) | (not axis.log))]
    low, high = (float(known.min()), float(known.max())) if len(known) else (1.0, 1.0)
    if axis.log:
        step = low = 10.0 ** math.floor(math.log10(low))
        high = max(10.0 ** math.ceil(math.log10(high)), low * 10)
    else:
        margin = (high - low) * pad if high - low > 1e-9 * abs(high) else abs(high) * 0.1 or 1
        ticks = MaxNLocator(7, steps=[1, 2, 5, 10], integer=axis.kind == "count").tick_values(
            low and low - margin, high + margin
        )
        low, high, step = (
            max(float(ticks[0]), 0 if low >= 0 else -math.inf),
            float(ticks[-1]),
            float(f"{ticks[1] - ticks[0]:.6g}"),
        )
    factor, thousands, unit = units.scale if axis.kind == "amount" else 1.0, 0, ""
    if axis.kind in ("amount", "dollars"):
        thousands = (
            0
            if axis.log
            else sum(max(abs(low), abs(high)) * factor >= 3 * 1000**power for power in (1, 2, 3))
        )
        sign = "$" * (axis.kind == "dollars" or units.name is not None)
        unit = (
            ""
            if axis.hide_ticks
            else f"{sign} {('', 'thousands', 'millions', 'billions')[thousands]}".strip()
        )
    shown_step = step * factor / 1000**thousands * (100 if axis.kind == "percent" else 1)
    digits = min(max(-math.floor(math.log10(shown_step) + 1e-9), 0), 8)
    pattern = "0" if axis.kind == "count" and low >= 1900 and high <= 2200 else "#,##0"
    pattern += ("." + "0" * digits) * bool(digits) + "," * thousands + "%" * (axis.kind == "percent")
    label = f"{axis.label} ({unit})" if axis.label and unit else axis.label or unit
    return Scale(low, high, step, factor, label, pattern, axis.log, axis.hide_ticks)


def _shape(index: int, box: Box, frame: Box, outline: str, look: str, text: str = "") -> str:
    def corner(x: float, y: float) -> str:
        return f"<cdr:x>{min(max(x / frame.width, 0), 1):.5f}</cdr:x><cdr:y>{min(max(y / frame.height, 0), 1):.5f}</cdr:y>"

    extent = f'<a:off x="{box.left * 12700:.0f}" y="{box.top * 12700:.0f}"/><a:ext cx="{box.width * 12700:.0f}" cy="{box.height * 12700:.0f}"/>'
    return (
        f"<cdr:relSizeAnchor><cdr:from>{corner(box.left, box.top)}</cdr:from><cdr:to>{corner(box.left + box.width, box.top + box.height)}</cdr:to>"
        f'<cdr:sp macro="" textlink=""><cdr:nvSpPr><cdr:cNvPr id="{index + 2}" name="Guide {index + 1}"/><cdr:cNvSpPr/></cdr:nvSpPr>'
        f'<cdr:spPr><a:xfrm>{extent}</a:xfrm><a:prstGeom prst="{outline}"><a:avLst/></a:prstGeom>{look}</cdr:spPr>{text}</cdr:sp></cdr:relSizeAnchor>'
    )


def _words(text: str, colour: str, align: str) -> str:
    return (
        f'<cdr:txBody><a:bodyPr wrap="square" lIns="0" tIns="0" rIns="0" bIns="0" anchor="b"/><a:lstStyle/>'
        f'<a:p><a:pPr algn="{align}"/><a:r><a:rPr sz="{SIZE * 100}">'
        f'<a:solidFill><a:srgbClr val="{colour[1:]}"/></a:solidFill><a:latin typeface="+mn-lt"/></a:rPr>'
        f"<a:t>{escape(printable(text))}</a:t></a:r></a:p></cdr:txBody>"
    )


def guides_xml(guides: Sequence[Guide], x: Scale, y: Scale, plot: Box, frame: Box) -> bytes:
    """Lines, bands and their labels as shapes inside the chart, which move and resize with it."""
    shapes: list[tuple[Box, str, str, str]] = []
    ordered = sorted(guides, key=lambda guide: guide.until is not None)
    for upright in (True, False):
        labels: list[tuple[float, str, str]] = []
        for index, guide in enumerate(ordered):
            if (guide.axis == "x") != upright or not math.isfinite(guide.value):
                continue
            start, end = sorted(
                plot.left + plot.width * x.share(value)
                if upright
                else plot.top + plot.height * (1 - y.share(value))
                for value in (guide.value, guide.value if guide.until is None else guide.until)
            )
            box = (
                Box(start, plot.top, end - start, plot.height)
                if upright
                else Box(plot.left, start, plot.width, end - start)
            )
            colour = (INK, WARM, GREY)[index % 3] if guide.until is None else GREY
            if guide.until is None:
                dash = ("solid", "dash", "sysDot")[index % 3]
                shapes.append(
                    (
                        box,
                        "line",
                        f'<a:ln w="19050"><a:solidFill><a:srgbClr val="{colour[1:]}"/></a:solidFill><a:prstDash val="{dash}"/></a:ln>',
                        "",
                    )
                )
            else:
                shapes.append(
                    (
                        box,
                        "rect",
                        f'<a:solidFill><a:srgbClr val="{colour[1:]}"><a:alpha val="14000"/></a:srgbClr></a:solidFill><a:ln><a:noFill/></a:ln>',
                        "",
                    )
                )
            labels += [((start + end) / 2, guide.label, colour)] * bool(guide.label)
        width = max((len(label[1]) for label in labels), default=0) * SIZE * (LETTER + 0.04) + 8
        places = spread(
            [label[0] for label in labels],
            width if upright else 18,
            frame.width - width / 2 if upright else frame.height,
        )
        for (_, text, colour), at in zip(labels, places, strict=True):
            box = (
                Box(at - width / 2, plot.top - 20, width, 18)
                if upright
                else Box(plot.left + plot.width - width, at - 20, width, 18)
            )
            shapes.append(
                (
                    box,
                    "rect",
                    "<a:noFill/><a:ln><a:noFill/></a:ln>",
                    _words(text, colour, "ctr" if upright else "r"),
                )
            )
    drawn = "".join(_shape(index, box, frame, *rest) for index, (box, *rest) in enumerate(shapes))
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<c:userShapes {nsdecls("a", "c")} xmlns:cdr="{_DRAWING}">{drawn}</c:userShapes>'.encode()
