"""What works on this computer, found by trying it, and how to mend the rest."""

from __future__ import annotations

import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from reportgen.errors import ReportgenError
from reportgen.render.fonts import FACES, font_bytes, font_file
from reportgen.render.pdf.engines import HOW_TO_GET_A_BROWSER, browser_engine, browser_is_preferred
from reportgen.render.pdf.options import PdfOptions
from reportgen.render.pdf.weasy import pdf_bytes, why_no_pdf
from reportgen.render.pdf.weasy_pieces import why_pieces_are_slow
from reportgen.render.workers import Workers
from reportgen.workflow.locks import cannot_write, obstacle

# The modules that each job needs. Some hold compiled code, which a company's policy may block.
_NEEDS = {
    "Calculation": ("numpy", "scipy.stats", "pydantic", "ruamel.yaml"),
    "Reading data": ("pandas", "pyarrow", "python_calamine", "xlrd", "charset_normalizer"),
    "HTML and charts": ("jinja2", "markdown_it", "matplotlib.figure", "PIL.Image"),
    "Office files": ("lxml.etree", "docx", "pptx", "xlsxwriter"),
    "Serve": ("starlette", "uvicorn"),
}
_REINSTALL = "Install reportgen again, in a new virtual environment on a local disk."
# Windows' usual limit on a path, less the longest that a build adds to the engagement's: a cache entry.
LONGEST_FOLDER = 259 - 100


@dataclass(frozen=True)
class Finding:
    """A `note` is something that reportgen can do without."""

    subject: str
    status: Literal["ok", "note", "failed"]
    detail: str


def diagnose(folder: Path) -> Iterator[Finding]:
    """`folder` is an engagement's, or any other that reportgen is to write in."""
    here = f"Python {platform.python_version()}, {platform.platform(terse=True)}"
    yield Finding("reportgen", "ok", f"{version('actuarial-reportgen')} on {here}, in {sys.prefix}")
    for subject, modules in _NEEDS.items():
        yield _tried(subject, partial(_load, modules), _REINSTALL)
    yield _tried("Fonts", _read_fonts, _REINSTALL)
    yield from _pdf_findings()
    yield _tried("Workers", _start_workers, "Set REPORTGEN_WORKERS=1 to build in one process.")
    yield _tried("Temporary folder", lambda: _write_in(Path(tempfile.gettempdir())), "Set TEMP to another.")
    yield _tried("Folder", partial(_write_in, folder), "Choose a folder that you can write to.")
    yield from _folder_notes(folder)


def _tried(subject: str, trial: Callable[[], str], remedy: str) -> Finding:
    try:
        return Finding(subject, "ok", trial())
    except ReportgenError as error:
        return Finding(subject, "failed", str(error))
    except Exception as error:
        return Finding(subject, "failed", f"{type(error).__name__}: {str(error).rstrip('.')}. {remedy}")


def _load(modules: tuple[str, ...]) -> str:
    for module in modules:
        import_module(module)
    return "The libraries load."


def _read_fonts() -> str:
    for family, _, _, suffix in FACES:
        font_bytes(font_file(family, suffix))
    return f"All {len(FACES)} can be read."


def _lay_out() -> str:
    pdf_bytes("<p>Text</p>", PdfOptions())
    return f"WeasyPrint {version('weasyprint')} laid out a page."


def _pdf_findings() -> Iterator[Finding]:
    reason = why_no_pdf()
    pango = Finding("Pango", "note", reason) if reason else _tried("Pango", _lay_out, _REINSTALL)
    yield pango
    if pango.status == "ok" and (slow := why_pieces_are_slow()):
        yield Finding("HarfBuzz", "note", slow)
    browser = browser_engine()
    if browser.name:
        yield Finding("Browser", "ok", f"{browser.name} printed a page: {browser.browser}")
    else:
        yield Finding("Browser", "note", f"{browser.warning} {HOW_TO_GET_A_BROWSER}")
    if not reason and not browser_is_preferred():
        yield Finding("PDF", pango.status, "Builds use WeasyPrint.")
    elif browser.name:
        yield Finding("PDF", "ok", "Builds use the browser. Only PDF/A needs Pango.")
    else:
        remedy = "Mend Pango or the browser" if reason else "Mend the browser or unset REPORTGEN_PDF"
        yield Finding("PDF", "failed", f"Builds leave out the PDFs. {remedy}, or print the HTML files.")


def _start_workers() -> str:
    with Workers() as workers:
        workers.start()
        if not workers.layout:
            return "Builds use one process."
        workers.charts.submit(os.getpid).result(timeout=120)
    return "Other processes can share the work."


def _write_in(folder: Path) -> str:
    with tempfile.TemporaryDirectory(prefix=".reportgen-", dir=folder) as scratch:
        Path(scratch, "new").write_bytes(b"text")
        Path(scratch, "new").replace(Path(scratch, "renamed"))
    return f"{folder.resolve()} can be written to."


def _folder_notes(folder: Path) -> Iterator[Finding]:
    if sys.platform == "win32" and len(str(folder.resolve())) > LONGEST_FOLDER:
        text = "Unless Windows allows long paths, rebuilds will be slow or fail here. Use a shorter path."
        yield Finding("Folder", "note", text)
    for path in sorted((folder / "out").rglob("[!.~]*.*")):
        if error := obstacle(path):
            problem = cannot_write(path, error)
            yield Finding("Output", "note", f"{problem.place}: {problem.message} {problem.remedy}")
