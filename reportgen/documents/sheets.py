"""Tables arranged into numbered sheets. A table too wide for the page is split, never cut off."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from reportgen.arrays import round_half_up
from reportgen.exhibit import Cell, Column, Table
from reportgen.formats import Units, exists

# Points, matching assets/styles, on the smaller of Letter and A4.
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 466, 688
PORTRAIT_HEIGHT, LANDSCAPE_HEIGHT = 625, 462
DIGIT_WIDTH, LETTER_WIDTH, CELL_PADDING, WRAPPED_TEXT_WIDTH = 4.0, 4.4, 9, 80
ROW_HEIGHT, NOTE_HEIGHT = 11.6, 9.5
ROUNDING_NOTE = "Figures are computed unrounded, so printed amounts may differ by rounding."


@dataclass(frozen=True, eq=False)
class Part:
    """Some columns of a table, by position. Each part starts with the label column."""

    table: Table
    columns: Sequence[int]
    number: int = 1
    of: int = 1


@dataclass(frozen=True, eq=False)
class Sheet:
    label: str
    parts: Sequence[Part]
    landscape: bool


@dataclass(frozen=True, eq=False)
class Exhibit:
    number: int
    title: str
    tables: Sequence[Table]
    sheets: Sequence[Sheet]


def cell_text(cell: Cell, units: Units) -> str:
    return (
        cell.value
        if isinstance(cell.value, str)
        else units.cell(cell.value, cell.kind or "amount", cell.digits)
    )


def caption(table: Table, units: Units) -> str:
    """The subtitle with the units that its figures are in."""
    kinds = {
        cell.kind
        for column in table.columns
        for cell in table.cells(column)
        if not isinstance(cell.value, str)
    }
    unit = units.caption if "amount" in kinds else "US dollars" if "dollars" in kinds else ""
    text = " · ".join(filter(None, [table.subtitle, unit]))
    return text[:1].upper() + text[1:]


def footnotes(table: Table, units: Units) -> list[str]:
    rounded = any(column.formula or not _foots(table, column, units) for column in table.columns)
    return [*table.notes, *[ROUNDING_NOTE] * rounded]


def _foots(table: Table, column: Column, units: Units) -> bool:
    if column.total is not True and "total" not in table.row_styles.values():
        return True
    shown = [
        float(
            round_half_up(
                units.displayed(cell.value, column.kind), column.digits or units.digits(column.kind)
            )
        )
        for cell in table.cells(column)
        if not isinstance(cell.value, str) and exists(cell.value)
    ]
    if column.total is not True:
        return not any(
            cell.kind == "amount" and not isinstance(cell.value, str) for cell in table.cells(column)
        )
    return not shown or math.isclose(sum(shown[:-1]), shown[-1], rel_tol=1e-13, abs_tol=1e-9)


@lru_cache(maxsize=512)
def _extent(table: Table, units: Units) -> list[tuple[float, int]]:
    """Each column's width, and the length of its longest words."""
    extent = []
    for column in table.columns:
        cells = table.cells(column)
        letters = max((len(cell.value) for cell in cells if isinstance(cell.value, str)), default=0)
        digits = max(
            (len(cell_text(cell, units)) for cell in cells if not isinstance(cell.value, str)), default=0
        )
        heading = max(map(len, column.heading.split()), default=0)
        width = max(
            heading * LETTER_WIDTH, min(letters * LETTER_WIDTH, WRAPPED_TEXT_WIDTH), digits * DIGIT_WIDTH
        )
        extent.append((width + CELL_PADDING, letters))
    return extent


def split(table: Table, units: Units, room: float = PORTRAIT_WIDTH) -> list[Part]:
    label, *widths = (width for width, _ in _extent(table, units))
    # Aim for parts of equal width, so that the last is not a lone column.
    target = sum(widths) / max(math.ceil(sum(widths) / (room - label)), 1)
    groups: list[list[int]] = [[0]]
    used = 0.0
    for index, width in enumerate(widths, 1):
        if used and (label + used + width > room or used >= target):
            groups.append([0])
            used = 0.0
        groups[-1].append(index)
        used += width
    return [Part(table, group, number, len(groups)) for number, group in enumerate(groups, 1)]


def _height(part: Part, units: Units, width: float) -> float:
    table = part.table
    columns = [table.columns[index] for index in part.columns]
    wraps = max(_extent(table, units)[index][1] for index in part.columns) // 45
    heading_lines = 1 + any(column.group for column in columns) + 2 * table.numbered
    rows = (len(table.columns[0].values) + table.has_total) * (1 + wraps) + heading_lines
    notes = ["    ".join(table.column_notes()), *footnotes(table, units)]
    return 46 + rows * ROW_HEIGHT + sum(math.ceil(len(note) * 3.5 / width) for note in notes) * NOTE_HEIGHT


def exhibit(number: int, title: str, tables: Sequence[Table], units: Units) -> Exhibit:
    pages: list[tuple[bool, list[Part]]] = []
    room = 0.0
    for table in tables:
        fits_here = (
            bool(pages) and pages[-1][0] and _height(split(table, units)[0], units, LANDSCAPE_WIDTH) <= room
        )
        landscape = table.landscape or fits_here or len(split(table, units)) > 1
        width, height = (
            (LANDSCAPE_WIDTH, LANDSCAPE_HEIGHT) if landscape else (PORTRAIT_WIDTH, PORTRAIT_HEIGHT)
        )
        for part in split(table, units, width):
            needed = _height(part, units, width)
            if not pages or pages[-1][0] != landscape or needed > room:
                pages.append((landscape, []))
                room = height
            pages[-1][1].append(part)
            room -= needed
    sheets = [
        Sheet(f"Exhibit {number}" + (f", Sheet {index}" if len(pages) > 1 else ""), parts, landscape)
        for index, (landscape, parts) in enumerate(pages, 1)
    ]
    return Exhibit(number, title, tables, sheets)


def sheet_labels(exhibits: Iterable[Exhibit]) -> dict[str, str]:
    """Where each table starts, by its key."""
    sheets = (sheet for item in exhibits for sheet in item.sheets)
    return {part.table.key: sheet.label for sheet in sheets for part in sheet.parts if part.number == 1}


def numbered(groups: Iterable[tuple[str, Sequence[Table]]], units: Units) -> list[Exhibit]:
    """One exhibit for each titled group that has tables."""
    filled = [(title, tables) for title, tables in groups if tables]
    return [exhibit(number, title, tables, units) for number, (title, tables) in enumerate(filled, 1)]
