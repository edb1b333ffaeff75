"""Each reserving method's working, from the latest diagonal to an ultimate."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from reportgen.analysis.estimate import Estimate
from reportgen.arrays import Floats, divide
from reportgen.calc.reserving.projections import share_developed
from reportgen.exhibit import Cell, Column, Table, labels
from reportgen.formats import rate


def projection_tables(estimate: Estimate, key: str) -> Iterator[Table]:
    work, shape = estimate.indications, estimate.data.shape
    origins = labels(f"Origin {shape.origins[0].noun}", shape.labels)
    sides: list[str] = [side for side in ("paid", "reported") if side in work.developments]

    def ultimate(method: str, heading: str, formula: str, **options: Any) -> list[Column]:
        return (
            [Column(method, heading, work.ultimates[method], total=True, formula=formula, **options)]
            if method in work.ultimates
            else []
        )

    def developed(measure: str, heading: str, group: str = "", kind: Any = "amount") -> list[Column]:
        pattern = work.developments[measure]
        return [
            Column(
                measure,
                heading,
                pattern.triangle.latest,
                kind,
                kind != "number" or "",
                note=f"[[{key}.{measure}]]",
                group=group,
            ),
            Column(
                f"{measure}_factor",
                "Factor to ultimate",
                pattern.to_ultimate,
                "factor",
                note=f"[[{key}.{measure}_factors]]",
                group=group,
            ),
        ]

    columns = [origins, Column("age", "Age in months", shape.latest_ages.tolist(), "count")]
    for side in sides:
        group = side.capitalize()
        columns += [
            *developed(side, "To date", group),
            *ultimate(f"{side}_chain_ladder", "Ultimate", f"{{{side}}} * {{{side}_factor}}", group=group),
        ]
    if work.case_factors is not None and "case_outstanding" in work.ultimates:
        note = "(1 − 1 / {paid_factor}) / (1 / {reported_factor} − 1 / {paid_factor})"
        columns.append(
            Column(
                "case_factor",
                "Factor on case",
                work.case_factors,
                "factor",
                note=note,
                group="Case outstanding",
            )
        )
        columns += ultimate(
            "case_outstanding",
            "Ultimate",
            "{paid} + ({reported} - {paid}) * {case_factor}",
            group="Case outstanding",
        )
    yield Table(f"{key}.chain_ladder", "Development methods", columns)

    if work.expected is not None:
        columns = [origins, *_expectation(estimate, work.expected, key)]
        for side in sides:
            group, source = side.capitalize(), f"[[{key}.chain_ladder]]"
            pattern = work.developments[side]
            columns += [
                Column(side, "To date", pattern.triangle.latest, total=True, note=source, group=group),
                Column(
                    f"{side}_share",
                    "Still to develop",
                    1 - share_developed(pattern.to_ultimate),
                    "percent",
                    note=f"1 − 1 / factor to ultimate, {source}",
                    group=group,
                ),
                *ultimate(
                    f"{side}_bf", "BF ultimate", f"{{{side}}} + {{expected}} * {{{side}_share}}", group=group
                ),
                *ultimate(
                    f"{side}_benktander",
                    "Benktander ultimate",
                    f"{{{side}}} + {{{side}_bf}} * {{{side}_share}}",
                    group=group,
                ),
            ]
        yield Table(
            f"{key}.expected", "Expected loss, Bornhuetter-Ferguson (BF) and Benktander methods", columns
        )

    if work.cape_cods and work.on_level_exposure is not None:
        chosen, by_premium = estimate.settings.cape_cod, estimate.data.premium is not None
        base: Any = "amount" if by_premium else "count"
        columns = [
            origins,
            Column(
                "exposure",
                "On-level " * bool(chosen.on_level) + ("Premium" if by_premium else "Exposure"),
                work.on_level_exposure,
                base,
                True,
            ),
        ]
        if chosen.trend:
            columns.append(
                Column(
                    "trend",
                    "Trend factor",
                    next(iter(work.cape_cods.values())).trend_factors,
                    "factor",
                    note=f"{rate(chosen.trend)} a year to the latest origin",
                )
            )
        for side, fit in work.cape_cods.items():
            group, source = side.capitalize(), f"[[{key}.chain_ladder]]"
            pooled = f"Sum of {{{side}}} / sum of {{{side}_used}}" + ", trended to each origin" * bool(
                chosen.trend
            )
            pooled += f", with origins weighted {rate(chosen.decay)} for each year apart" * (
                chosen.decay != 1
            )
            columns += [
                Column(
                    side,
                    "To date",
                    work.developments[side].triangle.latest,
                    total=True,
                    note=source,
                    group=group,
                ),
                Column(
                    f"{side}_used",
                    "Used up",
                    fit.used_exposure,
                    base,
                    True,
                    note=f"{{exposure}} / factor to ultimate, {source}",
                    group=group,
                ),
                Column(
                    f"{side}_ratio",
                    "Loss ratio" if by_premium else "Loss cost",
                    fit.loss_ratios,
                    "percent" if by_premium else "number",
                    note=pooled,
                    group=group,
                ),
                *ultimate(
                    f"{side}_cape_cod",
                    "Ultimate",
                    f"{{{side}}} + ({{exposure}} - {{{side}_used}}) * {{{side}_ratio}}",
                    group=group,
                ),
            ]
        yield Table(
            f"{key}.cape_cod",
            "Cape Cod method",
            columns,
            notes=["Origins with no positive exposure take no part in the sums."]
            * bool((work.on_level_exposure <= 0).any()),
        )

    if "frequency_severity" in work.ultimates:
        columns = [
            origins,
            *developed("reported_counts", "To date", "Claims", "count"),
            *developed("severity", "To date", "Severity", "number"),
        ]
        columns += ultimate(
            "frequency_severity",
            "Ultimate",
            "{reported_counts} * {reported_counts_factor} * {severity} * {severity_factor}",
        )
        yield Table(f"{key}.frequency_severity", "Frequency-severity method", columns)

    columns = [origins]
    for method, measure, group in (
        ("case", "restated_reported", "Case adequacy"),
        ("settlement", "restated_paid", "Settlement rate"),
    ):
        if f"berquist_sherman_{method}" in work.ultimates:
            columns += developed(measure, "To date", group)
            columns += ultimate(
                f"berquist_sherman_{method}", "Ultimate", f"{{{measure}}} * {{{measure}_factor}}", group=group
            )
    if len(columns) > 1:
        yield Table(f"{key}.berquist_sherman", "Berquist-Sherman methods", columns)


def _expectation(estimate: Estimate, expected: Floats, key: str) -> list[Column]:
    work, premium = estimate.indications, estimate.data.premium
    base = estimate.data.exposure if premium is None else premium
    assert base is not None and work.expected_is_given is not None
    ratios = [
        Cell(ratio, mark="override" if given else "")
        for ratio, given in zip(divide(expected, base), work.expected_is_given, strict=True)
    ]
    fitted = (
        f"The {'reported' if 'reported' in work.cape_cods else 'paid'} Cape Cod ratio, [[{key}.cape_cod]]"
    )
    note = (
        "Selected"
        if work.expected_is_given.all()
        else fitted + "; † selected" * bool(work.expected_is_given.any())
    )
    return [
        Column(
            "base",
            "Exposure" if premium is None else "Premium",
            base,
            "count" if premium is None else "amount",
            True,
        ),
        Column(
            "ratio",
            "Expected loss cost" if premium is None else "Expected ratio",
            ratios,
            "number" if premium is None else "percent",
            note=note,
        ),
        Column("expected", "Expected losses", expected, total=True, formula="{base} * {ratio}"),
    ]
