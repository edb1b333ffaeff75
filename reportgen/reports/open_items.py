"""Open items that any kind of report has."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from reportgen.formats import factor, listing
from reportgen.key import Setting
from reportgen.periods import PRIOR
from reportgen.reports.analysis import Analysis, OpenItem
from reportgen.reports.negative_ceded import negative_ceded
from reportgen.reports.typed_amounts import amount_doubts, units_in_doubt
from reportgen.reports.unusual_selections import misscaled_loss_ratios
from reportgen.study.prose import awaiting_review
from reportgen.study.segment.factors import MEASURE_TITLES, SIDES
from reportgen.study.segment.projections import PROJECTIONS
from reportgen.study.swapped_bases import swap_warning


def data_items(analysis: Analysis) -> Iterator[OpenItem]:
    if analysis.units.name is None:
        yield OpenItem(
            "data.units", "Units of the data", "Until they are given, amounts are taken as dollars."
        )
    # Version 1 took the first file's units without asking, so its engagements stand if their amounts fit the data.
    if (doubt := units_in_doubt(analysis)) and (
        analysis.settings.defaults > 1 or any(amount_doubts(analysis))
    ):
        yield OpenItem("amount_units", "Units of the amounts entered", doubt)
    if detail := swap_warning(analysis.engagement):
        yield OpenItem("data.basis", "Net data that is no more than the gross", detail)
    for name in analysis.engagement.book:
        own = [estimate for estimate in analysis.estimates if estimate.name == name]
        questions = dict.fromkeys(
            note.text for estimate in own for note in estimate.review if note.needs_answer
        )
        if questions and not analysis.settings.segment(name).data_comment:
            yield OpenItem(
                Setting("segments", name, "data_comment"),
                f"Answer to the data review of {own[0].title}",
                " ".join(questions),
            )


def selection_items(analysis: Analysis) -> Iterator[OpenItem]:
    for estimate in (body for line in analysis.estimates for body in line.bodies):
        where = f"{estimate.title}, {estimate.basis}"
        weighted = {
            side for name in estimate.weights if name in PROJECTIONS for side in PROJECTIONS[name].sides
        }
        if "paid_ratio" in estimate.weights:
            weighted.add("ratio")
        for measure in (*SIDES, "ratio"):
            pattern = estimate.developments.get(measure)
            if pattern is None or measure not in weighted:
                continue
            if pattern.fallback_ages:
                detail = f"There is no usable ratio from {listing(pattern.fallback_ages)} months, so 1.000 stands in."
                yield OpenItem(
                    pattern.setting / "picks",
                    f"Factors for {MEASURE_TITLES[measure]}: {where}",
                    detail,
                )
            if pattern.tail_needs_judgment:
                detail = f"Losses may still be developing at {pattern.triangle.ages[-1]} months; {factor(pattern.tail)} stands in."
                yield OpenItem(
                    pattern.setting / "tail",
                    f"Tail for {MEASURE_TITLES[measure]}: {where}",
                    detail,
                )
        for place, detail in misscaled_loss_ratios(estimate):
            yield OpenItem(place, f"An expected loss ratio that fits the data: {where}", detail)
        if estimate.data.prior and not estimate.overridden[0]:
            detail = "The Prior row has no pattern; its case reserves, developed by the tails, stand in."
            yield OpenItem(
                estimate.setting / "overrides" / PRIOR, f"Estimate for prior years: {where}", detail
            )
    for found in negative_ceded(analysis):
        if found.is_impossible:
            detail = (
                f"Net unpaid claims are above the gross for {found.origins}, which the treaties cannot give. "
                "Under `gross`, select a benchmark, tail and expected losses at least as high as those under `net`, "
                "or set those ultimates with `overrides`."
            )
            yield OpenItem(
                found.gross.setting, f"A gross estimate that is at least the net: {found.gross.title}", detail
            )
    for judgment in analysis.judgments:
        if not judgment.reason:
            yield OpenItem(
                judgment.setting / "reason",
                f"Reason for a selection: {judgment.title}, {judgment.basis}",
                f"{judgment.subject}.",
            )
    for name, benchmark in analysis.settings.benchmarks.items():
        if benchmark.file and not benchmark.source:
            yield OpenItem(Setting("benchmarks", name, "source"), f"Source of the {name} benchmark")
    if (stress := analysis.settings.inflation_stress) and not stress.reason:
        yield OpenItem("inflation_stress.reason", "Reason for the rates of the inflation stress")
    for index, item in enumerate(analysis.settings.other_items):
        if not item.reason:
            yield OpenItem(
                Setting("other_items", index, "reason"), f"Support for the estimate of {item.name}"
            )
    for name, run in analysis.runs.items():
        if run.reason and run.method.stage == "provision":
            yield OpenItem(
                f"methods.{name}",
                f"An amount in place of {run.method.title}",
                f"It cannot run: {run.reason}.",
            )
        for setting, label in run.contribution.open_items.items():
            yield OpenItem(f"methods.{name}.{setting}", label)


def carried_over_items(analysis: Analysis) -> Iterator[OpenItem]:
    for setting in awaiting_review(analysis.settings):
        yield OpenItem(
            f"carried_over.{setting}",
            "Review of what is kept from the last report",
            "Update it if need be, then delete its line under `carried_over`.",
        )
    for index, item in enumerate(analysis.settings.not_carried):
        if not item.reason:
            yield OpenItem(
                Setting("not_carried", index, "reason"),
                f"What replaces a part of the last estimate: {analysis.title_of(item.segment)}, {item.basis}",
                f"This report lacks {item.what}.",
            )


def missing(analysis: Analysis, needed: dict[str, str]) -> Iterator[OpenItem]:
    """Settings that are open for as long as they are empty, each with its label."""
    for setting, label in needed.items():
        if attrgetter(setting)(analysis.settings) in (None, ""):
            yield OpenItem(setting, label)
