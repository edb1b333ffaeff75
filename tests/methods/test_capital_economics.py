from dataclasses import replace

import numpy as np
import pytest
from printed import assert_all_printed, assert_printed
from pytest import approx
from support import memo_result, memo_text, published, refusal_of

from reportgen.calc.capital import economics
from reportgen.calc.capital.whole_lines import capital_for

NAME = "capital-economics"
CASES = published("meyers-capital")


def cases(method):
    return [name for name, case in CASES.items() if case["method"] == method]


def parametric(case, **more):
    given = CASES[case]["inputs"]
    size = len(given["margins"])
    rows = zip(
        given["margins"],
        given["contagion"],
        given.get("counts", [100] * size),
        given.get("claim_sizes", [1] * size),
        strict=True,
    )
    lines = [
        dict(zip(("margin", "contagion", "claims", "claim_size"), row, strict=True), name="ABC"[at])
        for at, row in enumerate(rows)
    ]
    return {"lines": lines, "multiple": given["multiple"], "budget": given.get("budget"), **more}


def scenario_book(case):
    given = CASES[case]["inputs"]
    weights, measure = given["probability_weights"], given["measure"]
    profits = zip("AB", given.get("profits", [None, None]), strict=True)
    return {
        "lines": [
            {"name": name, "profit": profit, "loss_ratio": given.get("loss_ratio")}
            for name, profit in profits
        ],
        "scenarios": [
            {"A": a, "B": b, "probability": weight / sum(weights)}
            for (a, b), weight in zip(given["losses"], weights, strict=True)
        ],
        "measure": measure["type"],
        "level": measure.get("level"),
        "wang": measure.get("lambda"),
    }


def test_the_starting_book():
    assert_all_printed(CASES["table-1-start"], memo_result(NAME, parametric("table-1-start"))["current"])


@pytest.mark.parametrize("case", cases("optimise_counts") + cases("optimise_shares"))
def test_best_mix(case):
    growth = "shares" if "prime" in case else "claims"
    mix = memo_result(NAME, parametric(case, growth=growth))["best"]["mix"]
    assert_all_printed(CASES[case], mix["book"] | mix["returns"] | {"lagrange": mix["marginal_return"]})


def test_multiplier_by_number_of_policies():
    best = memo_result(NAME, parametric("table-3"))["best"]
    by_count = [
        best["multiplier_by_policies"][str(count)]
        for count in CASES["table-3"]["inputs"]["policies_per_line"]
    ]
    assert_printed(
        CASES["table-3"],
        {"multiplier": by_count, "continuous_multiplier": best["mix"]["returns"]["multiplier"]},
    )


@pytest.mark.parametrize("case", cases("whole_lines"))
def test_whole_lines(case):
    result = memo_result(NAME, scenario_book(case))
    now = result["current"]
    found = result | now | result["whole_lines"]
    found |= {
        "profit": now["line_profit"],
        "total_profit": now["profit"],
        "total_expected_loss": sum(now["expected_loss"]),
        "marginal_capital_sum": sum(now["marginal_capital"]),
        "gross_up_capital": now["allocated_capital"],
        "gross_up_return": now["allocated_return"],
        "gross_up_accepts": result["allocated_accepts"],
    }
    assert_all_printed(CASES[case], found)


def test_warns_when_the_gross_up_misleads():
    text = memo_text(NAME, scenario_book("example-6"))
    assert "Every line earns its keep" in text
    assert "opposite decision on B" in text


def test_a_hedge_has_no_return_ratio_and_is_kept():
    rows = [{"a": 0, "b": 10}, {"a": 100, "b": 0}]
    settings = {"lines": [{"name": "A", "profit": 10}, {"name": "B", "profit": 0}], "scenarios": rows}
    result = memo_result(NAME, settings)
    assert result["current"]["marginal_return"][1] is None
    assert result["marginal_accepts"][1]
    assert "A line that adds no capital has no bar" in memo_text(NAME, settings)


@pytest.mark.parametrize("seed", range(10))
def test_no_other_mix_earns_more(seed):
    generator = np.random.default_rng(seed)
    counts, contagion, sizes = generator.uniform([1, 0.001, 0.5], [500, 0.1, 5], (4, 3)).T
    book = economics.Book(counts, contagion, sizes, np.append(0.05, generator.uniform(-0.02, 0.1, 3)), 2.5)
    today = economics.evaluate(book)
    assert 1 <= today.multiplier <= 2
    assert today.allocated_capital.sum() == approx(today.capital)
    best = economics.best_counts(book, today.capital)
    assert best.capital == approx(today.capital)
    for nudge in generator.uniform(0, 3, (20, 4)):
        other = economics.evaluate(replace(book, counts=best.counts + nudge))
        assert other.profit <= economics.evaluate(economics.best_counts(book, other.capital)).profit + 1e-9


@pytest.mark.parametrize(("measure", "parameter"), [("sd", 2), ("max", 0), ("tvar", 0.8), ("wang", 0.5)])
def test_capital_formulas_are_coherent(measure, parameter):
    generator = np.random.default_rng(0)
    (first, second), chances = generator.gamma(2, size=(2, 30)), generator.dirichlet(np.ones(30))

    def capital(losses, probabilities=chances):
        return capital_for(losses, probabilities, measure, parameter)

    assert capital(first + second) <= capital(first) + capital(second)
    assert capital(3 * first + 7) == approx(3 * capital(first))
    assert capital(np.tile(first, 2), np.tile(chances, 2) / 2) == approx(capital(first))


def test_no_best_mix_without_contagion():
    settings = {"lines": [{"name": "A", "claims": 10, "contagion": 0, "margin": 0.1}]}
    assert memo_result(NAME, settings)["current"]["multiplier"] == approx(2)
    assert "needs a contagion above zero" in memo_text(NAME, settings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "`settings.lines` is required"),
        ({"lines": [{"name": "A"}]}, "one of `margin`"),
        ({"lines": [{"name": "A", "profit": 1}], "scenarios": [{"a": 5}, {"a": 5}]}, "needs no capital"),
        (parametric("table-1-start", measure="tvar"), "`sd` measure only"),
    ],
)
def test_refusals(settings, message):
    assert message in refusal_of(memo_result, NAME, settings)
