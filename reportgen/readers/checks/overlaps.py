"""Segments that would count the same losses twice."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, islice, permutations
from statistics import median

from reportgen.errors import refusal
from reportgen.formats import listing, percent
from reportgen.readers.cells import FLOWS, Cells
from reportgen.readers.found import Found
from reportgen.readers.labels import titles
from reportgen.triangle import DataNote

# Subtotals are sought among every set of the other segments, and overlaps among every pair.
MOST_FOR_SETS = 14
MOST_FOR_PAIRS = 60
# A segment called a total that is smaller than this share of the rest is a product, such as Total Loss Cover.
LEAST_SHARE = 0.75
# A near copy is within a quarter of the other's size, and nine of its cells in ten are the same multiple of the other's.
NEAR_SIZE, NEAR_CELL, ODD_CELLS = 1.25, 0.005, 0.1


def _first_flow(cells: Cells) -> str:
    return next((name for name in FLOWS if cells.lead.values.get(name)), "")


def _is_sum(cells: Cells, others: list[Cells]) -> bool:
    name = _first_flow(cells)
    return any(cells.lead.values.get(name, {}).values()) and all(
        math.isclose(
            value,
            sum(other.lead.values.get(name, {}).get(key, 0.0) for other in others),
            rel_tol=1e-9,
            abs_tol=len(others) / 2 if titles.is_total(cells.segment) or abs(value) > 100 else 0,
        )
        for key, value in cells.lead.values[name].items()
    )


def _size(cells: Cells) -> float:
    return sum(cells.lead.values.get(_first_flow(cells), {}).values())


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
            sum(any(any(other.lead.values.get(name, {}).values()) for name in FLOWS) for other in others)
            if len(others) < 200
            else 0
        )
        agrees = (busy > 1 or named) and _is_sum(cells, others)
        if others and named and not agrees and _size(cells) < LEAST_SHARE * sum(map(_size, others)):
            text = f"“{cells.segment}” is too small to be the total of the other segments, and is analyzed as one of them."
            cells.notes.append(DataNote("total-segment", text, needs_answer=True))
        elif others and (agrees or named):
            del found.cells[key]
            text = f"“{cells.segment}” " + (
                "equals the sum of the other segments and is not analyzed separately."
                if agrees
                else "was taken for a total and is not analyzed, but it differs from the sum of the other segments."
            )
            found.notes.append(DataNote("total-segment", text, needs_answer=not agrees))
        elif 2 < len(others) < MOST_FOR_SETS and (parts := _parts(cells, others)):
            del found.cells[key]
            names = listing(f"“{part.segment}”" for part in parts)
            text = f"“{cells.segment}” equals the sum of {names} and is not analyzed separately."
            found.notes.append(DataNote("total-segment", text))


def _parts(cells: Cells, others: list[Cells]) -> list[Cells]:
    """The segments of which this one is a subtotal, if any."""
    name = _first_flow(cells)
    values = {key: value for key, value in cells.lead.values.get(name, {}).items() if value > 100}
    if len(values) < 6:
        return []
    first, last = min(values, key=values.__getitem__), max(values, key=values.__getitem__)
    sizes = {
        index: size
        for index, other in enumerate(others)
        # A multiple of this segment adds up with other multiples by construction, which shows nothing.
        if (size := other.lead.values.get(name, {}).get(last, 0.0))
        and not math.isclose(
            other.lead.values[name].get(first, 0.0) / size, values[first] / values[last], rel_tol=1e-6
        )
    }
    for count in range(2, len(others)):
        for chosen in combinations(sizes, count):
            near = abs(sum(sizes[index] for index in chosen) - values[last]) <= count / 2
            if near and _is_sum(cells, parts := [others[index] for index in chosen]):
                return parts
    return []


def _overlap(cells: Cells, other: Cells) -> tuple[str, bool] | None:
    """How `cells` repeats `other`, and whether that is sure."""
    name = next((name for name in FLOWS if cells.lead.values.get(name) and other.lead.values.get(name)), "")
    own, theirs = cells.lead.values.get(name, {}), other.lead.values.get(name, {})
    if sum(map(bool, own.values())) < 6 or not own.keys() <= theirs.keys():
        return None
    if own == theirs:
        return "has the same figures as", False
    if own.items() <= theirs.items():
        return "repeats part of", True
    layer = titles.words(cells.segment) in ("large", "cat", "cats", "catastrophe", "catastrophes")
    rest = titles.says(other.segment, r"attritional|ex|excl\w*|non|small|capped|limited")
    if layer and not rest and all(value <= theirs[key] for key, value in own.items()):
        return "may be a part of", False
    limited = titles.says(cells.segment, "limited|capped|basic limits?")
    if limited and all(theirs[key] / 3 <= value <= theirs[key] for key, value in own.items()):
        return "seems to be a limited form of", True
    return None


def _multiple(cells: Cells, other: Cells) -> float | None:
    """What multiple of `other` it is, if it is a near copy."""
    name = _first_flow(cells)
    own, theirs = cells.lead.values.get(name, {}), other.lead.values.get(name, {})

    def ratios() -> Iterator[float]:
        return (value / theirs[key] for key, value in own.items() if theirs.get(key))

    if (
        len(sample := list(islice(ratios(), 15))) < 6
        or not 1 / NEAR_SIZE <= (usual := median(sample)) <= NEAR_SIZE
    ):
        return None
    odd = (ratio for ratio in ratios() if abs(ratio - usual) > NEAR_CELL)
    allowed = int(ODD_CELLS * min(len(own), len(theirs)))
    if next(islice(odd, allowed, None), None) is not None:
        return None
    return usual if sum(1 for _ in ratios()) >= 0.75 * sum(map(bool, own.values())) else None


def check_overlaps(found: Found) -> None:
    """A copy of a sheet, last year's sheet or a limited triangle would be added to the one that it repeats."""
    can_choose = "blocks" in found.mapping and not (found.options.blocks or found.options.sheet)
    segments = list(found.cells.values()) if len(set(found.companies)) < 2 else []
    for other, cells in permutations(segments if len(segments) <= MOST_FOR_PAIRS else [], 2):
        if cells.basis == other.basis and (overlap := _overlap(cells, other)):
            text = f"“{cells.segment}” {overlap[0]} “{other.segment}”"
            if overlap[1] and can_choose:
                remedy = "Name the ones to read under `sheet` or `blocks`."
                message = f"{text}, so adding them would count losses twice."
                raise refusal("overlapping-segments", message, cells.place, remedy)
            if not any(note.code == "segments-overlap" for note in other.notes):
                cells.notes.append(DataNote("segments-overlap", f"{text}; both are in the total.", True))
    noted = {id(cells) for cells in segments if any(note.code == "segments-overlap" for note in cells.notes)}
    for other, cells in combinations(segments if len(segments) <= MOST_FOR_PAIRS else [], 2):
        is_new = cells.basis == other.basis and noted.isdisjoint({id(cells), id(other)})
        if is_new and (multiple := _multiple(cells, other)):
            noted.add(id(cells))
            text = f"“{cells.segment}” is nearly a copy of “{other.segment}”, at {percent(multiple, 0)} of its figures; both are in the total."
            cells.notes.append(DataNote("near-copy", text, needs_answer=found.scope.defaults > 1))
