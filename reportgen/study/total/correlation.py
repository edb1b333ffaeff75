"""The correlations between the segments' outcomes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats
from reportgen.calc.correlation import correlation_matrix
from reportgen.engagement.calibration import Correlation
from reportgen.engagement.model import Engagement
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.key import Setting
from reportgen.study.defaults.version import version


def segment_correlations(chosen: Correlation, fitted: float, names: Sequence[str]) -> Floats:
    """The matrix for all the book's segments, in the order of `names`."""
    default = fitted if chosen.default is None else chosen.default
    matrix = np.where(np.eye(len(names), dtype=bool), 1.0, default)
    seen: set[frozenset[str]] = set()
    for index, pair in enumerate(chosen.pairs):
        setting = Setting("correlation", "pairs", index)
        for name in pair.between:
            if name not in names:
                raise refusal(
                    "unknown-segment", f"There is no segment '{name}'.", setting, suggestion(name, names)
                )
        both = frozenset(pair.between)
        if len(both) < 2 or both in seen:
            remedy = "Name two different segments, and each pair once."
            raise refusal("bad-correlation", "This pair repeats a segment or another pair.", setting, remedy)
        seen.add(both)
        first, second = map(names.index, pair.between)
        matrix[first, second] = matrix[second, first] = pair.value
    return matrix if default >= 0 and not chosen.pairs else _checked(matrix)


def among(matrix: Floats, names: Sequence[str], chosen: Sequence[str]) -> Floats:
    """The rows and columns of the `chosen` segments."""
    rows = np.array([names.index(name) for name in chosen], dtype=np.int64)
    return matrix[np.ix_(rows, rows)]


def with_items(matrix: Floats, engagement: Engagement, segments: Sequence[str | None]) -> Floats:
    """Among these `segments`, where None is an item with no triangle and takes the correlation of any other pair."""
    chosen, rows = engagement.settings.correlation, {name: row for row, name in enumerate(engagement.book)}
    default = (
        version(engagement.settings.defaults).outcomes.correlation
        if chosen.default is None
        else chosen.default
    )
    between = np.where(np.eye(len(segments), dtype=bool), 1.0, default)
    places = np.flatnonzero([name is not None for name in segments])
    own = np.array([rows[name] for name in segments if name is not None], dtype=np.int64)
    between[np.ix_(places, places)] = matrix[np.ix_(own, own)]
    return between if None not in segments else _checked(between)


def _checked(matrix: Floats) -> Floats:
    try:
        return correlation_matrix(matrix, len(matrix))
    except NotApplicable as reason:
        message, remedy = f"These cannot be used: {reason}.", "Bring the correlations closer together."
        raise refusal("bad-correlation", message, "correlation", remedy) from None
