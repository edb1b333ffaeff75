"""Checks that a block was found whole."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import pairwise

from reportgen.errors import ReportgenError, refusal
from reportgen.readers.blocks.search import time_run
from reportgen.readers.blocks.shapes import Shape, is_origin
from reportgen.readers.cells import PER_ORIGIN
from reportgen.readers.formats.workbook_xml import NO_STORED_VALUE
from reportgen.readers.labels import titles
from reportgen.readers.labels.numbers import bad_number, number
from reportgen.readers.labels.roles import role_of
from reportgen.readers.labels.time_labels import age_count, rough_month


def check_edges(shape: Shape) -> None:
    """A mistyped label would cut the block short, and the rest would be lost."""
    beyond = [(shape.header, shape.columns[-1] + 1), (shape.rows[-1] + 1, shape.origin_column)]
    for at in (at for at in beyond if shape.cell(*at) == NO_STORED_VALUE):
        raise ReportgenError([bad_number(NO_STORED_VALUE, "", shape.place(*at))])
    if not shape.label:
        _check_ages(shape)
    if not shape.nesting:
        _check_origins(shape)


def _check_ages(shape: Shape) -> None:
    for column in _lost_columns(shape):
        label = shape.head(column)
        message = (
            f"'{label}' breaks the run of ages or dates." if label else "These figures have no age or date."
        )
        raise refusal(
            "bad-age", message, shape.place(shape.header, column), "Correct it, or set the `range`."
        )


def _lost_columns(shape: Shape) -> Iterator[int]:
    """Columns before, inside or after the block that hold part of its figures."""
    read = rough_month if shape.dated else age_count
    times = {column: read(shape.head(column)) or 0 for column in shape.columns}
    before, last = shape.columns[0] - 1, shape.columns[-1]

    first = shape.head(before)
    heading = f"{shape.cell(shape.header - 1, before)} {first}"
    if (
        before > max(shape.origin_column, shape.box.left)
        and not titles.is_derived(heading)
        and titles.measure_of(heading) not in PER_ORIGIN
        and any(
            shape.has_numbers(row, [before]) and not shape.has_numbers(row, shape.columns)
            for row in shape.rows
        )
    ):
        yield before
    steps = {left: abs(times[right] - times[left]) for left, right in pairwise(shape.columns)}
    for left, step in steps.items():
        skipped = step > min(steps.values()) and left + 1 not in times
        if skipped and any(shape.has_numbers(row, [left + 1]) for row in shape.rows):
            yield left + 1
    label, previous = shape.head(last + 1), times[shape.columns[-2]]
    if label and (read(shape.head(last + 2)) == 3 * times[last] - 2 * previous or read(label) == times[last]):
        yield last + 1
    going_on = [row for row in shape.rows if shape.has_numbers(row, [last + 1])]
    if (
        len(going_on) == 1
        and not re.search(r"[^\W\d]{3}", f"{shape.cell(shape.header - 1, last + 1)} {label}")
        and _are_close(shape.cell(going_on[0], last), shape.cell(going_on[0], last + 1))
    ):
        yield last + 1


def _are_close(first: str, second: str) -> bool:
    try:
        return math.isclose(number(first) or 0.0, number(second) or 0.0, rel_tol=0.3)
    except ValueError:
        return False


def _check_origins(shape: Shape) -> None:
    months = {
        row: month for row in shape.rows if (month := rough_month(shape.cell(row, shape.origin_column)))
    }
    gaps = {row: abs(months[below] - months[row]) for row, below in pairwise(months)}
    for row, gap in gaps.items() if not shape.keys else ():
        if gap > min(gaps.values()) and row + 1 not in months and shape.has_numbers(row + 1, shape.columns):
            place = shape.place(row + 1, shape.origin_column)
            raise refusal(
                "bad-date", "These figures have no origin period.", place, "Write a year such as 2019."
            )
    for row, step in ((shape.rows[-1] + 1, 1), (shape.rows[0] - 1, -1)):
        label = shape.cell(row, shape.origin_column)
        numbers = shape.has_numbers(row, shape.columns)
        heading = step < 0 and row <= shape.header
        if numbers and not heading and not titles.is_total(label) and not titles.is_derived(label):
            goes_on = (
                step > 0
                and is_origin(shape.cell(row + 1, shape.origin_column))
                and role_of(label) != "origin"
            )
            if (goes_on and not time_run([shape.cell(row, at) for at in shape.columns], 0)[0]) or re.search(
                r"\d\S\d\d|\d\d\S\d", label
            ):
                message = f"'{label}' is not an origin period."
                remedy = "Write a year such as 2019. Segments need a column of their own, or a block each."
                raise refusal("bad-date", message, shape.place(row, shape.origin_column), remedy)
