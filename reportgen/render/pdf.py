"""A page as PDF, through WeasyPrint. It fetches nothing but the packaged fonts."""

from __future__ import annotations

import atexit
import contextlib
import gc
import io
import json
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from reportgen.render.fonts import FACES, font_file, font_rules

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


@dataclass(frozen=True)
class Marks:
    """What a page can be linked to by, and its own links with their boxes in pixels."""

    anchors: Sequence[str]
    links: Sequence[tuple[str, Sequence[float]]]


@dataclass(frozen=True)
class Laid:
    pdf: bytes
    pages: Sequence[Marks]

    @classmethod
    def unpacked(cls, packed: bytes) -> Laid:
        marks, _, pdf = packed.partition(b"\n")
        return cls(pdf, [Marks(*page) for page in json.loads(marks)])


def lay_out(page: str, archival: bool, is_run: bool = False) -> bytes:
    """A packed `Laid`. `archival` gives PDF/A-2b. A run of sheets leaves its links to the whole document."""
    if reason := why_no_pdf():
        raise OSError(reason)
    from weasyprint import HTML

    configuration, rules = _fonts()
    options = {"stylesheets": [rules], "pdf_variant": "pdf/a-2b" if archival else None}
    with _repeatable_and_quick():
        document = HTML(string=page, url_fetcher=_fetcher()).render(font_config=configuration, **options)
        marks = []
        for laid in document.pages:
            links = [(target, box) for kind, target, box, _ in laid.links if is_run and kind == "internal"]
            marks.append([list(laid.anchors), links])
            laid.links = [] if is_run else laid.links
        return json.dumps(marks).encode() + b"\n" + bytes(document.write_pdf(**options))
