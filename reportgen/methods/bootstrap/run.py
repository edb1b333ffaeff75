"""Simulate each triangle, and pair the segments' paths under the stated correlation."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, share
from reportgen.calc.correlation import correlated_normals
from reportgen.calc.distribution import Discrete
from reportgen.calc.variability.bootstrap import Adjustment, PoissonFit, fit_poisson, simulate
from reportgen.errors import NotApplicable
from reportgen.fields import Whole, setting
from reportgen.formats import Units, counted, number
from reportgen.methods.context import Context
from reportgen.methods.shared.inputs import TailFactor
from reportgen.methods.shared.triangle_models import ModelSettings, Scope, Subject, model_each

# A path is explosive beyond this multiple of the chain ladder's future movement.
EXPLOSIVE = 10
# A simulation is unstable when such paths multiply its standard error by more than this.
UNSTABLE = 1.25
# A simulated mean this far from the chain ladder, as a share of it, is remarked on.
DRIFT = 0.05


class BootstrapSettings(ModelSettings):
    simulations: Whole = setting(10_000, "The number of paths.", ge=100, le=200_000)
    adjustment: Adjustment = setting("degrees_of_freedom", "How residuals allow for the parameters fitted.")
    tail: TailFactor | None = setting(None, "A fixed tail factor; each segment's selected tail by default.")


@dataclass(frozen=True, eq=False)
class BootstrapLine:
    """Lists are by origin. The formula's errors have no tail, and are absent if a factor is below 1."""

    name: str
    title: str
    origins: Sequence[str]
    tail: float
    scale: float
    chain_ladders: Floats
    means: Floats
    standard_errors: Floats
    formula_errors: Floats | None
    chain_ladder: float
    formula_error: float | None
    distribution: Discrete
    negative_increments: int
    negative_paths: int
    explosive_paths: int
    is_unstable: bool = field(repr=False)
    fit: PoissonFit = field(repr=False)
    subject: Subject = field(repr=False)

    @property
    def drifts(self) -> bool:
        return abs(self.distribution.mean - self.chain_ladder) > DRIFT * abs(self.chain_ladder) + 1e-9


@dataclass(frozen=True, eq=False)
class BootstrapResult:
    measure: str
    simulations: int
    seed: int
    lines: Sequence[BootstrapLine]
    chain_ladder: float
    distribution: Discrete
    relative_error: float | None
    scope: Scope
    beside_mack: bool = field(repr=False)
    units: Units = field(repr=False)

    @property
    def is_unstable(self) -> bool:
        return any(line.is_unstable for line in self.lines)


def run(settings: BootstrapSettings, context: Context) -> BootstrapResult:
    lines, scope = model_each(settings, context, lambda subject: _line(subject, settings, context))
    distribution = lines[0].distribution
    if len(lines) > 1:
        scores = correlated_normals(
            scope.correlation, settings.simulations, np.random.default_rng(context.seed)
        )
        totals = np.zeros(settings.simulations)
        for line, column in zip(lines, scores.T, strict=True):
            totals[np.argsort(column)] += line.distribution.values
        distribution = Discrete.of(totals, "outcomes")
    return BootstrapResult(
        measure=settings.measure,
        simulations=settings.simulations,
        seed=context.seed,
        lines=lines,
        chain_ladder=sum(line.chain_ladder for line in lines),
        distribution=distribution,
        relative_error=share(distribution.sd, distribution.mean),
        scope=scope,
        beside_mack="mack" in context.earlier,
        units=context.units,
    )


def _line(subject: Subject, settings: BootstrapSettings, context: Context) -> BootstrapLine:
    fit, tail = fit_poisson(subject.triangle.values), settings.tail or subject.selected_tail
    # Seeded by name, so that a segment's answer is the same alone or among others.
    generator = np.random.default_rng([context.seed, zlib.crc32(subject.name.encode())])
    paths = simulate(fit, settings.simulations, generator, settings.adjustment, tail)
    case = fit.latest - subject.deducted
    development = paths.sum(axis=0)
    movement = np.abs(fit.expected[~fit.known]).sum() * tail + fit.latest.sum() * abs(tail - 1)
    explosive = np.abs(development) > EXPLOSIVE * movement
    is_unstable = bool(
        explosive.any() and (explosive.all() or development.std() > UNSTABLE * development[~explosive].std())
    )
    if is_unstable and context.defaults > 1:
        raise NotApplicable(
            f"the simulation is unstable, with {counted(int(explosive.sum()), 'path')} of {number(settings.simulations)} "
            "moving more than ten times as far as the chain ladder"
        )
    chain_ladders = fit.ultimate * tail - subject.deducted
    formula_errors, formula_error = fit.formula_errors() or (None, None)
    return BootstrapLine(
        name=subject.name,
        title=subject.title,
        origins=subject.triangle.labels,
        tail=tail,
        scale=fit.scale,
        chain_ladders=chain_ladders,
        means=paths.mean(axis=1) + case,
        standard_errors=paths.std(axis=1),
        formula_errors=formula_errors,
        chain_ladder=float(chain_ladders.sum()),
        formula_error=formula_error,
        distribution=Discrete.of(development + case.sum(), "outcomes"),
        negative_increments=int((subject.triangle.increments < 0).sum()),
        negative_paths=int((development + case.sum() < 0).sum()),
        explosive_paths=int(explosive.sum()),
        is_unstable=is_unstable,
        fit=fit,
        subject=subject,
    )
