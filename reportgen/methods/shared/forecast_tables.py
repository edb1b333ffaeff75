"""The table of a forecast and its errors, which the fitted-curve methods share."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.calc.reserving.prediction import Prediction
from reportgen.exhibit import BLANK, Column

_COLUMNS = (
    ("mean", "Expected", "", "From the fitted curve"),
    ("process_sd", "Process", "", "Random variation around the curve"),
    ("parameter_sd", "Parameter", "", "From the covariance of the fitted parameters, which all rows share"),
    ("total_sd", "Total", "", "Square root of the sum of the squares of {process_sd} and {parameter_sd}"),
    ("cv", "CV", "{total_sd} / {mean}", ""),
)


def error_columns(parts: Sequence[Prediction], total: Prediction | None = None) -> list[Column]:
    return [
        Column(
            key,
            heading,
            [getattr(part, key) for part in parts],
            "percent" if key == "cv" else "amount",
            total=getattr(total, key) if total else BLANK,
            formula=formula,
            note=note,
            group="Standard deviation" if key.endswith("_sd") else "",
        )
        for key, heading, formula, note in _COLUMNS
    ]
