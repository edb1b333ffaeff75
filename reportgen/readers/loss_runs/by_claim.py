"""A loss run read claim by claim. Only numbers and the few labels that an analysis uses are taken."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from reportgen.arrays import Flags, Floats, Integers
from reportgen.claims import Amount
from reportgen.readers.labels.roles import CLAIM_LABELS
from reportgen.readers.loss_runs.amounts import before_recoveries, capped
from reportgen.readers.loss_runs.columns import Coded
from reportgen.readers.loss_runs.histories import Histories
from reportgen.readers.loss_runs.listing import Listing
from reportgen.readers.loss_runs.records import DAYS, ClaimRecords, flags_of
from reportgen.readers.loss_runs.snapshots import Snapshots
from reportgen.readers.loss_runs.tallies import Ledger

_NONE = ("", "-", "0", "N/A", "NA", "NONE", "NULL", "N", "NO", "FALSE")


def _last_given(column: Coded, histories: Histories) -> NDArray[np.str_]:
    given = flags_of(column, lambda label: label.upper() not in _NONE)[histories.rows]
    last = np.maximum.reduceat(np.where(given, np.arange(len(given)), -1), histories.starts)
    labels = np.array(["", *column.labels], dtype=np.str_)
    return labels[np.where(last < 0, 0, column.codes[histories.rows[last]] + 1)]


def _is_open(ledger: Ledger, histories: Histories, changes: dict[Amount, Floats]) -> Flags:
    """By its status, else its closing date, else its reserve. With none of those, any claim may be open."""
    whole, counts, last = before_recoveries(changes), ledger.counts, histories.rows[histories.ends]
    is_open = np.ones(len(last), dtype=bool)
    if counts and "close_date" in counts.dates:
        is_open = counts.dates["close_date"][last] // DAYS >= ledger.valuations[-1]
    elif len(whole) == 2:
        is_open = np.abs(np.add.reduceat(whole["reported"] - whole["paid"], histories.starts)) >= 0.005
    if counts and counts.states is not None:
        is_open = np.where(np.isnan(counts.states[last]), is_open, counts.states[last] == 0)
    return is_open


def listings(run: ClaimRecords, ledger: Ledger, origin_starts: Integers) -> Iterator[tuple[int, Listing]]:
    """For each segment that has claims, by its position."""
    histories, keys = ledger.histories(slice(None))[0], run.header.keys
    changes = ledger.amounts.changes(histories)
    is_open = _is_open(ledger, histories, changes)
    changes = capped(histories, changes, ledger.cap)[0] if ledger.cap else changes
    rows = histories.rows[histories.starts]
    if "claim" in keys:
        column = run.columns.coded(keys["claim"])
        numbers = np.array(column.labels, dtype=np.str_)[column.codes[rows]]
    else:
        numbers = np.char.add("record ", (rows + 1).astype(np.str_))
    columns = {role: run.columns.coded(keys[role]) for role in CLAIM_LABELS if role in keys}
    if isinstance(run.columns, Snapshots):
        columns |= run.columns.labels_in_some(CLAIM_LABELS)
    labels = {str(role): _last_given(column, histories) for role, column in columns.items()}
    segments, origins, diagonals = np.unravel_index(histories.cell, ledger.shape)
    for segment in np.unique(segments[histories.starts]).tolist():
        records = segments == segment
        own = records[histories.starts]
        yield (
            segment,
            Listing(
                numbers[own],
                {role: names[own] for role, names in labels.items()},
                origin_starts[origins[histories.starts][own]],
                is_open[own],
                np.flatnonzero(histories.first[records]),
                diagonals[records].astype(np.int16),
                {name: values[records] for name, values in changes.items()},
                ledger.valuations,
            ),
        )
