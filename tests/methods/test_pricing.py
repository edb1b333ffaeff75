"""The solver has only derived cases. The paper's figures check the presentation and the spread loading."""

from dataclasses import asdict

import pytest
from printed import assert_all_printed, assert_printed
from pytest import approx
from support import memo_result, memo_text, published, refusal_of

from reportgen.calc.capital.pricing import Amounts, present

NAME = "pricing"
CASES = published(NAME)
ONE_CELL = {name: [0.1] for name in ("target_return", "investment_yield", "premium_surplus")}


def settings_of(inputs):
    given = {key: value for key, value in inputs.items() if key not in ("loss", "tax_rate")}
    return given | {"tax": {"year": 2003, "rate": inputs["tax_rate"]}, "grid": ONE_CELL}


BASE = settings_of(CASES["policy-base"]["inputs"])


def test_the_papers_presentation():
    nominal = Amounts(1374, 1000, 72, 0.256 * 1374, 0.057 * 1374, 0)
    found = asdict(present(nominal, Amounts(0.953 * 1374, 730, 54, 416, 0, 67)))
    del found["nominal"], found["discounted"]
    assert_printed(CASES["exhibit-1-summary"], found)


@pytest.mark.parametrize("case", ["spread-a", "spread-b", "spread-b-corrected"])
def test_constant_spread_loading(case):
    given = CASES[case]["inputs"]
    changes = {key: given[key] for key in ("investment_yield", "target_return")} | {
        "premium_surplus": 1 / 1.5
    }
    result = memo_result(NAME, BASE | changes | {"inflation": given["inflation"]})
    assert_all_printed(CASES[case], result | result["spread_loadings"][1])


@pytest.mark.parametrize("case", ["holding-cost-risk-free", "holding-cost-equity"])
def test_the_cost_of_holding_surplus_in_the_commutation_paper(case):
    printed = published("commutation")[case]
    changes = {key: printed["inputs"][key] for key in ("investment_yield", "target_return")}
    found = memo_result(NAME, BASE | changes | {"premium_surplus": 1})["spread_loadings"][1]
    names = {
        "after_tax": "holding_cost",
        "pre_tax": "pre_tax_loading",
        "pre_tax_at_inception": "loading_at_inception",
    }
    assert_all_printed(printed, {key: found[name] for key, name in names.items()})


def test_a_yield_compounded_twice_a_year():
    terms = memo_result(NAME, BASE | {"investment_yield": 0.073, "compounding": 2})["terms"]
    assert_all_printed(CASES["effective-yield"], {"effective": terms["investment_yield"]})


@pytest.mark.parametrize("case", ["policy-base", "policy-understated-reserves"])
def test_derived_premiums(case):
    result = memo_result(NAME, settings_of(CASES[case]["inputs"]))
    found = {
        "premium": result["premium"],
        "pv_tax": result["target"]["discounted"]["tax"],
        "irr": result["returns"][0],
        "dta": result["flows"]["accounts"]["deferred_tax"],
        "equity_flow": result["flows"]["flows"],
    }
    assert_all_printed(CASES[case], result["target"] | found)


@pytest.mark.parametrize(
    ("case", "name"),
    [("policy-grid-return-by-yield", "return_grid"), ("policy-grid-surplus-by-yield", "surplus_grid")],
)
def test_derived_grids(case, name):
    given = CASES[case]["inputs"]
    result = memo_result(
        NAME,
        BASE
        | {"grid": ONE_CELL | {given["row_input"]: given["rows"], given["column_input"]: given["columns"]}},
    )
    assert_all_printed(
        CASES[case],
        {
            "combined_ratio": result[name]["values"],
            "discounted_combined_ratio": result["discounted_grid"]["values"],
        },
    )


@pytest.mark.parametrize("periods", [1, 2, 4])
def test_the_target_ratio_earns_the_target_return(periods):
    settings = BASE | {
        "periods_per_year": periods,
        "reserve_surplus": 0.2,
        "tax_factors": None,
        "tax": {"year": 2026},
    }
    result = memo_result(NAME, settings)
    target, flows = result["target"], result["flows"]
    assert target["discounted_combined_ratio"] + target["tax_share"] + target["net_margin_share"] == approx(1)
    assert sum(flows["accounts"]["taxable_underwriting"]) == approx(
        result["premium"] * target["underwriting_margin"]
    )
    assert sum(flow / 1.08 ** (at / periods) for at, flow in enumerate(flows["flows"])) == approx(
        target["equity_charge"]
    )
    assert result["yield_effect"] > 0 > result["return_effect"]
    plan = memo_result(NAME, settings | {"planned_combined_ratio": target["combined_ratio"]})["plan"]
    assert [plan["return_on_capital"], plan["value_added"]] == approx([0.12, 0], abs=1e-9)


def test_no_tax_and_no_excess_return_break_even_when_discounted():
    settings = BASE | {"tax": {"rate": 0}, "target_return": 0.08}
    assert memo_result(NAME, settings)["target"]["discounted_combined_ratio"] == approx(1)
    assert "has no published check" in memo_text(NAME, settings)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"patterns": {"loss": [0.5, 0.5]}}, "more has been paid than has occurred"),
        ({"patterns": {"loss": [0, 0.5]}}, "make it add to 100%"),
        ({"patterns": {}}, "`patterns.loss` or `segment`"),
        ({"expense_ratio": 0.95}, "less than 100%"),
        ({"premium_surplus": "1000%", "target_return": 0.5}, "no price earns the target"),
    ],
)
def test_refusals(changes, message):
    assert message in refusal_of(memo_result, NAME, BASE | changes)
