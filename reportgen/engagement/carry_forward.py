"""What of an engagement's settings passes to the next one, what is cleared, and what must be looked at again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from reportgen.engagement.editing import EditableYaml
from reportgen.engagement.model import Engagement, EngagementFile
from reportgen.engagement.statement import Statement
from reportgen.triangle import BASES

PRIOR_RESULTS = "prior-results.json"
_STANDING_STATEMENT_SETTINGS = ("basis", "history", "development_source")
_CLEARED = [
    "review_date",
    "prior_estimates",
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
            "amendment",
        )
    ),
    *(f"statement.{key}" for key in Statement.model_fields if key not in _STANDING_STATEMENT_SETTINGS),
]


def clear_last_year(file: EditableYaml, last: Engagement, closing: dict[str, float | None]) -> None:
    """Empty every signature, confirmation, conclusion and statement figure. `closing` joins the history."""
    for path in _CLEARED:
        if file.get(path) is not None:
            file.set(path, None)
    for name, confirmed in last.settings.confirmations:
        if confirmed:
            file.set(["confirmations", name], False)
    if last.settings.actuary.predecessor:
        file.set("actuary.predecessor", "none")
    known = {key: round(amount) for key, amount in closing.items() if amount is not None}
    if known and last.valuation_date.month == 12:
        file.set(["statement", "history", last.valuation_date.year], known)
    file.set("prior_report", PRIOR_RESULTS)


def dated_settings(settings: EngagementFile, methods: Iterable[str]) -> Iterator[str]:
    """Amounts and origin-bound judgments, which are kept but were set for the last valuation."""
    for name, segment in settings.segments.items():
        for basis in BASES:
            chosen = getattr(segment, basis)
            held = {
                "overrides": chosen.overrides,
                "weights": chosen.weights,
                "range": chosen.range,
                "carried": chosen.carried is not None,
            }
            held["expected"] = chosen.expected.by_origin or chosen.expected.loss_cost
            yield from (f"segments.{name}.{basis}.{key}" for key, value in held.items() if value)
    held = {
        "other_items": settings.other_items,
        "other_actuaries": settings.other_actuaries,
        "pool": settings.pool,
        "conclusions.excluded": settings.conclusions.excluded,
    }
    yield from (setting for setting, value in held.items() if value)
    yield from (f"methods.{name}" for name in methods if settings.methods[name])
