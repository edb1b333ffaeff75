"""A workbook of tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.documents.model import Front
from reportgen.exhibit import Table


@dataclass(frozen=True, eq=False)
class Tab:
    """`number` is the exhibit's in the report, where it has one."""

    title: str
    tables: Sequence[Table]
    number: int | None = None


@dataclass(frozen=True, eq=False)
class Workbook:
    """`headline` opens the index. `labels` give each table's place in the report, by key."""

    title: str
    front: Front
    headline: Table
    tabs: Sequence[Tab]
    labels: Mapping[str, str]
