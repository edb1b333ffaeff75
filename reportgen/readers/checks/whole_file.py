"""Readings that only the figures of a whole file can settle: each screen in its turn."""

from __future__ import annotations

from reportgen.readers.checks.diagonal import drop_future
from reportgen.readers.checks.increments import check_increments
from reportgen.readers.checks.incurred import settle_incurred
from reportgen.readers.checks.misreadings import note_doubts
from reportgen.readers.checks.overlaps import check_overlaps, drop_totals
from reportgen.readers.checks.reported import drop_zero_filled, settle_counts
from reportgen.readers.checks.small_parts import settle_small_parts
from reportgen.readers.found import Found
from reportgen.triangle import DataNote


def settle(found: Found) -> None:
    drop_zero_filled(found)
    drop_future(found)
    settle_small_parts(found)
    settle_counts(found)
    settle_incurred(found)
    check_increments(found)
    drop_totals(found)
    check_overlaps(found)
    note_doubts(found)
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
