"""Settings of `unearned-premium`. Amounts are direct and assumed, in the data's units."""

from __future__ import annotations

from typing import Self

import numpy as np
from pydantic import model_validator

from reportgen.arrays import Floats, floats
from reportgen.fields import Prose, Settings, Text, Whole, required, setting
from reportgen.methods.shared.unpaid_payments import ByYear, Interest, Positive, Share, check_distinct

CREDITS = ("salvage", "deductibles", "other_credits")
EXCLUDED_LINES = ("financial guarant", "mortgage guarant", "surety")


class PolicyYear(Settings):
    year: Whole = required("The policy year.", ge=1900, le=2200)
    premium: Positive = required("Its written premium.")
    refundable: Positive = required("What would be refunded if every contract were canceled; 0 if nothing.")
    incurred: Positive = required("Losses and expenses incurred so far, after the same recoveries as below.")
    future: ByYear = required(
        "Losses and expenses by the year in which they will be incurred; [] if expired."
    )
    future_high: ByYear = setting(
        list, "The top of a range with no likeliest point; `future` is then its bottom."
    )
    salvage: ByYear = setting(list, "Salvage and subrogation on those losses.")
    deductibles: ByYear = setting(list, "Deductibles and retentions to be recovered.")
    other_credits: ByYear = setting(list, "Other approved credits.")
    future_premiums: ByYear = setting(list, "Guaranteed premiums still to come.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in ("future_high", *CREDITS):
            if getattr(self, name) and len(getattr(self, name)) != len(self.future):
                raise ValueError(f"`{name}` needs one amount for each of `future`")
        if self.refundable > self.premium:
            raise ValueError("`refundable` exceeds `premium`; correct one of them")
        if (self.costs(CREDITS) < -1e-9).any():
            raise ValueError("the recoveries exceed the projected costs in some year; lower them")
        if self.incurred + self.costs(CREDITS).sum() <= 0:
            raise ValueError("there are no losses or expenses, past or future, to earn the premium by")
        return self

    def costs(self, credits: tuple[str, ...]) -> Floats:
        midpoint = (floats(self.future) + (self.future_high or self.future)) / 2
        return floats(
            midpoint - np.sum([getattr(self, name) for name in credits if getattr(self, name)], axis=0)
        )


class Valuation(Settings):
    years_elapsed: Whole = required("Years since issue.", ge=0)
    amounts: ByYear = required("Costs by year since issue: actual so far, then projected.", min_length=1)
    refundable: Positive = setting(0.0, "The refundable amount at that date.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.years_elapsed > len(self.amounts) or not sum(self.amounts):
            raise ValueError("`amounts` must cover the years elapsed and add to more than zero")
        return self


class Earning(Settings):
    premium: Positive = required("One policy year's premium.")
    valuations: list[Valuation] = required("Its successive valuations, in order.", min_length=1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        elapsed = [item.years_elapsed for item in self.valuations]
        if elapsed != sorted(set(elapsed)):
            raise ValueError("`years_elapsed` must rise from each valuation to the next")
        return self


class LossReserveCredits(Settings):
    salvage: Positive = required("For salvage and subrogation.")
    reinsurance: Positive = required("For reinsurance.")
    deductibles: Positive = required("For deductibles and retentions.")
    other_credits: Positive = required("For other approved credits.")


class Rules(Settings):
    """SSAP No. 65 as codified in 2001."""

    yield_reduction: Share = setting(0.015, "Taken off the portfolio yield.")
    separate_years: Whole = setting(3, "How many recent policy years stand alone.", ge=0, le=50)
    minimum_term: Whole = setting(13, "The shortest term in scope, in months.", ge=1)


class PremiumSettings(Settings):
    contracts: Text = required("What the contracts are, as a plural phrase.")
    term_months: Whole = required("Their shortest term.", ge=1)
    can_cancel_or_reprice: bool = required("Whether the insurer may do either.")
    policy_years: list[PolicyYear] = required("The business in force.", min_length=1)
    portfolio_yield: Interest = required("The net yield to maturity in Schedule D.")
    treasury_yield: Interest = required("The five-year Treasury yield.")
    rate: Share | None = setting(None, "A rate below the most allowed.")
    timing: Share = setting(0.5, "How far through each year its amounts fall.")
    ceded: Positive = required("Ceded unearned premium; 0 if none.")
    carried: Positive | None = setting(None, "The carried unearned premium, direct and assumed.")
    invested_assets: Positive | None = setting(None, "For the test of available assets.")
    loss_reserves: Positive | None = setting(
        None, "The company's loss and LAE reserves; the engagement's by default."
    )
    deductibles_secured: bool = setting(
        False, "Whether a letter of credit or the like secures the deductibles."
    )
    security: Prose | None = setting(None, "How that security was judged adequate.")
    collectibility: Prose | None = setting(
        None, "For the opinion: any known problem in collecting deductibles, or that there is none."
    )
    loss_reserve_credits: LossReserveCredits | None = setting(
        None, "Reductions in these contracts' loss reserves, for the opinion."
    )
    written: Positive | None = setting(None, "Premium written in the year.")
    prior_reserve: Positive | None = setting(None, "The unearned premium a year ago.")
    earning: Earning | None = setting(None, "Follow one policy year through successive valuations.")
    show_loads: bool = setting(False, "Tabulate the discount rates that equal given risk loads.")
    rules: Rules = setting(Rules, "The statutory parameters.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.term_months < self.rules.minimum_term or self.can_cancel_or_reprice:
            raise ValueError(
                f"the tests are for terms of {self.rules.minimum_term} months or more that the insurer cannot cancel or reprice; leave others out"
            )
        if any(line in self.contracts.casefold() for line in EXCLUDED_LINES):
            raise ValueError(
                "financial guaranty, mortgage guaranty and surety are outside these tests; leave them out"
            )
        check_distinct([f"policy year {item.year}" for item in self.policy_years])
        if (self.written is None) != (self.prior_reserve is None):
            raise ValueError("give `written` and `prior_reserve` together")
        return self
