"""The chain ladder on history restated to the latest case adequacy, or pace of settlement."""

from __future__ import annotations

from functools import partial

from reportgen.arrays import Floats
from reportgen.calc.reserving.berquist_sherman import restate_case_adequacy, restate_settlement
from reportgen.engagement.settings.selections import Factors, Tail
from reportgen.errors import NotApplicable
from reportgen.exhibit import Column
from reportgen.study.segment.factors import SIDES, Development, develop
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.projections.development import developed
from reportgen.study.segment.projections.record import Projection, Working, developed_columns, ultimate_column
from reportgen.triangle import Triangle


def _closed_counts(work: Indications) -> Floats:
    if "closed_counts" not in work.data.triangles:
        raise NotApplicable("the data has no closed or open claim counts")
    if not (closed := work.data.triangles["closed_counts"]).has_links:
        raise NotApplicable("the data is valued at one date only, so it has no history to restate")
    return closed.values


def _developed(work: Indications, side: str, restated: Triangle) -> Development:
    """Picks and exclusions were judged on the original triangle, so only its average and tail carry over."""
    original = work.development(side)
    given: Factors | None = getattr(work.settings.berquist_sherman, side)
    chosen = given or original.settings.model_copy(update={"picks": {}, "exclude": []})
    if not (given and given.tail):
        chosen = chosen.model_copy(
            update={"tail": Tail(factor=original.tail, reason=f"The selected {side} tail")}
        )
    setting = work.key.setting / "berquist_sherman" / side
    return develop(
        f"restated_{side}",
        restated,
        chosen,
        setting,
        benchmark=work.benchmarks.get(f"restated_{side}"),
    )


def _case_adequacy(work: Indications) -> Development:
    open_counts = work.development("reported_counts").triangle.values - _closed_counts(work)
    trend = work.settings.berquist_sherman.severity_trend
    if trend is None:
        raise NotApplicable("no severity trend has been selected")
    paid, reported = (work.development(side).triangle for side in SIDES)
    return _developed(work, "reported", restate_case_adequacy(paid, reported, open_counts, trend))


def _settlement_rate(work: Indications) -> Development:
    counts, how = developed(work, "reported_counts"), work.settings.berquist_sherman.interpolation
    paid = work.development("paid").triangle
    return _developed(work, "paid", restate_settlement(paid, _closed_counts(work), counts, how))


_FORMS = (
    ("berquist_sherman_case", "Case adequacy", "restated_reported", _case_adequacy),
    ("berquist_sherman_settlement", "Settlement rate", "restated_paid", _settlement_rate),
)


def _columns(work: Indications, key: str) -> list[Column]:
    columns = []
    for name, group, measure, _ in _FORMS:
        if name in work.ultimates:
            columns += developed_columns(work, measure, key, group)
            columns += ultimate_column(work, name, f"{{{measure}}} * {{{measure}_factor}}", group)
    return columns


_WORKING = Working("berquist_sherman", "Berquist-Sherman methods", _columns)
BERQUIST_SHERMAN = [
    Projection(
        name,
        f"Berquist-Sherman {group.lower()}",
        partial(developed, measure=measure),
        _WORKING,
        derive=derive,
    )
    for name, group, measure, derive in _FORMS
]
