"""A distribution of outcomes from the spread of reserving methods (Hayne 2003)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.method_variability.exhibits import exhibits
from reportgen.methods.method_variability.run import VariabilityResult, run
from reportgen.methods.method_variability.settings import VariabilitySettings


def _contribution(result: VariabilityResult) -> Contribution:
    return Contribution(outcomes={"Spread of methods": result.outcomes} if result.is_net_total else {})


METHOD = Method(
    name="method-variability",
    title="Variability from the spread of methods",
    source="Hayne, Measurement of Reserve Variability, CAS Forum, 2003",
    settings=VariabilitySettings,
    run=run,
    exhibits=exhibits,
    contribution=_contribution,
)
