"""Every column of a wide triangle reaches a page."""

import re

import pypdfium2
from support import engagement_with, require_pdf

import reportgen


def test_a_40_by_40_quarterly_triangle_shows_every_age_inside_the_margins(tmp_path):
    require_pdf()
    latest_row = {3 * age: 7_000_000 + 1_001 * age for age in range(1, 41)}
    rows = [
        f"{2000 + index // 4}Q{index % 4 + 1},{age},{amount - 50_000 * index}"
        for index in range(40)
        for age, amount in list(latest_row.items())[: 40 - index]
    ]
    folder = engagement_with(tmp_path, "\n".join(["origin,age,paid", *rows]))
    reportgen.build(folder, only=["report", "pdf"])
    shown = set()
    for page in pypdfium2.PdfDocument(folder / "out/confidential/actuarial-report.pdf"):
        width, height = page.get_size()
        shown |= set(re.findall(r"[\d,]+", page.get_textpage().get_text_bounded(36, 0, width - 36, height)))
    assert {f"{amount:,}" for amount in latest_row.values()} <= shown
