"""The reserve for uncollectible reinsurance, by simulating reinsurers' failures (Pastor)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.uncollectible_reinsurance.exhibits import exhibits
from reportgen.methods.uncollectible_reinsurance.run import CreditResult, run
from reportgen.methods.uncollectible_reinsurance.settings import CreditSettings


def _contribution(result: CreditResult) -> Contribution:
    settings, standard = result.settings, result.materiality
    # No reinsurer is named in public, and no estimate is given.
    facts = {
        "carried": result.units.to_dollars(settings.carried),
        "material": None if standard is None else result.mean - (settings.carried or 0) >= standard,
        "partial": bool(result.unassigned),
    }
    needed = {} if settings.reason else {"reason": "Source of the probabilities of failure"}
    return Contribution(public_facts=facts, open_items=needed)


METHOD = Method(
    name="uncollectible-reinsurance",
    title="Uncollectible reinsurance",
    source="Pastor, A Statistical Simulation Approach for Estimating the Reserve for Uncollectible Reinsurance, Casualty Actuarial Society",
    settings=CreditSettings,
    run=run,
    exhibits=exhibits,
    contribution=_contribution,
)
