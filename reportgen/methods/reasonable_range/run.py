"""Combine the lines' ranges, and judge the carried reserve against the result."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from reportgen.arrays import difference, share
from reportgen.calc.correlation import correlation_range
from reportgen.calc.ranges.aggregation import CombinedRange, EstimateRange, added, combine
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units, exists
from reportgen.methods.context import Context
from reportgen.methods.reasonable_range.lines import LineRange, entered_line, segment_line
from reportgen.methods.reasonable_range.settings import RangeSettings
from reportgen.methods.shared.carried import booked_apart, check_units

Finding = Literal["below", "above", "inside", "reasonable", "judgment_needed", "not_the_actuarys"]


@dataclass(frozen=True)
class Cell:
    line: str
    year: str
    range: EstimateRange


@dataclass(frozen=True, eq=False)
class RangeResult:
    """`combined` is the formula's result; `range` is the one in force, after any override."""

    measure: str
    lines: Sequence[LineRange]
    cells: Sequence[Cell]
    by_line: Mapping[str, CombinedRange]
    combined: CombinedRange
    range: EstimateRange
    carried: float | None
    booked: float | None
    finding: Finding | None
    # To the nearer end, when carried is outside.
    distance: float | None
    carried_margin_share: float | None
    surplus: float | None
    high_strain: float | None
    always_lowest: str | None
    from_engagement: bool
    # The lowest and highest under which the ranges add; None where they are taken as independent.
    correlation_range: tuple[float, float] | None
    settings: RangeSettings = field(repr=False)
    units: Units = field(repr=False)

    def has_wide_gap(self, line: LineRange) -> bool:
        return exists(line.gap) and abs(line.gap) > self.settings.gap_limit

    @property
    def range_is_selected(self) -> bool:
        return self.from_engagement and any(
            not math.isclose(getattr(self.range, end), getattr(self.combined, end), abs_tol=1e-6)
            for end in ("low", "high")
        )

    @property
    def within_benchmark(self) -> bool:
        return exists(self.carried_margin_share) and abs(self.carried_margin_share) <= self.settings.benchmark

    @property
    def surplus_is_thin(self) -> bool:
        return exists(self.high_strain) and self.high_strain >= 1 and not self.settings.raised_low


def run(settings: RangeSettings, context: Context) -> RangeResult:
    from_engagement = not settings.lines and not settings.cells
    total = context.total if from_engagement else None
    if total:
        lines = [
            segment_line(segment, settings)
            for segment in context.on()
            if segment.selected and segment.name not in total.left_out
        ]
    elif from_engagement:
        raise NotApplicable("there are no `lines`, `cells` or net segments with an estimate")
    else:
        lines = [entered_line(line, settings, f"lines.{index}") for index, line in enumerate(settings.lines)]
    cells = [_cell(line, index, from_engagement) for index, line in enumerate(lines)]
    cells += [
        Cell(cell.line, cell.year, EstimateRange(cell.low, cell.best, cell.high)) for cell in settings.cells
    ]
    if total:
        cells += [
            Cell(item.title, "All", item.estimate)
            for item in context.provisions
            if item.basis == "net" and item.name not in total.left_out
        ]
    measures = {line.measure for line in lines} | ({"unpaid claims"} if settings.cells else set())
    if len(measures) > 1:
        index = next(index for index, line in enumerate(lines) if line.measure == "IBNR")
        raise refusal(
            "mixed-measures",
            "This line gives IBNR and others give unpaid claims.",
            f"lines.{index}",
            "Give its `paid_to_date`.",
        )
    between = total.correlations if total else None
    parts = [cell.range for cell in cells]
    combined = combine(parts) if between is None else added(parts, between)
    if combined.best <= 0:
        raise NotApplicable("the best estimates must add to more than zero")
    in_force = _raised((total and total.range) or combined, settings, from_engagement)
    check_units(context, total, {"carried": settings.carried})
    carried = total.carried if total and settings.carried is None else settings.carried
    finding, distance = _finding(carried, in_force, settings)
    return RangeResult(
        measure=next(iter(measures), "unpaid claims"),
        lines=lines,
        cells=cells,
        by_line={
            name: combine(cell.range for cell in cells if cell.line == name)
            for name in dict.fromkeys(cell.line for cell in cells)
        },
        combined=combined,
        range=in_force,
        carried=carried,
        booked=booked_apart(total, settings.carried),
        finding=finding,
        distance=distance,
        carried_margin_share=share(difference(carried, in_force.best), in_force.best),
        surplus=context.surplus,
        high_strain=share(difference(in_force.high, carried), context.surplus),
        always_lowest=_always_lowest(lines),
        from_engagement=from_engagement,
        correlation_range=None if between is None else correlation_range(between),
        settings=settings,
        units=context.units,
    )


def _cell(line: LineRange, index: int, from_engagement: bool) -> Cell:
    low, high = line.ranges[line.approach]
    if not from_engagement and (
        line.best < 0 or not low - 1e-9 * abs(low) <= line.best <= high + 1e-9 * abs(high)
    ):
        message = f"The best estimate, {line.best:,.0f}, is negative or outside its range of {low:,.0f} to {high:,.0f}, so it cannot be combined."
        raise refusal(
            "outside-range", message, f"lines.{index}", "Change `best`, the percentiles or the approach."
        )
    return Cell(line.name, "All", EstimateRange(min(low, line.best), line.best, max(high, line.best)))


def _raised(ends: EstimateRange, settings: RangeSettings, from_engagement: bool) -> EstimateRange:
    if settings.raised_low is None:
        return ends
    if from_engagement:
        raise refusal(
            "second-range",
            "The engagement's range is set in one place.",
            "raised_low",
            "Give `conclusions.net.low` and `high` instead.",
        )
    if not ends.low <= settings.raised_low.amount <= ends.best:
        remedy = f"Give an amount from {ends.low:,.0f} to {ends.best:,.0f}."
        raise refusal(
            "outside-range",
            "A raised low end lies between the low end and the best estimate.",
            "raised_low.amount",
            remedy,
        )
    return EstimateRange(settings.raised_low.amount, ends.best, ends.high)


def _finding(
    carried: float | None, ends: EstimateRange, settings: RangeSettings
) -> tuple[Finding | None, float | None]:
    """Inside the range is enough only for an amount booked without sight of the analysis."""
    if carried is None:
        return None, None
    allowance = 1e-12 * abs(carried)
    if carried < ends.low - allowance:
        return "below", ends.low - carried
    if carried > ends.high + allowance:
        return "above", carried - ends.high
    if settings.saw_analysis is False or settings.would_have_set:
        return "reasonable", None
    if settings.saw_analysis is None:
        return "inside", None
    return "judgment_needed" if settings.would_have_set is None else "not_the_actuarys", None


def _always_lowest(lines: Sequence[LineRange]) -> str | None:
    lowest = [
        min(line.indications, key=lambda item: item.amount).method
        for line in lines
        if len(line.indications) > 1
    ]
    return lowest[0] if len(lowest) > 1 and len(set(lowest)) == 1 else None
