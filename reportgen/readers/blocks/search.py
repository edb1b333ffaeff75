"""Where the triangles are on a sheet, from its shape alone: a run of ages or dates beside a run of origins."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.readers.blocks.shapes import KEYS, REACH, SPACERS, Shape, is_origin
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.labels import titles
from reportgen.readers.labels.roles import role_of
from reportgen.readers.labels.time_labels import age_count, period_of, rough_month
from reportgen.readers.options import Role


def time_run(cells: Sequence[str], start: int) -> tuple[list[int], bool]:
    """The columns from `start` whose labels step one way as ages or dates do, and whether they are dates."""
    for dated, read in ((True, rough_month), (False, age_count)):
        columns: list[int] = []
        values: list[int] = []
        for column in range(start, len(cells)):
            if not cells[column] and columns and column <= columns[-1] + SPACERS:
                continue
            if (value := read(cells[column])) is None:
                break
            step = value - values[-1] if values else 1
            turns = len(values) > 1 and step * (values[1] - values[0]) < 0
            jumps = len(values) > 1 and column > columns[-1] + 2 and step != values[-1] - values[-2]
            if turns or jumps or not 0 < abs(step) <= (12 if step % 12 else 60):
                break
            columns.append(column)
            values.append(value)
        if len(columns) > 1:
            return columns, dated
    return [], False


def origin_rows(grid: Grid, first: int, column: int, numbered: bool, keys: Mapping[Role, int]) -> list[int]:
    """Origins from `first` down, over blank rows, or over subtotals where key columns tell the rows apart."""
    rows: list[int] = []
    seen = set()
    keyed, kinds = bool(keys), [at for role, at in keys.items() if role in ("measure", "basis")]
    for row in range(first, len(grid.rows)):
        label, last = grid.cell(row, column), rows[-1] if rows else first
        kind = " ".join(grid.cell(row, at) for at in kinds).strip()
        if is_origin(label, numbered):
            if rows and row > last + 1 and label in seen and not keyed:
                break
            rows.append(row)
            seen.add(label)
        elif kind and not label and row == last + 1 and not titles.is_total(kind):
            rows.append(row)
        elif row <= last + SPACERS and not any(map(any, grid.rows[last + 1 : row + 1])):
            continue
        elif row > last + 1 + keyed or (label and not (keyed and titles.is_total(label))):
            break
    return rows


def _origin_column(
    grid: Grid, header: int, columns: Sequence[int], taken: Sequence[Box]
) -> tuple[int, int, bool] | None:
    """The column and first row of the origins that go with these ages, and whether they may be plain numbers."""
    near = []
    for column in range(columns[0] - 1, max(columns[0] - REACH, 0) - 1, -1):
        if any(box.holds(header, column) for box in taken):
            break
        label = grid.cell(header, column)
        if (is_origin(label) and not titles.says(label, "[a-z]{6,}")) or titles.is_total(label):
            return None
        near.append(column)
    headed = [
        at for at in near if any(role_of(grid.cell(header + step, at)) == "origin" for step in (-1, 0, 1))
    ]
    for row in range(header + 1, header + 5):
        for column in headed or reversed(near):
            if is_origin(grid.cell(row, column), bool(headed)):
                return column, row, bool(headed)
    return None


def _shapes_at(
    grid: Grid, header: int, columns: list[int], dated: bool, taken: Sequence[Box]
) -> Iterator[Shape]:
    """The block under these ages, then any that share them further down."""
    found = _origin_column(grid, header, columns, taken)
    if found is None:
        return
    origin_column, first, numbered = found
    for between in range(header + 1, first):
        run, lower_dated = time_run(grid.rows[between], columns[0])
        if run and (lower_dated or not dated):
            return
    counted = (
        not dated
        and age_count(grid.cell(header, columns[1])) == (age_count(grid.cell(header, columns[0])) or 0) + 1
    )
    for row in (header - 1, *range(header + 1, first)) if counted else ():
        # Numbers beside a row of different headings only number the columns.
        if (
            len(
                {
                    text
                    for at in columns
                    if re.search(r"[^\W\d]{3}", text := grid.cell(row, at)) and age_count(text) is None
                }
            )
            > 1
        ):
            return
    keys: dict[Role, int] = {}
    for column in range(columns[0] - 1, max(origin_column - 5, -1), -1):
        if any(box.holds(first, column) for box in taken):
            break
        role, label = role_of(grid.cell(header, column)), grid.cell(first, column)
        role = role or (
            "measure" if label and titles.measure_of(label) and titles.is_all_vocabulary(label) else None
        )
        if role in KEYS and role and label:
            keys.setdefault(role, column)
    top, left = header, min([origin_column, *keys.values()])
    while rows := origin_rows(grid, first, origin_column, numbered, keys):
        total = next(
            (row for row in (rows[-1] + 1, rows[-1] + 2) if titles.is_total(grid.cell(row, origin_column))),
            None,
        )
        shape = Shape(
            grid,
            Box(top, left, rows[-1], columns[-1]),
            header,
            origin_column,
            rows,
            columns,
            dated,
            keys,
            total,
        )
        yield shape
        for top in range((total or rows[-1]) + 1, rows[-1] + 7):
            if is_origin(grid.cell(top, origin_column), numbered) and shape.has_numbers(top, columns[1:]):
                break
            if (
                sum(bool(grid.cell(top, column)) for column in columns) > 1
                or role_of(grid.cell(top, origin_column)) == "origin"
            ):
                return
        else:
            return
        first = top


def _by_measure(shape: Shape) -> list[Shape]:
    """One block for each of the columns under an age, where they are headed Paid, Incurred and so on."""
    first, width = shape.columns[0], shape.columns[1] - shape.columns[0]
    for row in range(shape.header + 1, min(shape.rows[0], shape.header + 3)):
        labels = [shape.cell(row, first + shift) for shift in range(width)]
        if (
            width > 1
            and all(labels)
            and any(titles.measure_of(text) or titles.basis_of(text) for text in labels)
        ):
            return [
                replace(
                    shape,
                    box=replace(shape.box, right=shape.box.right + shift),
                    columns=[column + shift for column in shape.columns],
                    label=label,
                    shift=shift,
                )
                for shift, label in enumerate(labels)
            ]
    return [shape]


def _sharing_origins(shapes: Sequence[Shape], header: int, columns: list[int], dated: bool) -> list[Shape]:
    """Ages that start again along the same row belong to the origins of the blocks to their left."""
    left = [shape for shape in shapes if shape.header == header and shape.box.right < columns[0]]
    edge = max((shape.box.right for shape in left), default=0)
    return [
        replace(
            shape, box=replace(shape.box, left=columns[0], right=columns[-1]), columns=columns, dated=dated
        )
        for shape in left
        if shape.box.right == edge and any(shape.has_numbers(row, columns) for row in shape.rows)
    ]


def _scan(grid: Grid) -> list[Shape]:
    shapes: list[Shape] = []
    for row in grid.filled_rows():
        cells, column = grid.rows[row], 1
        taken = [shape.box for shape in shapes if shape.box.bottom >= row]
        while column < len(cells):
            inside = next((box for box in taken if box.holds(row, column)), None)
            run, dated = time_run(cells, column) if cells[column] and not inside else ([], False)
            found = list(_shapes_at(grid, row, run, dated, taken)) if run else []
            found = [part for shape in found for part in _by_measure(shape)]
            if run and not found:
                found = _sharing_origins(shapes, row, run, dated)
            shapes += found
            taken += [shape.box for shape in found]
            column = (inside.right if inside else run[-1] if run else column) + 1
    return shapes


def _runs_backward(shape: Shape) -> bool:
    """Years on both edges, with figures only where the "origin" is the later one."""
    before = after = 0
    for row in shape.rows if shape.dated else ():
        period = period_of(label := shape.origin(row))
        origin = period.start + 1 if period else rough_month(label) or 0
        for column in shape.columns:
            if shape.cell(row, column).strip("0.,-xX"):
                month = rough_month(shape.head(column)) or 0
                before, after = before + (month < origin), after + (month > origin)
    return before > after


def find_shapes(grid: Grid) -> list[Shape]:
    """Every block of the sheet, in reading order. Origins may run across only where none run down."""
    shapes = _scan(grid)
    upright = [shape for shape in shapes if not _runs_backward(shape)]
    if not upright and len(grid.rows) < 5000:
        turned = [replace(shape, grid=grid, flipped=True) for shape in _scan(grid.flipped())]
        upright = sorted(
            (shape for shape in turned if not _runs_backward(shape)), key=lambda shape: shape.range.top
        )
    return upright
