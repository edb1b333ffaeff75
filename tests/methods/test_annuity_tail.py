"""`annuity-tail` against the paper's applications, and its invariants."""

import numpy as np
import pytest
from printed import every_printed
from support import engagement_with, long_csv, memo_result, published, refusal_of, results_of, sample_with

import reportgen
from reportgen.calc.reserving.annuity_tail import Duration, Payout, fit_blend

CASES = published("corro")
LATE = {"first_report": 11, "factors": CASES["divisors"]["inputs"]["age_to_age"]}
NAMES = {"b": "longest", "a": "shortest", "theta": "mean", "family": "family"}


LEFT_OUT = {
    "mean_payment_time": "Not computed: the tail needs only the share paid.",
    "loss_weights": "A step on the way to the mixture's share paid, which is compared.",
}


def check(found, case):
    for key in every_printed(case, found, LEFT_OUT):
        assert found[key] == pytest.approx(case["expected"][key], abs=case["tolerance"][key]), key


def duration(curve):
    start = curve["theta"] if curve["family"] == "pareto" else curve.get("a", 0)
    shape = curve.get("phi") or curve.get("alpha") or curve.get("tau", 1)
    return Duration(curve["family"], curve.get("b") or curve["theta"], start, shape, curve.get("beta", 1))


@pytest.mark.parametrize(
    "name", [name for name, case in CASES.items() if case["inputs"]["method"] == "fit_tail"]
)
def test_fits(name):
    given = CASES[name]["inputs"]
    settings = {"first_report": 11, "factors": given.get("age_to_age"), "relative_paid": given.get("G")}
    for side in ("long", "short"):
        settings[f"{side}_claims"] = {
            NAMES[key]: value for key, value in given.get(f"{side}_curve", {}).items()
        } or None
    trial = memo_result("annuity-tail", settings)["lines"][0]["trials"][0]
    check(
        {"w": trial["blend"]["short_share"], "v": trial["blend"]["level"], "tail_factor": trial["tail"]},
        CASES[name],
    )


def test_both_estimators_are_shown():
    rates = CASES["closure-duration"]["inputs"]["closure_probabilities"]
    line = memo_result("annuity-tail", LATE | {"closure_rates": rates})["lines"][0]
    closed = line["closures"]
    found = {
        "theta_hat": closed["published"],
        "theta_hat_truncated": closed["corrected"],
        "theta": closed["published"] + 11,
        "still_open": 100 * closed["still_open"][-1],
        "closed": [100 * share for share in closed["closing"]],
    }
    check(found, CASES["closure-duration"])
    check(found, CASES["truncated-duration"])
    check({"G_after_first": line["relative_paid"][1:]}, CASES["divisors"])
    blend = line["trials"][0]["blend"]
    check(
        {"w": blend["short_share"], "v": blend["level"], "tail_factor": line["tail"]},
        CASES["exponential-truncated"],
    )
    assert [trial["estimator"] for trial in line["trials"]] == ["corrected", "published"] * 2


@pytest.mark.parametrize("name", [name for name in CASES if name.startswith("pattern")])
def test_families(name):
    curve, times = CASES[name]["inputs"]["curve"], CASES[name]["inputs"]["times"]
    payout = Payout(
        [duration(part) for part in curve.get("components", [curve])], curve.get("count_weights", [1])
    )
    check(
        {"paid_share": payout.paid_share(times).tolist(), "mean_duration": payout.durations[0].mean},
        CASES[name],
    )


def test_the_deferred_linear_curve_is_the_printed_cubic():
    given, printed = CASES["deferred-cubic"]["inputs"], CASES["deferred-cubic"]["expected"]
    longest = given["a"] + 3 * given["theta_hat"]
    assert longest == printed["b"]
    times = np.arange(given["a"], longest + 1)
    paid = Payout([Duration("linear", longest, given["a"])]).paid_share(times)
    assert (
        np.round(paid * printed["denominator"], 6).tolist()
        == np.polyval(printed["numerator_coefficients"], times).tolist()
    )


def test_a_first_report_in_months_is_refused(tmp_path):
    folder = sample_with(tmp_path, methods={"annuity-tail": {"first_report": 72}})
    assert "in years, not months, of at most 8" in refusal_of(results_of, folder)


def test_escalation_lengthens_an_exponential():
    grown = Payout([Duration("exponential", 5)], escalation=np.expm1(0.05)).paid_share([3, 20])
    assert grown == pytest.approx(Payout([Duration("exponential", 1 / 0.15)]).paid_share([3, 20]), abs=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_no_point_of_the_square_fits_better(seed):
    reports, long = np.arange(5.0, 11), Payout([Duration("linear", 60)])
    relative = 1 / np.cumprod(np.random.default_rng(seed).normal(1 + 0.03 * (seed - 2), 0.01, 6))[::-1]
    blend, slow = fit_blend(reports, relative, reports, long, None), long.paid_share(reports)
    share, level = np.mgrid[0:1:101j, 0:1:101j][..., None]
    assert blend.error <= ((share + (1 - share) * slow - level * relative) ** 2 @ reports).min() + 1e-12


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"factors": [1.01]}, "two late factors"),
        ({"long_claims": {"family": "linear", "longest": 10}}, "cannot be told apart"),
        ({"long_claims": {"family": "weibull", "scale": 10}}, "needs `shape`"),
        ({"long_claims": {"family": "exponential"}}, "or closure rates"),
        ({"fit_weights": [1]}, "Give 9 weights"),
    ],
)
def test_refusals(settings, words):
    assert words in refusal_of(memo_result, "annuity-tail", LATE | settings)


def test_a_segment_can_take_the_tail(tmp_path):
    folder = sample_with(
        tmp_path,
        methods={"annuity-tail": {"segments": "ppauto"}},
        segments={"ppauto": {"net": {"paid": {"tail": {"method": "annuity-tail", "reason": "A test."}}}}},
    )
    analysis = reportgen.analyze(folder)
    run, estimate = (
        analysis.runs["annuity-tail"],
        next(item for item in analysis.estimates if item.name == "ppauto"),
    )
    assert estimate.developments["paid"].tail == run.result.lines[0].tail > 1
    assert "long_claims" in run.contribution.open_items


def test_closure_rates_come_from_claim_counts(tmp_path):
    def rows(values):
        return [values[: 6 - index] for index in range(6)]

    data = long_csv(
        paid=rows([50, 80, 90, 94, 96, 97]),
        reported_counts=rows([200] * 6),
        closed_counts=rows([0, 50, 80, 100, 110, 119]),
    )
    results = results_of(engagement_with(tmp_path, data, methods={"annuity-tail": {}}))
    assert results["methods"]["annuity-tail"]["result"]["lines"][0]["closures"]["rates"] == pytest.approx(
        [0.1, 0.1]
    )
