"""The steps from a line's parts to its unpaid claims: claims apart, the roll and an aggregate."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from reportgen.exhibit import BLANK, Column, Table, column_of, labels
from reportgen.formats import counted, listing
from reportgen.key import component_title, sign_of
from reportgen.reports.exhibits.segment import (
    body_keys,
    origin_column,
    part_key,
    range_tables,
    selection_table,
)
from reportgen.study.line.roll import Roll
from reportgen.study.line.shares import Share, shares_of
from reportgen.study.segment.estimate import Estimate


def steps_of(line: Estimate) -> list[str]:
    """The tables that each give an `ultimate` from the one before."""
    steps = {
        "parts": bool(line.data.components or line.apart),
        "roll": line.roll,
        "aggregate": line.aggregate,
    }
    return [name for name, applies in steps.items() if applies]


def line_tables(line: Estimate, key: str) -> list[Table]:
    sources = [
        f"[[{body_keys(line, key)[line.bodies[0]]}.selection]]",
        *(f"[[{key}.{step}]]" for step in steps_of(line)),
    ]
    makers = {"parts": _parts_table, "roll": _roll_table, "aggregate": _aggregate_table}
    steps = [makers[step](line, key, source) for step, source in zip(steps_of(line), sources, strict=False)]
    tables = [selection_table(line, key, sources[-1])]
    if len(shares := shares_of(line)) > 1:
        tables.append(_unpaid_table(line, key, shares))
    tables += [*range_tables(line, key), *reversed(steps)]
    if line.roll and line.roll.actual:
        tables.append(_emergence_table(line, line.roll, key))
    return [*tables, _apart_table(line, key)] if line.apart else tables


def _signed(heading_of: Mapping[str, int]) -> str:
    return " ".join(
        f"{'+' if sign > 0 else '-'} {{{name}}}" for name, sign in heading_of.items()
    ).removeprefix("+ ")


def _parts_table(line: Estimate, key: str, source: str) -> Table:
    keys = body_keys(line, key)
    columns = [
        Column(
            f"of_{part_key(name)}",
            component_title(name) if sign_of(name) > 0 else f"Less {component_title(name).lower()}",
            part.ultimate,
            total=True,
            note=f"[[{keys[part]}.selection]]",
        )
        for name, part in line.parts.items()
    ]
    signs = {column.key: sign_of(name) for column, name in zip(columns, line.parts, strict=True)}
    if line.apart:
        columns.append(
            Column(
                "apart",
                "Claims handled apart",
                line.apart_by_origin("ultimate"),
                total=True,
                note=f"[[{key}.apart]]",
            )
        )
        signs["apart"] = 1
    ultimate = line.apart_by_origin("ultimate")
    for name, part in line.parts.items():
        ultimate = ultimate + sign_of(name) * part.ultimate
    whole = Column("ultimate", "Whole line", ultimate, total=True, formula=_signed(signs))
    return Table(f"{key}.parts", "Ultimate by part", [origin_column(line), *columns, whole])


def _unpaid_table(line: Estimate, key: str, shares: Sequence[Share]) -> Table:
    columns = [
        Column(
            f"of_{part_key(share.name)}",
            share.title,
            share.ultimate - share.paid,
            total=True,
            note="Its ultimate less its payments",
        )
        for share in shares
    ]
    whole = Column(
        "unpaid",
        "Whole line",
        line.unpaid,
        total=True,
        formula=_signed({column.key: 1 for column in columns}),
    )
    notes = (
        [
            "A part’s payments since the valuation are those expected of it, where the later data does not show them."
        ]
        if line.roll and line.data.components
        else []
    )
    return Table(
        f"{key}.unpaid_parts", "Unpaid claims by part", [origin_column(line), *columns, whole], notes=notes
    )


def _roll_table(line: Estimate, key: str, source: str) -> Table:
    roll = line.roll
    assert roll
    growth = {"time": "Months elapsed at the accounting date over months elapsed at the valuation"}.get(
        roll.measured_by,
        f"For the latest origin, {roll.measured_by} at the accounting date over {roll.measured_by} to the valuation",
    )
    columns, formula = (
        [
            origin_column(line),
            Column("held", "Ultimate at the valuation", roll.held, total=True, note=source),
        ],
        "{held} * {growth}",
    )
    if roll.fixed.any():
        columns.append(
            Column(
                "apart",
                "Of which claims apart",
                roll.fixed,
                total=True,
                note=f"[[{key}.apart]]"
                if line.apart
                else "The net share of those handled apart in the gross",
            )
        )
        formula = "({held} - {apart}) * {growth} + {apart}"
    columns += [
        Column("growth", "Growth", roll.growth, "factor", note=growth),
        Column(
            "adjustment",
            "Adjustment",
            roll.adjustment,
            total=True,
            note="Selected" + ", with the net share of any to the gross" * ("net_to_gross" in line.weights),
        ),
        Column(
            "ultimate",
            "Ultimate at the accounting date",
            (line.uncapped or line).ultimate,
            total=True,
            formula=formula + " + {adjustment}",
        ),
    ]
    notes = (
        [f"{listing(roll.folded)} began after the valuation, and counts with {line.data.labels[-1]}."]
        if roll.folded
        else []
    )
    return Table(f"{key}.roll", "From the valuation to the accounting date", columns, notes=notes)


def _emergence_table(line: Estimate, roll: Roll, key: str) -> Table:
    columns = [origin_column(line)]
    for side, actual in roll.actual.items():
        group, expected = side.capitalize(), roll.expected[side]
        note = "What was still to come at the valuation, times the share of it that the selected pattern puts in these months"
        columns += [
            Column(
                side,
                "Actual",
                actual,
                total=True,
                note="At the accounting date less at the valuation",
                group=group,
            ),
            Column(f"{side}_expected", "Expected", expected, total=True, note=note, group=group),
            Column(
                f"{side}_excess",
                "Difference",
                actual - expected,
                total=True,
                formula=f"{{{side}}} - {{{side}_expected}}",
                group=group,
            ),
        ]
    return Table(
        f"{key}.roll_emergence",
        f"Actual against expected in the {counted(roll.months, 'month')} since the valuation",
        columns,
    )


def _aggregate_table(line: Estimate, key: str, source: str) -> Table:
    cap = line.aggregate
    assert cap
    layers = [cap.layers.get(year) for year in cap.years.tolist()]
    columns = [
        origin_column(line),
        Column("before", "Ultimate before the aggregate", cap.ultimate, total=True, note=source),
        Column(
            "start",
            "Aggregate",
            [layer.start if layer else BLANK for layer in layers],
            note="For the year, after any later quota share",
        ),
        Column(
            "width",
            "Limit",
            [BLANK if not layer else "None" if math.isinf(layer.width) else layer.width for layer in layers],
        ),
        Column(
            "ceded",
            "Ceded",
            cap.ultimate - line.ultimate,
            total=True,
            note="The year’s {before} above {start}, up to {width}",
        ),
        Column("ultimate", "Ultimate retained", line.ultimate, total=True, formula="{before} - {ceded}"),
    ]
    return Table(f"{key}.aggregate", "Annual aggregate", columns)


def _apart_table(line: Estimate, key: str) -> Table:
    items = line.roll.apart if line.roll else line.apart
    columns = [
        labels("Claim or event", (item.entry.label for item in items)),
        Column("origin", "Origin", [line.data.origins[item.row].label for item in items], "text"),
        column_of("count", "Claims", items, "count", total=True),
        column_of("paid", "Paid", items, total=True, note="At the latest date for which the data shows them"),
        column_of(
            "reported", "Reported", items, total=True, note="At the latest date for which the data shows them"
        ),
        column_of(
            "ultimate", "Ultimate", items, total=True, note="Selected, and then put through any treaties"
        ),
        Column(
            "unpaid",
            "Unpaid",
            [item.ultimate - item.paid for item in items],
            total=True,
            formula="{ultimate} - {paid}",
        ),
    ]
    return Table(
        f"{key}.apart",
        "Claims handled apart",
        columns,
        notes=["Their whole history is left out of the triangles."],
    )
