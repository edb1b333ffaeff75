"""`clark` against the paper's tables, and its invariants."""

import numpy as np
import pytest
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

from reportgen.arrays import divide
from reportgen.calc.reserving.clark import Increments, fit_clark
from reportgen.calc.reserving.growth_curves import GrowthCurve, exposure
from reportgen.triangle import Triangle

CASES = published("clark")
TRIANGLE = CASES["ldf_weibull"]["inputs"]["cumulative"]
FORECASTS = {"reserve": "reserve", "calendar": "next_year", "discounted": "discounted"}


def settings_of(given):
    settings = {"form": given["method"], "origin_basis": given.get("basis")}
    settings |= {
        key: given.get(key)
        for key in ("curve", "premium", "truncation_age", "discount_rate", "prospective_premium")
    }
    if "rows" in given:
        keys = ("origin", "from_age", "to_age", "amount")
        return settings | {"increments": [dict(zip(keys, row, strict=True)) for row in given["rows"]]}
    return settings | {"triangle": {"first_origin": 1991, "cumulative": given["cumulative"]}}


def figures_of(line):
    found = {
        key: line[key]
        for key in (
            "growth",
            "growth_at_truncation",
            "ultimate",
            "covariance",
            "degrees_of_freedom",
            "not_yet_incurred",
        )
    }
    found |= {
        "omega": line["curve"]["shape"],
        "theta": line["curve"]["scale"],
        "sigma2": line["dispersion"],
        "elr": line["loss_ratio"],
    }
    found |= {
        "latest_total": sum(line["latest"]),
        "ultimate_total": sum(line["ultimate"]),
        "chi_square_total": line["dispersion"] * line["degrees_of_freedom"],
        "ldf": 1 / np.array(line["growth"]),
        "ldf_at_truncation": 1 / line["growth_at_truncation"],
        "truncated_ldf": line["growth_at_truncation"] / np.array(line["growth"]),
        "unemerged_share": line["growth_at_truncation"] - np.array(line["growth"]),
    }
    found["row_count"] = line["degrees_of_freedom"] + len(line["covariance"])
    for printed, key in FORECASTS.items():
        for name in ("mean", "process_sd", "parameter_sd", "total_sd") if line[key] else ():
            found[f"{printed}.total.{name}"] = line[key]["total"][name]
            found[f"{printed}.by_origin.{name}"] = [part[name] for part in line[key]["parts"]]
            if name != "mean":
                key_cv = name.replace("_sd", "_cv")
                for scope in (f"{printed}.total", f"{printed}.by_origin"):
                    found[f"{scope}.{key_cv}"] = divide(found[f"{scope}.{name}"], found[f"{scope}.mean"])
    if line["prospective"]:
        found |= {
            "prospective.mean": line["prospective"]["mean"],
            "prospective.total_cv": line["prospective"]["cv"],
            "prospective.process_cv": line["prospective"]["process_sd"] / line["prospective"]["mean"],
            "prospective.elr_sd": line["covariance"][0][0] ** 0.5,
        }
    return found


def workings_of(given):
    """The printed columns that the exhibits show and the JSON does not."""
    premium = np.array(given["premium"], dtype=float) if given["method"] == "cape_cod" else None
    rows = Increments.of(Triangle.from_rows(given["cumulative"]))
    fit = fit_clark(rows, given["curve"], premium)
    found = {
        "average_age": exposure(rows.latest_ages, "accident")[1],
        "growth_next": fit.growth(rows.latest_ages + 12),
        "fitted_total": fit.fitted.sum(),
        "cells.fitted": fit.fitted,
        "cells.chi_square": fit.chi_square,
        "cells.mle_term": rows.amount * np.log(fit.fitted) - fit.fitted,
    }
    if premium is not None:
        used = premium * fit.growth(rows.latest_ages)
        found |= {"used_premium": used, "used_premium_total": used.sum(), "loss_ratio": rows.latest / used}
        found |= {"expected_ultimate": fit.expected, "expected_ultimate_total": fit.expected.sum()}
    return found


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "curve" in case["inputs"]])
def test_printed_and_regression_figures(name):
    case = CASES[name]
    found = figures_of(memo_result("clark", settings_of(case["inputs"]))["lines"][0])
    if case["expected"].keys() - found.keys():
        found |= workings_of(case["inputs"])
    for key in case["expected"]:
        limits = case["tolerance"][key]
        value, expected = (np.array(item, dtype=float) for item in (found[key], case["expected"][key]))
        printed = ~np.isnan(expected)
        np.testing.assert_allclose(
            value[printed], expected[printed], limits.get("rel", 0), limits.get("abs", 0), err_msg=key
        )


@pytest.mark.parametrize("name", ["exposure_accident_year", "exposure_policy_year"])
def test_partial_exposure(name):
    given, expected = CASES[name]["inputs"], CASES[name]["expected"]
    found = exposure(given["exposure_ages"], given["basis"])
    np.testing.assert_allclose(found, [expected["exposed_share"], expected["average_age"]], atol=1e-6)


@pytest.mark.parametrize("family", ["weibull", "loglogistic"])
def test_noise_free_quarterly_data_returns_its_curve(family):
    growth = 1 - GrowthCurve(family, 1.3, 14).remaining(np.arange(1, 13) * 3 - 1.5)
    triangle = Triangle.from_rows([list(growth[: 12 - index] * (100 + index)) for index in range(12)], step=3)
    curve = fit_clark(Increments.of(triangle), family).curve
    assert (curve.shape, curve.scale) == pytest.approx((1.3, 14))


def test_scaling_and_a_nil_discount_rate():
    plain, scaled = (
        fit_clark(Increments.of(Triangle.from_rows(TRIANGLE).scaled(by)), "weibull") for by in (1, 1e-6)
    )
    assert scaled.emergence(240).total.total_sd * 1e6 == pytest.approx(plain.emergence(240).total.total_sd)
    assert plain.discounted(240, 0).total.total_sd == pytest.approx(plain.emergence(240).total.total_sd)
    assert plain.emergence(100).parts[0].cv is None


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"triangle": {"cumulative": [[1, 2], [1]]}}, "too few increments"),
        ({"triangle": {"cumulative": [*TRIANGLE[:-1], [0]]}}, "2010 do not add to a positive"),
        (
            {"triangle": {"cumulative": [[1, 4, 9, 16, 25], [1, 4, 9, 16], [1, 4, 9], [1, 4], [1]]}},
            "leveling off",
        ),
        ({"triangle": {"cumulative": TRIANGLE}, "premium": [1]}, "Give 10 positive amounts"),
        ({"triangle": {"cumulative": TRIANGLE}, "discount_rate": 0.05}, "needs paid losses and a"),
        ({"increments": [{"origin": 2001, "from_age": 12, "to_age": 24, "amount": 1}]}, "from age 0"),
    ],
)
def test_refusals(settings, words):
    assert words in refusal_of(memo_result, "clark", settings)


def test_reported_development_is_called_ibnr():
    assert "gives IBNR of" in memo_text(
        "clark", {"triangle": {"cumulative": TRIANGLE}, "measure": "reported"}
    )


@pytest.mark.parametrize("name", ["clark", "payment-curve"])
def test_a_segment_can_weight_a_fitted_curve(name, tmp_path):
    weights = [{"origins": "all", "methods": {name.replace("-", "_"): 1}, "reason": "A test."}]
    methods = {name: {"by_segment": {"ppauto": {"curve": "loglogistic", "truncation_age": 180}}}}
    folder = sample_with(tmp_path, methods=methods, segments={"ppauto": {"net": {"weights": weights}}})
    results = results_of(folder)
    line = next(
        line for line in results["methods"][name]["result"]["lines"] if line["subject"]["name"] == "ppauto"
    )
    assert (line["curve"]["family"], line["truncation_age"]) == ("loglogistic", 180)
    assert results["segments"]["ppauto"]["net"]["selected"]["unpaid"] == pytest.approx(line["unpaid"])


def test_a_cutoff_inside_the_triangle_is_flagged():
    settings = {"triangle": {"cumulative": TRIANGLE}, "truncation_age": 20}
    assert "cutoff of 20 months is below the oldest age" in memo_text("clark", settings)


@pytest.mark.parametrize(
    ("clark", "words"),
    [
        ({"segments": "ppauto"}, "Choose `clark` under `methods`"),
        ({"segments": "ppauto", "by_segment": {"wkcomp": {"curve": "weibull"}}}, "not among `segments`"),
    ],
)
def test_a_segment_that_is_not_fitted(clark, words, tmp_path):
    weights = [{"origins": "all", "methods": {"clark": 1}, "reason": "A test."}]
    folder = sample_with(
        tmp_path, methods={"clark": clark}, segments={"wkcomp": {"net": {"weights": weights}}}
    )
    assert words in refusal_of(results_of, folder)


@pytest.mark.parametrize("name", ["clark", "payment-curve"])
def test_years_before_a_book_began_change_nothing(name, tmp_path):
    def unpaid(folder, paid, premium):
        results = results_of(
            engagement_with(folder, long_csv(paid=paid, premium=premium), methods={name: {}})
        )
        return results["segments"]["All"]["net"]["methods"][name.replace("-", "_")]["unpaid"]

    late_start = unpaid(tmp_path / "late", [[0] * 11, *TRIANGLE], [0] + [1e7] * 10)
    assert late_start == pytest.approx(unpaid(tmp_path / "plain", TRIANGLE, [1e7] * 10))
