"""Settings of `commutation`. The cedant's terms are at the top level; `reinsurer` changes any of them."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from reportgen.calc.capital.commutation import Admission
from reportgen.fields import Number, Rate, Rows, Settings, Several, Text, required, setting
from reportgen.methods.shared.return_terms import GridSettings, ReturnSettings, TaxFactor
from reportgen.methods.shared.unpaid_payments import LONGEST, Amount, Interest, Positive, Share

# Settings that answer one question in different ways.
ALTERNATIVES = (
    ("tax_factors", "tax_reserves", "tax_discount_rate"),
    ("reserve_surplus", "rbc"),
    ("held_reserves", "tabular_rate"),
)


class AccidentYear(Settings):
    name: Text = required("The accident year.")
    payments: list[Amount] = required(
        "Its payments in each following year.", min_length=1, max_length=LONGEST
    )
    tax_factors: list[TaxFactor] = setting(list, "Its own tax discount factors.", max_length=LONGEST)


class RbcLine(Settings):
    name: Text = required("The line.")
    reserves: Number = required("Its reserves, which weight the average.", gt=0, le=1e15)
    development: Rate = required("The formula's adverse development factor.", ge=0)
    income_factor: TaxFactor = required("Its investment income factor.")
    claims_made_share: Share = setting(0.0, "The share written claims-made.")


class Rbc(Settings):
    reserve_charge: Share | None = setting(None, "The risk-based capital charge on the reserves.")
    lines: Rows[RbcLine] = setting(list, "Or the lines from which to average it.", max_length=60)
    claims_made_credit: Share = setting(0.2, "The charge's reduction on claims-made business.")
    recoverable_charge: Share = required("The charge on the recoverable, which commuting releases.")
    credit_marginal: Share = required("The marginal effect of the credit charge after covariance.")
    marginal_effect: Share = required("The marginal effect of the reserve charge.")
    capital_multiple: Number = required("Capital held over risk-based capital.", gt=0, le=20)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.reserve_charge is None) != bool(self.lines):
            raise ValueError("give `reserve_charge` or `lines`, and not both")
        return self


class Party(ReturnSettings):
    tax_reserves: list[Positive] = setting(list, "Or the tax-basis reserves themselves.", max_length=LONGEST)
    rbc: Rbc | None = setting(None, "Derives the surplus on reserves from risk-based capital.")
    deferred_tax: Admission = setting("admitted", "How much deferred tax counts as an asset.")
    held_reserves: list[Positive] = setting(list, "Reserves held by date, if discounted.", max_length=LONGEST)
    tabular_rate: Interest | None = setting(None, "Or the rate at which they are discounted.", ge=0)
    implicit_discount: bool = setting(False, "That discount is undisclosed, so it lowers tax reserves too.")
    cap_tax_reserves: bool = setting(
        True,
        "Limit tax reserves to those held. Turn off where the rest of the accident year absorbs the excess.",
    )

    def gives(self, name: str) -> bool:
        return getattr(self, name) not in (None, [])

    @model_validator(mode="after")
    def _check_alternatives(self) -> Self:
        for names in ALTERNATIVES:
            if len(given := [name for name in names if self.gives(name)]) > 1:
                raise ValueError(f"give `{given[0]}` or `{given[1]}`, not both")
        return self


class DeferredTaxBalance(Settings):
    reserves: Positive = required("Reserves held now.")
    tax_factors: list[TaxFactor] = required("Their tax factor now and a year on.", min_length=2, max_length=2)
    next_reserves: Positive | None = setting(None, "The reserves expected a year on.")
    paid_factors: list[Annotated[Number, Field(ge=1)]] = setting(
        list, "Or the company's paid factors to ultimate, now and a year on."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.paid_factors) != (2 if self.next_reserves is None else 0):
            raise ValueError("give `next_reserves` or two `paid_factors`, and not both")
        if self.paid_factors and self.paid_factors[0] == 1:
            raise ValueError("a first paid factor of 1 leaves nothing unpaid; raise it")
        return self


class DeferredTaxLimit(Settings):
    reserves: Positive = required("The company's loss reserves after the commutation.")
    unearned_premium: Positive = required("Its unearned premium.")
    average_factor: TaxFactor = required("Its average tax discount factor.")
    reversing_share: Share = required("The share of the discount that reverses soon enough to be admitted.")
    surplus: Positive | None = setting(None, "Its surplus; the engagement's by default.")


class CommutationSettings(Party):
    payments: list[Amount] = setting(list, "Payments in each following year.", max_length=LONGEST)
    accident_years: list[AccidentYear] = setting(list, "Or the same by accident year.", max_length=LONGEST)
    segment: Text | None = setting(None, "Or the segment whose payments are commuted.")
    claims: Several[Text] = setting(
        list, "Only these of its `separate_claims`, each by a claim's number or the event's name; or `all`."
    )
    treaty: Text | None = setting(
        None, "With `claims`: only what is ceded under the treaties of this `name`."
    )
    basis: Literal["net", "gross", "ceded"] | None = setting(None, "Which of its payments; ceded by default.")
    share: Share = setting(1.0, "The share of the payments that is commuted.", gt=0)
    timing: Literal["year_end", "within_year"] | None = setting(None, "When in the tax year the deal falls.")
    first_period: Number | None = setting(None, "Years to the first payment, within a year.", ge=0.01, le=1)
    offer: Amount | None = setting(None, "A price offered, whose return is wanted.")
    reinsurer: Party | None = setting(None, "The reinsurer's terms, where they differ.")
    grid: GridSettings = setting(GridSettings, "The values in the sensitivity grids.")
    deferred_tax_balance: DeferredTaxBalance | None = setting(None, "Works out deferred tax at one date.")
    deferred_tax_limit: DeferredTaxLimit | None = setting(None, "Checks the company's limit on deferred tax.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if sum(map(bool, [self.payments, self.accident_years, self.segment])) != 1:
            raise ValueError("give one of `payments`, `accident_years` and `segment`")
        if self.basis and not self.segment:
            raise ValueError("`basis` applies only to a `segment`")
        if self.claims and not self.segment:
            raise ValueError("`claims` needs the `segment` that lists them")
        if self.treaty and (not self.claims or self.basis not in (None, "ceded")):
            raise ValueError("`treaty` applies only to the ceded payments of `claims`")
        if self.timing == "year_end" and self.first_period not in (None, 1):
            raise ValueError("a `first_period` under a year needs `timing: within_year`")
        factors = {bool(year.tax_factors) for year in self.accident_years}
        if True in factors and (False in factors or any(map(self.gives, ALTERNATIVES[0]))):
            raise ValueError("give `tax_factors` for every accident year, or one tax basis for them all")
        if self.implicit_discount and not any(map(self.gives, ALTERNATIVES[2])):
            raise ValueError("`implicit_discount` needs `held_reserves` or `tabular_rate`")
        return self

    def reinsurer_terms(self) -> Party | None:
        """The cedant's terms, with each that the reinsurer gives in its place."""
        if self.reinsurer is None:
            return None
        own = {name: getattr(self.reinsurer, name) for name in self.reinsurer.model_fields_set}
        if self.tax:
            own["tax"] = self.tax.changed_by(self.reinsurer.tax)
        dropped = {name for names in ALTERNATIVES if own.keys() & set(names) for name in names}
        return Party.model_construct(
            **{name: getattr(self, name) for name in Party.model_fields if name not in dropped} | own
        )
