"""What a regulator reading the package would ask."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date

from reportgen.arrays import total
from reportgen.calc.opinion.schedule_p import reserve_development
from reportgen.formats import chance, dollars, listing, long_date
from reportgen.key import NET
from reportgen.reports.narrative import narrative_questions
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.cessions import SOME, ceded_premium_shares, cession_words
from reportgen.reports.opinion.expense_split import split_questions
from reportgen.reports.opinion.materiality_basis import basis_mismatch
from reportgen.reports.opinion.neighbors import statement_proportions
from reportgen.reports.opinion.restated_amounts import restated_amount_questions
from reportgen.reports.proportions import doubts
from reportgen.reports.questions import Question, last_report_questions, selection_questions

# A chance of material adverse deviation that is hard to call insignificant.
NOTABLE_CHANCE = 0.1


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
    yield from _chance_question(analysis)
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
    yield from _unsaid(analysis)
    yield from narrative_questions(analysis)
    yield from (item for item in _amount_questions(analysis) if item.setting not in analysis.open_items)
    yield from _development_questions(analysis)
    yield from restated_amount_questions(analysis)
    for figure, meaning in settings.conclusions.coincidences.items():
        text = f"'{figure}' is published although it may match an estimate, as being: {meaning}"
        yield Question("coincidence", text, "conclusions.coincidences")
    yield from last_report_questions(analysis)


def _unsaid(analysis: Opinion) -> Iterator[Question]:
    conclusions = analysis.settings.conclusions
    if analysis.settings.actuary.meets_academy_standards is None:
        text = "The documents do not say that you meet the Academy's Qualification Standards."
        yield Question("unsaid", text, "actuary.meets_academy_standards")
    outside = [item.provision for item in analysis.positions.values() if item.covered_code in ("I", "E")]
    if outside and conclusions.excepted_clauses is None:
        text = "The provision is not reasonable. Do clauses A (state law) and B (standards) still hold without exception?"
        yield Question("clauses", text, "conclusions.excepted_clauses")
    for key, estimate in conclusions.other_estimates:
        if analysis.amounts[key] and estimate is None:
            text = f"The opinion covers line {analysis.rules.exhibit_a[key].number} of Exhibit A, but the report has no estimate of it."
            yield Question("no-estimate", text, f"conclusions.other_estimates.{key}")
    for name in conclusions.cites:
        if name not in analysis.runs or analysis.runs[name].reason:
            yield Question(
                "not-run", f"The opinion cannot cite `{name}`, which has no result.", "conclusions.cites"
            )


def _chance_question(analysis: Opinion) -> Iterator[Question]:
    conclusions = analysis.settings.conclusions
    beyond = analysis.chance_beyond_carried(conclusions.materiality.amount)
    if conclusions.rmad is False and beyond is not None and beyond >= NOTABLE_CHANCE:
        text = f"No significant risk is declared, but the report's distribution puts the chance of material adverse deviation at {chance(beyond)}."
        yield Question("rmad-chance", text, "conclusions.rmad")


def _amount_questions(analysis: Opinion) -> Iterator[Question]:
    for doubt in doubts(statement_proportions(analysis)):
        yield Question("unusual-amount", doubt.text, doubt.setting)
    if mismatch := basis_mismatch(analysis):
        yield Question("materiality-basis", mismatch.text, "conclusions.materiality.basis")
    if analysis.settings.conclusions.gross_equals_net and (ceded := ceded_premium_shares(analysis)[0]) > SOME:
        yield Question("cessions", cession_words(ceded), "conclusions.gross_equals_net")


def _development_questions(analysis: Opinion) -> Iterator[Question]:
    """Adverse development is positive, which is easily reversed. Earlier years' data may lack the oldest origins."""
    engagement, statement = analysis.engagement, analysis.settings.statement
    entered = {
        "statement.one_year_development": (0, 1, statement.one_year_development),
        "statement.two_year_development": (0, 2, statement.two_year_development),
    }
    for year, past in statement.history.items():
        back = engagement.valuation_date.year - year
        entered[f"statement.history.{year}.one_year_development"] = (back, 1, past.one_year_development)
    net = [bases[NET] for bases in engagement.book.values() if NET in bases]
    for setting, (back, years, amount) in entered.items():
        if not amount:
            continue
        parts = [reserve_development(data, engagement.valuation - 12 * back, years) for data in net]
        shown = analysis.units.to_dollars(total(parts))
        if shown and -2 <= amount / shown <= -0.5:
            text = f"Development is entered as {dollars(amount)}, but the data shows {dollars(shown)}. Adverse is positive."
            yield Question("development-sign", text, setting)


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
