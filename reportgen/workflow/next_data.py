"""Reading a new data file as the last one was read. No setting that mattered is dropped."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from reportgen.engagement.folder import read_data_path
from reportgen.engagement.loading import read_data
from reportgen.engagement.model import DataFile, Engagement
from reportgen.errors import ReportgenError, refusal
from reportgen.formats import SCALES, UnitName, listing
from reportgen.periods import end_date
from reportgen.readers.blocks.moved import moved_blocks
from reportgen.readers.losses import Reading, Source, describe
from reportgen.readers.options import ReadOptions
from reportgen.study.change.restatement import restated_history, typical_ratio
from reportgen.workflow.inspecting import read_source

_SPELLING = ("sheet", "columns", "encoding", "decimal")


@dataclass(frozen=True)
class NextFile:
    content: bytes | dict[str, bytes]
    options: dict[str, Any]
    reading: Reading
    notes: Sequence[str]


def unit_change(old: UnitName | None, new: UnitName | None) -> float:
    """What brings an old amount to the new units. A unit that was never stated is taken not to have changed."""
    return SCALES[old] / SCALES[new] if old and new else 1.0


def next_file(
    before: Engagement, entry: DataFile, path: Path, as_of: int | date | None, given: Mapping[str, Any]
) -> NextFile:
    """`given` holds settings for the new file, which replace the entry's own."""
    content, defaults = read_data_path(path, str(path)), before.settings.defaults
    options = entry.model_dump(mode="json", exclude_defaults=True, exclude={"file"})
    old = Source(entry.file, before.content_of(entry.file), entry)
    last, notes = read_data(old.name, old.content, entry, before.data_date, defaults), []

    def needed(*names: str) -> bool:
        """Whether the old file reads differently without these settings."""
        kept = entry.model_dump(exclude_defaults=True, exclude={"file", *names})
        try:
            plain = read_data(old.name, old.content, ReadOptions(**kept), before.data_date, defaults)
        except ReportgenError:
            return True
        return not _same(last, plain)

    if entry.range and "range" not in given and needed("range"):
        message = f"Only {entry.range} of {entry.file} was read, and the new data will lie in other cells."
        raise refusal("range-needed", message, path.name, "Give `range` for this file.")
    options.pop("range", None)
    if entry.blocks and "blocks" not in given and needed("blocks", "range"):
        blocks, unread = moved_blocks(old, Source(path.name, content, entry))
        options["blocks"] = [block.model_dump(mode="json", exclude_none=True) for block in blocks]
        notes.append(f"Your `blocks` were found in {path.name} by their figures. Check their ranges below.")
        notes += [f"Not read, as no block names it: sheet '{sheet}' of {path.name}." for sheet in unread]
    else:
        options.pop("blocks", None)
    options |= given
    try:
        reading = read_source(path, as_of, options, defaults)
    except ReportgenError:
        spelling = [name for name in _SPELLING if name in options and name not in given]
        spare = [name for name in spelling if not needed(name)]
        if not spare:
            raise
        options = {name: value for name, value in options.items() if name not in spare}
        reading = read_source(path, as_of, options, defaults)
        notes.append(f"{path.name} is read without the old {listing(f'`{name}`' for name in spare)}.")
    if as_of and (reached := _last_diagonal(reading)) < reading.valuation:
        message = f"The data stops at {end_date(reached)}, before {end_date(reading.valuation)}."
        raise refusal("not-later", message, path.name, "Give a later file, or leave out --as-of.")
    if "units" not in given and _misscaled(last, reading):
        stated = read_source(path, as_of, options | {"units": None}, defaults)
        if not (last.units and stated.units) or _misscaled(last, stated):
            message = f"Its history is {_misscaled(last, reading):,.10g} times that in {entry.file}."
            remedy = "Give `units` for this file" + ", and in the last engagement" * (not last.units) + "."
            raise refusal("units-changed", message, path.name, remedy)
        options["units"], reading = stated.units, stated
    if entry.blocks and "blocks" not in options and reading.found[0].blocks:
        options["blocks"] = reading.found[0].model_dump(mode="json", exclude_defaults=True)["blocks"]
    if entry.blocks or entry.range or given or notes:
        notes += describe(reading)
    return NextFile(content, options, reading, notes)


def _last_diagonal(reading: Reading) -> int:
    return max(
        int(data.shape.latest_dates.max()) for bases in reading.book.values() for data in bases.values()
    )


def _same(first: Reading, second: Reading) -> bool:
    def outline(reading: Reading) -> object:
        return reading.units, {
            (name, basis): (set(data.triangles), data.labels, data.premium is None, data.exposure is None)
            for name, bases in reading.book.items()
            for basis, data in bases.items()
        }

    return outline(first) == outline(second) and not any(
        [*restated_history(first.book, second.book), *restated_history(second.book, first.book)]
    )


def _misscaled(last: Reading, new: Reading) -> float | None:
    """The power of a thousand by which the two differ on the history that they share, if they do."""
    ratio = typical_ratio(last.book, new.book) / unit_change(last.units, new.units)
    thousands = round(math.log(ratio, 1000))
    return 1000.0**thousands if thousands and math.isclose(ratio, 1000.0**thousands, rel_tol=0.2) else None
