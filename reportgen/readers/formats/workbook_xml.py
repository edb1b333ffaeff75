"""What a workbook's XML says that its reader does not: which cells are errors, and how far a sheet reaches."""

from __future__ import annotations

import html
import re
import zipfile

from reportgen.readers import limits
from reportgen.readers.formats.grid import column_number

NO_STORED_VALUE = "#FORMULA"
Flaws = dict[tuple[int, int], str]
_XLSX_PART = re.compile(rb"<(?:\w+:)?(c|row)(?=[\s/>])([^<>]*)>(\s*<(?:\w+:)?f\b)?")
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_XLSX_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)""")
_XLSX_VALUE = re.compile(rb"\s*(?:<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?)?\s*<(?:\w+:)?v>([^<]+)")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^<>]*)>")


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"[\s:]" + name + rb"""=(["'])(.*?)\1""", tag)
    return html.unescape(found[2].decode()) if found else ""


def xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    links = re.findall(rb"<(?:\w+:)?Relationship\s[^<>]*>", archive.read("xl/_rels/workbook.xml.rels"))
    targets = {_attribute(tag, b"Id"): _attribute(tag, b"Target") for tag in links}
    tags = re.findall(rb"<(?:\w+:)?sheet\s[^<>]*>", archive.read("xl/workbook.xml"))
    parts = {_attribute(tag, b"name"): targets.get(_attribute(tag, b"id"), "") for tag in tags}
    return {sheet: part[1:] if part.startswith("/") else f"xl/{part}" for sheet, part in parts.items()}


def scan_xlsx(xml: bytes, place: str, earlier: int) -> Flaws:
    """`earlier` counts the cells of the sheets before this one."""
    flaws: Flaws = {}
    columns: dict[bytes, int] = {}
    row = column = height = width = 0
    for part in _XLSX_PART.finditer(xml):
        kind, tag, formula = part.groups()
        # A row or a cell that does not give its place follows the one before.
        named = _XLSX_PLACE.search(tag)
        if kind == b"row":
            row, column = int(named[2]) if named else row + 1, 0
            continue
        if named and named[1] not in columns:
            columns[named[1]] = column_number(named[1][:5].decode().upper()) + 1
        row, column = (int(named[2]), columns[named[1]]) if named else (row, column + 1)
        if tag.endswith(b"/"):
            continue
        if row > height or column > width:
            height, width = max(height, row), max(width, column)
            limits.check_cells(earlier + height * width, place)
        held = typed[1] if (typed := _XLSX_TYPE.search(tag)) else b""
        if formula or held == b"e":
            value = _XLSX_VALUE.match(xml, part.end(2) + 1)
            if held == b"e" or not (value or held == b"str"):
                flaws[row - 1, column - 1] = value[1].decode() if value else NO_STORED_VALUE
    return flaws


def scan_ods(xml: bytes, place: str) -> dict[str, Flaws]:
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
