"""Settings for the benchmarks. No industry figure has a default: each comes with its source and date."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from reportgen.fields import Day, Rows, Settings, Text, Year, required, setting
from reportgen.key import Basis
from reportgen.methods.asbestos.account_settings import Factor
from reportgen.methods.asbestos.bands import Band, ShareBand
from reportgen.methods.shared.unpaid_payments import Positive


class ByBasis(Settings):
    gross: Positive | None = setting(None, "Direct and assumed.")
    net: Positive | None = setting(None, "Net of reinsurance.")


class PaidYear(Settings):
    year: Year = required("The calendar year.")
    gross: Positive = required("Gross losses and expenses paid.")
    net: Positive = required("Net ones.")
    one_off_gross: Positive = setting(0.0, "The part that will not recur, such as a commutation.")
    one_off_net: Positive = setting(0.0, "The same, net.")
    pool: Text | None = setting(None, "Years with the same label are averaged together.")
    reserves: Positive | None = setting(None, "Gross reserves at the year-end.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.one_off_gross > self.gross or self.one_off_net > self.net:
            raise ValueError("a one-off amount is above the year's payments; lower it")
        return self


class Survival(Settings):
    years: Band = required("The years of payments that a reserve should cover.")
    source: Text = required("Where they come from.")
    date: Day = required("The date of that source's figures.")
    average_gross: Band | None = setting(None, "Yearly payments; the modified three-year mean by default.")
    average_net: Band | None = setting(None, "The same, net.")
    net_ratio: ShareBand | None = setting(None, "Or net payments as a share of the gross average.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.average_net and self.net_ratio:
            raise ValueError("give `average_net` or `net_ratio`, not both")
        return self


class IndustryYear(Settings):
    year: Year = required("The calendar year.")
    paid: Positive | None = setting(None, "The industry's payments in it.", gt=0)
    reserves: Positive | None = setting(None, "Its reserves at the year-end.")


class Premium(Settings):
    company: Positive = required("The Company's premium in the exposed years and lines.")
    industry: Positive = required("The industry's.", gt=0)


class Industry(Settings):
    """Amounts are in the same units as the Company's."""

    source: Text = required("Where the figures come from.")
    date: Day = required("Their date.")
    basis: Basis = required("Whether they are net or gross.")
    ultimate: Band = required("The industry's ultimate losses and expenses.")
    paid: Positive = required("Its payments to that date.", gt=0)
    incurred: Positive | None = setting(None, "Those payments plus its reserves.", gt=0)
    years: Rows[IndustryYear] = setting(list, "Its payments and reserves by year.")
    applied_to: Basis | None = setting(None, "The Company's basis to compare; the same by default.")
    share: ShareBand | None = setting(
        None, "The Company's selected share; its cumulative paid share by default."
    )
    premium: Premium | None = setting(None, "Or take its share of premium.")
    company_reserves: Positive | None = setting(None, "The Company's reserves at that date.")
    adjustment: Factor = setting(1.0, "Multiplies the development still to come.")
    deduct_later_payments: bool = setting(
        False, "Bring the development results forward to the valuation date."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.ultimate.low < self.paid or (self.incurred or self.paid) < self.paid:
            raise ValueError("`ultimate` and `incurred` cannot be below `paid`; check their units")
        if self.premium and (self.share or self.premium.company > self.premium.industry):
            raise ValueError(
                "`premium` takes the place of `share`, and the Company's cannot exceed the industry's"
            )
        return self
