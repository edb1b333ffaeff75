"""The next engagement from the last one and new data."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from itertools import zip_longest
from os import PathLike
from pathlib import Path
from typing import Any

from reportgen.engagement.carry_forward import (
    PRIOR_RESULTS,
    clear_last_study,
    convert_amounts,
    dated_settings,
)
from reportgen.engagement.folder import by_path, read_data_path
from reportgen.engagement.loading import ENGAGEMENT_FILE, read_book
from reportgen.engagement.model import LATEST_DEFAULTS, DataFile, Engagement
from reportgen.engagement.settings.prior_report import NotCarried
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.formats import counted, listing
from reportgen.key import GROSS, NET
from reportgen.periods import end_date, month_of
from reportgen.readers.losses import Reading, Source, holds_losses, read_losses
from reportgen.render.csv_text import records_csv
from reportgen.reports import find_kind, kind_of
from reportgen.reports.analysis import Analysis
from reportgen.study.change.losses import lost_method, lost_methods
from reportgen.study.change.restatement import Restated, absent_valuations, restated_history
from reportgen.study.json_form import json_text
from reportgen.study.prose import prose_of
from reportgen.triangle import Book
from reportgen.workflow.digests import matches
from reportgen.workflow.inspecting import Location, analyze, load, results
from reportgen.workflow.kind_change import change_kind
from reportgen.workflow.manifest import changed_inputs, read_manifest
from reportgen.workflow.moved_picks import move_picks
from reportgen.workflow.next_data import next_file, unit_change
from reportgen.workflow.package import RESULTS
from reportgen.workflow.past_estimates import past_estimates
from reportgen.workflow.stale_settings import Lost, drop_refused, drop_stale
from reportgen.workflow.valuations import AsOf, year_or_date
from reportgen.workflow.writing import add_files, replace_files

RESTATED = "restated-history.csv"


def rollforward(
    folder: Location,
    new: Location,
    sources: Location | Sequence[Location],
    *,
    as_of: AsOf | None = None,
    report: str | None = None,
    **options: Any,
) -> list[str]:
    """Write the next engagement to `new`. `sources` replace the files under `data`, in order. Returns what was done.

    `report` is its kind, if that is to change. `options` are settings of a `data` entry, for where the new files differ from the old.
    """
    as_of = None if as_of is None else year_or_date(as_of)
    last = analyze(folder)
    kind = find_kind(report or last.settings.report)
    before = last.engagement
    paths = [Path(source) for source in ([sources] if isinstance(sources, str | PathLike) else sources)]
    name = Path(folder).name if Path(folder).is_file() else ENGAGEMENT_FILE
    file = EditableYaml(before.inputs[name], name)
    kept = {path: content for path, content in before.inputs.items() if path != name}
    data, reading, notes = _new_data(file, before, paths, as_of, options)
    notes.insert(0, f"Rolled forward from {before.valuation_date} to {end_date(reading.valuation)}.")
    given, scale = read_book(reading, before.settings), unit_change(before.units.name, reading.units)
    # Net data that the settings derive has the shape of the gross, which is all that matters here.
    book = {
        name: {NET: bases[GROSS], **bases}
        if GROSS in bases and before.settings.segment(name).derives_net
        else bases
        for name, bases in given.items()
    }
    losses: list[Lost] = []
    notes += drop_stale(file, before.book, book, len(paths) == len(before.settings.data), losses)
    notes += move_picks(file, last, book, losses)
    if scale != 1:
        convert_amounts(file, before.settings, scale)
        notes.append(
            f"The data is now in {reading.units}, not {before.units.name}. Amounts under `segments` are converted."
            + " Convert those under `methods` yourself." * any(before.settings.methods.values())
        )
    to_keep = kind_of(last).roll(file, last)
    clear_last_study(file, before.settings)
    notes.append(
        "Signing dates, confirmations, conclusions, carried reserves and statement figures are cleared."
        if last.front(False).statutory
        else "Signing dates, confirmations and carried reserves are cleared."
    )
    if before.rolled_from:
        notes.append(
            "`roll_to` and its adjustments are cleared. Set it again if this data too is valued before the accounting date."
        )
    made = {PRIOR_RESULTS: _last_results(last)} | past_estimates(file, last, kind, scale)
    if kind is not kind_of(last):
        to_keep = change_kind(file, last, kind, to_keep, made, notes)
    files, dropped, problems = _settled(file, kept | data | made, last, book, to_keep, losses)
    notes += dropped
    notes += [
        f"Not carried forward, for {item['segment']}, {item['basis']}: {item['what']}." for item in losses
    ]
    if before.settings.defaults < LATEST_DEFAULTS:
        notes.append(
            f"The defaults stay at version {before.settings.defaults}, as in the last report. For the latest first-draft "
            f"factors, weights, range and distribution, set `defaults: {LATEST_DEFAULTS}`; your own selections stand."
        )
    if to_review := file.get("carried_over"):
        notes.append(f"To review, listed under `carried_over`: {counted(len(to_review), 'setting')}.")
    restated = list(restated_history(before.given, given, scale))
    add_files(Path(new), files | ({RESTATED: records_csv(Restated, restated)} if restated else {}))
    segments = listing(dict.fromkeys(cell.segment for cell in restated))
    if restated:
        notes.append(
            f"History is restated in {counted(len(restated), 'cell')} of {segments}; see {RESTATED}."
        )
    if absent := absent_valuations(before.given, given):
        days = sorted({day for own in absent.values() for day in own})
        when = listing(map(str, days)) if len(days) < 3 else f"{len(days)} dates from {days[0]} to {days[-1]}"
        notes.append(
            f"History is not compared for {listing(absent)} at {when}, for which the new data has no valuation."
        )
    elif not restated:
        notes.append("No history is restated.")
    return notes + [f"Correct before building: {problem}" for problem in problems]


def _new_data(
    file: EditableYaml,
    before: Engagement,
    paths: Sequence[Path],
    as_of: int | date | None,
    given: Mapping[str, Any],
) -> tuple[dict[str, bytes], Reading, list[str]]:
    entries = before.settings.data
    if not 0 < len(paths) <= len(entries):
        message = f"The engagement reads {listing(entry.file for entry in entries)}."
        raise refusal("data-count", message, "--from", "Give a new file for each, in that order.")
    replaced = [own for entry in entries for own in by_path("", before.content_of(entry.file)).values()]
    taken = {name: content for name, content in before.inputs.items() if content not in replaced}
    files: dict[str, bytes | dict[str, bytes]] = {}
    listed: list[dict[str, Any]] = []
    notes: list[str] = []
    valuations = {}
    absent = []
    for entry, path in zip_longest(entries, paths):
        old = Source(entry.file, before.content_of(entry.file), entry, before.settings.defaults)
        if len(entries) > 1 and not holds_losses(old, month_of(before.data_date)):
            content = read_data_path(path, str(path)) if path else old.content
            name = path.name if path else entry.file
            name = name if (taken | files).get(name, content) == content else f"{len(listed) + 1}-{name}"
            files[name] = content
            listed.append(entry.model_dump(mode="json", exclude_defaults=True) | {"file": name})
            notes += [f"{name} is kept as it was. Update its premium or exposure."] * (not path)
            continue
        if not path:
            absent.append(entry)
            continue
        found = next_file(before, entry, path, as_of, given)
        if found.reading.valuation <= before.valuation:
            message = f"The new data is valued no later than {before.valuation_date}."
            remedy = "Give a later --as-of." if as_of else "Give a file with a later diagonal."
            raise refusal("not-later", message, str(path), remedy)
        is_free = (taken | files).get(path.name, found.content) == found.content
        name = path.name if is_free else f"{len(listed) + 1}-{path.name}"
        files[name], valuations[path] = found.content, found.reading.valuation
        listed.append({"file": name, **found.options})
        notes += found.notes
    if not valuations:
        raise refusal(
            "data-count",
            "No new file holds losses.",
            "--from",
            f"Give a new file for each of {listing(entry.file for entry in entries)}.",
        )
    if len(set(valuations.values())) > 1:
        dates = listing(f"{path} at {end_date(month)}" for path, month in valuations.items())
        remedy = "Give files of one date, or the earlier date as --as-of."
        raise refusal("mixed-valuations", f"The new files are valued apart: {dates}.", "--from", remedy)
    sources = [
        Source(item["file"], files[item["file"]], DataFile(**item), before.settings.defaults)
        for item in listed
    ]
    reading, units = found.reading, before.settings.amount_units
    if units or len(listed) > 1:
        reading = read_losses(sources, reading.valuation, units)
    problems = list(reading.failures.values())
    if len(reading.companies) > 1:
        message = f"The new data holds {len(reading.companies)} companies."
        problems.append(Problem("several-companies", message, "--from", "Give `company`."))
    if problems:
        raise ReportgenError(problems)
    file.set("data", listed)
    file.set("valuation_date", end_date(reading.valuation))
    notes += [
        f"No new file was given for {entry.file}: add it under `data`. Its selections are kept."
        for entry in absent
    ]
    return {path: own for name in files for path, own in by_path(name, files[name]).items()}, reading, notes


def _last_results(last: Analysis) -> bytes:
    """The figures as they were issued, where the output still matches its inputs; otherwise as they are now."""
    out = Path(last.engagement.folder or "") / "out"
    manifest = read_manifest(out)
    if manifest and not changed_inputs(manifest, last.engagement) and (out / RESULTS).is_file():
        issued = (out / RESULTS).read_bytes()
        if matches(issued, manifest["outputs"].get(RESULTS)) and RESULTS not in manifest["stale"]:
            return issued
    return json_text(results(last)).encode()


def _settled(
    file: EditableYaml,
    files: dict[str, bytes],
    last: Analysis,
    book: Book,
    to_keep: Sequence[str],
    losses: list[Lost],
) -> tuple[dict[str, bytes], list[str], Sequence[Problem]]:
    """Try the new engagement. Gives the files that it reads, the selections dropped, and what the user must correct."""
    before = last.engagement
    notes: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        replace_files(Path(scratch), files)
        while True:
            prose = [setting for setting in prose_of(before.settings) if file.get(setting)]
            if to_review := [*prose, *dated_settings(file, before, book, to_keep)]:
                file.set("carried_over", list(map(str, to_review)))
            else:
                file.remove("carried_over")
            if losses:
                file.set("not_carried", losses)
            text = {ENGAGEMENT_FILE: file.dump()}
            replace_files(Path(scratch), text)
            problems: Sequence[Problem] = ()
            try:
                engagement = load(scratch)
                files = dict(engagement.inputs)
                methods = list(lost_methods(engagement.settings, analyze(engagement).estimates))
            except ReportgenError as error:
                if note := drop_refused(file, error.problems, book, losses):
                    notes.append(note)
                    continue
                problems, methods = error.problems, list(_refused_methods(last, error.problems))
            if methods:
                losses += [
                    {
                        "segment": item.segment,
                        "basis": item.basis,
                        "what": item.what,
                        "method": item.method,
                        "reason": None,
                    }
                    for item in methods
                ]
                file.set("not_carried", losses)
            return files | {ENGAGEMENT_FILE: file.dump()}, notes, problems


def _refused_methods(last: Analysis, problems: Sequence[Problem]) -> Iterator[NotCarried]:
    """Those that the user weighted by name, and must now replace."""
    for body in (body for line in last.estimates for body in line.bodies):
        refused = [
            problem.message
            for problem in problems
            if problem.code == "no-indication" and problem.setting.startswith(body.setting / "weights")
        ]
        yield from (
            lost_method(body.key, name)
            for name in body.weights
            if any(f"'{name}'" in text for text in refused)
        )
