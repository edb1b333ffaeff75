"""results.json and `estimate --json`. Amounts are in the data's units, except under `conclusions`."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import date
from typing import Any

import numpy as np
from pydantic import BaseModel

from reportgen.analysis.estimate import Estimate
from reportgen.analysis.method_runs import MethodRun
from reportgen.analysis.model import Analysis
from reportgen.analysis.outcomes import outside_evidence
from reportgen.analysis.position import Position
from reportgen.analysis.prose import fingerprints
from reportgen.analysis.totals import Totals
from reportgen.arrays import total
from reportgen.calc.distribution import Distribution
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.methods.context import Total
from reportgen.periods import Period
from reportgen.triangle import Triangle

RESULTS_FORMAT = 1


def jsonable(value: Any) -> Any:
    """Plain JSON values. What does not exist is null, never NaN."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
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


def results(analysis: Analysis) -> dict[str, Any]:
    engagement = analysis.engagement
    segments: dict[str, dict[str, Any]] = {}
    other_items: dict[str, dict[str, Any]] = {}
    for estimate in analysis.estimates:
        segments.setdefault(estimate.name, {"title": estimate.title})[estimate.basis] = _segment(estimate)
    for (name, basis), problem in engagement.failures.items():
        segments.setdefault(name, {"title": name})[basis] = _amounts() | {
            "reason": str(problem),
            "code": problem.code,
        }
    for item in analysis.context.provisions:
        group = segments if item.is_segment else other_items
        group.setdefault(item.name, {"title": item.title})[item.basis] = _amounts(item.carried, item.estimate)
    content = {
        "format": RESULTS_FORMAT,
        "company": analysis.settings.company.name,
        "valuation_date": engagement.valuation_date,
        "units": engagement.units.name,
        "segments": segments,
        "other_items": other_items,
        "total": {
            basis: _total(item, analysis.context.totals.get(basis)) for basis, item in analysis.totals.items()
        },
        "methods": {name: method_results(run) for name, run in analysis.runs.items()},
        "conclusions": _conclusions(analysis),
        "judgments": [
            jsonable(item) | {"effect": effect}
            for item, effect in zip(analysis.judgments, analysis.judgment_effects, strict=True)
        ],
        "movement": analysis.movements,
        "prose": fingerprints(analysis.settings),
        "open_items": list(analysis.open_items.values()),
    }
    return dict(jsonable(content))


def method_results(run: MethodRun) -> dict[str, Any]:
    return {
        "title": run.method.title,
        "source": run.method.source,
        "result": run.result,
        "reason": run.reason,
    }


def _ends(ends: EstimateRange | None) -> dict[str, float | None]:
    return {"low": ends.low if ends else None, "high": ends.high if ends else None}


def _amounts(carried: float | None = None, ends: EstimateRange | None = None) -> dict[str, Any]:
    return {
        "paid": None,
        "reported": None,
        "carried": carried,
        "factors": {},
        "methods": {},
        "selected": {"unpaid": ends.best if ends else None},
        "range": _ends(ends),
        "outcomes": None,
        "reason": None,
    }


def _segment(estimate: Estimate) -> dict[str, Any]:
    methods: dict[str, Any] = {
        name: {
            "unpaid": estimate.method_unpaid(name),
            "ultimate": total(estimate.completed(name)),
            "ibnr": total(estimate.completed(name) - estimate.reported),
            "ultimate_by_origin": ultimates,
            "weights": estimate.weights.get(name),
        }
        for name, ultimates in estimate.ultimates.items()
    }
    methods |= {
        name: {"unpaid": None, "reason": why} for name, why in estimate.indications.not_applicable.items()
    }
    factors = {
        measure: {"ages": pattern.triangle.ages, **pattern.averages}
        | {"selected": pattern.selected, "tail": pattern.tail, "to_ultimate": pattern.cumulative}
        for measure, pattern in estimate.developments.items()
    }
    by_origin = (
        "premium",
        "paid",
        "reported",
        "carried",
        "ultimate",
        "unpaid",
        "ibnr",
        "low",
        "high",
        "loss_ratios",
    )
    return _amounts(estimate.total_carried, estimate.range) | {
        "paid": total(estimate.paid),
        "reported": total(estimate.reported),
        "factors": factors,
        "methods": methods,
        "selected": {
            "unpaid": estimate.total_unpaid,
            "ultimate": total(estimate.ultimate),
            "ibnr": estimate.total_ibnr,
        },
        "outcomes": estimate.outcomes,
        "outside_evidence": outside_evidence(estimate),
        "reason": estimate.unestimated_reason,
        "indicated_range": _ends(estimate.indicated_range),
        "origins": estimate.data.labels,
        "by_origin": {name: getattr(estimate, name) for name in by_origin},
        "payout": estimate.payout.amounts if estimate.payout else None,
        "data_review": estimate.review,
    }


def _total(totals: Totals, known: Total | None) -> dict[str, Any]:
    return {
        "paid": totals.summed("paid"),
        "reported": totals.summed("reported"),
        "carried": known.carried if known else None,
        "selected": {"unpaid": totals.unpaid},
        "range": _ends(known.range if known else None),
        "outcomes": totals.outcomes,
        "indicated_range": _ends(totals.range),
        "omitted": totals.omitted,
        "excluded": [line.name for line in totals.excluded],
    }


def _position(position: Position) -> dict[str, Any]:
    finding = position.finding
    return dict(jsonable(finding)) | {
        "opinion": position.code,
        "statement_carried": position.statement_carried,
        "excluded": position.excluded,
        "carried_less": finding.carried_less,
    }


def _conclusions(analysis: Analysis) -> dict[str, Any]:
    screens = analysis.screens
    return {
        "units": "dollars",
        **{basis: _position(position) for basis, position in analysis.positions.items()},
        "statement": analysis.amounts,
        "materiality": {"selected": screens.standard, "candidates": screens.candidates},
        "rmad": {"concluded": analysis.settings.conclusions.rmad, "test": screens.rmad},
        "bright_line": screens.bright_line,
        "action_level": screens.action_level,
        "iris": {
            **{f"ratio_{number}": ratio for number, ratio in screens.iris.items()},
            "required_reserves": screens.required_reserves,
        },
        "development_test": screens.development,
        "exemption_tests": screens.exemptions,
        "reconciled": analysis.reconciliation.agrees,
    }
