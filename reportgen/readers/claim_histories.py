"""Claim records as running totals for each claim, and those summed into triangles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reportgen.arrays import Flags, Floats, floats

# Arrays with an entry for each record take 32 bits where that is enough.
Integers = NDArray[np.signedinteger[Any]]


def in_order(claims: Integers, dates: Integers, kept: Flags) -> tuple[Integers, Flags, Integers]:
    """The kept rows by claim, then date, then place in the file; which start a claim; and their dates."""
    earliest = int(dates.min())
    date_bits, row_bits = (int(dates.max()) - earliest).bit_length(), len(dates).bit_length()
    key = claims << date_bits
    key += dates - earliest
    order = np.flatnonzero(kept)
    key = key if len(order) == len(key) else key.take(order)
    if int(key.max()).bit_length() + row_bits < 64:
        # Sorting values is several times quicker than sorting positions, so each row rides in the low bits.
        key <<= row_bits
        key |= order
        key.sort()
        np.bitwise_and(key, (1 << row_bits) - 1, out=order)
        key >>= row_bits
    else:
        moves = np.argsort(key, kind="stable")
        order, key = order.take(moves), key.take(moves)
    ordered_dates = (key & ((1 << date_bits) - 1)).astype(np.int32) + earliest
    key >>= date_bits
    return order, np.append(True, key[1:] != key[:-1]), ordered_dates


@dataclass(frozen=True)
class Histories:
    """Records in order of claim and then date. Every array passed in is in that order too."""

    first: Flags
    # Each record's cell, counted through segments, then origins, then valuations.
    cell: Integers
    shape: tuple[int, int, int]

    def changes(self, balances: Floats) -> Floats:
        """How far each record moves its claim's balance. A blank leaves the balance as it was."""
        if (blank := np.isnan(balances)).any():
            known = np.where(~blank | self.first, np.arange(len(balances)), 0)
            balances = np.nan_to_num(balances[np.maximum.accumulate(known)])
        changes = balances.copy()
        np.subtract(balances[1:], balances[:-1], out=changes[1:], where=~self.first[1:])
        return changes

    def balances(self, changes: Floats) -> Floats:
        """Each claim's running total."""
        starts = np.flatnonzero(self.first)
        # Taking each claim's total off again keeps the running sum small, and so exact to the cent.
        steps = changes.copy()
        steps[starts[1:]] -= np.add.reduceat(changes, starts)[:-1]
        return np.cumsum(steps, out=steps)

    def triangles(self, changes: Floats) -> Floats:
        """Cumulative totals by segment, origin and valuation."""
        totals = np.bincount(self.cell, changes, minlength=int(np.prod(self.shape))).reshape(self.shape)
        return floats(np.round(np.cumsum(totals, axis=2), 4) + 0.0)

    def count(self, cells: Integers) -> Floats:
        """How many of these cells fall at or before each valuation."""
        totals = np.bincount(cells, minlength=int(np.prod(self.shape))).reshape(self.shape)
        return np.cumsum(totals, axis=2, dtype=np.float64)

    @property
    def last(self) -> Flags:
        return np.append(self.first[1:], True)
