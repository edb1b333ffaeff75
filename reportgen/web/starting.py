"""Starting an engagement from files in its folder, afresh or from last period's."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from reportgen.engagement.folder import Folder, data_names
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.engagement.model import FORMAT, LATEST_DEFAULTS, EngagementFile
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.key import Setting
from reportgen.periods import month_of
from reportgen.readers.losses import Reading, Source, read_losses
from reportgen.reports import find_kind
from reportgen.web.editing.edits import Values
from reportgen.web.uploads import LAST_PERIOD
from reportgen.workflow.rolling import rollforward
from reportgen.workflow.starting import starter
from reportgen.workflow.writing import add_files


def offered(folder: Path) -> dict[str, Any]:
    return {
        "folder": str(folder.resolve()),
        "files": data_names(folder) if folder.is_dir() else [],
    }


def data_settings(values: Values) -> EngagementFile:
    """Those of `values` that say what to read."""
    given = {name: values.get(name) for name in ("data", "valuation_date", "amount_units")}
    # An engagement that exists has a format, and is on the first defaults unless it says otherwise.
    given["defaults"] = values.get("defaults") if "format" in values else LATEST_DEFAULTS
    try:
        settings = EngagementFile.model_validate(given | {"format": FORMAT})
    except ValidationError as failure:
        raise ReportgenError(
            Problem(
                "bad-value", f"{error['msg'].removeprefix('Value error, ')}.", setting=Setting(*error["loc"])
            )
            for error in failure.errors()
        ) from None
    if not settings.data:
        raise refusal("missing-key", "There is no data file yet.", remedy="Add one.")
    return settings


def read(folder: Path, settings: EngagementFile) -> Reading:
    files, day = Folder(folder), settings.valuation_date
    sources = [
        Source(entry.file, files.read_data(entry.file), entry, settings.defaults) for entry in settings.data
    ]
    return read_losses(sources, month_of(day) if day else None, settings.amount_units)


def obstacles(reading: Reading) -> list[Problem]:
    if len(reading.companies) > 1:
        return [
            Problem(
                "several-companies",
                f"The data holds {len(reading.companies):,} companies.",
                "",
                "Set `company`.",
            )
        ]
    return list(reading.failures.values())


def start(folder: Path, values: Values) -> list[str]:
    settings = data_settings(values)
    kind, reading = find_kind(values.get("report") or settings.report), read(folder, settings)
    if problems := obstacles(reading):
        raise ReportgenError(problems)
    add_files(
        folder, {ENGAGEMENT_FILE: starter(reading, [entry.file for entry in settings.data], kind).encode()}
    )
    return []


def roll(folder: Path, values: Values) -> list[str]:
    """Gives what was done, in sentences."""
    settings, files, last = data_settings(values), Folder(folder), folder / LAST_PERIOD
    if not (last / ENGAGEMENT_FILE).is_file():
        raise refusal(
            "no-engagement", f"That folder has no {ENGAGEMENT_FILE}.", remedy="Choose last period's folder."
        )
    sources = [folder / files.path(entry.file) for entry in settings.data]
    # One set of options serves all of the files, so only those on which they agree are passed on.
    first, *others = (
        entry.model_dump(mode="json", exclude_unset=True, exclude={"file"}) for entry in settings.data
    )
    options = {name: item for name, item in first.items() if all(other.get(name) == item for other in others)}
    notes = rollforward(last, folder, sources, as_of=settings.valuation_date, **options)
    forget_last_period(folder)
    return notes


def forget_last_period(folder: Path) -> None:
    shutil.rmtree(folder / LAST_PERIOD, ignore_errors=True)
