"""The scan of `workbook_xml`, for the records of an xlsb workbook. Their layout is from Microsoft's [MS-XLSB]."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator

from reportgen.readers import limits
from reportgen.readers.formats.workbook_xml import Scan, linked_parts

ROW, SHEET = 0, 156
FILLED_CELLS, ERROR_CELLS = range(2, 12), (3, 11)
HIDDEN_ROW = 0x10
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def _packed(data: bytes, at: int) -> tuple[int, int]:
    """A number written seven bits to a byte, and where it ends."""
    value = 0
    for shift in (0, 7, 14, 21):
        value, at = value | (data[at] & 0x7F) << shift, at + 1
        if data[at - 1] < 0x80:
            break
    return value, at


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _packed(data, at)
        size, at = _packed(data, at)
        yield kind, data[at : at + size]
        at += size


def _whole(body: bytes, at: int = 0) -> int:
    return int.from_bytes(body[at : at + 4], "little", signed=True)


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(_whole(body, at), 0)
    return body[at + 4 : end].decode("utf-16-le"), end


def xlsb_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    parts, sheets = linked_parts(archive, "workbook.bin"), {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == SHEET:
            link, end = _text(body, 8)
            sheets[_text(body, end)[0]] = parts.get(link, "")
    return sheets


def scan_xlsb(data: bytes, place: str, earlier: int) -> Scan:
    """`earlier` counts the cells of the sheets before this one."""
    scan = Scan()
    row = height = width = 0
    for kind, body in _records(data):
        if kind == ROW:
            row = _whole(body)
            if body[11] & HIDDEN_ROW:
                scan.hidden.append(range(row, row + 1))
        elif kind in FILLED_CELLS:
            column = _whole(body)
            if row >= height or column >= width:
                height, width = max(height, row + 1), max(width, column + 1)
                limits.check_cells(earlier + height * width, place)
            if kind in ERROR_CELLS:
                scan.flaws[row, column] = _ERRORS.get(body[8], "#ERROR")
    return scan
