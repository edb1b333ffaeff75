"""From one kind of report to another: what the new kind has no place for is set aside, and returns with the old."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePosixPath
from typing import Any, get_args

from pydantic import BaseModel

from reportgen.engagement.carry_forward import PRIOR_RESULTS
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.fields import choices_of
from reportgen.formats import listing
from reportgen.key import Setting
from reportgen.reports import kind_of
from reportgen.reports.analysis import Analysis
from reportgen.reports.kind import ReportKind
from reportgen.study.json_form import json_text
from reportgen.study.prose import fingerprints


def change_kind(
    file: EditableYaml,
    last: Analysis,
    new: ReportKind[Analysis],
    to_review: Sequence[str],
    files: dict[str, bytes],
    notes: list[str],
) -> list[str]:
    """Adds to `files` and `notes`. Returns the settings to review in the new engagement."""
    old, inputs = kind_of(last), last.engagement.inputs
    leaving = dict(_without_a_place(file.values, old.settings, new.settings, Setting()))
    aside = ["set_aside", old.name]
    kept = []
    for setting, stays in leaving.items():
        if (value := file.get(setting)) is not None:
            file.set([*aside, "settings", *setting.parts], value)
            kept.append(setting)
        if not stays:
            file.remove(setting)
    if named := sorted(set(_files_named(file.get([*aside, "settings"]), inputs))):
        file.set([*aside, "files"], named)
    comments = [setting for setting in kept if setting.parts[0] == "comments"]
    if later := [
        str(setting)
        for setting in (*to_review, *comments)
        if file.get([*aside, "settings", *setting.split(".")])
    ]:
        file.set([*aside, "to_review"], later)
    if new.is_interim and not old.is_interim:
        name = f"last-{old.name}-results.json"
        files[name] = files[PRIOR_RESULTS]
        file.set([*aside, "last_report"], name)
    file.set("report", new.name)
    notes.append(f"The report is now of the kind `{new.name}`.")
    if kept:
        sections = listing(dict.fromkeys(f"`{setting.parts[0]}`" for setting in kept))
        notes.append(f"Settings from {sections} wait under `set_aside` for the next `--report {old.name}`.")
    if (share := last.settings.terms.data_share) != 1 and "data_share" in new.settings.model_fields:
        file.set("data_share", share)
        to_review = [*to_review, "data_share"]
    if copied := [name for name in inputs if name.startswith(("templates/parts/", "templates/report/"))]:
        notes.append(
            f"Your templates may be written for `{old.name}` alone. Read what they print: {listing(copied)}."
        )
    return list(dict.fromkeys([*to_review, *_bring_back(file, last, new, files, notes)]))


def _bring_back(
    file: EditableYaml, last: Analysis, new: ReportKind[Analysis], files: dict[str, bytes], notes: list[str]
) -> Sequence[str]:
    if not (waiting := last.settings.set_aside.get(new.name)):
        return []
    for setting, value in _entries(
        file.get(["set_aside", new.name, "settings"]) or {}, new.settings, Setting()
    ):
        file.set(setting, value)
    file.remove(["set_aside", new.name])
    if not file.get("set_aside"):
        file.remove("set_aside")
    notes.append(f"The settings set aside for `{new.name}` are back.")
    if waiting.last_report and kind_of(last).is_interim:
        stored = json.loads(last.engagement.inputs[waiting.last_report])
        # Words written for a review are as much in need of a fresh reading as those of the older report.
        stored["prose"] = stored.get("prose", {}) | fingerprints(last.settings)
        files[PRIOR_RESULTS] = json_text(stored).encode()
        notes.append(
            f"Changes are measured from the {new.name} as of {stored['valuation_date']}, not from the review."
        )
    return waiting.to_review


def _section(model: type[BaseModel], key: Any) -> type[BaseModel] | None:
    annotation = model.model_fields[key].annotation if key in model.model_fields else None
    kinds = (annotation, *(part for part in get_args(annotation) if type(None) in get_args(annotation)))
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, BaseModel)), None)


def _without_a_place(
    values: Mapping[Any, Any], old: type[BaseModel], new: type[BaseModel], at: Setting
) -> Iterator[tuple[Setting, bool]]:
    """Each setting that the new kind lacks or takes in another form, and whether its value can also stay."""
    for key, value in values.items():
        before, after = _section(old, key), _section(new, key)
        if key not in new.model_fields:
            yield at / key, False
        elif before and after and isinstance(value, dict):
            yield from _without_a_place(value, before, after, at / key)
        elif (form := new.model_fields[key].annotation) != old.model_fields[key].annotation:
            choices = choices_of(form)
            yield at / key, isinstance(value, str) and (not choices or value in choices)


def _entries(values: Mapping[Any, Any], model: type[BaseModel], at: Setting) -> Iterator[tuple[Setting, Any]]:
    """Single settings, so that a section's others are left as they are."""
    for key, value in values.items():
        if value and isinstance(value, dict) and (section := _section(model, key)):
            yield from _entries(value, section, at / key)
        else:
            yield at / key, value


def _files_named(value: Any, inputs: Mapping[str, bytes]) -> Iterator[str]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _files_named(item, inputs)
    elif isinstance(value, str):
        text = value.strip().replace("\\", "/")
        # A workbook's name may be followed by its sheet.
        names = (PurePosixPath(name).as_posix().casefold() for name in (text, text.rpartition("#")[0]))
        wanted = set(names)
        yield from (name for name in inputs if name.casefold() in wanted)
