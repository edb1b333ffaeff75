"""From a folder, a memo's input or a bare data file to an Engagement."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.engagement.accounting_date import later_reading, refuse_old_data
from reportgen.engagement.folder import Folder
from reportgen.engagement.model import FORMAT, LATEST_DEFAULTS, Engagement, EngagementFile
from reportgen.engagement.yaml.file import YamlFile
from reportgen.errors import Problem, ReportgenError, placed, refusal, suggestion
from reportgen.fields import Settings
from reportgen.formats import UnitName, Units
from reportgen.key import Key, Setting
from reportgen.methods import find_method
from reportgen.periods import end_date, month_end, month_of
from reportgen.readers.formats.frames import fingerprint
from reportgen.readers.losses import Reading, Source, read_losses
from reportgen.readers.options import ReadOptions
from reportgen.triangle import Book, LossData

if TYPE_CHECKING:
    import pandas as pd

ENGAGEMENT_FILE = "engagement.yaml"
_NEWER_DOUBTS = ("hidden-rows", "whole-period-premium", "volume-without-losses")


def load_engagement(
    path: Path,
    model_of: Callable[[str], type[EngagementFile]],
    frames: Mapping[str, pd.DataFrame] | None = None,
) -> Engagement:
    """`model_of` gives the settings of a kind of report. `frames` stand in for the data files of the same names."""
    file = read_settings(path)
    return assemble(file, *validated(file, model_of), frames or {})


def read_settings(path: Path) -> YamlFile:
    if path.is_file() and path.suffix.lower() not in (".yaml", ".yml"):
        remedy = f"Name an engagement's folder, or start one with `reportgen init DIR --from {path}`."
        raise refusal("no-engagement", "This is not an engagement.", str(path), remedy)
    path = path if path.is_file() else path / ENGAGEMENT_FILE
    if not path.is_file():
        remedy = "Start one with `reportgen init DIR --from FILE`."
        raise refusal("no-engagement", f"There is no {ENGAGEMENT_FILE} here.", str(path.parent), remedy)
    return YamlFile(Folder(path.parent), path.name)


def validated(
    file: YamlFile, model_of: Callable[[str], type[EngagementFile]]
) -> tuple[EngagementFile, dict[str, Settings]]:
    """The engagement's settings, and each method's."""
    version = file.values.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = f"This engagement has format {version}; this release reads format {FORMAT}."
        raise refusal("newer-format", message, file.place(["format"]), "Upgrade reportgen.")
    try:
        model = model_of(str(file.values.get("report") or EngagementFile.model_fields["report"].default))
    except ReportgenError as error:
        raise ReportgenError(placed(error, file.place(["report"]))) from None
    settings = file.validate(model, file.values)
    listed = settings.methods if settings else file.values.get("methods")
    methods = _method_settings(file, listed if isinstance(listed, dict) else {})
    if not file.values.get("data"):
        file.problems.append(
            Problem("missing-key", "`data` is required.", file.name, "Name the loss data file.")
        )
    if settings is None or file.problems:
        raise ReportgenError(file.problems)
    file.folder.read_templates()
    return settings, methods


def _method_settings(file: YamlFile, listed: Mapping[str, Any]) -> dict[str, Settings]:
    methods = {}
    for name, values in listed.items():
        try:
            settings = file.validate(find_method(name).settings, values or {}, ["methods", name])
        except ReportgenError as error:
            file.problems += placed(error, file.place(["methods", name]))
            continue
        if settings is not None:
            methods[name] = settings
    return methods


def assemble(
    file: YamlFile,
    settings: EngagementFile,
    methods: Mapping[str, Settings],
    frames: Mapping[str, pd.DataFrame],
) -> Engagement:
    """Read the data that validated settings name."""
    sources = []
    has_retentions = any(
        treaty.retention for segment in settings.segments.values() for treaty in segment.treaties
    )
    for name in frames.keys() - {entry.file for entry in settings.data}:
        remedy = suggestion(name, (entry.file for entry in settings.data))
        raise refusal("no-such-file", f"No data file is named '{name}'.", file.place(["data"]), remedy)
    for index, entry in enumerate(settings.data):
        try:
            content = frames[entry.file] if entry.file in frames else file.folder.read_data(entry.file)
        except ReportgenError as error:
            raise ReportgenError(placed(error, file.place(["data", index]))) from None
        sources.append(Source(entry.file, content, entry, settings.defaults, has_retentions))
    reading = _read(sources, settings.valuation_date, settings.amount_units)
    problems = list(reading.failures.values())
    if len(reading.companies) > 1:
        message = f"The data holds {len(reading.companies)} companies."
        problems.append(
            Problem("several-companies", message, file.place(["data"]), "Set `company` on the file.")
        )
    for name in settings.segments if not problems else ():
        if name not in reading.book:
            message = f"The data has no segment '{name}'."
            problems.append(
                Problem(
                    "unknown-segment",
                    message,
                    file.place(["segments", name]),
                    suggestion(name, reading.book),
                    Setting("segments", name),
                )
            )
    for index, row in enumerate(settings.carried if not problems else ()):
        if row.segment not in reading.book:
            message, place = (
                f"The data has no segment '{row.segment}'.",
                file.place(["carried", index, "segment"]),
            )
            problems.append(Problem("unknown-segment", message, place, suggestion(row.segment, reading.book)))
    if problems:
        raise ReportgenError(problems)
    refuse_old_data(reading, file.place(["valuation_date" if settings.valuation_date else "data"]))
    later = later_reading(file, settings, reading) if settings.roll_to else None
    book = read_book(reading, settings)
    if settings.defaults == 1:
        book = {
            name: {basis: _as_advice(data) for basis, data in bases.items()} for name, bases in book.items()
        }
    inputs = {name: fingerprint(frame, name) for name, frame in frames.items()} | file.folder.contents
    units = Units(reading.units, settings.presentation.units)
    engagement = Engagement(
        settings, book, end_date(reading.valuation), units, methods, {}, file.folder.root, inputs, file.locate,
        file_units=tuple(dict.fromkeys(found.units for found in reading.found if found.units)),
    )  # fmt: skip
    if not later:
        return engagement
    return replace(
        engagement,
        valuation_date=end_date(later.valuation),
        rolled_from=engagement.valuation_date,
        given_later=read_book(later, settings),
    )


def _as_advice(data: LossData) -> LossData:
    """Doubts that version 1 never raised are disclosed, but do not reopen a finished report."""
    notes = (replace(note, needs_answer=False) if note.code in _NEWER_DOUBTS else note for note in data.notes)
    return replace(data, notes=tuple(notes))


def read_book(reading: Reading, settings: EngagementFile) -> Book:
    """The company's share of the data. Segments follow the order in which the engagement lists them, then the data's."""
    book = {name: reading.book[name] for name in [*settings.segments, *reading.book] if name in reading.book}
    if (share := settings.terms.data_share) == 1:
        return book
    return {
        name: {basis: data.scaled(share) for basis, data in bases.items()} for name, bases in book.items()
    }


def _read(sources: Sequence[Source], day: date | None, units: UnitName | None = None) -> Reading:
    return read_losses(sources, month_of(day) if day else None, units)


def read_data(
    name: str,
    content: bytes | Mapping[str, bytes] | pd.DataFrame,
    options: ReadOptions,
    as_of: int | date | None,
    defaults: int = LATEST_DEFAULTS,
) -> Reading:
    return read_together([Source(name, content, options, defaults)], as_of)


def read_together(sources: Sequence[Source], as_of: int | date | None) -> Reading:
    """Several files as one book, as known at a date or at the end of a year."""
    if isinstance(as_of, date) and as_of != end_date(month_of(as_of)):
        raise refusal("mid-month", f"{as_of} falls inside a month.", "--as-of", "Use the month's last day.")
    day = end_date(month_end(as_of, sources[0].options.year_end)) if isinstance(as_of, int) else as_of
    reading = _read(sources, day)
    if not reading.book:
        raise ReportgenError(list(reading.failures.values())[:5])
    return reading


def default_engagement(
    reading: Reading, model: type[EngagementFile] = EngagementFile, defaults: int = LATEST_DEFAULTS
) -> Engagement:
    """An engagement with data and no judgments."""
    if defaults not in range(1, LATEST_DEFAULTS + 1):
        remedy = f"Give a version from 1 to {LATEST_DEFAULTS}."
        raise refusal("bad-value", f"The defaults have no version {defaults!r}.", "--defaults", remedy)
    settings = model.model_validate({"format": FORMAT, "defaults": defaults})
    failures = {Key(*key): problem for key, problem in reading.failures.items()}
    return Engagement(
        settings, reading.book, end_date(reading.valuation), Units(reading.units), failures=failures
    )
