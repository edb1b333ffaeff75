"""Tables and charts of `clark`. The largest line is charted; a single line also gets its full workings."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import divide, floats
from reportgen.calc.reserving.growth_curves import exposure
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import Cell, Column, Table, Value, column_of, labels
from reportgen.formats import number, percent
from reportgen.methods.clark.run import ClarkLine, ClarkResult
from reportgen.methods.shared.forecast_tables import error_columns

FORMS = {"ldf": "LDF", "cape_cod": "Cape Cod"}


def exhibits(result: ClarkResult) -> list[Table | Chart]:
    largest, alone = result.largest, len(result.shown) == 1
    items: list[Table | Chart] = [_growth_chart(largest), _alternatives(largest)]
    items += _residual_charts(largest, alone)
    items += [_loss_ratio_chart(largest)] if largest.loss_ratio else []
    items += [_summary(result)] if len(result.lines) > 1 else []
    items.append(_parameters(result))
    for index, line in enumerate(result.shown):
        items.append(_origins(line, index))
        forecasts = {
            "reserve": ("Future development", line.reserve),
            "next": ("Development in the next 12 months", line.next_year if alone else None),
            "discounted": ("Discounted future payments", line.discounted),
        }
        for key, (title, forecast) in forecasts.items():
            if forecast:
                columns = [labels("Origin", line.origins), *error_columns(forecast.parts, forecast.total)]
                items.append(Table(f"{key}{index}", f"{title}, with errors", columns, line.subject.caption))
    if alone and largest.loss_ratio:
        items.append(_covariance(largest))
    return items + ([_increments(largest)] if alone and len(largest.fit.fitted) <= 250 else [])


def _growth_chart(line: ClarkLine) -> Chart:
    fit, oldest = line.fit, float(line.fit.rows.end.max())
    seen = np.linspace(0, oldest, 80)
    later = np.linspace(oldest, max(line.truncation_age or 2 * oldest, oldest), 40)
    emerged = float(fit.growth(oldest))
    series = [
        Series("Fitted", fit.growth(seen), seen),
        Series("Extrapolated", fit.growth(later), later, "dashed"),
        Series("Each origin to date", line.latest / fit.expected, fit.rows.latest_ages, "points"),
    ]
    return Chart(
        "growth",
        f"The curve has {percent(emerged, 0 if emerged < 0.99 else 1)} of losses {line.measure} by {number(oldest)} months, the oldest age observed",
        Lines(
            series[: 3 if line.loss_ratio else 2],
            Axis("Age in months", "count"),
            Axis("Share of ultimate", "percent"),
        ),
        f"{line.subject.caption}; {line.curve.name} curve",
    )


def _residual_charts(line: ClarkLine, every_view: bool) -> Iterator[Chart]:
    fit, rows = line.fit, line.fit.rows
    views = {
        "age": (rows.end, Axis("Age in months", "count")),
        "calendar period": (
            rows.origin * rows.months + rows.end,
            Axis("Months since the first origin began", "count"),
        ),
        "origin": (floats(rows.origin), Axis("Origin")),
        "fitted amount": (fit.fitted, Axis("Fitted increment")),
    }
    for index, (name, (x, axis)) in enumerate(list(views.items())[: 4 if every_view else 2]):
        varied = fit.residuals.std() > 0 and x.std() > 0
        slope = float(np.corrcoef(x, fit.residuals)[0, 1]) if varied else 0.0
        # Two standard errors of a correlation between unrelated figures.
        drifts = abs(slope) > 2 / np.sqrt(len(x))
        finding = ("drift upward" if slope > 0 else "drift downward") if drifts else "show no steady drift"
        plot = Lines(
            [Series("", fit.residuals, x, "points")],
            axis,
            Axis("Standardized residual", "number"),
            line.origins if name == "origin" else (),
            [Guide("", 0, "y")],
        )
        yield Chart(f"residuals{index}", f"Residuals {finding} with {name}", plot, line.subject.caption)


def _loss_ratio_chart(line: ClarkLine) -> Chart:
    assert line.loss_ratio and line.fit.premium is not None
    ratios = line.latest / (line.fit.premium * line.growth)
    guides = [Guide("Fitted", line.loss_ratio)]
    return Chart(
        "loss_ratios",
        f"Loss ratios run from {percent(ratios.min(), 0)} to {percent(ratios.max(), 0)}, where the model assumes {percent(line.loss_ratio, 0)} throughout",
        Bars(line.origins, [Series("", ratios)], Axis("Losses to used premium", "percent"), guides=guides),
        line.subject.caption,
    )


def _summary(result: ClarkResult) -> Table:
    totals = [line.reserve.total for line in result.lines]
    columns = [
        labels("Segment", (line.subject.caption for line in result.lines)),
        column_of("unpaid", "Unpaid claims", result.lines),
        column_of("total_sd", "Standard deviation", totals),
        column_of("beyond_data", "Beyond the oldest age", result.lines),
        Column("next", "Next 12 months", [line.next_year.total.mean for line in result.lines]),
        Column("next_sd", "Its standard deviation", [line.next_year.total.total_sd for line in result.lines]),
    ]
    return Table("summary", "Growth-curve estimates by segment", columns, numbered=False, in_text=True)


def _alternatives(line: ClarkLine) -> Table:
    rows = line.alternatives
    ends: list[Value] = [
        f"{row.truncation_age} months" if row.truncation_age else "No cutoff" for row in rows
    ]
    columns = [
        labels("Form and curve", (f"{FORMS[row.form]}, {row.curve.name}" for row in rows)),
        Column("end", "Cut off at", ends, "text"),
        column_of("mean", "Future development", (row.reserve for row in rows)),
        column_of("total_sd", "Standard deviation", (row.reserve for row in rows)),
        column_of("cv", "CV", (row.reserve for row in rows), "percent"),
    ]
    return Table(
        "alternatives",
        "The estimate under other choices",
        columns,
        line.subject.caption,
        ["The shaded row is the one used. A choice that cannot be fitted is left out."],
        {index: "selected" for index, row in enumerate(rows) if row.selected},
        numbered=False,
        in_text=True,
    )


def _parameters(result: ClarkResult) -> Table:
    lines = result.lines
    errors = floats([np.sqrt(np.diag(line.covariance)[-2:]) for line in lines])
    columns = [
        labels("Line", (line.subject.caption for line in lines)),
        Column(
            "model",
            "Model",
            [f"{FORMS[line.form]}, {line.curve.name}, {line.measure}" for line in lines],
            "text",
        ),
        Column("shape", "Fitted", [line.curve.shape for line in lines], "factor", group="Shape"),
        Column("shape_error", "Error", errors[:, 0], "factor", group="Shape"),
        Column("scale", "Fitted", [line.curve.scale for line in lines], "number", group="Scale, months"),
        Column("scale_error", "Error", errors[:, 1], "number", group="Scale, months"),
        column_of("loss_ratio", "Loss ratio", lines, "percent"),
        column_of(
            "dispersion", "Variance to mean", lines, note="Sum of the chi-square terms / {degrees_of_freedom}"
        ),
        column_of(
            "degrees_of_freedom", "Degrees of freedom", lines, "count", note="Increments less parameters"
        ),
    ]
    return Table("parameters", "Fitted parameters", columns, notes=["Fitted by maximum likelihood."])


def _origins(line: ClarkLine, index: int) -> Table:
    fit, end = line.fit, percent(line.growth_at_truncation, 2)
    ages = fit.rows.latest_ages
    columns = [
        labels("Origin", line.origins),
        Column("latest", line.measure.capitalize(), line.latest, total=True),
        Column("age", "Age", ages, "count"),
        Column(
            "average_age", "Average age", exposure(ages, fit.basis, fit.rows.months)[1], "number", digits=1
        ),
        Column(
            "growth",
            "Growth",
            line.growth,
            "percent",
            digits=2,
            note="The curve at {average_age}, times the share exposed",
        ),
    ]
    if fit.premium is None:
        factors = np.maximum(divide(line.growth_at_truncation, line.growth), 1)
        columns.append(
            Column("factor", "Factor", factors, "factor", note=f"= {end} / {{growth}}, and at least 1")
        )
        source = "{latest} × ({factor} − 1)"
    else:
        columns += [
            Column("premium", "Premium", fit.premium, total=True),
            Column(
                "used", "Used premium", fit.premium * line.growth, total=True, formula="{premium} * {growth}"
            ),
            Column(
                "ratio",
                "Loss ratio",
                line.latest / (fit.premium * line.growth),
                "percent",
                formula="{latest} / {used}",
            ),
        ]
        source = f"{{premium}} × {percent(line.loss_ratio, 2)} × ({end} − {{growth}}), and at least 0"
    columns += [
        Column("reserve", "Future development", line.reserve.means, total=True, note=source),
        Column("ultimate", "Ultimate", line.ultimate, total=True, formula="{latest} + {reserve}"),
    ]
    if line.not_yet_incurred.any():
        note = "The part of {ultimate} from exposure after the valuation date"
        columns.append(Column("unearned", "Not yet incurred", line.not_yet_incurred, total=True, note=note))
    return Table(f"origins{index}", "Growth-curve ultimates", columns, line.subject.caption)


def _covariance(line: ClarkLine) -> Table:
    names = ["Loss ratio", "Shape", "Scale"]
    columns = [
        Column(f"with{index}", name, line.covariance[index], "number", digits=6)
        for index, name in enumerate(names)
    ]
    note = "The inverse of the observed information, times the ratio of variance to mean."
    return Table(
        "covariance",
        "Covariance of the parameters",
        [labels("Parameter", names), *columns],
        notes=[note],
        numbered=False,
    )


def _increments(line: ClarkLine) -> Table:
    fit, rows = line.fit, line.fit.rows
    columns = [
        labels("Origin", (line.origins[index] for index in rows.origin)),
        Column("start", "From age", rows.start, "count"),
        Column("end", "To age", rows.end, "count"),
        Column("actual", "Actual", rows.amount, total=True),
        Column(
            "fitted",
            "Fitted",
            fit.fitted,
            total=True,
            note="Expected ultimate × growth from {start} to {end}",
        ),
        Column("chi", "Chi-square", fit.chi_square, total=True, note="({actual} − {fitted})² / {fitted}"),
        Column(
            "residual",
            "Residual",
            [Cell(value, mark="flag" if abs(value) > 2 else "") for value in fit.residuals],
            "number",
            note="({actual} − {fitted}) over its standard deviation; flagged beyond 2",
        ),
    ]
    return Table("increments", "Actual and fitted increments", columns, line.subject.caption)
