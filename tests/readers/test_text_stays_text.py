"""Names come out as they were typed, choose no path, and rendering loads nothing from outside the folder."""

import csv
import html
import io
import json
import os
import re
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer

import docx
import openpyxl
import pptx
import pypdfium2
import pytest
from data_files import PAID, REPORTED, as_text
from PIL import Image
from support import engagement_with, long_csv, page_text, pdf_pages, refusal_of, require_pdf

import reportgen

COMPANY = '=SUM(A1) <script>"x"</script> {{ 7*7 }} $x$ ../Ωμέγα & Co'
SEGMENTS = ["<script>{{ 7*7 }}", "=SUM(B2) $x$ {y}", "../Страх*_[1]"]
NAMES = [COMPANY, *SEGMENTS]
CSV = long_csv(paid=PAID)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    root = tmp_path_factory.mktemp("names")
    rows = [
        [
            COMPANY,
            segment,
            2021 + row,
            12 * (age + 1),
            paid + 37 * index**2,
            REPORTED[row][age] + 90 * index,
            2500,
        ]
        for index, segment in enumerate(SEGMENTS)
        for row, history in enumerate(PAID)
        for age, paid in enumerate(history)
    ]
    (root / "data.csv").write_bytes(
        as_text([["company", "segment", "origin", "age", "paid", "reported", "premium"], *rows])
    )
    reportgen.init(root / "engagement", root / "data.csv", units="thousands")
    reportgen.build(root / "engagement", only=["html", "docx", "pptx", "xlsx", "json", "csv"])
    return root / "engagement" / "out"


def squeezed(text):
    return "".join(text.split())


def test_pages_and_charts(out):
    page = out / "confidential/actuarial-report.html"
    markup = page.read_text(encoding="utf-8")
    assert all(name in page_text(page) for name in NAMES)
    assert all("<script" not in path.read_text(encoding="utf-8") for path in out.rglob("*.html"))
    drawn = " ".join(html.unescape(text) for text in re.findall(r"<text[^>]*>([^<]*)</text>", markup))
    assert all(squeezed(name) in squeezed(drawn) for name in SEGMENTS)


def test_pdf(out, tmp_path):
    require_pdf()
    built = reportgen.build(out.parent, tmp_path, only=["opinion", "deck", "pdf"])
    text = squeezed(
        " ".join(page for path in built.files if path.suffix == ".pdf" for page in pdf_pages(path))
    )
    assert all(squeezed(name) in text for name in NAMES)


def test_word_and_slides(out):
    words = "".join(docx.Document(out / "confidential/actuarial-report.docx").element.xpath("//w:t/text()"))
    slides = pptx.Presentation(out / "confidential/board-presentation.pptx").slides
    shown = "".join(text for slide in slides for text in slide.element.xpath("//a:t/text()"))
    assert all(name in words and name in shown for name in NAMES)
    charts = [shape.chart for slide in slides for shape in slide.shapes if getattr(shape, "has_chart", False)]
    books = [io.BytesIO(chart.part.chart_workbook.xlsx_part.blob) for chart in charts]
    cells = [cell for book in books for cell in cells_of(book)]
    assert all(any(name in str(cell.value) for cell in cells) for name in SEGMENTS)
    assert all(cell.data_type != "f" for cell in cells)


def cells_of(workbook):
    return [cell for sheet in openpyxl.load_workbook(workbook) for row in sheet.iter_rows() for cell in row]


def test_workbook_and_data_files(out):
    cells = [cell for cell in cells_of(out / "confidential/exhibits.xlsx") if isinstance(cell.value, str)]
    for name in NAMES:
        # A formula may name a segment's sheet, in quotes.
        holding = [cell for cell in cells if name in re.sub(r"'[^']*'!", "", cell.value)]
        assert {cell.data_type for cell in holding} == {"s"}
    assert list(json.loads((out / "confidential/results.json").read_bytes())["segments"]) == SEGMENTS
    rows = csv.reader((out / "public/opinion-exhibits.csv").read_text("utf-8-sig").splitlines())
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_no_name_reaches_a_path(out):
    root = out.parent.parent
    assert sorted(path.name for path in root.iterdir()) == ["data.csv", "engagement"]
    inside = [name for path in out.rglob("*.???x") for name in zipfile.ZipFile(path).namelist()]
    paths = [*inside, *(path.relative_to(root).as_posix() for path in root.rglob("*"))]
    assert not [path for path in paths if re.search(r"\.\./|script>|SUM|Страх|Ωμέγα", path)]


@pytest.mark.parametrize(
    "settings",
    [
        lambda name: {"data": [{"file": f"{name}.csv"}]},
        lambda name: {"prior_estimates": f"{name}.csv"},
        lambda name: {"company": {"description": f"{name}.md"}},
        lambda name: {"presentation": {"logo": f"{name}.png"}},
    ],
)
def test_a_file_outside_the_folder_is_refused(tmp_path, settings):
    for suffix in ("csv", "md", "png"):
        (tmp_path / f"other.{suffix}").write_text(CSV)
    folder = engagement_with(tmp_path / "e", CSV)
    names = ["../other", "..\\other", tmp_path / "other"]
    if os.name == "posix":
        (folder / "link").symlink_to(tmp_path)
        names.append("link/other")
    for name in names:
        assert "[outside-folder]" in refusal_of(
            reportgen.load, engagement_with(folder, CSV, **settings(name))
        )


def test_a_missing_logo_is_an_error(tmp_path):
    message = refusal_of(reportgen.build, engagement_with(tmp_path, CSV, presentation={"logo": "logo.png"}))
    assert "There is no file 'logo.png'" in message and not (tmp_path / "out").exists()


@pytest.fixture
def server():
    """A local address, and the paths asked of it."""
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Recorder) as local:
        threading.Thread(target=local.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{local.server_port}", asked
        local.shutdown()


def test_rendering_loads_nothing_that_prose_styles_or_templates_point_to(tmp_path, server):
    require_pdf()
    address, asked = server
    Image.new("RGB", (40, 40), "red").save(picture := tmp_path / "outside.png")
    (style := tmp_path / "outside.css").write_text("body::before { content: 'LEAKED' }")
    folder = engagement_with(tmp_path / "e", CSV, company={"name": f"![a]({address}/name.png)"})
    (folder / "templates").mkdir()
    (folder / "templates/style.css").write_text(
        f"h1 {{ background: url({address}/style.png) }} h2 {{ background: url({picture.as_uri()}) }}"
    )
    (folder / "templates/opinion.html.j2").write_text(
        f'<link rel="stylesheet" href="{style.as_uri()}"><link rel="stylesheet" href="{address}/a.css">'
        f'<link rel="attachment" href="{style.as_uri()}"><h1>Own wording</h1><h2>Scope</h2>'
        f'<p><img src="{address}/a.png"><img src="{picture.as_uri()}"></p>'
        f'{{{{ "![a]({address}/prose.png)" | markdown }}}}'
    )
    reportgen.build(folder, only=["opinion"])
    pdf = folder / "out/public/statement-of-opinion.pdf"
    document = pypdfium2.PdfDocument(pdf.read_bytes())
    assert "Own wording" in page_text(pdf) and "LEAKED" not in page_text(pdf)
    assert not document.count_attachments()
    assert not [
        item for page in document for item in page.get_objects() if isinstance(item, pypdfium2.PdfImage)
    ]
    assert not docx.Document(pdf.with_suffix(".docx")).inline_shapes
    assert asked == []
