"""The collective model of a retained program, against claims drawn one by one."""

import math

import numpy as np
import pytest

from reportgen.calc.variability.retained import Retained, Severity, fitted_log_sd

SEVERITY = Severity(8.3, 1.7)


@pytest.mark.parametrize("claims, limit", [(4, 100_000), (40, 250_000), (600, 500_000), (40, math.inf)])
def test_a_year_with_no_parameter_risk_is_a_sum_of_limited_claims(claims, limit):
    generator, none = np.random.default_rng(0), np.zeros(1)
    counts = generator.poisson(claims, 2_000_000 // claims)
    sizes = np.minimum(generator.lognormal(8.3, 1.7, counts.sum()), limit)
    totals = np.bincount(np.repeat(np.arange(len(counts)), counts), sizes, len(counts))
    model = Retained(SEVERITY, 0, np.array([limit]), *[none] * 5, np.array([1e20]), 0.0, none, 0.0, 0.0, 0.0)
    drawn = model.coming_year(claims * SEVERITY.moment(limit), limit, 1, generator)
    levels = [0.5, 0.75, 0.9]
    assert np.quantile(drawn, levels) == pytest.approx(np.quantile(totals, levels), rel=0.02)


def test_the_fit_recovers_a_lognormal_from_limited_claims():
    gross, limits, counts = np.random.default_rng(0).lognormal(8.3, 1.7, 50_000), np.array([1e5]), np.ones(1)
    log_sd = fitted_log_sd(gross, np.minimum(gross, 1e5), limits, counts)
    found = Severity.averaging(np.minimum(gross, 1e5).mean(), log_sd, limits, counts)
    assert (found.log_mean, found.log_sd) == pytest.approx((8.3, 1.7), rel=0.02)
