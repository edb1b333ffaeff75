"""Formulas from the indications to the selected unpaid claims. They mirror study/segment/selection.py."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from reportgen.calc.reserving.selection import IMMATURE_FROM, SIDE_WEIGHTS, default_weights, weighted_ultimate
from reportgen.exhibit import ENTERED, Cell, Column, Table, figures_table, labels, reference
from reportgen.links import NOT_KNOWN, Links
from reportgen.reports.exhibits.segment import weights_table
from reportgen.reports.workbook.development import FactorCells
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.origins import is_prior, origin_mask
from reportgen.study.segment.projections import PROJECTIONS, workings
from reportgen.study.segment.projections.development import case_factor

_DEFAULT_METHODS = [f"{side}_{name}" for side in SIDES for name in ("chain_ladder", "bf")]


def link_weights(estimate: Estimate, homes: Mapping[str, str], links: Links) -> Iterator[Table]:
    """Yields the weights, widened to every method that the default rule could switch to, then that rule.

    `homes` names the table that works out each method's ultimate.
    """
    methods = [name for name in estimate.ultimates if name in estimate.weights or name in _DEFAULT_METHODS]
    first, size, sides = (
        int(bool(estimate.data.prior)),
        len(estimate.data.origins),
        list(estimate.indications.sides),
    )
    for origin in range(size):
        row = origin + first
        shares = "+".join(links.at("rule", f"{side}_weight", origin) for side in sides)
        for name in methods:
            column = PROJECTIONS[name].column or name if name in PROJECTIONS else name
            if column in homes:
                links.put("weights", name, row, links.at(homes[column], column, origin))
            if (
                estimate.weights_judged[row]
                or name not in _DEFAULT_METHODS
                or "net_to_gross" in estimate.weights
            ):
                links.put("weights", f"{name}_weight", row, ENTERED)
                continue
            side = name.partition("_")[0]
            blend, weight = (links.at("rule", f"{side}_{step}", origin) for step in ("blend", "weight"))
            formula = f"IF(AND({blend}={int(name.endswith('_bf'))},{weight}>0),{weight}/({shares}),0)"
            links.put("weights", f"{name}_weight", row, formula)
        if methods:
            terms = "+".join(f"IF({{{name}_weight}}>0,{{{name}_weight}}*{{{name}}},0)" for name in methods)
            weights = "+".join(f"{{{name}_weight}}" for name in methods)
            links.put("weights", "weighted", row, f"({terms})/({weights})")
    if first:
        links.put("weights", "weighted", 0, _prior_ultimate(estimate, links))
    nothing = np.zeros(size + first)
    widened = replace(estimate, weights={name: estimate.weights.get(name, nothing) for name in methods})
    yield weights_table(widened, links.prefix + "weights", nil=0.0)
    if sides and methods:
        yield from _default_rule(estimate, links)


def _prior_ultimate(estimate: Estimate, links: Links) -> str:
    paid, reported = (links.at("selection", side, 0) for side in SIDES)
    if np.isnan(estimate.case[0]):
        return reported if np.isnan(estimate.paid[0]) else paid
    paid_tail, reported_tail = (
        FactorCells(estimate.developments[side], links).cumulative(-1) for side in SIDES
    )
    return f"{paid}+({reported}-{paid})*{case_factor(paid_tail, reported_tail, '1')}"


def _default_rule(estimate: Estimate, links: Links) -> Iterator[Table]:
    """The steps of `default_weights`, a column for each."""
    work, shape, sides = estimate.indications, estimate.data.shape, list(estimate.indications.sides)
    size = len(shape.origins)
    factors = {side: work.developments[side].to_ultimate for side in sides}
    latest = {side: work.developments[side].triangle.latest for side in sides}
    together, nothing = default_weights(work.ultimates, factors, latest), np.zeros(size)
    columns = [labels(f"Origin {shape.origins[0].noun}", shape.labels)]
    terms: list[tuple[str, Cell]] = []
    for side in sides:
        ladder, blend, group = f"{side}_chain_ladder", f"{side}_bf", side.capitalize()
        alone = default_weights(work.ultimates, {side: factors[side]}, latest)
        counts = together.get(ladder, nothing) + together.get(blend, nothing) > 0
        columns += [
            Column(f"{side}_blend", "Uses BF (1 = yes)", alone.get(blend, nothing), "count", group=group),
            Column(side, "Indication", weighted_ultimate(work.ultimates, alone, size), group=group),
            Column(
                f"{side}_weight", "Weight", np.where(counts, SIDE_WEIGHTS[side], 0.0), "percent", group=group
            ),
        ]
        limit, weight = (links.at("rule_terms", "value", len(terms) + step) for step in (0, 1))
        terms += [
            (f"{group}: BF from a factor of", Cell(IMMATURE_FROM[side], "factor")),
            (f"{group}: weight", Cell(SIDE_WEIGHTS[side], "percent")),
        ]
        for row in range(size):
            amount, factor = (links.at("chain_ladder", column, row) for column in (side, f"{side}_factor"))
            by_ladder = links.at("chain_ladder", ladder, row) if ladder in work.ultimates else NOT_KNOWN
            by_blend = links.at("expected", blend, row) if blend in work.ultimates else NOT_KNOWN
            green = f"OR({factor}>={limit},AND({amount}<=0,{factor}>1))"
            links.put("rule", f"{side}_blend", row, f"IF(AND(ISNUMBER({by_blend}),{green}),1,0)")
            links.put("rule", side, row, f"IF({{{side}_blend}}=1,{by_blend},{by_ladder})")
            kept = weight
            if side == "paid" and "reported" in sides and not np.isnan(latest["reported"][row]):
                reported, rising = (
                    links.at("chain_ladder", key, row) for key in ("reported", "reported_factor")
                )
                kept = f"IF(AND({rising}>=1,{{paid}}<{reported}-0.000001),0,{weight})"
            links.put("rule", f"{side}_weight", row, f"IF(ISNUMBER({{{side}}}),{kept},0)")
    notes = [
        "BF replaces the chain ladder where the factor to ultimate reaches the limit below, or where nothing has emerged yet.",
        "The paid side drops out where it is below reported losses that are not expected to fall. The actuary's own weights take precedence.",
    ]
    yield Table(links.prefix + "rule", "Standard rule for the weights", columns, notes=notes[: len(sides)])
    links.fill("rule_terms", "value", [ENTERED] * len(terms))
    yield figures_table(links.prefix + "rule_terms", "Terms of the standard rule", terms)


def link_selection(estimate: Estimate, links: Links) -> None:
    data, first = estimate.data, int(bool(estimate.data.prior))
    size = len(data.labels)
    is_developed = any(working.name == "chain_ladder" for working in workings(estimate.indications))
    for side in estimate.indications.sides if is_developed else ():
        by_origin = (links.at("chain_ladder", side, row) for row in range(size - first))
        links.fill("selection", side, [*[ENTERED] * first, *by_origin])
    links.fill("selection", "carried", [ENTERED] * size)
    links.fill("selection", "ibnr_to_case", ["{ibnr}/MAX({reported}-{paid},0)"] * (size + 1))
    if estimate.indications.expected is not None:
        ratios = [f"{{ultimate}}/MAX({links.at('expected', 'base', row)},0)" for row in range(size - first)]
        premium = links.at("expected", "base", size - first)
        if estimate.total_loss_ratio is not None:
            ratios.append(f"SUM({reference('ultimate', first, last=size - 1)})/{premium}")
        links.fill("selection", "loss_ratio", ratios, first)
    entered: dict[int, str] = {}
    for selector, override in estimate.settings.overrides.items():
        on_prior = first and is_prior(selector)
        rows = (
            [0] if on_prior else first + np.flatnonzero(origin_mask(selector, data.origins, estimate.setting))
        )
        column = next(name for name in ("ultimate", "unpaid", "ibnr") if getattr(override, name) is not None)
        entered |= dict.fromkeys(rows, column)
    links.fill("selection", "ultimate", (links.at("weights", "weighted", row) for row in range(size)))
    for row, column in entered.items():
        links.put(
            "selection", "ultimate", row, "{paid}+{unpaid}" if column == "unpaid" else "{reported}+{ibnr}"
        )
        links.put("selection", column, row, ENTERED)
