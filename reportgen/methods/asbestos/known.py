"""The Company's gross liability on insureds and cedants that have given notice."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.distribution import Discrete
from reportgen.calc.special import ground_up
from reportgen.calc.special.coverage import allocate, company_costs
from reportgen.errors import refusal, suggestion
from reportgen.methods.asbestos.account_settings import Account
from reportgen.methods.asbestos.bands import MEDIUM
from reportgen.methods.asbestos.programmes import Programme, programmes
from reportgen.methods.asbestos.settings import AsbestosSettings
from reportgen.methods.shared.masking import Mask


@dataclass(frozen=True, eq=False)
class Projection:
    """Expected amounts by future year, and the model of the number of future claims."""

    closed: Floats
    indemnity: Floats
    legal: Floats
    negative_binomial_p: float | None
    simulated_claims: Mapping[str, float] | None
    profile: str
    claims: ground_up.Claims = field(repr=False)


@dataclass(frozen=True, eq=False)
class Insured:
    """The expected ground-up cost, allocated by year and layer. `unpaid` is the Company's low, medium and high."""

    name: str
    hazard: str
    rule: str
    indemnity: float
    legal: float
    projection: Projection | None
    years: Sequence[int]
    allocated_indemnity: Floats
    allocated_legal: Floats
    unfunded_indemnity: float
    unfunded_legal: float
    company: float
    factors: Floats
    case: float | None
    unpaid: Floats
    programme: Programme = field(repr=False)

    @property
    def ground_up(self) -> float:
        return self.indemnity + self.legal

    @property
    def unfunded(self) -> float:
        return self.unfunded_indemnity + self.unfunded_legal


@dataclass(frozen=True, eq=False)
class Estimated:
    name: str
    accounts: int
    limits: float | None
    ratio_to_limits: float | None
    case: float | None
    unpaid: Floats


@dataclass(frozen=True, eq=False)
class Assumed:
    name: str
    case: float
    ratio: float
    ratio_selected: bool
    reserve_factor: float
    leverage_factor: float
    ibnr: Floats

    @property
    def unpaid(self) -> Floats:
        return self.case + self.ibnr


def _claims(account: Account, settings: AsbestosSettings, place: str) -> tuple[str, ground_up.Claims]:
    name = account.profile or (next(iter(settings.profiles)) if len(settings.profiles) == 1 else "")
    if name not in settings.profiles:
        message = f"There is no profile '{name}'." if name else f"{account.name} needs a profile."
        remedy = suggestion(name, settings.profiles) or "Give its patterns and trends under `profiles`."
        raise refusal("unknown-profile", message, f"{place}.profile", remedy)
    profile, indemnity, legal = settings.profiles[name], account.indemnity_per_claim, account.legal_per_claim
    if indemnity is None or legal is None:
        if not profile.diseases:
            remedy = "Give `indemnity_per_claim` and `legal_per_claim`, or `diseases` in its profile."
            raise refusal("missing-key", f"{account.name} has no cost for a claim.", place, remedy)
        indemnity = sum(item.share * item.indemnity for item in profile.diseases.values())
        legal = sum(item.share * item.legal for item in profile.diseases.values())
    return name, ground_up.Claims(
        account.pending or 0.0, account.future_claims or 0.0,
        floats(profile.filing), floats(profile.closing), floats(profile.pending_closing),
        indemnity, legal, profile.indemnity_trend, profile.legal_trend, profile.first_years, profile.last_years,
        profile.dispersion, profile.last_year_correlation, profile.volatility,
    )  # fmt: skip


def _insured(
    row: int, programme: Programme, settings: AsbestosSettings, seed: int, mask: Mask
) -> tuple[Insured, Floats]:
    """The account, and the Company's cost in each trial: in one trial, if it is not simulated."""
    account, cover, place = settings.accounts[row], programme.cover, f"accounts.{row}"
    indemnity, legal, projection, trials = account.indemnity or 0.0, account.legal or 0.0, None, None
    if account.pending is not None:
        profile, claims = _claims(account, settings, place)
        by_year, counted = ground_up.expected(claims), None
        indemnity, legal = float(by_year[1].sum()), float(by_year[2].sum())
        if settings.simulation:
            generator = np.random.default_rng([seed, 1, row])
            counts, *trials = ground_up.simulate(claims, settings.simulation.trials, generator)
            counted = {"mean": float(counts.mean()), "95": float(np.quantile(counts, 0.95))}
        projection = Projection(*by_year, claims.p, counted, mask(profile), claims)
    if legal and not indemnity:
        message = f"{account.name} has legal costs but no indemnity for them to follow."
        raise refusal(
            "no-indemnity", message, place, "Allocate them yourself and enter the result under `groups`."
        )
    central = floats([indemnity]), floats([legal])
    paid, costs = (amounts[0] for amounts in allocate(*central, cover))
    low = next(item for item in (account.low_factor, settings.low_factor, 1.0) if item is not None)
    factors = floats([low, 1.0, account.high_factor or settings.high_factor or 1.0])
    drawn = trials or central
    company = {factor: company_costs(factor * drawn[0], factor * drawn[1], cover) for factor in set(factors)}
    rule = (
        "occurrences" if cover.occurrences else cover.rule + ("_primary_first" if cover.primary_first else "")
    )
    insured = Insured(
        name=mask(account.name),
        hazard=account.hazard,
        rule=rule,
        indemnity=indemnity,
        legal=legal,
        projection=projection,
        years=programme.years,
        allocated_indemnity=paid,
        allocated_legal=costs,
        unfunded_indemnity=_left(indemnity, paid),
        unfunded_legal=_left(legal, costs),
        company=float(((paid + costs) * cover.shares).sum()),
        factors=factors,
        case=account.case,
        unpaid=floats([company[factor].mean() for factor in factors]),
        programme=programme,
    )
    return insured, company[1.0]


def _left(whole: float, placed: Floats) -> float:
    left = whole - float(placed.sum())
    return left if left > 1e-12 * whole else 0.0


def insureds(
    settings: AsbestosSettings, seed: int, mask: Mask
) -> tuple[list[Insured], dict[float, Discrete]]:
    """The modeled accounts, largest first, and the distribution of their total at each correlation."""
    found, simulation = [], settings.simulation
    together = None
    if simulation:
        generator = np.random.default_rng([seed, 0])
        together = ground_up.Aggregate(sorted(simulation.correlations), simulation.trials, generator)
    for row, programme in enumerate(programmes(settings)):
        insured, costs = _insured(row, programme, settings, seed, mask)
        found.append(insured)
        if together:
            together.add(np.broadcast_to(costs, together.common.shape))
    totals = together.totals if together else {}
    outcomes = {correlation: Discrete.of(values, "outcomes") for correlation, values in totals.items()}
    return sorted(found, key=lambda item: -item.unpaid[MEDIUM]), outcomes


def estimated(settings: AsbestosSettings, mask: Mask) -> list[Estimated]:
    found = []
    for group in settings.groups:
        unpaid, ratio = group.values, None
        if group.limits and group.sample_limits:
            ratio = float(unpaid[MEDIUM]) / group.sample_limits
            unpaid = unpaid * group.limits / group.sample_limits
        found.append(Estimated(mask(group.name), group.accounts, group.limits, ratio, group.case, unpaid))
    return found


def assumed(settings: AsbestosSettings, mask: Mask) -> list[Assumed]:
    """IBNR = case x the cedant's ceded IBNR / ceded case x reserve factor x leverage factor x inadequacy."""
    found = []
    for item in settings.cedants:
        assert settings.inadequacy
        ratio = (item.ceded_ibnr or 0.0) / (item.ceded_case or 1.0) if item.ratio is None else item.ratio
        factors = item.reserve_factor, item.leverage_factor
        ibnr = item.case * ratio * factors[0] * factors[1] * settings.inadequacy.values
        found.append(Assumed(mask(item.name), item.case, ratio, item.ratio is not None, *factors, ibnr))
    return found
