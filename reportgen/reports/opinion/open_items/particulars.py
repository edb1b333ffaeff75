"""Open names, dates, comments and confirmations."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.formats import long_date
from reportgen.reports.analysis import OpenItem
from reportgen.reports.open_items import missing
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.settings.parties import Confirmations

_ALWAYS_NEEDED = {
    "company.name": "Company name",
    "company.domicile": "State of domicile",
    "review_date": "Review date",
    "actuary.name": "Actuary's name",
    "actuary.title": "Actuary's title",
    "actuary.designation": "Actuary's designation",
    "actuary.relationship": "Employee or consultant",
    "actuary.firm": "Actuary's employer",
    "actuary.address": "Actuary's address",
    "actuary.phone": "Actuary's telephone",
    "actuary.email": "Actuary's e-mail",
    "actuary.appointed": "Date of appointment",
    "actuary.predecessor": "Whether a predecessor's work was reviewed",
    "actuary.signed.opinion": "Date of the opinion",
    "actuary.signed.summary": "Date of the summary",
    "actuary.signed.report": "Date of the report",
    "data_provider.name": "Who prepared the data",
    "data_provider.title": "Data preparer's role",
    "data_provider.affiliation": "Data preparer's employer",
    "statement.basis.discounted": "Whether reserves are discounted",
    "statement.basis.risk_margin": "Whether reserves hold a risk margin",
    "statement.basis.net_of_salvage": "Whether salvage and subrogation is anticipated",
    "statement.basis.uncollectible_provision": "Whether reserves provide for uncollectible reinsurance",
    "statement.basis.expenses": "Kinds of adjustment expense included",
    "comments.risk_factors": "Risk factors specific to the Company",
    "comments.collectibility": "Comment on reinsurance collectibility",
    "comments.retroactive_financial": "Comment on retroactive and financial reinsurance",
    "comments.method_changes": "Changes in methods and assumptions",
    "comments.change_in_estimates": "Discussion of changes since the last report",
    "comments.role": "The actuary's role and reporting to the board",
    "comments.conflicts": "Conflicts of interest",
    "comments.subsequent_events": "Subsequent events",
    "comments.prescribed_assumptions": "Assumptions set by law or by others",
}


def particular_items(analysis: Opinion) -> Iterator[OpenItem]:
    settings = analysis.settings
    # Nobody should have to confirm what the opinion does not say.
    unsaid = ["confirmations.meets_state_law"] * analysis.gives_no_opinion
    unsaid += [
        "confirmations.reinsurance_reviewed",
        "comments.collectibility",
    ] * settings.conclusions.gross_equals_net
    yield from missing(analysis, {key: label for key, label in _ALWAYS_NEEDED.items() if key not in unsaid})
    yield from _dates_out_of_order(analysis)
    if settings.actuary.designation in ("approved", "other"):
        yield from missing(analysis, {"actuary.approval_letter": "Approval of the actuary's qualification"})
    for name, field in Confirmations.model_fields.items():
        if not getattr(settings.confirmations, name) and f"confirmations.{name}" not in unsaid:
            yield OpenItem(f"confirmations.{name}", "Confirmation", field.description or "")


def _dates_out_of_order(analysis: Opinion) -> Iterator[OpenItem]:
    settings = analysis.settings
    signed, amendment = settings.actuary.signed, settings.conclusions.amendment
    for setting, day, event, earliest in (
        ("review_date", settings.review_date, "the valuation date", analysis.engagement.valuation_date),
        ("actuary.signed.opinion", signed.opinion, "the appointment", settings.actuary.appointed),
        ("actuary.signed.opinion", signed.opinion, "the review date", settings.review_date),
        (
            "actuary.signed.opinion",
            signed.opinion,
            "the error was found",
            amendment.found if amendment else None,
        ),
        ("actuary.signed.summary", signed.summary, "the date of the opinion", signed.opinion),
        ("actuary.signed.report", signed.report, "the review date", settings.review_date),
    ):
        if day and earliest and day < earliest:
            yield OpenItem(
                setting,
                _ALWAYS_NEEDED[setting],
                f"{long_date(day)} is before {event} ({long_date(earliest)}).",
            )
