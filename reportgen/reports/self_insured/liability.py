"""What to book: unpaid claims by program year, with their administration, and at each confidence level."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.distribution import Distribution, Shifted
from reportgen.key import GROSS, NET
from reportgen.periods import PRIOR
from reportgen.reports.self_insured.settings import Funding
from reportgen.study.model import Study
from reportgen.study.segment.estimate import Estimate

# Half of the work on a claim is done by the time that it has a case reserve.
WORK_LEFT_ON_CASE = 0.5


@dataclass(frozen=True)
class Level:
    """`confidence` is None for the expected amount."""

    confidence: float | None
    factor: float
    nominal: float
    discounted: float | None
    # Whichever of the two the program books and funds on.
    amount: float


def levels_of(
    losses: float,
    outcomes: Distribution | None,
    loaded: float,
    fixed: float,
    discount: float | None,
    chosen: Funding,
) -> list[Level]:
    """Expected first. `loaded` is the losses with their administration, which rises with them; `fixed` does not."""
    factors: dict[float | None, float] = {None: 1.0}
    if outcomes and losses > 0:
        factors |= {level: outcomes.quantile(level) / losses for level in chosen.shown_levels}
    found = []
    for confidence, factor in factors.items():
        nominal = loaded * factor + fixed
        discounted = None if discount is None else nominal * discount
        amount = discounted if chosen.discounted and discounted is not None else nominal
        found.append(Level(confidence, factor, nominal, discounted, amount))
    return found


def at_level(levels: Sequence[Level], confidence: float | None) -> Level | None:
    return next((item for item in levels if item.confidence == confidence), None)


def discount_factor(flows: CashFlows, rate: float | None) -> float | None:
    return None if rate is None else flows.present_value(rate) / flows.total if flows.total > 0 else 1.0


@dataclass(frozen=True, eq=False)
class Year:
    """Over all segments. An item with no triangle has a row of its own, with NaN for its parts."""

    label: str
    case: float
    ibnr: float
    losses: float
    administration: float
    total: float
    current: float
    long_term: float
    # Expected from excess insurers, on top of `total`.
    excess: float
    # Each segment's row for it.
    rows: Sequence[tuple[Estimate, int]] = field(default=(), repr=False)


@dataclass(frozen=True, eq=False)
class Liability:
    """In the data's units, net of excess insurance and undiscounted unless a name says otherwise."""

    years: Sequence[Year]
    # Its payments in each twelve months that follow.
    payments: Floats
    discount_factor: float | None
    levels: Sequence[Level]
    # The share of outcomes that the expected amount covers, and that the assets cover.
    expected_confidence: float | None
    assets: float | None
    assets_confidence: float | None
    carried: float | None
    # `estimated` with its IBNR, `reported` for case reserves alone, or None with no gross data.
    excess_basis: str | None
    # Reasonable estimates of `booked`.
    low: float
    high: float

    def summed(self, figure: str) -> float:
        own = [year for year in self.years if year.rows or figure not in ("case", "ibnr")]
        return float(sum(getattr(year, figure) for year in own))

    @property
    def total(self) -> float:
        return self.levels[0].nominal

    @property
    def booked(self) -> float:
        return self.levels[0].amount

    @property
    def other(self) -> float:
        return sum(year.total for year in self.years if not year.rows)


def by_year(lines: Sequence[Estimate]) -> Iterator[tuple[str, list[tuple[Estimate, int]]]]:
    if prior := [(line, 0) for line in lines if line.data.prior]:
        yield PRIOR, prior
    for origin in sorted({origin for line in lines for origin in line.data.origins}):
        yield (
            origin.label,
            [(line, line.data.labels.index(origin.label)) for line in lines if origin in line.data.origins],
        )


def _administration(line: Estimate, share: float) -> Floats:
    return share * np.maximum(line.unpaid - (1 - WORK_LEFT_ON_CASE) * np.nan_to_num(line.case), 0)


def _payments(line: Estimate, share: float) -> Floats:
    """By row and year. Administration is paid as the losses are, or at once where none are left to pay."""
    unpaid = line.unpaid[:, None]
    first = np.arange(line.payments.shape[1]) == 0
    pattern = np.where(unpaid != 0, line.payments / np.where(unpaid != 0, unpaid, 1), first)
    return floats(line.payments + _administration(line, share)[:, None] * pattern)


def _excess(study: Study, lines: Sequence[Estimate]) -> tuple[str | None, dict[str, Floats]]:
    """Without a gross estimate for every segment, only what the case reserves show."""
    pairs = [
        (line, gross)
        for line in lines
        if line.basis == NET and (gross := study.by_key.get(line.key.on(GROSS)))
    ]
    if not pairs or any(net.data.labels != gross.data.labels for net, gross in pairs):
        return None, {}
    if all(gross.total_unpaid is not None for _, gross in pairs):
        return "estimated", {net.name: gross.unpaid - net.unpaid for net, gross in pairs}
    return "reported", {net.name: gross.case - net.case for net, gross in pairs}


def liability_of(study: Study, chosen: Funding) -> Liability | None:
    totals = study.totals.get(study.lead_basis)
    if not totals or totals.omitted or not totals.estimates or not totals.range:
        return None
    lines, share = totals.estimates, chosen.administration.share or 0.0
    paying = {line.name: _payments(line, share) for line in lines}
    flows = CashFlows.combined(CashFlows.yearly(table.sum(axis=0)) for table in paying.values())
    pattern = flows.amounts / flows.total if flows.total > 0 else floats(flows.times < 1)
    excess_basis, excess = _excess(study, lines)

    years = []
    for label, rows in by_year(lines):
        case, ibnr, losses, handling, current, ceded = floats([
            (line.case[row], line.ibnr[row], line.unpaid[row], _administration(line, share)[row],
             paying[line.name][row, 0], excess[line.name][row] if line.name in excess else 0.0)
            for line, row in rows
        ]).sum(axis=0).tolist()  # fmt: skip
        whole = losses + handling
        years.append(Year(label, case, ibnr, losses, handling, whole, current, whole - current, ceded, rows))
    for item in totals.lines:
        if not item.estimate:
            whole = item.unpaid or 0.0
            now = whole * float(pattern[0])
            years.append(Year(item.title, np.nan, np.nan, whole, 0.0, whole, now, whole - now, 0.0))

    fixed, discount = totals.provided, discount_factor(flows, chosen.rate)
    losses, loaded = totals.unpaid - fixed, sum(year.total for year in years if year.rows)
    outcomes = totals.outcomes and Shifted(totals.outcomes, -fixed)
    levels = levels_of(losses, outcomes, loaded, fixed, discount, chosen)
    basis = discount if chosen.discounted and discount else 1.0
    assets, has_levels = study.units.from_dollars(chosen.assets), len(levels) > 1
    low, high = (
        end / totals.unpaid if totals.unpaid > 0 else 1.0 for end in (totals.range.low, totals.range.high)
    )
    return Liability(
        years=years,
        payments=flows.amounts + fixed * pattern,
        discount_factor=discount,
        levels=levels,
        expected_confidence=outcomes.cdf(losses) if outcomes and has_levels else None,
        assets=assets,
        assets_confidence=outcomes.cdf((assets / basis - fixed) * losses / loaded)
        if outcomes and has_levels and assets is not None
        else None,
        carried=study.units.from_dollars(chosen.carried),
        excess_basis=excess_basis,
        low=levels[0].amount * low,
        high=levels[0].amount * high,
    )
