"""What the actuary must still supply or decide. A build is final only when nothing is left."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from reportgen.analysis.indications import MEASURE_TITLES
from reportgen.analysis.model import Analysis, OpenItem
from reportgen.analysis.prose import awaiting_review
from reportgen.analysis.statement_amounts import disagreements
from reportgen.engagement.parties import Confirmations
from reportgen.formats import dollars, factor, listing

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
_TYPE_NAMES = {"R": "reasonable", "I": "deficient", "E": "redundant"}


def open_items(analysis: Analysis) -> Iterator[OpenItem]:
    """In the order in which an actuary would work: the data, the selections, the statement, the conclusions."""
    for group in (
        _data,
        _selections,
        _statement,
        _carried_basis,
        _computed_amounts,
        _conclusions,
        _particulars,
        _carried_over,
    ):
        yield from group(analysis)


def _missing(analysis: Analysis, needed: dict[str, str]) -> Iterator[OpenItem]:
    for setting, label in needed.items():
        if attrgetter(setting)(analysis.settings) in (None, ""):
            yield OpenItem(setting, label)


def _data(analysis: Analysis) -> Iterator[OpenItem]:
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
        detail = f"The data differs for {listing([*lines, *reconciliation.unmapped])}."
        yield OpenItem("comments.reconciliation", "Explanation of differences from Schedule P", detail)


def _selections(analysis: Analysis) -> Iterator[OpenItem]:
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


def _statement(analysis: Analysis) -> Iterator[OpenItem]:
    settings, amounts, screens = analysis.settings, analysis.amounts, analysis.screens
    statement, comments, lines = (
        settings.statement,
        settings.comments,
        {**analysis.rules.exhibit_a, **analysis.rules.exhibit_b},
    )
    yield from (
        OpenItem(f"statement.{key}", lines[key].caption) for key, amount in amounts.items() if amount is None
    )
    disclosed = [key for key in analysis.rules.exhibit_b if key != "surplus" and amounts.get(key)]
    if disclosed and not comments.disclosures:
        yield OpenItem("comments.disclosures", "Significance of the amounts disclosed in Exhibit B")
    discounts = [amounts[key] for key in ("nontabular_discount", "tabular_discount")]
    for name, stated in (("discounted", discounts), ("net_of_salvage", [amounts["salvage_subrogation"]])):
        if None not in stated and getattr(statement.basis, name) is (not any(stated)):
            yield OpenItem(f"statement.basis.{name}", "A basis that agrees with the amounts in Exhibit B")
    listed = sum(item.amount for item in statement.pools_associations_detail)
    if amounts["pools_associations"] and listed != amounts["pools_associations"]:
        yield OpenItem(
            "statement.pools_associations_detail",
            "Reserves by pool and association",
            f"Those listed add to {dollars(listed)}.",
        )
    untied = [item for item in analysis.positions.values() if item.untied is not None and not item.ties]
    if untied and not comments.statement_tie:
        gaps = listing(f"{dollars(item.untied)} {item.basis}" for item in untied)
        detail = f"The statement less the reserves analyzed is {gaps}. Enter the rest under `other_items`, or explain it."
        yield OpenItem("comments.statement_tie", "Tie-out of the reserves analyzed to the statement", detail)
    if settings.pool_share == 0:
        yield from _missing(analysis, {"pool.own_surplus": "The Company's own surplus"})
    capital = {
        "statement.total_adjusted_capital": "Total adjusted capital",
        "statement.authorized_control_level": "Authorized control level",
    }
    yield from _missing(analysis, capital)
    needs = [f"IRIS {listing(screens.iris_unknown)}"] * bool(screens.iris_unknown)
    needs += ["the five-year development test"] * (screens.development.triggered is None)
    if needs:
        detail = (
            f"{listing(needs)} need development, surplus, reserves and premium for this and earlier years."
        )
        yield OpenItem(
            "statement.history", "Statement history for the development tests", detail[0].upper() + detail[1:]
        )
    if screens.unusual:
        yield from _missing(analysis, {"comments.iris": "Causes of the unusual IRIS results"})
    if screens.development.triggered:
        yield from _missing(analysis, {"comments.adverse_development": "Causes of the adverse development"})


def _carried_basis(analysis: Analysis) -> Iterator[OpenItem]:
    """Without these amounts, carried reserves would be compared with an estimate on another basis."""
    statement, amounts = analysis.settings.statement, analysis.amounts
    detail = "It is needed to put the estimate on the basis of the carried reserves."
    needed = {
        key: "Amount of the discount" for key in ("nontabular_discount", "tabular_discount") if amounts[key]
    }
    if amounts["tabular_discount"]:
        needed["gross_discount"] = "Discount in the direct and assumed reserves"
    if statement.basis.risk_margin:
        needed["net_risk_margin"] = "Risk margin in the net reserves"
        needed["gross_risk_margin"] = "Risk margin in the direct and assumed reserves"
    elif statement.basis.risk_margin is False and (
        statement.net_risk_margin or statement.gross_risk_margin or _computed(analysis).get("net_risk_margin")
    ):
        yield OpenItem("statement.basis.risk_margin", "A basis that agrees with the risk margin held")
    for key, label in needed.items():
        if getattr(statement, key) is None:
            yield OpenItem(f"statement.{key}", label, detail)


def _computed(analysis: Analysis) -> dict[str, float]:
    return {
        key: value for run in analysis.runs.values() for key, value in run.contribution.disclosures.items()
    }


def _computed_amounts(analysis: Analysis) -> Iterator[OpenItem]:
    statement = analysis.settings.statement
    for item in disagreements(statement, analysis.rules, _computed(analysis), analysis.units.scale / 2):
        if not statement.differences.get(item.key):
            yield OpenItem(
                f"statement.differences.{item.key}",
                f"Agreement with the computed amount: {item.caption}",
                f"The statement has {dollars(item.entered)} and the method gives {dollars(item.computed)}. Correct one, or explain the difference.",
            )
    facts = {name: run.contribution.public_facts or {} for name, run in analysis.runs.items()}
    if (
        facts.get("unearned-premium", {}).get("shortfall")
        and analysis.settings.conclusions.premium_reserves_reasonable
    ):
        detail = "The conclusion entered does not follow: the carried reserve is below the statutory minimum."
        yield OpenItem(
            "conclusions.premium_reserves_reasonable", "Conclusion on the premium reserves", detail
        )
    if (
        facts.get("uncollectible-reinsurance", {}).get("carried")
        and statement.basis.uncollectible_provision is False
    ):
        yield OpenItem(
            "statement.basis.uncollectible_provision", "A basis that agrees with the provision carried"
        )


def _conclusions(analysis: Analysis) -> Iterator[OpenItem]:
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
            yield from _missing(analysis, {"conclusions.no_opinion_reason": "Why no opinion can be given"})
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
        yield from _missing(
            analysis, {"conclusions.premium_reserves_reasonable": "Conclusion on the premium reserves"}
        )
    standard = {
        "conclusions.materiality.amount": "Materiality standard",
        "conclusions.materiality.basis": "Basis of the materiality standard",
    }
    yield from _missing(
        analysis, {**standard, "conclusions.rmad": "Conclusion on material adverse deviation"}
    )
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
        yield from _missing(analysis, {"comments.risk_trends": "Trends behind the risk of adverse deviation"})


def _carried_over(analysis: Analysis) -> Iterator[OpenItem]:
    for setting in awaiting_review(analysis.settings):
        yield OpenItem(
            f"carried_over.{setting}",
            "Review of what is kept from the last report",
            "Update it if need be, then delete its line under `carried_over`.",
        )


def _particulars(analysis: Analysis) -> Iterator[OpenItem]:
    yield from _missing(analysis, _ALWAYS_NEEDED)
    if analysis.settings.actuary.designation in ("approved", "other"):
        yield from _missing(analysis, {"actuary.approval_letter": "Approval of the actuary's qualification"})
    for name, field in Confirmations.model_fields.items():
        if not getattr(analysis.settings.confirmations, name):
            yield OpenItem(f"confirmations.{name}", "Confirmation", field.description or "")
