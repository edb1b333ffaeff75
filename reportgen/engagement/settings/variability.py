"""What a distribution built from claim counts and limited severities assumes."""

from __future__ import annotations

from reportgen.fields import Number, Rate, Settings, Text, setting


class ClaimSize(Settings):
    """In place of what the loss run shows. Amounts are in the data's units."""

    average: Number | None = setting(None, "The average retained cost of a claim, at ultimate.", gt=0)
    log_sd: Number | None = setting(None, "The standard deviation of the log of a claim.", ge=0.2, le=3)
    limit: Number | None = setting(None, "The most kept of a claim, where the data is already net.", gt=0)


class Variability(Settings):
    """Each rate is a standard deviation."""

    development: Rate = setting(0.30, "Of the development still to come, in all years together.", ge=0, le=1)
    trend: Rate = setting(0.02, "Of the yearly trend.", ge=0, le=0.1)
    year: Rate = setting(0.10, "Of one year's claim frequency, beyond chance.", ge=0, le=1)
    case: Rate = setting(0.50, "Of one open claim's cost about its case reserve.", ge=0, le=2)
    claim_size: dict[Text, ClaimSize] = setting(dict, "By segment.")
    reason: Text | None = setting(None, "Why these differ from the defaults.")
