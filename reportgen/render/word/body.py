"""The composed page's blocks as Word paragraphs, pictures and sections."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from functools import cached_property
from itertools import groupby
from typing import Any

from lxml import etree  # type: ignore[import-untyped, unused-ignore]

from reportgen.documents.model import Document
from reportgen.render.branding import Logo
from reportgen.render.cache import cached
from reportgen.render.charts.images import begin_png
from reportgen.render.word import markup
from reportgen.render.word.markup import Node, classes, contents, escaped, paragraph, run, twips, words
from reportgen.render.word.pages import Pages
from reportgen.render.word.pagination import Ruler, page_numbers
from reportgen.render.word.styles import LIST_INDENT, styles_xml
from reportgen.render.word.tables import table_xml

_HEADINGS = {f"h{level}": f"Heading{min(level, 3)}" for level in range(1, 7)}
_BLOCKS = {*_HEADINGS, "p", "div", "section", "header", "nav", "figure", "table", "ul", "ol", "li", "dl", "dt", "dd", "blockquote", "pre", "hr"}  # fmt: skip
_CLASS_STYLES = {
    "name": "Title", "company": "Subtitle", "date": "Date", "by": "PreparedBy", "lead": "Lead", "notice": "Notice",
    "credit": "Credit", "line": "SignatureLine", "signature": "Signature",
}  # fmt: skip
_TAG_STYLES = _HEADINGS | {"blockquote": "Quote", "pre": "Quote", "dd": "ListParagraph"}
_NOT_KEPT = re.compile(r'<w:pStyle w:val="\w+"/>(?!<w:keepNext/>)')
_EMU_PER_POINT = 12700
# Points left free on a sheet, since its height is an estimate.
SPARE = 6


def _page_field(bookmark: str, shown: str = "") -> str:
    return markup.field(f"PAGEREF {bookmark} \\h", shown)


class Body:
    """Anything that it does not know becomes plain paragraphs, so a firm's own wording is never lost."""

    def __init__(self, document: Document, part: Any, pages: Pages, logo: Logo | None) -> None:
        self.document, self.part, self.pages, self.logo = document, part, pages, logo
        self.accent = document.front.presentation.accent
        self.charts = {chart.key: chart for chart in document.charts}
        self.xml: list[str] = []
        self.lists: list[tuple[str, int, int]] = []
        self.bookmarks: dict[str, str] = {}
        # The bookmark that each line of the contents points to, by its place in `xml`.
        self.entries: dict[int, str] = {}
        self.landscape = self.in_exhibit = self.has_contents = self.keep_together = False
        self.depth = 0
        # What the next paragraph takes: a new page, and a list's number.
        self.new_page, self.list_number = False, 0

    @cached_property
    def styles(self) -> str:
        """Ask only after any contents page, which makes the document a long one."""
        return styles_xml(self.accent, self.pages.width(False), self.has_contents)

    @cached_property
    def ruler(self) -> Ruler:
        return Ruler(self.styles)

    def finished(self) -> str:
        """The whole body. The contents' fields hold estimates, for a reader whose Word will not update them."""
        blocks = [*self.xml, paragraph("", "Spacer") + self.pages.section(self.landscape)]
        numbers = page_numbers(blocks, self.ruler, self.pages) if self.entries else {}
        for index, name in self.entries.items():
            blocks[index] = blocks[index].replace(
                _page_field(name), _page_field(name, str(numbers.get(name, "")))
            )
        return "".join(blocks)

    def bookmark(self, anchor: str) -> str:
        return self.bookmarks.setdefault(anchor, f"_Ref{len(self.bookmarks) + 1:06}")

    def inline(self, nodes: Iterable[Node]) -> str:
        return markup.inline(nodes, self.bookmark)

    def add(self, runs: str, style: str, anchor: str | None = None) -> None:
        if anchor:
            name, number = self.bookmark(anchor), len(self.xml)
            runs = f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{runs}<w:bookmarkEnd w:id="{number}"/>'
        properties = "<w:keepNext/>" * self.keep_together + "<w:pageBreakBefore/>" * self.new_page
        if self.list_number:
            properties += f'<w:numPr><w:ilvl w:val="0"/><w:numId w:val="{self.list_number}"/></w:numPr>'
        elif self.depth > 1:
            properties += f'<w:ind w:left="{twips(LIST_INDENT * self.depth)}"/>'
        self.new_page, self.list_number = False, 0
        self.xml.append(paragraph(runs, style, properties))

    def keep_with_next(self) -> None:
        """Ties the last paragraph or table to what follows, so that a signature is never alone on its page."""
        for index in reversed(range(len(self.xml))):
            block = self.xml[index]
            self.xml[index] = _NOT_KEPT.sub(r"\g<0><w:keepNext/>", block)
            if not any(f'<w:pStyle w:val="{style}"/>' in block for style in ("Spacer", "TableNote")):
                break

    def end_section(self, cover: bool = False) -> None:
        self.xml.append(paragraph("", "Spacer", self.pages.section(self.landscape, cover)))
        self.new_page = False

    def blocks(self, parent: Node, style: str = "BodyText") -> None:
        anchor = parent.get("id")
        for is_block, nodes in groupby(contents(parent), lambda node: getattr(node, "tag", "") in _BLOCKS):
            if is_block:
                for node in nodes:
                    self.block(node, style)
            elif runs := self.inline(nodes):
                self.add(runs, style, anchor)
                anchor = None

    def block(self, element: Node, style: str) -> None:
        tag, names = element.tag, classes(element)
        self.new_page |= "new-page" in names
        if "signature" in names:
            self.keep_with_next()
        if "sheet" in names:
            self.sheet(element)
        elif "cover" in names:
            self.blocks(element)
            self.end_section(cover=True)
        elif tag == "nav":
            self.contents(element)
        elif "brand" in names:
            logo = self.picture(self.logo.png, self.logo.width, "Logo") if self.logo else ""
            self.add("<w:r><w:br/></w:r>".join(filter(None, [logo, run(words(element))])), "Brand")
        elif tag == "figure" and element.get("data-key") is not None:
            self.figure(element)
        elif tag == "table":
            self.table(element, self.pages.width(self.landscape))
        elif tag in ("ul", "ol"):
            self.listing(element)
        elif "closing" in names:
            self.keep_together = True
            self.blocks(element, style)
            self.keep_together = False
            self.xml[-1] = self.xml[-1].replace("<w:keepNext/>", "")
        else:
            named = (_CLASS_STYLES[name] for name in names if name in _CLASS_STYLES)
            self.blocks(element, _TAG_STYLES.get(tag) or next(named, style))

    def listing(self, element: Node) -> None:
        form = (
            "bullet" if element.tag == "ul" else "upperLetter" if "clauses" in classes(element) else "decimal"
        )
        start = element.get("start", "")
        self.depth += 1
        self.lists.append((form, self.depth, int(start) if start.isdecimal() else 1))
        number = len(self.lists)
        for item in element.findall("li"):
            self.list_number = number
            self.blocks(item, "ListParagraph")
        self.depth, self.list_number = self.depth - 1, 0

    def contents(self, element: Node) -> None:
        """LibreOffice updates the page numbers only outside a TOC field."""
        self.add(run("Contents"), "TOCHeading")
        entries = [item for item in element.iter("li") if "section" not in classes(item)]
        for item in entries:
            name = self.bookmark(item[0].get("href")[1:])
            runs = markup.link(name, run(words(item)) + markup.TAB + _page_field(name))
            self.entries[len(self.xml)] = name
            if item is entries[0]:
                runs = (
                    markup.for_word_only(markup.field_start('TOC \\o "1-1" \\h \\t "Exhibit Heading,2"'))
                    + runs
                )
            self.add(
                runs + markup.for_word_only(markup.FIELD_END) * (item is entries[-1]),
                "Toc1" if "level-1" in classes(item) else "Toc2",
            )
        self.has_contents = self.new_page = True

    def sheet(self, element: Node) -> None:
        self.new_page = self.in_exhibit = True
        if ("landscape" in classes(element)) != self.landscape:
            self.end_section()
            self.landscape = not self.landscape
        width, room = self.pages.width(self.landscape), self.pages.height(self.landscape) - SPARE
        heading, used, has_figure = None, 0.0, False
        for child in element:
            start = len(self.xml)
            if child.tag == "header":
                label, title = child
                heading = words(label), words(title)
                self.add(run(heading[0]), "ExhibitLabel")
                self.add(
                    run(heading[1]),
                    "ExhibitHeading" if title.tag == "h2" else "ExhibitContinued",
                    title.get("id"),
                )
            else:
                self.block(child, "BodyText")
            # Word's type is larger than the PDF's, for which the sheet was filled.
            if heading and has_figure and used + self.ruler.height(self.xml[start:], width) > room:
                self.xml[start:start] = [
                    paragraph(run(f"{heading[0]}, continued"), "ExhibitLabel", "<w:pageBreakBefore/>"),
                    paragraph(run(heading[1]), "ExhibitContinued"),
                ]
                used = 0.0
            used += self.ruler.height(self.xml[start:], width)
            has_figure |= child.tag == "figure"
        self.in_exhibit = False

    def figure(self, element: Node) -> None:
        caption = {span.get("class"): words(span) for span in element.find("figcaption")}
        title, detail, anchor = caption["title"], caption.get("subtitle"), element.get("id")
        if self.in_exhibit:
            self.add(
                run(title, {"bold"}) + run(f"   {detail}" if detail else "", {"grey"}),
                "ExhibitCaption",
                anchor,
            )
        else:
            label = run(caption["label"] + "  ", {"grey"}) if "label" in caption else ""
            self.add(label + run(title), "Caption", anchor)
            if detail:
                self.add(run(detail), "CaptionDetail")
        width = self.pages.width(self.landscape)
        if chart := self.charts.get(element.get("data-key")):
            image = begin_png(chart, self.document.front.units, self.accent)()
            self.add(self.picture(image, width, chart.alt_text), "Figure")
            return
        narrow = self.in_exhibit and "narrow" in classes(element)
        self.table(
            element.find(".//table"),
            width * (0.75 if narrow else 1),
            element.findall("div[@class='notes']/p"),
        )

    def table(self, element: Node, width: float, notes: Iterable[Node] = ()) -> None:
        look = (width, self.in_exhibit, self.accent, bool(notes))

        def written() -> bytes:
            return table_xml(element, *look, self.bookmark).encode()

        # A link's bookmark is numbered by its place in the document.
        source = [element.getparent().get("class"), etree.tostring(element, encoding="unicode")]
        has_links = element.find(".//a") is not None
        self.xml.append((written() if has_links else cached(["word", source, look], written)).decode())
        for note in notes:
            for span in note.findall("span"):
                span.tail = "\u2003"
            self.add(self.inline(contents(note)), "TableNote")
        if not self.in_exhibit:
            self.add("", "Spacer")

    def picture(self, png: bytes, width: float, description: str) -> str:
        relationship, image = self.part.get_or_add_image(io.BytesIO(png))
        across, number = round(width * _EMU_PER_POINT), len(self.xml) + 1
        size = f'cx="{across}" cy="{across * image.px_height // image.px_width}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
            f'<wp:docPr id="{number}" name="Picture {number}" descr="{escaped(description)}"/><a:graphic>'
            '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
            f'<pic:nvPicPr><pic:cNvPr id="{number}" name="Picture {number}"/><pic:cNvPicPr/></pic:nvPicPr>'
            f'<pic:blipFill><a:blip r:embed="{relationship}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom></pic:spPr>'
            "</pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )
