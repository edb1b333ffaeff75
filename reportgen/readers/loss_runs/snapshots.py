"""Loss runs that are each valued once, as the columns of one run of snapshots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, Integers
from reportgen.errors import refusal
from reportgen.formats import listing
from reportgen.periods import end_date
from reportgen.readers.labels.headings import Header
from reportgen.readers.loss_runs.columns import Coded, Columns

VALUATION_COLUMN = -1
_OPTIONAL = ("status", "report_date", "close_date", "age")


@dataclass(frozen=True)
class Snapshot:
    """`month` is its valuation, unless it has a column for that."""

    title: str
    header: Header
    columns: Columns
    month: int | None

    @property
    def size(self) -> int:
        return len(self.columns.coded(self.header.keys["origin"]).codes)

    def dates(self, size: int) -> Coded:
        return Coded(np.zeros(size, dtype=np.int32), [end_date(self.month or 0).isoformat()])

    def positions(self) -> dict[str, int]:
        """Its columns by what they hold, so that their order and headings may change from run to run."""
        roles = [field.role for field in self.header.fields]
        amounts = {
            ("reported" if field.role == "incurred" and "reported" not in roles else field.role)
            + "+" * part: column
            for field in self.header.fields
            for part, column in enumerate(field.columns)
        }
        return {
            "valuation": VALUATION_COLUMN,
            **{str(role): at for role, at in self.header.keys.items()},
            **amounts,
        }


class Snapshots:
    """Columns are numbered as in the first run."""

    def __init__(self, runs: Sequence[Snapshot]) -> None:
        self.runs, self.sizes = runs, [run.size for run in runs]
        positions = [run.positions() for run in runs]
        shared = set(positions[0]).intersection(*positions)
        for run, own in zip(runs, positions, strict=True):
            if extra := sorted(own.keys() - shared - set(_OPTIONAL)):
                lacking = next(other for other in runs if extra[0] not in other.positions())
                message = f"This has no {listing(extra)} column, though {run.title} has."
                raise refusal("missing-column", message, lacking.title, "Give every run the same columns.")
        self.matching = {positions[0][name]: [own[name] for own in positions] for name in shared}
        first = runs[0].header
        keys = {role: column for role, column in first.keys.items() if role in shared}
        self.header = replace(
            first, headings=[*first.headings, "Valuation date"], keys={"valuation": VALUATION_COLUMN, **keys}
        )

    def coded(self, column: int) -> Coded:
        positions: dict[str, int] = {}
        codes = []
        for run, size, own in zip(self.runs, self.sizes, self.matching[column], strict=True):
            part = run.dates(size) if own == VALUATION_COLUMN else run.columns.coded(own)
            codes.append(
                np.array([positions.setdefault(label, len(positions)) for label in part.labels])[part.codes]
            )
        return Coded(np.concatenate(codes), list(positions))

    def identities(self, column: int) -> Integers:
        return (
            self.runs[0].columns.identities(column)
            if len(self.runs) == 1
            else self.coded(column).identities()
        )

    def numbers(self, column: int, heading: str) -> Floats:
        pairs = zip(self.runs, self.matching[column], strict=True)
        return np.concatenate([run.columns.numbers(own, run.header.headings[own]) for run, own in pairs])

    def place(self, row: int, column: int | None = None) -> str:
        index = int(np.searchsorted(np.cumsum(self.sizes), row, side="right"))
        own = VALUATION_COLUMN if column is None else self.matching[column][index]
        return self.runs[index].columns.place(
            row - sum(self.sizes[:index]), None if own == VALUATION_COLUMN else own
        )
