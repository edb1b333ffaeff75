"""A workbook as .xlsx, through XlsxWriter. Every formula is stored with its value, so any viewer shows figures."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from reportgen.documents.workbook import Tab, Workbook
from reportgen.formats import long_date
from reportgen.render.excel.worksheet import FIXED, GREY, INPUT, Sheet, Styles

NAME_LENGTH = 31
_LEGEND: list[tuple[str, dict[str, Any], str]] = [
    (
        "Blue",
        INPUT,
        "Data or a selection. Type over it, or over any selected factor, and the summary follows.",
    ),
    ("Black", {}, "A formula."),
    ("Gray italic", FIXED, "A fitted, simulated or other value from the report. It does not recalculate."),
]


def _sheet_names(tabs: Sequence[Tab]) -> list[str]:
    """Short, distinct and free of the characters that Excel refuses. A long name keeps the basis at its end."""
    names: dict[str, str] = {}
    for tab in tabs:
        title = re.sub(r"[\[\]:*?/\\\x00-\x1f]|[^\x00-\uffff]", " ", tab.title.replace("'", "’"))
        name, _, basis = (
            f"{tab.number or ''} {title}".strip().replace("direct and assumed", "gross").rpartition(", ")
        )
        name, end = (
            (name, f", {basis}")
            if basis in ("net", "gross")
            else (", ".join(filter(None, [name, basis])), "")
        )
        while True:
            room = NAME_LENGTH - len(end)
            short = (name if len(name) <= room else name[: room - 1].rstrip() + "…") + end
            if short.lower() not in names:
                break
            end += "+"
        names[short.lower()] = short
    return list(names.values())


def xlsx_bytes(workbook: Workbook) -> bytes:
    front, buffer = workbook.front, io.BytesIO()
    options = {"in_memory": True, "default_format_properties": {"font_name": "Calibri", "font_size": 10}}
    day = front.valuation_date
    byline = " · ".join(
        filter(None, [front.company, long_date(day) if day else "", "Confidential", *front.marks])
    )
    with xlsxwriter.Workbook(buffer, options) as book:
        book.set_properties(
            {
                "title": workbook.title,
                "subject": byline,
                "author": front.author or "",
                "company": front.presentation.firm or "",
                "created": front.file_date,
            }
        )
        styles = Styles(book, front)
        titles = {table.key: table.title for tab in workbook.tabs for table in tab.tables}
        index = Sheet("Index", [workbook.headline], styles, titles)
        sheets = [
            Sheet(name, tab.tables, styles, titles)
            for name, tab in zip(_sheet_names(workbook.tabs), workbook.tabs, strict=True)
        ]
        places = {here.table.key: here for sheet in sheets for here in sheet.placed}
        index.widths = [22, 18, 18, 18, 30]
        index.set_up(workbook.title, front, byline)
        index.worksheet.set_portrait()
        index.write_tables(places, {})
        _write_index(index, workbook, sheets)
        for sheet, tab in zip(sheets, workbook.tabs, strict=True):
            sheet.set_up(f"Exhibit {tab.number}. " * bool(tab.number) + tab.title, front, byline)
            sheet.write_tables(places, workbook.labels)
    return buffer.getvalue()


def _write_index(index: Sheet, workbook: Workbook, sheets: Sequence[Sheet]) -> None:
    row, accent = index.end, index.styles.accent
    for name, look, meaning in _LEGEND:
        index.text(row, 0, name, **look)
        index.text(row, 1, meaning)
        row += 1
    index.text(
        row, 1, "Changes made here do not reach the documents: enter them in the engagement and rebuild."
    )
    if workbook.front.credit:
        row += 1
        index.worksheet.merge_range(row, 1, row, 4, "")
        index.text(row, 1, workbook.front.credit, font_color=GREY, font_size=9, text_wrap=True)
        index.worksheet.set_row(row, 12.5 * (len(workbook.front.credit) // 95 + 1))

    def link(row: int, sheet: Sheet, top: int, text: str, **look: Any) -> None:
        target = f"internal:'{sheet.name}'!A{top + 1}"
        index.worksheet.write_url(row, 1, target, index.styles(font_color=accent, **look), text)

    for sheet, tab in zip(sheets, workbook.tabs, strict=True):
        row += 2
        index.text(row, 0, f"Exhibit {tab.number}" if tab.number else "", bold=True, font_color=accent)
        link(row, sheet, 0, tab.title, bold=True)
        for here in sheet.placed:
            row += 1
            index.text(row, 0, workbook.labels.get(here.table.key, ""), font_color=GREY)
            link(
                row,
                sheet,
                here.top,
                ": ".join(filter(None, [here.table.title, here.table.subtitle])),
                underline=1,
            )
