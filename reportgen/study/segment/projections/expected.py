"""Expected losses alone, and blended with losses to date: Bornhuetter-Ferguson and Benktander."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from reportgen.arrays import Floats, divide
from reportgen.calc.reserving.projections import benktander, bornhuetter_ferguson, share_developed
from reportgen.errors import NotApplicable
from reportgen.exhibit import ENTERED, Cell, Column, Table
from reportgen.links import NOT_KNOWN, Links
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.projections.record import (
    Projection,
    Working,
    link_to_date,
    to_date_column,
    ultimate_column,
)
from reportgen.triangle import LossData


def _expected(work: Indications) -> Floats:
    if work.expected is None:
        raise NotApplicable("there is no positive premium or exposure to give expected losses")
    return work.expected.losses


def _blend(work: Indications, side: str, formula: Callable[[Floats, Floats, Floats], Floats]) -> Floats:
    development = work.development(side)
    return formula(development.triangle.latest, development.to_ultimate, _expected(work))


def _base(data: LossData) -> Floats:
    base = data.exposure if data.premium is None else data.premium
    assert base is not None
    return base


def _columns(work: Indications, key: str) -> list[Column]:
    assert work.expected
    losses, given, base = work.expected.losses, work.expected.is_given, _base(work.data)
    ratios = [
        Cell(ratio, mark="override" if own else "")
        for ratio, own in zip(divide(losses, base), given, strict=True)
    ]
    note = f"The {work.fitted_side} Cape Cod ratio, [[{key}.cape_cod]]"
    if given.any():
        note = "Selected" if given.all() else f"{note}; † selected"
    if work.data.premium is None:
        columns = [
            Column("base", "Exposure", base, "count", True),
            Column("ratio", "Expected loss cost", ratios, "number", note=note),
        ]
    else:
        columns = [
            Column("base", "Premium", base, total=True),
            Column("ratio", "Expected ratio", ratios, "percent", note=note),
        ]
    columns.append(Column("expected", "Expected losses", losses, total=True, formula="{base} * {ratio}"))
    for side, development in work.sides.items():
        group, note = side.capitalize(), f"1 − 1 / factor to ultimate, [[{key}.chain_ladder]]"
        remaining = 1 - share_developed(development.to_ultimate)
        columns += [
            to_date_column(work, side, key),
            Column(f"{side}_share", "Still to develop", remaining, "percent", note=note, group=group),
        ]
        for name, heading, start in (("bf", "BF", "expected"), ("benktander", "Benktander", f"{side}_bf")):
            formula = f"{{{side}}} + {{{start}}} * {{{side}_share}}"
            columns += ultimate_column(work, f"{side}_{name}", formula, group, f"{heading} ultimate")
    return columns


def _link(work: Indications, links: Links) -> Iterable[Table]:
    assert work.expected
    link_to_date(work, "expected", "share", "1-1/MAX(%,0)", links)
    for row, ratio in enumerate(divide(work.expected.losses, _base(work.data))):
        links.put("expected", "base", row, ENTERED)
        if work.expected.is_given[row]:
            links.put("expected", "expected" if np.isnan(ratio) else "ratio", row, ENTERED)
        elif work.cape_cods:
            fitted, exposure = (
                links.at("cape_cod", column, row) for column in (f"{work.fitted_side}_ratio", "exposure")
            )
            level = f"*{exposure}/{{base}}" if work.settings.cape_cod.on_level else ""
            links.put("expected", "ratio", row, f"IF({exposure}>0,{fitted}{level},{NOT_KNOWN})")
    return ()


_WORKING = Working(
    "expected", "Expected loss, Bornhuetter-Ferguson (BF) and Benktander methods", _columns, _link
)
EXPECTED_LOSSES = Projection(
    "expected_loss_ratio", "Expected loss ratio", _expected, _WORKING, surprise="ignored", column="expected"
)
BLENDS = [
    Projection(
        f"{side}_{name}",
        f"{side.capitalize()} {title}",
        partial(_blend, side=side, formula=formula),
        _WORKING,
        (side,),
    )
    for name, title, formula in (
        ("bf", "Bornhuetter-Ferguson", bornhuetter_ferguson),
        ("benktander", "Benktander", benktander),
    )
    for side in SIDES
]
