"""`unearned-premium` against Lusk, and its invariants."""

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from support import memo_result, published, refusal_of

CASES = published("lusk")
YEAR = {"year": 2023, "premium": 100, "refundable": 0, "incurred": 30, "future": [40, 30]}
BASE = {
    "contracts": "warranties",
    "term_months": 13,
    "can_cancel_or_reprice": False,
    "policy_years": [YEAR],
    "portfolio_yield": 0.065,
    "treasury_yield": 0.05,
    "ceded": 0,
}


def result_of(**changes):
    return memo_result("unearned-premium", BASE | changes, valuation_date="2023-12-31")


def named(method):
    return [case for case in CASES.values() if case["method"] == method]


@pytest.mark.parametrize("case", named("earning_pattern"))
def test_examples(case):
    rows = result_of(earning={key: case["inputs"][key] for key in ("premium", "valuations")})["earning"]
    names = {
        "test2": "proportional",
        "test3": "present_value",
        "upr": "reserve",
        "total_earned": "to_date",
        "calendar_earned": "in_period",
        "governing_test": "governing",
    }
    found = {key: [(row | row["tests"])[name] for row in rows] for key, name in names.items()}
    found["future_share"] = np.divide(found["test2"], case["inputs"]["premium"])
    assert_all_printed(case, found, {"total": "The sum of the costs given as inputs; it is not reported."})


@pytest.mark.parametrize("case", named("rate_cap"))
def test_rate_cap(case):
    assert_all_printed(case, result_of(portfolio_yield=case["inputs"]["portfolio_yield"]))


@pytest.mark.parametrize("case", named("margin_rate_grid"))
def test_loads_as_rates(case):
    rates = np.array(result_of(portfolio_yield=case["inputs"]["rate"], show_loads=True)["loaded_rates"])
    assert_all_printed(case, {"adjusted_rate": rates, "reduction": case["inputs"]["rate"] - rates})


def test_the_load_that_the_reduction_implies():
    case = CASES["implied-load"]
    loads = result_of(portfolio_yield=case["inputs"]["rate"], show_loads=True)["implied_loads"]
    assert_all_printed(case, {"load": [loads[0], loads[-1]]})


def test_a_refund_cannot_exceed_the_premium():
    assert "exceeds `premium`" in refusal_of(result_of, policy_years=[YEAR | {"refundable": 101}])


@pytest.mark.parametrize("case", named("portfolio"))
def test_grouping_and_asset_shortfall(case):
    inputs, names = (
        case["inputs"],
        {"refund": "refundable", "incurred_to_date": "incurred", "secured_deductibles": "deductibles"},
    )
    years = [{names.get(key, key): value for key, value in year.items()} for year in inputs["policy_years"]]
    shared = {key: inputs[key] for key in ("portfolio_yield", "loss_reserves", "invested_assets")}
    result = result_of(policy_years=years, ceded=inputs["ceded_upr"], deductibles_secured=True, **shared)
    names = {
        "gross_upr": "gross",
        "net_upr": "net",
        "funded_ratio": "funded_share",
        "fully_pooled_upr": "fully_pooled",
        "investment_income": "investment_income",
    }
    assert_printed(case, {key: result[name] for key, name in names.items()})
    assert [group["governing"] for group in result["groups"]] == [
        group["governing_test"] for group in case["expected"]["groups"].values()
    ]


@pytest.mark.parametrize("seed", range(6))
def test_reserve_lies_between_pooling_and_testing_each_year(seed):
    draw = np.random.default_rng(seed).uniform
    years = [
        {
            "year": year,
            "premium": draw(50, 150),
            "refundable": draw(0, 60),
            "incurred": draw(1, 80),
            "future": draw(0, 40, 3).tolist(),
        }
        for year in range(2017, 2024)
    ]
    result = result_of(policy_years=years)
    tests = [
        [item[key] for key in ("refund", "proportional", "present_value")]
        for item in result["years"].values()
    ]
    assert np.sum(tests, axis=0).max() - 1e-9 <= result["gross"] <= np.max(tests, axis=1).sum() + 1e-9
    assert result["funded_share"] is None
    assert result_of(policy_years=years, invested_assets=0, loss_reserves=1)["gross"] >= result["gross"]


def test_only_secured_deductibles_are_credited():
    years = [YEAR | {"deductibles": [10, 10]}]
    assert result_of(policy_years=years)["gross"] == pytest.approx(70)
    assert result_of(policy_years=years, deductibles_secured=True)["credits"]["deductibles"] == pytest.approx(
        7.5
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"term_months": 12}, "13 months"),
        ({"contracts": "Surety bonds"}, "outside these tests"),
        ({"rate": 0.06}, "most allowed is 5.00%"),
        ({"ceded": 71}, "exceeds"),
        ({"policy_years": [YEAR, YEAR]}, "twice"),
        ({"policy_years": [YEAR | {"year": 2024}]}, "after the valuation date"),
        ({"policy_years": [YEAR | {"salvage": [50, 0]}]}, "recoveries exceed"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal_of(result_of, **changes)
