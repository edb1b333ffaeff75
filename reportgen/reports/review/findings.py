"""A review's open items, checklist and results."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from reportgen.formats import listing
from reportgen.key import BASES
from reportgen.reports.advisory.checklist import standards_review
from reportgen.reports.advisory.open_items import advisory_items
from reportgen.reports.analysis import OpenItem
from reportgen.reports.checklist import Review
from reportgen.reports.questions import Question
from reportgen.reports.review.analysis import ReserveReview

_REQUIREMENTS = [
    ["REVIEW-CARRIED", "Carried reserves are compared, and tie to the accounts", "The estimate against carried", "carried", ["carried", "accounts.*"]],
    ["REVIEW-RANGE", "A selected range has its reason", "Uncertainty", "selected", ["selected_range.*"]],
    ["REVIEW-OTHER", "The extent of the review of another's work, and the conclusion", "Another actuary's estimate", "other", ["other_estimate*"]],
]  # fmt: skip


def open_items(analysis: ReserveReview) -> Iterator[OpenItem]:
    return advisory_items(analysis, _own_items(analysis))


def _own_items(analysis: ReserveReview) -> Iterator[OpenItem]:
    settings, lead = analysis.settings, analysis.stated.get(analysis.lead_basis)
    if lead and not lead.omitted and lead.carried is None and not settings.accounts.unavailable:
        lacking = listing(line.title for line in lead.lines if line.carried is None)
        detail = f"None is given for {lacking}. Give a table under `carried` or a total under `accounts`, or set `accounts.unavailable`."
        yield OpenItem("carried", "Carried reserves", detail)
    for basis in analysis.stated:
        if (gap := analysis.untied(basis)) and not settings.booked(basis).difference:
            detail = f"They are {analysis.units.money(abs(gap))} {'more' if gap > 0 else 'less'} than the segments' {basis} carried amounts."
            yield OpenItem(
                f"accounts.{basis}.difference", "Why the accounts differ from the segments", detail
            )
        if (chosen := settings.range_on(basis)) and not chosen.reason:
            yield OpenItem(f"selected_range.{basis}.reason", "Reason for the selected range")
    if analysis.comparisons and settings.other_estimate and not settings.other_estimate.comment:
        yield OpenItem("other_estimate.comment", "Conclusion on the other actuary's estimate")


def _questions(analysis: ReserveReview) -> Iterator[Question]:
    settings = analysis.settings
    for basis in analysis.stated:
        if (place := analysis.carried_place(basis)) in ("below", "above"):
            yield Question("outside-range", f"The {basis} carried reserves are {place} the range.", "carried")
    for comparison in analysis.comparisons.values():
        for line in comparison.lines:
            if line.place != "within" and not line.reason:
                text = f"{line.title}, {comparison.basis}: the other estimate is {line.place} the range, and no reason is given."
                yield Question("other-estimate-outside", text, "other_estimate.unpaid")
    if unknown := listing(
        sorted({row.segment for row in settings.past_estimates} - analysis.engagement.book.keys())
    ):
        text = f"The data has no segment {unknown}, so those past estimates are not shown."
        yield Question("past-segment-unknown", text, "past_estimates")
    if not settings.accounts.includes:
        text = "The report does not say which expenses and recoveries the amounts include."
        yield Question("contents-unstated", text, "accounts.includes")


def checklist(analysis: ReserveReview) -> Review:
    settings = analysis.settings
    applies = {
        "carried": not settings.accounts.unavailable,
        "selected": any(settings.range_on(basis) for basis in BASES),
        "other": settings.other_estimate,
    }
    return standards_review(analysis, _REQUIREMENTS, applies, _questions(analysis))


def results(analysis: ReserveReview) -> dict[str, Any]:
    past: dict[str, dict[str, Any]] = {}
    for item in analysis.histories:
        ultimates = dict(zip(item.labels, item.ultimates, strict=True))
        past.setdefault(item.name, {})[item.basis] = {"dates": item.dates, "ultimates": ultimates}
    return {
        "review": {
            "carried_against_range": {basis: analysis.carried_place(basis) for basis in analysis.stated},
            "emergence": analysis.emergences,
            "roll_forward": analysis.reserve_rolls,
            "history": past,
            "other_estimate": analysis.comparisons,
        }
    }
