"""PDFs where Pango or the fonts do not load, pages printed by hand, and `doctor`."""

import json
import logging
import re
import shutil
import subprocess
import sys
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pypdfium2
import pytest
from support import ROOT, engagement_with, long_csv, pdf_pages, require_pdf

import reportgen
from reportgen.render import fonts
from reportgen.render.pdf import browser, engines, weasy
from reportgen.render.pdf.browser_pdf import browser_pdf
from reportgen.render.pdf.options import PdfOptions

CSV = long_csv(paid=[[100, 150, 165], [110, 170], [120]])
COMPANY = 'O\'Hare & "Sons" \\ </style> Mutuelle Générale'
REPORT = "confidential/actuarial-report"
NO_PANGO = """
import sys
class Missing:
    def find_spec(self, name, *_):
        if name == "weasyprint":
            raise OSError("cannot load library 'libgobject-2.0-0': error 0x7e")
sys.meta_path.insert(0, Missing())
from reportgen.cli import main
main()
"""


def without_pango(*arguments):
    command = [sys.executable, "-c", NO_PANGO, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def program():
    return next(iter(browser.installed_browsers()), None) or pytest.skip("No browser is installed.")


@pytest.fixture(scope="module")
def built(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("browser")
    engagement_with(folder, CSV, company={"name": COMPANY}, presentation={"archival": True, "paper": "a4"})
    done = without_pango("build", folder, "--only", "report,pdf,html")
    assert done.returncode == 0, done.stderr
    return folder / "out", done.stderr


def assert_marked(path):
    cover, *pages = texts = pdf_pages(path)
    assert len(pages) > 8
    assert all(text.count("DRAFT") == 1 and "Confidential" in text for text in texts)
    assert "Page 1" not in cover
    for number, text in enumerate(pages, 2):
        assert f"Page {number} of {len(texts)}" in text
        assert f"{COMPANY} · December 31, 2003" in text


def test_without_pango_a_browser_prints_every_page_with_its_marks(built):
    out, said = built
    assert_marked(out / f"{REPORT}.pdf")
    assert "error 0x7e" in said
    assert "not PDF/A" in said
    manifest = json.loads((out / "manifest.json").read_bytes())
    assert re.match(r"Chromium \d+ ", manifest["pdf_engines"][f"{REPORT}.pdf"])
    assert reportgen.verify(out) == []


def test_the_contents_bookmarks_and_properties_are_true(built):
    path = built[0] / f"{REPORT}.pdf"
    document, pages = pypdfium2.PdfDocument(path.read_bytes()), pdf_pages(path)
    chapters = {
        mark.get_title(): mark.get_dest().get_index() for mark in document.get_toc() if not mark.level
    }
    assert len(chapters) > 5
    for title, index in chapters.items():
        assert f"{title} {index + 1} " in pages[2] + " "
        assert ("Exhibit 1" if title == "Exhibits" else title) in pages[index]
    facts = document.get_metadata_dict()
    assert (facts["Title"], facts["Keywords"]) == (f"Actuarial Report: {COMPANY}", "Confidential, DRAFT")
    assert document[0].get_size() == pytest.approx((595, 842), abs=1)


def test_the_html_printed_by_hand_has_the_marks(built, program, tmp_path):
    page = (built[0] / f"{REPORT}.html").read_text(encoding="utf-8")
    (tmp_path / "hand.pdf").write_bytes(browser.printed(program, page))
    assert_marked(tmp_path / "hand.pdf")


def test_a_tagged_page_gives_the_same_bytes_twice_and_loads_nothing(program, tmp_path):
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    (tmp_path / "other.txt").write_text("Another file", encoding="utf-8")
    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}"
        page = (
            f'<meta http-equiv="refresh" content="0; url={url}"><link rel="stylesheet" href="{url}/a.css">'
            f'<h1>Heading</h1><table><tr><th>A<td>1</table><img src="{url}/a.png">'
            f'<iframe src="{(tmp_path / "other.txt").as_uri()}"></iframe><script>document.write("Ran")</script>'
        )
        first, second = (browser_pdf(page, True, program, "Chromium", "") for _ in range(2))
        server.shutdown()
    assert first == second
    assert b"/StructTreeRoot" in first
    (tmp_path / "page.pdf").write_bytes(first)
    assert (pdf_pages(tmp_path / "page.pdf"), asked) == (["Heading A 1"], [])


def test_a_browser_that_fails_is_named_and_the_next_is_tried(program, tmp_path, monkeypatch):
    broken = [str(tmp_path / "absent"), sys.executable]
    monkeypatch.setattr(engines, "installed_browsers", lambda: broken)
    said = engines.browser_engine().warning
    assert "absent cannot be used: it did not start" in said
    assert f"{sys.executable} cannot be used: it wrote no PDF" in said
    broken.append(program)
    assert engines.browser_engine().browser == program


@pytest.mark.parametrize(
    ("lost", "reason"), [("@top-right", "version 131"), ("src:", "did not load the font")]
)
def test_a_browser_that_would_lose_the_marks_or_fonts_is_not_used(program, monkeypatch, lost, reason):
    def ignoring(program, page, styles, **options):
        return browser.printed(program, page, styles.replace(lost, f"{lost[0]}-{lost[1:]}", 1), **options)

    monkeypatch.setattr("reportgen.render.pdf.browser_pdf.printed", ignoring)
    monkeypatch.setenv("REPORTGEN_BROWSER", program)
    found = engines.browser_engine()
    assert not found.name
    assert reason in found.warning


def test_edge_is_found_where_windows_keeps_it(tmp_path, monkeypatch):
    (edge := tmp_path / "Microsoft/Edge/Application/msedge.exe").parent.mkdir(parents=True)
    edge.touch()
    monkeypatch.delenv("REPORTGEN_BROWSER", raising=False)
    monkeypatch.setenv("PROGRAMFILES(X86)", str(tmp_path))
    monkeypatch.setattr(shutil, "which", lambda name: None)
    monkeypatch.setattr(sys, "platform", "win32")
    assert browser.installed_browsers()[0] == str(edge)


@pytest.fixture
def copied_fonts(tmp_path, monkeypatch):
    """The fonts on a path whose URL names a server, as on a network share."""
    require_pdf()
    plain = weasy.pdf_bytes(FONT_PAGE, PdfOptions())

    class OnShare(type(tmp_path)):
        def as_uri(self):
            return f"file://server/share/{self.name}"

    for family, _, _, suffix in fonts.FACES:
        shutil.copy(fonts.font_file(family, suffix), tmp_path)
    monkeypatch.setattr(weasy, "font_file", lambda *face: OnShare(tmp_path, fonts.font_file(*face).name))
    forget_fonts()
    yield plain
    forget_fonts()


FONT_PAGE = "<p style=\"font-family: 'Source Serif Pro'\">Text <i>in</i> <b>three</b></p>"


def forget_fonts():
    for function in (weasy.why_no_pdf, weasy._fonts, weasy._parsed, fonts.font_bytes):
        function.cache_clear()


def test_fonts_on_a_share_give_the_same_pdf(copied_fonts):
    assert weasy.pdf_bytes(FONT_PAGE, PdfOptions()) == copied_fonts


@pytest.mark.parametrize("length", [0, 20_000, None])
def test_a_damaged_or_missing_font_is_named(copied_fonts, tmp_path, length):
    font = tmp_path / "SourceSerifPro-It.ttf"
    if length is None:
        font.unlink()
    else:
        font.write_bytes(font.read_bytes()[:length])
    with pytest.raises(OSError, match=r"SourceSerifPro-It\.ttf: This font cannot be read"):
        weasy.pdf_bytes(FONT_PAGE, PdfOptions())


def test_a_font_that_weasyprint_rejects_stops_it_though_its_log_is_off(copied_fonts, monkeypatch):
    monkeypatch.setattr(weasy, "font_bytes", lambda path: b"not a font")
    monkeypatch.setattr(logging.getLogger("weasyprint"), "disabled", True)
    assert "cannot load the documents' fonts" in weasy.why_no_pdf()


def test_doctor_gives_the_load_error_and_says_what_prints(program, tmp_path):
    done = without_pango("doctor", tmp_path, "--json")
    found = {item["subject"]: item for item in json.loads(done.stdout)}
    assert done.returncode == 0
    assert found["Pango"]["status"] == "note"
    assert "error 0x7e" in found["Pango"]["detail"]
    assert "Builds use the browser" in found["PDF"]["detail"]
    assert not list(tmp_path.iterdir())


def test_doctor_fails_with_remedies(tmp_path, monkeypatch):
    monkeypatch.setenv("REPORTGEN_BROWSER", "none")
    done = without_pango("doctor", tmp_path / "absent")
    assert done.returncode == 1
    assert re.findall(r"^failed +(\w+)", done.stdout, re.MULTILINE) == ["PDF", "Folder"]
    assert weasy.HOW_TO_INSTALL in done.stdout
