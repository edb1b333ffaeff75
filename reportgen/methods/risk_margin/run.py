"""The calculation of `risk-margin`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, difference, floats, total
from reportgen.calc.cashflows import CashFlows
from reportgen.calc.margins import risk_margins as calc
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.formats import Units, listing, ordinal, rate
from reportgen.methods.context import Context
from reportgen.methods.risk_margin.settings import AccidentYear, RiskMarginSettings
from reportgen.methods.risk_margin.spread import Spread, spread_of
from reportgen.methods.shared.bridge import Bridge, Valuation, join_bridge
from reportgen.methods.shared.unpaid_payments import ceded_payments, interest_rate, lead_basis, payouts_of
from reportgen.periods import PRIOR

# The Canadian standard of 1993, as Philbrick reports it.
CANADIAN_RANGES = {"claims": (0.0, 0.15), "reinsurance": (0.0, 0.25), "interest": (0.005, 0.02)}


@dataclass(frozen=True)
class Concept:
    title: str
    kind: str
    margin: float


@dataclass(frozen=True)
class Row:
    """An accident year or a basis. `new_basis` stays the booked amount for a year not yet converted."""

    title: str
    nominal: float
    discounted: float
    narrow: float
    surplus: float
    prior_margin: float | None = None
    booked: float | None = None
    new_basis: float | None = None
    gain: float | None = None


@dataclass(frozen=True, eq=False)
class RiskMarginResult:
    standard: calc.Standard
    cv: float | None
    margins: calc.Margins
    liability: float
    liability_less_nominal: float
    required_assets: float
    concepts: Mapping[str, Concept]
    canadian: Mapping[str, float] | None
    balance_sheets: calc.BalanceSheets
    income: calc.Income
    capital_call: float
    # Yearly profit on the same premium and assets, under each way of reserving.
    profits: Mapping[str, Floats]
    steady_state: Mapping[str, float] | None
    by_basis: Sequence[Row]
    accident_years: Sequence[Row]
    transition_gain: float | None
    release: Mapping[str, Floats] | None
    profit_timing: calc.Emergence | None
    held_margin: float | None
    warnings: Sequence[str]
    # The statements with no revision, to mark what changed.
    expected: tuple[calc.BalanceSheets, calc.Income] = field(repr=False)
    spread: Spread | None = field(repr=False)
    settings: RiskMarginSettings = field(repr=False)
    units: Units = field(repr=False)
    bridge: Bridge = field(repr=False)


def _concepts(
    settings: RiskMarginSettings, flows: CashFlows, run: calc.Margins, spread: Spread | None
) -> Iterator[tuple[str, Concept]]:
    value, equivalent = float(run.discounted[0]), "Certainty equivalent (narrow)"
    yield (
        "narrow",
        Concept(
            f"Narrow margin, for a {rate(settings.target_return)} return", equivalent, float(run.narrow[0])
        ),
    )
    if settings.transfer_price is not None:
        yield (
            "transfer_price",
            Concept("Transfer price less present value", equivalent, settings.transfer_price - value),
        )
    if settings.adjusted_rate is not None:
        yield (
            "adjusted_rate",
            Concept(
                f"Discounting at {rate(settings.adjusted_rate)}",
                equivalent,
                flows.present_value(settings.adjusted_rate) - value,
            ),
        )
    if settings.asset_factor:
        yield "broad", Concept("Selected asset factor", "Ruin theory (broad)", float(run.broad[0]))
    if spread:
        level = ordinal(100 * settings.percentile)
        yield (
            "deficit",
            Concept(
                f"Expected deficit of {rate(settings.deficit_ratio)}",
                "Ruin theory (broad)",
                (spread.deficit_factor(settings.deficit_ratio) - 1) * value,
            ),
        )
        yield (
            "ruin",
            Concept(
                f"Ruin probability of {rate(settings.ruin_probability)}",
                "Ruin theory (broad)",
                (spread.factor_at(1 - settings.ruin_probability) - 1) * value,
            ),
        )
        above = spread.factor_at(settings.percentile) - 1
        yield "percentile", Concept(f"{level} percentile, discounted", "Probability interval", above * value)
        yield (
            "percentile_nominal",
            Concept(f"{level} percentile, nominal", "Probability interval", above * flows.total),
        )
        if settings.variance_multiplier is not None:
            yield (
                "variance",
                Concept(
                    "In proportion to variance",
                    "Relative measure",
                    settings.variance_multiplier * (spread.cv * value) ** 2,
                ),
            )
    yield "implicit", Concept("Implicit in not discounting", "Relative measure", flows.total - value)


def _canadian(
    settings: RiskMarginSettings, flows: CashFlows, interest: float, ceded: Floats | None
) -> dict[str, float] | None:
    given = settings.canadian
    if given is None:
        return None
    ceded = ceded if given.ceded is None else floats(given.ceded)
    if ceded is None and given.reinsurance:
        raise refusal(
            "missing-input",
            "There are no ceded payments for the reinsurance margin.",
            "canadian",
            "Give `ceded`, or `reinsurance: 0`.",
        )
    value = flows.present_value(interest)
    parts = {
        "claims": given.claims * value,
        "reinsurance": 0.0
        if ceded is None
        else given.reinsurance * CashFlows.yearly(ceded, settings.timing).present_value(interest),
        "interest": flows.present_value(interest - given.interest) - value,
    }
    return parts | {"provision": sum(parts.values())}


def _row(title: str, payments: Floats, standard: calc.Standard, age: int = 0) -> Row:
    run = calc.margins(payments, standard, age)
    return Row(
        title, *(float(values[0]) for values in (run.nominal, run.discounted, run.narrow, run.surplus))
    )


def _analyzed_years(context: Context) -> list[AccidentYear]:
    """The covered segments' payments by origin year. Carried amounts are used only where they add to the segment's."""
    basis = lead_basis(context)
    rows: dict[str, list[tuple[Floats, float]]] = {}
    for item in context.on(basis):
        if item.selected and item.name not in context.totals[basis].left_out:
            booked = item.data.latest("incurred") - item.data.latest("paid")
            ties = item.carried is not None and np.isclose(booked.sum(), item.carried)
            years = ([PRIOR] if item.data.prior else []) + [
                str(origin.start // 12) for origin in item.data.origins
            ]
            for year, payments, amount in zip(years, item.selected.payments, booked, strict=True):
                rows.setdefault(year, []).append((payments, amount if ties else np.nan))
    return [
        AccidentYear.model_construct(
            year=year,
            payments=CashFlows.combined(
                CashFlows.yearly(payments) for payments, _ in rows[year]
            ).amounts.tolist(),
            booked=total([amount for _, amount in rows[year]]),
        )
        for year in sorted(rows, key=lambda year: (year != PRIOR, year))
    ]


def _schedule(settings: RiskMarginSettings, context: Context, standard: calc.Standard) -> Iterator[Row]:
    years = settings.accident_years or ([] if settings.lines else _analyzed_years(context))
    names = [item.year for item in years]
    if settings.first_converted is not None and settings.first_converted not in names:
        remedy = suggestion(settings.first_converted, names) or "Give `accident_years`."
        raise refusal(
            "unknown-origin",
            f"There is no accident year '{settings.first_converted}'.",
            "first_converted",
            remedy,
        )
    first = names.index(settings.first_converted) if settings.first_converted else 0
    for index, item in enumerate(years):
        row = _row(
            item.year, floats(item.payments), standard, len(years) - index if settings.accident_years else 0
        )
        new = row.discounted + row.narrow if index >= first else item.booked
        yield replace(
            row,
            prior_margin=item.prior_margin,
            booked=item.booked,
            new_basis=new,
            gain=difference(item.booked, new),
        )


def _revisions(settings: RiskMarginSettings, payments: Floats) -> dict[int, Floats]:
    revised, known = {}, payments
    for index, item in sorted(enumerate(settings.revisions), key=lambda pair: pair[1].year):
        closed = np.pad(known, (0, item.year))[: item.year - 1]
        # Half a unit lets an engagement's payments be copied from the exhibit.
        if not np.allclose(item.payments[: item.year - 1], closed, atol=0.0 if settings.lines else 0.5):
            message = f"This changes a payment made before year {item.year}."
            raise refusal(
                "closed-year",
                message,
                f"revisions.{index}.payments",
                f"Start it with {listing(f'{amount:g}' for amount in closed)}.",
            )
        known = revised[item.year] = floats(np.append(closed, item.payments[item.year - 1 :]))
    return revised


def _warnings(settings: RiskMarginSettings, standard: calc.Standard) -> Iterator[str]:
    if (standard.factors < 1).any():
        yield "The required assets are below the discounted losses, so margins are negative."
    if standard.target_return < standard.rate:
        yield "The required return is below the risk-free rate, which reverses the sign of the narrow margin."
    for name, (low, high) in CANADIAN_RANGES.items():
        if settings.canadian and not low <= getattr(settings.canadian, name) <= high:
            yield f"The Canadian {name} margin is outside the range of {rate(low)} to {rate(high)} that applied in 1993."


def run(settings: RiskMarginSettings, context: Context) -> RiskMarginResult:
    payments = CashFlows.combined(item.flows for item in payouts_of(settings.lines, context)).by_year()
    if payments.sum() <= 0:
        raise NotApplicable("the payments add to zero or less")
    interest = interest_rate(settings.rate, context, "rate")
    spread = spread_of(settings, context, float(payments.sum()))
    flows = CashFlows.yearly(payments, settings.timing)
    factors = settings.asset_factor
    if spread and not factors:
        at_ruin = spread.factor_at(1 - settings.ruin_probability)
        factors = [at_ruin if settings.standard == "ruin" else spread.deficit_factor(settings.deficit_ratio)]
    standard = calc.Standard(interest, settings.target_return, floats(factors), settings.timing)
    margins = calc.margins(payments, standard)
    value, narrow, broad = (
        float(values[0]) for values in (margins.discounted, margins.narrow, margins.broad)
    )
    sheets, income = calc.statements(payments, standard, _revisions(settings, payments), settings.earmarked)
    ceded = None if settings.lines else ceded_payments(context)
    canadian, concepts = (
        _canadian(settings, flows, interest, ceded),
        dict(_concepts(settings, flows, margins, spread)),
    )
    years = list(_schedule(settings, context, standard))
    by_basis = []
    if ceded is not None and ceded.any():
        gross = CashFlows.combined([CashFlows.yearly(payments), CashFlows.yearly(ceded)]).amounts
        by_basis = [
            _row(title, amounts, standard)
            for title, amounts in (("Direct and assumed", gross), ("Ceded", ceded), ("Net", payments))
        ]
    bases = {"narrow": ("With the narrow margin", narrow), "broad": ("With the broad margin", broad)}
    if spread:
        bases["percentile"] = (
            f"At the {ordinal(100 * settings.percentile)} percentile",
            concepts["percentile"].margin,
        )
    if canadian:
        bases["canadian"] = ("With the Canadian provision", canadian["provision"])
    rows = [
        Valuation(title, interest, value, margin) for title, margin in [("Discounted", 0.0), *bases.values()]
    ]
    before_margin, timing = income.net_income - income.change_in_margin, settings.profit_timing
    return RiskMarginResult(
        standard=standard,
        cv=spread.cv if spread else None,
        spread=spread,
        margins=margins,
        liability=value + narrow,
        liability_less_nominal=value + narrow - flows.total,
        required_assets=value + broad,
        concepts=concepts,
        canadian=canadian,
        balance_sheets=sheets,
        income=income,
        capital_call=float(np.maximum(income.paid_in, 0).sum()),
        profits={
            "nominal": before_margin - income.change_in_discount,
            "discounted": before_margin,
            "with_margin": income.net_income,
        },
        steady_state=calc.steady_state(payments, standard) if settings.steady_state else None,
        by_basis=by_basis,
        accident_years=years,
        transition_gain=total([row.gain for row in years]) if years else None,
        release=calc.release_schedules(margins, settings.release.life, settings.release.decay)
        if settings.release
        else None,
        profit_timing=calc.profit_emergence(
            timing.loss, timing.profit, timing.years, interest, timing.reserve_rate
        )
        if timing
        else None,
        held_margin=bases[settings.held][1] if settings.held else None,
        warnings=list(_warnings(settings, standard)),
        expected=calc.statements(payments, standard, {}, settings.earmarked),
        settings=settings,
        units=context.units,
        bridge=join_bridge("risk-margin", context, flows.total, rows),
    )
