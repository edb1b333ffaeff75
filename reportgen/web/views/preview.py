"""The effect of unsaved edits. A mistake among them is part of the answer, beside the last figures that stood."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.key import Key
from reportgen.web.editing.edits import AnyEdit
from reportgen.web.views.problems import Json, shown
from reportgen.web.views.segment import segment_view
from reportgen.web.views.todo import todo
from reportgen.web.views.totals import overview
from reportgen.web.workbench import Trial, Workbench, outline_for
from reportgen.workflow.failures import problems_of


def _problems(error: Exception, workbench: Workbench, edits: Sequence[AnyEdit]) -> list[Json]:
    values = workbench.edited(edits)
    return [shown(problem, values, outline_for(values), workbench.name) for problem in problems_of(error)]


def preview(workbench: Workbench, edits: Sequence[AnyEdit], key: Key) -> Json:
    trial: Trial | None
    try:
        trial, problems = workbench.trial(edits), []
    except Exception as error:
        trial, problems = workbench.nearest(edits), _problems(error, workbench, edits)
    if trial is None:
        return {"problems": problems, "overview": None, "view": None}
    saved = workbench.saved or trial
    return {
        "problems": problems,
        "overview": overview(trial.analysis, saved.analysis),
        "view": segment_view(trial, saved, key) if trial.has(key) else None,
    }


def checked(workbench: Workbench, edits: Sequence[AnyEdit]) -> Json:
    """What the whole study finds, which takes longer than a preview."""
    try:
        return todo(workbench.trial(edits)) | {"problems": []}
    except Exception as error:
        return {"problems": _problems(error, workbench, edits)}
