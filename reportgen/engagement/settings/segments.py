"""A segment's settings: its line's selections on each basis, with the steps around them."""

from __future__ import annotations

from typing import Annotated, Self

from pydantic import Field, model_validator

from reportgen.engagement.settings.selections import Factors, Judged, Selections, bare
from reportgen.engagement.settings.treaties import Treaty
from reportgen.fields import Day, Number, Prose, Rate, Rows, Settings, Several, Text, required, setting
from reportgen.formats import listing
from reportgen.key import LOSS

# What a part takes from its line unless it has its own.
SHARED_BY_PARTS = ("trend", "rate_changes", "exposure_unit")


class PartSelections(Selections):
    ratio: Factors = setting(Factors, "Development of this part's paid over paid losses, for `paid_ratio`.")

    @model_validator(mode="after")
    def _check_part(self) -> Self:
        if self.range or self.premium or self.carried is not None:
            raise ValueError(
                "`range`, `premium` and `carried` belong to the whole line, so move them up beside `components`"
            )
        return self


class ClaimValuation(Settings):
    date: Day = required("A valuation date.")
    paid: Number = required("Paid to that date.")
    reported: Number | None = setting(None, "Paid plus case reserves at that date.")
    component: Text = setting(LOSS, "The part of the line that these amounts are in.")


class SeparateClaim(Judged):
    """Claims from a loss run, by `claim` or `event`; or, with `origin` and `history`, any that the triangles hold."""

    claim: Several[Text] = setting(list, "The claim's number, or several. With `history`, any label.")
    event: Text | None = setting(None, "A catastrophe or other event, as the loss run names it.")
    ultimate: Number = required(
        "Their ultimate, with any DCC. Under `treaties` it is before reinsurance.", ge=0
    )
    dcc: Number | None = setting(
        None, "How much of that is DCC, for a retention; its share of the reported amount if left out.", ge=0
    )
    origin: Text | None = setting(None, "With `history`: their origin.")
    history: Rows[ClaimValuation] = setting(
        list, "Their amounts at each valuation, where there is no loss run."
    )
    payout: list[Rate] = setting(
        list, "The share of the unpaid amount paid in each coming year; the line's pattern if left out."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if bool(self.claim) == bool(self.event):
            raise ValueError("give exactly one of `claim`, `event`")
        if bool(self.history) != bool(self.origin):
            raise ValueError("`origin` and `history` go together; a loss run needs neither")
        if (self.dcc or 0) > self.ultimate:
            raise ValueError("`dcc` is part of `ultimate`, so it cannot be more")
        if self.payout and (min(self.payout) < 0 or abs(sum(self.payout) - 1) > 1e-6):
            raise ValueError("the shares of `payout` cannot be negative, and must add to 100%")
        return self

    @property
    def label(self) -> str:
        return self.event or listing(self.claim)


class FromGross(Judged):
    ratio: Rate | None = setting(
        None, "Net over gross, for every origin; the ratio to date if left out.", ge=0, le=1
    )
    by_origin: dict[Text, Annotated[Rate, Field(ge=0, le=1)]] = setting(
        dict, "Ratios for origins or spans of them."
    )


class RollAdjustment(Judged):
    amount: Number = required("Added to the origin's ultimate at the accounting date.")


class LineSelections(Selections):
    """Its factors, expected losses, weights and overrides are those of the losses."""

    components: dict[Text, PartSelections] = setting(
        dict, "Selections for the other parts, such as `dcc` and `salvage`."
    )
    separate_claims: list[SeparateClaim] = setting(
        list, "Large claims and events to take out of the triangles."
    )
    from_gross: Annotated[FromGross, bare("ratio")] | None = setting(
        None, "Net only: take the ultimate as a ratio of the selected gross ultimate."
    )
    roll_adjustments: dict[Text, Annotated[RollAdjustment, bare("amount")]] = setting(
        dict, "With `roll_to`: changes to the ultimate for what has happened since the valuation, by origin."
    )

    def of_part(self, name: str) -> PartSelections:
        own = self.components.get(name) or PartSelections()
        return own.model_copy(
            update={key: getattr(self, key) for key in SHARED_BY_PARTS if key not in own.model_fields_set}
        )


class SegmentSettings(Settings):
    title: Text | None = setting(None, "The segment's name in the documents.")
    schedule_p_line: Text | dict[Text, Rate] | None = setting(
        None, "The line that it reconciles to, or several with their shares; its own name by default."
    )
    commentary: Prose | None = setting(None, "The actuary's discussion, for the segment's chapter.")
    data_comment: Prose | None = setting(None, "Answers the questions that the data review raises.")
    treaties: list[Treaty] = setting(
        list, "Reinsurance or retentions, which make net data from gross in this order."
    )
    net: LineSelections = setting(LineSelections, "Selections net of reinsurance.")
    gross: LineSelections = setting(LineSelections, "Selections direct and assumed.")

    @property
    def derives_net(self) -> bool:
        return bool(self.treaties or self.net.from_gross)

    @model_validator(mode="after")
    def _check(self) -> Self:
        shares = self.schedule_p_line.values() if isinstance(self.schedule_p_line, dict) else [1]
        if min(shares, default=0) <= 0 or abs(sum(shares) - 1) > 1e-6:
            raise ValueError("the shares of `schedule_p_line` must be positive and add to 100%")
        if self.gross.from_gross and self.gross != self.net:
            raise ValueError("`from_gross` belongs under `net`")
        return self


class CarriedRow(Settings):
    """A segment's rows are added."""

    segment: Text = required("The segment, by the data's own label.")
    origin: Text | None = setting(None, "The origin, or Prior, to compare origin by origin.")
    component: Text | None = setting(None, "A label for the part, such as case, IBNR or DCC.")
    net: Number | None = setting(None, "Carried net, in the data's units.")
    gross: Number | None = setting(None, "Carried direct and assumed.")
