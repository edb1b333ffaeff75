"""The Munich chain ladder and the additive method. Expected ultimates were computed by chainladder 0.10.1."""

import numpy as np
import pytest
from pytest import approx
from support import engagement_with, long_csv, refusal_of, results_of

from reportgen.calc.reserving.munich import munich_terms

# Quarg and Mack's (2004) fire portfolio, and Schmidt's (2006) example, as chainladder's samples give them.
PAID = [
    [576, 1804, 1970, 2024, 2074, 2102, 2131],
    [866, 1948, 2162, 2232, 2284, 2348],
    [1412, 3758, 4252, 4416, 4494],
    [2286, 5292, 5724, 5850],
    [1868, 3778, 4648],
    [1442, 4010],
    [2044],
]
REPORTED = [
    [978, 2104, 2134, 2144, 2174, 2182, 2174],
    [1844, 2552, 2466, 2480, 2508, 2454],
    [2904, 4354, 4698, 4600, 4644],
    [3502, 5958, 6070, 6142],
    [2812, 4882, 4852],
    [2642, 4406],
    [5022],
]
LOSSES = [
    [1001, 1855, 2423, 2988, 3335, 3483],
    [1113, 2103, 2774, 3422, 3844],
    [1265, 2433, 3233, 3977],
    [1490, 2873, 3880],
    [1725, 3261],
    [1889],
]
EXPOSURE = [4025, 4456, 5315, 5986, 6939, 8158]
FIRE = long_csv(paid=PAID, reported=REPORTED)


def methods_of(folder, csv, method, **chosen):
    chosen = {"weights": {"methods": {method: 1}}, **chosen}
    found = results_of(engagement_with(folder, csv, segments={"All": {"net": chosen}}))
    return {
        name: item.get("ultimate_by_origin")
        for name, item in found["segments"]["All"]["net"]["methods"].items()
    }


def test_munich_matches_chainladder(tmp_path):
    found = methods_of(tmp_path, FIRE, "paid_munich", paid={"tail": 1})
    assert found["paid_munich"] == approx(
        [2131, 2381.839, 4609.623, 6133.652, 4954.31, 4671.888, 7561.22], abs=1e-3
    )
    assert found["reported_munich"] == approx(
        [2174, 2443.331, 4632.325, 6180.019, 4955.07, 4669.756, 7653.322], abs=1e-3
    )


def test_munich_correlations_match_chainladder():
    paid, reported = (
        np.array([row + [np.nan] * (7 - len(row)) for row in rows]) for rows in (PAID, REPORTED)
    )
    used = np.ones((7, 6), dtype=bool)
    found = [munich_terms(*pair, used).correlation for pair in ((paid, reported), (reported, paid))]
    assert found == approx([0.636021, 0.436187], abs=1e-6)


def test_additive_matches_chainladder(tmp_path):
    found = methods_of(tmp_path, long_csv(paid=LOSSES, exposure=EXPOSURE), "paid_additive")
    assert found["paid_additive"] == approx(
        [3483, 4007.848, 4654.362, 5492.007, 6198.102, 7152.825], abs=1e-3
    )


def test_additive_recovers_losses_that_follow_the_trend_and_the_rates(tmp_path):
    """Rates doubled on a steady book whose costs rise by a tenth a year."""
    csv = long_csv(paid=[[100, 150, 200], [110, 165], [121]], premium=[400, 400, 800])
    rates = {"changes": [{"date": "2003-01-01", "change": "100%"}], "term": 0}
    found = methods_of(tmp_path, csv, "paid_additive", trend="10%", rate_changes=rates, paid={"tail": 1.5})
    assert found["paid_additive"] == approx([300, 330, 363])


def test_they_run_only_when_named(tmp_path):
    csv = long_csv(paid=PAID, reported=REPORTED, premium=[8000] * 7)
    assert not [
        name for name in methods_of(tmp_path, csv, "paid_bf") if "munich" in name or "additive" in name
    ]
    found = methods_of(
        tmp_path, csv, "paid_bf", expected={"from_origins": 2007, "from_method": "reported_munich"}
    )
    assert found["expected_loss_ratio"][-1] == approx(7653.322, abs=1e-3)


@pytest.mark.parametrize(
    ("csv", "method", "words"),
    [
        (long_csv(paid=PAID), "paid_munich", "no reported losses"),
        (long_csv(paid=PAID, reported=PAID), "paid_munich", "too few"),
        (long_csv(paid=[*PAID[:-1], [0]], reported=REPORTED), "paid_munich", "no result for 2007"),
        (FIRE, "paid_additive", "no premium or exposure"),
        (FIRE, "paid_munic", "paid_munich"),
    ],
)
def test_refusals(tmp_path, csv, method, words):
    assert words in refusal_of(methods_of, tmp_path, csv, method)
