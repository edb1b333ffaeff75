"""Tables down one worksheet, formatted and set up for printing."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from reportgen.documents.model import Front
from reportgen.documents.sheets import caption, cell_text
from reportgen.exhibit import BLANK, ENTERED, TABLE_REFERENCE, Cell, RowStyle, Table
from reportgen.formats import MISSING, Units, exists
from reportgen.render.branding import TINT, shade
from reportgen.render.excel.formulas import Placed, excel_formula

GREY, WARN, OPEN = "#5d6672", "#9c3d10", "#fff0b3"
INPUT: dict[str, Any] = {"font_color": "#0000ff"}
FIXED: dict[str, Any] = {"font_color": GREY, "italic": True}
FIRST_ROW = 3
# Widths are in characters, and heights in points.
LEAST_WIDTH, MOST_WIDTH, LINE_HEIGHT = 11, 44, 13
MOST_HEIGHT = 409
# What a page holds at full size, and the most width that it is shrunk to hold.
PAGE_ROWS, UNSHRUNK_WIDTH, PAGE_WIDTH = 36, 140, 230
_PAPERS = {"letter": 1, "a4": 9}


class Styles:
    """Each format is made once."""

    def __init__(self, book: Any, front: Front) -> None:
        self.book, self.accent, self.units = book, front.presentation.accent, front.units
        self.tint = shade(self.accent, TINT)
        self._made: dict[object, Any] = {}

    def __call__(self, **properties: Any) -> Any:
        key = tuple(properties.items())
        if key not in self._made:
            self._made[key] = self.book.add_format({"valign": "top"} | properties)
        return self._made[key]

    def of_cell(self, cell: Cell, is_text: bool, row: RowStyle | None, role: Mapping[str, Any]) -> Any:
        look: dict[str, Any] = {"align": "left" if is_text else "right", **role}
        if isinstance(cell.value, str):
            look |= {"text_wrap": True, "num_format": "@"}
        else:
            digits = self.units.digits(cell.kind or "amount") if cell.digits is None else cell.digits
            figure = "#,##0" + f".{'0' * digits}" * (digits > 0) + "%" * (cell.kind == "percent")
            look["num_format"] = f"{figure}_);({figure});{figure}_);@_)"
        if row in ("total", "subtotal", "rule"):
            look |= {"top": 1, "top_color": GREY}
        if row not in (None, "rule") or cell.mark in ("override", "flag"):
            look["bold"] = True
        if row == "selected" or cell.mark == "open":
            look["bg_color"] = OPEN if cell.mark == "open" else self.tint
        if cell.mark == "excluded":
            look["font_strikeout"] = True
        if cell.mark == "flag":
            look["font_color"] = WARN
        if cell.mark == "override" and not isinstance(cell.value, str):
            look["num_format"] = look["num_format"].replace("_);(", '"†";(', 1)
        return self(**look)


def column_widths(tables: Sequence[Table], units: Units) -> list[float]:
    widths = [float(LEAST_WIDTH)] * max((len(table.columns) for table in tables), default=1)
    for table in tables:
        for index, column in enumerate(table.columns):
            cells = table.cells(column)
            figures = [cell for cell in cells if not isinstance(cell.value, str) and exists(cell.value)]
            longest = max(figures, key=lambda cell: abs(float(cell.value or 0)), default=Cell(BLANK))
            texts = [cell_text(longest, units) + "()", *column.heading.split()]
            texts += [cell.value for cell in cells if isinstance(cell.value, str)]
            widths[index] = max(widths[index], min(max(map(len, texts)) + 1.5, MOST_WIDTH))
    return widths


class Sheet:
    """Tables are placed on every sheet before any is written, since formulas reach across sheets."""

    def __init__(self, name: str, tables: Sequence[Table], styles: Styles, titles: Mapping[str, str]) -> None:
        self.name, self.styles, self.titles = name, styles, titles
        self.worksheet = styles.book.add_worksheet(name)
        self.widths = column_widths(tables, styles.units)
        self.placed: list[Placed] = []
        self.breaks: list[int] = []
        self.across = math.ceil(sum(self.widths) / PAGE_WIDTH)
        page_rows = PAGE_ROWS * max(sum(self.widths) / self.across / UNSHRUNK_WIDTH, 1)
        self.end, page_top = FIRST_ROW, 0
        for table in tables:
            first = self.end + 3 + any(column.group for column in table.columns) + table.numbered
            self.placed.append(Placed(table, name, self.end, first))
            end = first + len(table.columns[0].values) + table.has_total + len(list(self._notes(table))) + 1
            if end - page_top > page_rows and len(self.placed) > 1:
                self.breaks.append(page_top := self.end)
            self.end = end

    def _lines(self, table: Table) -> list[int]:
        """How many lines each row's text wraps to. Not every viewer fits a row to its text."""
        lines = [1] * len(table.columns[0].values)
        for column, width in zip(table.columns, self.widths, strict=False):
            for row, cell in enumerate(column.body):
                if isinstance(cell.value, str) and len(cell.value) > width:
                    lines[row] = max(lines[row], len(textwrap.wrap(cell.value, int(width))))
        return lines

    def _notes(self, table: Table) -> Iterator[str]:
        sibling = table.key.partition(".")[0] + "."

        def title(key: str) -> str:
            found = self.titles.get(key) or self.titles.get(sibling + key)
            return f"“{found}”" if found else "the data"

        for note in ["   ".join(table.column_notes()), *table.notes]:
            text = TABLE_REFERENCE.sub(lambda found: title(found[1]), note)
            yield from textwrap.wrap(text, int(min(max(sum(self.widths), 90), PAGE_WIDTH)))

    def text(self, row: int, column: int, text: str, **look: Any) -> None:
        self.worksheet.write_string(row, column, text, self.styles(**look))

    def set_up(self, title: str, front: Front, byline: str) -> None:
        sheet = self.worksheet
        self.text(0, 0, title, bold=True, font_size=14, font_color=self.styles.accent)
        self.text(1, 0, byline, font_color=GREY)
        for index, width in enumerate(self.widths):
            sheet.set_column(index, index, width)
        sheet.set_default_row(LINE_HEIGHT)
        sheet.set_row(0, 20)
        sheet.hide_gridlines(2)
        sheet.freeze_panes(2, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_landscape()
        sheet.set_paper(_PAPERS[front.presentation.paper])
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(self.across, 0)
        sheet.set_h_pagebreaks(self.breaks)
        sheet.repeat_rows(0, 1)
        if self.across > 1:
            sheet.repeat_columns(0)
        firm = (front.presentation.firm or "")[:60].replace("&", "&&")
        sheet.set_footer(f"&L{' · '.join(filter(None, [firm, 'Confidential']))}&RPage &P of &N")

    def write_tables(self, places: Mapping[str, Placed], labels: Mapping[str, str]) -> None:
        for here in self.placed:
            table = here.table
            self.text(here.top, 0, table.title, bold=True, font_size=11, font_color=self.styles.accent)
            details = [labels.get(table.key), caption(table, self.styles.units)]
            self.text(here.top + 1, 0, " · ".join(filter(None, details)), font_color=GREY, font_size=9)
            self.worksheet.set_row(here.top, LINE_HEIGHT + 3)
            for row, lines in enumerate(self._lines(table), here.first):
                self.worksheet.set_row(row, min(lines * LINE_HEIGHT, MOST_HEIGHT))
            self._write_headings(here)
            self._write_cells(here, places)
            below = here.first + len(table.columns[0].values) + table.has_total
            for row, note in enumerate(self._notes(table), below):
                self.text(row, 0, note, font_color=GREY, font_size=9)

    def _write_headings(self, here: Placed) -> None:
        table, accent = here.table, self.styles.accent
        look = {"bold": True, "font_color": "#ffffff", "bg_color": accent, "valign": "bottom"}
        row, start = here.first - 1 - table.numbered, 0
        if any(column.group for column in table.columns):
            for group, members in groupby(table.columns, lambda column: column.group):
                span, style = (
                    len(list(members)),
                    self.styles(**look, align="center", left=1, left_color="#ffffff"),
                )
                if span > 1:
                    self.worksheet.merge_range(row - 1, start, row - 1, start + span - 1, "", style)
                self.worksheet.write_string(row - 1, start, group, style)
                start += span
        lines = 1
        for index, column in enumerate(table.columns):
            align = "left" if column.kind == "text" else "right"
            self.text(row, index, column.heading, **look, align=align, text_wrap=True)
            lines = max(lines, len(textwrap.wrap(column.heading, int(self.widths[index]))))
            if table.numbered:
                self.text(
                    row + 1,
                    index,
                    f"({index})" if index else "",
                    align=align,
                    font_color=GREY,
                    bg_color=self.styles.tint,
                )
        self.worksheet.set_row(row, lines * LINE_HEIGHT + 2)

    def _write_cells(self, here: Placed, places: Mapping[str, Placed]) -> None:
        sheet, table = self.worksheet, here.table
        for index, (column, cells) in enumerate(here.cells.items()):
            for row, cell in enumerate(cells):
                value, row_style = cell.value, table.row_style(row)
                if value == BLANK and not row_style:
                    continue
                formula, is_text = excel_formula(here, column, row, places), isinstance(value, str)
                entered = column.cell_formulas.get(row) == ENTERED
                role = {} if formula or is_text else INPUT if entered else FIXED
                style = self.styles.of_cell(cell, column.kind == "text", row_style, role)
                stored = value if isinstance(value, str) else float(value) if exists(value) else MISSING
                if formula:
                    sheet.write_formula(here.first + row, index, formula, style, stored)
                elif stored == BLANK:
                    sheet.write_blank(here.first + row, index, None, style)
                else:
                    write = sheet.write_string if isinstance(stored, str) else sheet.write_number
                    write(here.first + row, index, stored, style)
