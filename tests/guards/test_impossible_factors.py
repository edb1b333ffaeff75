"""A factor that cannot be what was meant is refused, even in a draft."""

import pytest
from support import engagement_with, long_csv, refusal_of, results_of

ORDINARY = [[100, 185, 220, 231], [110, 200, 242], [120, 225], [130]]
EXCESS = [[1, 40, 160, 320], [2, 70, 300], [1, 55], [3]]


def selecting(folder, paid, factors):
    return engagement_with(folder, long_csv(paid=paid), segments={"All": {"net": {"paid": factors}}})


@pytest.mark.parametrize(
    ("factors", "place", "meant"),
    [
        ({"tail": "5%"}, "tail", "1.050"),
        ({"tail": 0.02}, "tail", "1.020"),
        ({"tail": 105}, "tail", "1.050"),
        ({"picks": {12: "1,850"}}, "picks", "1.850"),
        ({"picks": {24: "20%"}}, "picks", "1.200"),
        ({"picks": {60: 1020}}, "picks", "1.020"),
    ],
)
def test_a_slip_is_refused_with_its_likely_meaning(tmp_path, factors, place, meant):
    message = refusal_of(results_of, selecting(tmp_path, ORDINARY, factors))
    assert f"Did you mean {meant}?" in message and f"paid.{place}" in message


@pytest.mark.parametrize(
    ("paid", "factors", "unpaid"),
    [
        (ORDINARY, {"picks": {12: 1, 24: 1, 36: 1}, "tail": 0.97}, -0.03 * 828),
        (ORDINARY, {"picks": {12: 1, 24: 1, 36: 1}, "tail": "105%"}, 0.05 * 828),
        (EXCESS, {"picks": {12: 60, 24: 1, 36: 1}, "tail": 12}, 12 * (675 + 180) - 678),
    ],
)
def test_a_factor_under_one_or_a_large_one_that_the_data_supports_is_used(tmp_path, paid, factors, unpaid):
    methods = results_of(selecting(tmp_path, paid, factors))["segments"]["All"]["net"]["methods"]
    assert methods["paid_chain_ladder"]["unpaid"] == pytest.approx(unpaid)
