"""A large loss run's columns, held by pyarrow."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reportgen.arrays import Floats, Ints, floats
from reportgen.readers.columns import Coded, coded_numbers
from reportgen.readers.numbers import LARGEST, Mark
from reportgen.readers.workbooks import cell_text

_PLAIN = r"^-?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?$"


# Claim numbers below this leave room for a segment, a date and a row in one 64-bit sorting key.
SMALL_CODES = 2**26
WIDEST_CODE = 24


def _as_numpy(array: Any) -> Any:
    """pyarrow's own conversion imports pandas, which takes as long as reading a million rows."""
    chunks = getattr(array, "chunks", [array])
    return (
        np.asarray(array) if array.null_count else np.concatenate([np.from_dlpack(part) for part in chunks])
    )


def _coded_days(array: Any) -> Coded:
    days = _as_numpy(pc.cast(array, pa.int32()))
    first = days.min()
    days -= first
    present = np.bincount(days) > 0
    labels = (np.flatnonzero(present) + first).astype("datetime64[D]").astype(str).tolist()
    return Coded((np.cumsum(present) - 1).take(days), labels)


def _as_integers(array: Any) -> Ints | None:
    """Codes such as CL004217, each read as a number whose digits are its characters: far quicker than hashing."""
    if not pa.types.is_string(array.type) or array.null_count:
        return None
    shortest, width = (size.as_py() for size in pc.min_max(pc.binary_length(array)).values())
    if not shortest or width > WIDEST_CODE:
        return None
    padded = array if shortest == width else pc.ascii_lpad(array, width, "!")
    fixed = pc.cast(padded, pa.binary(width)).combine_chunks()
    letters = np.frombuffer(fixed.buffers()[1], np.uint8, len(fixed) * width, fixed.offset * width)
    codes, size = np.zeros(len(fixed), dtype=np.int64), 1
    for place in range(width):
        digits = np.ascontiguousarray(letters[place::width])
        low, high = int(digits.min()), int(digits.max())
        size *= high - low + 1
        # Spaces and accents have other spellings, which the slower way handles.
        if low <= ord(" ") or high > 127 or size >= 2**63:
            return None
        if high > low:
            codes *= high - low + 1
            codes += digits - np.uint8(low)
    return None if shortest < width and pc.any(pc.starts_with(array, "!")).as_py() else codes


@dataclass(frozen=True)
class ArrowColumns:
    name: str
    arrays: dict[int, Any]
    mark: Mark

    def _encoded(self, array: Any) -> tuple[Ints, Any]:
        encoded = pc.dictionary_encode(array, null_encoding="encode").combine_chunks()
        return _as_numpy(encoded.indices), encoded.dictionary

    def coded(self, column: int) -> Coded:
        array = self.arrays[column]
        if pa.types.is_timestamp(array.type):
            array = pc.cast(pc.local_timestamp(array) if array.type.tz else array, pa.date32(), safe=False)
        elif pa.types.is_string(array.type) and ":" in (array[0].as_py() or ""):
            array = pc.replace_substring_regex(array, r"[T ]\d\d?:\d\d.*", "")
        if pa.types.is_date32(array.type) and not array.null_count:
            return _coded_days(array)
        codes, labels = self._encoded(array)
        return Coded(codes, [cell_text(label) for label in labels.to_pylist()])

    def identities(self, column: int) -> Ints:
        if (spelled := _as_integers(self.arrays[column])) is not None:
            return spelled if spelled.max() < SMALL_CODES else self._encoded(pa.chunked_array([spelled]))[0]
        codes, labels = self._encoded(self.arrays[column])
        labels = pc.utf8_trim_whitespace(pc.cast(labels, pa.string()))
        same = pc.dictionary_encode(pc.if_else(pc.equal(labels, ""), None, labels)).indices
        return np.asarray(np.asarray(same.fill_null(-1))[codes])

    def numbers(self, column: int, heading: str) -> Floats:
        array = self.arrays[column]
        is_text = pa.types.is_string(array.type) or pa.types.is_large_string(array.type)
        for spelled in (True,) if is_text and self.mark == "comma" else (False, True)[: 1 + is_text]:
            try:
                cast = pc.cast(self._respelled(array) if spelled else array, pa.float64(), safe=False)
                values = floats(_as_numpy(cast))
            except pa.ArrowException:
                continue
            if not ((values > LARGEST) | (values < -LARGEST)).any():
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
