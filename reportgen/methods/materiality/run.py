"""Place the reserves on one distribution, and apply the paper's six tests."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from reportgen.calc.distribution import Discrete, Distribution, Meaning
from reportgen.calc.ranges.convolution import Combinations, refined_combinations
from reportgen.calc.ranges.estimation import Placed, Scale, independent_sum
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units, counted, number, rate
from reportgen.methods.context import Context
from reportgen.methods.materiality.settings import MaterialitySettings, Size
from reportgen.methods.shared.carried import booked_apart, check_units
from reportgen.methods.shared.each_segment import selected_tail, while_writing
from reportgen.triangle import Triangle


@dataclass(frozen=True)
class Standard:
    """`points` is what the coefficient gains from the mean to the mean plus `amount`."""

    amount: float
    points: float
    basis: str


@dataclass(frozen=True)
class Move:
    """From one amount to another. `exceeds` is None with no standard, or off the end of a table."""

    start: Placed
    end: Placed
    amount: float
    points: float
    exceeds: bool | None

    @property
    def ends_short_of_mean(self) -> bool:
        return self.end.coefficient <= 100


@dataclass(frozen=True, eq=False)
class Combined:
    title: str
    # The count of combinations can run to hundreds of digits.
    log10_count: float
    mean: float
    sd: float
    dropped_ratios: int
    zero_origins: int
    triangle: Triangle = field(repr=False)


@dataclass(frozen=True, eq=False)
class MaterialityResult:
    meaning: Meaning
    description: str
    mean: float
    median: float
    sd: float
    share_at_mean: float
    grid_error: float
    triangles: Sequence[Combined]
    estimate: Placed
    needs_explanation: bool
    standard: Standard
    margin_standard: Standard
    range: Move | None
    interval: Move | None
    carried: Move | None
    # The statement's figure, where a discount or margin sets it apart from the nominal one tested.
    booked: float | None
    sized_margin: Move
    given_margin: Move | None
    strengthening: Move | None
    # Each segment's estimate and carried reserve on its own distribution of outcomes.
    segments: dict[str, Move]
    scale: Scale = field(repr=False)
    settings: MaterialitySettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def material_in_money(self) -> bool:
        return self.carried is not None and abs(self.carried.amount) > self.standard.amount

    @property
    def tests_disagree(self) -> bool:
        return self.carried is not None and self.carried.exceeds not in (None, self.material_in_money)


def run(settings: MaterialitySettings, context: Context) -> MaterialityResult:
    total = None if settings.distribution else context.total
    check_units(context, total, _amounts(settings))
    triangles: list[Combined] = []
    scale, description = (
        _stated(settings, triangles) if settings.distribution else _known(settings, context, triangles)
    )
    if not scale.sd > 1e-7 * abs(scale.mean):
        raise NotApplicable("the distribution needs a standard deviation above zero")
    if not scale.share_at_mean > 0:
        raise NotApplicable("the mean lies outside the table, or has nothing at or below it")
    best = settings.estimate if settings.estimate is not None else total.unpaid if total else scale.mean
    carried = total.carried if total and settings.carried is None else settings.carried
    estimate = scale.place(best)
    if math.isnan(estimate.share):
        raise refusal(
            "outside-table", "The estimate lies outside the table.", "estimate", "Extend the table."
        )
    if settings.standard:
        standard = _standard(settings.standard, scale, best, context, "standard")
    elif context.materiality is not None:
        standard = Standard(context.materiality, scale.threshold(context.materiality), "the amount selected")
    else:
        basis = "half a standard deviation, in the absence of a selected standard"
        standard = Standard(scale.sd / 2, scale.threshold(scale.sd / 2), basis)
    own = settings.margin_standard
    for_margin = _standard(own, scale, best, context, "margin_standard") if own else standard
    ends = (total.range.low, total.range.high) if total and total.range else None
    if size := settings.tolerance:
        width = (
            scale.half_width(best, size.points)
            if size.points is not None
            else _standard(size, scale, best, context, "tolerance").amount
        )
        _reachable([width], "tolerance", scale)
        ends = (best - width, best + width)
    interval = None
    if span := settings.interval:
        low, high = (
            end if span.given_as == "amounts" else scale.amount_at(end) for end in (span.low, span.high)
        )
        _reachable([low, high], "interval", scale)
        interval = _move(scale, low, high)
    near = [scale.place(scale.mean + sign * settings.explain_beyond * scale.sd).share for sign in (-1, 1)]
    prior, margin = settings.prior_methods, settings.margin
    return MaterialityResult(
        meaning=scale.distribution.meaning,
        description=description,
        mean=scale.mean,
        median=scale.distribution.quantile(0.5),
        sd=scale.sd,
        share_at_mean=scale.share_at_mean,
        grid_error=scale.distribution.error if isinstance(scale.distribution, Discrete) else 0.0,
        triangles=triangles,
        estimate=estimate,
        needs_explanation=estimate.share < near[0] or estimate.share > near[1],
        standard=standard,
        margin_standard=for_margin,
        range=_move(scale, *ends) if ends else None,
        interval=interval,
        carried=None if carried is None else _move(scale, best, carried, standard),
        booked=booked_apart(total, settings.carried),
        sized_margin=_move(scale, best, scale.amount_at(estimate.coefficient + for_margin.points)),
        given_margin=None if margin is None else _move(scale, best, best + margin, for_margin),
        strengthening=None if prior is None else _move(scale, prior, best, for_margin),
        segments={
            segment.title: _move(_scale(segment.outcomes), segment.selected.central, segment.carried)
            for segment in (context.on() if total and not triangles else ())
            if segment.outcomes and segment.selected and segment.carried is not None
        },
        scale=scale,
        settings=settings,
        units=context.units,
    )


def _amounts(settings: MaterialitySettings) -> dict[str, float | None]:
    sizes = {name: getattr(settings, name) for name in ("standard", "margin_standard", "tolerance")}
    plain = ("estimate", "carried", "prior_standard", "margin", "prior_methods")
    return {name: getattr(settings, name) for name in plain} | {
        f"{name}.amount": size.amount for name, size in sizes.items() if size
    }


def _scale(distribution: Distribution) -> Scale:
    return Scale(distribution, distribution.mean, distribution.sd)


def _combined(title: str, triangle: Triangle, tail: float, triangles: list[Combined]) -> Scale:
    found: Combinations = refined_combinations(triangle, tail)
    zeros = int((triangle.latest == 0).sum())
    triangles.append(
        Combined(title, math.log10(found.count), found.mean, found.sd, found.dropped_ratios, zeros, triangle)
    )
    return Scale(found.distribution, found.mean, found.sd)


def _stated(settings: MaterialitySettings, triangles: list[Combined]) -> tuple[Scale, str]:
    sources = settings.distribution
    parts = [
        _combined(
            f"Line {index + 1}" if len(sources) > 1 else "The triangle",
            source.triangle.triangle(),
            source.tail,
            triangles,
        )
        if source.triangle
        else _scale(source.built(source.meaning))
        for index, source in enumerate(sources)
    ]
    if len(parts) > 1:
        return independent_sum(parts), f"the sum of {counted(len(parts), 'line')}, taken to be independent"
    return parts[
        0
    ], "the future development from every combination of observed link ratios" if triangles else sources[
        0
    ].description


def _known(settings: MaterialitySettings, context: Context, triangles: list[Combined]) -> tuple[Scale, str]:
    total = context.total
    if not total or not total.outcomes:
        raise NotApplicable("there is no `distribution` and no net segment with an estimate")
    if not settings.link_ratios:
        return _scale(total.outcomes), "the default distribution of net unpaid claims"
    parts, held = [], total.unpaid
    for segment in context.on():
        if (selected := segment.selected) and segment.name not in total.left_out:
            try:
                paid = while_writing(segment, "paid")[0]
                parts.append(_combined(segment.title, paid, selected_tail(segment, "paid", paid), triangles))
            except NotApplicable as reason:
                raise NotApplicable(f"for {segment.title}, {reason}") from None
            held -= float(selected.unpaid[bool(segment.data.prior) :].sum())
    description = "the net unpaid claims from every combination of paid link ratios, with segments independent and other amounts at their estimates"
    return independent_sum([*parts, _scale(Discrete.of([held], "estimates"))]), description


def _reachable(amounts: Sequence[float], setting: str, scale: Scale) -> None:
    if any(map(math.isnan, amounts)):
        remedy = f"Ask for fewer points: coefficients here lie between 0 and {100 / scale.share_at_mean:.1f}."
        raise refusal(
            "unreachable", "No amount on this distribution gives that coefficient.", setting, remedy
        )


def _standard(size: Size, scale: Scale, estimate: float, context: Context, setting: str) -> Standard:
    if size.points is not None:
        amount = scale.amount_at(100 + size.points) - scale.mean
        _reachable([amount], setting, scale)
        return Standard(amount, size.points, "the amount that matches the points selected")
    if size.surplus_share is not None:
        if context.surplus is None or context.surplus <= 0:
            raise refusal(
                "no-surplus",
                "There is no positive surplus to take a share of.",
                setting,
                "Give `surplus`, or an `amount`.",
            )
        amount, basis = size.surplus_share * context.surplus, f"{rate(size.surplus_share)} of surplus"
    elif size.estimate_share is not None:
        amount, basis = size.estimate_share * abs(estimate), f"{rate(size.estimate_share)} of the estimate"
    elif size.sd_multiple is not None:
        amount, basis = size.sd_multiple * scale.sd, f"{number(size.sd_multiple, 2)} standard deviations"
    else:
        amount, basis = size.amount or 0.0, "the amount selected"
    return Standard(amount, scale.threshold(amount), basis)


def _move(scale: Scale, start: float, end: float, standard: Standard | None = None) -> Move:
    first, second = scale.place(start), scale.place(end)
    points = second.coefficient - first.coefficient
    exceeds = (
        None
        if standard is None or math.isnan(points + standard.points)
        else abs(points) > standard.points + 1e-9
    )
    return Move(first, second, end - start, points, exceeds)
