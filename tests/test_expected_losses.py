"""Expected losses from trend, rate changes and the experience of chosen origins."""

import json

import numpy as np
import pytest
from pytest import approx
from support import ROOT, engagement_with, long_csv, page_text, refusal_of, results_of

import reportgen
from reportgen.calc.reserving.rate_levels import shares_at_new_rates
from reportgen.periods import Period
from reportgen.study.segment.forecast import forecast

CASE = ROOT / "tests" / "data" / "practice" / "rate-changes"
# Chain ladder ultimates of 600, 900 and 600.
PAID = [[250, 500, 600], [375, 750], [250]]
ON_PREMIUM = long_csv(paid=PAID, premium=[1000, 1100, 1200])
ON_PAYROLL = long_csv(paid=PAID, exposure=[40_000, 50_000, 60_000])
ON_BOTH = long_csv(paid=PAID, premium=[1000, 1100, 1200], exposure=[40_000, 50_000, 60_000])
# Average levels of 1, 1.1 and 1.2.
RISE = [{"date": "2002-01-01", "change": "20%"}]
EARLY = {"from_origins": "2001-2002", "reason": "Mature."}
PER_100 = {"size": 100, "name": "$100 of payroll"}


def selecting(folder, csv=ON_PREMIUM, **chosen):
    return engagement_with(folder, csv, segments={"All": {"net": chosen}})


def ultimates(folder, method="expected_loss_ratio"):
    return results_of(folder)["segments"]["All"]["net"]["methods"][method]["ultimate_by_origin"]


def test_worked_case():
    expected = json.loads((CASE / "expected.json").read_text(encoding="utf-8"))
    found = results_of(CASE)
    assert found["total"]["net"]["selected"]["unpaid"] == approx(
        expected["total.net.selected.unpaid"], abs=1e-3
    )
    effects = {item["subject"]: item["effect"] for item in found["judgments"] if item["reason"]}
    assert effects["Trend"] > 0 > effects["Rate changes"]


@pytest.mark.parametrize("term", [0, 6, 12, 36])
def test_shares_match_policies_counted_one_by_one(term):
    changes, written = np.array([-30, -7.5, 0, 4, 13]), np.arange(-40, 12, 0.001) + 0.0005
    earned = np.clip(np.minimum(written + max(term, 0.001), 12) - np.maximum(written, 0), 0, None)
    counted = [earned[written > change].sum() / earned.sum() for change in changes]
    assert shares_at_new_rates(np.array([0.0]), np.array([12.0]), changes, term)[0] == approx(
        counted, abs=1e-3
    )


@pytest.mark.parametrize(
    ("csv", "chosen", "latest"),
    [
        (ON_PREMIUM, {}, 1500 / 2100 * 1200),
        (ON_PREMIUM, {"trend": "10%", "rate_changes": RISE}, (726 + 990) / 2400 * 1200),
        (ON_PREMIUM, {"rate_changes": {"changes": RISE, "term": 0}}, 1500 / 2300 * 1200),
        (ON_PREMIUM, {"expected": EARLY | {"by_origin": {2003: "50%"}}}, 600),
        (ON_PAYROLL, {"trend": "10%", "rate_changes": RISE, "exposure_unit": PER_100}, 1716 / 900 * 600),
        (ON_PAYROLL, {"expected": {"loss_cost": {2003: 2}}, "exposure_unit": 100}, 1200),
        (ON_BOTH, {"expected": EARLY | {"on_exposure": True}, "rate_changes": RISE}, 1000),
    ],
)
def test_against_a_calculation_by_hand(tmp_path, csv, chosen, latest):
    assert ultimates(selecting(tmp_path, csv, **{"expected": EARLY, **chosen}))[-1] == approx(latest)


def test_cape_cod_takes_the_trend_and_the_rate_changes(tmp_path):
    by_hand = {"trend": "10%", "on_level": {2001: 1.2, 2002: 1.2 / 1.1}}
    assert ultimates(selecting(tmp_path / "a", trend="10%", rate_changes=RISE), "paid_cape_cod") == approx(
        ultimates(selecting(tmp_path / "b", cape_cod=by_hand), "paid_cape_cod")
    )


def test_a_period_that_has_not_begun(tmp_path):
    def work(name, csv, **chosen):
        return (
            reportgen.analyze(selecting(tmp_path / name, csv, trend="10%", **chosen)).estimates[0].indications
        )

    payroll = work("a", ON_PAYROLL, expected=EARLY, exposure_unit=PER_100)
    found = forecast(payroll, Period.year(2005), exposure=70_000)
    assert (found.rate, found.losses) == approx((1716 / 900 * 1.21, 1716 / 900 * 1.21 * 700))
    later = [*RISE, {"date": "2004-01-01", "change": "50%"}]
    priced = work("b", ON_PREMIUM, expected=EARLY, rate_changes=later)
    assert forecast(priced, Period.year(2004), premium=100).losses == approx(71.5 * 1.1 / 1.25)
    assert forecast(work("c", ON_PREMIUM, expected="60%"), Period.year(2004), premium=100).losses == approx(
        60
    )


def test_a_loss_cost_selected_for_next_year(tmp_path):
    data = [{"file": name, "units": "dollars"} for name in ("data.csv", "payroll.csv")]
    chosen = {"expected": {"loss_cost": {"2003-2004": 2}}, "trend": "10%", "exposure_unit": 100}
    engagement_with(tmp_path, long_csv(paid=PAID), data=data, segments={"All": {"net": chosen}})
    payroll = "Accident Year,Exposure\n2001,40000\n2002,50000\n2003,60000\n2004,70000\n"
    (tmp_path / "payroll.csv").write_text(payroll, encoding="utf-8")
    work = reportgen.analyze(tmp_path).estimates[0].indications
    assert forecast(work, Period.year(2004), exposure=70_000).losses == approx(1400)


def test_the_report_gives_the_cost_in_the_users_unit(tmp_path):
    selecting(tmp_path, ON_PAYROLL, expected=EARLY, trend="10%", exposure_unit=PER_100)
    reportgen.build(tmp_path, only=["html"])
    report = tmp_path / "out" / "confidential" / "actuarial-report.html"
    assert "loss cost of 1.91 per $100 of payroll for 2003" in page_text(report)


@pytest.mark.parametrize(
    ("csv", "chosen", "words"),
    [
        (ON_PREMIUM, {"expected": EARLY | {"from_method": "paid_bf"}}, "itself rests on expected losses"),
        (ON_PREMIUM, {"expected": EARLY | {"from_method": "paid_chainladder"}}, "paid_chain_ladder"),
        (ON_PREMIUM, {"expected": EARLY | {"from_method": "reported_chain_ladder"}}, "no reported losses"),
        (ON_PREMIUM, {"expected": EARLY | {"ratio": "60%"}}, "not both"),
        (ON_PREMIUM, {"expected": {"from_origins": "1999-2002"}}, "from 2001 to 2003"),
        (ON_PREMIUM, {"expected": {"from_method": "paid_chain_ladder"}}, "which origins"),
        (ON_PREMIUM, {"rate_changes": RISE * 2}, "two changes are dated 2002-01-01"),
        (ON_PREMIUM, {"rate_changes": [{"date": "2002-01-01", "change": 1.05}]}, "% sign"),
        (ON_PREMIUM, {"rate_changes": RISE, "cape_cod": {"on_level": {2001: 1.1}}}, "remove `cape_cod"),
        (ON_PREMIUM, {"trend": 1.05}, "trend"),
        (long_csv(paid=PAID), {"expected": EARLY}, "no premium or exposure"),
        (long_csv(paid=PAID, premium=[0, 5, 5]), {"expected": EARLY}, "no positive premium for 2001"),
    ],
)
def test_refusals(tmp_path, csv, chosen, words):
    message = refusal_of(results_of, selecting(tmp_path, csv, **chosen))
    assert words in message and "engagement.yaml" in message
