"""The shares that a phrase such as '10% of surplus' or 'a tenth of reserves' states."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

_COUNTS = dict(
    zip(
        ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"],
        range(1, 11),
        strict=True,
    )
)
_COUNTS |= {"twelve": 12, "fifteen": 15, "twenty": 20, "twenty-five": 25, "thirty": 30, "fifty": 50}
_FRACTIONS = {"half": 2, "third": 3, "quarter": 4, "fifth": 5, "eighth": 8, "tenth": 10, "twentieth": 20}
_SHARE = re.compile(
    rf"(?<![\w.-])(?:(?P<count>\d*\.?\d+|{'|'.join(_COUNTS)})\s*(?:%|per ?cent\b|pct\b)"
    rf"|(?:(?:an?|one)[ -])?(?P<fraction>{'|'.join(_FRACTIONS)})(?= of\b)|1/(?P<divisor>[1-9]\d*)(?:th)?)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class StatedShare:
    value: float
    # Half of the last digit written.
    rounding: float
    before: str
    after: str


def stated_shares(phrase: str) -> Iterator[StatedShare]:
    for found in _SHARE.finditer(phrase):
        count = (found["count"] or "").lower()
        if count:
            value = (_COUNTS.get(count) or float(count)) / 100
        else:
            value = 1 / (int(found["divisor"]) if found["divisor"] else _FRACTIONS[found["fraction"].lower()])
        rounding = 0.005 / 10 ** len(count.partition(".")[2])
        yield StatedShare(value, rounding, phrase[: found.start()], phrase[found.end() :])
