"""The six management memos inside an engagement."""

import json
import re

import pytest
from pytest import approx
from support import engagement_with, long_csv, page_text, results_of, sample_with

import reportgen

TERMS = {"segment": "wkcomp", "target_return": "12%", "reserve_surplus": "25%"}
METHODS = {
    "myers-read": {},
    "capital-economics": {
        "measure": "tvar",
        "lines": [
            {"name": name, "profit": profit}
            for name, profit in (("ppauto", 4000), ("wkcomp", 900), ("comauto", 1200), ("othliab", 20))
        ],
    },
    "value-impact": {"risk_free": "4%", "transform": {"wang": 0.45, "reason": "A test"}},
    "investment-yield": {"assets": [{"name": "Bonds", "weight": 1, "income": "4%", "taxed_as": "municipal"}]},
    "commutation": TERMS,
    "pricing": TERMS | {"expense_ratio": "25%"},
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = sample_with(tmp_path_factory.mktemp("sample"), methods=METHODS)
    reportgen.build(
        folder,
        folder / "out",
        only=[*(f"{name}.html" for name in METHODS), "statement-of-opinion.html", "results.json"],
    )
    return folder / "out"


@pytest.fixture(scope="module")
def results(built):
    return json.loads((built / "confidential" / "results.json").read_bytes())


def test_surplus_is_allocated_to_the_segments(results):
    lines = {line["name"]: line for line in results["methods"]["myers-read"]["result"]["lines"]}
    assert sum(line["capital"] for line in lines.values()) == approx(118_400)
    for segment in results["segments"].values():
        line = lines[segment["title"]]
        assert line["liability"] == approx(segment["net"]["selected"]["unpaid"])
        assert line["liability"] * line["cv"] == approx(segment["net"]["outcomes"]["sd"])


def test_the_three_capital_methods_share_one_simulation(results):
    tail = results["methods"]["myers-read"]["result"]["simulation"]["forms"]["tail"]["capital"]
    assert results["methods"]["capital-economics"]["result"]["current"]["capital"] == approx(tail, rel=0.02)


def test_commutation_takes_the_ceded_payments_and_the_benchmark_yield(results):
    found, segment = results["methods"]["commutation"]["result"], results["segments"]["wkcomp"]
    assert found["nominal"] == approx(
        segment["gross"]["selected"]["unpaid"] - segment["net"]["selected"]["unpaid"]
    )
    assert found["cedant"]["terms"]["investment_yield"] == approx(0.04 * 0.9475 / 0.65)
    assert found["cedant"]["reserves"]["times"][:3] == [0, 0.5, 1.5]
    assert approx(0.12) in results["methods"]["pricing"]["result"]["returns"]


@pytest.mark.parametrize("name", METHODS)
def test_each_memo_is_written(built, name):
    text = page_text(built / "confidential" / "memos" / f"{name}.html")
    assert "Limits" in text
    assert not re.search(r"\b(nan|inf|None|Undefined)\b|\[\[| [,.;] |`", text)


def test_none_of_them_changes_the_opinion(built, tmp_path):
    reportgen.build(sample_with(tmp_path), tmp_path / "out", only=["statement-of-opinion.html"])
    with_memos, without = (out / "public" / "statement-of-opinion.html" for out in (built, tmp_path / "out"))
    assert page_text(with_memos) == page_text(without)


def test_confirming_the_tax_rules_keeps_those_of_the_benchmark(tmp_path):
    methods = {
        "investment-yield": METHODS["investment-yield"] | {"tax": {"rate": "25%", "year": 2020}},
        "commutation": TERMS | {"tax": {"confirmed": True}},
    }
    law = results_of(sample_with(tmp_path, methods=methods))["methods"]["commutation"]["result"]["cedant"][
        "tax"
    ]
    assert (law["rate"], law["admission_years"], law["confirmed"]) == (0.25, 3, True)


def test_the_best_set_of_lines_is_not_advised_without_its_cost(built):
    assert "but cut profit from $6.12 million" in page_text(
        built / "confidential" / "memos" / "capital-economics.html"
    )


@pytest.mark.parametrize("paid", [[[100]], [[0, 0], [0]], [[100, 60], [90]], [[10, 50, 60], [0, 40], [20]]])
def test_awkward_data_never_stops_a_build(tmp_path, paid):
    one = {"segment": "All"}
    methods = METHODS | {
        "myers-read": {"capital": 50},
        "capital-economics": {"lines": [{"name": "All", "profit": 5}]},
        "commutation": METHODS["commutation"] | one,
        "pricing": METHODS["pricing"] | one,
    }
    found = results_of(engagement_with(tmp_path, long_csv(paid=paid), methods=methods))["methods"]
    assert all(found[name].get("result") or found[name]["reason"] for name in methods)
