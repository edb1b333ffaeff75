"""Open items in the Annual Statement figures and the basis on which reserves are carried."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.formats import dollars, listing
from reportgen.reports.analysis import OpenItem
from reportgen.reports.open_items import missing
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.neighbors import statement_proportions
from reportgen.reports.opinion.statement_amounts import disagreements
from reportgen.reports.proportions import doubts


def statement_items(analysis: Opinion) -> Iterator[OpenItem]:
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
    if amounts["pools_associations"] not in (None, listed):
        yield OpenItem(
            "statement.pools_associations_detail",
            "Reserves by pool and association",
            f"Those listed add to {dollars(listed)}.",
        )
    yield from _tie(analysis)
    if settings.pool_share == 0:
        yield from missing(analysis, {"pool.own_surplus": "The Company's own surplus"})
    capital = {
        "statement.total_adjusted_capital": "Total adjusted capital",
        "statement.authorized_control_level": "Authorized control level",
    }
    yield from missing(analysis, capital)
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
        yield from missing(analysis, {"comments.iris": "Causes of the unusual IRIS results"})
    if screens.development.triggered:
        yield from missing(analysis, {"comments.adverse_development": "Causes of the adverse development"})


def _tie(analysis: Opinion) -> Iterator[OpenItem]:
    """Until the two tie, the estimate may miss reserves that the statement holds."""
    positions, sentences = analysis.positions.values(), []
    if untied := [item for item in positions if item.untied is not None and not item.ties]:
        gaps = listing(f"{dollars(item.untied)} {item.basis}" for item in untied)
        sentences.append(
            f"The statement less the reserves analyzed is {gaps}. Enter the rest under `other_items`, or explain it."
        )
    unknown = {
        line.title: None
        for basis, totals in analysis.totals.items()
        for line in totals.lines
        if line.carried is None and analysis.positions[basis].statement_carried is not None
    }
    if unknown:
        sentences.append(
            f"No carried amount is known for {listing(unknown)}. Enter each as `carried`, or explain how the totals tie."
        )
    if sentences and not analysis.settings.comments.statement_tie:
        yield OpenItem(
            "comments.statement_tie", "Tie-out of the reserves analyzed to the statement", " ".join(sentences)
        )


def impossible_amount_items(analysis: Opinion) -> Iterator[OpenItem]:
    """A company can be extraordinary, and say so. No explanation makes a part more than its whole."""
    for doubt in doubts(statement_proportions(analysis)):
        section, key, *_ = doubt.setting.split(".")
        can_explain = section == "statement" and not doubt.is_part
        if doubt.is_impossible and not (can_explain and analysis.settings.statement.differences.get(key)):
            remedy = f" If both are right, say why in `statement.differences.{key}`." if can_explain else ""
            yield OpenItem(doubt.setting, "An amount that fits the others", doubt.text + remedy)


def carried_basis_items(analysis: Opinion) -> Iterator[OpenItem]:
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
        statement.net_risk_margin or statement.gross_risk_margin or analysis.computed.get("net_risk_margin")
    ):
        yield OpenItem("statement.basis.risk_margin", "A basis that agrees with the risk margin held")
    for key, label in needed.items():
        if getattr(statement, key) is None:
            yield OpenItem(f"statement.{key}", label, detail)


def computed_amount_items(analysis: Opinion) -> Iterator[OpenItem]:
    statement = analysis.settings.statement
    for item in disagreements(statement, analysis.rules, analysis.computed, analysis.units.scale / 2):
        if not statement.differences.get(item.key):
            yield OpenItem(
                f"statement.differences.{item.key}",
                f"Agreement with the computed amount: {item.caption}",
                f"The statement has {dollars(item.entered)} and the method gives {dollars(item.computed)}. Correct one, or explain the difference.",
            )
    facts = {name: run.contribution.public_facts or {} for name, run in analysis.runs.items()}
    if facts.get("discounting") and statement.basis.discounted is False:
        detail = "`methods.discounting.carried_discount` says that reserves are discounted, and the statement that they are not."
        yield OpenItem("statement.basis.discounted", "A basis that agrees with the discount carried", detail)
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


def reconciliation_items(analysis: Opinion) -> Iterator[OpenItem]:
    settings, reconciliation = analysis.settings, analysis.reconciliation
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
