"""Random triangles, written in every layout, spelling and format, read back equal."""

from datetime import date
from itertools import pairwise

import pytest
from data_files import FORMATS, measures, only, read
from hypothesis import given, settings
from hypothesis import strategies as st

from reportgen.periods import Period, month_end


@st.composite
def triangles(draw):
    """Paid and reported rows. They may fall or be negative; each origin's first cell is not zero."""
    size = draw(st.integers(3, 6))
    amounts = st.one_of(st.integers(-50_000, 900_000_000), st.sampled_from([0, 1200, 2400, 201_900]))

    def rows():
        return [
            [draw(st.integers(2_000, 500_000)) / 100, *(draw(amounts) / 100 for _ in range(size - index - 1))]
            for index in range(size)
        ]

    return draw(st.integers(1985, 2030)), {"paid": rows(), "reported": rows()}


def long_by_age(first, data, amount, origin, day):
    cells = zip(data["paid"], data["reported"], strict=True)
    return [["Loss report"], [], [" Accident Year", "AGE (months)", "Paid Losses ", "case_incurred"]] + [
        [origin(first + index), 12 * (age + 1), amount(paid), amount(reported)]
        for index, rows in enumerate(cells)
        for age, (paid, reported) in enumerate(zip(*rows, strict=True))
    ]


def long_by_date(first, data, amount, origin, day):
    return [["AY", "Measure", "Valuation Date", "Amount"]] + [
        [origin(first + index), name, day(first + index + age), amount(value)]
        for name, rows in data.items()
        for index, row in enumerate(rows)
        for age, value in enumerate(row)
    ]


def blocks(heads, newest_first=False, filler=None, indent=0, incremental=False):
    def write(first, data, amount, origin, day):
        lines = []
        for name, rows in data.items():
            size = len(rows)
            if incremental:
                rows = [[row[0], *(round(b - a, 2) for a, b in pairwise(row))] for row in rows]
            body = [
                [origin(first + index), *map(amount, row), *[filler] * index]
                for index, row in enumerate(rows)
            ]
            lines += [
                [f"{'Incremental' if incremental else 'Cumulative'} {name} losses"],
                ["Origin", *map(heads, range(size))],
            ]
            lines += [*(body[::-1] if newest_first else body), [], ["Note: unaudited"], []]
        return [[None] * indent + line for line in [[]] * indent + lines]

    return write


def by_valuation(first, data, amount, origin, day):
    lines = []
    for name, rows in data.items():
        lines += [[name.title()], ["Year", *(day(first + step) for step in range(len(rows)))]]
        lines += [
            [origin(first + index), *["XXX"] * index, *map(amount, row)] for index, row in enumerate(rows)
        ]
    return lines


def side_by_side(first, data, amount, origin, day):
    halves = [
        blocks(lambda age: 12 * age + 12)(first, {name: rows}, amount, origin, day)
        for name, rows in data.items()
    ]
    width = len(data["paid"]) + 2
    return [[*left, *[None] * (width - len(left)), *right] for left, right in zip(*halves, strict=True)]


def stacked(first, data, amount, origin, day):
    return [["Type", "AY", *range(12, 12 * len(data["paid"]) + 1, 12)]] + [
        [name, origin(first + index), *map(amount, row)]
        for name, rows in data.items()
        for index, row in enumerate(rows)
    ]


def origins_across(first, data, amount, origin, day):
    lines = []
    for name, rows in data.items():
        lines += [[name], ["Age", *(origin(first + index) for index in range(len(rows)))]]
        lines += [
            [12 * age + 12, *(amount(row[age]) for row in rows if age < len(row))] for age in range(len(rows))
        ]
        lines += [[]]
    return lines


LAYOUTS = {
    "long by age": long_by_age,
    "long by date": long_by_date,
    "months": blocks(lambda age: 12 * age + 12),
    "lags from one, newest first": blocks(lambda age: age + 1, newest_first=True),
    "lags from zero, indented": blocks(lambda age: f"Dev {age}", indent=3),
    "zeros in the future": blocks(lambda age: f"{12 * age + 12} mos", filler=0),
    "dashes in the future": blocks(lambda age: f"Year {age + 1}", filler="-"),
    "incremental": blocks(lambda age: 12 * age + 12, incremental=True),
    "columns named by R": blocks(lambda age: f"V{age + 1}"),
    "by valuation": by_valuation,
    "side by side": side_by_side,
    "stacked": stacked,
    "origins across": origins_across,
}
AMOUNTS = [
    lambda value: value,
    lambda value: f"{value:,.2f}",
    lambda value: f" ${value:,.2f} " if value > 0 else f"$({-value:,.2f})" if value else " $ -  ",
    lambda value: f"{value:,.2f}".translate(str.maketrans(",.", ".,")),
    lambda value: f"{value:,.2f}".translate(str.maketrans(",.-", "\u00a0,−")),
]
ORIGINS = [int, "AY {}".format, "{}-01-01".format, "12/31/{}".format, lambda year: f"AY{year % 100:02}"]
DAYS = [
    int,
    "{}-12-31".format,
    "31/12/{}".format,
    "December 31, {}".format,
    "{}Q4".format,
    "{}1231".format,
    lambda year: f"31-Dec-{year % 100:02}",
    lambda year: (date(year, 12, 31) - date(1899, 12, 30)).days,
]


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=12)
@given(triangles(), *map(st.sampled_from, (AMOUNTS, ORIGINS, DAYS, FORMATS)))
def test_a_triangle_is_read_back_equal(layout, drawn, amount, origin, day, save):
    first, data = drawn
    reading = read(save(LAYOUTS[layout](first, data, amount, origin, day)))
    assert only(reading).origins[0] == Period.year(first)
    assert reading.valuation == month_end(first + len(data["paid"]) - 1)
    for name, rows in measures(reading).items():
        assert rows == [pytest.approx(row, abs=1e-6) for row in data[name]]
    assert measures(reading).keys() == data.keys()


def test_ages_a_year_apart_are_months_wherever_the_last_amounts_fall():
    paid = [[20, 0, 0, 0, 0], [20, 1, 0, 0], [20, 0, 0], [20, 0], [20]]
    rows = blocks(lambda age: 12 * age + 12)(1985, {"paid": paid}, int, int, int)
    assert measures(read(rows)) == {"paid": paid}
