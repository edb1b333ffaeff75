"""Return on marginal capital, the best mix of lines, and an allocation that agrees with both (Meyers 2003)."""

from reportgen.methods.capital_economics.exhibits import exhibits
from reportgen.methods.capital_economics.run import run
from reportgen.methods.capital_economics.settings import EconomicsSettings
from reportgen.methods.contract import Method

METHOD = Method(
    name="capital-economics",
    title="Return on capital by line",
    source="Meyers, The Economics of Capital Allocation, CAS Forum, 2003",
    settings=EconomicsSettings,
    run=run,
    exhibits=exhibits,
    for_management=True,
)
