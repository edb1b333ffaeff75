"""The default distribution's fitted parameters, and the setting that replaces its correlation."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from pydantic import model_validator

from reportgen.calc.variability.calibrated import Calibration
from reportgen.fields import Rate, Settings, Text, required, setting
from reportgen.resources import ASSETS

CALIBRATION_FILE = ASSETS / "outcomes" / "calibration.json"


class CorrelatedPair(Settings):
    between: tuple[Text, Text] = required("Two segments, by the data's own labels.")
    value: Rate = required("The correlation between their outcomes.", ge=-1, le=1)


class Correlation(Settings):
    default: Rate | None = setting(
        None, "For every pair not listed; the fitted figure if left out.", ge=-1, le=1
    )
    pairs: list[CorrelatedPair] = setting(list, "Pairs with a correlation of their own.")
    reason: Text | None = setting(None, "Why these replace the fitted figure.")

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, given: Any) -> Any:
        return {"default": given} if isinstance(given, int | float | str) else given


@dataclass(frozen=True)
class Fitted:
    """`evidence` holds the cross-validated measures that the report quotes."""

    parameters: Calibration
    evidence: Mapping[str, float]


@cache
def fitted() -> Fitted:
    content = json.loads(CALIBRATION_FILE.read_text(encoding="utf-8"))
    return Fitted(Calibration(**content["parameters"]), content["evidence"])
