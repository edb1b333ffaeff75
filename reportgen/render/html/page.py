"""A document as one self-contained HTML page. The PDF is laid out from the same markup."""

from __future__ import annotations

import base64
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from reportgen.chart import Chart
from reportgen.documents.model import Document
from reportgen.documents.readers_words import in_lower_case
from reportgen.documents.sheets import Part, sheet_labels, split
from reportgen.engagement.settings.presentation import Presentation
from reportgen.readers.formats.text_files import decode
from reportgen.render.branding import TINT, logo_of, shade
from reportgen.render.charts.images import begin_svg
from reportgen.render.fonts import font_rules
from reportgen.render.html.browser_print import browser_rules
from reportgen.render.html.tables import caption_html, table_html
from reportgen.render.html.wording import environment_for, template_errors
from reportgen.resources import ASSETS

_HEADING = re.compile(r"<h([12])([^>]*)>(.*?)</h\1>", re.DOTALL)
# What `ref` gives in words, where it starts a paragraph, a sentence or a column's note.
_OPENING_REFERENCE = re.compile(
    r"((?:<p>|<li>|\.(?:</strong>)?\s|<span>[\d(), –]+)\s*)the(?= (?:workbook’s table|table|figure) “)"
)
_CONTENTS = "<!--contents-->"
_FONTS = "/*fonts*/"


@dataclass(frozen=True)
class Heading:
    level: int
    anchor: str
    text: str
    is_exhibit: bool


def anchor(key: str) -> str:
    return "x-" + re.sub(r"[^A-Za-z0-9_.-]", lambda found: f"~{ord(found[0]):x}", key)


class Composer:
    """The functions that wording calls, with the count of figures shown so far."""

    def __init__(self, document: Document, inputs: Mapping[str, bytes]) -> None:
        self.document, self.units = document, document.front.units
        self.environment = environment_for(inputs)
        self.figures = {figure.key: figure for figure in document.figures}
        self.shown: set[str] = set()
        self.counts: Counter[str] = Counter()
        self.sheets = sheet_labels(document.exhibits)
        self.tables = {table.key: table.title for exhibit in document.exhibits for table in exhibit.tables}

    def names(self, prefix: str = "") -> dict[str, Any]:
        """`prefix` lets a method's wording use its own short keys."""
        return {
            "front": self.document.front,
            "units": self.units,
            "money": self.units.money,
            "has": lambda key: prefix + key in self.figures or prefix + key in self.sheets,
            "show": lambda key, numbered=True: self.show(prefix + key, numbered),
            "ref": lambda key: self.ref(prefix + key),
            "gap": lambda setting, label="": self.gap(
                f"methods.{prefix}{setting}" if prefix else setting, label
            ),
        }

    def show(self, key: str, numbered: bool = True) -> Markup:
        figure = self.figures[key]
        self.shown.add(key)
        noun = "Figure" if isinstance(figure, Chart) else "Table"
        self.counts[noun] += numbered
        label = f"{noun} {self.counts[noun]}" if numbered else ""
        if isinstance(figure, Chart):
            heading = Markup(caption_html(label, figure.title, figure.subtitle))
            return Markup(
                '<figure class="chart" data-key="{}">{}<div class="scroll">{}</div></figure>'
            ).format(key, heading, begin_svg(figure, self.units, self.document.front.presentation.accent)())
        return Markup("").join(self.part(part, label) for part in split(figure, self.units))

    def rest(self, prefix: str) -> Markup:
        """Figures that the wording did not place, so that none is lost."""
        return Markup("").join(
            self.show(key) for key in self.figures if key.startswith(prefix) and key not in self.shown
        )

    def part(self, part: Part, label: str = "") -> Markup:
        key = part.table.key
        # A method's notes name its other tables by their short keys.
        sibling = key.partition(".")[0] + "."
        name = anchor(key) + (f"-{part.number}" if part.number > 1 else "")
        return table_html(
            part,
            self.units,
            lambda other: self.ref(other if other in self.tables else sibling + other),
            name,
            label,
        )

    def ref(self, key: str) -> Markup:
        if key in self.figures:
            figure = self.figures[key]
            return Markup("the {} “{}”").format(
                "figure" if isinstance(figure, Chart) else "table", figure.title
            )
        if key in self.sheets:
            return Markup('<a href="#{}">{}</a>').format(anchor(key), self.sheets[key])
        if key in self.tables:
            return Markup("the workbook’s table “{}”").format(self.tables[key])
        return Markup("the data")

    def gap(self, setting: str, label: str = "") -> Markup:
        """The highlighted place of an open item; nothing once it is closed."""
        if setting not in self.document.gaps:
            return Markup("")
        return Markup('<mark class="open" data-setting="{}">[{}]</mark>').format(
            setting, label or self.document.gaps[setting]
        )

    def wording(
        self, name: str, result: Any, settings: Any = None, kind: str = "", brief: bool = False
    ) -> Any:
        """The macros of a method's template. When `brief`, it leaves its supporting detail to the memo."""
        template = self.environment.get_template(f"methods/{name}{kind}.html.j2")
        return template.make_module(
            {**self.names(f"{name}."), "result": result, "settings": settings, "brief": brief}
        )

    def body(self) -> str:
        document = self.document
        names = {
            **self.names(),
            "wording": self.wording,
            "rest": self.rest,
            "part": self.part,
            **document.facts,
        }
        names |= {
            "title": document.title,
            "exhibits": document.exhibits,
            "confidential": document.confidential,
        }
        markup = self.environment.get_template(document.template).render(names)
        markup = _OPENING_REFERENCE.sub(r"\1The", markup)
        return in_lower_case(markup, document.front.common_titles)


def _with_anchors(body: str) -> tuple[str, list[Heading]]:
    """Gives each heading an id, and numbers the chapters."""
    headings: list[Heading] = []
    chapters = 0

    def anchored(found: re.Match[str]) -> str:
        nonlocal chapters
        level, attributes, text = found.groups()
        if "unlisted" in attributes:
            return found[0]
        if "chapter" in attributes:
            chapters += 1
            text = f'<span class="number">{chapters}</span> {text}'
        headings.append(
            Heading(
                int(level), f"section-{len(headings) + 1}", Markup(text).striptags(), "exhibit" in attributes
            )
        )
        return f'<h{level}{attributes} id="{headings[-1].anchor}">{text}</h{level}>'

    return _HEADING.sub(anchored, body), headings


def _house_style(presentation: Presentation) -> str:
    accent, paper = presentation.accent, presentation.paper
    return (
        f":root {{ --accent: {accent}; --tint: {shade(accent, TINT)}; }}\n"
        f"@page {{ size: {paper}; }}\n@page landscape {{ size: {paper} landscape; }}"
    )


def page_html(document: Document, inputs: Mapping[str, bytes]) -> str:
    """The page without its fonts. `inputs` are the engagement's files, for its own templates and styles."""
    with template_errors():
        composer = Composer(document, inputs)
        body, headings = _with_anchors(composer.body())
        contents = composer.environment.get_template("parts/contents.html.j2").render(headings=headings)
        styles = [
            (ASSETS / "styles" / f"{name}.css").read_text(encoding="utf-8")
            for name in ("text", "tables", "print", "screen")
        ]
        styles.append(_house_style(document.front.presentation))
        logo = logo_of(document.front.presentation, inputs)
        if "templates/style.css" in inputs:
            own = decode(inputs["templates/style.css"], "templates/style.css")
            styles.append(own.replace("<", "\\3c "))
        return composer.environment.get_template("parts/page.html.j2").render(
            title=document.title,
            front=document.front,
            confidential=document.confidential,
            logo=logo,
            logo_data=logo and base64.b64encode(logo.png).decode(),
            kind=document.template.rpartition("/")[2].partition(".")[0],
            styles=Markup("\n".join([_FONTS, *styles])),
            contents=Markup(contents),
            body=Markup(body.replace(_CONTENTS, contents)),
        )


def with_fonts(page: str) -> bytes:
    """The page as a file for a browser, to read or to print."""
    return page.replace(_FONTS, f"{font_rules(embedded=True)}\n{browser_rules(page)}", 1).encode()
