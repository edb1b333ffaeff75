"""One engagement of a batch, as a worker sees it."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from threading import Lock
from typing import Literal

from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.errors import Problem, refusal
from reportgen.formats import listing
from reportgen.reports.analysis import Analysis
from reportgen.workflow.building import build
from reportgen.workflow.digests import matches
from reportgen.workflow.failures import problems_of
from reportgen.workflow.inspecting import analyze, load
from reportgen.workflow.manifest import MANIFEST, only_metadata_differs, plan
from reportgen.workflow.outputs import chosen
from reportgen.workflow.package import package_outputs
from reportgen.workflow.starting import init
from reportgen.workflow.writing import recover, replace_files

DATA_FILE = "losses.csv"
# Charts and layout are not safe across threads, and a cluster's worker may have several.
_ONE_AT_A_TIME = Lock()


@dataclass(frozen=True)
class Row:
    """A line of the summary. The fields are the CSV's columns; None is "not known"."""

    engagement: str
    status: Literal["built", "up to date", "failed"] = "failed"
    company: str | None = None
    valuation_date: date | None = None
    basis: str | None = None
    units: str | None = None
    carried: int | None = None
    estimate: int | None = None
    low: int | None = None
    high: int | None = None
    indicated_opinion: str | None = None
    open_items: int | None = None
    note: str = ""

    def failed(self, problems: Sequence[Problem]) -> Row:
        return replace(self, status="failed", note=" ".join(map(str, problems)))


@dataclass(frozen=True)
class Job:
    """With `data`, the engagement is started from it if it is not there yet."""

    name: str
    folder: Path
    only: Sequence[str] = ()
    final: bool = False
    force: bool = False
    data: bytes | None = None
    as_of: int | date | None = None
    units: str | None = None


def run_job(job: Job) -> Row:
    row = Row(job.name)
    with _ONE_AT_A_TIME:
        try:
            if job.data is not None:
                _start(job, job.data)
            analysis = analyze(load(job.folder))
            _check_as_asked(job, analysis)
            row = _summarized(job.name, analysis)
            if not job.force and _is_up_to_date(job, analysis):
                return replace(row, status="up to date")
            built = build(analysis, only=job.only, final=job.final)
            return replace(row, status="built", note=" ".join([row.note, *built.warnings]).strip())
        except Exception as error:
            return row.failed(problems_of(error))


def _start(job: Job, data: bytes) -> None:
    """Whatever is already in the folder may be the actuary's work, and is never replaced."""
    recover(job.folder)
    path = job.folder / DATA_FILE
    if not path.exists():
        replace_files(job.folder, {DATA_FILE: data})
    elif path.read_bytes() != data:
        remedy = "Delete it to take the data file's rows, or build this folder by itself to keep it."
        raise refusal("exists", "This differs from the insurer's rows in the data file.", str(path), remedy)
    if not (job.folder / ENGAGEMENT_FILE).exists():
        init(job.folder, path, as_of=job.as_of, units=job.units)


def _check_as_asked(job: Job, analysis: Analysis) -> None:
    day, units = analysis.engagement.valuation_date, analysis.units.name
    if job.as_of not in (None, day, day.year) or job.units not in (None, units):
        message = f"The engagement already here is valued at {day}, in {units or 'unstated units'}."
        raise refusal("exists", message, str(job.folder), "Edit it, or choose another --out.")


def _is_up_to_date(job: Job, analysis: Analysis) -> bool:
    """Whether the manifest has every wanted file, unaltered, from these inputs and versions."""
    out = job.folder / "out"
    recover(out)
    if not (out / MANIFEST).is_file():
        return False
    outputs = list(package_outputs(analysis, job.final))
    # A build of nothing would mark as stale whatever the inputs have outrun.
    idle = plan(out, {}, {output.path for output in outputs}, analysis.engagement, job.final)
    manifest = json.loads(idle.write[MANIFEST])
    current = {path: known for path, known in manifest["outputs"].items() if path not in manifest["stale"]}
    return all(
        output.path in current
        and (
            matches((out / output.path).read_bytes(), current[output.path])
            or only_metadata_differs(out, output.path, manifest)
        )
        for output in chosen(outputs, job.only)
    )


def _summarized(name: str, analysis: Analysis) -> Row:
    basis = analysis.lead_basis
    found, totals = analysis.headline(basis), analysis.totals.get(basis)
    carried, estimate, low, high = (
        None if amount is None else round(amount)
        for amount in (found.carried, found.estimate, found.low, found.high)
    )
    return Row(
        engagement=name,
        company=analysis.settings.company.name,
        valuation_date=analysis.engagement.valuation_date,
        basis=basis,
        units="dollars" if analysis.units.name else "as supplied",
        carried=carried,
        estimate=estimate,
        low=low,
        high=high,
        indicated_opinion=found.indicated,
        open_items=len(analysis.open_items),
        note=f"No estimate for {listing(totals.omitted)}." if totals and totals.omitted else "",
    )
