"""What keeps a self-insured report a draft, and what a reviewer would ask of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from reportgen.engagement.reinsurance import in_force
from reportgen.formats import dollars, listing
from reportgen.key import GROSS, Setting
from reportgen.reports.advisory.checklist import standards_review
from reportgen.reports.advisory.open_items import advisory_items
from reportgen.reports.analysis import OpenItem
from reportgen.reports.checklist import Comparison, Review
from reportgen.reports.open_items import missing
from reportgen.reports.questions import Question
from reportgen.reports.self_insured.analysis import Program

FEW_CLAIMS = 25
_REQUIREMENTS = [
    ["ASOP43-EXPENSE", "The claim adjustment expenses that the estimate includes", "The liability", "always", ["funding.administration*"]],
    ["ASOP43-LEVELS", "What the confidence levels mean and rest on", "Confidence levels", "always", ["variability*"]],
    ["ASOP20-RATE", "The basis of the discount rate, and who chose it", "Confidence levels", "has_rate", ["funding.rate_reason"]],
    ["ASOP36-RESERVES", "The reserves opined on, and their accounting basis", "Opinion, Scope", "opinion", ["funding.carried", "opinion.accounting"]],
    ["ASOP36-TYPE", "The type of opinion, and any shortfall or excess", "Opinion", "opinion", ["opinion.conclusion", "opinion.reason", "opinion.low"]],
    ["ASOP36-RISK", "Materiality, and the risk of adverse deviation", "Opinion, Comments", "opinion", ["opinion.materiality*", "opinion.adverse_deviation"]],
    ["ASOP36-CEDED", "Whether ceded amounts can be collected", "Opinion, Comments", "opinion", ["opinion.collectibility"]],
]  # fmt: skip


def open_items(analysis: Program) -> Iterator[OpenItem]:
    """A gross basis that has no estimate is not printed, so it holds nothing open."""
    unused = tuple(
        f"{line.setting}."
        for line in analysis.estimates
        if line.basis != analysis.lead_basis and line.total_unpaid is None
    )
    return (
        item for item in advisory_items(analysis, _own_items(analysis)) if not item.setting.startswith(unused)
    )


def _own_items(analysis: Program) -> Iterator[OpenItem]:
    settings, funding = analysis.settings, analysis.settings.funding
    for name in analysis.engagement.book:
        own = [line for line in analysis.estimates if line.name == name]
        if (line := own[0]).basis != analysis.lead_basis:
            detail = (
                "Its data is gross, and other segments are net. List its retentions, or call its data net."
            )
            yield OpenItem(Setting("segments", name, "treaties"), f"Retentions of {line.title}", detail)
        elif reason := line.unestimated_reason:
            detail = f"There is none, because {reason}. Name a pattern under `benchmarks`, and as `benchmark` under `paid` and `reported`."
            yield OpenItem(line.setting, f"An estimate for {line.title}", detail)
        elif not line.retained and (funding.levels or funding.level):
            detail = "Confidence levels need a loss run, claim counts or this `average`. To go without, set `funding.levels` to []."
            yield OpenItem(
                Setting("variability", "claim_size", name), f"Size of a claim: {line.title}", detail
            )
    yield from _lapsed_cover(analysis)
    if funding.administration.share is None and not _expenses(analysis):
        detail = "Give it as a share of losses, or 0 if the administrator has been paid to handle these claims to closure."
        yield OpenItem("funding.administration.share", "Cost of claims administration", detail)
    if funding.rate is not None:
        yield from missing(analysis, {"funding.rate_reason": "Basis of the discount rate"})
    if settings.variability.model_dump(exclude_defaults=True):
        yield from missing(
            analysis, {"variability.reason": "Reason for the assumptions of the confidence levels"}
        )
    if settings.opinion:
        yield from _opinion_items(analysis)


def _lapsed_cover(analysis: Program) -> Iterator[OpenItem]:
    confirmed = analysis.settings.funding.without_excess
    for line in analysis.lines:
        periods = [
            item.period
            for item in analysis.uncovered
            if item.line is line and item.has_lapsed and not any(map(item.period.is_among, confirmed))
        ]
        if periods:
            names = ", ".join(period.name for period in periods)
            detail = (
                f"The cover of {line.data.origins[-1].label} does not run to {listing(period.label for period in periods)}, "
                "so each claim is funded without limit. Extend the `origins` of its treaties, "
                f"or confirm it with `funding.without_excess: [{names}]`."
            )
            yield OpenItem(
                Setting("segments", line.name, "treaties"), f"Excess cover to come: {line.title}", detail
            )


def _expenses(analysis: Program) -> list[str]:
    return list(dict.fromkeys(item.title for item in analysis.context.provisions if item.is_expense))


def _opinion_items(analysis: Program) -> Iterator[OpenItem]:
    opinion, liability = analysis.settings.opinion, analysis.liability
    assert opinion
    needed = {
        "funding.carried": "Liability in the accounts",
        "opinion.accounting": "Accounting standard",
        "opinion.conclusion": "Type of opinion",
    }
    if opinion.conclusion in ("qualified", "none"):
        needed["opinion.reason"] = "Why the opinion is qualified or withheld"
    if opinion.conclusion != "none":
        needed |= {
            "opinion.materiality": "Materiality standard",
            "opinion.materiality_basis": "Basis of the materiality standard",
            "opinion.adverse_deviation": "Risk of material adverse deviation",
        }
    if any(segment.treaties for segment in analysis.settings.segments.values()) or (
        liability and liability.excess_basis
    ):
        needed["opinion.collectibility"] = "Collectibility of excess insurance"
    yield from missing(analysis, needed)
    if not (ends := analysis.reasonable):
        return
    span = f"{dollars(ends[0])} to {dollars(ends[1])}"
    if analysis.is_contradicted:
        detail = f"The range of {span} indicates {analysis.indicated}. Change the conclusion, or give `low` and `high`."
        yield OpenItem("opinion.conclusion", "Type of opinion", detail)
    if liability and not ends[0] <= (booked := analysis.units.to_dollars(liability.booked) or 0) <= ends[1]:
        yield OpenItem(
            "opinion.low",
            "Range of reasonable estimates",
            f"{span} leaves out the estimate, {dollars(booked)}.",
        )


def _questions(analysis: Program) -> Iterator[Question]:
    settings, liability, money = analysis.settings, analysis.liability, analysis.units.money
    if settings.funding.administration.share and (others := _expenses(analysis)):
        text = f"Claims administration is a share of losses, and {listing(others)} is added too. Is it counted twice?"
        yield Question("administration-twice", text, "funding.administration")
    if settings.funding.carried is None and any(line.carried is not None for line in analysis.lines):
        text = (
            "Segments have carried amounts, but the report compares only the whole liability in the accounts."
        )
        yield Question("carried-unused", text, "funding.carried")
    if settings.funding.other_costs and not analysis.budget:
        yield Question(
            "costs-unused", "With no forecast, the other costs are not printed.", "funding.other_costs"
        )
    for name in sorted(settings.variability.claim_size.keys() - analysis.engagement.book.keys()):
        yield Question(
            "claim-size-unused", f"There is no segment '{name}'.", Setting("variability", "claim_size", name)
        )
    for title, reason in analysis.outlook.lacking.items():
        yield Question("no-forecast", f"{title} has no forecast, because {reason}.", "data")
    if liability and liability.excess_basis == "reported":
        text = "There is no gross estimate, so the gross liability holds no IBNR above the retention."
        yield Question("no-gross-estimate", text, "segments")
    for line in analysis.lines:
        treaties, at = settings.segment(line.name).treaties, Setting("segments", line.name, "treaties")
        periods = [*line.data.origins, *line.data.future]
        if treaties and (bare := [period.label for period in periods if not in_force(treaties, period)]):
            yield Question("no-retention", f"{line.title} has no excess insurance in {listing(bare)}.", at)
        if line.basis == GROSS and not treaties:
            yield Question(
                "no-retention", f"{line.title} lists no retentions, so every claim is kept whole.", at
            )
        chosen, has_forecast = (
            line.settings.expected,
            line.data.future and line.title not in analysis.outlook.lacking,
        )
        if line in analysis.at_mixed_retentions:
            text = f"{line.title}: the loss rate comes from years at other retentions than the latest, and is not adjusted for them."
            yield Question("mixed-retentions", text, line.setting / "expected")
        if has_forecast and not (
            line.settings.annual_trend or line.settings.cape_cod_trend or chosen.loss_cost
        ):
            yield Question("no-trend", f"{line.title}: the forecast has no trend.", line.setting / "trend")
        if has_forecast and line.apart:
            text = f"{line.title}: the claims handled apart are not in the loss rate, so the forecast allows for none like them."
            yield Question("apart-not-forecast", text, line.setting / "expected")
        if line.retained and line.retained.claims < FEW_CLAIMS:
            text = f"{line.title}: the confidence levels rest on fewer than {FEW_CLAIMS} claims."
            yield Question("few-claims", text, Setting("variability", "claim_size", line.name))
    for item in analysis.allocation:
        if item.unmatched:
            names = listing(name or "no department" for name in item.unmatched)
            text = f"{item.title}: {money(sum(item.unmatched.values()))} of losses, under {names}, match no department that has exposure."
            yield Question("unmatched-department", text, "allocation.same_as")


def checklist(analysis: Program) -> Review:
    opinion, has_rate = analysis.settings.opinion, analysis.settings.funding.rate is not None
    applies = {
        "opinion": opinion,
        "has_rate": has_rate,
        "discounted": has_rate or "discounting" in analysis.runs,
    }
    review = standards_review(analysis, _REQUIREMENTS, applies, _questions(analysis))
    if not opinion:
        return review
    agrees = not analysis.is_contradicted if opinion.conclusion and analysis.indicated else None
    return replace(
        review, conclusions=[Comparison("Type of opinion", analysis.indicated, opinion.conclusion, agrees)]
    )
