"""The amounts of Exhibits A and B, from the statement as entered and from methods that compute them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass

from reportgen.calc.opinion.schedule_p import part_1_reserves
from reportgen.engagement.filing_year import FilingYear
from reportgen.engagement.settings.statement import Statement


def statement_amounts(
    statement: Statement, rules: FilingYear, computed: Mapping[str, float]
) -> dict[str, float | None]:
    """An entered amount wins over Part 1's, and that over a method's. None is unknown."""
    derived = dict(computed)
    if statement.part_1_totals:
        reserves = asdict(part_1_reserves(statement.part_1_totals))
        # Part 1's columns are before nontabular discount, and page 3 is after it.
        derived |= {
            key: value
            for key, value in reserves.items()
            if "gross" in key or not statement.nontabular_discount
        }
        if 23 in statement.part_1_totals:
            derived["salvage_subrogation"] = statement.part_1_totals[23] * 1000
    amounts: dict[str, float | None] = {}
    for key in [*rules.exhibit_a, *rules.exhibit_b]:
        if key in Statement.model_fields:
            entered = getattr(statement, key)
            entered = sum(item.amount for item in entered) if isinstance(entered, list) else entered
            amounts[key] = derived.get(key) if entered is None else entered
    return amounts


@dataclass(frozen=True)
class Disagreement:
    key: str
    caption: str
    entered: float
    computed: float


def disagreements(
    statement: Statement, rules: FilingYear, computed: Mapping[str, float], rounding: float
) -> list[Disagreement]:
    """Entered amounts that differ from a method's by more than `rounding`."""
    captions = {key: line.caption for key, line in {**rules.exhibit_a, **rules.exhibit_b}.items()}
    captions["net_risk_margin"] = "Explicit risk margin, net"
    entered = statement_amounts(statement, rules, {}) | {"net_risk_margin": statement.net_risk_margin}
    return [
        Disagreement(key, captions[key], amount, value)
        for key, value in computed.items()
        if (amount := entered.get(key)) is not None and abs(amount - value) > rounding
    ]
