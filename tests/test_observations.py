import re

import numpy as np
import pytest
from books import whole_year_end
from pytest import approx
from simulated_books import EFFECTS, simulated_book, triangles
from support import engagement_with, long_csv, page_text

import reportgen
from reportgen.study.line.observations import observations


def observed(folder):
    return {item.kind: item for item in observations(reportgen.analyze(folder).estimates[0])}


def report(folder):
    reportgen.build(folder, only=["report", "html"])
    return page_text(next(folder.glob("out/**/*report.html")))


def asked(folder):
    return [item for item in reportgen.check(folder)["questions"] if item["code"] == "unexplained"]


def test_steady_books_draw_no_remark(tmp_path):
    assert not any(observed(simulated_book(tmp_path, seed, counts=seed % 2)) for seed in range(12))


@pytest.mark.parametrize("effect", EFFECTS)
def test_each_change_is_usually_found_and_never_backwards(tmp_path, effect):
    found = [observed(simulated_book(tmp_path, seed, effect)).get(effect) for seed in range(8)]
    assert sum(map(bool, found)) >= 5 and all(item.is_up for item in found if item)


def test_the_figures_quoted_are_the_triangles_own(tmp_path):
    rows, f = triangles(1, "closure"), observed(simulated_book(tmp_path, 1, "closure"))["closure"].figures
    age = f["age"] // 12 - 1
    rates = [closed[age] / seen[age] for closed, seen in zip(rows["closed_counts"], rows["reported_counts"], strict=True) if len(seen) > age]  # fmt: skip
    assert (f["now"], f["before"]) == approx((rates[-1], np.mean(rates[:-2])))
    assert f"closed is {rates[-1]:.1%} for {2010 - age}, against an average of {np.mean(rates[:-2]):.1%} up to {2008 - age}" in report(tmp_path)  # fmt: skip


def test_a_gap_between_paid_and_reported_is_traced_to_its_year(tmp_path):
    paid = [[50, 100, 100], [50, 100], [50]]
    engagement_with(tmp_path, long_csv(paid=paid, reported=[[80, 100, 100], [80, 100], [160]]))
    text = report(tmp_path)
    assert "paid chain ladder leaves $50 unpaid, and the reported $150" in text
    assert (
        "by $100, in 2003, where 31% of reported losses are paid and the selected factors expect 63%" in text
    )


def test_the_cause_is_asked_for_until_there_is_commentary_and_is_no_open_item(tmp_path):
    (question,) = asked(simulated_book(tmp_path, 1, "closure"))
    assert (
        "claims are closing faster" in question["text"] and question["setting"] == "segments.All.commentary"
    )
    assert not asked(
        simulated_book(tmp_path, 1, "closure", segments={"All": {"commentary": "A new system."}})
    )
    steady = reportgen.analyze(simulated_book(tmp_path, 1)).open_items
    assert set(reportgen.analyze(simulated_book(tmp_path, 1, "case")).open_items) <= set(steady)


def test_a_new_quota_share_is_not_a_change_in_case_reserves(tmp_path):
    rows = triangles(2)
    for name in ("paid", "reported"):
        rows[name][5:] = [[cell / 2 for cell in row] for row in rows[name][5:]]
    assert "case" not in observed(engagement_with(tmp_path, long_csv(**rows)))


def test_a_remark_on_a_part_says_what_its_figures_leave_out(tmp_path):
    whole_year_end(tmp_path, 1, paid={"tail": 1.5})
    line = reportgen.analyze(tmp_path).estimates[0]
    gap = observed(tmp_path)["paid_reported"].figures
    assert gap["first"] == approx(line.parts["loss"].method_unpaid("paid_chain_ladder"))
    assert re.search(
        "For losses, without the claims handled apart, before the roll to December 31, 2024 and before the aggregate, the data",
        report(tmp_path),
    )
