"""Trying selections on a loaded engagement. Only what a selection can move is computed again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from reportgen.analysis.estimate import Estimate
from reportgen.analysis.method_runs import quiet, run_stage
from reportgen.analysis.outcomes import with_outcomes
from reportgen.analysis.position import Position, take_position
from reportgen.analysis.run import analyze
from reportgen.analysis.selection import select
from reportgen.analysis.totals import Totals, add_up, entered_provisions
from reportgen.engagement.folder import Folder
from reportgen.engagement.loading import ENGAGEMENT_FILE
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.selections import Selections
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.engagement.yaml.file import YamlFile
from reportgen.errors import ReportgenError, refusal, suggestion
from reportgen.methods import find_method
from reportgen.triangle import BASES, Basis
from reportgen.web.edits import Edit, apply_edit

Key = tuple[str, Basis]


@dataclass(frozen=True, eq=False)
class Trial:
    """The figures under some edits, and the file as it would be saved."""

    file: EditableYaml
    estimates: Mapping[Key, Estimate]
    totals: Mapping[Basis, Totals]
    positions: Mapping[Basis, Position]


class Workbench:
    def __init__(self, engagement: Engagement, name: str = ENGAGEMENT_FILE) -> None:
        self.engagement, self.content = engagement, engagement.inputs[name]
        self._validator = YamlFile(Folder(engagement.folder or Path()), name, self.content)
        # Review methods read the selections but never move the estimate or its range.
        methods = {
            name: settings
            for name, settings in engagement.methods.items()
            if find_method(name).stage != "review"
        }
        self._analysis = analysis = analyze(replace(engagement, methods=methods))
        estimates = {(item.name, item.basis): item for item in analysis.estimates}
        self.saved = Trial(EditableYaml(self.content, name), estimates, analysis.totals, analysis.positions)
        self._last = self.saved

    def estimate(self, trial: Trial, segment: str, basis: Basis) -> Estimate:
        if (segment, basis) not in trial.estimates:
            remedy = suggestion(segment, self.engagement.book)
            raise refusal("unknown-segment", f"The data has no {basis} segment '{segment}'.", remedy=remedy)
        return trial.estimates[segment, basis]

    def trial(self, edits: Sequence[Edit]) -> Trial:
        if not edits:
            return self.saved
        try:
            with np.errstate(over="raise"):
                return self._computed(edits)
        except (FloatingPointError, OverflowError):
            raise refusal(
                "too-large", "This gives amounts too large to compute.", remedy="Check the figure."
            ) from None

    def _computed(self, edits: Sequence[Edit]) -> Trial:
        file = deepcopy(self.saved.file)
        keys = dict.fromkeys((edit.segment, basis) for edit in edits for basis in edit.bases)
        before = {key: self.estimate(self._last, *key) for key in keys}
        for edit in edits:
            apply_edit(file, edit, list(self.engagement.book))
        analysis, engagement = self._analysis, self.engagement
        runs = {name: run for name, run in analysis.runs.items() if run.method.stage == "indication"}
        offered = {name: run.contribution for name, run in runs.items()}
        estimates = dict(self.saved.estimates)
        for key, estimate in before.items():
            chosen = self._selections(file, key)
            if chosen != estimate.settings:
                estimate = select(
                    replace(estimate.as_segment(), selected=None), estimate.received, chosen, offered
                )
                estimate = with_outcomes(estimate, engagement.units)
            estimates[key] = estimate

        provisions = entered_provisions(engagement)
        segments = [estimate.as_segment() for estimate in estimates.values()]
        context = replace(analysis.context, segments=segments, provisions=provisions, totals={})
        run_stage("provision", analysis.engagement.methods, context, runs, quiet)
        provisions += [item for run in runs.values() for item in run.contribution.provisions]
        totals = add_up(engagement, list(estimates.values()), provisions)
        as_net = engagement.settings.conclusions.gross_equals_net
        positions = {
            basis: take_position(engagement, basis, totals.get("net" if as_net else basis), analysis.amounts)
            for basis in BASES
        }
        self._last = Trial(file, estimates, totals, positions)
        return self._last

    def _selections(self, file: EditableYaml, key: Key) -> Selections:
        validator, at = copy(self._validator), ["segments", *key]
        validator.problems = []
        values: Any = file.get(at) or {}
        chosen = validator.validate(Selections, values, at)
        if chosen is None:
            raise ReportgenError(replace(problem, place="") for problem in validator.problems)
        return chosen
