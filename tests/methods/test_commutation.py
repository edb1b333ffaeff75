import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from pytest import approx
from support import memo_result, memo_text, published, refusal_of

NAME = "commutation"
CASES = published(NAME)
RENAMED = {"dta": "deferred_tax", "price": "offer", "implicit": "implicit_discount"}
ONE_CELL = {
    name: [0.05] for name in ("target_return", "investment_yield", "premium_surplus", "reserve_surplus")
}


def cases(calculation):
    return [name for name, case in CASES.items() if case["calculation"] == calculation]


def settings_of(inputs, **more):
    given = {"reserve_surplus": 0, "grid": ONE_CELL} | {
        RENAMED.get(key, key): value for key, value in inputs.items()
    }
    given["tax"] = {
        "year": 2003,
        "rate": given.pop("tax_rate"),
        "admission_years": given.pop("dta_horizon", None),
    }
    if isinstance(given["payments"][0], list):
        given["accident_years"] = [
            {"name": at, "payments": row} for at, row in enumerate(given.pop("payments"))
        ]
    return given | more


BASE = settings_of(CASES["five-year-base"]["inputs"])


def price_of(**changes):
    return memo_result(NAME, BASE | changes)["cedant"]["price"]


@pytest.mark.parametrize("case", cases("commutation"))
def test_prices_and_worksheets(case):
    result = memo_result(NAME, settings_of(CASES[case]["inputs"]))
    deal = result["offer"] or result["cedant"]
    flows, accounts = deal["flows"], deal["flows"]["accounts"]
    found = result["cedant"] | flows | accounts
    found |= {
        "equity_flow": flows["flows"],
        "dta": accounts["deferred_tax"],
        "taxable_uw_income": accounts["taxable_underwriting"],
    }
    assert_all_printed(CASES[case], found | {"irr": deal["returns"][-1]})


@pytest.mark.parametrize(("case", "name"), [("tables-1-2", "surplus_grid"), ("tables-3-4", "return_grid")])
def test_grids(case, name):
    given = CASES[case]["inputs"]
    grid = {given["row_input"]: given["rows"], given["column_input"]: given["columns"]}
    result = memo_result(NAME, settings_of(given["base"], grid=grid))
    prices = np.array(result[name]["values"])
    assert_printed(CASES[case], {"price": prices, "change": prices / result["cedant"]["price"] - 1})


def test_surplus_from_risk_based_capital():
    def derived(rbc):
        return memo_result(NAME, BASE | {"reserve_surplus": None, "rbc": rbc})["cedant"]

    for case in cases("marginal_capital"):
        cedant = derived(CASES[case]["inputs"])
        assert_all_printed(CASES[case], cedant["rbc"] | cedant["terms"])
    given = CASES["liability-reserve-charge"]["inputs"]
    rows = zip(
        given["reserves"],
        given["development_factors"],
        given["income_factors"],
        given["claims_made_shares"],
        strict=True,
    )
    lines = [
        dict(
            zip(("reserves", "development", "income_factor", "claims_made_share"), row, strict=True), name="A"
        )
        for row in rows
    ]
    found = derived(CASES["marginal-capital-wc"]["inputs"] | {"reserve_charge": None, "lines": lines})["rbc"]
    assert_printed(
        CASES["liability-reserve-charge"],
        {"charge_after_offset": found["line_charges"], "average": found["reserve_charge"]},
    )


@pytest.mark.parametrize(
    "case", ["dta-one-year", "dta-half-paid", "dta-full-value", "dta-implicit-discount", "dta-pension-2007"]
)
def test_admitted_deferred_tax_at_one_date(case):
    given = CASES[case]["inputs"]
    changes = {"payments": [given["reserve"] - given["reserve_next"], given["reserve_next"]]}
    changes["tax_factors"] = [given["factor_now"], given["factor_next"]]
    reserves = memo_result(NAME, BASE | changes)["cedant"]["reserves"]
    assert_printed(CASES[case], {"admitted_dta": reserves["deferred_tax"][0]})


@pytest.mark.parametrize("case", cases("deferred_tax"))
def test_the_separate_deferred_tax_balance(case):
    given = CASES[case]["inputs"]
    balance = {"reserves": given["reserve"], "tax_factors": [given["factor_now"], given["factor_next"]]}
    balance |= {"next_reserves": given.get("reserve_next"), "paid_factors": given.get("paid_ldfs")}
    found = memo_result(NAME, BASE | {"deferred_tax_balance": balance})["deferred_tax_balance"]
    found |= {"reserve_next": found["reserves"][1], "difference": found["discount"]}
    assert_all_printed(CASES[case], found | {"gross_dta": found["gross"], "admitted_dta": found["admitted"]})


def test_a_tabular_claim_within_a_larger_accident_year():
    case = CASES["dta-tabular"]
    given = case["inputs"]
    benefit, years = given["annual_benefit"], given["years"]
    annuities = [benefit * sum(1.05**-year for year in range(left)) for left in range(years, 0, -1)]
    settings = BASE | {"payments": [benefit] * years, "held_reserves": annuities}
    settings["tax_factors"] = [given["factor_now"], *[given["factor_next"]] * (years - 1)]

    def deferred(**changes):
        return memo_result(NAME, settings | changes)["cedant"]["reserves"]["deferred_tax"][0]

    gross, admitted = (deferred(cap_tax_reserves=False, deferred_tax=kind) for kind in ("gross", "admitted"))
    assert_printed(case, {"gross_deferred_tax_liability": -gross, "admitted_size": -admitted})
    assert deferred(deferred_tax="gross") == 0


def test_the_limit_on_deferred_tax():
    case = CASES["dta-surplus-cap"]
    given = {
        key: case["inputs"][key]
        for key in ("reserves", "unearned_premium", "average_factor", "reversing_share")
    }
    found = memo_result(NAME, BASE | {"deferred_tax_limit": given}, surplus=100)["deferred_tax_limit"]
    assert_printed(case, dict(zip(case["expected"], found.values(), strict=True)))


@pytest.mark.parametrize("seed", range(8))
def test_the_price_earns_the_target(seed):
    generator = np.random.default_rng(seed)
    payments, target = generator.uniform(1, 100, 6).tolist(), generator.uniform(0.09, 0.2)
    changes = {
        "payments": payments,
        "target_return": target,
        "tax_factors": generator.uniform(0.7, 1, 6).tolist(),
    }
    changes |= {"first_period": 0.4} if seed % 2 else {}
    cedant = memo_result(NAME, BASE | changes)["cedant"]
    assert approx(target) in cedant["returns"]
    assert sum(cedant["flows"]["accounts"]["taxable_underwriting"]) == approx(cedant["price"] - sum(payments))
    assert cedant["flows"]["investable_assets"][-1] == 0


def test_no_tax_and_no_excess_return_give_the_present_value():
    assert price_of(tax={"rate": 0}, target_return=0.085) == approx(
        sum(20000 / 1.085**year for year in range(1, 6))
    )


def test_accident_years_price_as_their_sum():
    years = [
        {"name": 1, "payments": [100, 50, 0], "tax_factors": [0.9, 0.95]},
        {"name": 2, "payments": [100, 100, 100], "tax_factors": [0.8, 0.85, 0.9]},
    ]
    summed = price_of(payments=[200, 150, 100], tax_factors=None, tax_reserves=[375, 217.5, 90])
    assert price_of(payments=None, tax_factors=None, accident_years=years, share=0.5) == approx(summed / 2)


def test_the_reinsurer_keeps_the_terms_that_it_does_not_change():
    result = memo_result(NAME, BASE | {"reinsurer": {"tax_discount_rate": 0.05, "target_return": 0.1}})
    assert result["reinsurer"]["price"] == approx(
        price_of(tax_factors=None, tax_discount_rate=0.05, target_return=0.1)
    )
    assert "no price suits both" in memo_text(NAME, BASE | {"reinsurer": {"target_return": 0.1}})


def test_the_reinsurer_keeps_the_tax_rules_that_it_does_not_change():
    settings = BASE | {"tax": {"year": 2003, "confirmed": True}}
    law = memo_result(NAME, settings | {"reinsurer": {"tax": {"rate": 0.1}}}, final=True)["reinsurer"]["tax"]
    assert (law["rate"], law["admission_years"]) == (0.1, 1)
    later = settings | {"reinsurer": {"tax": {"year": 2020}}}
    assert "reinsurer.tax.confirmed" in refusal_of(memo_result, NAME, later, final=True)


def test_the_prose_gives_prices_that_agree():
    text = memo_text(NAME, BASE | {"offer": 86_000}, units="dollars")
    assert "at least $87,962" in text
    assert "$86,000 is $1,962 short" in text


def test_an_offer_with_no_return_says_why():
    assert "no capital from shareholders" in memo_text(NAME, BASE | {"offer": 500_000})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"premium_surplus": "1000%", "target_return": 0.5}, "no price earns the target"),
        ({"tax_factors": [0.8]}, "for 5 years of payments"),
        ({"tax_discount_rate": 0.05}, "not both"),
        ({"payments": [0]}, "do not add to more than zero"),
        ({"payments": None, "segment": "A"}, "There is no segment 'A'"),
        ({"timing": "year_end", "first_period": 0.5}, "needs `timing: within_year`"),
        ({"investment_yield": None}, "An investment yield is needed"),
        ({"premium_surplus": None, "reserve_surplus": None}, "The surplus held is needed"),
    ],
)
def test_refusals(changes, message):
    assert message in refusal_of(price_of, **changes)
