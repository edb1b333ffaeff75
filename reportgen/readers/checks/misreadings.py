"""Signs that a file was not meant as it was read. Each becomes a question in the data review."""

from __future__ import annotations

from itertools import pairwise, permutations

from reportgen.formats import listing, number
from reportgen.readers.cells import Cells
from reportgen.readers.checks.overlaps import MOST_FOR_PAIRS
from reportgen.readers.found import Found
from reportgen.triangle import DataNote

# Amounts in one unit are seldom this many times apart; amounts in dollars and in thousands nearly always are.
UNITS_APART = 300


def note_doubts(found: Found) -> None:
    if found.currencies - {"USD"}:
        text = f"The file names {listing(sorted(found.currencies))}. Nothing is converted, and every amount is shown as dollars."
        found.notes.append(DataNote("currency", text, needs_answer=True))
    if found.has_cas_headings or len(found.cells) > MOST_FOR_PAIRS:
        return
    for cells in found.cells.values():
        _note_scale(cells)
        _note_rising_increments(cells)
    for cells, other in permutations(found.cells.values(), 2):
        if cells.basis == other.basis and (reason := _why_one_segment(cells, other)):
            text = f"“{cells.segment}” {reason} “{other.segment}”. They were read as two segments, and both are in the total."
            cells.notes.append(DataNote("segment-split", text, needs_answer=True))


def _note_scale(cells: Cells) -> None:
    largest = {
        name: size
        for name in ("paid", "reported", "premium")
        if (size := max(map(abs, cells.values.get(name, {}).values()), default=0.0))
    }
    for name, other in permutations(largest, 2):
        if (ratio := largest[name] / largest[other]) > UNITS_APART:
            text = f"The largest {name} amount is {number(ratio)} times the largest {other} amount, as if their units differed."
            cells.notes.append(DataNote("units-apart", text, needs_answer=True))
            return


def _note_rising_increments(cells: Cells) -> None:
    paid = cells.values.get("paid", {}) if cells.amounts.get("paid") == "incremental" else {}
    ordered = sorted((origin, month, value) for (origin, month), value in paid.items() if origin and value)
    rises = [after[2] >= before[2] for before, after in pairwise(ordered) if before[0] == after[0]]
    if len(rises) > 5 and all(rises):
        text = (
            "Paid losses never fall from one age to the next, as if cumulative; they were read as increments."
        )
        cells.notes.append(DataNote("looks-cumulative", text, needs_answer=True))


def _why_one_segment(cells: Cells, other: Cells) -> str | None:
    own, theirs = (
        {name: values for name in ("paid", "reported") if (values := each.values.get(name))}
        for each in (cells, other)
    )
    if (
        own.keys() == {"reported"}
        and theirs.keys() == {"paid"}
        and own["reported"].keys() == theirs["paid"].keys()
    ):
        return "has reported losses only, for the same cells as the paid losses of"
    for name in own.keys() & theirs.keys():
        origins = {origin for origin, _ in theirs[name]}
        shares = any(origin in origins for origin, _ in own[name])
        if shares and len(own[name]) < len(theirs[name]) and own[name].keys().isdisjoint(theirs[name]):
            return "has only cells that are missing from"
    return None
