"""The loss ratio and combined ratio that earn a target return on capital (Feldblum and Thandi)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.pricing.exhibits import exhibits
from reportgen.methods.pricing.run import PricingResult, run
from reportgen.methods.pricing.settings import PricingSettings


def _contribution(result: PricingResult) -> Contribution:
    assumed = (
        {"tax_factors": "The tax discount factors, or a rate for them"}
        if result.tax_basis == "assumed"
        else {}
    )
    return Contribution(open_items=result.tax.open_items(result.tax_rules) | assumed)


METHOD = Method(
    name="pricing",
    title="Target combined ratio",
    source="Feldblum and Thandi, Financial Pricing Models for Property-Casualty Insurance Products: Implementation and Presentation",
    settings=PricingSettings,
    run=run,
    exhibits=exhibits,
    after=("investment-yield",),
    contribution=_contribution,
)
