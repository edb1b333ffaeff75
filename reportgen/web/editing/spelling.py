"""A setting may be written short, as in `tail: 1.02`. The page sees the long form alone, as JSON."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from datetime import date
from typing import Any

from reportgen.web.editing.outline import ANY, Node, child_of, option_for

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})?(\.\d+)?")


def long_form(value: Any, node: Node) -> Any:
    """Keys become text, and settings left empty are left out."""
    node = option_for(node, value)
    if value is None:
        return None
    if node.get("several") and not isinstance(value, list):
        value = [value]
    elif "short" in node and not isinstance(value, dict):
        value = {node["short"]: value}
    elif node["kind"] == "map" and isinstance(value, list) and all(isinstance(name, str) for name in value):
        value = dict.fromkeys(value)
    if isinstance(value, dict):
        items = {str(key): long_form(item, child_of(node, key) or ANY) for key, item in value.items()}
        if node["kind"] == "map":
            return {key: {} if item is None and _is_named(node) else item for key, item in items.items()}
        return {
            key: item for key, item in items.items() if item is not None and not _is_blank(node, key, item)
        }
    if isinstance(value, list):
        return [long_form(item, node.get("item", ANY)) for item in value]
    if node["kind"] == "text" and type(value) is int:
        return str(value)
    is_json = isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
    return value if is_json else str(value)


def _is_named(node: Node) -> bool:
    """Whether an entry may be a name alone, as a segment or a method may."""
    return node["kind"] == "map" and node["item"]["kind"] in ("object", "map")


def _is_blank(node: Node, key: str, item: Any) -> bool:
    return item == {} and key in node.get("fields", {}) and not node["fields"][key]["required"]


def as_written(value: Any, original: Any, node: Node, keeps_lines: bool = True) -> Any:
    """The file's values for the long form `value`, with whatever has not changed spelled as in `original`.

    Where `keeps_lines`, an emptied setting stays as a bare key, so that its comment still has a subject.
    """
    if original is not None and long_form(original, node) == value:
        return original
    node = option_for(node, value)
    if isinstance(value, list):
        items = _items(value, original, node)
        is_single = node.get("several") and len(items) == 1 and not isinstance(original, list)
        return items[0] if is_single and (original is not None or not isinstance(items[0], dict)) else items
    if not isinstance(value, dict):
        return _typed(value, node)
    entries = _entries(value, original if isinstance(original, dict) else {}, node, keeps_lines)
    if list(value) == [node.get("short")] and not isinstance(original, dict):
        return next(iter(entries.values()))
    return entries


def _items(value: list[Any], original: Any, node: Node) -> list[Any]:
    inner = node.get("item", ANY)
    before = original if isinstance(original, list) else [original]
    known = [long_form(item, inner) for item in before]
    in_place = before if len(before) == len(value) else [None] * len(value)
    return [
        before[known.index(item)] if item in known else as_written(item, old, inner, False)
        for item, old in zip(value, in_place, strict=True)
    ]


def _entries(
    value: dict[str, Any], original: dict[Any, Any], node: Node, keeps_lines: bool
) -> dict[Any, Any]:
    keys, entries = {str(key): key for key in original}, {}
    for name, item in value.items():
        key, inner = keys.get(name, _key(name, node)), child_of(node, name) or ANY
        old = original.get(key)
        is_bare = item == {} and _is_named(node) and not old
        entries[key] = (
            old if is_bare else as_written(item, old, inner, keeps_lines and not _is_pruned(name, inner))
        )
        if item == {} and entries[key] == {} and old != {} and _is_named(node):
            entries[key] = None
    if node["kind"] != "object":
        return entries
    for name, key in keys.items():
        if name in value or name not in node["fields"]:
            continue
        old, inner = original[key], node["fields"][name]
        if long_form(old, inner) in (None, {}):
            entries[key] = old
        elif inner["kind"] == "object" and isinstance(old, dict):
            if left := _entries({}, old, inner, keeps_lines and not _is_pruned(name, inner)):
                entries[key] = left
        elif keeps_lines and not isinstance(old, dict | list):
            entries[key] = None
    return {key: entries[key] for key in [*original, *entries] if key in entries}


def _is_pruned(name: str, node: Node) -> bool:
    """Selections and methods come and go, and leave nothing behind."""
    return name == "methods" or "overrides" in node.get("fields", ())


def _key(name: str, node: Node) -> str | int:
    return int(name) if re.fullmatch(r"0|[1-9]\d{0,8}", name) and node["kind"] != "object" else name


def _typed(value: Any, node: Node) -> Any:
    """Text that is a plain number or date is written as one, without quotes. 6% and 1,234 stay as typed."""
    if not isinstance(value, str):
        return value
    if node["kind"] == "date" and re.fullmatch(r"\d{4}-\d\d-\d\d", value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    is_number = node["kind"] in ("number", "integer", "rate", "any") and _PLAIN_NUMBER.fullmatch(value)
    if (is_number and re.search(r"\d", value)) or (
        node["kind"] == "text" and re.fullmatch(r"[12]\d{3}", value)
    ):
        return float(value) if "." in value else int(value)
    return value
