"""`materiality` against the paper's scenarios, and the link-ratio combinations against regression cases."""

import tracemalloc

import numpy as np
import pytest
from printed import every_printed
from support import memo_result, memo_text, page_text, published, refusal_of, sample_with

import reportgen
from reportgen.calc.distribution import Discrete
from reportgen.calc.ranges.convolution import added, combinations, refined_combinations
from reportgen.calc.ranges.estimation import Scale
from reportgen.methods.shared.stated_distribution import StatedDistribution
from reportgen.triangle import Triangle

CASES = published("bass-khury")
NORMAL = {"family": "normal", "mean": 100, "sd": 10}


def check(found, case):
    for key in every_printed(case, found):
        assert found[key] == pytest.approx(case["expected"][key], abs=case["tolerance"][key]), key


@pytest.mark.parametrize("name", ["table-a2", "table-b2"])
def test_printed_coefficients(name):
    table = StatedDistribution(**CASES[name]["inputs"]["distribution"]).built()
    scale = Scale(table, table.mean, table.sd)
    check({"ce": [scale.place(edge).coefficient for edge in table.amounts[1:]]}, CASES[name])


@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if isinstance(case["inputs"].get("distribution"), str)]
)
def test_scenarios(name):
    given = CASES[name]["inputs"]
    settings = {
        "distribution": CASES[given["distribution"]]["inputs"]["distribution"],
        "estimate": given.get("estimate", given.get("reserve")),
        "carried": given.get("alternative"),
    }
    sizes = {
        "sd_multiple": ("standard", "sd_multiple"),
        "surplus_fraction": ("standard", "surplus_share"),
        "fraction": ("tolerance", "estimate_share"),
        "ce_points": ("tolerance", "points"),
    }
    settings |= {setting: {way: given[key]} for key, (setting, way) in sizes.items() if key in given}
    if "low" in given:
        settings["interval"] = {"low": given["low"], "high": given["high"]}
    if name.startswith("strengthening"):
        settings |= {"estimate": given["alternative"], "prior_methods": given["reserve"]}
    result = memo_result("materiality", settings, surplus=given.get("surplus"))
    found = {
        "ce": result["estimate"]["coefficient"],
        "ce_mean": memo_result(
            "materiality", settings | {"estimate": result["mean"]}, surplus=given.get("surplus")
        )["estimate"]["coefficient"],
        "margin_ratio": (result["sized_margin"]["amount"] or 0) / result["estimate"]["amount"],
        "threshold": result["standard"]["points"],
        "benchmark_amount": result["standard"]["amount"],
        "margin": result["sized_margin"]["amount"],
        "ce_reserve": result["estimate"]["coefficient"],
        "mean_less_estimate": result["mean"] - result["estimate"]["amount"],
        "benchmark_point": result["mean"] + result["standard"]["amount"],
        "ce_benchmark_point": 100 + result["standard"]["points"],
        "target_ce": result["estimate"]["coefficient"] + result["standard"]["points"],
        "total_reserve": result["sized_margin"]["end"]["amount"],
    }
    if span := result["range"] or result["interval"]:
        found |= {
            "ce_low": span["start"]["coefficient"],
            "ce_high": span["end"]["coefficient"],
            "ce_span": span["points"],
            "ce_below": found["ce"] - span["start"]["coefficient"],
            "ce_above": span["end"]["coefficient"] - found["ce"],
            "low": span["start"]["amount"],
            "high": span["end"]["amount"],
            "delta": span["amount"] / 2,
        }
    if move := result["strengthening"] or result["carried"]:
        found |= {
            "ce_difference": move["points"],
            "ce_reserve": move["start"]["coefficient"],
            "ce_alternative": move["end"]["coefficient"],
            "material": move["exceeds"],
            "strengthening": move["exceeds"],
        }
    check(found, CASES[name])


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("combinations")])
def test_link_ratio_combinations(name):
    given = CASES[name]["inputs"]
    result = refined_combinations(Triangle.from_rows(given["triangle"]))
    found = {key: getattr(result, key) for key in ("count", "mean", "sd", "minimum", "maximum")}
    scale = Scale(result.distribution, result.mean, result.sd)
    found |= {
        "ce": [scale.place(amount).coefficient for amount in given.get("amounts", [])],
        "quantiles": result.distribution.quantiles(given["probabilities"]).tolist(),
        "cdf_at_mean": result.distribution.cdf(result.mean),
    }
    check(found, CASES[name])


@pytest.mark.parametrize("count", [2, 20, 21])
def test_a_few_values_add_as_they_would_by_listing(count):
    draw = np.random.default_rng(count).uniform
    first, second = draw(0, 9, count), draw(-5, 5, 300)
    found = added(*(Discrete.of(values, "estimates") for values in (first, second)), 1024)
    listed, levels = (
        Discrete.of(np.add.outer(first, second).ravel(), "estimates"),
        np.linspace(0.011, 0.991, 50),
    )
    assert found.mean == pytest.approx(listed.mean)
    assert found.quantiles(levels) == pytest.approx(listed.quantiles(levels), abs=found.error)


def test_independent_normal_lines_add_to_a_normal():
    result = memo_result("materiality", {"distribution": [NORMAL, NORMAL], "estimate": 200 + 10 * 2**0.5})
    assert result["estimate"]["coefficient"] == pytest.approx(168.27, abs=0.05)
    assert result["needs_explanation"]


def test_estimates_are_not_worded_as_probabilities():
    assert "not probabilities" in memo_text("materiality", {"distribution": NORMAL})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"link_ratios": True}, "not both"),
        ({"standard": {"points": 150}}, "between 0 and 200.0"),
        ({"standard": {"surplus_share": 0.1}}, "no positive surplus"),
        ({"distribution": {"values": [5, 5]}}, "above zero"),
        ({"distribution": {"edges": [1, 3, 2], "cumulative": [0.1, 0.9], "mean": 2, "sd": 1}}, "must rise"),
    ],
)
def test_refusals(settings, words):
    assert words in refusal_of(memo_result, "materiality", {"distribution": NORMAL, **settings})


def test_the_opinion_learns_only_the_kind_of_distribution(tmp_path):
    folder = sample_with(tmp_path, methods={"materiality": {"in_opinion": True, "link_ratios": True}})
    assert reportgen.analyze(folder).runs["materiality"].contribution.public_facts == {"meaning": "estimates"}
    reportgen.build(folder, tmp_path / "out", only=["statement-of-opinion.html"])
    assert "does not measure how likely" in page_text(
        tmp_path / "out" / "public" / "statement-of-opinion.html"
    )


def test_combining_link_ratios_holds_about_one_grid_for_each_origin():
    origins, cells = 40, 2**12
    links = 1 + np.random.default_rng(0).uniform(0, 0.1, (origins, origins))
    triangle = Triangle.from_rows([np.cumprod(row)[: origins - at].tolist() for at, row in enumerate(links)])
    tracemalloc.start()
    try:
        result = combinations(triangle, cells=cells)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2 * origins * cells * 8
    assert result.distribution.mean == pytest.approx(result.mean, rel=1e-4)
