"""Pivot tables that nest segments, measures and origins in one column of labels."""

from __future__ import annotations

import re
from collections.abc import Sequence

from reportgen.readers.blocks.shapes import Shape, is_origin
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.labels import titles
from reportgen.readers.labels.numbers import is_number, number
from reportgen.readers.labels.roles import MEASURES, role_of
from reportgen.readers.options import Role


def _role(label: str) -> Role:
    if is_origin(label):
        return "origin"
    if role_of(label) in MEASURES:
        return "measure"
    return "basis" if label.casefold() in ("net", "gross") else "segment"


def _labelled_rows(grid: Grid, header: int, column: int) -> dict[int, str]:
    """The labels under the ages, without totals, as far as the pivot goes."""
    labels: dict[int, str] = {}
    for row in range(header + 1, len(grid.rows)):
        label = grid.cell(row, column)
        if not label and (row > header + 2 or labels):
            break
        if (
            label
            and (_role(label) == "measure" or not titles.is_total(label))
            and not re.match(r"(?i)row labels|total sum", label)
        ):
            labels[row] = label
        elif re.match(r"(?i)grand total|total sum|totals?$", label):
            break
    return labels


def _is_subtotal(grid: Grid, row: int, parts: Sequence[int], columns: Sequence[int]) -> bool:
    try:
        figures = [[number(grid.cell(at, column)) or 0.0 for at in (row, *parts)] for column in columns]
    except ValueError:
        return False
    return all(abs(total - sum(rest)) <= len(rest) / 2 for total, *rest in figures)


def nested(grid: Grid, header: int, columns: list[int], dated: bool) -> list[Shape]:
    """The block under these ages, if its rows fall into groups that each begin with their name or subtotal."""
    column = columns[0] - 1
    if is_number(grid.cell(header, column)) or is_origin(grid.cell(header, column)):
        return []
    labels = _labelled_rows(grid, header, column)
    inner_origins = bool(labels) and is_origin(labels[max(labels)])
    groups: dict[int, list[int]] = {}
    nesting: dict[int, dict[Role, str]] = {}
    path: list[str] = []
    opened: list[str] = []
    for row, label in labels.items():
        if is_origin(label) != inner_origins:
            opened.append(label)
            continue
        if opened:
            path, opened = [*path[: -len(opened)], *opened], []
            groups[max(above for above in labels if above < row)] = []
        if not groups:
            return []
        groups[max(groups)].append(row)
        nesting[row] = {
            role: " ".join(part for part in (*path, label) if _role(part) == role)
            for role in map(_role, (*path, label))
        }
    if len(groups) < 2 or len({frozenset(own) for own in nesting.values()}) > 1:
        return []
    summed = [row for row in groups if any(is_number(grid.cell(row, at)) for at in columns)]
    if not all(_is_subtotal(grid, row, groups[row], columns) for row in summed):
        return []
    # Plain names over runs of origins are the titles of blocks that share their ages.
    is_pivot = any(titles.says(grid.cell(row, column), "row labels|sum of") for row in (header - 1, header))
    if inner_origins and not summed and len(path) == 1 and not is_pivot:
        return []
    rows = list(nesting)
    keys: dict[Role, int] = {role: column for role in nesting[rows[0]] if role != "origin"}
    box = Box(header, column, rows[-1], columns[-1])
    return [Shape(grid, box, header, column, rows, columns, dated, keys, nesting=nesting)]
