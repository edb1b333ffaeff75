"""Advice to management reaches the report and the deck only when it is asked for."""

import json

import pptx
import pytest
from support import engagement_with, long_csv, page_text, refusal_of

import reportgen

DATA = long_csv(paid=[[100, 185, 220], [110, 200], [120]])
METHODS = {
    "investment-yield": {"assets": [{"name": "Bonds", "weight": 1, "income": "4%", "taxed_as": "municipal"}]}
}


@pytest.mark.parametrize("included", [[], ["investment-yield"]])
def test_a_memo_is_always_written_and_joins_the_report_only_by_name(tmp_path, monkeypatch, included):
    monkeypatch.setattr("reportgen.render.html.page.begin_svg", lambda *arguments: str)
    monkeypatch.setattr("reportgen.workflow.outputs.begin_svg", lambda *arguments: str)
    engagement_with(tmp_path, DATA, methods=METHODS, presentation={"include_memos": included})
    analysis = reportgen.analyze(tmp_path)
    title, out = analysis.runs["investment-yield"].method.title.lower(), tmp_path / "out/confidential"
    reportgen.build(analysis, only=["html", "pptx", "json"])
    slides = pptx.Presentation(out / "board-presentation.pptx").slides
    deck = " ".join(shape.text for slide in slides for shape in slide.shapes if shape.has_text_frame)
    assert (title in page_text(out / "actuarial-report.html").lower()) is bool(included)
    assert (title in deck.lower()) is bool(included)
    assert title in page_text(out / "memos/investment-yield.html").lower()
    assert json.loads((out / "results.json").read_bytes())["methods"]["investment-yield"]["result"]


def test_a_misspelt_memo_is_refused(tmp_path):
    engagement_with(tmp_path, DATA, methods=METHODS, presentation={"include_memos": ["investment-yeild"]})
    assert "investment-yield" in refusal_of(reportgen.build, tmp_path, only=["html"])
