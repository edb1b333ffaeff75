"""From capital to a rate: the tax load, and a catastrophe bond's price of risk (Kneuer 2003)."""

from __future__ import annotations

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class RateBuildUp:
    discount_rate: float
    discounted_loss: float
    load: float
    expense_ratio: float
    premium: float
    rate: float


def build_up(
    expected_loss: float, discount_rate: float, years: float, load: float, expenses: float, exposures: float
) -> RateBuildUp:
    """Premium = (discounted loss + load) / (1 - expense ratio)."""
    discounted = expected_loss / (1 + discount_rate) ** years
    premium = (discounted + load) / (1 - expenses)
    return RateBuildUp(discount_rate, discounted, load, expenses, premium, premium / exposures)


def tax_on_capital(capital: float, risk_free: float, years: float, tax_rate: float) -> float:
    """Neither discounted nor grossed up, as Kneuer has it."""
    return capital * risk_free * years * tax_rate


def price_of_risk(face: float, price: float, loss_probability: float, risk_free: float) -> float:
    """A one-year bond's expected return above risk-free, per unit of its standard deviation."""
    excess = face * (1 - loss_probability) - price * (1 + risk_free)
    return excess / (face * math.sqrt(loss_probability * (1 - loss_probability)))
