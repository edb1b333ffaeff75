"""Benchmarks, credibility, and patterns read between their ages."""

import json
import shutil
from dataclasses import replace

import numpy as np
import pytest
from support import ROOT, engagement_with, long_csv, page_text, refusal_of, results_of

import reportgen
from reportgen.calc.reserving.pattern import Pattern
from reportgen.study.pipeline import make_study

CASES = ROOT / "tests" / "data" / "practice"
# Own factors of 2.0 and 1.2. The benchmark's are 2.5, 1.6 and 1.2, then 25/24 to ultimate.
OWN = long_csv(paid=[[100, 200, 240], [150, 300], [120]])
INDUSTRY = "Age,Paid CDF\n12,5\n24,2\n36,1.25\n48,1.0416666666666667\n"
TWO_LINES = "line,origin,age,paid\nA,2001,12,10\nA,2001,24,40\nA,2002,12,10\nB,2001,12,100\nB,2001,24,200\nB,2002,12,100\n"


def with_benchmark(folder, paid, table=INDUSTRY, csv=OWN, **entry):
    engagement_with(
        folder,
        csv,
        benchmarks={"industry": {"file": "industry.csv", "source": "A study", **entry}},
        segments={"All": {"net": {"paid": {"benchmark": "industry", "reason": "Thin.", **paid}}}},
    )
    (folder / "industry.csv").write_text(table, encoding="utf-8")
    return folder


def factors_of(folder, name="All"):
    return results_of(folder)["segments"][name]["net"]["factors"]["paid"]


def borrowing(folder, **paid):
    return engagement_with(folder, TWO_LINES, segments={name: {"net": {"paid": paid[name]}} for name in paid})


@pytest.mark.parametrize("name", ["credibility", "between-ages"])
def test_worked_cases(name):
    expected = json.loads((CASES / name / "expected.json").read_text(encoding="utf-8"))
    unpaid = results_of(CASES / name)["total"]["net"]["selected"]["unpaid"]
    assert unpaid == pytest.approx(expected["total.net.selected.unpaid"], abs=1e-3)


@pytest.mark.parametrize(
    ("paid", "selected", "tail"),
    [
        ({}, [2.0, 1.2], 1.25),
        ({"credibility": "40%"}, [2.3, 1.44], 1.25),
        ({"credibility": {12: "80%", 24: 0}}, [2.1, 1.6], 1.25),
        ({"credibility": "40%", "picks": {12: 3}, "tail": 1.1}, [3, 1.44], 1.1),
        ({"exclude": [{"origin": 2001, "age": 24}]}, [2.0, 1.6], 1.25),
        ({"picks": {36: 1.08}}, [2.0, 1.2], 1.125),
    ],
)
def test_the_blend(tmp_path, paid, selected, tail):
    found = factors_of(with_benchmark(tmp_path, paid))
    assert [*found["selected"], found["tail"]] == pytest.approx([*selected, tail])


@pytest.mark.parametrize(
    ("table", "entry"),
    [
        ("Months,% paid,% reported\n12,20%,50%\n24,50%,80%\n36,80%,90%\n", {}),
        ("Age (years),Cumulative percent paid\n3,80\n2,50\n1,20\n", {}),
        ("Age,Paid\n12,0.2\n24,0.5\n36,0.8\n", {}),
        ("Interval,Paid LDF\n12-24,2.5\n24-36,1.6\n36-Ult,1.25\n", {}),
        ("Interval,Paid LDF\n12-24,2.5\n24-36,1.6\n36-48,1.25\n", {}),
        ("Age,Paid age-to-age\n12,2.5\n24,1.6\nTail,1.25\n", {}),
        ("Age,LDF\n12,5\n24,2\n36,1.25\n", {"holds": "factors_to_ultimate"}),
        ("Age,Auto CDF,Home CDF\n12,5,2\n24,2,1\n36,1.25,1\n", {"columns": {"paid": "Auto CDF"}}),
    ],
)
def test_every_form_of_file_gives_the_same_pattern(tmp_path, table, entry):
    found = factors_of(with_benchmark(tmp_path, {"credibility": 0}, table, **entry))
    assert found["to_ultimate"] == pytest.approx([5, 2, 1.25])


@pytest.mark.parametrize(
    ("table", "paid", "words"),
    [
        (
            "Age,Paid CDF\n12,5\n24,2\n36,2.5\n",
            {},
            ["industry.csv", "4", "50.0% is developed at 24", "may_fall"],
        ),
        ("Age,Paid LDF\n12,5\n24,2\n", {}, ["industry.csv", "`holds`"]),
        ("Age,Paid CDF\n12,5\n12,2\n", {}, ["Age 12 comes twice"]),
        ("Age,Paid CDF\n1,5\n2,2\n", {}, ["years or months"]),
        ("Age,Paid CDF\n12,5\nsoon,2\n", {}, ["'soon' is not an age"]),
        ("Age,Paid CDF\n12,5\n24,0\n", {}, ["not a positive factor"]),
        ("Age,Paid link\n12-24,2\n36-48,1.1\n", {}, ["does not reach"]),
        ("Age,Reported CDF\n12,5\n", {}, ["engagement.yaml, line", "no paid pattern"]),
        (INDUSTRY, {"benchmark": "industy"}, ["engagement.yaml, line", "Did you mean 'industry'?"]),
        (INDUSTRY, {"benchmark": "last_report"}, ["`prior_report`"]),
        (INDUSTRY, {"benchmark": None, "credibility": 0.5}, ["needs a `benchmark`"]),
        (INDUSTRY, {"credibility": "120%"}, ["credibility", "less than or equal to 1"]),
    ],
)
def test_mistakes_get_their_place_and_remedy(tmp_path, table, paid, words):
    message = refusal_of(results_of, with_benchmark(tmp_path, paid, table))
    assert all(word in message for word in words), message


def test_a_single_diagonal_is_paid_out_over_the_benchmarks_ages(tmp_path):
    csv = "origin,valuation,paid\n2023,2025-06-30,650\n2024,2025-06-30,350\n2025,2025-06-30,50\n"
    table = "Age,% paid\n12,20%\n24,50%\n36,80%\n48,90%\n60,96%\n72,100%\n"
    found = results_of(with_benchmark(tmp_path, {}, table, csv))["segments"]["All"]["net"]
    # At 30, 18 and 6 months, 65%, 35% and 10% of what has occurred is paid. At 42, 54 and 66: 85%, 93% and 98%.
    assert found["by_origin"]["ultimate"] == pytest.approx([1000, 1000, 500])
    assert found["payout"] == pytest.approx(
        [200 + 300 + 125, 80 + 200 + 150, 50 + 80 + 100, 20 + 50 + 40, 20 + 25, 10]
    )


def test_a_segment_takes_a_later_ones_selection_and_follows_a_change_in_it(tmp_path):
    chosen = {"benchmark": "B", "credibility": "50%"}
    first = reportgen.load(borrowing(tmp_path / "1", A=chosen, B={"tail": 1.1}))
    second = reportgen.load(borrowing(tmp_path / "2", A=chosen, B={"tail": 1.1, "picks": {12: 3}}))
    before = make_study(first)
    after = make_study(replace(second, given=first.book), earlier=before)
    assert [item.name for item in before.estimates] == ["A", "B"]
    assert before.estimates[0].ultimate == pytest.approx([44, 33])
    assert after.estimates[0].ultimate == pytest.approx([44, 38.5])
    assert make_study(first, earlier=before).estimates[0] is before.estimates[0]


def test_a_changed_file_is_noticed(tmp_path):
    first = reportgen.load(with_benchmark(tmp_path, {}))
    second = reportgen.load(with_benchmark(tmp_path, {}, INDUSTRY.replace("1.25", "1.5")))
    after = make_study(replace(second, given=first.book), earlier=make_study(first))
    assert after.estimates[0].ultimate[0] == pytest.approx(360)


def test_a_circle_is_refused(tmp_path):
    message = refusal_of(results_of, borrowing(tmp_path, A={"benchmark": "B"}, B={"benchmark": "A"}))
    assert "A (net) from B (net)" in message and "engagement.yaml, line" in message


def test_the_last_reports_pattern(tmp_path):
    last = results_of(with_benchmark(tmp_path / "last", {"credibility": "40%"}))
    chosen = {"All": {"net": {"paid": {"benchmark": "last_report", "credibility": 0}}}}
    csv = long_csv(paid=[[100, 200, 240, 250], [150, 300, 310], [120, 200], [90]])
    folder = engagement_with(tmp_path, csv, segments=chosen, prior_report="last.json")
    (folder / "last.json").write_text(json.dumps(last), encoding="utf-8")
    assert factors_of(folder)["selected"] == pytest.approx([2.3, 1.44, 1.2])


def test_the_smooth_curve_recovers_a_weibull_pattern_for_any_length_of_origin():
    def factors(average_ages):
        return 1 / (1 - np.exp(-((np.array(average_ages) / 25) ** 1.4)))

    pattern = Pattern((12, 24, 36, 48), factors([6, 18, 30, 42]), 12, "smooth")
    assert pattern.at([6, 15, 27, 45]) == pytest.approx(factors([3, 9, 21, 39]))
    assert pattern.read_at([3, 6, 30], 3).cumulative == pytest.approx(factors([1.5, 4.5, 28.5]))


@pytest.mark.parametrize("rule", ["linear", "smooth"])
def test_a_rising_pattern_rises_at_every_age_and_keeps_its_own(rule):
    random = np.random.default_rng(1)
    for _ in range(30):
        own, guide = (
            Pattern(ages, 1 / np.sort(random.uniform(0.01, 1.1, len(ages)).clip(max=1)), 12, rule)
            for ages in ((15, 27, 39), (12, 24, 36, 48, 60))
        )
        for pattern in (own, own.shaped_by(guide)):
            assert (np.diff(1 / pattern.at(np.arange(1, 80))) > -1e-12).all()
            assert pattern.at(own.ages) == pytest.approx(own.cumulative)


def test_the_report_gives_the_blend_its_source_and_its_effect(tmp_path):
    folder = shutil.copytree(CASES / "credibility", tmp_path / "case")
    reportgen.build(folder, only=["html"])
    text = page_text(folder / "out" / "confidential" / "actuarial-report.html")
    assert "a blend of the industry benchmark with the volume-weighted average of all ratios" in text
    assert "An invented pattern" in text and "Own credibility 38.0%" in text
    judgment = results_of(with_benchmark(tmp_path, {"credibility": "40%"}))["judgments"][0]
    blended, alone = 240 * 1.25 + 300 * 1.8 + 120 * 4.14, 240 + 300 * 1.2 + 120 * 2.4
    assert (judgment["reason"], judgment["effect"]) == ("Thin.", pytest.approx(blended - alone))


@pytest.mark.parametrize(
    "table", ["Age,Paid CDF\n12,3.711\n24,2.007\n36,1.592\n", "Age;Paid CDF\n12;3,711\n24;2,007\n36;1,592\n"]
)
def test_a_factor_with_three_places_is_never_thousands(tmp_path, table):
    assert factors_of(with_benchmark(tmp_path, {}, table))["tail"] == pytest.approx(1.592)
