"""The ledger of judgments: each place where the actuary departed from a default, and why."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter

import numpy as np

from reportgen.arrays import Flags, floats
from reportgen.engagement.settings.selections import Factors, Selections
from reportgen.formats import Units, capitalized, counted, factor, listing, long_date, number, percent, rate
from reportgen.key import Basis, Key, Setting
from reportgen.study.segment.benchmarks import built_in
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import MEASURE_TITLES, Development
from reportgen.study.segment.origins import is_prior, origin_mask
from reportgen.study.segment.picks import interpolated_ages
from reportgen.study.segment.projections import method_phrase, method_title
from reportgen.study.segment.projections.experience import cost_digits

# A subject, its setting, the default, the selection and the reason.
Entry = tuple[str, Setting, str, str, str | None]


@dataclass(frozen=True)
class Judgment:
    segment: str
    title: str
    basis: Basis
    subject: str
    setting: Setting
    default: str
    selected: str
    reason: str | None
    key: Key = field(repr=False)


def averaging_phrase(settings: Factors) -> str:
    kind = "simple" if settings.average == "simple" else "volume-weighted"
    ratios = f"the latest {settings.latest} ratios" if settings.latest else "all ratios"
    without = ["the highest and lowest"] * settings.exclude_high_low + [
        "links from zero"
    ] * settings.skip_zero_starts
    phrase = f"{kind} average of {ratios}" + (f", without {listing(without, 'or')}" if without else "")
    if settings.decay not in (None, 1):
        phrase += f", each counting {rate(settings.decay)} as much as one a year newer"
    return phrase


def credibility_phrase(settings: Factors) -> str:
    (_, first), *later = sorted((settings.credibility or {0: 1.0}).items())
    steps = listing(f"{rate(weight)} from {age} months" for age, weight in later)
    return f"{rate(first)} credibility" + (f", then {steps}" if later else "")


def follows_standard_rule(pattern: Development) -> bool:
    """Whether the chapter on methods, with the list of judgments, already says where its factors come from."""
    return not np.isnan(pattern.average).all() and (not pattern.benchmark or pattern.benchmark.is_built_in)


def factors_phrase(pattern: Development) -> str:
    """What the factors are before any pick."""
    average = f"the {averaging_phrase(pattern.settings)}"
    if not (pattern.benchmark and pattern.blend):
        return (
            "judgment, as the segment has no ratios of its own"
            if np.isnan(pattern.average).all()
            else average
        )
    title, weights = pattern.benchmark.title, pattern.blend.credibility
    if not weights.any():
        return title + (
            ", as the segment has no ratios of its own" if np.isnan(pattern.average).all() else " alone"
        )
    gaps = np.isnan(pattern.average)
    if (weights[~gaps] == 1).all():
        return average + (f", or {title} where there is no ratio" if gaps.any() else "")
    if pattern.benchmark.is_built_in:
        least, most = (percent(end(weights[~gaps]), 0) for end in (np.min, np.max))
        span = least if least == most else f"{least} to {most}"
        return f"{average}, blended with {title} (own credibility {span})"
    return f"a blend of {title} with {average}, which has {credibility_phrase(pattern.settings)}"


def tail_phrase(pattern: Development) -> str:
    chosen = pattern.settings.tail
    if pattern.tail_fit and chosen:
        fit = pattern.tail_fit
        dropped = (
            f", leaving out {listing(fit.dropped_ages)} months (factors not above 1)"
            if fit.dropped_ages
            else ""
        )
        return (
            f"from an {fit.curve.replace('_', ' ')} curve fitted to ages {fit.fitted_ages[0]} to {fit.fitted_ages[-1]} months"
            f"{dropped}, attached at {chosen.attach or pattern.triangle.ages[-1]} months and run to {chosen.horizon}"
        )
    return {
        "none": "which assumes no development beyond the triangle",
        "given": "as selected",
        "benchmark": f"from {pattern.benchmark.title if pattern.benchmark else ''}"
        + (" and the factors selected beyond the triangle" if pattern.picks_beyond else ""),
        "picks": "the product of the factors selected beyond the triangle",
        "paid_to_reported": "which brings paid losses at the oldest age to their reported ultimate",
        "method": f"from the {chosen.method if chosen else ''} method",
    }[pattern.tail_source]


def cost_phrase(cost: float, settings: Selections) -> str:
    unit = settings.exposure_unit
    return number(cost, cost_digits(floats([cost]))) + (f" per {unit.label}" if unit.is_named else " a unit")


def experience_phrase(estimate: Estimate) -> str:
    """How the expected rate comes from chosen origins, or nothing where it does not."""
    expected, settings = estimate.indications.expected, estimate.settings
    if not (found := expected and expected.experience):
        return ""
    levels = found.levels
    steps = [f"trended at {rate(levels.trend)} a year"] * bool(levels.trend)
    steps += ["set against premium at that origin’s rates"] * levels.has_rate_changes
    result = (
        f"loss ratio of {percent(found.rate)}"
        if levels.is_premium
        else f"loss cost of {cost_phrase(found.rate, settings)}"
    )
    origins = listing(settings.expected.from_origins).replace("all", "all origins")
    source = f"The {method_phrase(found.method)} ultimates for {origins}"
    if not steps:
        return f"{source} give an expected {result}"
    return f"{source} give an expected {result} for {estimate.data.labels[-1]}, once {listing(steps)}"


def weights_phrase(weights: Mapping[str, float]) -> str:
    whole = sum(weights.values())
    return ", ".join(
        f"{method_title(name)} {percent(weight / whole, 0)}" for name, weight in weights.items() if weight
    )


def judgments(estimate: Estimate, units: Units) -> list[Judgment]:
    """Those of one body of claims."""
    entries = [
        *_factor_entries(estimate),
        *_expectation_entries(estimate, units),
        *_selection_entries(estimate, units),
    ]
    return [
        Judgment(estimate.name, estimate.title, estimate.basis, *entry, estimate.key) for entry in entries
    ]


def _factor_entries(estimate: Estimate) -> Iterator[Entry]:
    restated = estimate.settings.berquist_sherman
    for measure, pattern in estimate.developments.items():
        side = measure.removeprefix("restated_")
        chosen: Factors | None = getattr(estimate.settings if side == measure else restated, side)
        if chosen is None:
            continue
        path = pattern.setting
        name, ages = (
            MEASURE_TITLES[measure].removeprefix("the ").removesuffix(" losses").capitalize(),
            pattern.triangle.ages,
        )
        draft = estimate.indications.draft
        default, phrase = (
            averaging_phrase(draft.factors(measure, Factors())),
            averaging_phrase(pattern.settings),
        )
        if built_in(draft, side) and not chosen.benchmark:
            default += ", blended with the built-in pattern"
            phrase += ", blended with the built-in pattern" if pattern.benchmark else ", with no blending"
        if phrase != default:
            yield f"{name} average", path, default.capitalize(), phrase.capitalize(), chosen.reason
        if chosen.benchmark and pattern.benchmark:
            phrase = pattern.benchmark.title[0].upper() + pattern.benchmark.title[1:]
            if not np.isnan(pattern.average).all():
                phrase += f"; own ratios have {credibility_phrase(chosen)}"
            yield (
                f"{name} benchmark",
                path / "benchmark",
                "The built-in pattern" if built_in(draft, side) and not chosen.states_average else "None",
                phrase,
                chosen.benchmark.reason or chosen.reason,
            )
        elif chosen.credibility:
            phrase = f"Against the built-in pattern, own ratios have {credibility_phrase(chosen)}"
            yield (
                f"{name} credibility",
                path / "credibility",
                "From volume and scatter",
                phrase,
                chosen.reason,
            )
        if chosen.interpolation and chosen.between_ages != "linear":
            reason = chosen.interpolation.reason or chosen.reason
            yield f"{name} pattern between ages", path / "interpolation", "Linear", "Weibull curve", reason
        averages = pattern.blend.of(pattern.average) if pattern.blend else pattern.average
        for index, exclusion in enumerate(chosen.exclude):
            which = exclusion.origin or f"links ending {exclusion.diagonal}"
            which += f" at {exclusion.age} months" if exclusion.age else ""
            yield (
                f"{name} ratios, {which}",
                path / "exclude" / index,
                "Included",
                "Excluded",
                exclusion.reason or chosen.reason,
            )
        read = interpolated_ages(pattern)
        for age, pick in chosen.picks.items():
            source = chosen.interpolated_from if age in read else None
            average = averages[ages.index(age)] if age in ages[:-1] else None
            subject = f"{name} factor, {age}–{age + pattern.triangle.step} months"
            yield (
                subject,
                path / "picks" / age,
                factor(average),
                factor(pick.factor)
                + (f", interpolated from the selection as of {long_date(source.date)}" if source else ""),
                pick.reason or chosen.reason,
            )
        if chosen.tail:
            default = (
                "Paid to reported" if measure == "paid" and "reported" in estimate.developments else "1.000"
            )
            if pattern.blend and (chosen.benchmark or default == "1.000"):
                default = factor(pattern.blend.benchmark.cumulative[-1])
            yield (
                f"{name} tail",
                path / "tail",
                default,
                factor(pattern.tail),
                chosen.tail.reason or chosen.reason,
            )


def _expectation_entries(estimate: Estimate, units: Units) -> Iterator[Entry]:
    settings, received = estimate.settings, estimate.received
    for origin, adjustment in settings.premium.items():
        before = (
            np.sum(received.premium, where=origin_mask(origin, received.origins, ""))
            if received.premium is not None
            else None
        )
        yield (
            f"Premium, {origin}",
            estimate.setting / "premium" / origin,
            units.money(before),
            units.money(adjustment.amount),
            adjustment.reason,
        )
    expected, cape_cod, restated = settings.expected, settings.cape_cod, settings.berquist_sherman
    given = [rate(expected.ratio)] * (expected.ratio is not None)
    given += [f"{rate(ratio)} for {origins}" for origins, ratio in expected.by_origin.items()]
    given += [f"{cost_phrase(cost, settings)} for {origins}" for origins, cost in expected.loss_cost.items()]
    if expected.from_origins:
        source = f"the experience of {listing(expected.from_origins).replace('all', 'all origins')}"
        given.append(f"elsewhere {source}" if given else capitalized(source))
    if given:
        yield (
            "Expected losses",
            estimate.setting / "expected",
            "Cape Cod ratio",
            listing(given),
            expected.reason,
        )
    shared_reason = expected.reason or cape_cod.reason
    if trend := settings.trend:
        yield (
            "Trend",
            estimate.setting / "trend",
            "None",
            f"{rate(trend.rate)} a year",
            trend.reason or shared_reason,
        )
    if history := settings.rate_changes:
        overall = math.prod(1 + item.change for item in history.changes) - 1
        first, count = long_date(history.in_order[0].date), len(history.changes)
        chosen = (
            f"{counted(count, 'change').capitalize()} from {first}, of {percent(overall)}"
            + " in all" * (count > 1)
        )
        own = " ".join(dict.fromkeys(item.reason for item in history.in_order if item.reason))
        reason = history.reason or own or shared_reason
        yield "Rate changes", estimate.setting / "rate_changes", "None", chosen, reason
    decay, usual = (
        estimate.indications.settings.cape_cod.decay,
        estimate.indications.draft.version.cape_cod_decay,
    )
    if settings.cape_cod_trend != settings.annual_trend or decay != usual or cape_cod.on_level:
        chosen = f"Trend {rate(settings.cape_cod_trend)}, decay {rate(decay)}" + ", on-level premium" * bool(
            cape_cod.on_level
        )
        default = "No trend or decay" if usual == 1 else f"No trend, decay {rate(usual)}"
        yield "Cape Cod", estimate.setting / "cape_cod", default, chosen, cape_cod.reason
    if restated.severity_trend is not None:
        yield (
            "Trend in average case reserves",
            estimate.setting / "berquist_sherman",
            "None",
            rate(restated.severity_trend),
            restated.reason,
        )


def _spans(labels: Sequence[str], chosen: Flags) -> str:
    """'2001 to 2004 and 2007'."""
    runs = [
        [label for label, _ in run]
        for kept, run in groupby(zip(labels, chosen, strict=True), itemgetter(1))
        if kept
    ]
    return listing(" to ".join(dict.fromkeys([run[0], run[-1]])) for run in runs)


def _selection_entries(estimate: Estimate, units: Units) -> Iterator[Entry]:
    settings, data = estimate.settings, estimate.data
    named = [
        np.logical_or.reduce([origin_mask(selector, data.origins, "") for selector in entry.origins])
        for entry in settings.weights
    ]
    for index, entry in enumerate(settings.weights):
        # A later entry replaces an earlier one.
        in_force = named[index] & ~np.any(named[index + 1 :], axis=0)
        if not in_force.any():
            continue
        origins = listing(entry.origins).replace("all", "all origins")
        if (in_force != named[index]).any():
            origins = _spans(data.shape.labels, in_force)
        yield (
            f"Weights, {origins}",
            estimate.setting / "weights" / index,
            "By maturity",
            weights_phrase(entry.methods),
            entry.reason,
        )
    for origin, override in settings.overrides.items():
        rows = (
            [0]
            if is_prior(origin)
            else np.flatnonzero(origin_mask(origin, data.origins, "")) + bool(data.prior)
        )
        before, after = (
            units.money(float(values[rows].sum())) for values in (estimate.weighted, estimate.ultimate)
        )
        yield f"Ultimate, {origin}", estimate.setting / "overrides" / origin, before, after, override.reason
