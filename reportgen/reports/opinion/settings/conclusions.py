"""What the actuary concludes and says. None of it has a default. Amounts are whole dollars."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.arrays import total
from reportgen.calc.opinion.findings import OpinionCode
from reportgen.engagement.settings.comments import Comments
from reportgen.engagement.settings.selections import Judged
from reportgen.fields import Day, Number, Prose, Settings, Several, Text, required, setting
from reportgen.key import NET, Basis

OpinionType = Literal["reasonable", "deficient", "redundant", "qualified", "none"]
OPINION_CODES: dict[str, OpinionCode] = {
    "reasonable": "R",
    "deficient": "I",
    "redundant": "E",
    "qualified": "Q",
    "none": "N",
}


OPINION_NAMES = {code: name for name, code in OPINION_CODES.items()}


class BasisConclusion(Judged):
    opinion: OpinionType | None = setting(None, "The type of opinion.")
    remainder: Literal["reasonable", "deficient", "redundant"] | None = setting(
        None, "For a qualified opinion: the conclusion on the reserves that it covers."
    )
    range: Literal["indicated", "selected", "none"] | None = setting(
        None, "Adopt the indicated range, give `low` and `high`, or opine on a point estimate alone."
    )
    low: Number | None = setting(None, "The low end of a selected range, before discount and margin.")
    high: Number | None = setting(None, "The high end, likewise.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = [end is not None for end in (self.low, self.high)]
        if (any(given) or self.range == "selected") and not (all(given) and self.range in (None, "selected")):
            raise ValueError(
                "a selected range needs both `low` and `high`, with `range` left out or `selected`"
            )
        return self


class Materiality(Settings):
    amount: Number | None = setting(None, "The materiality standard.", gt=0)
    basis: Text | None = setting(None, "How it was chosen, as a phrase such as '10% of surplus'.")


class Excluded(Settings):
    name: Text = required("The item that the opinion does not cover.")
    reason: Prose = required("Why it cannot be reasonably estimated or opined on.")
    net: Number = required("Its net carried reserve.")
    gross: Number | None = setting(None, "Its direct and assumed carried reserve.")
    disclose_amount: bool = setting(
        True, "Whether the company discloses the amount, so that the opinion may."
    )
    segment: Text | None = setting(
        None, "The segment or other item to leave out of the estimate, if it is one."
    )
    net_discount: Number | None = setting(None, "Its part of the net discount, if there is one.", ge=0)
    gross_discount: Number | None = setting(None, "The same, direct and assumed.", ge=0)
    net_risk_margin: Number | None = setting(None, "Its part of the net risk margin, if there is one.", ge=0)
    gross_risk_margin: Number | None = setting(None, "The same, direct and assumed.", ge=0)


class Amendment(Settings):
    """For an opinion that relied on data which was factually wrong at the statement date."""

    original: Day = required("The date of the opinion that this one replaces.")
    found: Day = required("The date on which the actuary found that it was in error.")
    error: Prose = required("Public: what was wrong in the data, and how it changes the opinion.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.found < self.original:
            raise ValueError("`found` cannot be before `original`")
        return self


class OtherEstimates(Settings):
    retroactive_assumed: Number | None = setting(None, "Of the retroactive reinsurance reserve assumed.")
    other_loss_reserves: Number | None = setting(None, "Of the other loss reserve items together.")


class Conclusions(Settings):
    net: BasisConclusion = setting(BasisConclusion, "Net of reinsurance.")
    gross: BasisConclusion = setting(BasisConclusion, "Direct and assumed.")
    gross_equals_net: bool = setting(False, "The company cedes nothing, so the net analysis serves for both.")
    excluded: list[Excluded] = setting(
        list, "The items that a qualified opinion leaves out.", title="Items left out"
    )
    no_opinion_reason: Prose | None = setting(
        None, "Why no opinion can be given.", title="Reason for no opinion"
    )
    materiality: Materiality = setting(Materiality, "The materiality standard.")
    rmad: bool | None = setting(
        None,
        "Whether there is a significant risk of material adverse deviation.",
        title="Risk of material adverse deviation",
    )
    premium_reserves_reasonable: bool | None = setting(
        None, "The conclusion on any premium reserves in Exhibit A."
    )
    excepted_clauses: Several[Literal["A", "B"]] | None = setting(
        None,
        "In a deficient or redundant opinion, the clauses that end 'except as stated below': A (state law), B (standards), or `[]`.",
    )
    cites: Several[Literal["mack", "bootstrap"]] = setting(
        list, "The models that the opinion names as support for the conclusion on adverse deviation."
    )
    other_estimates: OtherEstimates = setting(OtherEstimates, "Estimates for lines 5 and 6 of Exhibit A.")
    amendment: Amendment | None = setting(None, "Makes this an amended opinion and summary.")
    coincidences: dict[Text, Text] = setting(
        dict,
        "Public figures, or `materiality`, that match an estimate by chance, each with what it really is.",
    )

    def source(self, basis: Basis) -> Basis:
        """The basis whose analysis serves for this one."""
        return NET if self.gross_equals_net else basis

    def on(self, basis: Basis) -> BasisConclusion:
        own: BasisConclusion = getattr(self, basis)
        return own if own.model_fields_set else getattr(self, self.source(basis))

    def left_out(self, basis: Basis) -> float | None:
        """The carried amount of the excluded items. A qualified opinion needs every one."""
        amounts = [getattr(item, self.source(basis)) for item in self.excluded]
        return total(amounts) if self.on(basis).opinion == "qualified" else sum(filter(None, amounts))


class OpinionComments(Comments):
    risk_factors: Prose | None = setting(None, "Public: the risks specific to this company.")
    collectibility: Prose | None = setting(None, "Public: whether ceded reinsurance can be collected.")
    retroactive_financial: Prose | None = setting(
        None, "Public: retroactive and financial reinsurance.", title="Retroactive and financial reinsurance"
    )
    disclosures: Prose | None = setting(
        None, "Public: the significance of the amounts disclosed in Exhibit B."
    )
    iris: Prose | None = setting(None, "Public: the causes of any unusual IRIS ratio.", title="IRIS ratios")
    method_changes: Prose | None = setting(
        None, "Public: changes in methods and assumptions, or that there were none."
    )
    other: Prose | None = setting(None, "Public: any further relevant comment.")
    adverse_development: Prose | None = setting(None, "Summary: what caused persistent adverse development.")
    differences: Prose | None = setting(None, "Why a conclusion departs from its indication.")
    statement_tie: Prose | None = setting(
        None, "Why the reserves analyzed differ from the statement.", title="Tie to the statement"
    )
    reconciliation: Prose | None = setting(None, "Why the data differs from Schedule P.")
    risk_trends: Prose | None = setting(
        None, "Report: trends that bear on adverse deviation or unusual ratios."
    )
    role: Prose | None = setting(
        None, "Report: the actuary's role in setting reserves, and how the board is briefed."
    )
