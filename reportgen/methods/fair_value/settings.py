"""Settings of `fair-value`."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.fields import Number, Rate, Rows, Settings, Several, Whole, required, setting
from reportgen.methods.shared.unpaid_payments import (
    LONGEST,
    Amount,
    Interest,
    PaymentLine,
    Positive,
    Share,
    Years,
    check_adds_to_one,
    check_distinct,
)


class ValuedLine(PaymentLine):
    reserve_charge: Share | None = setting(None, "This line's own capital per unit of reserves.")
    ceded_share: Share = setting(0.0, "The share of these payments that reinsurers owe.")


class RiskBasedCapital(Settings):
    development: Share = required("The reserve risk factor for adverse development.")
    income_factor: Share = required("Its investment income factor.")
    charges: list[Positive] = required("The industry's R1 to R5.", min_length=5, max_length=5)
    largest_line_share: Share = required("The largest line's share of reserves.")
    marginal_effect: Share | None = setting(
        None, "Replaces the computed marginal effect of the reserve charge."
    )
    multiplier: Number | None = setting(None, "Replaces the computed multiplier.", ge=0, le=10)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not sum(self.charges):
            raise ValueError("at least one of `charges` must be above zero")
        if (1 + self.development) * self.income_factor < 1:
            raise ValueError(
                "these factors give a negative charge; give `reserve_charge: 0` in place of `rbc`"
            )
        return self


class AssetClass(Settings):
    weight: Share = required("Its share of the assets.")
    charge: Share = required("Its risk-based capital factor.")


class AssetMix(Settings):
    classes: Rows[AssetClass] = required("The assets that back the reserves.")
    marginal_effect: Share = required("What one more unit of asset charge adds after covariance.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_adds_to_one([item.weight for item in self.classes], "weight")
        return self


class PremiumFactors(Settings):
    loss_ratio: Rate = required("The adverse loss ratio.", ge=0, le=5)
    income_factor: Share = required("Its investment income factor.")
    expense_ratio: Share = required("The underwriting expense ratio.")


class Unexpired(Settings):
    premium: Positive = required("Premium on the unexpired policies.")
    present_value: Positive = required("The present value of their losses.")
    lag: Several[Years] = required(
        "Years to payment: one figure, or one for each of `pattern`.", min_length=1
    )
    pattern: list[Share] = setting([1.0], "The share paid at each lag.")
    premium_charge: Share | None = setting(None, "Capital per unit of premium, before the capital multiple.")
    rbc: PremiumFactors | None = setting(None, "Builds that charge.")
    acquisition_ratio: Share = setting(0.0, "Prepaid acquisition cost as a share of premium.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.premium_charge is None) == (self.rbc is None):
            raise ValueError("give either `premium_charge` or `rbc`")
        if len(self.lag) != len(self.pattern):
            raise ValueError("`lag` and `pattern` need the same number of values")
        check_adds_to_one(self.pattern, "pattern")
        return self


class Receivables(Settings):
    amount: Positive = required("Premium receivable.")
    years: Whole = required("Years outstanding.", ge=1, le=LONGEST)
    non_admitted: Share = required("The share that is not admitted.")
    credit_charge: Share = required("The charge on the rest.")
    marginal_effect: Share = required("What one more unit of credit charge adds after covariance.")
    capital_ratio: Share | None = setting(None, "Replaces the computed capital per unit receivable.")


class EntryPrice(Settings):
    annual_cash: Positive = required("The amount due at the start of each year.", gt=0)
    years: Whole = required("For how many years.", ge=1, le=LONGEST)
    price: Positive = required("The price observed for those amounts.")


class FairValueSettings(Settings):
    risk_free: Interest | None = setting(None, "The risk-free rate; that of `discounting` by default.")
    target_return: Share = required("The shareholders' target return after tax.")
    tax_rate: Share | None = setting(
        None, "The federal rate in force after the valuation date by default.", lt=1
    )
    cost_rate: Literal["minimum", "midpoint", "maximum"] = setting(
        "midpoint", "Which yearly cost of capital to use."
    )
    selected_cost_rate: Share | None = setting(None, "Replaces that cost.")
    cost_timing: Literal["start", "middle", "end"] = setting("start", "When in each year the cost falls.")
    gross_up: bool = setting(True, "Whether the stated fair value includes the tax on the margin.")
    reserve_charge: Share | None = setting(None, "Capital held per unit of nominal reserves.")
    rbc: RiskBasedCapital | None = setting(None, "Builds that charge from risk-based capital factors.")
    capital_multiple: Number = setting(2.0, "Capital held over risk-based capital.", ge=0, le=20)
    asset_charge: Share | None = setting(None, "Capital for asset risk per unit of nominal reserves.")
    assets: AssetMix | None = setting(None, "Builds that charge.")
    reinsurance_charge: Share = setting(0.06, "Capital per unit ceded, for lines with a `ceded_share`.")
    lines: list[ValuedLine] = setting(list, "Payments to value; the engagement's by default.")
    carried: Amount | None = setting(None, "The carried reserve; the engagement's by default.")
    unexpired: Unexpired | None = setting(None, "Losses still to occur on policies in force.")
    receivables: Receivables | None = setting(
        None, "Premium receivable, whose margin adds to that on losses."
    )
    entry_price: EntryPrice | None = setting(None, "An observed price, as a check on the margin.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.reserve_charge is None) == (self.rbc is None):
            raise ValueError("give either `reserve_charge` or `rbc`")
        if self.assets and self.asset_charge is not None:
            raise ValueError("give `asset_charge` or `assets`, not both")
        check_distinct([line.name for line in self.lines])
        return self
