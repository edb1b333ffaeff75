"""The actuary's own words that every kind of report has."""

from __future__ import annotations

from reportgen.fields import Prose, Settings, setting


class Comments(Settings):
    risk_factors: Prose | None = setting(None, "The risks specific to these claims.")
    method_changes: Prose | None = setting(
        None, "Changes in methods and assumptions, or that there were none."
    )
    change_in_estimates: Prose | None = setting(
        None, "Material changes since the last report, or that there is none."
    )
    data_scope: Prose | None = setting(
        None,
        "Report: what the losses include (defense costs, salvage), and any claims of years before the data.",
    )
    reinsurance_program: Prose | None = setting(
        None, "Report: the reinsurance in place, and how it has changed."
    )
    operations: Prose | None = setting(
        None, "Report: changes in claims handling and underwriting, or that there were none."
    )
    large_losses: Prose | None = setting(
        None, "Report: large losses and catastrophes, or that there were none."
    )
    conflicts: Prose | None = setting(None, "Report: conflicts of interest, or that there are none.")
    subsequent_events: Prose | None = setting(
        None,
        "Report: what was learned after `review_date` and before the report is issued, or that there is nothing.",
    )
    prescribed_assumptions: Prose | None = setting(
        None,
        "Report: assumptions set by law or by others and departures from standards, or that there are none.",
    )
