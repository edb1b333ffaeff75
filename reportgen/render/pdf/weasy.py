"""A page as PDF, through WeasyPrint. It fetches nothing but the packaged fonts."""

from __future__ import annotations

import atexit
import contextlib
import copy
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from types import SimpleNamespace
from typing import Any

from reportgen.render.fonts import FACES, font_file, font_rules
from reportgen.render.pdf.digits import ALL_DIGITS, places_of
from reportgen.render.pdf.layouts import PAGE_BREAK, Marks, Proof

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


@_repeatable_and_quick()
def lay_out(page: str, archival: bool) -> bytes:
    """A PDF. `archival` gives PDF/A-2b."""
    return bytes(_laid(page, archival).write_pdf(**_options(archival)))


def _take_marks(page: Any) -> Marks:
    links = [link[:3] for link in page.links if link[0] != "attachment"]
    marks = Marks(page.width, page.height, page.bleed, page.anchors, page.bookmarks, links)
    page.anchors, page.bookmarks, page.links = {}, [], []
    return marks


def _operations(stream: Any) -> bytes:
    return b"\n".join(item if isinstance(item, bytes) else str(item).encode() for item in stream.stream)


@_repeatable_and_quick()
def lay_out_proof(page: str, numbers: str, archival: bool, styles: str) -> bytes:
    """A packed `Proof`. `numbers` is the pattern of the page's stand-ins, if it has any."""
    document = _laid(page, archival, styles)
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

    document.pages += [_page_of_digits()] if numbers else []
    pdf = document.write_pdf(finisher=take_drawings, **_options(archival))
    drawing, fonts = (
        PAGE_BREAK.join(drawings[: len(pages)]),
        {font.hash: font for font in document.fonts.values()},
    )
    places = places_of(page, numbers, drawing, fonts) if numbers else None
    used = [name for name in fonts if any(f"/{name} ".encode() in part for part in (drawing, *groups))]
    return Proof(
        pdf, drawing, pages, places, {name: sorted(fonts[name].widths) for name in used}, resources
    ).packed()


@_repeatable_and_quick()
def binding(head: str, pages: Sequence[Marks], archival: bool) -> bytes:
    """A PDF of empty pages with their bookmarks and links, described as the page's `head` says."""
    document = _laid(head, archival)
    empty, document.pages = document.pages[0], []
    for marks in pages:
        document.pages.append(page := copy.copy(empty))
        # A link's last item is its own box, on which WeasyPrint only leaves a note.
        vars(page).update(vars(marks), links=[(*link, SimpleNamespace()) for link in marks.links])
    return bytes(document.write_pdf(**_options(archival)))
