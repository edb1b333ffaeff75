"""A self-insured report's own keys in results.json, in the data's units."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any

from reportgen.reports.self_insured.analysis import Program
from reportgen.reports.self_insured.forecast import Coming
from reportgen.study.json_form import jsonable

_SUMS = ("case", "ibnr", "losses", "administration", "total", "current", "long_term", "excess")


def _coming(item: Coming) -> dict[str, Any]:
    levels = [asdict(level) | {"rate": item.rate_of(level.amount)} for level in item.levels]
    return dict(jsonable(item)) | {"rate": item.rate_of(item.losses), "levels": levels}


def funding_results(analysis: Program) -> dict[str, Any]:
    liability, budget = analysis.liability, analysis.budget
    return {
        "funding": {
            "liability": liability
            and jsonable(liability)
            | {name: liability.summed(name) for name in _SUMS}
            | {"booked": liability.booked},
            "forecast": [_coming(item) for item in analysis.outlook.coming],
            "budget": budget
            and {"period": budget.coming.period, "confidence": budget.level.confidence}
            | {
                name: getattr(budget, name) for name in ("discount", "margin", "other_costs", "total", "rate")
            },
            "fiscal_years": analysis.fiscal_years,
            "large_claims": analysis.large_claims,
            "experience": analysis.experience,
            "allocation": analysis.allocation,
        }
    }
