"""The public Statement of Actuarial Opinion. Its template is given no estimate and no range."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from reportgen.documents.model import Document
from reportgen.errors import Problem, ReportgenError
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, labels
from reportgen.key import NET, Basis
from reportgen.methods.shared.masking import texts_in
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.confidentiality import leak_problems
from reportgen.reports.opinion.position import Position
from reportgen.reports.opinion.settings.conclusions import Excluded

PUBLIC_COMMENTS = (
    "risk_factors",
    "collectibility",
    "retroactive_financial",
    "disclosures",
    "iris",
    "method_changes",
    "other",
)
CITED_ON_REQUEST = ("mack", "bootstrap")
DESIGNATION_CODES = {"FCAS": "F", "ACAS": "A", "FSA": "S", "approved": "M", "other": "O"}
# Exhibit B's items in words. A pair has one name when both are nil.
SUBJECTS = {
    ("salvage_subrogation",): "anticipated salvage and subrogation",
    ("nontabular_discount", "tabular_discount"): "discount",
    ("nontabular_discount",): "nontabular discount",
    ("tabular_discount",): "tabular discount",
    ("pools_associations",): "pools and associations",
    ("asbestos",): "asbestos claims",
    ("environmental",): "environmental claims",
    ("extended_reporting_loss", "extended_reporting_premium"): "claims-made extended reporting",
    ("extended_reporting_loss",): "extended reporting held as loss reserves",
    ("extended_reporting_premium",): "extended reporting held as unearned premium",
    ("health_long_duration",): "long-duration accident and health contracts",
}
OPEN = Cell("To come", mark="open")


@dataclass(frozen=True)
class PublicPosition:
    """`bound` and `amount` exist only where a deficient or redundant opinion must disclose them."""

    code: str | None
    covered_code: str | None
    bound: float | None
    amount: float | None
    # The reserves that `amount` is measured from.
    carried: float | None = None


def public_position(position: Position, withhold_amount: bool = False) -> PublicPosition:
    """The bound and the distance to it would together give away an excluded amount that is not disclosed."""
    finding = position.finding
    if position.contradicted:
        return PublicPosition("Q" if position.code == "Q" else None, None, None, None)
    if position.covered_code in ("I", "E"):
        amount = None if withhold_amount else finding.deficiency or finding.redundancy
        carried = None if withhold_amount else finding.carried
        return PublicPosition(
            position.code, position.covered_code, finding.bound_to_disclose, amount, carried
        )
    return PublicPosition(position.code, position.covered_code, None, None)


def _nil_subjects(analysis: Opinion) -> list[str]:
    nil, subjects = {key for key, amount in analysis.amounts.items() if amount == 0}, []
    for keys, subject in SUBJECTS.items():
        if nil.issuperset(keys):
            nil.difference_update(keys)
            subjects.append(subject)
    return subjects


@dataclass(frozen=True)
class PublicParts:
    """What the opinion may print of the settings and the results."""

    comments: dict[str, str | None]
    excluded: list[Excluded]
    positions: dict[Basis, PublicPosition]
    others: list[dict[str, Any]]
    method_facts: dict[str, Any]


def _public_parts(analysis: Opinion) -> PublicParts:
    settings, conclusions = analysis.settings, analysis.settings.conclusions
    comments = {name: getattr(settings.comments, name) for name in PUBLIC_COMMENTS}
    hidden = dict.fromkeys(Excluded.model_fields.keys() - {"name", "reason", "segment", "disclose_amount"})
    excluded = [
        item if item.disclose_amount else item.model_copy(update=hidden) for item in conclusions.excluded
    ]
    withheld = not all(item.disclose_amount for item in excluded)
    positions = {basis: public_position(position, withheld) for basis, position in analysis.positions.items()}
    others = [
        other.model_dump(include={"name", "affiliation", "subject"}) for other in settings.other_actuaries
    ]
    method_facts = {
        name: run.contribution.public_facts
        for name, run in analysis.runs.items()
        if run.contribution.public_facts is not None
        and (name in conclusions.cites or name not in CITED_ON_REQUEST)
        # The qualification speaks for a segment that the opinion leaves out.
        and not (run.segments and {item.name for item in run.segments} <= {item.segment for item in excluded})
    }
    return PublicParts(comments, excluded, positions, others, method_facts)


def opinion_leaks(analysis: Opinion) -> list[Problem]:
    settings, conclusions, public = analysis.settings, analysis.settings.conclusions, _public_parts(analysis)
    printed = {
        "comments": public.comments,
        "conclusions": conclusions.model_dump(include={"materiality", "no_opinion_reason", "amendment"}),
        "conclusions.excluded": [item.model_dump(include={"name", "reason"}) for item in public.excluded],
        "statement": settings.statement.model_dump(include={"basis", *analysis.amounts}),
        "other_actuaries": public.others,
        "data_credit": settings.data_credit,
        "methods": public.method_facts,
    }
    disclosed = [
        amount for position in public.positions.values() for amount in (position.bound, position.amount)
    ]
    return leak_problems(analysis, dict(texts_in(printed)), disclosed)


def opinion(analysis: Opinion, final: bool) -> Document:
    if problems := opinion_leaks(analysis):
        raise ReportgenError(problems)
    settings, screens, conclusions = analysis.settings, analysis.screens, analysis.settings.conclusions
    public = _public_parts(analysis)
    facts = {
        "amendment": conclusions.amendment,
        "company": settings.company,
        "actuary": settings.actuary,
        "provider": settings.data_provider,
        "review_date": settings.review_date,
        "rolled_from": analysis.engagement.rolled_from,
        "confirmed": settings.confirmations,
        "others": public.others,
        "cedes_nothing": conclusions.gross_equals_net,
        "pool": settings.pool,
        "pool_share": settings.pool_share,
        "reserve_basis": settings.statement.basis,
        "amounts": analysis.amounts,
        "lines": {**analysis.rules.exhibit_a, **analysis.rules.exhibit_b},
        "disclosure_keys": [
            key for key in analysis.rules.exhibit_b if key in analysis.amounts and key != "surplus"
        ],
        "nil_subjects": _nil_subjects(analysis),
        "positions": public.positions,
        "excluded": public.excluded,
        "excepted_clauses": conclusions.excepted_clauses or [],
        "no_opinion_reason": conclusions.no_opinion_reason,
        "premium_reserves_reasonable": conclusions.premium_reserves_reasonable,
        "materiality": conclusions.materiality,
        "rmad": conclusions.rmad,
        "iris": screens.iris,
        "reconciled": analysis.reconciliation.agrees,
        "reconciled_with_differences": analysis.reconciliation.complete
        and bool(settings.comments.reconciliation),
        "comments": public.comments,
        "method_facts": public.method_facts,
    }
    return Document(
        "statement-of-opinion", "public/statement-of-opinion", "Amended " * bool(conclusions.amendment) + "Statement of Actuarial Opinion", "opinion.html.j2",
        analysis.front(final), facts, opinion_exhibits(analysis), gaps=analysis.gaps, confidential=False, alias="opinion",
    )  # fmt: skip


def opinion_exhibits(analysis: Opinion) -> list[Table]:
    """Exhibits A and B. A 0% pool member shows its own zeros, then attaches the lead company's."""
    settings, conclusions = analysis.settings, analysis.settings.conclusions
    values: dict[str, float | str | None] = {
        **analysis.amounts,
        "actuary": settings.actuary.name,
        "relationship": settings.actuary.relationship and settings.actuary.relationship[0].upper(),
        "designation": DESIGNATION_CODES.get(settings.actuary.designation or ""),
        "opinion": public_position(analysis.positions[NET]).code,
        "materiality": conclusions.materiality.amount,
        "rmad": None if conclusions.rmad is None else "Yes" if conclusions.rmad else "No",
    }
    if not settings.pool or settings.pool_share:
        return [_form(analysis, letter, values) for letter in "ab"]
    own = values | dict.fromkeys(analysis.amounts, 0.0)
    own |= {"materiality": 0.0, "rmad": "Not Applicable", "surplus": settings.pool.own_surplus}
    return [_form(analysis, letter, own) for letter in "ab"] + [
        _form(analysis, letter, values, settings.pool.lead) for letter in "ab"
    ]


def _form(analysis: Opinion, letter: str, values: dict[str, float | str | None], lead: str = "") -> Table:
    rows: list[tuple[str, str, str, Value]] = []
    for key, line in getattr(analysis.rules, f"exhibit_{letter}").items():
        rows.append((line.number, line.caption, line.reference, OPEN if values[key] is None else values[key]))
        items = getattr(analysis.settings.statement, key, None)
        if isinstance(items, list) and values[key]:
            rows += [(BLANK, f"of which: {item.name}", BLANK, item.amount) for item in items]
    numbers, captions, references, amounts = zip(*rows, strict=True)
    columns = [
        labels("Line" if letter == "a" else "Item", numbers),
        Column("caption", "Description", captions, "text"),
        Column("reference", "Source" if letter == "a" else "Source or code", references, "text"),
        Column("amount", "Amount" if letter == "a" else "Entry", amounts, "dollars"),
    ]
    title = "Exhibit A: Scope" if letter == "a" else "Exhibit B: Disclosures"
    subtitle = f"{lead}, the lead company" if lead else "Net of reinsurance" if letter == "b" else ""
    return Table(
        f"{'lead_' * bool(lead)}exhibit_{letter}", title, columns, subtitle, numbered=False, in_text=True
    )
