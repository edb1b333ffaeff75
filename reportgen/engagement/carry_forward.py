"""What of an engagement's settings passes to the next one, what is cleared, and what must be looked at again."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.engagement.model import Engagement, EngagementFile
from reportgen.engagement.settings.selections import Factors
from reportgen.engagement.settings.statement import Statement
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.triangle import BASES, Book

PRIOR_RESULTS = "prior-results.json"
_STANDING_STATEMENT_SETTINGS = ("basis", "history", "development_source")
_DATED_SELECTIONS = (
    "overrides",
    "weights",
    "range",
    "expected.by_origin",
    "expected.loss_cost",
    "cape_cod.on_level",
)
_CLEARED = [
    "pool.own_surplus",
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
    carried = [["segments", name, basis, "carried"] for name in last.settings.segments for basis in BASES]
    for path in [*(setting.split(".") for setting in _CLEARED), *carried]:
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


def convert_amounts(file: EditableYaml, last: EngagementFile, scale: float) -> None:
    """Bring the segments' amounts to the new data's units."""
    for name, segment in last.segments.items():
        for basis in BASES:
            chosen = getattr(segment, basis)
            amounts: dict[tuple[str, ...], float] = {
                ("expected", "loss_cost", key): cost for key, cost in chosen.expected.loss_cost.items()
            }
            for key, entry in chosen.premium.items():
                amounts |= {("premium", key): entry.amount, ("premium", key, "amount"): entry.amount}
            for key, entry in chosen.overrides.items():
                amounts |= {("overrides", key, kind): value for kind, value in entry if kind != "reason"}
            amounts |= {("range", end): value for end, value in chosen.range or () if end != "reason"}
            for path, amount in amounts.items():
                at = ["segments", name, basis, *path]
                if file.get(at) is not None and not isinstance(file.get(at), dict):
                    converted = float(f"{amount * scale:.15g}")
                    file.set(at, int(converted) if converted.is_integer() else converted)


def dated_settings(file: EditableYaml, last: Engagement, book: Book) -> Iterator[str]:
    """Amounts, and judgments bound to an origin or to the triangle's edge, which were set for the last valuation."""
    settings = last.settings
    for name, segment in settings.segments.items():
        for basis in BASES:
            old, new = (data.get(name, {}).get(basis) for data in (last.book, book))
            keys = list(_DATED_SELECTIONS)
            if old and new and old.shape.ages[-1] != new.shape.ages[-1]:
                # A given tail now starts at another age.
                keys += [
                    f"{measure}.tail"
                    for measure, chosen in getattr(segment, basis)
                    if isinstance(chosen, Factors) and chosen.tail and chosen.tail.factor not in (None, 1)
                ]
            for key in keys:
                if file.get(["segments", name, basis, *key.split(".")]):
                    yield f"segments.{name}.{basis}.{key}"
    for setting in ("other_items", "other_actuaries", "pool", "conclusions.excluded"):
        if file.get(setting):
            yield setting
    yield from (f"methods.{name}" for name, chosen in settings.methods.items() if chosen)
