"""What makes the PDFs on this computer: WeasyPrint where Pango loads, or else an installed browser."""

from __future__ import annotations

import os
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import PureWindowsPath

from reportgen.errors import ReportgenError
from reportgen.render.pdf.browser import BrowserError, installed_browsers
from reportgen.render.pdf.weasy import why_no_pdf

HOW_TO_GET_A_BROWSER = "Install or update Edge, Chrome or Chromium, or set REPORTGEN_BROWSER to its program."


@dataclass(frozen=True)
class Engine:
    """`name` is empty if there is none. `browser` is the program, where it is not WeasyPrint."""

    name: str = ""
    browser: str = ""
    warning: str = ""


def browser_engine() -> Engine:
    """The first browser that passes a trial. Where none does, the warning says why."""
    from reportgen.render.pdf.browser_pdf import tried_version

    reasons = []
    for program in installed_browsers():
        try:
            name = f"Chromium {tried_version(program)}"
        except (BrowserError, ReportgenError) as error:
            reasons.append(f"{program} cannot be used: {str(error).rstrip('.')}.")
            continue
        return Engine(f"{name} ({PureWindowsPath(program).stem})", program)
    return Engine(warning=" ".join(reasons) or "No browser was found.")


def browser_is_preferred() -> bool:
    return os.environ.get("REPORTGEN_PDF", "").strip().lower() == "browser"


def find_engine() -> Engine:
    reason = "REPORTGEN_PDF asks for a browser." if browser_is_preferred() else why_no_pdf()
    if not reason:
        return Engine(f"WeasyPrint {version('weasyprint')}")
    if (browser := browser_engine()).name:
        note = f"{browser.name} printed the PDFs. {reason} Or set REPORTGEN_PDF=browser to drop this warning."
        return browser if browser_is_preferred() else replace(browser, warning=note)
    advice = "`reportgen doctor` says more."
    return Engine(warning=f"No PDF was written. {reason} {browser.warning} {HOW_TO_GET_A_BROWSER} {advice}")
