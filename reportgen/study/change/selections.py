"""Whether the actuary's selections differ from the last report's."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable
from typing import Any

from reportgen.study.model import Study
from reportgen.study.segment.estimate import Estimate

_MOVE_NO_ULTIMATE = ("reason", "carried", "range", "interpolated_from")


def _bare(node: Any) -> Any:
    if isinstance(node, dict):
        kept = {str(key): _bare(item) for key, item in node.items() if key not in _MOVE_NO_ULTIMATE}
        return {key: item for key, item in kept.items() if item != {}}
    return [_bare(item) for item in node] if isinstance(node, list) else node


def selections_digest(study: Study, line: Estimate) -> str:
    """Of all that was chosen for a line. New data and reworded reasons leave it as it was."""
    settings = study.settings
    patterns = [pattern for body in line.bodies for pattern in body.developments.values()]
    named = {item.settings.benchmark.name for item in patterns if item.settings.benchmark}
    used = {
        *(name for body in line.bodies for name in body.weights),
        *(item.settings.tail.method for item in patterns if item.settings.tail),
    }
    chosen = [
        settings.defaults,
        line.uses_built_in_pattern,
        _bare(line.settings.model_dump(exclude_defaults=True)),
        {
            name: {measure: column.to_ultimate for measure, column in entry.patterns.items()}
            if entry.file
            else entry.model_dump(exclude_defaults=True, exclude={"source"})
            for name, entry in settings.benchmarks.items()
            if name in named
        },
        {
            name: _bare(run.settings.model_dump(exclude_defaults=True))
            for name, run in study.runs.items()
            if any(name in (method or "").replace("_", "-") for method in used)
        },
    ]
    return hashlib.sha256(json.dumps(chosen, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _has_changed(study: Study, line: Estimate) -> bool | None:
    prior = study.settings.prior_report
    stored = getattr(prior.segments.get(line.name), line.basis, None) if prior else None
    if not prior or not stored:
        return None
    if stored.selections_digest:
        return bool(stored.selections_digest != selections_digest(study, line))
    # Older results list the judgments only in words, which show no more than whether there were any.
    if prior.judgments is None:
        return None
    then, now = (
        any((item.segment, item.basis) == (line.name, line.basis) for item in items)
        for items in (prior.judgments, study.judgments)
    )
    return True if prior.defaults != study.settings.defaults else None if then or now else False


def changed_selections(study: Study, basis: str, names: Iterable[str]) -> list[str] | None:
    """The titles of those segments whose selections differ; None where the last results cannot show it for all."""
    wanted = set(names)
    found = [
        (line.title, _has_changed(study, line))
        for line in study.estimates
        if line.basis == basis and line.name in wanted
    ]
    return (
        None
        if any(changed is None for _, changed in found)
        else [title for title, changed in found if changed]
    )
