"""Settings of `uncollectible-reinsurance`. No failure rate has a default: each is the actuary's judgment."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.errors import suggestion
from reportgen.fields import Prose, Rows, Settings, Several, Text, Whole, required, setting
from reportgen.methods.shared.unpaid_payments import (
    LONGEST,
    ByYear,
    Positive,
    Share,
    check_adds_to_one,
    check_distinct,
)

OFFSETS = {
    "funds_held": "Funds held",
    "letters_of_credit": "Letters of credit",
    "balances_payable": "Balances payable",
    "assumed_balances": "Assumed balances",
}


class Outcome(Settings):
    probability: Share = required("Its yearly probability.")
    lost: Share = required("The share of amounts due that is lost.", gt=0)
    up_to: Share | None = setting(None, "Spreads that share evenly up to this one.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.up_to is not None and self.up_to < self.lost:
            raise ValueError("`up_to` must not be below `lost`")
        return self


class Contract(Settings):
    ceded: Positive = required("The contract's ceded reserve.")
    share: Share = setting(1.0, "This reinsurer's share of it.")
    pattern: list[Share] = required("The share recovered in each following year.", max_length=LONGEST)

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_adds_to_one(self.pattern, "pattern")
        return self


class Reinsurer(Settings):
    name: Text = required("Its name.")
    rating: Text = required("One of `ratings`.")
    balance: Positive = setting(0.0, "The amount now due on paid losses.")
    share: Share | None = setting(None, "Its share of the engagement's ceded unpaid claims.")
    recoveries: ByYear = setting(list, "Or the recoveries expected in each following year.")
    contracts: list[Contract] = setting(list, "Or its contracts.")
    funds_held: Positive = setting(0.0, "Funds held from it.")
    letters_of_credit: Positive = setting(0.0, "Letters of credit and trusts.")
    balances_payable: Positive = setting(0.0, "Ceded balances owed to it.")
    assumed_balances: Positive = setting(0.0, "Assumed balances owed to it.")
    later_offsets: ByYear | None = setting(
        None, "Those four together at each year-end; pro rata to recoveries by default."
    )
    authorized: bool | None = setting(None, "Its status in Schedule F.")
    overdue: Positive = setting(0.0, "Undisputed amounts more than 90 days overdue.")
    disputed: Positive = setting(0.0, "Amounts in dispute.")
    overdue_ratio: Share = setting(0.0, "Its slow-pay ratio in Schedule F.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.share is not None) + bool(self.recoveries) + bool(self.contracts) != 1:
            raise ValueError("give one of `share`, `recoveries` and `contracts`")
        return self

    @property
    def offsets(self) -> float:
        return float(sum(getattr(self, name) for name in OFFSETS))


class ScheduleF(Settings):
    """The defaults are the formula of about 2002."""

    filed: Positive | None = setting(None, "The provision as filed.")
    charge: Share = setting(0.2, "The share charged on overdue, disputed and slow-paying amounts.")
    slow_pay_ratio: Share = setting(0.2, "The ratio from which a reinsurer is slow-paying.")


class Replay(Settings):
    reinsurer: Text = required("Whose path to show.")
    industry: list[Share] = required("A uniform number for each year's industry effect.")
    own: list[Share] = required("One for its own conditions.")
    trigger: list[Share] = required("One for its failure.")


class CreditSettings(Settings):
    reinsurers: Rows[Reinsurer] = required("The reinsurers.", min_length=1, max_length=500)
    ratings: dict[Text, Several[Outcome]] = required(
        "The ways in which a reinsurer of each rating may fail in a year."
    )
    reason: Prose | None = setting(None, "The source of those probabilities.")
    failure: Literal["permanent", "passing"] = setting("permanent", "Whether a failed reinsurer can recover.")
    defaults: Literal["written_off", "billed_again"] = setting(
        "written_off", "What becomes of an unpaid amount."
    )
    offsets: Literal["used_once", "restored"] = setting(
        "used_once", "Whether an offset that is drawn returns a year later."
    )
    industry_memory: Share = setting(0.5, "The weight of last year in the industry effect.")
    industry_weight: Share = setting(0.5, "The weight of the industry in a reinsurer's conditions.")
    reinsurer_memory: Share = setting(0.8, "The weight of last year in a passing failure's trigger.")
    paths: Whole = setting(50_000, "How many paths to simulate.", ge=2, le=1_000_000)
    confidence: Share | None = setting(None, "Also state the reserve at this level.", gt=0, lt=1)
    carried: Positive | None = setting(None, "The provision in the carried reserves.")
    schedule_f: ScheduleF = setting(ScheduleF, "The statutory provision, for comparison.")
    replay: Replay | None = setting(None, "Show the path that given random numbers produce.")

    def rating_of(self, reinsurer: Reinsurer) -> str:
        """As `ratings` spells it. Case matters only where two of them differ by nothing else, as AA and Aa."""
        alike = [name for name in self.ratings if name.casefold() == reinsurer.rating.casefold()]
        return alike[0] if len(alike) == 1 else reinsurer.rating

    @model_validator(mode="after")
    def _check(self) -> Self:
        names = [item.name for item in self.reinsurers]
        check_distinct(names)
        for item in self.reinsurers:
            if self.rating_of(item) not in self.ratings:
                raise ValueError(
                    f"the rating '{item.rating}' of {item.name} is not under `ratings`; "
                    f"add it there, or choose from {', '.join(self.ratings)}"
                )
        for name, outcomes in self.ratings.items():
            if sum(item.probability for item in outcomes) > 1 + 1e-9:
                raise ValueError(f"the probabilities for rating {name} add to more than 100%; lower them")
        if sum(item.share or 0 for item in self.reinsurers) > 1 + 1e-6:
            raise ValueError("the reinsurers' shares add to more than 100%; lower them")
        if len({len(item.recoveries) for item in self.reinsurers} - {0}) > 1:
            raise ValueError("every `recoveries` needs the same number of years; end the shorter ones with 0")
        if self.replay and self.replay.reinsurer not in names:
            raise ValueError(f"`replay` names no reinsurer. {suggestion(self.replay.reinsurer, names)}")
        return self
