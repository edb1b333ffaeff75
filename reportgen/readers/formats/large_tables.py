"""Parquet files, and loss runs too large to hold as a grid."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reportgen.errors import refusal
from reportgen.readers import limits
from reportgen.readers.formats.frames import flat_frame, frame_grid
from reportgen.readers.formats.grid import Grid
from reportgen.readers.formats.text_files import SAMPLE_BYTES, read_text
from reportgen.readers.formats.workbooks import cell_text
from reportgen.readers.labels import titles
from reportgen.readers.labels.header import Header
from reportgen.readers.labels.numbers import Mark
from reportgen.readers.loss_runs.arrow_columns import ArrowColumns
from reportgen.readers.loss_runs.parallel import each

HEAD_ROWS = 1000
BLOCK_BYTES = 2 * limits.MEGABYTE


def parquet_frame(content: bytes, name: str) -> Any:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        limits.check_cells(file.metadata.num_rows * file.metadata.num_columns, name)
        return _whole(file, name).to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise refusal(
            "unreadable", f"The Parquet file cannot be read ({error}).", name, "Export it again."
        ) from None


def _whole(file: Any, name: str, columns: Sequence[str] | None = None) -> Any:
    groups = (file.metadata.row_group(index) for index in range(file.num_row_groups))
    limits.check_bytes(sum(group.total_byte_size for group in groups), limits.FILE_BYTES, name, unpacked=True)
    return file.read(columns)


def head_of(content: Any, name: str, encoding: str) -> Grid | None:
    """The first rows of a text file, a Parquet file or a frame."""
    if not isinstance(content, bytes):
        return frame_grid(flat_frame(content, name).head(HEAD_ROWS), name)
    if content.startswith(b"PAR1"):
        import pyarrow.parquet as pq

        try:
            batch = next(pq.ParquetFile(pa.BufferReader(content)).iter_batches(HEAD_ROWS))
        except (pa.ArrowException, OSError, StopIteration):
            return None
        rows = zip(*(column.to_pylist() for column in batch.columns), strict=True)
        return Grid(name, [[cell_text(value) for value in row] for row in (batch.schema.names, *rows)])
    text = content[: 2 * SAMPLE_BYTES].decode(encoding, "ignore")
    head = read_text(text[: max(text.rfind("\n"), text.rfind("\r"))].encode(), name, "utf-8")
    return None if head.delimiter == " " else head


def _evident_types(head: Grid, header: Header, mark: Mark) -> dict[int, Any]:
    """The columns that the first rows show to be plain dates or numbers, which are quickest parsed as such."""
    forms = {
        header.keys[role]: (r"\d{4}-\d\d-\d\d", pa.date32())
        for role in ("origin", "valuation")
        if role in header.keys
    } | {column: (r"(-?\d+(\.\d+)?)?", pa.float64()) for column in header.amount_columns if mark == "point"}
    rows = [row for row in head.filled_rows() if row > header.row]
    return {
        column: kind
        for column, (form, kind) in forms.items()
        if all(re.fullmatch(form, head.cell(row, column)) for row in rows)
    }


def _text_columns(
    content: bytes, head: Grid, header: Header, wanted: list[int], encoding: str, types: dict[int, Any]
) -> list[Any]:
    from pyarrow import csv

    names = [str(column) for column in range(len(head.rows[header.row]))]
    guess = encoding.removesuffix("-sig")
    # Allowing for quotes slows the parser, and many exports quote their headings alone.
    quoted = content.find(b'"', content.find(b"\n") + 1) >= 0
    table = csv.read_csv(
        pa.BufferReader(content) if guess == "utf-8" else io.BytesIO(content),
        csv.ReadOptions(column_names=names, skip_rows=header.row + 1, encoding=guess, block_size=BLOCK_BYTES),
        csv.ParseOptions(
            delimiter=head.delimiter,
            quote_char=quoted and '"',
            newlines_in_values=quoted,
            # A footer of one cell is a remark; any other short row has lost something.
            invalid_row_handler=lambda row: (
                "skip" if row.actual_columns == 1 and not row.text[:1].isdigit() else "error"
            ),
        ),
        csv.ConvertOptions(
            include_columns=[names[column] for column in wanted],
            column_types={name: types.get(int(name), pa.string()) for name in names},
            strings_can_be_null=True,
            null_values=[""],
        ),
    )
    return list(table.columns)


def _line_count(content: bytes) -> int:
    """A piece at a time, which takes a fifth as long as `bytes.count`."""
    letters = np.frombuffer(content, np.uint8)
    parts = np.array_split(letters, len(letters) // limits.MEGABYTE + 1)
    return sum(each(lambda part: int(np.count_nonzero(part == ord("\n"))), parts))


def read_columns(content: Any, head: Grid, header: Header, mark: Mark, encoding: str) -> ArrowColumns:
    wanted = sorted(header.used_columns)
    try:
        if not isinstance(content, bytes):
            frame = flat_frame(content, head.name)
            frame = frame.iloc[max(header.row + 1 - frame.columns.nlevels, 0) :]
            arrays = [
                pa.table({"c": pa.array(frame.iloc[:, column], from_pandas=True)}).column(0)
                for column in wanted
            ]
        elif head.delimiter is None:
            import pyarrow.parquet as pq

            file = pq.ParquetFile(pa.BufferReader(content))
            limits.check(
                file.metadata.num_rows, limits.LOSS_RUN_ROWS, "rows", head.name, "Split the file by segment."
            )
            arrays = (
                _whole(file, head.name, [file.schema_arrow.names[column] for column in wanted])
                .slice(header.row)
                .columns
            )
        else:
            limits.check(
                _line_count(content), limits.LOSS_RUN_ROWS, "rows", head.name, "Split the file by segment."
            )
            try:
                arrays = _text_columns(
                    content, head, header, wanted, encoding, _evident_types(head, header, mark)
                )
            except pa.ArrowInvalid:
                arrays = _text_columns(content, head, header, wanted, encoding, {})
    except (pa.ArrowException, OSError, UnicodeError) as error:
        remedy = "Give every row one value for each heading, and every column one type."
        raise refusal(
            "unreadable", f"The table cannot be read ({str(error)[:200]}).", head.name, remedy
        ) from None
    arrays = [
        pc.cast(array, array.type.value_type) if pa.types.is_dictionary(array.type) else array
        for array in arrays
    ]
    return ArrowColumns(head.name, dict(zip(wanted, _without_footer(arrays), strict=True)), mark)


def _without_footer(arrays: list[Any]) -> list[Any]:
    """Leaves off closing rows that are blank, a remark or a total."""
    rows = len(arrays[0])
    while rows > max(len(arrays[0]) - HEAD_ROWS, 1):
        cells = list(filter(None, (cell_text(array[rows - 1].as_py()) for array in arrays)))
        if len(cells) > 1 and not titles.is_total(cells[0]):
            break
        rows -= 1
    return [array.slice(0, rows) for array in arrays]
