"""Writes rows as each kind of data file, and reads them back through the loss reader."""

import csv
import io

import numpy as np

from reportgen.readers.losses import Source, read_losses
from reportgen.readers.options import ReadOptions

PAID = [[100, 1250, 1400], [110, 1300], [120]]
REPORTED = [[900, 1500, 1550], [950, 1600], [990]]


def as_text(rows, delimiter=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(sheets, hidden=()):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(list(row))
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_xls(sheets):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for index, row in enumerate(rows):
            for column, value in enumerate(row):
                sheet.write(index, column, value)
    book.save(content := io.BytesIO())
    return content.getvalue()


def as_ods(sheets):
    from odf import opendocument, table, text

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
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


def block(title, rows=PAID, first=2021, corner="Accident Year", filler=None):
    """A titled triangle by age in months."""
    width = len(rows[0])
    body = [[first + index, *row, *[filler] * (width - len(row))] for index, row in enumerate(rows)]
    return [*([[title]] if title else []), [corner, *range(12, 12 * width + 1, 12)], *body, []]


def read(content, name="data", valuation=None, **options):
    """`content` is bytes, text, rows, sheets of rows, or an object."""
    if isinstance(content, dict):
        content = as_xlsx(content)
    elif isinstance(content, list):
        content = as_text(content)
    elif isinstance(content, str):
        content = content.encode()
    reading = read_losses([Source(name, content, ReadOptions(**options))], valuation)
    assert not reading.failures, reading.failures
    # The mapping that `init` would write must read the same figures.
    written = ReadOptions(**reading.found[0].model_dump(mode="json", exclude_unset=True))
    assert figures(read_losses([Source(name, content, written)], valuation)) == figures(reading)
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
