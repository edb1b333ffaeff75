"""What `mack` and `bootstrap` share: choosing triangles, totaling their results and showing them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeVar

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.correlation import correlation_range
from reportgen.calc.distribution import Distribution, Shifted
from reportgen.chart import Axis, Chart, Guide, Lines, Series
from reportgen.errors import NotApplicable
from reportgen.exhibit import Column, Table, labels
from reportgen.fields import Settings, Several, Text, setting
from reportgen.formats import ordinal
from reportgen.methods.context import Context, Segment
from reportgen.methods.shared.each_segment import none_suits, selected_tail, while_writing
from reportgen.methods.shared.inputs import TriangleRows
from reportgen.periods import Period
from reportgen.triangle import Triangle

T = TypeVar("T")
SHOWN_PERCENTILES = (5, 25, 50, 75, 90, 95, 99)
MOST_POINTS = 1500


class ModelSettings(Settings):
    triangle: TriangleRows | None = setting(None, "A triangle to model in place of the net segments.")
    measure: Literal["paid", "reported"] = setting("paid", "Which losses to model.")
    segments: Several[Text] = setting(list, "The segments to model; all those in the total by default.")


@dataclass(frozen=True, eq=False)
class Subject:
    """One triangle to model. `deducted` is paid losses by origin, or the latest values where those are unknown."""

    name: str
    title: str
    triangle: Triangle
    deducted: Floats
    selected_tail: float = 1.0
    selected: float | None = None


@dataclass(frozen=True, eq=False)
class Scope:
    """What was modeled. `held` is the rest of the net total, known only when every segment was."""

    amount: str
    skipped: Mapping[str, str]
    held: float | None
    carried: float | None
    selected: float | None
    correlation: Floats = field(repr=False)
    # The titles of the segments modeled, when they are not all those in the total.
    only: Sequence[str] = ()

    @property
    def correlation_range(self) -> tuple[float, float] | None:
        return correlation_range(self.correlation)

    def net_total(self, label: str, modeled: Distribution) -> dict[str, Distribution]:
        return {} if self.held is None else {label: Shifted(modeled, self.held)}

    @property
    def leaves_items_out(self) -> bool:
        return abs(self.held or 0) > 1e-9 * abs(self.selected or 0)

    def with_held(self, modeled: float) -> float | None:
        return None if self.held is None else modeled + self.held


def require_whole_periods(triangle: Triangle) -> None:
    noun = triangle.origins[0].noun
    remedy = (
        f"The model needs whole {noun}s of claims and of development, which no setting of it changes. "
        f"Run it on data valued at the end of an origin {noun}, such as the last year-end's."
    )
    if triangle.has_partial_diagonal:
        raise NotApplicable("the latest diagonal falls between two ages", remedy)
    if (triangle.latest_ages < triangle.origins[0].months).any():
        raise NotApplicable("the latest origin period has not ended", remedy)


def model_each(
    settings: ModelSettings, context: Context, model: Callable[[Subject], T]
) -> tuple[list[T], Scope]:
    """Applies `model` to the written triangle or to each segment. One that does not suit it is skipped."""
    if settings.triangle:
        triangle = settings.triangle.triangle()
        subject = Subject("triangle", f"{settings.measure.capitalize()} losses", triangle, triangle.latest)
        amount = "unpaid claims" if settings.measure == "paid" else "IBNR"
        return [model(subject)], Scope(amount, {}, None, None, None, np.eye(1))
    total, available = context.total, context.on()
    covered = [item for item in available if not (total and item.name in total.left_out)]
    chosen = context.on("net", list(dict.fromkeys(settings.segments))) if settings.segments else covered
    has_paid = any("paid" in segment.data.triangles for segment in chosen)
    results, done, unsuited, selected = [], [], {}, 0.0
    for segment in chosen:
        try:
            subject = _subject(segment, settings.measure, has_paid)
            results.append(model(subject))
        except NotApplicable as reason:
            unsuited[segment.title] = reason
        else:
            done.append(segment)
            selected += subject.selected or 0.0
    if not results:
        raise none_suits(unsuited, "there is no `triangle` and no net segment")
    skipped = {title: str(reason) for title, reason in unsuited.items()}
    rows = [available.index(segment) for segment in done]
    matrix = np.eye(len(rows)) if context.correlation is None else context.correlation[np.ix_(rows, rows)]
    if total and set(done) == set(covered) and all(segment.selected for segment in done):
        return results, Scope(
            "unpaid claims", {}, total.unpaid - selected, total.carried, total.unpaid, matrix
        )
    only = [] if set(done) == set(covered) else [segment.title for segment in done]
    return results, Scope("unpaid claims" if has_paid else "IBNR", skipped, None, None, None, matrix, only)


def _subject(segment: Segment, measure: str, from_paid: bool) -> Subject:
    triangles, selected = segment.data.triangles, segment.selected
    for needed in (measure, "paid" if from_paid else measure):
        if needed not in triangles:
            raise NotApplicable(f"the data has no {needed} losses")
    triangle, kept = while_writing(segment, measure)
    require_whole_periods(triangle)
    return Subject(
        segment.name,
        segment.title,
        triangle,
        triangles["paid" if from_paid else measure].latest[kept],
        selected_tail(segment, measure, triangle),
        float(selected.unpaid[bool(segment.data.prior) :].sum()) if selected else None,
    )


def percentile_table(
    rows: Sequence[tuple[str, Distribution]], total: Distribution, amount: str, note: str
) -> Table:
    shown = [*rows, ("All modeled segments", total)] if len(rows) > 1 else rows
    columns = [labels("Segment", (title for title, _ in shown))]
    columns += [
        Column(
            f"p{level}", ordinal(level), [item.quantile(level / 100) for _, item in shown], group="Percentile"
        )
        for level in SHOWN_PERCENTILES
    ]
    return Table(
        "percentiles",
        f"Percentiles of {amount}",
        columns,
        notes=[note + (" Percentiles do not add." if len(rows) > 1 else "")],
        row_styles={len(rows): "total"} if len(rows) > 1 else {},
        numbered=False,
        in_text=True,
    )


def residual_chart(key: str, name: str, residuals: Floats, triangle: Triangle, by: str) -> Chart | None:
    """Standardized residuals, laid out like the triangle, by `age`, `origin` or `calendar` period."""
    known = ~np.isnan(residuals)
    if not known.any():
        return None
    ages, starts = np.meshgrid(triangle.ages, [origin.start for origin in triangle.origins])
    months = {"age": ages, "origin": starts, "calendar": starts + ages}[by][known]
    groups, places = np.unique(months, return_inverse=True)
    values = residuals[known]
    counts = np.bincount(places)
    means = np.bincount(places, values) / counts
    names = [_group_name(int(month), by, triangle) for month in groups]
    noun = {"age": "age", "origin": "origin", "calendar": "calendar period"}[by]
    worst = int(np.argmax(np.abs(means) * np.sqrt(counts)))
    if by != "calendar":
        # The fit holds these averages near zero, so only the scatter can say anything.
        widest = int(np.argmax(np.bincount(places, values**2) / counts))
        title = f"Residuals scatter most widely for {noun} {names[widest]}"
    elif abs(means[worst]) * np.sqrt(counts[worst]) > 2:
        title = (
            f"Development ran {'above' if means[worst] > 0 else 'below'} the model for {noun} {names[worst]}"
        )
    else:
        title = f"No {noun} stands out from the model"
    every = slice(None, None, len(values) // MOST_POINTS + 1)
    series = [
        Series("Residual", values[every], floats(places[every]), "points"),
        Series("Average", means, floats(np.arange(len(groups)))),
    ]
    x_axis = Axis("Age in months" if by == "age" else noun.capitalize())
    plot = Lines(series, x_axis, Axis("Standard deviations", "number"), names, [Guide("", 0, "y")])
    return Chart(key, title, plot, f"{name}: residuals by {noun}")


def _group_name(month: int, by: str, triangle: Triangle) -> str:
    if by == "age":
        return str(month)
    if by == "origin":
        return next(origin.label for origin in triangle.origins if origin.start == month)
    return Period(month - triangle.step, triangle.step).label
