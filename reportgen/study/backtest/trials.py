"""Estimates made with later data hidden, each beside what that data went on to show."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from reportgen.arrays import share, total
from reportgen.calc.correlation import correlation_matrix
from reportgen.calc.distribution import ClosedForm, Discrete, Distribution, Shifted
from reportgen.calc.ranges.aggregation import EstimateRange, added, combine
from reportgen.calc.variability.bootstrap import fit_poisson, simulate
from reportgen.calc.variability.calibrated import Calibrated, combined
from reportgen.calc.variability.mack import fit_mack
from reportgen.engagement.model import Engagement
from reportgen.errors import NotApplicable
from reportgen.key import GROSS, NET, Basis, Key
from reportgen.methods.shared.triangle_models import require_whole_periods
from reportgen.study.method_runs import Progress
from reportgen.study.pipeline import make_study
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.outcomes import is_complete
from reportgen.triangle import Book, LossData

BOOTSTRAP_PATHS = 1000
DEFAULT = "default"


@dataclass(frozen=True, eq=False)
class Trial:
    """One book at one date. `actual` is its latest known ultimate, less what had been paid by that date."""

    name: str
    company: str
    line: str
    as_of: date
    actual: float
    carried: float | None
    # How much of `actual` has since been paid; the rest is still an estimate.
    paid_since: float | None
    estimates: Mapping[str, float]
    distributions: Mapping[str, Distribution]
    range: EstimateRange | None = None
    # Paid in the next year, plus the default estimate of what was then unpaid, for the same origins.
    year_later: float | None = None
    source: Estimate | None = field(default=None, repr=False)


def default_estimate(engagement: Engagement, key: Key, data: LossData) -> Estimate:
    """The study of this book alone."""
    alone = replace(engagement, given={key.segment: {key.basis: data}}, failures={})
    return make_study(alone, whole=False).estimates[0]


def run_trials(
    earlier: Engagement,
    year_on: Book,
    later: Book,
    is_panel: bool,
    complete: bool,
    least: float | None,
    progress: Progress,
) -> tuple[list[Trial], Counter[str]]:
    """The trials, and the count of books left out for each reason. A book with both bases is tested net.

    `year_on` is the data a year after `earlier`, and is empty where the file ends sooner.
    """
    trials, left_out = [], Counter("the data could not be assembled" for _ in earlier.failures)
    for name, bases in earlier.book.items():
        progress(f"Testing {name} at {earlier.valuation_date}")
        basis: Basis = NET if NET in bases else GROSS
        try:
            if complete and not is_complete(bases[basis]):
                raise NotApplicable("premium, paid or reported losses are not positive throughout")
            if basis not in later.get(name, {}):
                raise NotApplicable("the later data could not be assembled")
            estimate = default_estimate(earlier, Key(name, basis), bases[basis])
            if least is not None and (estimate.carried is None or estimate.carried < least):
                raise NotApplicable("the carried reserve is unknown or below the minimum")
            trial = _trial(estimate, later[name][basis], earlier, is_panel)
            trials.append(
                replace(trial, year_later=year_later(estimate, year_on.get(name, {}).get(basis), earlier))
            )
        except NotApplicable as reason:
            left_out[str(reason)] += 1
    return trials, left_out


def _trial(estimate: Estimate, later: LossData, earlier: Engagement, is_panel: bool) -> Trial:
    if estimate.outcomes is None:
        raise NotApplicable("unpaid claims could not be estimated")
    rows = [later.labels.index(label) for label in estimate.data.labels]
    origins = [later.origins.index(origin) for origin in estimate.data.origins]
    if not (later.shape.latest_ages[origins] > estimate.data.shape.latest_ages).any():
        raise NotApplicable("there is no later data")
    if (estimate.data.shape.latest_ages < estimate.data.origins[0].months).any():
        raise NotApplicable("the latest origin had not ended, so later data holds claims yet to occur")
    booked = later.latest("incurred")
    ultimate = default_estimate(earlier, estimate.key, later).ultimate if np.isnan(booked).any() else booked
    actual = total(ultimate[rows] - estimate.paid)
    if actual is None:
        raise NotApplicable("the later data gives no ultimate")
    if not actual and not estimate.unpaid.any():
        raise NotApplicable("nothing was unpaid, then or since")
    points = {"selected": estimate.total_unpaid, "carried": estimate.carried}
    points |= {method: estimate.method_unpaid(method) for method in estimate.ultimates}
    company, _, line = estimate.name.partition("/") if is_panel else ("", "", estimate.name)
    return Trial(
        name=estimate.name,
        company=company,
        line=line,
        as_of=earlier.valuation_date,
        actual=actual,
        carried=estimate.carried,
        paid_since=share(total(later.latest("paid")[rows] - estimate.paid), actual),
        estimates={name: value for name, value in points.items() if value is not None},
        distributions={DEFAULT: estimate.outcomes, **_textbook_models(estimate)},
        range=estimate.range,
        source=estimate,
    )


def year_later(estimate: Estimate, data: LossData | None, engagement: Engagement) -> float | None:
    if data is None or not set(estimate.data.labels) <= set(data.labels):
        return None
    rows = [data.labels.index(label) for label in estimate.data.labels]
    return total(default_estimate(engagement, estimate.key, data).ultimate[rows] - estimate.paid)


def _textbook_models(estimate: Estimate) -> dict[str, Distribution]:
    """With no tail. Mack's ultimate is taken as lognormal, which holds even where the reserve is negative."""
    models: dict[str, Distribution] = {}
    prior = float(estimate.unpaid[0]) if estimate.data.prior else 0.0
    paid = estimate.data.triangles["paid"]
    for measure in ("paid", "reported"):
        if triangle := estimate.data.triangles.get(measure):
            with suppress(NotApplicable):
                require_whole_periods(triangle)
                fit = fit_mack(triangle.values)
                ultimate = ClosedForm("lognormal", float(fit.ultimate.sum()), fit.total_standard_error)
                models[f"mack_{measure}"] = Shifted(ultimate, prior - float(paid.latest.sum()))
    with suppress(NotApplicable):
        require_whole_periods(paid)
        paths = simulate(fit_poisson(paid.values), BOOTSTRAP_PATHS, np.random.default_rng(0))
        models["bootstrap_paid"] = Discrete.of(paths.sum(axis=0) + prior, "outcomes")
    return models


def by_company(trials: Sequence[Trial]) -> list[list[Trial]]:
    """The trials of each company and date that has more than one."""
    groups: dict[tuple[str, date], list[Trial]] = {}
    for trial in trials:
        groups.setdefault((trial.company, trial.as_of), []).append(trial)
    return [group for group in groups.values() if len(group) > 1]


def company_total(group: Sequence[Trial], correlation: float) -> Trial:
    parts = [model for trial in group if isinstance(model := trial.distributions[DEFAULT], Calibrated)]
    matrix, ranges = (
        correlation_matrix(correlation, len(parts)),
        [trial.range for trial in group if trial.range],
    )
    outcomes = combined(parts, matrix)
    is_correlated = group[0].source and group[0].source.range_source == "alternatives"
    return Trial(
        name=group[0].company or "Total",
        company=group[0].company,
        line="Total",
        as_of=group[0].as_of,
        actual=sum(trial.actual for trial in group),
        carried=total([trial.carried for trial in group]),
        paid_since=None,
        estimates={"selected": outcomes.mean},
        distributions={DEFAULT: outcomes},
        range=added(ranges, matrix) if is_correlated else combine(ranges),
        year_later=total([trial.year_later for trial in group]),
    )
