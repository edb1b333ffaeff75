"""Reported and closed claim counts from a loss run."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats
from reportgen.readers import titles
from reportgen.readers.claim_histories import Histories, Integers
from reportgen.readers.claim_records import DAYS, ClaimRecords, flags_of
from reportgen.readers.options import Role
from reportgen.triangle import DataNote


def claim_counts(
    run: ClaimRecords,
    histories: Histories,
    case: Floats | None,
    order: Integers,
    dates: dict[Role, Integers],
    valuations: Integers,
) -> dict[str, Floats]:
    """`case` is each claim's reserve after each record. `dates` are in the file's order."""
    first, width = histories.first, len(valuations)
    reported = histories.cell[first]
    row_start = reported - reported % width
    if "report_date" in dates:
        at = np.searchsorted(valuations, dates["report_date"][order[first]] // DAYS + 1)
        reported = np.minimum(reported, row_start + at)
    counts = {"reported_counts": histories.count(reported)}
    how = ""
    if "status" in run.header.keys:
        status = run.columns.coded(run.header.keys["status"])
        closed = flags_of(
            status, lambda label: titles.says(label, "c|cl|closed?|settled|final|cwp|cwop|cnp|reclosed")
        )
        states = np.where(flags_of(status, bool), closed, np.nan)[order]
        # A status that never changes within a claim is today's status, copied onto its history.
        changes = histories.changes(states)
        if changes[~first].any():
            counts["closed_counts"], how = histories.triangles(changes), "while its status says so"
    if not how and "close_date" in dates:
        at = np.searchsorted(valuations, dates["close_date"][order[histories.last]] // DAYS + 1)
        counts["closed_counts"] = histories.count(np.maximum(row_start + at, reported)[at < width])
        how = "from its closing date"
    if not how and case is not None:
        counts["closed_counts"] = histories.triangles(
            histories.changes((np.abs(case) < 0.005).astype(np.float64))
        )
        how = "while it has no case reserve"
    since = "its report date" if "report_date" in dates else "its first record"
    run.found.notes.append(
        DataNote(
            "claim-counts",
            f"A claim is counted as reported from {since}" + (f", and as closed {how}." if how else "."),
        )
    )
    return counts
