"""`risk-margin` against Philbrick, and its accounting identities."""

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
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


def check(name, found):
    keys = [key for key in CASES[name]["expected"] if NAMES.get(key, key) in found]
    assert_printed(CASES[name], {key: found[NAMES.get(key, key)] for key in keys})


def named(method):
    return [name for name, case in CASES.items() if case["method"] == method]


def test_asset_factor_from_the_expected_deficit():
    result = result_of("asset-factor", asset_factor=None)
    check("asset-factor", {"factor": result["standard"]["factors"][0], "assets": result["required_assets"]})


@pytest.mark.parametrize("name", named("margins"))
def test_margins(name):
    result = result_of(name)
    check(name, result["margins"] | {"premium": result["liability"]})


@pytest.mark.parametrize("name", named("statements"))
def test_statements(name):
    result = result_of(name)
    check(name, result["balance_sheets"] | result["income"])


@pytest.mark.parametrize("name", named("profit_emergence"))
def test_profit_timing(name):
    inputs = CASES[name]["inputs"]
    timing = {key: inputs[key] for key in ("loss", "years", "reserve_rate")} | {
        "profit": inputs["profit_at_payment"]
    }
    assert_all_printed(CASES[name], result_of(name, profit_timing=timing)["profit_timing"])


def test_steady_state_concepts_and_canadian_provision():
    check("exhibit-5", result_of("exhibit-5", steady_state=True)["steady_state"])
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
    check(
        "canadian-provision",
        result_of("canadian-provision", lines=[{"name": "A", "payments": [240, 150, 60]}], canadian=canadian)[
            "canadian"
        ],
    )


@pytest.mark.parametrize("name", named("transition"))
def test_transition(name):
    inputs = CASES[name]["inputs"]
    result = result_of(
        name, accident_years=inputs["accident_years"], first_converted=inputs.get("first_new_year")
    )
    check(name, {"surplus_gain": result["transition_gain"]})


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
