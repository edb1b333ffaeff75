"""Risk margins on discounted reserves, and the accounts that release them (Philbrick 1994)."""

from dataclasses import replace

from reportgen.formats import ordinal
from reportgen.methods.contract import Contribution, Method
from reportgen.methods.risk_margin.exhibits import exhibits
from reportgen.methods.risk_margin.run import RiskMarginResult, run
from reportgen.methods.risk_margin.settings import RiskMarginSettings


def _contribution(result: RiskMarginResult) -> Contribution:
    dollars = result.units.to_dollars(result.held_margin)
    if dollars is None:
        return result.bridge.contribution
    # The amount is a known share of the estimate, so the opinion gets only the basis.
    facts = {"held": result.settings.held, "percentile": ordinal(100 * result.settings.percentile)}
    return replace(result.bridge.contribution, disclosures={"net_risk_margin": dollars}, public_facts=facts)


METHOD = Method(
    name="risk-margin",
    title="Risk margins",
    source="Philbrick, Accounting for Risk Margins, CAS Forum, Spring 1994, with its errata",
    settings=RiskMarginSettings,
    run=run,
    exhibits=exhibits,
    after=("discounting",),
    contribution=_contribution,
)
