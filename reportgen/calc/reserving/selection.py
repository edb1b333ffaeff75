"""The first-draft weights on the methods, and the weighted ultimate."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from reportgen.arrays import Floats, divide

# At and above these factors to ultimate, an origin is too green for the chain ladder.
IMMATURE_FROM = {"paid": 2.0, "reported": 1.25}
SIDE_WEIGHTS = {"paid": 1 / 3, "reported": 2 / 3}


def default_weights(
    ultimates: Mapping[str, Floats], to_ultimate: Mapping[str, Floats], latest: Mapping[str, Floats]
) -> dict[str, Floats]:
    """A third on paid and two thirds on reported; chain ladder when mature, else Bornhuetter-Ferguson.

    The paid side drops out for an origin where it falls short of reported claims that are not expected to
    fall, since it would then imply negative IBNR against the reported pattern's evidence.
    """
    size = len(next(iter(latest.values())))
    absent = np.full(size, np.nan)
    weights: dict[str, Floats] = {}
    for side, factors in to_ultimate.items():
        ladder, blend = (ultimates.get(f"{side}_{name}", absent) for name in ("chain_ladder", "bf"))
        green = (factors >= IMMATURE_FROM[side]) | ((latest[side] <= 0) & (factors > 1))
        use_blend = green & ~np.isnan(blend)
        chosen = np.where(use_blend, blend, ladder)
        weight = np.where(np.isnan(chosen), 0.0, SIDE_WEIGHTS[side])
        if side == "paid" and "reported" in to_ultimate:
            weight[(to_ultimate["reported"] >= 1) & (chosen < latest["reported"] - 1e-6)] = 0.0
        weights[f"{side}_chain_ladder"] = np.where(use_blend, 0.0, weight)
        weights[f"{side}_bf"] = np.where(use_blend, weight, 0.0)
    return normalized(weights)


def normalized(weights: Mapping[str, Floats]) -> dict[str, Floats]:
    """Weights that add to 1 for each origin that has any; methods with none are dropped."""
    sums = np.sum(list(weights.values()), axis=0)
    return {name: np.nan_to_num(divide(weight, sums)) for name, weight in weights.items() if weight.any()}


def weighted_ultimate(ultimates: Mapping[str, Floats], weights: Mapping[str, Floats], size: int) -> Floats:
    """NaN for an origin with no weight."""
    result, weighted = np.zeros(size), np.zeros(size, dtype=bool)
    for name, weight in weights.items():
        result += np.where(weight > 0, weight * ultimates[name], 0.0)
        weighted |= weight > 0
    return np.where(weighted, result, np.nan)
