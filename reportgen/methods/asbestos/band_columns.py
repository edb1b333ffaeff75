"""Low, medium and high as the columns of a table."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from reportgen.arrays import Floats
from reportgen.exhibit import Column
from reportgen.formats import Kind
from reportgen.methods.asbestos.bands import ENDS


def band_columns(
    rows: Iterable[Floats], prefix: str = "", kind: Kind = "amount", **options: Any
) -> list[Column]:
    bands = list(rows)
    return [
        Column(prefix + end, end.capitalize(), [band[index] for band in bands], kind, **options)
        for index, end in enumerate(ENDS)
    ]
