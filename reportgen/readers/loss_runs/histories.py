"""Claim records in order, as running totals for each claim, and those summed into the cells of triangles."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from reportgen.arrays import Flags, Floats, Integers, Ints, floats
from reportgen.readers.loss_runs.parallel import by_row


class Ordering:
    """The kept rows by segment and claim, then date, then place in the file."""

    def __init__(self, claims: Integers, groups: Integers, dates: Integers, kept: Flags) -> None:
        self.earliest, segments = int(dates.min()), int(groups.max()) + 1
        self.date_bits, row_bits = (int(dates.max()) - self.earliest).bit_length(), len(dates).bit_length()
        fits = ((int(claims.max()) + 1) * segments).bit_length() + self.date_bits + row_bits < 64
        # Sorting values is several times quicker than sorting positions, so each row rides in the low bits.
        self.row_bits = row_bits * fits

        def key(claim: Integers, group: Integers, date: Integers, row: Integers) -> Ints:
            packed = claim.astype(np.int64) * segments + group << self.date_bits | date - self.earliest
            return packed << row_bits | row if fits else packed

        rows = np.arange(len(dates), dtype=np.int32)
        self.keys = by_row(key, claims, groups, dates, rows)
        if not kept.all():
            self.keys, rows = self.keys[kept], rows[kept]
        self.rows = None if fits else rows[np.argsort(self.keys, kind="stable")]
        self.keys.sort()

    def spans(self, size: int) -> list[slice]:
        """Runs of whole claims, with about `size` records in each."""
        bits = self.date_bits + self.row_bits
        starts = np.unique(np.searchsorted(self.keys, self.keys[::size] >> bits << bits))
        return [slice(*ends) for ends in pairwise([*starts.tolist(), len(self.keys)])]

    def records(self, span: slice) -> tuple[Integers, Flags, Integers]:
        """Their rows in the file, which of them start a claim, and their dates."""
        keys = self.keys[span]
        rows = keys & ((1 << self.row_bits) - 1) if self.rows is None else self.rows[span]
        keys = keys >> self.row_bits
        claims = keys >> self.date_bits
        dates = (keys & ((1 << self.date_bits) - 1)).astype(np.int32) + self.earliest
        return rows, np.append(True, claims[1:] != claims[:-1]), dates


@dataclass(frozen=True)
class Histories:
    """Whole claims' records in order of claim and then date. Every array passed in is in that order too."""

    rows: Integers
    first: Flags
    # Each record's cell, counted through segments, then origins, then valuations.
    cell: Integers
    shape: tuple[int, int, int]

    @cached_property
    def starts(self) -> Integers:
        return np.flatnonzero(self.first)

    @property
    def ends(self) -> Integers:
        return np.append(self.starts[1:] - 1, len(self.first) - 1)

    def changes(self, balances: Floats) -> Floats:
        """How far each record moves its claim's balance. A blank leaves the balance as it was."""
        if (blank := np.isnan(balances)).any():
            known = np.where(~blank | self.first, np.arange(len(balances)), 0)
            balances = np.nan_to_num(balances[np.maximum.accumulate(known)])
        changes = np.empty_like(balances)
        np.subtract(balances[1:], balances[:-1], out=changes[1:])
        changes[self.starts] = balances[self.starts]
        return changes

    def balances(self, changes: Floats) -> Floats:
        """Each claim's running total."""
        # Taking each claim's total off again keeps the running sum small, and so exact to the cent.
        steps = changes.copy()
        steps[self.starts[1:]] -= np.add.reduceat(changes, self.starts)[:-1]
        return np.cumsum(steps)

    def totals(self, changes: Floats) -> Floats:
        """The movement by segment, origin and valuation."""
        return floats(np.bincount(self.cell, changes, math.prod(self.shape))).reshape(self.shape)

    def count(self, cells: Integers) -> Floats:
        """How often each cell is among these."""
        return floats(np.bincount(cells, minlength=math.prod(self.shape))).reshape(self.shape)
