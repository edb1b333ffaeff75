"""Readings that only the figures of a whole file can settle: filler, the meaning of "incurred", and totals."""

from __future__ import annotations

import math
from collections import defaultdict

from reportgen.formats import long_date
from reportgen.periods import Period, end_date
from reportgen.readers import titles
from reportgen.readers.cells import FLOWS, Cells
from reportgen.readers.found import WITH_IBNR, WITHOUT_IBNR, Found
from reportgen.triangle import DataNote


def settle(found: Found) -> None:
    _drop_future(found)
    _settle_incurred(found)
    _drop_totals(found)
    if (
        found.stated_units
        and found.stated_units != "dollars"
        and not found.options.units
        and found.units_from_titles
    ):
        found.notes.append(
            DataNote("units-read", f"Amounts were read as {found.stated_units}, as the file’s titles say.")
        )
    if (
        found.units_from_titles
        and found.stated_units
        and found.options.units not in (None, found.stated_units)
    ):
        text = f"Amounts were read as {found.options.units}, though the file indicates {found.stated_units}."
        found.notes.append(DataNote("units-differ", text, needs_answer=True))


def _cut(found: Found, valuation: int, text: str) -> None:
    for cells in found.cells.values():
        later = [
            (name, key)
            for name in cells.values
            for key in cells.values[name]
            if key[1] > valuation and name in FLOWS
        ]
        for name, key in later:
            del cells.values[name][key]
        cells.notes += [DataNote("future-filled", text)] * bool(later)


def _drop_future(found: Found) -> None:
    """Zeros, or the last figure repeated, that fill out the square are not observations."""
    last_age: dict[Period, int] = defaultdict(int)
    first_month: dict[Period, int] = {}
    moved = nonzero = 0
    falls_to_zero = False
    for cells in found.cells.values():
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
    elif square and last > first_month[youngest]:
        found.lines.append(
            "Every origin has every age. If the later cells are projections, give the valuation date."
        )
    if stated and stated != last and found.stated_date:
        text = f"The file is titled as of {long_date(found.stated_date)}, but its latest diagonal falls at {long_date(end_date(last))}."
        found.notes.append(DataNote("date-differs", text, needs_answer=True))
        found.lines.append("If origin years do not end in December, set `year_end`.")


def _includes_ibnr(cells: Cells) -> bool | None:
    """Whether "incurred" does, or None where an IBNR column could be inside it or on top of it."""
    values = {name: by_key for name, by_key in cells.values.items() if by_key}
    incurred, paid = values.get("incurred", {}), values.get("paid", {})
    if "reported" in values:
        return True
    if set(cells.amounts.values()) == {"cumulative"} and paid:
        if shared := incurred.keys() & paid.keys() & values.get("case", {}).keys():
            return any(
                incurred[key] - paid[key] - values["case"][key] > 2 + 1e-6 * abs(incurred[key])
                for key in shared
            )
        shared = incurred.keys() & paid.keys() & values.get("ibnr", {}).keys()
        if sum(incurred[key] - values["ibnr"][key] < paid[key] - 2 for key in shared) > len(shared) / 10:
            return False
    return None if "ibnr" in values else False


def _settle_incurred(found: Found) -> None:
    unsettled = [found.cells[key] for key in sorted(found.unsettled)]
    verdicts = [_includes_ibnr(cells) for cells in unsettled]
    columns = found.mapping.get("columns", {})
    if "incurred" in columns:
        # One column has one meaning, whichever segment shows it.
        verdicts = [True if True in verdicts else False if False in verdicts else None] * len(verdicts)
    for cells, verdict in zip(unsettled, verdicts, strict=True):
        cells.notes.append(
            WITHOUT_IBNR if verdict is False else DataNote(WITH_IBNR.code, WITH_IBNR.text, verdict is None)
        )
        if verdict is False:
            cells.rename("incurred", "reported")
            if "incurred" in columns:
                found.mapping["columns"] = {
                    "reported" if role == "incurred" else role: name for role, name in columns.items()
                }
        for entry in found.mapping.get("blocks", []):
            if (
                entry.pop("unsettled", None)
                if (entry.get("segment"), entry.get("basis")) == (cells.segment, cells.basis)
                else None
            ):
                entry["measure"] = "reported" if verdict is False else "incurred"
    for entry in found.mapping.get("blocks", []):
        if entry.pop("unsettled", None):
            entry.pop("measure", None)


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


def _drop_totals(found: Found) -> None:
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
