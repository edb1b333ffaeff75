"""The default distribution, its correlation, and the backtest that checks it."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from support import PANEL, command, engagement_with, long_csv, page_text, refusal_of, results_of, sample_with

import reportgen
from reportgen.calc.distribution import ClosedForm
from reportgen.calc.variability.calibrated import Calibrated
from reportgen.calc.variability.scoring import crps, uniform_distance

PAID = [[100, 180, 210, 220], [110, 190, 230], [120, 230], [130]]
REPORTED = [[170, 210, 225, 228], [160, 230, 245], [200, 260], [190]]
AWKWARD = {
    "ordinary": {"paid": PAID, "reported": REPORTED, "premium": [300] * 4},
    "paid only": {"paid": PAID},
    "all zero": {"paid": [[0, 0, 0], [0, 0], [0]], "reported": [[0, 0, 0], [0, 0], [0]]},
    "negative": {"paid": [[-5, -9, -4], [3, -2], [-1]], "reported": [[-5, -9, -8], [3, -6], [-4]]},
    "falling": {"paid": [[100, 90, 85], [100, 92], [100]]},
    "sparse": {"paid": [[0, 0, 900], [0, 1], [2]], "reported": [[0, 5, 900], [0, 1], [40]]},
    "one ratio": {"paid": [[7, 8], [7]]},
}


def net_of(**triangles):
    frame = pd.read_csv(io.StringIO(long_csv(**triangles)))
    results = reportgen.estimate(frame, units="thousands")
    return results["segments"]["All"]["net"], results["total"]["net"]


@pytest.fixture(scope="module")
def panel():
    return pd.read_csv(PANEL)


@pytest.mark.parametrize("name", AWKWARD)
def test_every_estimate_has_increasing_percentiles_around_it(name):
    segment, total = net_of(**AWKWARD[name])
    outcomes = segment["outcomes"]
    assert outcomes["mean"] == pytest.approx(segment["selected"]["unpaid"])
    assert (np.diff([outcomes["percentiles"][str(level)] for level in range(1, 100)]) > 0).all()
    assert total["outcomes"] == outcomes


@pytest.mark.parametrize("spread", [0.05, 0.3, 0.8, 2.0])
def test_moments_quantiles_and_shares_agree(spread):
    model = Calibrated(100, 100, spread, skew=1.0, tails=0.5)
    levels = (np.arange(20_000) + 0.5) / 20_000
    values = model.quantiles(levels)
    assert values.min() >= 0
    assert values.mean() == pytest.approx(100, rel=0.002)
    assert values.std() == pytest.approx(model.sd, rel=0.02)
    assert model.cdfs(values[200::500]) == pytest.approx(levels[200::500], abs=1e-6)
    assert model.cdf(-1) == 0


def test_the_carried_reserve_is_not_an_input():
    thin, fat = (net_of(**AWKWARD["ordinary"], ibnr=[amount] * 4)[0] for amount in (1, 500))
    assert thin["carried"] < fat["carried"]
    assert thin["outcomes"] == fat["outcomes"]


def test_a_larger_book_is_relatively_narrower():
    small, large = (net_of(paid=[[cell * by for cell in row] for row in PAID])[0] for by in (1, 1000))
    assert large["outcomes"]["sd"] / 1000 < small["outcomes"]["sd"]
    assert "less than $1 million is unpaid" in small["outside_evidence"]


def test_the_total_follows_the_stated_correlations(tmp_path):
    names = list(results_of(sample_with(tmp_path))["segments"])
    chosen = {"default": "10%", "pairs": [{"between": names[:2], "value": 0.8}]}
    results = results_of(sample_with(tmp_path, correlation=chosen))
    sds = np.array([segment["net"]["outcomes"]["sd"] for segment in results["segments"].values()])
    variance = 0.9 * sds @ sds + 0.1 * sds.sum() ** 2 + 2 * 0.7 * sds[0] * sds[1]
    total = results["total"]["net"]
    assert total["outcomes"]["sd"] == pytest.approx(variance**0.5)
    assert total["outcomes"]["mean"] == pytest.approx(total["selected"]["unpaid"])


@pytest.mark.parametrize(
    ("chosen", "words"),
    [
        (-0.9, "cannot all hold"),
        ("150%", "correlation"),
        ({"pairs": [{"between": ["x", "y"], "value": 0}]}, "no segment 'x'"),
    ],
)
def test_impossible_correlations_are_refused_at_their_line(chosen, words, tmp_path):
    message = refusal_of(results_of, sample_with(tmp_path, correlation=chosen))
    assert words in message
    assert "engagement.yaml, line" in message


def test_the_report_warns_outside_the_evidence_and_the_opinion_gives_no_figure(tmp_path):
    folder = engagement_with(
        tmp_path, long_csv(paid=PAID), methods=["mack", "bootstrap"], conclusions={"cites": ["mack"]}
    )
    reportgen.build(folder, only=["report", "opinion", "html"])
    report = page_text(folder / "out" / "confidential" / "actuarial-report.html")
    assert "less reliable where there are fewer than ten years of history; where" in report
    opinion = page_text(folder / "out" / "public" / "statement-of-opinion.html")
    assert "Mack’s model" in opinion
    assert "percentile" not in opinion


def test_scores_match_their_closed_forms():
    assert crps(ClosedForm("normal", 0, 1), 0) == pytest.approx((2**0.5 - 1) / np.pi**0.5, rel=0.015)
    assert uniform_distance(np.array([0.1, 0.2, 0.3, 0.4])) == pytest.approx(0.6)


def test_the_panel_gives_the_published_validation(panel):
    known = panel[panel.DevelopmentYear <= 1997]
    is_positive = (known.CumPaidLoss > 0) & (known.EarnedPremNet > 0)
    kept = is_positive.groupby([known.GRCODE, known.LOB]).all()
    books = panel[pd.MultiIndex.from_frame(panel[["GRCODE", "LOB"]]).isin(kept[kept].index)]
    result = reportgen.backtest(books, 1997, complete=True, min_carried=1000, defaults=1)
    default, mack = result["models"]["default"], result["models"]["mack_reported"]
    assert default["books"] == 261
    assert (mack["coverage_90"], mack["crps_to_carried"]) == pytest.approx((0.697, 0.153), abs=0.001)
    assert 0.87 <= default["coverage_90"] <= 0.93
    assert default["crps_to_carried"] < mack["crps_to_carried"]
    assert result["estimates"]["selected"]["median_absolute_error"] <= 0.155
    latest = reportgen.backtest(books, 1997, complete=True, min_carried=1000)
    selected, ends = latest["estimates"]["selected"], latest["range"]
    assert (selected["median_absolute_error"], latest["models"]["default"]["coverage_90"]) == pytest.approx(
        (0.132, 0.931), abs=0.001
    )
    assert selected["mean_error_to_carried"] <= 0.160
    assert ends["held"] >= 0.6 and ends["median_half_width"] <= 0.15


def test_later_data_moves_the_outcome_and_not_the_estimate(panel):
    own = panel[(panel.GRCODE == 1767) & (panel.LOB == "ppauto")]
    changed = own.assign(IncurLoss=own.IncurLoss + 1000 * (own.DevelopmentYear > 1997))
    before, after = (reportgen.backtest(frame, 1997)["books"][0] for frame in (own, changed))
    assert (
        before["actual"]
        == own[own.DevelopmentLag == 10].IncurLoss.sum() - own[own.DevelopmentYear == 1997].CumPaidLoss.sum()
    )
    assert after["actual"] == before["actual"] + 9000
    assert after["estimates"] == before["estimates"]


def test_one_companys_history_gives_a_page(panel, tmp_path):
    source = tmp_path / "history.csv"
    panel[(panel.GRCODE == 1767) & (panel.DevelopmentYear <= 1997)].to_csv(source, index=False)
    result = reportgen.backtest(source, [1993, 1995], out=tmp_path, only=["html"])
    assert "owe much to chance" in page_text(tmp_path / "backtest.html")
    assert (
        json.loads(command("backtest", source, "--as-of", 1993, "--as-of", 1995, "--json").stdout)["models"]
        == result["models"]
    )
    assert "The data begins in 1988" in refusal_of(reportgen.backtest, source, 1987)
    assert "nothing after 1997" in refusal_of(reportgen.backtest, source, 1997)
