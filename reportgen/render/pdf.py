"""A page as PDF, through WeasyPrint. It fetches nothing but the packaged fonts."""

from __future__ import annotations

import atexit
import contextlib
import gc
import io
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from types import SimpleNamespace
from typing import Any

from reportgen.render.digits import ALL_DIGITS, places_of
from reportgen.render.fonts import FACES, font_file, font_rules
from reportgen.render.proofs import PAGE_BREAK, Box, Link, Proof

FIGURE = "laid-apart"
_NAMED_RESOURCES = ("ExtGState", "XObject", "Pattern", "Shading")
_PANGO_COMMANDS = {
    "darwin": "brew install pango",
    "win32": r"install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in it and set WEASYPRINT_DLL_DIRECTORIES=C:\msys64\mingw64\bin",
}
_DEBIAN = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"


@cache
def why_no_pdf() -> str | None:
    """How to get PDF output, if this machine cannot make it."""
    try:
        # WeasyPrint prints its own advice to standard output, which is for results.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint  # noqa: F401
    except (OSError, ImportError):
        return f"No PDF was written, because Pango is not installed. To get it: {_PANGO_COMMANDS.get(sys.platform, _DEBIAN)}"
    return None


def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher

    allowed = {font_file(family, suffix).as_uri() for family, _, _, suffix in FACES}

    class PackagedOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url not in allowed and not url.startswith("data:"):
                raise ValueError(f"documents do not load {url}")
            return super().fetch(url, headers)

    return PackagedOnly(allowed_protocols=("file", "data"))


@cache
def _fonts() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    configuration = FontConfiguration()
    # Its temporary folder can only be removed before the interpreter starts to shut down.
    atexit.register(gc.collect)
    atexit.register(_fonts.cache_clear)
    atexit.register(_page_of_digits.cache_clear)
    return configuration, CSS(
        string=font_rules(embedded=False), font_config=configuration, url_fetcher=_fetcher()
    )


@contextlib.contextmanager
def _repeatable_and_quick() -> Iterator[None]:
    """Font subsets carry the clock unless SOURCE_DATE_EPOCH is set, and collecting garbage slows layout by half."""
    epoch, collecting = os.environ.get("SOURCE_DATE_EPOCH"), gc.isenabled()
    os.environ["SOURCE_DATE_EPOCH"] = "0"
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
        del os.environ["SOURCE_DATE_EPOCH"]
        os.environ.update({} if epoch is None else {"SOURCE_DATE_EPOCH": epoch})


def _moved(box: Box, right: float, down: float) -> Box:
    return (box[0] + right, box[1] + down, box[2] + right, box[3] + down)


@lru_cache(maxsize=4)
def _parsed(styles: str) -> Any:
    from weasyprint import CSS

    return CSS(string=styles, font_config=_fonts()[0], url_fetcher=_fetcher())


def _options(archival: bool) -> dict[str, Any]:
    return {"pdf_variant": "pdf/a-2b" if archival else None}


def _laid(page: str, archival: bool = False, styles: str = "") -> Any:
    if reason := why_no_pdf():
        raise OSError(reason)
    from weasyprint import HTML

    configuration, rules = _fonts()
    return HTML(string=page, url_fetcher=_fetcher()).render(
        font_config=configuration, stylesheets=[rules, _parsed(styles)], **_options(archival)
    )


@cache
def _page_of_digits() -> Any:
    return _laid(ALL_DIGITS).pages[0]


def _proof(document: Any, page: str, archival: bool, numbers: str) -> Proof:
    drawings: list[bytes] = []
    resources: list[str] = []

    def take_drawings(_: Any, pdf: Any) -> None:
        def held(reference: bytes) -> Any:
            return pdf.objects[int(reference.split()[0])]

        pages = [held(reference) for reference in pdf.page_references][: len(document.pages)]
        for content in (held(own["Contents"]) for own in pages):
            operations = (item if isinstance(item, bytes) else str(item).encode() for item in content.stream)
            drawings.append(b"\n".join(operations))
            content.stream = []
        shared = held(pages[0]["Resources"])
        resources.extend(f"{kind}/{name}" for kind in _NAMED_RESOURCES for name in shared[kind])
        # Each page takes three items of the list.
        del pdf.pages["Kids"][3 * len(pages) :]
        pdf.pages["Count"] = len(pages)

    written = document.copy([*document.pages, _page_of_digits()] if numbers else document.pages)
    pdf = written.write_pdf(finisher=take_drawings, **_options(archival))
    drawing, fonts = PAGE_BREAK.join(drawings), {font.hash: font for font in written.fonts.values()}
    places = places_of(page, numbers, drawing, fonts) if numbers else None
    used = [name for name in fonts if not numbers or f"/{name} ".encode() in drawing]
    glyphs = {name: sorted(fonts[name].widths) for name in used}
    return Proof(pdf, drawing, places, glyphs, resources)


@_repeatable_and_quick()
def lay_out(page: str, archival: bool) -> bytes:
    """A PDF. `archival` gives PDF/A-2b."""
    return bytes(_laid(page, archival).write_pdf(**_options(archival)))


@_repeatable_and_quick()
def lay_out_frame(page: str, numbers: str, archival: bool, links: Mapping[str, Sequence[Link]]) -> bytes:
    """A packed `Proof`. `numbers` is the pattern of its stand-ins, if any. `links` go over the elements with those ids."""
    document = _laid(page, archival)
    for laid in document.pages:
        for name, (left, top, *_) in laid.anchors.items():
            # The last item is the link's own box, on which WeasyPrint only leaves a note.
            laid.links += [
                ("internal", target, _moved(box, left, top), SimpleNamespace())
                for target, box in links.get(name, ())
            ]
    return _proof(document, page, archival, numbers).packed()


@_repeatable_and_quick()
def lay_out_figure(page: str, numbers: str, archival: bool, styles: str) -> bytes:
    """A packed `Proof`, or nothing if the figure does not fit on one page."""
    document = _laid(page, archival, styles)
    laid, *others = document.pages
    if others:
        return b""
    box = laid.anchors[FIGURE]
    links = [
        (target, _moved(own, -box[0], -box[1])) for kind, target, own, _ in laid.links if kind == "internal"
    ]
    laid.links = []
    proof = _proof(document, page, archival, numbers)
    return replace(proof, paper=(laid.width, laid.height), box=box, links=links).packed()
