"""Figures headed as reported or incurred losses that are not: claim counts, and zeros that fill a column."""

from __future__ import annotations

from reportgen.readers.cells import Cells
from reportgen.readers.found import Found
from reportgen.triangle import DataNote


def drop_zero_filled(found: Found) -> None:
    """Losses that were paid were also reported, so nothing but zeros means that they were not supplied."""
    for cells in found.every_cells() if not found.has_cas_headings else ():
        for measure in ("reported", "incurred"):
            values = cells.values.get(measure)
            if values and not any(values.values()) and sum(cells.values.get("paid", {}).values()) > 0:
                del cells.values[measure]
                cells.notes.append(ZERO_FILLED)
                if measure == "incurred":
                    cells.unsettled = False


ZERO_FILLED = DataNote(
    "zero-filled",
    "Reported or incurred losses are all zero although losses were paid, and were read as not supplied.",
)


def _total(segments: list[Cells], measure: str) -> float:
    return sum(sum(cells.values.get(measure, {}).values()) for cells in segments)


def _far_below(segments: list[Cells], measure: str, share: float) -> bool:
    """Whether the reported figures come to less than this share of another measure, in the cells that have both."""
    pairs = [
        (value, cells.values[measure][key])
        for cells in segments
        if cells.amounts.get("reported") != "incremental" or cells.amounts.get(measure) == "incremental"
        for key, value in cells.values["reported"].items()
        if key in cells.values.get(measure, {})
    ]
    return 0 < sum(own for own, _ in pairs) < share * sum(other for _, other in pairs)


def _are_counts(segments: list[Cells]) -> bool:
    """Whole numbers that lie nowhere near the range from paid to incurred losses."""
    reported, paid, incurred = (_total(segments, name) for name in ("reported", "paid", "incurred"))
    whole = all(
        float(value).is_integer() for cells in segments for value in cells.values["reported"].values()
    )
    if not incurred:
        return whole and (_far_below(segments, "paid", 0.5) if paid else _far_below(segments, "case", 0.1))
    low = 0.75 * paid if paid else incurred / 10
    return whole and reported > 0 and incurred > 0 and not low < reported < 1.5 * incurred


def _counts_note(cells: Cells, setting: str) -> DataNote:
    """Beside paid losses alone, they could also be losses in other units."""
    given = {name for name, values in cells.values.items() if values}
    beside = (
        "incurred losses" if "incurred" in given else "paid losses" if "paid" in given else "case reserves"
    )
    text = f"The figures marked “reported” are whole numbers far from the {beside}, and were read as counts."
    if is_doubtful := given.isdisjoint({"incurred", "case", "closed_counts", "open_counts"}):
        text += f" Name them as `reported_counts` or `reported` under `{setting}` to settle it."
    return DataNote("counts-reading", text, is_doubtful)


def settle_counts(found: Found) -> None:
    doubtful = [
        found.cells[key] for key in sorted(found.maybe_counts) if found.cells[key].values.get("reported")
    ]
    columns = found.mapping.get("columns", {})
    # One column has one meaning, whichever segment shows it.
    for segments in [doubtful] if columns else [[cells] for cells in doubtful]:
        if not _are_counts(segments):
            continue
        for cells in segments:
            cells.notes.append(_counts_note(cells, "columns" if columns else "blocks"))
            if cells.values.get("reported_counts"):
                del cells.values["reported"]
            else:
                cells.rename("reported", "reported_counts")
            for entry in found.mapping.get("blocks", []):
                own = [entry.get(name) for name in ("segment", "measure", "unsettled")]
                if (
                    own == [cells.segment, "reported", None]
                    and entry.get("basis", found.basis) == cells.basis
                ):
                    entry["measure"] = "reported_counts"
        if "reported" in columns:
            columns.setdefault("reported_counts", columns.pop("reported"))
