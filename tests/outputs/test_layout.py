"""However a PDF is pieced together, it shows what one plain layout of the same page shows."""

import io
import re
from functools import partial

import numpy as np
import pypdf
import pypdfium2
import pytest
from PIL import Image
from support import engagement_with, long_csv, require_pdf

import reportgen
from reportgen.documents.report import report
from reportgen.render.cache import Cache
from reportgen.render.charts import drawing
from reportgen.render.charts.style import ACCENT, Look
from reportgen.render.fonts import SANS
from reportgen.render.pdf import jobs as press
from reportgen.render.pdf.weasy import lay_out
from reportgen.render.workers import Workers

CSV = long_csv(
    paid=[[1000, 2000, 2500], [1100, 2150], [900]], reported=[[1800, 2400, 2600], [2000, 2500], [1700]]
)


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    require_pdf()
    monkeypatch.setenv("REPORTGEN_WORKERS", "1")


def assert_same_pages(ours, plain):
    assert ours != plain
    for pair in zip(pypdfium2.PdfDocument(ours), pypdfium2.PdfDocument(plain), strict=True):
        words = [sorted(page.get_textpage().get_text_range().split()) for page in pair]
        assert words[0] == words[1]
        shades = [page.render(scale=2, grayscale=True).to_numpy().astype(np.int16) for page in pair]
        assert (np.abs(shades[0] - shades[1]) > 60).mean() < 1e-3


def letters(content):
    """Each letter on the first page, with where it is."""
    text = pypdfium2.PdfDocument(content)[0].get_textpage()
    found = ((text.get_text_range(index, 1), text.get_charbox(index)) for index in range(text.count_chars()))
    return sorted((letter, round(box[0]), round(box[1])) for letter, box in found if letter.strip())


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
        return reportgen.build(folder, folder / name, only=["report", "pdf"]).files[0].read_bytes()

    apart = built("apart")
    monkeypatch.setattr(press, "split", lambda page: None)
    return apart, built("whole")


def test_a_report_with_styles_of_its_own(tmp_path, monkeypatch):
    folder = engagement_with(tmp_path, CSV)
    (folder / "templates").mkdir()
    (folder / "templates/style.css").write_text(
        ".report table { color: green; } @page { margin-left: 1.3in; }"
    )
    assert_same_pages(*apart_and_whole(folder, monkeypatch))


def test_a_branded_archival_report_bound_from_runs_of_pages(tmp_path, monkeypatch):
    Image.new("RGB", (300, 100), "teal").save(tmp_path / "logo.png")
    look = {"firm": "Firm 21.5", "logo": "logo.png", "paper": "a4", "archival": True}
    bindings, bind = [], press.bound
    monkeypatch.setattr("reportgen.render.pdf.page_runs.SHEETS_IN_A_RUN", 4)
    monkeypatch.setattr(press, "bound", lambda *parts: bindings.append(bind(*parts)) or bindings[-1])
    apart, whole = apart_and_whole(engagement_with(tmp_path, CSV, presentation=look), monkeypatch)
    assert len(bindings) == 1 and bindings[0]
    assert_same_pages(apart, whole)
    assert ways_around(apart) == ways_around(whole)
    ours, plain = (pypdf.PdfReader(io.BytesIO(content)) for content in (apart, whole))
    assert ours.metadata == plain.metadata and "/ID" in ours.trailer
    assert ours.root_object["/Metadata"].get_data() == plain.root_object["/Metadata"].get_data()
    assert "/OutputIntents" in ours.root_object


@pytest.mark.parametrize(
    "text",
    [
        "Paid $1,234.50, or 7% of $90, in 2007: see <a href='https://example.org/1.5'>note 3.25</a>.",
        "<span style='position: relative'>11.11</span> is drawn after 22.22",
        "<span style='float: right'>4.5</span> floats past 6.7",
        "<span style='display: none'>8.25</span> is hidden before 9.75",
        "<span style='font-family: serif'>1,111.17</span> is in another font",
        "<span style='font-variant-numeric: proportional-nums'>1,111.17</span> has narrow ones",
        "<span style='font-variant-numeric: oldstyle-nums'>3,456.79</span> beside 3,456.79",
        "<bdo dir='rtl'>12.34</bdo> is reversed",
        "<q style='quotes: \"5.5 \" none'>6.5</q> follows a generated number",
        "<span style='display: block; width: 2em; word-break: break-all'>123,456,789.25</span> is broken",
        "<h2>Up 2.5%</h2> is a bookmark, and 2.5% is not",
        "<ol><li>$1<li>$2</ol> are numbered, &#36;3 and &#49;.5 are escaped",
    ],
    ids=lambda text: re.sub(r"\W+", "-", text.rpartition(">")[2])[:24],
)
def test_true_digits_replace_their_stand_ins_or_the_page_is_laid_out_as_written(text):
    figures = f'<figure class="table"><div class="scroll"><table><tr><td>{text}</table></div></figure>' * 4
    page = (
        f"<!DOCTYPE html><html lang='en-US'><head><title>T</title><style>body {{ font-family: '{SANS}'; }} "
        f"figure {{ break-inside: avoid; }} @page {{ size: 5in 9in; margin: 0.3in; }}</style></head><body><main><div>{text}</div>"
        f"{figures.replace('h2', 'b')}</main></body></html>"
    )
    with press.Press(Cache(), Workers()) as own:
        ours, plain = own.start(page, False)(), lay_out(page, False)
    assert ours != plain and len(pypdfium2.PdfDocument(ours)) == len(pypdfium2.PdfDocument(plain)) == 1
    assert letters(ours) == letters(plain)
    assert ways_around(ours) == ways_around(plain)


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
    assert_same_pages(lay_out(simplified, False), lay_out(original, False))
