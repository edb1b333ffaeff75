"""A segment's selection, range and payout, and the charts of its chapter."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reportgen.arrays import share
from reportgen.chart import Axis, Bars, Chart, Guide, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, labels
from reportgen.formats import Units, exists
from reportgen.key import BASIS_TITLES
from reportgen.reports.exhibits.totals import PAYOUT_YEARS, above_or_below
from reportgen.reports.exhibits.triangles import triangle_tables
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.projections import (
    PROJECTIONS,
    method_title,
    short_title,
    working_table,
    workings,
)


def segment_tables(estimate: Estimate, key: str) -> list[Table]:
    """In the order in which a reader traces a figure: conclusion first, data last."""
    tables = [
        selection_table(
            estimate, key, f"[[{key}.weights]]" + "; † selected directly" * bool(estimate.overridden.any())
        ),
        weights_table(estimate, f"{key}.weights"),
        *range_tables(estimate, key),
        *(
            table
            for item in workings(estimate.indications)
            for table in (
                working_table(item, estimate.indications, key),
                *item.support(estimate.indications, key),
            )
        ),
        *triangle_tables(estimate, key),
    ]
    printed = {f"{key}.{name}" for name in _main_tables(estimate)}
    return [replace(table, appendix=table.key not in printed) for table in tables]


def _main_tables(estimate: Estimate) -> Iterator[str]:
    """The selection, its weighted methods, and the triangles and factors that those use."""
    weighted = [PROJECTIONS[name] for name in estimate.weights if name in PROJECTIONS]
    yield from ("selection", "range", "experience", *(item.working.name for item in weighted))
    if len(estimate.weights) > 1 or estimate.overridden.any():
        yield "weights"
    sides = {side for item in weighted for side in item.sides}
    yield from ("chain_ladder",) if sides else ()
    derived = [item.derive(estimate.indications).measure for item in weighted if item.derive]
    yield from SIDES
    for measure in (*sides, *derived):
        yield from (measure, f"{measure}_factors")


def part_key(name: str) -> str:
    """As a table's or a column's key may hold it."""
    return name if re.fullmatch(r"[a-z]+", name) else "part_" + hashlib.sha256(name.encode()).hexdigest()[:6]


def body_keys(line: Estimate, key: str) -> dict[Estimate, str]:
    """What the keys of each body's tables start with."""
    return {part: f"{key}.{part_key(name)}" for name, part in line.parts.items()} or {line: key}


def origin_column(estimate: Estimate) -> Column:
    return labels(f"Origin {estimate.data.origins[0].noun}", estimate.data.labels)


def selection_table(estimate: Estimate, key: str, source: str) -> Table:
    """`source` says where the ultimate comes from."""
    selected: list[Value] = [
        Cell(value, mark="override" if own and not estimate.parts else "")
        for value, own in zip(estimate.ultimate, estimate.overridden, strict=True)
    ]
    given = "From the data" + ", after the aggregate" * bool(estimate.aggregate)
    columns = [
        origin_column(estimate),
        Column("paid", "Paid", estimate.paid, total=True, note=given),
        Column("reported", "Reported", estimate.reported, total=True, note=given),
        Column(
            "ultimate",
            "Selected ultimate",
            selected,
            total=True,
            note=source,
        ),
        Column("ibnr", "IBNR", estimate.ibnr, total=True, formula="{ultimate} - {reported}"),
        Column("unpaid", "Unpaid", estimate.unpaid, total=True, formula="{ultimate} - {paid}"),
    ]
    if estimate.carried_is_by_origin:
        columns.append(
            Column("carried", "Carried", estimate.carried_by_origin, total=True, note="From the data")
        )
        columns.append(
            Column(
                "margin",
                "Carried less unpaid",
                estimate.carried_less_unpaid,
                total=True,
                formula="{carried} - {unpaid}",
            )
        )
    if estimate.data.premium is not None:
        note = (
            f"{{ultimate}} / premium, [[{key}.expected]]"
            if estimate.indications.expected is not None and not estimate.parts
            else "{ultimate} / premium"
        )
        columns.append(
            Column(
                "loss_ratio",
                "Loss ratio",
                estimate.loss_ratios,
                "percent",
                estimate.total_loss_ratio,
                note=note,
            )
        )
    if estimate.total_case is not None:
        whole = share(estimate.total_ibnr, estimate.total_case)
        columns.append(
            Column(
                "ibnr_to_case",
                "IBNR to case",
                estimate.ibnr_to_case,
                "number",
                whole,
                note="{ibnr} / ({reported} − {paid})",
            )
        )
    return Table(f"{key}.selection", "Selected ultimate losses and unpaid claims", columns)


def range_tables(estimate: Estimate, key: str) -> Iterator[Table]:
    if ends := estimate.indicated_range:
        low, high = _range_notes(estimate, key)
        columns = [
            origin_column(estimate),
            Column("low", "Low", estimate.low, total=ends.low, note=low),
            Column("unpaid", "Selected", estimate.unpaid, total=True),
            Column("high", "High", estimate.high, total=ends.high, note=high),
        ]
        years = PAYOUT_YEARS // 2
        paid_in = [
            *estimate.payments.T[:years],
            *[estimate.payments[:, years:].sum(axis=1)] * (estimate.payments.shape[1] > years),
        ]
        for year, amounts in enumerate(paid_in, 1):
            heading = f"Year {year}" if year <= years else "Later"
            columns.append(
                Column(
                    f"year_{year}",
                    heading,
                    amounts,
                    total=True,
                    note="{unpaid} spread by the selected paid pattern",
                    group="Expected payments",
                )
            )
        yield Table(f"{key}.range", "Indicated range of unpaid claims, and expected payments", columns)
    if estimate.alternatives and estimate.total_unpaid is not None:
        yield _alternatives_table(estimate, key)


def _range_notes(estimate: Estimate, key: str) -> tuple[str, str]:
    if estimate.alternatives:
        return f"The lowest in each row of [[{key}.alternatives]]", "The highest there"
    if estimate.parts and estimate.range_source == "alternatives":
        return (
            "Each part’s lowest result under the alternative assumptions, taken through the same steps as the selection",
            "The highest, likewise",
        )
    source = "indication kept" if estimate.range_source == "methods" else "result of the standard averages"
    return f"The lowest {source}. Totals combine by root sum of squares", f"The highest {source}"


def _alternatives_table(estimate: Estimate, key: str) -> Table:
    columns = [
        origin_column(estimate),
        Column("unpaid", "Selected", estimate.unpaid, total=True, note=f"[[{key}.selection]]"),
        *(
            Column(
                item.name,
                item.heading,
                item.unpaid,
                total=True,
                note=item.assumption,
                group="With one assumption changed",
            )
            for item in estimate.alternatives
        ),
    ]
    note = "An origin keeps its selection where an alternative has no result, or where one side alone falls below "
    note += "reported losses that are not expected to fall."
    if estimate.overridden.any():
        note += " An origin selected directly moves by as much as its weighted ultimate does."
    return Table(
        f"{key}.alternatives",
        "Unpaid claims under alternative assumptions",
        columns,
        notes=[note],
        landscape=True,
    )


def weights_table(estimate: Estimate, key: str, nil: Value = BLANK) -> Table:
    """`nil` stands for a weight of zero."""
    columns = [origin_column(estimate)]
    columns += [
        Column(name, short_title(name), estimate.ultimates[name], total=True, group="Indicated ultimate")
        for name in estimate.weights
    ]
    for name, weights in estimate.weights.items():
        cells: list[Value] = [
            Cell(weight, mark="override" if own else "") if weight else nil
            for weight, own in zip(weights, estimate.weights_judged, strict=True)
        ]
        columns.append(
            Column(f"{name}_weight", short_title(name), cells, "percent", digits=0, group="Weight")
        )
    columns.append(
        Column(
            "weighted",
            "Weighted ultimate",
            estimate.weighted,
            total=True,
            note="Each indication times its weight, summed",
        )
    )
    notes = ["Weights marked † are the actuary's own; the others follow the standard rule."] * bool(
        estimate.weights_judged.any()
    )
    notes += ["Prior has no age: its case reserves are developed as the tails imply."] * bool(
        estimate.data.prior
    )
    return Table(key, "Weights on the methods", columns, notes=notes)


def chapter_figures(estimates: Sequence[Estimate], key: str, units: Units) -> Iterator[Table | Chart]:
    """`estimates` are one segment's bases, the leading one first."""
    columns = [
        labels("Basis", (BASIS_TITLES[estimate.basis] for estimate in estimates)),
        column_of("total_case", "Case", estimates),
        column_of("total_ibnr", "IBNR", estimates),
        column_of("total_unpaid", "Unpaid", estimates),
        *(
            Column(end, end.capitalize(), [getattr(item.range, end, None) for item in estimates])
            for end in ("low", "high")
        ),
        column_of("total_carried", "Carried", estimates),
        column_of("margin", "Carried less unpaid", estimates),
    ]
    yield Table(f"{key}.result", "Estimate, range and carried reserve", columns, numbered=False, in_text=True)
    lead = estimates[0]
    if not exists(lead.total_unpaid) or not any(map(units.visible, lead.unpaid)):
        return
    unpaid = {
        method_title(name): amount for name in lead.ultimates if exists(amount := lead.method_unpaid(name))
    }
    if len(unpaid) > 1:
        least, most = (units.money(end(unpaid.values())) for end in (min, max))
        title = "The methods indicate unpaid claims " + (
            f"of {most}" if least == most else f"from {least} to {most}"
        )
        guides = [
            Guide("Selected", lead.total_unpaid),
            *([Guide("Carried", lead.total_carried)] if exists(lead.total_carried) else []),
        ]
        plot = Bars(
            list(unpaid),
            [Series("", list(unpaid.values()))],
            Axis("Unpaid claims"),
            horizontal=True,
            guides=guides,
        )
        filled = any(np.isnan(values).any() for values in lead.ultimates.values())
        yield Chart(
            f"{key}.methods",
            title,
            plot,
            BASIS_TITLES[lead.basis]
            + "; the selection fills any origin on which a method has no result" * filled,
        )
    if lead.carried_is_by_origin and len(lead.data.labels) > 1:
        plot = Bars(
            lead.data.labels,
            [Series("Estimated unpaid", lead.unpaid), Series("Carried", lead.carried_by_origin)],
            Axis("Unpaid claims"),
        )
        title = f"The carried reserve is {above_or_below(lead.margin_share, 'the estimate')}"
        if lead.margin_share is None:
            title = f"The Company carries {units.money(lead.total_carried)}, against an estimate of {units.money(lead.total_unpaid)}"
        yield Chart(
            f"{key}.origins",
            title,
            plot,
            f"{BASIS_TITLES[lead.basis]}, by origin {lead.data.origins[0].noun}",
        )
