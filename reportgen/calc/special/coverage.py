"""Allocating an insured's ground-up cost to its policies (Madigan and Metzner, Appendices I and II)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from reportgen.arrays import Flags, Floats, divide, floats

Rule = Literal["by_layer", "by_year", "no_respread"]
# Trials x years x layers allocated at once, which bounds the memory used.
BATCH_CELLS = 200_000


@dataclass(frozen=True, eq=False)
class Coverage:
    """Matrices are by policy year and layer, lowest first; a policy that does not exist has no limit.

    With `occurrences`, the number in each year, `limits` and `retentions` apply to each occurrence and
    `aggregates` to the year. Otherwise a year's claims are one loss, and only `aggregates` limit it.
    """

    limits: Floats
    aggregates: Floats
    shares: Floats
    legal_inside: Flags
    pays_legal: Flags
    retentions: Floats
    weights: Floats
    rule: Rule = "by_layer"
    primary_first: bool = False
    occurrences: float | None = None


def fill(amounts: Floats, room: Floats, weights: Floats) -> Floats:
    """min(room, level x weight) for each trial and year, at the level that places the amount or uses all room."""
    open_years = weights > 0
    space, weight = room[:, open_years], weights[open_years]
    order = np.argsort(space / weight, axis=1)
    ranked = np.take_along_axis(space, order, axis=1)
    weight_left = np.cumsum(weight[order][:, ::-1], axis=1)[:, ::-1]
    # Supposing the k smallest years full gives a level that is never too high, and one k gives the true one.
    level = ((amounts[:, None] - (np.cumsum(ranked, axis=1) - ranked)) / weight_left).max(axis=1)
    return floats(np.minimum(room, level[:, None] * weights))


def _spread(amounts: Floats, room: Floats, weights: Floats, rule: Rule) -> Floats:
    if rule == "by_layer":
        placed = np.zeros_like(room)
        for layer in range(room.shape[2]):
            placed[:, :, layer] = fill(amounts, room[:, :, layer], weights)
            amounts = np.maximum(amounts - placed[:, :, layer].sum(axis=1), 0)
        return placed
    by_year = (
        fill(amounts, room.sum(axis=2), weights)
        if rule == "by_year"
        else np.outer(amounts, weights / weights.sum())
    )
    return floats(np.clip(by_year[:, :, None] - (np.cumsum(room, axis=2) - room), 0, room))


def _by_occurrence(indemnity: Floats, loading: Floats, cover: Coverage, count: float) -> Floats:
    """What a layer does not pay, for want of limit or of aggregate, passes to the one above."""
    left = np.maximum(np.outer(indemnity, cover.weights / cover.weights.sum()) - count * cover.retentions, 0)
    room = np.minimum(count * cover.limits, cover.aggregates) / loading
    return floats(np.clip(left[:, :, None] - (np.cumsum(room, axis=2) - room), 0, room))


def allocate(indemnity: Floats, legal: Floats, cover: Coverage) -> tuple[Floats, Floats]:
    """Indemnity and legal costs paid by each trial, year and layer, before the Company's share.

    Legal follows indemnity at r = legal / indemnity, so a limit that includes it has room for limit / (1 + r).
    A retention takes the first of what its year's lowest layer is given.
    """
    ratio = np.nan_to_num(divide(legal, indemnity))[:, None, None]
    loading = 1 + ratio * cover.legal_inside
    if cover.occurrences is not None:
        paid = _by_occurrence(indemnity, loading, cover, cover.occurrences)
    else:
        room = cover.aggregates / loading
        room[:, :, 0] += cover.retentions
        if cover.primary_first:
            primary = _spread(indemnity, room[:, :, :1], cover.weights, cover.rule)
            rest = np.maximum(indemnity - primary.sum(axis=(1, 2)), 0)
            excess = _spread(rest, room[:, :, 1:], cover.weights, cover.rule)
            paid = np.concatenate([primary, excess], axis=2)
        else:
            paid = _spread(indemnity, room, cover.weights, cover.rule)
        paid[:, :, 0] = np.maximum(paid[:, :, 0] - cover.retentions, 0)
    return paid, paid * ratio * cover.pays_legal


def company_costs(indemnity: Floats, legal: Floats, cover: Coverage) -> Floats:
    """The Company's share of indemnity and legal costs in each trial."""
    step = max(BATCH_CELLS // cover.limits.size, 1)
    batches = (
        allocate(indemnity[start : start + step], legal[start : start + step], cover)
        for start in range(0, len(indemnity), step)
    )
    return np.concatenate([((paid + costs) * cover.shares).sum(axis=(1, 2)) for paid, costs in batches])
