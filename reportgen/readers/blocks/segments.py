"""The segment of each block, from its sheet and its titles."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import replace

from reportgen.key import LOSS
from reportgen.readers.blocks.titles import Titled, names_of
from reportgen.readers.found import UNNAMED
from reportgen.readers.labels import titles
from reportgen.readers.labels.headings import LOSSES
from reportgen.readers.labels.parts import without_parts


def _apart(blocks: list[Titled]) -> list[Titled]:
    """Expenses or assumed business beside the rest of a segment make a segment of their own."""
    named = []
    for block in blocks:
        part = titles.component_of(block.title) if block.component == LOSS else ""
        rest = (
            [
                other.title
                for other in blocks
                if other.segment == block.segment
                and other.measure in LOSSES
                and titles.component_of(other.title) != part
            ]
            if part
            else []
        )
        if rest and all(titles.leaves_out(title, part) for title in rest):
            segment = part if block.segment == UNNAMED else f"{block.segment} {part}"
            basis = (titles.basis_of(block.title) or "gross") if part == "Assumed" else block.basis
            block = replace(block, segment=segment, basis=basis)
        named.append(block)
    return named


def with_segments(blocks: list[Titled]) -> list[Titled]:
    """A sheet is a segment, unless it holds one measure twice; then the titles name them."""
    groups: dict[str, list[Titled]] = defaultdict(list)
    for block in blocks:
        part = next((line for line in block.lines if titles.says(line, r"part ?\d[a-z]?")), "")
        if part and (
            block.segment == UNNAMED or titles.says(block.shape.grid.sheet or "", r"part ?\d\w?|\d\w?")
        ):
            block = replace(block, segment=titles.name_in(part) or block.segment)
        groups[block.segment].append(block)
    named = []
    for sheet, group in groups.items():
        kinds = Counter(
            (
                block.measure,
                block.basis,
                block.amounts == "incremental",
                titles.component_of(block.title),
                block.component,
            )
            for block in group
        )
        in_parts = any(block.component != LOSS for block in group)
        names = {
            block: [*filter(None, map(without_parts if in_parts else str, names_of(block)))]
            for block in group
        }
        shared = set.intersection(*map(set, names.values()))
        name = ""
        for block in group:
            if max(kinds.values()) > 1 and "segment" not in block.shape.keys:
                name = next((found for found in names[block] if found not in shared), name)
            prefix = f"{sheet} " if len(groups) > 1 and sheet != UNNAMED else ""
            named.append(replace(block, segment=prefix + name) if name else block)
    return _apart(named)
