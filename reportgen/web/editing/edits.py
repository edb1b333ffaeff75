"""An edit is a path and a value, in the long form of the settings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field, JsonValue

from reportgen.errors import refusal
from reportgen.key import Basis
from reportgen.web.editing.outline import Node, Parts, node_at
from reportgen.web.editing.spelling import long_form

Measure = Literal["paid", "reported", "reported_counts", "severity"]
MEASURES: tuple[Measure, ...] = get_args(Measure)
Values = dict[str, Any]


class Edit(BaseModel):
    """A number in `path` is a position in a list, and one past the end appends. None removes the value."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    path: list[int | str] = Field(min_length=1, max_length=20)
    value: JsonValue = None


class SelectionEdit(BaseModel):
    """An edit within one section of a segment's selections, on one basis or both."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    segment: str
    bases: list[Basis] = Field(min_length=1, max_length=2)
    section: Measure | Literal["weights"]
    path: list[int | str] = Field(max_length=4)
    value: JsonValue = None

    def edits(self) -> Iterator[Edit]:
        path = [str(part) for part in self.path] if self.path[:1] == ["picks"] else self.path
        for basis in self.bases:
            yield Edit(path=["segments", self.segment, basis, self.section, *path], value=self.value)


AnyEdit = Edit | SelectionEdit


def value_at(values: Any, path: Parts) -> Any:
    for part in path:
        if isinstance(values, list) and isinstance(part, int) and 0 <= part < len(values):
            values = values[part]
        else:
            values = values.get(str(part)) if isinstance(values, dict) else None
    return values


def with_value(node: Any, path: Parts, value: Any) -> Any:
    """A copy that shares whatever the edit leaves alone. assets/serve/model/paths.js does the same."""
    if not path:
        return value
    part, rest = path[0], path[1:]
    if value is None and value_at(node, path) is None:
        return node
    inner = with_value(value_at(node, [part]), rest, value)
    if isinstance(part, int) and not isinstance(node, dict):
        items = list(node) if isinstance(node, list) else []
        items[part : part + 1] = [] if inner is None else [inner]
        return items
    entries = (node if isinstance(node, dict) else {}) | {str(part): inner}
    return {key: item for key, item in entries.items() if item is not None}


def edited(values: Values, edits: Sequence[AnyEdit], outline: Node) -> Values:
    for given in edits:
        for edit in given.edits() if isinstance(given, SelectionEdit) else [given]:
            if any(isinstance(part, int) and part < 0 for part in edit.path):
                raise refusal("bad-request", "The request cannot be read.", remedy="Reload the page.")
            values = with_value(values, edit.path, long_form(edit.value, node_at(outline, edit.path)))
            path = edit.path[:-1]
            while isinstance(given, SelectionEdit) and len(path) > 2 and value_at(values, path) in ({}, []):
                values, path = with_value(values, path, None), path[:-1]
    return values


def in_same_order(values: Values, saved: Values, order: Sequence[str]) -> Values:
    """Listed segments come first in the documents, so those before a newly listed one are listed with it."""
    now, before = values.get("segments"), saved.get("segments") or {}
    if not isinstance(now, dict):
        return values
    added = [name for name in order if now.get(name) and name not in before]
    leading = order[: order.index(added[-1]) + 1] if added else []
    kept = {name: item for name, item in now.items() if name in before}
    rest = {name: item for name, item in now.items() if item}
    listed = kept | {name: now.get(name, {}) for name in leading} | rest
    return values | {"segments": listed} if listed else with_value(values, ["segments"], None)
