"""The over-dispersed Poisson bootstrap of the chain ladder."""

from reportgen.methods.bootstrap.exhibits import exhibits
from reportgen.methods.bootstrap.run import BootstrapResult, BootstrapSettings, run
from reportgen.methods.contract import Contribution, Method


def _contribution(result: BootstrapResult) -> Contribution:
    return Contribution(
        is_unstable=result.is_unstable,
        outcomes={}
        if result.is_unstable
        else result.scope.net_total(f"Bootstrap, {result.measure}", result.distribution),
        public_facts={"beside_mack": result.beside_mack},
    )


METHOD = Method(
    name="bootstrap",
    title="Bootstrap of the chain ladder",
    source="England and Verrall, Stochastic Claims Reserving in General Insurance, 2002; England, Insurance: Mathematics and Economics, 2002",
    settings=BootstrapSettings,
    run=run,
    exhibits=exhibits,
    after=("mack",),
    contribution=_contribution,
)
