"""A loss run's key columns as arrays: each record's dates and segment."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.arrays import Flags, Integers
from reportgen.errors import refusal
from reportgen.periods import month_of
from reportgen.readers import limits
from reportgen.readers.found import Found, basis_named
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.time_labels import (
    length_named,
    openings,
    period_of,
    read_dates,
    read_valuations,
)
from reportgen.readers.layouts.timing import Axis, named_by_start, origin_periods
from reportgen.readers.loss_runs.columns import Coded, Columns
from reportgen.readers.loss_runs.parallel import by_row
from reportgen.readers.options import Role, Side

# Dates are numbered as 32 x (month number at the month's start) + day, which sorts them and gives the month.
DAYS = 32
NEVER = 2200 * 12 * DAYS
_DATES: tuple[Role, ...] = ("origin", "valuation", "report_date", "close_date")
# Fewer records than this that are dated before their losses are mistakes.
EARLY_SHARE = 0.05


def months_of(dates: Integers, transactions: bool) -> Integers:
    """A snapshot dated the first of a month shows the position at the end of the month before."""
    return (dates + (DAYS if transactions else DAYS - 2)) // DAYS


@dataclass(frozen=True)
class ClaimRecords:
    found: Found
    header: Header
    columns: Columns

    def refuse(self, rows: Integers, role: Role, code: str, message: str, remedy: str) -> None:
        """At the first of these rows, if there are any."""
        if len(rows):
            raise refusal(
                code, message, self.columns.place(int(rows.min()), self.header.keys.get(role)), remedy
            )

    @cached_property
    def _coded_dates(self) -> dict[Role, Coded]:
        keys = self.header.keys
        return {role: self.columns.coded(keys[role]) for role in _DATES if role in keys}

    @cached_property
    def numbered_months(self) -> int | None:
        """The length of the origin periods, if they are numbered 1, 2, 3 and not dated."""
        labels = self._coded_dates["origin"].labels
        if not all(label.isdecimal() and len(label) < 4 for label in labels):
            return None
        axis = Axis(dict.fromkeys(labels, self.found.name), self.header.heading("origin"))
        periods = origin_periods(self.found, axis, length_named(self.header.heading("valuation")))
        return periods[labels[0]].months

    def period_ends(self, dates: Mapping[Role, Integers], transactions: bool) -> Integers:
        """The valuations, moved to the end of any quarter, half-year or year that they name by its start."""
        column = self._coded_dates["valuation"]
        starts = openings(column.labels, self.found.options.date_order)
        first = min(starts.values(), default=0)
        step = math.gcd(12, *(start - first for start in starts.values()))
        if len(starts) < 2 or step < 3 or (first - self.found.options.year_end) % step:
            return dates["valuation"]
        # A snapshot can be taken on the first of a month, but it cannot list later losses.
        if not transactions and (dates["origin"] >= dates["valuation"]).mean() < EARLY_SHARE:
            return dates["valuation"]
        self.found.notes.append(named_by_start(min(starts, key=starts.__getitem__), first + step))
        return np.array([(starts[label] + step) * DAYS - 1 for label in column.labels], dtype=np.int32)[
            column.codes
        ]

    def dates(self) -> dict[Role, Integers]:
        """Every date column, in one day/month order. A year or a quarter stands for its last day."""
        coded = self._coded_dates

        def place(label: str) -> str:
            role = next(role for role, column in coded.items() if label in column.labels)
            return self.columns.place(coded[role].first_row(label), self.header.keys[role])

        optional = {label for role in _DATES[2:] if role in coded for label in coded[role].labels}
        labels = {label: None for column in coded.values() for label in column.labels}
        needed = {*coded["origin"].labels, *coded["valuation"].labels}
        days = {
            label: NEVER
            for label in optional - needed
            if label.upper() in ("", "-", "NA", "N/A", "NULL", "NAT") or "9999" in label
        }
        options = self.found.options
        days |= {
            label: period.end * DAYS - 1
            for label in labels
            if len(label) < 9 and (period := period_of(label, options.year_end))
        }
        numbers = {label: self.found.name for label in labels if label.isdecimal() and len(label) < 4}
        if self.numbered_months:
            days |= dict.fromkeys(numbers, 0)
        read = read_dates((label for label in labels if label not in days), place, options.date_order)
        days |= {label: (month_of(day) - 1) * DAYS + day.day for label, day in read.items()}
        dates = {}
        for role, column in coded.items():
            if self.numbered_months:
                months = (
                    role != "origin" and length_named(self.header.heading(role))
                ) or self.numbered_months
                days |= {
                    label: end * DAYS - 1 for label, end in read_valuations(numbers, options, months).items()
                }
            dates[role] = by_row(
                np.array([days[label] for label in column.labels], dtype=np.int32).take, column.codes
            )
        return dates

    def groups(self, default: str, basis: Side, rows: int) -> tuple[Integers, list[tuple[str, Side] | None]]:
        """Each record's position among the segments. None is a company that was not asked for."""
        codes: Integers = np.zeros(rows, dtype=np.int32)
        combinations = [dict[str, str]()]
        for role in ("company", "company_name", "segment", "basis"):
            if role in self.header.keys:
                column = self.columns.coded(self.header.keys[role])
                if role == "segment" and "" in column.labels:
                    blank = np.flatnonzero(flags_of(column, lambda label: not label))
                    self.refuse(blank, role, "no-segment", "The segment is blank.", "Name it on every row.")
                width = len(column.labels)
                limits.check(
                    len(combinations) * width,
                    limits.TRIANGLE_CELLS,
                    "segments",
                    self.found.name,
                    "Check `columns`.",
                )
                if len(combinations) == 1:
                    codes, used = column.codes, np.arange(width)
                else:
                    codes = codes * width + column.codes
                    used = np.flatnonzero(np.bincount(codes))
                    codes = np.searchsorted(used, codes)
                combinations = [
                    combinations[code // width] | {role: column.labels[code % width]}
                    for code in used.tolist()
                ]
        owners = [labels.get("company") or labels.get("company_name", "") for labels in combinations]
        companies = self.found.chosen_companies(
            {
                owner: labels.get("company_name", "")
                for owner, labels in zip(owners, combinations, strict=True)
            }
        )
        names: list[tuple[str, Side] | None] = []
        for code, (owner, labels) in enumerate(zip(owners, combinations, strict=True)):
            segment = f"{owner}/" * (len(companies) > 1) + labels.get("segment", default)
            own = basis
            if "basis" in labels:
                place = self.columns.place(int(np.argmax(codes == code)), self.header.keys["basis"])
                own = basis_named(labels["basis"], place, self.found.scope)
            cells = self.found.segment(segment, own) if owner in companies else None
            names.append((cells.segment, cells.basis) if cells else None)
        distinct = list(dict.fromkeys(names))
        positions = {name: index for index, name in enumerate(distinct)}
        return by_row(np.array([positions[name] for name in names], dtype=np.int32).take, codes), distinct


def flags_of(column: Coded, test: Callable[[str], bool]) -> Flags:
    return by_row(np.array([test(label) for label in column.labels], dtype=bool).take, column.codes)
