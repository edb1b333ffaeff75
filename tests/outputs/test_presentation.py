"""The board presentation, read back from its files."""

import io
import shutil
import subprocess
import zipfile

import numpy as np
import openpyxl
import pptx
import pytest
from support import SAMPLE, engagement_with, long_csv, pdf_pages, refusal_of, require_pdf, sample_with

import reportgen
from reportgen.chart import Axis, Bars, Block, Chart, Guide, Lines, Ranges, Series, Towers
from reportgen.documents.slides import BODY, Paragraph, Run, Slide, paginated, text_height
from reportgen.exhibit import Column, Table, labels
from reportgen.formats import Units, rounded_dollars
from reportgen.render.slides.native_charts import add_chart
from reportgen.render.slides.script import split_headline

DECK = "confidential/board-presentation"
CSV = long_csv(paid=[[100, 150, 165], [110, 176], [120]], reported=[[150, 165, 170], [160, 190], [180]])
HOSTILE = '=HYPERLINK("x") <b>&{{ 7*7 }}'


def built(source, out, only=("deck", "pptx"), **options):
    reportgen.build(source, out, only=only, **options)
    return pptx.Presentation(out / f"{DECK}.pptx")


def titles(deck):
    return [" ".join(slide.shapes.title.text.split()) for slide in deck.slides]


def words(slide):
    return " ".join(" ".join(shape.text for shape in slide.shapes if shape.has_text_frame).split())


def data_sheet(chart):
    return openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = sample_with(
        tmp_path_factory.mktemp("deck"), methods={"reasonable-range": {"saw_analysis": False}}
    )
    analysis = reportgen.analyze(folder)
    return analysis, built(analysis, folder / "out", final=True), folder / "out"


def test_titles_give_the_analysis_own_figures(sample):
    analysis, deck, _ = sample
    finding, shown = analysis.positions["net"].finding, titles(deck)
    low, high, carried = (
        " ".join(rounded_dollars(value).split()) for value in (finding.low, finding.high, finding.carried)
    )
    assert shown[1] == f"In my opinion, the carried reserves of {carried} are reasonable"
    assert f"from {low} to {high}" in shown[2]
    shortfall = analysis.totals["net"].outcomes.quantile(0.95) * 1000 - finding.carried
    assert any("1 in 20 chance" in title and f"${shortfall / 1e6:.1f} million" in title for title in shown)
    assert 10 <= shown.index("Appendix") <= 14
    *findings, closing = shown[1 : shown.index("Appendix")]
    assert all(any(letter.isdigit() for letter in title) for title in findings)
    assert closing == "Matters for the Board"


def test_every_slide_is_marked_has_notes_and_stays_on_the_page(sample):
    deck = sample[1]
    assert deck.slide_width * 9 == deck.slide_height * 16
    for slide in deck.slides:
        assert "Confidential · SAMPLE" in words(slide) and "DRAFT" not in words(slide)
        assert slide.notes_slide.notes_text_frame.text
        assert sum(shape.has_chart or shape.has_table for shape in slide.shapes) <= 1
        for shape in slide.shapes:
            assert shape.is_placeholder or shape.has_chart or shape.has_table or shape.name == "Caption"
            assert (
                shape.top + shape.height <= deck.slide_height and shape.left + shape.width <= deck.slide_width
            )


def test_the_pdf_and_libreoffice_show_the_same_slides(sample, tmp_path):
    require_pdf()
    analysis, deck, out = sample
    reportgen.build(analysis, tmp_path, only=["deck", "pdf"], final=True)
    for title, page in zip(titles(deck), pdf_pages(tmp_path / f"{DECK}.pdf"), strict=True):
        assert title in page and "Confidential" in page
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, out / f"{DECK}.pptx"],
        check=True,
        capture_output=True,
    )
    for title, page in zip(titles(deck), pdf_pages(tmp_path / "board-presentation.pdf"), strict=True):
        assert title in page


def test_bytes_repeat_and_hold_no_clock(sample, tmp_path):
    analysis, _, out = sample
    built(analysis, tmp_path, final=True)
    assert (tmp_path / f"{DECK}.pptx").read_bytes() == (out / f"{DECK}.pptx").read_bytes()
    with zipfile.ZipFile(out / f"{DECK}.pptx") as package:
        books = [
            zipfile.ZipFile(io.BytesIO(package.read(name)))
            for name in package.namelist()
            if name.endswith(".xlsx")
        ]
        assert {entry.date_time[0] for archive in (package, *books) for entry in archive.infolist()} == {1980}
    assert books and all(b"2000-01-01" in book.read("docProps/core.xml") for book in books)


def test_a_draft_gives_no_conclusion(tmp_path):
    reportgen.init(tmp_path, SAMPLE / "net.csv")
    deck = built(tmp_path, tmp_path / "out")
    assert all("DRAFT" in words(slide) and "In my opinion" not in words(slide) for slide in deck.slides)
    assert "[Conclusion to come]" in words(deck.slides[1])
    assert "open items" in titles(deck)[-1]


@pytest.mark.parametrize(
    ("conclusion", "title"),
    [
        ({"opinion": "deficient", "low": 400, "high": 900}, "are deficient: $100 below my range"),
        (
            {"opinion": "reasonable", "low": 400, "high": 900},
            "Carried reserves of $300 lie $100 below the range",
        ),
        ({"opinion": "none"}, "I give no opinion on the reserves of $300"),
    ],
)
def test_the_conclusion_is_the_actuarys_and_never_a_contradicted_one(tmp_path, conclusion, title):
    item = {"name": "Expenses", "net": {"carried": 0, "estimate": 400}}
    engagement_with(
        tmp_path,
        CSV,
        statement={"net_losses": 300, "net_lae": 0},
        conclusions={"net": conclusion},
        other_items=[item],
    )
    shown = titles(built(tmp_path, tmp_path / "out"))
    assert title in shown[1]
    assert any("Reasonable estimates run" in title for title in shown) == (conclusion["opinion"] != "none")


def test_one_segment_and_one_item_get_no_slide_of_two_bars(tmp_path):
    engagement_with(tmp_path, CSV, other_items=[{"name": "Pools", "net": {"carried": 50, "estimate": 60}}])
    assert not any("is for" in title for title in titles(built(tmp_path, tmp_path / "out")))


def test_hostile_names_stay_text(tmp_path):
    item = {"name": HOSTILE, "net": {"carried": 50, "estimate": 500}}
    engagement_with(
        tmp_path, CSV, company={"name": HOSTILE + "\x07"}, other_items=[item, item | {"name": "Pools"}]
    )
    deck = built(tmp_path, tmp_path / "out")
    assert titles(deck)[0] == HOSTILE
    cells = [
        cell
        for slide in deck.slides
        for shape in slide.shapes
        if shape.has_chart
        for row in data_sheet(shape.chart).rows
        for cell in row
    ]
    assert any(str(cell.value).startswith(HOSTILE) for cell in cells)
    assert all(cell.data_type != "f" and not cell.hyperlink for cell in cells)


def test_an_engagement_can_reword_and_add_slides(tmp_path):
    engagement_with(tmp_path, CSV)
    (tmp_path / "templates").mkdir()
    own = '{% extends "default/deck.html.j2" %}{% block extra %}<section data-figure="KEY"><h1>Next steps</h1></section>{% endblock %}'
    (tmp_path / "templates/deck.html.j2").write_text(own.replace("KEY", "payout"))
    shown = titles(built(tmp_path, tmp_path / "out"))
    assert shown[shown.index("Appendix") - 1] == "Next steps"
    (tmp_path / "templates/deck.html.j2").write_text(own.replace("KEY", "payuot"))
    assert "Did you mean 'payout'?" in refusal_of(built, tmp_path, tmp_path / "out")


def test_a_firms_template_lends_its_layouts_but_not_its_slides(tmp_path):
    engagement_with(tmp_path, CSV, presentation={"slide_template": "firm.pptx"})
    firm = pptx.Presentation()
    firm.slide_layouts[1].name = "House content"
    firm.slides.add_slide(firm.slide_layouts[1]).shapes.title.text = "Another client"
    firm.save(tmp_path / "firm.pptx")
    deck = built(tmp_path, tmp_path / "out")
    assert deck.slides[1].slide_layout.name == "House content" and deck.slide_width == firm.slide_width
    assert all("Confidential" in words(slide) for slide in deck.slides)
    with zipfile.ZipFile(tmp_path / f"out/{DECK}.pptx") as package:
        assert not any(b"Another client" in package.read(name) for name in package.namelist())


def test_an_unusable_template_is_refused(tmp_path):
    engagement_with(tmp_path, CSV, presentation={"slide_template": "firm.pptx"})
    (tmp_path / "firm.pptx").write_bytes(b"not a presentation")
    assert "presentation.slide_template: 'firm.pptx' is not a PowerPoint" in refusal_of(
        built, tmp_path, tmp_path / "out"
    )
    firm = pptx.Presentation()
    for layout in list(firm.slide_layouts):
        if layout.name != "Blank":
            firm.slide_layouts.remove(layout)
    firm.save(tmp_path / "firm.pptx")
    assert "has no layout with a title" in refusal_of(built, tmp_path, tmp_path / "out")
    assert not (tmp_path / "out" / f"{DECK}.pptx").exists()


def native(plot):
    deck = pptx.Presentation()
    return add_chart(
        deck.slides.add_slide(deck.slide_layouts[6]),
        Chart("k", "T", plot),
        Units("thousands"),
        "#17375e",
        BODY,
    ).chart


def test_each_kind_of_plot_is_native_and_holds_dollars():
    bars = native(Bars(["a", "b"], [Series("x", [1.5, np.nan])], guides=[Guide("Limit", 2)]))
    assert bars.series[0].values == (1500, None)
    assert any(b"Limit" in link.target_part.blob for link in bars.part.rels.values())
    steps = native(Lines([Series("x", [0.1, 0.9], [1, 2], "step")], Axis(), Axis(kind="percent")))
    assert list(steps.series[0].values)[:3] == [0.1, 0.1, 0.9]
    ranges = native(Ranges(["a"], [1], [2], [4], [3]))
    assert {1000, 2000, 3000, 4000} <= {cell.value for row in data_sheet(ranges).rows for cell in row}


def test_towers_stack_each_block_as_its_used_part_and_the_rest():
    stacks = [[Block(2, 2), Block(5, 1, 1)], [], [Block(3, 0, 1)]]
    chart = native(
        Towers(["a", "b", "c"], stacks, [("Ours used", "Ours left"), ("Theirs used", "Theirs left")])
    )
    assert [(series.name, series.values) for series in chart.series] == [
        ("Ours used", (2000, 0, 0)),
        ("Theirs left", (0, 0, 3000)),
        ("Theirs used", (1000, 0, 0)),
        ("Theirs left", (4000, 0, 0)),
    ]


def test_a_floating_bar_may_cross_zero():
    chart = native(Bars(["up", "across", "below"], [Series("", [2, -5, -1])], base=[1, 3, -2]))
    assert [series.values for series in chart.series] == [
        (1000, 0, -2000),
        (2000, 3000, 0),
        (0, -2000, -1000),
    ]


def test_what_does_not_fit_continues_and_nothing_is_lost():
    title, names = Paragraph([Run("Title")]), [f"Line {index}" for index in range(25)]
    prose = [Paragraph([Run("word " * count)]) for count in (30, 900, 60)]
    pages = list(paginated([Slide(title, prose)], Units()))
    assert sum(item.text.count("word") for page in pages for item in page.text) == 990
    assert all(text_height(page.text, page.size, BODY.width) <= BODY.height for page in pages)
    table = Table("t", "", [labels("Line", names), Column("v", "Value", range(25), total=True)])
    assert [row for page in paginated([Slide(title, figure=table)], Units()) for row in page.rows] == list(
        range(26)
    )
    pages = list(paginated([Slide(title, figure=Chart("c", "", Ranges(names, *[range(25)] * 3)))], Units()))
    assert [name for page in pages for name in page.figure.plot.categories] == names
    assert pages[-1].title.text.split() == ["Title", "(3", "of", "3)"]


def test_a_headline_splits_at_its_first_sentence():
    assert split_headline("Acme Co. Ltd. owes $1.5 million. It is due.", "x") == (
        "Acme Co. Ltd. owes $1.5 million",
        "It is due.",
    )
    assert split_headline("word " * 60, "Chart <title>")[0] == "Chart &lt;title&gt;"
