"""The deck's wording, read into slides.

Each <section> is a slide: <h1> is its title, <p> and <li> its text, <aside> its speaker notes, and
`data-figure` names its chart or table.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from html.parser import HTMLParser

from markupsafe import Markup

from reportgen.chart import Chart
from reportgen.documents.model import Document, Front
from reportgen.documents.slides import Paragraph, Run, Slide, shortened
from reportgen.errors import refusal, suggestion
from reportgen.exhibit import Table
from reportgen.render.html.page import Composer
from reportgen.render.html.wording import template_errors

LONGEST_TITLE = 190
_BLOCKS = {"section", "aside", "h1", "h2", "h3", "p", "li", "ul", "ol", "tr", "br", "div"}
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A stop ends a sentence unless it follows an initial or a usual abbreviation.
_SENTENCE_END = re.compile(
    r"(?<!\b[A-Z])(?<!\b(?:Co|No|St|vs|al))(?<!\b(?:Inc|Ltd))(?<!\bCorp)\.\s+(?=[A-Z$\d<])"
)


def printable(text: str) -> str:
    return _NOT_IN_XML.sub(" ", text)


def footer(front: Front) -> str:
    names = [shortened(name, 45) for name in (front.company, front.presentation.firm) if name]
    return printable(" · ".join(["Confidential", *front.marks, *names]))


def split_headline(headline: str, fallback: str) -> tuple[Markup, Markup]:
    """A title from the first sentence, and the rest. A sentence too long for a title leaves it to `fallback`."""
    first, *rest = _SENTENCE_END.split(headline.strip(), maxsplit=1)
    if not 0 < len(Markup(first).striptags()) <= LONGEST_TITLE:
        return Markup.escape(fallback), Markup(headline)
    return Markup(first.removesuffix(".")), Markup("".join(rest))


class _Reader(HTMLParser):
    def __init__(self, figures: Mapping[str, Chart | Table]) -> None:
        super().__init__()
        self.figures = figures
        self.slides: list[Slide] = []
        self.runs: list[Run] = []
        self.within: list[str] = []
        # The count so far of each numbered list that is open.
        self.numbers: list[int] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        # A list item's first paragraph stays beside its number.
        if tag in _BLOCKS and not (tag == "p" and self.within[-1:] == ["li"] and len(self.runs) == 1):
            self.end_paragraph()
        if tag == "section":
            given = dict(attrs)
            key, kind = given.get("data-figure"), given.get("class")
            if key and key not in self.figures:
                raise refusal(
                    "template",
                    f"The presentation has no figure '{key}'.",
                    "templates/deck.html.j2",
                    suggestion(key, self.figures),
                )
            slide = Slide(Paragraph([]), figure=self.figures.get(key or ""))
            self.slides.append(
                replace(
                    slide, kind="cover" if kind == "cover" else "divider" if kind == "divider" else "content"
                )
            )
            self.within.clear()
        self.within.append(tag)
        if tag == "ol":
            self.numbers.append(0)
        elif tag == "li" and self.is_numbered:
            self.numbers[-1] += 1
            self.handle_data(f"{self.numbers[-1]}. ")

    @property
    def is_numbered(self) -> bool:
        return [tag for tag in self.within if tag in ("ol", "ul")][-1:] == ["ol"]

    def handle_endtag(self, tag: str) -> None:
        if tag in _BLOCKS:
            self.end_paragraph()
        if tag == "ol" and self.numbers:
            self.numbers.pop()
        if tag in ("td", "th"):
            self.handle_data(" ")
        while tag in self.within and self.within.pop() != tag:
            pass

    def handle_data(self, data: str) -> None:
        text = re.sub(r"[ \t\r\n]+", " ", printable(data))
        if not self.runs or self.runs[-1].text.endswith(" "):
            text = text.lstrip(" ")
        if text and "section" in self.within:
            self.runs.append(
                Run(text, bool({"strong", "h2", "h3", "th"} & set(self.within)), "mark" in self.within)
            )

    def end_paragraph(self) -> None:
        if not self.runs:
            return
        *earlier, last = self.runs
        bullet = "li" in self.within and not self.is_numbered
        paragraph = Paragraph([*earlier, replace(last, text=last.text.rstrip(" "))], bullet)
        slide, self.runs = self.slides[-1], []
        if "aside" in self.within:
            self.slides[-1] = replace(slide, notes=[*slide.notes, paragraph])
        elif "h1" in self.within:
            self.slides[-1] = replace(slide, title=paragraph)
        else:
            self.slides[-1] = replace(slide, text=[*slide.text, paragraph])


def slides_of(document: Document, inputs: Mapping[str, bytes]) -> list[Slide]:
    with template_errors():
        composer = Composer(
            replace(document, facts={**document.facts, "split_headline": split_headline}), inputs
        )
        markup = composer.body()
    reader = _Reader(composer.figures)
    reader.feed(markup)
    reader.close()
    reader.end_paragraph()
    if not reader.slides:
        raise refusal(
            "template",
            "The presentation has no slides.",
            "templates/deck.html.j2",
            "Put each slide in a <section>.",
        )
    return reader.slides
