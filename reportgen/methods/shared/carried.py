"""Setting the carried reserve, or an amount typed in its place, against the engagement's nominal outcomes."""

from __future__ import annotations

from collections.abc import Mapping

from reportgen.errors import refusal
from reportgen.methods.context import Context, Total

# No reserve, margin or standard is this many times the reserves, but one typed in dollars can be.
IMPLAUSIBLE_MULTIPLE = 20


def booked_apart(total: Total | None, given: float | None) -> float | None:
    """The statement's figure, if the engagement's carried reserve is the one tested and the two differ."""
    return total.booked if total and given is None and total.margin_less_discount else None


def check_units(context: Context, total: Total | None, amounts: Mapping[str, float | None]) -> None:
    """The statement and the conclusions are in dollars, so an amount is easily copied from them unscaled."""
    if total is None or context.units.scale == 1:
        return
    size = max(abs(total.unpaid), abs(total.carried or 0), context.materiality or 0)
    for setting, amount in amounts.items():
        if amount is not None and size and abs(amount) > IMPLAUSIBLE_MULTIPLE * size:
            message = (
                f"This is read in {context.units.name}, like the data, which makes it "
                f"{context.units.money(amount)} against an estimate of {context.units.money(total.unpaid)}."
            )
            remedy = f"If it is in dollars, write {amount / context.units.scale:,.10g}."
            raise refusal("wrong-units", message, setting, remedy)
