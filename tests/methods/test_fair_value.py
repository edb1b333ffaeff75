"""`fair-value` against its paper, and `discounting` against arithmetic."""

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from support import memo_result, memo_text, published, refusal_of

from reportgen.calc.margins.cost_of_capital import Terms, unfunded_margin

CASES = published("fair-value")
LINE = {"name": "A", "unpaid": 100, "mean_term": 7}
PAPER = {"risk_free": 0.08, "tax_rate": 0.35, "target_return": 0.12, "reserve_charge": 0.11, "lines": [LINE]}


def valued(**changes):
    return memo_result("fair-value", PAPER | changes)


def from_case(inputs, **more):
    shared = (
        "risk_free",
        "tax_rate",
        "reserve_charge",
        "asset_charge",
        "reinsurance_charge",
        "capital_multiple",
    )
    settings = {key: inputs[key] for key in shared if key in inputs}
    return valued(
        **settings, selected_cost_rate=inputs["cost_rate"], cost_timing=inputs.get("timing"), **more
    )


def figures(item):
    margin, value = item["margin_after_tax"], item["present_value"]
    return (
        item
        | item["runoff"]
        | {
            "pv_cost": item["runoff"]["cost_value"],
            "margin_to_nominal": margin / item["nominal"],
            "margin_to_pv": margin / value,
            "pre_tax_margin_to_pv": item["margin_pre_tax"] / value,
            "fair_value_after_tax_margin": item["value_after_tax_margin"],
            "fair_value_pre_tax_margin": item["value_pre_tax_margin"],
            "policy_year_cost": item["other_margin"],
        }
    )


@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if case["calculation"].startswith("earned")]
)
def test_losses_already_incurred(name):
    inputs = CASES[name]["inputs"]
    line = {key: inputs[key] for key in ("payments", "times", "ceded_share", "decay") if key in inputs}
    found = figures(
        from_case(inputs, lines=[{"name": "A", "unpaid": inputs.get("nominal"), **line}])["total"]
    )
    assert_printed(
        CASES[name],
        {
            key: found[key]
            for key in CASES[name]["expected"]
            if not key.endswith(("asset_cost", "asset_pv_cost"))
        },
    )


@pytest.mark.parametrize("name", ["unearned-wc", "unearned-pattern"])
def test_unexpired_policies(name):
    inputs = CASES[name]["inputs"]
    policies = {key: inputs[key] for key in ("premium", "premium_charge", "acquisition_ratio")}
    policies |= {
        "present_value": inputs["pv_losses"],
        "lag": inputs["payment_lag"],
        "pattern": inputs.get("shares"),
    }
    found = figures(from_case(inputs, unexpired=policies)["unexpired"])
    found["reserve_capital"] = found["capital"][0] - found["implicit_discount"][0]
    found["policy_year_capital"] = found["other_margin"] / inputs["cost_rate"]
    assert_all_printed(CASES[name], found)


def test_charges_and_checks():
    rbc = {
        "development": 0.273,
        "income_factor": 0.872,
        "charges": [10, 15, 20, 75, 75],
        "largest_line_share": 0.5,
    }
    premium = {"loss_ratio": 1.008, "income_factor": 0.836, "expense_ratio": 0.36}
    due = {"amount": 1, "years": 2, "non_admitted": 0.1, "credit_charge": 0.1, "marginal_effect": 0.1}
    result = valued(
        reserve_charge=None,
        rbc=rbc | {"marginal_effect": 0.7, "multiplier": 1},
        assets={
            "classes": [{"weight": 0.8, "charge": 0.02}, {"weight": 0.2, "charge": 0.15}],
            "marginal_effect": 0.1,
        },
        unexpired={"premium": 1, "present_value": 1, "lag": 1, "rbc": premium},
        receivables=due | {"capital_ratio": 0.15},
        entry_price={"annual_cash": 12, "years": 50, "price": 112},
    )
    charges = result["charges"]
    assert_printed(CASES["cost-rate"], result["cost_rates"])
    assert_all_printed(
        CASES["rbc-charges"], {"reserve_charge": charges["reserve"], "premium_charge": charges["premium"]}
    )
    assert_all_printed(CASES["rbc-marginal"], charges | charges["covariance"])
    assert_printed(CASES["asset-charge"], {"asset_charge": charges["asset"]})
    assert_printed(CASES["receivables"], {"margin": result["total"]["other_margin"]})
    assert_printed(CASES["receivables"], {"capital": valued(receivables=due)["charges"]["receivable"]})
    assert_all_printed(CASES["entry-value"], result["entry"])
    assert result["unfunded"]["after_tax"] == pytest.approx(0, abs=1e-9)


def test_tax_on_the_margin():
    case = CASES["gross-up"]
    given = case["inputs"]
    # One year at no interest, with capital that costs just the margin.
    total = valued(
        risk_free=0,
        tax_rate=given["tax_rate"],
        reserve_charge=1,
        selected_cost_rate=given["margin_after_tax"] / given["present_value"],
        lines=[{"name": "A", "unpaid": given["present_value"], "mean_term": 1}],
    )["total"]
    assert_all_printed(case, total | {"transfer_price": total["value_pre_tax_margin"]})


@pytest.mark.parametrize(("key", "years"), [("margin", 5), ("margin_next_year", 4)])
def test_the_margin_for_a_level_cost(key, years):
    case = CASES["runoff-after-tax-rate"]
    line = {"name": "A", "unpaid": 1, "mean_term": years}
    runoff = valued(lines=[line], cost_timing="end")["total"]["runoff"]
    factors = np.divide(runoff["cost_value"], runoff["cost"])
    assert_printed(case, {key: case["inputs"]["annual_cost"] * factors.sum()})


def test_a_rate_of_one_is_not_read_as_a_hundred_percent():
    assert "write 1% or 0.01" in refusal_of(valued, risk_free=1)


def test_a_margin_set_at_the_pre_tax_rate_falls_short():
    printed = CASES["runoff-pre-tax-rate"]["expected"]
    short = unfunded_margin(np.full(5, 1000.0), Terms(0.08, 0.35, 0), 0.08)
    assert short == pytest.approx(printed["margin_next_year"] - printed["assets_next_year"], abs=1)


def test_invariants():
    base = valued()
    margin = base["total"]["margin_after_tax"]
    assert base["low"] < base["fair_value"] < base["high"]
    assert valued(selected_cost_rate=0)["fair_value"] == base["total"]["present_value"]
    assert valued(cost_timing="end", gross_up=False)["margin"] == pytest.approx(margin / 1.052)
    assert valued(risk_free=0, selected_cost_rate=0.05)["total"]["margin_after_tax"] == pytest.approx(
        0.05 * 0.11 * 700
    )
    assert valued(lines=[LINE, LINE | {"name": "B"}])["margin"] == pytest.approx(2 * base["margin"])


@pytest.mark.parametrize(("day", "rate"), [("2007-12-31", 0.35), ("2017-12-31", 0.21)])
def test_tax_rate_follows_the_date(day, rate):
    assert (
        memo_result("fair-value", PAPER | {"tax_rate": None}, valuation_date=day)["terms"]["tax_rate"] == rate
    )


@pytest.mark.parametrize("line", [{"unpaid": 0, "mean_term": 0}, {"payments": [-5, 2]}])
@pytest.mark.parametrize(("method", "settings"), [("fair-value", PAPER), ("discounting", {"rate": "-1%"})])
def test_awkward_payments_still_give_a_memo(method, settings, line):
    assert "nan" not in memo_text(method, settings | {"lines": [{"name": "A", **line}]}).split()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tax_rate": 1}, "tax_rate"),
        ({"risk_free": None}, "choose `discounting`"),
        ({"lines": None}, "no payments"),
        ({"lines": [{"name": "A", "unpaid": 1, "pattern": [0.5, 0.4]}]}, "adds to 90.00%"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal_of(valued, **changes)


def test_discounting_on_a_curve():
    curve = [{"term": 3, "rate": "6%"}, {"term": 1, "rate": "2%"}]
    line = {"name": "A", "payments": [100, 100, 100], "times": [0.5, 2, 4]}
    result = memo_result("discounting", {"curve": curve, "lines": [line]})
    values = np.array([100 / 1.02**0.5, 100 / 1.04**2, 100 / 1.06**4])
    assert result["total"]["present_value"] == pytest.approx(values.sum())
    assert result["total"]["duration"] == pytest.approx(values @ line["times"] / values.sum())
    level = memo_result("discounting", {"rate": result["level_rate"], "lines": [line]})
    assert level["total"]["present_value"] == pytest.approx(values.sum())


def test_paid_factors_give_the_pattern():
    result = memo_result(
        "discounting", {"rate": 0, "lines": [{"name": "A", "unpaid": 100, "paid_factors": [2, 1.25]}]}
    )
    assert result["payments"]["amounts"] == pytest.approx([50, 30, 20])


def test_a_rate_of_100_percent_is_taken_as_typed():
    settings = {"lines": [{"name": "A", "unpaid": 100, "mean_term": 1}]}
    assert memo_result("discounting", settings | {"rate": "100%"})["total"]["present_value"] == 50
    assert "write 1% or 0.01" in refusal_of(memo_result, "discounting", settings | {"rate": "1"})
