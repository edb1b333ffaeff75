"""The open items and the reviewer's questions, each with the path of its field."""

from __future__ import annotations

import re

from reportgen.reports import kind_of, leak_items
from reportgen.web.editing.outline import Node, Parts, node_at
from reportgen.web.views.problems import Json, path_of, plain
from reportgen.web.workbench import Trial, outline_for

_KEPT = "carried_over."


def _named(name: str, near: Parts, outline: Node) -> list[str | int] | None:
    """A setting that an item's text names: beside the item's own, or else in any one section."""
    parts = name.split(".")
    groups = [
        *(near[:size] for size in range(len(near), -1, -1)),
        *([section] for section in outline["fields"]),
    ]
    for group in groups:
        if parts[-1] in node_at(outline, [*group, *parts[:-1]]).get("fields", ()):
            return [*group, *parts]
    return None


def todo(trial: Trial) -> Json:
    analysis, outline = trial.whole, outline_for(trial.values)

    def entry(setting: str, label: str, detail: str = "") -> Json:
        kept = setting.removeprefix(_KEPT) if setting.startswith(_KEPT) else None
        path = path_of(kept or setting, trial.values, outline)
        named = [
            _named(name, path, outline)
            for name in re.findall(r"`([\w.]+)[^`]*`", "" if kept else f"{label} {detail}")
        ]
        return {
            "also": [other for other in named if other and other != path],
            "setting": setting,
            "label": plain(label),
            "detail": "" if kept else plain(detail),
            "path": path,
            "kept": kept,
        }

    items = analysis.open_items | leak_items(analysis)
    questions = kind_of(analysis).checklist(analysis).questions
    return {
        "items": [entry(item.setting, item.label, item.detail) for item in items.values()],
        # A missing reason is an open item already.
        "questions": [entry(item.setting, item.text) for item in questions if item.code != "no-reason"],
    }
