"""Commented-out settings that an edit has overtaken."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

_HEADING = re.compile(r"( *)# ([\w-]+):(\r?\n)")


def without_collisions(before: str, after: str) -> str:
    """Rewords `# net:` once a real `net:` stands beside it, since uncommenting it would give the key twice."""
    lines = after.splitlines(keepends=True)
    overtaken = _colliding(lines)
    if len(overtaken) > len(_colliding(before.splitlines(keepends=True))):
        for index in overtaken:
            lines[index] = _HEADING.sub(r"\1# Not in use, since \2 is now set:\3", lines[index])
    return "".join(lines)


def _colliding(lines: Sequence[str]) -> list[int]:
    return [
        index
        for index, line in enumerate(lines)
        if (found := _HEADING.fullmatch(line))
        and any(_has_key(side, len(found[1]), found[2]) for side in (reversed(lines[:index]), lines[index:]))
    ]


def _has_key(lines: Iterable[str], indent: int, key: str) -> bool:
    """Whether the key comes before the lines leave the mapping."""
    for line in lines:
        if (text := line.strip()) and not text.startswith("#"):
            if not line.startswith(" " * indent):
                break
            if line.startswith(f"{' ' * indent}{key}:"):
                return True
    return False
