"""One segment under unsaved edits, against the saved file."""

from __future__ import annotations

from reportgen import formats
from reportgen.engagement.settings.prior_report import StoredEstimate
from reportgen.key import GROSS, LOSS, NET, Key
from reportgen.reports.exhibits.line import steps_of
from reportgen.study.change.movement import prior_ultimates
from reportgen.web.editing.edits import MEASURES
from reportgen.web.views.factors import factors
from reportgen.web.views.problems import Json
from reportgen.web.views.totals import change, company
from reportgen.web.views.weights import expected_losses, weights
from reportgen.web.workbench import Trial


def segment_view(trial: Trial, saved: Trial, key: Key) -> Json:
    analysis, line, estimate = trial.analysis, trial.line(key), trial.body(key)
    units, stored, before = (
        analysis.units,
        _last_report(trial, estimate.key),
        saved.analysis.by_key.get(line.key),
    )
    other = analysis.by_key.get(line.key.on(GROSS if key.basis == NET else NET))
    sections: dict[str, Json] = {
        name: factors(
            estimate.developments[name],
            estimate.indications.draft,
            stored.factors.get(name) if stored else None,
        )
        for name in (*MEASURES, "ratio")
        if name in estimate.developments
    }
    last = {
        row.origin: row.ultimate
        for row in prior_ultimates(analysis.engagement, [line])
        if (row.segment, row.basis) == (key.segment, key.basis) and estimate is line
    }
    sections["weights"] = weights(estimate, units, last)
    for name, section in sections.items():
        own = getattr(estimate.settings, name)
        section["alike"] = other is not None and own == getattr(other.settings, name, None)
        section["linked"] = _is_linked(saved, key.segment, name)
    ends = line.range
    return {
        "segment": key.segment,
        "basis": key.basis,
        "component": estimate.key.component,
        "title": line.title,
        "units": units.caption,
        "changed": analysis.settings != saved.analysis.settings,
        "unpaid": units.cell(line.total_unpaid),
        "change": change(line.total_unpaid, before.total_unpaid if before else None, units),
        "range": f"{units.cell(ends.low)} to {units.cell(ends.high)}" if ends else formats.MISSING,
        "note": line.unestimated_reason,
        "company": company(analysis.headline(key.basis), saved.analysis.headline(key.basis), units),
        "sections": sections,
        "steps": steps_of(line),
        "expected": expected_losses(estimate, units),
    }


def _last_report(trial: Trial, key: Key) -> StoredEstimate | None:
    prior = trial.analysis.settings.prior_report
    stored: StoredEstimate | None = (
        getattr(prior.segments.get(key.segment), key.basis, None) if prior else None
    )
    if stored and stored.components:
        return stored.components.get(key.component)
    return stored if key.component == LOSS else None


def _is_linked(saved: Trial, segment: str, section: str) -> bool:
    """Whether the file gives net and gross the same selections, as opposed to leaving both to default."""
    bases = [item.settings for item in saved.analysis.estimates if item.name == segment]
    if len(bases) < 2 or getattr(bases[0], section, None) != getattr(bases[1], section, None):
        return False
    return section in bases[0].model_fields_set or (bases[0] == bases[1] and bool(bases[0].model_fields_set))
