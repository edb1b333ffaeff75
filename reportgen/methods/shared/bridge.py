"""The one exhibit that sets nominal, discounted, margin and fair-value amounts side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.arrays import share
from reportgen.exhibit import BLANK, Column, Table, column_of, labels
from reportgen.methods.context import Context
from reportgen.methods.contract import Contribution


@dataclass(frozen=True)
class Valuation:
    title: str
    rate: float | None
    present_value: float
    margin: float = 0.0

    @property
    def value(self) -> float:
        return self.present_value + self.margin


@dataclass(frozen=True)
class Bridge:
    """A method's valuations after those of earlier methods on the same nominal amount. The last such bridge is printed."""

    method: str
    nominal: float
    rows: Sequence[Valuation]
    extends: str | None

    @property
    def contribution(self) -> Contribution:
        return Contribution(offers=[self], supersedes=[f"{self.extends}.bridge"] if self.extends else [])

    def table(self) -> Table:
        rows = [Valuation("Nominal", None, self.nominal), *self.rows]
        columns = [
            labels("Basis", (row.title for row in rows)),
            Column(
                "rate",
                "Interest rate",
                [BLANK if row.rate is None else row.rate for row in rows],
                "percent",
                digits=2,
            ),
            Column("nominal", "Nominal", [self.nominal] * len(rows)),
            Column("discount", "Discount", [self.nominal - row.present_value for row in rows]),
            column_of("margin", "Margin", rows),
            column_of("value", "Amount", rows, formula="{nominal} - {discount} + {margin}"),
            Column(
                "ratio",
                "Ratio to nominal",
                [share(row.value, self.nominal) for row in rows],
                "percent",
                formula="{value} / {nominal}",
            ),
        ]
        notes = [
            "Each row is a separate measure of the same payments. The margins are alternatives and do not add."
        ]
        title = "Unpaid claims from nominal to each basis of valuation"
        return Table("bridge", title, columns, notes=notes * (len(rows) > 3), in_text=True)


def join_bridge(method: str, context: Context, nominal: float, own: Sequence[Valuation]) -> Bridge:
    alike = [bridge for bridge in context.offered(Bridge) if math.isclose(bridge.nominal, nominal)]
    rows = list(alike[-1].rows) if alike else []
    for row in own:
        if row.margin or not any(math.isclose(row.value, other.value) for other in rows):
            rows.append(row)
    return Bridge(method, nominal, rows, alike[-1].method if alike else None)
