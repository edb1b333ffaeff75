"""Settings for the insureds and cedants that have given notice."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from reportgen.calc.special.coverage import Rule
from reportgen.fields import Number, Rate, Settings, Text, Whole, Year, required, setting
from reportgen.methods.asbestos.bands import Band
from reportgen.methods.shared.unpaid_payments import LONGEST, Positive, Share, check_adds_to_one

MOST_LAYERS = 40


def _as_choice(value: Any) -> Any:
    """A table may say "In addition" for in_addition."""
    return re.sub(r"[\s-]+", "_", value.strip().lower()) if isinstance(value, str) else value


Choice = BeforeValidator(_as_choice)
FutureYear = Annotated[Whole, Field(ge=1, le=LONGEST)]
Trend = Annotated[Rate, Field(gt=-1, le=1)]
Count = Annotated[Number, Field(ge=0, le=1e8)]
Factor = Annotated[Number, Field(ge=0, le=1000)]
Pattern = Annotated[list[Share], Field(min_length=1, max_length=LONGEST)]


class Disease(Settings):
    share: Share = required("Its share of closed claims.")
    indemnity: Positive = required("Indemnity for each closed claim.")
    legal: Positive = required("Legal costs for each closed claim.")


class Profile(Settings):
    """How a kind of defendant's claims arrive, close and grow in cost. Year 1 follows the valuation date."""

    filing: Pattern = required("The share of future claims filed in each year.")
    closing: Pattern = required("The share closed in the year of filing and each year after.")
    pending_closing: Pattern = required("The share of pending claims closed in each year.")
    indemnity_trend: Trend = required("The yearly change in indemnity for each claim.")
    legal_trend: Trend = required("The same for legal costs.")
    diseases: dict[Text, Disease] = setting(
        dict, "A mix that gives the cost of a claim, if an account does not."
    )
    dispersion: Number | None = setting(None, "The negative binomial's n; Poisson by default.", ge=0.01)
    volatility: Share = setting(0.0, "The yearly standard deviation of the logarithm of claim costs.")
    first_filing_year: dict[FutureYear, Share] = setting(
        dict, "Probabilities of the year in which filing resumes."
    )
    last_filing_year: dict[FutureYear, Share] = setting(dict, "Probabilities of the year in which it ends.")
    last_year_correlation: Rate = setting(0.0, "Between that year and the number of claims.", ge=-1, le=1)

    @property
    def first_years(self) -> dict[int, float]:
        return {year: chance for year, chance in self.first_filing_year.items() if chance} or {1: 1.0}

    @property
    def last_years(self) -> dict[int, float]:
        given = {year: chance for year, chance in self.last_filing_year.items() if chance}
        return given or {len(self.filing): 1.0}

    @model_validator(mode="after")
    def _check(self) -> Self:
        shares = {name: getattr(self, name) for name in ("filing", "closing", "pending_closing")}
        shares["diseases"] = [item.share for item in self.diseases.values()]
        shares |= {
            name: list(getattr(self, name).values()) for name in ("first_filing_year", "last_filing_year")
        }
        for name, values in shares.items():
            if values:
                check_adds_to_one(values, name)
        first, last = max(self.first_years), min(self.last_years)
        if not any(self.filing[first - 1 : last]):
            raise ValueError(
                f"no claim can be filed from year {first} to year {last}; widen the filing years"
            )
        return self


class Account(Settings):
    name: Text = required("The insured.")
    case: Positive | None = setting(None, "The Company's gross case reserve.")
    pending: Count | None = setting(None, "Claims now pending against the insured.")
    future_claims: Count | None = setting(None, "Claims expected to be filed.")
    indemnity_per_claim: Positive | None = setting(None, "For each closed claim, at today's cost.")
    legal_per_claim: Positive | None = setting(None, "Legal costs on the same basis.")
    profile: Text | None = setting(None, "One of `profiles`; needed if there are several.")
    indemnity: Positive | None = setting(None, "In place of claims: the insured's whole future indemnity.")
    legal: Positive | None = setting(None, "Its whole future legal costs.")
    low_factor: Share | None = setting(None, "Its low ground-up cost, as a multiple of the expected.")
    high_factor: Factor | None = setting(None, "Its high one.", ge=1)
    hazard: Annotated[Literal["products", "premises"], Choice] = setting(
        "products", "How claims are classified."
    )
    occurrences: Count | None = setting(None, "Occurrences in each policy year.", ge=1)
    allocation: Annotated[Rule, Choice] | None = setting(None, "Its own rule of allocation.")
    primary_first: bool | None = setting(None, "Whether its primary cover is all used before any excess.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        totals, counts = (self.indemnity, self.legal), (self.pending, self.future_claims)
        costs = (self.indemnity_per_claim, self.legal_per_claim)
        by_totals = None not in totals and {*counts, *costs} == {None}
        if not by_totals and (None in counts or set(totals) != {None}):
            raise ValueError(
                "give either `pending` and `future_claims`, or `indemnity` and `legal`; enter 0 where nil"
            )
        if costs.count(None) == 1:
            raise ValueError("give both `indemnity_per_claim` and `legal_per_claim`; enter 0 where nil")
        if self.hazard == "premises" and self.occurrences is None:
            raise ValueError("premises claims need `occurrences`: 1, or the sites or claimants in each year")
        if self.occurrences and (self.allocation or self.primary_first):
            raise ValueError(
                "a split into `occurrences` takes no `allocation` or `primary_first`; remove one"
            )
        return self


class Policy(Settings):
    """One layer of an insured's cover, whoever wrote it."""

    account: Text = required("One of `accounts`.")
    year: Year = required("The policy year.")
    last_year: Year | None = setting(None, "Repeats the policy in every year through this one.")
    layer: Whole = setting(1, "Its rank in the year, from 1 for the lowest.", ge=1, le=MOST_LAYERS)
    attachment: Positive | None = setting(None, "Checked against the layer beneath.")
    limit: Positive = required("The limit for all insurers together; 0 for a year with no cover.")
    aggregate: Positive | None = setting(None, "The yearly limit: `limit` for products, none for premises.")
    eroded: Positive = setting(0.0, "The part of the yearly limit already paid.")
    share: Share = required("The Company's share; 0 for another insurer's policy.")
    legal: Annotated[Literal["in_addition", "inside", "excluded"], Choice] = required(
        "How legal costs stand to the limit."
    )
    retention: Positive = setting(0.0, "What the insured bears beneath the lowest layer.")
    weight: Positive | None = setting(None, "The year's exposure; years are equal by default.")

    @property
    def years(self) -> range:
        return range(self.year, (self.last_year or self.year) + 1)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.years:
            raise ValueError("`last_year` is before `year`; correct one")
        if self.eroded > (self.limit if self.aggregate is None else self.aggregate):
            raise ValueError("`eroded` is above the limit; lower it")
        if self.retention and self.layer > 1:
            raise ValueError("only layer 1 has a `retention`; list the cover beneath this one as layers")
        return self


class Group(Band):
    """The Company's gross unpaid amount on accounts that are not modeled."""

    name: Text = required("The insured, or a description of several.")
    accounts: Whole = setting(1, "How many accounts it holds. The name of a single one can be masked.", ge=1)
    case: Positive | None = setting(None, "The Company's gross case reserves.")
    limits: Positive | None = setting(None, "The Company's limits on all of them.")
    sample_limits: Positive | None = setting(None, "Its limits on the sample that the estimates cover.", gt=0)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.limits is None) != (self.sample_limits is None) or (self.limits or 0) < (
            self.sample_limits or 0
        ):
            raise ValueError("a sample needs `limits`, and `sample_limits` that are no larger")
        return self


class Cedant(Settings):
    name: Text = required("The cedant.")
    case: Positive = required("The Company's case reserve on its business.")
    ceded_ibnr: Positive | None = setting(None, "The IBNR that it cedes to all reinsurers.")
    ceded_case: Positive | None = setting(None, "The case reserves that it cedes to them.")
    ratio: Factor | None = setting(None, "A selected ratio of IBNR to case reserves, in place of theirs.")
    reserve_factor: Factor = setting(1.0, "For its speed of reporting and quality of data.")
    leverage_factor: Factor = setting(1.0, "For the type of risk and recent activity.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.ratio is None and (self.ceded_ibnr is None or not self.ceded_case):
            raise ValueError("give `ceded_ibnr` and a `ceded_case` above zero, or select a `ratio`")
        return self


class Simulation(Settings):
    trials: Whole = setting(10_000, "How many to run.", ge=100, le=200_000)
    correlations: list[Share] = setting(
        [0.0, 0.5, 1.0], "Between every pair of accounts; each is shown.", min_length=1, max_length=6
    )
