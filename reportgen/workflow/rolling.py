"""The next engagement from the last one and new data."""

from __future__ import annotations

import csv
import io
import re
import tempfile
from collections.abc import Sequence
from dataclasses import astuple, fields
from datetime import date
from os import PathLike
from pathlib import Path

from reportgen.analysis.model import Analysis
from reportgen.analysis.prose import prose_of
from reportgen.analysis.restatement import Restated, restated_history
from reportgen.analysis.results import json_text
from reportgen.engagement.carry_forward import PRIOR_RESULTS, clear_last_year, dated_settings
from reportgen.engagement.editing import EditableYaml
from reportgen.engagement.folder import read_file
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.engagement.model import Engagement
from reportgen.errors import ReportgenError, refusal
from reportgen.formats import counted, listing
from reportgen.periods import end_date
from reportgen.readers.losses import describe
from reportgen.workflow.inspecting import Location, analyze, read_source, results
from reportgen.workflow.manifest import digest, read_manifest
from reportgen.workflow.outputs import RESULTS
from reportgen.workflow.writing import add_files, replace_files

RESTATED = "restated-history.csv"
# Cells move as a triangle grows, so they are found again. The second set goes too if the new file needs it.
_PLACES, _SPELLING = ("range", "blocks"), ("sheet", "columns", "encoding", "decimal")
# Selections that name an origin which has left the data.
_LAPSED = re.compile(
    r"\((segments\..*\.(?:net|gross)\.(?:\w+\.exclude\.\d+|weights\.\d+|(?:overrides|premium|\w+\.(?:by_origin|loss_cost|on_level))\.[^.]+|range))\)$"
)


def rollforward(
    folder: Location,
    new: Location,
    sources: Location | Sequence[Location],
    *,
    as_of: int | date | None = None,
) -> list[str]:
    """Write the next engagement to `new`. `sources` replace the files under `data`, in order. Returns what was done."""
    last = analyze(folder)
    before = last.engagement
    paths = [Path(source) for source in ([sources] if isinstance(sources, str | PathLike) else sources)]
    name = Path(folder).name if Path(folder).is_file() else ENGAGEMENT_FILE
    file = EditableYaml(before.inputs[name], name)
    files, notes = _new_data(file, before, paths, as_of)
    screens = last.screens
    closing = {
        "surplus": before.settings.statement.surplus,
        "reserves": last.positions["net"].statement_carried,
        "earned_premium": before.settings.statement.earned_premium,
        "one_year_development": screens.history[before.valuation_date.year][0],
    }
    clear_last_year(file, before, closing)
    files = (
        {path: content for path, content in before.inputs.items() if path != name}
        | files
        | {PRIOR_RESULTS: _last_results(last)}
    )
    now, lapsed = _settled(file, files)
    to_review = [*prose_of(now.settings), *dated_settings(now.settings, now.runs)]
    file.set("carried_over", to_review)
    files = dict(now.engagement.inputs) | {ENGAGEMENT_FILE: file.dump()}
    restated = list(restated_history(before.book, now.engagement.book))
    add_files(Path(new), files | ({RESTATED: _table(restated)} if restated else {}))
    notes = [
        f"Rolled forward from {before.valuation_date} to {now.engagement.valuation_date}.",
        *notes,
        *lapsed,
    ]
    notes.append("Signing dates, confirmations, conclusions and statement figures are cleared.")
    notes += [f"To review, listed under `carried_over`: {counted(len(to_review), 'setting')}."] * bool(
        to_review
    )
    segments = listing(dict.fromkeys(cell.segment for cell in restated))
    return [
        *notes,
        f"History is restated in {counted(len(restated), 'cell')} of {segments}; see {RESTATED}."
        if restated
        else "No history is restated.",
    ]


def _new_data(
    file: EditableYaml, before: Engagement, paths: Sequence[Path], as_of: int | date | None
) -> tuple[dict[str, bytes], list[str]]:
    entries = before.settings.data
    if not 0 < len(paths) <= len(entries):
        message = f"The engagement reads {listing(entry.file for entry in entries)}."
        raise refusal("data-count", message, "--from", "Give a new file for each, in that order.")
    files: dict[str, bytes] = {}
    kept, valuations, notes = [], [], []
    for entry, path in zip(entries, paths, strict=False):
        options = entry.model_dump(mode="json", exclude_defaults=True, exclude={"file", *_PLACES})
        try:
            reading = read_source(path, as_of, options)
        except ReportgenError:
            options = {key: value for key, value in options.items() if key not in _SPELLING}
            reading = read_source(path, as_of, options)
        content = read_file(path, str(path))
        name = path.name if files.get(path.name, content) == content else f"{len(files) + 1}-{path.name}"
        files[name] = content
        kept.append({"file": name, **options})
        valuations.append(reading.valuation)
        if entry.model_fields_set & set(_PLACES):
            notes += describe(reading)
    if min(valuations) <= before.valuation:
        raise refusal(
            "not-later",
            f"The new data is valued no later than {before.valuation_date}.",
            str(paths[valuations.index(min(valuations))]),
            "Give a file with a later diagonal.",
        )
    file.set("data", kept)
    file.set("valuation_date", end_date(max(valuations)))
    return files, notes + [
        f"No new file was given for {entry.file}: add it under `data`. Its selections are kept."
        for entry in entries[len(paths) :]
    ]


def _last_results(last: Analysis) -> bytes:
    """The figures as they were issued, where the output still matches its inputs; otherwise as they are now."""
    out = Path(last.engagement.folder or "") / "out"
    manifest = read_manifest(out)
    if (
        manifest.get("inputs") == {name: digest(content) for name, content in last.engagement.inputs.items()}
        and (out / RESULTS).is_file()
    ):
        issued = (out / RESULTS).read_bytes()
        if digest(issued) == manifest["outputs"].get(RESULTS) and RESULTS not in manifest["stale"]:
            return issued
    return json_text(results(last)).encode()


def _settled(file: EditableYaml, files: dict[str, bytes]) -> tuple[Analysis, list[str]]:
    """Try the new engagement, dropping each selection that the new data leaves with nothing to refer to."""
    notes: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        replace_files(Path(scratch), files)
        while True:
            (Path(scratch) / ENGAGEMENT_FILE).write_bytes(file.dump())
            try:
                return analyze(scratch), notes
            except ReportgenError as error:
                problem = error.problems[0]
                found = _LAPSED.search(problem.place)
                if not found or file.get(found[1]) is None:
                    raise
                notes.append(f"Dropped {found[1]}: {problem.message}")
                file.remove(found[1])


def _table(cells: Sequence[Restated]) -> bytes:
    text = io.StringIO()
    # An apostrophe keeps a spreadsheet from reading a segment's name as a formula.
    rows = [
        ("'" * cell.segment.startswith(("=", "+", "-", "@")) + cell.segment, *astuple(cell)[1:])
        for cell in cells
    ]
    csv.writer(text).writerows([[field.name for field in fields(Restated)], *rows])
    return text.getvalue().encode("utf-8-sig")
