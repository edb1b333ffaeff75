"""Gross IBNR for defendants that have yet to give notice, by each approach that is given."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from reportgen.arrays import Floats, floats, share
from reportgen.calc.special import unknown_defendants as calc
from reportgen.errors import refusal
from reportgen.methods.asbestos.bands import MEDIUM
from reportgen.methods.asbestos.ibnr_settings import AccountBased, Candidate, PolicyBased, PureIbnr

APPROACH_TITLES = {
    "account_based": "Burn rates by layer",
    "policy_based": "Loss cost on adjusted exposure",
    "defendants": "Frequency and severity",
    "load": "Judgmental load",
}


@dataclass(frozen=True, eq=False)
class Burn:
    """By layer. `selected` and `ibnr` have a row of low, medium and high for each."""

    bounds: Floats
    accounts: int
    giants: int
    losses: Floats
    pooled: Floats
    by_report_year: Mapping[int, Floats]
    selected: Floats
    sources: Sequence[str]
    exposure: Floats
    exposure_outside: float
    ibnr: Floats


@dataclass(frozen=True)
class Exposed:
    attachment: float
    count: float
    limit: float
    probability: float
    adjusted: float
    liability: float | None


@dataclass(frozen=True, eq=False)
class LossCost:
    known: Sequence[Exposed]
    candidates: Sequence[Exposed]
    observed_factor: float | None
    factor: Floats | None
    trended_factor: Floats
    exposure: float


@dataclass(frozen=True, eq=False)
class Unknown:
    """`emergence` is the trended reporting pattern, and `by_year` the medium IBNR that follows it."""

    approaches: Mapping[str, Floats]
    used: Sequence[str]
    total: Floats
    emergence: Floats | None
    emergence_factor: float | None
    by_year: Mapping[str, Floats]
    burn: Burn | None
    loss_cost: LossCost | None


def _account_counts(settings: PureIbnr) -> tuple[int, dict[int, int]]:
    rows = [row for row in settings.losses if not row.giant]
    years = [row.report_year for row in rows if row.report_year]
    listed = {year: years.count(year) for year in sorted(set(years))}
    by_year = (
        dict(sorted((listed | settings.accounts).items())) if isinstance(settings.accounts, dict) else listed
    )
    count = settings.accounts if isinstance(settings.accounts, int) else sum(by_year.values()) or len(rows)
    if count < max(len(rows), 1) or any(number < listed.get(year, 1) for year, number in by_year.items()):
        remedy = "List the known accounts under `losses`, and count every one of them."
        message = "There are no accounts, or fewer than the losses listed."
        raise refusal("bad-value", message, "pure_ibnr.accounts", remedy)
    # One count for all years says nothing of any one of them.
    return count, {} if isinstance(settings.accounts, int) or not years else by_year


def _burn(settings: PureIbnr, given: AccountBased, emergence: float) -> Burn:
    bounds, rows = floats(given.layers), [row for row in settings.losses if not row.giant]
    losses, (count, by_year) = floats([row.loss for row in rows]), _account_counts(settings)
    pooled = calc.burn_rates(losses, count, bounds)
    selected: list[Floats] = []
    sources = []
    for rate, chosen in zip(pooled, given.selected or [None] * len(pooled), strict=True):
        if chosen is None and not rate and selected and given.extrapolation is not None:
            selected.append(selected[-1] * given.extrapolation)
            sources.append("Extrapolated")
        else:
            selected.append(chosen.values if chosen else np.full(3, rate))
            sources.append("Selected" if chosen else "Pooled")
    attachments, limits, weights = floats(
        [(item.attachment, item.limit, item.count * item.share) for item in settings.candidates]
    ).T
    exposure = calc.layer_exposure(attachments, limits, weights, bounds)
    outside = float(limits @ weights - exposure.sum())
    return Burn(
        bounds=bounds,
        accounts=count,
        giants=len(settings.losses) - len(rows),
        losses=calc.layer_losses(losses, bounds).sum(axis=1),
        pooled=pooled,
        by_report_year={
            year: calc.burn_rates(
                floats([row.loss for row in rows if row.report_year == year]), number, bounds
            )
            for year, number in by_year.items()
        },
        selected=floats(selected),
        sources=sources,
        exposure=exposure,
        exposure_outside=outside if outside > 1e-9 * exposure.sum() else 0.0,
        ibnr=floats(selected) * exposure[:, None] * emergence,
    )


def _exposed(rows: Sequence[Candidate], settings: PureIbnr, place: str) -> list[Exposed]:
    losses = floats([row.loss for row in settings.losses if not row.giant])
    attachments = floats([row.attachment for row in rows])
    interpolated = None
    if len(losses):
        with_nil = np.pad(losses, (0, _account_counts(settings)[0] - len(losses)))
        interpolated = calc.pierce_probabilities(with_nil, attachments)
    found = []
    for index, row in enumerate(rows):
        if (chance := row.probability) is None:
            if interpolated is None:
                remedy = "Give its `probability`, or the known accounts' `losses`."
                message = "The chance that a loss reaches this policy is not known."
                raise refusal("missing-key", message, f"pure_ibnr.{place}.{index}", remedy)
            chance = float(interpolated[index])
        limit, liability = row.limit * row.share, getattr(row, "liability", None)
        found.append(Exposed(row.attachment, row.count, limit, chance, row.count * limit * chance, liability))
    return found


def _loss_cost(settings: PureIbnr, given: PolicyBased, emergence: float) -> LossCost:
    known = _exposed(given.known, settings, "policy_based.known")
    candidates = _exposed(settings.candidates, settings, "candidates")
    observed = share(sum(row.liability for row in given.known), sum(row.adjusted for row in known))
    if given.trended_factor:
        factor, trended = None, given.trended_factor.values
    elif given.factor or observed is not None:
        factor = given.factor.values if given.factor else np.full(3, observed)
        trended = factor * emergence
    else:
        message = "The known policies have no adjusted exposure."
        raise refusal("zero-divisor", message, "pure_ibnr.policy_based.known", "Select a `factor`.")
    return LossCost(known, candidates, observed, factor, trended, sum(row.adjusted for row in candidates))


def unknown(settings: PureIbnr, direct: Floats, case: float | None) -> Unknown:
    """`direct` and `case` are the known direct accounts' unpaid amounts and case reserves."""
    pattern = (
        calc.emergence(floats(settings.reporting), settings.trend or 0.0) if settings.reporting else None
    )
    emergence = 1.0 if pattern is None else float(pattern.sum())
    burn = _burn(settings, settings.account_based, emergence) if settings.account_based else None
    cost = _loss_cost(settings, settings.policy_based, emergence) if settings.policy_based else None
    approaches = {}
    if burn:
        approaches["account_based"] = burn.ibnr.sum(axis=0)
    if cost:
        approaches["policy_based"] = cost.trended_factor * cost.exposure
    by_year = (
        {}
        if pattern is None
        else {name: ends[MEDIUM] * pattern / emergence for name, ends in approaches.items()}
    )
    if new := settings.defendants:
        approaches["defendants"] = new.per_year.values * new.years * new.cost.values
    if load := settings.load:
        if load.of == "ibner" and case is None:
            remedy = "Give every account and group its `case`, or set `of: liability`."
            raise refusal("missing-key", "A load on IBNER needs the case reserves.", "pure_ibnr.load", remedy)
        base = np.maximum(direct - (case or 0.0), 0) if load.of == "ibner" else direct
        approaches["load"] = load.factor.values * base
    total = np.sum([approaches[name] for name in settings.used], axis=0)
    factor = None if pattern is None else emergence
    return Unknown(approaches, settings.used, total, pattern, factor, by_year, burn, cost)


def cautions(found: Unknown) -> Iterator[str]:
    if burn := found.burn:
        if ((burn.selected[:, MEDIUM] == 0) & (burn.exposure > 0)).any():
            yield "A layer in which future defendants have cover has a burn rate of zero, so it adds no IBNR."
        if burn.exposure_outside:
            yield "Some cover of future defendants lies outside the layers studied, and adds no IBNR by burn rates."
    if cost := found.loss_cost:
        for rows in (cost.known, cost.candidates):
            ranked = sorted((row.attachment, -row.probability) for row in rows)
            if any(upper[1] < lower[1] for lower, upper in pairwise(ranked)):
                yield "The chance that a loss reaches a policy rises with its attachment in places, which it should not."
    if not {"load", "defendants"} & set(found.used):
        yield "Pure IBNR covers the likely defendants listed, with no load for those that are wholly unknown."
