"""The parameters of the default distribution, from trials of the default selection."""

from dataclasses import asdict, replace
from itertools import permutations

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.special import log_ndtr, ndtri

from reportgen.calc.variability.calibrated import (
    WIDEST_SPREAD,
    Calibration,
    calibrated,
    scores_of,
    spread_parts,
)
from reportgen.calc.variability.scoring import coverage
from reportgen.study.backtest.trials import DEFAULT, by_company

LEAST_CARRIED = 1000
WEIGHTS = ("term", "volatility", "disagreement", "size")
UNWEIGHTED = Calibration(
    1, 1, 1, 1, skew=1, tails=0.5, unmeasured_volatility=1, paid_only=1, sparseness=0, correlation=0
)
# The likelihood alone lets a few wild outcomes set the skew. This weight on uneven percentiles restrains it.
EVENNESS = 15
# Misses on the panel are mostly adverse, and the upper percentiles are the ones that people rely on.
LEAST_SKEW, MOST_ABOVE = 1, 0.05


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
    """The least multiple of the weights at which the 90% interval holds 90%, with no more than MOST_ABOVE above it."""

    def excess(by):
        at = scores(weights * by, skew, tails)[0]
        return max(np.quantile(np.abs(at), 0.9), np.quantile(at, 1 - MOST_ABOVE)) - ndtri(0.95)

    return brentq(excess, 0.5, 4)


def fit_outcomes(trials, others, paid_only_signs):
    signs, actuals = [trial.source.risk_signs for trial in trials], [trial.actual for trial in trials]
    scores = normal_scores(signs, actuals)

    def loss(guess):
        at, log_density = scores(guess[:4], *guess[4:])
        return EVENNESS * anderson_darling(at) - log_density.sum()

    bounds = [(0.01, 3)] * 4 + [(LEAST_SKEW, 4), (0.1, 1)]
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
    """Between the normal scores of any two outcomes of one company."""
    scores = [
        [ndtri(trial.distributions[DEFAULT].cdf(trial.actual)) for trial in group] for group in companies
    ]
    pairs = np.array([pair for group in scores for pair in permutations(group, 2)])
    return np.corrcoef(pairs.T)[0, 1]


def refitted(trial, parameters, signs=None):
    return replace(trial, distributions={DEFAULT: calibrated(signs or trial.source.risk_signs, parameters)})
