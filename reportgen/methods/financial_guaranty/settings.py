"""Settings of `financial-guaranty`. No loss ratio, pattern or benchmark has a default: the paper's predate 2007."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from reportgen.calc.special.guaranty import Approach
from reportgen.fields import Day, Number, Prose, Rate, Rows, Settings, Text, Whole, Year, required, setting
from reportgen.methods.financial_guaranty.pool_settings import Pools, Scale
from reportgen.methods.shared.unpaid_payments import (
    LONGEST,
    Amount,
    Interest,
    Positive,
    Share,
    check_distinct,
)

LONGEST_PROJECTION = 40
LossRatio = Annotated[Rate, Field(ge=0, le=10)]


def _rising(shares: list[float]) -> list[float]:
    for age, (earlier, later) in enumerate(pairwise(shares), 2):
        if later < earlier:
            raise ValueError(f"the share falls at age {age}; give cumulative shares")
    return shares


Pattern = Annotated[list[Share], Field(max_length=LONGEST), AfterValidator(_rising)]


class OriginationYear(Settings):
    year: Year = required("The year in which the guaranties were written.")
    earned_premium: Positive = required("Premium earned to date.")
    incurred: Amount = required("Losses paid to date plus case reserves.")
    paid: Amount | None = setting(None, "Losses paid to date.")


class Book(Settings):
    """The portfolio on one basis."""

    years: Rows[OriginationYear] = setting(list, "One row for each origination year.", max_length=LONGEST)
    loss_ratio: LossRatio | None = setting(None, "The expected loss ratio to earned premium.")
    case_reserves: Amount | None = setting(None, "Case reserves in total, when `years` has no `paid`.")
    carried_ibnr: Amount | None = setting(None, "The carried reserve, less case reserves.")
    ibnr: Amount | None = setting(None, "A selected IBNR, in place of the indication.")
    low: Amount | None = setting(None, "The low end of the range of IBNR.")
    high: Amount | None = setting(None, "Its high end.")

    @model_validator(mode="after")
    def _check_book(self) -> Self:
        if self.case_reserves is not None and any(row.paid is not None for row in self.years):
            raise ValueError("give `case_reserves` or `paid` in `years`, not both")
        if not self.years and (
            given := sorted(self.model_fields_set & set(Book.model_fields) - {"loss_ratio"})
        ):
            raise ValueError(f"`{given[0]}` needs at least one row in `years`")
        return self


class Dated(Settings):
    source: Text = required("Where the figures come from.")
    as_of: Day = required("Their date.")


class IndustryYear(Settings):
    year: Year = required("The year.")
    premium: Positive = required("Direct earned premium.")
    losses: Amount = required("Direct ultimate losses.")
    ceded_premium: Positive | None = setting(None, "Ceded earned premium.")
    ceded_losses: Amount | None = setting(None, "Ceded ultimate losses.")


class Industry(Dated):
    years: Rows[IndustryYear] = required("Its experience by year.", min_length=1, max_length=LONGEST)


class Repayment(Settings):
    age: Whole = required("Years since origination.", ge=1, le=LONGEST)
    municipal: Positive | None = setting(None, "Municipal par repaid in that year.")
    structured: Positive | None = setting(None, "Structured par repaid in that year.")


class Scenario(Settings):
    name: Text = required("Its name.")
    multiple: Number | None = setting(None, "Losses as a multiple of those expected.", ge=0, le=1000)
    incurred: list[list[Amount]] = setting(list, "Or cumulative losses by origination year and age.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.multiple is None) != bool(self.incurred):
            raise ValueError("give one of `multiple` and `incurred`")
        return self


class Projections(Settings):
    first_year: Year = required("The first origination year.")
    first_premium: Positive = required("Its ultimate premium.", gt=0)
    growth: list[Annotated[Rate, Field(ge=-1, le=10)]] = required(
        "Growth in each later year.", min_length=1, max_length=LONGEST_PROJECTION
    )
    earning: Pattern = required("The share of premium earned by each age in years.", min_length=1)
    scenarios: list[Scenario] = required("How losses turn out.", min_length=1, max_length=8)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_distinct([item.name for item in self.scenarios])
        if not self.earning[0]:
            raise ValueError("`earning` must start above zero, with the share earned by the first year-end")
        return self


class Peer(Settings):
    name: Text = required("The insurer.")
    capital: Positive | None = setting(None, "Its hard capital.")
    leverage: Positive | None = setting(None, "Its debt service over that capital.")
    reserve: Positive | None = setting(None, "Its reserve for no particular credit.")
    net_par: Positive | None = setting(None, "Its net par outstanding.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        pairs = [(self.capital, self.leverage), (self.reserve, self.net_par)]
        if {pair.count(None) for pair in pairs} not in ({0}, {0, 2}):
            raise ValueError("give `capital` with `leverage`, `reserve` with `net_par`, or all four")
        return self


class Peers(Dated):
    companies: Rows[Peer] = required("One row for each.", min_length=1, max_length=LONGEST)


class Measures(Settings):
    """Each measure is shown when its inputs are given."""

    par: Positive | None = setting(None, "Net par outstanding.", gt=0)
    interest: Positive | None = setting(None, "Interest still to be paid on it.")
    hard_capital: Positive | None = setting(None, "Capital that supports it.", gt=0)
    basis_points: Positive | None = setting(None, "A general reserve's rate on debt service.", le=10_000)
    debt_service_written: Positive | None = setting(None, "Its base; `par` plus `interest` by default.")
    earned_to_date: Positive | None = setting(None, "Premium earned so far.")
    installments: list[Positive] | None = setting(
        None, "Premium due at each following year-end.", max_length=LONGEST
    )
    rate: Interest | None = setting(None, "The rate at which they are discounted.")
    expenses: Positive | None = setting(None, "The present value of expenses.")
    losses: Positive | None = setting(None, "The present value of losses.")
    book_value: Amount | None = setting(None, "Capital and surplus.")
    unearned_premium: Positive | None = setting(None, "The unearned premium reserve.")
    ending_capital: Amount | None = setting(None, "Capital left after a stress test.")
    stress_losses: Positive | None = setting(None, "The losses in that test.", gt=0)
    safety_grades: Scale = setting(dict, "The least margin of safety for each grade.")
    peers: Peers | None = setting(None, "Other insurers' leverage and reserves.")


class GuarantySettings(Book):
    title: Text = setting("Financial guaranty", "The segment's name in the report.")
    approach: Approach | None = setting(
        None,
        "The indication selected: Bornhuetter-Ferguson, or Cape Cod when there is no outside loss ratio.",
    )
    industry: Industry | None = setting(None, "Industry experience; its ratio is the default `loss_ratio`.")
    emergence: Pattern = setting(list, "The share of losses emerged by each age in years.")
    repayments: Rows[Repayment] = setting(list, "How a year's par is repaid.", max_length=LONGEST)
    elapsed: Whole = setting(0, "Years of that schedule already past, for its outstanding life.", ge=0)
    pattern: Literal["par", "fitted"] | None = setting(
        None, "Without `emergence`: follow par as repaid (the default), or a curve fitted to it."
    )
    gross: Book | None = setting(None, "The same portfolio before reinsurance.")
    gross_equals_net: bool = setting(False, "None of it is ceded.")
    reason: Prose | None = setting(None, "The basis of the loss ratio, the pattern and any selection.")
    surveillance: Prose | None = setting(None, "What the Company's review of its credits shows.")
    projections: Projections | None = setting(None, "How the reserve would move in a growing book.")
    pools: Pools | None = setting(None, "Insured asset-backed pools to monitor.")
    measures: Measures | None = setting(None, "Leverage, value and safety of the book.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.years or self.projections or self.pools or self.measures):
            raise ValueError("give `years`, `pools`, `projections` or `measures`")
        if (self.years or self.projections) and not (self.emergence or self.repayments):
            raise ValueError("give `emergence`, or `repayments` to derive it from")
        if self.pattern and (self.emergence or not self.repayments):
            raise ValueError("`pattern` needs `repayments`, and replaces `emergence`; keep one of the two")
        if self.gross and (self.gross_equals_net or not (self.years and self.gross.years)):
            raise ValueError("`gross` needs its own `years` and the net ones, and no `gross_equals_net`")
        return self
