"""Fit Mack's model to each triangle, and combine the errors under the stated correlation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from reportgen.arrays import Floats, floats, share
from reportgen.calc.correlation import combined_sd
from reportgen.calc.distribution import ClosedForm
from reportgen.calc.reserving.development import link_ratios
from reportgen.calc.variability.assumptions import AssumptionTest, calendar_test, correlation_test
from reportgen.calc.variability.mack import MackFit, SigmaRule, UncertainTail, fit_mack
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.fields import Number, Settings, Text, setting
from reportgen.formats import Units
from reportgen.methods.context import Context
from reportgen.methods.shared.inputs import TailFactor
from reportgen.methods.shared.triangle_models import ModelSettings, Scope, Subject, model_each
from reportgen.periods import Period
from reportgen.triangle import Triangle

Family = Literal["lognormal", "normal"]


class TailRisk(Settings):
    factor: TailFactor | None = setting(None, "The tail factor; the segment's selected tail by default.")
    standard_error: Number = setting(0.0, "The standard error of that factor.", ge=0, le=100)
    sigma: Number = setting(0.0, "The tail's sigma, on the scale of the other ages' sigmas.", ge=0, le=1e9)


class MackSettings(ModelSettings):
    last_sigma: SigmaRule = setting("mack", "How to set sigma at an age with one link ratio.")
    distribution: Family = setting("lognormal", "The shape used for percentiles.")
    tail: TailRisk = setting(TailRisk, "The tail and its uncertainty.")
    segment_tails: dict[Text, TailRisk] = setting(dict, "Replaces `tail` for the segments named.")


@dataclass(frozen=True, eq=False)
class MackLine:
    """`factors`, `sigmas` and `factor_errors` end with the tail. Other lists are by origin."""

    name: str
    title: str
    origins: Sequence[str]
    factors: Floats
    sigmas: Floats
    factor_errors: Floats
    ultimates: Floats
    reserves: Floats
    standard_errors: Floats
    one_year_errors: Floats
    reserve: float
    standard_error: float
    process_error: float
    parameter_error: float
    one_year_error: float
    distribution: ClosedForm
    tests: Mapping[str, AssumptionTest | None]
    tail_risk_omitted: bool
    zero_starts: int
    fit: MackFit = field(repr=False)
    subject: Subject = field(repr=False)

    @property
    def relative_error(self) -> float | None:
        return share(self.standard_error, self.reserve)

    @property
    def is_unstable(self) -> bool:
        return bool(self.standard_error > np.abs(self.ultimates).sum())

    def fails(self, test: str) -> bool:
        result = self.tests[test]
        return result is not None and not result.holds


@dataclass(frozen=True, eq=False)
class MackResult:
    measure: str
    lines: Sequence[MackLine]
    reserve: float
    standard_error: float
    relative_error: float | None
    one_year_error: float
    distribution: ClosedForm
    scope: Scope
    units: Units = field(repr=False)

    @property
    def period(self) -> str:
        """The span of the one-period error: one step of the triangle."""
        return Period(0, self.lines[0].subject.triangle.step).noun

    @property
    def is_unstable(self) -> bool:
        return any(line.is_unstable for line in self.lines)

    def failing(self, test: str) -> list[str]:
        return [line.title for line in self.lines if line.fails(test)]


def run(settings: MackSettings, context: Context) -> MackResult:
    names = [] if settings.triangle else [segment.name for segment in context.on()]
    for name in settings.segment_tails:
        if name not in names:
            remedy = suggestion(name, names) or "Use `tail` with a written triangle."
            raise refusal(
                "unknown-segment", f"There is no net segment '{name}'.", f"segment_tails.{name}", remedy
            )

    def modeled(subject: Subject) -> MackLine:
        line = _line(subject, settings)
        if line.is_unstable and context.defaults > 1:
            raise NotApplicable("the model is unstable, with a standard error above the ultimate losses")
        return line

    lines, scope = model_each(settings, context, modeled)
    reserve = sum(line.reserve for line in lines)
    error = combined_sd(floats([line.standard_error for line in lines]), scope.correlation)
    return MackResult(
        measure=settings.measure,
        lines=lines,
        reserve=reserve,
        standard_error=error,
        relative_error=share(error, reserve),
        one_year_error=combined_sd(floats([line.one_year_error for line in lines]), scope.correlation),
        distribution=_distribution(reserve, error, settings.distribution),
        scope=scope,
        units=context.units,
    )


def _line(subject: Subject, settings: MackSettings) -> MackLine:
    given = settings.segment_tails.get(subject.name, settings.tail)
    tail = UncertainTail(given.factor or subject.selected_tail, given.standard_error, given.sigma)
    fit = fit_mack(subject.triangle.values, settings.last_sigma, tail)
    reserves = fit.ultimate - subject.deducted
    one_year_errors, one_year_error = fit.one_year_errors()
    return MackLine(
        name=subject.name,
        title=subject.title,
        origins=subject.triangle.labels,
        factors=fit.factors,
        sigmas=fit.sigmas,
        factor_errors=fit.factor_errors,
        ultimates=fit.ultimate,
        reserves=reserves,
        standard_errors=fit.standard_errors,
        one_year_errors=one_year_errors,
        reserve=float(reserves.sum()),
        standard_error=fit.total_standard_error,
        process_error=float(np.sqrt(fit.process_variances.sum())),
        parameter_error=fit.total_parameter_variance**0.5,
        one_year_error=one_year_error,
        distribution=_distribution(float(reserves.sum()), fit.total_standard_error, settings.distribution),
        tests=_tests(subject.triangle),
        tail_risk_omitted=tail.factor != 1 and not (tail.standard_error or tail.sigma),
        zero_starts=fit.zero_starts,
        fit=fit,
        subject=subject,
    )


def _tests(triangle: Triangle) -> dict[str, AssumptionTest | None]:
    ratios = link_ratios(triangle.values)
    return {
        "correlation": correlation_test(ratios),
        "calendar": calendar_test(ratios, triangle.cell_dates[:, 1:]),
    }


def _distribution(reserve: float, error: float, family: Family) -> ClosedForm:
    return ClosedForm(family if reserve > 0 else "normal", reserve, error)
