"""Return on marginal capital for independent lines with mixed Poisson counts (Meyers 2003).

A line with v claims of size b and contagion c has variance b²(v + c v²). Capital is T standard deviations.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.errors import NotApplicable


@dataclass(frozen=True, eq=False)
class Book:
    """A margin is expected profit per unit of expected loss."""

    counts: Floats
    contagion: Floats
    claim_sizes: Floats
    margins: Floats
    multiple: float

    def variances(self, counts: Floats) -> Floats:
        return self.claim_sizes**2 * (counts + self.contagion * counts**2)

    @property
    def capital(self) -> float:
        return self.multiple * math.sqrt(self.variances(self.counts).sum())


@dataclass(frozen=True, eq=False)
class Returns:
    """Arrays are by line. With no positive sum of marginal capital there is no multiplier or allocation."""

    expected_loss: Floats
    line_profit: Floats
    profit: float
    capital: float
    return_on_capital: float
    marginal_capital: Floats
    marginal_return: Floats
    multiplier: float
    allocated_capital: Floats
    allocated_return: Floats


def returns(losses: Floats, profits: Floats, capital: float, marginal: Floats, at_margin: Floats) -> Returns:
    """Marginal capital is grossed up by the heterogeneity multiplier, capital / its sum."""
    multiplier = capital / float(marginal.sum()) if marginal.sum() > 1e-12 * capital else math.nan
    allocated, profit = marginal * multiplier, float(profits.sum())
    return Returns(
        expected_loss=losses,
        line_profit=profits,
        profit=profit,
        capital=capital,
        return_on_capital=profit / capital,
        marginal_capital=marginal,
        marginal_return=at_margin,
        multiplier=multiplier,
        allocated_capital=allocated,
        allocated_return=return_on(profits, allocated),
    )


def return_on(profits: Floats, capital: Floats) -> Floats:
    """NaN unless the capital is positive."""
    return divide(profits, np.maximum(capital, 0))


def evaluate(book: Book, by_share: bool = False) -> Returns:
    """Lines grow by adding claims, or `by_share`, which scales every claim."""
    capital, losses = book.capital, book.counts * book.claim_sizes
    if capital <= 0:
        raise NotApplicable("the book has no claims, so it needs no capital")
    spread = 1 + book.contagion * book.counts if by_share else 0.5 + book.contagion * book.counts
    per_loss = book.multiple**2 * book.claim_sizes * spread / capital
    return returns(losses, book.margins * losses, capital, per_loss * losses, divide(book.margins, per_loss))


def _profitable(book: Book) -> Floats:
    if not (book.margins > 0).any():
        raise NotApplicable("no line has a positive margin")
    return np.maximum(book.margins, 0)


def best_counts(book: Book, budget: float) -> Book:
    """The counts that earn most on the budget. A line whose count would be negative is dropped."""
    written, variance = _profitable(book) > 0, (budget / book.multiple) ** 2
    if (book.contagion[written] <= 0).any():
        raise NotApplicable("every profitable line needs a contagion above zero")
    while True:
        margins, contagion, sizes = book.margins[written], book.contagion[written], book.claim_sizes[written]
        scale = math.sqrt((4 * variance + np.sum(sizes**2 / contagion)) / np.sum(margins**2 / contagion))
        counts = np.zeros(len(written))
        counts[written] = (scale * margins / sizes - 1) / (2 * contagion)
        if (counts >= 0).all():
            return replace(book, counts=counts)
        written &= counts > 0


def best_shares(book: Book, budget: float) -> Book:
    """The claim sizes that earn most on the budget: proportional to margin / (1 + c v)."""
    sizes = _profitable(book) / (1 + book.contagion * book.counts)
    if (book.counts <= 0).any():
        raise NotApplicable("every line needs claims before its share can change")
    return replace(book, claim_sizes=sizes * budget / replace(book, claim_sizes=sizes).capital)


def policy_multiplier(book: Book, policies: int) -> float:
    """The multiplier when marginal capital comes from removing one of each line's equal policies."""
    whole = book.variances(book.counts)
    removed = whole - book.variances(book.counts * (1 - 1 / policies))
    without = book.multiple * np.sqrt(np.maximum(whole.sum() - removed, 0))
    # The difference of two roots, in the form that keeps its digits.
    marginal = floats(policies * book.multiple**2 * removed / (book.capital + without))
    return book.capital / float(marginal.sum())
