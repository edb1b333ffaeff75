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
from reportgen.study.segment.levels import levels_of
from reportgen.study.segment.projections.experience import (
    base_column,
    cost_digits,
    link_support,
    support_tables,
)
from reportgen.study.segment.projections.record import (
    Projection,
    Working,
    link_to_date,
    to_date_column,
    ultimate_column,
)


def _expected(work: Indications) -> Floats:
    if work.expected is None:
        raise NotApplicable("there is no positive premium or exposure to give expected losses")
    return work.expected.losses


def _blend(work: Indications, side: str, formula: Callable[[Floats, Floats, Floats], Floats]) -> Floats:
    development = work.development(side)
    return formula(development.triangle.latest, development.to_ultimate, _expected(work))


def _ratio_note(work: Indications, key: str) -> str:
    assert work.expected
    note, found = f"The {work.fitted_side} Cape Cod ratio, [[{key}.cape_cod]]", work.expected.experience
    if found:
        note = f"[[{key}.experience]]"
        if work.data.premium is not None and not found.levels.is_premium:
            note = f"Exposure × the loss cost in {note}, over {{base}}"
    given = work.expected.is_given
    return "Selected" if given.all() else note + "; † selected" * bool(given.any())


def _columns(work: Indications, key: str) -> list[Column]:
    assert work.expected
    losses, levels, note = work.expected.losses, levels_of(work.data, work.settings), _ratio_note(work, key)
    rates = divide(losses, levels.base)
    ratios = [
        Cell(ratio, mark="override" if own else "")
        for ratio, own in zip(rates, work.expected.is_given, strict=True)
    ]
    columns = [base_column(work, levels)]
    if levels.is_premium:
        columns.append(Column("ratio", "Expected ratio", ratios, "percent", note=note))
    else:
        columns.append(
            Column("ratio", "Expected loss cost", ratios, "number", note=note, digits=cost_digits(rates))
        )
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
    link_support(work, links)
    levels, found = levels_of(work.data, work.settings), work.expected.experience
    for row, ratio in enumerate(divide(work.expected.losses, levels.base)):
        links.put("expected", "base", row, ENTERED)
        if work.expected.is_given[row]:
            links.put("expected", "expected" if np.isnan(ratio) else "ratio", row, ENTERED)
        elif found:
            rate = links.at("experience", "rates", row)
            if found.levels.is_premium == levels.is_premium:
                links.put("expected", "ratio", row, f"IF({{base}}>0,{rate},{NOT_KNOWN})")
            elif (exposure := float(found.levels.base[row])) > 0:
                shown = links.at("experience", "base", row) if found.chosen[row] else repr(exposure)
                links.put("expected", "expected", row, f"{rate}*{shown}")
                links.put("expected", "ratio", row, "{expected}/{base}")
        elif work.cape_cods:
            fitted, on_level = (
                links.at("cape_cod", column, row) for column in (f"{work.fitted_side}_ratio", "exposure")
            )
            level = (
                f"*{on_level}/{{base}}" if work.settings.cape_cod.on_level or levels.has_rate_changes else ""
            )
            links.put("expected", "ratio", row, f"IF({on_level}>0,{fitted}{level},{NOT_KNOWN})")
    return ()


_WORKING = Working(
    "expected",
    "Expected loss, Bornhuetter-Ferguson (BF) and Benktander methods",
    _columns,
    _link,
    support=support_tables,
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
