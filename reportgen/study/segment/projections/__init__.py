"""The projections that every segment gets. One that cannot run says why, and the others go on."""

from __future__ import annotations

import numpy as np

from reportgen.engagement.settings.selections import Selections
from reportgen.errors import NotApplicable
from reportgen.exhibit import Table, labels
from reportgen.key import Key
from reportgen.study.segment.benchmarks import find_benchmarks
from reportgen.study.segment.factors import develop
from reportgen.study.segment.indications import NO_PATTERN, Indications
from reportgen.study.segment.projections.berquist_sherman import BERQUIST_SHERMAN
from reportgen.study.segment.projections.cape_cod import CAPE_CODS
from reportgen.study.segment.projections.development import CASE_OUTSTANDING, CHAIN_LADDERS
from reportgen.study.segment.projections.expected import BLENDS, EXPECTED_LOSSES
from reportgen.study.segment.projections.frequency_severity import FREQUENCY_SEVERITY
from reportgen.study.segment.projections.record import Working
from reportgen.study.segment.sources import Sources
from reportgen.triangle import LossData

PROJECTIONS = {
    projection.name: projection
    for projection in (
        *CHAIN_LADDERS, EXPECTED_LOSSES, *BLENDS, *CAPE_CODS, CASE_OUTSTANDING, FREQUENCY_SEVERITY, *BERQUIST_SHERMAN,
    )
}  # fmt: skip


def method_title(name: str) -> str:
    """Of a projection, or of a method that offers ultimates."""
    return PROJECTIONS[name].title if name in PROJECTIONS else name.replace("_", " ").capitalize()


def indicate(key: Key, data: LossData, settings: Selections, sources: Sources) -> Indications:
    work, offered = (
        Indications(key, data, settings, find_benchmarks(sources, key, data, settings)),
        sources.offered,
    )
    for measure in ("reported", "paid", "reported_counts"):
        if measure in data.triangles:
            reported = work.developments.get("reported") if measure == "paid" else None
            tails = {
                name: offer.tails[key, measure]
                for name, offer in offered.items()
                if (key, measure) in offer.tails
            }
            work.developments[measure] = develop(
                measure,
                data.triangles[measure],
                getattr(settings, measure),
                key.setting / measure,
                reported,
                tails,
                work.benchmarks.get(measure),
            )
    for name, projection in PROJECTIONS.items():
        try:
            work.require_patterns(*projection.sides)
            if projection.derive:
                derived = projection.derive(work)
                if derived.is_unfounded:
                    raise NotApplicable(NO_PATTERN)
                work.developments[derived.measure] = derived
            ultimate = projection.project(work)
            if not np.isfinite(ultimate).any():
                raise NotApplicable("the selected factors give it no result for any origin")
            work.ultimates[name] = np.where(np.isfinite(ultimate), ultimate, np.nan)
        except NotApplicable as reason:
            work.not_applicable[name] = str(reason)
    work.ultimates.update(
        (name.replace("-", "_"), offer.ultimates[key])
        for name, offer in offered.items()
        if key in offer.ultimates
    )
    return work


def workings(work: Indications) -> list[Working]:
    """The exhibits of the projections that ran."""
    return list(dict.fromkeys(item.working for name, item in PROJECTIONS.items() if name in work.ultimates))


def working_table(working: Working, work: Indications, key: str) -> Table:
    shape = work.data.shape
    columns = [labels(f"Origin {shape.origins[0].noun}", shape.labels), *working.columns(work, key)]
    return Table(f"{key}.{working.name}", working.title, columns, notes=working.notes(work))
