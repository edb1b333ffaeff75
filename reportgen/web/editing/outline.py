"""The settings' JSON Schema, reduced to what a form needs.

A node has a `kind`. An `object` has `fields`; a `map` has `keys` and an `item`; a `list` has an `item`;
`either` has `options`. The rest are single values.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, cast

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from reportgen.fields import WRITTEN_AS
from reportgen.formats import capitalized
from reportgen.key import BASES
from reportgen.methods import METHOD_NAMES, find_method
from reportgen.reports import KIND_NAMES

Node = dict[str, Any]
Parts = Sequence[str | int]
ANY: Node = {"kind": "any"}

_WORDS = {word.lower(): word for word in ("IBNR", "LAE", "ULAE", "DCC", "BF", "CV", "IRIS", "NAIC")} | {
    "cape cod": "Cape Cod",
    "schedule p": "Schedule P",
    "berquist sherman": "Berquist-Sherman",
}
_UNITS = (
    ("thousands", "$000"),
    ("data's units", "data"),
    ("dollars", "$"),
)
_NOT_MONEY = re.compile(r"(^|_)(sd|cv|factors?|ratios?|weights?|counts?)$")
# Under `segments`, which also holds factors and weights.
_AMOUNTS = (
    "amount", "ultimate", "unpaid", "ibnr", "low", "high", "carried", "retention", "aggregate", "limit",
    "paid", "reported", "net", "gross", "dcc",
)  # fmt: skip


def title_of(name: str) -> str:
    words = re.sub(r"[_-]", " ", name)
    return capitalized(re.sub(rf"\b({'|'.join(_WORDS)})\b", lambda found: _WORDS[found[0]], words))


class _Schema(GenerateJsonSchema):
    """Records the other ways in which a value may be written, which validators accept and a schema omits."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def function_before_schema(self, schema: Any) -> Any:
        found, function = dict(super().function_before_schema(schema)), schema["function"]["function"]
        if function in WRITTEN_AS:
            return found | {f"x-{WRITTEN_AS[function]}": True}
        with suppress(TypeError, ValueError):
            expanded = function("0")
            if isinstance(expanded, dict) and list(expanded.values()) == ["0"]:
                found["x-short"] = str(next(iter(expanded)))
            elif expanded in ([], ["0"]):
                found["x-several" if expanded else "x-nil"] = True
        return found


def _node(schema: Node, definitions: Node) -> Node:
    if "$ref" in schema:
        shared = {
            key: item for key, item in definitions[schema["$ref"].split("/")[-1]].items() if key != "title"
        }
        own = {key: item for key, item in schema.items() if key != "$ref"}
        return _node(shared | {"x-about": shared.get("description", "")} | own, definitions)
    if options := [option for option in schema.get("anyOf", ()) if option.get("type") != "null"]:
        own = {key: item for key, item in schema.items() if key != "anyOf"}
        if len(options) == 1:
            return _node(options[0] | own, definitions)
        shape = {"kind": "either", "options": [_node(option, definitions) for option in options]}
    else:
        shape = _shape(schema, definitions)
    kept = ("title", "description", "default", "x-short", "x-several", "x-nil", "x-table", "x-about")
    return shape | {key.removeprefix("x-"): schema[key] for key in kept if schema.get(key) is not None}


def _choices(values: Iterable[object]) -> list[Node]:
    return [{"value": value, "title": title_of(str(value))} for value in values]


def _shape(schema: Node, definitions: Node) -> Node:
    kind = schema.get("type")
    if choices := schema.get("enum") or ([schema["const"]] if "const" in schema else []):
        return {"kind": "choice", "choices": _choices(choices)}
    if "properties" in schema:
        fields = {
            name: {"title": title_of(name), "required": name in schema.get("required", ())}
            | _node(field, definitions)
            for name, field in schema["properties"].items()
        }
        return {"kind": "object", "fields": fields}
    if kind in ("object", "array"):
        inner = schema.get("additionalProperties" if kind == "object" else "items")
        item = _node(inner, definitions) if isinstance(inner, dict) else dict(ANY)
        if kind == "array":
            return {"kind": "list", "item": item}
        return {"kind": "map", "item": item, "keys": _node(schema.get("propertyNames", {}), definitions)}
    special = next((name for name in ("prose", "rate", "file") if schema.get(f"x-{name}")), None)
    plain = {"string": "date" if schema.get("format") == "date" else "text", None: "any"}.get(kind, kind)
    return {"kind": special or plain}


def _mark_units(node: Node, name: str, unit: str | None, in_segments: bool) -> None:
    """An amount takes the unit that its own description states, or else the nearest section's."""
    said = f"{node.get('description', '')} {node.pop('about', '')}".lower()
    unit = next((shown for words, shown in _UNITS if words in said), unit)
    if (
        node["kind"] == "number"
        and not _NOT_MONEY.search(name)
        and (unit or (in_segments and name in _AMOUNTS))
    ):
        node["unit"] = unit or "data"
    elif node["kind"] == "integer" and ("in months" in said or name.endswith("_months")):
        node["unit"] = "months"
    elif node["kind"] == "text" and (name == "file" or name.endswith("_file")):
        node["kind"] = "file"
    for own, field in node.get("fields", {}).items():
        _mark_units(field, own, unit, in_segments or own == "segments")
    net, gross = (node.get("fields", {}).get(basis, {}) for basis in BASES)
    if "unit" in net and gross.get("kind") == "number":
        gross.setdefault("unit", net["unit"])
    for inner in filter(None, [node.get("item"), *node.get("options", ())]):
        _mark_units(inner, name, unit, in_segments)


@cache
def outline_of(model: type[BaseModel]) -> Node:
    schema = model.model_json_schema(schema_generator=_Schema)
    root = _node(schema | {"description": ""}, schema.get("$defs", {}))
    _mark_units(root, "", None, False)
    return root


def engagement_outline(model: type[BaseModel], methods: Iterable[object] = METHOD_NAMES) -> Node:
    """With the settings of these methods, each of which has to be imported."""
    root, found = outline_of(model), [find_method(name) for name in METHOD_NAMES if name in list(methods)]
    fields = {
        method.name: outline_of(cast("type[BaseModel]", method.settings))
        | {"title": method.title, "description": method.source}
        for method in found
    }
    known = {
        "methods": {"fields": fields},
        "report": {"kind": "choice", "choices": _choices(KIND_NAMES)},
        "prior_report": {"kind": "file"},
    }
    return root | {"fields": {name: field | known.get(name, {}) for name, field in root["fields"].items()}}


def option_for(node: Node, value: Any) -> Node:
    """Of a setting that takes several shapes, the one that this value has."""
    if node["kind"] != "either":
        return node
    shapes = {"object": dict, "map": dict, "list": list}
    shape = type(value) if isinstance(value, dict | list) else None
    return next((option for option in node["options"] if shapes.get(option["kind"]) is shape), ANY)


def child_of(node: Node, part: object) -> Node | None:
    if node["kind"] == "either":
        return next(filter(None, (child_of(option, part) for option in node["options"])), None)
    found: Node | None = node.get("fields", {}).get(part) or node.get("item")
    return found


def node_at(node: Node, path: Parts) -> Node:
    for part in path:
        node = child_of(node, part) or ANY
    return node
