"""The projections that every segment gets. One that cannot run says why, and the others go on."""

from __future__ import annotations

import numpy as np

from reportgen.engagement.settings.selections import Selections
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.exhibit import Table, labels
from reportgen.key import Key
from reportgen.study.defaults.first_draft import FirstDraft
from reportgen.study.segment.benchmarks import find_benchmarks
from reportgen.study.segment.expected_losses import experience_method
from reportgen.study.segment.factors import develop
from reportgen.study.segment.indications import NO_PATTERN, Indications
from reportgen.study.segment.projections.additive import ADDITIVE
from reportgen.study.segment.projections.berquist_sherman import BERQUIST_SHERMAN
from reportgen.study.segment.projections.cape_cod import CAPE_CODS
from reportgen.study.segment.projections.development import CASE_OUTSTANDING, CHAIN_LADDERS
from reportgen.study.segment.projections.expected import BLENDS, EXPECTED_LOSSES
from reportgen.study.segment.projections.frequency_severity import FREQUENCY_SEVERITY
from reportgen.study.segment.projections.munich import MUNICH
from reportgen.study.segment.projections.ratios import NET_TO_GROSS, PAID_RATIO
from reportgen.study.segment.projections.record import Projection, Working
from reportgen.study.segment.sources import Sources
from reportgen.triangle import LossData

PROJECTIONS = {
    projection.name: projection
    for projection in (
        *CHAIN_LADDERS, EXPECTED_LOSSES, *BLENDS, *CAPE_CODS, CASE_OUTSTANDING, FREQUENCY_SEVERITY, *BERQUIST_SHERMAN,
        *MUNICH, *ADDITIVE,
        PAID_RATIO, NET_TO_GROSS,
    )
}  # fmt: skip

_SHORT_TITLES = {
    "Bornhuetter-Ferguson": "BF",
    "Berquist-Sherman": "B-S",
    "outstanding": "reserve",
    "Munich chain ladder": "Munich",
}


def short_title(method: str) -> str:
    title = method_title(method)
    for long, short in _SHORT_TITLES.items():
        title = title.replace(long, short)
    return title


def method_title(name: str) -> str:
    """Of a projection, or of a method that offers ultimates."""
    return PROJECTIONS[name].title if name in PROJECTIONS else name.replace("_", " ").capitalize()


def method_phrase(name: str) -> str:
    """Its title within a sentence."""
    title = method_title(name)
    is_name = name not in PROJECTIONS or title.startswith("Berquist")
    return title if is_name else title[0].lower() + title[1:]


def indicate(key: Key, data: LossData, settings: Selections, sources: Sources) -> Indications:
    draft = FirstDraft.of(sources.engagement.settings, key, data)
    settings = draft.filled_in(settings)
    work, offered = (
        Indications(
            key, data, settings, draft, find_benchmarks(sources, key, data, settings, draft), sources.bases
        ),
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
    results = {
        name.replace("-", "_"): offer.ultimates[key]
        for name, offer in offered.items()
        if key in offer.ultimates
    }
    work.ultimates.update(results)
    first = experience_method(data, settings)
    if first:
        _run_for_experience(first, work)
    for name, projection in PROJECTIONS.items():
        if name != first:
            _run(projection, work)
    for name in (*PROJECTIONS, *results):
        if name in work.ultimates:
            work.ultimates[name], work.titles[name] = work.ultimates.pop(name), method_title(name)
    return work


def _run(projection: Projection, work: Indications) -> None:
    name = projection.name
    if not projection.only_if(work):
        return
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
        work.homes[name] = (projection.working.name, projection.column or name)
    except NotApplicable as reason:
        work.not_applicable[name] = str(reason)


def _run_for_experience(name: str, work: Indications) -> None:
    """The method that expected losses are taken from runs before those that need them."""
    setting = work.key.setting / "expected" / "from_method"
    independent = [key for key, item in PROJECTIONS.items() if item.working is not EXPECTED_LOSSES.working]
    if name in independent:
        _run(PROJECTIONS[name], work)
    elif name in PROJECTIONS:
        message = f"'{name}' itself rests on expected losses, so it cannot give them."
        raise refusal("circular-expected", message, setting, "Use a chain ladder or a Cape Cod.")
    elif name not in work.ultimates:
        remedy = suggestion(name, dict.fromkeys([*independent, *work.ultimates]))
        raise refusal("unknown-method", f"'{name}' is not a method that runs here.", setting, remedy)
    if name not in work.ultimates:
        message = f"'{name}' cannot give expected losses: {work.not_applicable.get(name, 'it does not apply here')}."
        raise refusal("no-indication", message, setting, "Name another method.")


def workings(work: Indications) -> list[Working]:
    """The exhibits of the projections that ran."""
    return list(dict.fromkeys(item.working for name, item in PROJECTIONS.items() if name in work.ultimates))


def working_table(working: Working, work: Indications, key: str) -> Table:
    shape = work.data.shape
    columns = [labels(f"Origin {shape.origins[0].noun}", shape.labels), *working.columns(work, key)]
    return Table(f"{key}.{working.name}", working.title, columns, notes=working.notes(work))
