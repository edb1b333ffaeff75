"""Reserving on a continuous payment curve, with prediction errors (Vera)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.payment_curve.exhibits import exhibits
from reportgen.methods.payment_curve.run import CurveResult, run
from reportgen.methods.payment_curve.settings import CurveSettings
from reportgen.methods.shared.each_segment import on_every_origin


def _contribution(result: CurveResult) -> Contribution:
    offered = {
        line.subject.key: on_every_origin(line.subject, line.origins, line.ultimate)
        for line in result.lines
        if line.subject.name
    }
    return Contribution(ultimates=offered)


METHOD = Method(
    name="payment-curve",
    title="Payment-curve estimate",
    source="Vera, A Generic Claims Reserving Model: A Fundamental Risk Analysis, Casualty Actuarial Society",
    settings=CurveSettings,
    run=run,
    exhibits=exhibits,
    stage="indication",
    contribution=_contribution,
)
