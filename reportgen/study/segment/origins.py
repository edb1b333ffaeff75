"""Which rows a setting means by "2019", "2019-2021" or "all"."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import numpy as np

from reportgen.arrays import Flags, Floats, floats
from reportgen.errors import refusal
from reportgen.key import Setting
from reportgen.periods import PRIOR, Period
from reportgen.triangle import LossData


def origin_mask(selector: str, origins: Sequence[Period], setting: str) -> Flags:
    names = [origin.name for origin in origins]
    text = selector.strip().upper()
    if text == "ALL":
        return np.ones(len(names), dtype=bool)
    span = re.fullmatch(r"(\d{4}\S*?)\s*(?:-|–|TO)\s*(\d{4}\S*)", text)
    first, last = span.groups() if span else (text, text)
    if first not in names or last not in names or names.index(first) > names.index(last):
        remedy = f"The origins run from {names[0]} to {names[-1]}."
        raise refusal("unknown-origin", f"'{selector}' is not an origin or a span of them.", setting, remedy)
    index = np.arange(len(names))
    return (index >= names.index(first)) & (index <= names.index(last))


def is_prior(selector: str) -> bool:
    return selector.strip().lower() == PRIOR.lower()


def by_origin(
    values: Mapping[str, float], origins: Sequence[Period], default: Floats | float, setting: Setting
) -> Floats:
    result = np.full(len(origins), default, dtype=np.float64)
    for selector, value in values.items():
        result[origin_mask(selector, origins, setting / selector)] = value
    return result


def rows_named(selector: str, data: LossData, setting: str) -> Flags:
    """As `origin_mask`, over the rows of `data.labels`."""
    if is_prior(selector) and data.prior:
        return np.array([label == PRIOR for label in data.labels])
    return np.asarray(
        data.with_prior(floats(origin_mask(selector, data.origins, setting)), 0.0), dtype=np.bool_
    )


def with_future(data: LossData) -> list[Period]:
    """The origins, then the periods that have exposure and have not begun."""
    return [*data.origins, *sorted(data.future)]
