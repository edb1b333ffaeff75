"""The wording of each kind of opinion, and what the public one must never hold."""

import pytest
from support import SAMPLE, page_text, refusal_of, results_of, sample_with

import reportgen
from reportgen.formats import dollars, rounded_dollars

OPINION, SUMMARY = "public/statement-of-opinion.html", "confidential/opinion-summary.html"
POOL = {
    "lead": "Lead Company",
    "data": "company",
    "members": [
        {"name": "Lead Company", "domicile": "Ohio", "share": "100%"},
        {"name": "Sample Mutual Insurance Company", "domicile": "Ohio", "share": 0},
    ],
    "own_surplus": 5_000_000,
}


def built(folder, **changes):
    reportgen.build(sample_with(folder, **changes), only=["opinion", "summary", "html"])
    return (
        page_text(folder / "out" / OPINION),
        page_text(folder / "out" / SUMMARY),
        results_of(folder)["conclusions"],
    )


def assert_hidden(text, findings, *disclosed):
    for finding in findings:
        for amount in {finding["low"], finding["point"], finding["high"]} - set(disclosed):
            assert dollars(amount)[1:] not in text
            assert rounded_dollars(amount).replace("\xa0", " ") not in text


def test_reasonable(tmp_path):
    opinion, summary, found = built(tmp_path)
    assert "make a reasonable provision for all of" in opinion
    sections = [
        opinion.index(name)
        for name in ("Identification", "Scope This", "Opinion In my", "Relevant Comments", "Exhibit A: Scope")
    ]
    assert sections == sorted(sections)
    assert_hidden((tmp_path / "out" / OPINION).read_text(encoding="utf-8"), [found["net"], found["gross"]])
    assert "CONFIDENTIAL" in summary
    assert "[To confirm" not in opinion


@pytest.mark.parametrize(
    ("kind", "losses", "end", "words"),
    [
        (
            "deficient",
            100_000_000,
            "low",
            "The least that I consider reasonable is {}. The carried amount falls short of it by {}.",
        ),
        (
            "redundant",
            170_000_000,
            "high",
            "The most that I consider reasonable is {}. The carried amount exceeds it by {}.",
        ),
    ],
)
def test_deficient_and_redundant_disclose_one_bound(kind, losses, end, words, tmp_path):
    opinion, _, found = built(
        tmp_path, statement={"net_losses": losses}, conclusions={"net": {"opinion": kind}}
    )
    net = found["net"]
    assert f"The net reserves are carried at {dollars(losses + 22_380_000)}." in opinion
    assert words.format(dollars(net[end]), dollars(abs(net["carried"] - net[end]))) in opinion
    assert "except as stated" not in opinion
    assert "Exhibit B records the net conclusion" in opinion
    assert_hidden(opinion, [net, found["gross"]], net[end])


def test_a_conclusion_against_the_range_is_not_printed_and_blocks_a_final(tmp_path):
    opinion, _, found = built(tmp_path, statement={"net_losses": 100_000_000})
    assert "[the type of provision is for the actuary to conclude]" in opinion
    assert_hidden(opinion, [found["net"]])
    assert "indicates a deficient provision" in refusal_of(reportgen.build, tmp_path, final=True)


def test_qualified_leaves_the_item_out_of_both_sides(tmp_path):
    excluded = {
        "name": "Other liability",
        "reason": "Its records are incomplete.",
        "net": 1_595_000,
        "gross": 2_393_000,
        "segment": "othliab",
    }
    qualified = {"opinion": "qualified", "remainder": "reasonable"}
    opinion, summary, found = built(
        tmp_path / "q", conclusions={"net": qualified, "gross": qualified, "excluded": [excluded]}
    )
    whole = results_of(sample_with(tmp_path / "whole"))
    assert "My opinion is qualified" in opinion
    assert "leave out $1,595,000" in summary
    assert found["net"]["carried"] == 152_702_000 - 1_595_000
    assert found["net"]["point"] == pytest.approx(
        whole["conclusions"]["net"]["point"]
        - 1000 * whole["segments"]["othliab"]["net"]["selected"]["unpaid"],
        abs=1,
    )


def test_no_opinion(tmp_path):
    none = {"opinion": "none"}
    opinion, summary, _ = built(
        tmp_path,
        conclusions={"net": none, "gross": none, "no_opinion_reason": "The claim records were lost."},
    )
    assert "I give no opinion on them. The claim records were lost." in opinion
    assert "Not calculated" in summary


def test_a_pool_member_with_no_share_attaches_the_leads_exhibits(tmp_path):
    opinion, summary, _ = built(tmp_path, pool=POOL)
    assert "material adverse deviation Not Applicable" in opinion
    assert "Lead Company, the lead company" in opinion
    assert "those of the lead company" in summary


def test_pool_data_is_cut_to_the_companys_share(tmp_path):
    members = [POOL["members"][0] | {"share": "75%"}, POOL["members"][1] | {"share": "25%"}]
    assert (
        results_of(sample_with(tmp_path, pool=POOL | {"members": members, "data": "pool"}))["total"]["net"][
            "paid"
        ]
        == 626_148 / 4
    )


def test_public_prose_that_gives_the_estimate_is_refused(tmp_path):
    point = results_of(sample_with(tmp_path))["conclusions"]["net"]["point"]
    sample_with(
        tmp_path, comments={"other": f"I estimate {rounded_dollars(point)}, and $152.7 million is carried."}
    )
    message = refusal_of(reportgen.build, tmp_path, only=["opinion", "html"])
    assert message.count("reveals-estimate") == 1
    assert "comments.other" in message


def test_a_difference_from_schedule_p_is_never_called_reconciled(tmp_path):
    sample_with(tmp_path)
    table = tmp_path / "schedule-p.csv"
    table.write_text(table.read_text().replace("comauto,net,1998,8723", "comauto,net,1998,8923"))
    assert "comments.reconciliation" in reportgen.build(tmp_path, only=["opinion", "html"]).open_items
    assert "I also reconciled" not in page_text(tmp_path / "out" / OPINION)


def test_a_bare_draft_asserts_nothing_it_was_not_given(tmp_path):
    reportgen.init(tmp_path, SAMPLE / "net.csv")
    reportgen.build(tmp_path, only=["opinion", "html"])
    opinion = page_text(tmp_path / "out" / OPINION)
    assert "DRAFT" in opinion
    for claim in (
        "reasonable provision",
        "not discounted",
        "usual range",
        "reports no amount",
        "do not believe",
    ):
        assert claim not in opinion
    assert "[To confirm: I meet the definition" in opinion


def override(folder, text):
    (sample_with(folder) / "templates").mkdir()
    (folder / "templates" / "opinion.html.j2").write_text(text)
    return folder


def test_wording_can_be_overridden_block_by_block(tmp_path):
    override(
        tmp_path, '{% extends "default/opinion.html.j2" %}{% block iris %}<p>Our own words.</p>{% endblock %}'
    )
    reportgen.build(tmp_path, only=["opinion", "html"])
    opinion = page_text(tmp_path / "out" / OPINION)
    assert "Our own words." in opinion
    assert "IRIS ratios" not in opinion
    assert "reasonable provision" in opinion


@pytest.mark.parametrize(
    "text",
    [
        "\n{{ analysis.totals }}",
        "\n{% if %}",
        "\n{{ company.__class__.__mro__ }}",
        "\n{{ company.parse_file('x') }}",
    ],
)
def test_a_template_cannot_reach_the_estimate_or_a_file(text, tmp_path):
    assert "templates/opinion.html.j2, line 2" in refusal_of(
        reportgen.build, override(tmp_path, text), only=["opinion", "html"]
    )
