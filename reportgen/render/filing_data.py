"""The opinion's forms as CSV, for keying or loading into annual statement software."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

from reportgen.arrays import round_half_up
from reportgen.documents.model import Front
from reportgen.exhibit import Cell, Table
from reportgen.formats import exists
from reportgen.render.csv_text import as_text


def _entry(cell: Cell) -> str | int:
    if cell.mark == "open":
        return ""
    if isinstance(cell.value, str):
        return as_text(cell.value)
    return int(round_half_up(cell.value)) if exists(cell.value) else ""


def forms_csv(forms: Sequence[Table], front: Front, company_code: str | None) -> bytes:
    """One row for each line, in whole dollars. An entry still to come is empty."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(
        ["exhibit", "line", "description", "source", "entry", "status", "company_code", "statement_year"]
    )
    status = " ".join(front.marks).lower() or "final"
    filing = [as_text(company_code or ""), front.valuation_date.year if front.valuation_date else ""]
    for form in forms:
        for cells in zip(*(form.cells(column) for column in form.columns), strict=True):
            writer.writerow([form.key, *map(_entry, cells), status, *filing])
    # Excel needs the byte order mark to read UTF-8.
    return text.getvalue().encode("utf-8-sig")
