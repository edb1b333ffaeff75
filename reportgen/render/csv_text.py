"""CSV that is safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import astuple, fields
from typing import Any


def as_text(text: str) -> str:
    """A spreadsheet would run text that starts like a formula."""
    return "'" * text.lstrip().startswith(("=", "+", "-", "@")) + text


def records_csv(kind: type[Any], records: Sequence[Any]) -> bytes:
    """A column for each field of the dataclass `kind`."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(field.name for field in fields(kind))
    for record in records:
        writer.writerow(as_text(value) if isinstance(value, str) else value for value in astuple(record))
    return text.getvalue().encode("utf-8-sig")
