"""The columns of a table that hold a part of the line, or what is ceded."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from reportgen.errors import refusal, suggestion
from reportgen.key import LOSS, SALVAGE, is_loss
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Field, declared_columns
from reportgen.readers.labels.parts import (
    MONEY,
    WHOLE,
    is_net_of_recoveries,
    part_measure,
    part_named,
    part_of,
)
from reportgen.readers.labels.roles import MEASURES, plain, role_of
from reportgen.readers.options import Role
from reportgen.readers.scope import Scope

_HALVES = (r"salv\w*", r"subro\w*", "legal", "expenses?|exp")


def part_fields(
    headings: Sequence[str], declared: Sequence[Field], scope: Scope, place: str, lines: Sequence[str]
) -> list[Field]:
    """`lines` are the titles above the headings."""
    names, fields = [plain(heading) for heading in headings], []
    for name, own in scope.part_columns.items():
        for role, heading in own.items():
            if not (columns := declared_columns(heading, names)):
                remedy = suggestion(heading, filter(None, headings))
                raise refusal("no-such-column", f"No column is headed '{heading}'.", place, remedy)
            fields.append(Field(role, columns, heading, part_named(name)))
    # A user who has added columns together, or chosen one part, has said what the losses are.
    if any(
        field.role in MONEY and (len(field.columns) > 1 or part_measure(field.heading)) for field in declared
    ):
        return fields
    taken = {column for field in (*declared, *fields) for column in field.columns}
    settled = {field.component for field in fields} | (
        {SALVAGE} if any(map(is_net_of_recoveries, [*headings, *lines])) else set()
    )
    rivals: dict[tuple[str, Role, bool], list[int]] = defaultdict(list)
    for column, heading in enumerate(headings):
        if column not in taken and (named := part_measure(heading)) and named[0] not in settled:
            rivals[*named, titles.basis_of(heading) == "gross"].append(column)
    found = (_added(part, role, columns, headings) for (part, role, _), columns in rivals.items())
    return [*fields, *filter(None, found)]


def _added(part: str, role: Role, columns: list[int], headings: Sequence[str]) -> Field | None:
    """Salvage and subrogation add up, as do legal and other expenses. Any other two are left for the user."""
    columns = [at for at in columns if titles.amounts_of(headings[at]) != "incremental"] or columns
    columns = [at for at in columns if titles.says(headings[at], "total")] or columns
    named = sorted(next((kind for kind in _HALVES if titles.says(headings[at], kind)), "") for at in columns)
    if len(columns) > 1 and named not in (sorted(_HALVES[:2]), sorted(_HALVES[2:])):
        return None
    return Field(role, tuple(columns), " + ".join(headings[column] for column in columns), part)


def beside_parts(fields: Sequence[Field], parts: Sequence[Field], lines: Sequence[str] = ()) -> list[Field]:
    """All the fields. Beside parts, an amount that names none is either the losses or the whole."""
    if not parts:
        return list(fields)
    losses = {field.role for field in fields if part_of(field.heading) == LOSS}
    in_parts = any(is_loss(field.component) for field in parts) or WHOLE in map(part_of, lines)

    def is_whole(field: Field) -> bool:
        named = part_of(field.heading)
        bare = named is None and (in_parts or field.role in losses or titles.says(field.heading, "total"))
        return field.role in MONEY and (named == WHOLE or bare)

    every = [*(replace(field, component=WHOLE) if is_whole(field) else field for field in fields), *parts]
    whole = {field.role for field in every if field.component == WHOLE}
    paid = [field for field in every if field.role == "paid" and field.component != SALVAGE]
    if whole and "paid" not in whole and any(is_loss(field.component) for field in paid):
        columns = tuple(column for field in paid for column in field.columns)
        every.append(Field("paid", columns, " + ".join(field.heading for field in paid), WHOLE))
    return every


def without_ceded(text: str) -> str | None:
    """What is left of a heading that is of ceded amounts."""
    if titles.aside_of(text) != "ceded":
        return None
    return re.sub(r"\b(ceded|reinsurance)\b", "", titles.words(text.replace("&", " and "))).strip()


def ceded_fields(headings: Sequence[str], taken: set[int], scope: Scope) -> list[Field]:
    fields = []
    for column, heading in enumerate(headings):
        if column not in taken and (rest := without_ceded(heading)):
            named = part_measure(rest)
            part, role = named or (LOSS, role_of(rest))
            if role and role in (*MONEY, "premium") and (scope.components or not named):
                fields.append(Field(role, (column,), heading, part, ceded=True))
    return fields


def labelled_fields(
    labels: Collection[str], scope: Scope, role_in: Callable[[str], Role | None] = role_of
) -> list[Field]:
    """What each label of a column of measures names. One that names nothing to be read is left out."""
    own: list[Field] = []
    parts: list[Field] = []
    ceded: list[Field] = []
    is_net = any(map(is_net_of_recoveries, labels))
    for label in sorted(labels):
        rest = without_ceded(label) if scope.ceded else None
        named = part_measure(rest or label) if scope.components else None
        part, role = named or (LOSS, role_in(rest or label))
        if role and role in MEASURES and not (is_net and part == SALVAGE):
            (ceded if rest else parts if named else own).append(Field(role, (), label, part, bool(rest)))
    return [field for field in (*beside_parts(own, parts), *ceded) if field.heading in labels]
