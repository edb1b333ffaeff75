"""The parameters of each version of the defaults, as scripts/fit_defaults.py writes them."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from reportgen.calc.variability.calibrated import Calibration
from reportgen.resources import ASSETS

RECORDS = ASSETS / "defaults"


@dataclass(frozen=True)
class Shifts:
    """How far, either way, the range's alternatives move an assumption."""

    expected_losses: float
    case_reserves: float
    inflation: float


@dataclass(frozen=True, eq=False)
class Version:
    number: int
    source: str
    outcomes: Calibration
    # The cross-validated measures that the report quotes.
    evidence: Mapping[str, float]
    # The weight that a link ratio, or an origin in the Cape Cod, keeps for each year that it is older.
    ratio_decay: float = 1.0
    cape_cod_decay: float = 1.0
    # Factors to ultimate at 12, 24, ... months, by line and side.
    patterns: Mapping[str, Mapping[str, Sequence[float]]] = field(default_factory=dict)
    # The terms of `calc.reserving.credibility`; the constant is by side.
    credibility_constants: Mapping[str, float] = field(default_factory=dict)
    least_movement: float = 0.0
    # Without these, the range spans the methods, its parts are independent, and only triangles have outcomes.
    shifts: Shifts | None = None

    @classmethod
    def from_record(cls, number: int, record: Mapping[str, Any]) -> Version:
        shifts = Shifts(**record["shifts"]) if "shifts" in record else None
        return cls(number, **{**record, "outcomes": Calibration(**record["outcomes"]), "shifts": shifts})


# Those read so far. A cross-validation puts each fold's own here.
IN_USE: dict[int, Version] = {}


def version(number: int) -> Version:
    if number not in IN_USE:
        text = (RECORDS / f"version-{number}.json").read_text(encoding="utf-8")
        IN_USE[number] = Version.from_record(number, json.loads(text))
    return IN_USE[number]
