"""Array types, and arithmetic in which NaN means "does not exist"."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Ints = NDArray[np.int64]
# Of any width: an array with an entry for each of millions of records takes 32 bits where that is enough.
Integers = NDArray[np.signedinteger[Any]]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def divide(numerator: ArrayLike, denominator: ArrayLike) -> Floats:
    """Element-wise quotient, NaN where the denominator is zero."""
    top, bottom = np.broadcast_arrays(floats(numerator), floats(denominator))
    return floats(np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom != 0))


def share(part: float | None, whole: float | None) -> float | None:
    """`part / whole`, or None unless both exist and the whole is positive."""
    return None if part is None or whole is None or not whole > 0 else part / whole


def difference(first: float | None, second: float | None) -> float | None:
    return None if first is None or second is None else first - second


def total(values: ArrayLike | list[float | None] | None) -> float | None:
    """The sum, or None if any part is missing: missing is not zero."""
    if values is None:
        return None
    result = float(np.sum(np.asarray(values, dtype=np.float64)))
    return result if np.isfinite(result) else None


def round_half_up(values: ArrayLike, places: int = 0) -> Floats:
    """Round halves away from zero, as spreadsheets do."""
    scaled = floats(values) * 10.0**places
    # The inner rounding removes binary noise: 1.0005 is stored just below its half.
    return floats(np.sign(scaled) * np.floor(np.round(np.abs(scaled), 7) + 0.5) / 10.0**places)


def sum_by(amounts: Floats, groups: Ints, size: int) -> Floats:
    """The rows of `amounts` added into `size` groups."""
    sums = np.zeros((size, *amounts.shape[1:]))
    np.add.at(sums, groups, amounts)
    return sums
