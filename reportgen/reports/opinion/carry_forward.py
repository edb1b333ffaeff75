"""What of an opinion's settings held for one statement only."""

from __future__ import annotations

from reportgen.engagement.carry_forward import clear
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.key import BASES, NET
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.settings.statement import Statement

_STANDING_STATEMENT_SETTINGS = ("basis", "history", "development_source")


_CLEARED = [
    "pool.own_surplus",
    "actuary.meets_academy_standards",
    *(f"actuary.signed.{document}" for document in ("opinion", "summary", "report")),
    *(
        f"conclusions.{basis}.{key}"
        for basis in BASES
        for key in ("opinion", "remainder", "range", "low", "high", "reason")
    ),
    *(
        f"conclusions.{key}"
        for key in (
            "materiality.amount",
            "rmad",
            "premium_reserves_reasonable",
            "no_opinion_reason",
            "excepted_clauses",
            "other_estimates",
            "amendment",
            "coincidences",
        )
    ),
    *(f"statement.{key}" for key in Statement.model_fields if key not in _STANDING_STATEMENT_SETTINGS),
]


def clear_last_opinion(file: EditableYaml, last: Opinion) -> list[str]:
    """Empty every signature, confirmation, conclusion and statement figure. The closing figures join the history."""
    settings, day = last.settings, last.engagement.valuation_date
    clear(file, _CLEARED)
    for name, confirmed in settings.confirmations:
        if confirmed:
            file.set(["confirmations", name], False)
    if settings.actuary.predecessor:
        file.set("actuary.predecessor", "none")
    closing = {
        "surplus": settings.statement.surplus,
        "reserves": settings.statement.reserves(NET),
        "earned_premium": settings.statement.earned_premium,
        "one_year_development": last.screens.history[day.year][0],
    }
    known = {key: round(amount) for key, amount in closing.items() if amount is not None}
    if known and day.month == 12:
        file.set(["statement", "history", day.year], known)
    return ["conclusions.cites", "other_actuaries", "pool", "conclusions.excluded"]
