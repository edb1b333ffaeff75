"""Claims whose numbers change from one snapshot to the next, which would be counted twice."""

from __future__ import annotations

import re
from itertools import pairwise

import numpy as np

from reportgen.arrays import Integers
from reportgen.formats import counted, long_date
from reportgen.periods import end_date
from reportgen.readers.loss_runs.records import ClaimRecords
from reportgen.triangle import DataNote

# A snapshot was renumbered if this many of its claims, and this share of them, give way to new ones of the same dates.
LEAST_CLAIMS, LEAST_SHARE = 5, 0.8


def _plain(label: str) -> str:
    """Without what an export adds or drops: case, punctuation, leading zeros and a spreadsheet's '.0'."""
    pieces = re.findall(r"\d+|[^\W\d_]+", label.casefold().removesuffix(".0"))
    return " ".join(piece.lstrip("0") for piece in pieces)


def _combined(*columns: Integers) -> Integers:
    """Equal numbers, from 0, for rows that are equal in every column."""
    codes = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        codes = np.unique(codes * (int(column.max()) + 1) + column - column.min(), return_inverse=True)[1]
    return codes


def respelled_claims(
    run: ClaimRecords, group: Integers, origin: Integers, dated: Integers
) -> Integers | None:
    """Each row's claim, if any is written in two ways. Spellings that share a snapshot are different claims."""
    column = run.columns.coded(run.header.keys["claim"])
    positions: dict[str, int] = {}
    plain = np.array([positions.setdefault(_plain(label), len(positions)) for label in column.labels])
    if len(positions) == len(plain):
        return None
    alike = _combined(plain[column.codes], group, origin)
    snapshots = _combined(alike, dated)
    listed = np.unique(_combined(snapshots, column.codes), return_index=True)[1]
    shared = np.bincount(snapshots[listed])[snapshots] > 1
    claims = _combined(alike, np.where(np.isin(alike, alike[shared]), column.codes + 1, 0))
    first = np.unique(claims, return_index=True)[1][claims]
    if not len(changed := np.flatnonzero(column.codes != column.codes[first])):
        return None
    one, other = (column.labels[column.codes[row]] for row in (first[changed[0]], changed[0]))
    text = (
        f"Numbers written in two ways, such as “{one}” and “{other}”, were read as one claim's, "
        f"for {counted(len(np.unique(claims[changed])), 'claim')}."
    )
    run.found.notes.append(DataNote("claims-respelled", text))
    return claims


def refuse_renumbered(
    run: ClaimRecords, claims: Integers, lost: Integers, month: Integers, valuations: Integers
) -> None:
    """`lost` are the dates of loss."""
    for earlier, later in pairwise(valuations.tolist()):
        before, after = np.flatnonzero(month == earlier), np.flatnonzero(month == later)
        gone = before[~np.isin(claims[before], claims[after])]
        new = after[~np.isin(claims[after], claims[before]) & np.isin(lost[after], lost[gone])]
        old_dates, new_dates = (
            np.bincount(lost[rows], minlength=int(lost.max()) + 1) for rows in (gone, new)
        )
        replaced = int(np.minimum(old_dates, new_dates).sum())
        if replaced >= max(LEAST_CLAIMS, LEAST_SHARE * len(before)):
            message = (
                f"Of the {len(before):,} claims listed at {long_date(end_date(earlier))}, {replaced:,} give way to "
                "new numbers with the same dates of loss, and would be counted twice."
            )
            remedy = (
                "Give each claim the same number at every valuation, or delete the column of claim numbers."
            )
            run.refuse(new, "claim", "claims-renumbered", message, remedy)
