"""Parquet files, and loss runs too large to hold as a grid. Only this module imports pyarrow."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reportgen.arrays import Floats, Ints, floats
from reportgen.errors import refusal
from reportgen.readers import limits, titles
from reportgen.readers.columns import Coded, coded_numbers
from reportgen.readers.frames import flat_frame, frame_grid
from reportgen.readers.grid import Grid
from reportgen.readers.headings import Header
from reportgen.readers.numbers import LARGEST, Mark
from reportgen.readers.text_files import SAMPLE_BYTES, encoding_of, read_text
from reportgen.readers.workbooks import cell_text

HEAD_ROWS = 1000
_PLAIN = r"^-?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?$"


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


def head_of(content: Any, name: str, encoding: str | None) -> Grid | None:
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
    guess = encoding or encoding_of(content)
    text = content[: 2 * SAMPLE_BYTES].decode(guess, "ignore")
    head = read_text(text[: max(text.rfind("\n"), text.rfind("\r"))].encode(), name, "utf-8")
    return None if head.delimiter == " " else head


@dataclass(frozen=True)
class ArrowColumns:
    name: str
    arrays: dict[int, Any]
    mark: Mark

    def _encoded(self, array: Any) -> tuple[Ints, Any]:
        encoded = pc.dictionary_encode(array, null_encoding="encode").combine_chunks()
        return np.asarray(encoded.indices), encoded.dictionary

    def coded(self, column: int) -> Coded:
        array = self.arrays[column]
        if pa.types.is_timestamp(array.type):
            array = pc.cast(pc.local_timestamp(array) if array.type.tz else array, pa.date32(), safe=False)
        elif pa.types.is_string(array.type) and ":" in (array[0].as_py() or ""):
            array = pc.replace_substring_regex(array, r"[T ]\d\d?:\d\d.*", "")
        codes, labels = self._encoded(array)
        return Coded(codes, [cell_text(label) for label in labels.to_pylist()])

    def identities(self, column: int) -> Ints:
        codes, labels = self._encoded(self.arrays[column])
        labels = pc.utf8_trim_whitespace(pc.cast(labels, pa.string()))
        same = pc.dictionary_encode(pc.if_else(pc.equal(labels, ""), None, labels)).indices
        return np.asarray(np.asarray(same.fill_null(-1))[codes])

    def numbers(self, column: int, heading: str) -> Floats:
        array = self.arrays[column]
        is_text = pa.types.is_string(array.type) or pa.types.is_large_string(array.type)
        for spelled in (True,) if is_text and self.mark == "comma" else (False, True)[: 1 + is_text]:
            try:
                values = floats(
                    pc.cast(self._respelled(array) if spelled else array, pa.float64(), safe=False)
                )
            except pa.ArrowException:
                continue
            if not (np.abs(values) > LARGEST).any():
                return values
        return coded_numbers(self, column, heading, self.mark)

    def _respelled(self, array: Any) -> Any:
        """$1,234 and (1,234) as plain numbers. Anything else is left to be read one label at a time."""
        if self.mark == "comma":
            for old, new in ((".", "\0"), (",", "."), ("\0", ",")):
                array = pc.replace_substring(array, old, new)
        array = pc.replace_substring(pc.ascii_trim_whitespace(array), "$", "")
        array = pc.replace_substring_regex(array, r"^\((.*)\)$", r"-\1")
        if not pc.all(pc.match_substring_regex(array, _PLAIN), min_count=0).as_py():
            raise pa.ArrowInvalid("not plain numbers")
        return pc.replace_substring(array, ",", "")

    def place(self, row: int, column: int | None = None) -> str:
        return f"{self.name}, record {row + 1:,}" + ("" if column is None else f", column {column + 1}")


def _text_columns(
    content: bytes, head: Grid, header: Header, wanted: list[int], encoding: str | None
) -> list[Any]:
    from pyarrow import csv

    names = [str(column) for column in range(len(head.rows[header.row]))]
    guess = (encoding or encoding_of(content)).removesuffix("-sig")
    table = csv.read_csv(
        pa.BufferReader(content) if guess == "utf-8" else io.BytesIO(content),
        csv.ReadOptions(
            column_names=names, skip_rows=header.row + 1, encoding=guess, block_size=4 * limits.MEGABYTE
        ),
        csv.ParseOptions(
            delimiter=head.delimiter,
            newlines_in_values=b'"' in content,
            # A footer of one cell is a remark; any other short row has lost something.
            invalid_row_handler=lambda row: (
                "skip" if row.actual_columns == 1 and not row.text[:1].isdigit() else "error"
            ),
        ),
        csv.ConvertOptions(
            include_columns=[names[column] for column in wanted],
            column_types=dict.fromkeys(names, pa.string()),
            strings_can_be_null=True,
            null_values=[""],
        ),
    )
    return list(table.columns)


def read_columns(content: Any, head: Grid, header: Header, mark: Mark, encoding: str | None) -> ArrowColumns:
    wanted = sorted({*header.keys.values(), *(column for field in header.fields for column in field.columns)})
    try:
        if not isinstance(content, bytes):
            frame = flat_frame(content, head.name)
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
            arrays = _whole(file, head.name, [file.schema_arrow.names[column] for column in wanted]).columns
        else:
            limits.check(
                content.count(b"\n"), limits.LOSS_RUN_ROWS, "rows", head.name, "Split the file by segment."
            )
            arrays = _text_columns(content, head, header, wanted, encoding)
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
