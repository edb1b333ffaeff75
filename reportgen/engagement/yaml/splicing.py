"""YAML text brought to new values by splicing. Dumping a parsed tree would re-indent and re-wrap the rest."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from difflib import SequenceMatcher
from typing import Any

from ruamel.yaml import YAML, events

MERGE = "<<"
WIDTH = 106


def values_of(text: str) -> Any:
    return YAML(typ="safe", pure=True).load(text)


def unshared(value: Any) -> Any:
    """A copy in which no two places hold the same object, as an anchor and its alias do."""
    if isinstance(value, dict):
        return {key: unshared(item) for key, item in value.items()}
    return [unshared(item) for item in value] if isinstance(value, list | tuple) else value


def rewritten(text: str, old: Any, new: Any, in_blocks: bool = False) -> str:
    """`old` is what `text` holds now. With `in_blocks`, long text is written on lines of its own."""
    if old == new:
        return text
    newline = "\r\n" if text.count("\r\n") * 2 > text.count("\n") else "\n"
    splicer = _Splicer(text if text.endswith("\n") else text + newline, in_blocks)
    if not splicer.keep(splicer.root, old, new):
        raise ValueError("nothing of the file would be left")
    pieces, done = [], 0
    for start, end, insert in sorted(splicer.splices, key=lambda splice: splice[:2]):
        pieces += [splicer.text[done:start], insert.replace("\n", newline)]
        done = end
    return "".join(pieces) + splicer.text[done:]


def _inline(value: Any, in_flow: bool = False) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(_pair(key, item) for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(_inline(item, True) for item in value) + "]"
    if isinstance(value, date):
        return value.isoformat()
    is_plain = isinstance(value, str) and re.fullmatch(r"\w[\w .,;%$()/'+-]*", value)
    if is_plain and not (in_flow and "," in value) and _reads_back(value):
        return str(value)
    quoted = json.dumps(value, ensure_ascii=False)
    return re.sub(
        "[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff-\uffff]", lambda c: f"\\u{ord(c[0]):04x}", quoted
    )


def _reads_back(text: str) -> bool:
    try:
        return bool(values_of(text) == text)
    except ValueError:
        return False


def _pair(key: Any, value: Any) -> str:
    return f"{_inline(key, True)}: {_inline(value, True)}"


def _block(text: str, indent: int) -> tuple[str, str] | None:
    """Paragraphs keep their lines, and a single long one is folded."""
    lines = text.split("\n")
    is_tidy = text == text.strip() and all(line.isprintable() and line == line.rstrip() for line in lines)
    if not is_tidy or (len(lines) == 1 and (indent + len(text) < WIDTH - 20 or "  " in text)):
        return None
    folded = textwrap.wrap(text, max(WIDTH - indent, 40), break_long_words=False, break_on_hyphens=False)
    style, lines = (" |-", lines) if len(lines) > 1 else (" >-", folded)
    return style, "".join(f"{' ' * (indent + 2)}{line}".rstrip() + "\n" for line in lines)


def _written(key: Any, value: Any, indent: int, in_blocks: bool) -> tuple[str, str]:
    """What follows a colon or a dash (whose `key` is None): the rest of that line, and the lines below."""
    if value is None:
        return ("" if key is not None else " null"), ""
    if in_blocks and key is not None and isinstance(value, str) and (block := _block(value, indent)):
        return block
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    is_flat = not any(isinstance(item, dict | list) for item in items)
    # Names get a line each, so that one can be deleted alone.
    by_line = isinstance(key, str) and (
        isinstance(value, dict) or all(str(item)[:1].isalpha() for item in items)
    )
    if not items or (is_flat and not by_line):
        return " " + _inline(value), ""
    pairs = value.items() if isinstance(value, dict) else [(None, item) for item in value]
    lines = "".join(_entry(name, item, indent + 2, in_blocks) for name, item in pairs)
    if key is None:
        first, _, rest = lines.partition("\n")
        return " " + first.lstrip(), rest
    return "", lines


def _entry(key: Any, value: Any, indent: int, in_blocks: bool) -> str:
    same_line, below = _written(key, value, indent, in_blocks)
    return f"{' ' * indent}{'-' if key is None else _inline(key) + ':'}{same_line}\n{below}"


@dataclass(eq=False)
class _Node:
    start: int
    end: int
    kind: type | None = None
    flow: bool = False
    entries: list[_Entry] = field(default_factory=list)
    alias_of: _Node | None = None


@dataclass(eq=False)
class _Entry:
    """`start` is the key or dash, and `after` is just past the colon or dash."""

    key: str | None
    start: int
    after: int
    value: _Node


class _Splicer:
    """Walks the text in order, so that every anchor is settled before its aliases."""

    def __init__(self, text: str, in_blocks: bool) -> None:
        self.text, self.in_blocks = text, in_blocks
        self.splices: list[tuple[int, int, str]] = []
        self.anchors: dict[str, _Node] = {}
        self.scalars: list[tuple[int, int]] = []
        # The new value of each node that stays in the text.
        self.kept: dict[_Node, Any] = {}
        stream = iter(YAML(typ="safe", pure=True).parse(text))
        self.root = self._read(next(e for e in stream if isinstance(e, events.NodeEvent)), stream, 0)

    def _read(self, event: Any, stream: Iterator[Any], after: int) -> _Node:
        node = _Node(event.start_mark.index, event.end_mark.index)
        if isinstance(event, events.AliasEvent):
            node.alias_of = self.anchors[event.anchor]
            return node
        if event.anchor:
            self.anchors[event.anchor] = node
        if isinstance(event, events.ScalarEvent):
            if not event.value and not event.style and not event.anchor:
                return _Node(after, after)
            node.end = node.start + len(self.text[node.start : node.end].rstrip())
            body = self._line_end(node.start) if event.style in ("|", ">") else node.start
            self.scalars.append((body, node.end))
            return node
        node.kind = dict if isinstance(event, events.MappingStartEvent) else list
        node.flow = bool(event.flow_style)
        while not isinstance(child := next(stream), events.CollectionEndEvent):
            key, start = None, child.start_mark.index
            if node.kind is dict:
                end = self._read(child, stream, start).end
                colon = re.compile(r"\s*:").match(self.text, end)
                key, after, child = self.text[start:end], colon.end() if colon else end, next(stream)
            elif not node.flow:
                start = self.text.rindex("-", 0, start)
                after = start + 1
            node.entries.append(_Entry(key, start, after, self._read(child, stream, after)))
        node.end = child.end_mark.index if node.flow else node.entries[-1].value.end
        return node

    def keep(self, node: _Node, old: Any, new: Any) -> bool:
        """Edit within `node`. False, with nothing spliced, if it has to be written afresh."""
        if node.alias_of:
            return node.alias_of in self.kept and bool(self.kept[node.alias_of] == new)
        if node.kind is None:
            stays = bool(old == new) and isinstance(old, bool) == isinstance(new, bool)
        elif not isinstance(new, node.kind) or not (new and node.entries):
            stays = bool(old == new)
        else:
            stays = (self._mapping if node.kind is dict else self._list)(node, old, new)
        if stays:
            self.kept[node] = new
        return stays

    def _mapping(self, node: _Node, old: Any, new: Any) -> bool:
        keys = [e.key if e.key in old or e.key == MERGE else values_of(e.key or "") for e in node.entries]
        inherited = self._inherited(node.entries[keys.index(MERGE)].value) if MERGE in keys else None
        if inherited is not None and not inherited.keys() <= new.keys():
            inherited = None
        stay = [inherited is not None if key == MERGE else key in new for key in keys]
        if node.flow and not all(stay):
            return False
        for entry, key, stays in zip(node.entries, keys, stay, strict=True):
            if not stays:
                self._remove(entry)
            elif key != MERGE:
                self._change(node, entry, key, old[key], new[key])
        order, first = list(new), node.entries[0].start
        # The first key of a list item shares its line with the dash, so nothing can go before it.
        earliest = bool(self.text[first - self._column(first) : first].strip())
        for at, (key, value) in enumerate(new.items()):
            if key not in keys and not (inherited and key in inherited and inherited[key] == value):
                # Order matters where a later span of origins overrides an earlier one.
                later = [keys.index(other) for other in order[at:] if other in keys]
                self._add(node, max(min(later, default=len(keys)), earliest), key, value)
        return True

    def _inherited(self, merge: _Node) -> dict[Any, Any] | None:
        """What a `<<` key will bring in, or None if one of its anchors has gone."""
        inherited: dict[Any, Any] = {}
        for source in [entry.value for entry in merge.entries] if merge.kind is list else [merge]:
            if source.alias_of is None or source.alias_of not in self.kept:
                return None
            inherited = self.kept[source.alias_of] | inherited
        return inherited

    def _list(self, node: _Node, old: Any, new: Any) -> bool:
        if node.flow and len(old) != len(new):
            return False
        matcher = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), autojunk=False)
        runs = [("", 0, len(old), 0, len(new))] if node.flow else matcher.get_opcodes()
        for _, first, last, new_first, new_last in runs:
            items = new[new_first:new_last]
            for index in range(first, last):
                if items:
                    self._change(node, node.entries[index], None, old[index], items.pop(0))
                else:
                    self._remove(node.entries[index])
            for item in items:
                self._add(node, last, None, item)
        return True

    def _change(self, parent: _Node, entry: _Entry, key: Any, old: Any, new: Any) -> None:
        node = entry.value
        if self.keep(node, old, new):
            return
        if parent.flow:
            self.splices.append((node.start, node.end, " " * (node.start == node.end) + _inline(new, True)))
            return
        indent, end = self._column(entry.start), self._line_end(node.end)
        stays_inline = node.flow and node.entries and new
        same_line, below = (
            (" " + _inline(new), "") if stays_inline else _written(key, new, indent, self.in_blocks)
        )
        comments = self._comments(entry.after, end)
        if comments and comments[0].start() < self._line_end(entry.after):
            comment = comments.pop(0)
            same_line = (same_line + " ").ljust(comment.start() - entry.after) + comment[0]
        others = "".join(f"{' ' * (indent + 2)}{comment[0]}\n" for comment in comments)
        self.splices.append((entry.after, end, f"{same_line}\n{others}{below}"))

    def _remove(self, entry: _Entry) -> None:
        indent, end = self._column(entry.start), self._line_end(entry.value.end)
        # The first key of a list item shares its line with the dash.
        dash = self.text[entry.start - indent : entry.start].rstrip()
        lines = [dash] * bool(dash) + [" " * indent + found[0] for found in self._comments(entry.after, end)]
        self.splices.append((entry.start - indent, end, "".join(line + "\n" for line in lines)))

    def _add(self, node: _Node, index: int, key: Any, value: Any) -> None:
        if node.flow:
            at, text = node.entries[-1].value.end, ", " + _pair(key, value)
        else:
            first = node.entries[0].start
            at = self._line_end(node.entries[index - 1].value.end) if index else first - self._column(first)
            text = _entry(key, value, self._column(first), self.in_blocks)
        self.splices.append((at, at, text))

    def _comments(self, start: int, end: int) -> list[re.Match[str]]:
        comments = []
        while found := re.compile(r"#[^\r\n]*").search(self.text, start, end):
            inside = next((last for first, last in self.scalars if first <= found.start() < last), None)
            comments += [] if inside else [found]
            start = inside or found.end()
        return comments

    def _column(self, index: int) -> int:
        return index - self.text.rfind("\n", 0, index) - 1

    def _line_end(self, index: int) -> int:
        return self.text.index("\n", index) + 1
