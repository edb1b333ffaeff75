"""A page as PDF, through WeasyPrint's public interface. It fetches nothing but the packaged fonts."""

from __future__ import annotations

import atexit
import contextlib
import gc
import io
import os
import re
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from reportgen.render.fonts import FACES, font_file, font_rules
from reportgen.render.pdf.options import PdfOptions

_PANGO_COMMANDS = {
    "darwin": "brew install pango",
    "win32": r"install MSYS2, run `pacman -S mingw-w64-x86_64-pango` in it and set WEASYPRINT_DLL_DIRECTORIES=C:\msys64\mingw64\bin",
}
_DEBIAN = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
HOW_TO_INSTALL = _PANGO_COMMANDS.get(sys.platform, _DEBIAN)
_CHART = re.compile(r'<svg\b[^>]* aria-label="([^"]*)"[^>]*>')


@cache
def why_no_pdf() -> str | None:
    """How to get PDF output, if this machine cannot make it."""
    try:
        # WeasyPrint prints its own advice to standard output, which is for results.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint  # noqa: F401
    except (OSError, ImportError):
        return f"No PDF was written, because Pango is not installed. To get it: {HOW_TO_INSTALL}"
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
def repeatable_and_quick() -> Iterator[None]:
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


def variant(archival: bool) -> str | None:
    return "pdf/a-2b" if archival else None


def laid_out(page: str, archival: bool, styles: str = "") -> Any:
    """WeasyPrint's `Document`."""
    if reason := why_no_pdf():
        raise OSError(reason)
    from weasyprint import HTML

    configuration, rules = _fonts()
    return HTML(string=page, url_fetcher=_fetcher()).render(
        font_config=configuration, stylesheets=[rules, _parsed(styles)], pdf_variant=variant(archival)
    )


@repeatable_and_quick()
def pdf_bytes(page: str, options: PdfOptions) -> bytes:
    """One plain layout of a whole page. Every final PDF is made here, and any draft can be."""
    # WeasyPrint takes a chart's alternative text from its title.
    document = laid_out(_CHART.sub(r"\g<0><title>\1</title>", page), options.archival)
    return bytes(document.write_pdf(pdf_variant=variant(options.archival), pdf_tags=options.tagged))
