"""A chart as SVG or PNG: from the cache, or else drawn, by a worker where there is one."""

from __future__ import annotations

from collections.abc import Callable

from markupsafe import Markup, escape

from reportgen.chart import Chart, Plot
from reportgen.formats import Units
from reportgen.render.cache import begun
from reportgen.render.charts.style import ACCENT, Look


def _draw(form: str, plot: Plot, look: Look, *arguments: object) -> bytes:
    """matplotlib is loaded only in the process that draws."""
    from reportgen.render.charts import drawing

    return bytes(getattr(drawing, form)(plot, look, *arguments))


def begin_png(chart: Chart, units: Units, accent: str) -> Callable[[], bytes]:
    """The function returned waits for the picture. A chart that was begun before is not drawn again."""
    return begun(_draw, "png", chart.plot, Look(units, accent))


def begin_svg(
    chart: Chart, units: Units, accent: str = ACCENT, aspect: float | None = None
) -> Callable[[], Markup]:
    """`aspect` is the height over the width of a space to fill, such as a slide's."""
    drawn = begun(_draw, "svg", chart.plot, Look(units, accent), chart.key, aspect)
    label = f' role="img" aria-label="{escape(chart.alt_text)}">'
    return lambda: Markup(drawn().decode().replace(">", label, 1))
