"""How many times the protection in each insured pool covers its future losses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats, round_half_up, share, total
from reportgen.calc.special import pools as calc
from reportgen.errors import refusal
from reportgen.formats import exists
from reportgen.methods.financial_guaranty.pool_development import Developed, check_on_grid, develop
from reportgen.methods.financial_guaranty.pool_settings import Pools


@dataclass(frozen=True)
class Covered:
    issue: str
    age: int | None
    initial_par: float
    outstanding_par: float | None
    pool_factor: float | None
    collateral: float
    spread_account: float | None
    overcollateralization: float | None
    subordination: float | None
    reported: float
    ultimate: float
    share_reported: float | None
    future: float
    on_unamortized: float
    breakeven: float | None
    multiple: float | None
    grade: str | None
    weak: bool

    @property
    def breached(self) -> bool:
        return self.multiple is not None and self.multiple < 1


@dataclass(frozen=True, eq=False)
class Monitored:
    developed: Mapping[str, Developed]
    issues: Sequence[Covered]
    weakest: Covered | None
    mean_multiple: float | None
    mean_grade: str | None
    pooled_multiple: float | None
    pooled_grade: str | None
    # Issues whose cover has ended, and those given no protection to measure.
    ended: Sequence[str]
    unmeasured: Sequence[str]

    @property
    def multiples(self) -> int:
        """How many issues have one."""
        return sum(exists(issue.multiple) for issue in self.issues)

    @property
    def mean_flatters(self) -> bool:
        return (self.mean_multiple or 0) > (self.pooled_multiple or 0) + 0.005


def _losses(pools: Pools, developed: Developed | None, rows: Sequence[int]) -> tuple[Floats, Floats]:
    """Reported and ultimate."""
    if developed:
        amounts = np.array([developed.reported, developed.selected])[:, rows]
    else:
        issues = [pools.issues[row] for row in rows]
        amounts = np.array([[item.reported_losses, item.ultimate_losses] for item in issues], dtype=float)
        amounts = amounts.reshape(-1, 2).T
    for row in np.array(rows)[np.isnan(amounts).any(axis=0)][:1]:
        remedy = "Give `reported_losses` and `ultimate_losses`, or develop them under `losses`."
        raise refusal(
            "missing-input", f"{pools.issues[row].issue} has no losses.", f"pools.issues.{row}", remedy
        )
    reported, ultimate = round_half_up(amounts, 3) if pools.rounded else amounts
    return reported, ultimate


def monitor(pools: Pools) -> Monitored:
    for index, item in enumerate(pools.issues):
        if item.age:
            check_on_grid(item.age, pools.months, f"pools.issues.{index}.age")
    chosen = {"losses": pools.losses, "defaults": pools.defaults}
    developed = {measure: develop(pools, item, measure) for measure, item in chosen.items() if item}
    ended = [(item.pool_factor or 1) < pools.cover_ends for item in pools.issues]
    rows = [row for row, item in enumerate(pools.issues) if item.breakeven is not None and not ended[row]]
    if not (rows or developed):
        remedy = "Give `losses` or `defaults`, or the `breakeven` of an issue that is still insured."
        raise refusal("missing-input", "There is nothing to measure for these pools.", "pools", remedy)
    issues, losses = [pools.issues[row] for row in rows], developed.get("losses")
    reported, ultimate = _losses(pools, losses, rows)
    factors, breakeven, initial, outstanding = (
        floats([getattr(item, name) for item in issues])
        for name in ("pool_factor", "breakeven", "initial_par", "outstanding_par")
    )
    found = calc.coverage(reported, ultimate, factors, breakeven, initial, outstanding)
    covered = [
        Covered(
            issue=item.issue,
            age=losses.ages[rows[index]] if losses else item.age,
            initial_par=item.initial_par,
            outstanding_par=item.outstanding_par,
            pool_factor=item.pool_factor,
            collateral=item.initial_par * factors[index],
            spread_account=item.spread_account,
            overcollateralization=item.overcollateralization,
            subordination=total([item.spread_account, item.overcollateralization]),
            reported=reported[index],
            ultimate=ultimate[index],
            share_reported=share(reported[index], ultimate[index]),
            future=found.future[index],
            on_unamortized=found.on_unamortized[index],
            breakeven=item.breakeven,
            multiple=None if np.isnan(multiple) else multiple,
            grade=calc.grade(multiple, pools.grades),
            weak=multiple < pools.least_multiple - calc.NOISE,
        )
        for index, (item, multiple) in enumerate(zip(issues, found.multiples.tolist(), strict=True))
    ]
    measured = [item for item in covered if item.multiple is not None]
    return Monitored(
        developed=developed,
        issues=covered,
        weakest=min(measured, key=lambda item: item.multiple or 0.0, default=None),
        mean_multiple=found.mean_multiple,
        mean_grade=calc.grade(found.mean_multiple, pools.grades),
        pooled_multiple=found.pooled_multiple,
        pooled_grade=calc.grade(found.pooled_multiple, pools.grades),
        ended=[item.issue for item, over in zip(pools.issues, ended, strict=True) if over],
        unmeasured=[
            item.issue
            for item, over in zip(pools.issues, ended, strict=True)
            if item.breakeven is None and not over
        ],
    )
