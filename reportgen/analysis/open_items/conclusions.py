"""Conclusions that are missing, or that do not follow from the figures."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.model import Analysis, OpenItem
from reportgen.analysis.open_items.required import missing
from reportgen.formats import listing

_TYPE_NAMES = {"R": "reasonable", "I": "deficient", "E": "redundant"}


def conclusion_items(analysis: Analysis) -> Iterator[OpenItem]:
    settings, screens, amounts = analysis.settings, analysis.screens, analysis.amounts
    conclusions = settings.conclusions
    for basis, position in analysis.positions.items():
        setting, finding = f"conclusions.{basis}", position.finding
        name = _TYPE_NAMES.get(finding.indicated_type or "")
        indication = (
            f"The range indicates a {name} provision." if name else "With no range, no type is indicated."
        )
        if position.code is None:
            yield OpenItem(f"{setting}.opinion", f"Type of opinion, {basis}", indication)
        elif position.covered_code is None:
            yield OpenItem(f"{setting}.remainder", f"Conclusion on the {basis} reserves covered", indication)
        elif position.contradicted:
            yield OpenItem(
                f"{setting}.opinion",
                f"Type of opinion, {basis}",
                f"The conclusion entered does not follow. {indication}",
            )
        if position.code == "N":
            yield from missing(analysis, {"conclusions.no_opinion_reason": "Why no opinion can be given"})
            continue
        if position.code == "Q" and (not conclusions.excluded or position.excluded is None):
            yield OpenItem(
                "conclusions.excluded",
                "Items that the opinion does not cover",
                "Give each with its reason and amounts.",
            )
        elif (
            conclusions.excluded
            and position.code not in ("Q", None)
            and any(getattr(item, basis) for item in conclusions.excluded)
        ):
            yield OpenItem(
                f"{setting}.opinion",
                f"Type of opinion, {basis}",
                "Items are excluded, so the opinion must be qualified.",
            )
        if finding.point is None:
            totals = analysis.totals.get(basis)
            detail = f"There is none for {listing(totals.omitted)}." if totals else f"Add {basis} data."
            detail += " If nothing is ceded, set `conclusions.gross_equals_net`." * (basis == "gross")
            yield OpenItem(f"data.{basis}", f"A complete {basis} estimate", detail)
        elif not position.range_is_adopted:
            yield OpenItem(
                f"{setting}.range",
                f"Adoption of the {basis} range",
                "Adopt the indicated range, replace it, or give none.",
            )
        elif position.conclusion.low is not None and not position.conclusion.reason:
            yield OpenItem(f"{setting}.reason", f"Basis of the selected {basis} range")
    net, gross = (analysis.positions[basis].statement_carried for basis in ("net", "gross"))
    if (
        conclusions.gross_equals_net
        and None not in (net, gross)
        and not analysis.positions["gross"].ties
        and net != gross
    ):
        yield OpenItem(
            "conclusions.gross_equals_net",
            "A gross analysis",
            "The statement's gross and net reserves differ.",
        )
    for run in analysis.runs.values() if conclusions.gross_equals_net else ():
        if len({(item.name, item.estimate) for item in run.segments}) > len(
            {item.name for item in run.segments}
        ):
            detail = f"The gross and net estimates of {run.segments[0].title} differ."
            yield OpenItem("conclusions.gross_equals_net", "A gross analysis", detail)
    premium_lines = ("long_duration_gross", "long_duration_net", "other_premium_reserves")
    if any(amounts[key] for key in premium_lines):
        yield from missing(
            analysis, {"conclusions.premium_reserves_reasonable": "Conclusion on the premium reserves"}
        )
    standard = {
        "conclusions.materiality.amount": "Materiality standard",
        "conclusions.materiality.basis": "Basis of the materiality standard",
    }
    yield from missing(analysis, {**standard, "conclusions.rmad": "Conclusion on material adverse deviation"})
    warnings = ["carried plus materiality does not exceed the high end of the range"] * bool(
        screens.rmad and screens.rmad.indicated
    )
    warnings += ["the bright line is crossed"] * bool(screens.bright_line and screens.bright_line.crossed)
    if conclusions.rmad is False and warnings and not settings.comments.differences:
        yield OpenItem(
            "comments.differences",
            "Why no significant risk is declared",
            f"The answer is no, but {listing(warnings)}.",
        )
    if conclusions.rmad or screens.unusual:
        yield from missing(analysis, {"comments.risk_trends": "Trends behind the risk of adverse deviation"})
