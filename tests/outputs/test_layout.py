"""However a PDF is pieced together, it shows what one plain layout of the same page shows."""

import base64
import io
from functools import partial

import numpy as np
import pypdf
import pypdfium2
import pytest
from PIL import Image
from support import ROOT, engagement_with, long_csv, require_pdf

import reportgen
from reportgen.render.cache import Cache
from reportgen.render.charts import drawing
from reportgen.render.charts.style import ACCENT, Look
from reportgen.render.fonts import SANS
from reportgen.render.pdf import figures, jobs, pieces, weasy_pieces
from reportgen.render.pdf.options import PdfOptions
from reportgen.render.pdf.weasy import pdf_bytes
from reportgen.render.workers import Workers
from reportgen.reports.opinion.documents.report import report

CSV = long_csv(
    paid=[[1000, 2000, 2500], [1100, 2150], [900]], reported=[[1800, 2400, 2600], [2000, 2500], [1700]]
)


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    require_pdf()
    monkeypatch.setenv("REPORTGEN_WORKERS", "1")


@pytest.fixture
def can_piece():
    if not weasy_pieces.libraries_are_tested() or weasy_pieces.why_pieces_are_slow():
        pytest.skip("With these libraries every PDF is laid out whole.")


def letters(page):
    """The page's letters in reading order, and the box of each in points."""
    text = page.get_textpage()
    found = [(text.get_text_range(index, 1), text.get_charbox(index)) for index in range(text.count_chars())]
    shown = [(letter, box) for letter, box in found if letter.strip()]
    return "".join(letter for letter, _ in shown), np.array([box for _, box in shown])


def assert_same_pages(ours, plain):
    assert ours != plain
    for pair in zip(pypdfium2.PdfDocument(ours), pypdfium2.PdfDocument(plain), strict=True):
        (text, boxes), (plain_text, plain_boxes) = map(letters, pair)
        assert text == plain_text
        np.testing.assert_allclose(boxes, plain_boxes, rtol=0, atol=0.1)
        shades = [page.render(scale=2, grayscale=True).to_numpy().astype(np.int16) for page in pair]
        assert (np.abs(shades[0] - shades[1]) > 60).mean() < 1e-3


def ways_around(content):
    """The bookmarks and links, each with the page that it leads to."""
    reader = pypdf.PdfReader(io.BytesIO(content))
    page_of, targets = reader.get_destination_page_number, reader.named_destinations

    def marks(outline):
        return [marks(mark) if isinstance(mark, list) else (mark.title, page_of(mark)) for mark in outline]

    links = [
        (
            number,
            [round(edge) for edge in link["/Rect"]],
            page_of(targets[link["/Dest"]]) if "/Dest" in link else link["/A"]["/URI"],
        )
        for number, page in enumerate(reader.pages)
        for link in (own.get_object() for own in page.get("/Annots", ()))
    ]
    return marks(reader.outline), sorted(links, key=str)


def apart_and_whole(folder, monkeypatch):
    def built(name):
        done = reportgen.build(folder, folder / name, only=["report", "pdf"])
        assert not done.warnings
        return done.files[0].read_bytes()

    apart = built("apart")
    monkeypatch.setattr(jobs, "split", lambda page: None)
    return apart, built("whole")


def page_of_tables(cells="<td>12<td>34", before=""):
    tables = "".join(
        f'<figure class="table"><div class="scroll"><table><tr><th>Row {row}{cells}</table></div></figure>'
        for row in range(4)
    )
    return (
        f"<!DOCTYPE html><html lang='en-US'><head><title>T</title><style>body {{ font-family: '{SANS}'; }} "
        f"@page {{ size: 5in 4in; margin: 0.3in; }}</style></head><body><main>{before}{tables}</main></body></html>"
    )


def draft(page):
    with jobs.PdfJobs(Cache(), Workers()) as own:
        return own.start("draft.pdf", page, PdfOptions(pieced=True))(), own.warnings


def whole(page):
    return pdf_bytes(page, PdfOptions())


def picture(mode, width, height):
    Image.new(mode, (width, height)).save(buffer := io.BytesIO(), "PNG")
    return "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()


@pytest.mark.parametrize(
    "cells", ["<td>34<td>12", "<td>12<td style='padding-left: 2px'>34"], ids=["swapped", "moved"]
)
def test_the_comparison_notices_a_cell_out_of_place(cells):
    with pytest.raises(AssertionError):
        assert_same_pages(whole(page_of_tables(cells)), whole(page_of_tables()))


def test_a_branded_archival_report_bound_from_runs_of_pages(tmp_path, monkeypatch, can_piece):
    Image.new("RGB", (300, 100), "teal").save(tmp_path / "logo.png")
    look = {"firm": "Firm 21.5", "logo": "logo.png", "paper": "a4", "archival": True}
    bindings, bind = [], pieces.bound
    monkeypatch.setattr("reportgen.render.pdf.page_runs.SHEETS_IN_A_RUN", 4)
    monkeypatch.setattr(pieces, "bound", lambda *parts: bindings.append(bind(*parts)) or bindings[-1])
    apart, whole = apart_and_whole(engagement_with(tmp_path, CSV, presentation=look), monkeypatch)
    assert len(bindings) == 1 and bindings[0]
    assert_same_pages(apart, whole)
    assert ways_around(apart) == ways_around(whole)
    ours, plain = (pypdf.PdfReader(io.BytesIO(content)) for content in (apart, whole))
    assert ours.metadata == plain.metadata and "/ID" in ours.trailer
    assert ours.root_object["/Metadata"].get_data() == plain.root_object["/Metadata"].get_data()
    assert "/OutputIntents" in ours.root_object


@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "P"])
def test_placeholders_in_any_color_space_become_their_tables(mode, monkeypatch, can_piece):
    monkeypatch.setattr(figures, "_blank", lambda index: picture(mode, index + 1, 1))
    page = page_of_tables("<td><a href='https://example.org/'>$1,234.50</a>")
    ours, warnings = draft(page)
    assert not warnings
    assert_same_pages(ours, whole(page))
    assert ways_around(ours) == ways_around(whole(page))


@pytest.mark.parametrize(
    "blank",
    [lambda index: picture("L", index + 1, 2), lambda index: picture("L", 1, 1), lambda index: "data:,"],
    ids=["unrecognized", "all alike", "unreadable"],
)
def test_a_figure_that_is_not_placed_gives_a_plain_layout(blank, monkeypatch, can_piece):
    monkeypatch.setattr(figures, "_blank", blank)
    ours, (warning,) = draft(page_of_tables())
    assert ours == whole(page_of_tables())
    assert "draft.pdf could not be joined" in warning


@pytest.mark.parametrize("width", [2, 300])
def test_a_logo_shaped_like_a_placeholder_stays_a_logo(width, can_piece):
    page = page_of_tables(before=f"<img src='{picture('L', width, 1)}'>")
    ours, plain = (pypdfium2.PdfDocument(content)[0] for content in (draft(page)[0], whole(page)))
    assert letters(ours)[0] == letters(plain)[0] == "Row01234Row11234Row21234Row31234"


def test_a_run_of_pages_that_is_not_placed_gives_a_plain_layout(monkeypatch, can_piece):
    monkeypatch.setattr("reportgen.render.pdf.page_runs.SHEETS_IN_A_RUN", 1)
    monkeypatch.setattr("reportgen.render.pdf.page_runs.Cut.binder", lambda self, runs: self.front)
    page = page_of_tables(before='<section class="sheet">A</section><section class="sheet">B</section>')
    ours, warnings = draft(page)
    assert ours == whole(page) and "NotPlacedError" in warnings[0]


@pytest.mark.parametrize("library", ["weasyprint", "pydyf", "pypdf"])
def test_an_untested_library_gives_a_plain_layout(library, monkeypatch):
    installed = weasy_pieces.version
    monkeypatch.setattr(weasy_pieces, "version", lambda name: "99.0" if name == library else installed(name))
    assert draft(page_of_tables()) == (whole(page_of_tables()), [])


def test_the_pinned_libraries_are_the_tested_ones():
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8").split()
    assert {f"{name}=={number}" for name, number in weasy_pieces.TESTED_VERSIONS.items()} <= set(pins)


@pytest.mark.filterwarnings("ignore:.*HarfBuzz")
def test_without_the_font_subsetter_a_draft_is_plain_and_says_how_to_get_it(monkeypatch, can_piece):
    for module in ("text.ffi", "pdf.fonts"):
        monkeypatch.setattr(f"weasyprint.{module}.harfbuzz_subset", None)
    ours, (warning,) = draft(page_of_tables())
    assert ours == whole(page_of_tables())
    assert "harfbuzz-subset" in warning and "To get it:" in warning


def test_a_chart_is_the_same_whatever_was_drawn_before_it(tmp_path):
    analysis = reportgen.analyze(engagement_with(tmp_path, CSV))
    look, charts = Look(analysis.units, ACCENT), report(analysis, final=False).charts
    forms = [
        drawing.png,
        partial(drawing.svg, key="k", aspect=0.9),
        partial(drawing.svg, key="k", aspect=None),
    ]
    plots = {type(chart.plot): chart.plot for chart in charts}
    assert len(plots) > 1
    for plot in plots.values():
        fresh = [drawing._recent.clear() or form(plot, look) for form in forms]
        assert [form(plot, look) for form in forms] == fresh


def test_a_simplified_chart_looks_as_matplotlib_drew_it(tmp_path, monkeypatch):
    analysis = reportgen.analyze(engagement_with(tmp_path, CSV))
    look, charts = Look(analysis.units, ACCENT), report(analysis, final=False).charts

    def page():
        return "".join(drawing.svg(chart.plot, look, chart.key, None).decode() for chart in charts)

    simplified = page()
    monkeypatch.setattr(drawing, "inline_body", lambda svg: svg[svg.index(">", svg.index("<svg")) + 1 :])
    original = page()
    assert len(simplified) < 0.9 * len(original)
    assert_same_pages(whole(simplified), whole(original))
