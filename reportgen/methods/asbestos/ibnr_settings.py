"""Settings for defendants that have yet to give notice."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from reportgen.fields import Rows, Settings, Several, Text, Whole, Year, required, setting
from reportgen.methods.asbestos.account_settings import Count, Pattern, Trend
from reportgen.methods.asbestos.bands import Band, ShareBand
from reportgen.methods.shared.unpaid_payments import Positive, Share, Years, check_adds_to_one

Approach = Literal["account_based", "policy_based", "defendants", "load"]
Accounts = Annotated[Whole, Field(ge=0, le=100_000)]


class Load(Settings):
    factor: Band = required("The multiple.")
    of: Literal["ibner", "liability"] = setting(
        "ibner", "Known direct unpaid less case reserves, or all of it."
    )


class Defendants(Settings):
    per_year: Band = required("New defendants among the Company's insureds each year.")
    years: Years = required("How long they go on appearing.")
    cost: Band = required("The Company's gross cost for each.")


class AccountLoss(Settings):
    account: Text | None = setting(None, "The insured. It is never printed.")
    report_year: Year | None = setting(None, "When it gave notice.")
    loss: Positive = required("Its ground-up loss for each policy year.")
    giant: bool = setting(False, "Leave it out as unlike any future defendant.")


class Candidate(Settings):
    account: Text | None = setting(None, "The insured. It is never printed.")
    attachment: Positive = required("Where the policy attaches.")
    limit: Positive = required("Its limit.")
    share: Share = setting(1.0, "The Company's share.")
    count: Count = setting(1.0, "How many such policies there are.")
    probability: Share | None = setting(
        None, "That a loss reaches it; interpolated from `losses` by default."
    )


class KnownPolicy(Candidate):
    liability: Positive = required("The Company's liability on the row's policies.")


class AccountBased(Settings):
    layers: list[Positive] = required("The layers' bounds, lowest first.", min_length=2, max_length=41)
    selected: list[ShareBand | None] = setting(list, "A burn rate for each layer; null keeps the pooled one.")
    extrapolation: Share | None = setting(None, "A layer never reached takes this share of the rate beneath.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(top <= bottom for bottom, top in pairwise(self.layers)):
            raise ValueError("`layers` overlap or have no width; make each bound larger than the last")
        if self.selected and len(self.selected) != len(self.layers) - 1:
            raise ValueError(f"`selected` needs one entry for each of the {len(self.layers) - 1} layers")
        return self


class PolicyBased(Settings):
    known: Rows[KnownPolicy] = setting(list, "Policies of the accounts that gave notice in one report year.")
    factor: Band | None = setting(None, "A selected loss cost factor, in place of theirs.")
    trended_factor: Band | None = setting(None, "Or one that already includes the trend.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.factor and self.trended_factor) or not (self.known or self.factor or self.trended_factor):
            raise ValueError("give `known` policies, or select one of `factor` and `trended_factor`")
        return self


class PureIbnr(Settings):
    load: Load | None = setting(None, "A multiple of the known direct accounts.")
    defendants: Defendants | None = setting(None, "Frequency times severity.")
    account_based: AccountBased | None = setting(None, "Burn rates by layer.")
    policy_based: PolicyBased | None = setting(None, "A loss cost on exposure adjusted for attachment.")
    use: Several[Approach] = setting(list, "Those that add into the estimate; all that are given by default.")
    candidates: Rows[Candidate] = setting(list, "The Company's policies for likely future defendants.")
    losses: Rows[AccountLoss] = setting(list, "Ground-up losses of the known accounts.")
    accounts: dict[Year, Accounts] | Accounts | None = setting(
        None, "All accounts but the giants, in total or by report year, if `losses` omits those with no loss."
    )
    reporting: Pattern | None = setting(None, "The share of those defendants that gives notice in each year.")
    trend: Trend | None = setting(None, "The yearly change in their cost.")

    @property
    def given(self) -> list[str]:
        return [name for name in get_args(Approach) if getattr(self, name)]

    @property
    def used(self) -> list[str]:
        return [name for name in self.given if not self.use or name in self.use]

    @model_validator(mode="after")
    def _check(self) -> Self:
        if absent := [name for name in self.use if name not in self.given]:
            raise ValueError(f"`use` names `{absent[0]}`, which is not given; add it")
        if not self.given:
            raise ValueError("give `load`, `defendants`, `account_based` or `policy_based`")
        if {"account_based", "policy_based"} <= set(self.used):
            raise ValueError(
                "`account_based` and `policy_based` value the same policies; name one under `use`"
            )
        if (self.account_based or self.policy_based) and not self.candidates:
            raise ValueError("list the policies of likely future defendants under `candidates`")
        trended = self.account_based or (self.policy_based and not self.policy_based.trended_factor)
        if (trended or self.reporting) and (self.reporting is None or self.trend is None):
            raise ValueError("give the `reporting` pattern and its `trend`")
        if self.reporting:
            check_adds_to_one(self.reporting, "reporting")
        if len({row.report_year is None for row in self.losses}) > 1:
            raise ValueError("give every row of `losses` a `report_year`, or none")
        return self
