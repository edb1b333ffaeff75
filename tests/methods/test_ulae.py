"""`ulae` against Conger and Nolibos, and inside an engagement."""

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from support import memo_result, memo_text, published, refusal_of, results_of, sample_with

CASES = published("ulae")
SERIES = {
    "paid_ulae": "paid_expense",
    "paid_loss": "paid_loss",
    "reported_loss": "reported_loss",
    "ultimate_by_accident_year": "ultimate",
    "ultimate_on_reported": "ultimate_on_reported",
    "ultimate_on_closed": "ultimate_on_closed",
}
SAMPLE_YEARS = [
    {"year": 2006, "paid_expense": 4000, "gross_paid_expense": 4300},
    {"year": 2007, "paid_expense": 4200, "gross_paid_expense": 4500},
]


def settings_of(inputs):
    count = len(inputs["paid_ulae"])
    years = [
        {"year": 2003 - count + index}
        | {name: inputs[key][index] for key, name in SERIES.items() if key in inputs}
        for index in range(count)
    ]
    settings = {"years": years, "from_inception": "opening" not in inputs, "case": inputs.get("case_reserve")}
    settings |= {key: inputs.get(key) for key in ("ibnr", "pure_ibnr", "weights")}
    settings["pure_ibnr_share"] = inputs.get("pure_ibnr_share_of_latest")
    if "selected_ratio" in inputs:
        settings["ratios"] = {inputs["method"]: inputs["selected_ratio"]}
    if "ultimate" in inputs:
        for row, ultimate in zip(
            years, CASES["balances"]["inputs"]["ultimate_by_accident_year"][-count:], strict=True
        ):
            row["ultimate"] = ultimate
    if opening := inputs.get("opening"):
        earlier = inputs["ultimate"] - sum(row["ultimate"] for row in years)
        settings["opening"] = {
            "paid_expense": opening["M"],
            "ultimate_on_reported": opening["R"],
            "paid_loss": opening["P"],
            "ultimate": earlier,
        }
    if "payment_pattern" in inputs:
        settings["patterns"] = {"paid": inputs["payment_pattern"], "reported": inputs["reporting_pattern"]}
    if "relative_cost" in inputs:
        kinds = [
            {"name": name, "cost": cost, "history": inputs["history"][name], "future": inputs["future"][name]}
            for name, cost in inputs["relative_cost"].items()
        ]
        settings["counts"] = {
            "transactions": kinds,
            "unit_cost": inputs["selected_unit_cost"],
            "inflation": inputs["inflation"],
        }
    if "reported_counts" in inputs:
        settings["triangle"] = {
            key: inputs[key] for key in ("reported_counts", "paid_losses", "report_weight", "tail")
        }
    approach = "classical_split" if "pure_ibnr" in inputs else inputs["method"].removeprefix("restated_")
    return settings | {"approach": approach}


def found(settings):
    return memo_result("ulae", settings)["estimates"]["net"]


@pytest.mark.parametrize("name", [name for name in CASES if name not in ("balances", "slifka")])
def test_published_case(name):
    settings = settings_of(CASES[name]["inputs"])
    estimate = found(settings)
    chosen = estimate["indications"][settings["approach"]]
    parts = [part["amount"] * part["weight"] * part["rate"] for part in chosen["parts"]]
    figures = dict.fromkeys(["reserve", "reserve_bf"], estimate["range"]["best"])
    figures |= dict.fromkeys(["bf_components", "future_payments", "reserve_by_year"], parts)
    figures |= {
        key.replace("generalized", "reserve"): item["reserve"]
        for key, item in estimate["indications"].items()
        if "generalized_" in key
    }
    figures["pure_ibnr"] = estimate["experience"]["pure_ibnr"]
    if ratios := chosen["ratios"]:
        figures |= {
            "basis": ratios["basis"],
            "total_basis": sum(ratios["basis"]),
            "ratio": ratios["by_year"],
            "total_ratio": ratios["total"],
        }
    if name == "mango-allen":
        figures["expected_paid"], figures["expected_reported"] = ratios["series"].values()
    figures["total_paid_ulae"] = sum(estimate["experience"]["expense"])
    left_out = {
        "paid_to_date_by_year": "The restated triangle is not reported; the reserves that it gives are compared.",
        "factors": "Likewise.",
    }
    assert_all_printed(CASES[name], figures, left_out)


@pytest.mark.parametrize("name", ["count-based", "restated-triangle", "mango-allen"])
def test_other_approaches_are_worded(name):
    assert "shows the calculation" in memo_text("ulae", settings_of(CASES[name]["inputs"]))


def test_slifka_and_a_paid_triangle():
    slifka = {"annual_expense": 100, "unpaid_shares": CASES["slifka"]["inputs"]["unpaid_shares"]}
    triangle = {"paid": {"cumulative": [[10, 15], [20]]}, "tail": 1.1}
    estimate = found({"years": [{"year": 2002, "paid_expense": 100}], "slifka": slifka, "triangle": triangle})
    assert estimate["indications"]["slifka"]["reserve"] == pytest.approx(80)
    assert estimate["indications"]["triangle"]["reserve"] == pytest.approx(1.5 + 13)


def test_the_three_forms_agree_at_the_ratio_to_date():
    estimate = found(settings_of(CASES["generalized-closing-weight"]["inputs"]) | {"ratios": None})
    reserves = [
        item["reserve"] for name, item in estimate["indications"].items() if name.startswith("generalized")
    ]
    assert len(reserves) == 3 and np.ptp(reserves) < 1e-6


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"from_inception": False}, "the amounts that remain"),
        ({"weights": [0.5, 0.3, 0.2]}, "do not allow"),
        ({"weights": [0.5, 0.3, 0]}, "adds to 80.00%"),
        ({"pure_ibnr": 9e6}, "exceeds unpaid losses"),
        ({"low": 20000}, "outside the range"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal_of(found, settings_of(CASES["generalized-60-40"]["inputs"]) | changes)


def test_flows_into_the_total_net_and_gross(tmp_path):
    chosen = {"ulae": {"years": SAMPLE_YEARS, "carried": 7900, "gross_carried": 8400}}
    results = results_of(sample_with(tmp_path, other_items=[], methods=chosen))
    for basis in ("net", "gross"):
        estimate = results["methods"]["ulae"]["result"]["estimates"][basis]
        losses = sum(item[basis]["selected"]["unpaid"] for item in results["segments"].values())
        data = estimate["experience"]
        ratio = (
            2
            * sum(data["expense"])
            / (sum(data["yearly"]["paid_loss"]) + sum(data["yearly"]["reported_loss"]))
        )
        assert estimate["range"]["best"] == pytest.approx(ratio * (losses - data["case"] / 2))
        assert results["total"][basis]["selected"]["unpaid"] == pytest.approx(
            losses + estimate["range"]["best"]
        )
        assert estimate["range"]["low"] < estimate["range"]["best"] < estimate["range"]["high"]
    assert not results["open_items"]


def test_refuses_to_count_the_expense_twice(tmp_path):
    assert "other_items" in refusal_of(
        results_of, sample_with(tmp_path, methods={"ulae": {"years": SAMPLE_YEARS}})
    )


def test_a_year_after_the_valuation_date_is_refused(tmp_path):
    folder = sample_with(
        tmp_path, methods={"ulae": {"years": [{"year": 2026, "paid_expense": 5}]}}, other_items=[]
    )
    assert "2026 is after the valuation date" in refusal_of(results_of, folder)


def test_balances_from_the_yearly_amounts():
    inputs = CASES["balances"]["inputs"] | {"paid_ulae": [1] * 6, "method": "classical"}
    data = found(settings_of(inputs))["experience"]
    totals = {f"total_{key}": sum(values) for key, values in data["yearly"].items()}
    assert_printed(
        CASES["balances"], totals | {"case_reserve": data["case"], "ibnr": data["unpaid"] - data["case"]}
    )
