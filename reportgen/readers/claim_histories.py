"""Claim records as running totals for each claim, and those summed into triangles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Flags, Floats, Ints, floats


@dataclass(frozen=True)
class Histories:
    """Records in order of claim and then date. Every array passed in is in that order too."""

    first: Flags
    # Each record's cell, counted through segments, then origins, then valuations.
    cell: Ints
    shape: tuple[int, int, int]

    def changes(self, balances: Floats) -> Floats:
        """How far each record moves its claim's balance. A blank leaves the balance as it was."""
        if (blank := np.isnan(balances)).any():
            known = np.where(~blank | self.first, np.arange(len(balances)), 0)
            balances = np.nan_to_num(balances[np.maximum.accumulate(known)])
        return np.where(self.first, balances, np.diff(balances, prepend=0.0))

    def balances(self, changes: Floats) -> Floats:
        """Each claim's running total."""
        starts = np.flatnonzero(self.first)
        # Taking each claim's total off again keeps the running sum small, and so exact to the cent.
        steps = changes.copy()
        steps[starts[1:]] -= np.add.reduceat(changes, starts)[:-1]
        return np.cumsum(steps)

    def triangles(self, changes: Floats) -> Floats:
        """Cumulative totals by segment, origin and valuation."""
        totals = np.bincount(self.cell, changes, minlength=int(np.prod(self.shape))).reshape(self.shape)
        return floats(np.round(np.cumsum(totals, axis=2), 4) + 0.0)

    def count(self, cells: Ints) -> Floats:
        """How many of these cells fall at or before each valuation."""
        totals = np.bincount(cells, minlength=int(np.prod(self.shape))).reshape(self.shape)
        return np.cumsum(totals, axis=2, dtype=np.float64)

    @property
    def last(self) -> Flags:
        return np.append(self.first[1:], True)
