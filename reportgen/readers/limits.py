"""How large an input may be. Each limit is far above real use, and is checked before the memory is taken."""

from __future__ import annotations

from reportgen.errors import refusal

MEGABYTE = 2**20
FILE_BYTES = 1024 * MEGABYTE
WORKBOOK_BYTES = 256 * MEGABYTE
CELLS = 20_000_000
LOSS_RUN_ROWS = 20_000_000
PARTS = 20
TRIANGLE_SIDE = 1_200
TRIANGLE_CELLS = 5_000_000
YAML_BYTES = 2 * MEGABYTE
YAML_DEPTH = 40
YAML_VALUES = 500_000


def check(size: int, limit: int, what: str, place: str, remedy: str) -> None:
    """`what` completes "This has more than 1,000 ..."."""
    if size > limit:
        raise refusal("too-large", f"This has more than {limit:,} {what}.", place, remedy)


def check_bytes(size: int, limit: int, place: str, unpacked: bool = False) -> None:
    if size > limit:
        message = f"The file {'unpacks to' if unpacked else 'is'} more than {limit // MEGABYTE:,} MB."
        raise refusal("too-large", message, place, "Leave out what the analysis does not need, or split it.")


def check_cells(count: int, place: str) -> None:
    check(count, CELLS, "cells", place, "Delete stray cells far from the data, or split the file.")
