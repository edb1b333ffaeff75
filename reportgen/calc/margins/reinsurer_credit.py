"""Recoveries lost when reinsurers fail, after collateral.

Source: Pastor, A Statistical Simulation Approach for Estimating the Reserve for Uncollectible Reinsurance.
Simulated arrays have a row for each year and a column for each path.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from reportgen.arrays import Floats, floats

# Paths are run this many at a time, to bound memory.
BATCH = 10_000


@dataclass(frozen=True)
class Failure:
    """A yearly chance of losing a share spread evenly from `least` to `most`."""

    probability: float
    least: float
    most: float


@dataclass(frozen=True, eq=False)
class Exposure:
    """The first year's `due` includes the balance now owed. `offsets` are those at the start of each year."""

    due: Floats
    offsets: Floats
    failures: Sequence[Failure]

    @property
    def loss_rate(self) -> float:
        return sum(item.probability * (item.least + item.most) / 2 for item in self.failures)

    @property
    def compounded_loss(self) -> float:
        return float(self.due @ (1 - (1 - self.loss_rate) ** np.arange(1, len(self.due) + 1)))


@dataclass(frozen=True)
class Model:
    """The weights blend uniform numbers; they are not correlation coefficients."""

    industry_memory: float
    industry_weight: float
    reinsurer_memory: float
    permanent: bool
    carry_forward: bool
    spend_offsets_once: bool


@dataclass(frozen=True, eq=False)
class Paths:
    multiplier: Floats
    trigger: Floats
    share_lost: Floats
    due: Floats
    defaulted: Floats
    offsets_left: Floats
    net_default: Floats
    bad_debt_to_date: Floats

    def one(self, index: int) -> Paths:
        return Paths(*(getattr(self, item.name)[:, index].copy() for item in fields(self)))


def blended(values: Floats, memory: float) -> Floats:
    result = values.copy()
    for year in range(1, len(result)):
        result[year] = memory * result[year - 1] + (1 - memory) * values[year]
    return result


def industry_effect(uniforms: Floats, model: Model) -> Floats:
    return blended(2 * uniforms, model.industry_memory)


def follow(exposure: Exposure, model: Model, industry: Floats, own: Floats, triggers: Floats) -> Paths:
    """One reinsurer, from the industry effect and its own two sets of uniform numbers."""
    multiplier = model.industry_weight * industry + (1 - model.industry_weight) * 2 * own
    trigger = triggers if model.permanent else blended(triggers, model.reinsurer_memory)
    scaled, lost, floor = trigger / np.maximum(multiplier, 1e-12), np.zeros_like(trigger), 0.0
    for item in sorted(exposure.failures, key=lambda item: -item.most):
        inside = (scaled >= floor) & (scaled < floor + item.probability)
        lost[inside] = item.most - (item.most - item.least) * (scaled[inside] - floor) / item.probability
        floor += item.probability
    lost = np.maximum.accumulate(lost) if model.permanent else lost
    due, left, net = (np.zeros_like(lost) for _ in range(3))
    used = np.zeros(lost.shape[1])
    for year, amount in enumerate(exposure.due):
        due[year] = amount + (net[year - 1] if model.carry_forward and year else 0)
        left[year] = np.maximum(exposure.offsets[year] - used, 0)
        defaulted = lost[year] * due[year]
        applied = np.minimum(defaulted, left[year])
        net[year] = defaulted - applied
        used = applied + used * model.spend_offsets_once
    return Paths(
        multiplier,
        trigger,
        lost,
        due,
        lost * due,
        left,
        net,
        net if model.carry_forward else np.cumsum(net, axis=0),
    )


@dataclass(frozen=True, eq=False)
class Simulation:
    """`examples` holds each reinsurer's first path that ends in a loss, if any does."""

    totals: Floats
    means: Floats
    failure_probability: float
    examples: dict[int, Paths]


def simulate(exposures: Sequence[Exposure], model: Model, paths: int, seed: int) -> Simulation:
    generator, years = np.random.default_rng(seed), len(exposures[0].due)
    totals, failed, sums = np.zeros(paths), np.zeros(paths, dtype=bool), np.zeros(len(exposures))
    examples: dict[int, Paths] = {}
    for start in range(0, paths, BATCH):
        shape, batch = (years, min(BATCH, paths - start)), slice(start, start + BATCH)
        industry = industry_effect(generator.random(shape), model)
        for index, exposure in enumerate(exposures):
            run = follow(exposure, model, industry, generator.random(shape), generator.random(shape))
            ultimate = run.bad_debt_to_date[-1]
            totals[batch] += ultimate
            failed[batch] |= run.share_lost.any(axis=0)
            sums[index] += ultimate.sum()
            if index not in examples and ultimate.any():
                examples[index] = run.one(int(np.flatnonzero(ultimate)[0]))
    return Simulation(floats(totals), floats(sums / paths), float(failed.mean()), examples)


def schedule_f(
    recoverable: float, offsets: float, late: float, authorized: bool, slow_paying: bool, charge: float
) -> float:
    """The statutory provision as of about 2002. `late` is overdue plus disputed."""
    unsecured, base = max(recoverable - offsets, 0), charge * late
    if not authorized:
        return min(unsecured + base, recoverable)
    return max(base, charge * unsecured) if slow_paying else base
