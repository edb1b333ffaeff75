"""A YAML file validated against settings, with every mistake given its line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from ruamel.yaml.scalarbool import ScalarBoolean

from reportgen.engagement.folder import FileProblem, Folder
from reportgen.engagement.yaml.text import parse
from reportgen.errors import Problem, refusal, suggestion
from reportgen.key import parts_of

M = TypeVar("M", bound=BaseModel)
Location = Sequence[str | int]
_EXPECTED = {
    "model_type": "settings written as `name: value`",
    "dict_type": "settings written as `name: value`",
    "list_type": "a list, with each item starting `- `",
    "string_type": "text (put it in quotes)",
    "bool_parsing": "yes or no",
    "bool_type": "yes or no",
    "int_parsing": "a whole number",
    "int_from_float": "a whole number",
    "float_type": "a number",
}


class YamlFile:
    def __init__(self, folder: Folder, name: str, content: bytes | None = None) -> None:
        self.folder, self.name = folder, name
        self.problems: list[Problem] = []
        # The setting at fault in each, for a form to mark.
        self.locations: dict[Problem, Location] = {}
        self.tree = parse(folder.read(name) if content is None else content, name)
        if not isinstance(self.tree, dict):
            raise refusal(
                "yaml-syntax", "The file holds no settings.", name, "Write them as `name: value` lines."
            )
        self.values: dict[str, Any] = _plain(self.tree)

    def validate(self, model: type[M], values: Any, at: Location = ()) -> M | None:
        """The settings, or None after adding their mistakes to `problems`."""
        try:
            return model.model_validate(values, context={"files": self.folder})
        except ValidationError as failure:
            found = {self._problem(model, error, at): [*at, *_location(error)] for error in failure.errors()}
            self.problems += found
            self.locations |= found
            return None

    def place(self, location: Location) -> str:
        """The line of the deepest part of `location` that the file has, or the cell of a table that it names."""
        node: Any = self.tree
        line = None
        for depth, part in enumerate(location):
            if isinstance(node, str) and node in self.folder.tables and str(part).isdecimal():
                key = str(location[depth + 1]) if depth + 1 < len(location) else None
                return self.folder.tables[node].place(int(part), key)
            if isinstance(node, dict):
                found = next((key for key in node if str(key) == str(part)), None)
                if found is not None:
                    own = (node.lc.data or {}).get(found)  # type: ignore[attr-defined]
                    node, line = node[found], own[0] if own else line
                elif not str(part).isdecimal():
                    break
            elif isinstance(node, list) and str(part).isdecimal() and int(part) < len(node):
                node, line = node[int(part)], node.lc.item(int(part))[0]
        return self.name if line is None else f"{self.name}, line {line + 1}"

    def locate(self, path: str) -> str:
        return f"{self.place(parts_of(path))} ({path})"

    def _problem(self, model: type[BaseModel], error: ErrorDetails, at: Location) -> Problem:
        inner = _location(error)
        location = [*at, *inner]
        place = self.place(location)
        path = ".".join(str(part) for part in location if not isinstance(part, int) or part > 1000)
        context, given = error.get("ctx", {}), error["input"]
        if isinstance(context.get("error"), FileProblem):
            problem: Problem = context["error"].problem
            return replace(problem, place=problem.place or place)
        if error["type"] in ("extra_forbidden", "invalid_key"):
            remedy = suggestion(inner[-1], _names_at(model, inner[:-1]))
            return Problem("unknown-key", f"`{path}` is not a setting.", place, remedy)
        if error["type"] == "missing":
            return Problem("missing-key", f"`{path}` is required.", place, "Add it.")
        if error["type"] == "literal_error":
            choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            message = f"`{path}` expected {context['expected']}, not '{given}'."
            return Problem("bad-value", message, place, suggestion(given, choices))
        detail = error["msg"].removeprefix("Value error, ").replace("Input should be", "expected a value")
        if error["type"] in _EXPECTED:
            detail = f"expected {_EXPECTED[error['type']]}"
        if error["type"] != "value_error" and not isinstance(given, dict | list):
            detail += f", not '{given}'"
        return Problem("bad-value", f"`{path}`: {detail}." if path else f"{detail}.", place)


def _location(error: ErrorDetails) -> list[str | int]:
    return [part for part in error["loc"] if part != "[key]" and not str(part).startswith("function-")]


def _plain(node: Any) -> Any:
    """The tree without the parser's own types."""
    if isinstance(node, dict):
        return {_plain(key): _plain(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_plain(value) for value in node]
    if isinstance(node, bool | ScalarBoolean):
        return bool(node)
    if type(node).__name__ == "ScalarInt" and len(str(node)) < (node._width or 0):
        # A code such as 01234 keeps its zero; a setting that wants a number still reads it.
        return str(node).zfill(node._width)
    return next((kind(node) for kind in (str, int, float) if isinstance(node, kind)), node)


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models_in(argument)]


def _names_at(model: type[BaseModel], location: Location) -> list[str]:
    """The valid keys at `location`. Parts that are not fields are list positions or the user's own names."""
    for part in location:
        field = model.model_fields.get(str(part))
        model = next(iter(_models_in(field.annotation) if field else []), model)
    return list(model.model_fields)
