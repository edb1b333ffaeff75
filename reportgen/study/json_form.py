"""Results as plain JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

import numpy as np
from pydantic import BaseModel

from reportgen.calc.distribution import Distribution
from reportgen.periods import Period
from reportgen.triangle import Triangle

RESULTS_FORMAT = 1


def jsonable(value: Any) -> Any:
    """Plain JSON values. What does not exist is null, never NaN."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if isinstance(value, str):
        return str(value)
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, Distribution):
        return jsonable(value.summary())
    if isinstance(value, Triangle):
        return jsonable({"origins": value.labels, "ages": value.ages, "values": value.values})
    if isinstance(value, Period | date):
        return value.label if isinstance(value, Period) else value.isoformat()
    if isinstance(value, BaseModel):
        return jsonable(value.model_dump())
    if is_dataclass(value):
        return {field.name: jsonable(getattr(value, field.name)) for field in fields(value) if field.repr}
    raise TypeError(f"{type(value).__name__} has no JSON form")


def json_text(content: Any) -> str:
    return json.dumps(jsonable(content), indent=1, ensure_ascii=False, allow_nan=False) + "\n"
