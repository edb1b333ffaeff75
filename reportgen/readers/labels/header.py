"""A table's headings once they are understood: the column of each key, and the columns of each amount."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.formats import listing
from reportgen.key import LOSS
from reportgen.readers.labels import titles
from reportgen.readers.labels.parts import WHOLE
from reportgen.readers.labels.roles import plain
from reportgen.readers.options import Role
from reportgen.triangle import DataNote


@dataclass(frozen=True)
class Field:
    """The amounts of one measure: one column, or the sum of several."""

    role: Role
    columns: tuple[int, ...]
    heading: str
    component: str = LOSS
    ceded: bool = False


@dataclass(frozen=True)
class Header:
    row: int
    headings: Sequence[str]
    keys: dict[Role, int]
    fields: list[Field]
    # Whether the rows are dated to the day, as only the records of claims are.
    daily: bool = False

    @property
    def is_timed(self) -> bool:
        return "valuation" in self.keys or "age" in self.keys

    def heading(self, role: Role) -> str:
        return self.headings[self.keys[role]] if role in self.keys else ""

    @property
    def columns(self) -> dict[Role, str]:
        """The mapping as the `columns` setting. A measure given both net and gross is left to its headings."""
        fields = [field for field in self.fields if not field.ceded and field.component in (LOSS, WHOLE)]
        roles = [field.role for field in fields]
        return {role: self.heading(role) for role in self.keys} | {
            field.role: field.heading
            for field in fields
            if roles.count(field.role) == 1 and field.component == LOSS
        }

    @property
    def amount_columns(self) -> list[int]:
        return [column for field in self.fields for column in field.columns]

    @property
    def used_columns(self) -> set[int]:
        return {*self.keys.values(), *self.amount_columns}

    def unread_notes(self, declared: Mapping[Role, str]) -> list[DataNote]:
        used = self.used_columns
        unread = [
            f"“{heading}”"
            for column, heading in enumerate(self.headings)
            if column not in used
            and titles.says(heading, r"paid|recover\w*|salvage|subro\w*|a?lae|dcc|expenses?")
            and not (
                titles.says(heading, "date")
                or titles.is_derived(heading)
                or titles.amounts_of(heading) == "incremental"
            )
        ]
        whole = "paid" in declared or any(titles.says(field.heading, "total") for field in self.fields)
        text = f"The analysis does not use the {'column' if len(unread) == 1 else 'columns'} headed {listing(unread)}."
        return [DataNote("unread-columns", text, needs_answer=not whole)] if unread else []


def declared_columns(heading: str, names: Sequence[str]) -> tuple[int, ...]:
    parts = [heading] if plain(heading) in names else heading.split(" + ")
    return (
        tuple(names.index(plain(part)) for part in parts)
        if all(plain(part) in names for part in parts)
        else ()
    )
