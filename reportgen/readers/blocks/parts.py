"""The blocks that hold a part of a line, or what it cedes, from their titles and their sheets."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from reportgen.key import DCC, LOSS, SALVAGE
from reportgen.readers.blocks.titles import Titled
from reportgen.readers.found import UNNAMED
from reportgen.readers.labels import titles
from reportgen.readers.labels.parts import (
    INDEMNITY,
    MEDICAL,
    MONEY,
    WHOLE,
    is_net_of_recoveries,
    part_of,
    without_parts,
)


def wording_of(block: Titled) -> list[str]:
    """Its title, a short line just above that, and its sheet."""
    lines = list(block.lines)
    above = lines[lines.index(block.title) + 1 :][:1] if block.title in lines else []
    return [block.title, *(line for line in above if len(line.split()) < 5), block.shape.grid.topic]


def with_recoveries_titled(block: Titled) -> Titled:
    """A title such as "Salvage and subrogation" needs no word for its measure."""
    title = next((line for line in block.lines[:3] if part_of(line) == SALVAGE), "")
    if block.measure or not (title or part_of(block.shape.grid.topic) == SALVAGE):
        return block
    return replace(block, title=title, measure="paid")


def as_ceded(block: Titled) -> Titled:
    if titles.first_stated(titles.aside_of, wording_of(block)) != "ceded":
        return block
    segment = re.sub(r"(?i)\b(ceded|reinsurance)\b", "", block.segment).strip(" -–—_:,()")
    return replace(block, basis="ceded", segment=titles.name_in(segment) or UNNAMED)


def _part(block: Titled, segment: str = "") -> str | None:
    """ "Paid losses" on a sheet of medical payments are medical."""
    # A sheet called Legal is more often a line of business.
    wording = [*wording_of(block)[:-1], block.shape.grid.topic.removeprefix(segment)]
    lines = [line for line in wording if line == block.title or not titles.says(line, "legal")]
    named = [part for line in lines if (part := part_of(line))]
    if named[:1] == [LOSS] and titles.says(block.title, r"ex|excl\w*|only"):
        return LOSS
    return next(
        (part for part in named if part not in (LOSS, WHOLE) or part == named[0] == WHOLE),
        named[0] if named else None,
    )


def with_parts(blocks: Sequence[Titled]) -> list[Titled]:
    """Blocks whose segments differ only in the part that they name are one line."""
    lines: dict[str, list[Titled]] = defaultdict(list)
    for block in blocks:
        lines[without_parts(block.segment).casefold() or UNNAMED.casefold()].append(block)
    if (
        len(lines) == 2
        and (alone := lines.get(UNNAMED.casefold()))
        and all(_part(own) in (DCC, SALVAGE) for own in alone)
    ):
        # A sheet called DCC, beside the sheet of the only line.
        del lines[UNNAMED.casefold()]
        next(iter(lines.values())).extend(alone)
    placed = {}
    for own in lines.values():
        # A lone sheet called Major Medical or Stop Loss names a line.
        names = [name.split() for name in dict.fromkeys(block.segment for block in own)]
        shared = takewhile(lambda words: len(set(words)) == 1, zip(*names, strict=False))
        segment = (
            " ".join(words[0] for words in shared).strip(" -–—_:,")
            or without_parts(own[0].segment)
            or UNNAMED
        )
        parts = {block: _part(block, segment) for block in own if block.measure in MONEY}
        named = set(parts.values())
        if any(is_net_of_recoveries(line) for block in own for line in block.lines):
            parts = {block: part for block, part in parts.items() if part != SALVAGE}
            named.discard(SALVAGE)
        if not ((named & {DCC, SALVAGE} and named - {DCC, SALVAGE}) or {INDEMNITY, MEDICAL} <= named):
            continue
        for block in own:
            if block.measure in MONEY and block not in parts:
                continue
            part = parts.get(block)
            is_total = {INDEMNITY, MEDICAL} <= named or titles.says(block.title, "total")
            component = part or (WHOLE if block in parts and is_total else LOSS)
            placed[block] = replace(block, component=component, segment=segment)
    return [placed.get(block, block) for block in blocks]
