"""The peer review under ASOPs 41, 43, 23 and 20."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from reportgen.reports.advisory.analysis import Advisory
from reportgen.reports.checklist import Review, requirements
from reportgen.reports.questions import Question, last_report_questions, selection_questions
from reportgen.resources import ASSETS


def standards_review(
    analysis: Advisory,
    rows: Sequence[Sequence[Any]] = (),
    applies: Mapping[str, object] | None = None,
    questions: Iterable[Question] = (),
) -> Review:
    """A kind adds `rows` like those of standards.toml, and their conditions; it may also set `discounted`."""
    shared = tomllib.loads((ASSETS / "standards.toml").read_text(encoding="utf-8"))["requirements"]
    conditions = {
        "always": True,
        "updated": analysis.changes,
        "prescribed": analysis.settings.comments.prescribed_assumptions,
        "discounted": "discounting" in analysis.runs,
        **(applies or {}),
    }
    return Review(
        not analysis.open_items,
        list(requirements(analysis, [*shared, *rows], conditions, {})),
        [],
        [],
        [*selection_questions(analysis), *questions, *last_report_questions(analysis)],
        [],
    )
