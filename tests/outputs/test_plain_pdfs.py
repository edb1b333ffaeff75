"""Final PDFs, and those in an engagement's own styles or wording, are one plain layout of the true text."""

import io
import re

import pypdf
import pytest
from support import engagement_with, long_csv, page_text, pdf_pages, require_pdf, sample_with

import reportgen
from reportgen.render.cache import Cache
from reportgen.render.pdf.jobs import PdfJobs
from reportgen.render.pdf.options import PdfOptions
from reportgen.render.workers import Workers

CSV = long_csv(
    paid=[[10_000, 20_000, 25_000], [11_000, 21_500], [9_000]],
    reported=[[18_000, 24_000, 26_000], [20_000, 25_000], [17_000]],
)
QUOTING_STYLES = """
figcaption { bookmark-level: 1; bookmark-label: content(text); }
.lead { string-set: answer content(text); }
@page { @top-center { content: "Head: " string(answer) " :end"; font-size: 3pt; width: 6in; } }
"""
AMOUNT = re.compile(r"\$[\d,.]*\d")


@pytest.fixture(autouse=True)
def pango():
    require_pdf()


def flattened(outline):
    return [own for mark in outline for own in (flattened(mark) if isinstance(mark, list) else [mark])]


def elements(element):
    """A tag and all those within it."""
    yield element
    for child in (own.get_object() for own in element.get("/K", ())):
        if isinstance(child, dict) and "/S" in child:
            yield from elements(child)


def test_bookmarks_and_running_heads_in_a_users_styles_quote_the_true_figures(tmp_path):
    folder = engagement_with(tmp_path, CSV, units="thousands")
    (folder / "templates").mkdir()
    (folder / "templates/style.css").write_text(QUOTING_STYLES)
    reportgen.build(folder, only=["report", "pdf", "html"])
    path = folder / "out/confidential/actuarial-report.pdf"
    reader, pages = pypdf.PdfReader(path), pdf_pages(path)
    true = set(AMOUNT.findall(page_text(path.with_suffix(".html"))))
    quoted = [
        (amount, reader.get_destination_page_number(mark))
        for mark in flattened(reader.outline)
        for amount in AMOUNT.findall(mark.title)
    ]
    assert quoted and all(amount in true and amount in pages[page] for amount, page in quoted)
    in_heads = AMOUNT.findall(" ".join(re.findall("Head: (.*?):end", " ".join(pages))))
    assert in_heads and set(in_heads) <= true


@pytest.mark.parametrize(
    ("final", "own", "pieced"),
    [
        (False, "logo.png", True),
        (False, "templates/style.css", False),
        (False, "templates/methods/mack.html.j2", False),
        (True, "logo.png", False),
    ],
)
def test_only_a_draft_in_the_packaged_styles_and_wording_is_pieced(tmp_path, final, own, pieced):
    front = reportgen.analyze(engagement_with(tmp_path, CSV)).front(final)
    assert PdfOptions.of(front, ["data.csv", own]) == PdfOptions(tagged=final, pieced=pieced)


@pytest.mark.parametrize("archival", [False, True])
@pytest.mark.parametrize("final", [False, True])
def test_tags_and_pdf_a_work_alone_and_together_and_repeat(tmp_path, final, archival):
    analysis = reportgen.analyze(sample_with(tmp_path, presentation={"archival": archival}))
    first, second = (
        reportgen.build(analysis, tmp_path / out, only=["summary", "pdf"], final=final) for out in "ab"
    )
    content = first.files[0].read_bytes()
    assert content == second.files[0].read_bytes() and not first.warnings
    root = pypdf.PdfReader(io.BytesIO(content)).root_object
    assert ("/OutputIntents" in root) == archival
    assert ("/Metadata" in root and b"pdfaid" in root["/Metadata"].get_data()) == archival
    assert ("/StructTreeRoot" in root) == final
    if final:
        assert root["/MarkInfo"]["/Marked"] and root["/Lang"] == "en-US"
        assert {"/H1", "/P", "/Table", "/TH", "/TD"} <= {
            own.get("/S") for own in elements(root["/StructTreeRoot"])
        }


def test_each_chart_in_a_final_pdf_has_alternative_text(tmp_path):
    done = reportgen.build(sample_with(tmp_path), only=["deck", "pdf"], final=True)
    reader = pypdf.PdfReader(done.files[0])
    charts = [own for own in elements(reader.root_object["/StructTreeRoot"]) if own.get("/S") == "/Figure"]
    assert len(charts) > 1 and all(len(chart["/Alt"]) > 20 for chart in charts)


def test_a_page_that_cannot_be_tagged_is_still_printed_with_a_warning():
    page = "<html lang='en-US'><p>Shown</p><p style='transform: scale(0)'>Hidden</p>"
    with PdfJobs(Cache(), Workers()) as jobs:
        content = jobs.start("final.pdf", page, PdfOptions(tagged=True))()
    assert pypdf.PdfReader(io.BytesIO(content)).pages[0].extract_text() == "Shown"
    assert len(jobs.warnings) == 1 and "final.pdf has no tags" in jobs.warnings[0]
