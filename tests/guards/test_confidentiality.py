"""The public opinion of the released sample, whose net estimate is 148,804,343, with words or a standard changed."""

import json
from dataclasses import replace

import pytest
from slips import SAMPLE
from support import refusal_of, sample_with

import reportgen
from reportgen.reports import report_on
from reportgen.reports.opinion.documents.statement_of_opinion import opinion
from reportgen.reports.opinion.settings.conclusions import Materiality


@pytest.fixture(scope="module")
def sample():
    return reportgen.analyze(SAMPLE)


def objections(sample, other=None, template=None, **conclusions):
    settings = sample.settings
    changes = {
        "comments": settings.comments.model_copy(update={"other": other}),
        "conclusions": settings.conclusions.model_copy(update=conclusions),
    }
    inputs = {"templates/opinion.html.j2": template.encode()} if template else {}
    engagement = replace(sample.engagement, settings=settings.model_copy(update=changes), inputs=inputs)
    try:
        opinion(report_on(replace(sample, engagement=engagement)), final=False)
    except reportgen.ReportgenError as error:
        return [problem.message for problem in error.problems]
    return []


@pytest.mark.parametrize(
    "written",
    [
        "_148,804,343_",
        "USD148,804,343",
        "$149 mil",
        "149mn",
        "148 804 343",
        "148\u202f804\u202f343",
        "148.804.343",
        "148'804'343",
        "148,**804**,343",
        "&#49;48,804,343",
        "$148,804",
        "148804",
        "$148,804M",
        "$0.149bn",
        "a $148.8-million total",
        "(148.8)",
    ],
)
def test_the_estimate_is_found_however_it_is_written(sample, written):
    (message,) = objections(sample, f"It comes to {written} in all.")
    assert "the net point estimate" in message


def test_each_figure_of_a_table_in_millions_is_found(sample):
    assert len(objections(sample, "$ millions\n\n| Low | Mid | High |\n|-|-|-|\n| 145 | 149 | 157 |")) == 3
    assert len(objections(sample, "In millions: 145 149 157")) == 3
    assert len(objections(sample, template="{# 145 #}<td>149</td><td>15<b>7</b></td>")) == 2


def test_ceded_last_years_and_a_segments_estimates_are_confidential_too(sample):
    results, last = reportgen.results(sample), json.loads((SAMPLE / "prior-results.json").read_bytes())
    net, gross = (results["total"][basis]["selected"]["unpaid"] for basis in ("net", "gross"))
    for name, thousands in {
        "ceded": gross - net,
        "last report's net": last["total"]["net"]["selected"]["unpaid"],
        "Private passenger": results["segments"]["ppauto"]["net"]["selected"]["unpaid"],
    }.items():
        (message,) = objections(sample, f"The estimate was ${thousands / 1000:.1f} million.")
        assert name in message


def test_counts_rates_references_and_public_amounts_pass(sample):
    words = (
        "There are 149 open claims, up 145%, under Section 157 in 2007, over 149 months. It retains $150,000 a claim"
        ". Reserves are $152.7 million, or $153 million, against $146,579,000 last year. Surplus is $118 million."
    )
    assert objections(sample, words) == []


@pytest.mark.parametrize(
    "words",
    [
        "My range is $145.2 million to $157.3 million.",
        "I estimate net reserves of $148 million.",
        "My estimate is $148,804,434.",
        "My estimate is $148.9 million.",
        "It comes to 148,8 million.",
        "My estimate is $150 million.",
        "The actuarial central estimate is about $150 million.",
        "$148 million is my best estimate.",
        "Against carried reserves of $152.7 million, my estimate is $148 million.",
        "My estimate is 149.",
        "Amounts are in millions. The middle one is 149.",
        "Carried reserves exceed my estimate by $3.9 million.",
        "Carried reserves are about $4 million above my estimate.",
        "My estimate is $3,900,000 below the carried reserves.",
        "Reserves are redundant by $3.9M.",
        "The difference between the carried reserves and my estimate is $3.8 million.",
        "Carried reserves are 2.6% above my central estimate.",
        "Carried reserves exceed my estimate by 3 percent.",
        "Carried reserves are 102.6% of my estimate.",
        "My estimate is 97.4% of the carried reserves.",
    ],
)
def test_a_figure_given_as_the_estimate_or_a_distance_need_only_be_near(sample, words):
    assert objections(sample, words)


@pytest.mark.parametrize(
    "words",
    [
        "The Company has 149 agents.",
        "Of the open claims, 149 are in litigation.",
        "The office is at 157 High Street.",
        "The number of agencies rose to 149 during the year.",
        "My estimate reflects 149 settlements.",
        "My estimate reflects $150 million of catastrophe cover.",
        "My estimate assumes a limit of $150 million.",
        "Carried reserves of about $150 million are within my range.",
        "Reserves of about $150 million are within my range.",
        "Management's best estimate is about $150 million.",
        "My estimate of the reserves assumes inflation of 2.6% a year.",
        "My estimate reflects the $150 million excess of $5 million treaty.",
        "My estimate does not contemplate an event such as the $150 million wildfire of 2003.",
        "My estimate reflects wildfire losses of $150 million.",
        "Reinsurers owe $4 million over 90 days, which my estimate of reserves ignores.",
        "Reserves are reviewed by 149 staff.",
        "Premium rose by $3.9 million, or 2.6%.",
    ],
)
def test_figures_of_other_things_pass_though_they_are_near(sample, words):
    assert objections(sample, words) == []


def test_check_fails_on_a_leak(tmp_path):
    review = reportgen.check(sample_with(tmp_path, comments={"other": "My estimate is $149 million."}))
    (item,) = review["open_items"]
    assert not review["passed"] and item["setting"] == "comments.other" and "$149 million" in item["detail"]


def test_a_coincidence_is_confirmed_for_that_figure_alone(sample):
    confirmed = {"$149 million": "Direct premium written"}
    assert objections(sample, "Premium was $149 million.", coincidences=confirmed) == []
    assert (
        len(objections(sample, "Premium was $149 million, not $148.8 million.", coincidences=confirmed)) == 1
    )


def test_the_refusal_says_how_to_confirm_and_check_lists_what_was(tmp_path):
    changes = {"comments": {"other": "Premium was $149 million."}}
    message = refusal_of(reportgen.build, sample_with(tmp_path, **changes), only=["opinion", "html"])
    assert '"$149 million": what it is' in message
    sample_with(tmp_path, conclusions={"coincidences": {"$149 million": "Premium"}}, **changes)
    reportgen.build(tmp_path, only=["opinion", "html"], final=True)
    assert "coincidence" in [item["code"] for item in reportgen.check(tmp_path)["questions"]]


@pytest.mark.parametrize(
    ("amount", "basis"),
    [
        (14_880_434, "10% of my selected estimate"),
        (14_880_434, "judgment"),
        (14_880_000, "a tenth of what I expect to be paid"),
        (14_900_000, "ten percent of unpaid claims"),
        (14_900_000, "judgment"),
        (11_160_326, "judgment"),
        (16_368_478, "11% of the liability"),
        (15_000_000, "a tenth of my selected estimate"),
    ],
)
def test_a_standard_that_is_a_share_of_the_estimate_is_refused_whatever_its_words(sample, amount, basis):
    standard = Materiality(amount=amount, basis=basis)
    assert objections(sample, materiality=standard) == [
        "The materiality standard gives away the net point estimate."
    ]
    assert objections(sample, materiality=standard, coincidences={"materiality": "Chance"}) == []


@pytest.mark.parametrize(
    ("amount", "basis"),
    [
        (15_270_200, "10% of reserves"),
        (15_000_000, "about 10% of reserves"),
        (17_760_000, "judgment"),
        (7_500_000, "judgment"),
    ],
)
def test_a_standard_from_public_amounts_or_a_round_one_passes(sample, amount, basis):
    assert objections(sample, materiality=Materiality(amount=amount, basis=basis)) == []
