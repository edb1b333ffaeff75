"""The present value of unpaid claims at a rate or on a yield curve, and the discount that the company takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from reportgen.arrays import Floats, floats, share, total
from reportgen.calc.cashflows import CashFlows
from reportgen.chart import Axis, Bars, Chart, Series
from reportgen.errors import refusal, suggestion
from reportgen.exhibit import Column, Table, column_of, labels
from reportgen.fields import Rows, Settings, Several, Text, required, setting
from reportgen.formats import Units, number, percent
from reportgen.methods.context import Context
from reportgen.methods.contract import Contribution, Method
from reportgen.methods.shared.bridge import Bridge, Valuation, join_bridge
from reportgen.methods.shared.unpaid_payments import (
    Interest,
    LevelRate,
    PaymentLine,
    Payout,
    Years,
    check_distinct,
    engagement_payouts,
    lead_basis,
    payouts_of,
)

SHIFTS = {
    -0.02: "2 points lower",
    -0.01: "1 point lower",
    0.0: "As selected",
    0.01: "1 point higher",
    0.02: "2 points higher",
}
CHART_YEARS = 15
BASIS_TITLES = {"net": "Net of reinsurance", "gross": "Direct and assumed", "given": ""}


class SpotRate(Settings):
    term: Years = required("Years to payment.")
    rate: Interest = required("The annual effective spot rate for that term.")


class CarriedDiscount(Settings):
    segments: Several[Text] = setting(list, "The segments and items that it discounts; all by default.")
    kind: Literal["nontabular", "tabular"] = setting("nontabular", "Its line in Exhibit B.")
    authority: Text = required("The rule or permitted practice that allows it, as a phrase.")


class DiscountSettings(Settings):
    rate: Interest | None = setting(None, "One annual effective rate.")
    curve: Rows[SpotRate] = setting(list, "Spot rates: linear between terms and flat beyond them.")
    rate_source: Text | None = setting(None, "Where the rate or curve comes from, as a phrase.")
    lines: list[PaymentLine] = setting(list, "Payments to value; the engagement's by default.")
    carried_discount: CarriedDiscount | None = setting(
        None, "Only if the company discounts its carried reserves."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.rate is None) == (not self.curve):
            raise ValueError("give either `rate` or `curve`")
        if self.lines and self.carried_discount:
            raise ValueError("`carried_discount` works on an engagement's segments; remove it or `lines`")
        check_distinct([f"term {point.term:g}" for point in self.curve] + [line.name for line in self.lines])
        return self

    def spot_rates(self, times: Floats) -> Floats:
        points = sorted((point.term, point.rate) for point in self.curve) or [(0.0, self.rate or 0.0)]
        return floats(np.interp(times, [term for term, _ in points], [rate for _, rate in points]))


@dataclass(frozen=True)
class Discounted:
    title: str
    nominal: float
    present_value: float
    discount: float
    discount_share: float | None
    mean_term: float | None
    duration: float | None


@dataclass(frozen=True)
class Booked:
    """The discount on one line's carried reserve, which is taken to be paid in the estimate's pattern."""

    title: str
    carried: float | None
    discount_share: float
    discount: float | None


@dataclass(frozen=True, eq=False)
class DiscountResult:
    basis: str
    total: Discounted
    lines: Mapping[str, Sequence[Discounted]]
    totals: Mapping[str, Discounted]
    level_rate: float | None
    payments: CashFlows
    spot_rates: Floats
    # By the shift in every rate.
    sensitivity: Mapping[float, float]
    point_lower: float
    discount_to_surplus: float | None
    borrowed: Sequence[str]
    booked: Sequence[Booked]
    booked_discount: float | None
    settings: DiscountSettings = field(repr=False)
    units: Units = field(repr=False)
    bridge: Bridge = field(repr=False)


def _discounted(title: str, flows: CashFlows, settings: DiscountSettings) -> Discounted:
    rates = settings.spot_rates(flows.times)
    value = flows.present_value(rates)
    discount = flows.total - value
    return Discounted(
        title,
        flows.total,
        value,
        discount,
        share(discount, flows.total),
        flows.mean_term,
        flows.duration(rates),
    )


def _booked(payouts: Sequence[Payout], settings: DiscountSettings) -> list[Booked]:
    if not settings.carried_discount:
        return []
    known, rows = {item.name: item for item in payouts}, []
    for name in dict.fromkeys(settings.carried_discount.segments or known):
        if name not in known:
            message = f"The opinion covers no segment or item '{name}'."
            raise refusal("unknown-segment", message, "carried_discount.segments", suggestion(name, known))
        item = known[name]
        part = _discounted(item.title, item.flows, settings).discount_share or 0.0
        rows.append(
            Booked(item.title, item.carried, part, None if item.carried is None else item.carried * part)
        )
    return rows


def run(settings: DiscountSettings, context: Context) -> DiscountResult:
    basis: str = "given" if settings.lines else lead_basis(context)
    payouts = {basis: payouts_of(settings.lines, context)}
    if basis == "net" and (gross := engagement_payouts(context, "gross")):
        payouts["gross"] = gross
    combined = {name: CashFlows.combined(item.flows for item in own) for name, own in payouts.items()}
    totals = {name: _discounted("Total", flows, settings) for name, flows in combined.items()}
    flows, whole = combined[basis], totals[basis]
    rates = settings.spot_rates(flows.times)
    level = flows.level_rate(whole.present_value) if settings.curve else settings.rate
    sensitivity = {shift: flows.present_value(rates + shift) for shift in SHIFTS}
    booked = _booked(payouts[basis], settings)
    row = Valuation(
        "Discounted on the yield curve" if settings.curve else "Discounted", level, whole.present_value
    )
    return DiscountResult(
        basis=basis,
        total=whole,
        lines={
            name: [_discounted(item.title, item.flows, settings) for item in own]
            for name, own in payouts.items()
        },
        totals=totals,
        level_rate=level,
        payments=flows,
        spot_rates=rates,
        sensitivity=sensitivity,
        point_lower=sensitivity[-0.01] - whole.present_value,
        discount_to_surplus=share(whole.discount, context.surplus),
        borrowed=[item.title for item in payouts[basis] if item.borrowed],
        booked=booked,
        booked_discount=total([item.discount for item in booked]) if booked and basis == "net" else None,
        settings=settings,
        units=context.units,
        bridge=join_bridge("discounting", context, whole.nominal, [row]),
    )


def _line_table(result: DiscountResult, basis: str) -> Table:
    rows, whole = result.lines[basis], result.totals[basis]
    columns = [
        labels("Line", (row.title for row in rows)),
        column_of("nominal", "Nominal", rows, total=True),
        column_of(
            "present_value",
            "Present value",
            rows,
            total=True,
            note="Each payment at the rate for its term in [[payments]]",
        ),
        column_of("discount", "Discount", rows, total=True, formula="{nominal} - {present_value}"),
        column_of(
            "discount_share",
            "Share of nominal",
            rows,
            "percent",
            total=whole.discount_share,
            formula="{discount} / {nominal}",
        ),
        column_of(
            "mean_term", "Mean term", rows, "number", total=whole.mean_term, note="Average years to payment"
        ),
        column_of(
            "duration",
            "Duration",
            rows,
            "number",
            total=whole.duration,
            note="The same, weighted by present value",
        ),
    ]
    return Table(
        f"lines.{basis}", "Present value by line", columns, BASIS_TITLES[basis], in_text=basis == result.basis
    )


def _chart(result: DiscountResult, values: Floats) -> Chart:
    def grouped(flows: CashFlows) -> Floats:
        yearly = flows.by_year()
        return floats(np.bincount(np.minimum(np.arange(len(yearly)), CHART_YEARS - 1), yearly))

    nominal, present = grouped(result.payments), grouped(CashFlows(result.payments.times, values))
    years = [f"{year}{'+' if year == CHART_YEARS else ''}" for year in range(1, len(nominal) + 1)]
    series = [Series("Present value", present), Series("Discount", nominal - present)]
    part = result.total.discount_share
    title = (
        f"Discounting takes {percent(part)} off the nominal amount"
        if part and part > 0
        else "Discounting does not reduce the nominal amount"
    )
    return Chart(
        "payout",
        title,
        Bars(years, series, Axis("Payments"), stacked=True),
        "Payments by coming year",
    )


def exhibits(result: DiscountResult) -> list[Table | Chart]:
    flows = result.payments
    factors = floats((1 + result.spot_rates) ** -flows.times)
    values, base = floats(flows.amounts * factors), result.total.present_value
    payments = [
        labels("Years to payment", (number(time, 2) for time in flows.times)),
        Column("payment", "Payment", flows.amounts, total=True),
        Column("rate", "Rate", result.spot_rates, "percent", digits=2),
        Column(
            "factor",
            "Discount factor",
            factors,
            "factor",
            digits=4,
            note="= 1 / (1 + {rate}) to the power of the years",
        ),
        Column("value", "Present value", values, total=True, formula="{payment} * {factor}"),
    ]
    shifted = list(result.sensitivity.values())
    shifts = [
        labels("Every rate", SHIFTS.values()),
        Column("value", "Present value", shifted),
        Column("change", "Change", [value - base for value in shifted]),
    ]
    items: list[Table | Chart] = [
        _chart(result, values),
        Table("payments", "Payments and their present value", payments, BASIS_TITLES[result.basis]),
        *(_line_table(result, basis) for basis in result.lines),
        Table(
            "sensitivity",
            "Sensitivity to the interest rate",
            shifts,
            row_styles={2: "selected"},
            numbered=False,
            in_text=True,
        ),
    ]
    if result.booked:
        booked = [
            labels("Line", (row.title for row in result.booked)),
            column_of("carried", "Carried, before discount", result.booked, total=True),
            column_of(
                "discount_share",
                "Discount share",
                result.booked,
                "percent",
                digits=2,
                note="From the present value by line",
            ),
            column_of(
                "discount", "Discount", result.booked, total=True, formula="{carried} * {discount_share}"
            ),
        ]
        items.append(Table("booked", "Discount in the carried reserves", booked, BASIS_TITLES[result.basis]))
    return [*items, result.bridge.table()]


def _contribution(result: DiscountResult) -> Contribution:
    settings = result.settings
    shared = result.bridge.contribution
    if result.level_rate is not None:
        shared = replace(shared, offers=[*shared.offers, LevelRate(result.level_rate)])
    if not settings.carried_discount:
        return shared
    dollars = result.units.to_dollars(result.booked_discount)
    rates = result.spot_rates.tolist()
    return replace(
        shared,
        disclosures={} if dollars is None else {f"{settings.carried_discount.kind}_discount": dollars},
        public_facts={
            "titles": [item.title for item in result.booked],
            "lowest_rate": min(rates),
            "highest_rate": max(rates),
            "rate_source": settings.rate_source,
            "authority": settings.carried_discount.authority,
        },
        open_items={} if settings.rate_source else {"rate_source": "Basis of the discount rate"},
    )


METHOD = Method(
    name="discounting",
    title="Discounted unpaid claims",
    source="Present value of the expected payments at annual effective spot rates",
    settings=DiscountSettings,
    run=run,
    exhibits=exhibits,
    contribution=_contribution,
)
