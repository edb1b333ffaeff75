"""Starting an engagement: from the sample, or from a data file."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reportgen.engagement.folder import by_path, read_data_path
from reportgen.engagement.loading import ENGAGEMENT_FILE, read_together
from reportgen.engagement.starter import starter_text
from reportgen.errors import ReportgenError, refusal, suggestion
from reportgen.readers.losses import Reading, Source, describe
from reportgen.reports import find_kind
from reportgen.reports.kind import ReportKind
from reportgen.study.method_runs import Progress, quiet
from reportgen.study.segment.data_review import review
from reportgen.workflow.inspecting import Location, read_options
from reportgen.workflow.valuations import AsOf, year_or_date
from reportgen.workflow.writing import add_files

if TYPE_CHECKING:
    from reportgen.workflow.building import Built


def demo(folder: Location = "demo", *, report: str = "opinion", progress: Progress = quiet) -> Built:
    """Copy the sample engagement and build it. A copy already there is built as it stands, edits and all."""
    from reportgen.workflow.building import build

    target, sample = Path(folder), find_kind(report).sample
    files = {
        path.relative_to(sample).as_posix(): path.read_bytes()
        for path in sorted(sample.rglob("*"))
        if path.is_file()
    }
    if all((target / name).is_file() for name in files):
        progress(f"Building the sample already in {target}")
    else:
        add_files(target, files)
    return build(target, progress=progress)


def init(
    folder: Location,
    source: Location | Sequence[Location],
    *,
    as_of: AsOf | None = None,
    report: str = "opinion",
    **options: Any,
) -> list[str]:
    """Copy the data files into `folder` beside a commented engagement. Returns what was found, in sentences."""
    as_of = None if as_of is None else year_or_date(as_of)
    kind = find_kind(report)
    target, checked = Path(folder), read_options(options)
    contents: dict[str, bytes | dict[str, bytes]] = {}
    for path in map(Path, [source] if isinstance(source, str | PathLike) else source):
        inside = path.resolve().is_relative_to(target.resolve())
        name = path.resolve().relative_to(target.resolve()).as_posix() if inside else path.absolute().name
        contents[f"{len(contents) + 1}-{name}" if name in contents else name] = read_data_path(
            path, str(path)
        )
    reading = read_together([Source(name, content, checked) for name, content in contents.items()], as_of)
    if len(reading.companies) > 1:
        remedy = f"Name one with --company, by code or name. {suggestion('', reading.companies)}"
        raise refusal(
            "several-companies", f"The file holds {len(reading.companies)} companies.", str(source), remedy
        )
    if reading.failures:
        raise ReportgenError(reading.failures.values())
    files = {path: own for name, content in contents.items() for path, own in by_path(name, content).items()}
    add_files(target, files | {ENGAGEMENT_FILE: starter(reading, list(contents), kind).encode()})
    return describe(reading, review)


def starter(reading: Reading, names: Sequence[str], kind: ReportKind[Any]) -> str:
    return starter_text(
        reading, names, kind.settings, kind.sections, "" if kind.is_default else kind.name, kind.examples
    )
