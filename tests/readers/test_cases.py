"""Small files that are easily misread, each with its right result in cases.json."""

import json

import pytest
from support import ROOT, refusal_of
from typer.testing import CliRunner

import reportgen
from reportgen.cli.commands import app

FILES = ROOT / "tests" / "data" / "files"
CASES = {case["file"]: case for case in json.loads((FILES / "cases.json").read_text())}


def run(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def at(results, path):
    for key in path.split("."):
        results = next(iter(results.values())) if key == "*" else results[key]
    return results


@pytest.mark.parametrize("name", CASES)
def test_each_case_has_its_right_result(name):
    case = CASES[name]
    arguments = ("estimate", FILES / name, "--json", *case.get("args", ()))
    if "expect_refusal" in case:
        assert case["expect_refusal"] in str(refusal_of(run, *arguments)).replace(name, "")
        return
    done = run(*arguments)
    results = json.loads(done.stdout)
    for path, value in case.get("expect", {}).items():
        assert at(results, path) == pytest.approx(value), path
    notes = at(results, "segments.*.net.data_review")
    assert all(done.stderr.count(note["text"]) == 1 for note in notes)
    if "expect_open_item" in case:
        assert any(case["expect_open_item"] in note["text"] for note in notes if note["needs_answer"])


@pytest.mark.parametrize(
    ("name", "named", "setting", "paid"),
    [
        (
            "slow_increments_unlabelled_long.csv",
            "`amounts` to incremental",
            {"amounts": "incremental"},
            21_785,
        ),
        (
            "nil_latest_increments_have_no_row.csv",
            "`amounts: transactions`",
            {"amounts": "transactions"},
            18_718,
        ),
        (
            "nil_inner_increments_have_no_row.csv",
            "`amounts: transactions`",
            {"amounts": "transactions"},
            17_188,
        ),
        (
            "long_table_unknown_amount_heading.csv",
            "`columns: paid:`",
            {"columns": {"paid": "Cost"}},
            1_077_417,
        ),
        ("loss_run_with_one_mistyped_year.csv", "--as-of", {"as_of": 2023}, 1_235_770 - 2404),
    ],
)
def test_the_setting_that_a_refusal_names_cures_it(name, named, setting, paid):
    assert named in str(refusal_of(reportgen.estimate, FILES / name))
    results = reportgen.estimate(FILES / name, **setting)
    assert results["total"]["net"]["paid"] == paid
    assert results["total"]["net"]["selected"]["unpaid"] > 0


def test_init_gives_each_warning_once(tmp_path):
    lines = reportgen.init(tmp_path, FILES / "filtered_rows.xlsx")
    assert sum("hidden or filtered" in line for line in lines) == 1


def test_a_folder_of_runs_serves_estimate_init_and_rollforward(tmp_path):
    def write(folder, years):
        folder.mkdir()
        (folder / "~$run.xlsx").write_text("lock")
        for year in years:
            rows = (f"C{own},3/15/{own},{100 * (year - own + 1)}" for own in range(2020, year + 1))
            (folder / f"run {year}.csv").write_text("\n".join(["Claim,Loss Date,Paid", *rows]))
        return folder

    runs = write(tmp_path / "runs", range(2020, 2023))
    factors = reportgen.estimate(runs)["segments"]["All"]["net"]["factors"]["paid"]
    assert factors["volume_weighted"] == [2, 1.5]
    reportgen.init(tmp_path / "old", runs)
    assert reportgen.load(tmp_path / "old").book["All"]["net"].latest("paid").tolist() == [300, 200, 100]
    later = write(tmp_path / "later", range(2020, 2024))
    assert run("rollforward", tmp_path / "old", tmp_path / "new", "--from", later).exit_code == 0
    assert reportgen.load(tmp_path / "new").book["All"]["net"].latest("paid").tolist() == [400, 300, 200, 100]


@pytest.mark.parametrize("name", ["filtered_rows.xlsx", "full_year_premium_on_part_year.csv"])
@pytest.mark.parametrize(("defaults", "open_notes"), [(1, 0), (2, 1)])
def test_newer_doubts_are_open_items_only_under_the_newer_defaults(tmp_path, name, defaults, open_notes):
    (tmp_path / name).write_bytes((FILES / name).read_bytes())
    (tmp_path / "engagement.yaml").write_text(f"format: 1\ndefaults: {defaults}\ndata: [{{file: {name}}}]")
    (note,) = reportgen.load(tmp_path).book["Auto"]["net"].notes
    assert note.needs_answer == open_notes


def test_one_diagonal_is_estimated_only_from_the_actuarys_factors(tmp_path):
    def unpaid(selections):
        text = f"format: 1\ndata: [{{file: losses.csv}}]\nsegments: {{All: {{net: {{{selections}}}}}}}"
        (tmp_path / "engagement.yaml").write_text(text)
        return reportgen.results(reportgen.analyze(tmp_path))["total"]["net"]["selected"]["unpaid"]

    rows = ["As of 12/31/2023", "AY,Paid,Incurred,Premium", "2022,200,260,500", "2023,100,220,500"]
    (tmp_path / "losses.csv").write_text("\n".join(rows))
    assert unpaid("") is None
    picks = "paid: {picks: {12: {factor: 2, reason: Peers.}}, tail: {factor: 1.5, reason: Peers.}}"
    assert unpaid(picks) == pytest.approx(100 + 200)
