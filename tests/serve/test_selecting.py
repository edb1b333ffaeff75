"""Previewing and saving selections, without a browser."""

import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT, SAMPLE, engagement_with, long_csv, refusal_of, sample_with

import reportgen
from reportgen.key import Key
from reportgen.web.editing.edits import SelectionEdit
from reportgen.web.live import LiveEngagement
from reportgen.web.views.segment import segment_view
from reportgen.web.workbench import Workbench

CSV = long_csv(paid=[[100, 200, 220], [100, 150], [100]])


def edit(path, value, segment="All", section="paid", bases=("net",)):
    return SelectionEdit(segment=segment, bases=bases, section=section, path=path, value=value)


def update(workbench, segment, basis, edits):
    return segment_view(workbench.trial(edits), workbench.saved, Key(segment, basis))


def saved(folder, *edits):
    live = LiveEngagement(folder)
    live.save(live.state()["file"], edits)
    return (folder / "engagement.yaml").read_bytes()


def test_the_preview_agrees_with_a_full_analysis_of_the_saved_sample(tmp_path):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    both = ["net", "gross"]
    edits = [
        edit(["picks", 24, "factor"], 1.9, "ppauto", bases=both),
        edit([99], {"origins": 2006, "methods": {"paid_chain_ladder": 1}}, "ppauto", "weights", both),
        edit(["tail", "factor"], 1.05, "wkcomp", "reported"),
    ]
    workbench = Workbench(tmp_path)
    view, trial = update(workbench, "ppauto", "net", edits), workbench.trial(edits)
    content = saved(tmp_path, *edits)
    analysis = reportgen.analyze(tmp_path)
    for basis in both:
        assert trial.analysis.positions[basis].finding == analysis.positions[basis].finding
    assert (view["company"]["opinion"], view["company"]["was"]) == ("deficient", "reasonable")
    assert re.findall(rb"#.*", content) == re.findall(rb"#.*", (SAMPLE / "engagement.yaml").read_bytes())
    assert b"gross: *ppauto" in content
    wkcomp = analysis.settings.segments["wkcomp"]
    assert (wkcomp.net.reported.tail.factor, wkcomp.gross.reported.tail.factor) == (1.05, 1.02)


def test_a_provision_that_rests_on_the_estimates_moves_with_them(tmp_path):
    ulae = {"years": [{"year": 2007, "paid_expense": 4300, "gross_paid_expense": 4600}], "carried": 7900}
    sample_with(tmp_path, other_items=[], methods={"ulae": ulae})
    change, workbench = (
        edit(["tail", "factor"], 1.1, "wkcomp", "reported"),
        Workbench(tmp_path),
    )
    trial = workbench.trial([change])
    saved(tmp_path, change)
    assert (
        trial.analysis.totals["net"].lines[-1].unpaid
        > workbench.saved.analysis.totals["net"].lines[-1].unpaid
    )
    assert trial.analysis.positions["net"].finding == reportgen.analyze(tmp_path).positions["net"].finding


@pytest.mark.parametrize(
    ("change", "unpaid"),
    [
        (edit(["exclude", 99], {"origin": 2002, "age": 12}), "135"),  # 150 × 0.1 + 100 × (2 × 1.1 − 1)
        (edit(["latest"], 1), "80"),
        (edit(["picks", 12, "factor"], 3), "245"),
        (edit(["tail", "factor"], 2), "685"),
    ],
)
def test_each_kind_of_edit_moves_unpaid_and_writes_nothing(change, unpaid, tmp_path):
    before = (engagement_with(tmp_path, CSV) / "engagement.yaml").read_bytes()
    assert update(Workbench(tmp_path), "All", "net", [change])["unpaid"] == unpaid
    assert (tmp_path / "engagement.yaml").read_bytes() == before


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (edit(["picks", 12, "factor"], "two"), "expected a number"),
        (edit(["picks", 12, "factor"], 0), "greater than 0"),
        (edit(["exclude", 99], {"origin": 2001, "age": 24}), "leave no ratio"),
        (edit(["tail", "factor"], 1e308), "less than or equal to"),
        (edit(["latest"], 1, "Other"), "no segment 'Other'"),
    ],
)
def test_a_bad_edit_is_not_saved(change, said, tmp_path):
    before = (engagement_with(tmp_path, CSV) / "engagement.yaml").read_bytes()
    assert said in refusal_of(saved, tmp_path, change)
    assert (tmp_path / "engagement.yaml").read_bytes() == before


def test_short_forms_keep_their_values(tmp_path):
    text = (
        "\ufeffformat: 1\r\ndata: data.csv\r\nsegments:\r\n  All:\r\n    net:\r\n"
        "      paid: {picks: {12: 2.1, 24: 1.2}, tail: 1.01}  # Mine.\r\n"
        "      weights: {methods: {paid_chain_ladder: 1}}\r\n"
    )
    (engagement_with(tmp_path, CSV) / "engagement.yaml").write_bytes(text.encode())
    content = saved(
        tmp_path,
        edit(["picks", 12, "reason"], "Faster, lately"),
        edit(["picks", 24, "factor"], 1.3),
        edit(["tail", "reason"], None),
        edit([0, "reason"], "Only paid", section="weights"),
    )
    line = '{picks: {12: {factor: 2.1, reason: "Faster, lately"}, 24: 1.3}, tail: 1.01}  # Mine.\r\n'
    assert content.startswith(b"\xef\xbb\xbf") and line.encode() in content
    assert reportgen.load(tmp_path).settings.segments["All"].net.weights[0].reason == "Only paid"


def test_a_new_engagement_gains_only_the_selection_and_loses_it_cleanly(tmp_path):
    (tmp_path / "data.csv").write_text(CSV)
    reportgen.init(tmp_path, tmp_path / "data.csv")
    before = (tmp_path / "engagement.yaml").read_bytes()
    content = saved(tmp_path, edit(["tail", "factor"], 1.05))
    # Uncommenting the example would now give `net` twice.
    before = before.replace(b"# net:\n", b"# Not in use, since net is now set:\n")
    assert content != before == content.replace(b"    net:\n      paid:\n        tail: 1.05\n", b"")
    assert saved(tmp_path, edit(["tail"], None)).split(b"commentary")[1] == before.split(b"commentary")[1]


def test_selecting_for_an_unlisted_segment_keeps_the_order_of_the_segments(tmp_path):
    heading, *rows = CSV.splitlines()
    engagement_with(
        tmp_path, "\n".join([f"segment,{heading}", *(f"{name},{row}" for name in "abc" for row in rows)])
    )
    saved(tmp_path, edit(["latest"], 1, "b"))
    assert list(reportgen.load(tmp_path).book) == ["a", "b", "c"]


@pytest.mark.parametrize("moment", ["before", "during"])
def test_an_edit_made_meanwhile_is_never_overwritten(moment, tmp_path, monkeypatch):
    path = engagement_with(tmp_path, CSV) / "engagement.yaml"
    live, theirs = LiveEngagement(tmp_path), path.read_bytes() + b"# Theirs.\n"
    begun = live.state()["file"]
    if moment == "before":
        path.write_bytes(theirs)
    else:
        monkeypatch.setattr("os.fsync", lambda handle: path.write_bytes(theirs))
    assert "changed-meanwhile" in refusal_of(live.save, begun, [edit(["latest"], 1)])
    assert path.read_bytes() == theirs
    assert sorted(item.name for item in tmp_path.iterdir()) == ["data.csv", "engagement.yaml"]


@pytest.mark.parametrize("step", ["os.fdopen", "os.fsync", "pathlib.Path.replace", "pathlib.Path.unlink"])
def test_a_save_killed_at_any_step_leaves_a_whole_file(step, tmp_path):
    path = engagement_with(tmp_path, CSV) / "engagement.yaml"
    before = path.read_bytes()
    program = f"""
import os, pathlib, sys
from reportgen.web.editing.saving import save
path = pathlib.Path(sys.argv[1])
{step} = lambda *_, **__: os.kill(os.getpid(), 9)
save(path, path.read_bytes(), path.read_bytes() + b"seed: 7")
"""
    assert subprocess.run([sys.executable, "-c", program, path], cwd=ROOT).returncode in (-9, 9)
    assert path.read_bytes() == before + b"seed: 7" * step.endswith("unlink")
    assert b"latest: 1" in saved(tmp_path, edit(["latest"], 1))
