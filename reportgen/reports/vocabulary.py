"""Tables and charts are made in the Annual Statement's terms. Outside a filing, "direct and assumed" is "gross"."""

from __future__ import annotations

import re
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from reportgen.documents.model import Front

T = TypeVar("T")
_STATUTORY = re.compile("([Dd])irect and assumed")


def reworded(figures: T, front: Front) -> T:
    """Tables, charts or tabs, alone or in lists and tuples."""
    result: T = figures if front.statutory else _plain(figures)
    return result


def _plain(item: Any) -> Any:
    if isinstance(item, str):
        return _STATUTORY.sub(lambda found: "Gross" if found[1] == "D" else "gross", item)
    if isinstance(item, list | tuple):
        made = list(map(_plain, item))
        return item if all(new is old for new, old in zip(made, item, strict=True)) else type(item)(made)
    if isinstance(item, float) or not is_dataclass(item) or isinstance(item, type):
        return item
    parts = {field.name: getattr(item, field.name) for field in fields(item)}
    changed = {name: new for name, old in parts.items() if (new := _plain(old)) is not old}
    return replace(item, **changed) if changed else item
