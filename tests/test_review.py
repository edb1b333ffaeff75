"""`report: review`, and the way from an opinion to a review and back."""

import json
import re
import shlex
import shutil
import zipfile

import pandas as pd
import pytest
from pytest import approx
from ruamel.yaml import YAML
from support import (
    ROOT,
    SAMPLE,
    engagement_with,
    long_csv,
    merged,
    page_text,
    refusal_of,
    results_of,
    write_yaml,
)
from typer.testing import CliRunner

import reportgen
from reportgen.cli.commands import app

REVIEW, PRACTICE = ROOT / "assets/sample-review", ROOT / "tests/data/practice"
FILING_WORDS = (
    r"NAIC|Appointed Actuary|IRIS|Schedule P, Part|[Dd]irect and assumed|Annual Statement|[Oo]pinion"
)
CHAIN_LADDER = {"tail": 1, "average": "volume", "reason": "All years."}


def settings_in(folder):
    return YAML(typ="safe").load(folder / "engagement.yaml")


def change(folder, **changes):
    write_yaml(folder / "engagement.yaml", merged(settings_in(folder), changes))
    return folder


def text_of(folder, **options):
    reportgen.build(folder, only=["report", "html"], **options)
    return page_text(folder / "out/confidential/reserve-review.html")


def two_reviews(tmp_path, sides=("paid", "reported"), carried=()):
    """Reported doubles and then stops: ultimates of 200 and 220, then 200, 250 and 120 × 450 / 210."""
    before = {"paid": [[50, 180], [60]], "reported": [[100, 200], [110]]}
    after = {"paid": [[50, 180, 200], [60, 190], [70]], "reported": [[100, 200, 200], [110, 250], [120]]}
    chosen = dict.fromkeys(sides, CHAIN_LADDER) | {
        "weights": [{"methods": {"reported_chain_ladder": 1}, "reason": "One method."}]
    }
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    engagement_with(old, long_csv(**{side: before[side] for side in sides}), report="review")
    (name,) = reportgen.load(old).book
    rows = [[{"segment": name, **row} for row in own] for own in carried or ([], [])]
    change(old, segments={name: {"net": chosen}}, carried=rows[0])
    (tmp_path / "next.csv").write_text(long_csv(**{side: after[side] for side in sides}))
    reportgen.rollforward(old, new, tmp_path / "next.csv")
    return change(new, carried=rows[1]), name


NEW_YEAR = 120 * 450 / 210


def test_the_causes_and_the_roll_forward_are_as_worked_by_hand(tmp_path):
    carried = [
        [{"origin": 2001, "net": 25}, {"origin": 2002, "net": 150}],
        [{"origin": 2001, "net": 0}, {"origin": 2002, "net": 55}, {"origin": 2003, "net": 180}],
    ]
    folder, name = two_reviews(tmp_path, carried=carried)
    found = results_of(folder)["review"]
    (moved,) = found["emergence"]["net"]
    assert [moved[key] for key in ("experience", "assumptions", "new_exposure")] == approx([30, 0, NEW_YEAR])
    roll = found["roll_forward"]["net"]
    assert roll["estimated"]["opening"] == approx(20 + 160)
    assert roll["estimated"]["paid"] == approx({"current": 70, "prior": 150, "total": 220})
    assert roll["estimated"]["incurred"] == approx({"current": NEW_YEAR, "prior": 30, "total": NEW_YEAR + 30})
    assert roll["carried"]["incurred"] == approx({"current": 250, "prior": 30, "total": 280})
    assert [roll[key]["other"] for key in ("estimated", "carried")] == approx([0, 0], abs=1e-9)
    assert found["history"][name]["net"]["ultimates"]["2002"] == approx([220, 250])


def test_carried_totals_roll_forward_unsplit(tmp_path):
    folder, _ = two_reviews(tmp_path, carried=[[{"net": 175}], [{"net": 235}]])
    incurred = results_of(folder)["review"]["roll_forward"]["net"]["carried"]["incurred"]
    assert incurred == {"current": None, "prior": None, "total": approx(280)}
    assert "cannot be split by" in text_of(folder)


def test_reported_losses_alone_give_actual_against_expected(tmp_path):
    folder, _ = two_reviews(tmp_path, sides=["reported"])
    found = results_of(folder)["review"]
    (moved,) = found["emergence"]["net"]
    assert (moved["actual"], moved["expected"]) == ({"reported": [0, 140]}, {"reported": approx([0, 110])})
    assert not found["roll_forward"]
    text = text_of(folder)
    assert "grew $30 more than expected" in text and "IBNR at December 31, 2003" in text
    assert reportgen.build(folder, only=["deck", "pptx"]).files


def test_another_actuarys_estimate_is_compared_on_the_segments_that_both_cover(tmp_path):
    folder = shutil.copytree(REVIEW, tmp_path / "review")
    change(folder, other_estimate={"unpaid": [{"segment": "Property", "net": 20000}]})
    found = results_of(folder)
    ours, total = (
        found["segments"]["Property"]["net"]["selected"]["unpaid"],
        found["review"]["other_estimate"]["net"]["total"],
    )
    assert (total["difference"], total["place"]) == (approx(20000 - ours), "above")
    assert "other-estimate-outside" in [item["code"] for item in reportgen.check(folder)["questions"]]
    change(folder, other_estimate={"unpaid": [{"segment": "Proprety", "net": 1}]})
    with pytest.raises(reportgen.ReportgenError, match=r"(?s)engagement.yaml.*Proprety.*Property"):
        reportgen.analyze(folder)


def test_the_estimate_is_put_on_the_basis_of_the_accounts(tmp_path):
    folder, _ = two_reviews(tmp_path, carried=[[{"net": 175}], [{"net": 235}]])
    analysis = reportgen.analyze(change(folder, accounts={"net": {"carried": 215, "discount": 20}}))
    found = analysis.headline("net")
    assert (found.carried, found.estimate) == approx((215, 60 + NEW_YEAR - 70 - 20), abs=0.5)
    assert "accounts.net.difference" not in analysis.open_items
    assert (
        "accounts.net.difference"
        in reportgen.analyze(change(folder, accounts={"net": {"carried": 260}})).open_items
    )


def test_past_estimates_must_be_past_and_given_once(tmp_path):
    folder, name = two_reviews(tmp_path)
    row = {"segment": name, "origin": 2001, "ultimate": 190, "date": "2001-12-31"}
    for rows, words in (([row, row], "twice"), ([row | {"date": "2003-12-31"}], "not before")):
        with pytest.raises(reportgen.ReportgenError, match=words):
            reportgen.analyze(change(folder, past_estimates=rows))


def test_the_sample_is_final_and_never_speaks_of_a_filing(tmp_path):
    folder = shutil.copytree(REVIEW, tmp_path / "review")
    built = reportgen.build(folder, only=["html", "docx", "xlsx", "pptx", "json"], final=True)
    review = reportgen.check(folder, tmp_path / "check.html")
    assert review["passed"] and not reportgen.verify(folder / "out", folder)
    for path in [*built.files, tmp_path / "check.html"]:
        if path.suffix == ".html":
            assert not re.findall(FILING_WORDS, page_text(path)), path
        elif path.suffix != ".json":
            with zipfile.ZipFile(path) as parts:
                text = "".join(
                    parts.read(name).decode() for name in parts.namelist() if name.endswith(".xml")
                )
            assert not re.findall(FILING_WORDS, text), path


def test_a_first_draft_has_few_open_items_and_each_belongs_to_a_standard(tmp_path):
    reportgen.init(tmp_path, SAMPLE / "net.csv", report="review")
    review = reportgen.check(tmp_path)
    assert 0 < len(review["open_items"]) <= 15
    assert "review_date" in [item["setting"] for item in review["open_items"]]
    assert "OTHER" not in [row["id"] for row in review["requirements"]]


@pytest.mark.parametrize("case", ["components", "treaties", "separate-claims", "september-to-december"])
def test_a_line_made_in_steps_rolls_forward_in_a_review(tmp_path, case):
    new = change(shutil.copytree(PRACTICE / case, tmp_path / "new"), report="review")
    old = shutil.copytree(new, tmp_path / "old")
    day = reportgen.load(new).data_date
    change(old, valuation_date=day.replace(year=day.year - 1), roll_to=None)
    before = results_of(old)
    (new / "last.json").write_text(json.dumps(before))
    now = results_of(change(new, prior_report="last.json"))
    assert now["review"]["roll_forward"].keys() == now["total"].keys() - {"ceded"}
    for basis, roll in now["review"]["roll_forward"].items():
        balances = roll["estimated"]
        assert balances["paid"]["total"] == approx(
            now["total"][basis]["paid"] - before["total"][basis]["paid"]
        )
        assert balances["other"] == approx(0, abs=1e-6)
        causes = (
            item[key]
            for item in now["review"]["emergence"][basis]
            for key in ("experience", "assumptions", "new_exposure")
        )
        assert sum(causes) == approx(balances["incurred"]["total"])
    assert not re.findall(FILING_WORDS, text_of(new))


def test_an_opinion_comes_back_from_reviews_as_if_it_had_never_left(tmp_path):
    rows = [[100, 200, 220, 225], [110, 250, 270], [120, 230], [130]]
    for years in (2, 3, 4):
        (tmp_path / f"{years}.csv").write_text(
            long_csv(paid=[row[: years - at] for at, row in enumerate(rows[:years])])
        )
    first, review, back, direct = (tmp_path / name for name in ("first", "review", "back", "direct"))
    first.mkdir()
    (first / "role.md").write_text("I report to the board.")
    engagement_with(
        first,
        (tmp_path / "2.csv").read_text(),
        company={"name": "Example", "domicile": "Ohio"},
        actuary={"name": "A. Placeholder", "designation": "FCAS", "appointed": "2002-06-01"},
        comments={"role": "role.md", "conflicts": "None."},
        statement={"surplus": 900, "basis": {"discounted": False}},
        confirmations={"qualified": True, "data_reconciled": True},
    )
    reportgen.rollforward(first, review, tmp_path / "3.csv", report="review")
    assert reportgen.load(review).settings.actuary.designation == "FCAS"
    change(
        review,
        actuary={"designation": "FCAS, MAAA"},
        intended_users="the auditors",
        comments={"conflicts": "None now."},
    )
    reportgen.rollforward(review, back, tmp_path / "4.csv", report="opinion")
    reportgen.rollforward(first, direct, tmp_path / "4.csv")
    returned, expected = (reportgen.analyze(folder) for folder in (back, direct))
    for section in ("company", "actuary", "statement", "confirmations", "conclusions"):
        assert getattr(returned.settings, section) == getattr(expected.settings, section)
    assert returned.settings.comments.role == "I report to the board."
    assert returned.open_items.keys() == expected.open_items.keys()
    assert reportgen.results(returned)["movement"] == reportgen.results(expected)["movement"]
    assert set(pd.read_csv(back / "past-estimates.csv")["date"]) == {"2002-12-31", "2003-12-31"}
    waiting = returned.settings.set_aside["review"].settings
    assert (waiting["intended_users"], waiting["actuary"]["designation"]) == ("the auditors", "FCAS, MAAA")


def test_an_unknown_kind_is_refused_before_anything_is_written(tmp_path):
    refusal_of(reportgen.rollforward, REVIEW, tmp_path / "next", REVIEW / "losses.csv", report="reveiw")
    assert not (tmp_path / "next").exists()


def test_the_tutorial_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/reserve-review.md").read_text(encoding="utf-8")
    for language, block in re.findall(r"(?s)```(sh|yaml)\n(.*?)```", page):
        if language == "yaml":
            change(tmp_path / "q3", **YAML(typ="safe").load(block))
            continue
        for line in block.splitlines():
            words = [str(ROOT / word) if word.endswith(".csv") else word for word in shlex.split(line)[1:]]
            done = CliRunner().invoke(app, words + ["--only", "html,json"] * (words[0] == "build"))
            assert done.exit_code == 0, (line, done.output, done.exception)
    text = page_text(tmp_path / "q3/out/confidential/reserve-review.html")
    assert "What has moved since June 30, 2025" in text and "DRAFT" not in text


def test_a_quarter_that_ran_above_its_pattern_is_adverse_experience():
    """The sample simulates commercial auto 22% above its pattern, and general liability on it."""
    auto, liability, _ = results_of(REVIEW)["review"]["emergence"]["net"]
    assert auto["interpolated"] and auto["experience"] > 0
    assert sum(auto["actual"]["reported"]) > 1.1 * sum(auto["expected"]["reported"])
    assert sum(liability["actual"]["reported"]) == approx(sum(liability["expected"]["reported"]), rel=0.1)


def test_the_summary_says_whether_a_selection_changed(tmp_path):
    folder, name = two_reviews(tmp_path)
    change(folder, segments={name: {"net": {"reported": {"reason": "Reworded."}}}})
    assert "I changed no selection." in text_of(folder)
    change(folder, segments={name: {"net": {"reported": {"tail": 1.1}}}})
    assert f"Changed selections for {name}, together with averages" in text_of(folder)
    stored = json.loads((folder / "prior-results.json").read_bytes())
    del stored["segments"][name]["net"]["selections_digest"]
    (folder / "prior-results.json").write_text(json.dumps(stored))
    assert "together with any selections that I changed" in text_of(folder)


def test_averages_that_move_are_not_called_a_change_of_selection(tmp_path):
    """The 24-month factor goes from 1.1 to 470 / 400, which adds 0.075 of the 200 now at that age."""
    before, after = (
        [[100, 200, 220], [100, 200], [100]],
        [[100, 200, 220, 220], [100, 200, 250], [100, 200], [100]],
    )
    old = engagement_with(tmp_path / "old", long_csv(paid=before), report="review")
    (tmp_path / "next.csv").write_text(long_csv(paid=after))
    reportgen.rollforward(old, tmp_path / "new", tmp_path / "next.csv")
    text = text_of(tmp_path / "new")
    assert "I changed no selection, but averages that moved with the new data added $15." in text


def test_memos_from_a_september_review(tmp_path):
    reportgen.memo("reasonable-range", REVIEW, tmp_path, only=["html", "json"])
    text = page_text(tmp_path / "reasonable-range.html")
    assert "combined with a correlation of" in text and not re.search(
        "independent|selected in its place", text
    )
    combined = json.loads((tmp_path / "reasonable-range.json").read_bytes())["result"]["combined"]
    indicated = results_of(REVIEW)["total"]["net"]["indicated_range"]
    assert (combined["low"], combined["high"]) == approx((indicated["low"], indicated["high"]))
    refused = refusal_of(reportgen.memo, "mack", REVIEW, tmp_path)
    assert "for every segment" in refused and "valued at the end of an origin year" in refused
