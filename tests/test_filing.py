"""The decision cases, each entered as an engagement."""

import pytest
from pytest import approx
from support import engagement_with, long_csv, published, results_of

CASES = published("filing")
YEAR = 2026


def conclusions(folder, inputs, **statement):
    """An override makes the case's point estimate the engagement's own."""
    rows = ["basis,origin,age,paid"]
    selections, concluded = {}, {"materiality": {"amount": inputs.get("materiality")}}
    for basis in ("net", "gross"):
        if given := inputs.get(basis):
            rows.append(f"{basis},{YEAR},12,1000")
            selections[basis] = {"overrides": {YEAR: {"unpaid": given.get("point") or 0}}}
            statement |= {f"{basis}_losses": given["carried"], f"{basis}_lae": 0}
            concluded[basis] = (
                {"low": given["low"], "high": given["high"]} if given.get("low") else {"range": "none"}
            )
    if declared := inputs.get("actuary_declares"):
        concluded["net"]["opinion"] = {"Q": "qualified", "N": "none"}[declared]
    if "excluded_carried" in inputs:
        concluded["excluded"] = [
            {"name": "Asbestos", "reason": inputs["reason"], "net": inputs["excluded_carried"]}
        ]
    statement |= {key: inputs.get(key) for key in ("total_adjusted_capital", "authorized_control_level")}
    engagement_with(
        folder, "\n".join(rows), segments={"All": selections}, statement=statement, conclusions=concluded
    )
    return results_of(folder)["conclusions"]


def part(found, expected):
    return {key: found[key] for key in expected}


def ids(test):
    return [name for name, case in CASES.items() if test(case["inputs"])]


@pytest.mark.parametrize("name", ids(lambda inputs: "net" in inputs))
def test_opinion_type_adverse_deviation_and_bright_line(name, tmp_path):
    expected, found = CASES[name]["expected"], conclusions(tmp_path, CASES[name]["inputs"])
    for basis, key in (("net", "net"), ("gross", "gross"), ("net", "remainder")):
        assert part(found[basis], expected.get(key, {})) == expected.get(key, {})
    for basis, differences in expected.get("aos_d", {}).items():
        assert found[basis]["carried_less"] == differences
    if "rmad" in expected:
        assert found["rmad"]["test"] == expected["rmad"]
    if "bright_line" in expected:
        assert list(found["bright_line"].values()) == list(expected["bright_line"].values())
    if "exhibit_b_type" in expected:
        assert (found["net"]["opinion"] or found["net"]["indicated_type"]) == expected["exhibit_b_type"]
    assert found["net"]["carried"] == expected.get(
        "remaining_carried", CASES[name]["inputs"]["net"]["carried"]
    )


def with_statement(folder, **statement):
    return results_of(engagement_with(folder, long_csv(YEAR, paid=[[1]]), statement=statement))["conclusions"]


def assert_iris(found, expected):
    for name, ratio in expected.items():
        if name.startswith("ratio"):
            assert 100 * found[name]["ratio"] == approx(ratio["percent"], abs=0.00005)
            assert (found[name]["unusual"], found[name]["rounding_warning"]) == (
                ratio["unusual"],
                ratio["rounding_warning"],
            )


@pytest.mark.parametrize("name", ids(lambda inputs: "iris" in inputs))
def test_iris(name, tmp_path):
    given, expected = CASES[name]["inputs"]["iris"], CASES[name]["expected"]["iris"]
    now, last, before = (
        {
            "surplus": given["surplus"][when],
            "reserves": given["net_reserves"][when],
            "earned_premium": given["net_earned_premium"][when],
        }
        for when in ("current", "prior", "second_prior")
    )
    development = part(given, ["one_year_development", "two_year_development"])
    found = with_statement(
        tmp_path,
        net_losses=now.pop("reserves"),
        net_lae=0,
        **now,
        **development,
        history={YEAR - 1: last, YEAR - 2: before},
    )["iris"]
    assert_iris(found, expected)
    assert [found["required_reserves"], found["ratio_13"]["amount"]] == approx(
        [expected["required_reserves"], expected["estimated_deficiency"]], abs=0.5
    )


@pytest.mark.parametrize("name", ids(lambda inputs: "history" in inputs))
def test_five_year_development(name, tmp_path):
    history, expected = {}, CASES[name]["expected"]["aos_e"]
    for row in CASES[name]["inputs"]["history"]:
        history.setdefault(row["year"], {})["one_year_development"] = row["one_year_development"]
        history.setdefault(row["year"] - 1, {})["surplus"] = row["prior_surplus"]
    found = with_statement(tmp_path, **history.pop(YEAR), history=history)["development_test"]
    assert {year: 100 * ratio for year, ratio in found["ratios"].items()} == approx(
        expected["percent_by_year"], abs=0.00005
    )
    assert (found["years_over"], found["triggered"]) == (expected["years_over"], expected["triggered"])


def test_a_missing_year_leaves_the_development_test_undecided(tmp_path):
    assert (
        with_statement(tmp_path, one_year_development=9, history={YEAR - 1: {"surplus": 100}})[
            "development_test"
        ]["triggered"]
        is None
    )


def test_exhibit_a_from_part_1(tmp_path):
    case = CASES["exhibit-a-from-part-1"]
    found = with_statement(tmp_path, part_1_totals=case["inputs"]["part_1_totals_thousands"])["statement"]
    assert [found[key] for key in ("net_losses", "net_lae", "gross_losses", "gross_lae")] == list(
        case["expected"]["exhibit_a"].values()
    )
    assert found["salvage_subrogation"] == case["expected"]["anticipated_salvage_subrogation"]
    assert found["asbestos"] is None


def test_development_with_a_prior_row(tmp_path):
    given, expected = (CASES["development-with-prior-row"][key] for key in ("inputs", "expected"))
    rows = ["origin,valuation,incurred,paid,ibnr"] + [
        ",".join(
            map(
                str,
                [origin, year, *(given[f"part_{number}_thousands"][origin][index] for number in (2, 3, 4))],
            )
        )
        for origin, values in given["part_2_thousands"].items()
        for index, year in enumerate(given["year_ends"])
        if values[index] is not None
    ]
    history = {
        YEAR - 1: {"surplus": given["surplus"]["prior"]},
        YEAR - 2: {"surplus": given["surplus"]["second_prior"]},
    }
    results = results_of(
        engagement_with(
            tmp_path,
            "\n".join(rows),
            "thousands",
            statement={"development_source": "data", "history": history},
        )
    )
    segment, iris = results["segments"]["All"]["net"], results["conclusions"]["iris"]
    assert (
        dict(zip(segment["origins"], segment["by_origin"]["reported"], strict=True))
        == expected["latest_reported_thousands"]
    )
    assert segment["reported"] - segment["paid"] == sum(expected["latest_case_thousands"].values())
    assert [iris[f"ratio_{number}"]["amount"] for number in (11, 12)] == [
        expected["one_year_development"],
        expected["two_year_development"],
    ]
    assert_iris(iris, expected["iris"])


def test_exemption_boundaries(tmp_path):
    given = CASES["exemption-boundaries"]["inputs"]
    statement = part(given, ["gross_written_premium", "surplus"]) | {
        "opinion_cost": given["projected_opinion_cost"]
    }
    found = with_statement(tmp_path, gross_losses=given["gross_reserves"], gross_lae=0, **statement)
    assert found["exemption_tests"] == CASES["exemption-boundaries"]["expected"]
