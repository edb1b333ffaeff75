"""The whole of a review's engagement.yaml."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from reportgen.engagement.terms import Stated, Terms
from reportgen.fields import Number, Prose, Rate, Rows, Settings, Text, required, setting
from reportgen.key import BASES, Basis, Setting
from reportgen.reports.advisory.settings import AdvisoryFile


class Booked(Settings):
    carried: Number | None = setting(
        None, "The total in the accounts, if the segments' amounts are not enough."
    )
    discount: Number = setting(0.0, "The discount taken in the accounts.", ge=0)
    risk_margin: Number = setting(0.0, "The explicit margin held in the accounts.", ge=0)
    difference: Prose | None = setting(None, "Why the total differs from the segments' carried amounts.")


class Accounts(Settings):
    net: Booked = setting(Booked, "Net of reinsurance.")
    gross: Booked = setting(Booked, "Before reinsurance.")
    includes: Text | None = setting(
        None, "What the amounts hold, such as `losses and defense costs, net of salvage`."
    )
    unavailable: bool = setting(False, "No carried reserves were supplied, so none are compared.")


class SelectedRange(Settings):
    low: Number = required("The low reasonable estimate, before discount and margin.")
    high: Number = required("The high one.")
    reason: Text | None = setting(None, "Why it replaces the indicated range.")


class SelectedRanges(Settings):
    net: SelectedRange | None = setting(None, "Net of reinsurance.")
    gross: SelectedRange | None = setting(None, "Before reinsurance.")


class TheirAmount(Settings):
    segment: Text = required("A segment, by the data's own label, or one of `other_items`.")
    net: Number | None = setting(None, "Unpaid net, undiscounted, in the data's units.")
    gross: Number | None = setting(None, "The same before reinsurance.")
    reason: Text | None = setting(None, "Why the two estimates differ here.")


class OtherEstimate(Settings):
    by: Text = required("The other actuary or firm.")
    unpaid: Rows[TheirAmount] = required("Their estimates at this report's date, by segment.", min_length=1)
    comment: Prose | None = setting(None, "How far you reviewed their work, and what you conclude.")


class ReviewFile(AdvisoryFile):
    accounts: Accounts = setting(Accounts, "The carried reserves in total, in dollars.")
    selected_range: SelectedRanges = setting(
        SelectedRanges, "A range in place of the indicated one, in dollars."
    )
    other_estimate: OtherEstimate | None = setting(None, "Another actuary's estimate, to compare with yours.")
    data_share: Rate = setting(1.0, "The client's share of the data's amounts, as in a pool.", gt=0, le=1)

    @model_validator(mode="after")
    def _check_accounts(self) -> Self:
        if self.accounts.unavailable and any(self.booked(basis).carried is not None for basis in BASES):
            raise ValueError("`accounts` gives a carried total, so remove `accounts.unavailable`")
        return self

    def booked(self, basis: Basis) -> Booked:
        booked: Booked = getattr(self.accounts, basis)
        return booked

    def range_on(self, basis: Basis) -> SelectedRange | None:
        chosen: SelectedRange | None = getattr(self.selected_range, basis)
        return chosen

    @property
    def terms(self) -> Terms:
        return Terms(
            data_share=self.data_share,
            smooth_emergence=True,
            stated={basis: self._stated(basis) for basis in BASES},
        )

    def _stated(self, basis: Basis) -> Stated:
        booked, chosen = self.booked(basis), self.range_on(basis)
        return Stated(
            is_booked=booked.carried is not None,
            booked=booked.carried,
            discount=booked.discount,
            risk_margin=booked.risk_margin,
            low=chosen.low if chosen else None,
            high=chosen.high if chosen else None,
            setting=Setting("selected_range", basis),
        )
