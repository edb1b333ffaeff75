"""The calculation of `uncollectible-reinsurance`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, difference, floats, share, total
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.distribution import Discrete
from reportgen.calc.margins import reinsurer_credit as calc
from reportgen.errors import NotApplicable, refusal
from reportgen.formats import Units
from reportgen.methods.context import Context
from reportgen.methods.shared.unpaid_payments import ceded_payments
from reportgen.methods.uncollectible_reinsurance.settings import CreditSettings, Reinsurer

LEVELS = (0.5, 0.75, 0.9, 0.95, 0.99, 0.995)
# Paths x years x reinsurers.
MOST_STEPS = 300_000_000


@dataclass(frozen=True)
class Debtor:
    """The three `rate_on` figures apply the yearly expected loss rate with no simulation."""

    name: str
    rating: str
    recoverable: float
    offsets: float
    unsecured: float
    mean: float
    loss_rate: float
    rate_on_recoverable: float
    rate_on_unsecured: float
    rate_compounded: float
    schedule_f: float | None


@dataclass(frozen=True, eq=False)
class CreditResult:
    mean: float
    standard_error: float
    probability_of_loss: float
    probability_of_failure: float
    percentiles: Mapping[float, float]
    recoverable: float
    unsecured: float
    mean_to_recoverable: float | None
    mean_to_unsecured: float | None
    mean_to_surplus: float | None
    # Largest mean first.
    reinsurers: Sequence[Debtor]
    schedule_f: float | None
    carried_less_mean: float | None
    materiality: float | None
    probability_material: float | None
    # The share of the engagement's ceded claims that no reinsurer was given.
    unassigned: float
    path_of: str | None
    path: calc.Paths | None
    seed: int
    crowded_ratings: Sequence[str]
    exposures: Mapping[str, calc.Exposure]
    outcomes: Discrete = field(repr=False)
    settings: CreditSettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def understates(self) -> bool:
        return self.settings.failure == "passing" and self.settings.defaults == "billed_again"

    @property
    def secured_yet_losing(self) -> list[str]:
        return [debtor.name for debtor in self.reinsurers if debtor.mean and not debtor.unsecured]


def _ceded(context: Context) -> Floats:
    """A year in which net payments exceed gross has no recovery; the other years shrink to keep the total."""
    if not context.segments:
        raise refusal(
            "no-payments",
            "A `share` needs net and gross loss data.",
            "reinsurers",
            "Give `recoveries` or `contracts`.",
        )
    ceded = ceded_payments(context)
    if ceded is None or ceded.sum() <= 0:
        raise NotApplicable(
            "the analysis has no gross estimate above the net one to share among the reinsurers"
        )
    return floats(np.maximum(ceded, 0) * ceded.sum() / np.maximum(ceded, 0).sum())


def _recoveries(item: Reinsurer, ceded: Floats) -> Floats:
    if item.contracts:
        return CashFlows.combined(
            CashFlows.yearly(part.pattern).scaled(part.ceded * part.share) for part in item.contracts
        ).amounts
    return floats(item.recoveries if item.share is None else item.share * ceded)


def _exposures(settings: CreditSettings, context: Context) -> list[calc.Exposure]:
    ceded = _ceded(context) if any(item.share is not None for item in settings.reinsurers) else floats([])
    flows = [_recoveries(item, ceded) for item in settings.reinsurers]
    years, exposures = max(map(len, flows)), []
    for item, recoveries in zip(settings.reinsurers, flows, strict=True):
        due = np.pad(recoveries, (0, years - len(recoveries)))
        due[0] += item.balance
        offsets = item.offsets * np.cumsum(due[::-1])[::-1] / (due.sum() or 1)
        if item.later_offsets is not None:
            offsets = np.pad([item.offsets, *item.later_offsets], (0, years))[:years]
        failures = [
            calc.Failure(way.probability, way.lost, way.up_to or way.lost)
            for way in settings.ratings[settings.rating_of(item)]
            if way.probability
        ]
        exposures.append(calc.Exposure(floats(due), floats(offsets), failures))
    return exposures


def _debtor(item: Reinsurer, exposure: calc.Exposure, mean: float, settings: CreditSettings) -> Debtor:
    recoverable, rules, rate = float(exposure.due.sum()), settings.schedule_f, exposure.loss_rate
    unsecured, provision = max(recoverable - item.offsets, 0.0), None
    if item.authorized is not None:
        slow = item.overdue_ratio >= rules.slow_pay_ratio
        provision = calc.schedule_f(
            recoverable, item.offsets, item.overdue + item.disputed, item.authorized, slow, rules.charge
        )
    return Debtor(
        item.name,
        settings.rating_of(item),
        recoverable,
        item.offsets,
        unsecured,
        mean,
        rate,
        rate * recoverable,
        rate * unsecured,
        exposure.compounded_loss,
        provision,
    )


def run(settings: CreditSettings, context: Context) -> CreditResult:
    exposures, names = _exposures(settings, context), [item.name for item in settings.reinsurers]
    years = len(exposures[0].due)
    if settings.paths > (most := MOST_STEPS // (years * len(names))):
        raise refusal(
            "too-large",
            "That is too many paths for so many reinsurers and years.",
            "paths",
            f"Set `paths` to {most:,} or fewer.",
        )
    weights = (settings.industry_memory, settings.industry_weight, settings.reinsurer_memory)
    model = calc.Model(
        *weights,
        settings.failure == "permanent",
        settings.defaults == "billed_again",
        settings.offsets == "used_once",
    )
    found = calc.simulate(exposures, model, settings.paths, context.seed)
    rows = zip(settings.reinsurers, exposures, found.means.tolist(), strict=True)
    debtors = sorted((_debtor(*row, settings) for row in rows), key=lambda item: -item.mean)
    path_of, path = debtors[0].name, found.examples.get(names.index(debtors[0].name))
    if replay := settings.replay:
        if {len(replay.industry), len(replay.own), len(replay.trigger)} != {years}:
            raise refusal(
                "wrong-length",
                f"The recoveries run for {years} years.",
                "replay",
                "Give that many numbers in each list.",
            )
        industry, own, trigger = (
            floats(values)[:, None] for values in (replay.industry, replay.own, replay.trigger)
        )
        path_of = replay.reinsurer
        path = calc.follow(
            exposures[names.index(path_of)], model, calc.industry_effect(industry, model), own, trigger
        ).one(0)
    outcomes = Discrete.of(found.totals, "outcomes")
    mean, recoverable, unsecured = (
        outcomes.mean,
        sum(item.recoverable for item in debtors),
        sum(item.unsecured for item in debtors),
    )
    shares = [item.share for item in settings.reinsurers]
    return CreditResult(
        mean=mean,
        standard_error=float(found.totals.std(ddof=1) / settings.paths**0.5),
        probability_of_loss=float((found.totals > 1e-12 * recoverable).mean()),
        probability_of_failure=found.failure_probability,
        percentiles={
            level: outcomes.quantile(level) for level in sorted({*LEVELS, settings.confidence or 0.5})
        },
        recoverable=recoverable,
        unsecured=unsecured,
        mean_to_recoverable=share(mean, recoverable),
        mean_to_unsecured=share(mean, unsecured),
        mean_to_surplus=share(mean, context.surplus),
        reinsurers=debtors,
        schedule_f=total([item.schedule_f for item in debtors]),
        carried_less_mean=difference(settings.carried, mean),
        materiality=context.materiality,
        probability_material=None
        if context.materiality is None
        else float((found.totals > context.materiality).mean()),
        unassigned=round(max(difference(1.0, total(shares)) or 0.0, 0.0), 6),
        path_of=path_of if path else None,
        path=path,
        seed=context.seed,
        crowded_ratings=[
            name for name, ways in settings.ratings.items() if sum(way.probability for way in ways) > 0.5
        ],
        exposures=dict(zip(names, exposures, strict=True)),
        outcomes=outcomes,
        settings=settings,
        units=context.units,
    )
