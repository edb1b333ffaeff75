"""The whole of a self-insured program's engagement.yaml. Amounts here are in dollars."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from reportgen.engagement.settings.segments import SegmentSettings
from reportgen.engagement.settings.variability import Variability
from reportgen.engagement.terms import Terms
from reportgen.fields import Number, Prose, Rate, Settings, Several, Text, required, setting
from reportgen.periods import is_selector
from reportgen.readers.found import UNNAMED
from reportgen.reports.advisory.settings import AdvisoryFile

Level = Annotated[Rate, Field(ge=0.5, le=0.99)]


class Administration(Settings):
    share: Rate | None = setting(
        None,
        "The cost of handling claims, as a share of retained losses; 0 if it is prepaid to closure.",
        ge=0,
        le=0.5,
    )
    reason: Text | None = setting(None, "Where the share comes from.")


class OtherCost(Settings):
    name: Text = required("Such as excess insurance premium.")
    amount: Number = required("For the first year to be funded, in dollars.")


class Funding(Settings):
    levels: Annotated[Several[Level], AfterValidator(lambda given: sorted(set(given)))] = setting(
        [0.7, 0.75, 0.8, 0.9], "The confidence levels to show."
    )
    level: Level | None = setting(None, "The level at which the program funds; expected if left out.")
    rate: Rate | None = setting(
        None, "The yearly discount rate. Without it nothing is discounted.", ge=0, le=0.15
    )
    rate_reason: Text | None = setting(None, "What the discount rate rests on, and who chose it.")
    discounted: bool = setting(False, "Whether the program books and funds at present value.")
    assets: Number | None = setting(None, "Assets held for these claims at the valuation date, in dollars.")
    carried: Number | None = setting(None, "The net liability in the accounts, in dollars.", ge=0)
    administration: Administration = setting(Administration, "Claims administration still to be paid for.")
    other_costs: list[OtherCost] = setting(list, "The rest of next year's budget.")
    without_excess: Several[Text] = setting(
        list,
        "Confirms that these coming years, such as 2027, lose the excess cover that the latest year has.",
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.discounted and self.rate is None:
            raise ValueError("`discounted` needs a `rate`")
        for selector in self.without_excess:
            if not is_selector(selector):
                raise ValueError(
                    f"'{selector}' under `without_excess` is not a year or a span, such as 2027-2028"
                )
        return self

    @property
    def shown_levels(self) -> list[float]:
        return sorted({*self.levels, *filter(None, [self.level])})


class Allocation(Settings):
    years: int = setting(5, "How many of the latest years of experience count.", ge=1, le=30)
    cap: Number = setting(100_000, "The most that one claim counts for, in dollars.", gt=0)
    credibility: Rate = setting(0.75, "The weight on the largest department's own losses.", ge=0, le=1)
    same_as: dict[Text, Text] = setting(dict, "The exposure file's name for a department, by the loss run's.")


class ProgramOpinion(Settings):
    conclusion: Literal["reasonable", "deficient", "redundant", "qualified", "none"] | None = setting(
        None, "On `funding.carried`."
    )
    reason: Prose | None = setting(
        None, "What a qualified opinion leaves out and its amount, or why there is none."
    )
    low: Number | None = setting(None, "The least reasonable liability, in place of the indicated one.", ge=0)
    high: Number | None = setting(None, "The greatest, likewise.", ge=0)
    accounting: Text | None = setting(None, "The accounting standard, such as US GAAP.")
    domicile: Text | None = setting(None, "Whose insurance laws apply, such as Vermont.")
    materiality: Number | None = setting(None, "The materiality standard, in dollars.", gt=0)
    materiality_basis: Text | None = setting(None, "What it is, such as 10% of net position.")
    adverse_deviation: bool | None = setting(
        None, "Whether there is a significant risk of material adverse deviation."
    )
    collectibility: Prose | None = setting(None, "What is known of whether the excess insurers will pay.")
    wording: Prose | None = setting(None, "The domicile's own words, in place of the opinion paragraph.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.low is None) != (self.high is None) or (self.low or 0) > (self.high or 0):
            raise ValueError("give both `low` and `high`, the smaller first")
        return self


class SelfInsuredFile(AdvisoryFile):
    program: Literal["employer", "public_entity", "pool", "captive"] = setting(
        "employer",
        "Who retains the claims. A public entity or a pool is taken to book under GASB Statement 10.",
    )
    fiscal_year_end: int | None = setting(
        None, "The month in which the fiscal year ends; that of the program year if left out.", ge=1, le=12
    )
    funding: Funding = setting(Funding, "Confidence levels, discounting, assets and next year's budget.")
    variability: Variability = setting(Variability, "What the confidence levels assume.")
    large_claims: Number | None = setting(
        None, "List open claims from this size, in dollars. Left out, from half the lowest retention.", gt=0
    )
    allocation: Allocation = setting(Allocation, "How funding is shared among departments or members.")
    opinion: ProgramOpinion | None = setting(None, "Adds a short signed opinion under ASOP 36.")

    def segment(self, name: str) -> SegmentSettings:
        """Data with no segments is read as one, whose name reads badly in a sentence."""
        chosen = super().segment(name)
        return (
            chosen.model_copy(update={"title": "All claims"})
            if name == UNNAMED and not chosen.title
            else chosen
        )

    @property
    def terms(self) -> Terms:
        return Terms(variability=self.variability)
