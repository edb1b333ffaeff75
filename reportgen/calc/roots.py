"""The root of a function of one number."""

from __future__ import annotations

from collections.abc import Callable


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where `function` is zero, to the last digits. It must differ in sign at `low` and `high`."""
    # Commands that solve nothing are spared the import of scipy.
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-15, maxiter=500))
