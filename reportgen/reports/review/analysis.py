"""A review's findings, over a study."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Self

from reportgen.arrays import difference, total
from reportgen.key import Basis
from reportgen.reports.advisory.analysis import Advisory
from reportgen.reports.review.comparison import Comparison, comparisons, place_in
from reportgen.reports.review.settings import ReviewFile
from reportgen.study.change.history import History, histories, past_ultimates
from reportgen.study.change.movement import Emergence, emergences
from reportgen.study.change.reserve_roll import ReserveRoll, reserve_rolls
from reportgen.study.model import Study
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import SIDES


class ReserveReview(Advisory):
    @property
    def settings(self) -> ReviewFile:
        assert isinstance(self.engagement.settings, ReviewFile)
        return self.engagement.settings

    @classmethod
    def over(cls, study: Study) -> Self:
        """Refuses bad `past_estimates` now, and not when a page first asks for them."""
        with study.engagement.locating():
            past_ultimates(study.engagement, study.estimates)
        return super().over(study)

    def on(self, basis: Basis) -> list[Estimate]:
        """Every segment with a triangle, even one that has no paid losses and so is in no total."""
        return [estimate for estimate in self.estimates if estimate.basis == basis]

    @property
    def ibnr(self) -> float | None:
        return total([estimate.total_ibnr for estimate in self.on(self.lead_basis)])

    @cached_property
    def emergences(self) -> dict[Basis, Sequence[Emergence]]:
        found = {basis: emergences(self.engagement, self.on(basis)) for basis in self.totals}
        return {basis: items for basis, items in found.items() if items}

    def moved(self, cause: str) -> float:
        """`experience`, `assumptions` or `new_exposure`, on the leading basis."""
        return float(sum(getattr(item, cause) for item in self.emergences.get(self.lead_basis, ())))

    @property
    def surprises(self) -> dict[str, float]:
        """Actual less expected on the leading basis, by side, over the segments that have that side."""
        items = self.emergences.get(self.lead_basis, ())
        found = {side: [item.excess(side) for item in items if side in item.actual] for side in SIDES}
        return {side: sum(amounts) for side, amounts in found.items() if amounts}

    @cached_property
    def reserve_rolls(self) -> dict[Basis, ReserveRoll]:
        return {item.basis: item for item in reserve_rolls(self.engagement, self.stated)}

    @cached_property
    def histories(self) -> list[History]:
        return histories(self.engagement, self.estimates)

    @cached_property
    def comparisons(self) -> dict[Basis, Comparison]:
        other = self.settings.other_estimate
        return {item.basis: item for item in comparisons(other, self)} if other else {}

    def carried_place(self, basis: Basis) -> str | None:
        """Below, within or above the range."""
        found = self.headline(basis)
        if found.carried is None or found.low is None or found.high is None:
            return None
        return place_in(found.carried, found.low, found.high)

    def untied(self, basis: Basis) -> float | None:
        """The accounts' total less the segments' carried amounts, which hold any margin but no discount."""
        booked, totals = self.settings.booked(basis), self.totals[basis]
        if booked.carried is None or totals.omitted:
            return None
        gap = difference(self.units.from_dollars(booked.carried + booked.discount), totals.carried)
        return gap if gap is not None and self.units.visible(gap / max(len(totals.lines), 1)) else None
