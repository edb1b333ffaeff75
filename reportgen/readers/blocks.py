"""Where the triangles are on a sheet, from its shape alone: a run of ages or dates beside a run of origins."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from reportgen.errors import refusal
from reportgen.readers import titles
from reportgen.readers.grid import Box, Grid
from reportgen.readers.headings import role_of
from reportgen.readers.numbers import is_number
from reportgen.readers.options import Role
from reportgen.readers.time_labels import age_count, is_prior, rough_month

KEYS: tuple[Role, ...] = ("company", "company_name", "segment", "basis", "measure")
# How far the origins may be from the ages, and a title from its block, in cells.
REACH = 8


@dataclass(frozen=True)
class Shape:
    """One block. Rows and columns are those of a sheet turned, if `flipped`, so that origins run down."""

    grid: Grid
    box: Box
    header: int
    origin_column: int
    rows: Sequence[int]
    columns: Sequence[int]
    dated: bool = False
    keys: dict[Role, int] = field(default_factory=dict)
    total_row: int | None = None
    flipped: bool = False

    def at(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.flipped else (row, column)

    def cell(self, row: int, column: int) -> str:
        return self.grid.cell(*self.at(row, column))

    def place(self, row: int, column: int) -> str:
        return self.grid.place(*self.at(row, column))

    @property
    def range(self) -> Box:
        return self.box.flipped() if self.flipped else self.box

    def labels(self, role: Role) -> list[str]:
        """A key column, with each label carried down over the blanks of a merged cell."""
        labels: list[str] = []
        for row in self.rows:
            label = self.cell(row, self.keys[role]) if role in self.keys else ""
            labels.append(label or (labels[-1] if labels else ""))
        return labels


def _is_origin(label: str, numbered: bool = False) -> bool:
    return bool(rough_month(label)) or is_prior(label) or (numbered and label.isdecimal() and len(label) < 3)


def _time_run(cells: Sequence[str], start: int) -> tuple[list[int], bool]:
    """The columns from `start` whose labels step one way as ages or dates do, and whether they are dates."""
    for dated, read in ((True, rough_month), (False, age_count)):
        columns: list[int] = []
        values: list[int] = []
        for column in range(start, len(cells)):
            if not cells[column] and columns and column == columns[-1] + 1:
                continue
            if (value := read(cells[column])) is None:
                break
            step = value - values[-1] if values else 1
            turns = len(values) > 1 and step * (values[1] - values[0]) < 0
            if turns or not 0 < abs(step) <= (12 if step % 12 else 60):
                break
            columns.append(column)
            values.append(value)
        if len(columns) > 1:
            return columns, dated
    return [], False


def _has_numbers(grid: Grid, row: int, columns: Sequence[int]) -> bool:
    return any(is_number(grid.cell(row, column)) for column in columns)


def _origin_rows(grid: Grid, first: int, column: int, numbered: bool, keyed: bool) -> list[int]:
    """Origins from `first` down, over a blank row, or over subtotals where key columns tell the rows apart."""
    rows: list[int] = []
    seen = set()
    for row in range(first, len(grid.rows)):
        label = grid.cell(row, column)
        if _is_origin(label, numbered):
            if rows and row > rows[-1] + 1 and label in seen and not keyed:
                break
            rows.append(row)
            seen.add(label)
        elif row > (rows[-1] if rows else first) + 1 + keyed or (
            label and not (keyed and titles.is_total(label))
        ):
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
        if (_is_origin(label) and not titles.says(label, "[a-z]{6,}")) or titles.is_total(label):
            return None
        near.append(column)
    headed = [
        at for at in near if any(role_of(grid.cell(header + step, at)) == "origin" for step in (-1, 0, 1))
    ]
    for row in range(header + 1, header + 5):
        for column in headed or reversed(near):
            if _is_origin(grid.cell(row, column), bool(headed)):
                return column, row, bool(headed)
    return None


def check_edges(shape: Shape) -> None:
    """A mistyped label would cut the block short, and the rest would be lost."""
    last, read = shape.columns[-1], rough_month if shape.dated else age_count
    label, beyond = shape.cell(shape.header, last + 1), shape.cell(shape.header, last + 2)
    ends = [read(shape.cell(shape.header, column)) or 0 for column in shape.columns[-2:]]
    if label and (read(beyond) == 3 * ends[1] - 2 * ends[0] or read(label) == ends[1]):
        message = f"'{label}' breaks the run of ages or dates."
        raise refusal(
            "bad-age", message, shape.place(shape.header, last + 1), "Correct it, or set the `range`."
        )
    months = {
        row: month for row in shape.rows if (month := rough_month(shape.cell(row, shape.origin_column)))
    }
    gaps = {row: abs(months[below] - months[row]) for row, below in pairwise(months)}
    for row, gap in gaps.items() if not shape.keys else ():
        if (
            gap > min(gaps.values())
            and row + 1 not in months
            and any(is_number(shape.cell(row + 1, at)) for at in shape.columns)
        ):
            place = shape.place(row + 1, shape.origin_column)
            raise refusal(
                "bad-date", "These figures have no origin period.", place, "Write a year such as 2019."
            )
    for row, step in ((shape.rows[-1] + 1, 1), (shape.rows[0] - 1, -1)):
        label = shape.cell(row, shape.origin_column)
        numbers = any(is_number(shape.cell(row, column)) for column in shape.columns)
        heading = step < 0 and row <= shape.header
        if numbers and not heading and not titles.is_total(label) and not titles.is_derived(label):
            goes_on = (
                step > 0
                and _is_origin(shape.cell(row + 1, shape.origin_column))
                and role_of(label) != "origin"
            )
            if (goes_on and not _time_run([shape.cell(row, at) for at in shape.columns], 0)[0]) or re.search(
                r"\d\S\d\d|\d\d\S\d", label
            ):
                message = f"'{label}' is not an origin period."
                raise refusal(
                    "bad-date", message, shape.place(row, shape.origin_column), "Write a year such as 2019."
                )


def _shapes_at(
    grid: Grid, header: int, columns: list[int], dated: bool, taken: Sequence[Box]
) -> Iterator[Shape]:
    """The block under these ages, then any that share them further down."""
    found = _origin_column(grid, header, columns, taken)
    if found is None:
        return
    origin_column, first, numbered = found
    for between in range(header + 1, first):
        run, lower_dated = _time_run(grid.rows[between], columns[0])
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
    while rows := _origin_rows(grid, first, origin_column, numbered, bool(keys)):
        total = next(
            (row for row in (rows[-1] + 1, rows[-1] + 2) if titles.is_total(grid.cell(row, origin_column))),
            None,
        )
        yield Shape(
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
        for top in range((total or rows[-1]) + 1, rows[-1] + 7):
            if _is_origin(grid.cell(top, origin_column), numbered) and _has_numbers(grid, top, columns[1:]):
                break
            if (
                sum(bool(grid.cell(top, column)) for column in columns) > 1
                or role_of(grid.cell(top, origin_column)) == "origin"
            ):
                return
        else:
            return
        first = top


def _scan(grid: Grid) -> list[Shape]:
    shapes: list[Shape] = []
    for row in grid.filled_rows():
        cells, column = grid.rows[row], 1
        taken = [shape.box for shape in shapes if shape.box.bottom >= row]
        while column < len(cells):
            inside = next((box for box in taken if box.holds(row, column)), None)
            run, dated = _time_run(cells, column) if cells[column] and not inside else ([], False)
            found = list(_shapes_at(grid, row, run, dated, taken)) if run else []
            shapes += found
            taken += [shape.box for shape in found]
            column = (inside.right if inside else run[-1] if run else column) + 1
    return shapes


def _runs_backward(shape: Shape) -> bool:
    """Years on both edges, with figures only where the "origin" is the later one."""
    before = after = 0
    for row in shape.rows if shape.dated else ():
        origin = rough_month(shape.cell(row, shape.origin_column)) or 0
        for column in shape.columns:
            if shape.cell(row, column).strip("0.,-xX"):
                month = rough_month(shape.cell(shape.header, column)) or 0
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


def origin_tables(grid: Grid, shapes: Sequence[Shape]) -> Iterator[Shape]:
    """Each run of origins, a triangle's or not, with the columns of figures beside it that are in no triangle."""
    for flipped in (False, True):
        view = grid.flipped() if flipped else grid
        taken = [shape.range.flipped() if flipped else shape.range for shape in shapes]
        runs = [shape for shape in shapes if shape.flipped == flipped]
        for row, cells in enumerate(view.rows):
            for column, label in enumerate(cells):
                starts = label and _is_origin(label) and _is_origin(view.cell(row + 1, column))
                above = view.cell(row - 1, column)
                if (
                    starts
                    and not (titles.measure_of(above) or rough_month(above))
                    and not any(box.holds(row, column) for box in taken)
                ):
                    roles = {
                        role_of(view.cell(row - 1, at)): at for at in range(max(column - 3, 0), column + 3)
                    }
                    keys: dict[Role, int] = {role: roles[role] for role in KEYS[:-1] if role in roles}
                    rows = _origin_rows(view, row, column, False, bool(keys))
                    months = [rough_month(view.cell(at, column)) or 0 for at in rows[-2:]]
                    if keys or abs(months[-1] - months[0]) in (1, 3, 6, 12):
                        box = Box(max(row - 1, 0), min([column, *keys.values()]), rows[-1], column)
                        runs.append(Shape(grid, box, row - 1, column, rows, [], keys=keys, flipped=flipped))
                        taken.append(box)
        for run in runs:
            columns, last = [], run.origin_column
            for column in range(run.origin_column + 1, max(len(view.rows[row]) for row in run.rows)):
                other = any(box.holds(run.rows[-1], column) for box in taken if box != run.box)
                if other or column > max(last, run.box.right) + 3:
                    break
                if column not in run.columns and any(view.cell(row, column) for row in run.rows):
                    columns.append(last := column)
            yield replace(run, columns=columns)


def titles_over(shape: Shape, others: Sequence[Shape]) -> list[str]:
    """The words in and above a block's headings, nearest first, up to the block before it."""
    grid, box = shape.grid, shape.range
    boxes = [other.range for other in others if other.range != box]
    beside = any(
        other.right < box.left and other.top <= box.bottom and other.bottom >= box.top for other in boxes
    )
    columns = range(box.left - 1 if beside else 0, box.right + 1)
    first = box.top + 1 if shape.flipped else shape.rows[0]
    lines: list[str] = []
    for row in range(first - 1, max(box.top - REACH, 0) - 1, -1):
        cells = [grid.cell(row, column) for column in columns]
        if (row < box.top - 1 and sum(map(is_number, cells)) > 1) or any(
            other.holds(row, column) for other in boxes for column in (box.left, box.right)
        ):
            break
        wanted = [
            text for column, text in zip(columns, cells, strict=True)
            if row < box.top - 1 or shape.flipped or not shape.origin_column < column < min(shape.columns, default=0)
        ]  # fmt: skip
        lines += [text for text in wanted if re.search(r"[^\W\d]{2}|000\)", text) and age_count(text) is None]
    return lines
