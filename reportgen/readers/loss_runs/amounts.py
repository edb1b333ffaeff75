"""A loss run's amounts: whether each column is a movement or a balance, and the cap on large claims."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats
from reportgen.errors import refusal
from reportgen.formats import listing
from reportgen.readers.checks.reported import ZERO_FILLED
from reportgen.readers.found import WITHOUT_IBNR, Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.headings import Field, Header
from reportgen.readers.loss_runs.columns import Coded, Columns
from reportgen.readers.loss_runs.histories import Histories, Ordering
from reportgen.readers.options import Role
from reportgen.triangle import DataNote

# Takedowns make a good share of reserve changes negative; a balance almost never is.
NEGATIVE_SHARE = 0.05
SAMPLE_RECORDS = 100_000


@dataclass(frozen=True)
class ClaimAmounts:
    """Paid, case and reported amounts in the file's order. Those named in `balances` are not movements."""

    values: dict[str, Floats]
    balances: set[str]
    columns: dict[Role, str]

    def changes(self, histories: Histories) -> dict[str, Floats]:
        """How far each record moves its claim's paid and reported losses."""
        changes = {}
        for name, values in self.values.items():
            ordered = values.take(histories.rows)
            if name in self.balances:
                ordered = histories.changes(ordered)
            else:
                ordered[np.isnan(ordered)] = 0.0
            changes[name] = ordered
        if "case" in changes and len(changes) > 1:
            case = changes.pop("case")
            if "reported" not in changes:
                changes["reported"] = changes["paid"] + case
            elif "paid" not in changes:
                changes["paid"] = changes["reported"] - case
        return changes

    def check_movements(self, found: Found, ordering: Ordering) -> None:
        """Payments that rise along each claim and never fall may be its total to date."""
        if "paid" not in self.values or "paid" in self.balances or found.options.amounts:
            return
        rows, first, _ = ordering.records(slice(SAMPLE_RECORDS))
        paid = self.values["paid"][rows]
        steps = np.diff(paid)[~first[1:] & (paid[:-1] > 0) & ~np.isnan(paid[1:])]
        heading = self.columns.get("paid", "Paid")
        enough = len(steps) >= (2 if titles.says(heading, "total") else 20)
        if enough and (steps < 0).mean() < NEGATIVE_SHARE and (steps > 0).mean() > 1 / 3:
            message = f"'{heading}' rises along each claim, so it could be the total to date or the payment."
            remedy = "Add 'to date' to the heading of each running total, or set `amounts: transactions`."
            raise refusal("ambiguous-run", message, found.name, remedy)


def capped(histories: Histories, changes: dict[str, Floats], cap: float) -> tuple[dict[str, Floats], Floats]:
    """The changes with each claim held to the cap, and what that finally removes from each claim above it."""
    balances = {name: histories.balances(values) for name, values in changes.items()}
    excess = np.round(balances["reported" if "reported" in balances else "paid"][histories.ends] - cap, 4)
    held = {name: histories.changes(np.minimum(values, cap)) for name, values in balances.items()}
    return held, excess[excess > 0]


def _numbers(columns: Columns, header: Header, field: Field) -> Floats:
    parts = [columns.numbers(column, header.headings[column]) for column in field.columns]
    return (
        parts[0]
        if len(parts) == 1
        else np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    )


def _by_type(
    found: Found, header: Header, columns: Columns, types: Coded, amounts: Floats
) -> dict[str, Floats]:
    """One column of amounts, split by the column that calls each a payment, a recovery or a reserve."""
    kinds = []
    for label in types.labels:
        reserve, recovery = (
            titles.says(label, "reserves?|case|outstanding|os"),
            titles.says(label, r"recover\w*|salvage|subro\w*"),
        )
        if (
            (reserve and recovery)
            or titles.says(label, "reinsurance|ceded")
            or not (reserve or recovery or titles.measure_of(label) in ("paid", "reported"))
        ):
            place = columns.place(types.first_row(label), header.keys["measure"])
            raise refusal(
                "bad-type",
                f"'{label}' is not a payment, a recovery or a reserve.",
                place,
                "Rename the type, or remove its rows.",
            )
        kinds.append("case" if reserve else "recovery" if recovery else titles.measure_of(label))
    chosen = {
        kind: np.array([other == kind for other in kinds])[types.codes]
        for kind in dict.fromkeys(kinds)
        if kind
    }
    if (recovered := chosen.pop("recovery", None)) is not None:
        amounts = np.where(recovered, amounts * (-1 if np.nansum(amounts[recovered]) > 0 else 1), amounts)
        chosen["paid"] = chosen.get("paid", recovered) | recovered
        found.notes.append(DataNote("recoveries", "Recoveries are deducted from paid losses."))
    return {kind: np.where(rows, amounts, np.nan) for kind, rows in chosen.items()}


def _is_balance(found: Found, name: str, heading: str, values: Floats, place: str) -> bool:
    """Whether a column of a transaction file gives the claim's position after the transaction."""
    stated = titles.amounts_of(heading) or (
        "cumulative" if titles.says(heading, "balance|ending|current") else None
    )
    if name == "case" and found.options.case_amounts:
        return found.options.case_amounts == "balances"
    if stated or name == "paid":
        return stated == "cumulative"
    negative = int(np.count_nonzero(values < 0))
    share = negative / max(negative + int(np.count_nonzero(values > 0)), 1)
    if name == "case" and 0 < share < NEGATIVE_SHARE:
        message = f"'{heading}' could be the case reserve left or the change in it."
        raise refusal("ambiguous-run", message, place, "Set `case_amounts` to balances or movements.")
    return (name == "case" or titles.says(heading, "total")) and not share


def _without_count_column(found: Found, header: Header, columns: Columns) -> Header:
    """Beside "Incurred", a column headed "Reported" may only count the claim."""
    fields = {field.role: field for field in header.fields}
    field = fields.get("reported")
    if (
        field
        and "incurred" in fields
        and "reported" not in found.options.columns
        and titles.may_be_counts(field.heading)
    ):
        counts = np.nan_to_num(_numbers(columns, header, field))
        if (
            not (counts % 1).any()
            and counts.sum() < np.nansum(_numbers(columns, header, fields["incurred"])) / 20
        ):
            text = f"The column headed “{field.heading}” holds counts, not amounts, and is not used."
            found.notes.append(DataNote("counts-reading", text))
            return replace(header, fields=[other for other in header.fields if other is not field])
    return header


def read_amounts(
    found: Found, header: Header, columns: Columns, lines: list[str], transactions: bool
) -> ClaimAmounts:
    values: dict[str, Floats] = {}
    headings: dict[str, str] = {}
    header = _without_count_column(found, header, columns)
    mapping = header.columns
    for field in header.fields:
        name: str = "reported" if field.role == "incurred" else field.role
        if name not in ("paid", "case", "reported", "amount") or (
            field.role == "incurred" and "reported" in mapping
        ):
            mapping.pop(field.role, None)
            continue
        if name in values:
            message = f"Both '{headings[name]}' and '{field.heading}' could be the {name} column."
            raise refusal(
                "ambiguous-column", message, found.name, f"Name the right one under `columns: {name}:`."
            )
        amounts = _numbers(columns, header, field)
        if np.isnan(amounts).all():
            found.notes.append(DataNote("empty-column", f"The column headed “{field.heading}” is empty."))
            continue
        if name == "reported" and "paid" in mapping and not np.nan_to_num(amounts).any():
            found.notes.append(ZERO_FILLED)
            continue
        scale = found.scale(name, titles.first_stated(titles.units_of, [field.heading, *lines]))
        amounts = amounts if scale == 1 else amounts * scale
        if name == "amount" and "measure" in header.keys:
            types = columns.coded(header.keys["measure"])
            parts = _by_type(found, header, columns, types, amounts)
            headings |= dict.fromkeys(parts, field.heading) | {
                "case": listing(label for label in types.labels if titles.says(label, "reserves?|case"))
            }
            values |= parts
            continue
        name = (
            found.unnamed_measure([header.heading("valuation"), *lines, found.name])
            if name == "amount"
            else name
        )
        values[name], headings[name] = amounts, field.heading
        found.notes += [WITHOUT_IBNR] * (field.role == "incurred" or titles.is_bare_incurred(field.heading))
    if not {"paid", "reported"} & values.keys():
        raise refusal(
            "no-losses",
            "The loss run has neither paid nor reported amounts.",
            found.name,
            "Name them under `columns`.",
        )
    balances = set(values)
    if transactions:
        if len(values) == 3:
            # "Incurred" beside a payment and a reserve may be a running total or a change; those two settle it.
            del values["reported"]
        balances = {
            name
            for name, amounts in values.items()
            if _is_balance(found, name, headings[name], amounts, found.name)
        }
        if "case" in values:
            found.mapping["case_amounts"] = "balances" if "case" in balances else "movements"
            reading = (
                "the reserve left after each transaction" if "case" in balances else "changes in the reserve"
            )
            found.notes.append(DataNote("case-reading", f"Case amounts were read as {reading}."))
        elif "reported" in balances:
            found.notes.append(
                DataNote("case-reading", "Reported amounts were read as each claim’s total to date.")
            )
        elif "reported" in values:
            text = "Reported amounts were read as changes, and added up."
            found.notes.append(
                DataNote("case-reading", text, needs_answer=not (values["reported"] < 0).any())
            )
    return ClaimAmounts(values, balances, mapping)
