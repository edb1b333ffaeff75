"""Origin periods and valuation dates from the labels of a whole column."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from datetime import date, timedelta

from reportgen.errors import refusal
from reportgen.periods import Period, month_end
from reportgen.readers.options import ReadOptions

_YEAR = r"((?:19|20|21)\d\d)"


def _period(label: str, year_end: int) -> Period | None:
    text = re.sub(r"^(AY|RY|FY|CY)\s*", "", label.upper())
    if found := re.fullmatch(_YEAR + r"(\.0+)?", text):
        return Period.year(int(found[1]), year_end)
    if found := re.fullmatch(_YEAR + r"[- ]?(Q[1-4]|H[12])", text):
        months = 3 if found[2][0] == "Q" else 6
        return Period(month_end(int(found[1]), int(found[2][1]) * months) - months, months)
    if found := re.fullmatch(_YEAR + r"[-M](0?[1-9]|1[0-2])", text):
        return Period(month_end(int(found[1]), int(found[2])) - 1, 1)
    return None


def _dates(labels: Mapping[str, str], options: ReadOptions) -> dict[str, date]:
    """`labels` maps each label to its place. One day/month order must fit them all."""
    readings = []
    failure = ""
    for order in [options.date_order] if options.date_order else ["month_first", "day_first"]:
        try:
            reading = {}
            for failure in labels:
                if found := re.fullmatch(r"(\d\d?)[/.-](\d\d?)[/.-]" + _YEAR, failure):
                    month, day = (found[1], found[2]) if order == "month_first" else (found[2], found[1])
                    reading[failure] = date(int(found[3]), int(month), int(day))
                else:
                    reading[failure] = date.fromisoformat(failure[:10])
            readings.append(reading)
        except ValueError:
            continue
    if not readings:
        remedy = "Write a year (2019), a quarter (2019Q3) or a date (2019-12-31)."
        raise refusal("bad-date", f"'{failure}' is not a period or a date.", labels[failure], remedy)
    for label, place in labels.items():
        if readings[0][label] != readings[-1][label]:
            remedy = "Set `date_order` to month_first or day_first."
            raise refusal("ambiguous-date", f"'{label}' can be read two ways.", place, remedy)
    return readings[0]


def _month_number(day: date, label: str, place: str) -> int:
    following = day if day.day == 1 else day + timedelta(days=1)
    if following.day != 1:
        raise refusal("mid-month", f"'{label}' falls inside a month.", place, "Use the month's last day.")
    return month_end(following.year, following.month) - 1


def read_valuations(labels: Mapping[str, str], options: ReadOptions) -> dict[str, int]:
    months = {label: period.end for label in labels if (period := _period(label, options.year_end))}
    days = _dates({label: place for label, place in labels.items() if label not in months}, options)
    return months | {label: _month_number(day, label, labels[label]) for label, day in days.items()}


def read_origins(labels: Mapping[str, str], options: ReadOptions) -> dict[str, Period]:
    """A first of the month starts a period and a month end closes one; their spacing gives its length."""
    periods = {label: period for label in labels if (period := _period(label, options.year_end))}
    days = _dates({label: place for label, place in labels.items() if label not in periods}, options)
    months = {label: _month_number(day, label, labels[label]) for label, day in days.items()}
    length = math.gcd(12, *(month - min(months.values()) for month in months.values()))
    for label, month in months.items():
        periods[label] = Period(month if days[label].day == 1 else month - length, length)
    first = next(iter(periods), "")
    for label, period in periods.items():
        if period.months != periods[first].months:
            message = f"'{label}' and '{first}' are periods of different lengths."
            raise refusal(
                "mixed-origins", message, labels[label], "Use one length of origin period in a file."
            )
    return periods
