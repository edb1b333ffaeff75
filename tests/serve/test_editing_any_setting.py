"""An edit is a path and a value: its form, its spelling in the file, and its merging with others."""

import random
import shutil

import pytest
from ruamel.yaml import YAML
from support import ROOT, SAMPLE, engagement_with, long_csv

import reportgen
from reportgen.engagement.folder import Folder
from reportgen.key import Key
from reportgen.methods import METHOD_NAMES, find_method
from reportgen.reports import KIND_NAMES, find_kind
from reportgen.web.editing.edits import Edit, with_value
from reportgen.web.editing.merging import Merge, edits_between
from reportgen.web.editing.outline import engagement_outline, node_at, outline_of
from reportgen.web.editing.spelling import as_written, long_form
from reportgen.web.live import LiveEngagement
from reportgen.web.views.preview import checked, preview
from reportgen.web.workbench import Workbench

CSV = long_csv(paid=[[100, 200, 220], [100, 150], [100]])
NET = ["segments", "All", "net"]
DRAWN = {
    "object",
    "map",
    "list",
    "either",
    "choice",
    "boolean",
    "text",
    "prose",
    "file",
    "date",
    "number",
    "integer",
    "rate",
    "any",
}


def nodes(node):
    yield node
    for inner in filter(None, [*node.get("fields", {}).values(), node.get("item"), *node.get("options", ())]):
        yield from nodes(inner)


def saved(folder, *changes):
    live = LiveEngagement(folder)
    live.save(live.state()["file"], [Edit(path=path, value=value) for path, value in changes])
    return (folder / "engagement.yaml").read_text("utf-8")


@pytest.mark.parametrize("name", KIND_NAMES)
def test_every_setting_has_a_form_and_every_open_item_a_field(name, tmp_path):
    model = find_kind(name).settings
    outline = engagement_outline(model)
    assert list(outline["fields"]) == list(model.model_fields)
    assert {node["kind"] for node in nodes(outline)} <= DRAWN
    items = checked(Workbench(engagement_with(tmp_path, CSV, units=None, report=name)), [])["items"]
    assert (
        items
        and [item["setting"] for item in items if node_at(outline, item["path"] or ["?"])["kind"] == "any"]
        == []
    )


@pytest.mark.parametrize("name", KIND_NAMES)
def test_the_headline_on_the_page_is_the_whole_studys(name):
    workbench = Workbench(find_kind(name).sample)
    basis, segment = workbench.saved.analysis.lead_basis, workbench.saved.analysis.estimates[0].name
    trial = workbench.trial([Edit(path=["segments", segment, basis, "reported", "tail"], value=1.1)])
    assert (
        trial.analysis.headline(basis)
        == trial.whole.headline(basis)
        != workbench.saved.analysis.headline(basis)
    )


def test_amounts_show_their_own_units():
    outline = outline_of(find_kind("opinion").settings)
    units = {
        ("statement", "surplus"): "$",
        ("statement", "schedule_p", 0, "paid"): "$000",
        ("statement", "part_1_totals", "13"): "$000",
        ("other_items", 0, "net", "low"): "$",
        (*NET, "overrides", "2001", "ibnr"): "data",
        (*NET, "paid", "tail", "factor"): None,
        (*NET, "weights", 0, "methods", "paid_bf"): None,
    }
    assert {path: node_at(outline, path).get("unit") for path in units} == units


@pytest.mark.parametrize("name", METHOD_NAMES)
def test_a_methods_example_means_the_same_when_entered_through_its_form(name):
    folder, model = ROOT / "assets" / "examples" / name, find_method(name).settings
    given, outline = YAML(typ="safe").load(folder / "input.yaml").get("settings") or {}, outline_of(model)
    entered = as_written(long_form(given, outline), None, outline)
    first, second = (
        model.model_validate(values, context={"files": Folder(folder)}) for values in (given, entered)
    )
    assert first == second


def test_the_preview_of_any_section_is_what_the_saved_file_gives(tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    changes = [
        (["methods", "bootstrap"], None),
        (["segments", "wkcomp", "net", "trend", "rate"], "4%"),
        (["segments", "comauto", "net", "overrides", "2007", "unpaid"], "5,000"),
        (["methods", "ulae", "years", 2, "paid_expense"], 7000),
        (["data", 1, "units"], "thousands"),
        (["statement", "net_losses"], "120,000,000"),
        (["review_date"], "2008-02-16"),
        (["company", "naic_code"], "01234"),
        (["@prose", "risk-factors.md"], "One risk."),
        (["presentation", "units"], "millions"),
    ]
    workbench, edits = Workbench(tmp_path), [Edit(path=path, value=value) for path, value in changes]
    for count in range(len(edits)):
        trial = workbench.trial(edits[: count + 1])
    text = saved(tmp_path, *changes)
    assert reportgen.results(trial.whole) == reportgen.results(reportgen.analyze(tmp_path))
    assert trial.whole.settings.company.naic_code == "01234"
    assert "review_date: 2008-02-16\n" in text and "trend: 4%\n" in text and "gross: *ppauto" in text
    assert (
        "risk_factors: risk-factors.md" in text
        and (tmp_path / "risk-factors.md").read_text() == "One risk.\n"
    )


@pytest.mark.parametrize(
    "words", ["A: b # c\n\n- d\n  e", "word " * 60 + "end", "Two  spaces " * 20 + ".", "\tx\ny ", "yes"]
)
def test_prose_reads_back_beside_the_starters_comments(words, tmp_path):
    (tmp_path / "data.csv").write_text(CSV)
    reportgen.init(tmp_path, tmp_path / "data.csv")
    before = (tmp_path / "engagement.yaml").read_text("utf-8")
    paths = (["segments", "All", "commentary"], ["comments", "role"])
    saved(tmp_path, *((path, words) for path in paths))
    settings = reportgen.load(tmp_path).settings
    assert settings.comments.role == settings.segments["All"].commentary == words.strip()
    assert saved(tmp_path, *((path, None) for path in paths)).split() == before.split()


@pytest.mark.parametrize(
    ("path", "value", "at", "text"),
    [
        ([*NET, "range", "low"], 5, [*NET, "range", "high"], "This is needed."),
        (
            [*NET, "paid", "tail", "factor"],
            "2..1",
            None,
            "Expected a number such as 1,234.5 or 6%, not '2..1'.",
        ),
        ([*NET, "overrides", "1990"], {"ibnr": 1}, None, "'1990' is not an origin"),
        (["segments", "St. Paul"], {"title": "x"}, None, "The data has no segment 'St. Paul'."),
        (["actuary", "appointed"], "2024-02-30", None, "Expected a date"),
    ],
)
def test_a_mistake_is_placed_at_its_field_beside_the_last_good_figures(path, value, at, text, tmp_path):
    workbench = Workbench(engagement_with(tmp_path, CSV))
    good = [Edit(path=[*NET, "paid", "picks", "12"], value=3)]
    assert preview(workbench, good, Key("All"))["view"]["unpaid"] == "245"
    answer = preview(workbench, [*good, Edit(path=path, value=value)], Key("All"))
    [problem] = answer["problems"]
    assert (problem["path"], answer["view"]["unpaid"]) == (at or path, "245") and text in problem["text"]


ONE, TWO, THREE = ({"origin": origin, "age": 12} for origin in ("2001", "2002", "2003"))


@pytest.mark.parametrize(
    ("base", "mine", "theirs", "merged", "conflicts"),
    [
        ({"a": {"x": 1}}, {"a": {"x": 2}}, {"a": {"x": 1, "y": 3}}, {"a": {"x": 2, "y": 3}}, []),
        ({"a": 1}, {"a": 2}, {"a": 2}, {"a": 2}, []),
        ({"a": 1}, {"a": 2, "b": 1}, {"a": 3}, {"a": 3, "b": 1}, [["a"]]),
        ({}, {"a": [ONE]}, {"a": [TWO]}, {"a": [TWO, ONE]}, []),
        ([ONE, TWO], [ONE, TWO | {"reason": "r"}], [TWO], [TWO | {"reason": "r"}], []),
        ([ONE], [THREE], [ONE | {"reason": "r"}], [ONE | {"reason": "r"}], [[]]),
        (
            {"t": {"factor": 1}},
            {},
            {"t": {"factor": 1, "reason": "r"}},
            {"t": {"factor": 1, "reason": "r"}},
            [["t"]],
        ),
    ],
)
def test_a_choice_is_asked_only_where_one_value_changed_twice(base, mine, theirs, merged, conflicts):
    merge = Merge()
    assert merge.of(base, mine, theirs) == merged
    assert [conflict.path for conflict in merge.conflicts] == conflicts


def test_edits_to_different_values_always_merge():
    chance = random.Random(0)
    paths = [[first, second, third] for first in "ab" for second in "cd" for third in "ef"]
    for _ in range(200):
        chance.shuffle(paths)
        base = {}
        for path in paths[::2]:
            base = with_value(base, path, 0)
        mine = theirs = both = base
        for path in paths[:3]:
            mine, both = with_value(mine, path, 1), with_value(both, path, 1)
        for path in paths[3:6]:
            theirs, both = with_value(theirs, path, 2), with_value(both, path, 2)
        merge = Merge()
        for edit in edits_between(theirs, merge.of(base, mine, theirs)):
            theirs = with_value(theirs, edit.path, edit.value)
        assert (theirs, merge.conflicts) == (both, [])
