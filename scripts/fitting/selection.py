"""The built-in patterns and the terms of the default factors, from complete ten-year triangles.

The search repeats the default selection on whole arrays, because it runs thousands of times. The caller checks the two agree.
"""

from itertools import product

import numpy as np

from reportgen.calc.reserving.selection import IMMATURE_FROM, SIDE_WEIGHTS

SIDES = ("reported", "paid")
CAPE_COD_DECAY = 0.9
# A line's factor is the mean of its books' own, each first brought within these quantiles.
LIMITS = (0.1, 0.9)
# The ratios' decay, the reported and paid credibility constants, and the least movement.
GRID = list(product((0.4, 0.5, 0.6), (0.125, 0.25, 0.5), (1, 2, 4), (0.005, 0.01, 0.02)))
_ROWS = np.arange(10)
# For each link, how many origins it is before the newest at its age; negative in the future.
_BACK = 8 - np.add.outer(_ROWS, _ROWS[:-1])


class Books:
    """Arrays by book, origin and age."""

    def __init__(self, trials):
        data = [trial.source.data for trial in trials]
        self.values = {side: np.nan_to_num([item.triangles[side].values for item in data]) for side in SIDES}
        self.premium = np.array([item.premium for item in data])
        self.lines = np.array([trial.line for trial in trials])
        self.actual, self.carried = np.array([(trial.actual, trial.carried) for trial in trials]).T

    def average(self, side, decay):
        """The factors, and the volume behind each."""
        weights = np.where(_BACK >= 0, decay ** np.maximum(_BACK, 0), 0)
        volume = (self.values[side][:, :, :-1] * weights).sum(axis=1)
        return (self.values[side][:, :, 1:] * weights).sum(axis=1) / volume, volume

    def squares(self, side):
        earlier, later = self.values[side][:, :, :-1], self.values[side][:, :, 1:]
        departures = later - earlier * self.average(side, 1.0)[0][:, None]
        return np.where(_BACK >= 0, departures**2 / np.where(_BACK >= 0, earlier, 1), 0).sum(axis=1)


def _limited_mean(values):
    return np.clip(values, *np.quantile(values, LIMITS, axis=0)).mean(axis=0)


def _cumulative(factors, tail):
    return np.cumprod(np.column_stack([factors, tail])[:, ::-1], axis=1)[:, ::-1]


def line_patterns(books):
    """Factors to ultimate. Reported losses are final at ten years, and the paid tail reaches them."""
    paid_tails = books.values["reported"][:, 0, -1] / books.values["paid"][:, 0, -1]
    patterns = {}
    for line in sorted(set(books.lines.tolist())):
        own = books.lines == line
        tails = {"reported": 1.0, "paid": max(_limited_mean(paid_tails[own]), 1.0)}
        patterns[line] = {
            side: _cumulative([_limited_mean(books.average(side, 1.0)[0][own])], [tails[side]])[0]
            .round(4)
            .tolist()
            for side in SIDES
        }
    return patterns


def unpaid(books, patterns, decay, reported_constant, paid_constant, least_movement):
    factors, latest = {}, {side: books.values[side][:, _ROWS, 9 - _ROWS] for side in SIDES}
    tails = {
        "reported": np.ones(len(books.lines)),
        "paid": np.maximum(latest["reported"][:, 0] / latest["paid"][:, 0], 1),
    }
    for side, constant in zip(SIDES, (reported_constant, paid_constant), strict=True):
        cumulative = np.array([patterns[line][side] for line in books.lines])
        benchmark, (own, volume) = cumulative[:, :-1] / cumulative[:, 1:], books.average(side, decay)
        movement = np.abs(benchmark - 1) + least_movement
        scatter = (books.squares(side) / movement).sum(axis=1, keepdims=True) / (_BACK > 0).sum()
        weight = volume * movement / (volume * movement + constant * scatter)
        factors[side] = _cumulative(weight * own + (1 - weight) * benchmark, tails[side])[:, ::-1]
    near = CAPE_COD_DECAY ** np.abs(np.subtract.outer(_ROWS, _ROWS))
    expected = books.premium * (latest["reported"] @ near) / (books.premium / factors["reported"] @ near)
    reported, paid = (
        np.where(
            factors[side] >= IMMATURE_FROM[side],
            latest[side] + expected * (1 - 1 / factors[side]),
            latest[side] * factors[side],
        )
        for side in SIDES
    )
    share = np.where((factors["reported"] >= 1) & (paid < latest["reported"] - 1e-6), 0, SIDE_WEIGHTS["paid"])
    return (share * paid + (1 - share) * reported - latest["paid"]).sum(axis=1)


def fit_selection(trials):
    """The record's entries with the least mean error over carried, and the unpaid amounts that they give."""
    books = Books(trials)
    patterns = line_patterns(books)
    best = min(
        GRID,
        key=lambda terms: np.mean(np.abs(unpaid(books, patterns, *terms) - books.actual) / books.carried),
    )
    decay, reported, paid, least_movement = best
    entries = {
        "ratio_decay": decay,
        "cape_cod_decay": CAPE_COD_DECAY,
        "credibility_constants": {"reported": reported, "paid": paid},
        "least_movement": least_movement,
        "patterns": patterns,
    }
    return entries, unpaid(books, patterns, *best)
