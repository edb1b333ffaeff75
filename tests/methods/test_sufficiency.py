"""`sufficiency` against the paper's illustrations and regression cases."""

import numpy as np
import pytest
from support import memo_result, memo_text, published, refusal_of, results_of, sample_with

from reportgen.calc.variability.sufficiency import YearChecks, year_checks
from reportgen.methods.context import Context
from reportgen.methods.shared.stated_distribution import StatedDistribution
from reportgen.methods.sufficiency import METHOD
from reportgen.methods.sufficiency.settings import SufficiencySettings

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


def stated(given):
    if given["family"] == "points":
        return {"values": given["values"]}
    if given["family"] == "uniform":
        ends = {0: given["low"], 1: given["high"]}
        return {"mean": (given["low"] + given["high"]) / 2, "percentiles": ends}
    if given["family"] == "percentiles":
        levels = dict(zip(given["probabilities"], given["amounts"], strict=True))
        return {"mean": given["mean"], "percentiles": levels}
    return {"family": given["family"], "mean": given["mean"], "sd": given["se"]}


def check(name, found):
    for key, expected in CASES[name]["expected"].items():
        assert found[key] == pytest.approx(expected, abs=CASES[name]["tolerance"][key]), key


@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if case["inputs"]["method"] == "describe"]
)
def test_stated_distributions(name):
    given = CASES[name]["inputs"]
    outcomes = StatedDistribution(**stated(given["distribution"])).built()
    found = {
        "mean": outcomes.mean,
        "quantiles": [outcomes.quantile(level) for level in given.get("probabilities", [])],
        "shortfall": [1 - outcomes.cdf(amount) for amount in given.get("amounts", [])],
    }
    check(name, found)


def test_the_fixed_percentage_and_the_variation_by_year():
    given = CASES["footnote-30"]["inputs"]
    years = [
        {"name": mean, "mean": mean, "sd": sd} for mean, sd in zip(given["means"], given["ses"], strict=True)
    ]
    share = CASES["table-1-percent"]["inputs"]["fraction"]
    settings = SufficiencySettings(distribution=CURVE, carried=100, fixed_share=share, years=years)
    tables = {item.key: item for item in METHOD.exhibits(METHOD.run(settings, Context()))}
    low, high = (column.values[1] for column in tables["ranges"].columns[1:3])
    check("table-1-percent", {"low": low, "high": high})
    check("footnote-30", {"cv": tables["years"].columns[3].values})


def test_the_midpoint_and_the_range_that_suits_every_user():
    ends, users = CASES["midpoint"]["inputs"], CASES["common-interest"]["inputs"]
    audiences = [
        {"name": low, "low": low, "high": high, "materiality": standard}
        for (low, high), standard in zip(users["ranges"], users["materiality"], strict=True)
    ]
    estimates = {key: ends[key] for key in ("low", "high")}
    result = memo_result(
        "sufficiency", {"estimates": estimates, "carried": ends["carried"], "audiences": audiences}
    )
    check("midpoint", result)
    check("common-interest", result["common"])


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
    given, expected = CASES["concepts-1-to-4"]["inputs"], CASES["concepts-1-to-4"]["expected"]
    means, errors = np.array([given["means"], given["ses"]], dtype=float)
    assert year_checks(means, errors, given["total_se"]) == YearChecks(
        *(expected[f"concept_{n}"] for n in range(1, 5))
    )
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
        ({"distribution": CURVE, "correlation": 0.5}, "goes with `lines`"),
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
