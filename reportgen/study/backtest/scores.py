"""What a backtest's trials add up to. These dataclasses are its JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.variability.scoring import coverage, crps, uniform_distance
from reportgen.study.backtest.trials import DEFAULT, Trial, by_company, company_total
from reportgen.study.defaults.version import Version

# With fewer books than this, coverage and distance are mostly chance.
ENOUGH_BOOKS = 30
# An outcome less paid than this is largely a later estimate.
MOSTLY_PAID = 0.8


@dataclass(frozen=True)
class EstimateScore:
    """Medians of (estimate - actual) / actual, over books with a positive outcome."""

    books: int
    median_absolute_error: float
    median_bias: float
    # The mean of |estimate - actual| / carried, over books that carried something.
    mean_error_to_carried: float | None


@dataclass(frozen=True)
class RangeScore:
    """Where the default estimate of a year later fell against the indicated range."""

    books: int
    held: float
    below: float
    above: float
    # Half the width as a share of the estimate, where that is positive.
    median_half_width: float | None


@dataclass(frozen=True, eq=False)
class ModelScore:
    """`levels` are the outcomes' places in their distributions, from 0 to 1, in order: the p-p plot."""

    books: int
    coverage_50: float
    coverage_90: float
    below_5th: float
    above_95th: float
    ks_distance: float
    crps_to_carried: float | None
    levels: Floats


@dataclass(frozen=True)
class BookResult:
    name: str
    as_of: date
    actual: float
    carried: float | None
    paid_since: float | None
    estimates: Mapping[str, float]
    levels: Mapping[str, float]
    low: float | None
    high: float | None
    year_later: float | None


@dataclass(frozen=True, eq=False)
class Backtest:
    """`by_line`, `by_size` and `company_totals` score the default distribution."""

    as_of: Sequence[date]
    latest: date
    units: str | None
    defaults: int
    estimates: Mapping[str, EstimateScore]
    models: Mapping[str, ModelScore]
    by_line: Mapping[str, ModelScore]
    by_size: Mapping[str, ModelScore]
    company_totals: ModelScore | None
    range: RangeScore | None
    company_range: RangeScore | None
    left_out: Mapping[str, int]
    cautions: Sequence[str]
    books: Sequence[BookResult]


def score_estimate(trials: Sequence[Trial], name: str) -> EstimateScore | None:
    errors = [
        trial.estimates[name] / trial.actual - 1
        for trial in trials
        if name in trial.estimates and trial.actual > 0
    ]
    if not errors:
        return None
    misses = [
        abs(trial.estimates[name] - trial.actual) / trial.carried
        for trial in trials
        if name in trial.estimates and trial.carried and trial.carried > 0
    ]
    return EstimateScore(
        len(errors),
        float(np.median(np.abs(errors))),
        float(np.median(errors)),
        float(np.mean(misses)) if misses else None,
    )


def score_range(trials: Sequence[Trial]) -> RangeScore | None:
    tested = [
        (trial.range, trial.year_later) for trial in trials if trial.range and trial.year_later is not None
    ]
    if not tested:
        return None
    beyond = floats([ends.beyond(later) for ends, later in tested]).round(6)
    halves = [ends.width / 2 / ends.best for ends, _ in tested if ends.best > 0]
    held, below, above = (float(np.mean(flags)) for flags in (beyond == 0, beyond < 0, beyond > 0))
    return RangeScore(len(tested), held, below, above, float(np.median(halves)) if halves else None)


def score_model(trials: Sequence[Trial], name: str = DEFAULT) -> ModelScore:
    tested = [(trial.distributions[name], trial) for trial in trials if name in trial.distributions]
    levels = np.sort(floats([model.cdf(trial.actual) for model, trial in tested]))
    losses = [
        crps(model, trial.actual) / trial.carried
        for model, trial in tested
        if trial.carried and trial.carried > 0
    ]
    return ModelScore(
        books=len(levels),
        coverage_50=coverage(levels, 0.5),
        coverage_90=coverage(levels, 0.9),
        below_5th=float(np.mean(levels < 0.05)),
        above_95th=float(np.mean(levels > 0.95)),
        ks_distance=uniform_distance(levels),
        crps_to_carried=float(np.mean(losses)) if losses else None,
        levels=levels,
    )


def score_by_line(trials: Sequence[Trial]) -> dict[str, ModelScore]:
    lines = sorted({trial.line for trial in trials})
    return {line: score_model([trial for trial in trials if trial.line == line]) for line in lines}


def score_by_size(trials: Sequence[Trial]) -> dict[str, ModelScore]:
    """Thirds by carried reserve, or by the selection where none is known."""
    if len(trials) < ENOUGH_BOOKS:
        return {}
    ranked = sorted(trials, key=lambda trial: trial.estimates.get("carried", trial.estimates["selected"]))
    return {
        name: score_model(ranked[index * len(ranked) // 3 : (index + 1) * len(ranked) // 3])
        for index, name in enumerate(("smallest", "middle", "largest"))
    }


def summarize(
    trials: Sequence[Trial], left_out: Mapping[str, int], latest: date, units: str | None, defaults: Version
) -> Backtest:
    methods = dict.fromkeys(name for trial in trials for name in trial.estimates)
    models = dict.fromkeys(name for trial in trials for name in trial.distributions)
    totals = [company_total(group, defaults.outcomes.correlation) for group in by_company(trials)]
    return Backtest(
        as_of=sorted({trial.as_of for trial in trials}),
        latest=latest,
        units=units,
        defaults=defaults.number,
        estimates={name: score for name in methods if (score := score_estimate(trials, name))},
        models={name: score_model(trials, name) for name in models},
        by_line=score_by_line(trials),
        by_size=score_by_size(trials),
        company_totals=score_model(totals) if totals else None,
        range=score_range(trials),
        company_range=score_range(totals),
        left_out=dict(left_out),
        cautions=_cautions(trials),
        books=[
            BookResult(
                trial.name, trial.as_of, trial.actual, trial.carried, trial.paid_since, trial.estimates,
                {name: model.cdf(trial.actual) for name, model in trial.distributions.items()},
                trial.range.low if trial.range else None, trial.range.high if trial.range else None, trial.year_later,
            )
            for trial in trials
        ],
    )  # fmt: skip


def _cautions(trials: Sequence[Trial]) -> list[str]:
    cautions = []
    if len(trials) < ENOUGH_BOOKS:
        cautions.append("With so few outcomes, the coverage and the distance owe much to chance.")
    if len({trial.as_of for trial in trials}) > 1:
        cautions.append(
            "A book tested at several dates shares claims between them, so its tests are not independent."
        )
    paid = [trial.paid_since for trial in trials if trial.paid_since is not None]
    if paid and np.median(paid) < MOSTLY_PAID:
        cautions.append(
            "Much of the typical outcome is still unpaid. It is a later estimate, so errors are likely understated."
        )
    return cautions
