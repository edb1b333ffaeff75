"""Refusals: each has a stable code, the place of the mistake and its remedy."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    code: str
    message: str
    place: str = ""
    remedy: str = ""
    # Once `place` has become a file and line, the setting that it stood for.
    setting: str = field(default="", repr=False, compare=False)

    def __str__(self) -> str:
        place = f"{self.place}: " if self.place else ""
        return " ".join(filter(None, [place + self.message, self.remedy, f"[{self.code}]"]))


class ReportgenError(Exception):
    """Input that reportgen will not guess at. `problems` holds every mistake found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NotApplicable(ValueError):
    """A calculation cannot run on these figures. The message is the reason, as a clause."""

    def __init__(self, reason: str = "", remedy: str = "") -> None:
        super().__init__(reason)
        self.remedy = remedy


def refusal(code: str, message: str, place: str = "", remedy: str = "") -> ReportgenError:
    return ReportgenError([Problem(code, message, place, remedy)])


def suggestion(name: object, valid: Iterable[object]) -> str:
    """The nearest valid name, or the list of them when none is near."""
    names = [str(option) for option in valid]
    nearest = get_close_matches(str(name).lower(), [option.lower() for option in names], n=1)
    if nearest:
        return f"Did you mean '{next(option for option in names if option.lower() == nearest[0])}'?"
    shown = ", ".join(names[:30]) + (", ..." if len(names) > 30 else "")
    return f"Choose from: {shown}." if names else ""


def placed(error: ReportgenError, place: str) -> list[Problem]:
    return [replace(problem, place=problem.place or place) for problem in error.problems]
