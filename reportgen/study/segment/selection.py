"""From a segment's indications to its selected ultimate, range and payout."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reportgen.arrays import Flags, Floats, floats, total
from reportgen.calc.ranges.aggregation import EstimateRange, added, combine
from reportgen.calc.reserving.projections import case_development_factors
from reportgen.calc.reserving.selection import default_weights, normalized, weighted_ultimate
from reportgen.engagement.settings.selections import Selections
from reportgen.errors import refusal, suggestion
from reportgen.key import Key
from reportgen.methods import METHOD_NAMES, find_method
from reportgen.methods.context import Segment
from reportgen.study.segment.alternatives import LEVERAGE_LIMIT, with_alternatives
from reportgen.study.segment.estimate import Estimate, premium_of
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.origins import by_origin, origin_mask, rows_named
from reportgen.study.segment.projections import PROJECTIONS, indicate
from reportgen.study.segment.sources import Sources
from reportgen.triangle import LossData

_APPLIES = {
    "paid_ratio": "It is for `components.dcc` and `components.salvage`.",
    "net_to_gross": "It needs `from_gross`, under `net`.",
}


def prepared(key: Key, title: str, data: LossData, settings: Selections) -> Segment:
    """The data with the actuary's corrections, and its carried reserve."""
    if settings.premium:
        setting = key.setting / "premium"
        if data.premium is None:
            raise refusal(
                "no-exposure", "The data has no premium to correct.", setting, "Add a premium column."
            )
        amounts = {origin: adjustment.amount for origin, adjustment in settings.premium.items()}
        data = replace(data, premium=by_origin(amounts, data.origins, data.premium, setting))
    return Segment(
        key, title, data, carried_total(data.latest("incurred") - data.latest("paid"), settings), None
    )


def carried_total(by_origin: Floats, settings: Selections) -> float | None:
    return total(by_origin) if settings.carried is None else settings.carried


def select(segment: Segment, received: LossData, settings: Selections, sources: Sources) -> Estimate:
    data = segment.data
    work = indicate(segment.key, data, settings, sources)
    weights, judged = _weights(work)
    weighted = data.with_prior(
        weighted_ultimate(work.ultimates, weights, len(data.origins)), _prior_ultimate(work)
    )
    ultimate, overridden = _overridden(weighted, work)
    paid = data.latest("paid")
    unpaid = ultimate - paid
    shifts = work.draft.version.shifts
    alternatives, range_source = ([], "") if shifts else _reasonable_ultimates(work, weights)
    kept = np.array([unpaid, *(data.with_prior(values) - paid for values in alternatives)])
    low, high = np.fmin.reduce(kept), np.fmax.reduce(kept)
    ages = data.with_prior(floats(data.shape.latest_ages), data.shape.ages[-1] + 12)
    payments = np.zeros((len(unpaid), 0))
    if not np.isnan(unpaid).any():
        payments = unpaid[:, None] * work.developments["paid"].pattern.payout_shares(ages)
    estimate = Estimate(
        key=segment.key,
        title=segment.title,
        carried=segment.carried,
        outcomes=None,
        patterns={measure: item.pattern for measure, item in work.developments.items()},
        paid=paid,
        reported=data.latest("reported"),
        data=data,
        received=received,
        settings=settings,
        indications=work,
        ultimates={name: data.with_prior(values) for name, values in work.ultimates.items()},
        weights={name: data.with_prior(values, 0.0) for name, values in weights.items()},
        weights_judged=data.with_prior(floats(judged), 0.0) > 0,
        weighted=weighted,
        overridden=overridden,
        ultimate=ultimate,
        low=low,
        high=high,
        range_source=range_source,
        indicated_range=None,
        range=None,
        ages=ages,
        premium=premium_of(data),
        carried_by_origin=data.latest("incurred") - paid,
        payments=payments,
    )
    return with_alternatives(estimate, shifts) if shifts else estimate


def _weights(work: Indications) -> tuple[dict[str, Floats], Flags]:
    patterns, origins = work.sides, work.data.origins
    defaults = default_weights(
        work.ultimates,
        {side: pattern.to_ultimate for side, pattern in patterns.items()},
        {side: pattern.triangle.latest for side, pattern in patterns.items()},
    )
    if "net_to_gross" in work.ultimates:
        defaults = {"net_to_gross": floats(~np.isnan(work.ultimates["net_to_gross"]))}
    weights = {name: defaults.get(name, np.zeros(len(origins))) for name in work.ultimates}
    judged = np.zeros(len(origins), dtype=bool)
    for index, entry in enumerate(work.settings.weights):
        setting = work.key.setting / "weights" / index
        rows = np.logical_or.reduce([origin_mask(selector, origins, setting) for selector in entry.origins])
        for name, weight in entry.methods.items():
            if name not in work.ultimates and name not in work.not_applicable:
                if (method := name.replace("_", "-")) in METHOD_NAMES and find_method(
                    method
                ).stage == "indication":
                    remedy = f"Choose `{method}` under `methods`; its memo says why a segment was not fitted."
                    raise refusal("no-indication", f"'{name}' gives no result here.", setting, remedy)
                if name in _APPLIES:
                    raise refusal("no-indication", f"'{name}' gives no result here.", setting, _APPLIES[name])
                remedy = suggestion(name, dict.fromkeys([*work.ultimates, *PROJECTIONS]))
                raise refusal("unknown-method", f"'{name}' is not a reserving method.", setting, remedy)
            blank = rows & np.isnan(work.ultimates.get(name, np.nan))
            if weight > 0 and blank.any():
                why = work.not_applicable.get(
                    name, f"it has no result for {origins[int(blank.argmax())].label}"
                )
                raise refusal(
                    "no-indication", f"'{name}' cannot be weighted: {why}.", setting, "Weight another method."
                )
        weights = {
            name: np.where(rows, entry.methods.get(name, 0.0), values) for name, values in weights.items()
        }
        judged |= rows
    return normalized(weights) if weights else {}, judged


def _prior_ultimate(work: Indications) -> float:
    """Prior has no age: its case reserves develop as the tails imply, or stand as they are."""
    paid, reported = (float(work.data.latest(side)[0]) for side in SIDES)
    if np.isnan(paid) or np.isnan(reported):
        return float(np.fmax(paid, reported))
    factor = case_development_factors(*(floats([work.developments[side].tail]) for side in SIDES))[0]
    return paid + (reported - paid) * float(np.nan_to_num(factor, nan=1.0))


def _overridden(weighted: Floats, work: Indications) -> tuple[Floats, Flags]:
    data, ultimate = work.data, weighted.copy()
    overridden = np.zeros(len(ultimate), dtype=bool)
    for selector, override in work.settings.overrides.items():
        setting = work.key.setting / "overrides" / selector
        rows = rows_named(selector, data, setting)
        if override.ultimate is not None:
            ultimate[rows] = override.ultimate
        else:
            measure, amount = (
                ("paid", override.unpaid) if override.ibnr is None else ("reported", override.ibnr)
            )
            ultimate[rows] = data.latest(measure)[rows] + (amount or 0.0)
            if np.isnan(ultimate[rows]).any():
                raise refusal(
                    "no-indication",
                    f"The data has no {measure} losses to add this to.",
                    setting,
                    "Give `ultimate`.",
                )
        overridden |= rows
    return ultimate, overridden


def _reasonable_ultimates(work: Indications, weights: Mapping[str, Floats]) -> tuple[list[Floats], str]:
    """The indications that could each be defended alone; with a single method, its other averages."""
    kept = [np.where(weight > 0, work.ultimates[name], np.nan) for name, weight in weights.items()]
    core = [
        name for side in SIDES for name in (f"{side}_chain_ladder", f"{side}_bf") if name in work.ultimates
    ]
    reported = work.developments.get("reported")
    for name in core:
        pattern, values = work.developments[PROJECTIONS[name].sides[0]], work.ultimates[name]
        if PROJECTIONS[name].surprise == "developed" and work.expected is not None:
            unsound = (pattern.to_ultimate > LEVERAGE_LIMIT) | (
                (pattern.triangle.latest <= 0) & (pattern.to_ultimate > 1)
            )
            values = np.where(unsound & ~np.isnan(work.expected.losses), np.nan, values)
        if reported:
            values = np.where(
                (reported.to_ultimate >= 1) & (values < reported.triangle.latest - 1e-6), np.nan, values
            )
        kept.append(values)
    if len(core) != 1:
        return kept, "methods"
    pattern = work.developments[PROJECTIONS[core[0]].sides[0]]
    kept += [
        pattern.triangle.latest * pattern.to_ultimate_by(factors) for factors in pattern.averages.values()
    ]
    return kept, "averages"


def with_range(estimate: Estimate, settings: Selections) -> Estimate:
    """The origins' ranges combined, and the actuary's own in its place where there is one."""
    if np.isnan(estimate.unpaid).any():
        return estimate
    cells = zip(estimate.low.tolist(), estimate.unpaid.tolist(), estimate.high.tolist(), strict=True)
    # An assumption is shared by all the origins, so the ends that it gives add in full.
    together = added if estimate.range_source == "alternatives" else combine
    indicated = together(EstimateRange(*cell) for cell in cells)
    return replace(
        estimate, indicated_range=indicated, range=_adopted(indicated, settings, estimate.setting / "range")
    )


def _adopted(indicated: EstimateRange, settings: Selections, setting: str) -> EstimateRange:
    if settings.range is None:
        return indicated
    if not settings.range.low <= indicated.best <= settings.range.high:
        message = f"The selected unpaid amount, {indicated.best:,.0f}, lies outside this range."
        raise refusal("outside-range", message, setting, "Widen the range or change the selection.")
    return EstimateRange(settings.range.low, indicated.best, settings.range.high)
