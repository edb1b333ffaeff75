"""Point estimates, against printed figures and hand calculations."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import SAMPLE, engagement_with, long_csv, published, refusal_of, results_of

import reportgen

CASES = published("classical")
PAID = [[100, 200, 260, 273], [110, 242, 290], [120, 216], [130]]
REPORTED = [[180, 250, 280, 280], [200, 290, 320], [210, 280], [240]]


def segment(folder, csv=None, **selections):
    csv = csv or long_csv(paid=PAID, reported=REPORTED, premium=[400, 420, 440, 460])
    return results_of(engagement_with(folder, csv, segments={"All": {"net": selections}}))["segments"]["All"][
        "net"
    ]


def test_raa_chain_ladder(tmp_path):
    case = CASES["raa-chain-ladder"]
    result = segment(tmp_path, long_csv(paid=case["inputs"]["triangle"]["cumulative"]))
    assert result["factors"]["paid"]["volume_weighted"] == approx(case["expected"]["factors"], abs=0.0005)
    assert result["by_origin"]["unpaid"][1:] == approx(case["expected"]["reserves"], abs=0.5)
    assert result["methods"]["paid_chain_ladder"]["unpaid"] == approx(
        case["expected"]["total_reserve"], abs=0.5
    )


def with_pattern(folder, inputs, side, premium, **selections):
    """The book gives only a diagonal and factors to ultimate, so every factor is picked."""
    size, factors = len(inputs["latest"]), inputs["factors_to_ultimate"][::-1]
    rows = [[latest] * (size - index) for index, latest in enumerate(inputs["latest"])]
    picks = {12 * (age + 1): factors[age] / factors[age + 1] for age in range(size - 1)}
    return segment(
        folder,
        long_csv(**{side: rows}, premium=premium),
        **{side: {"picks": picks, "tail": factors[-1]}},
        **selections,
    )


@pytest.mark.parametrize("side", ["paid", "reported"])
def test_friedland_bornhuetter_ferguson(side, tmp_path):
    case = CASES[f"friedland-bf-{side}"]
    result = with_pattern(tmp_path, case["inputs"], side, case["inputs"]["expected_claims"], expected="100%")
    assert result["methods"][f"{side}_bf"]["ultimate"] == approx(case["expected"]["total_ultimate"], abs=1)


def test_friedland_cape_cod(tmp_path):
    case = CASES["friedland-cape-cod"]
    methods = with_pattern(tmp_path, case["inputs"], "reported", case["inputs"]["earned_premium"])["methods"]
    assert methods["reported_cape_cod"]["ultimate"] == approx(case["expected"]["total_ultimate"], abs=1)
    ratio = methods["expected_loss_ratio"]["ultimate"] / sum(case["inputs"]["earned_premium"])
    assert ratio == approx(case["expected"]["claim_ratio"], abs=0.0005)


def restated(folder, inputs, measure, **selections):
    triangles = {
        name: inputs[name]
        for name in ("paid", "reported", "reported_counts", "closed_counts")
        if name in inputs
    }
    analysis = reportgen.analyze(
        engagement_with(folder, long_csv(**triangles), segments={"All": {"net": selections}})
    )
    frame = reportgen.exhibits(analysis)[f"segment1.net.{measure}"].to_frame()
    return [row.dropna().tolist() for _, row in frame.iterrows()], reportgen.results(analysis)["segments"][
        "All"
    ]["net"]["factors"][measure]


def test_friedland_berquist_sherman_case(tmp_path):
    case = CASES["friedland-berquist-sherman-case"]
    rows, factors = restated(
        tmp_path, case["inputs"], "restated_reported", berquist_sherman={"severity_trend": "15%"}
    )
    assert rows == [approx(row, abs=0.5) for row in case["expected"]["adjusted_reported"]]
    assert factors["simple"] == approx(case["expected"]["simple_average_factors"], abs=0.0005)


def test_friedland_berquist_sherman_settlement(tmp_path):
    case = CASES["friedland-berquist-sherman-settlement"]
    counts = case["inputs"]["count_factors_to_ultimate"][::-1]
    picks = {12 * (age + 1): counts[age] / counts[age + 1] for age in range(len(counts) - 1)}
    rows, factors = restated(tmp_path, case["inputs"], "restated_paid", reported_counts={"picks": picks})
    assert rows == [approx(row, abs=0.5) for row in case["expected"]["adjusted_paid"]]
    assert factors["volume_weighted"] == approx(case["expected"]["volume_weighted_factors"], abs=0.0005)


@pytest.mark.parametrize(
    ("factors", "first"),
    [
        ({}, 658 / 330),
        ({"average": "simple"}, 2.0),
        ({"latest": 2}, 458 / 230),
        ({"exclude_high_low": True}, 2.0),
        ({"exclude": [{"origin": 2002, "age": 12}]}, 416 / 220),
        ({"latest": 2, "exclude": [{"origin": 2003}]}, 2.2),
        ({"picks": {12: 2.5}}, 2.5),
        ({"places": 2}, 1.99),
    ],
)
def test_first_factor(factors, first, tmp_path):
    assert segment(tmp_path, paid=factors)["factors"]["paid"]["selected"][0] == approx(first)


def test_tails(tmp_path):
    assert segment(tmp_path, reported={"tail": 1.1})["factors"]["paid"]["tail"] == approx(280 * 1.1 / 273)
    halving = {"picks": {12: 1.4, 24: 1.2, 36: 1.1}, "tail": {"curve": "exponential", "horizon": 84}}
    assert segment(tmp_path, paid=halving)["factors"]["paid"]["tail"] == approx(1.05 * 1.025 * 1.0125)


def test_benktander_case_outstanding_and_frequency_severity(tmp_path):
    csv = long_csv(
        paid=[[50, 100], [60]],
        reported=[[80, 100], [90]],
        reported_counts=[[8, 10], [12]],
        premium=[200, 200],
    )
    methods = segment(tmp_path, csv, expected="70%")["methods"]
    latest = {
        name: method["ultimate_by_origin"][-1]
        for name, method in methods.items()
        if method["unpaid"] is not None
    }
    assert latest["paid_bf"] == approx(60 + 140 / 2)
    assert latest["paid_benktander"] == approx(60 + 130 / 2)
    assert latest["case_outstanding"] == approx(60 + 30 * 0.5 / 0.3)
    assert latest["frequency_severity"] == approx(15 * 7.5)


def test_cape_cod_with_full_decay_is_the_chain_ladder_and_trend_raises_the_latest_year(tmp_path):
    methods = segment(tmp_path, cape_cod={"decay": 0})["methods"]
    assert methods["paid_cape_cod"]["unpaid"] == approx(methods["paid_chain_ladder"]["unpaid"])
    flat, trended = (
        segment(tmp_path, cape_cod={"trend": trend})["methods"]["paid_cape_cod"] for trend in (0, "5%")
    )
    assert trended["ultimate_by_origin"][-1] > flat["ultimate_by_origin"][-1]


def test_weights_and_overrides(tmp_path):
    result = segment(
        tmp_path,
        weights={"methods": {"paid_chain_ladder": 3, "reported_bf": 1}},
        overrides={2004: {"ibnr": 55}},
    )
    ladder, blend = (
        np.array(result["methods"][name]["ultimate_by_origin"])
        for name in ("paid_chain_ladder", "reported_bf")
    )
    assert result["by_origin"]["ultimate"] == approx([*(0.75 * ladder + 0.25 * blend)[:3], 295])


@pytest.mark.parametrize(
    ("selections", "words"),
    [
        ({"paid": {"exclude": [{"origin": 2001, "age": 36}]}}, "no ratio at age 36"),
        ({"paid": {"exclude": [{"origin": 2004}]}}, "matches no link ratio"),
        ({"paid": {"picks": {13: 2}}}, "No factor starts at age 13"),
        (
            {"paid": {"picks": {12: 1.1, 24: 1.2, 36: 1.3}, "tail": {"curve": "exponential"}}},
            "does not decay",
        ),
        ({"weights": {"methods": {"paid_chainladder": 1}}}, "Did you mean 'paid_chain_ladder'?"),
        ({"overrides": {1999: {"unpaid": 1}}}, "run from 2001 to 2004"),
    ],
)
def test_refusals_name_the_line(selections, words, tmp_path):
    message = refusal_of(segment, tmp_path, **selections)
    assert words in message
    assert "engagement.yaml, line" in message


def test_zero_is_data_and_a_hole_drops_both_links(tmp_path):
    assert segment(tmp_path, long_csv(paid=[[100, 150], [0, 100], [10]]))["factors"]["paid"]["selected"] == [
        2.5
    ]
    result = segment(tmp_path, long_csv(paid=[[100, None, 160], [100, 120, 150], [100, 140], [100]]))
    assert result["factors"]["paid"]["selected"] == approx([1.3, 1.25])


def test_quarterly_origins_and_a_june_year_end():
    quarters = pd.DataFrame(
        {
            "origin": ["2020Q1"] * 2 + ["2020Q2"],
            "valuation": ["2020Q1", "2020Q2", "2020Q2"],
            "paid": [10, 30, 20],
        }
    )
    assert reportgen.estimate(quarters)["total"]["net"]["selected"]["unpaid"] == approx(40)
    years = quarters.assign(origin=[2020, 2020, 2021], valuation=[2020, 2021, 2021])
    result = reportgen.estimate(years, year_end=6)
    assert (result["valuation_date"], result["segments"]["All"]["net"]["origins"][0]) == (
        "2021-06-30",
        "Jul 2019–Jun 2020",
    )


def test_the_selection_ignores_the_carried_ibnr():
    data = pd.read_csv(SAMPLE / "net.csv")
    padded = data.assign(IncurLoss=data.IncurLoss + 5000, BulkLoss=data.BulkLoss + 5000)
    plain, heavy = (reportgen.estimate(frame)["total"]["net"] for frame in (data, padded))
    assert (plain["selected"], plain["range"]) == (heavy["selected"], heavy["range"])
    assert heavy["carried"] == plain["carried"] + 40 * 5000


@given(st.lists(st.integers(-20, 500), min_size=20, max_size=20), st.sampled_from([0.5, 1024]))
def test_estimates_scale_lie_in_their_range_and_are_paid_out(numbers, scale):
    cells = [(2001 + origin, age) for origin in range(4) for age in range(1, 5 - origin)]
    frame = pd.DataFrame(cells, columns=["origin", "lag"]).assign(
        paid=numbers[:10], case=np.abs(numbers[10:]), premium=900
    )
    frame["paid"] = frame.groupby("origin").paid.cumsum()
    scaled = frame.assign(**{name: frame[name] * scale for name in ("paid", "case", "premium")})
    first, second = (reportgen.estimate(data)["segments"]["All"]["net"] for data in (frame, scaled))
    unpaid = first["selected"]["unpaid"]
    assert first["range"]["low"] <= unpaid <= first["range"]["high"]
    assert sum(first["payout"]) == approx(unpaid, abs=1e-6)
    assert second["selected"]["unpaid"] == approx(unpaid * scale, abs=1e-6)
