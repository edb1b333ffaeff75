"""Word's sections: paper, margins, and the running header and footer. They follow assets/styles/print.css."""

from __future__ import annotations

from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from reportgen.render.word.markup import TAB, field, paragraph, run, twips

# Points: the paper upright, then the top, side and bottom margins by whether the page is landscape.
_PAPERS = {"letter": (612.0, 792.0), "a4": (595.3, 841.9)}
_MARGINS = {False: (68, 65, 61), True: (50, 50, 43)}


def body_xml(children: str) -> str:
    return f"<w:body {nsdecls('w', 'r', 'wp', 'a', 'pic')}>{children}</w:body>"


def replace_children(element: Any, xml: str) -> None:
    element[:] = parse_xml(body_xml(xml))


class Pages:
    """`running` holds the page's own running lines: company, marks and document."""

    def __init__(self, part: Any, paper: str, running: dict[str, str]) -> None:
        self.part, self.paper, self.running = part, _PAPERS[paper], running
        self._references: dict[tuple[bool, bool], str] = {}

    def width(self, landscape: bool) -> float:
        return self.paper[landscape] - 2 * _MARGINS[landscape][1]

    def height(self, landscape: bool) -> float:
        top, _, bottom = _MARGINS[landscape]
        return self.paper[not landscape] - top - bottom

    def section(self, landscape: bool, cover: bool = False) -> str:
        width, height = map(twips, self.paper[::-1] if landscape else self.paper)
        top, side, bottom = map(twips, _MARGINS[landscape])
        if (landscape, cover) not in self._references:
            self._references[landscape, cover] = self._running(landscape, cover)
        return (
            f"<w:sectPr>{self._references[landscape, cover]}"
            f'<w:pgSz w:w="{width}" w:h="{height}" w:orient="{"landscape" if landscape else "portrait"}"/>'
            f'<w:pgMar w:top="{top + twips(120) * cover}" w:right="{side}" w:bottom="{bottom}" w:left="{side}" '
            f'w:header="{top - twips(24)}" w:footer="{bottom - twips(22)}" w:gutter="0"/></w:sectPr>'
        )

    def _running(self, landscape: bool, cover: bool) -> str:
        tab = f'<w:tabs><w:tab w:val="right" w:pos="{twips(self.width(landscape))}"/></w:tabs>'
        marks = TAB + run(self.running.get("marks", ""), {"bold", "flag"})
        page = TAB + run("Page ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
        lines = {
            "header": run(self.running.get("company", "")) * (not cover) + marks,
            "footer": (run(self.running.get("document", "")) + page) * (not cover),
        }
        references = ""
        for kind, runs in lines.items():
            part, relationship = getattr(self.part, f"add_{kind}_part")()
            replace_children(part.element, paragraph(runs, kind.capitalize(), tab))
            references += f'<w:{kind}Reference w:type="default" r:id="{relationship}"/>'
        return references
