"""What to fund: the retained losses of each period that has exposure and has not begun."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.correlation import summed_by_rank
from reportgen.calc.distribution import Discrete, Distribution
from reportgen.calc.reserving.reinsurance import Layer
from reportgen.engagement.reinsurance import in_force, kept_after_shares
from reportgen.engagement.settings.selections import ExposureUnit
from reportgen.errors import NotApplicable
from reportgen.key import sign_of
from reportgen.periods import Period
from reportgen.reports.self_insured.liability import Level, discount_factor, levels_of
from reportgen.reports.self_insured.settings import SelfInsuredFile
from reportgen.study.model import Study
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.forecast import forecast
from reportgen.study.segment.retained import claim_limit
from reportgen.study.total.correlation import among, segment_correlations

# Below this a rate on one unit of exposure is hard to read, so it is given on 100.
SMALLEST_RATE = 0.2


def unit_of(line: Estimate) -> ExposureUnit:
    unit, exposure = line.settings.exposure_unit, line.data.exposure
    if unit.is_named or exposure is None or np.nansum(line.ultimate) >= SMALLEST_RATE * np.nansum(exposure):
        return unit
    return ExposureUnit(size=100)


@dataclass(frozen=True, eq=False)
class LineForecast:
    """losses = exposure in units × base rate × trend factor × retention factor, and then under any aggregate."""

    segment: str
    title: str
    exposure: float
    unit: ExposureUnit
    base_period: Period
    base_rate: float
    trend_factor: float
    retention: float
    retention_factor: float
    before_aggregate: float
    losses: float
    outcomes: Distribution | None = field(repr=False)
    # Paid by the period's end, and in each twelve months after.
    payments: Floats = field(repr=False)

    @property
    def units(self) -> float:
        return self.exposure / self.unit.size


@dataclass(frozen=True, eq=False)
class Coming:
    """One period, over all segments. Discounting is to its middle, when contributions arrive on average."""

    period: Period
    lines: Sequence[LineForecast]
    losses: float
    administration: float
    discount_factor: float | None
    levels: Sequence[Level]
    outcomes: Distribution | None
    # Only where every segment has the same exposure.
    units: float | None
    per: str | None

    def rate_of(self, amount: float) -> float | None:
        return amount / self.units if self.units else None


def _retention_factor(line: Estimate, study: Study, before: Period, after: Period) -> float:
    """What a change in the cover does to the average claim."""
    treaties = study.settings.segment(line.name).treaties
    shares = [kept_after_shares(in_force(treaties, period)) for period in (before, after)]
    limits = [claim_limit(treaties, period) for period in (before, after)]
    if not all(shares):
        return float(shares[0] == shares[1])
    moved = shares[1] / shares[0]
    if np.isclose(limits[0] * moved, limits[1]):
        return moved
    if not line.retained:
        raise NotApplicable("its retention changes, and nothing shows the size of its claims")
    return moved * line.retained.severity.moment(limits[1] / moved) / line.retained.severity.moment(limits[0])


def _capped(amounts: Floats, study: Study, line: Estimate, period: Period) -> Floats:
    program = in_force(study.settings.segment(line.name).treaties, period)
    for index, treaty in enumerate(program):
        if treaty.aggregate and (layer := treaty.layer) and (kept := kept_after_shares(program[index:])):
            amounts = amounts - Layer(layer.start * kept, layer.width * kept).of(amounts)
    return amounts


def _paid_shares(line: Estimate, months: int) -> Floats:
    pattern = line.patterns["paid"]
    age = pattern.matching_ages([months], months)
    first = float(np.clip(np.nan_to_num(1 / pattern.at(age)[0]), 0, 1))
    return floats(np.append(first, (1 - first) * pattern.payout_shares(age)[0]))


def line_forecast(line: Estimate, study: Study, period: Period, exposure: float) -> LineForecast:
    parts = [
        (sign_of(body.key.component), forecast(body.indications, period, exposure)) for body in line.bodies
    ]
    lead, unit = parts[0][1], unit_of(line)
    trended = sum(sign * part.losses for sign, part in parts)
    factor = _retention_factor(line, study, lead.origin, period)
    treaties, expected = study.settings.segment(line.name).treaties, trended * factor
    outcomes = None
    if model := line.retained:
        latest = line.data.origins[-1]
        time = model.times[-1] + (period.start + period.end - latest.start - latest.end) / 24
        chosen = study.settings.terms.variability
        limit = claim_limit(treaties, period, chosen.claim_size.get(line.name) if chosen else None)
        draws = model.coming_year(expected, limit, time, np.random.default_rng(study.settings.seed))
        outcomes = Discrete.of(_capped(draws, study, line, period), "outcomes")
    paid = _capped(expected * np.cumsum(_paid_shares(line, period.months)), study, line, period)
    return LineForecast(
        segment=line.name,
        title=line.title,
        exposure=exposure,
        unit=unit,
        base_period=lead.origin,
        base_rate=trended / lead.trend_factor / (exposure / unit.size) if exposure else 0.0,
        trend_factor=lead.trend_factor,
        retention=claim_limit(treaties, period),
        retention_factor=factor,
        before_aggregate=expected,
        losses=float(_capped(floats([expected]), study, line, period)[0]),
        outcomes=outcomes,
        payments=floats(np.diff(paid, prepend=0)),
    )


def _together(
    study: Study, settings: SelfInsuredFile, period: Period, lines: Sequence[LineForecast]
) -> Coming:
    losses, share = sum(line.losses for line in lines), settings.funding.administration.share or 0.0
    spreads = [line.outcomes for line in lines if line.outcomes]
    outcomes = spreads[0] if len(spreads) == len(lines) == 1 else None
    if len(spreads) == len(lines) > 1:
        outcomes = summed_by_rank(spreads, correlations(study, [line.segment for line in lines]))
    flows = CashFlows.combined(
        CashFlows(np.append(0, np.arange(len(line.payments) - 1) + 0.5 + period.months / 24), line.payments)
        for line in lines
    )
    discount = discount_factor(flows, settings.funding.rate)
    is_shared = len({(line.exposure, line.unit.label) for line in lines}) == 1
    return Coming(
        period, lines, losses, share * losses, discount,
        levels_of(losses, outcomes, losses * (1 + share), 0.0, discount, settings.funding), outcomes,
        lines[0].units if is_shared else None, lines[0].unit.label if is_shared else None,
    )  # fmt: skip


def correlations(study: Study, chosen: Sequence[str]) -> Floats:
    names, fitted = list(study.engagement.book), study.estimates[0].indications.draft.version.outcomes
    return among(segment_correlations(study.settings.correlation, fitted.correlation, names), names, chosen)


@dataclass(frozen=True, eq=False)
class Outlook:
    coming: Sequence[Coming]
    # The rest of a period that is under way, by segment. It is paid for, but is no part of the liability.
    remainders: Sequence[tuple[Period, LineForecast]]
    # Why a segment has no forecast, by its title.
    lacking: dict[str, str]


def outlook_of(study: Study, settings: SelfInsuredFile) -> Outlook:
    by_period: dict[Period, list[LineForecast]] = {}
    remainders, lacking, now = [], {}, study.engagement.valuation
    for line in study.totals[study.lead_basis].estimates:
        data, latest = line.data, line.data.origins[-1]
        ahead = {period: amount for period, amount in data.future.items() if period.start >= now}
        try:
            if not ahead:
                raise NotApplicable("the data has no exposure for a period after the valuation date")
            found = {period: line_forecast(line, study, period, amount) for period, amount in ahead.items()}
            if latest.end > now and data.exposure is not None and data.exposure[-1] > 0:
                rest = Period(now, latest.end - now)
                exposure = float(data.exposure[-1]) * rest.months / (data.shape.valuation - latest.start)
                whole = line_forecast(line, study, latest, exposure)
                remainders.append(
                    (rest, replace(whole, payments=whole.losses * _paid_shares(line, rest.months)))
                )
        except NotApplicable as reason:
            lacking[line.title] = str(reason)
            continue
        for period, item in found.items():
            by_period.setdefault(period, []).append(item)
    coming = [_together(study, settings, period, by_period[period]) for period in sorted(by_period)]
    return Outlook(coming, remainders, lacking)
