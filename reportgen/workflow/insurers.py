"""One data file of many insurers, split so that each engagement holds only its own insurer's rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from reportgen.engagement.folder import read_file
from reportgen.errors import refusal
from reportgen.readers.grid import read_grid
from reportgen.readers.headings import column_roles

LONGEST_NAME = 60


def split_by_insurer(source: Path) -> dict[str, bytes]:
    """Each insurer's rows as CSV, by a folder name made from its code, or its name if it has no code."""
    grid = read_grid(read_file(source, str(source)), source.name)
    header, *rows = grid.filled_rows()
    headings = [grid.cell(header, column) for column in range(len(grid.rows[header]))]
    roles = column_roles(headings, {}, grid.place(header))
    column = roles.get("company", roles.get("company_name"))
    if column is None or not rows:
        remedy = "Put headings in the first row, one of them Company. For one insurer, use `reportgen init`."
        raise refusal("no-companies", "The file lists no insurers.", source.name, remedy)
    insurers: dict[str, list[Sequence[str]]] = {}
    for row in rows:
        if "origin" in roles and grid.cell(row, roles["origin"]).lower().startswith("total"):
            continue
        if not (code := grid.cell(row, column)):
            raise refusal(
                "no-company", "The insurer is blank.", grid.place(row, column), "Name it on every row."
            )
        insurers.setdefault(code, [headings]).append(grid.rows[row])
    codes: dict[str, str] = {}
    for code in insurers:
        name = re.sub(r"\W+", "-", code.lower()).strip("-")[:LONGEST_NAME] or "insurer"
        if codes.setdefault(name, code) != code:
            message = f"'{codes[name]}' and '{code}' would share a folder."
            remedy = "Spell them alike if they are one insurer, or give each a code."
            raise refusal("similar-companies", message, source.name, remedy)
    return {name: _csv(insurers[code]) for name, code in codes.items()}


def _csv(rows: Sequence[Sequence[str]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()
