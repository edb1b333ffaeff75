"""The opinion's part of results.json, in dollars."""

from __future__ import annotations

from typing import Any

from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.position import Position
from reportgen.study.json_form import jsonable


def _position(position: Position) -> dict[str, Any]:
    finding = position.finding
    return dict(jsonable(finding)) | {
        "opinion": position.code,
        "statement_carried": position.statement_carried,
        "excluded": position.excluded,
        "carried_less": finding.carried_less,
    }


def conclusions(analysis: Opinion) -> dict[str, Any]:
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
