"""DCC and recoveries beside the losses, where the file says less about them than about the losses."""

from __future__ import annotations

from reportgen.key import DCC, SALVAGE
from reportgen.readers.cells import Cells
from reportgen.readers.found import Found
from reportgen.triangle import DataNote

_NAMES = {DCC: "DCC payments", SALVAGE: "Recoveries"}


def settle_small_parts(found: Found) -> None:
    for line in found.every_cells():
        for name in line.parts.keys() & _NAMES:
            if line.lead is not (part := line.parts[name]):
                _follow_increments(part, line.lead)
                _fill_before_first(part, line.lead)


def _follow_increments(part: Cells, losses: Cells) -> None:
    if "paid" in part.assumed and losses.amounts.get("paid") == "incremental":
        part.amounts["paid"] = "incremental"
        part.assumed.discard("paid")
        text = f"{_NAMES[part.component]} are not marked as cumulative or incremental, and were read as increments like the losses."
        part.notes.append(DataNote("part-increments", text, needs_answer=True))


def _fill_before_first(part: Cells, losses: Cells) -> None:
    """In a triangle that starts late, a blank is nothing yet. One diagonal alone says nothing of the earlier ones."""
    paid = part.values.get("paid", {})
    if (
        len({month for _, month in paid}) < 2
        and len({month for _, month in losses.values.get("paid", ())}) > 1
    ):
        return
    first = dict(sorted(paid, key=lambda key: -key[1]))
    earliest = min((month for _, month in paid), default=0)
    blank = [
        (origin, month)
        for origin, month in (losses.values.get("paid", ()) if paid else ())
        if origin and earliest <= month + origin.months and month < first.get(origin, month + 1)
    ]
    paid |= dict.fromkeys(blank, 0.0)
    if blank:
        text = f"{_NAMES[part.component]} that are blank before an origin’s first figure were read as nil."
        part.notes.append(DataNote("part-blanks", text, needs_answer=part.component == DCC))
