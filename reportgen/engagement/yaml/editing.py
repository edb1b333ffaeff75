"""Changing values in a YAML file, and no byte that the change does not need."""

from __future__ import annotations

import codecs
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ruamel.yaml.error import YAMLError

from reportgen.engagement.yaml.examples import without_collisions
from reportgen.engagement.yaml.splicing import rewritten, unshared, values_of
from reportgen.engagement.yaml.text import mended
from reportgen.errors import refusal
from reportgen.key import parts_of
from reportgen.readers.formats.text_files import decode

# Keys and list positions, or a dotted string of them. 2001 and "2001" name the same key.
Location = str | Sequence[str | int]
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


class EditableYaml:
    """Edit `values`, directly or by path, then `dump`.

    A change affects only its own path. An alias stays while it still equals its anchor, and is written out
    when the two come to differ. Comments are kept, even those on a removed setting.
    """

    def __init__(self, content: bytes, name: str = "engagement.yaml") -> None:
        self.name, self._text = name, decode(content, name)
        self._mark = next((mark for mark in _MARKS if content.startswith(mark)), b"")
        self._original = _values(self._text)
        # What loading forgives, such as tabs or curly quotes, is put right in the text before it is edited.
        tidy = mended(self._text).replace("\n", "\r\n" if "\r\n" in self._text else "\n")
        if tidy != self._text and (_values(tidy) != self._original or "\n" not in self._text):
            self._text, self._original = tidy, _values(tidy)
        if not isinstance(self._original, dict):
            raise refusal("yaml-syntax", "The file's settings cannot be read.", name, "Build it to see why.")
        self.values: dict[Any, Any] = unshared(self._original)

    def get(self, path: Location) -> Any:
        """None where the file has nothing."""
        node: Any = self.values
        for part in _parts(path):
            key = _key(node, part)
            if key is None:
                return None
            node = node[key]
        return node

    def set(self, path: Location, value: Any) -> None:
        """None leaves the key there, empty. Missing, empty or bare parents become mappings."""
        *parents, last = _parts(path)
        node: Any = self.values
        for part in parents:
            key = _slot(node, part)
            if not isinstance(node[key], dict | list):
                node[key] = {}
            node = node[key]
        node[_slot(node, last)] = unshared(value)

    def remove(self, path: Location) -> None:
        """Does nothing where the file has nothing."""
        *parents, last = _parts(path)
        node = self.get(parents)
        if (key := _key(node, last)) is not None:
            del node[key]

    def dump(self) -> bytes:
        """The file, with its own encoding and line endings. It is read back first, to prove the edit."""
        # A comment that follows a block of prose can be read as part of it; quoted text is then the way.
        for in_blocks in (True, False):
            with suppress(YAMLError, ValueError):
                text = without_collisions(
                    self._text, rewritten(self._text, self._original, self.values, in_blocks)
                )
                if values_of(text) == self.values:
                    return self._mark + text.encode(_MARKS.get(self._mark, "utf-8"))
        message = "This change cannot be made without disturbing the file's layout."
        raise refusal("cannot-edit", message, self.name, "Make it in a text editor.")


def _values(text: str) -> Any:
    try:
        return values_of(text)
    except (YAMLError, ValueError, RecursionError):
        return None


def _parts(path: Location) -> Sequence[str | int]:
    return parts_of(path) if isinstance(path, str) else path


def _key(node: Any, part: str | int) -> Any:
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    return next((key for key in keys if str(key) == str(part)), None)


def _slot(node: Any, part: str | int) -> Any:
    """The key for `part`, added if it is new. A position past the end of a list appends."""
    if (key := _key(node, part)) is not None:
        return key
    if isinstance(node, list):
        node.append(None)
        return len(node) - 1
    node[part] = None
    return part
