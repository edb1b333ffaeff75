"""The board presentation: the figures and facts from which its wording makes slides."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.analysis.method_runs import MethodRun
from reportgen.analysis.model import Analysis
from reportgen.analysis.stress import stresses
from reportgen.chart import Chart
from reportgen.documents import deck_figures as board
from reportgen.documents import total_figures as company
from reportgen.documents.deck_pages import chart_pages
from reportgen.documents.model import Document, Front, gap_labels

MOST_MAIN_METHODS = 3


@dataclass(frozen=True, eq=False)
class MethodSlide:
    run: MethodRun
    chart: Chart | None
    in_appendix: bool


def _is_covered(analysis: Analysis, run: MethodRun) -> bool:
    """The board is shown no estimate of reserves on which no opinion is given."""
    provided = {item.name for item in run.contribution.provisions}
    excluded = {item.segment for item in analysis.settings.conclusions.excluded}
    return analysis.positions[analysis.lead_basis].code != "N" and not (provided and provided <= excluded)


def method_slides(analysis: Analysis) -> list[MethodSlide]:
    """Methods that add to the total come first, then the rest as the engagement lists them."""
    order = list(analysis.settings.methods)
    runs = sorted(
        (run for run in analysis.runs.values() if not run.reason and _is_covered(analysis, run)),
        key=lambda run: (
            not run.contribution.provisions,
            order.index(run.name) if run.name in order else len(order),
        ),
    )
    slides: list[MethodSlide] = []
    # The comparison with the last report takes slides of its own.
    room = MOST_MAIN_METHODS - bool(analysis.movements)
    for run in runs:
        chart = next((item for item in run.exhibits if isinstance(item, Chart)), None)
        full = sum(not slide.in_appendix for slide in slides) >= room
        slides.append(MethodSlide(run, chart, full or (chart is not None and len(chart_pages(chart)) > 1)))
    return slides


def deck(analysis: Analysis, final: bool) -> Document:
    totals, methods, cases = analysis.totals[analysis.lead_basis], method_slides(analysis), stresses(analysis)
    tests, movement = board.tests_table(analysis), analysis.movements.get(analysis.lead_basis)
    figures = [
        board.key_table(analysis),
        board.range_chart(analysis),
        company.position_chart(analysis),
        board.mix_chart(totals, analysis.units),
        board.change_chart(analysis),
        *((board.emergence_chart(movement), board.steps_chart(movement, analysis.units)) if movement else ()),
        board.runoff_chart(analysis),
        board.stress_chart(analysis, cases),
        tests,
        company.payout_chart(totals),
        *(board.lines_table(item, analysis.positions[basis]) for basis, item in analysis.totals.items()),
        *(slide.chart for slide in methods),
    ]
    facts = {
        "analysis": analysis,
        "methods": methods,
        "stresses": cases,
        "lines_by_size": board.by_size(totals),
        "tests": board.tally(tests),
        "above_or_below": company.above_or_below,
    }
    return Document(
        "board-presentation", "confidential/board-presentation", "Report to the Board of Directors", "deck.html.j2",
        Front.of(analysis, final), facts, [figure for figure in figures if figure], gaps=gap_labels(analysis),
    )  # fmt: skip
