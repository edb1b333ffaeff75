"""The lump sum for which reserves can be taken back, or taken over, at a target return (Feldblum)."""

from reportgen.methods.commutation.exhibits import exhibits
from reportgen.methods.commutation.run import CommutationResult, run
from reportgen.methods.commutation.settings import CommutationSettings
from reportgen.methods.contract import Contribution, Method
from reportgen.methods.shared.return_terms import open_items


def _contribution(result: CommutationResult) -> Contribution:
    cedant, reinsurer = result.cedant, result.reinsurer
    items = open_items(cedant.tax, result.tax_rules, cedant.tax_basis)
    if reinsurer and (reinsurer.tax.year != cedant.tax.year or "tax.confirmed" not in items):
        items |= reinsurer.tax.open_items(result.tax_rules, "reinsurer.tax")
    return Contribution(open_items=items)


METHOD = Method(
    name="commutation",
    title="Commutation price",
    source="Feldblum, The Pricing of Commutations, Casualty Actuarial Society",
    settings=CommutationSettings,
    run=run,
    exhibits=exhibits,
    for_management=True,
    after=("investment-yield",),
    contribution=_contribution,
)
