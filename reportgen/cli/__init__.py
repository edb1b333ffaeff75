"""The command line. Exit status: 0 done, 1 a refusal or failed check, 2 wrong usage."""

from __future__ import annotations

import atexit
import gc
import io
import sys

from reportgen.cli.commands import app
from reportgen.errors import Problem, ReportgenError


def main() -> None:
    # At its usual pace, collecting garbage takes an eighth of a rebuild, and more at exit.
    gc.set_threshold(50_000, 10, 10)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    try:
        app(prog_name="reportgen")
    except ReportgenError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
    except OSError as error:
        if not error.filename:
            raise
        message, remedy = f"This path cannot be used ({error.strerror}).", "Check its name and permissions."
        print(Problem("bad-path", message, str(error.filename), remedy), file=sys.stderr)
        sys.exit(1)
