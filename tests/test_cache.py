"""A rebuild gives a cold build's bytes, whatever the cache holds and however many workers there are."""

import shutil
from functools import wraps

import pypdf
import pytest
from support import engagement_with, long_csv, pdf_pages, require_pdf

import reportgen
from reportgen.render.pdf import pieces, weasy_pieces

CSV = long_csv(paid=[[100, 200, 250], [110, 215], [90]], reported=[[180, 240, 260], [200, 250], [170]])
BOOK = "\n".join(
    ["segment," + CSV.split()[0], *(f"{name},{row}" for name in "AB" for row in CSV.split()[1:])]
)
REPORT = "confidential/actuarial-report.pdf"
CACHE = "confidential/.cache"


def picking(factor):
    return {"A": {"net": {"paid": {"picks": {12: factor}}}}}


def built(folder, out, **options):
    reportgen.build(folder, out, only=["report", "pdf"], **options)
    return (out / REPORT).read_bytes()


@pytest.fixture(scope="module")
def cold(tmp_path_factory):
    require_pdf()
    folder = engagement_with(tmp_path_factory.mktemp("cold"), BOOK, segments=picking(2.1))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("REPORTGEN_WORKERS", "2")
        built(folder, folder / "out")
    return folder


@pytest.fixture
def laid_out(monkeypatch):
    """The pages that this process lays out, as it does them all."""
    if not weasy_pieces.libraries_are_tested() or weasy_pieces.why_pieces_are_slow():
        pytest.skip("With these libraries every PDF is laid out whole.")
    pages, lay_out = [], pieces.lay_out_piece
    monkeypatch.setenv("REPORTGEN_WORKERS", "1")
    monkeypatch.setattr(
        pieces,
        "lay_out_piece",
        wraps(lay_out)(lambda page, *rest: pages.append(page) or lay_out(page, *rest)),
    )
    return pages


def test_a_rebuild_lays_out_less_and_gives_the_cold_bytes(cold, tmp_path, laid_out):
    folder = shutil.copytree(cold, tmp_path / "copy")
    assert built(folder, folder / "out") == (cold / "out" / REPORT).read_bytes()
    assert not laid_out
    engagement_with(folder, BOOK, segments=picking(2.5))
    again, warm = built(folder, folder / "out"), len(laid_out)
    assert again != (cold / "out" / REPORT).read_bytes()
    assert "2.500" in " ".join(pdf_pages(folder / "out" / REPORT))
    assert built(folder, folder / "out", cache=False) == again
    assert 0 < warm < len(laid_out) - warm


def test_a_damaged_cache_is_not_trusted(cold, tmp_path, laid_out):
    folder = shutil.copytree(cold, tmp_path / "copy")
    entries = sorted((folder / "out" / CACHE).iterdir())
    contents = [path.read_bytes() for path in entries]
    for index, (path, content) in enumerate(zip(entries, contents, strict=True)):
        path.write_bytes([content[:-9], content[:-1] + b"~", b"", contents[index - 1]][index % 4])
    assert built(folder, folder / "out") == (cold / "out" / REPORT).read_bytes()
    assert laid_out


def test_the_assembled_report_keeps_its_page_numbers_bookmarks_and_links(cold):
    reader, pages = pypdf.PdfReader(cold / "out" / REPORT), pdf_pages(cold / "out" / REPORT)
    assert all(f"Page {number} of {len(pages)}" in text for number, text in enumerate(pages[1:], 2))
    exhibits = reader.outline[-1]
    assert len(exhibits) > 3
    for mark in exhibits:
        page, (number, _, title) = reader.get_destination_page_number(mark), mark.title.partition(". ")
        assert f"Exhibit {number}" in pages[page] and title in pages[page]
        assert f".{page + 1}" in pages[2].replace(" ", "")
    targets = [link.get_object() for page in reader.pages for link in page.get("/Annots", ())]
    names = {str(link.get("/Dest") or link["/A"]["/D"]) for link in targets}
    assert len(names) > 20 and names <= set(reader.named_destinations)
