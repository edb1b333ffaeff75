"""Settings of `myers-read`. With none, it allocates the engagement's surplus to its net segments."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from reportgen.calc.capital.myers_read import Convention
from reportgen.fields import Number, Rate, Rows, Settings, Several, Text, required, setting
from reportgen.methods.shared.scenario_table import MOST_LINES, ScenarioRow, check_unique, scenarios_setting

Volatility = Annotated[Number, Field(ge=0, le=10)]
Size = Annotated[Number, Field(ge=1e-6, le=1e15)]
Correlation = Annotated[Number, Field(ge=-1, le=1)]
# One value for every pair, or the matrix by rows.
Matrix = Several[Several[Correlation]]


class Line(Settings):
    name: Text = required("The line's name, or a segment's.")
    liability: Number | None = setting(None, "Expected present value of its losses.", ge=0, le=1e15)
    cv: Volatility | None = setting(None, "Their coefficient of variation.")


class Asset(Settings):
    name: Text = required("The asset class.")
    weight: Rate = setting(1.0, "Its share of the assets.", ge=0, le=1)
    volatility: Volatility = required("The standard deviation of its one-year return.")
    line_correlation: Several[Correlation] = setting([0.0], "With the lines: one value, or one for each.")


class CvGrid(Settings):
    line: Text = required("The line whose coefficient of variation is varied.")
    values: list[Volatility] = setting(list, "The values to try; 0 to 100% by default.", max_length=500)


class Part(Settings):
    name: Text = required("The part's name.")
    liability: Size = required("Its liability.")
    cv: Number = required("Its coefficient of variation.", gt=0, le=10)


class Split(Settings):
    line: Text = required("The line to split.")
    parts: list[Part] = required("Its two parts.", min_length=2, max_length=2)


class Simulation(Settings):
    level: Rate = setting(0.99, "The probability of solvency to hold constant.", ge=0.5, lt=1)
    half_width: Rate = setting(0.005, "Half the width of the window around that level.", gt=0, le=0.5)
    threshold: Number | None = setting(None, "Also average the scenarios whose total exceeds this amount.")
    grid_points: int | None = setting(None, "Cross this many quantiles of independent normal lines.", ge=2)


class Limit(Settings):
    limit: Size = required("The policy limit.")
    m2_over_m1: Number | None = setting(None, "Second over first moment of limited severity.", gt=0, le=1e15)
    m3_over_m1: Number | None = setting(None, "Third over first moment of limited severity.", gt=0, le=1e30)


class HomogeneityTest(Settings):
    limits: list[Limit] = required("The limits to test.", min_length=1, max_length=8)
    expected_losses: list[Size] = setting(list, "Volumes to test; the company's by default.", max_length=20)
    contagion: Number = required("Count variance = mean + contagion × mean².", ge=0, le=10)
    capital_ratio: Number | None = setting(
        None, "Capital over expected loss; the company's by default.", gt=0
    )
    mu: Number | None = setting(None, "A lognormal severity's log mean, in the memo's units.", ge=-20, le=30)
    sigma: Number | None = setting(None, "Its log standard deviation.", ge=0.01, le=6)
    tolerance: Rate = setting(0.10, "The largest departure from homogeneity that is immaterial.", gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for item in self.limits:
            given = [item.m2_over_m1 is not None, item.m3_over_m1 is not None]
            if not all(given) and (any(given) or self.mu is None or self.sigma is None):
                raise ValueError("give `mu` and `sigma`, or both moment ratios for each limit")
        return self


class CatBond(Settings):
    face: Size = required("The one-year bond's face amount.")
    price: Size = required("Its price.")
    loss_probability: Rate = required("The probability that it is lost in full.", gt=0, lt=1)
    loss_sd: Size = required("The standard deviation of the losses being rated.")
    premium_tax: Rate = required("The only expense on the demand side.", ge=0, lt=1)


class RateLoad(Settings):
    line: Text | None = setting(None, "Whose capital ratio to use; the company's by default.")
    expected_loss: Size = required("Expected losses, undiscounted.")
    exposures: Size = required("The number of exposures.")
    years: Number = setting(1.0, "Years until the losses are paid.", gt=0, le=50)
    risk_free: Rate = required("The risk-free rate.", ge=-0.1, le=1)
    market_return: Rate | None = setting(None, "The market's expected return.", ge=0, le=1)
    loss_beta: Number = setting(0.0, "The losses' market beta.", ge=-0.75, le=0.75)
    tax_rate: Rate = required("The income tax rate.", ge=0, lt=1)
    expense_ratio: Rate = required("Expenses as a share of premium.", ge=0, lt=1)
    cat_bond: CatBond | None = setting(None, "A bond whose price of risk gives a benchmark rate.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.loss_beta and self.market_return is None:
            raise ValueError("`loss_beta` needs `market_return`")
        return self


class MyersReadSettings(Settings):
    lines: Rows[Line] = setting(list, "The lines; the net segments by default.", max_length=MOST_LINES)
    correlation: Matrix | None = setting(None, "Between the lines: one value, or the matrix by rows.")
    scenarios: Rows[ScenarioRow] = scenarios_setting()
    capital: Size | None = setting(None, "The capital to allocate; surplus by default.")
    default_ratio: Rate | None = setting(None, "Or solve for this default value per unit.", gt=0, lt=1)
    discount_rate: Rate | None = setting(None, "Discounts segments' payments.", gt=-0.5, le=1)
    assets: Rows[Asset] = setting(list, "Asset classes; riskless by default.", max_length=20)
    asset_correlation: Matrix | None = setting(None, "Between the classes: one value, or the matrix.")
    asset_spread: Rate | None = setting(None, "The assets' expected return above risk-free.")
    convention: Convention | None = setting(None, "log, unless assets are correlated with lines.")
    allow_non_psd: bool = setting(False, "Accept correlations that cannot all hold; the memo says so.")
    cv_test: CvGrid | None = setting(None, "Vary one line's coefficient of variation.")
    split: Split | None = setting(None, "Split one line in two.")
    simulation: Simulation = setting(Simulation, "The scenario forms of the allocation.")
    homogeneity: HomogeneityTest | None = setting(None, "Test whether shares add up as new risks are added.")
    rate: RateLoad | None = setting(None, "Load a rate for the tax on its capital.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_unique(line.name for line in self.lines)
        if self.capital is not None and self.default_ratio is not None:
            raise ValueError("give `capital` or `default_ratio`, not both")
        if self.assets and abs(sum(asset.weight for asset in self.assets) - 1) > 1e-6:
            raise ValueError("the weights of `assets` must add to 100%")
        if self.convention == "log" and self.correlated_assets:
            raise ValueError("the `log` convention cannot take assets correlated with lines; use `direct`")
        return self

    @property
    def correlated_assets(self) -> bool:
        return any(any(asset.line_correlation) for asset in self.assets)
