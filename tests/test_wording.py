"""What the opinion's documents say, and the faults of wording that a program can see."""

import csv
import re

import cases
import pytest
from faults import faults, faults_in, slides_of
from support import engagement_with, long_csv, page_text

import reportgen
from reportgen.reports.opinion import KIND

REPORT, OPINION = "out/confidential/actuarial-report.html", "out/public/statement-of-opinion.html"
TRIANGLE = {"paid": [[50, 90, 100], [55, 99], [60]], "reported": [[90, 100, 102], [95, 108], [105]]}


@pytest.fixture(autouse=True)
def blank_charts(monkeypatch):
    monkeypatch.setattr("reportgen.render.html.page.begin_svg", lambda *arguments: str)


def built(folder, *only, final=False):
    reportgen.build(folder, only=["html", *only], final=final)
    return page_text(folder / REPORT), page_text(folder / OPINION)


def asked(folder):
    return {item["setting"]: item["text"] for item in reportgen.check(reportgen.load(folder))["questions"]}


# Sparse, negative, next to nothing unpaid, nothing carried, and many lines.
@pytest.mark.parametrize(
    ("company", "defaults"), [(266, 1), (1716, 2), (17299, 1), (44377, 2), (38733, 1), (14508, 2)]
)
def test_an_insurers_documents_have_no_visible_fault(company, defaults, tmp_path):
    built(cases.insurer(tmp_path, company, defaults=defaults), "pptx")
    assert faults(tmp_path / "out") == []


@pytest.mark.parametrize(
    "paragraphs",
    [
        ["Losses in ppauto rose."],
        ["The paid_bf result is used."],
        ["It is 3,544% of the mean."],
        ["The largest part is in Commercial auto liability."],
        ["These methods could not be run for want of counts."] * 2,
        ["My central estimate is $5.00 million.", "It is above my central estimate of $5.10 million."],
    ],
)
def test_each_kind_of_fault_is_seen(paragraphs):
    assert len(list(faults_in({"report": [paragraphs]}))) == 1


def test_a_deficiency_that_would_end_surplus_says_so_first(tmp_path):
    report, opinion = built(cases.deficient(tmp_path), "pptx", "csv", final=True)
    # Surplus of 9,637,500, less the estimate of 31,334,586 over the 19,275,000 carried.
    consequence = "would wipe out surplus, leaving a deficit of $2.42 million"
    assert report.index(consequence) < report.index("440% of the authorized")
    assert "Central estimate 31,335,000 (2,422,000) No capital Mandatory control" in report
    assert re.search(r"chain ladder[^.]*\$11\.4 million[^.]*\$22\.2 million", report)
    assert "segments.comauto.commentary" in asked(tmp_path)
    assert (
        "laws of Ohio; are computed in accordance with accepted actuarial standards and principles, except as"
        in opinion
    )
    assert (
        opinion.count("$10,168,146") == 1
        and "FCAS, MAAA" in opinion
        and "meet its Qualification Standards" in opinion
    )
    assert (
        "no amount for anticipated salvage and subrogation, discount, pools and associations, asbestos"
        in opinion
    )
    slides = [" ".join(slide) for slide in slides_of(tmp_path / "out/confidential/board-presentation.pptx")]
    assert consequence in slides[1] and not any("1 in 100" in slide for slide in slides)
    assert any(slide.startswith("Matters for the Board") and "$10.2 million gap" in slide for slide in slides)
    with (tmp_path / "out/public/opinion-exhibits.csv").open(encoding="utf-8-sig") as file:
        assert {(row["company_code"], row["statement_year"]) for row in csv.DictReader(file)} == {
            ("00000", "1997")
        }
    assert faults(tmp_path / "out") == []
    assert "conclusions.excepted_clauses" in asked(
        cases.changed(tmp_path, conclusions={"excepted_clauses": None})
    )


@pytest.mark.parametrize("case", [cases.qualified, cases.discounting, cases.pool_member, cases.three_years])
def test_the_bridge_adds_up_to_the_statement(case, tmp_path):
    analysis = reportgen.analyze(case(tmp_path))
    table = next(item for item in KIND.report(analysis, True).figures if item.key == "bridge")
    columns = {
        column.key: dict(zip(table.columns[0].values, column.values, strict=True)) for column in table.columns
    }
    found = reportgen.results(analysis)["conclusions"]["net"]
    assert not analysis.open_items
    for key, whole in (
        ("net_estimate", found["point"]),
        ("net_carried", analysis.settings.statement.reserves("net")),
    ):
        labels = list(columns[key])
        steps = [label for label in labels[: labels.index("Total")] if not label.startswith("Total")]
        assert sum(columns[key][label] or 0 for label in steps) == pytest.approx(whole, abs=2)
    if case is cases.discounting:
        assert columns["net_difference"]["Retroactive reinsurance reserve assumed (line 5)"] == -150_000


def test_prompts_are_questions_and_only_cited_models_reach_the_opinion(tmp_path):
    prompts = {f"comments.{name}" for name in ("data_scope", "operations", "large_losses")}
    assert prompts | {"actuary.meets_academy_standards"} <= set(
        asked(engagement_with(tmp_path, long_csv(**TRIANGLE)))
    )
    words = {setting.partition(".")[2]: f"Words on {index}." for index, setting in enumerate(prompts)}
    report, opinion = built(engagement_with(tmp_path, long_csv(**TRIANGLE), comments=words, methods=["mack"]))
    assert all(text in report for text in words.values()) and not prompts & set(asked(tmp_path))
    assert "Mack" not in opinion
    assert "I considered Mack’s model" in built(cases.changed(tmp_path, conclusions={"cites": "mack"}))[1]


@pytest.mark.parametrize(
    ("filed", "words"),
    [
        (20, "rounding. I corrected the 2002 net premium of All afterward"),
        (210, "only the corrected amount agrees"),
        (99, "differs in 2002 premium"),
    ],
)
def test_schedule_p_is_reconciled_to_the_premium_as_given(filed, words, tmp_path):
    rows = [
        {"line": "All", "year": year, "paid": paid, "case": case, "premium": premium}
        for year, paid, case, premium in ((2001, 100, 2, 200), (2002, 99, 9, filed), (2003, 60, 45, 220))
    ]
    segments = {"All": {"net": {"premium": {2002: {"amount": 210, "reason": "Miskeyed."}}}}}
    data = long_csv(**TRIANGLE, premium=[200, 20, 220])
    report, _ = built(
        engagement_with(tmp_path, data, "thousands", statement={"schedule_p": rows}, segments=segments)
    )
    assert words in report and f" 20 {filed} " in report and " 190 " in report


def test_pages_use_the_readers_word_and_leave_the_actuarys_alone(tmp_path):
    pick = {"picks": {12: {"factor": 1.8, "reason": "An origin of note."}}}
    segments = {"All": {"title": "Origin Energy", "net": {"paid": pick}}}
    data = long_csv(**TRIANGLE).replace("origin", "Policy Year")
    report, _ = built(engagement_with(tmp_path, data, segments=segments))
    assert "Policy year Paid Reported" in report and "ccident year" not in report
    assert report.count("An origin of note.") == 2 and "Origin Energy, net" in report
    report, _ = built(cases.changed(tmp_path, presentation={"origins": "underwriting"}))
    assert "Underwriting year Paid" in report and "a underwriting" not in report
    assert (
        report.count("may differ by rounding") == 1
        and report.count("could not be run, because the data has no reported claim") == 1
    )


def test_only_weights_in_force_are_listed(tmp_path):
    entries = [("2002", "paid_chain_ladder"), ("all", "reported_chain_ladder"), ("2003", "paid_chain_ladder")]
    weights = [{"origins": origins, "methods": {name: 1}, "reason": "Judged."} for origins, name in entries]
    analysis = reportgen.analyze(
        engagement_with(tmp_path, long_csv(**TRIANGLE), segments={"All": {"net": {"weights": weights}}})
    )
    assert [item.subject for item in analysis.judgments] == ["Weights, 2001 to 2002", "Weights, 2003"]
