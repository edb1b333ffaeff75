"""Tables and charts are made in the code's terms and the Annual Statement's. This puts them in the reader's."""

from __future__ import annotations

from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from reportgen.documents.model import Front
from reportgen.exhibit import Column

T = TypeVar("T")
_NOT_WORDS = ("key", "formula", "kind", "mark")
# Columns that the actuary wrote.
_OWN_WORDS = ("reason", "remark")


def reworded(figures: T, front: Front) -> T:
    """Tables, charts or tabs, alone or in lists and tuples."""
    result: T = _worded(figures, front)
    return result


def _worded(item: Any, front: Front) -> Any:
    if isinstance(item, str):
        return item if (text := front.worded(item)) == item else text
    if isinstance(item, list | tuple):
        made = [part if isinstance(part, float) else _worded(part, front) for part in item]
        return item if all(new is old for new, old in zip(made, item, strict=True)) else type(item)(made)
    if (
        not is_dataclass(item)
        or isinstance(item, type)
        or (isinstance(item, Column) and item.key in _OWN_WORDS)
    ):
        return item
    parts = {field.name: getattr(item, field.name) for field in fields(item) if field.name not in _NOT_WORDS}
    changed = {name: new for name, old in parts.items() if (new := _worded(old, front)) is not old}
    return replace(item, **changed) if changed else item
