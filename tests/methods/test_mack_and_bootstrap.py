"""`mack` and `bootstrap`: printed figures, invariants and awkward triangles."""

import numpy as np
import pytest
from simulated_books import simulated_book
from support import (
    engagement_with,
    long_csv,
    memo_result,
    memo_text,
    published,
    refusal_of,
    results_of,
    sample_with,
)

import reportgen
from reportgen.reports.exhibits.outcomes import models_chart

CASES = published("classical")
SMALL = [[100, 180, 210, 220], [110, 190, 230], [120, 230], [130]]


def triangle_of(case):
    return {"cumulative": CASES[case]["inputs"]["triangle"]["cumulative"]}


def check(case, figures):
    for name, expected in CASES[case]["expected"].items():
        tolerance = CASES[case]["tolerance"][name]
        allowed = np.array(tolerance.get("abs", 0)) + tolerance.get("rel", 0) * np.abs(expected)
        assert (np.abs(np.array(figures[name]) - expected) <= allowed).all(), (name, figures[name])


@pytest.mark.parametrize("case", [name for name, case in CASES.items() if "last_sigma" in case["inputs"]])
def test_mack_matches_the_printed_figures(case):
    settings = {"triangle": triangle_of(case), "last_sigma": CASES[case]["inputs"]["last_sigma"]}
    result = memo_result("mack", settings)
    line = result["lines"][0]
    reserves, errors = np.array(line["reserves"][1:]), np.array(line["standard_errors"][1:])
    figures = {
        "factors": line["factors"][:-1],
        "reserves": reserves,
        "reserves_thousands": reserves / 1000,
        "total_reserve": result["reserve"],
        "total_reserve_thousands": result["reserve"] / 1000,
        "standard_errors": errors,
        "standard_error_percent": 100 * errors / reserves,
        "total_standard_error": result["standard_error"],
        "total_standard_error_percent": 100 * result["relative_error"],
        "cdr_standard_errors": line["one_year_errors"][1:],
        "total_cdr_standard_error": result["one_year_error"],
    }
    check(case, figures)


def test_a_tail_follows_macks_recursion():
    plain = memo_result("mack", {"triangle": {"cumulative": SMALL}})["lines"][0]
    tail = {"factor": 1.05, "standard_error": 0.02, "sigma": 0.7}
    tailed = memo_result("mack", {"triangle": {"cumulative": SMALL}, "tail": tail})
    ultimate = sum(plain["ultimates"])
    variance = (1.05 * plain["standard_error"]) ** 2 + 0.7**2 * ultimate + (0.02 * ultimate) ** 2
    assert tailed["standard_error"] == pytest.approx(variance**0.5)
    assert not tailed["lines"][0]["tail_risk_omitted"]
    assert "treated as certain" in memo_text(
        "mack", {"triangle": {"cumulative": SMALL}, "tail": {"factor": 1.05}}
    )


def test_assumption_tests_pass_raa_and_catch_a_calendar_effect():
    tests = memo_result("mack", {"triangle": triangle_of("raa-mack")})["lines"][0]["tests"]
    assert (tests["correlation"]["statistic"], tests["correlation"]["variance"]) == pytest.approx(
        (0.0696, 1 / 28), abs=1e-4
    )
    assert [tests["calendar"][key] for key in ("statistic", "expected", "variance")] == pytest.approx(
        [14, 12.875, 3.9785], abs=1e-4
    )
    swinging = [
        np.cumprod(
            [100] + [1.2 + 0.1 * (-1) ** (origin + age) + origin / 1e3 for age in range(9 - origin)]
        ).tolist()
        for origin in range(10)
    ]
    assert "finds a calendar effect" in memo_text("mack", {"triangle": {"cumulative": swinging}})


def test_a_link_from_zero_counts_in_the_factor_and_not_in_sigma():
    line = memo_result("mack", {"triangle": {"cumulative": [[100, 150], [100, 170], [0, 100], [50]]}})[
        "lines"
    ][0]
    assert (line["factors"][0], line["zero_starts"]) == (2.1, 1)
    assert line["sigmas"][0] ** 2 == pytest.approx(100 * (0.6**2 + 0.4**2))


@pytest.mark.parametrize("adjustment", ["degrees_of_freedom", "leverage"])
@pytest.mark.parametrize(
    "case", ["taylor-ashe-odp-bootstrap", "raa-odp-bootstrap", "taylor-ashe-odp-analytic"]
)
def test_bootstrap_matches_the_printed_figures(case, adjustment):
    result = memo_result("bootstrap", {"triangle": triangle_of(case), "adjustment": adjustment})
    line, whole = result["lines"][0], result["distribution"]
    errors = line["formula_errors" if "analytic" in case else "standard_errors"]
    figures = {
        "mean": whole["mean"],
        "mean_thousands": whole["mean"] / 1000,
        "prediction_error": whole["sd"],
        "prediction_error_thousands": whole["sd"] / 1000,
        "prediction_error_percent": 100
        * np.array(errors[1:])
        / line["chain_ladders" if "analytic" in case else "means"][1:],
        "total_prediction_error_percent": 100 * line["formula_error"] / line["chain_ladder"],
        "percentiles_50_75_90_95_thousands": [
            whole["percentiles"][level] / 1000 for level in ("50", "75", "90", "95")
        ],
        "percentile_99_thousands": whole["percentiles"]["99"] / 1000,
    }
    check(case, figures)


def test_every_seed_repeats_and_seeds_differ():
    first, again, other = (
        memo_result("bootstrap", {"triangle": {"cumulative": SMALL}}, seed=seed) for seed in (0, 0, 1)
    )
    assert first == again
    assert first["distribution"]["mean"] != other["distribution"]["mean"]


def test_falling_losses_keep_their_sign():
    falling = [[1000, 900, 860, 850], [1100, 1000, 950], [1200, 1070], [1300]]
    result = memo_result("bootstrap", {"triangle": {"cumulative": falling}, "measure": "reported"})
    assert result["distribution"]["mean"] == pytest.approx(result["chain_ladder"], rel=0.02)
    assert result["lines"][0]["negative_paths"] == 10_000
    assert memo_result("mack", {"triangle": {"cumulative": falling}})["reserve"] == pytest.approx(
        result["chain_ladder"]
    )


@pytest.mark.parametrize("method", ["mack", "bootstrap"])
def test_identical_ratios_give_no_error(method):
    settings = {"triangle": {"cumulative": [[10, 20, 30, 33], [20, 40, 60], [30, 60], [70]]}}
    assert memo_result(method, settings)["distribution"]["sd"] == pytest.approx(0, abs=1e-6)
    assert "standard error of 0" in memo_text(method, settings)


@pytest.mark.parametrize("method", ["mack", "bootstrap"])
@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([[5, -1, 3], [5, 6], [5]], "negative"),
        ([[1, 2], [1]], "measure variation"),
        ([[0, 0, 0], [0, 0], [4]], "no link ratio"),
        ([[7]], "measure variation"),
    ],
)
def test_unsuitable_triangles_are_refused_with_the_reason(method, rows, reason, tmp_path):
    assert reason in refusal_of(memo_result, method, {"triangle": {"cumulative": rows}})
    folder = engagement_with(tmp_path, long_csv(paid=rows), methods=[method])
    assert reason in results_of(folder)["methods"][method]["reason"]


def test_segments_combine_under_the_engagements_correlation(tmp_path):
    analysis = reportgen.analyze(
        sample_with(tmp_path, correlation="100%", methods={"mack": {}, "bootstrap": {}})
    )
    methods = reportgen.results(analysis)["methods"]
    mack, bootstrap = methods["mack"]["result"], methods["bootstrap"]["result"]
    assert mack["standard_error"] == pytest.approx(sum(line["standard_error"] for line in mack["lines"]))
    highs = [line["distribution"]["percentiles"]["95"] for line in bootstrap["lines"]]
    assert bootstrap["distribution"]["percentiles"]["95"] == pytest.approx(sum(highs))
    compared = models_chart(analysis).plot
    assert compared.categories[1:] == ["Mack, paid"]
    assert compared.point[1] == pytest.approx(mack["reserve"] + 7650)
    assert analysis.runs["bootstrap"].result.is_unstable


def test_a_stable_simulation_of_every_segment_is_compared_with_the_other_models(tmp_path):
    analysis = reportgen.analyze(simulated_book(tmp_path, 1, methods={"bootstrap": {"simulations": 500}}))
    assert models_chart(analysis).plot.categories[1:] == ["Bootstrap, paid"]


def test_explosive_paths_are_counted_and_lead_the_memo():
    settings = {"triangle": {"cumulative": [[1, 90, 95, 300], [30, 35, 200], [2, 80], [40]]}}
    assert memo_result("bootstrap", settings)["lines"][0]["explosive_paths"] > 0
    assert "The simulation is unstable, so no standard error" in memo_text("bootstrap", settings)


@pytest.mark.parametrize(
    ("method", "settings", "words"),
    [
        ("mack", {"tail": {"factor": 0.05}}, "is written 1.05"),
        ("bootstrap", {"tail": "5%"}, "is written 1.05"),
        ("mack", {"triangle": {"cumulative": [[1], [1, 2], [1, 2, 3]]}}, "oldest origin first"),
    ],
)
def test_slips_that_would_give_a_figure_are_refused(method, settings, words):
    assert words in refusal_of(memo_result, method, settings)
