"""Figures from the Annual Statement, in whole dollars. A figure left out is unknown, never zero."""

from __future__ import annotations

from dataclasses import asdict
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from reportgen.arrays import total
from reportgen.calc.opinion.schedule_p import PART_1_RESERVE_COLUMNS, part_1_reserves
from reportgen.engagement.settings.prior_report import LowerBasis
from reportgen.errors import suggestion
from reportgen.fields import Number, Prose, Rate, Rows, Settings, Text, required, setting
from reportgen.key import GROSS, NET, Basis


class NamedAmount(Settings):
    name: Text = required("What the amount is.")
    amount: Number = required("Dollars.")


def _nil_as_empty(value: Any) -> Any:
    return [] if value in (0, "0", "none") else value


NamedAmounts = Annotated[list[NamedAmount], BeforeValidator(_nil_as_empty)]


class PastYear(Settings):
    surplus: Number | None = setting(None, "Surplus at that year-end.")
    reserves: Number | None = setting(None, "Net loss and LAE reserves at that year-end.")
    earned_premium: Number | None = setting(None, "Net earned premium for that year.")
    one_year_development: Number | None = setting(
        None, "As that year's statement reported it; adverse is positive."
    )


class SchedulePRow(Settings):
    """Thousands of dollars, as Schedule P prints them."""

    line: Text = required("The Schedule P line.")
    basis: LowerBasis = setting(NET, "Net or gross.")
    year: Text = required("The incurred year, or Prior.")
    paid: Number | None = setting(None, "Cumulative paid losses and DCC.")
    case: Number | None = setting(None, "Case reserves for losses and DCC.")
    premium: Number | None = setting(None, "Earned premium.")


class ReserveBasis(Settings):
    discounted: bool | None = setting(None, "Whether any carried reserve is discounted.")
    risk_margin: bool | None = setting(None, "Whether the carried reserves hold an explicit risk margin.")
    net_of_salvage: bool | None = setting(None, "Whether anticipated salvage and subrogation is deducted.")
    uncollectible_provision: bool | None = setting(
        None, "Whether they provide for uncollectible reinsurance."
    )
    expenses: Text | None = setting(None, "The kinds of loss adjustment expense included, as a phrase.")


class Statement(Settings):
    net_losses: Number | None = setting(None, "Unpaid losses, net.")
    net_lae: Number | None = setting(None, "Unpaid loss adjustment expenses, net.")
    gross_losses: Number | None = setting(None, "Unpaid losses, direct and assumed.")
    gross_lae: Number | None = setting(None, "Unpaid loss adjustment expenses, direct and assumed.")
    part_1_totals: dict[int, Number] | None = setting(
        None, "Columns 13 to 23 of the Part 1 Summary total line, in thousands; fills the four amounts above."
    )
    retroactive_assumed: Number | None = setting(None, "Retroactive reinsurance reserve assumed.")
    other_loss_reserves: NamedAmounts | None = setting(None, "Other loss reserve items opined on; 0 if none.")
    long_duration_gross: Number | None = setting(
        None, "Gross unearned premium, P&C long-duration contracts.", title="Long-duration premium, gross"
    )
    long_duration_net: Number | None = setting(
        None, "Net unearned premium, P&C long-duration contracts.", title="Long-duration premium, net"
    )
    other_premium_reserves: NamedAmounts | None = setting(
        None, "Other premium reserve items opined on; 0 if none."
    )

    surplus: Number | None = setting(None, "Statutory surplus.")
    salvage_subrogation: Number | None = setting(
        None, "Anticipated net salvage and subrogation.", title="Salvage and subrogation"
    )
    nontabular_discount: Number | None = setting(None, "Nontabular discount.")
    tabular_discount: Number | None = setting(None, "Tabular discount.")
    pools_associations: Number | None = setting(
        None, "Net reserves for pools and associations.", title="Pools and associations"
    )
    pools_associations_detail: Rows[NamedAmount] = setting(
        list, "Those reserves by pool, for the report.", title="Pools and associations, by pool"
    )
    asbestos: Number | None = setting(None, "Net asbestos reserves.")
    environmental: Number | None = setting(None, "Net environmental reserves.")
    extended_reporting_loss: Number | None = setting(
        None, "Extended reporting reserves held as loss and LAE."
    )
    extended_reporting_premium: Number | None = setting(None, "The same, held as unearned premium.")
    health_long_duration: Number | None = setting(
        None, "Net reserves for A&H long-duration contracts.", title="Long-duration health"
    )
    other_disclosures: NamedAmounts | None = setting(None, "Other items commented on; 0 if none.")
    basis: ReserveBasis = setting(ReserveBasis, "The stated basis of the carried reserves.")
    gross_discount: Number | None = setting(
        None,
        "Discount deducted from the two direct and assumed amounts; needed with a tabular discount.",
        ge=0,
    )
    net_risk_margin: Number | None = setting(None, "The explicit risk margin in the net reserves.", ge=0)
    gross_risk_margin: Number | None = setting(None, "The same, direct and assumed.", ge=0)
    differences: dict[str, Prose] = setting(
        dict,
        "Why an amount entered here differs from a method's or is far from its neighbors, by the amount's key.",
    )

    total_adjusted_capital: Number | None = setting(None, "From Five-Year Historical Data.")
    authorized_control_level: Number | None = setting(
        None, "Authorized control level risk-based capital.", gt=0
    )
    combined_ratio: Rate | None = setting(None, "For the risk-based capital trend test.")
    net_income: Number | None = setting(None, "Offered as a materiality base when given.")
    earned_premium: Number | None = setting(None, "Net earned premium for the year.")
    gross_written_premium: Number | None = setting(None, "For the exemption tests.")
    opinion_cost: Number | None = setting(None, "Projected cost of the opinion, for the hardship test.")
    one_year_development: Number | None = setting(None, "From the Part 2 Summary; adverse is positive.")
    two_year_development: Number | None = setting(None, "From the Part 2 Summary; adverse is positive.")
    development_source: Literal["statement", "data"] = setting(
        "statement",
        "`data` computes the two figures above, when the incurred triangles are the whole of Part 2.",
    )
    history: dict[int, PastYear] = setting(dict, "The five statement years before this one.")
    schedule_p: Rows[SchedulePRow] = setting(
        list, "Part 1 by line and year, in thousands as it is filed, to reconcile the data against."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        absent = [column for column in PART_1_RESERVE_COLUMNS if column not in (self.part_1_totals or {})]
        if self.part_1_totals is not None and absent:
            raise ValueError(
                f"`part_1_totals` needs columns {', '.join(map(str, absent))}; enter 0 where nil"
            )
        for key in self.differences:
            if key not in Statement.model_fields:
                raise ValueError(
                    f"`differences` names no amount '{key}'. {suggestion(key, Statement.model_fields)}"
                )
        keys = [(row.line, row.basis, row.year) for row in self.schedule_p]
        if len(set(keys)) < len(keys):
            twice = next(key for key in keys if keys.count(key) > 1)
            raise ValueError(f"`schedule_p` has two rows for {' '.join(twice)}")
        return self

    @property
    def from_part_1(self) -> dict[str, float]:
        """The amounts that `part_1_totals` fills."""
        if not self.part_1_totals:
            return {}
        # Part 1's columns are before nontabular discount, and page 3 is after it.
        reserves = asdict(part_1_reserves(self.part_1_totals))
        amounts = {
            key: value for key, value in reserves.items() if GROSS in key or not self.nontabular_discount
        }
        if 23 in self.part_1_totals:
            amounts["salvage_subrogation"] = self.part_1_totals[23] * 1000
        return amounts

    def amount(self, key: str) -> float | None:
        """An entered amount wins over Part 1's."""
        entered = getattr(self, key)
        if entered is None:
            return self.from_part_1.get(key)
        amount: float = sum(item.amount for item in entered) if isinstance(entered, list) else entered
        return amount

    def reserves(self, basis: Basis) -> float | None:
        return total([self.amount(f"{basis}_losses"), self.amount(f"{basis}_lae")])

    def discount(self, basis: Basis) -> float:
        """Schedule P's direct and assumed reserves are before any nontabular discount."""
        if basis == GROSS:
            return self.gross_discount or 0
        return abs(self.nontabular_discount or 0) + abs(self.tabular_discount or 0)

    def risk_margin(self, basis: Basis) -> float:
        return getattr(self, f"{basis}_risk_margin") or 0
