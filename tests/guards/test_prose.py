"""The actuary's words print as typed, in every format."""

import docx
import pytest
from support import engagement_with, long_csv, page_text, require_pdf

import reportgen
from reportgen.render.html.prose import markdown

TYPED = [
    "2007. A bad year.",
    "So 5*3*2 is 30, and 2**3 is 8.",
    "> 5% of surplus is material.",
    "# of claims rose.",
    "3) The third point.",
    "    An indented paragraph.",
]


@pytest.mark.parametrize("suffix", ["html", "docx", "pdf"])
def test_what_looks_like_markup_prints_as_typed(tmp_path, suffix):
    if suffix == "pdf":
        require_pdf()
    words = "\n\nNext.\n\n".join([*TYPED, "First line\vsecond line"])
    (tmp_path / "other.md").write_text(words, "utf-8")
    engagement_with(tmp_path, long_csv(paid=[[100, 200], [110]]), comments={"other": "other.md"})
    (path,) = (
        item for item in reportgen.build(tmp_path, only=["opinion", suffix]).files if suffix in item.name
    )
    if suffix == "docx":
        text = " ".join(paragraph.text for paragraph in docx.Document(path).paragraphs)
        assert "First line\nsecond line" in text
    else:
        text = page_text(path)
        assert "First line second line" in text
    assert [line for line in TYPED if line.strip() not in text] == []


def test_ordinary_markup_still_works():
    page = markdown("1. *One*\n2. **Two** (*so*)\n\n> Quoted\n\n# Heading")
    assert all(tag in page for tag in ("<ol>", "<em>One<", "<strong>Two<", "<em>so<", "<blockquote>", "<h3>"))
