"""`method-variability` against the paper's exhibits, and its invariants."""

import json
import shutil

import numpy as np
import pytest
from support import ROOT, memo_result, memo_text, published, refusal_of, results_of, sample_with

import reportgen
from reportgen.calc.variability.collective import Collective
from reportgen.calc.variability.mack import fit_mack
from reportgen.triangle import Triangle

CASES = published("hayne")
ONE_YEAR = {
    "years": [{"year": 2020}],
    "estimates": [{"year": 2020, "method": "A", "unpaid": 90}, {"year": 2020, "method": "B", "unpaid": 110}],
}


def check(name, **found):
    for key, value in found.items():
        limits = CASES[name]["tolerance"][key]
        value, expected = (np.array(item, dtype=float) for item in (value, CASES[name]["expected"][key]))
        known = ~np.isnan(expected)
        np.testing.assert_allclose(
            value[known], expected[known], limits.get("rel", 0), limits.get("abs", 0), err_msg=key
        )


def test_the_papers_exhibits(tmp_path):
    reportgen.memo("method-variability", None, tmp_path, only=["json"])
    line = json.loads((tmp_path / "method-variability.json").read_bytes())["result"]["lines"][0]
    check("method_weighting", mean=line["unpaid"], sd=line["spread"], total=line["mean"])
    check("contagion", process_sd=line["process_sd"], c=line["contagion"])
    check("mixing", b=line["mixing"], smoothed_severity=np.multiply(line["trend"], 1000))
    names = {
        "case_total": "case",
        "paid.reserve": "paid_unpaid",
        "paid.standard_error": "paid_error",
        "incurred.reserve": "reported_unpaid",
        "incurred.standard_error": "reported_error",
    }
    check("mack_paid_and_incurred", **{printed: line["mack"][key] for printed, key in names.items()})
    assert line["mack"]["conflict"]


def test_the_example_without_rounding(tmp_path):
    shutil.copytree(ROOT / "assets" / "examples" / "method-variability", tmp_path, dirs_exist_ok=True)
    source = tmp_path / "input.yaml"
    text = source.read_text(encoding="utf-8").replace("round_means: true", "round_means: false")
    source.write_text(text, encoding="utf-8")
    reportgen.memo("method-variability", source, tmp_path / "out", only=["json"])
    line = json.loads((tmp_path / "out" / "method-variability.json").read_bytes())["result"]["lines"][0]
    check("method_weighting_unrounded", mean=line["unpaid"], sd=line["spread"], total=line["mean"])
    check("contagion_unrounded", process_sd=line["process_sd"], c=line["contagion"])


def test_mack_by_origin():
    given = CASES["mack_by_origin"]["inputs"]
    paid, case = (Triangle.from_rows(given[key]) for key in ("paid", "case_outstanding"))
    on_paid, on_reported = fit_mack(paid.values), fit_mack(paid.values + case.values)
    found = {
        "paid.development": on_paid.ultimate - paid.latest,
        "paid.se_by_origin": on_paid.standard_errors,
        "incurred.reserve_by_origin": on_reported.ultimate - paid.latest,
        "incurred.se_by_origin": on_reported.standard_errors,
    }
    check("mack_by_origin", **found)


def test_the_aggregate_distribution():
    given = CASES["aggregate_percentiles"]["inputs"]
    rows = list(zip(given["years"], given["reserve"], given["open_ibnr_count"], given["c"], strict=True))
    settings = {
        "years": [{"year": year, "open_claims": count, "contagion": c} for year, _, count, c in rows],
        "estimates": [{"year": year, "method": "Selected", "unpaid": unpaid} for year, unpaid, *_ in rows],
    }
    settings |= {
        "claim_cv": given["claim_cv"],
        "mixing": given["b"],
        "levels": given["levels"],
        "carried": 170_000,
    }
    result = memo_result("method-variability", settings)
    check(
        "aggregate_distribution",
        mean=result["mean"],
        percentiles=[result["outcomes"]["percentiles"]["90"]],
        probabilities=[result["carried_level"]],
    )
    check("aggregate_moments", mean=result["mean"], sd=result["sd"], cv=result["cv"])
    check("aggregate_percentiles", percentiles=result["percentiles"])
    narrow = result["lines"][0]["process_only"]["percentiles"]
    check("aggregate_process_only", percentiles=[narrow[level] for level in ("5", "50", "95")])


@pytest.mark.parametrize("claims", [np.nan, 5, 1e3, 1e6])
@pytest.mark.parametrize("mixing", [0, 0.03])
def test_the_grid_has_the_closed_form_moments(claims, mixing):
    unpaid, contagion = np.random.default_rng(1).uniform([[100], [0]], [[900], [0.2]], (2, 6))
    model = Collective(unpaid, np.full(6, claims), np.full(6, 1.5), contagion, mixing)
    outcomes = model.distribution()
    assert outcomes.mean == pytest.approx(unpaid.sum(), rel=1e-3)
    assert outcomes.sd == pytest.approx(np.sqrt(sum(model.variances())), rel=0.01)


def test_without_counts_the_spread_is_the_whole_deviation():
    assert memo_result("method-variability", ONE_YEAR)["sd"] == pytest.approx(10)
    assert "There is no mixing" in memo_text("method-variability", ONE_YEAR)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"years": [{"year": 2020}, {"year": 2021}]}, "2021 needs a row"),
        ({"estimates": ONE_YEAR["estimates"][:1]}, "do not differ"),
    ],
)
def test_refusals(settings, words):
    assert words in refusal_of(memo_result, "method-variability", ONE_YEAR | settings)


def test_an_engagement_is_centered_on_its_selection(tmp_path):
    results = results_of(sample_with(tmp_path, methods={"method-variability": {}}))
    found = results["methods"]["method-variability"]["result"]
    assert found["is_net_total"]
    assert found["outcomes"]["mean"] == pytest.approx(results["total"]["net"]["selected"]["unpaid"])
