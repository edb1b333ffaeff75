import numpy as np
from books import whole_year_end
from pytest import approx
from support import engagement_with, long_csv, page_text

import reportgen
from reportgen.reports.exhibits.diagnostics import diagnostic_charts

PAID = [[100, 200, 260, 273], [100, 200, 260], [100, 260], [130]]
REPORTED = [[200, 250, 280, 280], [250, 290, 320], [200, 280], [260]]


def plotted(folder):
    analysis = reportgen.analyze(folder)
    line = analysis.estimates[0]
    return line, {
        chart.key[1:]: {item.label: np.asarray(item.values) for item in chart.plot.series}
        for chart in diagnostic_charts(line, "", analysis.changes)
    }


def test_each_chart_plots_its_own_ratio(tmp_path):
    csv = long_csv(
        paid=PAID, reported=REPORTED, premium=[400] * 4,
        reported_counts=[[20] * len(row) for row in PAID], closed_counts=[[10, 15, 18, 19], [5, 14, 18], [12, 16], [15]],
    )  # fmt: skip
    prior = [{"segment": "All", "origin": year, "ultimate": 300} for year in (2001, 2002)]
    line, charts = plotted(engagement_with(tmp_path, csv, prior_estimates=prior))
    assert charts["paid_share"]["12 months"] == approx([0.5, 0.4, 0.5, 0.5])
    assert charts["case_per_claim"]["12 months"] == approx([10, 10, 12.5, 26])
    assert charts["closure"]["12 months"] == approx([0.5, 0.25, 0.6, 0.75])
    assert charts["calendar"]["Paid"] == approx([200 / 220 - 1, 460 / 480 - 1, 520 / 480 - 1])
    assert charts["loss_ratios"]["Last report"] == approx([0.75, 0.75, np.nan, np.nan], nan_ok=True)
    gap = charts["method_gaps"]["Paid chain ladder"]
    assert gap == approx(line.ultimates["paid_chain_ladder"] / line.ultimate - 1)
    reportgen.build(tmp_path, only=["report", "html"])
    assert "Average case reserve on an open claim" in page_text(next(tmp_path.glob("out/**/*report.html")))


def test_too_little_data_gives_no_chart(tmp_path):
    assert not plotted(engagement_with(tmp_path, long_csv(paid=[[1, 2], [3]], reported=[[2, 3], [4]])))[1]


def test_triangle_charts_are_of_the_losses_without_claims_apart_and_ratios_of_the_whole_line(tmp_path):
    line, charts = plotted(whole_year_end(tmp_path, 1))
    own = line.parts["loss"].data.triangles
    assert charts["paid_share"]["9 months"] == approx(own["paid"].values[:, 0] / own["reported"].values[:, 0])
    assert charts["loss_ratios"]["This report"] == approx(line.ultimate / line.premium)
