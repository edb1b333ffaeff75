"""Trying selections on a loaded engagement."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from reportgen.engagement.folder import Folder
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.selections import Selections
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.engagement.yaml.file import YamlFile
from reportgen.errors import ReportgenError, refusal, suggestion
from reportgen.key import Key
from reportgen.reports import kind_of, report_on
from reportgen.reports.analysis import Analysis
from reportgen.study.pipeline import make_study
from reportgen.study.segment.estimate import Estimate
from reportgen.web.edits import Edit, apply_edit


@dataclass(frozen=True, eq=False)
class Trial:
    """The figures under some edits, and the file as it would be saved."""

    file: EditableYaml
    analysis: Analysis

    def estimate(self, key: Key) -> Estimate:
        if key not in self.analysis.by_key:
            remedy = suggestion(key.segment, self.analysis.engagement.book)
            raise refusal(
                "unknown-segment", f"The data has no {key.basis} segment '{key.segment}'.", remedy=remedy
            )
        return self.analysis.by_key[key]


class Workbench:
    def __init__(self, engagement: Engagement, name: str = ENGAGEMENT_FILE) -> None:
        self.engagement, self.content = engagement, engagement.inputs[name]
        self._validator = YamlFile(Folder(engagement.folder or Path()), name, self.content)
        self.saved = self._last = Trial(
            EditableYaml(self.content, name), report_on(make_study(engagement, whole=False))
        )

    def trial(self, edits: Sequence[Edit]) -> Trial:
        if not edits:
            return self.saved
        file, settings = deepcopy(self.saved.file), self.engagement.settings
        keys = [self.saved.estimate(Key(edit.segment, basis)).key for edit in edits for basis in edit.bases]
        for edit in edits:
            apply_edit(file, edit, list(self.engagement.book))
        segments = dict(settings.segments)
        for key in dict.fromkeys(keys):
            segment = segments.get(key.segment) or settings.segment(key.segment)
            segments[key.segment] = segment.model_copy(update={key.basis: self._selections(file, key)})
        edited = replace(self.engagement, settings=settings.model_copy(update={"segments": segments}))
        try:
            with np.errstate(over="raise"):
                study = make_study(edited, earlier=self._last.analysis, whole=False)
        except (FloatingPointError, OverflowError):
            raise refusal(
                "too-large", "This gives amounts too large to compute.", remedy="Check the figure."
            ) from None
        self._last = Trial(file, kind_of(study).analysis.over(study))
        return self._last

    def _selections(self, file: EditableYaml, key: Key) -> Selections:
        validator = copy(self._validator)
        validator.problems = []
        chosen = validator.validate(Selections, file.get(key.setting) or {}, key.setting.parts)
        if chosen is None:
            raise ReportgenError(replace(problem, place="") for problem in validator.problems)
        return chosen
