"""Which blocks of a workbook are data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from reportgen.errors import refusal
from reportgen.key import SALVAGE, Basis
from reportgen.readers.blocks.parts import as_ceded, with_parts, with_recoveries_titled, wording_of
from reportgen.readers.blocks.segments import with_segments
from reportgen.readers.blocks.shapes import Shape
from reportgen.readers.blocks.titles import Titled, sheet_words, sole, titled
from reportgen.readers.formats.grid import Grid
from reportgen.readers.found import UNNAMED, Found
from reportgen.readers.labels import titles
from reportgen.readers.labels.headings import LOSSES
from reportgen.readers.labels.numbers import is_number, number
from reportgen.readers.labels.roles import role_of
from reportgen.triangle import DataNote


def _looks_like_factors(shape: Shape) -> bool:
    """The longest row falls to about 1, and most figures after the first column are near 1."""
    columns = shape.columns if shape.dated else shape.columns_in_time()
    texts = ([shape.cell(row, column).replace(",", ".") for column in columns] for row in shape.rows)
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


def _own_titles(block: Titled) -> list[str]:
    own = [
        line for line in block.lines if not titles.is_remark(line) and role_of(line) not in ("origin", "age")
    ]
    return own[: own.index(block.title) + 1] if block.title in own else [*own[:1], block.title]


def _is_derived(block: Titled) -> bool:
    own = [re.sub("(?i)ceded", "", line) if block.basis == "ceded" else line for line in _own_titles(block)]
    return any(map(titles.is_derived, own)) or _looks_like_factors(block.shape)


def _looks_like_amounts(shape: Shape) -> bool:
    """Figures too large for factors, which grow with age."""
    columns = shape.columns_in_time()
    texts = ([shape.cell(row, column) for column in columns] for row in shape.rows)
    try:
        rows = [[value for text in row if is_number(text) and (value := number(text))] for row in texts]
    except ValueError:
        return False
    longest = max(rows, key=len)
    return (
        len(longest) > 1 and median(longest) > 20 and longest[-1] > 0.8 * longest[0] and longest[-1] != 1000
    )


def _amounts_titled_factors(blocks: list[Titled], data: list[Titled]) -> list[Titled]:
    """An exhibit of factors is often titled so above the amounts that it starts from, which may be the only copy."""
    return [
        block
        for block in blocks
        if block not in data
        and not any(titles.is_derived(titles.without_factor_words(line)) for line in _own_titles(block))
        and _looks_like_amounts(block.shape)
        and not (data and (block.measure is None or titles.is_derived(block.segment)))
        and not any(
            other.shape.texts() == block.shape.texts()
            or (other.measure == block.measure and other.segment in (block.segment, UNNAMED))
            for other in data
        )
    ]


def _under_headings(blocks: list[Titled]) -> Iterator[Titled]:
    """A line that says only Gross or Net heads every block below it, up to the next such line."""
    headings: dict[int, Basis] = {}
    for block in blocks:
        left = block.shape.range.left
        stated = [(line, basis) for line in block.lines if (basis := titles.basis_of(line))]
        for line, basis in stated[:1]:
            if titles.is_all_vocabulary(line) and not titles.measure_of(line):
                headings[left] = basis
        yield block if stated else replace(block, basis=headings.get(left, block.basis))


def _is_titled_below(block: Titled) -> bool:
    """A caption under a block would be taken for the title of the next."""
    grid, box = block.shape.grid, block.shape.range
    caption, gap = (
        " ".join(grid.cell(box.bottom + step, column) for column in range(box.right + 1)).strip()
        for step in (1, 2)
    )
    return bool(titles.measure_of(caption)) and not gap and not titles.is_remark(caption)


def _without_asides(found: Found, blocks: list[Titled]) -> list[Titled]:
    """Leaves out ceded, industry and recovery triangles, unless the file holds nothing else."""
    asides = {}
    for block in blocks:
        word = titles.first_stated(titles.aside_of, wording_of(block))
        if word and block.component != SALVAGE and block.basis != "ceded":
            asides[block] = word
    if len(asides) == len(blocks):
        return blocks
    for block, word in asides.items():
        text = f"The analysis does not use the triangle in {block.place}, which is marked “{word}”."
        found.notes.append(DataNote("unread-block", text, needs_answer=word != "ceded"))
    return [block for block in blocks if block not in asides]


def _figures(shape: Shape) -> list[float]:
    texts = (text.replace(",", "") for text in shape.texts())
    return [float(text) for text in texts if re.fullmatch(r"\d+(\.\d+)?", text)]


def _with_counts(found: Found, blocks: list[Titled]) -> list[Titled]:
    """ "Reported claims" are amounts to some and counts to others. Amounts cannot be far below paid losses."""
    paid = {
        (block.segment, block.basis, block.component): block for block in blocks if block.measure == "paid"
    }
    settled = []
    for block in blocks:
        other = paid.get((block.segment, block.basis, block.component))
        if (
            other
            and block.measure == "reported"
            and titles.says(block.title, "claims")
            and other.units == block.units
        ):
            figures = _figures(block.shape)
            if (
                all(value.is_integer() for value in figures)
                and 0 < sum(figures) < sum(_figures(other.shape)) / 2
            ):
                block = replace(block, measure="reported_counts")
                text = f"“{block.title}” are whole numbers far below paid losses, and were read as counts."
                found.notes.append(DataNote("counts-reading", text))
        settled.append(block)
    return settled


def found_triangles(found: Found, grids: Sequence[Grid], shapes: dict[Grid, list[Shape]]) -> list[Titled]:
    elsewhere = [
        text for grid in grids if not shapes[grid] and len(grid.rows) < 100 for text in sheet_words(grid)
    ]
    blocks: list[Titled] = []
    for grid in grids:
        words = sheet_words(grid)
        around = words if any(map(titles.units_of, words)) else [*words, *elsewhere]
        blocks += _under_headings([titled(shape, shapes[grid], around) for shape in shapes[grid]])
    if found.scope.ceded:
        blocks = [as_ceded(block) for block in blocks]
    if found.scope.components:
        factors = [block for block in blocks if _is_derived(block)]
        parts = iter(with_parts([with_recoveries_titled(block) for block in blocks if block not in factors]))
        blocks = [block if block in factors else next(parts) for block in blocks]
    data = [block for block in blocks if "measure" in block.shape.keys or not _is_derived(block)]
    amounts = _amounts_titled_factors(blocks, data)
    for block in amounts:
        text = f"The triangle in {block.place} is titled as factors, but holds amounts and was read as such."
        found.notes.append(DataNote("titled-as-factors", text))
    data = _without_asides(found, [block for block in blocks if block in data or block in amounts])
    untitled = [block for block in data if not block.measure and "measure" not in block.shape.keys]
    if found.options.measure or (
        untitled == data and max(Counter(block.shape.grid for block in data).values(), default=0) == 1
    ):
        data = [
            replace(block, measure=found.unnamed_measure([found.name])) if block in untitled else block
            for block in data
        ]
    elif untitled and (_is_titled_below(untitled[0]) or not any(block.measure in LOSSES for block in data)):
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
    if stated and data and not any(block.basis or "basis" in block.shape.keys for block in data):
        # What another sheet says of them all is the file's basis, to be corrected in one place.
        found.mapping["basis"] = found.options.basis or stated
    data = _with_counts(found, with_segments([replace(block, basis=block.basis or stated) for block in data]))
    cumulative = {
        (block.segment, block.basis, block.component, block.measure)
        for block in data
        if block.amounts != "incremental"
    }
    return [
        block
        for block in data
        if block.amounts != "incremental"
        or (block.segment, block.basis, block.component, block.measure) not in cumulative
    ]
