"""The future payments that a valuation works on: the engagement's own, or lines written in the settings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from reportgen.arrays import Floats, floats
from reportgen.calc.cashflows import CashFlows
from reportgen.errors import NotApplicable, refusal
from reportgen.fields import Number, Rate, Settings, Text, required, setting, typed_number
from reportgen.key import Basis
from reportgen.methods.context import Context

LONGEST = 100
Amount = Annotated[Number, Field(ge=-1e15, le=1e15)]
Positive = Annotated[Number, Field(ge=0, le=1e15)]
Years = Annotated[Number, Field(ge=0, le=LONGEST)]
ByYear = Annotated[list[Positive], Field(max_length=LONGEST)]
Share = Annotated[Rate, Field(ge=0, le=1)]


def _not_one_percent(typed: object) -> object:
    if typed_number(typed) == 1 and "%" not in str(typed):
        raise ValueError("1 would be 100%; write 1% or 0.01")
    return typed


Interest = Annotated[Rate, Field(ge=-0.2, le=1), BeforeValidator(_not_one_percent)]


def check_adds_to_one(shares: Sequence[float], name: str) -> None:
    if abs(sum(shares) - 1) > 1e-6:
        raise ValueError(f"`{name}` adds to {sum(shares):.2%}; make it add to 100%")


def check_distinct(names: Sequence[object]) -> None:
    if twice := [name for name in names if names.count(name) > 1]:
        raise ValueError(f"{twice[0]} is given twice; keep one")


class PaymentLine(Settings):
    name: Text = required("The line's name.")
    payments: list[Amount] = setting(list, "Payments in each following year.", max_length=LONGEST)
    unpaid: Amount | None = setting(None, "Nominal unpaid losses, to be spread by one of the next four.")
    pattern: list[Share] = setting(list, "The share paid in each following year.", max_length=LONGEST)
    paid_factors: list[Annotated[Number, Field(ge=1)]] = setting(
        list, "Paid factors to ultimate at each following year-end.", max_length=LONGEST
    )
    mean_term: Years | None = setting(None, "Years to one payment of the whole amount.")
    decay: Share | None = setting(None, "The share of the balance paid at each year-end.", gt=0)
    times: list[Years] = setting(list, "Years to each of `payments` or `pattern`; mid-year by default.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        ways = [self.payments, self.pattern, self.paid_factors, self.mean_term is not None, self.decay]
        if sum(map(bool, ways)) != 1 or bool(self.payments) == (self.unpaid is not None):
            raise ValueError(
                "give `payments`, or `unpaid` with one of `pattern`, `paid_factors`, `mean_term` and `decay`"
            )
        if self.pattern:
            check_adds_to_one(self.pattern, "pattern")
        if self.times and len(self.times) != len(self.payments or self.pattern):
            raise ValueError("`times` needs one value for each of `payments` or `pattern`")
        return self

    def flows(self) -> CashFlows:
        unpaid = self.unpaid or 0.0
        if self.mean_term is not None:
            return CashFlows(floats([self.mean_term]), floats([unpaid]))
        if self.decay:
            left = (1 - self.decay) ** np.arange(LONGEST)
            return CashFlows.yearly(-unpaid * np.diff(np.append(left[left > 1e-9], 0.0)), 1.0)
        shares = floats(self.pattern) if self.pattern else np.diff([0, *(1 / floats(self.paid_factors)), 1])
        amounts = floats(self.payments) if self.payments else floats(unpaid * shares)
        return CashFlows(floats(self.times), amounts) if self.times else CashFlows.yearly(amounts)


@dataclass(frozen=True, eq=False)
class Payout:
    """`borrowed` marks an amount with no pattern of its own, which follows that of the segments together."""

    name: str
    title: str
    flows: CashFlows
    carried: float | None = None
    borrowed: bool = False


def engagement_payouts(context: Context, basis: Basis = "net") -> list[Payout]:
    """The segments and provisions that the opinion covers. They add to its central estimate."""
    whole = context.totals.get(basis)
    if whole is None or whole.payout is None or whole.payout.total <= 0:
        return []
    payouts = [
        Payout(item.name, item.title, item.selected.payout, item.carried)
        for item in context.on(basis)
        if item.selected and len(item.selected.payout.times)
    ]
    pattern = whole.payout.scaled(1 / whole.payout.total)
    payouts += [
        Payout(item.name, item.title, pattern.scaled(item.estimate.best), item.carried, borrowed=True)
        for item in context.provisions
        if item.basis == basis
    ]
    return [item for item in payouts if item.name not in whole.left_out]


def lead_basis(context: Context) -> Basis:
    return "gross" if "gross" in context.totals and "net" not in context.totals else "net"


def payouts_of(lines: Sequence[PaymentLine], context: Context) -> list[Payout]:
    if lines:
        return [Payout(line.name, line.name, line.flows()) for line in lines]
    if not context.segments:
        raise refusal(
            "no-payments",
            "There are no payments to value.",
            "lines",
            "Give `lines`, or name loss data under `data`.",
        )
    if payouts := engagement_payouts(context, lead_basis(context)):
        return payouts
    raise NotApplicable("the analysis has no positive unpaid amount with a payment pattern")


@dataclass(frozen=True)
class LevelRate:
    """The one rate that gives the engagement's discounted value."""

    rate: float


def interest_rate(given: float | None, context: Context, name: str) -> float:
    """The setting, or else the level rate of the discounting."""
    if given is not None:
        return given
    if not (rates := context.offered(LevelRate)):
        raise refusal(
            "no-rate", "An interest rate is needed.", name, f"Give `{name}`, or choose `discounting` as well."
        )
    return rates[0].rate


def ceded_payments(context: Context) -> Floats | None:
    """Gross less net payments by following year. None unless both bases cover the same segments and items."""
    gross, net = (engagement_payouts(context, basis) for basis in ("gross", "net"))
    if not net or {item.name for item in gross} != {item.name for item in net}:
        return None
    return CashFlows.combined(
        [*(item.flows for item in gross), *(item.flows.scaled(-1) for item in net)]
    ).by_year()
