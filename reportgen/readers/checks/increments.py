"""Increments that nothing marks as such, and nil increments that have no cell."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import pairwise
from statistics import median

from reportgen.errors import refusal
from reportgen.key import is_loss
from reportgen.periods import Period
from reportgen.readers.cells import FLOWS, Cells
from reportgen.readers.found import Found
from reportgen.triangle import DataNote

# A fall counts when it takes this share of the amount.
STEEP = 0.1
# By measure, the share of all links that must fall steeply. Case reserves are often taken down; payments seldom are.
FALLING_LINKS = {"paid": 0.15, "reported": 0.3}
# The most of their peaks that the older origins may have kept.
PEAK_KEPT = {"paid": 0.7, "reported": 0.2}
MOST_SPREAD = 3.0


def _histories(cells: Cells, measure: str, until: int) -> dict[Period, dict[int, float]]:
    histories: dict[Period, dict[int, float]] = defaultdict(dict)
    for (origin, month), value in cells.values.get(measure, {}).items():
        if origin and month <= until:
            histories[origin][month] = value
    return {origin: dict(sorted(history.items())) for origin, history in sorted(histories.items())}


def looks_incremental(rows: list[list[float]], measure: str) -> bool:
    """Whether amounts rise to a peak and fall away, in origin after origin, as no running total does."""
    rows = [row for row in rows if len(row) > 1 and max(row) > 0]
    # A fall to nothing is more often a gap in the data or a reversed claim.
    ratios = [
        [after / before if min(before, after) > 0 else 1.0 for before, after in pairwise(row)] for row in rows
    ]
    falls = [sum(ratio < 1 - STEEP for ratio in row) for row in ratios]
    older = sorted(rows, key=len, reverse=True)[: max(len(rows) // 3, 2)]
    return (
        len(rows) > 2
        and sum(map(bool, falls)) > 1
        and sum(falls) >= max(FALLING_LINKS[measure] * sum(map(len, ratios)), 3)
        and 2 * sum(row[-1] < PEAK_KEPT[measure] * max(row) for row in older) >= len(older)
        and _spread(rows) < MOST_SPREAD
    )


def _spread(rows: list[list[float]]) -> float:
    """The usual multiple between two origins' ratios at one age. Figures with no pattern show nothing."""
    ratios = [
        [after / before if min(before, after) > 0 else math.nan for before, after in pairwise(row)]
        for row in rows
    ]
    pairs = (pair for upper, lower in pairwise(ratios) for pair in zip(upper, lower, strict=False))
    return median(max(one / other, other / one) if one * other > 0 else math.inf for one, other in pairs)


def check_increments(found: Found) -> None:
    last = max((cells.last_valuation for cells in found.every_cells()), default=0)
    until = min(last, found.valuation or last)
    for cells in found.every_cells():
        _check_unmarked(found, cells, until)
        for measure in FLOWS:
            if cells.amounts.get(measure) == "incremental":
                _check_latest(found, cells, measure, until)
            elif cells.amounts.get(measure) == "transactions" and (
                histories := _histories(cells, measure, last)
            ):
                # A segment with no transaction in the last period is still valued at its end.
                cells.add(measure, max(histories), last, 0.0, cells.place)


def _check_unmarked(found: Found, cells: Cells, until: int) -> None:
    measure = "paid" if cells.values.get("paid") else "reported"
    if measure in cells.assumed and is_loss(cells.component):
        histories = _histories(cells, measure, until)
        if looks_incremental([list(history.values()) for history in histories.values()], measure):
            origin = min(histories)
            message = f"{cells.segment} {measure} losses fall away with age, as incremental amounts do, but nothing says which they are."
            remedy = "Set `amounts` to incremental or cumulative"
            if len(found.mapping.get("blocks", ())) > 1:
                remedy += ", for the file or for this triangle under `blocks`"
            place = cells.places[measure, (origin, max(histories[origin]))]
            raise refusal("ambiguous-amounts", message, place, f"{remedy}.")


def _check_latest(found: Found, cells: Cells, measure: str, until: int) -> None:
    """An origin whose increments stop early would be projected from an age that it has passed."""
    histories = _histories(cells, measure, until)
    months = sorted({month for history in histories.values() for month in history})
    oldest = max((max(history) - origin.start for origin, history in histories.items()), default=0)
    for origin, history in histories.items():
        due = [month for month in months if max(history) < month <= origin.start + oldest]
        if due and (found.options.amounts or any(block.amounts for block in found.options.blocks)):
            text = "Where an origin's increments stop early, the later ones were read as unknown, not as nil."
            cells.notes.append(DataNote("increments-stop", text))
            found.lines.append("If nil amounts are left out, set `amounts: transactions`.")
        elif due:
            place, otherwise = (
                cells.places[measure, (origin, max(history))],
                " If it is not known, set `amounts: incremental`.",
            )
            found.report(cells.missing_increment(measure, (origin, due[0]), place, otherwise))
