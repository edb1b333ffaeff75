"""Edits to a YAML file keep everything that they do not change."""

import re
from datetime import date
from difflib import ndiff

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ruamel.yaml import YAML
from support import SAMPLE

from reportgen.engagement.yaml.editing import EditableYaml

ORIGINAL = (SAMPLE / "engagement.yaml").read_bytes()
AWKWARD = b"""\
# one
base: &base   # two
  picks: {12: 2.1, 24: {factor: 1.2, reason: "a # b"}}
  empty:      # three
  prose: >    # four
    Claim #5 is
    large.

  # five
  rows:
  - origins: 2007   # six
    methods: {a: 1}
  - [1, 2]
  - &word plain
same: *base
merged:
  <<: *base
  own: *word # seven
last: [
  1, # eight
  2]"""


def changed_lines(before, after):
    return [
        line for line in ndiff(before.decode().splitlines(), after.decode().splitlines()) if line[0] in "+-"
    ]


def test_only_the_changed_lines_change():
    file = EditableYaml(ORIGINAL)
    assert file.dump() == ORIGINAL
    file.set("valuation_date", date(2008, 12, 31))
    file.set("presentation.sample", None)
    file.remove("actuary.signed")
    assert sorted(changed_lines(ORIGINAL, file.dump())) == [
        "+   sample:                           # Prints SAMPLE on every page.",
        "+ valuation_date: 2008-12-31",
        "-   sample: true                      # Prints SAMPLE on every page.",
        "-   signed: {opinion: 2008-02-22, summary: 2008-03-07, report: 2008-04-18}",
        "- valuation_date: 2007-12-31",
    ]


@pytest.mark.parametrize("bases", [["net"], ["gross"], ["net", "gross"]])
def test_an_alias_stays_only_while_it_equals_its_anchor(bases):
    file = EditableYaml(ORIGINAL)
    for basis in bases:
        file.set(f"segments.ppauto.{basis}.paid.picks.12.factor", 2.2)
    saved = file.dump()
    segment = YAML().load(saved)["segments"]["ppauto"]
    for basis in ("net", "gross"):
        assert segment[basis]["paid"]["picks"][12]["factor"] == (2.2 if basis in bases else 2.1)
    assert (b"gross: *ppauto" in saved) == (len(bases) == 2)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_byte_order_mark_and_line_endings_stay(encoding):
    file = EditableYaml("a:      # é\r\nb: {12: 2.1}\r\n".encode(encoding))
    file.set("a.tail", 1.02)
    file.set(["b", 24], 1.5)
    assert file.dump() == "a:      # é\r\n  tail: 1.02\r\nb: {12: 2.1, 24: 1.5}\r\n".encode(encoding)


def paths(node, at=()):
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    for key in keys:
        yield (*at, key)
        yield from paths(node[key], (*at, key))
    if isinstance(node, dict | list):
        yield (*at, 99)


VALUES = st.recursive(
    st.sampled_from([None, 7, 1e-7, "2007", "null", "a, b", "x: y", "it's", "two\nlines", "2001-13-45", ""]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["k", 12]), inner),
    max_leaves=4,
)


@settings(max_examples=60)
@given(st.data())
def test_any_edits_read_back_and_lose_no_comment(data):
    file = EditableYaml(AWKWARD)
    for _ in range(data.draw(st.integers(1, 3))):
        path = data.draw(st.sampled_from(list(paths(file.values))))
        if data.draw(st.booleans()):
            file.set(path, data.draw(VALUES))
        else:
            file.remove(path)
    saved = file.dump()
    assert YAML(typ="safe", pure=True).load(saved) == file.values
    assert re.findall(rb"# [a-z]{3,}", saved) == re.findall(rb"# [a-z]{3,}", AWKWARD)
