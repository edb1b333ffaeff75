"""Any supported file as grids. The format is told from the content, never from the name."""

from __future__ import annotations

import gzip
import io
import zlib
from collections.abc import Sequence
from typing import Any

from reportgen.errors import refusal
from reportgen.readers import limits
from reportgen.readers.formats.frames import frame_grid
from reportgen.readers.formats.grid import Grid
from reportgen.readers.formats.text_files import read_text
from reportgen.readers.formats.workbooks import read_workbook

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PARQUET_MARK = b"PAR1"


def unpacked(content: Any, name: str) -> Any:
    if not isinstance(content, bytes) or not content.startswith(b"\x1f\x8b"):
        return content
    try:
        # Measured first, a piece at a time, so that an oversized file takes no memory.
        with gzip.open(io.BytesIO(content)) as stream:
            while stream.read(limits.MEGABYTE):
                limits.check_bytes(stream.tell(), limits.FILE_BYTES, name, unpacked=True)
        return gzip.decompress(content)
    except (OSError, EOFError, zlib.error) as error:
        raise refusal(
            "unreadable", f"The file cannot be unpacked ({error}).", name, "Export it again."
        ) from None


def read_grids(
    content: Any, name: str, sheets: Sequence[str] = (), encoding: str | None = None
) -> list[Grid]:
    """Every grid that holds anything. `content` is unpacked bytes, a frame or a chainladder triangle."""
    if not isinstance(content, bytes):
        grids = [frame_grid(content, name)]
    elif content.startswith(WORKBOOK_MARKS):
        grids = read_workbook(content, name, sheets)
    elif content.startswith(PARQUET_MARK):
        from reportgen.readers.formats.large_tables import parquet_frame

        grids = [frame_grid(parquet_frame(content, name), name)]
    else:
        grids = [read_text(content, name, encoding)]
    if not (grids := [grid for grid in grids if any(map(any, grid.rows))]):
        raise refusal("empty-file", "The file is empty.", name, "Export it again with its headings and rows.")
    return grids
