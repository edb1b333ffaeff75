"""What every method promises, checked on its own example."""

import json
import re

import pytest
from support import ROOT, page_text, refusal_of, write_yaml

import reportgen
from reportgen.methods import METHOD_NAMES


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_example_gives_a_memo_and_an_input_that_repeats_it(name, tmp_path):
    reportgen.memo(name, None, tmp_path / "first", only=["html", "json"])
    text = page_text(tmp_path / "first" / f"{name}.html")
    assert "Limits" in text
    assert not re.search(r"\b(nan|inf|None|Undefined)\b|\{\{|\[\[| [,.;] ", text)
    assert "<svg" in (tmp_path / "first" / f"{name}.html").read_text(encoding="utf-8")

    reportgen.memo(name, tmp_path / "first" / f"{name}.yaml", tmp_path / "second", only=["json"])
    first, second = ((tmp_path / run / f"{name}.json").read_bytes() for run in ("first", "second"))
    assert first == second
    assert json.loads(first)["result"]


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_has_a_doc_page_and_refuses_an_unknown_setting(name, tmp_path):
    assert (ROOT / "docs" / "methods" / f"{name}.md").is_file()
    source = write_yaml(tmp_path / "input.yaml", {"settings": {"no_such_setting": 1}})
    assert "input.yaml, line" in refusal_of(reportgen.memo, name, source, tmp_path / "out")
    assert not (tmp_path / "out").exists()
