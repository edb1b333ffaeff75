"""Slips in the sample that are reported with what was probably meant."""

import pytest
from support import refusal_of, sample_with

import reportgen


def questions(folder, **changes):
    return " ".join(item["text"] for item in reportgen.check(sample_with(folder, **changes))["questions"])


def test_a_refusal_that_swapped_files_cause_names_the_swap(tmp_path):
    data = [
        {"file": f"{one}.csv", "basis": other, "units": "thousands"}
        for one, other in (("net", "gross"), ("gross", "net"))
    ]
    assert "may be swapped" in refusal_of(reportgen.analyze, sample_with(tmp_path, data=data)).splitlines()[0]


@pytest.mark.parametrize(
    ("statement", "is_swap"),
    [
        ({"net_losses": 22_380_000, "net_lae": 130_322_000}, True),
        ({"total_adjusted_capital": 19_600_000, "authorized_control_level": 118_400_000}, True),
        ({"net_lae": 22_380}, False),
    ],
)
def test_neighbors_that_fit_the_other_way_round_are_called_swapped(tmp_path, statement, is_swap):
    text = questions(tmp_path, statement=statement)
    assert ("The two may be swapped" in text) == is_swap and "zeros too many" not in text


@pytest.mark.parametrize(
    ("ratio", "is_open"), [("0.48%", True), ("4800%", True), ("10%", False), ("0%", False)]
)
def test_a_loss_ratio_a_hundred_times_out_is_an_open_item(tmp_path, ratio, is_open):
    segments = {"comauto": {"net": {"expected": {"by_origin": {"2005-2007": ratio}}}}}
    review = reportgen.check(sample_with(tmp_path, segments=segments))
    assert any("Did you mean 48" in item["detail"] for item in review["open_items"]) == is_open
    assert any("expected loss ratio" in item["text"] for item in review["questions"]) != is_open


def test_a_comment_that_misstates_surplus_or_materiality_is_questioned(tmp_path):
    wrong = "The Company's surplus is $181.4 million. My materiality standard is $5 million."
    text = questions(tmp_path, comments={"other": wrong})
    assert "surplus as $181.4 million" in text and "standard as $5 million" in text
    right = "Surplus is $118 million, and 5% of surplus is $5.9 million."
    assert "A comment gives" not in questions(tmp_path, comments={"other": right})
