"""Selecting an approach, its range, and the amount before reinsurance."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import difference
from reportgen.calc.ranges.aggregation import EstimateRange, combine
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units, percent, rate
from reportgen.key import Basis
from reportgen.methods.context import Context, Segment
from reportgen.methods.ulae.approaches import TITLES, Indication, indications
from reportgen.methods.ulae.experience import Experience, experience
from reportgen.methods.ulae.settings import Approach, CalendarYear, UlaeSettings

PREFERENCE: tuple[Approach, ...] = (
    "generalized",
    "simplified",
    "counts",
    "kittel",
    "classical",
    "classical_split",
    "triangle",
    "slifka",
)
RECENT_YEARS = 3
LAST_YEAR_OF_OLD_DEFINITION = 1997
BALANCES = "`case` and `ibnr`, or `ultimate` in `years` with `from_inception` or `opening`"
NEEDS = {
    "classical": f"`paid_loss` in `years`, and {BALANCES}",
    "classical_split": "`paid_loss` in `years`, unpaid losses and pure IBNR",
    "kittel": f"`paid_loss` and `reported_loss` in `years`, and {BALANCES}",
    "mango_allen": "`patterns`, `ultimate` in `years`, case reserves and IBNR",
    "generalized": "`weights`, the series in `years` for each weight above zero, and the amounts that remain",
    "generalized_expected": "the generalized approach's inputs, with `from_inception` or a complete `opening`",
    "simplified": "`weights` with none on closing, `paid_loss` and `ultimate` in `years`, unpaid losses and pure IBNR",
}
NEEDS["generalized_development"] = NEEDS["generalized_expected"]


@dataclass(frozen=True, eq=False)
class Estimate:
    """`alternatives` are reserves with one assumption changed. With no `experience`, it is derived from the net."""

    range: EstimateRange
    carried: float | None
    carried_less_estimate: float | None
    experience: Experience | None = None
    indications: Mapping[str, Indication] = field(default_factory=dict)
    alternatives: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class UlaeResult:
    approach: str
    approach_title: str
    basis: Basis
    estimates: Mapping[Basis, Estimate]
    warnings: Sequence[str]
    in_engagement: bool
    settings: UlaeSettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def lead(self) -> Estimate:
        return self.estimates[self.basis]

    @property
    def selected(self) -> Indication:
        return self.lead.indications[self.approach]

    @property
    def none_is_ceded(self) -> bool:
        return len({estimate.range.best for estimate in self.estimates.values()}) == 1

    @property
    def classical_overcharges(self) -> bool:
        splits_ibnr = self.approach in ("generalized", "simplified", "classical_split")
        return splits_ibnr and self.lead.indications["classical"].reserve > self.selected.reserve

    @property
    def classical_ratio_is_higher(self) -> bool:
        classical, chosen = self.lead.indications["classical"].ratios, self.selected.ratios
        return bool(
            classical and chosen and self.approach != "counts" and classical.total > 1.05 * chosen.total
        )


def _alternatives(
    settings: UlaeSettings, data: Experience, approach: str, segments: Sequence[Segment]
) -> Iterator[tuple[str, Indication | None]]:
    def rerun(changed: Experience = data, **changes: object) -> Indication | None:
        return indications(settings.model_copy(update=changes), changed).get(approach)

    ratios = indications(settings, data)[approach].ratios
    if ratios and approach != "counts":
        recent = ratios.by_year[-RECENT_YEARS:]
        recent = recent[np.isfinite(recent)]
        key = approach if approach == "mango_allen" else approach.split("_")[0]
        for name, ratio in (("Lowest", recent.min()), ("Highest", recent.max())) if len(recent) > 1 else ():
            yield f"{name} recent ratio, {percent(ratio)}", rerun(ratios={key: float(ratio)})
    if approach.startswith(("generalized", "simplified")):
        for weights in settings.other_weights:
            yield "Weights of " + " / ".join(map(rate, weights)), rerun(weights=weights)
    if "ultimate" in data.yearly and approach in ("simplified", "classical_split"):
        for part in settings.other_pure_ibnr_shares:
            yield (
                f"Pure IBNR at {rate(part)} of the latest year",
                rerun(replace(data, pure_ibnr=part * float(data.yearly["ultimate"][-1]))),
            )
    if segments and settings.case is None and approach not in ("counts", "slifka", "triangle"):
        losses = combine(item.selected.range for item in segments if item.selected and item.selected.range)
        for name, end in (("low", losses.low), ("high", losses.high)):
            yield (
                f"Unpaid losses at the {name} end of their range",
                rerun(data.with_unpaid(end - losses.best)),
            )


def _estimate(
    settings: UlaeSettings, data: Experience, approach: str, segments: Sequence[Segment]
) -> Estimate:
    found = indications(settings, data)
    best = found[approach].reserve + settings.reopened
    others = {
        name: item.reserve + settings.reopened
        for name, item in _alternatives(settings, data, approach, segments)
        if item
    }
    low = min([best, *others.values()]) if settings.low is None else settings.low
    high = max([best, *others.values()]) if settings.high is None else settings.high
    if not low <= best <= high:
        raise refusal(
            "outside-range",
            f"The estimate of {best:,.0f} is outside the range.",
            "low" if low > best else "high",
            "Move that end, or remove it.",
        )
    return Estimate(
        EstimateRange(low, best, high),
        settings.carried,
        difference(settings.carried, best),
        data,
        found,
        others,
    )


def _gross(settings: UlaeSettings, net: Estimate, approach: str, segments: Sequence[Segment]) -> Estimate:
    """From the gross expense and losses if both are known; otherwise the ceded part is taken as carried."""
    ratios = net.indications[approach].ratios
    if settings.years[0].gross_paid_expense is not None and all(item.selected for item in segments):
        years = [
            CalendarYear(year=row.year, paid_expense=row.gross_paid_expense or 0.0) for row in settings.years
        ]
        kept = settings.model_dump(
            include={
                "weights",
                "other_weights",
                "other_pure_ibnr_shares",
                "pure_ibnr_share",
                "reopened",
                "patterns",
                "from_inception",
            }
        )
        own = UlaeSettings(years=years, carried=settings.gross_carried, **kept)
        data = experience(own, segments)
        found = indications(own, data).get(approach)
        if found and found.ratios and ratios and ratios.total:
            # A selection above or below the net all-year ratio moves the gross one in proportion.
            selected = found.ratios.total * ratios.selected / ratios.total
            key = approach if approach == "mango_allen" else approach.split("_")[0]
            return _estimate(own.model_copy(update={"ratios": {key: selected}}), data, approach, segments)
    ceded = difference(settings.gross_carried, settings.carried) or 0.0
    ends = EstimateRange(net.range.low + ceded, net.range.best + ceded, net.range.high + ceded)
    return Estimate(ends, settings.gross_carried, difference(settings.gross_carried, ends.best))


def _warnings(data: Experience, found: Mapping[str, Indication]) -> Iterator[str]:
    if any((values < 0).any() for values in (data.expense, *data.yearly.values())):
        yield "Some yearly amounts are negative. They are used as given."
    if any(amount is not None and amount < 0 for amount in (data.unpaid, data.unreported, data.unclosed)):
        yield "The amounts paid, reported or closed to date exceed ultimate losses."
    if data.unreported is not None and data.unclosed is not None and data.unclosed < data.unreported:
        yield "The cost of the claims closed exceeds that of the claims reported."
    if any(item.reserve < 0 for item in found.values()):
        yield "An indication is negative. It is shown as computed."
    if data.years[0] <= LAST_YEAR_OF_OLD_DEFINITION < data.years[-1]:
        yield "The history spans 1998, when adjusting and other expenses replaced unallocated expenses in the Annual Statement."
    if data.data_starts:
        yield f"Payments on origins before {data.data_starts} are not in the loss data. Any such payments would lower the ratios."


def run(settings: UlaeSettings, context: Context) -> UlaeResult:
    if any(item.title.casefold() == settings.title.casefold() for item in context.provisions):
        raise refusal(
            "counted-twice",
            f"'{settings.title}' is also entered under `other_items`.",
            "title",
            "Remove that item.",
        )
    last = max(row.year for row in settings.years)
    if context.valuation_date and last > context.valuation_date.year:
        message = f"Calendar year {last} is after the valuation date, {context.valuation_date}."
        raise refusal("future-year", message, "years", "Remove it, or correct the year.")
    basis: Basis = "gross" if context.on("gross") and not context.on() else "net"
    segments = context.on(basis)
    data = experience(settings, segments)
    found = indications(settings, data)
    approach: str = settings.approach or next((name for name in PREFERENCE if name in found), "classical")
    if approach not in found:
        if segments and not settings.approach:
            raise NotApplicable(
                "the loss data gives no positive payments for the years of the expense history, or no case reserves"
            )
        needs = NEEDS.get(approach, f"`{approach}`")
        raise refusal(
            "missing-input",
            f"The inputs do not allow the approach '{approach}'.",
            "approach" if settings.approach else "years",
            f"It needs {needs}; the losses must add to more than zero.",
        )
    if settings.weights and not settings.approach and not {"generalized", "simplified"} & set(found):
        raise refusal(
            "missing-input",
            "No approach can use these weights.",
            "weights",
            f"The simplified one needs {NEEDS['simplified']}.",
        )
    estimates = {basis: _estimate(settings, data, approach, segments)}
    if basis == "net" and (gross := context.on("gross")):
        estimates["gross"] = _gross(settings, estimates["net"], approach, gross)
    return UlaeResult(
        approach,
        TITLES[approach],
        basis,
        estimates,
        list(_warnings(data, found)),
        bool(segments),
        settings,
        context.units,
    )
