"""What each judgment does to unpaid claims: the segment is estimated again without that one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from pydantic import BaseModel

from reportgen.arrays import difference
from reportgen.engagement.settings.selections import Factors
from reportgen.errors import ReportgenError
from reportgen.key import NET
from reportgen.study.line.assembly import estimate_line
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.judgments import Judgment
from reportgen.study.segment.selection import prepared
from reportgen.study.segment.sources import Sources

_AVERAGING = ("average", "decay", "latest", "exclude_high_low", "skip_zero_starts")


def effect_on_unpaid(judgment: Judgment, estimate: Estimate, sources: Sources) -> float | None:
    """None where the other selections cannot stand without it. Effects overlap, so they do not add."""
    engagement, key = sources.engagement, estimate.key
    if judgment.setting.parts[-1] == "from_gross" and NET not in engagement.given[key.segment]:
        return None
    settings = _without(engagement.settings.segment(key.segment), judgment.setting.parts[2:])
    settings = _without(settings, (key.basis, "range"))
    try:
        segment = prepared(key, estimate.title, estimate.received, getattr(settings, key.basis))
        return difference(
            estimate.total_unpaid, estimate_line(segment, settings, sources, estimate).total_unpaid
        )
    except ReportgenError:
        return None


def _without(node: Any, path: Sequence[str | int]) -> Any:
    if isinstance(node, list):
        return [item for index, item in enumerate(node) if index != path[0]]
    if isinstance(node, dict):
        if len(path) > 1:
            return node | {path[0]: _without(node[path[0]], path[1:])}
        return {key: item for key, item in node.items() if key != path[0]}
    assert isinstance(node, BaseModel)
    name = str(path[0])
    if isinstance(node, Factors) and name == "benchmark":
        node = node.model_copy(update={"credibility": None})
    child = getattr(node, name)
    if len(path) > 1:
        child = _without(child, path[1:])
    elif isinstance(child, Factors):
        child = child.model_copy(update={rule: Factors.model_fields[rule].default for rule in _AVERAGING})
    else:
        child = type(node).model_fields[name].get_default(call_default_factory=True)
    return node.model_copy(update={name: child})
