"""The stress of future inflation, with its workbook formulas."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import divide, floats
from reportgen.exhibit import BLANK, ENTERED, Column, Table, labels, reference
from reportgen.formats import counted, rate
from reportgen.key import BASIS_TITLES
from reportgen.study.model import Study
from reportgen.study.total.inflation import InflationStress, years_exposed
from reportgen.study.total.totals import Totals

_RATES = "inflation.rates"


def inflation_tables(study: Study) -> Iterator[Table]:
    for basis, stress in study.inflation.items():
        yield _result(stress, study.totals[basis])
        yield _payout(stress)
    if study.inflation and study.settings.inflation_stress:
        rates = study.settings.inflation_stress.rates
        entered = dict.fromkeys(range(len(rates)), ENTERED)
        columns = [
            labels("Stress", range(1, len(rates) + 1)),
            Column("rate", "Further inflation a year", rates, "percent", digits=2, cell_formulas=entered),
        ]
        yield Table(_RATES, "Rates of the inflation stress", columns, numbered=False)


def inflation_summary(stress: InflationStress) -> Table:
    columns = [
        labels("Segment", (line.estimate.title for line in stress.lines)),
        Column("unpaid", "Unpaid", [line.estimate.central for line in stress.lines], total=True),
        Column("term", "Average years to payment", [line.estimate.payout.mean_term for line in stress.lines], "number", digits=1),
        *(
            Column(f"added_{at}", f"{rate(item)} a year", [line.added[at] for line in stress.lines], total=True, group="Added by further inflation of")
            for at, item in enumerate(stress.settings.rates)
        ),
    ]  # fmt: skip
    title = "Unpaid claims under further inflation"
    return Table("inflation", title, columns, BASIS_TITLES[stress.basis], numbered=False, in_text=True)


def _length(stress: InflationStress) -> int:
    return max(len(line.estimate.payments.T) for line in stress.lines)


def _result(stress: InflationStress, totals: Totals) -> Table:
    key, lines, last = f"inflation.{stress.basis}", stress.lines, _length(stress) - 1
    summary_rows = [row for row, line in enumerate(totals.lines) if line.estimate]
    unpaid = {row: reference("unpaid", at, f"summary.{stress.basis}") for row, at in enumerate(summary_rows)}
    columns = [
        labels("Segment", (line.estimate.title for line in lines)),
        Column(
            "unpaid", "Unpaid", [line.estimate.central for line in lines], total=True,
            note=f"[[summary.{stress.basis}]]", cell_formulas=unpaid,
        ),
        Column(
            "sensitivity", "Sensitivity", [line.sensitivity for line in lines], "percent", digits=0,
            cell_formulas=dict.fromkeys(range(len(lines)), ENTERED),
        ),
    ]  # fmt: skip
    note = f"{{unpaid}} × the sum of each year’s share × ((1 + rate × {{sensitivity}}) to the power of its years − 1), [[{key}.payout]]"
    years = reference("years", 0, f"{key}.payout", last)
    for at, item in enumerate(stress.settings.rates):
        growth = f"(1+{reference('rate', at, _RATES)}*{{sensitivity}})^{years}-1"
        formulas = {
            row: f"{{unpaid}}*SUMPRODUCT({reference(f'line_{row}', 0, f'{key}.payout', last)}*({growth}))"
            for row, line in enumerate(lines)
            if line.estimate.central and not line.estimate.aggregate
        }
        added = [line.added[at] for line in lines]
        columns.append(
            Column(
                f"added_{at}",
                f"Stress {at + 1}: {rate(item)}",
                added,
                total=True,
                note=note,
                group="Added",
                cell_formulas=formulas,
            )
        )
    notes = ["Where an aggregate applies, losses are inflated before it, and it then caps them."] * any(
        line.estimate.aggregate for line in lines
    )
    return Table(key, "Effect of further inflation", columns, BASIS_TITLES[stress.basis], notes)


def _payout(stress: InflationStress) -> Table:
    size, limit = _length(stress), stress.settings.years
    note = "To the middle of the year" + (f", and at most {counted(limit, 'year')}" if limit else "")
    columns = [
        labels("Year", range(1, size + 1)),
        Column(
            "years", "Years of inflation", years_exposed(size, stress.settings), "number", note=note, digits=1
        ),
    ]
    for row, line in enumerate(stress.lines):
        amounts = line.estimate.payments.sum(axis=0)
        shares = divide(floats(np.pad(amounts, (0, size - len(amounts)))), line.estimate.central)
        total = True if line.estimate.central else BLANK
        columns.append(
            Column(f"line_{row}", line.estimate.title, shares, "percent", total, group="Share paid")
        )
    return Table(
        f"inflation.{stress.basis}.payout", "Payout of unpaid claims", columns, BASIS_TITLES[stress.basis]
    )
