"""Picks through a roll that shifts the ages, and what a roll loses."""

import shutil

import pytest
from pytest import approx
from ruamel.yaml import YAML
from support import ROOT, engagement_with, long_csv, page_text, results_of, write_yaml

import reportgen

PICKS = {12: {"factor": 2.5, "reason": "Slow at first."}, 24: 1.6, 36: 1.25}
PAID, REPORTED = [[100, 200, 240], [150, 300], [120]], [[200, 260, 280], [290, 380], [250]]


def valued_at(month, last_year=2005):
    """Diagonals a year apart, ending in this month."""
    rows = [
        f"{origin},{age},{100 + age}"
        for origin in range(2001, last_year + 1)
        for age in range(month, 12 * (last_year - origin) + month + 1, 12)
    ]
    return "\n".join(["origin,age,paid", *rows, ""])


def roll(folder, name, csv):
    (source := folder.parent / f"{name}.csv").write_text(csv, encoding="utf-8")
    reportgen.rollforward(folder, folder.parent / name, source)
    return folder.parent / name


def settings_of(folder):
    return YAML(typ="safe").load(folder / "engagement.yaml")


def paid_of(folder):
    return settings_of(folder)["segments"]["All"]["net"]["paid"]


def selecting(tmp_path, csv, **chosen):
    return engagement_with(tmp_path / "old", csv, segments={"All": {"net": chosen}})


def picked(tmp_path, picks=PICKS, **more):
    return selecting(
        tmp_path, valued_at(12, 2004), paid={"picks": picks, "tail": 1, "reason": "Thin.", **more}
    )


def open_settings(folder):
    return list(reportgen.analyze(folder).open_items)


def report_of(folder):
    reportgen.build(folder, only=["html"])
    return page_text(folder / "out" / "confidential" / "actuarial-report.html")


def test_picks_are_read_at_the_new_ages(tmp_path):
    """The shares were 20%, 50%, 80% and 100%, so they are 27.5%, 57.5% and 85% three months on."""
    new = results_of(roll(picked(tmp_path), "march", valued_at(3)))
    factors = new["segments"]["All"]["net"]["factors"]["paid"]["to_ultimate"]
    assert factors == approx([4 / 0.05, 1 / 0.275, 1 / 0.575, 1 / 0.85, 1], rel=1e-5)
    assert new["not_carried"] == []
    assert [item["reason"] for item in new["judgments"]][:3] == ["Slow at first.", "Slow at first.", "Thin."]


def test_a_year_of_quarters_brings_the_picks_back(tmp_path):
    folder = picked(tmp_path, interpolation="smooth")
    before = paid_of(folder)
    for month in (3, 6, 9, 12):
        folder = roll(folder, f"month{month}", valued_at(month))
    assert paid_of(folder) == before


def test_a_changed_pick_is_the_next_rolls_start(tmp_path):
    march = roll(picked(tmp_path), "march", valued_at(3))
    values = settings_of(march)
    values["segments"]["All"]["net"]["paid"]["picks"][15] = 3
    write_yaml(march / "engagement.yaml", values)
    assert paid_of(roll(march, "june", valued_at(6)))["interpolated_from"]["picks"][15] == 3


def test_picks_beyond_the_triangle_stay_in_the_tail(tmp_path):
    new = results_of(roll(picked(tmp_path, {48: 1.25, 60: 1.25}), "march", valued_at(3)))
    assert new["segments"]["All"]["net"]["factors"]["paid"]["tail"] == approx(1 / 0.68, rel=1e-5)


def test_a_lost_exclusion_is_open_and_is_not_called_development(tmp_path):
    old = picked(tmp_path, {}, exclude=[{"origin": 2002, "age": 12}])
    new = roll(old, "march", valued_at(3))
    assert "not_carried.0.reason" in open_settings(new)
    text = report_of(new)
    assert "the exclusion of the paid ratios for 2002 at 12 months" in text
    assert text.count("should not be read as development") == 2
    values = settings_of(new)
    values["not_carried"][0]["reason"] = "It no longer stands out."
    write_yaml(new / "engagement.yaml", values)
    assert "not_carried.0.reason" not in open_settings(new)
    assert "not_carried" not in settings_of(roll(new, "june", valued_at(6)))


@pytest.mark.parametrize("chosen", [{}, {"weights": {"methods": {"reported_chain_ladder": 1}}}])
def test_a_method_that_can_no_longer_run(tmp_path, chosen):
    old = long_csv(paid=[row[:-1] for row in PAID[:-1]], reported=[row[:-1] for row in REPORTED[:-1]])
    new = roll(selecting(tmp_path, old, **chosen), "new", long_csv(paid=PAID))
    values = settings_of(new)
    assert [item["method"] for item in values["not_carried"]] == ["reported_chain_ladder"]
    write_yaml(new / "engagement.yaml", values | {"not_carried": [], "segments": {}})
    assert "the data has no reported losses" in results_of(new)["not_carried"][0]["what"]


def test_origins_that_gave_the_expected_rate_leave_the_data(tmp_path):
    old = selecting(tmp_path, long_csv(paid=PAID, premium=[400] * 3), expected={"from_origins": "2001-2002"})
    new = settings_of(roll(old, "new", long_csv(2002, paid=PAID, premium=[400] * 3)))
    assert new["segments"]["All"]["net"]["expected"]["from_origins"] == "2002"
    assert new["not_carried"][0]["what"] == "the expected rate from 2001-2002, now taken from 2002"


def test_picks_of_a_part_and_of_its_ratio(tmp_path):
    def with_expense(csv):
        rows = [f"{row},{int(row.split(',')[2]) // 4}" for row in csv.splitlines()[1:]]
        return "\n".join(["origin,age,paid,Paid DCC", *rows, ""])

    part = {"paid": {"picks": PICKS, "tail": 1}, "ratio": {"picks": {12: 2, 24: 1.25}, "tail": 1}}
    segments = {"All": {"net": {"components": {"dcc": part}}}}
    old = engagement_with(tmp_path / "old", with_expense(valued_at(12, 2004)), defaults=2, segments=segments)
    ratio = results_of(old)["segments"]["All"]["net"]["components"]["dcc"]["factors"]["ratio"]["selected"]
    new = settings_of(roll(old, "march", with_expense(valued_at(3))))["segments"]["All"]["net"]["components"]
    assert new["dcc"]["paid"]["picks"][15]["factor"] == approx(0.575 / 0.275)
    # The ratio stood at 40%, 80% and 100% of its level at 36 months, and nothing was judged before 12.
    assert new["dcc"]["ratio"]["picks"] == approx({15: 0.85 / 0.5, 27: (0.75 + 0.25 * ratio[2]) / 0.85})


def test_picks_on_one_diagonal_with_a_benchmark(tmp_path):
    """The first age moves from 21 to 24 months, and the picked pattern keeps the benchmark's shape."""
    old = shutil.copytree(ROOT / "tests" / "data" / "practice" / "between-ages", tmp_path / "old")
    values = settings_of(old)
    values["segments"]["All"]["net"]["reported"]["picks"] = {21: 1.5, 33: 1.3}
    write_yaml(old / "engagement.yaml", values)
    pattern = reportgen.analyze(old).estimates[0].patterns["reported"]
    december = (old / "losses.csv").read_text(encoding="utf-8").replace("09-30", "12-31")
    new = reportgen.analyze(roll(old, "december", december)).estimates[0]
    assert new.developments["reported"].to_ultimate == approx(pattern.at([72, 60, 48, 36, 24]), rel=1e-5)
