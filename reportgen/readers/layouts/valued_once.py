"""The date of a table that has no column of valuations or ages."""

from __future__ import annotations

import re
from collections.abc import Iterator

from reportgen.errors import refusal
from reportgen.periods import end_date, read_date
from reportgen.readers.formats.grid import Grid
from reportgen.readers.found import Found, remarks
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.time_labels import period_of, rough_month

_DAY = (
    r"(?<!\d)(\d{4}[-_.]\d\d[-_.]\d\d|\d\d?[-/._]\d\d?[-/._](?:\d{4}|\d\d)|\d{8}|"
    r"[a-z]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}|\d\d?(?:st|nd|rd|th)?[- ][a-z]{3,9}[- ,]+(?:\d{4}|\d\d))(?!\d)"
)
_VALUED = r"\b(?:as[ _]?of|as[ _]at|e?valued|evaluated|e?valuation)(?: (?:date|on|at|through))?\W+"


def _titled_days(grid: Grid, header: Header) -> Iterator[str]:
    """Dates that are said to be the valuation, then one that stands alone in a title."""
    lines = remarks(grid, range(header.row))
    for line in lines:
        yield from re.findall(f"(?i){_VALUED}{_DAY}", line)
        yield from re.findall(rf"(?i){_VALUED}([a-z]{{3,9}} \d{{4}})", line)
    for line in lines:
        days = re.findall(f"(?i){_DAY}", line)
        if (
            len(days) == 1
            and rough_month(days[0])
            and not re.search(r"(?i)print|run (date|on)|creat|polic|effect|from|since", line)
        ):
            yield days[0]


def titled_valuation(grid: Grid, header: Header, given: int | None = None) -> int | None:
    """From the titles or the sheet's name. `given` stands in for a date inside a month."""
    for label in (*_titled_days(grid, header), *re.findall(f"(?i){_DAY}", grid.sheet or "")):
        if month := rough_month(label.replace("_", "-")) or given:
            return month
        if read_date(label) or read_date(label, day_first=True):
            remedy = (
                "Give the month end that it stands for, in the title or with --as-of or `valuation_date`."
            )
            raise refusal("mid-month", f"'{label}' falls inside a month.", grid.title, remedy)
    return None


def named_valuation(name: str, year_end: int) -> int | None:
    """From a file's name: a date, a quarter, a month, or a year, which ends in the month `year_end`."""
    stem = name.rpartition("/")[2]
    for label in re.findall(f"(?i){_DAY}", stem):
        return rough_month(label.replace("_", "-"))
    labels = re.findall(r"(?i)(?<!\d)(?:q[1-4][-_ ]?)?(?:19|20)\d\d(?:[-_ ]?q[1-4]|[-_]?\d\d)?(?!\d)", stem)
    period = period_of(labels[0].replace("_", "-"), year_end) if len(labels) == 1 else None
    return period.end if period else None


def sole_valuation(found: Found, grid: Grid, header: Header) -> int:
    month = titled_valuation(grid, header, found.valuation) or found.valuation
    if month is None:
        remedy = "If it is valued once, give the date with --as-of or `valuation_date`. Otherwise name the column under `columns: valuation:`."
        message = "There is no valuation or age column, and no title gives the date."
        raise refusal("missing-column", message, grid.place(header.row), remedy)
    found.stated_date = end_date(month)
    return month
