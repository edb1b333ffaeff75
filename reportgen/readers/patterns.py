"""A table of development patterns by age: factors to ultimate, age-to-age factors or shares developed."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.errors import refusal, suggestion
from reportgen.fields import typed_number
from reportgen.formats import percent
from reportgen.readers.records import Records, column_key

Form = Literal["factors_to_ultimate", "age_to_age", "shares_developed"]
Measure = Literal["paid", "reported", "reported_counts", "severity"]
# The measure of a file's only column, where its heading names none.
ANY = "any"
OLDEST_AGE = 2400
_AGE_HEADING = re.compile(r"\b(ages?|months?|maturity|lag|period|interval|years?|quarters?)\b")
_SPAN = re.compile(
    r"(?:(\d+(?:\.\d+)?)\s*(?:months?|mos?\.?)?)?\s*(?:-|–|—|:|/|to)?\s*(\d+|ult\w*\.?|tail|\+)?"
)
# The first that matches is taken.
_MEASURES = {
    "reported_counts": r"^(?!.*closed).*(count|number)",
    "severity": r"severity",
    "paid": r"^(?!.*(unpaid|count|number)).*paid",
    "reported": r"^(?!.*unreported).*(reported|incurred)",
}
_FORMS: dict[Form, str] = {
    "shares_developed": r"%|percent|\bpct\b|share|proportion",
    "factors_to_ultimate": r"\bult|\bcum|\b(cdf|cldf|atu)s?\b",
    "age_to_age": r"age to age|link|\bata\b|incremental",
}


@dataclass(frozen=True)
class PatternColumn:
    """One value for each age. The last age-to-age factor runs to ultimate."""

    form: Form
    ages: tuple[int, ...]
    values: tuple[float, ...]

    @property
    def to_ultimate(self) -> Floats:
        values = floats(self.values)
        if self.form == "age_to_age":
            return floats(np.cumprod(values[::-1])[::-1])
        return floats(1 / values) if self.form == "shares_developed" else values


@dataclass(frozen=True)
class _Row:
    index: int
    age: int
    # Where the label is a span such as 12-24.
    end: int | None
    is_span: bool


def read_patterns(
    table: Records, form: Form | None, columns: Mapping[Measure, str], may_fall: bool
) -> dict[str, PatternColumn]:
    """By measure. `form` and `columns` say what the headings do not."""
    name = table.grid.place(table.rows[0], None) if table.rows else ""
    if not table.values or len(headings := _headings(table)) < 2:
        remedy = "Give a column of ages in months, and a column each for paid and reported losses."
        raise refusal("bad-benchmark", "The benchmark's file holds no pattern.", name, remedy)
    ages = next(
        (key for key, text in headings.items() if _AGE_HEADING.search(text) and not _measure(text)),
        next(iter(headings)),
    )
    rows = _rows(table, ages, headings.pop(ages))
    found = {}
    for measure, key in _columns(table, headings, columns).items():
        own = [row for row in rows if key in table.values[row.index]]
        found[measure] = _column(table, key, headings[key], own, form)
        if not may_fall:
            _refuse_a_fall(found[measure], [table.place(row.index, key) for row in own])
    return found


def _headings(table: Records) -> dict[str, str]:
    """In lower case, with the signs that the keys lose. Empty columns are left out."""
    header = next(row for row in table.grid.rows if list(map(column_key, row)) == table.keys)
    return {
        key: re.sub(r"[\s_–-]+", " ", text.lower())
        for key, text in zip(table.keys, header, strict=True)
        if any(key in row for row in table.values)
    }


def _measure(heading: str) -> str | None:
    return next((measure for measure, words in _MEASURES.items() if re.search(words, heading)), None)


def _columns(table: Records, headings: Mapping[str, str], named: Mapping[Measure, str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for measure, heading in named.items():
        if column_key(heading) not in headings:
            remedy = suggestion(heading, headings.values())
            raise refusal("bad-benchmark", f"The benchmark has no column '{heading}'.", remedy=remedy)
        found[measure] = column_key(heading)
    remedy = "Name the ones to read, as in `columns: {paid: HEADING, reported: HEADING}`."
    for key, heading in () if named else headings.items():
        if (said := _measure(heading)) in found:
            message = f"Both '{headings[found[said]]}' and '{heading}' could be the pattern."
            raise refusal("bad-benchmark", message, table.place(0, key), remedy)
        if said:
            found[said] = key
    if not found and len(headings) > 1:
        raise refusal("bad-benchmark", "No heading says paid or reported.", table.place(0), remedy)
    return found or {ANY: next(iter(headings))}


def _rows(table: Records, key: str, heading: str) -> list[_Row]:
    months = 1 if "month" in heading else 12 if "year" in heading else 3 if "quarter" in heading else 1
    rows: list[_Row] = []
    for index, record in enumerate(table.values):
        label, place = str(record.get(key, "")), table.place(index, key)
        found = _SPAN.fullmatch(label.strip().lower())
        start, end = found.groups() if found else (None, None)
        age = float(start) * months if start else 0.0
        if end and not start and not end.isdecimal() and rows:
            # A last row called Tail starts where the one above ends.
            step = rows[-1].age - rows[-2].age if len(rows) > 1 else 12
            age = rows[-1].end or rows[-1].age + step
        if not 0 < age <= OLDEST_AGE or age % 1:
            remedy = "Write whole months from the start of the origin, such as 12 or 12-24."
            raise refusal("bad-benchmark", f"'{label}' is not an age.", place, remedy)
        if any(row.age == age for row in rows):
            remedy = "Give one row for each age. Keep each line's pattern in a file or sheet of its own."
            raise refusal("bad-benchmark", f"Age {age:g} comes twice.", place, remedy)
        is_closed = bool(end and end.isdecimal())
        rows.append(_Row(index, int(age), int(end or 0) * months if is_closed else None, bool(start and end)))
    rows.sort(key=lambda row: row.age)
    if months == 1 and "month" not in heading and len(rows) > 1 and rows[-1].age == len(rows):
        remedy = "Say which in the heading: 'Age (years)', 'Age (quarters)' or 'Age (months)'."
        raise refusal("bad-benchmark", "These ages may be years or months.", table.place(0, key), remedy)
    return rows


def _column(table: Records, key: str, heading: str, rows: list[_Row], form: Form | None) -> PatternColumn:
    values = [_value(table, row.index, key) for row in rows]
    form = form or next((name for name, words in _FORMS.items() if re.search(words, heading)), None)
    if form is None and any(row.end for row in rows):
        form = "age_to_age"
    if form is None and values[0] < 1 and values == sorted(values):
        form = "shares_developed"
    if form is None:
        remedy = "Set `holds` to factors_to_ultimate, age_to_age or shares_developed."
        message = f"The heading '{heading}' does not say what kind of pattern this is."
        raise refusal("bad-benchmark", message, table.place(rows[0].index, key), remedy)
    ages = [row.age for row in rows]
    if form == "shares_developed" and max(values) > 2:
        values = [value / 100 for value in values]
    if form == "age_to_age":
        for row, following in pairwise(rows):
            if (row.is_span and row.end != following.age) or following.index - row.index not in (1, -1):
                message = f"The factor from {row.age} months does not reach the next, from {following.age}."
                raise refusal(
                    "bad-benchmark",
                    message,
                    table.place(row.index, key),
                    "Give a factor for every interval, in order.",
                )
        if rows[-1].end:
            ages, values = [*ages, rows[-1].end], [*values, 1.0]
    return PatternColumn(form, tuple(ages), tuple(values))


def _value(table: Records, index: int, key: str) -> float:
    text = table.values[index][key]
    try:
        value = float(typed_number(text))
    except ValueError:
        value = 0.0
    if not 1e-6 <= value <= 1e6:
        remedy = "Write a factor such as 1.250 or a share such as 80%, or leave the cell empty."
        raise refusal(
            "bad-benchmark", f"'{text}' is not a positive factor or share.", table.place(index, key), remedy
        )
    return value


def _refuse_a_fall(column: PatternColumn, places: list[str]) -> None:
    shares = np.append(1 / column.to_ultimate, 1.0)
    for index in np.flatnonzero(np.diff(shares) < -1e-9)[:1]:
        then = f"{column.ages[index + 1]} months" if index + 1 < len(column.ages) else "ultimate"
        message = (
            f"The benchmark falls: {percent(shares[index])} is developed at {column.ages[index]} months, "
            f"and {percent(shares[index + 1])} at {then}."
        )
        remedy = (
            "Correct the figure, or `holds`. If recoveries or savings do make it fall, set `may_fall: true`."
        )
        at = index if column.form == "age_to_age" else index + 1
        raise refusal("benchmark-falls", message, places[min(at, len(places) - 1)], remedy)
