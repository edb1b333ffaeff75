"""The self-insured report, against figures worked here from its files."""

import csv
import json
import re
import shlex
import shutil
import sys
from collections import defaultdict

import pytest
from pytest import approx
from ruamel.yaml import YAML
from support import ROOT, engagement_with, long_csv, merged, page_text, refusal_of, results_of, write_yaml
from typer.testing import CliRunner

import reportgen
from reportgen.cli.commands import app

CASE, SAMPLE = ROOT / "tests/data/practice/self-insured", ROOT / "assets/sample-self-insured"
FOREIGN = re.compile(
    r"NAIC|Appointed Actuary|IRIS|Annual Statement|Schedule P|[Cc]alibrated|irect and assumed|surplus|\bnan\b|\bCompany\b"
)


def changed(folder, source=SAMPLE, **changes):
    shutil.copytree(source, folder, dirs_exist_ok=True)
    values = YAML(typ="safe").load((source / "engagement.yaml").read_text("utf-8"))
    write_yaml(folder / "engagement.yaml", merged(values, changes))
    return folder


def rows_of(path):
    return list(csv.DictReader(path.read_text("utf-8").splitlines()))


def text_of(folder, name="report"):
    return page_text(reportgen.build(folder, only=[name, "html"]).files[0])


def open_settings(results):
    return [item["setting"] for item in results["open_items"]]


@pytest.fixture(scope="module")
def sample():
    return results_of(SAMPLE)


@pytest.fixture(scope="module")
def case():
    return results_of(CASE)


def test_the_worked_case(case):
    expected = json.loads((CASE / "expected.json").read_text("utf-8"))
    tolerance = expected.pop("tolerance")
    for path, value in expected.items():
        found = case
        for key in path.split("."):
            found = found[int(key) if key.isdigit() else key]
        assert found == approx(value, rel=tolerance)
    assert len(case["open_items"]) <= 15
    assert case["funding"]["forecast"][0]["rate"] == approx(1378365.5602 / 1_015_180)


def test_without_a_gross_pattern_the_excess_is_what_case_reserves_show(case):
    above = 0
    for row in csv.DictReader((CASE / "loss-run.csv").read_text("utf-8").splitlines()[1:]):
        retention = 250_000 if row["Claim Number"] < "WC2022" else 350_000
        above += max(int(row["Total Incurred"]) - max(int(row["Total Paid"]), retention), 0)
    assert (case["funding"]["liability"]["excess_basis"], above) == (
        "reported",
        case["funding"]["liability"]["excess"],
    )


def test_the_liability_adds_up(sample):
    liability, claims = sample["funding"]["liability"], rows_of(SAMPLE / "loss-run.csv")
    case = sum(
        min(int(row["Total Incurred"]), 250_000) - min(int(row["Total Paid"]), 250_000) for row in claims
    )
    ibnr = sample["total"]["net"]["selected"]["unpaid"] - case
    assert liability["booked"] == approx(case + ibnr + 0.07 * (ibnr + case / 2))
    assert liability["current"] + liability["long_term"] == approx(liability["booked"])
    assert liability["excess"] == approx(sample["total"]["ceded"]["selected"]["unpaid"])
    worth = sum(paid / 1.03 ** (year + 0.5) for year, paid in enumerate(liability["payments"]))
    assert liability["levels"][0]["discounted"] == approx(worth)


def test_there_is_one_distribution(sample):
    net, levels = sample["total"]["net"], sample["funding"]["liability"]["levels"]
    for level in levels[1:]:
        percentile = net["outcomes"]["percentiles"][f"{100 * level['confidence']:.0f}"]
        assert level["factor"] == approx(percentile / net["selected"]["unpaid"])
    assert net["outcomes"]["mean"] == approx(net["selected"]["unpaid"], rel=0.01)
    assert sample["total"]["gross"]["outcomes"] is None
    assert "calibrated" not in json.dumps(sample).lower()


def test_assets_at_a_level_have_that_confidence(sample, tmp_path):
    needed = sample["funding"]["liability"]["levels"][-1]["discounted"]
    found = results_of(changed(tmp_path, funding={"assets": needed + 1, "discounted": True}))["funding"]
    assert found["liability"]["assets_confidence"] == approx(0.9, abs=0.001)
    assert found["budget"]["total"] == approx(found["forecast"][0]["levels"][3]["discounted"] + 255_000)


@pytest.mark.parametrize("year_end, months", [(None, 12), (12, 6)])
def test_fiscal_years_pay_off_the_liability(tmp_path, year_end, months):
    found = results_of(changed(tmp_path, fiscal_year_end=year_end))["funding"]
    first, liability = found["fiscal_years"][0], found["liability"]
    assert sum(year["paid_on_past"] for year in found["fiscal_years"]) == approx(liability["total"])
    assert first["paid_on_past"] == approx(liability["current"] * months / 12)
    assert first["new_claims"] == approx(1.07 * found["forecast"][0]["losses"] * months / 12)
    paid_factor = float(rows_of(SAMPLE / "retained-pattern.csv")[0]["Paid factor to ultimate"])
    assert first["paid_on_new"] == approx(first["new_claims"] / paid_factor)
    assert first["closing"] == approx(
        liability["total"] + first["new_claims"] - first["paid_on_past"] - first["paid_on_new"]
    )


def test_the_allocation(sample):
    payroll, losses = defaultdict(dict), defaultdict(lambda: defaultdict(float))
    for row in rows_of(SAMPLE / "payroll.csv"):
        payroll[int(row["Policy Period"][-4:])][row["Member"]] = float(row["Payroll"])
    for row in rows_of(SAMPLE / "loss-run.csv"):
        losses[2000 + int(row["Claim Number"][2:4])][row["Member"]] += min(int(row["Total Incurred"]), 75_000)
    years, weights = range(2021, 2026), {}
    sizes = {name: sum(payroll[year][name] for year in years) for name in payroll[2026]}
    for name, size in sizes.items():
        expected = sum(
            sum(losses[at].values()) * payroll[at][name] / sum(payroll[at].values()) for at in years
        )
        credibility = size / (size + max(sizes.values()) / 3)
        weights[name] = payroll[2026][name] * (
            1 + credibility * (sum(losses[at][name] for at in years) / expected - 1)
        )
    found, whole = sample["funding"]["allocation"][0], sample["funding"]["budget"]["total"]
    assert dict(zip(found["departments"], found["amounts"], strict=True)) == approx(
        {name: whole * weight / sum(weights.values()) for name, weight in weights.items()}
    )


def test_a_misspelled_member_is_questioned_and_can_be_mapped(sample, tmp_path):
    for same_as, is_asked in (({}, True), ({"Town of Elm": "elm"}, False)):
        run = changed(tmp_path, allocation={"same_as": same_as}) / "loss-run.csv"
        run.write_text(run.read_text("utf-8").replace(",Elm,", ",Town of Elm,"), encoding="utf-8")
        assert (
            "unmatched-department" in [item["code"] for item in reportgen.check(tmp_path)["questions"]]
        ) == is_asked
    assert results_of(tmp_path)["funding"]["allocation"] == sample["funding"]["allocation"]


def test_large_claims_are_listed_without_names(tmp_path):
    claims = rows_of(run := changed(tmp_path, large_claims=200_000) / "loss-run.csv")
    heading, *lines = run.read_text("utf-8").splitlines()
    run.write_text(
        "\n".join([heading + ",Claimant Name", *(line + ",Quentin Private" for line in lines)]), "utf-8"
    )
    large = {
        row["Claim Number"]
        for row in claims
        if row["Status"] == "Open" and int(row["Total Incurred"]) >= 200_000
    }
    results, text = results_of(tmp_path), text_of(tmp_path)
    assert (
        {item["number"] for item in results["funding"]["large_claims"]}
        == large
        == set(re.findall(r"WC\d\d-\d+", text))
    )
    assert large and "Quentin" not in text + json.dumps(results)


def test_an_aggregate_caps_every_level(tmp_path):
    treaties = [{"retention": 250_000}, {"aggregate": 1_400_000}]
    results = results_of(
        changed(tmp_path, segments={"All": {"treaties": treaties}}, funding={"levels": [0.99]})
    )
    room = 8 * 1_400_000 - results["total"]["net"]["paid"]
    assert results["total"]["net"]["outcomes"]["percentiles"]["99"] < room
    assert results["funding"]["forecast"][0]["levels"][-1]["nominal"] == approx(1.07 * 1_400_000)


def test_next_years_cover_moves_the_forecast(tmp_path):
    def losses(*later):
        treaties = [
            {"origins": "2018-2025", "retention": 250_000},
            *({"origins": "2026-2027"} | item for item in later),
        ]
        return results_of(changed(tmp_path, segments={"All": {"treaties": treaties}}))["funding"]["forecast"][
            0
        ]["losses"]

    same = losses({"retention": 250_000})
    assert losses({"retention": 100_000}) < same < losses({"retention": 500_000}) < losses()
    assert losses({"retention": 250_000}, {"quota_share": 0.4}) == approx(0.6 * same)


def test_a_valuation_within_the_year_funds_the_rest_of_it(tmp_path):
    run, payroll = changed(tmp_path) / "loss-run.csv", tmp_path / "payroll.csv"
    heading, *lines = run.read_text("utf-8").splitlines()
    kept = [line.replace("2025-06-30", "2025-03-31", 1) for line in lines if line.split(",")[3] < "2025-04"]
    run.write_text("\n".join([heading, *kept]), "utf-8")
    payroll.write_text(
        re.sub(
            r"(6/30/2025,\w+,)(\d+)", lambda row: f"{row[1]}{int(row[2]) * 0.75}", payroll.read_text("utf-8")
        ),
        "utf-8",
    )
    found = results_of(tmp_path)["funding"]
    first, line = found["fiscal_years"][0], found["forecast"][0]["lines"][0]
    assert (first["end"], first["months"]) == ("2025-06-30", 3)
    assert first["new_claims"] == approx(1.07 * line["base_rate"] * 1_170_000 / 4)
    assert "rest of the current program year" in text_of(tmp_path)


def test_two_segments_and_another_item(tmp_path):
    own = YAML(typ="safe").load((SAMPLE / "engagement.yaml").read_text("utf-8"))["segments"]["All"]
    item = {"name": "Second injury fund", "net": {"carried": 0, "estimate": 50_000}, "reason": "Billed."}
    segments = {"All": None, "Police": own | {"title": "Police"}, "Other": own | {"title": "Other"}}
    run = changed(tmp_path, segments=json.loads(json.dumps(segments)), other_items=[item]) / "loss-run.csv"
    heading, *lines = run.read_text("utf-8").splitlines()
    run.write_text(
        "\n".join(
            [heading + ",Line", *(f"{line},{('Police', 'Other')[at % 2]}" for at, line in enumerate(lines))]
        ),
        "utf-8",
    )
    results = results_of(tmp_path)
    found, liability = results["funding"], results["funding"]["liability"]
    assert liability["total"] == approx(
        results["total"]["net"]["selected"]["unpaid"] + liability["administration"]
    )
    top = liability["levels"][-1]
    assert top["nominal"] == approx((liability["total"] - 50_000) * top["factor"] + 50_000)
    assert sum(sum(item["amounts"]) for item in found["allocation"]) == approx(found["budget"]["total"])
    reportgen.build(tmp_path, only=["xlsx", "pptx"])
    assert "combined with a correlation" in text_of(tmp_path)


def test_triangles_alone_need_a_claim_size(tmp_path):
    data = long_csv(paid=[[100, 160, 180], [110, 170], [120]], reported=[[150, 185, 190], [160, 200], [170]])
    results = results_of(engagement_with(tmp_path, data, "thousands", report="self-insured"))
    assert (
        "variability.claim_size.All" in open_settings(results) and results["total"]["net"]["outcomes"] is None
    )
    assert "No confidence levels are given" in text_of(tmp_path)
    engagement_with(
        tmp_path,
        data,
        "thousands",
        report="self-insured",
        variability={"claim_size": {"All": {"average": 5}}},
    )
    assert results_of(tmp_path)["funding"]["liability"]["levels"][-1]["factor"] > 1.1


def test_gross_losses_are_not_called_net(tmp_path):
    text = text_of(changed(tmp_path, segments={"All": {"treaties": None, "net": None}}))
    assert "before any excess insurance" in text and "net of excess" not in text.lower()


def test_a_roll_to_the_accounting_date(tmp_path):
    changed(tmp_path, CASE.parent / "september-to-december", report="self-insured")
    results = results_of(tmp_path)
    assert results["funding"]["liability"]["booked"] == approx(results["total"]["net"]["selected"]["unpaid"])
    assert "I have not changed the ultimates" in text_of(tmp_path)


def test_the_sample_is_final_in_its_own_words(tmp_path):
    built = reportgen.build(changed(tmp_path), only=["html", "docx", "pptx", "xlsx", "json"], final=True)
    pages = {path.stem: page_text(path) for path in built.files if path.suffix == ".html"}
    assert not FOREIGN.findall(" ".join(pages.values())) and reportgen.check(tmp_path)["passed"]
    opinion = pages["statement-of-opinion"]
    assert "makes a reasonable provision" in opinion
    assert set(re.findall(r"\$[\d,.]*\d", opinion)) == {"$3,650,000", "$300,000"}


@pytest.mark.parametrize(
    "carried, opinion, words",
    [
        (
            3e6,
            {"conclusion": "deficient"},
            "an inadequate provision .* It is \\$400,000 below \\$3,400,000, the least",
        ),
        (
            5e6,
            {"conclusion": "redundant"},
            "an excessive provision .* It is \\$900,000 above \\$4,100,000, the most",
        ),
        (
            3e6,
            {"conclusion": "none", "reason": "The data is lost."},
            "unable to give an opinion .* The data is lost",
        ),
        (4e6, {"wording": "It meets the Captive Act."}, "Opinion It meets the Captive Act. Comments"),
    ],
)
def test_each_opinion(tmp_path, carried, opinion, words):
    changed(tmp_path, funding={"carried": carried}, opinion=opinion | {"low": 3.4e6, "high": 4.1e6})
    assert re.search(words, text_of(tmp_path, "opinion"))


def test_an_opinion_against_the_range_is_not_printed(tmp_path):
    changed(tmp_path, funding={"carried": 1e6})
    assert "indicates deficient" in refusal_of(reportgen.build, tmp_path, only=["json"], final=True)
    assert "a reasonable provision" not in text_of(tmp_path, "opinion")


def test_rolling_forward_clears_the_assets_and_the_conclusion(tmp_path):
    run = tmp_path / "loss-run.csv"
    text = (SAMPLE / "loss-run.csv").read_text("utf-8").replace("\n2025-06-30", "\n2026-06-30")
    run.write_text(text + "2026-06-30,WC26-001,Elm,2026-01-05,Open,1000,9000\n", "utf-8")
    reportgen.build(changed(tmp_path / "old"), only=["json"])
    reportgen.rollforward(tmp_path / "old", tmp_path / "new", [run, SAMPLE / "payroll.csv"])
    results = results_of(tmp_path / "new")
    assert results["funding"]["liability"]["assets"] is None
    assert {"funding.carried", "opinion.conclusion", "carried_over.funding.rate"} <= set(
        open_settings(results)
    )
    text = text_of(tmp_path / "new")
    assert "Since the last report" in text and not FOREIGN.findall(text)


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/self-insured.md").read_text("utf-8"), re.DOTALL)
    for line in "".join(blocks).splitlines():
        program, *words = (str(ROOT / word) if "/" in word else word for word in shlex.split(line))
        if program == "cp":
            for source in words[:-1]:
                shutil.copy(source, words[-1])
        else:
            assert CliRunner().invoke(app, words).exit_code == 0, line
        if words[0] == "init":
            assert len(results_of("city")["open_items"]) <= 15
            reportgen.build("city", only=["xlsx", "pptx"])
    text = page_text(tmp_path / "city/out/confidential/self-insured-report.html")
    assert "Sample City (the Program) should book" in text and "DRAFT" not in text


def test_the_levels_hold_on_simulated_programs(monkeypatch):
    """Too few programs to see four points: each bound is that, or three standard errors if more."""
    monkeypatch.setattr(sys, "path", [str(ROOT / "scripts"), *sys.path])
    from check_confidence_levels import LEVELS, coverage

    monkeypatch.setattr("reportgen.calc.variability.retained.DRAWS", 2000)
    programs = 150
    for held, level in zip(coverage("5 to 15", programs, 3), LEVELS * 2, strict=True):
        assert abs(held - level) <= max(0.04, 3 * (level * (1 - level) / programs) ** 0.5)


def line_with(folder, **changes):
    return changed(folder, segments={"All": changes})


def test_net_above_gross_is_open_where_treaties_make_the_net(tmp_path, sample):
    assert not sample["open_items"]
    gross = sample["segments"]["All"]["gross"]["by_origin"]
    low = {"2018": {"ultimate": gross["paid"][0] + 1, "reason": "Closed."}}
    (item,) = results_of(line_with(tmp_path, gross={"overrides": low}))["open_items"]
    assert item["setting"] == "segments.All.gross"
    refused = refusal_of(reportgen.build, tmp_path, only=["json"], final=True)
    assert "above the gross for Jul 2017–Jun 2018 (" in refused and "against $1)" in refused


def test_net_above_gross_is_a_question_where_the_data_is_separate(tmp_path):
    folder = engagement_with(tmp_path, long_csv(paid=[[100, 200], [100]]), report="review")
    shutil.copy(folder / "data.csv", folder / "gross.csv")
    data = [
        {"file": name, "units": "dollars", "basis": basis}
        for name, basis in (("data.csv", "net"), ("gross.csv", "gross"))
    ]
    chosen = {"net": {"paid": {"tail": 1.1}}, "gross": {"paid": {"tail": 1, "picks": {12: 3}}}}
    engagement_with(
        folder, long_csv(paid=[[100, 200], [100]]), report="review", data=data, segments={"All": chosen}
    )
    (asked,) = [
        item["text"] for item in reportgen.check(folder)["questions"] if item["code"] == "negative-ceded"
    ]
    assert "for 2001 ($20 against $0)." in asked
    assert "segments.All.gross" not in open_settings(results_of(folder))


def test_a_coming_year_that_loses_its_cover(tmp_path):
    ended = {"All": {"treaties": [{"origins": "2018-2025", "retention": 250000}]}}
    assert open_settings(results_of(changed(tmp_path, segments=ended))) == ["segments.All.treaties"]
    changed(tmp_path, segments=ended, funding={"without_excess": [2026]})
    assert "`funding.without_excess: [2027]`" in refusal_of(
        reportgen.build, tmp_path, only=["json"], final=True
    )
    changed(tmp_path, segments=ended, funding={"without_excess": ["2026-2027"]})
    assert not results_of(tmp_path)["open_items"]
    text = text_of(tmp_path)
    assert text.count("no excess insurance for Jul 2025–Jun 2026, so its claims are unlimited") == 2
    assert "The end of excess cover adds" in text


def test_one_loss_run_is_described_as_it_was_worked(tmp_path):
    treaties = [{"origins": "2018-2021", "retention": 150000}, {"origins": "2022-2027", "retention": 250000}]
    text = text_of(line_with(tmp_path, treaties=treaties))
    methods = text[text.index("I projected each segment") : text.index("ends are added")]
    assert "gives no factors of its own" in methods and not re.search(
        "all link ratios|weighted alike|years showed", methods
    )
    assert "draws on years at other retentions" in text and "claims are unlimited" not in text
    assert "Basis of the rate: The pool’s" in text and "Reason: There is one loss run." in text
    assert "in each row of the workbook’s table “Unpaid claims under alternative assumptions”" in text
    assert "…" not in text


def test_a_loss_run_that_replaces_another_restates_nothing(tmp_path):
    def run(year):
        rows = [
            f"C{lost},{lost}-03-01,{year}-12-31,{100 * (year - lost + 1)},900"
            for lost in range(2020, year + 1)
        ]
        return "\n".join(["Claim Number,Loss Date,Valuation Date,Total Paid,Total Incurred", *rows, ""])

    old = engagement_with(tmp_path / "old", run(2023), report="self-insured")
    (tmp_path / "next.csv").write_text(run(2024))
    notes = " ".join(reportgen.rollforward(old, tmp_path / "new", tmp_path / "next.csv"))
    assert "History is not compared for All at 2023-12-31" in notes and "restated" not in notes
    assert not (tmp_path / "new/restated-history.csv").exists()
