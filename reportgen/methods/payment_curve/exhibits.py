"""Tables and charts of `payment-curve`. The largest line is charted; a single line gets its full workings."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.arrays import floats
from reportgen.chart import Axis, Bars, Chart, Guide, Lines, Series
from reportgen.exhibit import Cell, Column, Table, Value, column_of, figures_table, labels
from reportgen.formats import counted, number, percent
from reportgen.methods.payment_curve.run import CurveLine, CurveResult
from reportgen.methods.shared.forecast_tables import error_columns


def exhibits(result: CurveResult) -> list[Table | Chart]:
    items: list[Table | Chart] = [_summary(result)] if len(result.lines) > 1 else []
    if line := result.largest:
        items += [
            _shares_chart(line),
            _payments_chart(line, result),
            _residual_chart(line),
            _parameters(line),
        ]
    for index, line in enumerate(result.shown):
        items.append(_origins(line, index))
        items += _error_tables(line, index, len(result.shown) == 1)
    if len(result.shown) == 1:
        items += [_hazard_chart(result.shown[0]), _pattern(result.shown[0]), _completed(result.shown[0])]
    return [*items, *_mixture(result)]


def _summary(result: CurveResult) -> Table:
    lines = result.lines
    columns = [
        labels("Segment", (line.subject.caption for line in lines)),
        Column("curve", "Curve", [line.curve.name.capitalize() for line in lines], "text"),
        column_of("unpaid", "Unpaid claims", lines),
        Column(
            "error",
            "Prediction error",
            [line.errors.by_origin.total.total_sd if line.errors else None for line in lines],
        ),
        column_of("tail_unpaid", "Beyond the oldest age", lines),
        column_of("chain_ladder_unpaid", "Chain ladder, no tail", lines),
    ]
    return Table("summary", "Payment-curve estimates by segment", columns, numbered=False, in_text=True)


def _shares_chart(line: CurveLine) -> Chart:
    fit, step = line.fit, line.triangle.step
    shares, ages = fit.means[-1] / fit.ultimates[-1], floats(step * np.arange(1, fit.model.periods + 1))
    series = [
        Series("Fitted curve", shares, ages),
        Series("Chain ladder", line.chain_ladder_shares, floats(line.triangle.ages), "points"),
    ]
    half, most = (number(line.years_to_share[share], 1) for share in ("50%", "95%"))
    return Chart(
        "shares",
        f"Half of losses are paid within {half} years, and 95% within {most}",
        Lines(series, Axis("Age in months", "count"), Axis("Share paid in the period", "percent")),
        line.subject.caption,
    )


def _payments_chart(line: CurveLine, result: CurveResult) -> Chart:
    means = line.payments_by_year if len(line.payments_by_year) else np.zeros(1)
    years = floats(np.arange(len(means)) + 1)
    series = [Series("Expected", means, years)]
    if line.errors:
        errors = floats([part.total_sd for part in line.errors.by_year.parts])
        series += [
            Series("Plus one error", means + errors, years, "dashed"),
            Series("Less one error", means - errors, years, "dashed"),
        ]
    return Chart(
        "payments",
        f"The next 12 months should bring {result.units.money(float(means[0]))} of payments",
        Lines(series, Axis("Years after the valuation date", "count"), Axis("Payments")),
        line.subject.caption,
    )


def _residual_chart(line: CurveLine) -> Chart:
    known = ~np.isnan(line.fit.residuals)
    residuals, ages = line.fit.residuals[known], floats(line.triangle.ages)[np.nonzero(known)[1]]
    far = int((np.abs(residuals) > 2).sum())
    plot = Lines(
        [Series("", residuals, ages, "points")],
        Axis("Age in months", "count"),
        Axis("Standardized residual", "number"),
        guides=[Guide("", 0, "y")],
    )
    title = f"Of {counted(len(residuals), 'cell')} fitted, {far or 'none'} {'lies' if far < 2 else 'lie'} more than two standard deviations from the curve"
    return Chart("residuals", title, plot, line.subject.caption)


def _hazard_chart(line: CurveLine) -> Chart:
    years = np.linspace(0.25, max(line.truncation_age / 12, 1), 80)
    hazard = line.curve.hazard(years)
    first, last = hazard[~np.isnan(hazard)][[0, -1]] if not np.isnan(hazard).all() else (0, 0)
    finding = (
        "stays level"
        if np.isclose(first, last)
        else f"ends {'higher' if last > first else 'lower'} than it starts"
    )
    plot = Lines(
        [Series("", hazard, years)],
        Axis("Years", "count"),
        Axis("Yearly rate of payment, of what remains", "percent"),
    )
    return Chart(
        "hazard", f"The rate at which remaining losses are paid {finding}", plot, line.subject.caption
    )


def _parameters(line: CurveLine) -> Table:
    fit, curve, lag = line.fit, line.curve, line.lag
    errors = np.sqrt(np.diag(fit.covariance))[len(fit.ultimates) :]
    first = fit.model.curves(fit.parameters, 1)[0].scale * line.triangle.step / 12
    figures: list[tuple[str, float | None]] = [
        ("Scale in years" + (", first origin" if fit.model.trend else ""), first),
        ("Standard error of the scale", first * errors[0]),
    ]
    if curve.family != "exponential":
        figures += [("Shape", curve.shape), ("Standard error of the shape", curve.shape * errors[1])]
    if fit.model.trend:
        figures += [
            ("Change in the log of the scale, per origin", line.scale_trend),
            ("Standard error of that change", errors[-1]),
        ]
    figures += [(f"Years until {share} is paid", years) for share, years in line.years_to_share.items()]
    figures += [
        ("Mean time to payment, years", lag.mean),
        ("Variance of the time to payment", lag.variance),
        ("Skewness", lag.skewness),
        ("Excess kurtosis", lag.excess_kurtosis),
        ("Dispersion, in the data’s units", line.dispersion),
    ]
    rows: list[tuple[str, Value]] = [(name, Cell(value, "factor")) for name, value in figures]
    notes = ["Times describe the latest origin. A moment shown as n/a does not exist for this curve."]
    return figures_table("parameters", f"The fitted {curve.name} curve", rows, line.subject.caption, notes)


def _origins(line: CurveLine, index: int) -> Table:
    oldest = line.triangle.ages[-1]
    columns = [
        labels("Origin", line.origins),
        Column("paid", "Paid", line.triangle.latest, total=True),
        Column(
            "level",
            "Fitted level",
            line.fit.ultimates,
            total=True,
            note="The amount that the whole curve pays",
        ),
        Column(
            "within",
            f"To {oldest} months",
            line.within_triangle,
            total=True,
            group="Future payments",
            note="{level} × the curve’s future shares",
        ),
        Column(
            "tail",
            f"To {line.truncation_age} months",
            line.tail,
            total=True,
            group="Future payments",
            note=f"The same, after {oldest} months",
        ),
        Column("unpaid", "Unpaid", line.within_triangle + line.tail, total=True, formula="{within} + {tail}"),
        Column("ultimate", "Ultimate", line.ultimate, total=True, formula="{paid} + {unpaid}"),
        Column(
            "chain",
            "Chain ladder unpaid",
            line.chain_ladder,
            total=True,
            note="Volume-weighted factors with no tail",
        ),
    ]
    return Table(f"origins{index}", "Payment-curve ultimates", columns, line.subject.caption)


def _error_tables(line: CurveLine, index: int, in_full: bool) -> Iterator[Table]:
    if not line.errors:
        return
    origins, years = (
        labels("Origin", line.origins),
        labels("Year", range(1, len(line.errors.by_year.parts) + 1)),
    )
    sheets = [
        ("errors", "Prediction error by origin", origins, line.errors.by_origin),
        ("years", "Prediction error by future year", years, line.errors.by_year),
        ("next", "Prediction error of each origin’s next payment", origins, line.errors.next_cell),
    ]
    for key, title, rows, forecast in sheets[: 3 if in_full else 1]:
        yield Table(
            f"{key}{index}",
            title,
            [rows, *error_columns(forecast.parts, forecast.total)],
            line.subject.caption,
        )


def _pattern(line: CurveLine) -> Table:
    ages, fit = line.triangle.ages, line.fit
    logs = np.full(len(ages), np.nan) if line.log_model_shares is None else line.log_model_shares
    columns = [
        labels("Age", ages),
        Column(
            "fitted",
            "Fitted curve",
            fit.means[-1, : len(ages)] / fit.ultimates[-1],
            "percent",
            True,
            note="The rest is paid after the oldest age",
        ),
        Column(
            "chain",
            "Chain ladder",
            line.chain_ladder_shares,
            "percent",
            True,
            note="Volume-weighted factors with no tail",
        ),
        Column(
            "logs",
            "Log model",
            logs,
            "percent",
            True,
            note="Log increments regressed on origin and age; it needs every increment to be positive",
        ),
    ]
    return Table("pattern", "Share paid in each period", columns, line.subject.caption)


def _completed(line: CurveLine) -> Table:
    triangle, columns = line.triangle, [labels("Origin", line.origins)]
    for index, (age, actual) in enumerate(zip(triangle.ages, triangle.increments.T, strict=True)):
        values = [
            paid if age <= latest else Cell(mean, mark="override")
            for paid, mean, latest in zip(actual, line.fit.means[:, index], triangle.latest_ages, strict=True)
        ]
        columns.append(Column(f"age_{age}", str(age), values, group="Age in months"))
    columns.append(Column("tail", "Later", [Cell(amount, mark="override") for amount in line.tail]))
    notes = ["Marked amounts are projected."]
    return Table(
        "completed",
        "Actual and projected payments",
        columns,
        line.subject.caption,
        notes,
        numbered=False,
        landscape=True,
    )


def _mixture(result: CurveResult) -> Iterator[Table | Chart]:
    if not (book := result.mixture):
        return
    years = [number(time) for time in book.times]
    series = [
        Series(item.name, weights) for item, weights in zip(result.risk_types, book.weights, strict=True)
    ]
    last = int(np.flatnonzero(np.append(True, book.unpaid[1:] > 0))[-1])
    slowest = max(series, key=lambda item: item.values[last])
    title = f"After {counted(last + 1, 'year')}, {percent(slowest.values[last], 0)} of what is unpaid is {slowest.label}"
    yield Chart(
        "mix",
        title,
        Bars(years, series, Axis("Share of unpaid losses", "percent"), stacked=True),
        "By years elapsed",
    )
    columns = [
        labels("Years", years),
        Column(
            "paid",
            "Share paid",
            book.paid_share,
            "percent",
            note="The types’ curves, weighted by their ultimates",
        ),
        Column("unpaid", "Unpaid", book.unpaid, note="Total ultimate × (1 − {paid})"),
        Column(
            "hazard",
            "Yearly rate of payment",
            book.hazard,
            "percent",
            note="The types’ rates, weighted by what each has unpaid",
        ),
    ]
    yield Table("mixture", "Run-off of the risk types together", columns)
