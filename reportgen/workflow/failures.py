"""For work that must go on after a failure: the server, and the rest of a batch."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.errors import Problem, ReportgenError


def problems_of(error: BaseException) -> Sequence[Problem]:
    if isinstance(error, ReportgenError):
        return error.problems
    message = f"reportgen failed unexpectedly ({type(error).__name__}: {error})."
    return [
        Problem("unexpected", message, remedy="Run `reportgen build` on this engagement for the details.")
    ]
