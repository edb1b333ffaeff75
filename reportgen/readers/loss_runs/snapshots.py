"""Loss runs that are each valued once, as the columns of one run of snapshots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, Integers
from reportgen.errors import refusal
from reportgen.formats import listing
from reportgen.key import LOSS
from reportgen.periods import end_date
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.roles import CLAIM_LABELS
from reportgen.readers.loss_runs.columns import Coded, Columns
from reportgen.readers.options import Role

VALUATION_COLUMN = -1
_OPTIONAL = ("status", "report_date", "close_date", "age", *CLAIM_LABELS)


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
            + f" {field.component}" * (field.component != LOSS)
            + " ceded" * field.ceded
            + "+" * part: column
            for field in self.header.fields
            for part, column in enumerate(field.columns)
        }
        return {
            "valuation": VALUATION_COLUMN,
            **{str(role): at for role, at in self.header.keys.items()},
            **amounts,
        }


def _joined(parts: Sequence[Coded]) -> Coded:
    positions: dict[str, int] = {}
    codes = [
        np.array([positions.setdefault(label, len(positions)) for label in part.labels])[part.codes]
        for part in parts
    ]
    return Coded(np.concatenate(codes), list(positions))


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
        own = zip(self.runs, self.sizes, self.matching[column], strict=True)
        return _joined(
            [run.dates(size) if at == VALUATION_COLUMN else run.columns.coded(at) for run, size, at in own]
        )

    def labels_in_some(self, roles: Sequence[Role]) -> dict[Role, Coded]:
        """Columns that only some of the runs have, blank in the others."""
        return {
            role: _joined(
                [
                    run.columns.coded(run.header.keys[role])
                    if role in run.header.keys
                    else Coded(np.zeros(size, dtype=np.int32), [""])
                    for run, size in zip(self.runs, self.sizes, strict=True)
                ]
            )
            for role in roles
            if role not in self.header.keys and any(role in run.header.keys for run in self.runs)
        }

    def identities(self, column: int) -> Integers:
        return (
            self.runs[0].columns.identities(column)
            if len(self.runs) == 1
            else self.coded(column).identities()
        )

    def numbers(self, column: int, heading: str) -> Floats:
        pairs = zip(self.runs, self.matching[column], strict=True)
        return np.concatenate([run.columns.numbers(own, run.header.headings[own]) for run, own in pairs])

    def run_of(self, row: int) -> int:
        return int(np.searchsorted(np.cumsum(self.sizes), row, side="right"))

    def place(self, row: int, column: int | None = None) -> str:
        index = self.run_of(row)
        own = VALUATION_COLUMN if column is None else self.matching[column][index]
        return self.runs[index].columns.place(
            row - sum(self.sizes[:index]), None if own == VALUATION_COLUMN else own
        )
