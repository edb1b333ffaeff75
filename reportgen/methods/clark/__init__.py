"""Growth-curve reserving by maximum likelihood (Clark 2003)."""

from reportgen.methods.clark.exhibits import exhibits
from reportgen.methods.clark.run import ClarkResult, run
from reportgen.methods.clark.settings import ClarkSettings
from reportgen.methods.contract import Contribution, Method
from reportgen.methods.shared.each_segment import on_every_origin


def _contribution(result: ClarkResult) -> Contribution:
    return Contribution(
        ultimates={
            line.subject.key: on_every_origin(
                line.subject, line.origins, line.ultimate - line.not_yet_incurred
            )
            for line in result.lines
            if line.subject.name
        }
    )


METHOD = Method(
    name="clark",
    title="Growth-curve estimate",
    source="Clark, LDF Curve-Fitting and Stochastic Reserving: A Maximum Likelihood Approach, CAS Forum, Fall 2003",
    settings=ClarkSettings,
    run=run,
    exhibits=exhibits,
    stage="indication",
    contribution=_contribution,
)
