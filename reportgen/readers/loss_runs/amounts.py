"""How far each record of a loss run moves its claim, and the cap on large claims."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from reportgen.arrays import Flags, Floats, Integers
from reportgen.claims import Amount
from reportgen.errors import refusal
from reportgen.key import SALVAGE
from reportgen.readers.found import Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.parts import WHOLE
from reportgen.readers.loss_runs.histories import Histories, Ordering
from reportgen.readers.options import Role

# Takedowns make a good share of reserve changes negative; a balance almost never is.
NEGATIVE_SHARE = 0.05
SAMPLE_RECORDS = 100_000


@dataclass(frozen=True)
class PartAmounts:
    """Paid, case and reported amounts in the file's order. Those named in `balances` are not movements."""

    values: dict[str, Floats]
    balances: set[str]
    # Its own records, where the columns are shared. Salvage and subrogation have a set, and a balance, each.
    rows: Sequence[Flags] = ()

    def _moves(self, name: str, ordered: Floats, histories: Histories) -> Floats:
        if name in self.balances:
            return histories.changes(ordered)
        ordered[np.isnan(ordered)] = 0.0
        return ordered

    def changes(self, histories: Histories) -> dict[str, Floats]:
        """How far each record moves its claim's paid and reported losses."""
        changes = {}
        for name, values in self.values.items():
            ordered = values.take(histories.rows)
            own = [np.where(rows.take(histories.rows), ordered, np.nan) for rows in self.rows] or [ordered]
            changes[name] = reduce(np.add, (self._moves(name, each, histories) for each in own))
        if "case" in changes and len(changes) > 1:
            case = changes.pop("case")
            if "reported" not in changes:
                changes["reported"] = changes["paid"] + case
            elif "paid" not in changes:
                changes["paid"] = changes["reported"] - case
        return changes


@dataclass(frozen=True)
class ClaimAmounts:
    parts: dict[str, PartAmounts]
    columns: dict[Role, str]
    # Each record's part, where a claim has a row for each.
    part_rows: Integers | None = None

    def changes(self, histories: Histories) -> dict[Amount, Floats]:
        return {
            (part, measure): values
            for part, own in self.parts.items()
            for measure, values in own.changes(histories).items()
        }

    def check_movements(self, found: Found, ordering: Ordering) -> None:
        """Payments that rise along each claim and never fall may be its total to date."""
        own = next(iter(self.parts.values()))
        if "paid" not in own.values or "paid" in own.balances or found.options.amounts:
            return
        rows, first, _ = ordering.records(slice(SAMPLE_RECORDS))
        paid = own.values["paid"][rows]
        steps = np.diff(paid)[~first[1:] & (paid[:-1] > 0) & ~np.isnan(paid[1:])]
        heading = self.columns.get("paid", "Paid")
        enough = len(steps) >= (2 if titles.says(heading, "total") else 20)
        if enough and (steps < 0).mean() < NEGATIVE_SHARE and (steps > 0).mean() > 1 / 3:
            message = f"'{heading}' rises along each claim, so it could be the total to date or the payment."
            remedy = "Add 'to date' to the heading of each running total, or set `amounts: transactions`."
            raise refusal("ambiguous-run", message, found.name, remedy)


def before_recoveries(amounts: dict[Amount, Floats]) -> dict[str, Floats]:
    """Each measure over all the parts but salvage. A part with no reported amounts has no case reserves."""
    parts = {part for part, _ in amounts}
    parts = {WHOLE} if WHOLE in parts else parts - {SALVAGE} or parts
    return {
        measure: reduce(
            np.add,
            (
                amounts[name]
                for part in sorted(parts)
                if (name := (part, measure if (part, measure) in amounts else "paid")) in amounts
            ),
        )
        for measure in ("paid", "reported")
        if any((part, measure) in amounts for part in parts)
    }


def capped(
    histories: Histories, changes: dict[Amount, Floats], cap: float
) -> tuple[dict[Amount, Floats], Floats]:
    """The changes with each claim held to the cap, and what that finally removes from each claim above it.

    The cap is on the claim net of recoveries, and takes the same share of each part.
    """
    balances = {name: histories.balances(values) for name, values in changes.items()}
    totals = before_recoveries(balances)
    if len({part for part, _ in balances}) == 1:
        held = {name: np.minimum(values, cap) for name, values in balances.items()}
    else:
        recovered = np.abs(balances.get((SALVAGE, "paid"), 0.0))
        totals = {measure: values - recovered for measure, values in totals.items()}
        shares = {measure: cap / np.maximum(values, cap) for measure, values in totals.items()}
        if "reported" in totals:
            # A part with no reserves is still cut by more when reported than when paid.
            balances = {(part, "reported"): values for (part, _), values in balances.items()} | balances
        held = {name: values * shares.get(name[1], 1.0) for name, values in balances.items()}
    excess = np.round(totals["reported" if "reported" in totals else "paid"][histories.ends] - cap, 4)
    return {name: histories.changes(values) for name, values in held.items()}, excess[excess > 0]
