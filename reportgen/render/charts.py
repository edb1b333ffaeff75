"""A chart as a matplotlib figure, and as SVG whose text stays text."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from markupsafe import Markup, escape
from matplotlib import font_manager
from matplotlib.figure import Figure

from reportgen.chart import Bars, Chart, Lines, Ranges, Towers
from reportgen.formats import Units
from reportgen.render.cache import cached
from reportgen.render.fonts import SANS, font_file
from reportgen.render.plot_parts import ACCENT, GREY, INK, Look
from reportgen.render.plots import draw_bars, draw_lines, draw_ranges, draw_towers
from reportgen.render.svg import inline_body

_DRAWERS: dict[type, Callable[[Any, Look], Figure]] = {
    Bars: draw_bars,
    Lines: draw_lines,
    Ranges: draw_ranges,
    Towers: draw_towers,
}
_STYLE: dict[Any, Any] = {
    "font.family": SANS,
    "font.size": 8.5,
    "text.parse_math": False,
    "text.color": INK,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.labelcolor": GREY,
    "axes.axisbelow": True,
    "grid.color": "#e3e6ea",
    "grid.linewidth": 0.5,
    "xtick.color": INK,
    "ytick.color": INK,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "xtick.minor.size": 0,
    "ytick.minor.size": 0,
    "legend.frameon": False,
}


@cache
def _register_font() -> None:
    font_manager.fontManager.addfont(font_file(SANS, "Regular"))


@contextmanager
def _drawn(chart: Chart, units: Units, accent: str = ACCENT) -> Iterator[Figure]:
    """The figure, to be saved inside the block, where the documents' style replaces the user's own."""
    _register_font()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({**_STYLE, "svg.hashsalt": chart.key})
        # Whoever shows the SVG finds a font for letters that this one lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield _DRAWERS[type(chart.plot)](chart.plot, Look(units, accent))


def chart_png(chart: Chart, units: Units, accent: str = ACCENT) -> bytes:
    return cached(["png", chart, units, accent], lambda: _png(chart, units, accent))


def chart_svg(chart: Chart, units: Units, accent: str = ACCENT, aspect: float | None = None) -> Markup:
    """`aspect` is the height over the width of a space to fill, such as a slide's."""
    svg = cached(["svg", chart, units, accent, aspect], lambda: _svg(chart, units, accent, aspect).encode())
    return Markup(svg.decode())


def _png(chart: Chart, units: Units, accent: str) -> bytes:
    buffer = io.BytesIO()
    with _drawn(chart, units, accent) as figure:
        figure.savefig(
            buffer, format="png", dpi=200, metadata={"Software": None}, pil_kwargs={"compress_level": 2}
        )
    return buffer.getvalue()


def _stretch(figure: Figure, chart: Chart, aspect: float) -> None:
    """Give the figure that height for its width, by stretching the plot and keeping its margins."""
    width, height = figure.get_size_inches()
    axes = figure.axes[0]
    left, bottom, across, up = axes.get_position().bounds
    margins, wanted = height * (1 - up), width * aspect
    if isinstance(chart.plot, Ranges):
        wanted = min(wanted, margins + 0.55 * len(chart.plot.categories) + 0.3)
    wanted = max(wanted, margins + 0.6 * height * up)
    figure.set_size_inches(width, wanted)
    axes.set_position((left, bottom * height / wanted, across, 1 - margins / wanted))


def _svg(chart: Chart, units: Units, accent: str, aspect: float | None) -> str:
    buffer = io.StringIO()
    with _drawn(chart, units, accent) as figure:
        if aspect:
            _stretch(figure, chart, aspect)
        metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(buffer, format="svg", transparent=True, metadata=metadata)
    svg = buffer.getvalue()
    view = re.findall(r'viewBox="[^"]+"', svg)[0]
    body = inline_body(svg)
    return Markup(
        f'<svg {view} xmlns:xlink="http://www.w3.org/1999/xlink" role="img" aria-label="{escape(chart.alt_text)}">{body}'
    )
