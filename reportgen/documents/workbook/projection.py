"""Formulas from factors to ultimate to each method's indication. They mirror analysis/indications.py."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.estimate import Estimate
from reportgen.analysis.origins import by_origin
from reportgen.arrays import divide
from reportgen.documents.workbook.development import FactorCells, latest_cell
from reportgen.documents.workbook.links import NOT_KNOWN, Links
from reportgen.exhibit import ENTERED, Column, Table, labels

_TABLE_OF_MEASURE = {
    "paid": "chain_ladder",
    "reported": "chain_ladder",
    "reported_counts": "frequency_severity",
    "severity": "frequency_severity",
    "restated_paid": "berquist_sherman",
    "restated_reported": "berquist_sherman",
}


def case_factor(paid: str, reported: str, otherwise: str = NOT_KNOWN) -> str:
    """As `case_development_factors`, given the two factors to ultimate."""
    unpaid, case = f"1-1/{paid}", f"1/{reported}-1/{paid}"
    sound = f"AND({case}>1E-12,{paid}>=1)"
    return f"IF(AND(ABS({unpaid})<1E-12,ABS({case})<1E-12),1,IF({sound},({unpaid})/({case}),{otherwise}))"


def link_projections(estimate: Estimate, links: Links) -> Iterator[Table]:
    """Yields the Cape Cod assumptions, where they are not the plain ones."""
    shape, work = estimate.data.shape, estimate.indications
    rows = range(len(shape.origins))
    for measure, pattern in estimate.developments.items():
        table, cells = _TABLE_OF_MEASURE[measure], FactorCells(pattern, links)
        links.fill(table, measure, (latest_cell(measure, pattern.triangle, row, links) for row in rows))
        links.fill(table, f"{measure}_factor", map(cells.to_ultimate, rows))
    length = shape.origins[0].months
    for row in rows:
        links.put("chain_ladder", "case_factor", row, case_factor("{paid_factor}", "{reported_factor}"))
        if (age := shape.latest_ages[row]) < length:
            product = "{reported_counts}*{reported_counts_factor}*{severity}*{severity_factor}"
            links.put("frequency_severity", "frequency_severity", row, f"{product}*{length}/{age}")
        for side in ("paid", "reported"):
            latest, factor = (links.at("chain_ladder", column, row) for column in (side, f"{side}_factor"))
            links.put("expected", side, row, latest)
            links.put("expected", f"{side}_share", row, f"1-1/MAX({factor},0)")
            links.put("cape_cod", side, row, latest)
            links.put("cape_cod", f"{side}_used", row, f"{{exposure}}/MAX({factor},0)")
    if work.expected is not None:
        _link_expected(estimate, links)
    if work.cape_cods and work.expected is not None:
        yield from _link_cape_cod(estimate, links)


def _link_expected(estimate: Estimate, links: Links) -> None:
    work, data = estimate.indications, estimate.data
    base = data.exposure if data.premium is None else data.premium
    assert base is not None and work.expected is not None and work.expected_is_given is not None
    side = "reported" if "reported" in work.cape_cods else "paid"
    for row, ratio in enumerate(divide(work.expected, base)):
        links.put("expected", "base", row, ENTERED)
        if work.expected_is_given[row]:
            links.put("expected", "expected" if np.isnan(ratio) else "ratio", row, ENTERED)
        elif work.cape_cods:
            fitted, exposure = (links.at("cape_cod", column, row) for column in (f"{side}_ratio", "exposure"))
            level = f"*{exposure}/{{base}}" * bool(estimate.settings.cape_cod.on_level)
            links.put("expected", "ratio", row, f"IF({exposure}>0,{fitted}{level},{NOT_KNOWN})")


def _link_cape_cod(estimate: Estimate, links: Links) -> Iterator[Table]:
    chosen, origins = estimate.settings.cape_cod, estimate.data.origins
    size, name = len(origins), "cape_cod_assumptions"

    def whole(column: str, table: str = "cape_cod") -> str:
        return links.at(table, column, 0, size - 1)

    for row in range(size):
        years, level, trend, decay = (
            links.at(name, column, row) for column in ("years", "level", "trend", "decay")
        )
        links.put(
            "cape_cod",
            "exposure",
            row,
            links.at("expected", "base", row) + f"*{level}" * bool(chosen.on_level),
        )
        links.put("cape_cod", "trend", row, f"(1+{trend})^{years}")
        for side in estimate.indications.cape_cods:
            used = whole(f"{side}_used")
            ratio = f'SUMIF({used},">0",{whole(side)})/SUMIF({used},">0")'
            if chosen.trend or chosen.decay != 1:
                apart = f"ABS({whole('years', name)}-{years})"
                # Excel has no value for 0^0.
                weights = f"({used}>0)*" + (f"{decay}^{apart}" if chosen.decay else f"({apart}=0)")
                trended = f",{whole('trend')}" * bool(chosen.trend)
                ratio = f"SUMPRODUCT({weights},{whole(side)}{trended})/SUMPRODUCT({weights},{used})"
                ratio += "/{trend}" * bool(chosen.trend)
            links.put("cape_cod", f"{side}_ratio", row, ratio)
    columns = []
    if chosen.on_level:
        levels = by_origin(chosen.on_level, origins, 1.0, estimate.setting)
        columns.append(Column("level", "On-level factor", levels, "factor"))
        links.fill(name, "level", [ENTERED] * size)
    if chosen.trend or chosen.decay != 1:
        before = [(origins[-1].start - origin.start) / 12 for origin in origins]
        columns.append(Column("years", "Years before the latest", before, "number"))
        for key, heading, value in (
            ("trend", "Annual trend", chosen.trend),
            ("decay", "Decay", chosen.decay),
        ):
            if value:
                columns.append(Column(key, heading, [value] * size, "percent"))
                links.fill(name, key, [ENTERED, *[links.at(name, key, 0)] * (size - 1)])
    if columns:
        names = labels(f"Origin {origins[0].noun}", estimate.data.shape.labels)
        yield Table(links.prefix + name, "Cape Cod assumptions", [names, *columns])
