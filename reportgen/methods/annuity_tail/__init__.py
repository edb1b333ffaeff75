"""A paid tail factor from the durations of claims (Corro 2003)."""

from reportgen.methods.annuity_tail.exhibits import exhibits
from reportgen.methods.annuity_tail.run import TailResult, run
from reportgen.methods.annuity_tail.settings import TailSettings
from reportgen.methods.contract import Contribution, Method


def _contribution(result: TailResult) -> Contribution:
    assumed = any(line.assumed for line in result.lines)
    return Contribution(
        tails={(line.subject.key, "paid"): line.tail for line in result.lines if line.subject.name},
        open_items={"long_claims": "How long the long claims stay open"} if assumed else {},
    )


METHOD = Method(
    name="annuity-tail",
    title="Tail factor from claim durations",
    source="Corro, Annuity Densities with Application to Tail Development, Casualty Actuarial Society, 2003",
    settings=TailSettings,
    run=run,
    exhibits=exhibits,
    stage="indication",
    contribution=_contribution,
)
