"""The estimate against the carried reserves, and against another actuary's."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.arrays import total
from reportgen.exhibit import BLANK, Cell, Column, Table, column_of, labels
from reportgen.key import BASIS_TITLES
from reportgen.reports.review.comparison import Comparison
from reportgen.study.segment.estimate import Estimate
from reportgen.study.total.totals import Totals


def segments_table(totals: Totals) -> Table | None:
    lines = totals.lines
    if not lines:
        return None

    def summed(figure: str, heading: str) -> list[Column]:
        amounts = [total(getattr(line.estimate, figure)) if line.estimate else BLANK for line in lines]
        return [Column(figure, heading, amounts, total=True)] * (None not in amounts)

    columns = [
        labels("Segment", (line.title for line in lines)),
        *summed("case", "Case reserves"),
        *summed("ibnr", "IBNR"),
        column_of("unpaid", "Central estimate", lines, total=True),
    ]
    if any(line.carried is not None for line in lines):
        columns += [
            column_of("carried", "Carried", lines, total=True),
            column_of("margin", "Carried less estimate", lines, total=True),
            column_of("margin_share", "Percent", lines, "percent", total=totals.margin_share),
        ]
    title = "Unpaid claims by segment"
    return Table("by_segment", title, columns, BASIS_TITLES[totals.basis], numbered=False, in_text=True)


def ibnr_table(estimates: Sequence[Estimate]) -> Table:
    """For data with no paid losses."""
    columns = [
        labels("Segment", (item.title for item in estimates)),
        *(
            Column(name, heading, [total(getattr(item, name)) for item in estimates], total=True)
            for name, heading in (("reported", "Reported"), ("ibnr", "IBNR"), ("ultimate", "Ultimate"))
        ),
    ]
    return Table(
        "ibnr", "IBNR by segment", columns, BASIS_TITLES[estimates[0].basis], numbered=False, in_text=True
    )


def comparison_table(comparison: Comparison, in_text: bool) -> Table:
    lines, whole = comparison.lines, comparison.total
    places = [Cell(line.place.capitalize(), mark="" if line.place == "within" else "flag") for line in lines]
    columns = [
        labels("Segment", (line.title for line in lines)),
        column_of("theirs", "Their estimate", lines, total=True),
        column_of("ours", "My estimate", lines, total=True),
        column_of("difference", "Theirs less mine", lines, total=True),
        column_of("share", "Percent", lines, "percent", total=whole.share),
        column_of("low", "Low", lines, total=whole.low, group="My range"),
        column_of("high", "High", lines, total=whole.high, group="My range"),
        Column("place", "Theirs is", places, "count", whole.place.capitalize(), group="My range"),
    ]
    return Table(
        f"other.{comparison.basis}", "The two estimates of unpaid claims", columns, BASIS_TITLES[comparison.basis],
        ["The total’s range is not the sum of the segments’."] * (len(lines) > 1), numbered=False, in_text=in_text,
    )  # fmt: skip
