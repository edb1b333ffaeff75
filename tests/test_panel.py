"""Every company-line of the 1988-1997 Schedule P data, many of them sparse, zero or negative."""

import json
import re

import pytest
from support import PANEL, command, page_text

import reportgen


def test_one_call_gives_every_company_line_an_estimate_or_a_reason():
    done = command("estimate", PANEL, "--as-of", 1997, "--json")
    assert done.returncode == 0
    segments = json.loads(done.stdout, parse_constant=pytest.fail)["segments"]
    assert len(segments) == 779
    for segment in segments.values():
        net = segment["net"]
        assert net["reason"] or net["range"]["low"] <= net["selected"]["unpaid"] <= net["range"]["high"]


@pytest.mark.parametrize("company", ["266", "38997"])
def test_a_sparse_insurer_gives_a_readable_draft(company, tmp_path):
    reportgen.init(tmp_path, PANEL, company=company, as_of=1997)
    assert reportgen.build(tmp_path, only=["html"]).open_items
    for page in (tmp_path / "out").rglob("*.html"):
        assert not re.search(r"\b(nan|inf|None)\b|\[\[|\$n/a| [,.;] ", page_text(page))
