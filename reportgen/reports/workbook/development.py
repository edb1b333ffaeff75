"""Formulas from a segment's triangles to its factors to ultimate. They mirror study/segment/factors.py."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.arrays import Flags, floats
from reportgen.calc.reserving.development import STANDARD_AVERAGES, Averaging, links_used
from reportgen.calc.reserving.pattern import Pattern
from reportgen.exhibit import BLANK, ENTERED, Cell, Column, Table, Value, labels
from reportgen.links import NOT_KNOWN, Links
from reportgen.reports.exhibits.triangles import BLEND_ROWS, printed_averages, ratio_rows
from reportgen.reports.workbook.credibility import link_credibility, recency_table, weighted_sum
from reportgen.reports.workbook.patterns import factor_at, guided_factor_at
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import MEASURE_TITLES, Development
from reportgen.triangle import Triangle


def link_triangles(estimate: Estimate, links: Links) -> None:
    """The data is entered; severity and the diagnostics follow from it."""
    shape = estimate.data.shape
    columns = {f"age_{age}": np.flatnonzero(age <= shape.latest_ages).tolist() for age in shape.ages}
    columns["latest"] = list(range(len(shape.origins))) * shape.has_partial_diagonal
    losses = "reported" if "reported" in estimate.data.triangles else "paid"
    for column, rows in columns.items():
        for row in rows:
            paid, reported, counts, closed = (
                links.at(measure, column, row)
                for measure in ("paid", "reported", "reported_counts", "closed_counts")
            )
            formulas = dict.fromkeys(estimate.data.triangles, ENTERED) | {
                "severity": f"{reported}/{counts}",
                "paid_to_reported": f"{paid}/{reported}",
                "closed_to_reported": f"{closed}/{counts}",
                "average_case": f"({reported}-{paid})/({counts}-{closed})",
            }
            if estimate.indications.expected is not None:
                premium = links.at("expected", "base", row)
                formulas["loss_ratio"] = f"{links.at(losses, column, row)}/MAX({premium},0)"
            for table, formula in formulas.items():
                links.put(table, column, row, formula)


def latest_cell(measure: str, triangle: Triangle, row: int, links: Links) -> str:
    column = "latest" if triangle.has_partial_diagonal else f"age_{triangle.latest_ages[row]}"
    return links.at(measure, column, row)


class FactorCells:
    """The places in one triangle's table of factors."""

    def __init__(self, pattern: Development, links: Links) -> None:
        self.pattern, self.links, self.table = pattern, links, f"{pattern.measure}_factors"
        self.ages = pattern.triangle.ages
        self.columns = [*(f"age_{age}" for age in self.ages[:-1]), "tail"]
        self.origins = ratio_rows(pattern.triangle)
        self.averages = list(printed_averages(pattern))
        self.blend_row = len(self.origins) + len(self.averages)
        self.selected_row = self.blend_row + (len(BLEND_ROWS) if pattern.blend else 0)

    def selected(self, index: int) -> str:
        return self.links.at(self.table, self.columns[index], self.selected_row)

    def cumulative(self, index: int) -> str:
        return self.links.at(self.table, self.columns[index], self.selected_row + 1)

    def rounded(self, formula: str) -> str:
        places = self.pattern.settings.places
        return formula if places is None else f"ROUND({formula},{places})"

    def to_ultimate(self, row: int) -> str:
        chosen, triangle, benchmark = self.pattern.settings, self.pattern.triangle, self.pattern.benchmark
        own, age = (
            Pattern.on(triangle, self.pattern.cumulative, chosen.between_ages),
            int(triangle.latest_ages[row]),
        )
        if benchmark and age not in self.ages:
            return guided_factor_at(own, age, self.cumulative, benchmark.pattern(chosen))
        return factor_at(own, age, self.cumulative)

    def benchmark_at(self, age: int) -> str:
        """As `Pattern.read_at`."""
        assert self.pattern.benchmark
        guide, length = (
            self.pattern.benchmark.pattern(self.pattern.settings),
            self.pattern.triangle.origins[0].months,
        )
        table = f"{self.pattern.measure}_benchmark"
        formula = factor_at(
            guide,
            float(guide.matching_ages(age, length)),
            lambda row: self.links.at(table, "to_ultimate", row),
        )
        return formula if age >= length else f"{formula}*{length}/{age}"

    def average(self, index: int, used: Flags, simple: bool, drop_extremes: bool = False) -> str:
        if not used.any():
            return ""
        if not simple:
            later, earlier = (
                self.links.among(self.pattern.measure, f"age_{self.ages[at]}", used)
                for at in (index + 1, index)
            )
            return f"SUM({later})/SUM({earlier})"
        ratios = self.links.among(self.table, self.columns[index], used[self.origins])
        if drop_extremes and used.sum() >= 3:
            return f"(SUM({ratios})-MAX({ratios})-MIN({ratios}))/(COUNT({ratios})-2)"
        return f"AVERAGE({ratios})"

    def chosen_average(self, index: int) -> str:
        pattern, links = self.pattern, self.links
        used, simple = pattern.used[:, index], pattern.settings.average == "simple"
        if pattern.settings.decay in (None, 1) or not used.any():
            return self.average(index, used, simple)
        if simple:
            weights = links.among(f"{pattern.measure}_recency", "weight", used)
            return f"{weighted_sum(pattern, self.table, self.columns[index], used, links)}/SUM({weights})"
        later, earlier = (
            weighted_sum(pattern, pattern.measure, f"age_{self.ages[at]}", used, links)
            for at in (index + 1, index)
        )
        return f"{later}/{earlier}"


def link_factors(estimate: Estimate, measure: str, links: Links) -> Iterator[Table]:
    """Yields the weights on recent ratios and the working of a fitted tail, where there are any."""
    pattern = estimate.developments[measure]
    cells, triangle = FactorCells(pattern, links), pattern.triangle
    rules: list[tuple[Averaging, Flags]] = [
        (rule, links_used(triangle.values, replace(rule, exclude_high_low=False)))
        for rule in STANDARD_AVERAGES.values()
    ]
    unrounded = []
    for index, column in enumerate(cells.columns[:-1]):
        age, later = triangle.ages[index : index + 2]
        for row, origin in enumerate(cells.origins):
            if later <= triangle.latest_ages[origin]:
                ratio = f"{links.at(measure, f'age_{later}', origin)}/{links.at(measure, column, origin)}"
                links.put(cells.table, column, row, ratio)
        averages = [
            cells.average(index, used[:, index], rule.average == "simple", rule.exclude_high_low)
            for rule, used in rules
        ]
        chosen = cells.chosen_average(index)
        averages += [chosen] * (len(cells.averages) - len(averages))
        averages = averages[: len(cells.averages)]
        links.fill(cells.table, column, averages, len(cells.origins))
        if chosen in averages:
            chosen = links.at(cells.table, column, len(cells.origins) + averages.index(chosen))
        pick = pattern.settings.picks.get(age)
        if pattern.blend:
            chosen = _link_blend(cells, index, chosen)
        is_missing = np.isnan(pattern.average[index]) and not (pattern.blend and pattern.blend.fills(index))
        unrounded.append(repr(pick.factor) if pick else "1" if is_missing else chosen)
        if pattern.overridden[index] and not pick:
            selected = cells.rounded(links.at(f"{measure}_tail", "fitted", index))
        else:
            selected = cells.rounded(chosen) if unrounded[-1] == chosen else ENTERED
        product = cells.rounded(f"{cells.rounded(cells.selected(index))}*{cells.cumulative(index + 1)}")
        links.fill(cells.table, column, [selected, product], cells.selected_row)
    if pattern.benchmark:
        _link_benchmark(cells)
    if pattern.blend and pattern.blend.working:
        link_credibility(
            pattern, lambda at: links.at(cells.table, cells.columns[at], cells.blend_row + 1), links
        )
    if pattern.settings.decay not in (None, 1):
        yield recency_table(pattern, links)
    tail = _tail(estimate, cells)
    if pattern.tail_fit:
        working = _curve(cells, unrounded)
        beyond = np.arange(len(working.columns[0].values) - 2) >= len(unrounded)
        tail = f"PRODUCT({links.among(f'{measure}_tail', 'fitted', beyond) or 1})"
        yield working
    tail = tail if tail in ("", ENTERED) else cells.rounded(tail)
    links.fill(cells.table, "tail", [tail, cells.rounded(cells.selected(-1))], cells.selected_row)


def _link_benchmark(cells: FactorCells) -> None:
    """The benchmark's own table, and its reading at the triangle's ages."""
    links, benchmark, table = cells.links, cells.pattern.benchmark, f"{cells.pattern.measure}_benchmark"
    assert benchmark
    size = len(benchmark.given.ages)
    entered = {"shares_developed": "share", "age_to_age": "link"}.get(benchmark.given.form, "to_ultimate")
    links.fill(table, entered, [ENTERED] * size)
    if entered == "link":
        links.fill(
            table,
            "to_ultimate",
            (f"PRODUCT({links.at(table, 'link', row, size - 1)})" for row in range(size)),
        )
    for column, age in zip(cells.columns, cells.ages, strict=True):
        links.put(cells.table, column, cells.blend_row, cells.benchmark_at(age))
    links.put(cells.table, "tail", cells.blend_row + 1, links.at(cells.table, "tail", cells.blend_row))


def _link_blend(cells: FactorCells, index: int, own: str) -> str:
    """Gives the blended factor."""
    links, row, column = cells.links, cells.blend_row, cells.columns[index]
    now, later = (links.at(cells.table, name, row) for name in cells.columns[index : index + 2])
    has_own = not np.isnan(cells.pattern.average[index])
    is_worked = cells.pattern.blend and cells.pattern.blend.working
    credibility = (
        links.at(f"{cells.pattern.measure}_credibility", "credibility", index) if is_worked else ENTERED
    )
    links.fill(cells.table, column, [f"{now}/{later}", credibility if has_own else ""], row + 1)
    benchmark, weight = (links.at(cells.table, column, row + step) for step in (1, 2))
    return f"({weight}*{own}+(1-{weight})*{benchmark})" if has_own else benchmark


def _tail(estimate: Estimate, cells: FactorCells) -> str:
    pattern, links, chosen = cells.pattern, cells.links, estimate.settings
    measure, last = pattern.measure, cells.ages[-1]

    def tail_of(other: str) -> str:
        return FactorCells(estimate.developments[other], links).cumulative(-1)

    if pattern.tail_source == "paid_to_reported":
        oldest = pattern.triangle.values[:, -1] + estimate.data.triangles["reported"].values[:, -1]
        paid, reported = (
            links.among(side, f"age_{last}", ~np.isnan(oldest)) for side in ("paid", "reported")
        )
        formula = f"SUM({reported})*{tail_of('reported')}/SUM({paid})"
        return formula if pattern.settings.tail else f"MAX({formula},1)"
    if pattern.tail_source == "benchmark":
        return links.at(cells.table, "tail", cells.blend_row + 1) + "".join(
            f"*{pick!r}*({cells.benchmark_at(age + pattern.triangle.step)})/({cells.benchmark_at(age)})"
            for age, pick in pattern.picks_beyond.items()
        )
    picked = math.prod(pattern.picks_beyond.values())
    times = "" if picked == 1 else f"*{picked!r}"
    if measure == "severity" and chosen.severity.tail is None:
        return f"{tail_of('reported')}/{tail_of('reported_counts')}{times}"
    side = measure.removeprefix("restated_")
    if side != measure and not getattr(getattr(chosen.berquist_sherman, side), "tail", None):
        return tail_of(side) + times
    return "" if pattern.tail_source == "method" else ENTERED


def _curve(cells: FactorCells, unrounded: list[str]) -> Table:
    """The regression behind a fitted tail, so that the tail follows the selected factors."""
    pattern, links, name = cells.pattern, cells.links, f"{cells.pattern.measure}_tail"
    fit, chosen, picks = pattern.tail_fit, pattern.settings.tail, pattern.settings.picks
    assert fit and chosen
    known, last, step = len(unrounded), cells.ages[-1], pattern.triangle.step
    ages = [
        *cells.ages[:-1],
        *sorted({*range(last, chosen.horizon, step), *(age for age in picks if age >= last)}),
    ]
    averages = pattern.blend.of(pattern.average) if pattern.blend else pattern.average
    size, straight = len(ages), fit.curve == "exponential"
    logs: list[Value] = [BLANK] * size
    fitted: list[Value] = fit.age_to_age(floats(ages)).tolist()
    slope, intercept = (links.at(name, "fitted", size + row) for row in (0, 1))
    for row, age in enumerate(ages):
        links.put(name, "time", row, f"{age}/12" if straight else f"LN({age}/12)")
        links.put(name, "fitted", row, f"1+EXP({intercept}+{slope}*{{time}})")
        if row >= known and age in picks:
            fitted[row] = Cell(picks[age].factor, mark="override")
            links.put(name, "fitted", row, ENTERED)
        if age in fit.fitted_ages + fit.dropped_ages:
            given = picks[age].factor if age in picks else averages[row]
            logs[row] = math.log(given - 1) if given > 1 else None
            factor = cells.selected(row)
            if pattern.overridden[row] and age not in picks:
                factor = unrounded[row]
            elif pattern.settings.places is not None:
                factor = f"IF({factor}={cells.rounded(unrounded[row])},{unrounded[row]},{factor})"
            links.put(name, "log", row, f"IF({factor}>1,LN({factor}-1),{NOT_KNOWN})")
    inside = [ages.index(age) for age in fit.fitted_ages + fit.dropped_ages]
    points = ",".join(links.at(name, column, min(inside), max(inside)) for column in ("log", "time"))
    links.fill(name, "fitted", [f"SLOPE({points})", f"INTERCEPT({points})"], size)
    times = [age / 12 if straight else math.log(age / 12) for age in ages]
    columns = [
        labels("Starting age in months", [*ages, "Slope", "Intercept"]),
        Column("time", "Years" if straight else "Log of years", [*times, BLANK, BLANK], "factor"),
        Column("log", "Log of factor less 1", [*logs, BLANK, BLANK], "factor"),
        Column("fitted", "Fitted factor", [*fitted, fit.slope, fit.intercept], "factor", digits=5),
    ]
    title = f"Tail curve for {MEASURE_TITLES[pattern.measure]}"
    note = f"The tail is the product of the fitted factors from {last} months on."
    return Table(links.prefix + name, title, columns, notes=[note], row_styles={size: "rule"})


def link_developed(estimate: Estimate, working: Table, links: Links) -> None:
    """The amounts to date and factors to ultimate that a projection's table takes from the triangles."""
    name, rows = working.key.removeprefix(links.prefix), range(len(estimate.data.origins))
    for measure, development in estimate.developments.items():
        if any(column.key == f"{measure}_factor" for column in working.columns):
            links.fill(
                name, measure, (latest_cell(measure, development.triangle, row, links) for row in rows)
            )
            links.fill(name, f"{measure}_factor", map(FactorCells(development, links).to_ultimate, rows))


def link_selected(estimate: Estimate, table: Table, links: Links) -> None:
    """The selected factors and tails that a projection's table repeats."""
    name, keys = table.key.removeprefix(links.prefix), {column.key for column in table.columns}
    for side, development in estimate.indications.sides.items():
        if keys & {f"{side}_selected", f"{side}_tail"}:
            cells = FactorCells(development, links)
            links.fill(name, f"{side}_selected", map(cells.selected, range(len(development.selected))))
            links.fill(name, f"{side}_tail", [cells.cumulative(-1)] * len(estimate.data.origins))
