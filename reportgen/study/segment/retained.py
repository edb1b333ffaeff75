"""A line's outcomes from its claim counts and limited severities."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, Ints, floats
from reportgen.calc.distribution import Discrete
from reportgen.calc.variability.retained import USUAL_LOG_SD, Retained, Severity, fitted_log_sd
from reportgen.claims import Claims
from reportgen.engagement.model import Engagement
from reportgen.engagement.reinsurance import in_force, kept_after_shares, occurrences_of
from reportgen.engagement.settings.treaties import Treaty
from reportgen.engagement.settings.variability import ClaimSize, Variability
from reportgen.key import GROSS, NET, sign_of
from reportgen.periods import Period
from reportgen.study.segment.estimate import Estimate


def claim_limit(treaties: Sequence[Treaty], period: Period, given: ClaimSize | None = None) -> float:
    """The most that is kept of one occurrence, unless it passes the top of the cover."""
    program = in_force(treaties, period)
    limits = [
        item.retention * kept_after_shares(program[index:])
        for index, item in enumerate(program)
        if item.retention
    ]
    return min(filter(None, [*limits, given.limit if given else None]), default=math.inf)


def claim_amounts(claims: Claims, measure: str) -> Floats:
    """Each claim over all its parts. A part with no reported amounts has no case reserves."""
    terms = [
        sign_of(part) * claims.latest.get((part, measure), claims.latest.get((part, "paid"), 0.0))
        for part in dict.fromkeys(part for part, _ in claims.latest)
    ]
    return floats(sum(terms))


@dataclass(frozen=True, eq=False)
class Occurrences:
    """Those with a cost. `rows` are the line's own; the amounts are reported, before and after its treaties."""

    rows: Ints
    gross: Floats
    kept: Floats
    case: Floats


def occurrences(line: Estimate, engagement: Engagement) -> Occurrences | None:
    if not line.data.claims:
        return None
    kept = whole = line.data.claims()
    if engagement.settings.segment(line.name).treaties and (read := engagement.book[line.name][GROSS].claims):
        whole = read()
    groups = occurrences_of(kept)
    gross, reported, paid = (
        floats(np.bincount(groups, claim_amounts(claims, measure)))
        for claims, measure in ((whole, "reported"), (kept, "reported"), (kept, "paid"))
    )
    rows = np.zeros(len(gross), dtype=np.int64)
    rows[groups] = kept.origins + bool(line.data.prior)
    costly = (reported > 0) & (gross > 0)
    return Occurrences(rows[costly], gross[costly], reported[costly], np.maximum(reported - paid, 0)[costly])


def with_retained_outcomes(estimate: Estimate, engagement: Engagement, chosen: Variability) -> Estimate:
    """Only what is retained has a distribution, and only where something shows the size of a claim."""
    is_retained = estimate.basis == NET or NET not in engagement.book[estimate.name]
    line = estimate.uncapped or estimate
    if not is_retained or line.total_unpaid is None or not (model := _model(line, engagement, chosen)):
        return estimate
    draws = model.unpaid(np.random.default_rng(engagement.settings.seed))
    if cover := estimate.aggregate:
        draws = cover.capped(line.paid[:, None] + draws) - estimate.paid[:, None]
    return replace(estimate, retained=model, outcomes=Discrete.of(draws.sum(axis=0), "outcomes"))


def _model(line: Estimate, engagement: Engagement, chosen: Variability) -> Retained | None:
    data, given = line.data, chosen.claim_size.get(line.name, ClaimSize())
    treaties = engagement.settings.segment(line.name).treaties
    limits = floats([claim_limit(treaties, origin, given) for origin in data.origins])
    limits, size = data.with_prior(limits, limits[0]), len(line.paid)
    found = occurrences(line, engagement)
    counts = (
        floats(np.bincount(found.rows, minlength=size))
        if found
        else np.nan_to_num(data.latest("reported_counts"))
    )
    if not (severity := _severity(line, found, counts, limits, given)):
        return None

    reported = np.where(np.isnan(line.reported), line.paid, line.reported)
    apart = line.apart_by_origin("ultimate") - line.apart_by_origin("reported")
    ibnr = np.maximum(line.ultimate - reported - apart, 0)
    case = np.clip(line.unpaid - ibnr, 0, np.maximum(reported - line.paid, 0))
    sizes = floats([severity.moment(limit, 2) / severity.moment(limit) for limit in limits])
    if found:
        # An occurrence that is reserved past its retention has little room to move.
        free = np.where(found.kept < limits[found.rows] * 0.999, found.case, 0)
        case_sd = np.minimum(np.sqrt(np.bincount(found.rows, free**2, size)), case)
    else:
        case_sd = np.sqrt(case * np.minimum(case, sizes))

    experience = np.maximum(reported, 0) * _behind_rate(line)
    developed = float(experience.sum() + ibnr @ _behind_rate(line))
    middles = floats([(origin.start + origin.end) / 24 for origin in data.origins])
    middles = data.with_prior(middles, middles[0] - 1)
    return Retained(
        severity=severity,
        claims=int(counts.sum()),
        limits=limits,
        held=line.unpaid - case - ibnr,
        case=case,
        ibnr=ibnr,
        case_sd=chosen.case * case_sd,
        method_sd=_method_sd(line, ibnr * np.sqrt(sizes / np.maximum(reported, sizes))),
        experience=experience,
        undeveloped=1 - float(experience.sum()) / developed if developed else 1.0,
        times=middles - np.average(middles, weights=experience if experience.any() else None),
        development_sd=chosen.development,
        trend_sd=chosen.trend,
        year_sd=chosen.year,
    )


def _severity(
    line: Estimate, found: Occurrences | None, counts: Floats, limits: Floats, given: ClaimSize
) -> Severity | None:
    """Its limited mean is the selected ultimate losses over the number of claims."""
    ultimate = float(line.ultimate[counts > 0].sum())
    if not (average := given.average or (ultimate / counts.sum() if ultimate > 0 else None)):
        return None
    distinct, places = np.unique(limits, return_inverse=True)
    shares = floats(np.bincount(places, counts if counts.any() else None))
    distinct, shares = distinct[shares > 0], shares[shares > 0]
    log_sd = given.log_sd or (
        fitted_log_sd(found.gross, np.minimum(found.kept, limits[found.rows]), distinct, shares)
        if found and len(found.rows)
        else USUAL_LOG_SD
    )
    return Severity.averaging(average, log_sd, distinct, shares)


def _behind_rate(line: Estimate) -> Floats:
    """1 for each year whose experience sets the expected loss rate."""
    expected = line.indications.expected
    chosen = expected.experience.chosen if expected and expected.experience else True
    return line.data.with_prior(np.ones(len(line.data.origins)) * chosen, 0.0)


def _method_sd(line: Estimate, unanchored: Floats) -> Floats:
    """The model is that of reported Bornhuetter-Ferguson, so the distance of the weighted methods from it is further risk.

    With no expected losses, a year's IBNR has the sampling error of that year alone.
    """
    if "reported_bf" not in line.ultimates:
        return unanchored
    lead = line.bodies[0]
    distance = np.abs(lead.weighted - lead.ultimates["reported_bf"])
    return np.where(np.isnan(distance), unanchored, distance)
