"""What every memo says of itself, and what a report and its slides leave to the memos."""

import numpy as np
import pytest
from pptx import Presentation
from pytest import approx
from simulated_books import simulated_book, triangles
from support import ROOT, engagement_with, long_csv, memo_text, page_text, results_of, write_yaml

import reportgen

PAYMENTS = {"rate": "3%", "lines": [{"name": "Auto", "payments": [60, 40]}]}
# Early payments near nothing, so that resampled factors have denominators near zero.
ERRATIC = [[1, 60, 20, 300, 310], [2, 3, 200, 190], [1, 150, 160], [3, 4], [40]]


def text_of(folder, name):
    files = reportgen.build(folder, only=[name, "html"]).files
    return page_text(next(path for path in files if path.suffix == ".html"))


def test_every_method_states_its_purpose():
    for method in reportgen.list_methods():
        assert "{% macro purpose() %}To " in (ROOT / f"templates/methods/{method['name']}.html.j2").read_text(
            "utf-8"
        )


def test_a_memo_names_its_author_addressee_date_and_purpose():
    text = memo_text(
        "discounting",
        PAYMENTS,
        author="A. Name",
        to="The auditors",
        date="2025-02-03",
        purpose="For the audit",
    )
    assert "To: The auditors From: A. Name Date: February 3, 2025 Purpose: For the audit." in text
    assert "To: [Addressee] From: [Author] Date: [Date of issue] Purpose: To give" in memo_text(
        "discounting", PAYMENTS
    )


def test_a_final_memo_without_them_still_builds_and_says_what_it_lacks(tmp_path):
    source = write_yaml(tmp_path / "in.yaml", {"final": True, "company": "Co", "settings": PAYMENTS})
    built = reportgen.memo("discounting", source, tmp_path / "out", only=["html"])
    assert "Give `author` and `date`" in built.warnings[0] and "[Author]" not in page_text(built.files[0])


@pytest.mark.parametrize("defaults", [1, 2])
def test_an_unstable_simulation_reaches_no_slide(tmp_path, defaults):
    engagement_with(
        tmp_path, long_csv(paid=ERRATIC), defaults=defaults, methods={"bootstrap": {"simulations": 2000}}
    )
    text, figures = text_of(tmp_path, "bootstrap"), results_of(tmp_path)["methods"]["bootstrap"]
    assert "simulation is unstable" in text and "standard error of" not in text
    assert bool(figures["result"]) == (defaults == 1)
    deck = next(path for path in reportgen.build(tmp_path, only=["pptx"]).files if path.suffix == ".pptx")
    shapes = (shape for slide in Presentation(deck).slides for shape in slide.shapes if shape.has_text_frame)
    assert not any("Bootstrap" in shape.text for shape in shapes)


def test_risk_margin_reads_the_reports_distribution_only_under_the_new_defaults(tmp_path):
    methods = {
        "risk-margin": {"rate": "3%", "target_return": "10%", "percentile": "90%", "deficit_ratio": "1%"}
    }
    for defaults in (1, 2):
        study = reportgen.analyze(
            engagement_with(tmp_path, long_csv(**triangles(1)), defaults=defaults, methods=methods)
        )
        result, total = study.runs["risk-margin"].result, study.totals["net"]
        at_90 = total.unpaid + result.concepts["percentile_nominal"].margin
        assert (at_90 == approx(total.outcomes.quantile(0.9))) == (defaults == 2)
    amounts = np.linspace(result.standard.factors[0] * total.unpaid, total.outcomes.quantile(1 - 1e-6), 4000)
    assert np.trapezoid(1 - total.outcomes.cdfs(amounts), amounts) == approx(0.01 * total.unpaid, rel=0.02)


def test_a_chapter_leaves_detail_to_its_memo_unless_the_appendix_is_asked_for(tmp_path):
    simulated_book(tmp_path, 1, methods={"mack": {}})
    detail, report = "Tests of the assumptions", text_of(tmp_path, "report")
    assert detail not in report and "A separate memorandum" in report and detail in text_of(tmp_path, "mack")
    assert detail in text_of(
        simulated_book(tmp_path, 1, methods={"mack": {}}, presentation={"appendix": True}), "report"
    )


def test_a_tolerance_is_printed_only_when_it_is_selected():
    settings = {"cells": [{"line": "A", "low": 90, "best": 100, "high": 120}], "carried": 104}
    assert "5%" not in memo_text("reasonable-range", settings)
    assert "outside the selected tolerance of 3%" in memo_text(
        "reasonable-range", settings | {"benchmark": "3%"}
    )


def test_a_small_loss_cost_and_a_small_severity_keep_their_figures(tmp_path):
    csv = long_csv(reported=[[10, 12.5], [11]], reported_counts=[[800, 1000], [880]], exposure=[1000, 1000])
    chosen = {"expected": {"loss_cost": {"all": 0.0125}, "reason": "From pricing."}}
    engagement_with(tmp_path, csv, units="millions", segments={"All": {"net": chosen}})
    text = text_of(tmp_path, "report")
    assert "1,000 0.0125† 12.5" in text and "1,000 1.000 0.0125 1.000 12.5" in text and " 0.01 " not in text
