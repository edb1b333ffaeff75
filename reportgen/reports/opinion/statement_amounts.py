"""The amounts of Exhibits A and B, from the statement as entered and from methods that compute them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from reportgen.reports.opinion.filing_year import FilingYear
from reportgen.reports.opinion.settings.statement import Statement


def statement_amounts(
    statement: Statement, rules: FilingYear, computed: Mapping[str, float]
) -> dict[str, float | None]:
    """The statement's own amount wins over a method's. None is unknown."""
    keys = [key for key in [*rules.exhibit_a, *rules.exhibit_b] if key in Statement.model_fields]
    return {key: computed.get(key) if (own := statement.amount(key)) is None else own for key in keys}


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
