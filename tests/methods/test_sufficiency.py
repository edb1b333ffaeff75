"""`sufficiency` against the paper's illustrations and regression cases."""

import numpy as np
import pytest
from support import memo_result, memo_text, published, refusal_of, results_of, sample_with

from reportgen.calc.variability.sufficiency import YearChecks, year_checks

CASES = published("shapland")
BANDS = {
    "below expected value": "below",
    "reasonable and prudent": "prudent",
    "reasonable and conservative": "conservative",
    "above range": "above",
}
CURVE = {"mean": 100, "sd": 50}


@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if case["inputs"]["method"] == "assess"]
)
def test_bands(name):
    given, expected = CASES[name]["inputs"], CASES[name]["expected"]
    settings = {key: given.get(key) for key in ("carried", "upper", "prior_sufficiency")}
    found = memo_result(
        "sufficiency", {"distribution": {"mean": 100, "sd": given["distribution"]["se"]}, **settings}
    )["findings"]
    found |= found["total"]
    assert found["band"] == BANDS[expected["band"]]
    for key in expected.keys() - {"band"}:
        assert found[key] == pytest.approx(expected[key], abs=1e-4), key


@pytest.mark.parametrize("name", ["table-2-low", "table-2-medium", "table-2-high"])
def test_table_2(name):
    given = CASES[name]["inputs"]
    stated = {"mean": 100, "percentiles": dict(zip([0.5, 0.75, 0.9], [100, *given["reserves"]], strict=True))}
    found = memo_result(
        "sufficiency", {"distribution": stated, "carried": 100, "other_surplus": given["base_surplus"]}
    )["findings"]
    assert (
        np.transpose([case["at_reserves"][-2:] for case in found["surplus_cases"]]).tolist()
        == CASES[name]["expected"]["surplus"]
    )
    assert found["disclosed"] is None


def test_exhaustion_of_surplus():
    found = memo_result(
        "sufficiency", {"distribution": CURVE, "carried": 100, "other_surplus": [120, 160]}, surplus=80
    )["findings"]
    assert [case["exhaustion"] for case in found["surplus_cases"]] == pytest.approx(
        CASES["exhaustion"]["expected"]["exhaustion"], abs=1e-4
    )


def test_lines_share_the_margin_and_the_median():
    given, expected = CASES["concepts-5-and-6"]["inputs"], CASES["concepts-5-and-6"]["expected"]
    lines = [
        {"name": mean, "mean": mean, "sd": sd} for mean, sd in zip(given["means"], given["ses"], strict=True)
    ]
    settings = {"lines": lines, "correlation": given["correlation"], "carried": 380, "floor": "median"}
    split = memo_result("sufficiency", settings)["findings"]["allocation"]
    assert split["margins"] == pytest.approx(expected["allocated_margin"], abs=1e-4)
    assert split["floors"] == pytest.approx(expected["adjusted_medians"], abs=1e-4)


def test_diagnostics():
    means, errors = np.array([0.0, 100, 400, 1000]), np.array([0.0, 100, 180, 300])
    assert year_checks(means, errors, 400) == YearChecks(True, True, True, True)
    assert year_checks(means, errors[::-1], 200) == YearChecks(True, False, False, True)


def test_a_range_of_estimates_gives_no_probability():
    audiences = [
        {"name": "regulators", "low": 120, "high": 133},
        {"name": "tax authorities", "low": 97, "high": 115},
    ]
    text = memo_text(
        "sufficiency", {"estimates": {"low": 70, "high": 140}, "carried": 100, "audiences": audiences}
    )
    assert "is below the midpoint of the range of estimates, 105" in text
    assert "No reserve would satisfy" in text
    assert "%" not in text


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"distribution": CURVE}, "no carried reserve"),
        ({"distribution": {"mean": 9, "percentiles": {0.25: 7, 0.8: 14}}, "carried": 9}, "must reach"),
        ({"lines": [{"name": "A", **CURVE}] * 3, "correlation": -0.9, "carried": 9}, "cannot all hold"),
    ],
)
def test_refusals(settings, words):
    assert words in refusal_of(memo_result, "sufficiency", settings)


def test_an_engagement_needs_no_settings(tmp_path):
    results = results_of(sample_with(tmp_path, methods={"sufficiency": {}}))
    found, whole = results["methods"]["sufficiency"]["result"]["findings"], results["total"]["net"]
    assert found["disclosed"] == pytest.approx(whole["outcomes"]["percentiles"]["95"])
    assert found["allocation"]["combined_sd"] == pytest.approx(whole["outcomes"]["sd"], rel=1e-3)
