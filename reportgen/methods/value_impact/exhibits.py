"""Tables and charts of `value-impact`."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import floats, share
from reportgen.chart import Axis, Bars, Chart, Lines, Series
from reportgen.exhibit import Column, Table, column_of, labels
from reportgen.formats import counted, number, rate
from reportgen.methods.value_impact.run import ValueResult

MOST_POINTS = 200


def exhibits(result: ValueResult) -> list[Table | Chart]:
    return [
        _value_chart(result),
        _value_table(result),
        *([_waterfall(result)] if len(result.lines) > 1 else []),
        _factor_chart(result),
        _options_table(result),
        _strength_table(result),
        _event_table(result),
    ]


def _value_chart(result: ValueResult) -> Chart:
    lines = sorted(result.lines, key=lambda line: line.rank)
    losing = [line.name for line in lines if line.value < 0]
    title = {0: "No line subtracts value", 1: f"{''.join(losing)} subtracts value"}.get(
        len(losing), f"{counted(len(losing), 'line').capitalize()} subtract value"
    )
    series = [
        Series("Value after the risk charge", [*(line.value for line in lines), result.company_value]),
        Series("Expected profit", [*(line.expected_profit for line in lines), result.expected_profit]),
    ]
    plot = Bars([*(line.name for line in lines), "Total"], series, Axis("Present value"), horizontal=True)
    unprofitable = [line for line in result.losing if line.expected_profit < 0]
    when = " even before risk is charged for" if len(unprofitable) == len(losing) else ""
    return Chart("values", title + (when if unprofitable else " once risk is charged for"), plot)


def _waterfall(result: ValueResult) -> Chart:
    lines = sorted(result.lines, key=lambda line: line.rank)
    values = floats([line.value for line in lines])
    series = [
        Series("Total", [*np.zeros_like(values), result.company_value]),
        Series("Adds", [*np.maximum(values, 0), 0.0]),
        Series("Subtracts", [*np.minimum(values, 0), 0.0]),
    ]
    plot = Bars(
        [*(line.name for line in lines), "Total"],
        [item for item in series if any(item.values)] or series[:1],
        Axis("Value after the risk charge"),
        stacked=True,
        horizontal=True,
        base=[*(np.cumsum(values) - values), 0.0],
    )
    return Chart("waterfall", f"The lines’ values add to {result.units.money(result.company_value)}", plot)


def _value_table(result: ValueResult) -> Table:
    lines, funds = result.lines, "Reserve held" if result.from_engagement else "Net premium"
    overall = share(result.company_value, sum(line.premium for line in lines))
    columns = [
        labels("Line", (line.name for line in lines)),
        column_of("premium", funds, lines, total=True),
        column_of(
            "expected_loss", "Expected losses", lines, total=True, note="Discounted at the risk-free rate"
        ),
        column_of(
            "expected_profit", "Expected profit", lines, total=True, formula="{premium} - {expected_loss}"
        ),
        column_of(
            "risk_charge",
            "Risk charge",
            lines,
            total=True,
            note="The average of each event’s factor × its discounted loss, less {expected_loss}",
        ),
        column_of("value", "Value", lines, total=True, formula="{expected_profit} - {risk_charge}"),
        column_of(
            "value_to_premium", "Ratio", lines, "percent", total=overall, formula="{value} / {premium}"
        ),
        column_of("rank", "Rank", lines, "count", note="By {value}"),
    ]
    return Table("value", "Value by line", columns, in_text=True)


def _factor_chart(result: ValueResult) -> Chart:
    order = np.argsort(result.drivers, kind="stable")
    many = len(order) > MOST_POINTS
    # The few most remote of many events would flatten the rest of the curve.
    order = (
        order[np.linspace(0.002 * len(order), 0.998 * len(order), MOST_POINTS).astype(int)] if many else order
    )
    plot = Lines(
        [Series("", result.factors[order], result.drivers[order], "line" if many else "points")],
        Axis("Market loss index", "number") if result.market_driven else Axis("Discounted company losses"),
        Axis("Factor", "number"),
    )
    worst = "a 1-in-500 event" if many and not result.settings.scenarios else "the worst event shown"
    return Chart("factors", f"Losses in {worst} count {number(result.factors[order[-1]], 2)} times", plot)


def _options_table(result: ValueResult) -> Table:
    lines = result.lines
    columns = [
        labels("Line", (line.name for line in lines)),
        column_of(
            "profit_option",
            "Claim on profit",
            lines,
            total=True,
            note="The transformed average of the line’s gains",
        ),
        column_of(
            "guarantee_cost",
            "Cost of guarantee",
            lines,
            total=True,
            note="The transformed average of its shortfalls",
        ),
        column_of("value", "Value", lines, total=True, formula="{profit_option} - {guarantee_cost}"),
        column_of(
            "standalone_value",
            "Value standing alone",
            lines,
            group="For comparison",
            note="With factors set by the line’s own losses",
        ),
    ]
    if result.settings.transform.table:
        columns.append(
            column_of(
                "payment_basis_value",
                "Value by payment",
                lines,
                group="For comparison",
                note="With factors set by each payment, which lets a loss paid in installments escape its charge",
            )
        )
    if (cap := result.settings.guarantee_cap) is not None:
        columns.append(
            column_of(
                "capped_guarantee_cost",
                "Capped guarantee",
                lines,
                group="For comparison",
                note=f"{{guarantee_cost}} with each shortfall limited to {result.units.money(cap)}",
            )
        )
    return Table("options", "Value as a claim on profit less a guarantee", columns)


def _strength_table(result: ValueResult) -> Table:
    columns = [
        labels("Line", (line.name for line in result.lines)),
        *(
            Column(f"strength{at}", rate(strength), values, total=True, group="Strength of the transform")
            for at, (strength, values) in enumerate(zip(result.strengths, result.by_strength, strict=True))
        ),
    ]
    scaled = "each factor’s distance from 1" if result.settings.transform.table else "the Wang shift"
    notes = [f"The strength multiplies {scaled}; 100% is the selection."]
    return Table(
        "strengths", "Value under a weaker or stronger transform", columns, notes=notes, numbered=False
    )


def _event_table(result: ValueResult) -> Table:
    events = result.worst_events
    columns = [
        labels("Event", (event.label for event in events)),
        column_of("probability", "Probability", events, "percent", digits=3),
        column_of("factor", "Factor", events, "factor"),
        *(
            Column(f"line{at}", line.name, [event.losses[at] for event in events], group="Discounted losses")
            for at, line in enumerate(result.lines)
        ),
        column_of("total", "Total", events, group="Discounted losses"),
    ]
    return Table("events", "The worst events", columns, numbered=False)
