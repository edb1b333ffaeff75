"""Next year's funding shared among departments or members, by exposure and their own capped losses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.formats import Units
from reportgen.periods import Period
from reportgen.reports.self_insured.settings import Allocation
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.retained import claim_amounts


@dataclass(frozen=True, eq=False)
class Shares:
    """One segment. Arrays are by department."""

    segment: str
    title: str
    departments: list[str]
    years: Sequence[Period]
    past_exposure: Floats
    losses: Floats
    # What its exposure would have cost at the whole program's rate, year by year.
    expected: Floats
    credibility: Floats
    modifier: Floats
    # Of the year to be funded, or of the latest year where that one is not given by department.
    exposure: Floats
    exposure_period: Period
    amounts: Floats
    # Capped losses that belong to no department of the exposure file, by the loss run's name.
    unmatched: dict[str, float]
    has_losses: bool


def _key(name: str) -> str:
    return " ".join(name.casefold().split())


def shares_of(
    line: Estimate, period: Period, amount: float, chosen: Allocation, units: Units
) -> Shares | None:
    """Credibility is E / (E + K) on past exposure, with K set by the largest department's."""
    given, origins = line.data.exposure_by_department, line.data.origins
    dated = {at for own in given.values() for at, exposure in own.items() if exposure > 0 and at <= period}
    if len(given) < 2 or not dated:
        return None
    names, basis = list(given), max(dated)
    rows = [row for row, origin in enumerate(origins) if origin in dated][-chosen.years :]
    past = floats([[own.get(origins[row], 0.0) for row in rows] for own in given.values()])
    losses, unmatched = np.zeros(past.shape), dict[str, float]()
    claims = line.data.claims() if line.data.claims else None
    labels = claims.labels.get("department") if claims else None
    if claims and labels is not None:
        capped = np.clip(claim_amounts(claims, "reported"), 0, chosen.cap / units.scale)
        places = {_key(name): index for index, name in enumerate(names)}
        same = {_key(name): _key(other) for name, other in chosen.same_as.items()}
        for name in np.unique(labels).tolist():
            own = np.bincount(claims.origins[labels == name], capped[labels == name], len(origins))[rows]
            if (place := places.get(same.get(_key(name), _key(name)))) is not None:
                losses[place] += own
            elif own.any():
                unmatched[name] = float(own.sum())
    expected = np.nan_to_num(divide(past, past.sum(axis=0))) @ losses.sum(axis=0)
    sizes, own_losses = past.sum(axis=1), losses.sum(axis=1)
    weight = chosen.credibility
    credibility = np.nan_to_num(divide(weight * sizes, weight * sizes + (1 - weight) * sizes.max()))
    credibility = np.where(expected > 0, credibility, 0.0)
    modifier = 1 + credibility * np.nan_to_num(divide(own_losses, expected) - 1)
    exposure = floats([own.get(basis, 0.0) for own in given.values()])
    weights = exposure * modifier if (exposure * modifier).any() else exposure
    return Shares(
        line.name, line.title, names, [origins[row] for row in rows], sizes, own_losses, expected, credibility, modifier,
        exposure, basis, amount * weights / weights.sum(), unmatched, bool(own_losses.any()),
    )  # fmt: skip
