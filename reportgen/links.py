"""Formulas gathered by table, column and row, then laid on the tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from reportgen.arrays import Flags
from reportgen.exhibit import Table, reference
from reportgen.formats import MISSING
from reportgen.key import Key

NOT_KNOWN = f'"{MISSING}"'


def _spans(rows: Flags) -> list[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(rows, prepend=False, append=False)).reshape(-1, 2)
    return [(first, end - 1) for first, end in edges.tolist()]


class Links:
    """Tables are named by what follows `prefix` in their keys."""

    def __init__(self, prefix: str = "", homes: Mapping[Key, str] | None = None) -> None:
        """`homes` has the prefix of each body of claims."""
        self.prefix, self.homes = prefix, homes or {}
        self._formulas: defaultdict[tuple[str, str], dict[int, str]] = defaultdict(dict)

    def put(self, table: str, column: str, row: int, formula: str) -> None:
        self._formulas[self.prefix + table, column][int(row)] = formula

    def fill(self, table: str, column: str, formulas: Iterable[str], first: int = 0) -> None:
        self._formulas[self.prefix + table, column].update(enumerate(formulas, first))

    def at(self, table: str, column: str, row: int, last: int | None = None) -> str:
        return reference(column, row, self.prefix + table, last)

    def of(self, body: Key, table: str, column: str, row: int) -> str:
        return reference(column, row, self.homes[body] + table)

    def among(self, table: str, column: str, rows: Flags) -> str:
        """The flagged rows as a function's arguments, with neighbours joined into spans."""
        return ",".join(self.at(table, column, *span) for span in _spans(rows))

    def summed(self, term: str, places: Mapping[str, tuple[str, str]], rows: Flags) -> str:
        """`term` added up over the flagged rows. `places` gives the table and column of each mark in it."""
        sums = []
        for span in _spans(rows):
            text = term
            for mark, place in places.items():
                text = text.replace(mark, self.at(*place, *span))
            sums.append(f"SUMPRODUCT({text})")
        return sums[0] if len(sums) == 1 else f"({'+'.join(sums)})"

    def laid_on(self, table: Table) -> Table:
        columns = [
            replace(column, cell_formulas=found)
            if (found := self._formulas.get((table.key, column.key)))
            else column
            for column in table.columns
        ]
        return replace(table, columns=columns)
