"""Test the carried reserve against a distribution of outcomes, in total and by line."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, difference, floats, total
from reportgen.calc.correlation import combined_sd, correlation_matrix
from reportgen.calc.distribution import ClosedForm, Distribution
from reportgen.calc.variability.mack import fit_mack
from reportgen.calc.variability.sufficiency import (
    Band,
    YearChecks,
    band,
    central_value,
    covariance_shares,
    year_checks,
)
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units, ordinal
from reportgen.methods.context import Context
from reportgen.methods.shared.carried import booked_apart, check_units
from reportgen.methods.shared.each_segment import while_writing
from reportgen.methods.sufficiency.settings import Audience, SufficiencySettings

# A line's title, its outcomes and its carried reserve.
Part = tuple[str, Distribution, float | None]


@dataclass(frozen=True, eq=False)
class Assessment:
    """`high` is None for a range left open. NaN marks a figure outside a stated table."""

    title: str
    mean: float
    sd: float
    low: float
    high: float | None
    collapsed: bool
    carried: float | None
    margin: float | None
    sufficiency: float | None
    band: Band | None
    distribution: Distribution = field(repr=False)

    @property
    def likely_yet_below(self) -> bool:
        return self.band == "below" and self.sufficiency is not None and self.sufficiency > 0.5


@dataclass(frozen=True, eq=False)
class Allocation:
    """By line. `floors` add to the total's floor, less any amount that has no distribution."""

    shares: Floats
    margins: Floats
    floors: Floats
    combined_sd: float
    summed_sd: float


@dataclass(frozen=True, eq=False)
class SurplusCase:
    surplus: float
    at_reserves: Floats
    exhaustion: float


@dataclass(frozen=True)
class CommonRange:
    low: float
    high: float
    overlap: bool
    materiality: float | None


@dataclass(frozen=True, eq=False)
class Findings:
    total: Assessment
    sufficiency_at_mean: float
    disclosed: float
    change: float | None
    material_change: bool | None
    # The chance of exceeding carried by more than the materiality standard.
    adverse_chance: float | None
    negative_chance: float
    lines: Sequence[Assessment]
    allocation: Allocation | None
    reserves: dict[str, float]
    surplus_cases: Sequence[SurplusCase]
    year_checks: dict[str, YearChecks]

    @property
    def may_be_negative(self) -> bool:
        return self.negative_chance > 0.01


@dataclass(frozen=True, eq=False)
class SufficiencyResult:
    """With only a range of estimates there are no `findings`, and the floor is its midpoint."""

    description: str
    carried: float
    # The statement's figure, where a discount or margin sets it apart from the nominal one tested.
    booked: float | None
    floor: float
    meets_floor: bool
    findings: Findings | None
    common: CommonRange | None
    from_engagement: bool
    materiality: float | None
    settings: SufficiencySettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def disclosed_chance(self) -> float:
        return 1 - self.settings.disclose


def run(settings: SufficiencySettings, context: Context) -> SufficiencyResult:
    known, own = (
        context.total,
        bool(settings.distribution or settings.lines or settings.estimates),
    )
    carried = settings.carried
    check_units(context, None if own else known, {"carried": carried})
    if carried is None:
        carried = (
            total([line.carried for line in settings.lines])
            if settings.lines
            else known.carried
            if known
            else None
        )
    if carried is None:
        raise NotApplicable("there is no carried reserve to test")
    if settings.estimates:
        findings, description = None, "a range of estimates"
        floor = (settings.estimates.low + settings.estimates.high) / 2
    else:
        whole, parts, matrix, description = _stated(settings) if own else _known(context)
        checks = {} if own else _mack_checks(context)
        if settings.years:
            means, sds = floats([(year.mean, year.sd) for year in settings.years]).T
            checks["Years supplied"] = year_checks(means, sds, whole.sd)
        findings = _findings(("Total", whole, carried), parts, matrix, checks, settings, context)
        floor = findings.total.low
    meets = band(carried, floor, math.inf, math.inf) != "below"
    common = _common(settings.audiences) if settings.audiences else None
    return SufficiencyResult(
        description,
        carried,
        None if settings.lines else booked_apart(known, settings.carried),
        floor,
        meets,
        findings,
        common,
        not own,
        context.materiality,
        settings,
        context.units,
    )


def _stated(settings: SufficiencySettings) -> tuple[Distribution, list[Part], Floats, str]:
    parts: list[Part] = [
        (line.name, ClosedForm(settings.family, line.mean, line.sd), line.carried) for line in settings.lines
    ]
    try:
        matrix = correlation_matrix(settings.correlation, len(parts))
    except NotApplicable as reason:
        raise refusal(
            "bad-correlation", f"These cannot be used: {reason}.", "correlation", "Correct the values."
        ) from None
    if settings.distribution:
        return settings.distribution.built(), parts, matrix, settings.distribution.description
    means, sds = floats([(line.mean, line.sd) for line in settings.lines]).T
    whole = ClosedForm(settings.family, float(means.sum()), combined_sd(sds, matrix))
    return (
        whole,
        parts,
        matrix,
        f"a {settings.family} curve with the lines’ combined mean and standard deviation",
    )


def _known(context: Context) -> tuple[Distribution, list[Part], Floats, str]:
    known, segments = context.total, context.on()
    if not known or not known.outcomes:
        raise NotApplicable("there is no `distribution` and no net segment with an estimate")
    parts: dict[int, Part] = {
        index: (segment.title, segment.outcomes, segment.carried)
        for index, segment in enumerate(segments)
        if segment.outcomes and segment.name not in known.left_out
    }
    matrix = np.eye(len(segments)) if context.correlation is None else context.correlation
    rows = np.array(list(parts), dtype=np.int64)
    return (
        known.outcomes,
        list(parts.values()),
        matrix[np.ix_(rows, rows)],
        "the default distribution of net unpaid claims",
    )


def _mack_checks(context: Context) -> dict[str, YearChecks]:
    """The default distribution has no split by year, so the checks read Mack's errors on paid losses."""
    checks = {}
    for segment in context.on():
        if "paid" in segment.data.triangles:
            try:
                fit = fit_mack(while_writing(segment, "paid")[0].values)
            except NotApplicable:
                checks[segment.title] = YearChecks(None, None, None, None)
            else:
                checks[segment.title] = year_checks(
                    fit.ultimate - fit.latest, fit.standard_errors, fit.total_standard_error
                )
    return checks


def _assess(part: Part, settings: SufficiencySettings) -> Assessment:
    title, outcomes, carried = part
    floor, prudent = central_value(outcomes, settings.floor), outcomes.quantile(settings.prudent)
    upper = outcomes.quantile(settings.upper) if settings.upper < 1 else math.inf
    chance = None if carried is None else outcomes.cdf(carried)
    if any(map(math.isnan, (floor, prudent, upper, chance or 0.0))):
        raise NotApplicable(
            "the stated table must reach the carried reserve, the floor and the `prudent` and `upper` levels"
        )
    return Assessment(
        title, outcomes.mean, outcomes.sd, floor, max(upper, floor) if upper < math.inf else None, upper < floor,
        carried, difference(carried, outcomes.mean), chance,
        None if carried is None else band(carried, floor, prudent, upper), outcomes,
    )  # fmt: skip


def _findings(
    whole: Part,
    parts: Sequence[Part],
    matrix: Floats,
    checks: dict[str, YearChecks],
    settings: SufficiencySettings,
    context: Context,
) -> Findings:
    tested, lines, (_, outcomes, carried) = (
        _assess(whole, settings),
        [_assess(part, settings) for part in parts],
        whole,
    )
    assert carried is not None and tested.sufficiency is not None
    change = difference(tested.sufficiency, settings.prior_sufficiency)
    levels = sorted({0.5, settings.prudent, settings.upper, settings.disclose} - {1})
    reserves = {"Carried": carried, "Mean": tested.mean} | {
        f"{ordinal(100 * level)} percentile": outcomes.quantile(level) for level in levels
    }
    reserves = dict(
        sorted((item for item in reserves.items() if not math.isnan(item[1])), key=lambda item: item[1])
    )
    surpluses = [amount for amount in (context.surplus, *settings.other_surplus) if amount is not None]
    return Findings(
        total=tested,
        sufficiency_at_mean=outcomes.cdf(tested.mean),
        disclosed=outcomes.quantile(settings.disclose),
        change=change,
        material_change=None if change is None else abs(change) > settings.material_change + 1e-12,
        adverse_chance=None
        if context.materiality is None
        else 1 - outcomes.cdf(carried + context.materiality),
        negative_chance=outcomes.cdf(-1e-9),
        lines=lines,
        allocation=_allocation(tested, lines, matrix) if len(lines) > 1 else None,
        reserves=reserves,
        surplus_cases=[
            SurplusCase(
                amount, carried + amount - floats(list(reserves.values())), 1 - outcomes.cdf(carried + amount)
            )
            for amount in surpluses
        ],
        year_checks=checks,
    )


def _allocation(whole: Assessment, lines: Sequence[Assessment], matrix: Floats) -> Allocation:
    means, sds, floors = floats([(line.mean, line.sd, line.low) for line in lines]).T
    shares, gap = covariance_shares(sds, matrix), whole.low - (whole.mean - means.sum()) - floors.sum()
    return Allocation(
        shares,
        shares * (whole.margin or 0.0),
        floors + shares * gap,
        combined_sd(sds, matrix),
        float(sds.sum()),
    )


def _common(audiences: Sequence[Audience]) -> CommonRange:
    low, high = max(item.low for item in audiences), min(item.high for item in audiences)
    standards = [item.materiality for item in audiences if item.materiality is not None]
    return CommonRange(low, high, low <= high, min(standards, default=None))
