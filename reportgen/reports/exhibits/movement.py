"""The waterfall from the last estimate to this one, and actual against expected."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.chart import Axis, Bars, Chart, Series
from reportgen.exhibit import BLANK, Column, Table, figures_table, labels
from reportgen.formats import Units
from reportgen.key import BASIS_TITLES, NET, Basis
from reportgen.study.change.movement import Emergence, Movement
from reportgen.study.segment.factors import SIDES

STEPS = {
    "opening": "Last estimate",
    "payments": "Paid since",
    "experience": "Experience",
    "assumptions": "Assumptions",
    "new_period": "New period",
    "other": "Other",
    "closing": "This estimate",
}


def waterfall_chart(movement: Movement, units: Units) -> Chart:
    steps = [step for step in STEPS if step != "other" or units.visible(movement.other)]
    amounts = floats([getattr(movement, step) for step in steps])
    is_total = np.isin(steps, ["opening", "closing"])
    before = np.append(0, np.cumsum(amounts)[:-1])
    series = [
        Series("Unpaid claims", np.where(is_total, amounts, 0)),
        Series("Decrease", np.where(~is_total & (amounts < 0), amounts, 0)),
        Series("Increase", np.where(~is_total & (amounts >= 0), amounts, 0)),
    ]
    names = [
        f"{STEPS[step]} ({units.money(amount)})" for step, amount in zip(steps, amounts.tolist(), strict=True)
    ]
    change = movement.closing - movement.opening
    title = (
        f"The estimate has {'risen' if change > 0 else 'fallen'} by {units.money(abs(change))}"
        if units.visible(change)
        else "The estimate is unchanged"
    )
    plot = Bars(
        names,
        series,
        Axis("Unpaid claims"),
        stacked=True,
        horizontal=True,
        base=np.where(is_total, 0, before),
    )
    return Chart(
        f"waterfall.{movement.basis}", f"{title} since the last report", plot, BASIS_TITLES[movement.basis]
    )


def _emergence_columns(sides: list[str], figures: Callable[[str, str], Floats]) -> Iterator[Column]:
    for side in sides:
        group, actual, expected = side.capitalize(), figures("actual", side), figures("expected", side)
        yield Column(f"{side}_actual", "Actual", actual, total=True, group=group)
        yield Column(
            f"{side}_expected",
            "Expected",
            expected,
            total=True,
            group=group,
            note="The last report’s remaining development, released by its own pattern",
        )
        yield Column(
            f"{side}_excess",
            "Difference",
            actual - expected,
            total=True,
            group=group,
            formula=f"{{{side}_actual}} - {{{side}_expected}}",
        )


def emergence_by_segment(segments: Sequence[Emergence], basis: Basis) -> Table:
    """A segment that lacks a side is blank there."""

    def by_segment(figure: str, side: str) -> Floats:
        return floats(
            [getattr(item, figure)[side].sum() if side in item.actual else np.nan for item in segments]
        )

    sides = [side for side in SIDES if any(side in item.actual for item in segments)]
    columns = [
        replace(
            column,
            values=[
                BLANK if isinstance(value, float) and np.isnan(value) else value for value in column.values
            ],
        )
        for column in _emergence_columns(sides, by_segment)
    ]
    return Table(
        f"emergence.{basis}",
        "Actual against expected since the last report",
        [labels("Segment", (item.title for item in segments)), *columns],
        BASIS_TITLES[basis],
        in_text=True,
    )


def emergence_summary(movement: Movement) -> Table:
    return emergence_by_segment(movement.segments, movement.basis)


def emergence_table(segment: Emergence, key: str, subtitle: str) -> Table:
    columns = _emergence_columns(
        list(segment.actual), lambda figure, side: floats(getattr(segment, figure)[side])
    )
    return Table(
        key,
        f"Actual against expected: {segment.title}",
        [labels("Origin", segment.labels), *columns],
        subtitle,
    )


def movement_tables(movement: Movement) -> list[Table]:
    basis, subtitle = movement.basis, BASIS_TITLES[movement.basis]
    notes = [
        "Experience is the change that the last report’s methods, patterns and weights give on the new data.",
        "Assumptions are the rest of the change on earlier origins: averages that moved with the data, and any change of selection.",
        "Other covers items with no triangle, and any segment or origin that only one report has.",
    ]
    rows = [(name, getattr(movement, step)) for step, name in STEPS.items()]
    steps = figures_table(
        f"steps.{basis}",
        "From the last estimate of unpaid claims to this one",
        rows,
        subtitle,
        notes,
        {len(rows) - 1: "total"},
    )
    return [
        steps,
        *(
            replace(emergence_table(segment, f"emergence.{basis}.{index}", subtitle), appendix=basis != NET)
            for index, segment in enumerate(movement.segments)
        ),
    ]
