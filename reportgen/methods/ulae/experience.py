"""The history and the balances that the approaches work on: as given, or else from the analysis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, difference, floats, total
from reportgen.calc.margins.claim_handling import calendar_movement
from reportgen.errors import NotApplicable, refusal
from reportgen.methods.context import Segment
from reportgen.methods.ulae.settings import Losses, UlaeSettings


@dataclass(frozen=True, eq=False)
class Experience:
    """`yearly` holds only complete series. A balance is None where it is not known."""

    years: Sequence[int]
    expense: Floats
    yearly: Mapping[str, Floats]
    unpaid: float | None
    case: float | None
    pure_ibnr: float | None
    # Ultimate less the ultimate cost of claims reported, or closed, so far.
    unreported: float | None
    unclosed: float | None
    # Since the company began.
    ultimate: float | None
    expense_to_date: float | None
    # The first origin of the triangles, when payments on older ones are missing from `yearly`.
    data_starts: str | None = None

    @property
    def ibnr(self) -> float | None:
        return difference(self.unpaid, self.case)

    def with_unpaid(self, change: float) -> Experience:
        def moved(amount: float | None) -> float | None:
            return difference(amount, -change)

        return replace(
            self, unpaid=moved(self.unpaid), ultimate=moved(self.ultimate), unclosed=moved(self.unclosed)
        )


def _from_segment(segment: Segment, name: str, year: int) -> float:
    data = segment.data
    if segment.beyond_triangles and name != "ultimate":
        return np.nan
    end = data.shape.valuation - 12 * ((data.shape.valuation - 1) // 12 - year)
    if name == "ultimate":
        assert segment.selected
        own = [end - 12 <= origin.start < end for origin in data.origins]
        covered = data.origins[0].start <= end - 12 < data.shape.valuation
        return float(segment.selected.ultimate[bool(data.prior) :][own].sum()) if covered else np.nan
    measure = name.removesuffix("_loss")
    if measure not in data.triangles:
        return np.nan
    prior = data.prior.get(measure, {})
    older = prior[end] - prior[end - 12] if end in prior and end - 12 in prior else 0.0
    return calendar_movement(data.triangles[measure], end) + older


def _analyzed(segments: Sequence[Segment], years: Sequence[int]) -> dict[str, Floats]:
    """A segment that began later adds nothing to the years before it."""
    first = min(item.data.origins[0].start // 12 for item in segments)
    found = {}
    for name in ("paid_loss", "reported_loss", "ultimate"):
        rows = [
            [
                0.0 if first <= year < item.data.origins[0].start // 12 else _from_segment(item, name, year)
                for year in years
            ]
            for item in segments
        ]
        found[name] = floats(rows).sum(axis=0)
    return {name: values for name, values in found.items() if np.isfinite(values).all()}


def experience(settings: UlaeSettings, segments: Sequence[Segment]) -> Experience:
    if settings.case is None and (failed := [item.title for item in segments if item.selected is None]):
        raise NotApplicable(f"there is no estimate of unpaid losses for {failed[0]}")
    rows, years = settings.years, [row.year for row in settings.years]
    given = {
        name: floats([getattr(row, name) for row in rows])
        for name in Losses.model_fields
        if getattr(rows[0], name) is not None
    }
    usable = bool(segments) and all(item.selected for item in segments)
    yearly = (_analyzed(segments, years) if usable else {}) | given
    expense = floats([row.paid_expense for row in rows])

    def to_date(name: str, values: Floats | None) -> float | None:
        opening = 0.0 if settings.from_inception else getattr(settings.opening, name, None)
        return None if opening is None or values is None else opening + float(values.sum())

    cumulative = {name: to_date(name, yearly.get(name)) for name in Losses.model_fields}
    ultimate = cumulative["ultimate"]
    unpaid, case = (
        difference(ultimate, cumulative["paid_loss"]),
        difference(cumulative["reported_loss"], cumulative["paid_loss"]),
    )
    if settings.case is not None and settings.ibnr is not None:
        unpaid, case = settings.case + settings.ibnr, settings.case
    elif usable:
        unpaid = sum(item.selected.central for item in segments if item.selected)
        case = total(
            [total(item.selected.reported - item.selected.paid) for item in segments if item.selected]
        )
    pure = settings.pure_ibnr
    if settings.pure_ibnr_share is not None:
        if "ultimate" not in yearly:
            raise refusal(
                "missing-input",
                "There is no ultimate to take a share of.",
                "pure_ibnr_share",
                "Give `ultimate` in `years`, or `pure_ibnr`.",
            )
        pure = settings.pure_ibnr_share * float(yearly["ultimate"][-1])
    if pure and unpaid is not None and pure > unpaid:
        place = "pure_ibnr" if settings.pure_ibnr else "pure_ibnr_share"
        raise refusal(
            "too-large",
            f"Pure IBNR of {pure:,.0f} exceeds unpaid losses of {unpaid:,.0f}.",
            place,
            "Lower it.",
        )
    unreported = difference(ultimate, cumulative["ultimate_on_reported"])
    partial = (
        usable
        and "paid_loss" not in given
        and not settings.from_inception
        and not all(item.data.prior for item in segments)
    )
    return Experience(
        years=years,
        expense=expense,
        yearly=yearly,
        unpaid=unpaid,
        case=case,
        pure_ibnr=unreported if pure is None else pure,
        unreported=pure if unreported is None else unreported,
        unclosed=difference(ultimate, cumulative["ultimate_on_closed"])
        if settings.unclosed is None
        else settings.unclosed,
        ultimate=ultimate,
        expense_to_date=to_date("paid_expense", expense),
        data_starts=min(item.data.origins[0].label for item in segments) if partial else None,
    )
