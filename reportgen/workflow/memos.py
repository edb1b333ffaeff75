"""One method's memo, from an input of its own or from an engagement."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from reportgen.documents.model import Front
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.engagement.memo_input import MemoInput, load_memo_input
from reportgen.engagement.model import Engagement
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.formats import listing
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
from reportgen.workflow.inspecting import Location, analyze, load
from reportgen.workflow.manifest import free_name
from reportgen.workflow.outputs import Output, chosen, document_outputs
from reportgen.workflow.writing import replace_files

_BEHIND_THE_FIGURES = ("data.", "segments.", "benchmarks.", "other_items", "methods.")
_OTHERWISE = "Supply what it lacks, or choose another method; `reportgen methods` lists them."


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
    final: bool = False,
    progress: Progress = quiet,
) -> Built:
    """Write METHOD.pdf, .html, .docx and .json, and the input used. A `source` of None takes the method's example.

    An engagement as `source` gives the method all that it knows, and is not copied.
    """
    only = only.split(",") if isinstance(only, str) else only
    if source is not None and is_engagement(Path(source)):
        return _from_engagement(method, Path(source), Path(out), only, final, progress)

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
        not (final or heading.final),
        given.units,
        heading.presentation,
        origin=given.engagement.origin_term()
        if given.engagement
        else f"{heading.presentation.origins or 'accident'} year",
        addressee=heading.to,
        issued=heading.date,
        purpose=heading.purpose,
    )
    if (final or heading.final) and run.contribution.open_items:
        needed = "; ".join(f"{label} (`{setting}`)" for setting, label in run.contribution.open_items.items())
        raise refusal("open-item", f"The memo cannot be final without: {needed}.", given.file.locate("final"))
    files, warnings = _rendered(run, front, inputs, only, progress)
    unsaid = {"author": heading.author, "to": heading.to or heading.company, "date": heading.date}
    if not front.draft and (keys := [f"`{key}`" for key, value in unsaid.items() if not value]):
        warnings.append(f"A memo should say who wrote it, for whom and when. Give {listing(keys)}.")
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


def is_engagement(path: Path) -> bool:
    return path.is_dir() or path.name == ENGAGEMENT_FILE


def _rendered(
    run: MethodRun, front: Front, inputs: Mapping[str, bytes], only: Sequence[str], progress: Progress
) -> tuple[dict[str, bytes], list[str]]:
    from reportgen.reports.memo import memo as memo_document

    content = {"format": RESULTS_FORMAT, "method": run.name, "units": front.units.name, **method_results(run)}
    outputs = [
        *document_outputs(memo_document(run, front), inputs),
        Output(f"{run.name}.json", lambda: json_text(content).encode()),
    ]
    return rendered(chosen(outputs, only), progress)


def _from_engagement(
    method: str, path: Path, out: Path, only: Sequence[str], final: bool, progress: Progress
) -> Built:
    analysis = analyze(_with_method(load(path), method), progress=progress)
    engagement, run = analysis.engagement, analysis.runs[method]
    if run.reason:
        message = f"{method} does not apply to these figures: {run.reason}."
        place = engagement.locate(f"methods.{method}")
        raise refusal("not-applicable", message, place, run.remedy or _OTHERWISE)
    # The memo rests on the estimates, but on none of the report's conclusions or signatures.
    items = [
        item
        for item in analysis.open_items.values()
        if item.setting.removeprefix("carried_over.").startswith(_BEHIND_THE_FIGURES)
    ]
    if final and items:
        raise ReportgenError(
            Problem("open-item", str(item), engagement.locate(item.setting)) for item in items
        )
    files, warnings = _rendered(run, analysis.front(final), engagement.inputs, only, progress)
    replace_files(out, files)
    return Built([out / name for name in files], {item.setting: str(item) for item in items}, warnings)


def _with_method(engagement: Engagement, method: str) -> Engagement:
    """A method that the engagement does not list runs on its defaults, if it needs no settings."""
    if method in engagement.methods:
        return engagement
    try:
        settings = find_method(method).settings.model_validate({})
    except ValidationError:
        remedy = f"Add them under `methods.{method}`; `reportgen memo {method} --example --out DIR` writes an example."
        raise refusal(
            "missing-key", f"{method} needs settings.", engagement.locate("methods"), remedy
        ) from None
    return replace(engagement, methods={**engagement.methods, method: settings})


def _run(given: MemoInput, progress: Progress) -> MethodRun:
    heading = given.heading
    context = Context(given.units, heading.valuation_date, heading.seed, defaults=heading.defaults)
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
            run.remedy or "Correct the input, or choose another method.",
        )
    return run
