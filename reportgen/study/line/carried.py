"""A line's carried reserve: as typed, or else from the table of carried amounts, or else from the data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.engagement.settings.segments import CarriedRow
from reportgen.errors import refusal
from reportgen.key import Key, Setting
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.origins import rows_named
from reportgen.study.segment.selection import carried_total


def _rows_of(rows: Sequence[CarriedRow], key: Key) -> dict[int, CarriedRow]:
    return {
        index: row
        for index, row in enumerate(rows)
        if row.segment == key.segment and getattr(row, key.basis) is not None
    }


def carried_in(rows: Sequence[CarriedRow], key: Key) -> float | None:
    amounts = [getattr(row, key.basis) for row in _rows_of(rows, key).values()]
    return sum(amounts) if amounts else None


def with_carried(line: Estimate, rows: Sequence[CarriedRow]) -> Estimate:
    own = _rows_of(rows, line.key)
    if not own:
        return replace(line, carried=carried_total(line.carried_by_origin, line.settings))
    if line.settings.carried is not None:
        raise refusal(
            "carried-twice",
            "The table under `carried` gives this amount too.",
            line.setting / "carried",
            "Keep one.",
        )
    by_origin = np.zeros(len(line.data.labels))
    for index, row in own.items():
        named = rows_named(row.origin or "all", line.data, Setting("carried", index, "origin"))
        by_origin[named] += getattr(row, line.basis) if row.origin and named.sum() == 1 else np.nan
    return replace(line, carried=carried_in(rows, line.key), carried_by_origin=by_origin)
