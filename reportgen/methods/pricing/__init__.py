"""The loss ratio and combined ratio that earn a target return on capital (Feldblum and Thandi)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.pricing.exhibits import exhibits
from reportgen.methods.pricing.run import PricingResult, run
from reportgen.methods.pricing.settings import PricingSettings
from reportgen.methods.shared.return_terms import open_items


def _contribution(result: PricingResult) -> Contribution:
    return Contribution(open_items=open_items(result.tax, result.tax_rules, result.tax_basis))


METHOD = Method(
    name="pricing",
    title="Target combined ratio",
    source="Feldblum and Thandi, Financial Pricing Models for Property-Casualty Insurance Products: Implementation and Presentation",
    settings=PricingSettings,
    run=run,
    exhibits=exhibits,
    for_management=True,
    after=("investment-yield",),
    contribution=_contribution,
)
