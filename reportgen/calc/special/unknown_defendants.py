"""Pure IBNR for asbestos defendants that have yet to give notice (Madigan and Metzner, Appendix III)."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.special.ground_up import trend_factors


def emergence(pattern: Floats, trend: float) -> Floats:
    """pattern[t] x (1 + trend)^t. The first year is already trended."""
    return pattern * trend_factors(trend, len(pattern))


def layer_losses(losses: Floats, bounds: Floats) -> Floats:
    """min(max(loss - bottom, 0), width), by layer and account."""
    return floats(np.clip(losses - bounds[:-1, None], 0, np.diff(bounds)[:, None]))


def burn_rates(losses: Floats, accounts: float, bounds: Floats) -> Floats:
    """Layer losses / (accounts x width). `accounts` includes those with no loss."""
    return floats(layer_losses(losses, bounds).sum(axis=1) / (accounts * np.diff(bounds)))


def layer_exposure(attachments: Floats, limits: Floats, weights: Floats, bounds: Floats) -> Floats:
    """Each policy's overlap with each layer, times its count and share."""
    return floats((layer_losses(attachments + limits, bounds) - layer_losses(attachments, bounds)) @ weights)


def pierce_probabilities(losses: Floats, attachments: Floats) -> Floats:
    """The share of accounts whose loss exceeds an attachment, interpolated linearly between their losses."""
    points = np.unique(np.append(losses, 0.0))
    above = 1 - np.searchsorted(np.sort(losses), points, "right") / len(losses)
    return floats(np.interp(attachments, points, above))
