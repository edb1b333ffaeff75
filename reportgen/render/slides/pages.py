"""Slides as a page that WeasyPrint lays out at 16:9."""

from __future__ import annotations

import base64
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from reportgen.chart import Chart
from reportgen.documents import slides as layout
from reportgen.documents.model import Document, Front
from reportgen.documents.slides import Box, Slide
from reportgen.render.branding import logo_of, shade
from reportgen.render.charts.images import begin_svg
from reportgen.render.html.wording import environment_for, template_errors
from reportgen.render.slides.script import footer
from reportgen.resources import ASSETS


def _begin_chart(chart: Chart, front: Front, box: Box) -> Callable[[], Markup]:
    drawn = begin_svg(chart, front.units, front.presentation.accent, box.height / box.width)
    sized = f'<svg style="width: {box.width}pt; height: {box.height}pt" '
    return lambda: Markup(str(drawn()).replace("<svg ", sized, 1))


def _measured(slide: Slide, front: Front) -> dict[str, Any]:
    content, figure, units = slide.kind == "content", slide.figure, front.units
    title, sizes = (layout.TITLE, layout.TITLE_SIZES) if content else (layout.COVER_TITLE, layout.COVER_SIZES)
    page: dict[str, Any] = {
        "slide": slide,
        "title_box": title,
        "title_size": layout.fitted([slide.title], title, sizes),
        "text_box": layout.BODY if content else layout.COVER_TEXT,
        "text_size": slide.size
        if content
        else layout.fitted(slide.text, layout.COVER_TEXT, (20, *layout.LEAD_SIZES, 12)),
    }
    if figure:
        room = layout.BODY.below(slide.depth)
        page |= {"caption": layout.figure_caption(figure, units), "caption_box": room}
        page["figure_box"] = room = room.below(layout.caption_height(figure, units, room.width))
        if isinstance(figure, Chart):
            page["svg"] = _begin_chart(figure, front, room)
        else:
            page["grid"] = layout.grid_of(figure, units, room.width)
    return page


def slides_html(document: Document, slides: Sequence[Slide], inputs: Mapping[str, bytes]) -> str:
    front = document.front
    logo = logo_of(front.presentation, inputs)
    pages = [_measured(slide, front) for slide in layout.paginated(slides, front.units)]
    pages = [page | {"svg": page["svg"]()} if "svg" in page else page for page in pages]
    with template_errors():
        return (
            environment_for(inputs)
            .get_template("deck/pages.html.j2")
            .render(
                title=document.title,
                front=front,
                pages=pages,
                footer=footer(front),
                pale=shade(front.presentation.accent, 0.82),
                logo=logo,
                logo_data=logo and base64.b64encode(logo.png).decode(),
                styles=Markup((ASSETS / "styles" / "slides.css").read_text(encoding="utf-8")),
            )
        )
