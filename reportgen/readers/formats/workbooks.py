"""Excel and OpenDocument workbooks as grids."""

from __future__ import annotations

import io
import math
import re
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from reportgen.errors import ReportgenError, refusal, suggestion
from reportgen.readers import limits
from reportgen.readers.formats.grid import Grid, Stored, tidy
from reportgen.readers.formats.workbook_binary import scan_xlsb, xlsb_parts
from reportgen.readers.formats.workbook_xml import Scan, awaits_calculation, scan_ods, scan_xlsx, xlsx_parts

# 31 December 9999. A larger number in a date format is still a number.
LAST_SERIAL = 2_958_465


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


def _chosen(names: Sequence[str], wanted: Sequence[str], place: str) -> list[str]:
    by_key = {tidy(name).casefold(): name for name in names}
    for sheet in wanted:
        if tidy(sheet).casefold() not in by_key:
            raise refusal("no-such-sheet", f"There is no sheet '{sheet}'.", place, suggestion(sheet, names))
    return list(dict.fromkeys(by_key[tidy(sheet).casefold()] for sheet in wanted)) or list(names)


def _filled(rows: Sequence[Sequence[str]], runs: Iterable[range]) -> frozenset[int]:
    return frozenset(
        row for run in runs for row in range(run.start, min(run.stop, len(rows))) if any(rows[row])
    )


def _read_zipped(content: bytes, name: str, wanted: Sequence[str]) -> list[Grid]:
    """The library reads an error cell as a blank and lays each sheet out in full, so each is scanned first."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check_bytes(sum(item.file_size for item in archive.infolist()), limits.WORKBOOK_BYTES, name, True)
    is_ods, is_xlsb = (part in archive.namelist() for part in ("content.xml", "xl/workbook.bin"))
    scans = scan_ods(archive.read("content.xml"), name) if is_ods else {}
    parts = {} if is_ods else xlsb_parts(archive) if is_xlsb else xlsx_parts(archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = {item.name: item for item in workbook.sheets_metadata if item.typ == SheetTypeEnum.WorkSheet}
    grids, cells = [], 0
    for sheet in _chosen(list(sheets), wanted, name):
        scan, place = scans.get(sheet, Scan()), f"{name}, sheet '{sheet}'"
        if sheet in parts and is_xlsb:
            scan = scan_xlsb(archive.read(parts[sheet]), place, cells)
        elif sheet in parts:
            scan = scan_xlsx(archive.read(parts[sheet]), place, cells, awaits_calculation(archive))
        stored = workbook.get_sheet_by_name(sheet)
        cells += (stored.end[0] + 1) * (stored.end[1] + 1) if stored.end else 0
        limits.check_cells(cells, name)
        rows = [[cell_text(value) for value in row] for row in stored.to_python(skip_empty_area=False)]
        for (row, column), text in scan.flaws.items():
            rows += [[] for _ in range(len(rows), row + 1)]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        hidden = not wanted and sheets[sheet].visible != SheetVisibleEnum.Visible
        grids.append(Grid(name, rows, tidy(sheet), hidden, hidden_rows=_filled(rows, scan.hidden)))
    return grids


def _read_xls(content: bytes, name: str, wanted: Sequence[str]) -> list[Grid]:
    """xlrd keeps error cells and loads one sheet at a time, which the faster library does not do for xls."""
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE and 0 < cell.value < LAST_SERIAL:
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        return cell_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    def opened(formats: bool) -> Any:
        return xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            formatting_info=formats,
        )

    try:
        book = opened(formats=True)
    except Exception:
        # Only the formats say which rows are hidden, but some programs write formats that xlrd rejects.
        book = opened(formats=False)
    grids, cells, blanks = [], 0, bytes([xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK])
    for title in _chosen(book.sheet_names(), wanted, name):
        sheet = book.sheet_by_name(title)
        widths = [len(bytes(sheet.row_types(row).tolist()).rstrip(blanks)) for row in range(sheet.nrows)]
        while widths and not widths[-1]:
            widths.pop()
        cells += len(widths) * max(widths, default=0)
        limits.check_cells(cells, name)
        rows = [[text(cell) for cell in sheet.row_slice(row, 0, width)] for row, width in enumerate(widths)]
        hidden = _filled(
            rows, (range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden)
        )
        grids.append(Grid(name, rows, tidy(title), not wanted and bool(sheet.visibility), hidden_rows=hidden))
        book.unload_sheet(title)
    return grids


def read_workbook(content: bytes, name: str, sheets: Sequence[str] = ()) -> list[Grid]:
    limits.check_bytes(len(content), limits.WORKBOOK_BYTES, name)
    try:
        return (_read_zipped if content.startswith(b"PK") else _read_xls)(content, name, sheets)
    except (ReportgenError, ImportError, MemoryError):
        raise
    except Exception as error:
        # A damaged file can fail anywhere inside either library, with any kind of error.
        if (
            re.search("(?i)password|encrypted", str(error))
            or "EncryptedPackage".encode("utf-16-le") in content
        ):
            raise refusal(
                "unreadable", "The workbook has a password.", name, "Save a copy without one."
            ) from None
        message = "This is not an xlsx, xlsm, xlsb, xls or ods workbook, or it is damaged."
        raise refusal("unreadable", message, name, "Open it and save it again as xlsx.") from None
