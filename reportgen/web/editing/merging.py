"""Carrying unsaved edits over to a file that has changed since they were begun."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

from reportgen.web.editing.edits import Edit
from reportgen.web.editing.outline import Parts


@dataclass(frozen=True)
class Conflict:
    """One value, changed in two ways."""

    path: list[str | int]
    mine: Any
    theirs: Any


@dataclass
class Merge:
    """Where there is a conflict, the file's value stands until the user chooses."""

    conflicts: list[Conflict] = field(default_factory=list)

    def of(self, base: Any, mine: Any, theirs: Any, path: Parts = ()) -> Any:
        if mine in (base, theirs):
            return theirs
        if theirs == base:
            return mine
        given = [side for side in (base, mine, theirs) if side is not None]
        if all(isinstance(side, dict) for side in given) and not _removes_a_judgment(base, mine, theirs):
            base, mine, theirs = base or {}, mine or {}, theirs or {}
            merged = {
                key: self.of(base.get(key), mine.get(key), theirs.get(key), [*path, key])
                for key in theirs | mine
            }
            return {key: item for key, item in merged.items() if item is not None}
        if all(isinstance(side, list) for side in given):
            inner = Merge()
            if (items := inner._lists(base or [], mine or [], theirs or [], path)) is not None:
                self.conflicts += inner.conflicts
                return items
        self.conflicts.append(Conflict(list(path), mine, theirs))
        return theirs

    def _lists(self, base: list[Any], mine: list[Any], theirs: list[Any], path: Parts) -> list[Any] | None:
        """None where an item's two fates cannot both be met."""
        (my_items, my_new), (their_items, their_new) = _fates(base, mine), _fates(base, theirs)
        merged: list[Any] = []
        for index in range(len(base) + 1):
            merged += their_new.get(index, [])
            merged += [item for item in my_new.get(index, []) if item not in theirs]
            if index < len(base):
                own, other = my_items.get(index), their_items.get(index)
                if (own is None) != (other is None) and base[index] not in (own, other):
                    return None
                if (item := self.of(base[index], own, other, [*path, len(merged)])) is not None:
                    merged.append(item)
        return merged


def _removes_a_judgment(base: Any, mine: Any, theirs: Any) -> bool:
    """Whether one side removed a group of single values that the other changed, which would leave half of it."""
    left = theirs if mine is None else mine if theirs is None else None
    return bool(base and left and any(not isinstance(item, dict | list) for item in base.values()))


def _fates(base: list[Any], now: list[Any]) -> tuple[dict[int, Any], dict[int, list[Any]]]:
    """What each item of `base` has become, and the new items that come before each position."""
    before, after = ([json.dumps(item, sort_keys=True) for item in side] for side in (base, now))
    kept: dict[int, Any] = {}
    added: dict[int, list[Any]] = {}
    for _, first, last, start, end in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        for item in now[start:end]:
            same = next((at for at in range(first, last) if _is_same_item(base[at], item)), None)
            if same is None:
                added.setdefault(first, []).append(item)
            else:
                kept[same], first = item, same + 1
    return kept, added


def _is_same_item(old: Any, new: Any) -> bool:
    """An item is known by its first setting, such as a name or an origin, and may differ in one other."""
    if old == new or not (isinstance(old, dict) and isinstance(new, dict) and old):
        return bool(old == new)
    changed = [key for key in old | new if old.get(key) != new.get(key)]
    return next(iter(old)) not in changed and len(set(changed) - {"reason"}) <= 1


def edits_between(before: Any, after: Any, path: Parts = ()) -> Iterator[Edit]:
    if before == after:
        return
    if isinstance(after, dict) and after and isinstance(before, dict | None):
        for key in after | (before or {}):
            yield from edits_between((before or {}).get(key), after.get(key), [*path, key])
    else:
        yield Edit(path=list(path), value=after)
