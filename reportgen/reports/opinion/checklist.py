"""The opinion's peer review: each filing requirement, the ties, conclusions against indications, and the dates."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator
from datetime import date
from typing import Any

from reportgen.calc.opinion.deadlines import business_days_after
from reportgen.reports.checklist import Comparison, Deadline, Review, Tie, requirements
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.questions import date_questions, questions
from reportgen.reports.opinion.settings.conclusions import OPINION_NAMES
from reportgen.resources import ASSETS


def peer_review(analysis: Opinion) -> Review:
    rules = tomllib.loads((ASSETS / "filing" / "checklist.toml").read_text(encoding="utf-8"))
    ties = [
        Tie(basis, item.statement_carried, item.accounted_carried, item.untied, item.ties)
        for basis, item in analysis.positions.items()
    ]
    forms = {
        name: [f"statement.{key}" for key in getattr(analysis.rules, name)]
        for name in ("exhibit_a", "exhibit_b")
    }
    return Review(
        not analysis.open_items,
        list(requirements(analysis, rules["requirements"], _conditions(analysis), forms)),
        ties,
        list(_comparisons(analysis)),
        [*questions(analysis), *date_questions(analysis, _due_dates(analysis, rules))],
        list(_deadlines(analysis, rules)),
    )


def _conditions(analysis: Opinion) -> dict[str, object]:
    """A requirement applies until what is known rules it out."""
    settings, amounts, positions = analysis.settings, analysis.amounts, analysis.positions.values()
    disclosures = [key for key in analysis.rules.exhibit_b if key in amounts and key != "surplus"]
    return {
        "always": True,
        "approved": settings.actuary.designation in ("approved", "other"),
        "premium_reserves": any(
            amounts[key] != 0
            for key in ("long_duration_gross", "long_duration_net", "other_premium_reserves")
        ),
        "other_actuaries": settings.other_actuaries,
        "disclosures": any(amounts[key] != 0 for key in disclosures),
        "newly_appointed": settings.actuary.predecessor in (None, "not_reviewed"),
        "outside_range": any(
            {item.covered_code, item.finding.indicated_type} & {"I", "E"} for item in positions
        ),
        "qualified": settings.conclusions.excluded or any(item.code == "Q" for item in positions),
        "no_opinion": any(item.code == "N" for item in positions),
        "risk_trends": settings.conclusions.rmad is not False or analysis.screens.unusual,
        "discounted": settings.statement.basis.discounted is not False,
        "pool": settings.pool,
        "no_share": settings.pool_share == 0,
        "amended": settings.conclusions.amendment,
    }


def _comparisons(analysis: Opinion) -> Iterator[Comparison]:
    def compared(subject: str, indicated: str | None, concluded: str | None) -> Comparison:
        return Comparison(
            subject, indicated, concluded, indicated == concluded if indicated and concluded else None
        )

    for basis, position in analysis.positions.items():
        indicated, concluded = (
            OPINION_NAMES.get(code) if code else None
            for code in (position.finding.indicated_type, position.covered_code)
        )
        yield compared(
            f"Type of opinion, {basis}" + " (reserves covered)" * (position.code == "Q"), indicated, concluded
        )
    answers = {True: "yes", False: "no", None: None}
    test = analysis.screens.rmad
    yield compared(
        "Risk of material adverse deviation",
        answers[test.indicated if test else None],
        answers[analysis.settings.conclusions.rmad],
    )


def _due_dates(analysis: Opinion, rules: dict[str, Any]) -> dict[str, date]:
    """By document. Only a year-end has them."""
    day = analysis.engagement.valuation_date
    return {name: date(day.year + 1, *due["day"]) for name, due in rules["due"].items() if day.month == 12}


def _deadlines(analysis: Opinion, rules: dict[str, Any]) -> Iterator[Deadline]:
    for name, day in _due_dates(analysis, rules).items():
        yield Deadline(rules["due"][name]["filing"], day)
    if amendment := analysis.settings.conclusions.amendment:
        yield from (
            Deadline(filing, business_days_after(amendment.found, days))
            for filing, days in rules["due_after_error"].items()
        )
