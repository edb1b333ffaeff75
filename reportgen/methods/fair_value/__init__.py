"""Fair value of unpaid losses: present value plus the cost of holding capital."""

from reportgen.methods.contract import Method
from reportgen.methods.fair_value.exhibits import exhibits
from reportgen.methods.fair_value.run import run
from reportgen.methods.fair_value.settings import FairValueSettings

METHOD = Method(
    name="fair-value",
    title="Fair value of unpaid claims",
    source="Fair Value Accounting for Property-Casualty Insurance Liabilities, Casualty Actuarial Society",
    settings=FairValueSettings,
    run=run,
    exhibits=exhibits,
    after=("discounting", "risk-margin"),
    contribution=lambda result: result.bridge.contribution,
)
