"""Settings of `investment-yield`."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.fields import Number, Rate, Rows, Settings, Text, required, setting
from reportgen.methods.shared.tax_law import TaxSettings
from reportgen.methods.shared.unpaid_payments import Interest, Positive, Share, check_distinct

Holding = Annotated[Number, Field(ge=0.01, le=100)]
Value = Annotated[Number, Field(ge=1e-6, le=1e15)]


class AssetClass(Settings):
    name: Text = required("The asset class.")
    weight: Positive = required("Its target share of the portfolio, or its amount.")
    income: Interest = required("The new-money yield in interest, dividends or rent.")
    taxed_as: Literal["taxable", "municipal", "dividends"] = setting("taxable", "How that income is taxed.")
    exempt_share: Share | None = setting(None, "The exempt share of the income, in place of the law's.")
    growth: Interest = setting(0.0, "Expected annual growth in value.")
    holding_years: Holding | None = setting(None, "Years until a gain is realized.")
    turnover: Rate | None = setting(None, "Or the share sold each year.", ge=0.01, le=100)
    default_rate: Share = setting(0.0, "The share that defaults each year.")
    recovery: Share = setting(0.0, "The share of a default that is recovered.")
    expense: Share = setting(0.0, "Investment expense.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.holding_years and self.turnover:
            raise ValueError("give `holding_years` or `turnover`, not both")
        if self.growth and not (self.holding_years or self.turnover):
            raise ValueError("`growth` needs `holding_years` or `turnover`")
        return self


class Stock(Settings):
    dividend: Share = required("The dividend yield.")
    growth: Interest = required("Annual growth in value.")


class StockComparison(Settings):
    growth_stock: Stock = required("A stock that returns mainly growth.")
    income_stock: Stock = required("A stock that returns mainly dividends.")
    holding_years: Holding = required("Years until each is sold.")
    personal_dividend_rate: Share = required("An individual's tax rate on dividends.")
    personal_gains_rate: Share = required("An individual's tax rate on gains.", lt=1)


class Bond(Settings):
    coupon: Positive = required("The annual coupon.")
    par: Value = required("The par value.")
    amortized: Value = required("The amortized value now.")
    amortized_next: Value = required("The amortized value in a year.")
    market: Value = required("The market value now.")
    market_next: Value = required("The market value expected in a year.")


class YieldSettings(Settings):
    assets: Rows[AssetClass] = required("The portfolio by class.", min_length=1, max_length=60)
    portfolio: Literal["company", "industry"] = setting("company", "Whose portfolio it is.")
    source: Text | None = setting(None, "The date and source of the yields.")
    tax: TaxSettings = setting(TaxSettings, "The tax rules.")
    gains_rate: Rate | None = setting(None, "The tax rate on gains; the income rate by default.", ge=0, lt=1)
    stocks: StockComparison | None = setting(None, "Compare two stocks for three kinds of investor.")
    bond: Bond | None = setting(None, "Compare one bond's book and market yields.")
    tax_layers: list[Share] = setting(list, "Rates paid by each taxpayer that income passes through.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_distinct([item.name for item in self.assets])
        if not any(item.weight for item in self.assets):
            raise ValueError("at least one of `assets` needs a `weight` above zero")
        return self
