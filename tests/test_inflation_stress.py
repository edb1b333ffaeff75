"""The stress of future inflation on the payout."""

import pytest
from pytest import approx
from support import engagement_with, long_csv, page_text, refusal_of, results_of

import reportgen

# 100 is paid in the first year, and 50 in the second.
PAID = long_csv(paid=[[100, 150, 200], [100, 150], [100]])


def added(folder, stress, csv=PAID, **settings):
    return results_of(engagement_with(folder, csv, inflation_stress=stress, **settings))["inflation_stress"][
        "net"
    ]["added"]


@pytest.mark.parametrize(
    ("stress", "expected"),
    [
        ("21%", [100 * 0.1 + 50 * 0.331]),
        (["21%", "-19%"], [26.55, -100 * 0.1 - 50 * 0.271]),
        ({"rates": "21%", "years": 1}, [100 * 0.1 + 50 * 0.21]),
        ({"rates": "10.5%", "sensitivity": {"All": "200%"}}, [26.55]),
    ],
)
def test_against_a_calculation_by_hand(tmp_path, stress, expected):
    assert added(tmp_path, stress) == approx(expected)


def test_an_aggregate_caps_the_stress(tmp_path):
    data = [{"file": "data.csv", "units": "dollars", "basis": "gross"}]
    segments = {"All": {"treaties": [{"origins": "all", "aggregate": 210}]}}
    assert added(tmp_path, "21%", data=data, segments=segments) == approx([5 + 10])


def test_the_report_and_the_next_one(tmp_path):
    old = engagement_with(tmp_path / "old", PAID, inflation_stress="21%")
    assert "inflation_stress.reason" in reportgen.analyze(old).open_items
    later = long_csv(paid=[[100, 150, 200, 200], [100, 150, 200], [100, 150], [100]])
    (tmp_path / "next.csv").write_text(later, encoding="utf-8")
    reportgen.rollforward(old, tmp_path / "new", tmp_path / "next.csv")
    reportgen.build(tmp_path / "new", only=["html"])
    text = page_text(tmp_path / "new" / "out" / "confidential" / "actuarial-report.html")
    assert "Inflation of 21% a year more would add $27 (17.7%)" in text
    assert "In the last report, a rate of 21% moved the estimate by 17.7%" in text


@pytest.mark.parametrize(
    ("stress", "words"),
    [(3, "write 3%"), (1.03, "rates"), ([0], "from 0"), ({"sensitivity": {"Al": 1}}, "Did you mean 'All'")],
)
def test_refusals(tmp_path, stress, words):
    message = refusal_of(added, tmp_path, stress)
    assert words in message and "engagement.yaml" in message
