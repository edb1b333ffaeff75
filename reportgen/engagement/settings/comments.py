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
    conflicts: Prose | None = setting(None, "Report: conflicts of interest, or that there are none.")
    subsequent_events: Prose | None = setting(
        None, "Report: events after the valuation date, or that there are none."
    )
    prescribed_assumptions: Prose | None = setting(
        None,
        "Report: assumptions set by law or by others and departures from standards, or that there are none.",
    )
