"""Open items in the data and the selections."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.indications import MEASURE_TITLES
from reportgen.analysis.model import Analysis, OpenItem
from reportgen.formats import factor, listing


def data_items(analysis: Analysis) -> Iterator[OpenItem]:
    settings, reconciliation = analysis.settings, analysis.reconciliation
    if analysis.units.name is None:
        yield OpenItem(
            "data.units", "Units of the data", "Until they are given, amounts are taken as dollars."
        )
    for name in analysis.engagement.book:
        own = [estimate for estimate in analysis.estimates if estimate.name == name]
        questions = dict.fromkeys(
            note.text for estimate in own for note in estimate.review if note.needs_answer
        )
        if questions and not (name in settings.segments and settings.segments[name].data_comment):
            yield OpenItem(
                f"segments.{name}.data_comment",
                f"Answer to the data review of {own[0].title}",
                " ".join(questions),
            )
    if not reconciliation.complete:
        gaps = [f"{line.line} ({line.basis})" for line in reconciliation.lines if not line.complete]
        yield OpenItem(
            "statement.schedule_p",
            "Schedule P figures by line and year",
            f"Figures are missing for {listing(gaps)}." if gaps else "",
        )
    elif not reconciliation.agrees and not settings.comments.reconciliation:
        lines = [f"{line.line} ({line.basis})" for line in reconciliation.lines if line.differences]
        sentences = {"The data differs for": lines, "No segment covers": reconciliation.unmapped}
        detail = " ".join(f"{words} {listing(names)}." for words, names in sentences.items() if names)
        yield OpenItem("comments.reconciliation", "Explanation of differences from Schedule P", detail)


def selection_items(analysis: Analysis) -> Iterator[OpenItem]:
    for estimate in analysis.estimates:
        where = f"{estimate.title}, {estimate.basis}"
        weighted = " ".join(estimate.weights).replace("case_outstanding", "paid reported")
        for measure in ("paid", "reported"):
            pattern = estimate.developments.get(measure)
            if pattern is None or measure not in weighted:
                continue
            if pattern.fallback_ages:
                detail = f"There is no usable ratio from {listing(pattern.fallback_ages)} months, so 1.000 stands in."
                yield OpenItem(
                    f"{estimate.setting}.{measure}.picks",
                    f"Factors for {MEASURE_TITLES[measure]}: {where}",
                    detail,
                )
            if pattern.tail_needs_judgment:
                detail = f"Losses may still be developing at {pattern.triangle.ages[-1]} months; {factor(pattern.tail)} stands in."
                yield OpenItem(
                    f"{estimate.setting}.{measure}.tail",
                    f"Tail for {MEASURE_TITLES[measure]}: {where}",
                    detail,
                )
        if estimate.data.prior and not estimate.overridden[0]:
            detail = "The Prior row has no pattern; its case reserves, developed by the tails, stand in."
            yield OpenItem(
                f"{estimate.setting}.overrides.Prior", f"Estimate for prior years: {where}", detail
            )
    for judgment in analysis.judgments:
        if not judgment.reason:
            yield OpenItem(
                f"{judgment.setting}.reason",
                f"Reason for a selection: {judgment.title}, {judgment.basis}",
                f"{judgment.subject}.",
            )
    for index, item in enumerate(analysis.settings.other_items):
        if not item.reason:
            yield OpenItem(f"other_items.{index}.reason", f"Support for the estimate of {item.name}")
    for name, run in analysis.runs.items():
        if run.reason and run.method.stage == "provision":
            yield OpenItem(
                f"methods.{name}",
                f"An amount in place of {run.method.title}",
                f"It cannot run: {run.reason}.",
            )
        for setting, label in run.contribution.open_items.items():
            yield OpenItem(f"methods.{name}.{setting}", label)
