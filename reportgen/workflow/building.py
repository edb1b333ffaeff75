"""From an engagement to its output folder."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from reportgen.analysis.method_runs import Progress, quiet
from reportgen.analysis.model import Analysis
from reportgen.engagement.model import Engagement
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.render.pdf import why_no_pdf
from reportgen.workflow.inspecting import Location, analyze
from reportgen.workflow.manifest import MANIFEST, plan
from reportgen.workflow.outputs import Output, chosen
from reportgen.workflow.package import package_outputs
from reportgen.workflow.writing import recover, replace_files


@dataclass(frozen=True)
class Built:
    """The files written, what the actuary has still to supply (by setting), and anything that went less than fully."""

    files: Sequence[Path]
    open_items: dict[str, str]
    warnings: Sequence[str]


def rendered(outputs: Sequence[Output], progress: Progress) -> tuple[dict[str, bytes], list[str]]:
    """Each output's bytes, and a warning if PDFs had to be left out."""
    no_pdf = why_no_pdf() if any(output.format == "pdf" for output in outputs) else None
    files = {}
    for index, output in enumerate(outputs, 1):
        if not (no_pdf and output.format == "pdf"):
            progress(f"Rendering {output.path} ({index} of {len(outputs)})")
            files[output.path] = output.render()
    return files, [no_pdf] if no_pdf else []


def build(
    engagement: Engagement | Analysis | Location,
    out: Location | None = None,
    *,
    only: Sequence[str] = (),
    final: bool = False,
    cache: bool = True,
    progress: Progress = quiet,
) -> Built:
    """Write the package to `out`, by default the engagement's out folder. A failure leaves it as it was."""
    analysis = engagement if isinstance(engagement, Analysis) else analyze(engagement, progress=progress)
    source = analysis.engagement
    if final and analysis.open_items:
        raise ReportgenError(
            Problem("open-item", str(item), source.locate(item.setting))
            for item in analysis.open_items.values()
        )
    if out is None and source.folder is None:
        raise refusal("no-output-folder", "This engagement has no folder of its own.", remedy="Give `out`.")
    folder = Path(out) if out is not None else Path(source.folder or "") / "out"
    outputs = list(package_outputs(analysis, final))
    files, warnings = rendered(chosen(outputs, only.split(",") if isinstance(only, str) else only), progress)
    recover(folder)
    change = plan(folder, files, {output.path for output in outputs}, source, final)
    replace_files(folder, change.write, change.remove)
    open_items = {setting: str(item) for setting, item in analysis.open_items.items()}
    return Built([folder / path for path in [*files, MANIFEST]], open_items, [*warnings, *change.warnings])
