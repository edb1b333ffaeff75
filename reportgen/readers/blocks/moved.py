"""Where last time's blocks lie in a new file. A block is known by its figures, since its cells move as it grows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from reportgen.errors import refusal
from reportgen.readers.blocks.declared import declared_block
from reportgen.readers.blocks.search import find_shapes
from reportgen.readers.blocks.shapes import Shape
from reportgen.readers.formats.files import read_grids, unpacked
from reportgen.readers.formats.grid import Grid
from reportgen.readers.found import Found
from reportgen.readers.labels.numbers import number
from reportgen.readers.layouts.premium_columns import origin_tables
from reportgen.readers.losses import Source
from reportgen.readers.options import Block
from reportgen.readers.scope import Scope

# The share of a block's figures that must recur. The rest may have been restated.
RECOGNIZED = 0.5


def moved_blocks(old: Source, new: Source) -> tuple[list[Block], list[str]]:
    """`old`'s blocks with their places in `new`, and the sheets that only `new` has, which none of them covers."""
    before, after = (
        read_grids(unpacked(source.content, source.name), source.name, (), source.options.encoding)
        for source in (old, new)
    )
    shapes = {grid: find_shapes(grid) for grid in before}
    candidates = [(shape, _figures(shape)) for grid in after for shape in _blocks_on(grid)]
    blocks = []
    for entry in old.options.blocks:
        was = declared_block(Found(old.name, old.options, Scope()), entry, before, shapes).shape
        now = _likeliest(was, candidates)
        if now is None:
            raise refusal(
                "block-not-found",
                f"No block here has the figures that were read from {was.grid.title}, {entry.range}.",
                new.name,
                "Give `blocks` for this file.",
            )
        blocks.append(entry.model_copy(update={"sheet": now.grid.sheet, "range": str(now.range)}))
    known = {grid.sheet for grid in before} | {block.sheet for block in blocks}
    return blocks, [grid.sheet for grid in after if grid.sheet and grid.sheet not in known]


def _blocks_on(grid: Grid) -> Iterator[Shape]:
    triangles = find_shapes(grid)
    yield from triangles
    for table in origin_tables(grid, triangles):
        yield from map(table.only, table.columns)


def _figure(text: str) -> float | str | None:
    """What is no plain number, such as a remark or 1.234,5, is known by its spelling."""
    try:
        return number(text)
    except ValueError:
        return text


def _figures(shape: Shape) -> set[float | str]:
    return {value for text in shape.texts() if (value := _figure(text))}


def _likeliest(was: Shape, candidates: Sequence[tuple[Shape, set[float | str]]]) -> Shape | None:
    """A copy, or a squared triangle, has the same figures: the one nearest the old place is taken."""
    figures = _figures(was)

    def rank(candidate: tuple[Shape, set[float | str]]) -> tuple[bool, int, int]:
        shape, found = candidate
        distance = abs(shape.range.top - was.range.top) + abs(shape.range.right - was.range.right)
        return shape.grid.sheet == was.grid.sheet, len(figures & found), -distance

    alike = [
        (shape, found)
        for shape, found in candidates
        if (len(shape.columns) == 1) == (len(was.columns) == 1)
        and len(figures & found) >= RECOGNIZED * len(figures)
    ]
    return max(alike, key=rank)[0] if alike else None
