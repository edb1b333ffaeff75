"""What a report's narrative must point out, and the prompts for the words that only the actuary can give."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from reportgen.formats import listing
from reportgen.key import Basis, Setting
from reportgen.reports.analysis import Analysis
from reportgen.reports.questions import Question
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.projections import method_title
from reportgen.triangle import DataNote

_PROMPTS = {
    "data_scope": "what the losses include, such as defense costs and salvage, or whether earlier years have open claims",
    "operations": "whether claims handling or underwriting has changed",
    "large_losses": "whether large losses or catastrophes affect the estimates",
}


def methods_not_run(estimates: Sequence[Estimate], basis: Basis) -> list[tuple[list[str], str, list[str]]]:
    """Methods, the reason that they share, and the segments in which it holds; no segment means all of them."""
    own = [item for item in estimates if item.basis == basis]
    where: dict[tuple[str, str], list[str]] = {}
    for item in own:
        for name, reason in item.indications.not_applicable.items():
            where.setdefault((name, reason), []).append(item.title)
    groups: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for (name, reason), titles in where.items():
        groups.setdefault((reason, tuple(titles) if len(titles) < len(own) else ()), []).append(
            method_title(name)
        )
    return [(methods, reason, list(titles)) for (reason, titles), methods in groups.items()]


def blended_with_built_in(estimates: Sequence[Estimate]) -> list[str]:
    """The segments' titles, each with the basis or side where only some of its factors are."""
    found = []
    for name in dict.fromkeys(line.name for line in estimates):
        own = [line for line in estimates if line.name == name]
        parts, is_whole = [], True
        for line in own:
            patterns = {side: item for side, item in line.bodies[0].developments.items() if side in SIDES}
            sides = [side for side, item in patterns.items() if item.benchmark and item.benchmark.is_built_in]
            is_whole &= len(sides) == len(patterns)
            if sides:
                parts.append(" ".join([line.basis] * (len(own) > 1) + sides * (len(sides) < len(patterns))))
        if parts:
            found.append(own[0].title + f" ({listing(parts)} only)" * (not is_whole))
    return found


def shared_notes(estimates: Sequence[Estimate]) -> dict[DataNote, list[str]]:
    """Findings of the data review that need no answer and that several segments share, with those segments' titles."""
    common: dict[str, list[DataNote]] = {}
    for item in estimates:
        common[item.title] = [note for note in common.get(item.title, item.review) if note in item.review]
    where: dict[DataNote, list[str]] = {}
    for title, notes in common.items():
        for note in notes:
            where.setdefault(note, []).append(title)
    return {note: titles for note, titles in where.items() if len(titles) > 1 and not note.needs_answer}


def narrative_questions(analysis: Analysis) -> Iterator[Question]:
    comments, units = analysis.settings.comments, analysis.units
    prompts = dict(_PROMPTS)
    if any(units.visible(item.unpaid) for item in analysis.ceded):
        prompts["reinsurance_program"] = "what reinsurance is in place, or how it has changed"
    for name, subject in prompts.items():
        if not getattr(comments, name):
            yield Question("unsaid", f"The report does not say {subject}.", Setting("comments", name))
