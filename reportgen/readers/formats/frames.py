"""pandas frames and chainladder triangles as grids. Neither library is imported: the objects bring what is needed."""

from __future__ import annotations

from typing import Any

import numpy as np

from reportgen.errors import refusal
from reportgen.readers import limits
from reportgen.readers.formats.grid import Grid, Stored
from reportgen.readers.formats.workbooks import cell_text
from reportgen.readers.labels.roles import role_of
from reportgen.readers.labels.time_labels import age_count, rough_month
from reportgen.triangle import DataNote


def is_triangle(data: Any) -> bool:
    return all(hasattr(data, name) for name in ("key_labels", "odims", "ddims", "is_cumulative"))


def flat_frame(frame: Any, name: str) -> Any:
    """The frame with its index as columns, unless the index only numbers the rows."""
    if not hasattr(frame, "itertuples"):
        message = f"A {type(frame).__name__} cannot be read as loss data."
        raise refusal(
            "unreadable", message, name, "Pass a file's path, a pandas DataFrame or a chainladder Triangle."
        )
    index = frame.index
    named = any(level is not None and level not in frame.columns for level in index.names)
    has_origin = any(role_of(str(heading)) == "origin" for heading in frame.columns)
    numbered = index.dtype.kind in "iu" and (not len(index) or index.min() < 1900)
    # Under nothing but ages, and with no column of years, the rows' numbers are the origins.
    if (
        numbered
        and len(frame)
        and frame.shape[1] > 2
        and all(age_count(str(age)) is not None for age in frame.columns)
    ):
        numbered = all(rough_month(cell_text(label)) for label in frame.iloc[:9, 0].tolist())
    if named or not (has_origin or numbered):
        unnamed = index.nlevels == 1 and not named
        return frame.reset_index(names="origin" if unnamed else None, allow_duplicates=True)
    return frame


def frame_grid(data: Any, name: str) -> Grid:
    if is_triangle(data):
        return _triangle_grid(data, name)
    frame = flat_frame(data, name)
    limits.check_cells(frame.size, name)
    headings = [frame.columns.get_level_values(level) for level in range(frame.columns.nlevels)]
    body = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return Grid(name, [[cell_text(value) for value in row] for row in (*headings, *body)])


def _triangle_grid(triangle: Any, name: str) -> Grid:
    if triangle.is_pattern or triangle.is_ultimate:
        message = "This triangle holds factors or projections, not observed losses."
        raise refusal("unreadable", message, name, "Pass the triangle that they were made from.")
    limits.check_cells(int(np.prod(triangle.shape)), name)
    if triangle.is_cumulative is False:
        triangle = triangle.incr_to_cum()
    triangle = (triangle.val_to_dev() if triangle.is_val_tri else triangle).set_backend("numpy")
    values, keys = np.asarray(triangle.values, dtype=np.float64), list(triangle.key_labels)
    labels = [[cell_text(part) for part in key] for key in triangle.index.itertuples(index=False, name=None)]
    # A key that has been summed over is labelled "(All)" or "Total".
    kept = [at for at in range(len(keys)) if {key[at] for key in labels} not in ({"(All)"}, {"Total"})]
    keys, labels = [keys[at] for at in kept], [[key[at] for at in kept] for key in labels]
    if not all(role_of(key) in ("company", "company_name", "segment", "basis") for key in keys):
        keys, labels = ["segment"], [["/".join(key)] for key in labels]
    last = np.datetime64(triangle.valuation_date, "M") + 1
    rows = [[*keys, "origin", "age in months", *map(str, triangle.columns)]]
    for index, key in enumerate(labels):
        for row, start in enumerate(np.asarray(triangle.odims).astype("datetime64[M]")):
            ages = [int(age) for age in triangle.ddims if start + int(age) <= last]
            for column, age in enumerate(ages):
                cells = values[index, :, row, column]
                cells = np.nan_to_num(cells) if age == ages[-1] else cells
                rows.append([*key, f"{start}-01", Stored(age), *map(cell_text, cells.tolist())])
    text = "The source stores zeros as blanks. A blank on the latest diagonal was read as zero, and any other as unknown."
    has_blanks = any(cell in ("", "0") for cells in rows for cell in cells)
    return Grid(name, rows, notes=(DataNote("zeros-as-blanks", text),) * has_blanks)


def fingerprint(data: Any, name: str) -> bytes:
    """Bytes that stand for an object in the manifest."""
    if is_triangle(data):
        return repr(_triangle_grid(data, name).rows).encode()
    return str(flat_frame(data, name).to_csv(index=False)).encode()
