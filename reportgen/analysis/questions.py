"""What a regulator reading the package would ask."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from reportgen.analysis.estimate import Estimate
from reportgen.analysis.model import Analysis
from reportgen.analysis.prose import prose_of, unchanged_prose
from reportgen.arrays import Floats
from reportgen.formats import Units, listing, long_date

QUOTED_WORDS = 10


@dataclass(frozen=True)
class Question:
    code: str
    text: str
    setting: str


def questions(analysis: Analysis) -> Iterator[Question]:
    settings, screens = analysis.settings, analysis.screens
    for judgment in analysis.judgments:
        if not judgment.reason:
            yield Question(
                "no-reason",
                f"{judgment.title}, {judgment.basis}: no reason is given for this override. {judgment.subject}: {judgment.selected}.",
                judgment.setting,
            )
    for estimate in analysis.estimates:
        yield from _segment_questions(estimate, analysis.units)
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
    prior, company = settings.prior_report, settings.company.name
    if prior and prior.company and company and prior.company != company:
        yield Question(
            "other-company", f"The last report was on {prior.company}, not {company}.", "prior_report"
        )
    for setting in unchanged_prose(settings):
        words = prose_of(settings)[setting].split()
        opening = " ".join(words[:QUOTED_WORDS]) + " …" * (len(words) > QUOTED_WORDS)
        yield Question("unchanged-prose", f"Unchanged from the last report: “{opening}”", setting)


def date_questions(analysis: Analysis, due: Mapping[str, date]) -> Iterator[Question]:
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


def _segment_questions(estimate: Estimate, units: Units) -> Iterator[Question]:
    where = f"{estimate.title}, {estimate.basis}"

    def origins(shortfalls: Floats) -> str:
        return listing(
            label
            for label, amount in zip(estimate.data.labels, shortfalls, strict=True)
            if amount > 0 and units.visible(amount)
        )

    if named := origins(-estimate.ibnr):
        yield Question("negative-ibnr", f"{where}: IBNR is negative for {named}.", estimate.setting)
    if estimate.ultimates:
        indications = np.array(list(estimate.ultimates.values()))
        beyond = np.fmax(
            np.fmin.reduce(indications) - estimate.ultimate, estimate.ultimate - np.fmax.reduce(indications)
        )
        if named := origins(beyond):
            yield Question(
                "outside-methods",
                f"{where}: the selection lies outside all methods for {named}.",
                f"{estimate.setting}.overrides",
            )
