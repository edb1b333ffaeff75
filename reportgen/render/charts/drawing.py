"""A plot drawn by matplotlib, as PNG or as SVG whose text stays text."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from reportgen.chart import Bars, Lines, Panels, Plot, Ranges, Towers
from reportgen.render.cache import key_of
from reportgen.render.charts.panels import draw_panels
from reportgen.render.charts.plots import draw_bars, draw_lines, draw_ranges, draw_towers
from reportgen.render.charts.style import GREY, INK, Look
from reportgen.render.charts.svg import inline_body
from reportgen.render.fonts import SANS, font_bytes, font_file

_DRAWERS: dict[type, Callable[[Any, Look], Figure]] = {
    Bars: draw_bars,
    Lines: draw_lines,
    Panels: draw_panels,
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
# Making a figure takes longer than saving it, and most are saved for the page, a slide and Word.
FIGURES_KEPT = 48
_recent: dict[str, Figure] = {}


@cache
def _register_font() -> None:
    # This names a damaged font, which FreeType does not.
    font_bytes(font_file(SANS, "Regular"))
    font_manager.fontManager.addfont(font_file(SANS, "Regular"))


@contextmanager
def _drawn(plot: Plot, look: Look) -> Iterator[Figure]:
    """The figure, to be saved inside the block, where the documents' style replaces the user's own."""
    _register_font()
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # Whoever shows the SVG finds a font for letters that this one lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        key = key_of([plot, look])
        figure = _recent.pop(key, None) or _DRAWERS[type(plot)](plot, look)
        yield figure
        _recent[key] = figure
        for old in list(_recent)[:-FIGURES_KEPT]:
            _recent.pop(old, None)


def png(plot: Plot, look: Look) -> bytes:
    buffer = io.BytesIO()
    with _drawn(plot, look) as figure:
        figure.savefig(
            buffer, format="png", dpi=200, metadata={"Software": None}, pil_kwargs={"compress_level": 2}
        )
    return buffer.getvalue()


@contextmanager
def _stretched(figure: Figure, plot: Plot, aspect: float) -> Iterator[None]:
    """Give the figure that height for its width, by stretching the plot and keeping its margins."""
    width, height = figure.get_size_inches()
    axes = figure.axes[0]
    position = axes.get_position()
    left, bottom, across, up = position.bounds
    margins, wanted = height * (1 - up), width * aspect
    if isinstance(plot, Ranges):
        wanted = min(wanted, margins + 0.55 * len(plot.categories) + 0.3)
    if isinstance(plot, Bars) and plot.horizontal:
        wanted = min(wanted, margins + 0.5 * len(plot.categories) + 0.1)
    wanted = max(wanted, margins + 0.6 * height * up)
    figure.set_size_inches(width, wanted)
    axes.set_position((left, bottom * height / wanted, across, 1 - margins / wanted))
    yield
    figure.set_size_inches(width, height)
    axes.set_position(position)


def svg(plot: Plot, look: Look, key: str, aspect: float | None) -> bytes:
    """`key` keeps the ids of one page's charts apart."""
    buffer = io.StringIO()
    with _drawn(plot, look) as figure, _stretched(figure, plot, aspect) if aspect else nullcontext():
        matplotlib.rcParams["svg.hashsalt"] = key
        metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(buffer, format="svg", transparent=True, metadata=metadata)
    view = re.findall(r'viewBox="[^"]+"', text := buffer.getvalue())[0]
    return f'<svg {view} xmlns:xlink="http://www.w3.org/1999/xlink">{inline_body(text)}'.encode()
