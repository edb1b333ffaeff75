"""How discounts, margins, premium reserves and reinsurance credit reach the report and the opinion."""

import pytest
from ruamel.yaml import YAML
from support import ROOT, page_text, refusal_of, sample_with

import reportgen
from reportgen.reports.opinion.stress import stresses

VALUATIONS = {
    "fair-value": {"risk_free": 0.04, "target_return": 0.1, "reserve_charge": 0.2},
    "risk-margin": {"rate": 0.04, "target_return": 0.1},
    "discounting": {"rate": 0.04},
}
CREDIT = {
    "ratings": {"A": {"lost": 0.5, "probability": 0.01}},
    "reason": "Judged.",
    "paths": 1000,
    "reinsurers": [{"name": "Hidden Re", "rating": "A", "share": 1}],
}


def analysis_of(folder, **changes):
    return reportgen.analyze(sample_with(folder, **changes))


def text_of(folder, document):
    reportgen.build(folder, folder / "out", only=[document, "html"])
    return page_text(next((folder / "out").rglob(f"{document}.html")))


@pytest.mark.parametrize(
    "names", [list(VALUATIONS), ["discounting"], ["risk-margin", "discounting"], ["fair-value"]]
)
def test_one_bridge_starts_from_the_central_estimate(tmp_path, names):
    analysis = analysis_of(tmp_path, methods={name: VALUATIONS[name] for name in names})
    (bridge,) = [
        item for run in analysis.runs.values() for item in run.exhibits if item.key.endswith(".bridge")
    ]
    titles, amounts = bridge.columns[0].values, bridge.columns[5].values
    assert amounts[0] == pytest.approx(analysis.totals["net"].unpaid)
    assert titles.count("Discounted") == 1
    assert len(titles) == 2 + 3 * ("risk-margin" in names) + 2 * ("fair-value" in names)
    assert not analysis.open_items


@pytest.mark.parametrize("name", ["fair-value", "reasonable-range"])
def test_a_carried_amount_typed_in_dollars_is_refused(tmp_path, name):
    methods = {name: VALUATIONS.get(name, {}) | {"carried": 250_000_000}}
    with pytest.raises(reportgen.ReportgenError, match="If it is in dollars, write 250,000"):
        analysis_of(tmp_path, methods=methods)


def test_estimates_move_to_the_carried_basis(tmp_path):
    nominal = analysis_of(tmp_path).positions["net"]
    statement = {
        "net_losses": 130_322_000 - 20_000_000,
        "nontabular_discount": 20_000_000,
        "basis": {"discounted": True},
    }
    analysis = analysis_of(tmp_path, statement=statement)
    position = analysis.positions["net"]
    assert position.finding.carried_less == nominal.finding.carried_less
    assert position.nominal_carried == nominal.finding.carried
    assert position.ties and not analysis.open_items
    assert "reduced by the Company’s discount of $20,000,000" in text_of(tmp_path, "actuarial-report")


def test_nominal_outcomes_and_ranges_meet_the_reserves_before_discount(tmp_path):
    statement = {"net_losses": 110_322_000, "nontabular_discount": 20_000_000, "basis": {"discounted": True}}
    folder = sample_with(tmp_path, statement=statement, methods={"reasonable-range": {}})
    assert "The carried reserve of $152.7 million is inside the range" in text_of(folder, "actuarial-report")
    discounted, nominal = reportgen.analyze(folder), analysis_of(tmp_path / "nominal")
    assert [case.shortfall for case in stresses(discounted)] == [case.shortfall for case in stresses(nominal)]


def test_outcomes_are_set_against_the_carried_reserve_before_discount(tmp_path):
    methods = {
        "sufficiency": {},
        "materiality": {},
        "method-variability": {},
        "fair-value": VALUATIONS["fair-value"],
    }
    nominal = analysis_of(tmp_path, methods=methods).runs
    statement = {"net_losses": 110_322_000, "nontabular_discount": 20_000_000, "basis": {"discounted": True}}
    runs = analysis_of(tmp_path, methods=methods, statement=statement).runs
    for found in (nominal, runs):
        assert found["sufficiency"].result.carried == 152_702
        assert found["materiality"].result.carried.end.amount == 152_702
        assert found["method-variability"].result.carried == 152_702
    assert runs["fair-value"].result.carried == 132_702
    assert nominal["sufficiency"].result.booked is None
    assert "As booked it is $132.7 million" in text_of(tmp_path, "sufficiency")


@pytest.mark.parametrize(
    ("methods", "words"),
    [
        ({"materiality": {"standard": {"amount": 11_840_000}}}, "write 11,840."),
        ({"sufficiency": {"carried": 152_702_000}}, "write 152,702."),
        ({"method-variability": {"carried": 152_702_000}}, "(methods.method-variability.carried)"),
    ],
)
def test_dollars_typed_for_thousands_are_refused(tmp_path, methods, words):
    assert words in refusal_of(analysis_of, tmp_path, methods=methods)


def test_a_margin_needs_its_amount_and_must_agree_with_the_method(tmp_path):
    statement = {"basis": {"risk_margin": True}}
    before = analysis_of(tmp_path, statement=statement)
    assert set(before.open_items) == {"statement.net_risk_margin", "statement.gross_risk_margin"}
    statement |= {"net_risk_margin": 1_000_000, "gross_risk_margin": 1_000_000}
    methods = {"risk-margin": VALUATIONS["risk-margin"] | {"held": "narrow"}}
    after = analysis_of(tmp_path, statement=statement, methods=methods)
    assert after.positions["net"].finding.low == before.positions["net"].finding.low + 1_000_000
    assert list(after.open_items) == ["statement.differences.net_risk_margin"]
    statement["differences"] = {"net_risk_margin": "Management uses a lower return."}
    assert not analysis_of(tmp_path, statement=statement, methods=methods).open_items
    assert "explicit risk margin is meant to pay investors" in text_of(tmp_path, "statement-of-opinion")


def test_the_opinion_describes_discount_premium_and_credit(tmp_path):
    example = YAML(typ="safe").load(
        (ROOT / "assets/examples/unearned-premium/input.yaml").read_text(encoding="utf-8")
    )
    for policies in example["settings"]["policy_years"]:
        policies["year"] -= 19
    methods = {
        "discounting": {
            "rate": 0.04,
            "carried_discount": {"segments": "wkcomp", "authority": "a permitted practice"},
        },
        "unearned-premium": example["settings"] | {"carried": 20000},
        "uncollectible-reinsurance": CREDIT,
    }
    statement = {"long_duration_gross": None, "long_duration_net": None}
    analysis = analysis_of(
        tmp_path, methods=methods, statement=statement, conclusions={"premium_reserves_reasonable": True}
    )
    assert analysis.amounts["long_duration_net"] == 17_500_000
    assert set(analysis.open_items) == {
        "statement.differences.nontabular_discount",
        "statement.basis.discounted",
        "methods.discounting.rate_source",
        "conclusions.premium_reserves_reasonable",
    }
    ceded = analysis.totals["gross"].unpaid - analysis.totals["net"].unpaid
    assert analysis.runs["uncollectible-reinsurance"].result.recoverable == pytest.approx(ceded)
    text = text_of(tmp_path, "statement-of-opinion")
    assert text.count("$20,000,000 direct and assumed, $2,500,000 ceded and $17,500,000 net") == 3
    assert "under a permitted practice, at 4% a year" in text
    assert "The expected loss is below my materiality standard" in text
    assert "Hidden Re" not in text
