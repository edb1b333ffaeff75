"""Loss data from files and frames: the one way in for `estimate`, `init` and `build`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.formats import SCALES, UnitName
from reportgen.key import GROSS, NET, Basis
from reportgen.periods import end_date
from reportgen.readers.assembly import assemble
from reportgen.readers.ceded import with_ceded
from reportgen.readers.cells import Cells
from reportgen.readers.checks.part_periods import with_part_period_notes
from reportgen.readers.claims import LossRun, SegmentClaims
from reportgen.readers.components import made_by, recipe_for
from reportgen.readers.found import Found
from reportgen.readers.labels.parts import part_named
from reportgen.readers.layouts.choice import read_cells
from reportgen.readers.options import ReadOptions, Side
from reportgen.readers.scope import LATEST, Scope
from reportgen.readers.volumes import add_volumes, extend_run
from reportgen.triangle import DataNote, LossData

MOST_NAMED = 4


@dataclass(frozen=True)
class Source:
    """`content` is a file's bytes, a folder's bytes by file name, a pandas frame or a chainladder triangle."""

    name: str
    content: Any
    options: ReadOptions
    # The version of the defaults, which says how many headings are understood.
    defaults: int = LATEST
    # Whether single claims are known to be needed, which saves reading a loss run again for them.
    claims: bool = False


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


def _merged(files: Sequence[Found], units: UnitName | None) -> dict[tuple[str, Side], Cells]:
    """Two files may each give some of a segment's measures."""
    merged: dict[tuple[str, Side], Cells] = {}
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


def _line(cells: Cells, valuation: int, files: Mapping[LossRun, Found], units: UnitName | None) -> LossData:
    key = (cells.segment, cells.basis)
    own = {run: file for run, file in files.items() if key in file.cells}
    names = [name for run in own for name in (*run.scope.part_columns, run.options.component or "")]
    line, parts = assemble(cells, valuation)
    recipe, notes = recipe_for(parts, [*map(part_named, names)], any(run.options.components for run in own))
    data = made_by(recipe, replace(line, notes=(*line.notes, *notes)), parts)
    lines = {}
    for name, spread in cells.lines.items():
        spread.fill_origins(cells)
        whole, own_parts = assemble(spread, valuation)
        lines[name] = made_by(
            {part: terms for part, terms in recipe.items() if terms.keys() <= own_parts.keys()},
            whole,
            own_parts,
        )
    data = replace(data, lines=lines)
    run, file = next(iter(own.items()))
    # Claims explain the triangles only if no other file adds to them.
    if len(own) == 1 and key in file.listings:
        scale = SCALES[file.units] / SCALES[units] if file.units and units else 1.0
        data = replace(data, claims=SegmentClaims(run, key, recipe, data.shape, scale))
    return data


def holds_losses(source: Source, valuation: int | None) -> bool:
    """False for a file of only premium or exposure, which cannot be read alone."""
    scope = Scope.of(source.options, source.defaults)
    return not read_cells(source.content, source.name, source.options, scope, valuation).no_losses


def read_losses(
    sources: Sequence[Source], valuation: int | None = None, units: UnitName | None = None
) -> Reading:
    """Read every source into `units`, or those of the first. The valuation is the latest diagonal unless given."""
    runs = [
        LossRun(
            own.content,
            own.name,
            own.options,
            replace(Scope.of(own.options, own.defaults), claims=own.claims),
            valuation,
        )
        for own in sources
    ]
    files = [read_cells(run.content, run.name, run.options, run.scope, valuation) for run in runs]
    for run, file in zip(runs, files, strict=True):
        run.listed = file.listings if run.scope.claims else None
    by_run = {run: file for run, file in zip(runs, files, strict=True) if not file.no_losses}
    if not (losses := list(by_run.values())):
        raise next(file.no_losses for file in files if file.no_losses)
    units = losses[0].units and (units or losses[0].units)
    merged = _merged(losses, units)
    if valuation is None:
        valuation = max(cells.last_valuation for cells in merged.values())
    for file in (file for file in files if file.volumes):
        add_volumes(file, merged, losses[0].options, units, valuation)
    for key in (
        key
        for run, file in by_run.items()
        if run.scope.newer_headings or len(losses) < len(files)
        for key in file.from_run
    ):
        extend_run(merged[key], valuation)
    sides: dict[str, dict[Side, LossData]] = {}
    failures: dict[tuple[str, Basis], Problem] = {}
    for (segment, basis), cells in merged.items():
        if basis == "ceded":
            if not cells.lead.has_losses:
                continue
            cells.fill_origins(merged.get((segment, GROSS)) or merged.get((segment, NET)) or cells)
        try:
            data = _line(cells, valuation, by_run, units)
        except ReportgenError as error:
            failures[segment, NET if basis == "ceded" else basis] = error.problems[0]
            continue
        sides.setdefault(segment, {})[basis] = with_part_period_notes(data)
    unlabelled = {cells.segment for cells in merged.values() if cells.basis_assumed and cells.basis == NET}
    book = {segment: with_ceded(own, segment not in unlabelled) for segment, own in sides.items()}
    companies = list(dict.fromkeys(name for file in files for name in file.companies))
    lines = list(dict.fromkeys(line for file in files for line in file.lines))
    found, cas = [_as_options(file) for file in files], any(file.has_cas_headings for file in files)
    return Reading(book, failures, valuation, units, companies, found, lines, cas)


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
