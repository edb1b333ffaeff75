"""Reserving on a continuous payment curve, with prediction errors (Vera)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.payment_curve.exhibits import exhibits
from reportgen.methods.payment_curve.run import CurveResult, run
from reportgen.methods.payment_curve.settings import CurveSettings


def _contribution(result: CurveResult) -> Contribution:
    offered = {(line.subject.name or "", line.subject.basis): line.ultimate for line in result.lines}
    return Contribution(ultimates={key: values for key, values in offered.items() if key[0]})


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
