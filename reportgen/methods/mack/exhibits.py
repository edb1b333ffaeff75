"""Tables and charts of `mack`."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import divide, floats
from reportgen.chart import Bars, Chart, Series
from reportgen.exhibit import BLANK, Cell, Column, Table, column_of, labels
from reportgen.formats import capitalized
from reportgen.methods.mack.run import MackLine, MackResult
from reportgen.methods.shared.triangle_models import percentile_table, residual_chart

TEST_TITLES = {"correlation": "Successive ratios uncorrelated", "calendar": "No calendar effect"}


def exhibits(result: MackResult) -> list[Table | Chart]:
    amount, lines = result.scope.amount, result.lines
    leading = max(lines, key=lambda line: line.standard_error)
    residuals = np.column_stack([np.full(len(leading.origins), np.nan), leading.fit.residuals])
    shapes = [(line.title, line.distribution) for line in lines]
    items = [
        _error_chart(result),
        _summary(result) if len(lines) > 1 else None,
        percentile_table(shapes, result.distribution, amount, _shape_note(result)),
        _tests(result),
        residual_chart("residuals", leading.title, residuals, leading.subject.triangle, "calendar"),
    ]
    for index, line in enumerate(lines):
        items += [_by_origin(line, index, result), _by_age(line, index)]
    return [item for item in items if item]


def _shape_note(result: MackResult) -> str:
    families = {item.family for item in (result.distribution, *(line.distribution for line in result.lines))}
    exception = ", or a normal one where the mean is not positive" if len(families) > 1 else ""
    return f"A {min(families)} distribution with the model’s mean and standard error{exception}."


def _error_chart(result: MackResult) -> Chart:
    lines, first = result.lines, result.lines[0]
    if len(lines) > 1:
        names, noun = [line.title for line in lines], "segment"
        errors = floats([line.standard_error for line in lines])
        one_year = floats([line.one_year_error for line in lines])
    else:
        names, noun = list(first.origins), "origin"
        errors, one_year = first.standard_errors, first.one_year_errors
    title = "The model finds no variation in the link ratios"
    if errors.any():
        title = f"{names[int(errors.argmax())]} has the largest standard error"
    series = [Series("To ultimate", errors), Series(f"Over one {result.period}", one_year)]
    return Chart(
        "errors", title, Bars(names, series, horizontal=len(lines) > 1), f"Standard errors by {noun}"
    )


def _summary(result: MackResult) -> Table:
    lines = result.lines
    columns = [
        labels("Segment", (line.title for line in lines)),
        column_of("reserve", capitalized(result.scope.amount), lines, total=True),
        column_of("standard_error", "Standard error", lines, total=result.standard_error),
        column_of("relative_error", "As a share", lines, "percent", total=result.relative_error),
        column_of("one_year_error", f"One-{result.period} error", lines, total=result.one_year_error),
    ]
    notes = ["Standard errors combine under the correlation between segments; they do not add."]
    return Table(
        "summary",
        "Chain ladder estimates and their errors",
        columns,
        notes=notes,
        numbered=False,
        in_text=True,
    )


def _tests(result: MackResult) -> Table | None:
    rows = [(line, name, test) for line in result.lines for name, test in line.tests.items() if test]
    if not rows:
        return None
    tests = [test for _, _, test in rows]
    columns = [
        labels("Segment", (line.title for line, _, _ in rows)),
        labels("Assumption", (TEST_TITLES[name] for _, name, _ in rows), "assumption"),
        column_of("statistic", "Statistic", tests, "number"),
        column_of("low", "From", tests, "number", group="Expected band"),
        column_of("high", "To", tests, "number", group="Expected band"),
        Column(
            "holds",
            "Result",
            ["Inside" if test.holds else Cell("Outside", mark="flag") for test in tests],
            "text",
        ),
    ]
    notes = [
        "Mack’s bands hold about 50% of sound triangles for the correlation test, and 95% for the calendar test."
    ]
    return Table("tests", "Tests of the assumptions", columns, notes=notes, numbered=False, in_text=True)


def _by_origin(line: MackLine, index: int, result: MackResult) -> Table:
    fit, deducted = line.fit, line.subject.deducted
    apart = result.measure == "reported" and result.scope.amount != "IBNR"
    columns = [
        labels("Origin", line.origins),
        Column("latest", result.measure.capitalize(), fit.latest, total=True, note="The latest diagonal"),
        Column(
            "ultimate",
            "Ultimate",
            line.ultimates,
            total=True,
            note=f"The latest value, developed by the factors in [[ages{index}]]",
        ),
        *([Column("paid", "Paid", deducted, total=True, note="The latest diagonal")] if apart else []),
        Column(
            "reserve",
            capitalized(result.scope.amount),
            line.reserves,
            total=True,
            formula="{ultimate} - " + ("{paid}" if apart else "{latest}"),
        ),
        Column(
            "process",
            "Process",
            np.sqrt(fit.process_variances),
            total=line.process_error,
            group="Standard error",
            note="From chance in future development; the total is the root sum of squares",
        ),
        Column(
            "parameter",
            "Parameter",
            np.sqrt(fit.parameter_variances),
            total=line.parameter_error,
            group="Standard error",
            note="From error in the factors; the total allows for the origins’ sharing them",
        ),
        Column(
            "error",
            "Combined",
            line.standard_errors,
            total=line.standard_error,
            group="Standard error",
            note="The root sum of the squares of {process} and {parameter}",
        ),
        Column(
            "relative",
            "As a share",
            divide(line.standard_errors, np.where(line.reserves > 0, line.reserves, 0)),
            "percent",
            total=line.relative_error,
            formula="{error} / {reserve}",
        ),
        Column(
            "one_year",
            f"One-{result.period} error",
            line.one_year_errors,
            total=line.one_year_error,
            note="Merz and Wüthrich (2008), with the tail held fixed",
        ),
    ]
    return Table(f"origins{index}", "Standard errors by origin", columns, line.title)


def _by_age(line: MackLine, index: int) -> Table:
    ages, fit = line.subject.triangle.ages, line.fit
    links = [f"{start}–{end}" for start, end in zip(ages, [*ages[1:], "Ult."], strict=True)]
    sources = ["Extrapolated" if by_rule else "Measured" for by_rule in fit.extrapolated]
    columns = [
        labels("Ages", links),
        Column(
            "factor",
            "Factor",
            line.factors,
            "factor",
            digits=4,
            note="Volume-weighted over all origins; the last is the tail",
        ),
        Column(
            "volume",
            "Starting losses",
            [*fit.volumes, BLANK],
            note="The sum of the losses from which the link ratios start",
        ),
        Column(
            "sigma",
            "Sigma",
            line.sigmas,
            "number",
            digits=3,
            note="The root of the weighted variance of the link ratios, with weights in the units of the data",
        ),
        Column(
            "error",
            "Error of factor",
            line.factor_errors,
            "factor",
            digits=4,
            note="Sigma over the root of {volume}, in the units of the data",
        ),
        Column("source", "Sigma is", [*sources, "Given" if line.sigmas[-1] else "Omitted"], "text"),
    ]
    return Table(f"ages{index}", "Factors and sigmas", columns, line.title, appendix=True)
