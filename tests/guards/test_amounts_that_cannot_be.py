"""Amounts and statements that do not fit the rest of the file."""

import pandas as pd
import pytest
from support import SAMPLE, engagement_with, long_csv, page_text, results_of, sample_with

import reportgen


def checked(folder, **changes):
    """Open items and questions, each by setting."""
    found = reportgen.check(sample_with(folder, **changes) if changes else folder)
    return (
        {item["setting"]: item["detail"] for item in found["open_items"]},
        {item["setting"]: item["text"] for item in found["questions"]},
    )


@pytest.mark.parametrize(
    ("statement", "setting", "words"),
    [
        ({"surplus": 118_400}, "surplus", "thousands typed for dollars"),
        ({"total_adjusted_capital": 118_400}, "total_adjusted_capital", "thousands typed for dollars"),
        ({"authorized_control_level": 19_600}, "authorized_control_level", "thousands typed for dollars"),
        ({"earned_premium": 128_359}, "earned_premium", "thousands typed for dollars"),
        ({"history": {2005: {"surplus": 98_300}}}, "history.2005.surplus", "thousands typed for dollars"),
        ({"asbestos": 9e9, "differences": {"asbestos": "It is."}}, "asbestos", "more than the whole"),
        ({"asbestos": 90e6, "environmental": 90e6}, "asbestos", "$180,000,000, more than the whole"),
        ({"salvage_subrogation": 2.15e9}, "salvage_subrogation", "three zeros too many"),
        ({"long_duration_net": 2e6, "long_duration_gross": 1e6}, "long_duration_net", "more than the whole"),
    ],
)
def test_an_impossible_amount_is_an_open_item_at_its_own_setting(tmp_path, statement, setting, words):
    items, _ = checked(tmp_path, statement=statement)
    assert words in items[f"statement.{setting}"]
    assert [key for key, detail in items.items() if " at $" in detail] == [f"statement.{setting}"]


def test_an_extraordinary_company_can_say_so_and_is_still_asked(tmp_path):
    statement = {"history": {2002: {"surplus": 100_000}}, "differences": {"history": "A shell until 2003."}}
    items, questions = checked(tmp_path, statement=statement)
    assert not items and "statement.history.2002.surplus" in questions


@pytest.mark.parametrize(
    ("amount", "basis", "outcome"),
    [
        (11_840, "a tenth of surplus", "item"),
        (5_920_000, "Ten percent of the Company's policyholders' surplus", "item"),
        (1_184_000, "roughly 10% of surplus, which I think prudent", "item"),
        (8_000_000, "10% of surplus, reduced for the thin capital", "question"),
        (12_000_000, "about one-tenth of capital and surplus", None),
        (7_635_100, "the lesser of 10% of surplus and 5% of net reserves", None),
    ],
)
def test_the_standard_is_tested_against_its_words(tmp_path, amount, basis, outcome):
    items, questions = checked(tmp_path, conclusions={"materiality": {"amount": amount, "basis": basis}})
    setting = "conclusions.materiality.basis"
    assert (setting in items, setting in questions) == (outcome == "item", outcome == "question")
    assert ("thousands typed for dollars" in items.get(setting, "")) == (amount == 11_840)


def test_swapped_net_and_gross_files_are_an_open_item(tmp_path):
    data = [
        {"file": "gross.csv", "basis": "net", "units": "thousands"},
        {"file": "net.csv", "basis": "gross", "units": "thousands"},
    ]
    assert "may be swapped" in checked(tmp_path, data=data, segments=None)[0]["data.basis"]


def test_files_in_different_units_need_the_units_of_typed_amounts(tmp_path):
    expected = results_of(sample_with(tmp_path))["conclusions"]["net"]["point"]
    gross = pd.read_csv(SAMPLE / "gross.csv")
    gross[["IncurLoss", "CumPaidLoss", "BulkLoss", "GrossPremium"]] *= 1000
    gross.to_csv(tmp_path / "dollars.csv", index=False)
    data = [
        {"file": "net.csv", "basis": "net", "units": "thousands"},
        {"file": "dollars.csv", "basis": "gross", "units": "dollars"},
    ]

    items, questions = checked(tmp_path, data=data, defaults=1)
    assert "amount_units" not in items and "taken in thousands" in questions["amount_units"]
    assert "taken in dollars" in checked(tmp_path, data=data[::-1], defaults=1)[0]["amount_units"]
    assert "amount_units" in checked(tmp_path, data=data, defaults=2)[0]
    settled = results_of(sample_with(tmp_path, data=data[::-1], amount_units="thousands"))
    assert not settled["open_items"] and settled["conclusions"]["net"]["point"] == expected


def test_the_opinion_never_says_that_reserves_are_and_are_not_discounted(tmp_path):
    method = {
        "rate": "3%",
        "rate_source": "Treasuries",
        "carried_discount": {"authority": "a permitted practice", "segments": ["wkcomp"]},
    }
    items, _ = checked(
        tmp_path,
        methods={"discounting": method},
        statement={"differences": {"nontabular_discount": "Noted."}},
    )
    assert list(items) == ["statement.basis.discounted"]
    reportgen.build(tmp_path, only=["opinion", "html"])
    assert "are not discounted" not in page_text(tmp_path / "out/public/statement-of-opinion.html")


@pytest.mark.parametrize(
    ("gross", "outcome"),
    [([400, 400], "item"), ([400, 250], "question"), ([250, None], None), ([200, 200], None)],
)
def test_ceding_nothing_is_tested_against_the_datas_premium(tmp_path, gross, outcome):
    csv = long_csv(paid=[[100, 200], [110]], EarnedPremNet=[250, 250], EarnedPremDIR=gross)
    items, questions = checked(engagement_with(tmp_path, csv, conclusions={"gross_equals_net": True}))
    setting = "conclusions.gross_equals_net"
    assert (setting in items, setting in questions) == (outcome == "item", outcome == "question")


@pytest.mark.parametrize(("standard", "is_asked"), [(6_000_000, True), (40_000_000, False)])
def test_declaring_no_risk_is_set_against_the_distribution(tmp_path, standard, is_asked):
    conclusions = {"rmad": False, "materiality": {"amount": standard, "basis": "judgment"}}
    found = reportgen.check(sample_with(tmp_path, conclusions=conclusions))
    assert ("rmad-chance" in [item["code"] for item in found["questions"]]) is is_asked
