"""Where the observed data ends: filler and projections beyond it are not observations."""

from __future__ import annotations

from collections import defaultdict

from reportgen.errors import refusal
from reportgen.formats import long_date
from reportgen.periods import Period, end_date
from reportgen.readers.cells import FLOWS
from reportgen.readers.found import Found
from reportgen.triangle import DataNote


def _cut(found: Found, valuation: int, text: str) -> None:
    for cells in found.every_cells():
        later = [
            (name, key)
            for name in cells.values
            for key in cells.values[name]
            if key[1] > valuation and name in FLOWS
        ]
        for name, key in later:
            del cells.values[name][key]
        cells.notes += [DataNote("future-filled", text)] * bool(later)


def _check_last_diagonal(found: Found, last_age: dict[Period, int], last: int) -> None:
    """A date that only one origin reaches is the mark of projections or a stray figure in the future half."""
    reaching = [origin for origin, age in last_age.items() if origin.start + age == last]
    if len(reaching) == 1 and len(last_age) > 2:
        key = (reaching[0], last)
        place = next(
            at for cells in found.every_cells() for (_, other), at in cells.places.items() if other == key
        )
        message = f"Only {reaching[0].label} has a figure at {long_date(end_date(last))}, so it may be a projection."
        remedy = (
            "Give the latest diagonal's date with --as-of or `valuation_date`; later cells are then left out."
        )
        raise refusal("ambiguous-diagonal", message, place, remedy)


def drop_future(found: Found) -> None:
    """Zeros, or the last figure repeated, that fill out the square are not observations."""
    last_age: dict[Period, int] = defaultdict(int)
    first_month: dict[Period, int] = {}
    moved = nonzero = 0
    falls_to_zero = False
    for cells in found.every_cells():
        for name in cells.values.keys() & FLOWS:
            before: dict[Period | None, float] = {}
            cumulative = cells.amounts.get(name, "cumulative") == "cumulative"
            for (origin, month), value in sorted(cells.values[name].items(), key=lambda item: item[0][1]):
                if value:
                    nonzero = max(nonzero, month)
                    moved = max(moved, month) if not cumulative or value != before.get(origin) else moved
                elif cumulative and before.get(origin) and name in ("paid", "reported", "incurred"):
                    falls_to_zero = True
                before[origin] = value
                if origin:
                    last_age[origin] = max(last_age[origin], month - origin.start)
                    first_month[origin] = min(first_month.get(origin, month), month)
    if not last_age or not nonzero:
        return
    youngest, last = max(last_age), max(origin.start + age for origin, age in last_age.items())
    square = len(last_age) > 1 and last_age[youngest] == max(last_age.values())
    stated = found.stated_month
    valuation = max(moved if square else nonzero, first_month[youngest])
    if (
        square
        and stated
        and first_month[youngest] <= stated < last
        and (last - stated) % youngest.months == 0
    ):
        valuation = stated
    if valuation < last and (square or falls_to_zero):
        kind = "zeros or dashes" if nonzero <= valuation else "repeated or projected figures"
        _cut(
            found,
            valuation,
            f"Cells after {long_date(end_date(valuation))} hold {kind} and were read as not yet observed.",
        )
        last = valuation
    elif last > first_month[youngest] and "blocks" in found.mapping and found.valuation is None:
        _check_last_diagonal(found, last_age, last)
    elif square and last > first_month[youngest]:
        found.lines.append(
            "Every origin has every age. If the later cells are projections, give the valuation date."
        )
    last = min(last, found.valuation or last) if stated == found.valuation else last
    if stated and stated != last and found.stated_date:
        text = f"The file is titled as of {long_date(found.stated_date)}, but its latest diagonal falls at {long_date(end_date(last))}."
        found.notes.append(DataNote("date-differs", text, needs_answer=True))
        found.lines.append("If origin years do not end in December, set `year_end`.")
