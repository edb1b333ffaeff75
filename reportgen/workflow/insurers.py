"""One data file of many insurers, split so that each engagement holds only its own insurer's rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

from reportgen.engagement.folder import read_file
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.errors import refusal
from reportgen.readers.formats.files import read_grids, unpacked
from reportgen.readers.formats.grid import Grid
from reportgen.readers.labels.headings import find_header
from reportgen.readers.layouts.long import body_of

LONGEST_NAME = 60
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9¹²³]")


def split_by_insurer(source: Path, out: Path) -> dict[str, bytes]:
    """Each insurer's rows as CSV, by a name for its folder in `out` made from its code, or its name if it has no code."""
    grids = read_grids(unpacked(read_file(source, str(source)), source.name), source.name)
    tables = [
        (grid, header)
        for grid in grids
        if (header := find_header(grid, {}))
        and {"company", "company_name"} & header.keys.keys()
        and grid.filled_rows()[-1] > header.row
    ]
    if len(tables) != 1:
        message = "More than one sheet lists insurers." if tables else "The file lists no insurers."
        remedy = "Give one table with a Company column. For one insurer, use `reportgen init`."
        raise refusal("no-companies", message, source.name, remedy)
    grid, header = tables[0]
    column = header.keys["company" if "company" in header.keys else "company_name"]
    # The titles go with each insurer's rows, because they may state the units.
    top = grid.rows[: header.row + 1]
    insurers: dict[str, list[Sequence[str]]] = {}
    for row in body_of(grid, header).rows:
        if not (code := grid.cell(row, column)):
            raise refusal(
                "no-company", "The insurer is blank.", grid.place(row, column), "Name it on every row."
            )
        insurers.setdefault(code, [*top]).append(grid.rows[row])
    codes: dict[str, str] = {}
    for code in insurers:
        name = re.sub(r"\W+", "-", code.lower()).strip("-")[:LONGEST_NAME] or "insurer"
        # No other name has two hyphens together. A folder that is already in use keeps its name.
        if _WINDOWS_DEVICE.fullmatch(name) and not (out / name / ENGAGEMENT_FILE).is_file():
            name += "--insurer"
        if codes.setdefault(name, code) != code:
            message = f"'{codes[name]}' and '{code}' would share a folder."
            remedy = "Spell them alike if they are one insurer, or give each a code."
            raise refusal("similar-companies", message, source.name, remedy)
    return {name: _csv(insurers[code], grid) for name, code in codes.items()}


def _csv(rows: Sequence[Sequence[str]], source: Grid) -> bytes:
    text = io.StringIO()
    # Semicolons are kept, because they are evidence of decimal commas.
    csv.writer(text, delimiter=";" if source.delimiter == ";" else ",").writerows(rows)
    return text.getvalue().encode()
