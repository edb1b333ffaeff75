"""A bond insurer's IBNR, and the loss coverage of its asset-backed pools (McNichols)."""

from reportgen.methods.contract import Contribution, Method, Provision
from reportgen.methods.financial_guaranty.exhibits import exhibits
from reportgen.methods.financial_guaranty.run import GuarantyResult, run
from reportgen.methods.financial_guaranty.settings import GuarantySettings

NAME = "financial-guaranty"


def _open_items(result: GuarantyResult) -> dict[str, str]:
    settings, needed = result.settings, {}
    if result.estimates and not settings.reason:
        needed["reason"] = "Basis of the guaranty loss ratio, emergence pattern and selections"
    if settings.pools and not settings.pools.reason:
        needed["pools.reason"] = "Basis of the pool selections and rating scale"
    if result.estimates and result.in_engagement and settings.carried_ibnr is None:
        needed["carried_ibnr"] = "Carried guaranty IBNR"
    if settings.gross and result.in_engagement and settings.gross.carried_ibnr is None:
        needed["gross.carried_ibnr"] = "Carried guaranty IBNR, direct and assumed"
    if result.lacks_gross:
        needed["gross"] = "Guaranty premium and losses before reinsurance, or that none is ceded"
    return needed


def _contribution(result: GuarantyResult) -> Contribution:
    provisions = [
        Provision(
            NAME, result.settings.title, basis, item.unpaid, item.carried, item.support, is_segment=True
        )
        for basis, item in result.estimates.items()
        if item.unpaid
    ]
    return Contribution(provisions, public_facts={} if provisions else None, open_items=_open_items(result))


METHOD = Method(
    name=NAME,
    title="Financial guaranty reserves",
    source="McNichols, Monoline Insurance & Financial Guaranty Reserving, Casualty Actuarial Society",
    settings=GuarantySettings,
    run=run,
    exhibits=exhibits,
    stage="provision",
    contribution=_contribution,
)
