"""The backtest's page: how the estimates and the stated probabilities did."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from reportgen.chart import Axis, Chart, Lines, Series
from reportgen.documents.model import Document, Front
from reportgen.documents.sheets import numbered
from reportgen.engagement.settings.presentation import Presentation
from reportgen.exhibit import Column, Table, column_of, labels
from reportgen.formats import Units, percent
from reportgen.study.backtest.scores import ENOUGH_BOOKS, Backtest, ModelScore, RangeScore
from reportgen.study.backtest.trials import DEFAULT
from reportgen.study.defaults.lines import LINE_TITLES
from reportgen.study.segment.projections import method_title

MODEL_TITLES = {
    DEFAULT: "Default distribution",
    "mack_paid": "Mack, paid",
    "mack_reported": "Mack, reported",
    "bootstrap_paid": "Bootstrap, paid",
}
ESTIMATE_TITLES = {"selected": "Default selection", "carried": "Carried reserve"}
# A panel's books are listed in the JSON only.
MOST_BOOKS_LISTED = 60


def backtest_tables(result: Backtest) -> list[Table]:
    groups = {f"{name.capitalize()} third": score for name, score in result.by_size.items()}
    if 1 < len(result.by_line) <= len(result.books) / 5:
        groups |= {LINE_TITLES.get(name, name): score for name, score in result.by_line.items()}
    if result.company_totals:
        groups["Company totals"] = result.company_totals
    models = {MODEL_TITLES[name]: score for name, score in result.models.items()}
    tables = [_model_table("models", "How the distributions did", "Model", models)]
    if groups:
        tables.append(_model_table("groups", "The default distribution, by group", "Group", groups))
    ranges = {"Segments": result.range, "Company totals": result.company_range}
    if scored := {name: score for name, score in ranges.items() if score}:
        tables.append(_range_table(scored))
    return [*tables, _estimate_table(result)] if result.estimates else tables


def _model_table(key: str, title: str, heading: str, scores: Mapping[str, ModelScore]) -> Table:
    rows = list(scores.values())
    columns = [
        labels(heading, scores),
        column_of("books", "Tests", rows, "count"),
        column_of("coverage_90", "Inside 90%", rows, "percent"),
        column_of("below_5th", "Below", rows, "percent"),
        column_of("above_95th", "Above", rows, "percent"),
        column_of("coverage_50", "Inside 50%", rows, "percent"),
        column_of(
            "ks_distance",
            "Distance",
            rows,
            "factor",
            note="The widest gap from an even spread of percentiles (Kolmogorov-Smirnov)",
        ),
        column_of(
            "crps_to_carried",
            "Score",
            rows,
            "factor",
            note="Mean continuous ranked probability score over carried. Lower is better; misses and width both raise it",
        ),
    ]
    return Table(key, title, columns, numbered=False, in_text=True)


def _range_table(scores: Mapping[str, RangeScore]) -> Table:
    rows = list(scores.values())
    columns = [
        labels("Range of", scores),
        column_of("books", "Tests", rows, "count"),
        *(column_of(name, name.capitalize(), rows, "percent") for name in ("held", "below", "above")),
        column_of(
            "median_half_width", "Half-width", rows, "percent", note="The median, as a share of the estimate"
        ),
    ]
    return Table("range", "Where the estimate of a year later fell", columns, numbered=False, in_text=True)


def _estimate_table(result: Backtest) -> Table:
    ranked = dict(sorted(result.estimates.items(), key=lambda item: item[1].median_absolute_error))
    rows = list(ranked.values())
    columns = [
        labels("Estimate", (ESTIMATE_TITLES.get(name) or method_title(name) for name in ranked)),
        column_of("books", "Tests", rows, "count"),
        column_of(
            "median_absolute_error",
            "Median error",
            rows,
            "percent",
            note="The distance from the outcome, as a share of it, where the outcome is positive",
        ),
        column_of(
            "median_bias",
            "Median bias",
            rows,
            "percent",
            note="The same with its sign; positive is an overestimate",
        ),
        column_of(
            "mean_error_to_carried",
            "Mean error",
            rows,
            "factor",
            note="The distance from the outcome, over the carried reserve",
        ),
    ]
    return Table("estimates", "How the estimates did", columns, numbered=False, in_text=True)


def _pp_chart(result: Backtest) -> Chart:
    series = [Series("", [0, 1], [0, 1], "dashed")]
    for name, score in result.models.items():
        even = np.arange(1, score.books + 1) / (score.books + 1)
        series.append(
            Series(
                MODEL_TITLES[name],
                score.levels,
                even,
                "points" if len(result.books) < ENOUGH_BOOKS else "line",
            )
        )
    title = f"The default 90% interval held {percent(result.models[DEFAULT].coverage_90, 0)} of the outcomes"
    plot = Lines(series, Axis("Expected percentile", "percent"), Axis("Percentile of the outcome", "percent"))
    return Chart(
        "pp",
        title,
        plot,
        "True probabilities follow the dashed diagonal; an S shape means intervals that are too narrow",
    )


def _book_table(result: Backtest) -> Table:
    books = result.books
    columns = [
        labels("Segment", (LINE_TITLES.get(book.name, book.name) for book in books)),
        labels("As of", (book.as_of for book in books), "as_of"),
        column_of("carried", "Carried", books, note="Incurred less paid at that date"),
        Column(
            "selected",
            "Selected",
            [book.estimates["selected"] for book in books],
            note="The default selection at that date",
        ),
        column_of("actual", "Outcome", books, note="The latest ultimate, less paid at that date"),
        column_of(
            "paid_since", "Since paid", books, "percent", note="The share of {actual} that has been paid"
        ),
        Column(
            "level",
            "Percentile",
            [book.levels[DEFAULT] for book in books],
            "percent",
            note="Of {actual} in the default distribution",
        ),
    ]
    return Table("books", "Estimates and outcomes", columns)


def backtest_document(result: Backtest, units: Units, subject: str | None) -> Document:
    front = Front(None, result.latest, None, None, False, units, Presentation())
    listed = [("Each test", [_book_table(result)])] if len(result.books) <= MOST_BOOKS_LISTED else []
    figures: list[Table | Chart] = [_pp_chart(result), *backtest_tables(result)]
    return Document(
        "backtest",
        "backtest",
        "Backtest",
        "backtest.html.j2",
        front,
        {"result": result, "subject": subject},
        figures,
        numbered(listed, units),
    )
