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


def every_printed(case, found, left_out=()):
    """Our figure for each one that the case prints. `left_out` names those that we do not give, with why."""
    assert not set(left_out) & set(found), "a figure that we give is listed as left out"
    compared = {key: found[key] for key in case["expected"] if key not in left_out}
    assert compared
    return compared


def assert_all_printed(case, found, left_out=()):
    assert_printed(case, every_printed(case, found, left_out))
