"""A loss run summed into triangles. Claims do not affect one another, so runs of them are tallied side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reportgen.arrays import Floats, Integers
from reportgen.claims import Amount
from reportgen.readers.loss_runs import parallel as pieces
from reportgen.readers.loss_runs.amounts import ClaimAmounts, before_recoveries, capped
from reportgen.readers.loss_runs.counts import ClaimCounts
from reportgen.readers.loss_runs.histories import Histories, Ordering
from reportgen.readers.loss_runs.records import months_of

# Each run of claims has triangles of its own, which must be small beside its records.
RECORDS_PER_CELL = 8


@dataclass(frozen=True)
class Tally:
    # Movements by segment, origin and valuation.
    losses: dict[Amount, Floats]
    counts: dict[str, Floats]
    claims: Floats
    # Rows that repeat their claim's date, and rows that put their claim in another origin period.
    repeated: Integers
    moved: Integers
    # What the cap takes from each capped claim, and the reserve of each claim that the latest snapshot omits.
    excess: Floats
    dropped: Floats

    @classmethod
    def of_all(cls, parts: Sequence[Tally]) -> Tally:
        def added(totals: list[dict[Any, Floats]]) -> dict[Any, Floats]:
            return {name: np.sum([own[name] for own in totals], axis=0) for name in totals[0]}

        return cls(
            added([part.losses for part in parts]),
            added([part.counts for part in parts]),
            np.sum([part.claims for part in parts], axis=0),
            np.concatenate([part.repeated for part in parts]),
            np.concatenate([part.moved for part in parts]),
            np.concatenate([part.excess for part in parts]),
            np.concatenate([part.dropped for part in parts]),
        )


@dataclass(frozen=True)
class Ledger:
    """`first_cells` holds, for each row of the file, the first cell of its segment and origin."""

    ordering: Ordering
    first_cells: Integers
    shape: tuple[int, int, int]
    valuations: Integers
    transactions: bool
    amounts: ClaimAmounts
    cap: float | None
    # None without a claim column.
    counts: ClaimCounts | None

    def tally(self) -> Tally:
        spans = self.ordering.spans(max(pieces.ROWS, RECORDS_PER_CELL * math.prod(self.shape)))
        return Tally.of_all(pieces.each(self._tally, spans))

    def histories(self, span: slice) -> tuple[Histories, Integers, Integers]:
        """With each record's date, and the first cell of its origin."""
        rows, first, dates = self.ordering.records(span)
        start = self.first_cells.take(rows)
        diagonals = np.searchsorted(self.valuations, np.arange(self.valuations[-1] + 1))
        cells = diagonals.take(months_of(dates, self.transactions)) + start
        return Histories(rows, first, cells, self.shape), dates, start

    def _repeated(self, histories: Histories, dates: Integers) -> Integers:
        rows, again = histories.rows, ~histories.first[1:] & (dates[1:] == dates[:-1])
        if self.amounts.part_rows is None:
            return np.compress(again, rows[1:])
        parts = self.amounts.part_rows.take(rows)
        snapshots = np.cumsum(np.append(True, ~again)) * (int(parts.max()) + 1) + parts
        return np.delete(rows, np.unique(snapshots, return_index=True)[1])

    def _tally(self, span: slice) -> Tally:
        histories, dates, start = self.histories(span)
        rows, later = histories.rows, ~histories.first[1:]
        changes = self.amounts.changes(histories)
        whole = before_recoveries(changes)
        has_case = self.counts and len(whole) == 2
        case = histories.balances(whole["reported"] - whole["paid"]) if has_case else None
        changes, excess = capped(histories, changes, self.cap) if self.cap else (changes, np.zeros(0))
        gone = rows[:0] if self.transactions else histories.ends
        gone = gone[histories.cell[gone] % self.shape[2] < self.shape[2] - 1]
        return Tally(
            {name: histories.totals(values) for name, values in changes.items()},
            self.counts.totals(histories, case) if self.counts else {},
            histories.count(histories.cell[histories.starts]),
            rows[:0] if self.transactions else self._repeated(histories, dates),
            rows[1:][later & (start[1:] != start[:-1])],
            excess,
            np.zeros(len(gone)) if case is None else case[gone],
        )
