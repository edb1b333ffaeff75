"""Where a conclusion meets a discount, a pool or thin data, every document must still say the same thing."""

import pptx
import pytest
from support import (
    engagement_with,
    long_csv,
    page_text,
    refusal_of,
    results_of,
    sample_with,
)
from test_opinion import OPINION, POOL, SUMMARY

import reportgen
from reportgen.formats import dollars, rounded_dollars

QUALIFIED = {"opinion": "qualified", "remainder": "reasonable"}
COMPENSATION = {
    "name": "Compensation claims",
    "reason": "Their records are incomplete.",
    "net": 36_200_000,
    "gross": 38_009_000,
    "segment": "wkcomp",
}
DISCOUNTED = {"net_losses": 120_322_000, "nontabular_discount": 10_000_000, "basis": {"discounted": True}}
TRIANGLE = long_csv(paid=[[100, 150, 165], [110, 176], [120]], reported=[[150, 165, 170], [160, 190], [180]])


def documents(folder):
    """The opinion, summary, report and slides, as text."""
    reportgen.build(folder, only=["html", "pptx"])
    out = folder / "out"
    slides = pptx.Presentation(out / "confidential/board-presentation.pptx").slides
    deck = " ".join(
        shape.text_frame.text for slide in slides for shape in slide.shapes if shape.has_text_frame
    )
    pages = (page_text(out / name) for name in (OPINION, SUMMARY, "confidential/actuarial-report.html"))
    return *pages, " ".join(deck.split())


def opinion_of(folder):
    reportgen.build(folder, only=["opinion", "html"])
    return page_text(folder / "out" / OPINION)


def still_open(folder):
    return {setting: str(item) for setting, item in reportgen.analyze(folder).open_items.items()}


def excluding(item=COMPENSATION, **changes):
    return {"net": QUALIFIED, "gross": QUALIFIED, "excluded": [item], **changes}


def test_an_excluded_segment_takes_its_discount_with_it(tmp_path):
    plain = results_of(sample_with(tmp_path, conclusions=excluding()))["conclusions"]["net"]
    item = COMPENSATION | {"net": 26_200_000}
    sample_with(tmp_path, statement=DISCOUNTED, conclusions=excluding(item))
    assert "conclusions.excluded.0.net_discount" in still_open(tmp_path)
    sample_with(tmp_path, statement=DISCOUNTED, conclusions=excluding(item | {"net_discount": 10_000_000}))
    found = results_of(tmp_path)["conclusions"]["net"]
    assert not still_open(tmp_path)
    assert all(found[key] == plain[key] for key in ("carried", "low", "point", "high"))


def test_a_qualification_is_not_passed_off_as_a_fall_in_the_estimate(tmp_path):
    _, _, report, deck = documents(sample_with(tmp_path, conclusions=excluding()))
    assert "Workers' compensation My opinion does not cover this segment" in report
    assert "The two estimates do not cover the same reserves" in report
    assert "The change includes workers' compensation" in report
    assert "On a changed scope, my estimate of unpaid claims has fallen" in deck


def test_the_board_is_shown_no_estimate_of_an_excluded_item(tmp_path):
    ulae = {
        "years": [{"year": 2007, "paid_expense": 6450, "gross_paid_expense": 6850}],
        "carried": 7900,
        "gross_carried": 8400,
    }
    item = COMPENSATION | {"name": "Adjusting", "net": 7.9e6, "gross": 8.4e6, "segment": "ulae"}
    _, _, report, deck = documents(
        sample_with(tmp_path, other_items=[], methods={"ulae": ulae}, conclusions=excluding(item))
    )
    assert "My opinion does not cover this item" in report
    assert "The estimate for adjusting and other expenses" in report
    assert "The estimate for adjusting and other expenses" not in deck


def test_an_exclusion_leaves_both_sides_even_before_the_opinion_is_qualified(tmp_path):
    sample_with(tmp_path, conclusions={"excluded": [COMPENSATION]})
    assert results_of(tmp_path)["conclusions"]["net"]["carried"] == 152_702_000 - 36_200_000
    assert "must be qualified" in still_open(tmp_path)["conclusions.net.opinion"]
    assert "reasonable provision" not in opinion_of(tmp_path)


def test_a_deficiency_does_not_give_away_an_undisclosed_exclusion(tmp_path):
    conclusions = excluding(
        COMPENSATION | {"disclose_amount": False}, net=QUALIFIED | {"remainder": "deficient"}
    )
    opinion = opinion_of(
        sample_with(tmp_path, statement={"net_losses": 110_000_000}, conclusions=conclusions)
    )
    low = results_of(tmp_path)["conclusions"]["net"]["low"]
    assert "inadequate provision for the rest of the Company’s" in opinion
    assert f"The least that I consider reasonable for the net reserves is {dollars(low)}." in opinion
    assert "carried at" not in opinion and "falls short" not in opinion


def test_no_opinion_states_no_total_and_needs_no_word_on_state_law(tmp_path):
    none = {"opinion": "none"}
    sample_with(
        tmp_path,
        conclusions={"net": none, "gross": none, "no_opinion_reason": "The records were lost."},
        confirmations={"meets_state_law": False},
        methods={"reasonable-range": {"saw_analysis": False}},
    )
    _, _, report, deck = documents(tmp_path)
    assert not still_open(tmp_path)
    assert "I give no opinion on the direct and assumed reserves" in report
    assert "differ from the central estimate" not in report
    assert "$149.1 million" not in deck
    assert "the range" not in deck


def test_each_document_says_when_its_estimate_is_discounted(tmp_path):
    selected = {"range": "selected", "low": 135e6, "high": 160e6, "reason": "Recent years are uncertain."}
    _, summary, report, deck = documents(
        sample_with(tmp_path, statement=DISCOUNTED, conclusions={"net": selected})
    )
    for text in (summary, report, deck):
        assert "after the Company’s discount of $10,000,000" in text
    assert "runs from $125.0 million to $150.0 million" in report
    assert "I selected $135.0 million to $160.0 million in place of the indicated range of $145" in report
    assert "Before discount and margin, carried reserves are 2.4% above" in report


def test_a_method_that_tests_the_reserves_before_discount_says_so(tmp_path):
    _, _, report, deck = documents(
        sample_with(tmp_path, statement=DISCOUNTED, methods={"reasonable-range": {}})
    )
    assert "As booked it is $142.7 million" in report
    assert "the Company carries $142.7 million" in deck and "$152.7 million is inside" not in deck


def test_a_member_with_no_share_is_not_said_to_carry_the_leads_reserves(tmp_path):
    opinion, _, report, deck = documents(sample_with(tmp_path, pool=POOL))
    assert "all of the lead company’s unpaid loss" in opinion
    assert "ratios in these comments are those of the lead company" in opinion
    for text in (report, deck):
        assert "lead company carries $152.7 million" in text
        assert "Company carries $" not in text


def test_no_ratio_is_called_a_share_of_a_negative_surplus(tmp_path):
    statement = {"surplus": -5e6, "one_year_development": 30e6, "history": {2006: {"surplus": -1e6}}}
    opinion, _, report, deck = documents(sample_with(tmp_path, statement=statement))
    assert "ratio 11 is unusual, because it sets an adverse amount against a surplus that is not" in opinion
    assert "999.0% of surplus" not in opinion + report
    assert "In 2007, the reserves held a year earlier proved $30.0 million too low" in deck
    assert "is −$500,000, not $11,840,000" in still_open(tmp_path)["conclusions.materiality.basis"]


def test_a_company_in_its_second_year(tmp_path):
    statement = {"development_source": None, "one_year_development": 1_000_000}
    reportgen.build(
        sample_with(tmp_path, company={"first_year": 2006}, statement=statement),
        only=["opinion", "summary", "html"],
    )
    assert "too new for ratios 12 and 13 to apply" in page_text(tmp_path / "out" / OPINION)
    assert "has only one year of development" in page_text(tmp_path / "out" / SUMMARY)


def test_a_part_of_the_book_is_never_shown_as_the_total(tmp_path):
    item = {"name": "Adjusting", "net": {"carried": 90, "estimate": 100, "low": 80, "high": 120}}
    engagement_with(tmp_path, long_csv(reported=[[150, 165, 170], [160, 190], [180]]), other_items=[item])
    _, _, report, _ = documents(tmp_path)
    assert "No total is given" in report
    assert "below the central estimate" not in report
    assert "that one takes the whole weight" in report


@pytest.mark.parametrize(
    ("changes", "setting"),
    [
        ({"review_date": "2007-12-01"}, "review_date"),
        ({"actuary": {"appointed": "2008-03-01"}}, "actuary.signed.opinion"),
        ({"actuary": {"signed": {"summary": "2008-02-20"}}}, "actuary.signed.summary"),
        (
            {
                "conclusions": {
                    "amendment": {"original": "2008-02-22", "found": "2008-04-01", "error": "A file."}
                }
            },
            "actuary.signed.opinion",
        ),
    ],
)
def test_dates_out_of_order_are_open(changes, setting, tmp_path):
    assert list(still_open(sample_with(tmp_path, **changes))) == [setting]


def test_an_estimate_must_be_tied_to_the_statement(tmp_path):
    statement = {"net_losses": 150, "net_lae": 0}
    found = still_open(engagement_with(tmp_path, TRIANGLE, statement=statement))
    assert "No carried amount is known for All" in found["comments.statement_tie"]
    engagement_with(tmp_path, TRIANGLE, statement=statement, segments={"All": {"net": {"carried": 150}}})
    assert "comments.statement_tie" not in still_open(tmp_path)


def test_a_range_that_does_not_exist_cannot_be_adopted(tmp_path):
    conclusions = {"net": {"opinion": "reasonable", "range": "indicated"}}
    engagement_with(tmp_path, long_csv(paid=[[200, 400], [300]]), conclusions=conclusions)
    assert "indicate no range" in still_open(tmp_path)["conclusions.net.range"]


def test_a_company_that_cedes_nothing_reconciles_both_bases_and_reviews_no_reinsurer(tmp_path):
    rows = [
        {"line": "All", "basis": basis, "year": year, "paid": paid, "case": case}
        for basis in ("net", "gross")
        for year, paid, case in ((2001, 165, 5), (2002, 176, 14), (2003, 120, 60))
    ]
    engagement_with(
        tmp_path,
        TRIANGLE,
        "thousands",
        statement={"schedule_p": rows},
        conclusions={"gross_equals_net": True},
    )
    needless = {"comments.reconciliation", "comments.collectibility", "confirmations.reinsurance_reviewed"}
    assert not needless & still_open(tmp_path).keys()
    opinion = opinion_of(tmp_path)
    assert "I also reconciled it" in opinion
    assert "cedes no reinsurance" in opinion
    assert "reinsurers’ ratings" not in opinion


def test_a_basis_that_the_amounts_contradict_is_not_printed(tmp_path):
    assert "no explicit risk margin" not in opinion_of(
        sample_with(tmp_path, statement={"net_risk_margin": 1e6})
    )


@pytest.fixture(scope="module")
def net(tmp_path_factory):
    return results_of(sample_with(tmp_path_factory.mktemp("sample")))["conclusions"]["net"]


def test_the_estimate_cannot_reach_the_opinion_by_a_side_door(net, tmp_path):
    point, margin = rounded_dollars(net["point"]), rounded_dollars(net["carried"] - net["point"])
    other = {"name": "A", "affiliation": "B", "subject": f"claims of {point}", "amount": 1, "review": "Read."}
    sample_with(
        tmp_path,
        statement=DISCOUNTED | {"other_disclosures": [{"name": f"Nominal estimate of {point}", "amount": 1}]},
        other_actuaries=[other],
        comments={"other": f"The reserves are {margin} above my estimate."},
    )
    message = refusal_of(opinion_of, tmp_path)
    for place in ("statement.other_disclosures", "other_actuaries", "comments.other"):
        assert place in message


def test_a_materiality_standard_cannot_be_a_share_of_the_estimate(net, tmp_path):
    for standard in (
        {"amount": round(net["point"] / 10, -6), "basis": "about 10% of my central estimate"},
        {"amount": net["high"] - net["carried"], "basis": "the distance to the top of my range"},
    ):
        assert "gives away" in refusal_of(
            opinion_of, sample_with(tmp_path, conclusions={"materiality": standard})
        )
