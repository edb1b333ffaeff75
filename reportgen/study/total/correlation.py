"""The correlations between the segments' outcomes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats
from reportgen.calc.correlation import correlation_matrix
from reportgen.engagement.calibration import Correlation, fitted
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.key import Setting


def segment_correlations(chosen: Correlation, names: Sequence[str]) -> Floats:
    """The matrix for all the book's segments, in the order of `names`."""
    default = fitted().parameters.correlation if chosen.default is None else chosen.default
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
    if default >= 0 and not chosen.pairs:
        return matrix
    try:
        return correlation_matrix(matrix, len(names))
    except NotApplicable as reason:
        message, remedy = f"These cannot be used: {reason}.", "Bring the correlations closer together."
        raise refusal("bad-correlation", message, "correlation", remedy) from None


def among(matrix: Floats, names: Sequence[str], chosen: Sequence[str]) -> Floats:
    """The rows and columns of the `chosen` segments."""
    rows = np.array([names.index(name) for name in chosen], dtype=np.int64)
    return matrix[np.ix_(rows, rows)]
