"""Running one model on every segment, where a segment that does not suit it is set aside with the reason."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from reportgen.arrays import Floats
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.key import Basis, Key
from reportgen.methods.context import Context, Segment
from reportgen.triangle import Triangle

T = TypeVar("T")


@dataclass(frozen=True)
class Subject:
    """What a result is about. `name` is None for figures written in the settings."""

    title: str
    name: str | None = None
    basis: Basis = "net"
    has_prior: bool = False
    origins: Sequence[str] = field(default=(), repr=False)

    @classmethod
    def of(cls, segment: Segment) -> Subject:
        return cls(
            segment.title, segment.name, segment.basis, bool(segment.data.prior), segment.data.shape.labels
        )

    @property
    def key(self) -> Key:
        return Key(self.name or "", self.basis)

    @property
    def caption(self) -> str:
        return f"{self.title}, {self.basis}" if self.name else self.title


@dataclass(frozen=True)
class Skipped:
    subject: Subject
    reason: str


def check_names(context: Context, names: Iterable[str], setting: str) -> None:
    known = list(dict.fromkeys(segment.name for segment in context.segments))
    for name in names:
        if name not in known:
            remedy = suggestion(name, known) or "Name a file under `data`."
            raise refusal("unknown-segment", f"There is no segment '{name}'.", setting, remedy)


def check_fitted(context: Context, own_choices: Collection[str], chosen: Sequence[str]) -> None:
    """Choices under `by_segment` would be silently unused for a segment that is not fitted."""
    check_names(context, own_choices, "by_segment")
    for name in own_choices:
        if chosen and name not in chosen:
            message = f"'{name}' is not among `segments`, so it is not fitted."
            raise refusal(
                "not-fitted", message, f"by_segment.{name}", "Add it there, or remove these choices."
            )


def none_suits(reasons: Mapping[str, NotApplicable], otherwise: str) -> NotApplicable:
    """From the reason for each segment, by its title. One that they all share is given once."""
    texts = {title: str(reason) for title, reason in reasons.items()}
    remedy = " ".join(dict.fromkeys(reason.remedy for reason in reasons.values() if reason.remedy))
    if len(texts) > 1 and len(set(texts.values())) == 1:
        return NotApplicable(f"for every segment, {next(iter(texts.values()))}", remedy)
    listed = "; ".join(f"for {title}, {text}" for title, text in list(texts.items())[:3])
    return NotApplicable(listed or otherwise, remedy)


def each_segment(
    context: Context, names: Sequence[str], model: Callable[[Segment], T], basis: Basis | None = None
) -> tuple[list[T], list[Skipped]]:
    """Net segments come first. With no `basis`, both are run."""
    check_names(context, names, "segments")
    results, skipped, reasons = [], [], {}
    for segment in sorted(context.segments, key=lambda segment: segment.basis != "net"):
        if (names and segment.name not in names) or basis not in (None, segment.basis):
            continue
        try:
            results.append(model(segment))
        except NotApplicable as reason:
            skipped.append(Skipped(Subject.of(segment), str(reason)))
            reasons[Subject.of(segment).caption] = reason
    if not results:
        raise none_suits(reasons, "there are no figures in the settings and no loss data")
    return results, skipped


def triangle_of(segment: Segment, measure: str) -> Triangle:
    if segment.beyond_triangles:
        raise NotApplicable(segment.beyond_triangles)
    if measure not in segment.data.triangles:
        raise NotApplicable(f"the data has no {measure} losses")
    return segment.data.triangles[measure]


def while_writing(segment: Segment, measure: str) -> tuple[Triangle, slice]:
    """The triangle without the origins before a book began or after it closed, and the rows that are kept.

    Only an origin known to have neither premium nor losses is dropped.
    """
    triangle, premium = triangle_of(segment, measure), segment.data.premium
    if premium is None:
        return triangle, slice(None)
    moved = [
        np.nan_to_num(np.column_stack([item.values, item.latest])).any(axis=1)
        for item in segment.data.triangles.values()
    ]
    active = np.flatnonzero(np.logical_or.reduce([premium != 0, *moved]))
    if not len(active):
        raise NotApplicable("it has no premium and no losses")
    rows = slice(active[0], active[-1] + 1)
    ages = max(int(np.searchsorted(triangle.ages, triangle.latest_ages[rows].max(), "right")), 2)
    kept = replace(
        triangle,
        origins=triangle.origins[rows],
        ages=triangle.ages[:ages],
        values=triangle.values[rows, :ages],
        latest=triangle.latest[rows],
        latest_ages=triangle.latest_ages[rows],
    )
    return kept, rows


def selected_tail(segment: Segment, measure: str, triangle: Triangle) -> float:
    """The selected factor to ultimate from the last age of a triangle that `while_writing` may have shortened."""
    selected = segment.selected
    return selected.patterns[measure].factor_from(triangle.ages[-1]) if selected else 1.0


def on_every_origin(subject: Subject, origins: Sequence[str], ultimates: Floats) -> Floats:
    """With zero for the origins that `while_writing` dropped."""
    fitted = dict(zip(origins, ultimates, strict=True))
    return np.array([fitted.get(origin, 0.0) for origin in subject.origins])
