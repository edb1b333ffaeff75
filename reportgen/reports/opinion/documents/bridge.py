"""One table from the triangles' total to the lines of Exhibit A."""

from __future__ import annotations

from reportgen.arrays import difference, total
from reportgen.exhibit import BLANK, Column, RowStyle, Table, Value, labels
from reportgen.key import BASIS_TITLES, GROSS, NET, Basis
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.expense_split import split_of

# An estimate and a carried amount, in dollars.
Pair = tuple[Value, Value]
_COVERED, _STATEMENT = "Total covered by the opinion", "Total"
_LOSSES, _EXPENSES = "Of which losses (lines 1 and 3)", "Of which expenses (lines 2 and 4)"


def _steps(analysis: Opinion, basis: Basis) -> list[dict[str, Pair]]:
    """The rows of one basis by label, in sections."""
    position, dollars = analysis.positions[basis], analysis.units.to_dollars
    source = analysis.settings.conclusions.source(basis)
    lines, stated, amounts = analysis.totals[source].lines, position.carried_basis, analysis.amounts
    groups = {"Segments with triangles": [line for line in lines if line.estimate]}
    groups |= {line.title: [line] for line in lines if not line.estimate}
    parts: dict[str, Pair] = {
        name: (dollars(total([line.unpaid for line in own])), dollars(total([line.carried for line in own])))
        for name, own in groups.items()
        if own
    }
    adjustments: dict[str, Pair] = {}
    if stated.discount:
        adjustments["Discount"] = (-stated.discount, -stated.discount)
    if stated.risk_margin:
        adjustments["Risk margin (already in the carried amounts)"] = (stated.risk_margin, BLANK)
    if position.untied and position.finding.carried is not None:
        adjustments["Rounding" if position.ties else "In the statement but not analyzed"] = (
            BLANK,
            position.untied,
        )
    outside: dict[str, Pair] = (
        {"Outside the opinion": (BLANK, position.excluded)} if position.excluded else {}
    )
    split = split_of(analysis, source)
    divided = split if split and not round(split.unsplit) and not (stated.adjustment or outside) else None
    return [
        parts,
        adjustments,
        {_COVERED if outside else _STATEMENT: (position.finding.point, position.finding.carried)},
        outside,
        {_STATEMENT: (BLANK, position.statement_carried)} if outside else {},
        {
            _LOSSES: (divided.losses if divided else BLANK, amounts[f"{basis}_losses"]),
            _EXPENSES: (divided.expenses if divided else BLANK, amounts[f"{basis}_lae"]),
        },
    ]


def _other_lines(analysis: Opinion) -> dict[str, Pair]:
    lines = analysis.rules.exhibit_a
    return {
        f"{lines[key].caption} (line {lines[key].number})": (estimate, analysis.amounts[key])
        for key, estimate in analysis.settings.conclusions.other_estimates
        if estimate or analysis.amounts[key]
    }


def bridge_table(analysis: Opinion) -> Table | None:
    bases = [
        basis
        for basis, item in analysis.positions.items()
        if item.finding.point is not None and item.statement_carried is not None
    ]
    if NET in bases and analysis.settings.conclusions.source(GROSS) == NET:
        bases = [NET]
    if not bases:
        return None
    others = _other_lines(analysis)
    steps = {basis: [*_steps(analysis, basis), others if basis == bases[0] else {}] for basis in bases}
    rows = [
        (index, label)
        for index, sections in enumerate(zip(*steps.values(), strict=True))
        for label in dict.fromkeys(label for section in sections for label in section)
    ]
    columns = [labels("Item", (label for _, label in rows))]
    for basis, sections in steps.items():
        pairs = [sections[index].get(label, (BLANK, BLANK)) for index, label in rows]
        gaps: list[Value] = [
            difference(carried, estimate)
            if isinstance(estimate, int | float) and isinstance(carried, int | float)
            else BLANK
            for estimate, carried in pairs
        ]
        figures = {
            "Estimate": [pair[0] for pair in pairs],
            "Carried": [pair[1] for pair in pairs],
            "Difference": gaps,
        }
        # Six columns of dollars would not fit the page.
        if len(bases) > 1 and not (others and basis == bases[0]):
            del figures["Difference"]
        columns += [
            Column(f"{basis}_{heading.lower()}", heading, values, "dollars", group=BASIS_TITLES[basis])
            for heading, values in figures.items()
        ]
    styles: dict[int, RowStyle] = {
        row: "subtotal" for row, (_, label) in enumerate(rows) if label in (_COVERED, _STATEMENT)
    }
    notes = []
    if others:
        styles[len(rows) - len(others)] = "rule"
        notes.append("Lines 5 and 6 are not part of lines 1 to 4, and each is on one basis only.")
    return Table(
        "bridge",
        "From the triangles to Exhibit A",
        columns,
        notes=notes,
        row_styles=styles,
        numbered=False,
        in_text=True,
    )
