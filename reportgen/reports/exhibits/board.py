"""Charts of a study for directors: few rows, rounded amounts and no terms of art."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.chart import Axis, Bars, Chart, Ranges, Series
from reportgen.exhibit import Column, Table, column_of, labels
from reportgen.formats import Units, number, rounded_dollars
from reportgen.key import BASES, GROSS, NET
from reportgen.reports.analysis import Analysis
from reportgen.reports.exhibits.movement import waterfall_chart
from reportgen.reports.exhibits.totals import MOST_CHART_ROWS
from reportgen.study.change.movement import Movement
from reportgen.study.total.totals import Line, Totals

BASIS_WORDS = {NET: "After reinsurance", GROSS: "Before reinsurance"}


def board_key_table(analysis: Analysis) -> Table | None:
    rows = {basis: item for basis in BASES if (item := analysis.headline(basis)).estimate is not None}
    if len(rows) > 1 and rows[NET] == rows[GROSS]:
        del rows[GROSS]
    written = rounded_dollars if analysis.units.name else number
    columns = [labels("Unpaid claims", (BASIS_WORDS[basis] for basis in rows))]
    headings = {
        "carried": "Carried",
        "low": "Low estimate",
        "estimate": "Central estimate",
        "high": "High estimate",
    }
    for name, heading in headings.items():
        values = [getattr(item, name) for item in rows.values()]
        if any(value is not None for value in values):
            columns.append(Column(name, heading, [written(value) for value in values], "dollars"))
    return Table("key", "", columns, numbered=False) if rows else None


def range_chart(analysis: Analysis) -> Chart | None:
    found = analysis.headline(analysis.lead_basis)
    if found.low is None or found.estimate is None or found.high is None:
        return None
    plot = Ranges(
        [BASIS_WORDS[analysis.lead_basis]], [found.low], [found.estimate], [found.high],
        None if found.carried is None else [found.carried],
        Axis("Unpaid claims", "dollars" if analysis.units.name else "amount"),
    )  # fmt: skip
    return Chart("range", "Where the reserves lie against the range", plot)


def by_size(totals: Totals) -> list[Line]:
    return sorted(totals.lines, key=lambda line: -(line.unpaid or 0))


def _own_rows(count: int) -> int:
    """How many get a bar of their own. The rest share one, which is never for a single line."""
    return count if count <= MOST_CHART_ROWS + 1 else MOST_CHART_ROWS


def _largest(rows: Sequence[tuple[str, float]], axis: Axis, units: Units) -> Bars:
    """Bars for the largest amounts of either sign, and one for the rest together."""
    ranked = sorted(rows, key=lambda row: -abs(row[1]))
    kept = _own_rows(len(ranked))
    shown, rest = sorted(ranked[:kept], key=lambda row: -row[1]), ranked[kept:]
    if rest:
        shown.append((f"The other {len(rest)} together", sum(amount for _, amount in rest)))
    return Bars(
        [f"{name} ({units.money(amount)})" for name, amount in shown],
        [Series("", [amount for _, amount in shown])],
        axis,
        horizontal=True,
    )


def mix_chart(totals: Totals, units: Units) -> Chart | None:
    if totals.omitted or len(totals.lines) < 3 or (totals.unpaid or 0) <= 0:
        return None
    plot = _largest(
        [(line.title, line.unpaid or 0) for line in totals.lines], Axis("Central estimate"), units
    )
    return Chart("mix", "Unpaid claims by line", plot, BASIS_WORDS[totals.basis])


def change_chart(analysis: Analysis) -> Chart | None:
    changes = [change for change in analysis.changes if change.basis == analysis.lead_basis]
    if not changes:
        return None
    axis, subtitle = Axis("Increase in estimated cost"), BASIS_WORDS[analysis.lead_basis]
    if len(changes) == 1:
        plot = Bars(changes[0].labels, [Series("", changes[0].movement)], axis)
        return Chart("change", "Change since the last report, by when the claims arose", plot, subtitle)
    plot = _largest([(change.title, change.total) for change in changes], axis, analysis.units)
    return Chart("change", "Change since the last report, by line", plot, subtitle)


def emergence_chart(movement: Movement) -> Chart:
    side = movement.sides[-1]
    axis, subtitle = Axis(f"Growth in {side} losses"), BASIS_WORDS[movement.basis]
    if len(movement.segments) == 1:
        only = movement.segments[0]
        plot = Bars(
            only.labels, [Series("Actual", only.actual[side]), Series("Expected", only.expected[side])], axis
        )
        return Chart("emergence", "Actual against expected, by when the claims arose", plot, subtitle)
    ranked = sorted(movement.segments, key=lambda segment: -abs(segment.actual[side].sum()))
    kept = _own_rows(len(ranked))
    rows = [(segment.title, [segment]) for segment in ranked[:kept]]
    rows += [(f"The other {len(ranked) - kept} together", ranked[kept:])] * (len(ranked) > kept)
    series = [
        Series(
            figure.capitalize(),
            [sum(getattr(segment, figure)[side].sum() for segment in group) for _, group in rows],
        )
        for figure in ("actual", "expected")
    ]
    plot = Bars([name for name, _ in rows], series, axis, horizontal=True)
    return Chart("emergence", "Actual against expected, by line", plot, subtitle)


def steps_chart(movement: Movement, units: Units) -> Chart:
    plot = waterfall_chart(movement, units).plot
    return Chart("steps", "From the last estimate to this one", plot, BASIS_WORDS[movement.basis])


def lines_table(totals: Totals, with_range: bool) -> Table | None:
    lines = by_size(totals)
    if not lines:
        return None
    columns = [labels("Line", (line.title for line in lines))]
    carried = any(line.carried is not None for line in lines)
    columns += [column_of("carried", "Carried", lines, total=True)] * carried
    ends = {"low": "Low", "best": "Central", "high": "High"}
    for end, heading in (ends if with_range else {"best": "Central"}).items():
        columns.append(
            column_of(end, heading, [line.range for line in lines], total=getattr(totals.range, end))
        )
    columns += [column_of("margin", "Carried less\u00a0central", lines, total=True)] * carried
    subtitle = BASIS_WORDS[totals.basis] + (
        "; lows and highs do not add" if with_range and len(lines) > 1 else ""
    )
    return Table(f"lines.{totals.basis}", "", columns, subtitle, numbered=False)
