"""The statement's split of losses and expenses, and its salvage, against the parts of the estimate."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.exhibit import BLANK, Column, Table, labels
from reportgen.formats import dollars
from reportgen.key import BASES, BASIS_TITLES, DCC, NET, SALVAGE, Basis, is_loss
from reportgen.reports.analysis import Analysis
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.questions import Question
from reportgen.study.line.shares import shares_of

FAR_APART = 0.25


@dataclass(frozen=True)
class Split:
    """In dollars, before discount and margin. `unsplit` is what the data does not divide."""

    losses: float
    expenses: float
    unsplit: float
    salvage: float | None
    # Whether every line shows its salvage apart.
    has_all_salvage: bool


def split_of(analysis: Analysis, basis: Basis) -> Split | None:
    """None unless some line has defense costs or salvage as a part."""
    totals = analysis.totals.get(basis)
    if not totals or totals.omitted or all(is_loss(name) for item in totals.estimates for name in item.parts):
        return None
    of_expense = {item.name for item in analysis.context.provisions if item.is_expense}
    expenses = sum(
        line.unpaid or 0.0 for line in totals.lines if not line.estimate and line.name in of_expense
    )
    losses, salvage = 0.0, []
    for line in totals.estimates:
        shares = {share.name: share.unpaid or 0.0 for share in shares_of(line)}
        salvage += [-shares[SALVAGE]] if SALVAGE in shares else []
        if DCC in shares:
            expenses += shares.pop(DCC)
            losses += sum(shares.values())
    scale = analysis.units.scale
    return Split(
        losses * scale,
        expenses * scale,
        (totals.unpaid - losses - expenses) * scale,
        sum(salvage) * scale if salvage else None,
        len(salvage) == len(totals.estimates),
    )


def split_tables(analysis: Opinion) -> list[Table]:
    splits = {basis: split for basis in BASES if (split := split_of(analysis, basis))}
    if not splits:
        return []
    rows = [
        "Losses, less salvage and subrogation",
        "Loss adjustment expenses",
        "Not split between the two",
        "Anticipated salvage and subrogation"
        + ", estimated for some lines only"
        * any(item.salvage and not item.has_all_salvage for item in splits.values()),
    ]
    columns = [labels("Item", rows)]
    for basis, split in splits.items():
        amounts, group = analysis.amounts, BASIS_TITLES[basis]
        salvage = amounts["salvage_subrogation"] if basis == NET else BLANK
        columns += [
            Column(
                basis,
                "Estimate",
                [split.losses, split.expenses, split.unsplit, split.salvage],
                "dollars",
                group=group,
            ),
            Column(
                f"{basis}_statement",
                "Statement",
                [amounts[f"{basis}_losses"], amounts[f"{basis}_lae"], BLANK, salvage],
                "dollars",
                group=group,
            ),
        ]
    notes = [
        "The estimates are before any discount or margin. In a line with defense costs, claims handled apart and any aggregate count as losses."
    ]
    return [
        Table(
            "split",
            "Losses, expenses and salvage against Exhibits A and B",
            columns,
            notes=notes,
            row_styles={3: "rule"},
            numbered=False,
        )
    ]


def split_questions(analysis: Opinion) -> Iterator[Question]:
    split, amounts = split_of(analysis, NET), analysis.amounts
    if not split:
        return
    pairs = (
        [("salvage_subrogation", "salvage and subrogation", split.salvage)] if split.has_all_salvage else []
    )
    pairs += [] if round(split.unsplit) else [("net_lae", "unpaid loss adjustment expenses", split.expenses)]
    for key, name, estimate in pairs:
        entered = amounts[key]
        if estimate and entered is not None and abs(entered / estimate - 1) > FAR_APART:
            text = f"The statement has {dollars(entered)} for {name}, against an estimate of {dollars(estimate)}."
            yield Question("split-differs", text, f"statement.{key}")
