"""The regulator's tests and the stresses, for directors."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.arrays import floats
from reportgen.calc.opinion.regulatory import IrisRatio
from reportgen.chart import Axis, Bars, Chart, Guide, Series
from reportgen.exhibit import Cell, Column, Table, Value, labels
from reportgen.formats import number, percent, rate, rounded_dollars
from reportgen.key import NET
from reportgen.reports.exhibits.board import BASIS_WORDS
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.documents.regulatory_tables import UNKNOWN
from reportgen.reports.opinion.stress import Stress

IRIS_WORDS = {
    11: "Past reserves, one year on (IRIS 11)",
    12: "Past reserves, two years on (IRIS 12)",
    13: "Shortfall implied by premium (IRIS 13)",
}


def runoff_chart(analysis: Opinion) -> Chart | None:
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


def stress_chart(analysis: Opinion, cases: Sequence[Stress]) -> Chart | None:
    if not cases:
        return None
    screens, surplus = analysis.screens, analysis.settings.statement.surplus
    stated = analysis.units.name is not None
    written = rounded_dollars if stated else number
    against_carried = cases[0].shortfall is not None
    amounts = floats([case.unpaid if case.shortfall is None else case.shortfall for case in cases])
    marks: dict[str, float | None] = {}
    if against_carried and analysis.lead_basis == NET:
        marks = {
            "Material": screens.standard.amount if screens.standard else None,
            "Capital cushion": screens.bright_line.capital_above_company_action_level
            if screens.bright_line
            else None,
            "Surplus": surplus,
        }
        # A line far beyond the bars would read as comfort on solvency.
        marks = {
            name: value
            for name, value in marks.items()
            if name == "Material" or (value or 0) <= amounts.max()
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


def tests_table(analysis: Opinion) -> Table | None:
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
        by_trend = screens.by_trend_test
        rows.append((
            "Risk-based capital ratio, as carried" + ", with the trend test" * by_trend, percent(screens.capital_ratio, 0),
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
