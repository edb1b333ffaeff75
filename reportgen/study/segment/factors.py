"""The selected development pattern of one triangle: averages, exclusions, benchmark, picks and tail."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, floats, round_half_up
from reportgen.calc.reserving import development as links
from reportgen.calc.reserving.credibility import Credibility, credibility
from reportgen.calc.reserving.pattern import Pattern, blended
from reportgen.calc.reserving.tails import TailFit, fit_tail, paid_to_reported_tail
from reportgen.engagement.settings.selections import Exclusion, Factors, Tail
from reportgen.errors import NotApplicable, refusal
from reportgen.key import Setting
from reportgen.periods import Period, end_date
from reportgen.study.segment.benchmarks import Benchmark
from reportgen.study.segment.impossible_factors import refuse_impossible_factors
from reportgen.study.segment.origins import origin_mask
from reportgen.triangle import Triangle

# A default tail is questioned when the last factor, or the tail itself, is above these.
STILL_DEVELOPING = 1.01
LARGE_DEFAULT_TAIL = 1.5
SIDES = ("paid", "reported")
MEASURE_TITLES = {
    "paid": "paid losses",
    "reported": "reported losses",
    "reported_counts": "reported claim counts",
    "closed_counts": "closed claim counts",
    "severity": "reported severity",
    "ratio": "the ratio to paid losses",
    "restated_paid": "restated paid losses",
    "restated_reported": "restated reported losses",
}


TailSource = Literal["none", "given", "curve", "paid_to_reported", "method", "picks", "benchmark"]


@dataclass(frozen=True, eq=False)
class Blend:
    """A benchmark at a triangle's ages, and the weight that each of the triangle's own factors has against it."""

    benchmark: Pattern
    credibility: Floats
    # With a built-in pattern: how the credibilities were worked out, and the ages that it covers.
    working: Credibility | None = None
    covered: Flags | None = None

    def fills(self, index: int) -> bool:
        """Whether the benchmark stands in for a missing ratio at this age."""
        return self.covered is None or bool(self.covered[index])

    def of(self, average: Floats) -> Floats:
        return blended(average, self.benchmark.age_to_age, self.credibility)


def averaging(settings: Factors, triangle: Triangle) -> links.Averaging:
    decay = (settings.decay or 1.0) ** (triangle.origins[0].months / 12)
    return links.Averaging(
        settings.average or "volume",
        settings.latest,
        settings.exclude_high_low,
        settings.skip_zero_starts,
        decay,
    )


def _blend(
    benchmark: Benchmark | None, triangle: Triangle, settings: Factors, used: Flags, average: Floats
) -> Blend | None:
    if benchmark is None:
        return None
    guide, length = benchmark.pattern(settings), triangle.origins[0].months
    read = guide.read_at(triangle.ages, length)
    ages, given = zip(*sorted((settings.credibility or {0: 1.0}).items()), strict=True)
    weights = floats(given)[np.maximum(np.searchsorted(ages, triangle.ages[:-1], side="right") - 1, 0)]
    working = covered = None
    if benchmark.terms:
        if not settings.credibility:
            recency = links.recency(used, averaging(settings, triangle).decay)
            working = credibility(
                triangle.values, used, recency, read.age_to_age, 12 / triangle.step, *benchmark.terms
            )
        # Outside its own ages a built-in pattern is no evidence.
        matching = guide.matching_ages(triangle.ages[:-1], length)
        covered = (matching >= guide.ages[0]) & (matching < guide.ages[-1])
        weights = np.where(covered, working.weights if working else weights, 1.0)
    return Blend(read, np.where(np.isnan(average), 0.0, weights), working, covered)


@dataclass(frozen=True, eq=False)
class Development:
    measure: str
    triangle: Triangle
    settings: Factors
    setting: Setting
    ratios: Floats
    # Links that the rule would use, and those among the known ones that a name or the high-low rule removed.
    used: Flags
    struck: Flags
    average: Floats
    selected: Floats
    overridden: Flags
    # Ages with no usable ratio that some origin needs: 1.000 stands in until the actuary picks.
    fallback_ages: tuple[int, ...]
    tail: float
    tail_source: TailSource
    tail_fit: TailFit | None
    # Factors to ultimate at the triangle's ages.
    cumulative: Floats
    benchmark: Benchmark | None = None
    blend: Blend | None = None

    @cached_property
    def pattern(self) -> Pattern:
        """With a benchmark, it has that one's ages as well."""
        return self._pattern(self.cumulative)

    @property
    def over_months(self) -> Pattern:
        """For what should emerge in part of a year. The ages that a built-in pattern adds are not the segment's evidence."""
        if self.settings.interpolation:
            return self.pattern
        return self.pattern.smoothed(self.pattern.ages if self.settings.benchmark else self.triangle.ages)

    def _pattern(self, cumulative: Floats) -> Pattern:
        own = Pattern.on(self.triangle, cumulative, self.settings.between_ages)
        if self.benchmark is None:
            return own
        return own.shaped_by(self.benchmark.pattern(self.settings), self.triangle.latest_ages.tolist())

    def averaged(self, average: Floats) -> Development:
        """Had this other average been chosen. The picks, the credibilities and the tail are held."""
        factors = self.blend.of(average) if self.blend else average
        selected = np.where(np.isnan(average) | self.overridden, self.selected, factors)
        return replace(self, selected=selected, cumulative=links.cumulative_factors(selected, self.tail))

    def to_ultimate_by(self, average: Floats) -> Floats:
        """Each origin's factor, had this other average been chosen."""
        factors = self.blend.of(average) if self.blend else average
        factors = np.where(np.isnan(average), self.selected, factors)
        return self._pattern(links.cumulative_factors(factors, self.tail)).at(self.triangle.latest_ages)

    @cached_property
    def to_ultimate(self) -> Floats:
        """Each origin's factor at its latest age."""
        return self.pattern.at(self.triangle.latest_ages)

    @cached_property
    def averages(self) -> dict[str, Floats]:
        values = self.triangle.values
        return {name: links.average_factors(values, rule) for name, rule in links.STANDARD_AVERAGES.items()}

    @property
    def picks_beyond(self) -> dict[int, float]:
        """The picks that join the tail."""
        return {
            age: pick.factor for age, pick in self.settings.picks.items() if age >= self.triangle.ages[-1]
        }

    @property
    def outlives_benchmark(self) -> bool:
        """Whether the triangle runs past the end of a benchmark that is still developing there."""
        if self.benchmark is None or self.benchmark.is_built_in:
            return False
        guide = self.benchmark.pattern(self.settings)
        oldest = guide.matching_ages(self.triangle.ages[-1], self.triangle.origins[0].months)
        return bool(oldest > guide.ages[-1] and guide.cumulative[-1] != 1)

    @property
    def is_unfounded(self) -> bool:
        """One diagonal has no link ratios, and the 1.000s that stand in for them are not a pattern."""
        judged = (
            self.settings.benchmark
            or self.settings.picks
            or (self.settings.tail is not None and not self.fallback_ages)
        )
        return not judged and not links.known_links(self.triangle.values).any()

    @property
    def tail_needs_judgment(self) -> bool:
        is_named = self.tail_source == "benchmark" and self.settings.benchmark
        if self.settings.tail is not None or self.picks_beyond or is_named:
            return False
        if self.tail_source == "paid_to_reported":
            return self.tail > LARGE_DEFAULT_TAIL
        return not len(self.selected) or bool(self.selected[-1] > STILL_DEVELOPING)


def develop(
    measure: str,
    triangle: Triangle,
    settings: Factors,
    setting: Setting,
    reported: Development | None = None,
    method_tails: Mapping[str, float] | None = None,
    benchmark: Benchmark | None = None,
) -> Development:
    """`reported` lets a paid triangle take its tail from the reported ultimate."""
    refuse_impossible_factors(triangle, settings, setting)
    values, starts = triangle.values, triangle.ages[:-1]
    rule = averaging(settings, triangle)
    excluded = np.zeros((len(values), len(starts)), dtype=bool)
    for index, exclusion in enumerate(settings.exclude):
        excluded |= _excluded_links(triangle, exclusion, setting / "exclude" / index)
    used = links.links_used(values, rule, excluded)
    average = links.average_factors(values, rule, excluded)
    blend = _blend(benchmark, triangle, settings, used, average)
    selected = blend.of(average) if blend else average.copy()
    if blend and blend.covered is not None:
        selected[np.isnan(average) & ~blend.covered] = np.nan
    overridden, beyond = np.zeros(len(starts), dtype=bool), {}
    for age, pick in settings.picks.items():
        if age in starts:
            selected[starts.index(age)], overridden[starts.index(age)] = pick.factor, True
        elif age >= triangle.ages[-1] and (age - triangle.ages[-1]) % triangle.step == 0:
            beyond[age] = pick.factor
        else:
            remedy = f"Ages run from {triangle.ages[0]} months in steps of {triangle.step}."
            raise refusal("unknown-age", f"No factor starts at age {age}.", setting / "picks" / age, remedy)
    emptied = np.isnan(selected) & ~np.isnan(links.average_factors(values, rule))
    if emptied.any():
        message = f"The exclusions leave no ratio at age {starts[int(emptied.argmax())]}."
        raise refusal("age-emptied", message, setting / "exclude", "Keep one, or pick a factor for that age.")

    try:
        tail, source, fit = _tail(triangle, selected, settings.tail, beyond, reported, method_tails or {})
    except NotApplicable as reason:
        raise refusal(
            "bad-tail", f"This tail cannot be used: {reason}.", setting / "tail", "Give a `factor`."
        ) from None
    if benchmark and settings.tail is None and _lends_tail(benchmark, settings, triangle, source):
        tail, source = _benchmark_tail(benchmark.pattern(settings), triangle, beyond), "benchmark"
    if fit and settings.tail and settings.tail.attach is not None:
        attached = (floats(starts) >= settings.tail.attach) & ~overridden
        selected[attached], overridden = fit.age_to_age(floats(starts))[attached], overridden | attached
    needed = floats(triangle.ages[1:]) > triangle.latest_ages.min()
    fallback_ages = tuple(
        age for age, missing in zip(starts, np.isnan(selected) & needed, strict=True) if missing
    )
    selected = np.nan_to_num(selected, nan=1.0)
    if settings.places is not None:
        selected, tail = round_half_up(selected, settings.places), float(round_half_up(tail, settings.places))
    cumulative = links.cumulative_factors(selected, tail, settings.places)
    in_window = links.links_used(
        values, links.Averaging(rule.average, rule.latest, False, rule.skip_zero_starts)
    )
    return Development(
        measure=measure,
        triangle=triangle,
        settings=settings,
        setting=setting,
        ratios=links.link_ratios(values),
        used=used,
        struck=(in_window & ~used) | excluded,
        average=average,
        selected=selected,
        overridden=overridden,
        fallback_ages=fallback_ages,
        tail=tail,
        tail_source=source,
        tail_fit=fit,
        cumulative=cumulative,
        benchmark=benchmark,
        blend=blend,
    )


def _excluded_links(triangle: Triangle, exclusion: Exclusion, setting: str) -> Flags:
    if exclusion.origin is not None:
        mask = np.outer(
            origin_mask(exclusion.origin, triangle.origins, setting), np.ones(len(triangle.ages) - 1, bool)
        )
    else:
        ends = triangle.cell_dates[:, 1:]
        months = [
            int(month)
            for month in np.unique(ends)
            if exclusion.diagonal in _diagonal_names(int(month), triangle)
        ]
        mask = np.isin(ends, months)
    if exclusion.age is not None:
        mask = mask & (floats(triangle.ages[:-1]) == exclusion.age)
    mask = mask & links.known_links(triangle.values)
    if not mask.any():
        remedy = "Name a link by its origin and starting age in months, or by the valuation at which it ends."
        raise refusal("empty-exclusion", "This exclusion matches no link ratio.", setting, remedy)
    return mask


def _diagonal_names(month: int, triangle: Triangle) -> set[str]:
    names = {end_date(month).isoformat(), Period(month - 1, 1).name, Period(month - 3, 3).name}
    is_year_end = triangle.step == 12 or month % 12 == triangle.origins[0].end % 12 * (
        triangle.origins[0].months == 12
    )
    return names | {str(end_date(month).year)} if is_year_end else names


def _tail(
    triangle: Triangle,
    selected: Floats,
    chosen: Tail | None,
    beyond: Mapping[int, float],
    reported: Development | None,
    method_tails: Mapping[str, float],
) -> tuple[float, TailSource, TailFit | None]:
    """Picks past the triangle multiply into the tail; a given factor or curve takes over where they end."""
    picked = math.prod(beyond.values())
    if chosen is None:
        if beyond or reported is None:
            return picked, "picks" if beyond else "none", None
        try:
            return max(_paid_to_reported(triangle, reported), 1.0), "paid_to_reported", None
        except NotApplicable:
            return 1.0, "none", None
    if chosen.factor is not None:
        return picked * chosen.factor, "given", None
    if chosen.curve is not None:
        starts = floats(triangle.ages[:-1])
        in_fit = (starts >= (chosen.fit_from or 0)) & (starts <= (chosen.fit_to or np.inf))
        fit = fit_tail(starts, selected, chosen.curve, in_fit)
        ages = floats(
            [age for age in range(triangle.ages[-1], chosen.horizon, triangle.step) if age not in beyond]
        )
        return picked * float(np.prod(fit.age_to_age(ages))), "curve", fit
    if beyond:
        raise NotApplicable("it already covers the ages of the picks beyond the triangle")
    if chosen.method is not None:
        if chosen.method not in method_tails:
            raise NotApplicable(f"no method '{chosen.method}' under `methods` gives a tail for this triangle")
        return method_tails[chosen.method], "method", None
    if reported is None:
        raise NotApplicable("it applies only to paid losses that have reported losses beside them")
    return _paid_to_reported(triangle, reported), "paid_to_reported", None


def _lends_tail(benchmark: Benchmark, settings: Factors, triangle: Triangle, otherwise: TailSource) -> bool:
    """A built-in pattern gives way to the reported ultimate, and says nothing past its own ages."""
    if not benchmark.is_built_in:
        return True
    guide = benchmark.pattern(settings)
    oldest = guide.matching_ages(triangle.ages[-1], triangle.origins[0].months)
    covers = oldest < guide.ages[-1] or (oldest == guide.ages[-1] and guide.cumulative[-1] != 1)
    return otherwise != "paid_to_reported" and bool(covers)


def _benchmark_tail(benchmark: Pattern, triangle: Triangle, beyond: Mapping[int, float]) -> float:
    """Its factor at the oldest age. A pick past the triangle replaces its factor for that interval."""
    length = triangle.origins[0].months
    tail = benchmark.read_at(triangle.ages[-1:], length).cumulative[0]
    for age, pick in beyond.items():
        tail *= pick / benchmark.read_at((age, age + triangle.step), length).age_to_age[0]
    return float(tail)


def _paid_to_reported(paid: Triangle, reported: Development) -> float:
    oldest = np.column_stack([paid.values[:, -1], reported.triangle.values[:, -1]])
    paid_total, reported_total = oldest[~np.isnan(oldest).any(axis=1)].sum(axis=0)
    return paid_to_reported_tail(float(paid_total), float(reported_total), reported.tail)
