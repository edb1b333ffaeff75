"""Segments that would count the same losses twice."""

from __future__ import annotations

import math

from reportgen.readers import titles
from reportgen.readers.cells import FLOWS, Cells
from reportgen.readers.found import Found
from reportgen.triangle import DataNote


def _is_sum(cells: Cells, others: list[Cells]) -> bool:
    name = next((name for name in FLOWS if cells.values.get(name)), "")
    return any(cells.values.get(name, {}).values()) and all(
        math.isclose(
            value,
            sum(other.values.get(name, {}).get(key, 0.0) for other in others),
            rel_tol=1e-9,
            abs_tol=len(others) / 2 if titles.is_total(cells.segment) or abs(value) > 100 else 0,
        )
        for key, value in cells.values[name].items()
    )


def drop_totals(found: Found) -> None:
    """A segment that totals the others would count every loss twice."""
    for key, cells in list(found.cells.items()) if len(set(found.companies)) < 2 else ():
        others = [
            other for other in found.cells.values() if other.basis == cells.basis and other is not cells
        ]
        named = titles.is_total(cells.segment) or titles.words(cells.segment) in (
            "summary",
            "all lines",
            "all segments",
            "combined",
        )
        busy = (
            sum(any(any(other.values.get(name, {}).values()) for name in FLOWS) for other in others)
            if len(others) < 200
            else 0
        )
        agrees = (busy > 1 or named) and _is_sum(cells, others)
        if others and (agrees or named):
            del found.cells[key]
            text = f"“{cells.segment}” " + (
                "equals the sum of the other segments and is not analyzed separately."
                if agrees
                else "was taken for a total and is not analyzed, but it differs from the sum of the other segments."
            )
            found.notes.append(DataNote("total-segment", text, needs_answer=not agrees))
