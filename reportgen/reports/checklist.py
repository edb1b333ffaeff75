"""What a peer review holds, whatever the kind of report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from typing import Any, Literal

from reportgen.reports.analysis import Analysis
from reportgen.reports.questions import Question


@dataclass(frozen=True)
class Requirement:
    id: str
    text: str
    status: Literal["met", "open", "not_applicable"]
    where: str
    needs: Sequence[str]


@dataclass(frozen=True)
class Tie:
    """Whole dollars."""

    basis: str
    statement: float | None
    analyzed: float | None
    difference: float | None
    ties: bool


@dataclass(frozen=True)
class Comparison:
    subject: str
    indicated: str | None
    concluded: str | None
    agrees: bool | None


@dataclass(frozen=True)
class Deadline:
    filing: str
    due: date


@dataclass(frozen=True)
class Review:
    """It passes when nothing is open. Questions are for the reviewer to weigh, and fail nothing."""

    passed: bool
    requirements: Sequence[Requirement]
    ties: Sequence[Tie]
    conclusions: Sequence[Comparison]
    questions: Sequence[Question]
    dates: Sequence[Deadline]

    def rules_needing(self, setting: str) -> list[str]:
        return [row.id for row in self.requirements if setting in row.needs]


def requirements(
    analysis: Analysis,
    rows: Sequence[Sequence[Any]],
    applies: Mapping[str, object],
    forms: Mapping[str, Sequence[str]],
) -> Iterator[Requirement]:
    """Each row names a condition in `applies`, and the settings that hold it open. `forms` names groups of settings."""
    unclaimed = dict(analysis.open_items)
    for name, text, where, condition, patterns in rows:
        wanted = (
            [pattern for given in patterns for pattern in forms.get(given, [given])]
            if applies[condition]
            else []
        )
        needs = [
            setting
            for setting in analysis.open_items
            # What is kept from the last report holds open the rule that it answers.
            if any(fnmatchcase(setting.removeprefix("carried_over."), pattern) for pattern in wanted)
        ]
        unclaimed = {setting: item for setting, item in unclaimed.items() if setting not in needs}
        yield Requirement(
            name, text, "open" if needs else "met" if applies[condition] else "not_applicable", where, needs
        )
    if unclaimed:
        yield Requirement("OTHER", "Other open items", "open", "Report, Open items", list(unclaimed))
