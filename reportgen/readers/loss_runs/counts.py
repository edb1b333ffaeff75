"""Reported and closed claim counts from a loss run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Integers
from reportgen.readers.labels import titles
from reportgen.readers.loss_runs.histories import Histories
from reportgen.readers.loss_runs.records import DAYS, ClaimRecords, flags_of
from reportgen.readers.options import Role
from reportgen.triangle import DataNote

_CLOSED = "c|cl|closed?|settled|final|cwp|cwop|cnp|reclosed"
# The ways to tell that a claim is closed, best first.
BY_STATUS, BY_DATE, BY_RESERVE = (
    "while its status says so",
    "from its closing date",
    "while it has no case reserve",
)


def closed_states(run: ClaimRecords) -> Floats | None:
    """1 for a record whose status is closed, 0 for any other status and NaN for none."""
    if "status" not in run.header.keys:
        return None
    status = run.columns.coded(run.header.keys["status"])
    return np.where(
        flags_of(status, bool), flags_of(status, lambda label: titles.says(label, _CLOSED)), np.nan
    )


@dataclass(frozen=True)
class ClaimCounts:
    """`dates` and `states` are in the file's order."""

    dates: Mapping[Role, Integers]
    states: Floats | None
    valuations: Integers

    def _diagonal(self, role: Role, rows: Integers) -> Integers:
        return np.searchsorted(self.valuations, self.dates[role][rows] // DAYS + 1)

    def totals(self, histories: Histories, case: Floats | None) -> dict[str, Floats]:
        """The movements in the counts, for `chosen`. `case` is each claim's reserve after each record."""
        width, reported = len(self.valuations), histories.cell[histories.starts]
        if {"report_date", "close_date"} & self.dates.keys():
            row_start = reported - reported % width
        if "report_date" in self.dates:
            at = self._diagonal("report_date", histories.rows[histories.starts])
            reported = np.minimum(reported, row_start + at)
        totals = {"reported": histories.count(reported)}
        if self.states is not None:
            changes = histories.changes(self.states[histories.rows])
            totals[BY_STATUS] = histories.totals(changes)
            totals["status changes"] = histories.count(histories.cell[(changes != 0) & ~histories.first])
        if "close_date" in self.dates:
            at = self._diagonal("close_date", histories.rows[histories.ends])
            totals[BY_DATE] = histories.count(np.maximum(row_start + at, reported)[at < width])
        elif case is not None:
            totals[BY_RESERVE] = histories.totals(
                histories.changes((np.abs(case) < 0.005).astype(np.float64))
            )
        return totals

    def chosen(self, totals: Mapping[str, Floats]) -> tuple[dict[str, Floats], DataNote]:
        """The counts to use, from the whole loss run's `totals`."""
        # A status that never changes within a claim is today's status, copied onto its history.
        ways = (
            [BY_STATUS] if BY_STATUS in totals and totals["status changes"].any() else [BY_DATE, BY_RESERVE]
        )
        how = next((way for way in ways if way in totals), "")
        since = "its report date" if "report_date" in self.dates else "its first record"
        text = f"A claim is counted as reported from {since}" + (f", and as closed {how}." if how else ".")
        closed = {"closed_counts": totals[how]} if how else {}
        return {"reported_counts": totals["reported"]} | closed, DataNote("claim-counts", text)
