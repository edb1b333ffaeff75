"""Rolling forward when more than the diagonal has changed."""

import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import SAMPLE, command, engagement_with, long_csv, merged, refusal_of, results_of, write_yaml

import reportgen

PAID = [[100, 200, 260, 280], [110, 230, 290], [120, 250], [130]]
NET = pd.read_csv(SAMPLE / "net.csv")
STEPS = ("opening", "payments", "experience", "assumptions", "new_period", "other")


def earlier(rows):
    return [row[:-1] for row in rows[:-1]]


def rolled(tmp_path, csv, **options):
    (tmp_path / "next.csv").write_text(csv, encoding="utf-8")
    return " ".join(
        reportgen.rollforward(tmp_path / "old", tmp_path / "new", tmp_path / "next.csv", **options)
    )


def workbook(path, sheets):
    """Each sheet stacks its titled triangles, so the lower ones move as they grow."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, blocks in sheets.items():
        sheet = book.create_sheet(name)
        for title, rows in blocks.items():
            lines = [[2001 + index, *row] for index, row in enumerate(rows)]
            for line in [[title], ["AY", *range(12, 12 * len(rows) + 1, 12)], *lines, [], []]:
                sheet.append(line)
    book.save(path)
    return path


@pytest.fixture
def corrected(tmp_path):
    """Detection would take the first block as paid. The user chose the second, and renamed the segment."""
    limited = [[amount - 7 for amount in row] for row in PAID]
    (tmp_path / "old").mkdir()
    workbook(tmp_path / "old/book.xlsx", {"GL": {"Paid losses": earlier(PAID), "Table 2": earlier(limited)}})
    blocks = [{"sheet": "GL", "range": "A9:D12", "measure": "paid", "segment": "Liability"}]
    write_yaml(
        tmp_path / "old/engagement.yaml", {"format": 1, "data": [{"file": "book.xlsx", "blocks": blocks}]}
    )
    return limited


def test_corrected_blocks_follow_their_figures(corrected, tmp_path):
    sheets = {"GL": {"Paid losses": PAID, "Table 2": corrected}, "Cyber": {"Paid losses": [[1, 2], [3]]}}
    notes = reportgen.rollforward(tmp_path / "old", tmp_path / "new", workbook(tmp_path / "b.xlsx", sheets))
    assert results_of(tmp_path / "new")["segments"]["Liability"]["net"]["paid"] == 950 - 28
    assert "A10:E14" in (tmp_path / "new/engagement.yaml").read_text()
    assert "Not read, as no block names it: sheet 'Cyber' of b.xlsx." in notes
    assert "No history is restated." in notes


def test_blocks_are_found_again_beside_a_column_of_remarks(tmp_path):
    old = engagement_with(
        tmp_path / "old",
        "Table\nYear,12,24,36,Comment\n2001,100,200,250,large claim\n2002,110,220\n2003,90\n",
    )
    blocks = [{"range": "A2:D5", "measure": "paid", "segment": "Liability"}]
    write_yaml(old / "engagement.yaml", {"format": 1, "data": [{"file": "data.csv", "blocks": blocks}]})
    new = "Table\nYear,12,24,36,48,Comment\n2001,100,200,250,260,large claim\n2002,110,220,270\n2003,90,185\n2004,95\n"
    assert "No history is restated" in rolled(tmp_path, new)
    assert results_of(tmp_path / "new")["segments"]["Liability"]["net"]["paid"] == 260 + 270 + 185 + 95


def test_a_block_that_cannot_be_found_is_asked_for(corrected, tmp_path):
    book = workbook(tmp_path / "b.xlsx", {"GL": {"Paid losses": PAID}})
    done = command("rollforward", "old", "new", "--from", book, cwd=tmp_path)
    assert done.returncode == 1 and "A9:D12" in done.stderr and "--set" in done.stderr
    assert not (tmp_path / "new").exists()
    given = "blocks=range: A2:E6, measure: paid, segment: Liability"
    done = command("rollforward", "old", "new", "--from", book, "--set", given, cwd=tmp_path)
    assert "History is restated in six cells of Liability" in done.stdout


def test_a_range_or_a_column_that_mattered_is_never_dropped(tmp_path):
    old = engagement_with(tmp_path / "old", long_csv(paid=earlier(PAID), extra=earlier(PAID)))
    write_yaml(
        old / "engagement.yaml",
        {"format": 1, "data": [{"file": "data.csv", "columns": {"paid": "paid + extra"}}]},
    )
    assert "extra" in refusal_of(rolled, tmp_path, long_csv(paid=PAID))
    write_yaml(old / "engagement.yaml", {"format": 1, "data": [{"file": "data.csv", "range": "A1:C6"}]})
    assert "Give `range`" in refusal_of(rolled, tmp_path, long_csv(paid=PAID))
    assert "No history is restated" in rolled(tmp_path, long_csv(paid=PAID), range="A1:C11")


@pytest.mark.parametrize("title", ["", "Amounts in dollars\n"])
def test_changed_units_are_noticed_and_selections_converted(tmp_path, title):
    chosen = {
        "overrides": {2002: {"ultimate": "1,300"}},
        "premium": {2001: 450},
        "range": {"low": 1, "high": 9000},
    }
    csv = long_csv(paid=earlier(PAID), premium=[400, 410, 420])
    engagement_with(tmp_path / "old", csv, "thousands", segments={"All": {"net": chosen}})
    dollars = [[amount * 1000 + 120 for amount in row] for row in PAID]
    csv = title + long_csv(paid=dollars, premium=[400_000, 410_000, 420_000, 430_000])
    if not title:
        assert "Give `units`" in refusal_of(rolled, tmp_path, csv)
    notes = rolled(tmp_path, csv, **({} if title else {"units": "dollars"}))
    assert "now in dollars" in notes and "No history is restated" in notes
    now = reportgen.load(tmp_path / "new").settings.segments["All"].net
    assert (now.overrides["2002"].ultimate, now.premium["2001"].amount, now.range.high) == (1.3e6, 450e3, 9e6)
    opening = results_of(tmp_path / "old")["total"]["net"]["selected"]["unpaid"]
    assert results_of(tmp_path / "new")["movement"]["net"]["opening"] == approx(opening * 1000)


def test_a_segment_dropped_and_another_added(tmp_path):
    old = NET.query("DevelopmentYear <= 2006 and LOB != 'othliab'").to_csv(index=False)
    segments = {"comauto": {"commentary": "Sold.", "net": {"paid": {"latest": 3}}}}
    pairs = [{"between": ["comauto", "ppauto"], "value": 0.5}]
    engagement_with(tmp_path / "old", old, "thousands", segments=segments, correlation={"pairs": pairs})
    notes = rolled(tmp_path, NET.query("LOB != 'comauto'").to_csv(index=False))
    assert "no segment comauto. Its settings are dropped" in notes and "selections: othliab" in notes
    then, now = results_of(tmp_path / "old"), results_of(tmp_path / "new")
    added, dropped = (
        results["segments"][name]["net"]["selected"]["unpaid"]
        for results, name in ((now, "othliab"), (then, "comauto"))
    )
    assert now["movement"]["net"]["other"] == approx(added - dropped)
    assert "comauto" not in (tmp_path / "new/engagement.yaml").read_text()
    assert [item["segment"] for item in results_of(tmp_path / "new")["not_carried"]] == ["comauto"]


def test_a_span_is_narrowed_when_its_first_origin_leaves(tmp_path):
    def named(csv):
        return "".join(f"{'Gen. Liab.' if at else 'segment'},{line}\n" for at, line in enumerate(csv.split()))

    engagement_with(tmp_path / "old", named(long_csv(paid=earlier(PAID), premium=[400, 410, 420])))
    with (tmp_path / "old/engagement.yaml").open("a") as file:
        file.write("""\
segments:
  Gen. Liab.:
    net:
      carried: 200
      paid:
        exclude: [{origin: 2001, age: 12}]
      expected:
        by_origin:
          2001-2003: 60%
          2003: 70%
      weights:
        - {origins: 2001, methods: {paid_bf: 1}}
        - {origins: [2001, 2002], methods: {expected_loss_ratio: 1}}
""")
    notes = rolled(tmp_path, named(long_csv(2002, paid=PAID[1:], premium=[410, 420, 430])))
    assert (
        "from 2001-2003 to 2002-2003" in notes and "Dropped segments.Gen. Liab..net.paid.exclude.0" in notes
    )
    now = reportgen.load(tmp_path / "new").settings.segments["Gen. Liab."].net
    assert list(now.expected.by_origin.items()) == [("2002-2003", 0.6), ("2003", 0.7)]
    assert [entry.origins for entry in now.weights] == [["2002"]]
    assert now.carried is None


def test_each_setting_to_review_has_its_own_line_and_a_moved_tail_is_among_them(tmp_path):
    segments = {"All": {"commentary": "Steady.", "net": {"paid": {"tail": 1.1}}}}
    engagement_with(tmp_path / "old", long_csv(paid=earlier(PAID)), segments=segments)
    rolled(tmp_path, long_csv(paid=PAID))
    text = (tmp_path / "new/engagement.yaml").read_text()
    assert text.endswith("carried_over:\n  - segments.All.commentary\n  - segments.All.net.paid.tail\n")


def test_what_only_the_user_can_correct_is_named_and_the_engagement_is_still_written(tmp_path):
    weights = [{"methods": {"reported_chain_ladder": 1}}]
    csv = long_csv(paid=earlier(PAID), reported=earlier(PAID))
    engagement_with(tmp_path / "old", csv, segments={"All": {"net": {"weights": weights}}})
    notes = rolled(tmp_path, long_csv(paid=PAID))
    assert "the new data does not give reported" in notes
    assert notes.endswith("Correct before building: " + refusal_of(reportgen.analyze, tmp_path / "new"))


def test_restated_premium_and_files_valued_apart(tmp_path):
    old = engagement_with(tmp_path / "old", long_csv(paid=earlier(PAID), premium=[400, 410, 420]))
    assert "restated in one cell" in rolled(tmp_path, long_csv(paid=PAID, premium=[400, 410, 425, 430]))
    entries = [{"file": "data.csv", "basis": basis} for basis in ("net", "gross")]
    write_yaml(old / "engagement.yaml", {"format": 1, "data": entries, "valuation_date": "2002-12-31"})
    files = [old / "data.csv", tmp_path / "next.csv"]
    assert "valued apart" in refusal_of(reportgen.rollforward, old, tmp_path / "again", files)


def test_a_pool_member_over_three_years_against_a_calculation_by_hand(tmp_path):
    members = [
        {"name": name, "domicile": "Ohio", "share": share} for name, share in (("A", 0.25), ("B", 0.75))
    ]
    data = NET.query("LOB == 'ppauto'")
    weights = [{"methods": {"paid_chain_ladder": 1}}]
    folder = engagement_with(
        tmp_path / "2004", data.to_csv(index=False), "thousands", valuation_date="2004-12-31", company={"name": "A"},
        pool={"lead": "B", "members": members, "data": "pool"},
        segments={"ppauto": {"net": {"paid": {"tail": 1}, "weights": weights}}},
    )  # fmt: skip
    paid = data.pivot(index="AccidentYear", columns="DevelopmentLag", values="CumPaidLoss").to_numpy() / 4
    for year in (2005, 2006, 2007):
        notes = reportgen.rollforward(folder, tmp_path / str(year), folder / "data.csv", as_of=year)
        assert "No history is restated." in notes
        folder, size = tmp_path / str(year), year - 1998
        links = [
            paid[: size - 1 - age, age + 1].sum() / paid[: size - 1 - age, age].sum()
            for age in range(size - 1)
        ]
        links, ages = np.array([*links, 1.0]), np.arange(size)[::-1]
        then, now = paid[np.arange(size), ages], paid[np.arange(size), ages + 1]
        step = results_of(folder)["movement"]["net"]
        assert step["segments"][0]["expected"]["paid"] == approx(then * (links[ages] - 1))
        assert step["payments"] == approx((then - now).sum())
        surprise = (now - then * links[ages]) * [links[age + 1 :].prod() for age in ages]
        assert (step["experience"], step["other"]) == approx((surprise.sum(), 0), abs=1e-6)
        assert sum(step[name] for name in STEPS) == approx(step["closing"])


def test_last_years_file_is_not_passed_off_as_this_years(tmp_path):
    csv = long_csv(paid=earlier(PAID))
    engagement_with(tmp_path / "old", csv)
    assert "stops at 2003-12-31" in refusal_of(rolled, tmp_path, csv, as_of=2004)


@pytest.mark.parametrize(
    ("options", "history"),
    [({}, "History is not compared for All"), ({"development_months": 3}, "No history is restated")],
)
def test_a_loss_run_a_quarter_later_has_other_ages(tmp_path, options, history):
    rows = [
        f"C{year},{year}-02-01,{paid_in}-12-15,{year - 1990}"
        for year in range(2001, 2004)
        for paid_in in range(year, 2004)
    ]
    run = "\n".join(["Claim Number,Loss Date,Transaction Date,Paid", *rows, ""])
    engagement_with(tmp_path / "old", run, segments={"All": {"net": {"paid": {"picks": {12: 2.5}}}}})
    notes = rolled(tmp_path, run + "C2004,2004-02-01,2004-03-15,5\n", **options)
    assert history in notes and "Interpolated segments.All.net.paid.picks from 12 months" in notes
    assert all("interpolated" in item["selected"] for item in results_of(tmp_path / "new")["judgments"])


@pytest.mark.parametrize(("plain", "typed"), [("\n", "\r"), (": ", ":\u00a0"), ("  ", "\t")])
def test_a_file_that_loads_can_be_rolled_however_it_was_typed(tmp_path, plain, typed):
    old = engagement_with(tmp_path / "old", long_csv(paid=earlier(PAID)))
    text = 'format: 1\ndata: data.csv\nstatement:\n  surplus: 500  # Page 3.\n  other_disclosures: "0"\n'
    (old / "engagement.yaml").write_bytes(text.replace(plain, typed).encode())
    rolled(tmp_path, long_csv(paid=PAID))
    assert reportgen.load(tmp_path / "new").settings.statement.history[2003].surplus == 500
    assert "# Page 3." in (tmp_path / "new/engagement.yaml").read_text(encoding="utf-8")


def test_last_results_that_are_damaged_or_anothers(tmp_path):
    engagement_with(tmp_path / "old", long_csv(paid=earlier(PAID)), company={"name": "Ours"})
    rolled(tmp_path, long_csv(paid=PAID))
    path = tmp_path / "new/prior-results.json"
    whole = json.loads(path.read_bytes())
    for damage in ({"factors": {"paid": {"ages": []}}}, {"selected": {"unpaid": float("inf")}}):
        path.write_text(json.dumps(merged(whole, {"segments": {"All": {"net": damage}}})))
        assert "(at segments.All.net." in refusal_of(reportgen.analyze, tmp_path / "new")
    path.write_text(json.dumps(whole | {"company": "Theirs"}))
    codes = [item["code"] for item in reportgen.check(tmp_path / "new")["questions"]]
    assert [code for code in codes if code != "unsaid"] == ["other-company"]


def test_a_blank_in_the_last_results_leaves_that_side_out(tmp_path):
    reported = [[amount + 50 for amount in row] for row in PAID]
    engagement_with(tmp_path / "old", long_csv(paid=earlier(PAID), reported=earlier(reported)))
    rolled(tmp_path, long_csv(paid=PAID, reported=reported))
    path = tmp_path / "new/prior-results.json"
    blank = {"segments": {"All": {"net": {"by_origin": {"reported": [310, 280, None]}}}}}
    path.write_text(json.dumps(merged(json.loads(path.read_bytes()), blank)))
    step = results_of(tmp_path / "new")["movement"]["net"]
    assert step["segments"][0]["actual"] == {"paid": [20, 60, 130]}
    assert sum(step[name] for name in STEPS) == approx(step["closing"])
