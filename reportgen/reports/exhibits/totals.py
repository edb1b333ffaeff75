"""Tables and charts of the company as a whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from reportgen.arrays import difference, floats, share, total
from reportgen.chart import Axis, Bars, Chart, Ranges, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, Value, column_of, labels
from reportgen.formats import counted, percent, rate
from reportgen.key import BASES, BASIS_TITLES, NET, Basis
from reportgen.reports.analysis import Analysis
from reportgen.study.change.ultimates import Change
from reportgen.study.total.totals import Line, Totals

MOST_CHART_ROWS = 7
PAYOUT_YEARS = 10
ROUNDED_FROM = 100_000


def above_or_below(margin_share: float | None, subject: str) -> str:
    """'2.1% above the estimate', 'in line with the estimate'."""
    if margin_share is None:
        return f"compared with {subject}"
    if abs(margin_share) < 0.0005:
        return f"in line with {subject}"
    if abs(margin_share) >= 1:
        return f"{'at least twice' if margin_share > 0 else 'far below'} {subject}"
    return f"{percent(abs(margin_share))} {'above' if margin_share > 0 else 'below'} {subject}"


def key_table(analysis: Analysis) -> Table:
    rows = {basis: item for basis in BASES if (item := analysis.headline(basis)).estimate is not None}
    rows = rows or {analysis.lead_basis: analysis.headline(analysis.lead_basis)}
    found = list(rows.values())
    columns = [
        labels("Basis", (BASIS_TITLES[basis] for basis in rows)),
        column_of("carried", "Carried", found, "dollars"),
        column_of("low", "Low", found, "dollars"),
        Column("point", "Central estimate", [item.estimate for item in found], "dollars"),
        column_of("high", "High", found, "dollars"),
        Column(
            "margin",
            "Carried less central",
            [difference(item.carried, item.estimate) for item in found],
            "dollars",
        ),
    ]
    subtitle = ""
    if analysis.units.name and all(abs(item.estimate or 0) >= ROUNDED_FROM for item in found):
        columns, subtitle = [replace(column, digits=-3) for column in columns], "To the nearest thousand"
    return Table(
        "key", "Unpaid losses and loss adjustment expenses", columns, subtitle, numbered=False, in_text=True
    )


def position_chart(analysis: Analysis) -> Chart | None:
    """Each range as a share of its own central estimate, so that small segments can be read too."""
    totals, known = analysis.totals[analysis.lead_basis], analysis.stated.get(analysis.lead_basis)
    if not known or not known.range or known.unpaid <= 0 or not analysis.states_estimate:
        return None
    whole = Line("", "Total", known.carried, known.range)
    lines = sorted(
        (line for line in totals.lines if (line.unpaid or 0) > 0.005 * known.unpaid),
        key=lambda line: -(line.unpaid or 0),
    )
    shown = [whole, *lines[:MOST_CHART_ROWS]] if len(totals.lines) > 1 else [whole]

    def relative(values: Sequence[float | None]) -> list[float]:
        return [
            float("nan") if (part := share(value, line.unpaid)) is None else part - 1
            for value, line in zip(values, shown, strict=True)
        ]

    low, best, high = (
        relative([getattr(line.range, end) for line in shown]) for end in ("low", "best", "high")
    )
    marker = None if known.carried is None else relative([line.carried for line in shown])
    title = f"Carried reserves are {above_or_below(whole.margin_share, 'the central estimate')}"
    if known.margin_less_discount:
        title = f"Before discount and margin, {title[0].lower()}{title[1:]}"
    if known.carried is None:
        title = f"Reasonable estimates run from {percent(-low[0])} below the central estimate to {percent(high[0])} above it"
        if max(-low[0], high[0]) >= 1:
            title = "The range is wide against the central estimate"
    names = [f"{line.title} ({analysis.units.money(line.unpaid)})" for line in shown]
    subtitle = f"{BASIS_TITLES[totals.basis]}; central estimates in brackets" + "; largest segments" * (
        len(shown) <= len(totals.lines) > 1
    )
    return Chart(
        "position",
        title,
        Ranges(names, low, best, high, marker, Axis("Difference from the central estimate", "percent")),
        subtitle,
    )


def _ends(lines: Sequence[Line], end: str) -> list[Value]:
    return [getattr(line.range, end, None) for line in lines]


def _summed(lines: Sequence[Line], figure: str) -> list[Value]:
    return [total(getattr(line.estimate, figure)) if line.estimate else BLANK for line in lines]


def summary_table(totals: Totals) -> Table:
    lines = totals.lines

    columns = [
        labels("Segment", (line.title for line in lines)),
        Column("paid", "Paid", _summed(lines, "paid"), total=True, note="From the data"),
        Column("case", "Case reserves", _summed(lines, "case"), total=True, note="From the data"),
        Column(
            "ibnr", "Estimated IBNR", _summed(lines, "ibnr"), total=True, note="From each segment's exhibit"
        ),
        column_of(
            "unpaid",
            "Central estimate of unpaid",
            lines,
            total=True,
            note="{case} + {ibnr}, or the estimate of an item with no triangle",
        ),
        column_of("carried", "Carried", lines, total=True, note="From the Company"),
        column_of("margin", "Carried less estimate", lines, total=True, formula="{carried} - {unpaid}"),
        column_of(
            "margin_share",
            "Percent",
            lines,
            "percent",
            total=totals.margin_share,
            formula="{margin} / {unpaid}",
        ),
    ]
    return Table(
        f"summary.{totals.basis}", "Estimated and carried unpaid claims", columns, BASIS_TITLES[totals.basis]
    )


def _correlation_note(least: float, most: float) -> str:
    correlation = f"of {rate(least)}" if least == most else f"which runs from {rate(least)} to {rate(most)}"
    return (
        "The total's distance to each end is the root of a sum: each row's distance squared, plus twice the product of "
        f"each two rows' distances and their correlation{' ' if least == most else ', '}{correlation}."
    )


def range_table(totals: Totals) -> Table:
    lines, whole = totals.lines, totals.range

    def column(end: str, heading: str, note: str = "") -> Column:
        return Column(end, heading, _ends(lines, end), total=getattr(whole, end, None), note=note)

    columns = [
        labels("Segment", (line.title for line in lines)),
        column("low", "Low"),
        column("best", "Central"),
        column("high", "High"),
    ]
    if totals.correlations is None:
        columns += [
            column("width", "Width", "{high} − {low}. The total is the root of the sum of the squares"),
            Column(
                "position",
                "Position",
                _ends(lines, "position"),
                "factor",
                whole.position if whole else None,
                note="({best} − {low}) / {width}, or 0.5 with no width. The total is the average weighted by {best}",
            ),
        ]
        notes = [
            "The total's low end is its central estimate less position × width, and its high end is the low end plus the width."
        ]
    else:
        columns += [
            column("below", "Below central", "{best} − {low}"),
            column("above", "Above central", "{high} − {best}"),
        ]
        notes = [_correlation_note(*totals.correlation_range)] if totals.correlation_range else []
    return Table(
        f"range.{totals.basis}",
        "Indicated range of reasonable estimates",
        columns,
        BASIS_TITLES[totals.basis],
        notes,
    )


def scope_table(analysis: Analysis) -> Table:
    totals = analysis.totals[analysis.lead_basis]
    estimates, others = totals.estimates, totals.without_triangles
    lines = [*(line for line in totals.lines if line.estimate), *others]
    origins = [" to ".join(dict.fromkeys([item.data.labels[0], item.data.labels[-1]])) for item in estimates]
    bases = [" and ".join(analysis.engagement.book[estimate.name]).capitalize() for estimate in estimates]
    for line in others:
        given = {item.basis for item in analysis.context.provisions if item.name == line.name}
        bases.append(" and ".join(basis for basis in BASES if basis in given).capitalize())

    columns = [
        labels("Segment", (line.title for line in lines)),
        Column("origins", "Origins", [*origins, *["No triangle"] * len(others)], "text"),
        Column("bases", "Data", bases, "text"),
        *(Column(name, name.capitalize(), _summed(lines, name), total=True) for name in ("paid", "reported")),
        Column("total_carried", "Carried", [line.carried for line in lines], total=True),
    ]
    return Table(
        "scope", "Segments analyzed", columns, BASIS_TITLES[analysis.lead_basis], numbered=False, in_text=True
    )


def payout_chart(totals: Totals) -> Chart | None:
    payout = totals.payout
    if not payout or not payout.mean_term or (payout.amounts < -0.01 * payout.total).any():
        return None
    amounts = [
        *payout.amounts[:PAYOUT_YEARS],
        *[payout.amounts[PAYOUT_YEARS:].sum()] * (len(payout.amounts) > PAYOUT_YEARS),
    ]
    names = [f"Year {year}" if year <= PAYOUT_YEARS else "Later" for year in range(1, len(amounts) + 1)]
    years = min(2, len(amounts))
    title = f"{percent(sum(amounts[:years]) / payout.total, 0)} of the unpaid claims should be paid within {counted(years, 'year')}"
    subtitle = f"Expected payments for segments with triangles, {totals.basis}"
    return Chart("payout", title, Bars(names, [Series("", floats(amounts))], Axis("Payments")), subtitle)


def _change_columns(
    prior: Sequence[Value], current: Sequence[Value], movement: Sequence[Value]
) -> list[Column]:
    return [
        Column("prior", "Last report", prior, total=True),
        Column("current", "This report", current, total=True),
        Column("movement", "Increase (decrease)", movement, total=True, formula="{current} - {prior}"),
    ]


def change_summary(changes: Sequence[Change], basis: Basis) -> Table:
    own = [change for change in changes if change.basis == basis]
    sums = ([total(getattr(change, figure)) for change in own] for figure in ("prior", "current", "movement"))
    columns = [labels("Segment", (change.title for change in own)), *_change_columns(*sums)]
    return Table(
        f"change.{basis}",
        "Change in ultimate losses on earlier origins",
        columns,
        BASIS_TITLES[basis],
        numbered=True,
        in_text=True,
    )


def change_table(change: Change, index: int) -> Table:
    columns = [
        labels("Origin", change.labels),
        *_change_columns(list(change.prior), list(change.current), list(change.movement)),
    ]
    return Table(
        f"change.{index}",
        f"Ultimate losses: {change.title}",
        columns,
        BASIS_TITLES[change.basis],
        appendix=change.basis != NET,
    )


def judgment_table(analysis: Analysis) -> Table:
    rows = analysis.judgments
    columns = [
        labels("Segment", (f"{row.title}, {row.basis}" for row in rows)),
        column_of("subject", "Subject", rows, "text"),
        Column(
            "default",
            "Standard rule",
            ["Not used" if row.default == "None" else row.default for row in rows],
            "text",
        ),
        column_of("selected", "Selected", rows, "text"),
        Column(
            "effect",
            "Effect on unpaid",
            analysis.judgment_effects,
            note="The segment’s unpaid claims less what they would be without this judgment. Effects overlap and do not add",
        ),
        Column(
            "reason", "Reason", [row.reason or Cell("Reason to come", mark="open") for row in rows], "text"
        ),
    ]
    return Table(
        "judgments", "Selections that depart from the standard rules", columns, numbered=False, landscape=True
    )
