"""From an engagement to its output folder."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.engagement.model import Engagement
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.render.cache import Cache, using
from reportgen.render.pdf.jobs import PdfJobs
from reportgen.render.workers import Workers
from reportgen.reports.analysis import Analysis
from reportgen.study.method_runs import Progress, quiet
from reportgen.workflow.archive import INPUTS_WITHHELD, archive_of
from reportgen.workflow.held_outputs import require_writable
from reportgen.workflow.inspecting import Location, analyze
from reportgen.workflow.manifest import MANIFEST, plan
from reportgen.workflow.outputs import Output, chosen
from reportgen.workflow.package import package_outputs
from reportgen.workflow.writing import replace_files

CACHE = "confidential/.cache"


@dataclass(frozen=True)
class Built:
    """The files written, what the actuary has still to supply (by setting), and anything that went less than fully."""

    files: Sequence[Path]
    open_items: dict[str, str]
    warnings: Sequence[str]


def rendered(
    outputs: Sequence[Output], progress: Progress, store: Cache | None = None, workers: Workers | None = None
) -> tuple[dict[str, bytes], list[str]]:
    """Each output's bytes, and any warnings about the PDFs. PDFs are laid out while the rest are made."""
    pdfs = [output for output in outputs if output.format == "pdf"]
    # Word comes last, by when its pictures are drawn.
    others = sorted(
        (output for output in outputs if output not in pdfs), key=lambda item: item.format == "docx"
    )
    store, workers, files, started = store or Cache(), workers or Workers(), {}, {}
    # Starting workers takes longer than a short document or two.
    if len(pdfs) > 2 or any("report" in output.names for output in pdfs):
        workers.start()
    with using(store, workers.charts), PdfJobs(store, workers) as jobs:
        for group in (pdfs, others):
            for output in group:
                output.prepare()
            for output in group:
                progress(f"Rendering {output.path}")
                if group is pdfs:
                    page = output.render().decode()
                    if workers.engine.name:
                        started[output.path] = jobs.start(output.path, page, output.pdf)
                else:
                    files[output.path] = output.render()
        for index, (path, finished) in enumerate(started.items(), 1):
            progress(f"Laying out {path} ({index} of {len(pdfs)})")
            files[path] = finished()
    in_order = {output.path: files[output.path] for output in outputs if output.path in files}
    if pdfs and workers.engine.warning:
        return in_order, [workers.engine.warning, *jobs.warnings]
    return in_order, jobs.warnings


def build(
    engagement: Engagement | Analysis | Location,
    out: Location | None = None,
    *,
    only: Sequence[str] = (),
    final: bool = False,
    cache: bool = True,
    archive: bool = False,
    progress: Progress = quiet,
) -> Built:
    """Write the package to `out`, by default the engagement's out folder. A failure leaves it as it was."""
    with Workers() as workers:
        if not only:
            # They load their libraries while the analysis runs.
            workers.start()
        analysis = engagement if isinstance(engagement, Analysis) else analyze(engagement, progress=progress)
        source = analysis.engagement
        if final and analysis.open_items:
            raise ReportgenError(
                Problem("open-item", str(item), source.locate(item.setting))
                for item in analysis.open_items.values()
            )
        if archive and only:
            raise refusal(
                "partial-archive", "An archive holds the whole package.", "--archive", "Leave out --only."
            )
        if out is None and source.folder is None:
            raise refusal(
                "no-output-folder", "This engagement has no folder of its own.", remedy="Give `out`."
            )
        folder = Path(out) if out is not None else Path(source.folder or "") / "out"
        outputs = list(package_outputs(analysis, final))
        store = Cache(folder / CACHE, read=cache)
        wanted = chosen(outputs, only.split(",") if isinstance(only, str) else only)
        with store.kept_on_failure():
            require_writable(folder, wanted, outputs, lambda some: rendered(some, progress, store)[0])
        files, warnings = rendered(wanted, progress, store, workers)
        engines = {path: workers.engine.name for path in files if path.endswith(".pdf")}
    with store.kept_on_failure():
        change = plan(folder, files, {output.path for output in outputs}, source, final, engines)
    written = [*files, MANIFEST]
    if archive:
        # It stays out of the manifest, so that no later build removes it.
        masked = any(run.contribution.mask for run in analysis.runs.values())
        name, change.write[name] = archive_of(
            source, files | {MANIFEST: change.write[MANIFEST]}, with_inputs=not masked
        )
        warnings += [INPUTS_WITHHELD] * masked
        written.append(name)
    with store.kept_on_failure():
        replace_files(folder, change.write, change.remove)
    store.save(prune=not only)
    open_items = {setting: str(item) for setting, item in analysis.open_items.items()}
    return Built([folder / path for path in written], open_items, [*warnings, *change.warnings])
