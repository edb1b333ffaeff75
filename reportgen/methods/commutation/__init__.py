"""The lump sum for which reserves can be taken back, or taken over, at a target return (Feldblum)."""

from reportgen.methods.commutation.exhibits import exhibits
from reportgen.methods.commutation.run import CommutationResult, run
from reportgen.methods.commutation.settings import CommutationSettings
from reportgen.methods.contract import Contribution, Method


def _contribution(result: CommutationResult) -> Contribution:
    cedant, reinsurer = result.cedant, result.reinsurer
    items = cedant.tax.open_items(result.tax_rules)
    if reinsurer and reinsurer.tax != cedant.tax:
        items |= reinsurer.tax.open_items(result.tax_rules, "reinsurer.tax")
    if cedant.tax_basis == "assumed":
        items["tax_factors"] = "The tax discount factors, or a rate for them"
    return Contribution(open_items=items)


METHOD = Method(
    name="commutation",
    title="Commutation price",
    source="Feldblum, The Pricing of Commutations, Casualty Actuarial Society",
    settings=CommutationSettings,
    run=run,
    exhibits=exhibits,
    after=("investment-yield",),
    contribution=_contribution,
)
