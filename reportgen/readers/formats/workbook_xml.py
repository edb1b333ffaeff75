"""What a workbook's XML says that its reader does not: errors, hidden rows, and how far a sheet reaches."""

from __future__ import annotations

import html
import re
import zipfile
from dataclasses import dataclass, field

from reportgen.readers import limits
from reportgen.readers.formats.grid import column_number

NO_STORED_VALUE = "#FORMULA"
_XLSX_PART = re.compile(
    rb"<(?:\w+:)?(c|row)(?=[\s/>])([^<>]*)>(?:(\s*<(?:\w+:)?f\b)|(\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v></(?:\w+:)?v>)?\s*</))?"
)
_XLSX_HIDDEN = re.compile(rb"""\shidden\s*=\s*["'](1|true)""")
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_XLSX_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)""")
_XLSX_VALUE = re.compile(rb"\s*(?:<(?:\w+:)?f\b[^<>]*>(?:[^<]*</(?:\w+:)?f>)?)?\s*<(?:\w+:)?v>([^<]+)")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[ />])([^<>]*)>")


@dataclass
class Scan:
    """One sheet: the text of each cell that has no usable value, and the runs of hidden rows."""

    flaws: dict[tuple[int, int], str] = field(default_factory=dict)
    hidden: list[range] = field(default_factory=list)


def _attribute(tag: bytes, name: bytes) -> str:
    found = re.search(rb"[\s:]" + name + rb"""=(["'])(.*?)\1""", tag)
    return html.unescape(found[2].decode()) if found else ""


def linked_parts(archive: zipfile.ZipFile, workbook: str) -> dict[str, str]:
    """The path in the archive of each part that the workbook links to, by the link's name."""
    links = re.findall(rb"<(?:\w+:)?Relationship\s[^<>]*>", archive.read(f"xl/_rels/{workbook}.rels"))
    targets = {_attribute(tag, b"Id"): _attribute(tag, b"Target") for tag in links}
    return {link: part[1:] if part.startswith("/") else f"xl/{part}" for link, part in targets.items()}


def xlsx_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    parts = linked_parts(archive, "workbook.xml")
    tags = re.findall(rb"<(?:\w+:)?sheet\s[^<>]*>", archive.read("xl/workbook.xml"))
    return {_attribute(tag, b"name"): parts.get(_attribute(tag, b"id"), "") for tag in tags}


def awaits_calculation(archive: zipfile.ZipFile) -> bool:
    """A program that writes formulas but cannot work them out asks for that to be done on opening."""
    return bool(re.search(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""", archive.read("xl/workbook.xml")))


def scan_xlsx(xml: bytes, place: str, earlier: int, uncalculated: bool) -> Scan:
    """`earlier` counts the cells of the sheets before this one."""
    scan, zeros = Scan(), []
    columns: dict[bytes, int] = {}
    row = column = height = width = 0
    for part in _XLSX_PART.finditer(xml):
        kind, tag, formula, empty = part.groups()
        # A row or a cell that does not give its place follows the one before.
        named = _XLSX_PLACE.search(tag)
        if kind == b"row":
            row, column = int(named[2]) if named else row + 1, 0
            if _XLSX_HIDDEN.search(tag):
                scan.hidden.append(range(row - 1, row))
            continue
        if named and named[1] not in columns:
            columns[named[1]] = column_number(named[1][:5].decode().upper()) + 1
        row, column = (int(named[2]), columns[named[1]]) if named else (row, column + 1)
        if empty or tag.endswith(b"/"):
            continue
        if row > height or column > width:
            height, width = max(height, row), max(width, column)
            limits.check_cells(earlier + height * width, place)
        held = typed[1] if (typed := _XLSX_TYPE.search(tag)) else b""
        if formula or held == b"e":
            value = _XLSX_VALUE.match(xml, part.end(2) + 1)
            if held == b"e" or not (value or held == b"str"):
                scan.flaws[row - 1, column - 1] = value[1].decode() if value else NO_STORED_VALUE
            elif value and not value[1].strip(b"0."):
                zeros.append((row - 1, column - 1))
            elif value:
                # The writer stored real results, so its zeros are results too.
                uncalculated = False
    if uncalculated:
        scan.flaws |= dict.fromkeys(zeros, NO_STORED_VALUE)
    return scan


def scan_ods(xml: bytes, place: str) -> dict[str, Scan]:
    sheets: dict[str, Scan] = {}
    scan = Scan()
    row = next_row = column = height = width = earlier = 0
    for part in _ODS_PART.finditer(xml):
        kind, tag = part.groups()
        repeats = int(_attribute(tag, rb"number-\w+-repeated") or 1) if b"-repeated" in tag else 1
        if kind == b"table":
            scan = sheets.setdefault(_attribute(tag, b"name"), Scan())
            earlier, next_row, height, width = earlier + height * width, 0, 0, 0
        elif kind == b"table-row":
            row, next_row, column = next_row, next_row + repeats, 0
            if _attribute(tag, b"visibility") in ("collapse", "filter"):
                scan.hidden.append(range(row, next_row))
        else:
            if b'value-type="error"' in tag or (
                b":formula=" in tag and b"value-type" not in tag and tag.endswith(b"/")
            ):
                scan.flaws[row, column] = "#ERROR" if b'"error"' in tag else NO_STORED_VALUE
            column += repeats
            if b"value" in tag or b":formula=" in tag:
                height, width = next_row, max(width, column)
                limits.check_cells(earlier + height * width, place)
    return sheets
