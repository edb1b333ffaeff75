"""Claim counts and the average reported claim, developed apart and multiplied."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from reportgen.arrays import Floats, divide, floats
from reportgen.engagement.settings.selections import Tail
from reportgen.exhibit import Column, Table
from reportgen.links import Links
from reportgen.study.segment.factors import Development, develop
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.projections.development import developed
from reportgen.study.segment.projections.experience import cost_digits
from reportgen.study.segment.projections.record import Projection, Working, developed_columns, ultimate_column


def _severity(work: Indications) -> Development:
    counts, reported = work.development("reported_counts"), work.development("reported")
    losses, chosen = reported.triangle, work.settings.severity
    severity = losses.with_values(
        divide(losses.values, counts.triangle.values), divide(losses.latest, counts.triangle.latest)
    )
    if chosen.tail is None and chosen.benchmark is None and reported.tail != counts.tail:
        tail = Tail(factor=reported.tail / counts.tail, reason="Reported tail ÷ count tail")
        chosen = chosen.model_copy(update={"tail": tail})
    setting = work.key.setting / "severity"
    return develop("severity", severity, chosen, setting, benchmark=work.benchmarks.get("severity"))


def _project(work: Indications) -> Floats:
    # Severity does not grow with the elapsed share of an origin; the counts already allow for it.
    severity, elapsed = work.development("severity"), work.data.shape.elapsed
    return floats(
        developed(work, "reported_counts") * severity.triangle.latest * severity.to_ultimate / elapsed
    )


_PRODUCT = "{reported_counts} * {reported_counts_factor} * {severity} * {severity_factor}"


def _columns(work: Indications, key: str) -> list[Column]:
    severity, factor = developed_columns(work, "severity", key, "Severity", "number")
    return [
        *developed_columns(work, "reported_counts", key, "Claims", "count"),
        replace(severity, digits=cost_digits(work.developments["severity"].triangle.latest)),
        factor,
        *ultimate_column(work, "frequency_severity", _PRODUCT),
    ]


def _link(work: Indications, links: Links) -> Iterable[Table]:
    length = work.data.origins[0].months
    for row, age in enumerate(work.data.shape.latest_ages):
        if age < length:
            links.put(
                "frequency_severity", "frequency_severity", row, f"{_PRODUCT.replace(' ', '')}*{length}/{age}"
            )
    return ()


_WORKING = Working("frequency_severity", "Frequency-severity method", _columns, _link)
FREQUENCY_SEVERITY = Projection(
    "frequency_severity", "Frequency-severity", _project, _WORKING, derive=_severity
)
