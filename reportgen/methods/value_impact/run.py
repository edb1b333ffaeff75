"""Discount each event, weight it by the company's result, and net each line's losses against its premium."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, floats, share
from reportgen.calc.capital import value as calc
from reportgen.calc.capital.scenarios import Scenarios
from reportgen.errors import refusal
from reportgen.formats import Units
from reportgen.methods.context import Context
from reportgen.methods.value_impact.events import events_of
from reportgen.methods.value_impact.settings import TransformSettings, ValueSettings

STRENGTHS = (0.5, 0.75, 1.0, 1.5, 2.0)
WORST_EVENTS = 10
# Among many events, a charge that mostly comes from this few is noise.
FEW_EVENTS, MANY_EVENTS = 5, 100


@dataclass(frozen=True, eq=False)
class LineValue:
    name: str
    premium: float
    expected_loss: float
    transformed_loss: float
    risk_charge: float
    expected_profit: float
    value: float
    value_to_premium: float | None
    rank: int
    profit_option: float
    guarantee_cost: float
    capped_guarantee_cost: float | None
    standalone_value: float
    payment_basis_value: float | None
    transformed_payments: Floats


@dataclass(frozen=True, eq=False)
class Event:
    label: str
    probability: float
    losses: Floats
    total: float
    factor: float


@dataclass(frozen=True, eq=False)
class ValueResult:
    """`by_strength` has a row of line values for each multiple of the transform in `strengths`."""

    lines: Sequence[LineValue]
    company_value: float
    expected_profit: float
    risk_charge: float
    times: Floats
    event_count: int
    worst_events: Sequence[Event]
    strengths: Sequence[float]
    by_strength: Floats
    sign_changes: Sequence[str]
    ranks_change: bool
    # The company's lowest and highest value over those strengths.
    company_range: tuple[float, float]
    market_driven: bool
    includes_reserves: bool
    # falling_factors, beyond_table, enlarged_recoveries, few_events
    cautions: Sequence[str]
    from_engagement: bool
    left_out: Mapping[str, str]
    drivers: Floats = field(repr=False)
    factors: Floats = field(repr=False)
    settings: ValueSettings = field(repr=False)
    units: Units = field(repr=False)

    @property
    def losing(self) -> list[LineValue]:
        return [line for line in self.lines if line.value < 0]

    @property
    def profitable_yet_losing(self) -> list[str]:
        return [line.name for line in self.losing if line.expected_profit > 0]

    @property
    def rate_range(self) -> tuple[float, float]:
        return min(self.settings.risk_free), max(self.settings.risk_free)

    @property
    def total_changes_sign(self) -> bool:
        return self.company_range[0] < 0 < self.company_range[1]


def _transform(given: TransformSettings) -> calc.Transform:
    if given.wang is not None:
        return calc.WangShift(given.wang)
    return calc.FactorTable(
        floats([point.loss for point in given.table]), floats([point.factor for point in given.table])
    )


def _cautions(transform: calc.Transform, events: Scenarios, drivers: Floats, factors: Floats) -> list[str]:
    extra = np.sort(events.probabilities * np.maximum(factors - 1, 0) * np.abs(events.totals))
    found = {"few_events": len(extra) >= MANY_EVENTS and extra[-FEW_EVENTS:].sum() > extra.sum() / 2}
    if isinstance(transform, calc.FactorTable):
        found["falling_factors"] = (np.diff(transform.values) < 0).any()
        found["beyond_table"] = drivers.max() > transform.losses[-1]
        found["enlarged_recoveries"] = (events.losses[factors > 1] < 0).any()
    return [name for name, applies in found.items() if applies]


def run(settings: ValueSettings, context: Context) -> ValueResult:
    given = events_of(settings, context)
    table, premiums, size = given.table, given.premiums, len(given.premiums)
    if len(settings.risk_free) not in (1, len(given.times)):
        message = f"There are {len(settings.risk_free)} rates for {len(given.times)} payment times."
        raise refusal("bad-rates", message, "risk_free", "Give one rate, or one for each time.")
    discounts, chances = (1 + floats(settings.risk_free)) ** -given.times, table.scenarios.probabilities
    events = Scenarios(np.column_stack([given.payments(line) @ discounts for line in range(size)]), chances)
    transform, cap = _transform(settings.transform), settings.guarantee_cap
    drivers = events.totals if table.market_loss is None else table.market_loss
    factors = transform.factors(drivers, chances)
    expected, transformed = events.means, calc.transformed_losses(events, factors)
    values, alone = premiums - transformed, premiums - calc.standalone_losses(events, transform)
    profits, guarantees = calc.options(events, premiums, transform, factors)
    capped = None if cap is None else calc.options(events, premiums, transform, factors, cap)[1]
    lines = [
        LineValue(
            name=name,
            premium=float(premiums[at]),
            expected_loss=float(expected[at]),
            transformed_loss=float(transformed[at]),
            risk_charge=float(transformed[at] - expected[at]),
            expected_profit=float(premiums[at] - expected[at]),
            value=float(values[at]),
            value_to_premium=share(values[at], premiums[at]),
            rank=1 + int((values > values[at]).sum()),
            profit_option=float(profits[at]),
            guarantee_cost=float(guarantees[at]),
            capped_guarantee_cost=None if capped is None else float(capped[at]),
            standalone_value=float(alone[at]),
            payment_basis_value=float(
                premiums[at] - calc.payment_basis_losses(given.payments(at), chances, discounts, transform)
            )
            if isinstance(transform, calc.FactorTable)
            else None,
            transformed_payments=(chances * factors) @ given.payments(at),
        )
        for at, name in enumerate(table.names)
    ]
    tested = floats(
        [
            premiums - calc.transformed_losses(events, transform.scaled(strength).factors(drivers, chances))
            for strength in STRENGTHS
        ]
    )
    totals = events.totals
    return ValueResult(
        lines=lines,
        company_value=float(values.sum()),
        expected_profit=float((premiums - expected).sum()),
        risk_charge=float((transformed - expected).sum()),
        times=given.times,
        event_count=len(chances),
        worst_events=[
            Event(
                table.labels[at] if table.labels else f"{at + 1:,}",
                chances[at],
                events.losses[at],
                totals[at],
                factors[at],
            )
            for at in np.argsort(-drivers, kind="stable")[:WORST_EVENTS]
        ],
        strengths=STRENGTHS,
        by_strength=tested,
        sign_changes=[
            name for name, own in zip(table.names, tested.T, strict=True) if own.min() < 0 < own.max()
        ],
        ranks_change=len({tuple(np.argsort(row, kind="stable")) for row in tested}) > 1,
        company_range=(float(tested.sum(axis=1).min()), float(tested.sum(axis=1).max())),
        market_driven=table.market_loss is not None,
        includes_reserves=given.from_engagement or any(line.reserves for line in settings.lines),
        cautions=_cautions(transform, events, drivers, factors),
        from_engagement=given.from_engagement,
        left_out=given.left_out,
        drivers=drivers,
        factors=factors,
        settings=settings,
        units=context.units,
    )
