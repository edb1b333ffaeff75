"""Unpaid adjusting and other expenses (Conger and Nolibos)."""

from reportgen.methods.contract import Contribution, Method, Provision
from reportgen.methods.ulae.exhibits import exhibits
from reportgen.methods.ulae.run import UlaeResult, run
from reportgen.methods.ulae.settings import UlaeSettings


def _contribution(result: UlaeResult) -> Contribution:
    settings, needed = result.settings, {}
    if result.in_engagement and settings.carried is None:
        needed["carried"] = "Carried adjusting expense"
    if len(result.estimates) > 1 and settings.gross_carried is None:
        needed["gross_carried"] = "Carried adjusting expense, direct and assumed"
    judged = settings.ratios or settings.weights or settings.low is not None or settings.high is not None
    if judged and not settings.reason:
        needed["reason"] = "Reason for the adjusting expense selections"
    provisions = [
        Provision(
            "ulae",
            settings.title,
            basis,
            item.range,
            item.carried,
            f"{result.approach_title} approach.",
            is_expense=True,
        )
        for basis, item in result.estimates.items()
    ]
    return Contribution(provisions, open_items=needed)


METHOD = Method(
    name="ulae",
    title="Unpaid claim handling expenses",
    source="Conger and Nolibos, Estimating ULAE Liabilities: Rediscovering and Expanding Kittel’s Approach, Casualty Actuarial Society",
    settings=UlaeSettings,
    run=run,
    exhibits=exhibits,
    stage="provision",
    contribution=_contribution,
)
