"""Conclusions that are missing, or that do not follow from the figures."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.formats import dollars, listing
from reportgen.key import GROSS, NET
from reportgen.reports.analysis import OpenItem
from reportgen.reports.open_items import missing
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.cessions import MUCH, ceded_premium_shares, cession_words
from reportgen.reports.opinion.materiality_basis import basis_mismatch
from reportgen.reports.opinion.position import Position
from reportgen.reports.opinion.settings.conclusions import OPINION_NAMES

_PREMIUM_LINES = ("long_duration_gross", "long_duration_net", "other_premium_reserves")


def conclusion_items(analysis: Opinion) -> Iterator[OpenItem]:
    for position in analysis.positions.values():
        yield from _opinion_type(position)
        if position.code == "N":
            yield from missing(analysis, {"conclusions.no_opinion_reason": "Why no opinion can be given"})
        else:
            yield from _exclusions(analysis, position)
            yield from _estimate(analysis, position)
    if analysis.settings.conclusions.gross_equals_net:
        yield from _nothing_ceded(analysis)
    if any(analysis.amounts[key] for key in _PREMIUM_LINES) and not analysis.gives_no_opinion:
        yield from missing(
            analysis, {"conclusions.premium_reserves_reasonable": "Conclusion on the premium reserves"}
        )
    yield from _materiality(analysis)
    yield from _adverse_deviation(analysis)


def _opinion_type(position: Position) -> Iterator[OpenItem]:
    basis = position.basis
    setting, label = f"conclusions.{basis}.opinion", f"Type of opinion, {basis}"
    indicated = position.finding.indicated_type
    name = OPINION_NAMES[indicated] if indicated else None
    indication = (
        f"The range indicates a {name} provision." if name else "With no range, no type is indicated."
    )
    if position.code is None:
        yield OpenItem(setting, label, indication)
    elif position.covered_code is None:
        yield OpenItem(
            f"conclusions.{basis}.remainder", f"Conclusion on the {basis} reserves covered", indication
        )
    elif position.leaves_out and position.code != "Q":
        yield OpenItem(setting, label, "Items are excluded, so the opinion must be qualified.")
    elif position.contradicted and name:
        yield OpenItem(setting, label, f"The conclusion entered does not follow. {indication}")
    elif position.contradicted:
        yield OpenItem(setting, label, "This opinion must disclose an end of the range, so it needs a range.")


def _exclusions(analysis: Opinion, position: Position) -> Iterator[OpenItem]:
    items, basis = analysis.settings.conclusions.excluded, position.basis
    if position.code == "Q" and (not items or position.excluded is None):
        yield OpenItem(
            "conclusions.excluded",
            "Items that the opinion does not cover",
            "Give each with its reason and amounts.",
        )
    for part in ("discount", "risk_margin") if position.leaves_out else ():
        key, words = f"{basis}_{part}", f"{basis} {part.replace('_', ' ')}"
        whole = getattr(analysis.settings.statement, part)(basis)
        too_much = getattr(position.carried_basis, part) < 0
        for index, item in enumerate(items):
            given = getattr(item, key)
            if (given is None and whole) or (given and too_much):
                yield OpenItem(
                    f"conclusions.excluded.{index}.{key}",
                    f"The part of the {words} that belongs to {item.name}",
                    f"The whole is {dollars(whole)}, and only the rest applies to the estimate. Enter 0 if it has none.",
                )


def _estimate(analysis: Opinion, position: Position) -> Iterator[OpenItem]:
    basis, conclusion = position.basis, position.conclusion
    setting, label = f"conclusions.{basis}.range", f"Adoption of the {basis} range"
    if position.finding.point is None:
        totals = analysis.totals.get(basis)
        detail = f"There is none for {listing(totals.omitted)}." if totals else f"Add {basis} data."
        detail += " If nothing is ceded, set `conclusions.gross_equals_net`." * (
            basis == GROSS and not totals
        )
        yield OpenItem(f"data.{basis}", f"A complete {basis} estimate", detail)
    elif position.finding.low is None and conclusion.range != "none":
        yield OpenItem(setting, label, "The methods indicate no range. Select one, or give none.")
    elif not position.range_is_adopted:
        yield OpenItem(setting, label, "Adopt the indicated range, replace it, or give none.")
    elif conclusion.low is not None and not conclusion.reason:
        yield OpenItem(f"conclusions.{basis}.reason", f"Basis of the selected {basis} range")


def _nothing_ceded(analysis: Opinion) -> Iterator[OpenItem]:
    net, gross = analysis.positions[NET], analysis.positions[GROSS]
    if min(shares := ceded_premium_shares(analysis)) > MUCH:
        yield OpenItem("conclusions.gross_equals_net", "A gross analysis", cession_words(shares[0]))
    if analysis.settings.statement.basis.uncollectible_provision:
        yield OpenItem(
            "statement.basis.uncollectible_provision", "A basis that agrees with ceding no reinsurance"
        )
    stated = [item.statement_carried for item in (net, gross)]
    if (
        None not in stated
        and not gross.ties
        and stated[0] != stated[1]
        and net.nominal_carried != gross.nominal_carried
    ):
        yield OpenItem(
            "conclusions.gross_equals_net",
            "A gross analysis",
            "The statement's gross and net reserves differ.",
        )
    for run in analysis.runs.values():
        if len({(item.name, item.estimate) for item in run.segments}) > len(
            {item.name for item in run.segments}
        ):
            detail = f"The gross and net estimates of {run.segments[0].title} differ."
            yield OpenItem("conclusions.gross_equals_net", "A gross analysis", detail)


def _materiality(analysis: Opinion) -> Iterator[OpenItem]:
    setting, label = "conclusions.materiality.basis", "Basis of the materiality standard"
    yield from missing(analysis, {"conclusions.materiality.amount": "Materiality standard", setting: label})
    if (mismatch := basis_mismatch(analysis)) and mismatch.is_certain:
        yield OpenItem(setting, label, f"{mismatch.text} Correct the amount or reword the basis.")


def _adverse_deviation(analysis: Opinion) -> Iterator[OpenItem]:
    screens, rmad = analysis.screens, analysis.settings.conclusions.rmad
    yield from missing(analysis, {"conclusions.rmad": "Conclusion on material adverse deviation"})
    warnings = ["carried plus materiality does not exceed the high end of the range"] * bool(
        screens.rmad and screens.rmad.indicated
    )
    warnings += ["the bright line is crossed"] * bool(screens.bright_line and screens.bright_line.crossed)
    if rmad is False and warnings and not analysis.settings.comments.differences:
        yield OpenItem(
            "comments.differences",
            "Why no significant risk is declared",
            f"The answer is no, but {listing(warnings)}.",
        )
    if rmad or screens.unusual:
        yield from missing(analysis, {"comments.risk_trends": "Trends behind the risk of adverse deviation"})
