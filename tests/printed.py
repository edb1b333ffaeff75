"""Comparing results with a published case, within the case's own tolerances."""

import numpy as np


def assert_printed(case, found):
    """Checks every figure in `found`. A null in the case is a cell that is not printed."""
    assert found
    limits = case["tolerance"]
    for key, value in found.items():
        expected = np.array(case["expected"][key], dtype=float)
        actual = np.array(value, dtype=float)
        assert actual.shape == expected.shape, key
        limit = limits.get("by_key", limits).get(key, limits.get("abs"))
        printed = ~np.isnan(expected)
        np.testing.assert_allclose(actual[printed], expected[printed], rtol=0, atol=limit + 1e-9, err_msg=key)


def assert_all_printed(case, found):
    assert_printed(case, {key: found[key] for key in case["expected"]})
