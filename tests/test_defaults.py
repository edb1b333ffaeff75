"""The versions of the first-draft selections."""

import gzip
import json

import numpy as np
import pytest
from support import PANEL, ROOT, engagement_with, long_csv, page_text, refusal_of, results_of

import reportgen
from reportgen.study.defaults.lines import line_named

RECORD = json.loads((ROOT / "assets" / "defaults" / "version-2.json").read_text(encoding="utf-8"))
PAID = [[300, 640, 820, 905], [355, 700, 910], [300, 655], [420]]
REPORTED = [[720, 900, 965, 990], [790, 1110, 1120], [700, 805], [930]]
PREMIUM = [1500, 1580, 1540, 1800]
THIN = long_csv(paid=PAID, reported=REPORTED, premium=PREMIUM)


@pytest.fixture(scope="module")
def insurer(tmp_path_factory):
    header, *rows = gzip.decompress(PANEL.read_bytes()).decode().splitlines()
    path = tmp_path_factory.mktemp("insurer") / "losses.csv"
    path.write_text("\n".join([header, *(row for row in rows if row.startswith("1767,"))]), encoding="utf-8")
    return path


def studied(folder, csv=THIN, line="wkcomp", net=None, **settings):
    segments = {"All": {"schedule_p_line": line, "net": net or {}}}
    return results_of(engagement_with(folder, csv, **{"defaults": 2, "segments": segments} | settings))


def net_of(*arguments, **settings):
    return studied(*arguments, **settings)["segments"]["All"]["net"]


def test_init_writes_the_version_that_estimate_uses(insurer, tmp_path):
    reportgen.init(tmp_path, insurer, as_of=1997)
    assert reportgen.load(tmp_path).settings.defaults == 2
    assert results_of(tmp_path)["total"] == reportgen.estimate(insurer, as_of=1997)["total"]
    assert "no version 3" in refusal_of(reportgen.estimate, insurer, defaults=3)


def test_rollforward_keeps_the_old_version_and_offers_the_new(insurer, tmp_path):
    reportgen.init(tmp_path / "old", insurer, as_of=1996)
    file = tmp_path / "old" / "engagement.yaml"
    file.write_text(file.read_text(encoding="utf-8").replace("defaults: 2", ""), encoding="utf-8")
    notes = reportgen.rollforward(tmp_path / "old", tmp_path / "new", insurer, as_of=1997)
    assert any("set `defaults: 2`" in note for note in notes)
    first = reportgen.estimate(insurer, as_of=1997, defaults=1)
    assert results_of(tmp_path / "new")["total"]["net"]["range"] == first["total"]["net"]["range"]


@pytest.mark.parametrize(
    ("line", "names"),
    [
        ("wkcomp", ["wkcomp-1767", "1767/wkcomp", "Workers' Comp CA", "WORKERS’ COMPENSATION", "WC_2019", "WorkComp"]),
        ("ppauto", ["ppauto", "Private Passenger Auto Liability/Medical", "Personal auto BI"]),
        ("comauto", ["Commercial Auto/Truck Liability", "CommAuto"]),
        ("medmal", ["Medical Malpractice", "Medical professional liability - claims-made"]),
        ("othliab", ["Other liability—occurrence", "GL", "GeneralLiability"]),
        ("prodliab", ["Products liability"]),
        (
            None,
            [
                "All", "Auto", "Glass", "Homeowners", "Excess workers' comp", "Commercial auto physical damage", "WC and GL",
                "Other liability - claims-made", "Medical malpractice occurrence", "Non-WC",
            ],
        ),
    ],
)  # fmt: skip
def test_a_line_is_known_only_from_a_plain_name(line, names):
    assert {name: line_named(name) for name in names} == dict.fromkeys(names, line)


def test_a_blended_factor_matches_one_worked_by_hand(tmp_path):
    found = net_of(tmp_path)["factors"]["reported"]
    decay, pattern = RECORD["ratio_decay"], np.array(RECORD["patterns"]["wkcomp"]["reported"])
    benchmark = pattern[:3] / pattern[1:4]
    movement = abs(benchmark - 1) + RECORD["least_movement"]
    first = sum(
        start * (end / start - 2815 / 2210) ** 2 for start, end in [(720, 900), (790, 1110), (700, 805)]
    )
    second = sum(start * (end / start - 2085 / 2010) ** 2 for start, end in [(900, 965), (1110, 1120)])
    scatter = (first / movement[0] + second / movement[1]) / 3
    volume = 700 + 790 * decay + 720 * decay**2
    own = (805 + 1110 * decay + 900 * decay**2) / volume
    weight = volume / (volume + RECORD["credibility_constants"]["reported"] * scatter / movement[0])
    assert found["credibility"][0] == pytest.approx(weight)
    assert found["selected"][0] == pytest.approx(weight * own + (1 - weight) * benchmark[0])
    assert found["tail"] == pytest.approx(pattern[3])


def test_stated_selections_mean_the_same_under_each_version(tmp_path):
    net = {"paid": {"latest": 2}, "reported": {"average": "volume"}, "cape_cod": {"decay": 1}}
    first, second = (studied(tmp_path, net=net, defaults=version) for version in (1, 2))
    assert first["total"]["net"]["selected"] == second["total"]["net"]["selected"]
    effects = {item["subject"]: item["effect"] for item in second["judgments"]}
    assert set(effects) == {"Paid average", "Reported average", "Cape Cod"}
    without = studied(tmp_path, net=net | {"reported": {}})["total"]["net"]["selected"]["unpaid"]
    assert effects["Reported average"] == pytest.approx(
        second["total"]["net"]["selected"]["unpaid"] - without
    )


def test_one_setting_turns_the_patterns_off_and_the_report_says_when_they_are_on(tmp_path):
    unknown = net_of(tmp_path, line="Marine")
    for wanted in (True, False):
        found = net_of(tmp_path, built_in_patterns=wanted)
        assert (found["selected"] != unknown["selected"]) == wanted
        reportgen.build(tmp_path, only=["report", "html"])
        text = page_text(tmp_path / "out" / "confidential" / "actuarial-report.html")
        assert ("US patterns of 1988 to 1997" in text) == ("Glenn Meyers" in text) == wanted
        assert "Unpaid claims under alternative assumptions" in text
        assert "as independent" not in text


@pytest.mark.parametrize(("months", "line"), [(12, "Marine"), (3, "Marine"), (1, "Marine"), (12, "wkcomp")])
def test_noise_free_data_is_estimated_exactly(tmp_path, months, line):
    rows, unpaid, count = ["origin,age,paid,reported,premium"], 0, (120 if months == 12 else 36) // months
    for index in range(count):
        year, month = divmod(index * months, 12)
        name = f"{2010 + year}" + {12: "", 3: f"Q{month // 3 + 1}", 1: f"-{month + 1:02}"}[months]
        ultimate = 1e6 * 1.02**index
        for step in range(1, count - index + 1):
            paid, reported = (ultimate * (1 - (1 - step / count) ** power) for power in (2, 4))
            rows.append(f"{name},{step * months},{paid},{reported},{ultimate / 0.7}")
        unpaid += ultimate - paid
    assert net_of(tmp_path, "\n".join(rows), line)["selected"]["unpaid"] == pytest.approx(unpaid, rel=1e-9)


def test_a_large_stable_book_is_hardly_moved_by_its_pattern(insurer, tmp_path):
    reportgen.init(tmp_path, insurer, as_of=1997)
    blended = results_of(tmp_path)["segments"]
    with (tmp_path / "engagement.yaml").open("a", encoding="utf-8") as file:
        file.write("built_in_patterns: false\n")
    own = results_of(tmp_path)["segments"]
    for line in ("ppauto", "comauto"):
        assert blended[line]["net"]["selected"]["unpaid"] == pytest.approx(
            own[line]["net"]["selected"]["unpaid"], rel=0.02
        )


def test_one_valuation_gives_no_estimate_even_for_a_known_line(tmp_path):
    csv = "origin,valuation,paid,reported\n" + "".join(
        f"{year},2023-12-31,50,80\n" for year in (2021, 2022, 2023)
    )
    assert net_of(tmp_path, csv)["selected"]["unpaid"] is None


def test_the_range_spans_alternatives_that_can_be_had_as_selections(tmp_path):
    base = {"expected": "70%"}
    found = net_of(tmp_path, line="Marine", net=base)
    for name, change in {
        "expected_higher": {"expected": "77%"},
        "chain_ladder": {"weights": {"methods": {"reported_chain_ladder": 1}}},
        "all_ratios": {"paid": {"average": "volume"}, "reported": {"average": "volume"}},
    }.items():
        unpaid = net_of(tmp_path, line="Marine", net=base | change)["selected"]["unpaid"]
        assert found["alternatives"][name]["unpaid"] == pytest.approx(unpaid), name
        assert found["range"]["low"] <= unpaid <= found["range"]["high"]
    assert [found["range"][end] for end in ("low", "high")] == pytest.approx(
        [sum(found["by_origin"][end]) for end in ("low", "high")]
    )


def test_a_segment_and_an_item_add_under_one_correlation(tmp_path):
    item = {"name": "Adjusting", "net": {"carried": 400, "estimate": 500}}
    results = studied(tmp_path, other_items=[item], correlation="40%")
    own, whole = results["segments"]["All"]["net"], results["total"]["net"]
    best = own["selected"]["unpaid"]
    growth = (1 + (500 / best) ** 2 + 2 * 0.4 * 500 / best) ** 0.5
    for end in ("low", "high"):
        assert results["other_items"]["Adjusting"]["net"]["range"][end] == pytest.approx(
            500 * own["range"][end] / best
        )
        assert whole["range"][end] - best - 500 == pytest.approx((own["range"][end] - best) * growth)
    assert whole["outcomes"]["sd"] == pytest.approx(own["outcomes"]["sd"] * growth, rel=1e-3)
    item["net"] |= {"low": 500, "high": 500}
    assert studied(tmp_path, other_items=[item])["total"]["net"]["outcomes"]["sd"] == pytest.approx(
        own["outcomes"]["sd"]
    )


def test_the_backtest_sets_the_range_against_the_estimate_of_a_year_later(insurer):
    result = reportgen.backtest(insurer, 1997)
    then, later = (reportgen.estimate(insurer, as_of=year)["segments"] for year in (1997, 1998))
    held = []
    for book in result["books"]:
        own = then[book["name"]]["net"]
        amount = later[book["name"]]["net"]["selected"]["ultimate"] - own["paid"]
        assert book["year_later"] == pytest.approx(amount)
        held.append(own["range"]["low"] <= amount <= own["range"]["high"])
    assert result["range"]["held"] == pytest.approx(np.mean(held))
    errors = [
        abs(book["estimates"]["selected"] - book["actual"]) / book["carried"] for book in result["books"]
    ]
    assert result["estimates"]["selected"]["mean_error_to_carried"] == pytest.approx(np.mean(errors))


def test_credibility_alone_weighs_the_built_in_pattern(tmp_path):
    chosen = {"paid": {"average": "volume", "credibility": 0.3, "reason": "A new book."}}
    found = studied(tmp_path, net=chosen)
    first, second = RECORD["patterns"]["wkcomp"]["paid"][:2]
    own = (640 + 700 + 655) / (300 + 355 + 300)
    selected = found["segments"]["All"]["net"]["factors"]["paid"]["selected"]
    assert selected[0] == pytest.approx(0.3 * own + 0.7 * first / second)
    assert "segments.All.net.paid.credibility" in [item["setting"] for item in found["judgments"]]
    reportgen.build(tmp_path, only=["xlsx"])


@pytest.mark.parametrize(
    ("settings", "why"),
    [
        ({"line": "marine"}, "segment's name"),
        ({"built_in_patterns": False}, "is false"),
        ({"defaults": 1}, "`defaults: 1`"),
    ],
)
def test_credibility_alone_is_refused_with_no_built_in_pattern(tmp_path, settings, why):
    refused = refusal_of(studied, tmp_path, net={"paid": {"credibility": 0.3}}, **settings)
    assert "needs a `benchmark`" in refused and why in refused


def test_the_report_says_which_factors_are_blended(tmp_path):
    studied(tmp_path, net={"paid": {"average": "volume"}})
    text = page_text(reportgen.build(tmp_path, only=["report", "html"]).files[0])
    assert "(reported only) are blended with built-in patterns" in text
