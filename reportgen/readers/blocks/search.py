"""Where the triangles are on a sheet, from its shape alone: a run of ages or dates beside a run of origins."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import mode

from reportgen.readers.blocks.pivots import nested
from reportgen.readers.blocks.shapes import KEYS, REACH, SPACERS, Shape, is_origin
from reportgen.readers.formats.grid import Box, Grid
from reportgen.readers.labels import titles
from reportgen.readers.labels.numbers import is_number
from reportgen.readers.labels.roles import role_of
from reportgen.readers.labels.time_labels import age_count, period_of, rough_month
from reportgen.readers.options import Role


def time_run(cells: Sequence[str], start: int) -> tuple[list[int], bool]:
    """The columns from `start` whose labels step as ages or dates do, and whether they are dates."""
    for dated, read in ((True, rough_month), (False, age_count)):
        columns = max(_in_time_order(cells, start, read), _in_text_order(cells, start, read), key=len)
        if len(columns) > 1:
            return columns, dated
    return [], False


def _times(cells: Sequence[str], start: int, read: Callable[[str], int | None]) -> Iterator[tuple[int, int]]:
    """Each column and its time, over any spacers, as far as the labels can be read."""
    last = None
    for column in range(start, len(cells)):
        if not cells[column] and last is not None and column <= last + SPACERS:
            continue
        if (value := read(cells[column])) is None:
            return
        yield (last := column), value


def _in_time_order(cells: Sequence[str], start: int, read: Callable[[str], int | None]) -> list[int]:
    columns: list[int] = []
    values: list[int] = []
    for column, value in _times(cells, start, read):
        step = value - values[-1] if values else 1
        turns = len(values) > 1 and step * (values[1] - values[0]) < 0
        jumps = len(values) > 1 and column > columns[-1] + 2 and step != values[-1] - values[-2]
        if turns or jumps or not 0 < abs(step) <= (12 if step % 12 else 60):
            break
        columns.append(column)
        values.append(value)
    return columns


def _in_text_order(cells: Sequence[str], start: int, read: Callable[[str], int | None]) -> list[int]:
    """108, 12, 120, 24: evenly spaced labels that a pivot has sorted as words, either way."""
    times: dict[int, int] = {}
    labels: list[str] = []
    for column, value in _times(cells, start, read):
        label = cells[column].casefold()
        if label in labels[-1:] or (len(labels) > 1 and (label > labels[-1]) != (labels[1] > labels[0])):
            break
        labels.append(label)
        times[column] = value
    steps = [after - before for before, after in pairwise(sorted(times.values()))]
    even = (
        len(steps) > 1 and min(steps) > 0 and mode(steps) in (1, 3, 6, 12) and max(steps) <= 2 * mode(steps)
    )
    return (
        list(times)
        if even and list(times.values()) not in (sorted(times.values()), sorted(times.values())[::-1])
        else []
    )


def origin_rows(grid: Grid, first: int, column: int, numbered: bool, keys: Mapping[Role, int]) -> list[int]:
    """Origins from `first` down, over blank rows, or over subtotals where key columns tell the rows apart."""
    rows: list[int] = []
    seen = set()
    keyed, kinds = bool(keys), [at for role, at in keys.items() if role in ("measure", "basis")]
    for row in range(first, len(grid.rows)):
        label, last = grid.cell(row, column), rows[-1] if rows else first
        kind = " ".join(grid.cell(row, at) for at in kinds).strip()
        if is_origin(label, numbered) and not (
            numbered and len(label) == 3 and label.isdecimal() and len(rows) < 2
        ):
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


def _holds_years(grid: Grid, header: int, column: int) -> bool:
    """R and pandas number unnamed columns, the origins' among them."""
    months = [rough_month(grid.cell(header + step, column)) for step in (1, 2, 3)]
    steps = {after - before for before, after in pairwise(filter(None, months))}
    return grid.cell(header, column) in ("V1", "X1", "0") and all(months) and steps in ({3}, {12}, {-12})


def _is_numbered_triangle(grid: Grid, header: int, columns: Sequence[int]) -> bool:
    """Rows numbered from 0 or 1 under an unknown corner, each no longer than the one before."""
    corner = grid.cell(header, columns[0] - 1)
    if corner.isdecimal() or role_of(corner) in ("age", "valuation"):
        return False
    lengths = {}
    for row in range(header + 1, len(grid.rows)):
        if not (label := grid.cell(row, columns[0] - 1)).isdecimal():
            break
        texts = [grid.cell(row, column) for column in columns]
        lengths[int(label)] = sum(is_number(text) and bool(text.strip("0.,")) for text in texts)
    first, last = min(lengths, default=0), max(lengths, default=0)
    return first < 2 and len(lengths) == last - first + 1 > 2 and lengths[first] > lengths[last]


def _key_columns(
    grid: Grid, header: int, first: int, origin_column: int, first_age: int, taken: Sequence[Box]
) -> dict[Role, int]:
    """The columns beside the origins that tell the rows apart. `first` is the first origin's row."""
    keys: dict[Role, int] = {}
    near = (header, *range(header + 1, first), header - 1, header - 2)
    named_on = next((row for row in near if role_of(grid.cell(row, origin_column)) == "origin"), header)
    for column in range(first_age - 1, max(origin_column - 5, -1), -1):
        if any(box.holds(first, column) for box in taken):
            break
        heading, label = grid.cell(header, column), grid.cell(first, column)
        if named_on != header:
            # pandas names its row labels on a line of their own.
            heading = grid.cell(named_on, column) or heading
        elif first > header + 1 and heading and not label:
            # An outline names each group on the row above it.
            label = grid.cell(first - 1, column)
        role = (
            role_of(grid.cell(header, column))
            if role_of(grid.cell(header, column)) in KEYS
            else role_of(heading)
        )
        if not role and label and titles.measure_of(label) and titles.is_all_vocabulary(label):
            role = "measure"
        elif not role and heading and column == origin_column - 1 and _groups_origins(grid, first, column):
            role = "segment"
        if role in KEYS and role and label:
            keys.setdefault(role, column)
    return keys


def _groups_origins(grid: Grid, first: int, column: int) -> bool:
    """Whether the origins start again, with no break, under a second name in this column."""
    for row in range(first + 1, len(grid.rows)):
        if not any(grid.rows[row]):
            break
        if grid.cell(row, column + 1) == grid.cell(first, column + 1):
            name = grid.cell(row, column) or grid.cell(row - 1, column)
            return (
                bool(name)
                and not is_number(name)
                and not titles.measure_of(name)
                and name != grid.cell(first, column)
            )
    return False


def _shapes_at(
    grid: Grid, header: int, columns: list[int], dated: bool, taken: Sequence[Box], guess: bool
) -> Iterator[Shape]:
    """The block under these ages, then any that share them further down."""
    if columns[1:] and _holds_years(grid, header, columns[0]):
        columns = columns[1:]
    found = _origin_column(grid, header, columns, taken)
    if found is None and guess and not dated and _is_numbered_triangle(grid, header, columns):
        found = columns[0] - 1, header + 1, True
    if found is None or len(columns) < 2:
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
    keys = _key_columns(grid, header, first, origin_column, columns[0], taken)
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


def _scan(grid: Grid, guess: bool = False, pivots: bool = True) -> list[Shape]:
    shapes: list[Shape] = []
    for row in grid.filled_rows():
        cells, column = grid.rows[row], 1
        taken = [shape.box for shape in shapes if shape.box.bottom >= row]
        while column < len(cells):
            inside = next((box for box in taken if box.holds(row, column)), None)
            run, dated = time_run(cells, column) if cells[column] and not inside else ([], False)
            found = nested(grid, row, run, dated) if run and pivots else []
            if run and not found:
                found = list(_shapes_at(grid, row, run, dated, taken, guess))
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
                before, after = before + (month < origin - 1), after + (month > origin)
    return before > after


def find_shapes(grid: Grid, pivots: bool = True) -> list[Shape]:
    """Every block of the sheet, in reading order. Origins may run across only where none run down."""
    shapes = _scan(grid, pivots=pivots)
    upright = [shape for shape in shapes if not _runs_backward(shape)]
    # An amount that looks like a year can make a block with no figures.
    if len(grid.rows) < 5000 and not any(any(shape.texts()) for shape in upright):
        turned = [replace(shape, grid=grid, flipped=True) for shape in _scan(grid.flipped())]
        turned = [shape for shape in turned if not _runs_backward(shape)]
        upright = sorted(turned, key=lambda shape: shape.range.top) or upright
    if not upright and len(grid.rows) < 5000:
        return [replace(shape, guessed=True) for shape in _scan(grid, guess=True)]
    return upright
