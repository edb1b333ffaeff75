"""A unit's value as premium less its discounted losses, weighted by how bad each event is for the company.

The idea is Venter's (2003). His essay has no formulas, so these are reportgen's own.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.capital.scenarios import Scenarios, distorted, wang


@dataclass(frozen=True, eq=False)
class FactorTable:
    """Enlarges amounts. It is linear between its points and flat beyond them."""

    losses: Floats
    values: Floats

    def factors(self, losses: Floats, probabilities: Floats) -> Floats:
        return floats(np.interp(losses, self.losses, self.values))

    def scaled(self, strength: float) -> FactorTable:
        """With each factor's distance from 1 multiplied."""
        return FactorTable(self.losses, np.maximum(1 + (self.values - 1) * strength, 0))


@dataclass(frozen=True)
class WangShift:
    """Moves probability toward the worst events."""

    shift: float

    def factors(self, losses: Floats, probabilities: Floats) -> Floats:
        return distorted(losses, probabilities, wang(self.shift))

    def scaled(self, strength: float) -> WangShift:
        return WangShift(self.shift * strength)


Transform = FactorTable | WangShift


def transformed_losses(events: Scenarios, factors: Floats) -> Floats:
    return floats((events.probabilities * factors) @ events.losses)


def options(
    events: Scenarios, premiums: Floats, transform: Transform, factors: Floats, cap: float = np.inf
) -> tuple[Floats, Floats]:
    """By unit, the company's claim on its profit and the cost of guaranteeing its losses up to `cap`."""
    if isinstance(transform, FactorTable):
        masses, results = events.probabilities, premiums - factors[:, None] * events.losses
    else:
        masses, results = events.probabilities * factors, premiums - events.losses
    return floats(masses @ np.maximum(results, 0)), floats(masses @ np.clip(-results, 0, cap))


def standalone_losses(events: Scenarios, transform: Transform) -> Floats:
    """Each unit's transformed loss when its own loss sets the factors."""
    chances = events.probabilities
    return floats([(chances * transform.factors(own, chances)) @ own for own in events.losses.T])


def payment_basis_losses(payments: Floats, chances: Floats, discounts: Floats, table: FactorTable) -> float:
    """One unit's loss with the table applied to each payment before discounting. Rows are events."""
    return float(chances @ (table.factors(payments, chances) * payments) @ discounts)
