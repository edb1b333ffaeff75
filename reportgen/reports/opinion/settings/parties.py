"""The insurer, its pool, its Appointed Actuary and what they confirm."""

from __future__ import annotations

from typing import Literal, Self

from pydantic import model_validator

from reportgen.engagement.settings.parties import Actuary, Company
from reportgen.fields import Day, Number, Prose, Rate, Rows, Settings, Text, required, setting


class Signed(Settings):
    opinion: Day | None = setting(None, "The date on which the opinion is rendered.")
    summary: Day | None = setting(None, "The date of the Opinion Summary.")
    report: Day | None = setting(None, "The date on which the report is finalized.")


class AppointedActuary(Actuary):
    designation: Literal["FCAS", "ACAS", "FSA", "approved", "other"] | None = setting(
        None, "The basis of qualification; `approved` means by the Casualty Practice Council."
    )
    approval_letter: Text | None = setting(
        None, "Who approved the actuary and when, for `approved` or `other`."
    )
    maaa: bool = setting(False, "A Member of the American Academy of Actuaries: prints MAAA after the name.")
    meets_academy_standards: bool | None = setting(
        None, "True prints that the actuary meets the Academy's Qualification Standards for this opinion."
    )
    relationship: Literal["employee", "consultant"] | None = setting(None, "Relationship to the company.")
    appointed: Day | None = setting(None, "The date on which the board made the appointment.")
    predecessor: Literal["none", "reviewed", "not_reviewed"] | None = setting(
        None,
        "Whether a predecessor's work was reviewed; `none` if this actuary gave the last opinion or none exists.",
    )
    signed: Signed = setting(Signed, "Signing dates. The signature itself is always left blank.")


class OtherActuary(Settings):
    name: Text = required("Name and credential.")
    affiliation: Text = required("Employer.")
    subject: Text = required("The reserves that their work covers.")
    amount: Number = required("Those reserves, net, in dollars.")
    review: Prose = required("How far the work was reviewed, and what was concluded. Report only.")


class PoolMember(Settings):
    name: Text = required("Company name.")
    domicile: Text = required("State of domicile.")
    share: Rate = required("Share of the pool.", ge=0, le=1)


class Pool(Settings):
    """For a 0% member, `statement` and `conclusions` hold the lead company's figures."""

    lead: Text = required("The lead company.")
    members: Rows[PoolMember] = required("Every member, this company included.")
    data: Literal["pool", "company"] = required(
        "Whether the data files hold the whole pool or one share of it."
    )
    own_surplus: Number | None = setting(None, "A 0% member's own surplus, in dollars.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        shares = sum(member.share for member in self.members)
        if abs(shares - 1) > 1e-6:
            raise ValueError(f"the members' shares add to {shares:.2%}, not 100%")
        if not self.share_of(self.lead):
            raise ValueError(f"the lead, {self.lead}, must be a member with a share above 0%")
        return self

    def share_of(self, name: str | None) -> float | None:
        return next((member.share for member in self.members if member.name == name), None)


class Confirmations(Settings):
    """Statements that the documents make only once the actuary sets them to true."""

    qualified: bool = setting(False, "I meet the definition of a Qualified Actuary.")
    qualifications_given_to_board: bool = setting(False, "The board has my qualification documentation.")
    methods_examined: bool = setting(False, "I examined the assumptions and methods behind the reserves.")
    data_evaluated: bool = setting(False, "I evaluated the data for reasonableness and consistency.")
    data_reconciled: bool = setting(False, "I reconciled the data to Schedule P, Part 1.")
    meets_state_law: bool = setting(False, "The reserves meet the insurance laws of the state of domicile.")
    accepted_standards: bool = setting(False, "The reserves and my work follow accepted actuarial standards.")
    reinsurance_reviewed: bool = setting(
        False, "I asked management, reviewed ratings and examined Schedule F."
    )
    workpapers_retained: bool = setting(
        False, "The company will keep the report and workpapers for seven years."
    )


class Insurer(Company):
    name: Text | None = setting(None, "The name on the Annual Statement.")
    naic_code: Text | None = setting(None, "The NAIC company code.")
    domicile: Text | None = setting(None, "The state of domicile.")
    first_year: int | None = setting(None, "Its first statement year, if that limits the development tests.")
