"""Excel and OpenDocument workbooks as grids.

The library reads an error cell as a blank and lays each sheet out in full, so the XML is scanned first, for errors
and for size.
"""

from __future__ import annotations

import html
import io
import math
import re
import zipfile
import zlib
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from reportgen.errors import refusal, suggestion
from reportgen.readers import limits
from reportgen.readers.grid import Grid, Stored, column_number, tidy

NO_STORED_VALUE = "#FORMULA"
Flaws = dict[tuple[int, int], str]
_XLSX_CELL = re.compile(rb'<(?:\w+:)?c ([^<>]*?)\br="([A-Z]{1,3})(\d+)"([^<>]*)(?<!/)>(<(?:\w+:)?f\b)?')
_XLSX_VALUE = re.compile(rb"(?:<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?)?\s*<(?:\w+:)?v>([^<]+)")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^<>]*)>")


def cell_text(value: Any) -> str:
    """A typed value as a grid holds it."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else Stored(repr(float(value)).removesuffix(".0"))
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else Stored(value) if isinstance(value, int) else tidy(str(value))


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"[\s:]" + name + rb"""=(["'])(.*?)\1""", tag)
    return html.unescape(found[2].decode()) if found else ""


def _xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = re.findall(rb"<(?:\w+:)?Relationship\s[^<>]*>", archive.read("xl/_rels/workbook.xml.rels"))
    targets = {_attribute(tag, b"Id"): _attribute(tag, b"Target") for tag in links}
    tags = re.findall(rb"<(?:\w+:)?sheet\s[^<>]*>", archive.read("xl/workbook.xml"))
    parts = {_attribute(tag, b"name"): targets.get(_attribute(tag, b"id"), "") for tag in tags}
    return {sheet: part[1:] if part.startswith("/") else f"xl/{part}" for sheet, part in parts.items()}


def _scan_xlsx(xml: bytes, place: str) -> Flaws:
    flaws: Flaws = {}
    columns, last_row = set(), 0
    for cell in _XLSX_CELL.finditer(xml):
        before, letters, row, after, formula = cell.groups()
        columns.add(letters)
        last_row = max(last_row, int(row))
        kind = before + after
        if formula or b't="e"' in kind:
            value = _XLSX_VALUE.match(xml, cell.end(4) + 1)
            if b't="e"' in kind or not (value or b't="str"' in kind):
                flaws[int(row) - 1, column_number(letters.decode())] = (
                    value[1].decode() if value else NO_STORED_VALUE
                )
    limits.check_cells(
        last_row * max((column_number(name.decode()) + 1 for name in columns), default=0), place
    )
    return flaws


def _scan_ods(xml: bytes, place: str) -> dict[str, Flaws]:
    sheets: dict[str, Flaws] = {}
    flaws: Flaws = {}
    row = next_row = column = height = width = earlier = 0
    for part in _ODS_PART.finditer(xml):
        kind, tag = part.groups()
        repeats = int(_attribute(tag, rb"number-\w+-repeated") or 1) if b"-repeated" in tag else 1
        if kind == b"table":
            flaws = sheets.setdefault(_attribute(tag, b"name"), {})
            earlier, next_row, height, width = earlier + height * width, 0, 0, 0
        elif kind == b"table-row":
            row, next_row, column = next_row, next_row + repeats, 0
        else:
            if b'value-type="error"' in tag or (
                b":formula=" in tag and b"value-type" not in tag and tag.endswith(b"/")
            ):
                flaws[row, column] = "#ERROR" if b'"error"' in tag else NO_STORED_VALUE
            column += repeats
            if b"value" in tag or b":formula=" in tag:
                height, width = next_row, max(width, column)
                limits.check_cells(earlier + height * width, place)
    return sheets


def _chosen(names: Sequence[str], wanted: Sequence[str], place: str) -> list[str]:
    by_key = {tidy(name).casefold(): name for name in names}
    for sheet in wanted:
        if tidy(sheet).casefold() not in by_key:
            raise refusal("no-such-sheet", f"There is no sheet '{sheet}'.", place, suggestion(sheet, names))
    return list(dict.fromkeys(by_key[tidy(sheet).casefold()] for sheet in wanted)) or list(names)


def _read(content: bytes, name: str, wanted: Sequence[str]) -> list[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
    flaws: dict[str, Flaws] = {}
    parts = {}
    if archive:
        limits.check_bytes(
            sum(item.file_size for item in archive.infolist()), limits.WORKBOOK_BYTES, name, True
        )
        if "content.xml" in archive.namelist():
            flaws = _scan_ods(archive.read("content.xml"), name)
        else:
            parts = _xlsx_parts(archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {item.name: item for item in workbook.sheets_metadata if item.typ == SheetTypeEnum.WorkSheet}
    grids, cells = [], 0
    for sheet in _chosen(list(sheets), wanted, name):
        if archive and sheet in parts:
            flaws[sheet] = _scan_xlsx(archive.read(parts[sheet]), f"{name}, sheet '{sheet}'")
        stored = workbook.get_sheet_by_name(sheet)
        cells += (stored.end[0] + 1) * (stored.end[1] + 1) if stored.end else 0
        limits.check_cells(cells, name)
        rows = [[cell_text(value) for value in row] for row in stored.to_python(skip_empty_area=False)]
        for (row, column), text in flaws.get(sheet, {}).items():
            rows += [[] for _ in range(len(rows), row + 1)]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        hidden = not wanted and sheets[sheet].visible != SheetVisibleEnum.Visible
        grids.append(Grid(name, rows, tidy(sheet), hidden))
    return grids


def read_workbook(content: bytes, name: str, sheets: Sequence[str] = ()) -> list[Grid]:
    from python_calamine import CalamineError, PasswordError

    limits.check_bytes(len(content), limits.WORKBOOK_BYTES, name)
    try:
        return _read(content, name, sheets)
    except PasswordError:
        raise refusal(
            "unreadable", "The workbook has a password.", name, "Save a copy without one."
        ) from None
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        KeyError,
        ValueError,
        OSError,
        EOFError,
        RuntimeError,
    ):
        message = "This is not an xlsx, xlsm, xls or ods workbook, or it is damaged."
        raise refusal("unreadable", message, name, "Open it and save it again as xlsx.") from None
