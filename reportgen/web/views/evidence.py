"""Charts and tables to look at while selecting."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import get_args

import numpy as np

from reportgen import formats
from reportgen.arrays import floats
from reportgen.calc.reserving.tails import Curve, fit_tail
from reportgen.chart import Axis, Chart, Lines, Series
from reportgen.errors import NotApplicable
from reportgen.exhibit import Column, Table
from reportgen.key import GROSS, NET, Key
from reportgen.render.html.notebook import Displayed
from reportgen.reports import kind_of
from reportgen.reports.exhibits.diagnostics import diagnostic_charts
from reportgen.reports.exhibits.line import line_tables
from reportgen.reports.exhibits.segment import chapter_figures
from reportgen.study.model import Study
from reportgen.study.segment.factors import Development
from reportgen.web.documents import DRAWING
from reportgen.web.workbench import Trial

LEADING_FIGURES = 4
# The tables of a line's steps that each subject shows, by the ends of their keys.
_STEPS = {
    "parts": ("parts", "unpaid"),
    "apart": ("apart",),
    "treaties": ("aggregate",),
    "roll": ("roll", "emergence"),
}


def _figures(trial: Trial, key: Key, subject: str) -> Iterator[Table | Chart]:
    if subject == "report":
        yield from kind_of(trial.whole).package(trial.whole, False).deck.figures[:LEADING_FIGURES]
        return
    line, body, study = trial.line(key), trial.body(key), trial.analysis
    if subject in body.developments:
        yield from _tails(body.developments[subject])
    elif subject in _STEPS:
        if subject == "treaties":
            yield from _ceded(study, key.segment)
        tables = line_tables(line, "line") if line.parts else []
        yield from (
            replace(table, numbered=False)
            for table in tables
            if table.key.removeprefix("line.") in _STEPS[subject]
        )
    else:
        yield from diagnostic_charts(line, "line", trial.whole.changes, body)
        yield from (item for item in chapter_figures([line], "line", study.units) if isinstance(item, Chart))


def _ceded(study: Study, segment: str) -> Iterator[Table]:
    gross, net = (study.by_key.get(Key(segment, basis)) for basis in (GROSS, NET))
    if gross and net and gross.data.labels == net.data.labels:
        columns = [Column("origin", "Origin", gross.data.labels, "text")]
        for figure in ("ultimate", "unpaid"):
            whole, kept = getattr(gross, figure), getattr(net, figure)
            amounts = {"Gross": whole, "Ceded": whole - kept, "Net": kept}
            columns += [
                Column(f"{name}_{figure}", f"{name} {figure}", own, total=True)
                for name, own in amounts.items()
            ]
        yield Table("ceded", "Gross, ceded and net", columns, numbered=False)


def evidence(trial: Trial, key: Key, subject: str) -> list[str]:
    """HTML figures. `subject` is `report` for the presentation's first, a triangle for its tail, or a step of the line; or else the diagnostics."""
    figures, units = _figures(trial, key, subject), trial.analysis.units
    with DRAWING:
        # The page's policy forbids style attributes, so its script applies these.
        return [
            Displayed(item, units, {})._repr_html_().replace(' style="', ' data-style="') for item in figures
        ]


def _tails(pattern: Development) -> Iterator[Chart]:
    """Each curve as choosing it would fit it, over the later factors and a few years beyond them."""
    triangle, chosen = pattern.triangle, pattern.settings.tail
    starts, end = floats(triangle.ages[:-1]), triangle.ages[-1]
    if len(starts) < 3:
        return
    first, last = (chosen.fit_from or 0, chosen.fit_to or end) if chosen else (0, end)
    shown, beyond = len(starts) // 3, floats(range(end, chosen.horizon if chosen else 600, triangle.step))
    ages = np.concatenate([starts[shown:], beyond[: len(starts) // 2]])
    series, tails = [Series("Selected", pattern.selected[shown:], starts[shown:], "points")], list[str]()
    for curve in get_args(Curve):
        with suppress(NotApplicable):
            fit = fit_tail(starts, pattern.selected, curve, (starts >= first) & (starts <= last))
            name = curve.replace("_", " ")
            series.append(
                Series(formats.capitalized(name), fit.age_to_age(ages), ages, "dashed" if tails else "line")
            )
            tails.append(f"{name} {formats.factor(float(np.prod(fit.age_to_age(beyond))))}")
    yield Chart(
        "tails",
        f"The selected tail is {formats.factor(pattern.tail)}",
        Lines(series, Axis("Age in months", "count"), Axis("Age-to-age factor", "factor")),
        f"Fitted tails: {formats.listing(tails)}" if tails else "No curve fits these factors",
    )
