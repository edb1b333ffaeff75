"""All that reaches past WeasyPrint's public interface: a piece's drawing, and empty pages to put pieces on."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from importlib.metadata import version
from types import SimpleNamespace
from typing import Any

from reportgen.render.pdf.layouts import PAGE_BREAK, Layout, Marks
from reportgen.render.pdf.weasy import HOW_TO_INSTALL, laid_out, repeatable_and_quick, variant

# Internals may change in any release. Run tests/outputs/test_layout.py before changing these.
TESTED_VERSIONS = {"weasyprint": "70.0", "pydyf": "0.13.0", "pypdf": "7.4.1"}
_NAMED_RESOURCES = ("ExtGState", "XObject", "Pattern", "Shading")


def libraries_are_tested() -> bool:
    return all(version(name) == tested for name, tested in TESTED_VERSIONS.items())


def why_pieces_are_slow() -> str | None:
    """Without HarfBuzz's subsetter, fontTools cuts the fonts down for each piece, which costs more than pieces save."""
    from weasyprint.text.ffi import harfbuzz, harfbuzz_subset

    if harfbuzz_subset and harfbuzz.hb_version_atleast(4, 1, 0):
        return None
    return f"Draft PDFs would rebuild faster with the harfbuzz-subset library, 4.1 or later. To get it: {HOW_TO_INSTALL}"


def _take_marks(page: Any) -> Marks:
    links = [link[:3] for link in page.links if link[0] != "attachment"]
    marks = Marks(page.width, page.height, page.bleed, page.anchors, page.bookmarks, links)
    page.anchors, page.bookmarks, page.links = {}, [], []
    return marks


def _operations(stream: Any) -> bytes:
    return b"\n".join(item if isinstance(item, bytes) else str(item).encode() for item in stream.stream)


@repeatable_and_quick()
def lay_out_piece(page: str, archival: bool, styles: str) -> bytes:
    """A packed `Layout`."""
    document = laid_out(page, archival, styles)
    pages = [_take_marks(laid) for laid in document.pages]
    drawings: list[bytes] = []
    groups: list[bytes] = []
    resources: list[str] = []

    def take_drawings(_: Any, pdf: Any) -> None:
        def held(reference: bytes) -> Any:
            return pdf.objects[int(reference.split()[0])]

        written = [held(reference) for reference in pdf.page_references]
        for content in (held(own["Contents"]) for own in written):
            drawings.append(_operations(content))
            content.stream = []
        groups.extend(_operations(item) for item in pdf.objects if "BBox" in getattr(item, "extra", ()))
        shared = held(written[0]["Resources"])
        resources.extend(f"{kind}/{name}" for kind in _NAMED_RESOURCES for name in shared[kind])

    pdf = document.write_pdf(finisher=take_drawings, pdf_variant=variant(archival))
    drawing, fonts = PAGE_BREAK.join(drawings), {font.hash: font for font in document.fonts.values()}
    used = [name for name in fonts if any(f"/{name} ".encode() in part for part in (drawing, *groups))]
    return Layout(
        pdf, drawing, pages, {name: sorted(fonts[name].widths) for name in used}, resources
    ).packed()


@repeatable_and_quick()
def binding(head: str, pages: Sequence[Marks], archival: bool) -> bytes:
    """A PDF of empty pages with their bookmarks and links, described as the page's `head` says."""
    document = laid_out(head, archival)
    empty, document.pages = document.pages[0], []
    for marks in pages:
        document.pages.append(page := copy.copy(empty))
        # A link's last item is its own box, on which WeasyPrint only leaves a note.
        vars(page).update(vars(marks), links=[(*link, SimpleNamespace()) for link in marks.links])
    return bytes(document.write_pdf(pdf_variant=variant(archival)))
