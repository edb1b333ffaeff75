import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import memo_result, memo_text, published, refusal_of, results_of, sample_with

from reportgen.calc.ranges.aggregation import EstimateRange, combine
from reportgen.calc.ranges.convolution import combinations
from reportgen.triangle import Triangle

NAME = "reasonable-range"
CASES = published("mcclenahan")
TABLE_1 = CASES["table-3"]["inputs"]["triangle"]
CELLS = CASES["table-4"]["inputs"]["rows"]


def line_result(triangle=TABLE_1, **settings):
    return memo_result(NAME, {"lines": [{"name": "A", "reported": {"cumulative": triangle}}], **settings})[
        "lines"
    ][0]


def test_tables_2_and_3():
    projection = line_result(factor_places=3)["projections"]["reported"]
    for age, printed in enumerate(CASES["table-2"]["expected"]["link_ratios_by_age"]):
        assert [row[age] for row in projection["link_ratios"][: len(printed)]] == approx(printed, abs=0.0005)
    printed = CASES["table-3"]["expected"]
    assert projection["to_ultimate"] == approx(printed["ultimate_factor"], abs=0.0005)
    assert projection["development"] == approx(printed["ibnr"], abs=0.5)
    assert projection["total"] == approx(printed["total"], abs=0.5)


@pytest.mark.parametrize("case", ["count-4", "count-8", "count-8-window"])
def test_printed_counts(case):
    inputs = CASES[case]["inputs"]
    size = inputs["size"] + 1
    rows = [[100 * (1 + age) + (row * 7 + age * 3) % 11 for age in range(size - row)] for row in range(size)]
    line = line_result(rows, window=inputs.get("window"), low_percentile=0.001, high_percentile=0.999)
    assert line["projections"]["reported"]["count"] == CASES[case]["expected"]["count"]


@pytest.mark.parametrize("case", ["convolution-5x5", "convolution-window"])
def test_derived_convolutions(case):
    expected, line = CASES[case]["expected"], line_result(window=CASES[case]["inputs"].get("window"))
    spread = line["distribution"]
    assert [spread["mean"], spread["sd"]] == approx([expected["mean"], expected["sd"]], abs=0.01)
    assert [spread["percentiles"][level] for level in ("10", "50", "90")] == approx(
        expected["quantiles"], abs=0.01
    )


def test_derived_pooling():
    case = CASES["pooled-paid-and-incurred"]
    reported, paid = case["inputs"]["triangles"]
    line = memo_result(
        NAME, {"lines": [{"name": "A", "reported": {"cumulative": reported}, "paid": {"cumulative": paid}}]}
    )["lines"][0]
    assert line["ranges"]["convolution"] == approx(case["expected"]["quantiles"][::2], abs=0.01)
    assert line["best"] == approx(case["expected"]["mean"], abs=0.01)


def test_table_4():
    result, printed = memo_result(NAME, {"cells": CELLS}), CASES["table-4"]["expected"]
    groups = [*result["by_line"].values(), result["combined"]]
    for end in ("low", "best", "high"):
        assert [group[end] for group in groups] == approx(printed[f"group_{end}"], abs=0.5)


def test_a_lopsided_combination_is_flagged():
    assert "beyond the summed ends" in memo_text(
        NAME, {"cells": CASES["aggregate-lopsided"]["inputs"]["rows"]}
    )


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"carried": 31_000}, "would have to rise by $44,000"),
        ({"carried": 37_000}, "would have to fall by $408,000"),
        ({"carried": 32_000, "saw_analysis": False}, "management’s own estimate"),
        ({"carried": 32_000, "saw_analysis": True}, "needs the actuary’s judgment"),
        (
            {"carried": 32_000, "saw_analysis": True, "would_have_set": False},
            "cannot be called the actuary’s estimate",
        ),
        (
            {"carried": 32_000, "raised_low": {"amount": 33_600, "reason": "thin surplus"}},
            "raised from $31.0 million to $33.6 million. Reason: Thin surplus.",
        ),
    ],
)
def test_findings(settings, words):
    assert words in memo_text(NAME, {"cells": CELLS, **settings}, units="thousands")


def test_methods_and_fixed_percentages():
    indications = [
        {"method": "a", "amount": 90},
        {"method": "b", "amount": 120},
        {"method": "c", "amount": 400, "exclude": "Distorted"},
    ]
    lines = [
        {"name": "A", "indications": indications},
        {"name": "B", "best": 100, "fixed": {"below": "5%", "above": "10%", "support": "A study"}},
    ]
    first, second = memo_result(NAME, {"lines": lines})["lines"]
    assert (first["best"], first["ranges"]["methods"]) == (105, [90, 120])
    assert second["ranges"]["fixed"] == approx([95, 110])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"cells": [{"line": "A", "low": 5, "best": 4, "high": 6}]}, "must lie from"),
        ({"cells": CELLS + CELLS[:1]}, "Auto BI 1999 is given twice"),
        ({"cells": CELLS, "low_percentile": "95%"}, "must be below"),
        ({"cells": CELLS, "lines": [{"name": "A", "reported": {"cumulative": TABLE_1}}]}, "paid_to_date"),
        ({"lines": [{"name": "A", "paid": {"cumulative": [[1, None, 3], [1, 2], [1]]}}]}, "hole"),
    ],
)
def test_refusals(settings, words):
    assert words in refusal_of(memo_result, NAME, settings)


def test_in_an_engagement_it_states_the_engagements_own_range(tmp_path):
    results = results_of(sample_with(tmp_path, methods={NAME: {}}))
    result = results["methods"][NAME]["result"]
    for ends in (result["range"], result["combined"]):
        assert {end: ends[end] for end in ("low", "high")} == approx(results["total"]["net"]["range"])


ranges = st.lists(
    st.tuples(*[st.floats(1, 1e6)] * 3).map(lambda ends: EstimateRange(*sorted(ends))), min_size=2, max_size=8
)


@given(ranges)
def test_combining_in_stages_equals_combining_at_once(cells):
    whole = combine(cells)
    assert whole.width == approx(math.hypot(*(cell.width for cell in cells)), abs=1e-6)
    assert whole.low <= whole.best <= whole.high
    staged = combine([combine(cells[:1]), combine(reversed(cells[1:]))])
    assert [staged.low, staged.high] == approx([whole.low, whole.high], rel=1e-6)


def test_the_grid_agrees_with_a_listing_within_its_stated_error(monkeypatch):
    triangle = Triangle.from_rows(TABLE_1)
    listed = combinations(triangle).distribution
    monkeypatch.setattr("reportgen.calc.ranges.convolution.LISTING_LIMIT", 1)
    grid = combinations(triangle).distribution
    assert 0 < grid.error < 0.001 * listed.mean
    assert grid.quantiles([0.1, 0.52, 0.9]) == approx(listed.quantiles([0.1, 0.52, 0.9]), abs=grid.error)


def test_a_count_of_combinations_too_long_for_json_is_null():
    # Few distinct ratios keep this quick; they are counted all the same.
    rows = [
        [100 * 1.0625 ** min(age, 3) + (origin % 2) * (age > 0) for age in range(84 - origin)]
        for origin in range(84)
    ]
    settings = {"lines": [{"name": "A", "paid": {"cumulative": rows, "months": 3}}]}
    result = memo_result("reasonable-range", settings)
    paid = result["lines"][0]["projections"]["paid"]
    assert paid["count"] is None
    assert paid["combinations"]["per_origin"][-1] == math.factorial(83)
    assert result["range"]["low"] <= result["range"]["best"] <= result["range"]["high"]
