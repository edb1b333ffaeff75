"""Materiality, the regulator's tests and the reconciliation to Schedule P."""

from __future__ import annotations

from reportgen.calc.opinion.regulatory import NO_SURPLUS_RATIO
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import dollars, listing, rate, tested_chance
from reportgen.key import BASIS_TITLES, NET
from reportgen.reports.exhibits.totals import ROUNDED_FROM
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.reconciliation import ReconciledLine
from reportgen.reports.opinion.settings.statement import PastYear

IRIS_TITLES = {11: "One-year development", 12: "Two-year development", 13: "Estimated current deficiency"}
UNKNOWN = Cell("Not known", mark="open")


def _answer(result: bool | None, yes: str = "Yes", no: str = "No", unknown: Value = UNKNOWN) -> Value:
    return unknown if result is None else Cell(yes, mark="flag") if result else no


def bookings_table(analysis: Opinion) -> Table | None:
    names = {
        "carried": "As carried",
        "low": "Low estimate",
        "point": "Central estimate",
        "high": "High estimate",
    }
    if not (found := analysis.bookings):
        return None
    rows = list(found.values())
    digits = -3 if rows[0].reserves >= ROUNDED_FROM else None
    columns = [
        labels("Reserves", (names[name] for name in found)),
        column_of("reserves", "Net reserves", rows, "dollars", digits=digits),
        column_of("surplus", "Surplus", rows, "dollars", digits=digits),
    ]
    if rows[0].capital is not None:
        ratios = [row.capital_ratio or "No capital" for row in rows]
        levels = [
            _answer(bool(row.action_level), level_name(row.action_level or "").capitalize(), "Not reached")
            for row in rows
        ]
        columns += [
            Column("ratio", "Risk-based capital ratio", ratios, "percent", digits=0),
            Column("level", "Action level", levels, "count"),
        ]
    return Table(
        "bookings", "Surplus and capital if each estimate were booked", columns,
        "Before tax, with required capital unchanged", numbered=False, in_text=True,
    )  # fmt: skip


def level_name(level: str) -> str:
    return f"{level} {'action' if level in ('company', 'regulatory') else 'control'}"


def materiality_table(analysis: Opinion) -> Table:
    screens = analysis.screens
    rows = [*screens.candidates, *filter(None, [screens.standard])]
    names = [f"Selected: {row.basis}".rstrip(": ") if row is screens.standard else row.basis for row in rows]
    group = "Net carried plus the amount"
    columns = [
        labels("Basis", names),
        column_of("amount", "Amount", rows, "dollars"),
        column_of("share_of_reserves", "Of reserves", rows, "percent"),
        column_of("share_of_surplus", "Of surplus", rows, "percent"),
        Column(
            "rmad",
            "Range reaches it",
            [_answer(row.rmad_indicated, unknown=None) for row in rows],
            "count",
            group=group,
        ),
    ]
    chances = [analysis.chance_beyond_carried(row.amount) for row in rows]
    if any(item is not None for item in chances):
        words = [None if item is None else tested_chance(item) for item in chances]
        columns.append(Column("chance", "Chance of passing it", words, "count", group=group))
    return Table(
        "materiality",
        "Candidate materiality standards",
        columns,
        row_styles={len(screens.candidates): "selected"} if screens.standard else {},
        numbered=False,
        in_text=True,
    )


def iris_table(analysis: Opinion) -> Table:
    ratios = analysis.screens.iris

    def figures(name: str) -> list[Value]:
        return [getattr(ratio, name, None) for ratio in ratios.values()]

    columns = [
        labels("Ratio", (f"{number}. {IRIS_TITLES[number]}" for number in ratios)),
        Column("amount", "Amount", figures("amount"), "dollars"),
        Column("surplus", "Surplus", figures("surplus"), "dollars"),
        Column("ratio", "Ratio", figures("ratio"), "percent"),
        Column("bound", "Unusual from", figures("bound"), "percent", digits=0),
        Column(
            "result",
            "Result",
            [_answer(ratio.unusual if ratio else None, "Unusual", "Usual") for ratio in ratios.values()],
            "count",
        ),
    ]
    notes = [
        "Adverse amounts are positive. Ratio 11 uses surplus a year ago, ratio 12 two years ago and ratio 13 at this year-end."
    ]
    if any(ratio and ratio.surplus <= 0 for ratio in ratios.values()):
        notes.append(
            f"Where surplus is not positive, the ratio is reported as {rate(NO_SURPLUS_RATIO)} if the amount is adverse, and otherwise as nil."
        )
    return Table("iris", "IRIS reserve ratios", columns, notes=notes, numbered=False, in_text=True)


def development_table(analysis: Opinion) -> Table:
    test, history = analysis.screens.development, analysis.screens.history
    years = list(test.ratios)
    # A year that cannot change the result is not an open item.
    unknown = UNKNOWN if test.triggered is None else UNKNOWN.value
    over = [
        _answer(None if year in test.years_unknown else year in test.years_over, unknown=unknown)
        for year in years
    ]
    columns = [
        labels("Statement year", years),
        Column("development", "One-year development", [history[year][0] for year in years], "dollars"),
        Column("surplus", "Surplus a year earlier", [history[year][1] for year in years], "dollars"),
        Column("ratio", "Ratio", list(test.ratios.values()), "percent", digits=2),
        Column("over", f"Above {rate(analysis.rules.thresholds.development_share)}", over, "count"),
    ]
    notes = [
        "Development is from the Schedule P, Part 2 Summary of each year. Favorable development is in brackets."
    ]
    return Table(
        "development_test",
        "One-year development against surplus",
        columns,
        notes=notes,
        numbered=False,
        in_text=True,
    )


def test_workings(analysis: Opinion) -> list[Table]:
    """The arithmetic behind IRIS 13, the bright line and the exemption tests, where it could be done."""
    screens, statement, limits = analysis.screens, analysis.settings.statement, analysis.rules.thresholds
    tables, year = [], analysis.engagement.valuation_date.year

    def dollars_table(key: str, title: str, rows: list[tuple[str, Value]], notes: list[str]) -> None:
        cells = [
            (name, value if isinstance(value, str | Cell) else Cell(value, "dollars")) for name, value in rows
        ]
        tables.append(figures_table(key, title, cells, notes=notes, row_styles={len(rows) - 1: "selected"}))

    if ratio := screens.iris.get(13):
        rows: list[tuple[str, Value]] = []
        for back, name in ((2, "Two"), (1, "One")):
            past, developed = statement.history.get(year - back, PastYear()), screens.iris.get(10 + back)
            rows += [
                (f"Net reserves, {year - back}", past.reserves),
                (f"{name}-year development on them", developed.amount if developed else None),
                (f"Net earned premium, {year - back}", past.earned_premium),
            ]
        rows += [
            (f"Net earned premium, {year}", statement.earned_premium),
            ("Required reserves", screens.required_reserves),
            (f"Net reserves, {year}", analysis.positions[NET].statement_carried),
            ("Estimated deficiency (redundancy)", ratio.amount),
        ]
        note = (
            "Required reserves are this year's premium times the average of the two earlier years' ratios of developed reserves to premium. "
            f"Where premium was under {rate(limits.iris_small_premium)} of current surplus, the older ratio is replaced by the later, or the deficiency is nil."
        )
        dollars_table("iris_13", "IRIS ratio 13", rows, [note])
    if line := screens.bright_line:
        rows = [
            ("Total adjusted capital", statement.total_adjusted_capital),
            ("Authorized control level", statement.authorized_control_level),
            ("Capital above the company action level", line.capital_above_company_action_level),
            (f"{rate(limits.bright_line_share)} of net reserves", line.share_of_reserves),
            ("Bright line crossed", _answer(line.crossed)),
        ]
        dollars_table(
            "bright_line",
            "Bright line",
            rows,
            [
                f"The company action level is {rate(limits.action_levels['company'])} of the authorized control level."
            ],
        )
    if (tests := screens.exemptions) and (
        tests.small_company_test_met or tests.hardship_test_met is not None
    ):
        rows = [
            ("Small company test met", _answer(tests.small_company_test_met)),
            ("Hardship limit on the opinion's cost", tests.hardship_limit),
            ("Hardship test met", _answer(tests.hardship_test_met, unknown=None)),
        ]
        dollars_table(
            "exemptions",
            "Exemption tests",
            rows,
            ["Meeting a test is not an exemption; only the commissioner grants one."],
        )
    return tables


def reconciliation_table(line: ReconciledLine, index: int) -> Table:
    columns = [labels("Year", line.years)]
    for measure, used in line.used.items():
        group = {"paid": "Paid", "case": "Case reserves", "premium": "Earned premium"}[measure]
        gaps = [
            Cell(gap, mark="flag" if differs else "")
            for gap, differs in zip(line.difference(measure), line.differs_as_given(measure), strict=True)
        ]
        # Schedule P folds older years into Prior, where only reserves can be compared.
        skip = measure != "case" and line.years[0] == "Prior"
        figures: dict[str, list[Value]] = {
            "As given": list(used),
            "Schedule P": list(line.filed[measure]),
            "Difference": list(gaps),
        }
        for heading, values in figures.items():
            columns.append(
                Column(
                    f"{measure}_{len(columns)}",
                    heading,
                    [BLANK] * skip + values[skip:],
                    "count",
                    True,
                    group=group,
                )
            )
    if line.corrections.any():
        changes = [amount or BLANK for amount in line.corrections]
        columns.append(Column("correction", "My correction", changes, "count", True, group="Earned premium"))
    segments = [] if line.segments == [line.line] else [listing(line.segments)]
    subtitle = " · ".join([*segments, BASIS_TITLES[line.basis], "$ thousands"])
    return Table(
        f"reconciliation.{index}", f"Schedule P line: {line.line}", columns, subtitle, numbered=False
    )


def tie_table(analysis: Opinion) -> Table:
    amounts = analysis.amounts
    rows = [
        "Unpaid losses",
        "Unpaid loss adjustment expenses",
        "Annual Statement",
        "Carried for the items analyzed or excluded",
        "Difference",
    ]
    columns = [labels("Item", rows)]
    for basis, item in analysis.positions.items():
        values = [
            amounts[f"{basis}_losses"],
            amounts[f"{basis}_lae"],
            item.statement_carried,
            item.accounted_carried,
            item.untied,
        ]
        columns.append(Column(basis, BASIS_TITLES[basis], values, "dollars"))
    notes = [
        f"{BASIS_TITLES[basis]}: the items analyzed are carried here after a discount of {dollars(discount)}, and in the summary before it."
        for basis, item in analysis.positions.items()
        if (discount := item.carried_basis.discount)
    ]
    return Table(
        "tie",
        "Tie to the Annual Statement",
        columns,
        notes=notes,
        row_styles={2: "subtotal", 4: "total"},
        numbered=False,
    )


def pools_table(analysis: Opinion) -> Table:
    rows: list[tuple[str, Value]] = [
        (item.name, Cell(item.amount, "dollars"))
        for item in analysis.settings.statement.pools_associations_detail
    ]
    rows.append(
        ("Disclosed in Exhibit B of the opinion", Cell(analysis.amounts["pools_associations"], "dollars"))
    )
    return figures_table(
        "pools",
        "Net reserves for pools and associations",
        rows,
        row_styles={len(rows) - 1: "total"},
        in_text=True,
    )
