"""The board presentation: the figures and facts from which its wording makes slides."""

from __future__ import annotations

import math
from dataclasses import dataclass

from reportgen.chart import Bars, Chart
from reportgen.documents.model import Document
from reportgen.documents.slides import chart_pages
from reportgen.reports.exhibits.board import (
    board_key_table,
    by_size,
    change_chart,
    emergence_chart,
    lines_table,
    mix_chart,
    range_chart,
    steps_chart,
)
from reportgen.reports.exhibits.totals import above_or_below, payout_chart, position_chart
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.documents.deck_figures import runoff_chart, stress_chart, tally, tests_table
from reportgen.reports.opinion.documents.regulatory_tables import bookings_table
from reportgen.reports.opinion.stress import stresses
from reportgen.reports.vocabulary import reworded
from reportgen.study.method_runs import MethodRun
from reportgen.study.total.totals import segments_outside_evidence

MOST_MAIN_METHODS = 3
# Its answer is the range, which has a slide already.
NO_SLIDE = ("reasonable-range",)
TRIANGLE_MODELS = ("mack", "bootstrap")


@dataclass(frozen=True, eq=False)
class MethodSlide:
    run: MethodRun
    chart: Chart | None
    in_appendix: bool

    @property
    def is_check(self) -> bool:
        return _is_check(self.run)


def _is_check(run: MethodRun) -> bool:
    """It gives a second distribution of the same claims, and the main slides give one answer."""
    return run.name in TRIANGLE_MODELS or (
        bool(run.contribution.outcomes) and not run.contribution.provisions
    )


def _is_two_equal_bars(chart: Chart) -> bool:
    if not isinstance(chart.plot, Bars):
        return False
    values = [value for series in chart.plot.series for value in series.values]
    return len(values) == 2 and math.isclose(values[0], values[1], rel_tol=0.02)


def _is_covered(analysis: Opinion, run: MethodRun) -> bool:
    """The board is shown no estimate of reserves on which no opinion is given."""
    provided = {item.name for item in run.contribution.provisions}
    excluded = {item.segment for item in analysis.settings.conclusions.excluded}
    return analysis.positions[analysis.lead_basis].code != "N" and not (provided and provided <= excluded)


def method_slides(analysis: Opinion) -> list[MethodSlide]:
    """Methods that add to the total come first, then the rest as the engagement lists them."""
    order = list(analysis.settings.methods)
    runs = sorted(
        (
            run
            for run in analysis.runs.values()
            if not (run.reason or run.contribution.is_unstable)
            and _is_covered(analysis, run)
            and run.name not in NO_SLIDE
        ),
        key=lambda run: (
            not run.contribution.provisions,
            order.index(run.name) if run.name in order else len(order),
        ),
    )
    slides: list[MethodSlide] = []
    # The comparison with the last report takes slides of its own.
    room = MOST_MAIN_METHODS - bool(analysis.movements)
    for run in runs:
        chart = next(
            (item for item in run.exhibits if isinstance(item, Chart) and not _is_two_equal_bars(item)), None
        )
        full = sum(not slide.in_appendix for slide in slides) >= room
        slides.append(
            MethodSlide(
                run, chart, full or _is_check(run) or (chart is not None and len(chart_pages(chart)) > 1)
            )
        )
    return slides


def deck(analysis: Opinion, final: bool) -> Document:
    totals, methods, cases = analysis.totals[analysis.lead_basis], method_slides(analysis), stresses(analysis)
    tests, movement = tests_table(analysis), analysis.movements.get(analysis.lead_basis)
    figures = [
        board_key_table(analysis),
        range_chart(analysis),
        position_chart(analysis),
        mix_chart(totals, analysis.units),
        change_chart(analysis),
        *((emergence_chart(movement), steps_chart(movement, analysis.units)) if movement else ()),
        runoff_chart(analysis),
        stress_chart(analysis, cases),
        tests,
        bookings_table(analysis),
        payout_chart(totals),
        *(
            lines_table(item, analysis.positions[basis].carried_basis.has_range)
            for basis, item in analysis.totals.items()
        ),
        *(slide.chart for slide in methods),
    ]
    facts = {
        "analysis": analysis,
        "methods": methods,
        "stresses": cases,
        "outside_evidence": segments_outside_evidence,
        "lines_by_size": by_size(totals),
        "tests": tally(tests),
        "above_or_below": above_or_below,
    }
    front = analysis.front(final)
    return Document(
        "board-presentation", "confidential/board-presentation", "Report to the Board of Directors", "deck.html.j2",
        front, facts, reworded([figure for figure in figures if figure], front), gaps=analysis.gaps,
    )  # fmt: skip
