"""Building many engagements, with one summary."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.errors import refusal
from reportgen.render.csv_text import records_csv
from reportgen.study.method_runs import Progress, quiet
from reportgen.workflow.batch_job import Job, Row
from reportgen.workflow.batch_workers import run_locally, run_on_cluster
from reportgen.workflow.inspecting import Location
from reportgen.workflow.insurers import split_by_insurer
from reportgen.workflow.locks import require_free
from reportgen.workflow.valuations import AsOf, year_or_date
from reportgen.workflow.writing import replace_files

SUMMARY = "batch-summary.csv"


@dataclass(frozen=True)
class Batch:
    """A row for each engagement, in the order given, and the CSV that holds them."""

    rows: Sequence[Row]
    summary: Path

    @property
    def failures(self) -> list[Row]:
        return [row for row in self.rows if row.status == "failed"]


def batch(
    folders: Location | Sequence[Location] = (),
    out: Location = "batch",
    *,
    source: Location | None = None,
    as_of: AsOf | None = None,
    units: str | None = None,
    only: Sequence[str] = (),
    final: bool = False,
    force: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = quiet,
) -> Batch:
    """Build each of `folders`, or an engagement in `out` for each insurer in the data file `source`.

    A failure is a row of the summary, not an exception. What is up to date is skipped unless `force` is set.
    """
    as_of = None if as_of is None else year_or_date(as_of)
    given = [folders] if isinstance(folders, str | os.PathLike) else folders
    if bool(given) == (source is not None):
        raise refusal("bad-batch", "Give either engagement folders or one data file.")
    if source is None and (as_of or units):
        raise refusal("bad-batch", "--as-of and --units apply only to a data file.", remedy="Leave them out.")
    if workers is not None and workers < 1:
        raise refusal("bad-batch", "A batch needs at least one worker.", "--workers")
    target, names = Path(out), only.split(",") if isinstance(only, str) else list(only)
    if source is None:
        jobs = [Job(name, folder, names, final, force) for folder, name in _engagements(given).items()]
    else:
        jobs = [
            Job(name, target.resolve() / name, names, final, force, data, as_of, units)
            for name, data in split_by_insurer(Path(source), target).items()
        ]
    # Find out now, not after the work, if the summary cannot be written.
    replace_files(target, {})
    require_free([target / SUMMARY])
    progress(f"0 of {len(jobs)} done")
    done: dict[str, Row] = {}
    failed = 0
    for row in run_on_cluster(jobs, scheduler) if scheduler else run_locally(jobs, workers or _cores()):
        done[row.engagement] = row
        failed += row.status == "failed"
        progress(f"{len(done)} of {len(jobs)} done, {failed} failed ({row.engagement}: {row.status})")
    rows = [done[job.name] for job in jobs]
    replace_files(target, {SUMMARY: records_csv(Row, rows)})
    return Batch(rows, target / SUMMARY)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _engagements(given: Sequence[Location]) -> dict[Path, str]:
    """Each folder once, with its name as given. A folder of engagements stands for all of them."""
    found: dict[Path, str] = {}
    for path in map(Path, given):
        if path.is_file() and path.name != ENGAGEMENT_FILE:
            # A shell's `clients/*` also matches files, an earlier summary among them.
            continue
        folder = path.parent if path.is_file() else path
        inner = [] if (folder / ENGAGEMENT_FILE).exists() else sorted(folder.glob(f"*/{ENGAGEMENT_FILE}"))
        for engagement in [file.parent for file in inner] or [folder]:
            found.setdefault(engagement.resolve(), str(engagement))
    if not found:
        raise refusal("no-engagement", "None of these is a folder.", remedy="Give a data file with --from.")
    return found
