"""Cumulative triangles placed by date, and the data of one segment on one basis."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial, reduce

import numpy as np

from reportgen.arrays import Flags, Floats, Ints
from reportgen.claims import Claims, scaled_claims
from reportgen.key import LOSS, Basis, is_loss, sign_of
from reportgen.periods import PRIOR, Period

COUNT_MEASURES = ("reported_counts", "closed_counts")


@dataclass(frozen=True, eq=False)
class Triangle:
    """Cumulative values by origin and age in months.

    NaN is a blank where `observable` and the future elsewhere; zero is data. `ages` is evenly spaced.
    `latest` stands apart from `values` because a part-year diagonal falls between two ages.
    """

    origins: tuple[Period, ...]
    ages: tuple[int, ...]
    values: Floats
    latest: Floats
    latest_ages: Ints
    valuation: int

    @classmethod
    def from_rows(
        cls, rows: Sequence[Sequence[float | None]], first_origin: int = 2001, step: int = 12
    ) -> Triangle:
        """A triangle from ragged rows, oldest origin first, with origins and ages `step` months apart."""
        values = np.full((len(rows), max(map(len, rows))), np.nan)
        for index, row in enumerate(rows):
            values[index, : len(row)] = np.array(row, dtype=np.float64)
        last = np.array([np.flatnonzero(~np.isnan(row))[-1] for row in values])
        origins = tuple(Period(first_origin * 12 + step * index, step) for index in range(len(rows)))
        latest_ages = (last + 1) * step
        return cls(
            origins=origins,
            ages=tuple(step * (index + 1) for index in range(values.shape[1])),
            values=values,
            latest=values[np.arange(len(rows)), last],
            latest_ages=latest_ages,
            valuation=max(origin.start + int(age) for origin, age in zip(origins, latest_ages, strict=True)),
        )

    @property
    def labels(self) -> list[str]:
        return [origin.label for origin in self.origins]

    @property
    def step(self) -> int:
        """Months between ages."""
        return self.ages[1] - self.ages[0] if len(self.ages) > 1 else self.origins[0].months

    @cached_property
    def cell_dates(self) -> Ints:
        """The month number at which each cell is valued."""
        return np.add.outer([origin.start for origin in self.origins], self.ages).astype(np.int64)

    @property
    def latest_dates(self) -> Ints:
        """The month number of each origin's latest value."""
        return np.add([origin.start for origin in self.origins], self.latest_ages).astype(np.int64)

    @property
    def observable(self) -> Flags:
        return self.cell_dates <= self.valuation

    @property
    def elapsed(self) -> Floats:
        """The share of each origin that has passed."""
        return np.minimum(self.latest_ages / self.origins[0].months, 1.0)

    @property
    def has_partial_diagonal(self) -> bool:
        return not set(self.latest_ages.tolist()) <= set(self.ages)

    @property
    def has_links(self) -> bool:
        """Whether any origin is known at two ages in a row."""
        return not np.isnan(np.diff(self.values)).all()

    @property
    def increments(self) -> Floats:
        """Movement within each age. Both sides of a blank are unknown, not zero."""
        return np.diff(self.values, axis=1, prepend=0.0)

    def with_values(self, values: Floats, latest: Floats) -> Triangle:
        return replace(self, values=values, latest=latest)

    def scaled(self, factor: float | Floats) -> Triangle:
        """By one factor, or by one for each origin."""
        return self.with_values(self.values * np.reshape(factor, (-1, 1)), self.latest * factor)

    def plus(self, other: Triangle) -> Triangle:
        return self.with_values(self.values + other.values, self.latest + other.latest)

    def less(self, amounts: Floats) -> Triangle:
        """`amounts` has a column for each age, and then one for the latest values."""
        return self.with_values(self.values - amounts[:, :-1], self.latest - amounts[:, -1])


@dataclass(frozen=True)
class DataNote:
    """Something the reader of the report should know about the data."""

    code: str
    text: str
    needs_answer: bool = False


@dataclass(frozen=True, eq=False)
class LossData:
    """One segment on one basis. Its triangles share origins, ages and valuation.

    Measures are `paid`, `reported` (paid + case), `incurred` (reported + the company's bulk and IBNR),
    `reported_counts` and `closed_counts`. `prior` is Schedule P's Prior row, by measure and month number.
    """

    triangles: Mapping[str, Triangle]
    premium: Floats | None = None
    exposure: Floats | None = None
    prior: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    notes: tuple[DataNote, ...] = ()
    # The parts that add up to these triangles, where there are several: `loss`, `dcc`, `salvage` or the user's own.
    components: Mapping[str, LossData] = field(default_factory=dict)
    # The same losses by Schedule P line, where a column of the data spreads them over several.
    lines: Mapping[str, LossData] = field(default_factory=dict)
    # Reads the claims behind the triangles, where they came from a loss run.
    claims: Callable[[], Claims] | None = None
    # The exposure of periods that have not begun, in order.
    future: Mapping[Period, float] = field(default_factory=dict)
    # Exposure by department or member, for past and future periods alike.
    exposure_by_department: Mapping[str, Mapping[Period, float]] = field(default_factory=dict)
    # Premium before reinsurance, where net data gives that too.
    gross_premium: Floats | None = None
    # For the basis that has no losses of its own, and is made from these by ceded amounts, treaties or ratios.
    other_premium: Floats | None = None

    @property
    def shape(self) -> Triangle:
        """Any one of the triangles, for the origins and ages that they share."""
        return next(iter(self.triangles.values()))

    @property
    def origins(self) -> tuple[Period, ...]:
        return self.shape.origins

    @property
    def labels(self) -> list[str]:
        """Row labels for `latest`: Prior, if there is one, then the origins."""
        return [PRIOR] * bool(self.prior) + self.shape.labels

    def latest(self, measure: str) -> Floats:
        """Latest values in the order of `labels`; NaN where the measure was not supplied."""
        triangle = self.triangles.get(measure)
        values = triangle.latest if triangle else np.full(len(self.origins), np.nan)
        history = self.prior.get(measure)
        return self.with_prior(values, history[max(history)] if history else np.nan)

    def with_prior(self, by_origin: Floats, prior: float = np.nan) -> Floats:
        """Values by origin, extended to the rows of `labels`."""
        return np.concatenate([[prior], by_origin]) if self.prior else by_origin

    def made_of(self, parts: Mapping[str, LossData]) -> LossData:
        """With its amounts replaced by the sum of `parts`, which share its origins and ages.

        A part with no reported amounts has no case reserves, so long as the losses have some. Any other measure needs every part.
        """
        triangles = {name: item for name, item in self.triangles.items() if name in COUNT_MEASURES}
        prior: dict[str, dict[int, float]] = {}
        for measure in ("incurred", "reported", "paid"):
            sources = {
                name: "paid" if measure == "reported" and measure not in part.triangles else measure
                for name, part in parts.items()
            }
            given = [name for name, own in sources.items() if own == measure]
            if any(map(is_loss, given)) and all(
                own in parts[name].triangles for name, own in sources.items()
            ):
                terms = [parts[name].triangles[own].scaled(sign_of(name)) for name, own in sources.items()]
                triangles = {measure: reduce(Triangle.plus, terms), **triangles}
                for name, own in sources.items():
                    for month, amount in parts[name].prior.get(own, {}).items():
                        history = prior.setdefault(measure, {})
                        history[month] = history.get(month, 0.0) + sign_of(name) * amount
        return replace(
            self, triangles=triangles, prior=prior, components=parts if list(parts) != [LOSS] else {}
        )

    @property
    def parts(self) -> Mapping[str, LossData]:
        return self.components or {LOSS: self}

    def scaled(self, factor: float) -> LossData:
        """A share of the amounts. Claim counts stay whole."""
        scale = {measure: 1.0 if measure in COUNT_MEASURES else factor for measure in self.triangles}
        return replace(
            self,
            triangles={measure: item.scaled(scale[measure]) for measure, item in self.triangles.items()},
            premium=None if self.premium is None else self.premium * factor,
            other_premium=None if self.other_premium is None else self.other_premium * factor,
            gross_premium=None if self.gross_premium is None else self.gross_premium * factor,
            exposure=None if self.exposure is None else self.exposure * factor,
            future={period: amount * factor for period, amount in self.future.items()},
            exposure_by_department={
                name: {period: amount * factor for period, amount in own.items()}
                for name, own in self.exposure_by_department.items()
            },
            claims=self.claims and partial(scaled_claims, self.claims, factor),
            lines={name: part.scaled(factor) for name, part in self.lines.items()},
            components={name: part.scaled(factor) for name, part in self.components.items()},
            prior={
                measure: {month: value * scale.get(measure, factor) for month, value in history.items()}
                for measure, history in self.prior.items()
            },
        )


Book = Mapping[str, Mapping[Basis, LossData]]
