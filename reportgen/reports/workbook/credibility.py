"""Formulas for the weights on recent ratios, and for credibility. They mirror calc/reserving/credibility.py."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from reportgen.arrays import Flags, floats
from reportgen.calc.reserving.credibility import UNMEASURED
from reportgen.exhibit import BLANK, ENTERED, Column, Table, labels
from reportgen.links import Links
from reportgen.study.segment.factors import MEASURE_TITLES, Development, averaging


def recency_table(pattern: Development, links: Links) -> Table:
    """One weight for each origin serves every age, since only their proportions matter."""
    triangle, name = pattern.triangle, f"{pattern.measure}_recency"
    size, months = len(triangle.origins), triangle.origins[0].months
    weights = averaging(pattern.settings, triangle).decay ** np.arange(size)[::-1]
    decay = links.at(name, "decay", 0)
    links.put(name, "decay", 0, ENTERED)
    links.fill(name, "weight", (f"{decay}^({(size - 1 - row) * months}/12)" for row in range(size)))
    columns = [
        labels(f"Origin {triangle.origins[0].noun}", triangle.labels),
        Column("weight", "Weight", floats(weights), "factor", digits=5),
        Column("decay", "Kept for each year", [pattern.settings.decay, *[BLANK] * (size - 1)], "percent"),
    ]
    return Table(links.prefix + name, f"Weights on the ratios of {MEASURE_TITLES[pattern.measure]}", columns)


def weighted_sum(pattern: Development, table: str, column: str, rows: Flags, links: Links) -> str:
    """Of a column whose rows are the origins, at the weights of `recency_table` where there is one."""
    if pattern.settings.decay in (None, 1):
        return f"SUM({links.among(table, column, rows)})"
    return links.summed("%,#", {"%": (table, column), "#": (f"{pattern.measure}_recency", "weight")}, rows)


def link_credibility(pattern: Development, benchmark_factor: Callable[[int], str], links: Links) -> None:
    blend, measure, ages = pattern.blend, pattern.measure, pattern.triangle.ages
    assert blend and blend.working and blend.covered is not None
    working, name, last = blend.working, f"{measure}_credibility", len(ages) - 2
    steps, freedom = f"{working.steps_a_year!r}", np.maximum(working.links - 1, 0).sum()
    for row, used in enumerate(pattern.used.T):
        start, end = (f"age_{age}" for age in ages[row : row + 2])
        links.put(name, "movement", row, f"ABS({benchmark_factor(row)}-1)*{steps}+{working.least_movement!r}")
        if freedom:
            squares, movements = (links.at(name, column, 0, last) for column in ("squares", "movement"))
            links.put(name, "scatter", row, f"SUMPRODUCT({squares}/{movements})*{steps}/{freedom:g}")
        if not used.any():
            continue
        volume = weighted_sum(pattern, measure, start, used, links)
        if pattern.settings.decay not in (None, 1):
            volume += "/" + links.at(f"{measure}_recency", "weight", int(np.flatnonzero(used)[-1]))
        links.put(name, "volume", row, volume)
        if (measured := used & (pattern.triangle.values[:, row] > 0)).sum() > 1:
            earlier, later = (links.among(measure, column, measured) for column in (start, end))
            terms = links.summed("#*#/%", {"%": (measure, start), "#": (measure, end)}, measured)
            links.put(name, "squares", row, f"MAX({terms}-SUM({later})^2/SUM({earlier}),0)")
        if blend.covered[row]:
            weight = (
                f"1/(1+{working.constant!r}*{{scatter}}/{{volume}}/{{movement}})"
                if freedom
                else repr(UNMEASURED)
            )
            links.put(name, "credibility", row, f"IF({{volume}}>0,{weight},0)")
