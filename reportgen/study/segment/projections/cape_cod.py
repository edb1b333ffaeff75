"""Bornhuetter-Ferguson with the expected ratio taken from the segment's own losses."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from reportgen.arrays import Floats
from reportgen.exhibit import ENTERED, Column, Table, labels
from reportgen.formats import Kind, rate
from reportgen.links import Links
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.levels import levels_of
from reportgen.study.segment.origins import by_origin
from reportgen.study.segment.projections.experience import cost_digits
from reportgen.study.segment.projections.record import (
    Projection,
    Working,
    link_to_date,
    to_date_column,
    ultimate_column,
)


def _project(work: Indications, side: str) -> Floats:
    return (work.cape_cods.get(side) or work.cape_cod(side)).ultimate


def _columns(work: Indications, key: str) -> list[Column]:
    chosen, first = work.settings.cape_cod, next(iter(work.cape_cods.values()))
    annual, by_premium = work.settings.cape_cod_trend, work.data.premium is not None
    heading = "Premium" if by_premium else "Exposure"
    base: Kind = "amount" if by_premium else "count"
    columns = [
        Column("exposure", f"On-level {heading}" if chosen.on_level else heading, first.exposure, base, True)
    ]
    if levels_of(work.data, work.settings).has_rate_changes:
        note = f"Premium, [[{key}.expected]], × on-level factor, [[{key}.levels]]"
        columns = [Column("exposure", "On-level premium", first.exposure, total=True, note=note)]
    if annual:
        note = f"{rate(annual)} a year to the latest origin"
        columns.append(Column("trend", "Trend factor", first.trend_factors, "factor", note=note))
    for side, fit in work.cape_cods.items():
        group, used = side.capitalize(), f"{{exposure}} / factor to ultimate, [[{key}.chain_ladder]]"
        pooled = f"Sum of {{{side}}} / sum of {{{side}_used}}"
        if annual:
            pooled += ", trended to each origin"
        if chosen.decay != 1:
            pooled += f", with origins weighted {rate(chosen.decay)} for each year apart"
        formula = f"{{{side}}} + ({{exposure}} - {{{side}_used}}) * {{{side}_ratio}}"
        columns += [
            to_date_column(work, side, key),
            Column(f"{side}_used", "Used up", fit.used_exposure, base, True, note=used, group=group),
            Column(
                f"{side}_ratio", "Loss ratio" if by_premium else "Loss cost", fit.loss_ratios,
                "percent" if by_premium else "number", note=pooled, group=group,
                digits=None if by_premium else cost_digits(fit.loss_ratios),
            ),
            *ultimate_column(work, f"{side}_cape_cod", formula, group),
        ]  # fmt: skip
    return columns


def _notes(work: Indications) -> list[str]:
    some_idle = any((fit.exposure <= 0).any() for fit in work.cape_cods.values())
    return ["Origins with no positive exposure take no part in the sums."] if some_idle else []


def _link(work: Indications, links: Links) -> Iterator[Table]:
    """Yields the assumptions, where they are not the plain ones."""
    if work.expected is None:
        return
    link_to_date(work, "cape_cod", "used", "{exposure}/MAX(%,0)", links)
    chosen, origins = work.settings.cape_cod, work.data.origins
    annual, size, name = work.settings.cape_cod_trend, len(origins), "cape_cod_assumptions"
    has_rate_changes = levels_of(work.data, work.settings).has_rate_changes

    def whole(column: str, table: str = "cape_cod") -> str:
        return links.at(table, column, 0, size - 1)

    for row in range(size):
        years, level, trend, decay = (
            links.at(name, column, row) for column in ("years", "level", "trend", "decay")
        )
        base = links.at("expected", "base", row)
        if has_rate_changes:
            base += "*" + links.at("levels", "level", row)
        links.put("cape_cod", "exposure", row, f"{base}*{level}" if chosen.on_level else base)
        links.put("cape_cod", "trend", row, f"(1+{trend})^{years}")
        for side in work.cape_cods:
            used = whole(f"{side}_used")
            ratio = f'SUMIF({used},">0",{whole(side)})/SUMIF({used},">0")'
            if annual or chosen.decay != 1:
                apart = f"ABS({whole('years', name)}-{years})"
                # Excel has no value for 0^0.
                weights = f"({used}>0)*" + (f"{decay}^{apart}" if chosen.decay else f"({apart}=0)")
                trended = f",{whole('trend')}" if annual else ""
                ratio = f"SUMPRODUCT({weights},{whole(side)}{trended})/SUMPRODUCT({weights},{used})"
                ratio += "/{trend}" if annual else ""
            links.put("cape_cod", f"{side}_ratio", row, ratio)
    columns = []
    if chosen.on_level:
        levels = by_origin(chosen.on_level, origins, 1.0, work.key.setting)
        columns.append(Column("level", "On-level factor", levels, "factor"))
        links.fill(name, "level", [ENTERED] * size)
    if annual or chosen.decay != 1:
        before = [(origins[-1].start - origin.start) / 12 for origin in origins]
        columns.append(Column("years", "Years before the latest", before, "number"))
        for key, heading, value in (
            ("trend", "Annual trend", annual),
            ("decay", "Decay", chosen.decay),
        ):
            if value:
                columns.append(Column(key, heading, [value] * size, "percent"))
                links.fill(name, key, [ENTERED, *[links.at(name, key, 0)] * (size - 1)])
        if "trend" not in chosen.model_fields_set:
            links.put(name, "trend", 0, links.at("levels", "annual", 0))
    if columns:
        names = labels(f"Origin {origins[0].noun}", work.data.shape.labels)
        yield Table(links.prefix + name, "Cape Cod assumptions", [names, *columns])


_WORKING = Working("cape_cod", "Cape Cod method", _columns, _link, _notes)
CAPE_CODS = [
    Projection(
        f"{side}_cape_cod", f"{side.capitalize()} Cape Cod", partial(_project, side=side), _WORKING, (side,)
    )
    for side in SIDES
]
