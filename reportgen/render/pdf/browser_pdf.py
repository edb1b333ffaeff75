"""A page as PDF through a browser, with what a browser leaves out: the contents' numbers, bookmarks and properties."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

from markupsafe import Markup
from pypdf import PdfReader, PdfWriter
from pypdf.generic import Fit

from reportgen.errors import refusal
from reportgen.render.fonts import FACES, font_file, font_rules
from reportgen.render.pdf.browser import BrowserError, printed

# The first Chromium that prints in a page's margins, where DRAFT and Confidential go.
OLDEST = 131
PROBE_SECONDS = 60
_HEADING = re.compile(r"<h([12])\b([^>]*)>(.*?)</h\1>", re.DOTALL)
_TAG_ID = re.compile(rb"\(node\d{8}\)")
_CONTENTS = re.compile(r'<nav class="contents">.*?</nav>', re.DOTALL)
_ENTRY = re.compile(r'<a href="#([^"]*)">(.*?)</a>', re.DOTALL)
_PROPERTIES = {
    "author": "/Author",
    "description": "/Subject",
    "keywords": "/Keywords",
    "generator": "/Creator",
}
_NUMBERED = """
nav.contents a[data-page] { display: flex; align-items: last baseline; }
nav.contents a[data-page]::after { content: attr(data-page); flex: none; width: 1.7em; text-align: right; }
nav.contents .leader { flex: 1 0 1em; margin-left: 0.3em; border-bottom: 1px dotted var(--grey); }
"""


@dataclass(frozen=True)
class Bookmark:
    level: int
    anchor: str
    title: str


def tried_version(program: str) -> int:
    """The browser's Chromium version, once it has shown that it prints in the margins and in the packaged fonts."""
    page = "".join(
        f"<p style=\"font: {style} {weight} 9pt '{family}'\">Text</p>" for family, weight, style, _ in FACES
    )
    styles = (
        font_rules(embedded=True)
        + '@page { @top-right { content: "DRAFT"; font-family: "Source Sans Pro"; } }'
    )
    reader = PdfReader(io.BytesIO(printed(program, page, styles, seconds=PROBE_SECONDS)))
    found = re.search(r"Skia/PDF m(\d+)", str(reader.metadata and reader.metadata.producer))
    if not found or "DRAFT" not in "".join(reader.pages[0].extract_text().split()):
        raise BrowserError(f"it does not print in a page's margins, which takes version {OLDEST} or later")
    resources: Any = reader.pages[0]["/Resources"]
    used = {str(font.get_object().get("/BaseFont")).partition("+")[2] for font in resources["/Font"].values()}
    # Windows may name a font otherwise than its file does, but keeps the family.
    if sum(name.startswith("Source") for name in used) < len(FACES):
        missing = sorted({font_file(family, suffix).stem for family, _, _, suffix in FACES} - used)
        raise BrowserError(f"it did not load the font {', '.join(missing)}")
    return int(found[1])


def browser_pdf(page: str, tagged: bool, program: str, name: str, styles: str) -> bytes:
    """`name` has the browser's version, so that the cache does not outlast an update."""
    page, bookmarks = _with_targets(page)
    styles += _NUMBERED
    numbers: dict[str, int] = {}
    try:
        # The numbers have a fixed width, so the second printing moves nothing; the loop confirms that.
        for _ in range(3):
            content = printed(program, _numbered(page, numbers), styles, tagged)
            reader = PdfReader(io.BytesIO(_with_steady_ids(content)))
            pages = _target_pages(reader)
            if _numbered(page, pages) == _numbered(page, numbers):
                return _finished(reader, page, bookmarks, pages, name)
            numbers = pages
        raise BrowserError("the page numbers in the contents did not settle")
    except BrowserError as error:
        message = f"{name} could not print “{_title(page)}”: {error}."
        remedy = "Run `reportgen doctor`, or leave out the PDFs with --only."
        raise refusal("cannot-print", message, program, remedy) from None


def _with_targets(page: str) -> tuple[str, list[Bookmark]]:
    """A browser records where a heading fell only if something links to it."""
    bookmarks, numbers = [], count(1)

    def anchored(found: re.Match[str]) -> str:
        level, attributes, text = found.groups()
        if "unlisted" in attributes:
            return found[0]
        own = re.search(r'\bid="([^"]*)"', attributes)
        anchor = own[1] if own else f"bookmark-{next(numbers)}"
        bookmarks.append(Bookmark(int(level), anchor, Markup(text).striptags()))
        return found[0] if own else f'<h{level}{attributes} id="{anchor}">{text}</h{level}>'

    page = _HEADING.sub(anchored, page)
    return page + "".join(f'<a hidden href="#{mark.anchor}"></a>' for mark in bookmarks), bookmarks


def _with_steady_ids(pdf: bytes) -> bytes:
    """The numbers in the tags' ids vary with the browser's timing. Their ranks keep their order and their length."""
    ranks = {name: rank for rank, name in enumerate(sorted(set(_TAG_ID.findall(pdf))))}
    return _TAG_ID.sub(lambda found: b"(node%08d)" % ranks[found[0]], pdf)


def _target_pages(reader: PdfReader) -> dict[str, int]:
    numbers = {page.indirect_reference: number for number, page in enumerate(reader.pages, 1)}
    return {
        name.lstrip("/"): numbers[place.raw_get("/Page")] for name, place in reader.named_destinations.items()
    }


def _numbered(page: str, numbers: Mapping[str, int]) -> str:
    def entry(found: re.Match[str]) -> str:
        link = f'<a href="#{found[1]}" data-page="{numbers.get(found[1], "")}">'
        return f'{link}<span>{found[2]}</span><span class="leader"></span></a>'

    return _CONTENTS.sub(lambda contents: _ENTRY.sub(entry, contents[0]), page)


def _title(page: str) -> str:
    return Markup("".join(re.findall(r"<title>(.*?)</title>", page, re.DOTALL)[:1])).striptags()


def _finished(
    reader: PdfReader, page: str, bookmarks: list[Bookmark], pages: Mapping[str, int], name: str
) -> bytes:
    writer, chapter = PdfWriter(clone_from=reader), None
    writer.pdf_header = reader.pdf_header
    places = {anchor.lstrip("/"): place for anchor, place in reader.named_destinations.items()}
    for mark in bookmarks:
        if mark.anchor in pages:
            parent = chapter if mark.level == 2 else None
            fit = Fit.xyz(0, places[mark.anchor].top)
            item = writer.add_outline_item(
                title=mark.title, page_number=pages[mark.anchor] - 1, parent=parent, fit=fit
            )
            chapter = item if mark.level == 1 else chapter
    given = dict(re.findall(r'<meta name="(\w+)" content="([^"]*)">', page))
    # The browser's own properties hold the time of printing.
    writer.metadata = {"/Title": _title(page), "/Producer": name} | {
        key: Markup(given[meta]).unescape() for meta, key in _PROPERTIES.items() if meta in given
    }
    writer.write(buffer := io.BytesIO())
    return buffer.getvalue()
