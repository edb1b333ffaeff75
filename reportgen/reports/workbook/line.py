"""Formulas from a line's parts to its unpaid claims. They mirror study/line/."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain

import numpy as np

from reportgen.exhibit import ENTERED, reference
from reportgen.key import GROSS, NET, sign_of
from reportgen.links import Links
from reportgen.reports.analysis import Analysis
from reportgen.reports.exhibits.line import steps_of
from reportgen.reports.exhibits.segment import part_key
from reportgen.study.line.aggregate import Aggregate
from reportgen.study.line.shares import ADJUSTMENTS, APART, not_grown, shares_of
from reportgen.study.segment.estimate import Estimate
from reportgen.study.total.schedule_p_lines import Slice, by_year


def link_line(line: Estimate, links: Links) -> None:
    rows, lead = range(len(line.data.labels)), line.bodies[0]
    ultimate = [links.of(lead.key, "selection", "ultimate", row) for row in rows]
    for step in steps_of(line):
        if step == "parts":
            for name, part in line.parts.items():
                links.fill(
                    step,
                    f"of_{part_key(name)}",
                    (links.of(part.key, "selection", "ultimate", row) for row in rows),
                )
        else:
            links.fill(step, "held" if step == "roll" else "before", ultimate)
        if line.apart:
            links.fill(step, "apart", (_apart(line, "ultimate", row, links) for row in rows))
        ultimate = [links.at(step, "ultimate", row) for row in rows]
    links.fill("selection", "ultimate", ultimate)
    links.fill("selection", "ibnr_to_case", ["{ibnr}/MAX({reported}-{paid},0)"] * (len(rows) + 1))
    for row, premium in enumerate(line.premium):
        links.put("selection", "loss_ratio", row, f"{{ultimate}}/{premium:.17g}" if premium > 0 else "")
    for column in ("paid", "reported", "carried"):
        links.fill("selection", column, [ENTERED] * len(rows))
    for column in ("growth", "adjustment"):
        links.fill("roll", column, [ENTERED] * len(rows))
    links.fill("apart", "ultimate", [ENTERED] * len(line.apart))
    if line.aggregate:
        _link_aggregate(line.aggregate, links)
    for share in shares_of(line):
        for row in rows:
            amount = _share_ultimate(line, share.name, row, links)
            links.put(
                "unpaid_parts",
                f"of_{part_key(share.name)}",
                row,
                f"{amount}-({share.paid[row]:.17g})" if np.isfinite(share.paid[row]) else "",
            )


def _apart(line: Estimate, column: str, row: int, links: Links) -> str:
    own = np.array([item.row + bool(line.data.prior) == row for item in line.apart], dtype=bool)
    return f"SUM({links.among('apart', column, own)})" if own.any() else "0"


def _share_ultimate(line: Estimate, name: str, row: int, links: Links) -> str:
    if part := line.parts.get(name):
        growth = f"*{links.at('roll', 'growth', row)}" if line.roll else ""
        if line.roll and part is line.bodies[0] and (forgone := not_grown(line)[row]):
            growth += f"-({forgone:.17g})"
        return f"{'-' if sign_of(name) < 0 else ''}{links.of(part.key, 'selection', 'ultimate', row)}{growth}"
    if name == APART:
        return _apart(line, "ultimate", row, links)
    return (
        links.at("roll", "adjustment", row)
        if name == ADJUSTMENTS
        else f"-{links.at('aggregate', 'ceded', row)}"
    )


def _link_aggregate(cap: Aggregate, links: Links) -> None:
    for row, year in enumerate(cap.years.tolist()):
        if layer := cap.layers.get(year):
            whole = f"SUM({links.among('aggregate', 'before', cap.years == year)})"
            ceded = f"MAX({whole}-{{start}},0)"
            ceded = ceded if math.isinf(layer.width) else f"MIN({ceded},{{width}})"
            links.put("aggregate", "ceded", row, f"IF({whole}>0,{ceded}*{{before}}/{whole},0)")


def link_regrouped(analysis: Analysis, keys: Mapping[Estimate, str], links: Links) -> None:
    """The ceded and by-year tables follow the segments' unpaid claims, in the shares that they were built with."""

    def unpaid(slices: Iterable[Slice], year: str) -> str:
        terms = []
        for item in slices:
            for row in (row for row, own in enumerate(item.years) if own == year):
                whole, cell = (
                    item.estimate.unpaid[row],
                    reference("unpaid", row, keys[item.estimate] + "selection"),
                )
                terms.append(
                    cell
                    if item.unpaid[row] == whole
                    else f"{cell}*{item.unpaid[row] / whole:.17g}"
                    if whole
                    else f"({item.unpaid[row]:.17g})"
                )
        return "+".join(terms)

    def fill(table: str, columns: Sequence[Callable[[str], str]], years: Iterable[str]) -> None:
        for row, year in enumerate(years):
            filled = {
                f"line_{index}": formula for index, column in enumerate(columns) if (formula := column(year))
            }
            for name, formula in (filled | {"all": "+".join(f"{{{name}}}" for name in filled)}).items():
                links.put(table, name, row, formula)

    for basis, lines in analysis.by_schedule_p_line.items():
        fill(
            f"by_year.{basis}",
            [partial(unpaid, slices) for slices in lines.values()],
            by_year(chain(*lines.values()), "unpaid"),
        )
    for row, item in enumerate(analysis.ceded):
        for basis, line in ((GROSS, item.gross), (NET, item.net)):
            links.put(
                "ceded",
                basis,
                row,
                reference("unpaid", analysis.totals[basis].lines.index(line), f"summary.{basis}"),
            )
    pairs = [[Slice.whole(own) for own in pair] for item in analysis.ceded if (pair := item.estimates)]

    def ceded(gross: Slice, net: Slice, year: str) -> str:
        return f"{unpaid([gross], year)}-({unpaid([net], year)})" if year in net.years else ""

    fill(
        "ceded.by_year",
        [partial(ceded, gross, net) for gross, net in pairs],
        by_year((net for _, net in pairs), "unpaid"),
    )
