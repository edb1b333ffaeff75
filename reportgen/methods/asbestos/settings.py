"""Settings of `asbestos`. Amounts are in the data's units, and cover losses and legal costs together."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from reportgen.calc.special.coverage import Rule
from reportgen.fields import Prose, Rows, Settings, Text, Whole, setting
from reportgen.methods.asbestos.account_settings import (
    Account,
    Cedant,
    Factor,
    Group,
    Policy,
    Profile,
    Simulation,
)
from reportgen.methods.asbestos.bands import Band, ShareBand
from reportgen.methods.asbestos.benchmark_settings import ByBasis, Industry, PaidYear, Survival
from reportgen.methods.asbestos.ibnr_settings import PureIbnr
from reportgen.methods.shared.unpaid_payments import Share


class Reinsurance(Settings):
    ceded: Band | None = setting(None, "Cessions on the known accounts and cedants.")
    ceded_share: ShareBand | None = setting(
        None, "Or their share of the gross amount; 0 if nothing is ceded."
    )
    uncollectible: Share | None = setting(None, "The share of cessions that will not be collected.")
    pure_ibnr_ratio: Share | None = setting(None, "Net to gross for pure IBNR; the known ratio by default.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.ceded is None) == (self.ceded_share is None):
            raise ValueError("give one of `ceded` and `ceded_share`")
        return self


class Selection(Settings):
    gross: Band | None = setting(None, "Direct and assumed.")
    net: Band | None = setting(None, "Net; by default the gross selection at the indicated net share.")


class AsbestosSettings(Settings):
    title: Text = setting("Asbestos", "The segment's name in the exhibits.")
    carried: ByBasis = setting(ByBasis, "The carried reserves. The net amount goes to Exhibit B.")
    case: ByBasis = setting(ByBasis, "All case reserves, for the survival benchmark's IBNR.")
    mask_names: bool = setting(False, "Number the insureds in place of naming them.")
    reason: Prose | None = setting(None, "The support for the assumptions, and who supplied them.")

    accounts: Rows[Account] = setting(
        list, "The insureds modeled from the ground up.", min_length=1, max_length=5000
    )
    policies: Rows[Policy] = setting(list, "Their coverage charts, with other insurers' layers.")
    profiles: dict[Text, Profile] = setting(dict, "Patterns and trends for their claims, by name.")
    allocation: Rule | None = setting(None, "The rule of allocation, which depends on the jurisdiction.")
    primary_first: bool = setting(False, "Use all primary cover before any excess.")
    low_factor: Share | None = setting(None, "The low ground-up cost, as a multiple of the expected.")
    high_factor: Factor | None = setting(None, "The high one.", ge=1)
    simulation: Simulation | None = setting(None, "Simulate the claims, and allocate every trial.")
    charts: Whole = setting(2, "How many of the largest accounts to show policy by policy.", ge=0, le=20)
    groups: Rows[Group] = setting(
        list, "The claim department's estimates for other direct accounts.", min_length=1
    )

    cedants: Rows[Cedant] = setting(list, "Assumed reinsurance, by cedant.", min_length=1)
    inadequacy: Band | None = setting(None, "Multiplies the IBNR that the cedants' own reserves imply.")
    pure_ibnr: PureIbnr | None = setting(None, "The provision for defendants not yet known.")
    reinsurance: Reinsurance | None = setting(None, "From gross to net.")
    selected: Selection = setting(Selection, "A range that replaces the sum of the parts.")

    payments: Rows[PaidYear] = setting(
        list, "The Company's payments by calendar year.", min_length=1, max_length=100
    )
    paid_before: ByBasis = setting(ByBasis, "All its payments before the first of those years.")
    survival: Survival | None = setting(None, "The survival ratio benchmark.")
    industry: Industry | None = setting(None, "The market share and development benchmarks.")

    @property
    def has_parts(self) -> bool:
        return bool(self.accounts or self.groups or self.cedants or self.pure_ibnr)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.has_parts and not (self.selected.gross and self.selected.net):
            raise ValueError(
                "give `accounts`, `groups`, `cedants` or `pure_ibnr`, or a gross and a net range under `selected`"
            )
        if not self.reinsurance and not self.selected.net:
            raise ValueError("give `reinsurance`, with `ceded_share: 0` if nothing is ceded")
        if self.cedants and not self.inadequacy:
            raise ValueError("`cedants` need an `inadequacy` multiplier; enter 1 for none")
        if self.simulation and all(item.pending is None for item in self.accounts):
            raise ValueError("`simulation` needs an account with `pending` and `future_claims`")
        return self
