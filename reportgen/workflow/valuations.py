"""The `as_of` of the public functions."""

from __future__ import annotations

from contextlib import suppress
from datetime import MAXYEAR, date, datetime
from numbers import Integral

from reportgen.errors import refusal

AsOf = int | date | str


def year_or_date(as_of: AsOf) -> int | date:
    """Text is a year or an ISO date. A time of day, as on a pandas timestamp, is dropped."""
    value: object = as_of
    with suppress(ValueError):
        if isinstance(value, str):
            text = value.strip()
            value = int(text) if text.isdecimal() and len(text) <= 4 else datetime.fromisoformat(text)
        if isinstance(value, date):
            return date.fromisoformat(value.isoformat()[:10])
        if isinstance(value, Integral) and not isinstance(value, bool) and 0 < int(value) <= MAXYEAR:
            return int(value)
    remedy = "Write a year (1997) or a date (1997-12-31)."
    raise refusal("bad-value", f"{as_of!r} is neither a year nor a date.", "as_of", remedy)
