"""`uncollectible-reinsurance` against Pastor's worked path, and its invariants."""

import json

import numpy as np
import pytest
from printed import assert_all_printed
from support import memo_result, memo_text, published, refusal_of

import reportgen
from reportgen.calc.margins import reinsurer_credit as calc

CASES = published("pastor")
METHOD = "uncollectible-reinsurance"
ONE = {"name": "A", "rating": "A", "recoveries": [60, 40]}
BASE = {"reinsurers": [ONE], "ratings": {"A": {"lost": 0.5, "probability": 0.1}}, "paths": 2000}


def settings_of(inputs):
    given = inputs.get("reinsurers") or [inputs | {"name": "A"}]
    reinsurers = [
        {key: item[key] for key in ("name", "balance", "recoveries")}
        | {
            "rating": item["name"],
            "funds_held": item.get("current_offset") or item["offsets"][0],
            "later_offsets": item.get("offsets", [])[1:] or None,
        }
        for item in given
    ]
    return {
        "reinsurers": reinsurers,
        "ratings": {
            item["name"]: [{"lost": lost, "probability": chance} for lost, chance in item["outcomes"]]
            for item in given
        },
        "paths": inputs.get("paths", 2),
        "failure": "passing" if inputs.get("persistence") == "blend" else "permanent",
        "defaults": "billed_again" if inputs.get("carry_forward") else "written_off",
        "offsets": "restored" if inputs.get("offset_rule") == "prior_year" else "used_once",
    }


def by_name(result, key):
    return [item[key] for item in sorted(result["reinsurers"], key=lambda item: item["name"])]


@pytest.mark.parametrize("name", ["table-9-10", "ratchet-path"])
def test_worked_path(name):
    inputs = CASES[name]["inputs"]
    replay = {key: inputs[f"{key}_uniforms"] for key in ("industry", "own", "trigger")} | {"reinsurer": "A"}
    path = memo_result(METHOD, settings_of(inputs) | {"replay": replay})["path"]
    path |= {
        "failure_share": path["share_lost"],
        "remaining_offsets": path["offsets_left"],
        "cumulative_bad_debt": path["bad_debt_to_date"],
        "bad_debt": np.diff(path["bad_debt_to_date"], prepend=0),
        "recovered": np.subtract(path["due"], path["net_default"]),
        "opening": np.subtract(path["due"], inputs["recoveries"]),
    }
    assert_all_printed(CASES[name], path)


def test_industry_effect_and_adjusted_probabilities():
    model = calc.Model(0.5, 0.5, 0.8, False, True, False)
    effect = calc.industry_effect(np.array(CASES["table-7"]["inputs"]["uniforms"]), model)
    assert_all_printed(
        CASES["table-7"], {"effect": effect}, {"base": "Twice each input; it is not reported."}
    )
    inputs = CASES["table-8"]["inputs"]
    industry, own = (np.array(inputs[key])[:, None] for key in ("effect", "uniforms"))
    path = calc.follow(calc.Exposure(np.ones(6), np.zeros(6), []), model, industry, own, own).one(0)
    assert_all_printed(CASES["table-8"], {key: inputs[key] * path.multiplier for key in ("p_half", "p_full")})


def test_first_year_probabilities():
    case, model = CASES["first-year-probabilities"], calc.Model(0.5, 0.5, 0.8, False, True, False)
    own = np.array([case["inputs"]["uniforms"]])
    industry = np.full_like(own, case["inputs"]["effect"])
    paths = calc.follow(calc.Exposure(np.ones(1), np.zeros(1), []), model, industry, own, own)
    assert_all_printed(case, {key: case["inputs"][key] * paths.multiplier[0] for key in case["expected"]})


def test_the_example_has_the_papers_recoveries_and_offsets(tmp_path):
    reportgen.memo(METHOD, None, tmp_path, only=["json"])
    result = json.loads((tmp_path / f"{METHOD}.json").read_bytes())["result"]
    for name, key in (("table-4-6", "recoverable"), ("table-2-5", "offsets")):
        amounts = by_name(result, key)
        left_out = {"column_totals": "The JSON gives the amounts by reinsurer, not by year."}
        assert_all_printed(CASES[name], {"row_totals": amounts, "total": sum(amounts)}, left_out)


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("simulation")])
def test_simulated_means(name):
    result = memo_result(METHOD, settings_of(CASES[name]["inputs"]))
    assert_all_printed(
        CASES[name],
        result
        | {
            "mean_by_reinsurer": by_name(result, "mean"),
            "probability_of_any_failure": result["probability_of_failure"],
        },
    )


def test_estimates_without_simulation_and_schedule_f():
    result = memo_result(METHOD, settings_of(CASES["best-estimate"]["inputs"]))
    names = {
        "gross": "rate_on_recoverable",
        "unsecured": "rate_on_unsecured",
        "compounded_gross": "rate_compounded",
    }
    assert_all_printed(CASES["best-estimate"], {key: by_name(result, name) for key, name in names.items()})
    assert_all_printed(
        CASES["unsecured"],
        {"unsecured": by_name(result, "unsecured"), "total_unsecured": result["unsecured"]},
    )
    reinsurers = [
        ONE
        | {key: item[key] for key in ("authorized", "overdue", "disputed", "overdue_ratio")}
        | {"name": str(index), "recoveries": [item["recoverable"]], "funds_held": item["offsets"]}
        for index, item in enumerate(CASES["schedule-f"]["inputs"]["reinsurers"])
    ]
    result = memo_result(METHOD, BASE | {"reinsurers": reinsurers})
    assert_all_printed(
        CASES["schedule-f"], {"provision": by_name(result, "schedule_f"), "total": result["schedule_f"]}
    )


@pytest.mark.parametrize("options", range(8))
def test_loss_is_within_the_amount_recoverable(options):
    draw = np.random.default_rng(options).uniform
    model = calc.Model(0.5, 0.5, 0.8, *(bool(options & bit) for bit in (1, 2, 4)))
    exposure = calc.Exposure(
        draw(0, 100, 6), draw(0, 50, 6), [calc.Failure(0.1, 1, 1), calc.Failure(0.2, 0.2, 0.6)]
    )
    found = calc.simulate([exposure], model, 2000, options)
    assert 0 <= found.totals.min() < found.totals.max() <= exposure.due.sum() + 1e-9
    secured = calc.Exposure(exposure.due, np.full(6, 1e9), exposure.failures)
    assert not calc.simulate([secured], model, 2000, options).totals.any()


def test_one_year_mean_is_the_loss_rate():
    contracts = [{"ceded": 400, "share": 0.25, "pattern": [1]}]
    ratings = {"A": {"lost": 0.2, "up_to": 0.6, "probability": 0.1}}
    result = memo_result(
        METHOD, {"reinsurers": [ONE | {"recoveries": None, "contracts": contracts}], "ratings": ratings}
    )
    assert result["mean"] == pytest.approx(4, abs=4 * result["standard_error"])


def test_no_chance_of_failure_is_worded():
    assert "No simulated path" in memo_text(METHOD, BASE | {"ratings": {"A": {"lost": 1, "probability": 0}}})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"reinsurers": [ONE | {"rating": "B"}]}, "not under `ratings`"),
        ({"reinsurers": [ONE | {"recoveries": None, "share": 1}]}, "net and gross loss data"),
        ({"reinsurers": [ONE, ONE | {"name": "B", "recoveries": [1]}]}, "same number of years"),
        ({"paths": 1}, "paths"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal_of(memo_result, METHOD, BASE | changes)


def test_a_rating_may_be_in_any_case_unless_that_is_ambiguous():
    way = BASE["ratings"]["A"]
    settings = BASE | {"reinsurers": [ONE | {"rating": "GOOD"}], "ratings": {"Good": way}}
    result = memo_result(METHOD, settings)
    assert (result["mean"], result["reinsurers"][0]["rating"]) == (memo_result(METHOD, BASE)["mean"], "Good")
    twice = settings | {"ratings": {"Good": way, "good": way}}
    assert "choose from Good, good" in refusal_of(memo_result, METHOD, twice)
