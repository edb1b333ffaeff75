"""What the last estimate rested on and this one lacks. Its effect is a change of basis, and not development."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from reportgen.engagement.model import EngagementFile
from reportgen.engagement.settings.prior_report import NotCarried, StoredEstimate
from reportgen.key import BASES, LOSS, Key, component_title
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.projections import method_phrase


def lost_method(key: Key, name: str, why: str = "") -> NotCarried:
    part = "" if key.component == LOSS else f" for {component_title(key.component).lower()}"
    what = f"the {method_phrase(name)} method{part}, which can no longer be run" + f" because {why}" * bool(
        why
    )
    return NotCarried(segment=key.segment, basis=key.basis, what=what, method=name)


def lost_segments(settings: EngagementFile, estimates: Sequence[Estimate]) -> Iterator[NotCarried]:
    now = {(estimate.name, estimate.basis) for estimate in estimates}
    for name, bases in settings.prior_report.segments.items() if settings.prior_report else ():
        for basis in BASES:
            stored: StoredEstimate | None = getattr(bases, basis)
            if stored and stored.origins and stored.selected.unpaid and (name, basis) not in now:
                yield NotCarried(
                    segment=name, basis=basis, what="the segment itself, which the data no longer has"
                )


def lost_methods(settings: EngagementFile, estimates: Sequence[Estimate]) -> Iterator[NotCarried]:
    """Methods that had weight in the last report and cannot run now, other than those under `not_carried`."""
    prior = settings.prior_report
    listed = {(item.segment, item.basis, item.method) for item in settings.not_carried}
    before = prior.segments if prior else {}
    for line in estimates:
        whole: StoredEstimate | None = getattr(before.get(line.name), line.basis, None)
        for body in line.bodies if whole else ():
            stored = whole and whole.components.get(
                body.key.component, whole if body is line.bodies[0] else None
            )
            for name, why in body.indications.not_applicable.items():
                method = stored.methods.get(name) if stored else None
                if method and any(method.weights or ()) and (line.name, line.basis, name) not in listed:
                    yield lost_method(body.key, name, why)
