"""check, verify, the archive and rollforward."""

import json
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from pytest import approx
from support import (
    ROOT,
    SAMPLE,
    command,
    engagement_with,
    long_csv,
    page_text,
    refusal_of,
    results_of,
    sample_with,
)

import reportgen

CSV = long_csv(paid=[[100, 200], [110]])
QUICK = ["summary", "results", "html", "json"]


def statuses(review):
    return {row["id"]: row["status"] for row in review["requirements"]}


def test_the_sample_passes_its_review(tmp_path):
    done = command("check", sample_with(tmp_path), "--json")
    review = json.loads(done.stdout)
    assert done.returncode == 0
    assert set(statuses(review).values()) == {"met", "not_applicable"}
    assert all(tie["ties"] for tie in review["ties"])
    assert [item["due"] for item in review["dates"]] == ["2008-03-01", "2008-03-15", "2008-05-01"]
    assert "Every requirement that applies is met" in page_text(
        tmp_path / "out/confidential/peer-review.html"
    )


def test_a_draft_fails_and_every_open_item_belongs_to_a_requirement(tmp_path):
    reportgen.init(tmp_path, SAMPLE / "net.csv")
    assert command("check", tmp_path).returncode == 1
    found = statuses(reportgen.check(tmp_path))
    assert (found["SAO-RC-1"], found["POOL-1"], found["AOS-CONF"]) == ("open", "not_applicable", "met")
    assert "OTHER" not in found


def test_it_raises_what_a_regulator_would(tmp_path):
    changes = {
        "segments": {"othliab": {"net": {"overrides": {2007: {"ibnr": -50}}}}},
        "conclusions": {"rmad": False},
    }
    review = reportgen.check(
        sample_with(tmp_path, statement={"total_adjusted_capital": 45_000_000}, **changes)
    )
    raised = {
        question["code"]
        for question in review["questions"]
        if "othliab.net" in question["setting"] or "rmad" in question["setting"]
    }
    assert raised >= {"no-reason", "negative-ibnr", "outside-methods", "bright-line"}


def test_an_amended_opinion(tmp_path):
    amendment = {"original": "2008-02-22", "found": "2008-06-06", "error": "Paid losses were understated."}
    reportgen.build(sample_with(tmp_path, conclusions={"amendment": amendment}), only=["opinion", "html"])
    text = page_text(tmp_path / "out/public/statement-of-opinion.html")
    assert "Amended Statement of Actuarial Opinion" in text
    assert "replaces the one that I gave on February 22, 2008" in text
    assert reportgen.check(tmp_path)["dates"][3]["due"] == "2008-06-13"


def test_verify_names_a_changed_file_and_figures_that_no_longer_follow(tmp_path):
    out = tmp_path / "out"
    reportgen.build(engagement_with(tmp_path, CSV), only=QUICK)
    assert reportgen.verify(out, tmp_path) == []
    (tmp_path / "data.csv").write_text(CSV.replace("110", "120"))
    assert reportgen.verify(out) == []
    assert any(
        "total.net.selected.unpaid was 110.0, and the inputs now give 120.0" in line
        for line in reportgen.verify(out, tmp_path)
    )
    (out / "confidential/opinion-summary.html").write_text("edited")
    done = command("verify", out)
    assert (done.returncode, done.stdout) == (
        1,
        "confidential/opinion-summary.html: changed since it was built.\n",
    )


def test_an_archive_verifies_on_its_own_and_outlives_later_builds(tmp_path):
    archive = reportgen.build(engagement_with(tmp_path / "e", CSV), archive=True).files[-1]
    zipfile.ZipFile(archive).extractall(tmp_path / "x")
    assert reportgen.verify(tmp_path / "x/out", tmp_path / "x/engagement") == []
    assert "numpy==" in (tmp_path / "x/constraints.txt").read_text()
    reportgen.build(engagement_with(tmp_path / "e", CSV, seed=1), only=QUICK)
    assert archive.exists()


def test_a_build_killed_midway_is_undone_by_the_next(tmp_path):
    reportgen.build(engagement_with(tmp_path, CSV), only=QUICK)
    before = (tmp_path / "out/confidential/opinion-summary.html").read_bytes()
    program = (
        "import os, pathlib, sys, reportgen\n"
        "rename = pathlib.Path.replace\n"
        "pathlib.Path.replace = lambda old, new: os._exit(9) if new.name == 'results.json' else rename(old, new)\n"
        f"reportgen.build(sys.argv[1], only={QUICK})"
    )
    engagement_with(tmp_path, CSV, company={"name": "Changed"})
    assert subprocess.run([sys.executable, "-c", program, tmp_path], cwd=ROOT).returncode == 9
    assert "interrupted" in reportgen.verify(tmp_path / "out")[0]
    reportgen.build(engagement_with(tmp_path, CSV), only=["results"])
    assert (tmp_path / "out/confidential/opinion-summary.html").read_bytes() == before
    assert reportgen.verify(tmp_path / "out", tmp_path) == []


def test_each_judgment_has_its_effect_on_unpaid(tmp_path):
    picked = {"All": {"net": {"paid": {"picks": {12: 2.5}, "tail": 1.1}}}}
    effects = [
        item["effect"] for item in results_of(engagement_with(tmp_path, CSV, segments=picked))["judgments"]
    ]
    assert effects == approx([110 * 0.5 * 1.1, (200 + 275) * 0.1])


@pytest.fixture
def last_year(tmp_path):
    """The sample as of 2006, with one file of net data and the next year's beside it."""
    data = pd.read_csv(SAMPLE / "net.csv")
    data.to_csv(tmp_path / "2007.csv", index=False)
    segments = {
        "ppauto": {
            "commentary": "Steady.",
            "net": {"paid": {"latest": 5, "reason": "Recent."}, "overrides": {1998: {"ibnr": 9}}},
        }
    }
    return engagement_with(
        tmp_path / "2006", data[data.DevelopmentYear <= 2006].to_csv(index=False), "thousands",
        segments=segments, comments={"risk_factors": "Auto."}, confirmations={"qualified": True}, statement={"surplus": 5000},
        actuary={"name": "[Placeholder]", "signed": {"opinion": "2007-02-01"}}, conclusions={"net": {"opinion": "reasonable"}},
    )  # fmt: skip


def test_rollforward_keeps_selections_and_clears_what_was_signed(last_year, tmp_path):
    new = tmp_path / "2007"
    with (last_year / "engagement.yaml").open("a") as file:
        file.write("# A note to keep.\n")
    assert "No history is restated." in reportgen.rollforward(last_year, new, tmp_path / "2007.csv")
    results, settings = results_of(new), reportgen.load(new).settings
    still_open = {item["setting"] for item in results["open_items"]}
    assert still_open >= {
        "actuary.signed.opinion",
        "confirmations.qualified",
        "conclusions.net.opinion",
        "statement.surplus",
        "carried_over.comments.risk_factors",
    }
    assert (settings.segments["ppauto"].net.paid.latest, settings.statement.history[2006].surplus) == (
        5,
        5000,
    )
    assert "unchanged-prose" in {question["code"] for question in reportgen.check(new)["questions"]}
    text = (new / "engagement.yaml").read_text()
    assert "# A note to keep." in text
    (new / "engagement.yaml").write_text(text.replace("Auto.", "Rewritten."))
    assert "carried_over.comments.risk_factors" not in {
        item["setting"] for item in results_of(new)["open_items"]
    }
    assert "would be overwritten" in refusal_of(reportgen.rollforward, last_year, new, tmp_path / "2007.csv")

    step = results["movement"]["net"]
    assert step["opening"] == results_of(last_year)["total"]["net"]["selected"]["unpaid"]
    assert step["closing"] == results["total"]["net"]["selected"]["unpaid"]
    assert sum(
        step[name] for name in ("opening", "payments", "experience", "assumptions", "new_period")
    ) == approx(step["closing"], abs=1e-6)
    reportgen.build(new, only=["report", "html"])
    assert "Actual against expected" in page_text(new / "out/confidential/actuarial-report.html")


def test_rollforward_reports_restated_history_and_a_dropped_origin(last_year, tmp_path):
    data = pd.read_csv(tmp_path / "2007.csv").query("AccidentYear > 1998")
    data.loc[
        (data.LOB == "wkcomp") & (data.AccidentYear == 2003) & (data.DevelopmentYear == 2004), "CumPaidLoss"
    ] += 7
    data.to_csv(tmp_path / "2007.csv", index=False)
    notes = " ".join(reportgen.rollforward(last_year, tmp_path / "2007", tmp_path / "2007.csv"))
    assert "Dropped segments.ppauto.net.overrides.1998" in notes
    assert "restated in one cell of wkcomp" in notes
    cell = pd.read_csv(tmp_path / "2007/restated-history.csv").iloc[0]
    assert (cell.origin, cell.now - cell.before) == (2003, 7)
    assert "no later than 2006-12-31" in refusal_of(
        reportgen.rollforward, last_year, tmp_path / "again", last_year / "data.csv"
    )


def test_with_unchanged_assumptions_the_whole_change_is_experience(tmp_path):
    fixed = {"All": {"net": {"paid": {"picks": {12: 2, 24: 1.5}, "tail": 1}}}}
    engagement_with(tmp_path / "old", long_csv(paid=[[80, 160, 240], [100, 200], [110]]), segments=fixed)
    (tmp_path / "new.csv").write_text(long_csv(paid=[[80, 160, 240, 240], [100, 200, 300], [110, 240], [90]]))
    reportgen.rollforward(tmp_path / "old", tmp_path / "new", tmp_path / "new.csv")
    step = results_of(tmp_path / "new")["movement"]["net"]
    assert [step[name] for name in ("experience", "assumptions", "new_period", "other")] == approx(
        [20 * 1.5, 0, 180, 0], abs=1e-9
    )


def test_part_of_the_tail_is_expected_to_emerge(tmp_path):
    tailed = {"All": {"net": {"paid": {"tail": 1.25}}}}
    engagement_with(tmp_path / "old", CSV, segments=tailed)
    (tmp_path / "new.csv").write_text(long_csv(paid=[[100, 200, 225], [110, 220], [90]]))
    reportgen.rollforward(tmp_path / "old", tmp_path / "new", tmp_path / "new.csv")
    (segment,) = results_of(tmp_path / "new")["movement"]["net"]["segments"]
    assert segment["expected"]["paid"] == approx([50 / 2, 110])


def test_a_further_quarter_of_the_current_year_is_a_new_period(tmp_path):
    paid = [10, 30, 60, 100, 130, 150, 160, 160, 160, 160]
    rows = [f"{2001 + year},{3 * (age + 1)},{paid[age]}" for year in range(3) for age in range(10 - 4 * year)]
    engagement_with(tmp_path / "old", "\n".join(["origin,age,paid", *rows]), valuation_date="2003-03-31")
    reportgen.rollforward(tmp_path / "old", tmp_path / "new", tmp_path / "old/data.csv")
    step = results_of(tmp_path / "new")["movement"]["net"]
    assert [step[name] for name in ("experience", "assumptions", "new_period", "other")] == approx(
        [0, 0, 160 / 4, 0], abs=1e-9
    )


def test_a_format_1_engagement_and_its_results_are_still_read(tmp_path):
    kept = shutil.copytree(ROOT / "tests/data/format-1", tmp_path / "kept")
    assert reportgen.verify(kept / "out", kept) == []
    reportgen.rollforward(kept, tmp_path / "next", [SAMPLE / "net.csv"])
    assert (tmp_path / "next/prior-results.json").read_bytes() == (
        kept / "out/confidential/results.json"
    ).read_bytes()
    assert results_of(tmp_path / "next")["movement"]["net"]["segments"]


def test_what_is_carried_over_holds_open_the_rule_that_it_answers(tmp_path):
    kept = ["comments.risk_factors", "other_items", "segments.comauto.net.expected.by_origin"]
    review = reportgen.check(sample_with(tmp_path, carried_over=kept, prior_report=None))
    assert [item["rules"] for item in review["open_items"]] == [
        ["SAO-RC-1", "RPT-11"],
        ["RPT-10"],
        ["RPT-10"],
    ]


def test_dates_that_are_late_or_out_of_order_are_questioned(tmp_path):
    signed = {"opinion": "2008-02-14", "summary": "2008-03-15", "report": "2008-05-02"}
    review = reportgen.check(sample_with(tmp_path, actuary={"signed": signed}))
    assert [
        (item["code"], item["setting"]) for item in review["questions"] if "actuary.signed" in item["setting"]
    ] == [
        ("date-order", "actuary.signed.opinion"),
        ("late", "actuary.signed.report"),
    ]


def test_verify_mentions_an_extra_file_and_refuses_a_damaged_manifest(tmp_path):
    out = tmp_path / "out"
    reportgen.build(engagement_with(tmp_path, CSV), only=["summary", "html"])
    reportgen.check(tmp_path, out / "confidential/peer-review.html")
    (out / "signed.pdf").write_text("A scan.")
    done = command("verify", out)
    assert (done.returncode, done.stderr) == (
        0,
        "Warning: signed.pdf is not in the manifest, and was not checked.\n",
    )
    assert "left out of the build" in reportgen.verify(out, tmp_path)[0]
    assert f"Did you mean {out}?" in refusal_of(reportgen.verify, tmp_path)
    whole = json.loads((out / "manifest.json").read_text())
    for damaged in ({"outputs": {}}, {"inputs": 3}, {"outputs": []}):
        (out / "manifest.json").write_text(json.dumps(whole | damaged))
        assert "damaged" in refusal_of(reportgen.verify, out, tmp_path)


def test_a_wrong_path_is_named_and_replaces_nothing(tmp_path):
    data = engagement_with(tmp_path, CSV) / "data.csv"
    assert "End its name with .html" in refusal_of(reportgen.check, tmp_path, data)
    assert "is a file, not a folder" in refusal_of(reportgen.build, tmp_path, data, only=["results"])
    assert "reportgen init DIR --from" in refusal_of(reportgen.build, data)
    assert data.read_text() == CSV
    done = command("build", "x" * 300)
    assert done.returncode == 1 and "Traceback" not in done.stderr
