"""The last report's results.json, as far as this one needs it."""

from __future__ import annotations

import json
from datetime import date
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PositiveInt,
    ValidationError,
    ValidationInfo,
)

from reportgen.calc.reserving.pattern import Interpolation, Pattern
from reportgen.fields import Day, Number, Settings, Text, files_of, required, setting
from reportgen.formats import UnitName
from reportgen.key import NET, Basis
from reportgen.periods import month_of

Figures = list[float | None]


class Stored(BaseModel):
    """Keys that later releases add, or that are not needed here, are passed over."""

    model_config = ConfigDict(extra="ignore", frozen=True, allow_inf_nan=False, defer_build=True)


class StoredPattern(Stored):
    ages: Annotated[list[PositiveInt], Field(min_length=1)]
    to_ultimate: Figures
    interpolation: Interpolation = "linear"
    # With the ages that a benchmark added.
    in_full: StoredPattern | None = None

    def pattern(self, origin_months: int) -> Pattern:
        full = (
            self.in_full if self.in_full and len(self.in_full.ages) == len(self.in_full.to_ultimate) else self
        )
        factors = np.array(full.to_ultimate, dtype=np.float64)
        return Pattern(tuple(full.ages), factors, origin_months, self.interpolation)


class StoredMethod(Stored):
    ultimate_by_origin: Figures | None = None
    weights: Figures | None = None


class StoredSelection(Stored):
    unpaid: float | None = None


class StoredRange(Stored):
    low: float | None = None
    high: float | None = None


class StoredEstimate(Stored):
    selected: StoredSelection
    range: StoredRange | None = None
    carried: float | None = None
    excluded: list[str] = []
    origins: list[str] = []
    by_origin: dict[str, Figures] = {}
    factors: dict[str, StoredPattern] = {}
    methods: dict[str, StoredMethod] = {}
    components: dict[str, StoredEstimate] = {}
    selections_digest: str | None = None


class StoredBases(Stored):
    net: StoredEstimate | None = None
    gross: StoredEstimate | None = None


class StoredStress(Stored):
    rates: list[float] = []
    years: int | None = None
    shares: Figures = []


class StoredJudgment(Stored):
    segment: str = ""
    basis: str = ""


class StoredResults(Stored):
    format: Literal[1]
    defaults: int = 1
    judgments: list[StoredJudgment] | None = None
    company: str | None = None
    valuation_date: date
    units: UnitName | None = None
    segments: dict[str, StoredBases]
    total: StoredBases
    prose: dict[str, str] = {}
    inflation_stress: dict[str, StoredStress] = {}

    @property
    def valuation(self) -> int:
        return month_of(self.valuation_date)


@lru_cache(maxsize=1)
def _stored(text: str) -> StoredResults:
    """The page validates the settings again with each edit."""
    return StoredResults.model_validate(json.loads(text))


def _from_file(value: Any, info: ValidationInfo) -> Any:
    if not isinstance(value, str):
        raise ValueError("expected the name of the last report's results.json")
    text = files_of(info).text(value)
    try:
        return _stored(text)
    except (ValueError, RecursionError) as failure:
        errors = failure.errors() if isinstance(failure, ValidationError) else []
        at = "".join(f" (at {'.'.join(map(str, error['loc']))})" for error in errors[:1] if error["loc"])
        message = f"'{value}' is not a results.json that this release reads{at}"
        raise ValueError(f"{message}; copy it again from the last report's output") from None


PriorReport = Annotated[StoredResults, BeforeValidator(_from_file, json_schema_input_type=str)]


LowerBasis = Annotated[Basis, BeforeValidator(lambda value: str(value).lower())]


class PriorEstimate(Settings):
    segment: Text = required("The segment's name.")
    basis: LowerBasis = setting(NET, "Net or gross.")
    origin: Text = required("The origin period.")
    ultimate: Number = required("The ultimate selected in the last report, in the data's units.")


class PastEstimate(PriorEstimate):
    date: Day = required("The date as of which that report estimated it.")
    ultimate: Number = required("The ultimate selected then, in the data's units.")


class NotCarried(Settings):
    segment: Text = required("The segment's name.")
    basis: LowerBasis = setting(NET, "Net or gross.")
    what: Text = required("What the last estimate had and this one lacks, as the report prints it.")
    method: str | None = setting(None, "The method's name, where it is a method.")
    moves_estimate: bool = setting(True, "False where its loss leaves the central estimate as it was.")
    reason: Text | None = setting(None, "What takes its place, or why nothing need; printed in the report.")
