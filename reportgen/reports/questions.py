"""What a reviewer would ask of any study."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats
from reportgen.engagement.reinsurance import in_force
from reportgen.formats import Units, dollars, listing, rate
from reportgen.key import GROSS, NET, Setting
from reportgen.reports.analysis import Analysis
from reportgen.reports.negative_ceded import negative_ceded
from reportgen.reports.typed_amounts import amount_doubts, units_in_doubt
from reportgen.reports.unusual_method_settings import unusual_method_settings
from reportgen.reports.unusual_selections import unusual_selections
from reportgen.study.line.observations import Observation, observations
from reportgen.study.prose import prose_of, unchanged_prose
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.picks import interpolated_ages

QUOTED_WORDS = 10
UNUSUAL_TREND = 0.2
# As a share of unpaid claims.
LARGE_SURPRISE, SLIGHT = 0.05, 0.001
# In dollars.
SMALL_RETENTION = 5000


@dataclass(frozen=True)
class Question:
    code: str
    text: str
    setting: str


def _segment_questions(estimate: Estimate, units: Units) -> Iterator[Question]:
    where = f"{estimate.title}, {estimate.basis}"

    def origins(shortfalls: Floats) -> str:
        return listing(
            label
            for label, amount in zip(estimate.data.labels, shortfalls, strict=True)
            if amount > 0 and units.visible(amount)
        )

    for pattern in estimate.indications.sides.values():
        if (
            pattern.blend
            and pattern.settings.benchmark
            and not pattern.settings.credibility
            and pattern.blend.credibility.any()
        ):
            text = f"{where}: with no `credibility`, the {pattern.measure} benchmark gives only the tail and any factor that has no ratio."
            yield Question("benchmark-unweighted", text, pattern.setting / "benchmark")
        source = pattern.settings.interpolated_from
        for age in sorted(interpolated_ages(pattern)):
            if source and age < min(source.to_ultimate):
                text = f"{where}: the {pattern.measure} pick from {age} months is extrapolated, since the last selection began at {min(source.to_ultimate)}."
                yield Question("extrapolated-pick", text, pattern.setting / "picks" / age)
        if pattern.outlives_benchmark and pattern.tail_source == "benchmark":
            text = f"{where}: the {pattern.measure} benchmark ends before the triangle does, so its last factor serves as the tail."
            yield Question("benchmark-short", text, pattern.setting / "tail")
    if estimate.settings.rate_changes and estimate.data.premium is None:
        text = f"{where}: the data has no premium, so the rate changes do nothing."
        yield Question("rate-changes-unused", text, estimate.setting / "rate_changes")
    if abs(trend := estimate.settings.annual_trend) > UNUSUAL_TREND:
        text = f"{where}: a trend of {rate(trend)} a year is unusually steep."
        yield Question("steep-trend", text, estimate.setting / "trend")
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
                estimate.setting / "overrides",
            )


def _line_questions(line: Estimate, units: Units) -> Iterator[Question]:
    where = f"{line.title}, {line.basis}"
    for note in line.review:
        if note.code == "lone-origin":
            yield Question(note.code, f"{where}: {note.text}", Setting("segments", line.name, "data_comment"))
    for item in line.apart:
        if item.ultimate < item.reported and units.visible(item.reported - item.ultimate):
            yield Question(
                "below-reported",
                f"{where}: the ultimate for {item.entry.label} is below its reported amount.",
                item.setting,
            )
    if (
        line.carried
        and line.total_unpaid
        and max(line.carried, line.total_unpaid) * units.scale > 1e6
        and not 1 / 100 < abs(line.carried / line.total_unpaid) < 100
    ):
        text = f"{where}: {units.money(line.carried)} is carried against an estimate of {units.money(line.total_unpaid)}. Check the units."
        yield Question("carried-scale", text, line.setting / "carried")
    if not (roll := line.roll):
        return
    for side in roll.actual:
        excess = roll.excess(side) - roll.adjustment.sum()
        if (
            line.total_unpaid
            and abs(excess) > LARGE_SURPRISE * abs(line.total_unpaid)
            and not roll.adjustment.any()
        ):
            text = f"{where}: {side} losses since the valuation are {units.money(abs(excess))} {'more' if excess > 0 else 'less'} than expected."
            yield Question(
                "roll-surprise", text + " No ultimate is adjusted.", line.setting / "roll_adjustments"
            )
    if below := listing(
        label
        for label, ibnr in zip(line.data.labels, line.ibnr, strict=True)
        if ibnr < -SLIGHT * abs(line.total_unpaid or 0) and units.visible(ibnr)
    ):
        yield Question(
            "roll-negative-ibnr",
            f"{where}: reported losses have passed the ultimate for {below}.",
            line.setting / "roll_adjustments",
        )


def _observed(item: Observation) -> str:
    up, origin = item.is_up, item.figures.get("origin")
    if item.kind == "calendar":
        return f"{item.figures['side']} development was {'high' if up else 'low'} in {item.figures['period'].label}"
    return {
        "one_origin": f"{origin} stands out",
        "case": f"case reserves look {'stronger' if up else 'weaker'}",
        "closure": f"claims are closing {'faster' if up else 'more slowly'}",
        "paid_share": f"{'more' if up else 'less'} of what is reported has been paid",
        "paid_reported": "the paid and reported chain ladders are far apart",
        "expected": f"losses are running {'above' if up else 'below'} those expected",
    }[item.kind]


def _unexplained(analysis: Analysis) -> Iterator[Question]:
    """The report says what the data shows on a segment's leading basis. Only the actuary can say why."""
    for name in analysis.engagement.book:
        line = next(estimate for estimate in analysis.estimates if estimate.name == name)
        if not analysis.settings.segment(name).commentary and (found := observations(line)):
            text = f"{line.title}: {listing(dict.fromkeys(map(_observed, found)))}. Say why, and how the selections allow for it."
            yield Question("unexplained", text, Setting("segments", name, "commentary"))


def selection_questions(analysis: Analysis) -> Iterator[Question]:
    for judgment in analysis.judgments:
        if not judgment.reason:
            yield Question(
                "no-reason",
                f"{judgment.title}, {judgment.basis}: no reason is given for this override. {judgment.subject}: {judgment.selected}.",
                judgment.setting,
            )
    for estimate in analysis.estimates:
        for body in estimate.bodies:
            yield from _segment_questions(body, analysis.units)
        yield from _line_questions(estimate, analysis.units)
        treaties, origins = analysis.settings.segment(estimate.name).treaties, estimate.data.origins
        for index, treaty in enumerate(treaties if estimate.basis == NET else ()):
            if (layer := treaty.layer) and not SMALL_RETENTION <= (
                kept := layer.start * analysis.units.scale
            ) < 1e9:
                text = f"{estimate.title}: a treaty starts at {dollars(kept)}. Its amounts are in the data's units."
                yield Question("treaty-scale", text, Setting("segments", estimate.name, "treaties", index))
        if estimate.basis == NET and treaties and not in_force(treaties, origins[-1]):
            text = f"{estimate.title}: no treaty covers {origins[-1].label}, so its net losses are the gross."
            yield Question("uncovered-origin", text, Setting("segments", estimate.name, "treaties"))
    yield from _unexplained(analysis)
    for name, run in analysis.runs.items():
        for setting, text in run.contribution.questions.items():
            yield Question("method", text, Setting("methods", name, setting))
    yield from _slip_questions(analysis)


def _slip_questions(analysis: Analysis) -> Iterator[Question]:
    if (text := units_in_doubt(analysis)) and "amount_units" not in analysis.open_items:
        yield Question("mixed-units", text, "amount_units")
    yield from (Question("unusual-amount", item.text, item.setting) for item in amount_doubts(analysis))
    yield from (
        Question("unusual-selection", text, setting) for setting, text in unusual_selections(analysis)
    )
    for setting, text in unusual_method_settings(analysis):
        yield Question("unusual-setting", text, setting)
    yield from _net_above_gross(analysis)


def _net_above_gross(analysis: Analysis) -> Iterator[Question]:
    net, gross = (analysis.totals[basis].lines if basis in analysis.totals else () for basis in (NET, GROSS))
    wholes, money = {line.name: line for line in gross}, analysis.units.money
    sources = {
        item.name: f"methods.{name}"
        for name, run in analysis.runs.items()
        for item in run.contribution.provisions
    }
    for line in net if "data.basis" not in analysis.open_items else ():
        for figure, words in (("unpaid", "estimate"), ("carried", "carried amount")):
            part, whole = getattr(line, figure), getattr(wholes.get(line.name), figure, None)
            if (
                part is not None
                and whole is not None
                and part - whole > 0.01 * abs(whole)
                and analysis.units.visible(part - whole)
            ):
                text = f"{line.title}: the net {words}, {money(part)}, is above the gross, {money(whole)}."
                yield Question(
                    "net-above-gross",
                    text,
                    line.estimate.setting if line.estimate else sources.get(line.name, "other_items"),
                )
    for found in negative_ceded(analysis) if "data.basis" not in analysis.open_items else ():
        if not found.is_impossible:
            text = f"{found.gross.title}: net unpaid claims are above the gross for {found.origins}. Do the two bases' selections agree?"
            yield Question("negative-ceded", text, found.gross.setting)


def last_report_questions(analysis: Analysis) -> Iterator[Question]:
    settings = analysis.settings
    prior, company = settings.prior_report, settings.company.name
    if prior and prior.company and company and prior.company != company:
        yield Question(
            "other-company", f"The last report was on {prior.company}, not {company}.", "prior_report"
        )
    for item in analysis.not_carried[len(settings.not_carried) :]:
        text = f"{analysis.title_of(item.segment)}, {item.basis}: this report lacks {item.what}."
        yield Question("not-carried", text, "prior_report")
    for setting in unchanged_prose(settings):
        words = prose_of(settings)[setting].split()
        opening = " ".join(words[:QUOTED_WORDS]) + " …" * (len(words) > QUOTED_WORDS)
        yield Question("unchanged-prose", f"Unchanged from the last report: “{opening}”", setting)
