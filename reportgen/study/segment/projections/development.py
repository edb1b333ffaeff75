"""The chain ladder, and case reserves developed by the paid and reported patterns."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from reportgen.arrays import Floats
from reportgen.calc.reserving.projections import case_development_factors, chain_ladder
from reportgen.exhibit import Column, Table
from reportgen.formats import rate
from reportgen.links import NOT_KNOWN, Links
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.projections.record import Projection, Working, developed_columns, ultimate_column


def developed(work: Indications, measure: str) -> Floats:
    development = work.development(measure)
    return chain_ladder(development.triangle.latest, development.to_ultimate)


def _case_factors(work: Indications) -> Floats:
    return case_development_factors(*(work.development(side).to_ultimate for side in SIDES))


def _case_outstanding(work: Indications) -> Floats:
    paid, reported = (work.development(side).triangle.latest for side in SIDES)
    return paid + (reported - paid) * _case_factors(work)


def _columns(work: Indications, key: str) -> list[Column]:
    columns = [Column("age", "Age in months", work.data.shape.latest_ages.tolist(), "count")]
    for side in work.sides:
        group = side.capitalize()
        columns += developed_columns(work, side, key, group)
        columns += ultimate_column(work, f"{side}_chain_ladder", f"{{{side}}} * {{{side}_factor}}", group)
    if "case_outstanding" in work.ultimates:
        group, note = (
            "Case outstanding",
            "(1 − 1 / {paid_factor}) / (1 / {reported_factor} − 1 / {paid_factor})",
        )
        columns.append(
            Column("case_factor", "Factor on case", _case_factors(work), "factor", note=note, group=group)
        )
        columns += ultimate_column(
            work, "case_outstanding", "{paid} + ({reported} - {paid}) * {case_factor}", group
        )
    return columns


def case_factor(paid: str, reported: str, otherwise: str = NOT_KNOWN) -> str:
    """`case_development_factors` as a formula, given the two factors to ultimate."""
    unpaid, case = f"1-1/{paid}", f"1/{reported}-1/{paid}"
    sound = f"AND({case}>1E-12,{paid}>=1)"
    return f"IF(AND(ABS({unpaid})<1E-12,ABS({case})<1E-12),1,IF({sound},({unpaid})/({case}),{otherwise}))"


def _link(work: Indications, links: Links) -> Iterable[Table]:
    formula = case_factor("{paid_factor}", "{reported_factor}")
    links.fill("chain_ladder", "case_factor", [formula] * len(work.data.origins))
    return ()


def _notes(work: Indications) -> list[str]:
    shape = work.data.shape
    if (elapsed := shape.elapsed[-1]) == 1:
        return []
    return [
        f"The factors for {shape.labels[-1]} are those of the pattern × {rate(elapsed)}, the share of it that has elapsed."
    ]


_WORKING = Working("chain_ladder", "Development methods", _columns, _link, _notes)
CHAIN_LADDERS = [
    Projection(
        f"{side}_chain_ladder", f"{side.capitalize()} chain ladder", partial(developed, measure=side),
        _WORKING, (side,), "developed",
    )
    for side in SIDES
]  # fmt: skip
CASE_OUTSTANDING = Projection("case_outstanding", "Case outstanding", _case_outstanding, _WORKING, SIDES)
