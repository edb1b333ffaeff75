"""Picks rewritten for a triangle whose ages have shifted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from reportgen.engagement.settings.selections import Pick
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.formats import listing
from reportgen.study.model import Study
from reportgen.study.segment.factors import Development
from reportgen.study.segment.picks import fits, picked_pattern, picks_on
from reportgen.triangle import Book, Triangle
from reportgen.workflow.stale_settings import Lost, lost


def move_picks(file: EditableYaml, last: Study, book: Book, losses: list[Lost]) -> Iterator[str]:
    for estimate in (body for line in last.estimates for body in line.bodies):
        if data := book.get(estimate.name, {}).get(estimate.basis):
            for development in estimate.developments.values():
                if development.settings.picks and file.get(development.setting / "picks"):
                    yield from _move(file, development, data.shape, losses)


def _move(file: EditableYaml, development: Development, shape: Triangle, losses: list[Lost]) -> Iterator[str]:
    old, setting = development.triangle, development.setting
    is_alike = (old.step, old.origins[0].months) == (shape.step, shape.origins[0].months)
    if is_alike and (old.ages[0] - shape.ages[0]) % old.step == 0:
        return
    source = picked_pattern(development)
    picks = picks_on(source, shape, development)
    file.remove(setting / "interpolated_from")
    if not picks:
        file.remove(setting / "picks")
        losses.append(
            lost(setting / "picks", "the selected {measure} factors, whose ages the data no longer has")
        )
        yield f"Dropped {setting / 'picks'}: the new data has none of their ages."
        return
    file.set(setting / "picks", _written(picks))
    if fits(source, shape):
        yield f"Restored {setting / 'picks'} as they were selected at {source.date}."
        return
    memory = source.model_dump(exclude_defaults=True) | {"picks": _written(source.picks)}
    file.set(setting / "interpolated_from", memory)
    yield f"Interpolated {setting / 'picks'} from {listing(source.picks)} months to {listing(picks)}."


def _written(picks: Mapping[int, Pick]) -> dict[int, Any]:
    return {
        age: {"factor": pick.factor, "reason": pick.reason} if pick.reason else pick.factor
        for age, pick in picks.items()
    }
