import pytest
from printed import assert_all_printed, assert_printed
from pytest import approx
from support import memo_result, memo_text, published, refusal_of

NAME = "investment-yield"
CASES = published("investment-yield")
BOND = {"name": "A", "weight": 1, "income": 0.05}


def cases(calculation):
    return [name for name, case in CASES.items() if case["calculation"] == calculation]


def result_of(given, assets=(BOND,), **more):
    tax = {"year": 2003, "rate": given.get("tax_rate"), "proration": given.get("proration")}
    return memo_result(
        NAME, {"assets": list(assets), "tax": tax, "gains_rate": given.get("gains_rate"), **more}
    )


def gain_of(given):
    asset = BOND | {key: given[key] for key in ("growth", "holding_years")}
    return result_of(given, [asset])["classes"][0]["gain"]


@pytest.mark.parametrize("case", cases("portfolio"))
def test_portfolios(case):
    result = result_of(CASES[case]["inputs"], CASES[case]["inputs"]["classes"])
    found = {
        key: [item[key] for item in result["classes"]] for key in ("equivalent_income", "equivalent_growth")
    }
    assert_all_printed(CASES[case], result | found | {"market_yield": result["stated_yield"]})


@pytest.mark.parametrize("case", cases("income"))
def test_exempt_income(case):
    given = CASES[case]["inputs"]
    result = result_of(
        given, [BOND | {"income": given["stated_yield"], "exempt_share": given["exempt_share"]}]
    )
    found = result["classes"][0]
    found |= {
        "effective_tax_rate": found["income_tax_rate"],
        "factor": found["equivalent_yield"] / given["stated_yield"],
        "break_even_ratio": result["municipal_break_even"],
    }
    assert_all_printed(CASES[case], found)


@pytest.mark.parametrize("case", cases("capital_gain"))
def test_deferred_gains(case):
    gain, amount = gain_of(CASES[case]["inputs"]), CASES[case]["inputs"].get("amount", 1)
    value, tax = amount * gain["accumulated"], amount * gain["tax"]
    found = {
        "accumulated": value,
        "tax": tax,
        "after_tax_value": value - tax,
        "after_tax_gain": value - tax - amount,
    }
    assert_all_printed(CASES[case], gain | found)


@pytest.mark.parametrize("case", cases("stock_comparison"))
def test_growth_against_income_stocks(case):
    stocks = {key: value for key, value in CASES[case]["inputs"].items() if key != "investors"}
    rows = result_of({}, stocks=stocks | {"personal_dividend_rate": 0.35, "personal_gains_rate": 0.2})[
        "investors"
    ]
    assert_printed(CASES[case], {key: [row[key] for row in rows] for key in CASES[case]["expected"]})


@pytest.mark.parametrize("case", cases("blended_stock_rate"))
def test_one_tax_rate_on_stocks(case):
    given = CASES[case]["inputs"]
    stock = BOND | {key: given[key] for key in ("growth", "holding_years")}
    stock["income"] = given["growth"] * given["dividend_share"] / (1 - given["dividend_share"])
    found = result_of(given | {"tax_rate": given["dividend_rate"]}, [stock])["classes"][0]
    assert_all_printed(CASES[case], {"rate": found["effective_tax_rate"]})


def test_layers_defaults_and_bond_yields():
    for case in cases("layered_tax"):
        assert_all_printed(
            CASES[case],
            {"rate": result_of({}, tax_layers=CASES[case]["inputs"]["rates"])["layered_tax_rate"]},
        )
    assert_all_printed(
        CASES["bond-yields"], result_of({}, bond=CASES["bond-yields"]["inputs"])["bond_yields"]
    )
    found = result_of({}, [BOND | {"income": 0.08, "default_rate": 0.002, "recovery": 0.4}])["classes"][0]
    assert_all_printed(
        CASES["defaults-subtracted"], {"default_cost": found["deductions"], "net_yield": found["net_income"]}
    )


@pytest.mark.parametrize(
    ("day", "rate", "on_dividends"),
    [
        ("1990-12-31", 0.34, 0.1377),
        ("2007-12-31", 0.35, 0.14175),
        ("2017-12-31", 0.21, 0.13125),
        (None, 0.21, 0.13125),
    ],
)
def test_the_law_follows_the_date(day, rate, on_dividends):
    result = memo_result(NAME, {"assets": [BOND | {"taxed_as": "dividends"}]}, valuation_date=day)
    assert [result["tax"]["rate"], result["classes"][0]["income_tax_rate"]] == approx([rate, on_dividends])


def test_the_law_on_file_is_open_until_confirmed():
    settings = {"assets": [BOND | {"weight": "90%"}], "source": "A survey"}
    text = memo_text(NAME, settings)
    assert "[Confirmation that these tax rules apply]" in text
    assert "The weights add to 90.0%" in text
    assert "tax.confirmed" in refusal_of(memo_result, NAME, settings, final=True)
    for tax in ({"confirmed": True}, {"rate": 0.25, "proration": 0}):
        assert memo_result(NAME, settings | {"tax": tax}, final=True)["benchmark_yield"] == approx(0.05)


def test_turnover_is_the_reciprocal_of_the_holding_period():
    asset = BOND | {"growth": 0.1}
    assert result_of({}, [asset | {"turnover": 0.25}])["classes"][0]["gain"] == gain_of(
        {"growth": 0.1, "holding_years": 4}
    )
    assert "needs `holding_years` or `turnover`" in refusal_of(result_of, {}, [asset])
