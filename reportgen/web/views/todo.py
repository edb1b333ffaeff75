"""The open items and the reviewer's questions, each with the path of its field."""

from __future__ import annotations

from reportgen.reports import kind_of
from reportgen.web.views.problems import Json, path_of, plain
from reportgen.web.workbench import Trial, outline_for

_KEPT = "carried_over."


def todo(trial: Trial) -> Json:
    analysis, outline = trial.whole, outline_for(trial.values)

    def entry(setting: str, label: str, detail: str = "") -> Json:
        kept = setting.removeprefix(_KEPT) if setting.startswith(_KEPT) else None
        return {
            "setting": setting,
            "label": plain(label),
            "detail": "" if kept else plain(detail),
            "path": path_of(kept or setting, trial.values, outline),
            "kept": kept,
        }

    questions = kind_of(analysis).checklist(analysis).questions
    return {
        "items": [entry(item.setting, item.label, item.detail) for item in analysis.open_items.values()],
        # A missing reason is an open item already.
        "questions": [entry(item.setting, item.text) for item in questions if item.code != "no-reason"],
    }
