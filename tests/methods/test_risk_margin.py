"""`risk-margin` against Philbrick, and its accounting identities."""

import numpy as np
import pytest
from printed import assert_all_printed
from support import memo_result, memo_text, published, refusal_of

from reportgen.calc.margins import risk_margins as calc

CASES = published("philbrick")
PAPER = {
    "rate": 0.06,
    "target_return": 0.15,
    "asset_factor": 1.233475,
    "lines": [{"name": "A", "payments": [300, 200, 100]}],
}
NAMES = {
    "upr": "unearned_premium",
    "undiscounted_reserve": "nominal_reserve",
    "reserve_for_discount": "discount",
    "total_liabilities": "liabilities",
    "income_on_reserves": "interest_on_reserves",
    "income_on_margins": "interest_on_margins",
    "change_in_risk_margin": "change_in_margin",
    "discounted_loss": "discounted",
    "brm": "broad",
    "nrm": "narrow",
    "srm": "surplus",
}


def result_of(name, **more):
    inputs = CASES[name]["inputs"]
    settings = PAPER | {key: inputs[key] for key in ("rate", "revisions", "earmarked", "cv") if key in inputs}
    settings |= {"lines": [{"name": "A", "payments": inputs["payments"]}]} if "payments" in inputs else {}
    return memo_result(
        "risk-margin", settings | ({"asset_factor": inputs["factor"]} if "factor" in inputs else {}) | more
    )


LEFT_OUT = {
    "nrm_from_srm": "A second derivation of the narrow margin, which is compared as `nrm`.",
    "premium_loss_part": "The premium is reported whole; its parts are compared as `upr` and `risk_margin`.",
    "premium_margin_part": "Likewise.",
    "assets_jan1": "The steady state is reported at the year-end only.",
    "total_liabilities_jan1": "Likewise.",
}


def check(name, found):
    found = found | {printed: found[ours] for printed, ours in NAMES.items() if ours in found}
    assert_all_printed(CASES[name], found, LEFT_OUT)


def with_subtotals(accounts):
    return accounts | {
        "discounted_reserve": np.add(accounts["nominal_reserve"], accounts["discount"]),
        "investment_income": np.add(accounts["interest_on_reserves"], accounts["interest_on_margins"]),
    }


def named(method):
    return [name for name, case in CASES.items() if case["method"] == method]


def test_asset_factor_from_the_expected_deficit():
    result = result_of("asset-factor", asset_factor=None)
    found = {key: values[0] for key, values in result["margins"].items()}
    check(
        "asset-factor",
        found | {"factor": result["standard"]["factors"][0], "assets": result["required_assets"]},
    )


@pytest.mark.parametrize("name", named("margins"))
def test_margins(name):
    result = result_of(name)
    run = result["margins"]
    check(name, run | {"premium": result["liability"], "assets": np.add(run["discounted"], run["broad"])})


@pytest.mark.parametrize("name", named("statements"))
def test_statements(name):
    result = result_of(name)
    found = with_subtotals(result["balance_sheets"] | result["income"])
    check(
        name, found | {"change_in_surplus": np.subtract(found["closing_surplus"], found["opening_surplus"])}
    )


@pytest.mark.parametrize("name", named("profit_emergence"))
def test_profit_timing(name):
    inputs = CASES[name]["inputs"]
    timing = {key: inputs[key] for key in ("loss", "years", "reserve_rate")} | {
        "profit": inputs["profit_at_payment"]
    }
    assert_all_printed(CASES[name], result_of(name, profit_timing=timing)["profit_timing"])


def test_steady_state_concepts_and_canadian_provision():
    steady = with_subtotals(result_of("exhibit-5", steady_state=True)["steady_state"])
    steady |= {"upr_jan1": steady["unearned_premium"], "liabilities": steady["assets"] - steady["surplus"]}
    check("exhibit-5", steady | {"dividend": -steady["net_income"]})
    concepts = result_of("four-concepts", transfer_price=580, adjusted_rate=0.03, variance_multiplier=0.003)[
        "concepts"
    ]
    names = {
        "transfer_price": "certainty_equivalent",
        "percentile": "percentile_discounted",
        "percentile_nominal": "percentile_undiscounted",
    }
    assert_all_printed(
        CASES["four-concepts"], {names.get(key, key): item["margin"] for key, item in concepts.items()}
    )
    canadian = {"claims": 0.1, "reinsurance": 0.05, "interest": 0.01, "ceded": [60, 50, 40]}
    result = result_of(
        "canadian-provision", lines=[{"name": "A", "payments": [240, 150, 60]}], canadian=canadian
    )
    parts, net = result["canadian"], result["margins"]["discounted"][0]
    check("canadian-provision", parts | {"discounted_net": net, "liability": net + parts["provision"]})


@pytest.mark.parametrize("name", named("transition"))
def test_transition(name):
    inputs = CASES[name]["inputs"]
    result = result_of(
        name, accident_years=inputs["accident_years"], first_converted=inputs.get("first_new_year")
    )
    old, new = (sum(row[key] for row in result["accident_years"]) for key in ("booked", "new_basis"))
    check(name, {"old_liability": old, "new_liability": new, "surplus_gain": result["transition_gain"]})


def test_release_schedules():
    found = memo_result("risk-margin", PAPER | {"release": {"life": 5}})["release"]
    scale = CASES["release-schedules"]["inputs"]["nrm0"] / found["exact"][0]
    check(
        "release-schedules",
        {key: scale * np.array(values[: 4 if key == "payout" else 6]) for key, values in found.items()},
    )


@pytest.mark.parametrize("seed", range(15))
def test_accounts_balance_and_investors_earn_their_return(seed):
    draw = np.random.default_rng(seed).uniform
    payments = draw(1, 100, 3 + seed)
    standard = calc.Standard(draw(0, 0.08), draw(0.09, 0.2), draw(1.1, 1.3, 3), draw(0, 1))
    revised = np.append(payments[:1], draw(1, 200, 4 + seed))
    sheets, income = calc.statements(payments, standard, {2: revised})
    assert sheets.assets == pytest.approx(sheets.liabilities + sheets.surplus)
    assert np.delete(income.investor_return, 1) == pytest.approx(standard.target_return)
    assert income.margin_released.sum() == pytest.approx(sheets.risk_margin[1])
    earmarked = calc.statements(payments, standard, {2: revised}, earmarked=True)[1]
    assert earmarked.net_income.sum() == pytest.approx(income.net_income.sum())


def test_every_option_is_worded_and_weak_standards_are_flagged():
    options = {
        "asset_factor": 0.9,
        "layout": "gaap",
        "earmarked": True,
        "release": {"life": 2},
        "profit_timing": {"loss": 600, "profit": 30, "years": 1},
    }
    assert "margins are negative" in memo_text("risk-margin", PAPER | options)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"asset_factor": None}, "Give `cv`"),
        ({"cv": 0}, "cv"),
        ({"revisions": [{"year": 2, "payments": [1, 2]}]}, "Start it with 300"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal_of(memo_result, "risk-margin", PAPER | changes)
