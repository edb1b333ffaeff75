"""Whether "incurred" includes IBNR, from the figures beside it."""

from __future__ import annotations

from reportgen.key import LOSS
from reportgen.readers.cells import Cells
from reportgen.readers.found import WITH_IBNR, WITHOUT_IBNR, Found
from reportgen.triangle import DataNote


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


def settle_incurred(found: Found) -> None:
    unsettled = [cells for cells in found.every_cells() if cells.unsettled]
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
            where = (entry.get("segment"), entry.get("basis", found.basis), entry.get("component", LOSS))
            own = where == (cells.segment, cells.basis, cells.component)
            if own and entry.pop("unsettled", None):
                entry["measure"] = "reported" if verdict is False else "incurred"
    for entry in found.mapping.get("blocks", []):
        if entry.pop("unsettled", None):
            entry.pop("measure", None)
