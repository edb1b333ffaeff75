"""A loss run's columns of amounts: the part that each holds, and whether it is a movement or a balance."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, Integers
from reportgen.claims import Amount
from reportgen.errors import refusal
from reportgen.formats import listing
from reportgen.key import LOSS, SALVAGE
from reportgen.readers import limits
from reportgen.readers.checks.reported import ZERO_FILLED
from reportgen.readers.found import WITHOUT_IBNR, Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Field, Header
from reportgen.readers.labels.parts import WHOLE, part_named, part_of
from reportgen.readers.loss_runs.amounts import NEGATIVE_SHARE, ClaimAmounts, PartAmounts
from reportgen.readers.loss_runs.columns import Coded, Columns
from reportgen.readers.options import Role
from reportgen.triangle import DataNote


def _numbers(columns: Columns, header: Header, field: Field) -> Floats:
    parts = [columns.numbers(column, header.headings[column]) for column in field.columns]
    return (
        parts[0]
        if len(parts) == 1
        else np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
    )


def _by_type(
    found: Found, header: Header, columns: Columns, types: Coded, amounts: Floats
) -> dict[Amount, Floats]:
    """One column of amounts, split by the column that calls each a payment, a recovery or a reserve."""
    kinds = []
    for label in types.labels:
        reserve, recovery = (
            titles.says(label, "reserves?|case|outstanding|os"),
            titles.says(label, r"recover\w*|salvage|subro\w*"),
        )
        part = part_of(label) if found.scope.components else None
        part = LOSS if part in (None, WHOLE) else part
        if (
            (reserve and recovery and part != SALVAGE)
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
        kind = (
            "case"
            if reserve
            else "paid"
            if part == SALVAGE
            else "recovery"
            if recovery
            else titles.measure_of(label)
        )
        kinds.append((str(part), str(kind)))
    chosen = {
        kind: np.array([other == kind for other in kinds])[types.codes] for kind in dict.fromkeys(kinds)
    }
    if (recovered := chosen.pop((LOSS, "recovery"), None)) is not None:
        amounts = np.where(recovered, amounts * (-1 if np.nansum(amounts[recovered]) > 0 else 1), amounts)
        chosen[LOSS, "paid"] = chosen.get((LOSS, "paid"), recovered) | recovered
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
    fields = {field.role: field for field in header.fields if field.component == LOSS}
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


def _read_fields(
    found: Found, header: Header, columns: Columns, lines: list[str]
) -> tuple[dict[Amount, Floats], dict[Amount, str], dict[Role, str]]:
    """The amounts, their headings, and the `columns` setting that would read them."""
    values: dict[Amount, Floats] = {}
    headings: dict[Amount, str] = {}
    mapping, roles = header.columns, {(field.component, field.role) for field in header.fields}
    for field in header.fields:
        part, name = field.component, "reported" if field.role == "incurred" else str(field.role)
        if field.ceded:
            text = f"The analysis does not use the column headed “{field.heading}”."
            found.notes.append(DataNote("unread-columns", text))
            continue
        if name not in ("paid", "case", "reported", "amount") or (
            field.role == "incurred" and (part, "reported") in roles
        ):
            mapping.pop(field.role, None)
            continue
        if (part, name) in values:
            message = f"Both '{headings[part, name]}' and '{field.heading}' could be the {name} column."
            raise refusal(
                "ambiguous-column", message, found.name, f"Name the right one under `columns: {name}:`."
            )
        amounts = _numbers(columns, header, field)
        if np.isnan(amounts).all():
            found.notes.append(DataNote("empty-column", f"The column headed “{field.heading}” is empty."))
            continue
        if name == "reported" and (part, "paid") in roles and not np.nan_to_num(amounts).any():
            found.notes += [ZERO_FILLED] * (part in (LOSS, WHOLE))
            continue
        scale = found.scale(name, titles.first_stated(titles.units_of, [field.heading, *lines]))
        amounts = amounts if scale == 1 else amounts * scale
        if name == "amount" and "measure" in header.keys:
            types = columns.coded(header.keys["measure"])
            typed = _by_type(found, header, columns, types, amounts)
            reserves = listing(label for label in types.labels if titles.says(label, "reserves?|case"))
            headings |= {kind: reserves if kind[1] == "case" else field.heading for kind in typed}
            values |= typed
            continue
        if name == "amount":
            name = found.unnamed_measure([header.heading("valuation"), *lines, found.name])
        values[part, name], headings[part, name] = amounts, field.heading
        found.notes += [WITHOUT_IBNR] * (field.role == "incurred" or titles.is_bare_incurred(field.heading))
    return values, headings, mapping


def _balances(found: Found, values: dict[Amount, Floats], headings: dict[Amount, str]) -> set[Amount]:
    """The columns of a transaction file that are not movements. A small part is judged with the others."""
    balances = set()
    for part, name in values:
        alike = [own for (_, measure), own in values.items() if measure == name]
        pooled = alike[0] if len(alike) == 1 else np.concatenate(alike)
        if _is_balance(found, name, headings[part, name], pooled, found.name):
            balances.add((part, name))
    measures, standing = ({measure for _, measure in kinds} for kinds in (values, balances))
    if "case" in measures:
        found.mapping["case_amounts"] = "balances" if "case" in standing else "movements"
        reading = (
            "the reserve left after each transaction" if "case" in standing else "changes in the reserve"
        )
        found.notes.append(DataNote("case-reading", f"Case amounts were read as {reading}."))
    elif "reported" in standing:
        found.notes.append(
            DataNote("case-reading", "Reported amounts were read as each claim’s total to date.")
        )
    elif "reported" in measures:
        falls = any((own < 0).any() for (_, measure), own in values.items() if measure == "reported")
        text = "Reported amounts were read as changes, and added up."
        found.notes.append(DataNote("case-reading", text, needs_answer=not falls))
    return balances


def _by_part_column(
    header: Header, columns: Columns, own: PartAmounts
) -> tuple[dict[str, PartAmounts], Integers]:
    column = columns.coded(header.keys["component"])
    if "" in column.labels:
        place = columns.place(column.first_row(""), header.keys["component"])
        raise refusal(
            "no-label", f"'{header.heading('component')}' is blank.", place, "Name it on every row."
        )
    names = [part_named(label) for label in column.labels]
    distinct = list(dict.fromkeys(names))
    limits.check(
        len(distinct), limits.PARTS, "parts", columns.place(0, header.keys["component"]), "Check `columns`."
    )
    rows = {part: [column.codes == at for at, name in enumerate(names) if name == part] for part in distinct}
    return {part: replace(own, rows=rows[part]) for part in distinct}, column.codes


def read_amounts(
    found: Found, header: Header, columns: Columns, lines: list[str], transactions: bool
) -> ClaimAmounts:
    header = _without_count_column(found, header, columns)
    values, headings, mapping = _read_fields(found, header, columns, lines)
    if not {"paid", "reported"} & {measure for _, measure in values}:
        message = "The loss run has neither paid nor reported amounts."
        raise refusal("no-losses", message, found.name, "Name them under `columns`.")
    names = list(dict.fromkeys(part for part, _ in values))
    for part in names:
        if transactions and (part, "paid") in values and (part, "case") in values:
            # "Incurred" beside a payment and a reserve may be a running total or a change; those two settle it.
            values.pop((part, "reported"), None)
    balances = _balances(found, values, headings) if transactions else set(values)
    parts = {}
    for part in names:
        own = {measure: amounts for (name, measure), amounts in values.items() if name == part}
        if own.keys() == {"case"}:
            own["paid"] = np.zeros(len(own["case"]))
        parts[found.part_for("paid", part)] = PartAmounts(
            own, {measure for name, measure in balances if name == part}
        )
    if "component" not in header.keys or LOSS not in parts:
        return ClaimAmounts(parts, mapping)
    split, rows = _by_part_column(header, columns, parts.pop(LOSS))
    if twice := split.keys() & parts.keys():
        message = f"Both a column and '{header.heading('component')}' give amounts for {min(twice)}."
        raise refusal("ambiguous-column", message, found.name, "Remove one of the two.")
    return ClaimAmounts(split | parts, mapping, rows)
