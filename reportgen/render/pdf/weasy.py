"""A page as PDF, through WeasyPrint's public interface. It fetches nothing but the packaged fonts."""

from __future__ import annotations

import atexit
import contextlib
import gc
import io
import logging
import os
import re
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any

from reportgen.errors import ReportgenError
from reportgen.render.fonts import FACES, font_bytes, font_file, font_rules, font_url
from reportgen.render.pdf.options import PdfOptions

_PANGO_COMMANDS = {
    "darwin": "brew install pango",
    "win32": "run `conda install -c conda-forge weasyprint` in a conda environment, which needs no administrator; "
    r"or install MSYS2 in C:\msys64 and run `pacman -S mingw-w64-ucrt-x86_64-pango` in its UCRT64 shell",
}
_DEBIAN = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
HOW_TO_INSTALL = _PANGO_COMMANDS.get(sys.platform, _DEBIAN)
_CHART = re.compile(r'<svg\b[^>]* aria-label="([^"]*)"[^>]*>')


class FontNotLoadedError(Exception):
    pass


@cache
def why_no_pdf() -> str | None:
    """Why WeasyPrint cannot be used on this machine, and the remedy."""
    try:
        # WeasyPrint prints its own advice to standard output, which is for results.
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint  # noqa: F401
    # A Pango that is too old, or another program's copy, loads and then lacks a function.
    except (OSError, ImportError, AttributeError) as error:
        reason = f"Pango is not installed, or cannot be loaded ({' '.join(str(error).split())})."
        if folders := os.environ.get("WEASYPRINT_DLL_DIRECTORIES"):
            reason += f" WEASYPRINT_DLL_DIRECTORIES is set, so MSYS2's folders are passed over for {folders}."
        return f"{reason} To get it: {HOW_TO_INSTALL}."
    try:
        _fonts()
    except ReportgenError as error:
        return str(error)
    except (FontNotLoadedError, OSError) as error:
        remedy = "Set TEMP and TMPDIR to a local folder that can be written to, with a plain English name."
        return f"WeasyPrint cannot load the documents' fonts ({error}). {remedy}"
    return None


def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    paths = [font_file(family, suffix) for family, _, _, suffix in FACES]
    fonts = {font_url(path): font_bytes(path) for path in paths}

    class PackagedOnly(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in fonts:
                return URLFetcherResponse(url, fonts[url])
            return super().fetch(url, headers)

    return PackagedOnly(allowed_protocols=("data",))


@contextlib.contextmanager
def _fonts_must_load() -> Iterator[None]:
    """WeasyPrint only logs a font that fails, and sets the page in another."""

    def stop(record: logging.LogRecord) -> bool:
        if record.levelno >= logging.WARNING:
            raise FontNotLoadedError(record.getMessage())
        return False

    logger = logging.getLogger("weasyprint")
    level, disabled = logger.level, logger.disabled
    logger.setLevel(logging.WARNING)
    logger.disabled = False
    logger.addFilter(stop)
    try:
        yield
    finally:
        logger.removeFilter(stop)
        logger.setLevel(level)
        logger.disabled = disabled


@cache
def _fonts() -> tuple[Any, Any]:
    from weasyprint import CSS
    from weasyprint.text.fonts import FontConfiguration

    configuration = FontConfiguration()
    # Its temporary folder can only be removed before the interpreter starts to shut down.
    atexit.register(gc.collect)
    atexit.register(_fonts.cache_clear)
    with _fonts_must_load():
        rules = CSS(string=font_rules(embedded=False), font_config=configuration, url_fetcher=_fetcher())
    return configuration, rules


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
