"""Finding an installed Edge, Chrome or Chromium, and having it print one page with no network and no scripts."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

_COMMANDS = ("msedge", "microsoft-edge", "google-chrome", "chrome", "chromium", "chromium-browser")
_ON_WINDOWS = (
    "Microsoft/Edge/Application/msedge.exe",
    "Google/Chrome/Application/chrome.exe",
    "Chromium/Application/chrome.exe",
)
_ON_MACOS = ("Microsoft Edge", "Google Chrome", "Chromium")
_FLAGS = (
    "--headless",
    "--no-pdf-header-footer",
    "--no-first-run",
    "--disable-gpu",
    "--disable-extensions",
    "--disable-dev-shm-usage",
    # Hinting would make the width of a line depend on the screen.
    "--font-render-hinting=none",
    # No keychain prompt, and no second process of Edge that outlives the first.
    "--use-mock-keychain",
    "--password-store=basic",
    "--edge-skip-compat-layer-relaunch",
    # No address resolves, and no proxy resolves it instead.
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:"
_DOCTYPE = re.compile(r"\A\s*<!DOCTYPE[^>]*>", re.IGNORECASE)
_REFRESH = re.compile(r"<meta\b[^>]*http-equiv\s*=\s*[\"']?refresh[^>]*>", re.IGNORECASE)


class BrowserError(Exception):
    """The message is the reason, as a clause."""


def installed_browsers() -> list[str]:
    """REPORTGEN_BROWSER alone if it is set; otherwise all that are in the usual places."""
    if given := os.environ.get("REPORTGEN_BROWSER", "").strip('" '):
        return [] if given == "none" else [shutil.which(given) or given]
    places: list[Path] = []
    if sys.platform == "win32":
        roots = filter(None, map(os.environ.get, ("PROGRAMFILES(X86)", "PROGRAMFILES", "LOCALAPPDATA")))
        places = [Path(root, program) for root in roots for program in _ON_WINDOWS]
    elif sys.platform == "darwin":
        folders = (Path("/Applications"), Path.home() / "Applications")
        places = [folder / f"{name}.app/Contents/MacOS/{name}" for folder in folders for name in _ON_MACOS]
    found = [*(str(place) for place in places if place.is_file()), *map(shutil.which, _COMMANDS)]
    return list(dict.fromkeys(filter(None, found)))


def printed(program: str, page: str, styles: str = "", tagged: bool = False, seconds: int = 900) -> bytes:
    """`styles` go before the page's own. A profile of its own keeps it apart from any window that is open."""
    head = f'<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="{_POLICY}"><style>{styles}</style>'
    flags = list(_FLAGS) if tagged else [*_FLAGS, "--disable-pdf-tagging"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        # Chromium will not start as root with its sandbox.
        flags.append("--no-sandbox")
    with tempfile.TemporaryDirectory(prefix="reportgen-", ignore_cleanup_errors=True) as scratch:
        source, pdf, log, profile = (Path(scratch, name) for name in ("page.html", "page.pdf", "log", "user"))
        source.write_bytes((head + _REFRESH.sub("", _DOCTYPE.sub("", page))).encode("utf-8-sig"))
        command = [program, *flags, f"--user-data-dir={profile}", f"--print-to-pdf={pdf}", source.as_uri()]
        try:
            # A pipe would stay open for as long as any of the browser's helpers lived.
            with log.open("wb") as stream:
                done = subprocess.run(
                    command, stdin=subprocess.DEVNULL, stdout=stream, stderr=stream, timeout=seconds
                )
        except subprocess.TimeoutExpired:
            raise BrowserError(f"it did not finish in {seconds} seconds") from None
        except OSError as error:
            raise BrowserError(f"it did not start: {error.strerror}") from None
        content = pdf.read_bytes() if pdf.is_file() else b""
        if not content.rstrip().endswith(b"%%EOF"):
            said = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()[-1:]
            raise BrowserError(
                ": ".join([f"it wrote no PDF, and ended with status {done.returncode}", *said])
            )
        return content
