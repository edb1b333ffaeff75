"""A line's parts, claims apart, treaties and the roll to year-end, alone and together."""

import json
import shutil

import numpy as np
import pytest
from books import HAIL, LADDER, LAYERS, PAID, STORMY, claims_engagement, loss_run, september, whole_year_end
from support import ROOT, engagement_with, long_csv, page_text, refusal_of, results_of, write_yaml

import reportgen

CASES = ROOT / "tests" / "data" / "practice"


def at(results, path):
    for part in path.split("."):
        results = results[int(part) if isinstance(results, list) else part]
    return results


def gross_triangle(folder, **segment):
    data = [{"file": "data.csv", "units": "dollars", "basis": "gross"}]
    return engagement_with(
        folder, long_csv(paid=PAID), data=data, segments={"All": {"gross": LADDER, **segment}}
    )


@pytest.mark.parametrize("name", ["components", "treaties", "separate-claims", "september-to-december"])
def test_worked_cases(name):
    expected, found = (
        json.loads((CASES / name / "expected.json").read_text("utf-8")),
        results_of(CASES / name),
    )
    # The cases were worked before their data was rounded to cents.
    tolerance = expected.pop("tolerance")
    assert {path: at(found, path) for path in expected} == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("seed", range(4))
def test_everything_adds_up_in_combination(tmp_path, seed):
    found = results_of(whole_year_end(tmp_path, seed))
    unpaid = {basis: item["selected"]["unpaid"] for basis, item in found["total"].items()}
    assert unpaid["net"] + unpaid["ceded"] == pytest.approx(unpaid["gross"])
    assert 0 < unpaid["net"] < unpaid["gross"]
    for basis in ("net", "gross"):
        line = found["segments"]["All"][basis]
        assert {"loss", "dcc", "salvage", "separate_claims"} <= line["components"].keys()
        for figure in ("selected.unpaid", "selected.ultimate", "paid"):
            assert sum(at(part, figure) for part in line["components"].values()) == pytest.approx(
                at(line, figure)
            )
        assert line["components"]["salvage"]["selected"]["ultimate"] < 0
        assert sum(line["payout"]) == pytest.approx(unpaid[basis])
        assert sum(found["by_schedule_p_line"][basis].values()) == pytest.approx(unpaid[basis])
        assert sum(found["by_accident_year"][basis].values()) == pytest.approx(unpaid[basis])
        assert line["range"]["low"] <= unpaid[basis] <= line["range"]["high"]


@pytest.mark.parametrize("seed", range(3))
def test_taking_a_claim_apart_changes_no_paid_total(tmp_path, seed):
    claim = {"claim": "C2021-0", "ultimate": 5_000_000, "reason": "Large."}
    plain, apart = (
        results_of(
            claims_engagement(tmp_path / name, seed, treaties=LAYERS, gross={"separate_claims": claims})
        )
        for name, claims in (("plain", []), ("apart", [claim]))
    )
    for basis in ("net", "gross"):
        assert apart["total"][basis]["paid"] == pytest.approx(plain["total"][basis]["paid"])
        assert apart["segments"]["All"][basis]["separate_claims"][0]["label"] == "C2021-0"


ONE_CLAIM = "Claim Number,Date of Loss,Valuation Date,Paid Loss,Paid DCC\nA,2020-03-01,2020-12-31,0,0\nA,2020-03-01,2021-12-31,400,100\n"


@pytest.mark.parametrize(("rule", "kept"), [("erodes", 200), ("pro_rata", 250), ("retained", 300)])
def test_how_defense_costs_share_a_retention(tmp_path, rule, kept):
    data = [{"file": "data.csv", "units": "dollars", "basis": "gross"}]
    segments = {"All": {"treaties": [{"retention": 200, "dcc": rule}]}}
    found = results_of(engagement_with(tmp_path, ONE_CLAIM, defaults=2, data=data, segments=segments))
    assert found["segments"]["All"]["net"]["paid"] == pytest.approx(kept)


def test_a_quota_share_and_an_aggregate_on_triangles(tmp_path):
    treaties = [{"quota_share": "50%"}, {"origins": 2002, "aggregate": 200}]
    found = results_of(gross_triangle(tmp_path, treaties=treaties, net=LADDER))
    assert found["segments"]["All"]["net"]["by_origin"]["ultimate"] == pytest.approx([150, 200, 180])
    assert found["total"]["ceded"]["selected"]["unpaid"] == pytest.approx(390 - 170)


def test_an_aggregate_caps_the_distribution(tmp_path):
    analysis = reportgen.analyze(gross_triangle(tmp_path, treaties=[{"aggregate": 460}], net=LADDER))
    assert analysis.totals["net"].outcomes.quantile(0.9999) <= 3 * 460 - 720
    assert analysis.totals["gross"].outcomes.quantile(0.9999) > 3 * 460 - 720


def test_net_from_gross_follows_the_gross_selection(tmp_path):
    net = {"from_gross": {"ratio": "80%", "by_origin": {2003: "50%"}, "reason": "The treaty."}}
    gross = LADDER | {"overrides": {2003: {"ultimate": 500, "reason": "A storm."}}}
    found = results_of(gross_triangle(tmp_path, net=net, gross=gross))["segments"]["All"]["net"]
    assert found["by_origin"]["ultimate"] == pytest.approx([240, 360, 250])


def test_a_history_stands_in_for_a_loss_run(tmp_path):
    history = [{"date": "2002-12-31", "paid": 50}, {"date": "2003-12-31", "paid": 100}]
    fire = {
        "claim": "Fire",
        "origin": 2002,
        "history": history,
        "ultimate": 400,
        "payout": [0, 1],
        "reason": "Large.",
    }
    folder = engagement_with(
        tmp_path, long_csv(paid=PAID), segments={"All": {"net": LADDER | {"separate_claims": [fire]}}}
    )
    found = results_of(folder)
    assert found["segments"]["All"]["net"]["by_origin"]["ultimate"] == pytest.approx([300, 300 + 400, 360])
    assert found["segments"]["All"]["net"]["payout"] == pytest.approx([100 + 120, 120 + 300])
    assert found["judgments"][-1]["effect"] == pytest.approx(250)


def test_carried_amounts_come_from_a_table(tmp_path):
    engagement_with(tmp_path, long_csv(paid=PAID), carried="carried.csv")
    (tmp_path / "carried.csv").write_text(
        "segment,origin,net\nAll,2002,140\nAll,2003,200\nAll,2003,60\n", "utf-8"
    )
    found = results_of(tmp_path)["segments"]["All"]["net"]
    assert (found["carried"], found["by_origin"]["carried"]) == (400, [0, 140, 260])


def test_premium_is_reconciled_once_over_lines_and_parts(tmp_path):
    analysis = reportgen.analyze(
        claims_engagement(tmp_path, 0, schedule_p_line={"A": "70%", "B": "30%"}, top={
            "statement": {"schedule_p": [{"line": "A", "basis": "gross", "year": 2021, "premium": 1400}]}
        })
    )  # fmt: skip
    premiums = {
        line.line: line.used["premium"][line.years.index("2021")] for line in analysis.reconciliation.lines
    }
    assert premiums == pytest.approx({"A": 1400, "B": 600})


@pytest.mark.parametrize(
    ("segment", "place", "words"),
    [
        (
            {
                "treaties": [
                    {"retention": 1e5, "limit": 2e5, "dcc": "erodes"},
                    {"retention": 2e5, "dcc": "erodes"},
                ]
            },
            "treaties",
            "overlaps treaty 1",
        ),
        ({"treaties": [{"retention": 1e5}]}, "treaties", "dcc: erodes"),
        ({"treaties": [{"origins": 1990, "quota_share": 0.3}]}, "treaties", "covers no origin"),
        (
            {"gross": {"separate_claims": [{"claim": "C2021-00", "ultimate": 1e7}]}},
            "separate_claims",
            "Did you mean",
        ),
        ({"gross": {"separate_claims": [{"claim": "C2021-0", "ultimate": 1}]}}, "ultimate", "has been paid"),
        ({"gross": {"components": {"salvge": {}}}}, "salvge", "Did you mean 'salvage'"),
        ({"gross": {"roll_adjustments": {2021: 5}}}, "roll_adjustments", "no `roll_to`"),
        ({"gross": {"weights": {"methods": {"paid_ratio": 1}}}}, "weights", "components.dcc"),
    ],
)
def test_bad_settings_are_placed(tmp_path, segment, place, words):
    message = refusal_of(reportgen.analyze, claims_engagement(tmp_path, 0, **segment))
    assert "engagement.yaml" in message and place in message and words in message


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"valuation_date": "2025-12-31"}, "valued at 2025-09-30, before 2025-12-31"),
        ({"roll_to": {"date": "2025-06-30", "file": "december.csv"}}, "must be in the year after"),
    ],
)
def test_dates_that_cannot_be_meant(tmp_path, settings, words):
    shutil.copytree(CASES / "september-to-december", tmp_path, dirs_exist_ok=True)
    write_yaml(
        tmp_path / "engagement.yaml",
        {"format": 1, "data": [{"file": "september.csv", "units": "thousands"}], **settings},
    )
    assert words in refusal_of(reportgen.analyze, tmp_path)


def test_the_documents_give_both_dates_and_each_step(tmp_path):
    folder = whole_year_end(tmp_path, 1, methods={"discounting": {"rate": "3%"}, "mack": None})
    reportgen.build(folder, only=["html"])
    report, opinion = (
        page_text(folder / "out" / name)
        for name in ("confidential/actuarial-report.html", "public/statement-of-opinion.html")
    )
    for text in (report, opinion):
        assert "September 30, 2024" in text and "December 31, 2024" in text
    for title in (
        "Unpaid claims by part",
        "Claims handled apart",
        "Annual aggregate",
        "Ceded unpaid claims",
        "Ratio to paid losses",
    ):
        assert title in report
    assert "its triangles stop before the accounting date" in report
    assert not np.isnan(results_of(folder)["total"]["net"]["outcomes"]["mean"])


def test_a_year_end_rolls_forward_with_its_steps(tmp_path):
    last = whole_year_end(tmp_path / "last", 2)
    (run := tmp_path / "claims.csv").write_text(
        loss_run(2, [(year, 9) for year in range(2019, 2026)]), "utf-8"
    )
    notes = reportgen.rollforward(last, tmp_path / "next", run)
    assert not [note for note in notes if "Correct before" in note or "Dropped" in note]
    before, analysis = results_of(last), reportgen.analyze(tmp_path / "next")
    segment = analysis.settings.segments["All"]
    assert (len(segment.treaties), len(segment.gross.separate_claims), list(segment.net.components)) == (
        4,
        1,
        ["dcc"],
    )
    assert {"segments.All.treaties", "segments.All.gross.separate_claims"} <= set(
        analysis.settings.carried_over
    )
    for basis, moved in analysis.movements.items():
        assert moved.opening == pytest.approx(before["total"][basis]["selected"]["unpaid"])
        assert -moved.payments == pytest.approx(
            analysis.totals[basis].summed("paid") - before["total"][basis]["paid"]
        )
        assert moved.other == pytest.approx(0, abs=1e-6)
    assert analysis.movements.keys() == {"net", "gross"}


def test_treaties_and_claims_follow_a_change_of_units(tmp_path):
    fire = {"claim": "Fire", "origin": 2002, "history": [{"date": "2002-12-31", "paid": 50}], "ultimate": 400}
    gross_triangle(tmp_path / "last", treaties=[{"aggregate": 5000}], gross={"separate_claims": [fire]})
    later = [[100, 200, 300, 300], [150, 300, 450], [120, 240], [130]]
    (data := tmp_path / "new.csv").write_text(
        long_csv(paid=[[cell / 1000 for cell in row] for row in later]), "utf-8"
    )
    reportgen.rollforward(tmp_path / "last", tmp_path / "next", data, units="thousands")
    segment = reportgen.load(tmp_path / "next").settings.segments["All"]
    claim = segment.gross.separate_claims[0]
    assert (segment.treaties[0].aggregate, claim.ultimate, claim.history[0].paid) == (5, 0.4, 0.05)


def test_a_claim_apart_says_how_much_of_it_is_expense(tmp_path):
    data = [{"file": "data.csv", "units": "dollars", "basis": "gross"}]
    claim = {"claim": "A", "ultimate": 1000, "dcc": 200}
    segments = {
        "All": {"treaties": [{"retention": 200, "dcc": "pro_rata"}], "gross": {"separate_claims": [claim]}}
    }
    found = results_of(engagement_with(tmp_path, ONE_CLAIM, defaults=2, data=data, segments=segments))
    assert found["segments"]["All"]["net"]["separate_claims"][0]["ultimate"] == pytest.approx(
        200 + 200 * 200 / 800
    )


def test_a_claim_apart_keeps_its_later_payments_and_its_payout(tmp_path):
    found = results_of(september(tmp_path, gross=STORMY))["segments"]["All"]["gross"]
    assert found["by_origin"]["ultimate"] == pytest.approx([300, 450, 100 * 3 + 90 + 10])
    assert found["components"]["separate_claims"]["selected"]["unpaid"] == pytest.approx(20)
    without = results_of(september(tmp_path, gross=STORMY | {"separate_claims": [HAIL | {"payout": [1]}]}))
    assert found["payout"][1] - without["segments"]["All"]["gross"]["payout"][1] == pytest.approx(20)


def test_net_from_gross_is_its_ratio_after_the_roll_too(tmp_path):
    found = results_of(september(tmp_path, gross=STORMY, net={"from_gross": "70%"}))["segments"]["All"]
    assert found["net"]["by_origin"]["ultimate"] == pytest.approx([210, 315, 280])
    assert sum(part["selected"]["ultimate"] for part in found["net"]["components"].values()) == pytest.approx(
        805
    )


def test_munich_estimates_only_the_months_elapsed(tmp_path):
    weights = {"weights": {"methods": {"reported_munich": 1}}, "reported": {"average": "volume"}}
    found = results_of(claims_engagement(tmp_path, 0, month=9, gross=weights))["segments"]["All"]["gross"][
        "methods"
    ]
    munich, ladder = (
        found[f"reported_{name}"]["ultimate_by_origin"][-1] for name in ("munich", "chain_ladder")
    )
    assert munich == pytest.approx(ladder, rel=0.1)


def test_init_takes_several_files_and_net_premium_serves_derived_losses(tmp_path):
    (losses := tmp_path / "losses.csv").write_text(long_csv(paid=PAID).replace("paid", "Gross Paid"), "utf-8")
    (premium := tmp_path / "premium.csv").write_text(
        "Accident Year,Basis,Earned Premium\n2001,net,7\n2002,net,8\n2003,net,9\n", "utf-8"
    )
    reportgen.init(folder := tmp_path / "new", [losses, premium], units="dollars")
    file = folder / "engagement.yaml"
    file.write_text(
        file.read_text("utf-8").replace("  All:\n", "  All:\n    treaties: [{quota_share: 50%}]\n"), "utf-8"
    )
    assert results_of(folder)["segments"]["All"]["net"]["by_origin"]["premium"] == [7, 8, 9]


def test_amounts_in_the_wrong_units_are_questioned(tmp_path):
    folder = claims_engagement(
        tmp_path, 0, treaties=[{"retention": 250, "dcc": "erodes"}], gross={"carried": 2000}
    )
    assert {"treaty-scale", "carried-scale"} <= {
        item["code"] for item in reportgen.check(folder)["questions"]
    }


def test_the_later_file_may_be_in_other_units(tmp_path):
    rows = "origin,age,paid,exposure\n2002,9,100,40\n2002,21,200,40\n2003,9,100,30\n"
    roll = {"date": "2003-12-31", "file": {"file": "later.csv", "units": "dollars"}}
    engagement_with(tmp_path, rows, "thousands", roll_to=roll, segments={"All": {"net": LADDER}})
    (tmp_path / "later.csv").write_text("origin,paid,exposure\n2002,200000,40\n2003,130000,45\n", "utf-8")
    assert results_of(tmp_path)["segments"]["All"]["net"]["by_origin"]["unpaid"] == pytest.approx(
        [0, 150 * 1.5 - 130]
    )


def test_a_segment_that_only_the_later_file_has_is_refused(tmp_path):
    shutil.copytree(CASES / "september-to-december", tmp_path, dirs_exist_ok=True)
    with (tmp_path / "december.csv").open("a", encoding="utf-8") as later:
        later.write("Autos,2025,10,20,30\n")
    assert "no segment 'Autos', which this file has. Did you mean 'Auto'?" in refusal_of(
        reportgen.analyze, tmp_path
    )
