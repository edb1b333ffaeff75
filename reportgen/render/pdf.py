"""A page as PDF, through WeasyPrint. It fetches nothing but the packaged fonts."""

from __future__ import annotations

import atexit
import contextlib
import gc
import io
import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from types import SimpleNamespace
from typing import Any

from reportgen.render.fonts import FACES, font_file, font_rules

# Left, top, right and bottom, in pixels.
Box = Sequence[float]
Link = tuple[str, Box]
FIGURE = "laid-apart"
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


@dataclass(frozen=True, eq=False)
class Figure:
    """One page. `box` is the figure's place on it, `links` are relative to that, and `glyphs` are by font."""

    pdf: bytes
    box: Box
    links: Sequence[Link]
    glyphs: Mapping[str, Sequence[int]]

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @classmethod
    def unpacked(cls, packed: bytes) -> Figure | None:
        marks, _, pdf = packed.partition(b"\n")
        return cls(pdf, *json.loads(marks)) if packed else None


def _moved(box: Box, right: float, down: float) -> Box:
    return (box[0] + right, box[1] + down, box[2] + right, box[3] + down)


@lru_cache(maxsize=4)
def _parsed(styles: str) -> Any:
    from weasyprint import CSS

    return CSS(string=styles, font_config=_fonts()[0], url_fetcher=_fetcher())


@contextlib.contextmanager
def _laid(page: str, archival: bool, styles: str = "") -> Iterator[tuple[Any, Callable[[], bytes]]]:
    """The document, and the function that writes it. `archival` gives PDF/A-2b."""
    if reason := why_no_pdf():
        raise OSError(reason)
    from weasyprint import HTML

    configuration, rules = _fonts()
    options = {"stylesheets": [rules, _parsed(styles)], "pdf_variant": "pdf/a-2b" if archival else None}
    with _repeatable_and_quick():
        document = HTML(string=page, url_fetcher=_fetcher()).render(font_config=configuration, **options)
        yield document, lambda: bytes(document.write_pdf(**options))


def lay_out(page: str, archival: bool, links: Mapping[str, Sequence[Link]]) -> bytes:
    """A PDF. `links` go over the elements with those ids."""
    with _laid(page, archival) as (document, write):
        for laid in document.pages:
            for name, (left, top, *_) in laid.anchors.items():
                # The last item is the link's own box, on which WeasyPrint only leaves a note.
                laid.links += [
                    ("internal", target, _moved(box, left, top), SimpleNamespace())
                    for target, box in links.get(name, ())
                ]
        return write()


def lay_out_figure(page: str, styles: str, archival: bool) -> bytes:
    """A packed `Figure`, or nothing if it does not fit on one page."""
    with _laid(page, archival, styles) as (document, write):
        laid, *others = document.pages
        if others:
            return b""
        box = laid.anchors[FIGURE]
        links = [
            (target, _moved(own, -box[0], -box[1]))
            for kind, target, own, _ in laid.links
            if kind == "internal"
        ]
        laid.links = []
        pdf = write()
        glyphs = {font.hash: sorted(font.widths) for font in document.fonts.values()}
        return json.dumps([box, links, glyphs]).encode() + b"\n" + pdf
