"""`payment-curve`. The paper prints no figures, so every case here guards against regressions."""

from itertools import accumulate

import numpy as np
import pytest
from printed import every_printed
from support import memo_result, memo_text, published, refusal_of

from reportgen.calc.reserving.growth_curves import GrowthCurve
from reportgen.calc.reserving.payment_curve import period_shares

CASES = published("vera")
TRIANGLE = {
    "cumulative": [list(accumulate(row)) for row in CASES["gamma_exact_full"]["inputs"]["incremental"]]
}
ERRORS = {"mean": "mean", "process_sd": "process_sd", "estimation_sd": "parameter_sd", "rmse": "total_sd"}


LEFT_OUT = {
    "anova_factors": "The log model is reported as shares, which are compared.",
    "share_weights": "The inputs' shares of the ultimate; they are not reported.",
}


def check(found, case):
    for key in every_printed(case, found, LEFT_OUT):
        limits = case["tolerance"][key]
        np.testing.assert_allclose(
            found[key], case["expected"][key], limits["rel"], limits["abs"], err_msg=key
        )


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["inputs"]["step"] == "fit"])
def test_fits(name):
    given = CASES[name]["inputs"]
    settings = {key: given.get(key) for key in ("curve", "rule", "offset", "scale_trend")} | {
        "triangle": TRIANGLE,
        "truncation_age": 12 * given["horizon"],
        "variance_power": given["power"],
        "serial_correlation": given.get("cumulative_rho"),
        "weights": {str(2001 + index): weight for index, weight in enumerate(given.get("weights", []))},
    }
    line = memo_result("payment-curve", settings)["lines"][0]
    curve, unpaid = GrowthCurve(**line["curve"]), np.add(line["within_triangle"], line["tail"])
    found = {key: line[key] for key in ("dispersion", "scale_trend")} | {
        "shape": line["curve"]["shape"],
        # The case gives the first origin's scale, and the result the last one's.
        "scale": curve.scale / np.exp(9 * (line["scale_trend"] or 0)),
        # The case's ultimate is the amount under the whole curve, past the horizon too.
        "ultimate": unpaid / (curve.remaining(np.arange(10, 0, -1)) - curve.remaining(given["horizon"])),
        "by_origin.mean": unpaid,
        "reserve_within_triangle": sum(line["within_triangle"]),
        "total.mean": line["unpaid"],
        "reserve_tail": line["tail_unpaid"],
        "beyond_horizon": line["beyond_truncation"],
    }
    groups = {"by_origin": "by_origin", "by_payment_period": "by_year", "next_cell": "next_cell"}
    for printed, key in ERRORS.items() if line["errors"] else ():
        found[f"total.{printed}"] = line["errors"]["by_origin"]["total"][key]
        for group, ours in groups.items():
            found[f"{group}.{printed}"] = [part[key] for part in line["errors"][ours]["parts"]]
    check(found, CASES[name])
    assert sum(line["payments_by_year"]) == pytest.approx(line["unpaid"])


@pytest.mark.parametrize("name", ["exponential_characteristics", "gamma_characteristics"])
def test_characteristics(name):
    given = CASES[name]["inputs"]
    curve, times = GrowthCurve(given["curve"], given["shape"] or 1, given["scale"]), np.array(given["times"])
    found = {
        f"share.{rule}": period_shares(curve, 10, rule)[times - 1]
        for rule in ("exact", "left", "right", "trapezoid")
    }
    found |= {
        "paid_share": 1 - curve.remaining(times),
        "unpaid_share": curve.remaining(times),
        "cumulative_hazard": -np.log(curve.remaining(times)),
        "hazard": curve.hazard(times),
        "time_to_share": curve.time_to(given["levels"]),
        **vars(curve.lag()),
    }
    check(found, CASES[name])


def test_benchmarks_and_a_heavy_tail():
    line = memo_result("payment-curve", {"triangle": TRIANGLE, "curve": "loglogistic"})["lines"][0]
    paid = np.cumsum(line["chain_ladder_shares"])
    found = {
        "factors": paid[1:] / paid[:-1],
        "reserve_total": line["chain_ladder_unpaid"],
        "shares": line["chain_ladder_shares"],
        "reserve": line["chain_ladder"],
        "anova_shares": line["log_model_shares"],
    }
    check(found, CASES["chain_ladder_shares"])
    assert line["lag"]["excess_kurtosis"] is None


def test_risk_types_alone():
    case = CASES["two_risk_mixture"]
    settings = {"risk_types": [{"name": item["curve"], **item} for item in case["inputs"]["components"]]}
    book, at = memo_result("payment-curve", settings)["mixture"], np.array(case["inputs"]["times"]) - 1
    names = {"reserve": "unpaid", "hazard": "hazard", "hazard_weights": "weights", "paid_share": "paid_share"}
    found = {printed: np.array(book[key])[..., at] for printed, key in names.items()}
    check(found | {"ultimate": book["unpaid"][0] / (1 - book["paid_share"][0])}, case)
    assert "605 unpaid after one year" in memo_text("payment-curve", settings)


def test_an_excluded_cell_does_not_move_the_fit():
    changed = {"cumulative": [[*TRIANGLE["cumulative"][0][:-1], 9e6], *TRIANGLE["cumulative"][1:]]}
    first, second = (
        memo_result("payment-curve", {"triangle": triangle, "exclude": [{"origin": 2001, "age": 120}]})[
            "unpaid"
        ]
        for triangle in (TRIANGLE, changed)
    )
    assert first == pytest.approx(second)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"truncation_age": 60}, "Give 120 or more"),
        ({"rule": "left"}, "suits only"),
        ({"weights": {"1900": 2}}, "no origin '1900'"),
        ({"triangle": {"cumulative": [[1, 2], [1]]}}, "too few cells"),
    ],
)
def test_refusals(settings, words):
    assert words in refusal_of(memo_result, "payment-curve", {"triangle": TRIANGLE, **settings})


def test_an_age_may_be_written_as_a_spreadsheet_writes_it():
    def unpaid(age, horizon):
        files = {"cells.csv": f"origin,age\n2003,{age}\n"}
        settings = {"triangle": TRIANGLE, "exclude": "cells.csv", "truncation_age": horizon}
        return memo_result("payment-curve", settings, files=files)["unpaid"]

    assert unpaid("1.2E+01", "1,200") == unpaid(12, 1200) != unpaid(24, 1200)
    assert "whole number" in refusal_of(unpaid, "1.25E+01", 1200)
