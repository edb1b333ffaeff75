"""The same sample in Word, in a browser and in every other format."""

import json
import re
import shutil
import time
import zipfile

import docx
import openpyxl
import pytest
from docx.enum.section import WD_ORIENT
from office import converted
from support import ROOT, engagement_with, long_csv, page_text, pdf_pages, require_pdf

import reportgen

PAID = [[3_100_411, 6_400_733, 8_200_129], [3_550_907, 7_000_351], [3_900_517]]
REPORTED = [[7_200_113, 9_000_877, 9_650_241], [7_900_659, 10_100_019], [8_300_763]]
LONG_NAME = "Commercial multiple peril liability, claims-made, with its excess & surplus lines programs"
MARKDOWN = "A <b> tag.\n\n| Risk | Size |\n|---|--:|\n| Inflation | 2 |\n\n3. third\n   - nested\n4. fourth"
REPORT, SUMMARY, OPINION = (
    "confidential/actuarial-report",
    "confidential/opinion-summary",
    "public/statement-of-opinion",
)


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    folder = engagement_with(
        tmp_path_factory.mktemp("engagement"),
        long_csv(paid=PAID, reported=REPORTED, premium=[14e6, 15e6, 16e6]),
        segments={"All": {"title": LONG_NAME, "net": {"carried": 12_345_678}}},
        comments={"risk_factors": MARKDOWN},
        company={"name": "Reciprocal Property & Casualty Exchange " * 4},
    )
    return reportgen.analyze(folder)


@pytest.fixture(scope="module")
def out(analysis):
    reportgen.build(analysis)
    return analysis.engagement.folder / "out"


def office_text(path):
    """The words in every part of a Word or PowerPoint file."""
    with zipfile.ZipFile(path) as archive:
        parts = [archive.read(name).decode() for name in archive.namelist() if name.endswith(".xml")]
    return " ".join(re.sub(r"<[^>]+>", "", re.sub(r"</[wa]:p>", " ", " ".join(parts))).split())


def headline(out):
    total = json.loads((out / "confidential/results.json").read_bytes())["total"]["net"]
    return [total["selected"]["unpaid"], total["range"]["low"], total["range"]["high"], total["carried"]]


def test_every_format_gives_the_same_headline(out):
    require_pdf()
    figures = headline(out)
    for name in (REPORT, SUMMARY):
        texts = [
            page_text(out / f"{name}.pdf"),
            page_text(out / f"{name}.html"),
            office_text(out / f"{name}.docx"),
        ]
        assert all(f"{figure:,.0f}" in text for figure in figures for text in texts)
    deck = out / "confidential/board-presentation"
    for text in (page_text(deck.with_suffix(".pdf")), office_text(deck.with_suffix(".pptx"))):
        assert all(f"${figure / 1e6:.{1 if figure >= 1e7 else 2}f} million" in text for figure in figures)
    book = openpyxl.load_workbook(out / "confidential/exhibits.xlsx", data_only=True)
    totals = [
        value
        for sheet in book.worksheets[1:3]
        for row in sheet.values
        if row[0] == "Total"
        for value in row[1:]
    ]
    assert all(pytest.approx(figure, rel=1e-12) in totals for figure in figures)


def test_word_holds_the_same_words_as_the_page(out):
    for name in (OPINION, SUMMARY):
        page = (out / f"{name}.html").read_text(encoding="utf-8")
        main = out / "main.html"
        main.write_text(page[page.index("<main>") :], encoding="utf-8")
        body = docx.Document(out / f"{name}.docx").element.body
        assert "".join("".join(body.xpath(".//w:t/text()")).split()) == "".join(page_text(main).split())


def test_the_public_files_reveal_no_estimate(out):
    texts = office_text(out / f"{OPINION}.docx") + (out / "public/opinion-exhibits.csv").read_text(
        encoding="utf-8"
    )
    for figure in headline(out)[:3]:
        assert f"{figure:.0f}" not in texts.replace(",", "")
        assert f"{figure / 1e6:.1f} million" not in texts


def test_the_word_report_has_real_structure(out):
    word = docx.Document(out / f"{REPORT}.docx")
    headings = [item.text for item in word.paragraphs if item.style.name == "Heading 1"]
    assert headings[0] == "1 Findings" and any(LONG_NAME in text for text in headings)
    assert len(word.inline_shapes) == (out / f"{REPORT}.html").read_text(encoding="utf-8").count("<svg")
    assert WD_ORIENT.LANDSCAPE in [section.orientation for section in word.sections]
    assert "DRAFT" in word.sections[-1].header.paragraphs[0].text
    assert "Confidential" in word.sections[-1].footer.paragraphs[0].text
    assert ["Inflation", "2"] in [[cell.text for cell in table.rows[-1].cells] for table in word.tables]
    assert "[Actuary's name]" in [
        run.text for item in word.paragraphs for run in item.runs if run.font.highlight_color
    ]
    body = word.element.body
    assert set(body.xpath(".//w:hyperlink/@w:anchor")) <= set(body.xpath(".//w:bookmarkStart/@w:name"))


def test_word_files_do_not_carry_the_clock(analysis, out, tmp_path, monkeypatch):
    tomorrow = time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    again = reportgen.build(analysis, tmp_path, only=["summary", "docx"], cache=False).files[0]
    assert again.read_bytes() == (out / f"{SUMMARY}.docx").read_bytes()


def test_libreoffice_lays_out_the_report_with_its_page_numbers(out, tmp_path):
    pages = pdf_pages(*converted([out / f"{REPORT}.docx"], "pdf", tmp_path))
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(pages[1:], 2))
    listed = int(re.search(r"Open items\.+ ?(\d+)", pages[1])[1])
    assert "This draft becomes final" in pages[listed - 1]
    entries = [
        item
        for item in docx.Document(out / f"{REPORT}.docx").paragraphs
        if item.style.name.startswith("toc ")
    ]
    stored = [int(item._p.xpath(".//w:t/text()")[-1]) for item in entries]
    laid_out = list(map(int, re.findall(r"\.{2,} ?(\d+)", " ".join(pages[1:4]))))
    assert len(stored) == len(laid_out) and all(
        abs(a - b) <= 2 for a, b in zip(stored, laid_out, strict=True)
    )
    first = next(number for number, text in enumerate(pages) if "Exhibits Exhibit 1" in text)
    assert all(re.search(r"DRAFT (Exhibits )?Exhibit \d", text) for text in pages[first:])


def test_a_sheet_that_runs_over_in_word_repeats_its_heading(tmp_path):
    shutil.copytree(ROOT / "assets/examples/risk-margin", tmp_path, dirs_exist_ok=True)
    (tmp_path / "templates/parts").mkdir(parents=True)
    (tmp_path / "templates/parts/sheets.html.j2").write_text(
        '<section class="sheet"><header><span>Exhibit 1</span><p>All of it</p></header>'
        "{% for sheet in exhibits[0].sheets %}{% for item in sheet.parts %}{{ part(item) }}{% endfor %}{% endfor %}</section>",
        "utf-8",
    )
    made = reportgen.memo("risk-margin", tmp_path / "input.yaml", tmp_path / "out", only=["docx"])
    pages = pdf_pages(*converted(made.files[:1], "pdf", tmp_path))
    first = next(number for number, text in enumerate(pages) if "Exhibit 1 All of it" in text)
    assert pages[first + 1 :] and all("Exhibit 1, continued All of it" in text for text in pages[first + 1 :])


def test_a_memo_alone_comes_in_word(tmp_path):
    reportgen.memo("reasonable-range", None, tmp_path, only=["docx"])
    word = docx.Document(tmp_path / "reasonable-range.docx")
    assert word.paragraphs[0].style.name == "Title" and word.tables and word.inline_shapes


def test_pages_fit_a_desktop_and_a_phone(out):
    program = shutil.which("chromium")
    if not program:
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program).new_page(offline=True)
        complaints = []
        page.on("console", lambda message: complaints.append(message.text))
        for name in (REPORT, SUMMARY, OPINION):
            page.goto((out / f"{name}.html").as_uri())
            for width in (1280, 375):
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate("document.documentElement.scrollWidth") <= width
            page.locator(".side a").last.click()
            assert 0 <= round(page.locator(":target").bounding_box()["y"]) < 800
        assert not complaints
