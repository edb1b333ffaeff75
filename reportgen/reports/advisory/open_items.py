"""Open names, dates, comments and confirmations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from reportgen.formats import long_date
from reportgen.reports.advisory.analysis import Advisory
from reportgen.reports.analysis import OpenItem
from reportgen.reports.open_items import carried_over_items, data_items, missing, selection_items

_NEEDED = {
    "company.name": "Client's name",
    "actuary.name": "Actuary's name",
    "review_date": "Review date",
    "actuary.signed.report": "Date of the report",
    "data_provider.name": "Who prepared the data",
    "comments.risk_factors": "Risks specific to these claims",
    "comments.subsequent_events": "Subsequent events",
    "comments.conflicts": "Conflicts of interest",
}


def advisory_items(analysis: Advisory, own: Iterable[OpenItem] = ()) -> Iterator[OpenItem]:
    """In the order in which an actuary would work. A kind's `own` follow the selections."""
    yield from data_items(analysis)
    yield from selection_items(analysis)
    yield from own
    yield from missing(analysis, _NEEDED)
    if analysis.changes:
        yield from missing(analysis, {"comments.change_in_estimates": "Why the estimates changed"})
    yield from _dates_out_of_order(analysis)
    confirmations = analysis.settings.confirmations
    for name, field in type(confirmations).model_fields.items():
        if not getattr(confirmations, name):
            yield OpenItem(f"confirmations.{name}", "Confirmation", field.description or "")
    yield from carried_over_items(analysis)


def _dates_out_of_order(analysis: Advisory) -> Iterator[OpenItem]:
    reviewed, signed = analysis.settings.review_date, analysis.settings.actuary.signed.report
    valued = analysis.engagement.valuation_date
    for setting, label, day, event, earliest in (
        ("review_date", "Review date", reviewed, "the valuation date", valued),
        ("actuary.signed.report", "Date of the report", signed, "the valuation date", valued),
        ("actuary.signed.report", "Date of the report", signed, "the review date", reviewed),
    ):
        if day and earliest and day < earliest:
            yield OpenItem(setting, label, f"{long_date(day)} is before {event} ({long_date(earliest)}).")
