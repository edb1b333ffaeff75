"""One method on its own."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from reportgen.engagement.memo_input import MemoInput, load_memo_input
from reportgen.errors import ReportgenError, refusal
from reportgen.key import Setting
from reportgen.methods import METHOD_NAMES, find_method
from reportgen.methods.context import Context
from reportgen.methods.shared.masking import texts_in
from reportgen.resources import ASSETS
from reportgen.study.json_form import RESULTS_FORMAT, json_text
from reportgen.study.method_runs import MethodRun, Progress, quiet, run_method
from reportgen.study.pipeline import make_study
from reportgen.study.results import method_results
from reportgen.workflow.building import Built, rendered
from reportgen.workflow.inspecting import Location
from reportgen.workflow.manifest import free_name
from reportgen.workflow.outputs import Output, chosen, document_outputs
from reportgen.workflow.writing import replace_files


def list_methods() -> list[dict[str, str]]:
    """Each method's name, title and source."""
    return [
        {"name": name, "title": find_method(name).title, "source": find_method(name).source}
        for name in METHOD_NAMES
    ]


def memo(
    method: str,
    source: Location | None,
    out: Location,
    *,
    only: Sequence[str] = (),
    progress: Progress = quiet,
) -> Built:
    """Write METHOD.pdf, .html, .docx and .json, and the input used. A `source` of None takes the method's example."""
    from reportgen.documents.model import Front
    from reportgen.reports.memo import memo as memo_document

    path = ASSETS / "examples" / method / "input.yaml" if source is None else Path(source)
    given = load_memo_input(method, path)
    heading, folder, inputs = given.heading, Path(out), given.file.folder.contents
    run = _run(given, progress)
    day = given.engagement.valuation_date if given.engagement else heading.valuation_date
    front = Front(
        heading.company,
        day,
        heading.author,
        heading.note,
        not heading.final,
        given.units,
        heading.presentation,
        origin=given.engagement.origin_term()
        if given.engagement
        else f"{heading.presentation.origins or 'accident'} year",
    )
    if heading.final and run.contribution.open_items:
        needed = "; ".join(f"{label} (`{setting}`)" for setting, label in run.contribution.open_items.items())
        raise refusal("open-item", f"The memo cannot be final without: {needed}.", given.file.locate("final"))
    content = {"format": RESULTS_FORMAT, "method": method, "units": given.units.name, **method_results(run)}
    outputs = [
        *document_outputs(memo_document(run, front), inputs),
        Output(f"{method}.json", lambda: json_text(content).encode()),
    ]
    files, warnings = rendered(chosen(outputs, only), progress)
    copies = {f"{method}.yaml" if name == path.name else name: content for name, content in inputs.items()}
    if run.contribution.mask:
        copies = {}
        warnings.append("The input is not copied, because it holds the names that are masked.")
    for name, copy in copies.items():
        if (folder / name).exists() and (folder / name).read_bytes() != copy:
            # It may be the user's edited copy of an earlier input.
            kept = free_name(folder, name)
            files[kept] = (folder / name).read_bytes()
            warnings.append(f"{name} differed from the input used; that version is kept as {kept}.")
    replace_files(folder, files | copies)
    open_items = {
        f"settings.{setting}": f"{label}." for setting, label in run.contribution.open_items.items()
    }
    return Built([folder / name for name in files | copies], open_items, warnings)


def _run(given: MemoInput, progress: Progress) -> MethodRun:
    heading = given.heading
    context = Context(given.units, heading.valuation_date, heading.seed)
    if given.engagement:
        context = make_study(given.engagement, progress).context
    context = replace(context, surplus=heading.surplus, materiality=heading.materiality)
    progress(f"Running {given.method}")
    try:
        run = run_method(given.method, given.settings, context, Setting("settings"))
        if mask := run.contribution.mask:
            mask.refuse_in(texts_in(heading.model_copy(update={"settings": {}})))
    except ReportgenError as error:
        raise ReportgenError(
            replace(problem, place=given.file.locate(problem.place)) for problem in error.problems
        ) from None
    if run.reason:
        message = f"{given.method} does not apply to these figures: {run.reason}."
        raise refusal(
            "not-applicable",
            message,
            given.file.place(["settings"]),
            "Correct the input, or choose another method.",
        )
    return run
