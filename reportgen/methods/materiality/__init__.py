"""Materiality, ranges and margins measured by the coefficient of estimation (Bass and Khury 2003)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.materiality.exhibits import exhibits
from reportgen.methods.materiality.run import MaterialityResult, run
from reportgen.methods.materiality.settings import MaterialitySettings


def _contribution(result: MaterialityResult) -> Contribution:
    unexplained = result.needs_explanation and not result.settings.explanation
    return Contribution(
        public_facts={"meaning": result.meaning} if result.settings.in_opinion else None,
        open_items={"explanation": "Why the estimate lies so far from the mean"} if unexplained else {},
    )


METHOD = Method(
    name="materiality",
    title="Materiality and the coefficient of estimation",
    source="Bass and Khury, A Probabilistic Framework for Evaluating Materiality and Variability in Loss Reserve Estimates, CAS Forum, Fall 2003",
    settings=MaterialitySettings,
    run=run,
    exhibits=exhibits,
    contribution=_contribution,
)
