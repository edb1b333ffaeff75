"""Each line's contribution to risk-adjusted company value, with no allocation of capital (after Venter 2003)."""

from reportgen.methods.contract import Method
from reportgen.methods.value_impact.exhibits import exhibits
from reportgen.methods.value_impact.run import run
from reportgen.methods.value_impact.settings import ValueSettings

METHOD = Method(
    name="value-impact",
    title="Value added by line",
    source="Formulas written for the proposal in Venter, Evaluating Individual Unit Profitability via Value Impact, CAS Forum, 2003",
    settings=ValueSettings,
    run=run,
    exhibits=exhibits,
    for_management=True,
)
