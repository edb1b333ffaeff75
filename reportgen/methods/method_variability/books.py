"""The figures that the model reads, from the settings or from a segment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.calc.variability.collective import weighted_spread
from reportgen.errors import NotApplicable
from reportgen.methods.context import Segment
from reportgen.methods.method_variability.settings import VariabilitySettings
from reportgen.methods.shared.each_segment import Subject, while_writing
from reportgen.triangle import Triangle


@dataclass(frozen=True, eq=False)
class Book:
    """Arrays are by origin, and by method in their second dimension. NaN is not known."""

    subject: Subject
    origins: list[str]
    times: Floats
    methods: list[str]
    estimates: Floats
    weights: Floats
    unpaid: Floats
    spread: Floats
    open_claims: Floats
    claim_cv: Floats
    contagion: Floats
    # Ultimate losses for each unit of `base`: a claim, a unit of exposure or a dollar of premium.
    averages: Floats
    base: str
    triangles: Mapping[str, Triangle]


def entered_book(settings: VariabilitySettings) -> Book:
    years = sorted(settings.years, key=lambda row: row.year)
    names, methods = (
        [row.year for row in years],
        list(dict.fromkeys(row.method for row in settings.estimates)),
    )
    estimates, weights = np.full((2, len(years), len(methods)), np.nan)
    for row in settings.estimates:
        cell = names.index(row.year), methods.index(row.method)
        estimates[cell], weights[cell] = row.unpaid, row.weight
    unpaid, spread = weighted_spread(estimates, weights, settings.round_means)
    paid, counts, open_claims, claim_cv, contagion = np.array(
        [
            (
                row.paid,
                row.ultimate_claims,
                row.open_claims,
                settings.claim_cv if row.claim_cv is None else row.claim_cv,
                row.contagion,
            )
            for row in years
        ],
        dtype=np.float64,
    ).T
    given = {"paid": settings.paid, "reported": settings.reported}
    return Book(
        Subject("All years"), list(map(str, names)), floats(names), methods, estimates, weights, unpaid, spread,
        open_claims, claim_cv, contagion, (paid + unpaid) / counts, "claim",
        {measure: rows.triangle() for measure, rows in given.items() if rows},
    )  # fmt: skip


def segment_book(segment: Segment, settings: VariabilitySettings) -> Book:
    """Centered on the selection. Prior has no methods of its own, so it is left to the caller."""
    data, selected = segment.data, segment.selected
    if selected is None:
        raise NotApplicable("it has no estimate of unpaid claims")
    paid, kept = while_writing(segment, "paid")
    rows = np.arange(len(data.origins))[kept] + bool(data.prior)
    absent = np.full(len(rows), np.nan)
    weights = {name: np.ones(len(absent)) for name in selected.ultimates}
    if settings.weights == "selected" and selected.weights:
        weights = {name: values[rows] for name, values in selected.weights.items()}
    methods = [name for name in weights if weights[name].any()] or list(weights)
    estimates = floats([selected.ultimates[name][rows] - paid.latest for name in methods]).T
    shares = floats([weights[name] for name in methods]).T
    counts = absent
    if reported := data.triangles.get("reported_counts"):
        to_ultimate = selected.patterns["reported_counts"].at(reported.latest_ages)
        counts = (reported.latest * to_ultimate)[kept]
    given = {"exposure": data.exposure, "premium": data.premium}
    bases = {"claim": counts} | {name: values[kept] for name, values in given.items() if values is not None}
    base, amounts = next(
        ((name, values) for name, values in bases.items() if (values > 0).all()),
        ("claim", absent),
    )
    return Book(
        Subject.of(segment), paid.labels, floats([origin.start / 12 for origin in paid.origins]),
        methods,
        estimates, shares, selected.unpaid[rows], np.nan_to_num(weighted_spread(estimates, shares)[1]),
        np.maximum(counts - data.latest("closed_counts")[rows], 0),
        absent if settings.claim_cv is None else np.full(len(absent), settings.claim_cv),
        absent, divide(selected.ultimate[rows], amounts), base,
        {name: while_writing(segment, name)[0] for name in ("paid", "reported") if name in data.triangles},
    )  # fmt: skip
