"""Tables of the book's measures in `financial-guaranty`."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.exhibit import Cell, Column, Table, column_of, figures_table, labels
from reportgen.formats import long_date, rate
from reportgen.methods.financial_guaranty.measures import Measured, points
from reportgen.methods.financial_guaranty.run import GuarantyResult
from reportgen.methods.financial_guaranty.settings import Measures, Peers


def measure_tables(result: GuarantyResult) -> Iterator[Table]:
    found, given = result.measures, result.settings.measures
    if found and given:
        if rows := [(caption, cell) for caption, cell in _rows(found, given) if cell.value is not None]:
            yield figures_table("measures", "Measures of the guaranty book", rows)
        if given.peers:
            yield _peers(found, given.peers)


def _rows(found: Measured, given: Measures) -> list[tuple[str, Cell]]:
    return [
        ("Net par outstanding", Cell(given.par)),
        ("Interest on that par", Cell(given.interest)),
        ("Debt service: par plus interest", Cell(found.debt_service)),
        ("Hard capital", Cell(given.hard_capital)),
        ("Leverage: debt service over hard capital", Cell(found.leverage, "number", digits=1)),
        ("Selected IBNR, in basis points of par", Cell(found.selected_points, "number", digits=1)),
        ("Carried IBNR, in basis points of par", Cell(found.carried_points, "number", digits=1)),
        ("Debt service written", Cell(given.debt_service_written)),
        (
            f"General reserve at {given.basis_points or 0:g} basis points of debt service",
            Cell(found.general_reserve),
        ),
        ("Premium earned to date", Cell(given.earned_to_date)),
        (f"Future installments, discounted at {rate(given.rate)}", Cell(found.installments)),
        ("Adjusted gross premium: earned plus installments", Cell(found.adjusted_gross_premium)),
        ("Present value of expenses", Cell(given.expenses)),
        ("Present value of losses", Cell(given.losses)),
        ("Value added: that premium less expenses and losses", Cell(found.value_added)),
        ("Capital and surplus", Cell(given.book_value)),
        ("Unearned premium", Cell(given.unearned_premium)),
        ("Adjusted book value: those two plus installments", Cell(found.adjusted_book_value)),
        ("Losses in the stress test", Cell(given.stress_losses)),
        ("Capital left after them", Cell(given.ending_capital)),
        ("Margin of safety: 1 + capital left over losses", Cell(found.margin_of_safety, "number")),
    ]


def _peers(found: Measured, peers: Peers) -> Table:
    rows = peers.companies
    columns = [labels("Insurer", (row.name for row in rows))]
    if found.peer_leverage is not None:
        note = "Debt service over {capital}; in total, weighted by {capital}"
        columns += [
            column_of("capital", "Hard capital", rows, total=True),
            column_of("leverage", "Leverage", rows, "count", total=found.peer_leverage, note=note),
        ]
    if found.peer_points is not None:
        ratios = [points(row.reserve, row.net_par) for row in rows]
        columns += [
            column_of("reserve", "Unallocated reserve", rows, total=True),
            column_of("net_par", "Net par", rows, total=True),
            Column(
                "points",
                "Basis points",
                ratios,
                "number",
                found.peer_points,
                "10000 * {reserve} / {net_par}",
                digits=1,
            ),
        ]
    source = f"Source: {peers.source.rstrip('.')}, as of {long_date(peers.as_of)}."
    return Table("peers", "Other guarantors", columns, notes=[source])
