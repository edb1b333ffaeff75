"""Charts and tables for directors: few rows, rounded amounts and no terms of art."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.analysis.model import Analysis
from reportgen.analysis.movement import Movement
from reportgen.analysis.position import Position
from reportgen.analysis.stress import Stress
from reportgen.analysis.totals import Line, Totals
from reportgen.arrays import floats
from reportgen.calc.opinion.regulatory import IrisRatio
from reportgen.chart import Axis, Bars, Chart, Guide, Ranges, Series
from reportgen.documents.movement_figures import waterfall_chart
from reportgen.documents.regulatory_tables import UNKNOWN
from reportgen.documents.total_figures import MOST_CHART_ROWS
from reportgen.exhibit import Cell, Column, Table, Value, column_of, labels
from reportgen.formats import Units, number, percent, rate, rounded_dollars

BASIS_WORDS = {"net": "After reinsurance", "gross": "Before reinsurance"}
IRIS_WORDS = {
    11: "Past reserves, one year on (IRIS 11)",
    12: "Past reserves, two years on (IRIS 12)",
    13: "Shortfall implied by premium (IRIS 13)",
}


def _estimated(analysis: Analysis) -> list[Position]:
    return [position for position in analysis.positions.values() if position.finding.point is not None]


def key_table(analysis: Analysis) -> Table | None:
    positions = _estimated(analysis)
    written = rounded_dollars if analysis.units.name else number
    columns = [labels("Unpaid claims", (BASIS_WORDS[position.basis] for position in positions))]
    headings = {
        "carried": "Carried",
        "low": "Low estimate",
        "point": "Central estimate",
        "high": "High estimate",
    }
    for name, heading in headings.items():
        values = [getattr(position.finding, name) for position in positions]
        if any(value is not None for value in values):
            columns.append(Column(name, heading, [written(value) for value in values], "dollars"))
    return Table("key", "", columns, numbered=False) if positions else None


def range_chart(analysis: Analysis) -> Chart | None:
    position = analysis.positions[analysis.lead_basis]
    found = position.finding
    if found.low is None or found.point is None or found.high is None:
        return None
    plot = Ranges(
        [BASIS_WORDS[position.basis]], [found.low], [found.point], [found.high],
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
    if totals.omitted or len(totals.lines) < 2 or (totals.unpaid or 0) <= 0:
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
    plot = Bars([name for name, _ in rows], series, Axis(f"Growth in {side} losses"), horizontal=True)
    return Chart("emergence", "Actual against expected, by line", plot, BASIS_WORDS[movement.basis])


def steps_chart(movement: Movement, units: Units) -> Chart:
    plot = waterfall_chart(movement, units).plot
    return Chart("steps", "From the last estimate to this one", plot, BASIS_WORDS[movement.basis])


def runoff_chart(analysis: Analysis) -> Chart | None:
    ratios = {year: ratio for year, ratio in analysis.screens.development.ratios.items() if ratio is not None}
    if not ratios:
        return None
    limit = analysis.rules.thresholds.development_share
    plot = Bars(
        [str(year) for year in ratios], [Series("", list(ratios.values()))], Axis("Share of surplus", "percent"),
        guides=[Guide(f"{rate(limit)} threshold", limit)],
    )  # fmt: skip
    return Chart(
        "runoff",
        "Each year’s change in the cost of earlier claims",
        plot,
        "Above zero, reserves proved too low",
    )


def stress_chart(analysis: Analysis, cases: Sequence[Stress]) -> Chart | None:
    if not cases:
        return None
    screens, surplus = analysis.screens, analysis.settings.statement.surplus
    stated = analysis.units.name is not None
    written = rounded_dollars if stated else number
    against_carried = cases[0].shortfall is not None
    amounts = floats([case.unpaid if case.shortfall is None else case.shortfall for case in cases])
    marks: dict[str, float | None] = {}
    if against_carried and analysis.lead_basis == "net":
        marks = {
            "Material": screens.standard.amount if screens.standard else None,
            "Capital cushion": screens.bright_line.capital_above_company_action_level
            if screens.bright_line
            else None,
            "Surplus": surplus,
        }
    plot = Bars(
        [f"{case.name} ({written(amount)})" for case, amount in zip(cases, amounts, strict=True)],
        [Series("", amounts)],
        Axis(
            "Cost above carried reserves" if against_carried else "Unpaid claims",
            "dollars" if stated else "amount",
        ),
        horizontal=True,
        guides=[Guide(label, value) for label, value in marks.items() if value is not None and value > 0],
    )
    title = (
        "Outcomes by the odds of a worse one"
        if cases[0].one_in
        else "If reserves were set at these estimates"
    )
    return Chart("stress", title, plot, f"{BASIS_WORDS[analysis.lead_basis]}, before tax")


def _iris_result(ratio: IrisRatio) -> str:
    return f"{percent(ratio.ratio)} of surplus" if ratio.surplus > 0 else "No surplus"


def tests_table(analysis: Analysis) -> Table | None:
    screens, limits = analysis.screens, analysis.rules.thresholds
    rows: list[tuple[str, Value, str, bool | None]] = [
        (IRIS_WORDS[key], _iris_result(ratio), f"{rate(ratio.bound)} or more", ratio.unusual)
        if ratio else (IRIS_WORDS[key], None, "", None)
        for key, ratio in screens.iris.items()
    ]  # fmt: skip
    if (test := screens.development).ratios:
        rows.append((
            f"Years short by over {rate(limits.development_share)} of surplus",
            None if test.triggered is None else f"{len(test.years_over)} of {len(test.ratios) - len(test.years_unknown)}",
            f"{limits.development_years_over} or more", test.triggered,
        ))  # fmt: skip
    if screens.capital_ratio is not None:
        bound = limits.action_levels["company"]
        by_trend = screens.action_level is not None and screens.capital_ratio >= bound
        rows.append((
            "Risk-based capital ratio" + ", with the trend test" * by_trend, percent(screens.capital_ratio, 0),
            f"Under {rate(limits.trend_test_level if by_trend else bound)}", screens.action_level is not None,
        ))  # fmt: skip
    if line := screens.bright_line:
        rows.append((
            f"Capital cushion against {rate(limits.bright_line_share)} of reserves",
            rounded_dollars(line.capital_above_company_action_level),
            f"Under {rounded_dollars(line.share_of_reserves)}", line.crossed,
        ))  # fmt: skip
    if all(row[3] is None for row in rows):
        return None
    results = [
        UNKNOWN if row[3] is None else Cell("Flagged", mark="flag") if row[3] else "Clear" for row in rows
    ]
    columns = [
        labels("Test", (row[0] for row in rows)),
        Column("value", "The Company", [row[1] for row in rows], "count"),
        Column("bound", "Flagged at", [row[2] for row in rows], "count"),
        Column("result", "Result", results, "count"),
    ]
    return Table("tests", "", columns, numbered=False)


def tally(tests: Table | None) -> dict[str, int]:
    """How many of the regulatory tests were run, were flagged, and lack their figures."""
    marks = [cell.mark for cell in tests.cells(tests.columns[-1])] if tests else []
    return {
        "run": len(marks) - marks.count("open"),
        "flagged": marks.count("flag"),
        "unknown": marks.count("open"),
    }


def lines_table(totals: Totals, position: Position) -> Table | None:
    lines = by_size(totals)
    if not lines:
        return None
    columns = [labels("Line", (line.title for line in lines))]
    carried = any(line.carried is not None for line in lines)
    columns += [column_of("carried", "Carried", lines, total=True)] * carried
    ends = {"low": "Low", "best": "Central", "high": "High"}
    for end, heading in ({"best": "Central"} if position.conclusion.range == "none" else ends).items():
        columns.append(
            column_of(end, heading, [line.range for line in lines], total=getattr(totals.range, end))
        )
    columns += [column_of("margin", "Carried less\u00a0central", lines, total=True)] * carried
    return Table(f"lines.{totals.basis}", "", columns, BASIS_WORDS[totals.basis], numbered=False)
