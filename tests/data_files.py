"""Writes rows as each kind of data file, and reads them back through the loss reader."""

import csv
import gzip
import io
import struct
import zipfile

import numpy as np
import pandas as pd

from reportgen.readers.formats import large_tables
from reportgen.readers.layouts import runs as layouts
from reportgen.readers.loss_runs import parallel as pieces
from reportgen.readers.loss_runs import tallies as claim_tallies
from reportgen.readers.losses import Source, read_losses
from reportgen.readers.options import ReadOptions

PAID = [[100, 1250, 1400], [110, 1300], [120]]
REPORTED = [[900, 1500, 1550], [950, 1600], [990]]


def as_text(rows, delimiter=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets, hidden=(), hidden_rows=()):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(list(row))
        for row in hidden_rows:
            sheet.row_dimensions[row + 1].hidden = True
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_xls(sheets, hidden_rows=()):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(index, column, value)
            sheet.row(index).hidden = index in hidden_rows
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_ods(sheets, hidden_rows=()):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for index, row in enumerate(rows):
            sheet.addElement(
                line := table.TableRow(visibility="filter" if index in hidden_rows else "visible")
            )
            for value in row or [None]:
                if isinstance(value, str):
                    (cell := table.TableCell(valuetype="string")).addElement(text.P(text=value))
                else:
                    cell = (
                        table.TableCell()
                        if value is None
                        else table.TableCell(valuetype="float", value=value)
                    )
                line.addElement(cell)
    book.write(content := io.BytesIO())
    return content.getvalue()


def as_xlsb(sheets, hidden_rows=()):
    """The fewest records of [MS-XLSB] that make a workbook. A cell of bytes is an error's code."""

    def packed(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + packed(value >> 7)

    def record(kind, body=b""):
        return packed(kind) + packed(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(column, value):
        place = struct.pack("<II", column, 0)
        if isinstance(value, bytes):
            return record(3, place + value)
        return (
            record(6, place + text(value))
            if isinstance(value, str)
            else record(5, place + struct.pack("<d", value))
        )

    def links(targets):
        kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
        tags = (
            f'<Relationship Id="rId{at}" Type="{kinds}/{kind}" Target="{to}"/>'
            for at, (kind, to) in enumerate(targets)
        )
        return f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{"".join(tags)}</Relationships>'

    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        tabs = b""
        for at, (name, rows) in enumerate(sheets.items()):
            tabs += record(156, struct.pack("<II", 0, at + 1) + text(f"rId{at}") + text(name))
            cells = b"".join(
                record(0, struct.pack("<IIHBBBI", index, 0, 300, 0, 16 if index in hidden_rows else 0, 0, 0))
                + b"".join(cell(column, value) for column, value in enumerate(row) if value is not None)
                for index, row in enumerate(rows)
            )
            size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
            archive.writestr(
                f"xl/worksheets/sheet{at}.bin",
                record(129) + size + record(145) + cells + record(146) + record(130),
            )
        archive.writestr(
            "xl/workbook.bin",
            record(131) + record(143) + tabs + record(144) + record(157, bytes(26)) + record(132),
        )
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            links(("worksheet", f"worksheets/sheet{at}.bin") for at in range(len(sheets))),
        )
        archive.writestr("_rels/.rels", links([("officeDocument", "xl/workbook.bin")]))
        archive.writestr(
            "[Content_Types].xml",
            '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
            '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/></Types>',
        )
    return content.getvalue()


def frame(rows):
    width = max(map(len, rows))
    cells = [
        ["" if cell is None else str(cell) for cell in [*row, *[None] * (width - len(row))]] for row in rows
    ]
    return pd.DataFrame(cells, columns=[" " * (index + 1) for index in range(width)])


def parquet(rows):
    frame(rows).to_parquet(content := io.BytesIO())
    return content.getvalue()


FORMATS = [
    as_text,
    lambda rows: as_text(rows, ";", "cp1252" if "−" not in str(rows) else "utf-8-sig"),
    lambda rows: as_text(rows, "\t", "utf-16"),
    lambda rows: gzip.compress(as_text(rows, "|", "utf-8-sig")),
    lambda rows: as_xlsx({"Sheet1": rows}),
    lambda rows: as_xls({"Sheet1": rows}),
    lambda rows: as_xlsb({"Sheet1": rows}),
    lambda rows: as_ods({"Sheet1": rows}),
    frame,
    parquet,
]


def treat_as_large(patch):
    """Read by column, in pieces of a few rows."""
    patch.setattr(layouts, "LARGE_BYTES", 0)
    patch.setattr(layouts, "LARGE_ROWS", 0)
    patch.setattr(large_tables, "BLOCK_BYTES", 256)
    patch.setattr(pieces, "ROWS", 3)
    patch.setattr(claim_tallies, "RECORDS_PER_CELL", 0)


def block(title, rows=PAID, first=2021, corner="Accident Year", filler=None):
    """A titled triangle by age in months."""
    width = len(rows[0])
    body = [[first + index, *row, *[filler] * (width - len(row))] for index, row in enumerate(rows)]
    return [*([[title]] if title else []), [corner, *range(12, 12 * width + 1, 12)], *body, []]


def read(content, name="data", valuation=None, defaults=2, **options):
    """`content` is bytes, text, rows, sheets of rows, a folder's bytes by name, or an object."""
    if isinstance(content, dict) and not isinstance(next(iter(content.values())), bytes):
        content = as_xlsx(content)
    elif isinstance(content, list):
        content = as_text(content)
    elif isinstance(content, str):
        content = content.encode()
    reading = read_losses([Source(name, content, ReadOptions(**options), defaults)], valuation)
    assert not reading.failures, reading.failures
    # The mapping that `init` would write must read the same figures.
    written = ReadOptions(**reading.found[0].model_dump(mode="json", exclude_unset=True))
    assert figures(read_losses([Source(name, content, written, defaults)], valuation)) == figures(reading)
    return reading


def ragged(triangle):
    rows = [[None if np.isnan(value) else value for value in row] for row in triangle.values.tolist()]
    return [row[: int(count)] for row, count in zip(rows, triangle.observable.sum(axis=1), strict=True)]


def figures(reading):
    return {
        (name, basis): {measure: ragged(triangle) for measure, triangle in data.triangles.items()}
        | ({} if data.premium is None else {"premium": data.premium.tolist()})
        for name, bases in reading.book.items()
        for basis, data in bases.items()
    }


def only(reading):
    (data,) = [data for bases in reading.book.values() for data in bases.values()]
    return data


def measures(reading):
    (found,) = figures(reading).values()
    return found


def notes(reading):
    return {
        note.code: note for bases in reading.book.values() for data in bases.values() for note in data.notes
    }
