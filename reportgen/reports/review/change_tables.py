"""What moved since the last report, the roll-forward, and ultimates across reports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from reportgen.arrays import total
from reportgen.chart import Axis, Bars, Chart, Series
from reportgen.exhibit import BLANK, Column, RowStyle, Table, Value, column_of, labels
from reportgen.formats import Units, listing, long_date
from reportgen.key import BASIS_TITLES, Basis
from reportgen.reports.review.analysis import ReserveReview
from reportgen.study.change.history import History
from reportgen.study.change.movement import Emergence
from reportgen.study.change.reserve_roll import Balances, Flow, ReserveRoll

DATES_IN_TEXT = 6
ORIGINS_IN_TEXT = 12


def causes_table(items: Sequence[Emergence], basis: Basis, in_text: bool) -> Table:
    columns = [
        labels("Segment", (item.title for item in items)),
        column_of("experience", "Experience", items, total=True),
        column_of("assumptions", "Assumptions", items, total=True),
        Column(
            "revised", "Change on earlier claims", [item.experience + item.assumptions for item in items],
            total=True, formula="" if in_text else "{experience} + {assumptions}",
        ),
        column_of("new_exposure", "New exposure", items, total=True),
        Column(
            "change", "Total change", [item.experience + item.assumptions + item.new_exposure for item in items],
            total=True, formula="" if in_text else "{revised} + {new_exposure}",
        ),
    ]  # fmt: skip
    title = "Increase (decrease) in ultimate losses, by cause"
    return Table(
        f"causes.{basis}", title, columns, BASIS_TITLES[basis], numbered=not in_text, in_text=in_text
    )


def _balance_rows(roll: ReserveRoll, since: date, until: date, units: Units) -> list[tuple[str, str, int]]:
    """Each caption, with its figure and sign."""
    origins = roll.current_origins
    span = listing(origins) if len(origins) < 3 else f"{origins[0]} to {origins[-1]}"
    rows = [(f"Unpaid at {long_date(since)}", "opening", 1)]
    for flow, word, sign in (("incurred", "Incurred", 1), ("paid", "Paid", -1)):
        rows += [(f"{word} on {span} claims", f"{flow}.current", sign)] * bool(origins)
        rows += [(f"{word} on earlier origins", f"{flow}.prior", sign)] * bool(origins)
        rows.append((f"Total {flow}", f"{flow}.total", sign))
    balances = [roll.estimated, *filter(None, [roll.carried]), *roll.by_segment.values()]
    rows += [("Other changes", "other", 1)] * any(units.visible(item.other) for item in balances)
    return [*rows, (f"Unpaid at {long_date(until)}", "closing", 1)]


def _figure(balances: Balances, path: str, sign: int) -> Value:
    name, _, part = path.partition(".")
    found: Flow | float = getattr(balances, name)
    amount: float | None = getattr(found, part) if isinstance(found, Flow) else found
    return None if amount is None else sign * amount


def roll_tables(analysis: ReserveReview, roll: ReserveRoll) -> Iterator[Table]:
    """In total, then by segment."""
    prior = analysis.settings.prior_report
    assert prior
    rows = _balance_rows(roll, prior.valuation_date, analysis.engagement.valuation_date, analysis.units)
    styles: dict[int, RowStyle] = {at: "subtotal" for at, row in enumerate(rows) if row[1].endswith(".total")}
    styles[len(rows) - 1] = "total"
    other = "Other changes are in items with no triangle, the Prior row, and any segment or origin that only one report has."
    notes = [other] * any(row[1] == "other" for row in rows)

    def table(key: str, title: str, shown: Sequence[tuple[str, Balances | None]], in_text: bool) -> Table:
        columns = [
            Column(f"balance_{index}", heading, [_figure(item, path, sign) for _, path, sign in rows])
            for index, (heading, item) in enumerate(shown)
            if item
        ]
        captions = labels("", (row[0] for row in rows))
        subtitle = BASIS_TITLES[roll.basis]
        return Table(
            key, title, [captions, *columns], subtitle, notes, styles, numbered=False, in_text=in_text
        )

    both = [("Carried", roll.carried), ("Central estimate", roll.estimated)]
    yield table(
        f"roll.{roll.basis}", "Roll-forward of unpaid claims", both, roll.basis == analysis.lead_basis
    )
    if len(roll.by_segment) > 1:
        segments = [(analysis.title_of(name), item) for name, item in roll.by_segment.items()]
        yield table(
            f"roll.{roll.basis}.segments", "Roll-forward of the estimate, by segment", segments, False
        )


def short_date(day: date) -> str:
    return f"{day:%b %Y}"


def developments(items: Sequence[History]) -> list[float | None]:
    """At each date after the first, the change on origins that had ended by the date before."""
    steps = np.concatenate([item.steps for item in items])
    return [None if np.isnan(column).all() else float(np.nansum(column)) for column in steps.T]


def history_table(items: Sequence[History], key: str, title: str, in_text: bool = False) -> Table:
    """Segments are added by origin. A sum that lacks one of them is not given."""
    dates = items[0].dates
    starts = {origin.label: origin.start for item in items for origin in item.origins}
    origins = sorted(starts, key=starts.__getitem__)
    shown = range(len(dates))[-DATES_IN_TEXT if in_text else 0 :]
    older = origins[:-ORIGINS_IN_TEXT] if in_text and len(origins) > ORIGINS_IN_TEXT + 1 else []
    groups = {f"{older[0]} to {older[-1]}": older} if older else {}
    groups |= {label: [label] for label in origins[len(older) :]}

    def summed(group: Sequence[str], at: int) -> Value:
        rows = [(item, item.labels.index(label)) for label in group for item in items if label in item.labels]
        amounts = [item.ultimates[row, at] for item, row in rows]
        return BLANK if np.isnan(amounts).all() else total(amounts)

    moves: list[Value] = [BLANK, *developments(items)]
    columns = [
        Column(
            f"at_{at}", short_date(dates[at]), [*(summed(group, at) for group in groups.values()), moves[at]]
        )
        for at in shown
    ]
    note = "An origin that has not ended holds only its claims to date, so the last row covers those that had ended by the report before."
    return Table(
        key, title, [labels("Origin", [*groups, "Increase (decrease)"]), *columns], BASIS_TITLES[items[0].basis],
        [note] * (not all(item.ended[~np.isnan(item.ultimates)].all() for item in items)),
        {len(groups): "total"}, numbered=False, in_text=in_text,
    )  # fmt: skip


def trend_chart(items: Sequence[History]) -> Chart | None:
    known = [
        (day, move)
        for day, move in zip(items[0].dates[1:], developments(items), strict=True)
        if move is not None
    ]
    known = known[-ORIGINS_IN_TEXT:]
    if len(known) < 2:
        return None
    plot = Bars(
        [short_date(day) for day, _ in known], [Series("", [move for _, move in known])], Axis("Increase")
    )
    return Chart(
        "trend",
        "Change in earlier origins’ ultimate losses at each report",
        plot,
        BASIS_TITLES[items[0].basis],
    )
