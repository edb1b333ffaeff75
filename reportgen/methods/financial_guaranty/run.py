"""The calculation of `financial-guaranty`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.arrays import Floats, difference
from reportgen.errors import refusal
from reportgen.formats import Units
from reportgen.key import BASES, Basis
from reportgen.methods.context import Context
from reportgen.methods.financial_guaranty.emergence import Emergence, emergence
from reportgen.methods.financial_guaranty.measures import Measured, measure
from reportgen.methods.financial_guaranty.pool_coverage import Monitored, monitor
from reportgen.methods.financial_guaranty.portfolio import Estimate, Experience, estimate, industry_experience
from reportgen.methods.financial_guaranty.projections import Projected, project
from reportgen.methods.financial_guaranty.settings import GuarantySettings


@dataclass(frozen=True, eq=False)
class GuarantyResult:
    """`years` is on `basis`, which is gross only in an engagement that has no net data."""

    basis: Basis
    estimates: Mapping[Basis, Estimate]
    emergence: Emergence | None
    industry: Mapping[str, Experience]
    # The loss ratio less the industry's direct one.
    load: float | None
    projections: Projected | None
    pools: Monitored | None
    measures: Measured | None
    in_engagement: bool
    lacks_gross: bool
    settings: GuarantySettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def lead(self) -> Estimate | None:
        return self.estimates.get(self.basis)

    @property
    def gross_below_net(self) -> bool:
        net, gross = (item.unpaid if (item := self.estimates.get(basis)) else None for basis in BASES)
        return bool(net and gross and gross.best < net.best)

    @property
    def differs_from_industry(self) -> bool:
        return self.load is not None and round(self.load * 1000) != 0

    @property
    def holds_no_load(self) -> bool:
        return self.load is not None and self.load < 0.0005


def _estimates(
    settings: GuarantySettings, pattern: Floats, ratio: float | None, basis: Basis, context: Context
) -> dict[Basis, Estimate]:
    day = context.valuation_date
    found = {basis: estimate(settings, pattern, ratio, settings.approach, day)}
    if gross := settings.gross:
        if basis == "gross":
            remedy = "Give the gross figures under `years`."
            raise refusal("no-such-basis", "The engagement has no net data.", "gross", remedy)
        own = ratio if gross.loss_ratio is None else gross.loss_ratio
        found["gross"] = estimate(gross, pattern, own, settings.approach, day, "gross.")
    elif settings.gross_equals_net:
        found["gross"] = found[basis]
    return found


def _check_case_reserves(estimates: Mapping[Basis, Estimate]) -> None:
    for item, place in zip(estimates.values(), ("years", "gross.years"), strict=False):
        if item.case is None:
            remedy = "Add a column `paid`, or give `case_reserves`."
            raise refusal("missing-input", "The unpaid amount needs case reserves.", place, remedy)


def run(settings: GuarantySettings, context: Context) -> GuarantyResult:
    industry, pattern = industry_experience(settings.industry), emergence(settings)
    observed = industry["direct"].ratio if industry else None
    ratio = observed if settings.loss_ratio is None else settings.loss_ratio
    basis: Basis = "gross" if context.on("gross") and not context.on() else "net"
    estimates = (
        _estimates(settings, pattern.shares, ratio, basis, context) if pattern and settings.years else {}
    )
    if context.segments:
        _check_case_reserves(estimates)
    selected = estimates[basis].ibnr.best if estimates else None
    return GuarantyResult(
        basis=basis,
        estimates=estimates,
        emergence=pattern,
        industry=industry,
        load=difference(ratio, observed),
        projections=project(settings.projections, pattern.shares, ratio)
        if settings.projections and pattern
        else None,
        pools=monitor(settings.pools) if settings.pools else None,
        measures=measure(settings.measures, selected, settings.carried_ibnr) if settings.measures else None,
        in_engagement=bool(context.segments),
        lacks_gross=bool(estimates and context.on("gross")) and "gross" not in estimates,
        settings=settings,
        units=context.units,
    )
