"""`financial-guaranty`: the development and loss coverage of insured pools."""

import json

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from support import memo_result, memo_text, published, refusal_of

import reportgen

NAME = "financial-guaranty"
CASES = published(NAME)
ISSUE = {"issue": "A", "initial_par": 100, "outstanding_par": 50, "pool_factor": 0.5, "breakeven": 0.12}
GIVEN = ISSUE | {"reported_losses": 0.02, "ultimate_losses": 0.04}


def pools(**settings):
    return memo_result(NAME, {"pools": settings})["pools"]


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    """The example's tables hold the paper's triangles, so this is its whole chain from cells to grades."""
    folder = tmp_path_factory.mktemp("example")
    reportgen.memo(NAME, None, folder, only=["json"])
    return json.loads((folder / f"{NAME}.json").read_bytes())["result"]["pools"]


@pytest.mark.parametrize("measure", ["defaults", "losses"])
def test_exhibit_3(example, measure):
    found = example["developed"][measure]
    averages = found["averages"] | {"volume": found["averages"]["weighted"]}
    assert_all_printed(CASES[f"exhibit-3-{measure}-averages"], averages)
    ultimates = {
        "age_to_ultimate": found["to_ultimate"],
        "emergence": 1 / np.array(found["to_ultimate"]),
        "factor": found["factors"],
        "ldf": found["development"],
        "sb": found["bornhuetter_ferguson"],
        "selected": found["selected"],
    }
    assert_all_printed(CASES[f"exhibit-3-{measure}-ultimates"], ultimates)


@pytest.mark.parametrize("name", ["exhibit-3-defaults-fit", "exhibit-3-losses-fit", "inverse-power"])
def test_fitted_links(name):
    given = CASES[name]["inputs"]
    curve = {"links": given["links"], "curve": given["form"], "final_age": 60}
    found = pools(issues=[ISSUE | {"age": 3, "reported_losses": 0.01}], losses=curve)["developed"]["losses"]
    assert_all_printed(CASES[name], found["curve"] | {"fitted": found["fitted"][1:], "tail": found["tail"]})


def test_exhibits_1_and_2(example):
    case, rows = CASES["exhibit-1-2"], example["issues"]
    keys = {
        "future_loss": "future",
        "loss_on_unamortized": "on_unamortized",
        "percent_of_ultimate": "share_reported",
    }
    keys |= {name: name for name in ("multiple", "collateral", "subordination")}
    found = {key: [row[name] for row in rows] for key, name in keys.items()}
    found |= {
        f"total_{name}": sum(row[name] for row in rows)
        for name in ("collateral", "initial_par", "outstanding_par")
    }
    assert_printed(case, found | {"portfolio_multiple": example["mean_multiple"]})
    assert [row["grade"] for row in rows] == case["expected"]["rating"]
    assert example["mean_grade"] == case["expected"]["portfolio_rating"]
    assert_all_printed(CASES["pooled-multiple"], example)


@pytest.mark.parametrize("seed", range(5))
def test_combined_multiples_lie_between_the_issues_and_rise_with_protection(seed):
    random = np.random.default_rng(seed)
    limits = {
        "initial_par": (1, 99),
        "outstanding_par": (1, 99),
        "pool_factor": (0.1, 1),
        "ultimate_losses": (0.03, 0.2),
    }
    issues = [GIVEN | {key: random.uniform(*ends) for key, ends in limits.items()} for _ in range(6)]
    found, stronger = pools(issues=issues), pools(issues=[issues[0] | {"breakeven": 0.2}, *issues[1:]])
    multiples = [row["multiple"] for row in found["issues"]]
    for key in ("mean_multiple", "pooled_multiple"):
        assert min(multiples) <= found[key] <= max(multiples)
        assert stronger[key] > found[key]


def test_boundaries_and_issues_without_a_multiple():
    issues = [
        GIVEN,
        GIVEN | {"issue": "Spent", "ultimate_losses": 0.0204},
        GIVEN | {"issue": "Weak", "ultimate_losses": 0.1},
        GIVEN | {"issue": "Old", "pool_factor": 0.09},
    ]
    settings = {"issues": issues, "grades": {"A": 2.5, "AA": 3}, "rounded": True}
    assert [row["grade"] for row in pools(**settings)["issues"]] == ["AA", None, "Below A"]
    text = memo_text(NAME, {"pools": settings})
    for words in (
        "Weak is below 2.00",
        "exceed the protection in Weak",
        "Spent has no future",
        "ended on Old",
    ):
        assert words in text


def test_repeated_labels_recoveries_and_overrides():
    triangle = [
        {"issue": "A", 3: 0.02, 6: 0.04, 9: 0.03},
        {"issue": "A", 3: 0.01, 6: 0.04},
        {"issue": "B", 3: 0.01},
    ]
    issues = [ISSUE, ISSUE | {"initial_par": 300, "ultimate_losses": 0.05}, ISSUE | {"issue": "B"}]
    found = pools(issues=issues, losses={"triangle": triangle, "tail": 1.2})["developed"]["losses"]
    assert found["links"] == pytest.approx([3.5, 0.75])
    assert found["selected"] == pytest.approx([0.036, 0.05, 0.01 * 3.5 * 0.75 * 1.2])


@pytest.mark.parametrize(
    ("table", "issue", "words"),
    [
        ("issue,3,6\nA,1%,2%\nB,1%,\n", {}, "losses.csv, line 3"),
        ("issue,3,7\nA,1%,2%\n", {}, "not a positive multiple of 3"),
        ("issue,3,6\nA,1%,2.5\n", {}, "write 2.5%"),
        ("issue,3,total\nA,1%,2%\n", {}, "'total' is neither"),
        ("issue,3,6\nA,0,2%\n", {}, "no positive link ratio from 3 to 6"),
        ("issue,3,6\nA,1%,2%\n", {"age": 3}, "end at 6 months"),
        ("issue,3,6\nA,1%,2%\n", {"age": 8}, "not a positive multiple of 3"),
        ("issue,3,6\nA,1%,2%\n", {"pool_factor": 0}, "greater than 0"),
        ("issue,3,6\nA,1%,2%\n", {"pool_factor": None}, "coverage needs all"),
    ],
)
def test_refusals(table, issue, words):
    settings = {"pools": {"issues": [ISSUE | issue], "losses": {"triangle": "losses.csv", "tail": 1}}}
    assert words in refusal_of(memo_result, NAME, settings, files={"losses.csv": table})


@pytest.mark.parametrize(("links", "words"), [([2, 1.5], "at least two"), ([2, 1.5, 1.0], "above 1")])
def test_a_curve_needs_two_rising_links(links, words):
    assert words in refusal_of(pools, issues=[GIVEN | {"age": 3}], losses={"links": links, "final_age": 60})
