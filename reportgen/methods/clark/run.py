"""Fit each line, and forecast from the fit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import get_args

import numpy as np

from reportgen.arrays import Floats, floats, total
from reportgen.calc.reserving.clark import ClarkFamily, ClarkFit, Increments, fit_clark
from reportgen.calc.reserving.growth_curves import GrowthCurve, exposure
from reportgen.calc.reserving.prediction import Forecast, Prediction
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units
from reportgen.methods.clark.settings import ClarkSettings, Form
from reportgen.methods.context import Context, Segment
from reportgen.methods.shared.each_segment import Skipped, Subject, check_fitted, each_segment, while_writing


@dataclass(frozen=True)
class Alternative:
    form: Form
    curve: GrowthCurve
    truncation_age: int | None
    reserve: Prediction
    selected: bool


@dataclass(frozen=True, eq=False)
class ClarkLine:
    """`reserve` is future development: IBNR on reported data, and with any losses not yet incurred."""

    subject: Subject
    measure: str
    form: Form
    curve: GrowthCurve
    truncation_age: int | None
    loss_ratio: float | None
    dispersion: float
    degrees_of_freedom: int
    covariance: Floats
    origins: list[str]
    latest: Floats
    growth: Floats
    growth_at_truncation: float
    ultimate: Floats
    not_yet_incurred: Floats
    reserve: Forecast
    unpaid: float | None
    beyond_data: float
    beyond_truncation: float
    next_year: Forecast
    discounted: Forecast | None
    prospective: Prediction | None
    # Ages at which all origins together moved down, which no growth curve can follow.
    falling_ages: list[int]
    alternatives: Sequence[Alternative]
    fit: ClarkFit = field(repr=False)

    @property
    def parameter_error_leads(self) -> bool:
        return self.reserve.total.parameter_sd > self.reserve.total.process_sd

    @property
    def cut_within_data(self) -> bool:
        return bool(self.truncation_age and self.truncation_age < self.fit.rows.end.max())

    @property
    def has_infinite_mean(self) -> bool:
        return self.curve.family == "loglogistic" and self.curve.shape <= 1


@dataclass(frozen=True, eq=False)
class ClarkResult:
    """The totals and `shown` are on the leading basis: net, where there is one."""

    lines: Sequence[ClarkLine]
    skipped: Sequence[Skipped]
    reserve: float
    unpaid: float | None
    not_yet_incurred: float
    shown: Sequence[ClarkLine] = field(repr=False)
    largest: ClarkLine = field(repr=False)
    units: Units = field(repr=False)


def run(settings: ClarkSettings, context: Context) -> ClarkResult:
    check_fitted(context, settings.by_segment, settings.segments)
    skipped: list[Skipped] = []
    if settings.triangle or settings.increments:
        lines = [_entered(settings)]
    else:
        lines, skipped = each_segment(context, settings.segments, lambda segment: _segment(segment, settings))
    shown = [line for line in lines if line.subject.basis == lines[0].subject.basis]
    if settings.prospective_premium and (len(shown) > 1 or shown[0].form == "ldf"):
        message = "A prospective year needs one line, fitted with premium."
        raise refusal(
            "prospective", message, "prospective_premium", "Give `premium`, or name one of `segments`."
        )
    return ClarkResult(
        lines,
        skipped,
        sum(line.reserve.total.mean for line in shown),
        total([line.unpaid for line in shown]),
        float(sum(line.not_yet_incurred.sum() for line in shown)),
        shown,
        max(shown, key=lambda line: line.reserve.total.mean),
        context.units,
    )


def _entered(settings: ClarkSettings) -> ClarkLine:
    if settings.triangle:
        rows = Increments.of(settings.triangle.triangle())
    else:
        given = sorted(settings.increments, key=lambda row: (row.origin, row.from_age))
        names, origin = np.unique([row.origin for row in given], return_inverse=True)
        start, end, amount = floats([(row.from_age, row.to_age, row.amount) for row in given]).T
        rows = Increments(names.tolist(), origin, start, end, amount)
    premium = settings.premium
    if premium and (len(premium) != len(rows.labels) or min(premium) <= 0):
        remedy = f"Give {len(rows.labels)} positive amounts, oldest first."
        raise refusal("bad-premium", "Each origin needs its premium.", "premium", remedy)
    paid = rows.latest if settings.measure == "paid" else None
    subject = Subject(f"{settings.measure.capitalize()} losses")
    return _line(subject, rows, floats(premium) if premium else None, paid, settings)


def _segment(segment: Segment, settings: ClarkSettings) -> ClarkLine:
    if own := settings.by_segment.get(segment.name):
        settings = settings.model_copy(update=own.model_dump(exclude_unset=True))
    data, (triangle, kept) = segment.data, while_writing(segment, settings.measure)
    rows, paid = Increments.of(triangle), data.triangles.get("paid")
    premium = None if data.premium is None else data.premium[kept]
    if premium is not None and settings.origin_basis == "accident":
        # The data holds premium earned to date, and the model takes a whole period's.
        premium = premium / exposure(triangle.latest_ages, "accident", rows.months)[0]
    return _line(Subject.of(segment), rows, premium, paid.latest[kept] if paid else None, settings)


def _line(
    subject: Subject, rows: Increments, premium: Floats | None, paid: Floats | None, settings: ClarkSettings
) -> ClarkLine:
    form = settings.form or ("cape_cod" if premium is not None and (premium > 0).all() else "ldf")
    if form == "cape_cod" and premium is None:
        raise NotApplicable("the Cape Cod form needs premium")
    fit = fit_clark(rows, settings.curve, premium if form == "cape_cod" else None, settings.origin_basis)
    until, ages, rate = settings.truncation_age or np.inf, rows.latest_ages, settings.discount_rate
    reserve, at_end = fit.emergence(until), float(fit.growth(until))
    unearned = fit.expected * (1 - exposure(ages, fit.basis, rows.months)[0]) * at_end * (ages < until)
    ultimate = rows.latest + reserve.means
    ends, slots = np.unique(rows.end, return_inverse=True)
    future_premium = settings.prospective_premium if form == "cape_cod" else None
    return ClarkLine(
        subject=subject,
        measure=settings.measure,
        form=form,
        curve=fit.curve,
        truncation_age=settings.truncation_age,
        loss_ratio=float(fit.levels[0]) if form == "cape_cod" else None,
        dispersion=fit.dispersion,
        degrees_of_freedom=fit.degrees_of_freedom,
        covariance=fit.covariance,
        origins=rows.labels,
        latest=rows.latest,
        growth=fit.growth(ages),
        growth_at_truncation=at_end,
        ultimate=ultimate,
        not_yet_incurred=unearned,
        reserve=reserve,
        unpaid=None if paid is None else total(ultimate - unearned - paid),
        beyond_data=float(fit.expected.sum() * max(at_end - float(fit.growth(ages.max())), 0)),
        beyond_truncation=float(fit.expected @ (1 - fit.growth(np.maximum(ages, until)))),
        next_year=fit.emergence(until, 12),
        discounted=None if rate is None or settings.measure != "paid" else fit.discounted(until, rate),
        prospective=fit.prospective(future_premium) if future_premium else None,
        falling_ages=[round(age) for age in ends[np.bincount(slots, rows.amount) < 0]],
        alternatives=_alternatives(fit, premium, settings.truncation_age),
        fit=fit,
    )


def _alternatives(chosen: ClarkFit, premium: Floats | None, truncation_age: int | None) -> list[Alternative]:
    """Every form and curve that fits, with and without the truncation."""
    forms: dict[Form, Floats | None] = {"ldf": None}
    if premium is not None:
        forms["cape_cod"] = premium
    found = []
    for form, base in forms.items():
        for family in get_args(ClarkFamily):
            same = family == chosen.curve.family and (base is None) == (chosen.premium is None)
            try:
                fit = chosen if same else fit_clark(chosen.rows, family, base, chosen.basis)
            except NotApplicable:
                continue
            found += [
                Alternative(
                    form, fit.curve, age, fit.emergence(age or np.inf).total, same and age == truncation_age
                )
                for age in dict.fromkeys([truncation_age, None])
            ]
    return found
