"""Settings of `pricing`. The policy runs for one year, and every amount is per 1,000 of loss."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.fields import Rate, Settings, Text, required, setting
from reportgen.methods.shared.return_terms import GridSettings, ReturnSettings
from reportgen.methods.shared.unpaid_payments import Interest, Share, check_adds_to_one

MOST_DATES = 240


class Patterns(Settings):
    """The share paid at inception, and then at the end of each period."""

    loss: list[Share] = setting(list, "Loss and allocated expense.", max_length=MOST_DATES)
    ulae: list[Share] = setting(list, "Unallocated expense; as loss by default.", max_length=MOST_DATES)
    premium: list[Share] = setting(list, "Premium; at inception by default.", max_length=MOST_DATES)
    expense: list[Share] = setting(list, "Expenses; at inception by default.", max_length=MOST_DATES)
    dividend: list[Share] = setting(list, "Dividends; at expiry by default.", max_length=MOST_DATES)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name, shares in self:
            if shares:
                check_adds_to_one(shares, name)
        return self


class PricingSettings(ReturnSettings):
    segment: Text | None = setting(None, "A segment whose paid development gives the loss pattern.")
    patterns: Patterns = setting(Patterns, "When each item is paid.")
    periods_per_year: Literal[1, 2, 4] = setting(2, "The periods in a year of the patterns.")
    expense_ratio: Share = required("Expenses over premium.")
    ulae_ratio: Share = setting(0.0, "Unallocated loss adjustment expense over loss.")
    dividend_ratio: Share = setting(0.0, "Policyholder dividends over premium.")
    effective_date: Share = setting(0.5, "How far through the tax year the average policy starts.")
    adequacy: Rate = setting(1.0, "Reserves held over their full value.", gt=0, le=2)
    planned_combined_ratio: Rate | None = setting(None, "A plan whose return is wanted.", gt=0, le=10)
    compounding: Literal[1, 2, 4, 12] = setting(1, "How often a year `investment_yield` compounds.")
    inflation: Interest | None = setting(None, "Also states the after-tax yield in real terms.")
    grid: GridSettings = setting(GridSettings, "The values in the sensitivity grids.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        loads = self.expense_ratio + self.dividend_ratio
        if bool(self.segment) == bool(self.patterns.loss):
            raise ValueError("give `patterns.loss` or `segment`, and not both")
        if loads >= 1:
            raise ValueError("`expense_ratio` and `dividend_ratio` must add to less than 100%")
        if self.planned_combined_ratio is not None and self.planned_combined_ratio <= loads + 1e-6:
            raise ValueError("`planned_combined_ratio` must exceed the expense and dividend ratios")
        if self.compounding != 1 and self.investment_yield is None:
            raise ValueError("`compounding` applies only to an `investment_yield` given here")
        if self.tax_factors and self.tax_discount_rate is not None:
            raise ValueError("give `tax_factors` or `tax_discount_rate`, not both")
        return self
