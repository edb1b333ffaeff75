"""Refusals as the page shows them: beside a field, and without the file's names for things."""

from __future__ import annotations

import re
from dataclasses import asdict
from typing import Any

from reportgen.errors import Problem
from reportgen.formats import capitalized
from reportgen.key import parts_of
from reportgen.web.editing.edits import Values, value_at
from reportgen.web.editing.outline import Node, child_of, node_at, option_for, title_of

Json = dict[str, Any]
_SHORT_NAME = re.compile(r"[a-z][a-z0-9_]*(\.[a-z0-9_]+)*")


def path_of(setting: str, values: Values, outline: Node) -> list[str | int]:
    """As much of a dotted name as leads to a field. The user's own names may hold dots."""
    parts, node = [str(part) for part in parts_of(setting)] if setting else [], outline
    path: list[str | int] = []
    while parts:
        held = value_at(values, path)
        node = option_for(node, held) if held is not None else node
        if node["kind"] == "list":
            if isinstance(held, str) or not (parts[0].isdecimal() or child_of(node["item"], parts[0])):
                break
            path.append(int(parts.pop(0)) if parts[0].isdecimal() else 0)
        else:
            names = held if isinstance(held, dict) else {}
            count = next((size for size in range(len(parts), 1, -1) if ".".join(parts[:size]) in names), 1)
            name, parts = ".".join(parts[:count]), parts[count:]
            if child_of(node, name) is None:
                return [*path, name] if name in names else path
            path.append(name)
        node = child_of(node, path[-1]) or node
    return path


def plain(text: str) -> str:
    def named(found: re.Match[str]) -> str:
        return f"“{title_of(found[1].rpartition('.')[2]) if _SHORT_NAME.fullmatch(found[1]) else found[1]}”"

    return re.sub(r"`([^`]+)`", named, text.replace("--as-of or ", "").replace("--as-of", "`valuation_date`"))


def _lacking(message: str, path: list[str | int], values: Values, outline: Node) -> list[str]:
    """Of the settings in a group that need each other, the first that is empty."""
    if not re.search(r"` go together|` needs an? `", message):
        return []
    fields = node_at(outline, path).get("fields", ())
    named = [name for name in re.findall(r"`(\w+)`", message) if name in fields]
    return [name for name in named if value_at(values, [*path, name]) in (None, [], {})][:1]


def shown(problem: Problem, values: Values, outline: Node, file: str = "") -> Json:
    """A place in `file` is dropped where the path says as much."""
    path = path_of(problem.setting, values, outline)
    if problem.code == "missing-key" and path:
        text = "This is needed."
    else:
        message = re.sub(r"^`[^`]+`:? (?=expected)|^`[^`]+`: ", "", problem.message)
        text = plain(f"{capitalized(message)} {problem.remedy}".strip())
    path += _lacking(problem.message, path, values, outline)
    place = "" if path and file and problem.place.startswith(file) else problem.place
    return asdict(problem) | {"path": path, "text": text, "place": place}
