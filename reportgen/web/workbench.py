"""Trying edits on an engagement, through the validation and the study that a build uses."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from reportgen.engagement.folder import FileProblem, Folder
from reportgen.engagement.loading import assemble, read_settings, validated
from reportgen.engagement.model import Engagement, EngagementFile
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.engagement.yaml.file import YamlFile
from reportgen.errors import ReportgenError, refusal, suggestion
from reportgen.key import Key, Setting
from reportgen.reports import KIND_NAMES, find_kind, kind_of, report_on
from reportgen.reports.analysis import Analysis
from reportgen.study.pipeline import make_study
from reportgen.study.segment.estimate import Estimate
from reportgen.web.editing.edits import AnyEdit, Values, edited, in_same_order
from reportgen.web.editing.outline import ANY, Node, child_of, engagement_outline
from reportgen.web.editing.spelling import as_written, long_form
from reportgen.workflow.digests import digest

# The page edits prose that is kept in .md files as if it were a section of this name.
PROSE = "@prose"
# Settings that have no bearing on the data as read, nor on a benchmark. A change to any other reads the data again.
_AFTER_READING = {
    "company", "review_date", "data_provider", "data_credit", "actuary", "other_items", "correlation",
    "prior_estimates", "carried_over", "methods", "comments", "seed", "segments", "inflation_stress", "not_carried",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Trial:
    """The figures under some edits. `analysis` stops at what can move the estimate or its range."""

    values: Values
    analysis: Analysis

    def has(self, key: Key) -> bool:
        return Key(key.segment, key.basis) in self.analysis.by_key

    def line(self, key: Key) -> Estimate:
        if not self.has(key):
            remedy = suggestion(key.segment, self.analysis.engagement.book)
            raise refusal(
                "unknown-segment", f"The data has no {key.basis} segment '{key.segment}'.", remedy=remedy
            )
        return self.analysis.by_key[Key(key.segment, key.basis)]

    def body(self, key: Key) -> Estimate:
        """The part of the line that takes these selections, or else its first."""
        line = self.line(key)
        return line.parts.get(key.component, line.bodies[0])

    @cached_property
    def whole(self) -> Analysis:
        return report_on(make_study(self.analysis.engagement, earlier=self.analysis))


def settings_of(values: Values) -> type[EngagementFile]:
    """The settings to offer, even while the file names no kind of report that exists."""
    name = values.get("report")
    return find_kind(name if name in KIND_NAMES else EngagementFile.model_fields["report"].default).settings


def outline_for(values: Values) -> Node:
    methods = values.get("methods")
    return engagement_outline(settings_of(values), methods if isinstance(methods, dict | list) else ())


class Workbench:
    """It needs only that the file is YAML, so that a mistake in the file can be corrected on the page."""

    def __init__(self, path: Path) -> None:
        self._file = read_settings(path)
        self.name = self._file.name
        self.content = self._file.folder.read(self.name)
        self.outline = outline_for(self._file.values)
        self.values: Values = long_form(self._file.values, self.outline)
        self.prose = self._prose()
        if self.prose:
            self.values[PROSE] = self.prose
        self.digest = digest(self.content + "".join(self.prose.values()).encode())
        self.saved: Trial | None = None
        self.failure: Exception | None = None
        self._last: Trial | None = None
        try:
            self.saved = self._last = self._try(self.values)
        except Exception as error:
            self.failure = error

    def _prose(self) -> dict[str, str]:
        found = {}
        for name in _prose_files(self.values, self.outline):
            with suppress(FileProblem):
                found[name] = self._file.folder.text(name).replace("\r\n", "\n").strip()
        return found

    def edited(self, edits: Sequence[AnyEdit]) -> Values:
        values = edited(self.values, edits, self.outline)
        known = self.saved or self._last
        return in_same_order(values, self.values, list(known.analysis.engagement.given) if known else [])

    def trial(self, edits: Sequence[AnyEdit]) -> Trial:
        values = self.edited(edits)
        for known in (self._last, self.saved):
            if known and known.values == values:
                return known
        self._last = trial = self._try(values)
        return trial

    def nearest(self, edits: Sequence[AnyEdit]) -> Trial | None:
        """The last trial, if it was of these edits as far as they went; otherwise the saved one."""
        last = self._last
        for count in range(len(edits) - 1, max(len(edits) - 20, 0), -1):
            if last and last.values == self.edited(edits[:count]):
                return last
        return self.saved

    def _try(self, values: Values) -> Trial:
        file = copy(self._file)
        file.problems, file.locations, file.values = [], {}, _in_file(values, self._file.values)
        file.folder = Folder(self._file.folder.root)
        file.folder.contents = dict(self._last.analysis.engagement.inputs if self._last else {})
        file.folder.contents |= {self.name: self.content, **self._prose_contents(values)}
        engagement, earlier = self._engagement(file, values), self._last.analysis if self._last else None
        try:
            with np.errstate(over="raise"):
                study = make_study(engagement, earlier=earlier, whole=False)
        except (FloatingPointError, OverflowError):
            raise refusal(
                "too-large", "This gives amounts too large to compute.", remedy="Check the figure."
            ) from None
        return Trial(values, kind_of(study).analysis.over(study))

    def _engagement(self, file: YamlFile, values: Values) -> Engagement:
        try:
            settings, methods = validated(file, lambda name: find_kind(name).settings)
        except ReportgenError as error:
            raise ReportgenError(
                replace(problem, setting=Setting(*file.locations.get(problem, ())))
                for problem in error.problems
            ) from None
        if last := self._last:
            before = last.analysis.engagement
            if _reading(values, settings, before) == _reading(last.values, before.settings, before):
                return replace(
                    before,
                    settings=settings,
                    methods=methods,
                    inputs=file.folder.contents,
                    locate=file.locate,
                )
        return assemble(file, settings, methods, {})

    def _prose_contents(self, values: Values) -> dict[str, bytes]:
        """The named files as they would be saved, by their keys among the inputs."""
        folder, texts, contents = self._file.folder, values.get(PROSE), {}
        for name, saved in self.prose.items():
            text, content = str(texts.get(name, "")) if isinstance(texts, dict) else "", folder.read(name)
            newline = "\r\n" if b"\r\n" in content else "\n"
            contents[folder.attach(name)] = (
                content if text == saved else f"{text}\n".replace("\n", newline).encode()
            )
        return contents

    def changed_files(self, edits: Sequence[AnyEdit]) -> dict[str, tuple[bytes, bytes]]:
        """Each file that saving would change, before and after. Edits that a build would refuse are refused."""
        trial = self.trial(edits)
        trial.whole  # noqa: B018
        file = EditableYaml(self.content, self.name)
        file.values = _in_file(trial.values, file.values)
        after = {self.name: file.dump(), **self._prose_contents(trial.values)}
        pairs = {name: (self._file.folder.read(name), content) for name, content in after.items()}
        return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}


def _in_file(values: Values, original: dict[Any, Any]) -> dict[Any, Any]:
    settings = {name: item for name, item in values.items() if name != PROSE}
    return dict(as_written(settings, original, outline_for(values)))


def _reading(values: Values, settings: EngagementFile, known: Engagement) -> object:
    """All that decides the data as read, and the order of its segments."""
    return (
        {name: values.get(name) for name in EngagementFile.model_fields.keys() - _AFTER_READING},
        settings.terms.data_share,
        list(dict.fromkeys([*settings.segments, *known.given])),
        any(treaty.retention for segment in settings.segments.values() for treaty in segment.treaties),
    )


def _prose_files(value: Any, node: Node) -> Iterator[str]:
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _prose_files(item, child_of(node, key) or ANY)
    elif node["kind"] == "prose" and re.fullmatch(r"[^\n]{1,120}\.md", str(value).strip()):
        yield value.strip()
