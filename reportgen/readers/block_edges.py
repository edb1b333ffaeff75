"""Checks that a block was found whole."""

from __future__ import annotations

import re
from itertools import pairwise

from reportgen.errors import refusal
from reportgen.readers import titles
from reportgen.readers.blocks import time_run
from reportgen.readers.numbers import is_number
from reportgen.readers.roles import role_of
from reportgen.readers.shapes import Shape, is_origin
from reportgen.readers.time_labels import age_count, rough_month


def check_edges(shape: Shape) -> None:
    """A mistyped label would cut the block short, and the rest would be lost."""
    last, read = shape.columns[-1], rough_month if shape.dated else age_count
    label, beyond = shape.cell(shape.header, last + 1), shape.cell(shape.header, last + 2)
    ends = [read(shape.cell(shape.header, column)) or 0 for column in shape.columns[-2:]]
    if label and (read(beyond) == 3 * ends[1] - 2 * ends[0] or read(label) == ends[1]):
        message = f"'{label}' breaks the run of ages or dates."
        raise refusal(
            "bad-age", message, shape.place(shape.header, last + 1), "Correct it, or set the `range`."
        )
    months = {
        row: month for row in shape.rows if (month := rough_month(shape.cell(row, shape.origin_column)))
    }
    gaps = {row: abs(months[below] - months[row]) for row, below in pairwise(months)}
    for row, gap in gaps.items() if not shape.keys else ():
        if (
            gap > min(gaps.values())
            and row + 1 not in months
            and any(is_number(shape.cell(row + 1, at)) for at in shape.columns)
        ):
            place = shape.place(row + 1, shape.origin_column)
            raise refusal(
                "bad-date", "These figures have no origin period.", place, "Write a year such as 2019."
            )
    for row, step in ((shape.rows[-1] + 1, 1), (shape.rows[0] - 1, -1)):
        label = shape.cell(row, shape.origin_column)
        numbers = any(is_number(shape.cell(row, column)) for column in shape.columns)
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
                raise refusal(
                    "bad-date", message, shape.place(row, shape.origin_column), "Write a year such as 2019."
                )
