"""Standard errors of the chain ladder, to ultimate and over one year."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.mack.exhibits import exhibits
from reportgen.methods.mack.run import MackResult, MackSettings, run


def _contribution(result: MackResult) -> Contribution:
    return Contribution(
        is_unstable=result.is_unstable,
        outcomes={}
        if result.is_unstable
        else result.scope.net_total(f"Mack, {result.measure}", result.distribution),
        public_facts={},
    )


METHOD = Method(
    name="mack",
    title="Mack standard errors",
    source="Mack, ASTIN Bulletin, 1993 and 1999, and CAS Forum, 1994; Merz and Wüthrich, CAS E-Forum, 2008",
    settings=MackSettings,
    run=run,
    exhibits=exhibits,
    contribution=_contribution,
)
