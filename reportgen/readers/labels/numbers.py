"""Amounts as they are spelled in a table. One decimal mark must fit all of them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import Literal

from reportgen.errors import Problem, refusal
from reportgen.fields import typed_number
from reportgen.readers.formats.grid import Grid, Stored
from reportgen.readers.formats.workbook_xml import NO_STORED_VALUE

Mark = Literal["point", "comma"]
_BLANKS = {"", "NA", "N/A", "N.A.", "NAN", "NULL", "NONE", "<NA>", "."}
_SWAPPED = str.maketrans(",.", ".,")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_POINT = re.compile(r"(\d*|\d{1,3}(,\d{3})+)\.\d+|\d{1,3}(,\d{3}){2,}")
LARGEST = 1e18


def is_blank(text: str) -> bool:
    return text.upper() in _BLANKS or bool(re.fullmatch(r"[.\s]*[xX]{2,}[.\s]*", text))


def number(text: str, mark: Mark = "point") -> float | None:
    """None for a blank or XXX, and zero for an accounting dash. Anything else that is no number is a ValueError."""
    if isinstance(text, Stored) or text.isdecimal():
        value = float(text)
    elif is_blank(text):
        return None
    elif "%" in text:
        raise ValueError(text)
    else:
        text = re.sub(r"^\.{2,}\s*", "", text)
        value = float(typed_number(text.translate(_SWAPPED) if mark == "comma" else text))
    if not math.isfinite(value) or abs(value) > LARGEST:
        raise ValueError(text)
    return value


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−($€£\s]*\d[\d.,'\s]*([eE][-+]?\d+)?[-)%$€£\s]*", text))


def decimal_mark(
    grid: Grid,
    cells: Iterable[tuple[int, int]],
    declared: Mark | None = None,
    remedy: str = "Set `decimal` to point or comma.",
    small: bool = False,
) -> Mark:
    """The mark used by these cells, as (row, column). Where only values like 1.234 occur, the rest must settle it."""
    if declared:
        return declared
    votes = {"point": 0, "comma": 0}
    doubtful: dict[str, list[tuple[int, int]]] = {".": [], ",": []}
    hundreds = thousands = False
    for at in cells:
        text = grid.cell(*at)
        if isinstance(text, Stored):
            continue
        digits = text if text.isdecimal() else re.sub(r"[-+−()$€£%\s']", "", text)
        if digits.isdecimal():
            hundreds, thousands = hundreds or len(digits) in (2, 3), thousands or len(digits) > 3
        elif _EITHER.fullmatch(digits):
            doubtful[digits[-4]].append(at)
        elif _POINT.fullmatch(digits):
            votes["point"] += 1
        elif _POINT.fullmatch(digits.translate(_SWAPPED)):
            votes["comma"] += 1
    european = grid.delimiter == ";"
    if any(votes.values()):
        # One stray 12,34 in a comma-separated file is a slip, not a convention.
        slip = not european and votes["comma"] < 2
        return "comma" if votes["comma"] > votes["point"] and not slip else "point"
    # Whole hundreds beside 1.234, and never a bare 1234, is how grouped thousands look.
    grouped = hundreds and not thousands
    points, commas = doubtful["."], doubtful[","]
    if small:
        return "comma" if len(commas) > len(points) else "point"
    if european and grouped and bool(points) != bool(commas):
        return "comma" if points else "point"
    if (european and (points or commas)) or (grouped and len(points) > 2 and not commas):
        at = (points or commas)[0]
        message = f"The mark in '{grid.cell(*at)}' could be a decimal mark or a thousands separator."
        raise refusal("ambiguous-number", message, grid.place(*at), remedy)
    return "point"


def bad_number(text: str, heading: str, place: str) -> Problem:
    if text == NO_STORED_VALUE:
        remedy = "Open the workbook in a spreadsheet program, recalculate it and save it."
        return Problem("no-stored-value", "This formula has no stored value.", place, remedy)
    if text.startswith("#"):
        return Problem("error-cell", f"The cell holds the error {text}.", place, "Correct or blank it.")
    return Problem(
        "bad-number", f"'{text[:60]}' under {heading} is not a number.", place, "Correct or blank it."
    )
