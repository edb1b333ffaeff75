"""The one exhibit that sets nominal, discounted, margin and fair-value amounts side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from reportgen.arrays import share
from reportgen.exhibit import BLANK, Column, Table, column_of, labels
from reportgen.methods.context import Context

# In the order in which they run.
VALUATIONS = ("discounting", "risk-margin", "fair-value")


@dataclass(frozen=True)
class Valuation:
    title: str
    rate: float | None
    present_value: float
    margin: float = 0.0

    @property
    def value(self) -> float:
        return self.present_value + self.margin


@dataclass(eq=False)
class Bridge:
    """Methods that value the same nominal amount share one of these, and the last to add to it prints it."""

    nominal: float
    rows: list[Valuation] = field(default_factory=list)
    printed_by: str = ""

    def tables(self, method: str) -> list[Table]:
        if method != self.printed_by:
            return []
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
        return [Table("bridge", title, columns, notes=notes * (len(rows) > 3), in_text=True)]


def join_bridge(method: str, context: Context, nominal: float, rows: Sequence[Valuation]) -> Bridge:
    """Call this last, once the method can no longer decline to run."""
    earlier = (
        context.results[name].bridge
        for name in VALUATIONS[: VALUATIONS.index(method)]
        if name in context.results
    )
    bridge: Bridge = next((item for item in earlier if math.isclose(item.nominal, nominal)), Bridge(nominal))
    for row in rows:
        if row.margin or not any(math.isclose(row.value, other.value) for other in bridge.rows):
            bridge.rows.append(row)
    bridge.printed_by = method
    return bridge
