"""Fit the default distribution of outcomes, cross-validate it by company, and write its parameters.

Usage: python scripts/fit_outcomes.py [--check]

With --check nothing is written, and the exit status says whether the stored parameters are the fitted ones.
"""

import json
import sys
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
from scipy.optimize import brentq, minimize, minimize_scalar
from scipy.special import log_ndtr, ndtri

from reportgen.calc.variability.calibrated import (
    WIDEST_SPREAD,
    Calibration,
    calibrated,
    scores_of,
    spread_parts,
)
from reportgen.calc.variability.scoring import coverage
from reportgen.engagement.calibration import CALIBRATION_FILE
from reportgen.engagement.model import Engagement, EngagementFile
from reportgen.formats import Units
from reportgen.study.backtest.scores import score_by_line, score_by_size, score_estimate, score_model
from reportgen.study.backtest.trials import DEFAULT, by_company, company_total, default_estimate
from reportgen.study.segment.outcomes import is_complete
from reportgen.workflow.backtesting import gather_trials

PANEL = Path(__file__).parent.parent / "tests" / "data" / "schedule-p-1988-1997.csv.gz"
AS_OF, LEAST_CARRIED, FOLDS = 1997, 1000, 10
WEIGHTS = ("term", "volatility", "disagreement", "size")
UNWEIGHTED = Calibration(
    1, 1, 1, 1, skew=1, tails=0.5, unmeasured_volatility=1, paid_only=1, sparseness=0, correlation=0
)
# The likelihood alone lets a few wild outcomes set the skew. This weight on uneven percentiles restrains it.
EVENNESS = 15


def normal_scores(signs, actuals):
    """A function from the weights and the shape to each outcome's normal score, and the log of its density."""
    squares = np.array([spread_parts(item, UNWEIGHTED) for item in signs]) ** 2
    multiples = np.array(
        [1 + (actual - item.unpaid) / item.base for item, actual in zip(signs, actuals, strict=True)]
    )

    def scores(weights, skew, tails):
        spreads = np.minimum(np.sqrt(squares @ np.square(weights)), WIDEST_SPREAD)
        at, beside = scores_of([multiples, multiples + 1e-6], spreads, skew, tails)
        return at, np.log(np.maximum(beside - at, 1e-300) / 1e-6) - at**2 / 2

    return scores


def anderson_darling(scores):
    ordered = np.sort(scores)
    odd = 2 * np.arange(len(ordered)) + 1
    return -len(ordered) - np.mean(odd * (log_ndtr(ordered) + log_ndtr(-ordered[::-1])))


def widening(scores, weights, skew, tails):
    """The multiple of the weights at which the 90% interval holds 90% of the outcomes."""
    return brentq(
        lambda by: np.quantile(np.abs(scores(weights * by, skew, tails)[0]), 0.9) - ndtri(0.95), 0.5, 4
    )


def fit(trials, others, paid_only_signs):
    signs, actuals = [trial.source.risk_signs for trial in trials], [trial.actual for trial in trials]
    scores = normal_scores(signs, actuals)

    def loss(guess):
        at, log_density = scores(guess[:4], *guess[4:])
        return EVENNESS * anderson_darling(at) - log_density.sum()

    bounds = [(0.01, 3)] * 4 + [(0, 4), (0.1, 1)]
    *weights, skew, tails = minimize(loss, [0.07, 0.8, 0.6, 0.2, 1, 0.5], bounds=bounds, tol=1e-12).x
    weights = np.array(weights) * widening(scores, np.array(weights), skew, tails)
    paid_scores = normal_scores([paid_only_signs[trial.name] for trial in trials], actuals)
    found = Calibration(
        **dict(zip(WEIGHTS, weights, strict=True)),
        skew=skew,
        tails=tails,
        unmeasured_volatility=np.quantile([item.volatility for item in signs], 0.9),
        paid_only=widening(paid_scores, weights, skew, tails),
        sparseness=0,
        correlation=0,
    )
    found = replace(
        found, correlation=fit_correlation(by_company([refitted(trial, found) for trial in trials]))
    )
    found = replace(found, sparseness=fit_sparseness(others, found))
    return Calibration(**{name: round(float(value), 3) for name, value in asdict(found).items()})


def fit_sparseness(others, parameters):
    """The least widening at which the 90% interval holds the most it can, up to 90%, of the larger sparse books."""
    sparse = [trial for trial in others if is_large_and_sparse(trial)]

    def held(sparseness):
        models = [
            calibrated(trial.source.risk_signs, replace(parameters, sparseness=sparseness))
            for trial in sparse
        ]
        levels = np.array([model.cdf(trial.actual) for model, trial in zip(models, sparse, strict=True)])
        return min(coverage(levels, 0.9), 0.9)

    return max(np.arange(0, 5.1, 0.5), key=held)


def is_large_and_sparse(trial):
    return trial.source.risk_signs.sparseness > 0 and trial.carried >= LEAST_CARRIED


def fit_correlation(companies):
    """The one correlation under which the companies' actual totals are most likely."""

    def loss(correlation):
        totals = [company_total(group, correlation) for group in companies]
        chances = [
            np.diff(item.distributions[DEFAULT].cdfs(item.actual * np.array([1, 1.0001]))) for item in totals
        ]
        return -np.log(chances).sum()

    return minimize_scalar(loss, bounds=(0, 1), options={"xatol": 1e-3}).x


def refitted(trial, parameters, signs=None):
    return replace(trial, distributions={DEFAULT: calibrated(signs or trial.source.risk_signs, parameters)})


def paid_only(trial):
    data = trial.source.data
    blank = Engagement(EngagementFile(format=1), {}, trial.as_of, Units("thousands"))
    paid = replace(data, triangles={"paid": data.triangles["paid"]})
    return default_estimate(blank, trial.source.key, paid).risk_signs


def cross_validate(trials, others, paid_only_signs):
    """Each company is scored with parameters fitted without it. Companies are dealt to folds in code order."""
    companies = sorted({trial.company for trial in [*trials, *others]}, key=int)
    tested = {"books": [], "paid only": [], "company totals": [], "independent totals": [], "other books": []}
    for fold in range(FOLDS):
        held_out = set(companies[fold::FOLDS])
        kept = ([trial for trial in group if trial.company not in held_out] for group in (trials, others))
        found = fit(*kept, paid_only_signs)
        books = [refitted(trial, found) for trial in trials if trial.company in held_out]
        tested["books"] += books
        tested["paid only"] += [refitted(trial, found, paid_only_signs[trial.name]) for trial in books]
        tested["company totals"] += [company_total(group, found.correlation) for group in by_company(books)]
        tested["independent totals"] += [company_total(group, 0) for group in by_company(books)]
        tested["other books"] += [refitted(trial, found) for trial in others if trial.company in held_out]
    tested["large sparse books"] = list(filter(is_large_and_sparse, tested["other books"]))
    tested["small complete books"] = [
        trial for trial in tested["other books"] if is_complete(trial.source.data)
    ]
    return tested


def print_scores(scores):
    print(
        "| Test | Books | 90% held | Below | Above | 50% held | KS distance | CRPS / carried |\n"
        + "|---" * 8
        + "|"
    )
    for name, score in scores.items():
        shares = (score.coverage_90, score.below_5th, score.above_95th, score.coverage_50)
        cells = [
            name,
            score.books,
            *(f"{share:.1%}" for share in shares),
            f"{score.ks_distance:.3f}",
            f"{score.crps_to_carried:.3f}",
        ]
        print("|", " | ".join(map(str, cells)), "|")


def main():
    books = gather_trials(PANEL, [AS_OF], False, None, {}, defaults=1)[0]
    trials = [trial for trial in books if is_complete(trial.source.data) and trial.carried >= LEAST_CARRIED]
    others = [trial for trial in books if trial not in trials]
    paid_only_signs = {trial.name: paid_only(trial) for trial in trials}
    parameters, tested = fit(trials, others, paid_only_signs), cross_validate(trials, others, paid_only_signs)
    scores = {name: score_model(group) for name, group in tested.items()}
    scores |= score_by_size(tested["books"]) | score_by_line(tested["books"])
    scores |= {name: score_model(trials, name) for name in ("mack_paid", "mack_reported", "bootstrap_paid")}
    print_scores(scores)
    for name in ("selected", "paid_chain_ladder", "reported_chain_ladder", "carried"):
        print(name, score_estimate(trials, name))
    print(parameters)
    evidence = {
        "books": len(trials),
        "coverage": round(scores["books"].coverage_90, 3),
        "companies": scores["company totals"].books,
        "total_coverage": round(scores["company totals"].coverage_90, 3),
        **{
            name: round(scores[name].coverage_90, 3)
            for name in ("mack_paid", "mack_reported", "bootstrap_paid")
        },
    }
    if "--check" in sys.argv:
        stored = json.loads(CALIBRATION_FILE.read_text(encoding="utf-8"))["parameters"]
        sys.exit(any(abs(stored[name] - value) > 0.005 for name, value in asdict(parameters).items()))
    source = (
        "Written by scripts/fit_outcomes.py from the CAS loss reserving database, accident years 1988-1997."
    )
    content = {"source": source, "parameters": asdict(parameters), "evidence": evidence}
    CALIBRATION_FILE.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
