"""The whole of an opinion's engagement.yaml."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from reportgen.arrays import difference
from reportgen.engagement.model import EngagementFile
from reportgen.engagement.terms import Stated, Terms
from reportgen.fields import setting
from reportgen.key import BASES, Basis, Setting
from reportgen.reports.opinion.settings.conclusions import Conclusions, OpinionComments
from reportgen.reports.opinion.settings.parties import (
    AppointedActuary,
    Confirmations,
    Insurer,
    OtherActuary,
    Pool,
)
from reportgen.reports.opinion.settings.statement import Statement


class OpinionFile(EngagementFile):
    company: Insurer = setting(Insurer, "The insurer.")
    actuary: AppointedActuary = setting(AppointedActuary, "The Appointed Actuary.")
    comments: OpinionComments = setting(OpinionComments, "The actuary's own words, in Markdown.")
    other_actuaries: list[OtherActuary] = setting(
        list, "Others whose work covers a material part of the reserves."
    )
    pool: Pool | None = setting(None, "The intercompany pool, if the company belongs to one.")
    statement: Statement = setting(Statement, "Annual Statement figures, in dollars.")
    conclusions: Conclusions = setting(Conclusions, "The actuary's conclusions, in dollars.")
    confirmations: Confirmations = setting(Confirmations, "What the actuary confirms.")

    @model_validator(mode="after")
    def _check_pool(self) -> Self:
        if self.pool and self.pool_share is None:
            raise ValueError("`company.name` must be one of `pool.members`, spelled the same way")
        return self

    @property
    def pool_share(self) -> float | None:
        return self.pool.share_of(self.company.name) if self.pool else None

    @property
    def terms(self) -> Terms:
        pool, excluded = self.pool, self.conclusions.excluded
        return Terms(
            data_share=self.pool_share or pool.share_of(pool.lead) or 0.0
            if pool and pool.data == "pool"
            else 1.0,
            left_out={
                item.segment: Setting("conclusions", "excluded", index, "segment")
                for index, item in enumerate(excluded)
                if item.segment is not None
            },
            stated={basis: self.stated(basis) for basis in BASES},
            surplus=self.statement.surplus,
            materiality=self.conclusions.materiality.amount,
        )

    def stated(self, basis: Basis) -> Stated:
        conclusions, conclusion = self.conclusions, self.conclusions.on(basis)
        whole, is_concluded = self.statement.reserves(basis), conclusion.opinion != "none"
        discount, margin = (
            getattr(self.statement, part)(basis)
            - sum(getattr(item, f"{basis}_{part}") or 0 for item in conclusions.excluded)
            for part in ("discount", "risk_margin")
        )
        return Stated(
            is_booked=whole is not None,
            booked=difference(whole, conclusions.left_out(basis)) if is_concluded else whole,
            discount=discount,
            risk_margin=margin,
            low=conclusion.low,
            high=conclusion.high,
            setting=Setting("conclusions", basis),
            has_range=conclusion.range != "none",
            is_concluded=is_concluded,
        )
