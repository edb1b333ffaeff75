"""A large loss run's columns, held by pyarrow."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from reportgen.arrays import Floats, Integers
from reportgen.readers.formats.workbooks import cell_text
from reportgen.readers.labels.numbers import LARGEST, Mark
from reportgen.readers.loss_runs import parallel as pieces
from reportgen.readers.loss_runs.columns import Coded, coded_numbers

_PLAIN = r"^-?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?$"
# Claim numbers below this leave room for a segment, a date and a row in one 64-bit sorting key.
SMALL_CODES = 2**26
WIDEST_CODE = 24


def _parts(array: Any) -> list[Any]:
    size = pieces.ROWS
    return [chunk.slice(start, size) for chunk in array.chunks for start in range(0, len(chunk), size)]


def _by_part(work: Callable[[Any], Any], parts: list[Any]) -> Any:
    return pieces.joined(lambda index: work(parts[index]), [len(part) for part in parts])


def _as_numpy(array: Any) -> Any:
    """A null is NaN. pyarrow's own conversion imports pandas, which takes as long as reading a million rows."""
    if not array.null_count:
        return np.from_dlpack(array)
    values = np.frombuffer(array.buffers()[1], np.float64, len(array), array.offset * 8)
    return np.where(np.from_dlpack(pc.cast(array.is_null(), pa.uint8())), np.nan, values)


def _encoded(array: Any) -> tuple[Integers, Any]:
    """Each value's position among the distinct ones, and those, in order of appearance."""
    encoded = pc.dictionary_encode(array, null_encoding="encode").combine_chunks()
    return _as_numpy(encoded.indices), encoded.dictionary


def _encoded_in_parts(parts: list[Any]) -> tuple[Integers, Any]:
    """The same, and quicker where there are few distinct values."""
    coded = pieces.each(lambda part: pc.dictionary_encode(part, null_encoding="encode"), parts)
    positions, labels = _encoded(pa.chunked_array([part.dictionary for part in coded]))
    own: list[Any] = np.split(positions, np.cumsum([len(part.dictionary) for part in coded]))
    sizes = [len(part) for part in parts]
    return pieces.joined(lambda index: own[index].take(_as_numpy(coded[index].indices)), sizes), labels


def _without_time(part: Any) -> Any:
    return pc.replace_substring_regex(part, r"[T ]\d\d?:\d\d.*", "")


def _coded_days(array: Any) -> Coded:
    days = _by_part(lambda part: _as_numpy(part.view(pa.int32())), _parts(array))
    first = int(days.min())
    present = np.zeros(int(days.max()) - first + 1, dtype=bool)
    for start in range(0, len(days), pieces.ROWS):
        present[days[start : start + pieces.ROWS] - np.int64(first)] = True
        if present.all():
            break
    labels = (np.flatnonzero(present) + first).astype("datetime64[D]").astype(str).tolist()
    positions = np.cumsum(present, dtype=np.int32) - 1
    return Coded(
        days - first if present.all() else pieces.by_row(lambda own: positions.take(own - first), days),
        labels,
    )


def _as_integers(array: Any) -> Integers | None:
    """Codes such as CL004217, each read as a number whose digits are its characters: far quicker than hashing."""
    if not pa.types.is_string(array.type) or array.null_count:
        return None
    shortest, width = (size.as_py() for size in pc.min_max(pc.binary_length(array)).values())
    if (
        not shortest
        or width > WIDEST_CODE
        or (shortest < width and pc.any(pc.starts_with(array, "!")).as_py())
    ):
        return None

    def by_place(part: Any) -> tuple[Any, Any, Any]:
        fixed = pc.cast(part if shortest == width else pc.ascii_lpad(part, width, "!"), pa.binary(width))
        letters = np.frombuffer(fixed.buffers()[1], np.uint8, len(fixed) * width, fixed.offset * width)
        places = np.ascontiguousarray(letters.reshape(-1, width).T)
        return places, places.min(axis=1), places.max(axis=1)

    places, lows, highs = zip(*pieces.each(by_place, _parts(array)), strict=True)
    low, high = np.min(lows, axis=0), np.max(highs, axis=0)
    bases = (high.astype(int) - low + 1).tolist()
    # Spaces and accents have other spellings, which the slower way handles.
    if low.min() <= ord(" ") or high.max() > 127 or (size := math.prod(bases)) >= 2**63:
        return None

    def spelled(index: int) -> Integers:
        codes = np.zeros(places[index].shape[1], np.int32 if size < 2**31 else np.int64)
        for digits, base in zip(places[index] - low[:, None], bases, strict=True):
            if base > 1:
                codes *= base
                codes += digits
        return codes

    return pieces.joined(spelled, [own.shape[1] for own in places])


@dataclass(frozen=True)
class ArrowColumns:
    name: str
    arrays: dict[int, Any]
    mark: Mark

    def coded(self, column: int) -> Coded:
        array = self.arrays[column]
        if pa.types.is_timestamp(array.type):
            array = pc.cast(pc.local_timestamp(array) if array.type.tz else array, pa.date32(), safe=False)
        if pa.types.is_date32(array.type) and not array.null_count:
            return _coded_days(array)
        timed = pa.types.is_string(array.type) and ":" in (array[0].as_py() or "")
        codes, labels = _encoded_in_parts(
            pieces.each(_without_time, _parts(array)) if timed else _parts(array)
        )
        # Claim numbers are many, and seldom need tidying.
        is_tidy = (
            pa.types.is_string(labels.type)
            and not labels.null_count
            and pc.all(pc.match_substring_regex(labels, "^[!-~]+$")).as_py()
        )
        return Coded(
            codes, labels.to_pylist() if is_tidy else [cell_text(label) for label in labels.to_pylist()]
        )

    def identities(self, column: int) -> Integers:
        if (spelled := _as_integers(self.arrays[column])) is not None:
            if spelled.max() < SMALL_CODES:
                return spelled
            held = pa.Array.from_buffers(
                pa.from_numpy_dtype(spelled.dtype), len(spelled), [None, pa.py_buffer(spelled)]
            )
            return _encoded(pa.chunked_array([held]))[0]
        codes, labels = _encoded(self.arrays[column])
        labels = pc.utf8_trim_whitespace(pc.cast(labels, pa.string()))
        same = pc.dictionary_encode(pc.if_else(pc.equal(labels, ""), None, labels)).indices
        return pieces.by_row(np.asarray(same.fill_null(-1)).take, codes)

    def numbers(self, column: int, heading: str) -> Floats:
        try:
            values: Floats = _by_part(self._plain_numbers, _parts(self.arrays[column]))
        except pa.ArrowException:
            return coded_numbers(self, column, heading, self.mark)
        return values

    def _plain_numbers(self, part: Any) -> Floats:
        is_text = pa.types.is_string(part.type) or pa.types.is_large_string(part.type)
        for spelled in (True,) if is_text and self.mark == "comma" else (False, True)[: 1 + is_text]:
            with contextlib.suppress(pa.ArrowException):
                values: Floats = _as_numpy(
                    pc.cast(self._respelled(part) if spelled else part, pa.float64(), safe=False)
                )
                if not (np.abs(values) > LARGEST).any():
                    return values
        raise pa.ArrowInvalid("not plain numbers")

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
