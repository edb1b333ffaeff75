"""What a regulator reading the package would ask."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date

from reportgen.formats import listing, long_date
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.expense_split import split_questions
from reportgen.reports.questions import Question, last_report_questions, selection_questions


def questions(analysis: Opinion) -> Iterator[Question]:
    settings, screens = analysis.settings, analysis.screens
    yield from selection_questions(analysis)
    if screens.bright_line and screens.bright_line.crossed and not settings.conclusions.rmad:
        yield Question(
            "bright-line",
            "The bright line is crossed, but no risk of material adverse deviation is declared.",
            "conclusions.rmad",
        )
    if screens.rmad and screens.rmad.indicated and settings.conclusions.rmad is False:
        yield Question(
            "rmad",
            "Carried reserves plus materiality do not pass the high end of the range, but no risk is declared.",
            "conclusions.rmad",
        )
    if screens.unusual:
        yield Question(
            "iris",
            f"IRIS {listing(screens.unusual)} {'is' if len(screens.unusual) == 1 else 'are'} unusual.",
            "comments.iris",
        )
    for basis, position in analysis.positions.items():
        if position.untied is not None and not position.ties:
            yield Question(
                "untied",
                f"The {basis} reserves analyzed do not tie to the statement.",
                "comments.statement_tie",
            )
    yield from split_questions(analysis)
    yield from last_report_questions(analysis)


def date_questions(analysis: Opinion, due: Mapping[str, date]) -> Iterator[Question]:
    settings, valued = analysis.settings, analysis.engagement.valuation_date
    reviewed, appointed = settings.review_date, settings.actuary.appointed
    if reviewed and reviewed < valued:
        yield Question("date-order", "The review date is before the valuation date.", "review_date")
    if due and appointed and appointed > valued:
        text = "The board made the appointment after the end of the statement year."
        yield Question("late", text, "actuary.appointed")
    for name, signed in settings.actuary.signed:
        setting = f"actuary.signed.{name}"
        if signed and signed < max(reviewed or valued, valued):
            earlier = "valuation" if signed < valued else "review"
            yield Question("date-order", f"The {name} is dated before the {earlier} date.", setting)
        elif signed and signed > due.get(name, date.max) and not settings.conclusions.amendment:
            yield Question(
                "late", f"The {name} is dated after it was due, on {long_date(due[name])}.", setting
            )
