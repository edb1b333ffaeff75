"""YAML text as a tree: forgiving of what word processors do to it, and bounded in size."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from reportgen.errors import ReportgenError, refusal
from reportgen.readers import limits
from reportgen.readers.formats.text_files import decode

_QUOTE = "Check the indentation, and put quotes around text that holds a colon or a bracket."


def mended(text: str) -> str:
    """Undoes tabs in the indentation, no-break spaces after a key, curly quotes around a value and a code fence."""
    text = re.sub(r"\r\n?", "\n", text).replace("\ufeff", "").rstrip("\x1a")
    text = re.sub(r"(?m)^```\w* *$", "", text) if text.lstrip().startswith("```") else text
    text = re.sub(r"(?m)^[ \t\u00a0]+", lambda space: space[0].replace("\u00a0", " ").expandtabs(2), text)
    text = re.sub(r"(?m)^( *(?:- )?[\w.-]+)\u00a0?:[\u00a0\t][ \u00a0\t]*", r"\1: ", text)
    text = re.sub(r"(?m)\t+(?=#|$)", " ", text)
    return re.sub(r'(?m)^( *(?:- )?[\w.-]+: +)[“‘]([^“”‘"\\\n]*)[”’](?= *$| +#)', r'\1"\2"', text)


def _place(name: str, node: Node) -> str:
    return f"{name}, line {node.start_mark.line + 1}"


def _too_deep(place: str) -> ReportgenError:
    message = f"Settings are nested more than {limits.YAML_DEPTH} deep, or an alias refers to itself."
    return refusal("too-large", message, place, "Check the brackets and aliases.")


def _check_grouping(items: list[Node], name: str) -> None:
    """In [1,250, 2,400] the commas inside the numbers would split them."""
    pairs = [
        (first, second) for first, second in pairwise(items) if first.end_mark.line == second.start_mark.line
    ]
    spaced = any(second.start_mark.column > first.end_mark.column + 1 for first, second in pairs)
    for first, second in pairs:
        joined = (
            f"{first.value},{second.value}"
            if isinstance(first, ScalarNode) and isinstance(second, ScalarNode)
            else ""
        )
        tight = joined and second.start_mark.column == first.end_mark.column + 1
        if (
            tight
            and re.fullmatch(r"[-($]*\d{1,3},\d{3}(\.\d+)?\)?", joined)
            and (spaced or second.value[0] == "0")
        ):
            message = f"Inside brackets, the comma in {joined} starts a new value."
            raise refusal(
                "split-number",
                message,
                _place(name, first),
                "Leave the comma out, or put quotes around the number.",
            )


def _measure(node: Node, name: str, depth: int, known: dict[int, tuple[int, int]]) -> tuple[int, int]:
    """How many values a node stands for once its aliases are followed, and how deep they go."""
    if depth + known.get(id(node), (0, 0))[1] > limits.YAML_DEPTH:
        raise _too_deep(_place(name, node))
    if isinstance(node, ScalarNode):
        return 1 + len(node.value) // 100, 0
    if id(node) not in known:
        items = (
            [part for pair in node.value for part in pair] if isinstance(node, MappingNode) else node.value
        )
        if getattr(node, "flow_style", False):
            _check_grouping(items, name)
        seen = set()
        for key in items[::2] if isinstance(node, MappingNode) else ():
            if not isinstance(key, ScalarNode):
                raise refusal("yaml-syntax", "This is not a setting's name.", _place(name, key), _QUOTE)
            if key.value in seen:
                raise refusal("duplicate-key", "This key is given twice.", _place(name, key), "Keep one.")
            seen.add(key.value)
        sizes = [_measure(item, name, depth + 1, known) for item in items]
        size = 1 + sum(size for size, _ in sizes)
        remedy = "Use fewer aliases, and keep long tables in files."
        limits.check(size, limits.YAML_VALUES, "values", _place(name, node), remedy)
        known[id(node)] = size, 1 + max((height for _, height in sizes), default=0)
    return known[id(node)]


def parse(content: bytes, name: str) -> Any:
    limits.check_bytes(len(content), limits.YAML_BYTES, name)
    text, yaml = mended(decode(content, name)), YAML()
    if run := re.search(rf"(?:[\[{{]\s*){{{limits.YAML_DEPTH + 1}}}", text):
        raise _too_deep(f"{name}, line {text.count(chr(10), 0, run.start()) + 1}")
    try:
        if (node := yaml.compose(text)) is None:
            return None
        _measure(node, name, 0, {})
        return yaml.constructor.construct_document(node)
    except RecursionError:
        raise _too_deep(name) from None
    except (YAMLError, ValueError, KeyError, TypeError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{name}, line {mark.line + 1}" if mark else name
        if isinstance(error, DuplicateKeyError):
            raise refusal("duplicate-key", "This key is given twice.", place, "Keep one.") from None
        message = f"This is not valid YAML: {getattr(error, 'problem', None) or error}."
        raise refusal("yaml-syntax", message, place, _QUOTE) from None
