import csv
import io
import re
import zlib

import pypdfium2
import pytest
from PIL import Image
from support import engagement_with, long_csv, pdf_pages, refusal_of, require_pdf, sample_with

import reportgen


def image(kind="PNG", mode="RGB"):
    Image.new(mode, (300, 100), "teal").save(buffer := io.BytesIO(), kind)
    return buffer.getvalue()


def test_a_branded_archival_pdf(tmp_path):
    require_pdf()
    (tmp_path / "logo.jpg").write_bytes(image("JPEG", "CMYK"))
    look = {"firm": "Firm & <Partners>", "logo": "logo.jpg", "paper": "a4", "archival": True}
    folder = sample_with(tmp_path, presentation=look)
    first, second = (
        reportgen.build(folder, tmp_path / name, only=["summary", "pdf"]).files[0] for name in "ab"
    )
    assert first.read_bytes() == second.read_bytes()
    document = pypdfium2.PdfDocument(first.read_bytes())
    assert document[0].get_size() == pytest.approx((595.3, 841.9), abs=0.1)
    assert any(isinstance(item, pypdfium2.PdfImage) for item in document[0].get_objects())
    assert all("Firm & <Partners>" in page for page in pdf_pages(first))
    assert "Section E: adverse development" in [mark.get_title() for mark in document.get_toc()]
    metadata = document.get_metadata_dict()
    assert metadata["Title"] == "Actuarial Opinion Summary: Sample Mutual Insurance Company"
    assert "Confidential" in metadata["Keywords"]
    declared = re.search(rb"/Type /Metadata.*?stream\n(.*?)\nendstream", first.read_bytes(), re.DOTALL)
    assert b'pdfaid:part="2"' in zlib.decompress(declared[1])


def test_the_accent_reaches_text_and_charts(tmp_path):
    paid = [[100, 150, 160], [110, 170], [120]]
    folder = engagement_with(tmp_path, long_csv(paid=paid), presentation={"accent": "#7a1f2b"})
    page = reportgen.build(folder, only=["report", "html"]).files[0].read_text(encoding="utf-8")
    styles, _, body = page.partition("</style>")
    assert "--accent: #7a1f2b" in styles
    assert "#7a1f2b" in body and "#17375e" not in body


@pytest.mark.parametrize(
    "content", [b"", b"<svg/>", image()[:90], image("GIF")], ids=["empty", "svg", "cut", "gif"]
)
def test_a_logo_must_be_an_image(tmp_path, content):
    (tmp_path / "logo.png").write_bytes(content)
    message = refusal_of(reportgen.load, sample_with(tmp_path, presentation={"logo": "logo.png"}))
    assert "engagement.yaml" in message and "not a readable PNG or JPEG" in message


def test_exhibits_a_and_b_as_data(tmp_path):
    folder = sample_with(tmp_path, actuary={"name": "=1+1"}, statement={"asbestos": None})
    path = reportgen.build(folder, only=["csv"]).files[0]
    assert path.parent.name == "public"
    rows = list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
    entries = {(row["exhibit"], row["line"]): row["entry"] for row in rows}
    assert entries["exhibit_a", "1"] == "130322000"
    assert entries["exhibit_b", "1"] == "'=1+1"
    assert [row["entry"] for row in rows if "asbestos" in row["description"].lower()] == [""]
    assert {row["status"] for row in rows} == {"sample draft"}
