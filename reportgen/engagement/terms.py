"""What a kind of report's settings tell the study. Amounts are whole dollars."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.engagement.settings.variability import Variability
from reportgen.key import Basis, Setting


@dataclass(frozen=True)
class Stated:
    """The accounts' figures and the actuary's range, on one basis, for the reserves that the report covers."""

    # Whether the accounts give a total. `booked` can still be unknown, when what is left out of it is.
    is_booked: bool = False
    booked: float | None = None
    discount: float = 0.0
    risk_margin: float = 0.0
    # A range in place of the indicated one, and where it is written.
    low: float | None = None
    high: float | None = None
    setting: str = ""
    has_range: bool = True
    is_concluded: bool = True

    @property
    def adjustment(self) -> float:
        """What sets the carried reserves apart from a nominal amount with no margin."""
        return self.risk_margin - self.discount


@dataclass(frozen=True)
class Terms:
    # The part of the data files' amounts that belongs to this client.
    data_share: float = 1.0
    # Segments and items to keep out of the total, each with the setting that says so.
    left_out: Mapping[str, Setting] = field(default_factory=dict)
    stated: Mapping[Basis, Stated] = field(default_factory=dict)
    # Reads the last report's patterns on a curve between their ages, wherever the factors name no rule.
    smooth_emergence: bool = False
    surplus: float | None = None
    materiality: float | None = None
    # Where given, outcomes come from claim counts and limited severities, in place of the calibrated distribution.
    variability: Variability | None = None
