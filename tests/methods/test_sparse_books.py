"""The variability methods on books that began after the triangle did, or that suit a model only in part."""

import pytest
from support import engagement_with, long_csv, page_text, published, results_of

import reportgen

TRIANGLE = published("clark")["ldf_weibull"]["inputs"]["cumulative"]
METHODS = {
    "mack": {},
    "bootstrap": {"simulations": 200},
    "materiality": {"link_ratios": True},
    "method-variability": {"weights": "equal"},
}


def test_years_before_a_book_began_change_nothing(tmp_path):
    def figures(name, empty_years):
        data = long_csv(
            2001 - empty_years,
            paid=[[0] * 11] * empty_years + TRIANGLE,
            premium=[0] * empty_years + [1e7] * 10,
        )
        tail = {"factor": 1.05, "reason": "A test."}
        folder = engagement_with(
            tmp_path / name, data, methods=METHODS, segments={"All": {"net": {"paid": {"tail": tail}}}}
        )
        found = {method: run["result"] for method, run in results_of(folder)["methods"].items()}
        return [
            found["mack"]["reserve"],
            found["mack"]["standard_error"],
            found["bootstrap"]["distribution"]["sd"],
            found["materiality"]["sd"],
            found["method-variability"]["sd"],
            found["method-variability"]["lines"][0]["mixing"],
        ]

    plain = figures("plain", 0)
    assert min(plain) > 0
    assert figures("late", 1) == pytest.approx(plain)


def test_a_headline_names_its_segments_when_one_is_left_out(tmp_path):
    header, *sound = long_csv(paid=TRIANGLE).splitlines()
    negative = long_csv(paid=[[-5, *TRIANGLE[0][1:]], *TRIANGLE[1:]]).splitlines()[1:]
    rows = [f"segment,{header}", *(f"Auto,{row}" for row in sound), *(f"Surety,{row}" for row in negative)]
    folder = engagement_with(tmp_path, "\n".join(rows), methods={"mack": {}})
    reportgen.build(folder, tmp_path / "out", only=["mack.html"])
    text = page_text(tmp_path / "out" / "confidential" / "memos" / "mack.html")
    assert "million for Auto, with a standard error" in text
    assert "Surety is left out" in text
