"""The statutory unearned premium reserve for long-duration contracts (Lusk)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.unearned_premium.exhibits import CREDIT_TITLES, exhibits
from reportgen.methods.unearned_premium.run import PremiumResult, run
from reportgen.methods.unearned_premium.settings import PremiumSettings

_CHECK_THE_RULES = (
    "The unearned premium tests follow SSAP No. 65 as codified in 2001. Does the current manual agree?"
)


def _contribution(result: PremiumResult) -> Contribution:
    settings, dollars = result.settings, result.units.to_dollars
    secured = result.has_deductibles and settings.deductibles_secured
    needed = {
        "carried": (settings.carried is None, "Carried unearned premium on long-duration contracts"),
        "invested_assets": (
            result.funded_share is None,
            "Invested assets and loss reserves for the asset test",
        ),
        "loss_reserve_credits": (
            settings.loss_reserve_credits is None,
            "Reductions in the loss reserves of long-duration contracts",
        ),
        "security": (secured and not settings.security, "How the security for deductibles was judged"),
        "collectibility": (
            result.has_deductibles and not settings.collectibility,
            "Comment on the collectibility of deductibles",
        ),
    }
    carried = {
        "long_duration_gross": dollars(settings.carried),
        "long_duration_net": dollars(result.carried_net),
    }
    losses = settings.loss_reserve_credits
    facts = {
        "contracts": settings.contracts,
        "gross": dollars(settings.carried),
        "ceded": dollars(settings.ceded),
        "net": dollars(result.carried_net),
        "shortfall": dollars(result.shortfall),
        "investment_income": dollars(result.investment_income),
        "credits": [
            (title, dollars(result.credits[key]), dollars(getattr(losses, key, None)))
            for key, title in CREDIT_TITLES.items()
        ],
        "collectibility": settings.collectibility,
    }
    return Contribution(
        disclosures={key: amount for key, amount in carried.items() if amount is not None},
        public_facts=facts,
        open_items={name: label for name, (missing, label) in needed.items() if missing},
        questions={} if settings.rules.model_fields_set else {"rules": _CHECK_THE_RULES},
    )


METHOD = Method(
    name="unearned-premium",
    title="Unearned premium on long-duration contracts",
    source="Lusk, Unearned Premium Reserve for Long-Term Policies, Casualty Actuarial Society, on SSAP No. 65",
    settings=PremiumSettings,
    run=run,
    exhibits=exhibits,
    contribution=_contribution,
)
