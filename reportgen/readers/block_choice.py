"""Which blocks of a workbook are data, and the segment of each."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from reportgen.errors import refusal
from reportgen.readers import titles
from reportgen.readers.block_titles import Titled, names_of, sheet_words, sole, titled
from reportgen.readers.found import UNNAMED, Found
from reportgen.readers.grid import Grid
from reportgen.readers.roles import role_of
from reportgen.readers.shapes import Shape
from reportgen.triangle import DataNote


def _looks_like_factors(shape: Shape) -> bool:
    """The longest row falls to about 1, and most figures after the first column are near 1."""
    texts = ([shape.cell(row, column).replace(",", ".") for column in shape.columns] for row in shape.rows)
    rows = [[float(text) for text in row if re.fullmatch(r"\d+(\.\d+)?", text)] for row in texts]
    longest, later = max(rows, key=len), [value for row in rows for value in row[1:] if value]
    if not later or all(value.is_integer() for value in longest):
        return False
    return (
        0.9 < longest[-1] < 1.3
        and longest[-1] <= longest[0] < 50
        and 0.9 < median(later) < 2
        and max(later) < 50
    )


def _is_derived(block: Titled) -> bool:
    own = [
        line for line in block.lines if not titles.is_remark(line) and role_of(line) not in ("origin", "age")
    ]
    lines = own[: own.index(block.title) + 1] if block.title in own else [*own[:1], block.title]
    return any(map(titles.is_derived, lines)) or _looks_like_factors(block.shape)


def _with_segments(blocks: list[Titled]) -> list[Titled]:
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
        kinds = Counter((block.measure, block.basis, block.amounts == "incremental") for block in group)
        shared = set.intersection(*(set(names_of(block)) for block in group))
        name = ""
        for block in group:
            if max(kinds.values()) > 1 and "segment" not in block.shape.keys:
                name = next((found for found in names_of(block) if found not in shared), name)
            prefix = f"{sheet} " if len(groups) > 1 and sheet != UNNAMED else ""
            named.append(replace(block, segment=prefix + name) if name else block)
    return named


def found_triangles(found: Found, grids: Sequence[Grid], shapes: dict[Grid, list[Shape]]) -> list[Titled]:
    elsewhere = [
        text for grid in grids if not shapes[grid] and len(grid.rows) < 100 for text in sheet_words(grid)
    ]
    blocks = []
    for grid in grids:
        words = sheet_words(grid)
        around = words if any(map(titles.units_of, words)) else [*words, *elsewhere]
        blocks += [titled(shape, shapes[grid], around) for shape in shapes[grid]]
    data = [block for block in blocks if "measure" in block.shape.keys or not _is_derived(block)]
    untitled = [block for block in data if not block.measure and "measure" not in block.shape.keys]
    if found.options.measure or (
        untitled == data and max(Counter(block.shape.grid for block in data).values(), default=0) == 1
    ):
        data = [
            replace(block, measure=found.unnamed_measure([found.name])) if block in untitled else block
            for block in data
        ]
    elif untitled and not any(block.measure in ("paid", "reported", "incurred") for block in data):
        remedy = "Title it Paid or Reported, or list the triangles under `blocks` with a `measure` for each."
        raise refusal("untitled-block", "Nothing says what this triangle holds.", untitled[0].place, remedy)
    elif untitled:
        data = [block for block in data if block not in untitled]
        text = f"The analysis does not use the triangle in {untitled[0].place}, whose title names no measure that is used."
        found.notes.append(
            DataNote(
                "unread-block",
                text,
                needs_answer=not any(titles.says(line, "counts?|claims") for line in untitled[0].lines),
            )
        )
    skipped = [
        str(block.shape.range) for block in blocks if all(block.shape is not kept.shape for kept in data)
    ]
    found.lines += [
        f"Left out as factors or other derived figures: {', '.join(dict.fromkeys(skipped))}."
    ] * bool(skipped)
    stated = sole(map(titles.basis_of, elsewhere))
    data = _with_segments([replace(block, basis=block.basis or stated) for block in data])
    cumulative = {
        (block.segment, block.basis, block.measure) for block in data if block.amounts != "incremental"
    }
    return [
        block
        for block in data
        if block.amounts != "incremental" or (block.segment, block.basis, block.measure) not in cumulative
    ]
