"""Loss data from files and frames: the one way in for `estimate`, `init` and `build`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.formats import SCALES, UnitName
from reportgen.key import Basis
from reportgen.periods import end_date
from reportgen.readers.cells import Cells
from reportgen.readers.checks.part_periods import with_part_period_notes
from reportgen.readers.found import Found
from reportgen.readers.layouts.choice import read_cells
from reportgen.readers.options import ReadOptions
from reportgen.triangle import DataNote, LossData

MOST_NAMED = 4


@dataclass(frozen=True)
class Source:
    """`content` is a file's bytes, a folder's bytes by file name, a pandas frame or a chainladder triangle."""

    name: str
    content: Any
    options: ReadOptions


@dataclass(frozen=True)
class Reading:
    """`failures` are segments that could not be assembled; the others are unaffected."""

    book: dict[str, dict[Basis, LossData]]
    failures: dict[tuple[str, Basis], Problem]
    valuation: int
    units: UnitName | None
    companies: list[str]
    # For each file, options that would read it the same way.
    found: list[ReadOptions]
    # What was found where, in sentences.
    lines: list[str] = field(default_factory=list)
    has_cas_headings: bool = False


def _merged(files: Sequence[Found]) -> dict[tuple[str, Basis], Cells]:
    """In the units of the first file. Two files may each give some of a segment's measures."""
    units = files[0].units
    merged: dict[tuple[str, Basis], Cells] = {}
    for file in files:
        if (file.units is None) != (units is None):
            raise refusal(
                "mixed-units", "Only some data files state their units.", file.name, "Set `units` on each."
            )
        for key, cells in file.cells.items():
            cells.notes += file.notes
            if file.units and units and file.units != units:
                cells.rescale(SCALES[file.units] / SCALES[units])
            if merged.setdefault(key, cells) is not cells and not merged[key].take(cells):
                message = f"{cells.segment} {cells.basis} is also in an earlier file."
                raise refusal(
                    "duplicate-segment", message, file.name, "Set `basis` or `segment` on this file."
                )
    return merged


def _as_options(file: Found) -> ReadOptions:
    given = file.options.model_dump(include=file.options.model_fields_set & ReadOptions.model_fields.keys())
    return ReadOptions.model_validate(given | file.mapping | {"units": file.units})


def read_losses(sources: Sequence[Source], valuation: int | None = None) -> Reading:
    """Read every source into the units of the first. The valuation is the latest diagonal unless given."""
    files = [read_cells(source.content, source.name, source.options, valuation) for source in sources]
    merged = _merged(files)
    if valuation is None:
        valuation = max(cells.last_valuation for cells in merged.values())
    book: dict[str, dict[Basis, LossData]] = {}
    failures = {}
    for (segment, basis), cells in merged.items():
        try:
            data = cells.assemble(valuation)
        except ReportgenError as error:
            failures[segment, basis] = error.problems[0]
            continue
        book.setdefault(segment, {})[basis] = with_part_period_notes(data)
    companies = list(dict.fromkeys(name for file in files for name in file.companies))
    lines = list(dict.fromkeys(line for file in files for line in file.lines))
    found, cas = [_as_options(file) for file in files], any(file.has_cas_headings for file in files)
    return Reading(book, failures, valuation, files[0].units, companies, found, lines, cas)


def describe(reading: Reading, review: Callable[[LossData], Iterable[DataNote]] | None = None) -> list[str]:
    """What was read, for the user to check, with any questions that `review` raises."""
    lines = [
        f"Valued at {end_date(reading.valuation)}, in {reading.units or 'units that the file does not state'}."
    ]
    lines += reading.lines
    for found in reading.found:
        if found.columns:
            lines.append(
                "Columns: "
                + ", ".join(f"{role} from '{heading}'" for role, heading in found.columns.items())
                + "."
            )
    notes: dict[str, list[str]] = {}
    for name, bases in reading.book.items():
        for basis, data in bases.items():
            measures = [
                *data.triangles,
                *(extra for extra in ("premium", "exposure") if getattr(data, extra) is not None),
            ]
            ages = f"{data.shape.ages[0]} to {data.shape.ages[-1]} months"
            lines.append(
                f"{name}, {basis}: {data.labels[0]} to {data.labels[-1]}, {ages}; {', '.join(measures)}."
            )
            questions = [note for note in (review(data) if review else ()) if note.needs_answer]
            notes[f"{name}, {basis}"] = [note.text for note in (*data.notes, *questions)]
    return [*lines, *once_each(notes)]


def once_each(notes: Mapping[str, Iterable[str]]) -> list[str]:
    """Each note a single time, after the names of its segments unless all have it."""
    owners: dict[str, dict[str, None]] = {}
    for name, texts in notes.items():
        for text in texts:
            owners.setdefault(text, {})[name] = None
    lines = []
    for text, names in owners.items():
        named = "; ".join(names) if len(names) <= MOST_NAMED else f"{len(names)} segments"
        lines.append(text if len(names) == len(notes) else f"{named}: {text}")
    return lines
