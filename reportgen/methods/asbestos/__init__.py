"""Asbestos liabilities from the ground up, checked against benchmarks (Madigan and Metzner)."""

from reportgen.key import BASES
from reportgen.methods.asbestos.exhibits import exhibits
from reportgen.methods.asbestos.run import AsbestosResult, run
from reportgen.methods.asbestos.settings import AsbestosSettings
from reportgen.methods.contract import Contribution, Method, Provision


def _open_items(result: AsbestosResult) -> dict[str, str]:
    settings, needed = result.settings, {}
    for basis in BASES:
        if result.in_engagement and getattr(settings.carried, basis) is None:
            needed[f"carried.{basis}"] = f"Carried asbestos reserves, {basis}"
    for end in ("low", "high"):
        name = f"{end}_factor"
        if getattr(settings, name) is None and any(getattr(item, name) is None for item in settings.accounts):
            needed[name] = f"The {end} ground-up cost of the asbestos accounts"
    if (
        result.netting
        and result.netting.ceded.any()
        and settings.reinsurance
        and settings.reinsurance.uncollectible is None
    ):
        needed["reinsurance.uncollectible"] = "Collectibility of the asbestos cessions"
    if not settings.reason:
        needed["reason"] = "Support for the asbestos assumptions"
    return needed


def _contribution(result: AsbestosResult) -> Contribution:
    settings, title = result.settings, result.masked(result.settings.title)
    conclusions = {basis: getattr(result, basis) for basis in BASES}
    carried = {basis: result.units.to_dollars(item.carried) for basis, item in conclusions.items()}
    # Exhibit B and the opinion are public, so they get carried amounts and never the estimate.
    facts = {
        "net": carried["net"],
        "gross": carried["gross"],
        "parts": list(result.parts),
        "benchmarked": bool(result.benchmarks),
    }
    return Contribution(
        [
            Provision("asbestos", title, basis, item.range, item.carried, is_segment=True)
            for basis, item in conclusions.items()
        ],
        disclosures={} if carried["net"] is None else {"asbestos": carried["net"]},
        public_facts=facts,
        open_items=_open_items(result),
        mask=result.mask if settings.mask_names else None,
    )


METHOD = Method(
    name="asbestos",
    title="Asbestos liabilities",
    source="Madigan and Metzner, Reserving for Asbestos Liabilities, Casualty Actuarial Society",
    settings=AsbestosSettings,
    run=run,
    exhibits=exhibits,
    stage="provision",
    contribution=_contribution,
)
