"""Origin periods, valuation dates and ages from the labels of a whole row or column."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date, timedelta
from functools import lru_cache
from itertools import takewhile

from reportgen.errors import refusal
from reportgen.periods import Period, full_year, month_end, month_named, month_of, read_date
from reportgen.readers.labels.titles import says
from reportgen.readers.options import ReadOptions

_YEAR = r"((?:19|20|21)\d\d)"
_PREFIX = (
    r"(?:[ARFCPU]Y|UWY|AQ|YE|(?:ACCIDENT|POLICY|REPORT|CALENDAR|FISCAL|UNDERWRITING) (?:YEAR|QUARTER)|YEAR)"
)
_AGE = re.compile(
    r"(?i)(?:(?:age|lag|dev(?:elopment)?|dy|d|x|v|year|yr|month|m|period|quarter|q)[ _.]*){0,2}(\d{1,4})(?:\.0+)?"
    r" ?(?:m|mos?|mths?|months?|y|yrs?|years?|q|qtrs?|quarters?)?\.?\+?"
)
_NUMBER_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
# The ages of a development table in financial statements.
_LATER = re.compile(
    rf"(?i)[-– ]*(?:(?:at )?(?:the )?end of (?:the )?(?:\w+ )?year|(\d\d?|{'|'.join(_NUMBER_WORDS)}) years? later)"
)
_LENGTHS = {
    6: r"half|halves|semesters?|semi ?annual",
    12: "years?|yr|ay|cy|annual",
    3: "quarters?|quarterly|qtrs?|aq|cq|dq",
    1: "months?|monthly|mth",
}
AGE_MONTHS = {"months": 1, "quarters": 3, "years": 12}
OLDEST_AGE = 2400


def _bare(label: str) -> str:
    """Without a line number, dot leaders, a footnote mark or a prefix such as AY."""
    text = unicodedata.normalize("NFKC", label).upper()
    text = re.sub(r"^\d\d?\.\s+(?=\d{4}\b|PRIOR)|[.\s]*\.$|\s*(\*+|\(\w\))$", "", text)
    return re.sub(rf"^(?:{_PREFIX}|AS OF|AS AT|AT|@)[\s_-]*|\s*{_PREFIX}$", "", text)


def is_prior(label: str) -> bool:
    return len(label) < 40 and bool(
        re.search(r"(?i)\bprior\b|\b(and|&) (earlier|before)|^(pre|before|<=?)[- ]?\d{4}", label)
    )


def _span(text: str) -> Period | None:
    """7/1/2019-6/30/2020 or 7/1/19-20. A period starts on a first, which settles the day/month order."""
    day = r"\d\d?[/.]\d\d?[/.]\d{2,4}|\d{4}-\d\d-\d\d"
    found = re.fullmatch(rf"({day}) ?(?:[-–]|TO) ?({day}|\d\d|\d{{4}})", text)
    for day_first in (False, True):
        if not found or not (first := read_date(found[1], day_first)) or first.day != 1:
            continue
        start, last = month_of(first) - 1, read_date(found[2], day_first)
        end = (
            month_end(full_year(int(found[2])), first.month) - 1
            if found[2].isdecimal()
            else last and _boundary(last)
        )
        if end and end - start in (3, 6, 12):
            return Period(start, end - start)
    return None


@lru_cache(maxsize=4096)
def period_of(label: str, year_end: int = 12) -> Period | None:
    text = _bare(label)
    if found := re.fullmatch(_YEAR + r"([.,]0+)?", re.sub(r"^([12])[,. ](?=\d{3}$)", r"\1", text)):
        return Period.year(int(found[1]), year_end)
    if re.fullmatch(r"['’]?\d\d", text) and not label[0].isdecimal():
        return Period.year(full_year(int(text[-2:])), year_end)
    text = re.sub(
        r"(?<![A-Z])(SEMESTER|SEM|S|HALF|HY) ?(?=[12]\b)|(?<=^[12])S(?![A-Z])|^S(?=[12]\d)", "H", text
    )
    for form in (
        r"(?P<y>\d{4}|\d\d)[-/ _]?(?P<k>[QH])(?P<n>\d)",
        r"(?P<k>[QH])(?P<n>\d)[-/ _']*(?P<y>\d{4}|\d\d)",
        r"(?P<n>\d)(?P<k>[QH])[-/ _']*(?P<y>\d{4}|\d\d)",
    ):
        if found := re.fullmatch(form, text):
            months, year = 3 if found["k"] == "Q" else 6, full_year(int(found["y"]))
            if 0 < int(found["n"]) * months <= 12 and 1900 <= year < 2200:
                return Period(month_end(year, int(found["n"]) * months) - months, months)
    if spanned := _span(text):
        return spanned
    year = month = 0
    if found := re.fullmatch(_YEAR + r"(?:[-/M]0?([1-9])|[-/M]?(0[1-9]|1[0-2]))", text):
        year, month = int(found[1]), int(found[2] or found[3])
    elif found := re.fullmatch(r"(0?[1-9]|1[0-2])[-/]" + _YEAR, text):
        year, month = int(found[2]), int(found[1])
    elif found := re.fullmatch(r"([A-Z]{3,9})[-/ .']*((?:19|20)?\d\d)", text):
        year, month = full_year(int(found[2])), month_named(found[1])
    return Period(month_end(year, month) - 1, 1) if month else None


def _split_year(label: str) -> int | None:
    """The second year of 2019/20 or 2019-2020."""
    found = re.fullmatch(_YEAR + r" ?[-/–] ?(\d\d|\d{4})", _bare(label))
    return int(found[1]) + 1 if found and (int(found[1]) + 1) % 100 == int(found[2]) % 100 else None


def _boundary(day: date) -> int | None:
    following = day if day.day == 1 else day + timedelta(days=1)
    return month_of(following) - 1 if following.day == 1 else None


@lru_cache(maxsize=4096)
def rough_month(label: str) -> int | None:
    """About when a label falls, if it could be a period or the edge of a month. For finding tables, not reading them."""
    if not 2 < len(label) < 32:
        return None
    if period := period_of(label):
        return period.end
    if year := _split_year(label):
        return month_end(year)
    days = (read_date(_bare(label), day_first) for day_first in (False, True))
    return next((month for day in days if day and (month := _boundary(day))), None)


def age_count(label: str) -> int | None:
    if later := _LATER.fullmatch(label):
        word = (later[1] or "0").lower()
        return int(word) if word.isdecimal() else _NUMBER_WORDS.index(word) + 1
    found = _AGE.fullmatch(label)
    return int(found[1]) if found and int(found[1]) < 1900 else None


def read_dates(
    labels: Iterable[str],
    place: Callable[[str], str],
    order: str | None,
    edges: bool = False,
    remedy: str = "Set `date_order` to month_first or day_first.",
) -> dict[str, date]:
    """One day/month order must fit them all. With `edges`, an order that puts every date on a month's edge wins."""
    labels = list(labels)
    orders = [order == "day_first"] if order else [False, True]
    tried = [
        {label: read_date(label, first) or read_date(_bare(label), first) for label in labels}
        for first in orders
    ]
    readings = [{label: day for label, day in days.items() if day} for days in tried]
    if len(closest := max(readings, key=len)) < len(labels):
        failure = next(label for label in labels if label not in closest)
        message = (
            f"'{failure[:60]}' is not a period or a date." if failure else "The period or date is blank."
        )
        forms = (
            "a year (2019), a quarter (2019Q3) or a date (2019-12-31)"
            if edges
            else "a date such as 2019-12-31"
        )
        raise refusal("bad-date", message, place(failure), f"Write {forms}.")
    readings = [days for days in readings if len(days) == len(labels)]
    readings = [days for days in readings if edges and all(map(_boundary, days.values()))] or readings
    for label in labels:
        if readings[0][label] != readings[-1][label]:
            raise refusal("ambiguous-date", f"'{label}' can be read two ways.", place(label), remedy)
    return readings[0]


def _edges(labels: Mapping[str, str], options: ReadOptions) -> dict[str, tuple[int, bool]]:
    """Each date's month number, and whether it was given as the first of a month."""
    edges = {}
    for label, day in read_dates(labels, labels.__getitem__, options.date_order, edges=True).items():
        if (month := _boundary(day)) is None:
            raise refusal(
                "mid-month", f"'{label}' falls inside a month.", labels[label], "Use the month's last day."
            )
        edges[label] = month, day.day == 1
    return edges


def _periods(labels: Mapping[str, str], options: ReadOptions, months: int = 12) -> dict[str, Period]:
    split = {label: year for label in labels if (year := _split_year(label))}
    if len(split) == len(labels) and not all(map(period_of, labels)):
        if "year_end" not in options.model_fields_set:
            label = next(iter(labels))
            message = f"'{label}' is a year that does not end in December."
            raise refusal(
                "year-end", message, labels[label], "Set `year_end` to the month in which it ends, such as 6."
            )
        return {label: Period.year(year, options.year_end) for label, year in split.items()}
    if are_numbered(labels):
        first = month_end(2000, options.year_end)
        return {label: Period(first + (int(label) - 1) * months, months) for label in labels}
    if all(re.fullmatch(r"\d\d?", label) for label in labels):
        return {label: Period.year(full_year(int(label)), options.year_end) for label in labels}
    return {label: period for label in labels if (period := period_of(label, options.year_end))}


def are_numbered(labels: Collection[str]) -> bool:
    """Whether these count periods from 0 or 1, and are not years cut to two digits."""
    return (
        all(label.isdecimal() and len(label) < 4 for label in labels)
        and any(len(label) == 1 for label in labels)
        and max(map(int, labels)) < 2 * len(labels) + 2
    )


def length_named(heading: str) -> int | None:
    """The months in the kind of period that a heading names."""
    return next((months for months, words in _LENGTHS.items() if says(heading, words)), None)


def opening_month(label: str, day_first: bool = False) -> int | None:
    """The month number at which a label starts, if it is a month or the first day of one."""
    if period := period_of(label):
        return period.start if period.months == 1 else None
    day = read_date(_bare(label), day_first)
    return month_of(day) - 1 if day and day.day == 1 else None


def openings(labels: Collection[str], order: str | None) -> dict[str, int]:
    """Where each label starts, if every one could name a longer period by its first month or day."""
    for day_first in [order == "day_first"] if order else [False, True]:
        starts = dict(
            takewhile(
                lambda item: item[1], ((label, opening_month(label, day_first) or 0) for label in labels)
            )
        )
        if len(starts) == len(labels):
            return starts
    return {}


def read_valuations(labels: Mapping[str, str], options: ReadOptions, months: int = 12) -> dict[str, int]:
    """`labels` maps each label to its place. `months` is the length of a numbered period."""
    if months < 12 and all(label.isdecimal() and len(label) < 4 for label in labels):
        return {label: month_end(2000, options.year_end) + int(label) * months for label in labels}
    ends = {label: period.end for label, period in _periods(labels, options).items()}
    edges = _edges({label: place for label, place in labels.items() if label not in ends}, options)
    return ends | {label: month for label, (month, _) in edges.items()}


def read_origins(
    labels: Mapping[str, str], options: ReadOptions, months: int | None = None
) -> dict[str, Period]:
    """A first of the month starts a period and a month end closes one; their spacing gives its length.

    `months` is the length that a heading gives them, for labels that do not show it.
    """
    periods = _periods(labels, options, months or 12)
    edges = _edges({label: place for label, place in labels.items() if label not in periods}, options)
    earliest = min((month for month, _ in edges.values()), default=0)
    length = math.gcd(12, *(month - earliest for month, _ in edges.values()))
    for label, (month, starts) in edges.items():
        periods[label] = Period(month if starts else month - length, length)
    first = next(iter(periods), "")
    for label, period in periods.items():
        if period.months != periods[first].months:
            message = f"'{label}' and '{first}' are periods of different lengths."
            raise refusal(
                "mixed-origins", message, labels[label], "Use one length of origin period in a file."
            )
    starts_at = sorted({period.start for period in periods.values()})
    length = math.gcd(12, *(start - starts_at[0] for start in starts_at))
    if (len(starts_at) > 2 or length == months) and periods[first].months == 1 < length:
        # Months a quarter or a year apart name the end of such a period (Dec 2019) or its start (Jan 2019).
        shift = 0 if starts_at[0] % 3 == 0 else 1 - length
        return {label: Period(period.start + shift, length) for label, period in periods.items()}
    return periods


def read_ages(
    labels: Mapping[str, str], observed: Iterable[tuple[Period, str]], heading: str, options: ReadOptions
) -> dict[str, int]:
    """Months from the start of the origin period. `observed` has the origin and label of each cell in use.

    The right unit is the one that puts the origins' last cells on one diagonal.
    """
    counts = {}
    for label, place in labels.items():
        if (count := age_count(label)) is None:
            raise refusal(
                "bad-age", f"'{label[:60]}' is not an age.", place, "Write months (12, 24) or lags (1, 2)."
            )
        counts[label] = count
    if all(label[0] in "Vv" for label in labels):
        # R numbers unnamed columns by position, and V1 may be the origins.
        counts = {label: count - min(counts.values()) + 1 for label, count in counts.items()}
    last: dict[Period, int] = {}
    for origin, label in observed:
        last[origin] = max(last.get(origin, 0), counts[label])

    def aligned(unit: int) -> int:
        months = [origin.start + count * unit for origin, count in last.items()]
        return months.count(max(months, default=0))

    length, spacing = next(iter(last)).months if last else 12, math.gcd(*counts.values()) or 1
    wording = re.sub(r"\d", " ", f"{heading} {next(iter(labels))}")
    unit = 1 if spacing > 1 or min(counts.values()) > 2 or says(wording, "months?|mos?") else length
    unit = 3 if spacing == 1 and says(wording, "quarters?|qtrs?") else unit
    best = max((1, 3, 6, 12), key=aligned)
    if options.age_unit:
        unit = AGE_MONTHS[options.age_unit]
    elif spacing % 12 and aligned(best) > max(aligned(unit), len(last) / 3):
        unit = best
    ages = {label: (count + spacing * (0 in counts.values())) * unit for label, count in counts.items()}
    if ages[oldest := max(ages, key=ages.__getitem__)] > OLDEST_AGE:
        raise refusal(
            "bad-age",
            f"'{oldest}' would be over 200 years.",
            labels[oldest],
            "Correct it, or set `age_unit`.",
        )
    return ages
