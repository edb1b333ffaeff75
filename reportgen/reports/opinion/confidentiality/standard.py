"""Whether the materiality standard, which is public, is a share of something that is not."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from reportgen.reports.opinion.confidentiality.amounts import Secret
from reportgen.reports.opinion.settings.conclusions import Materiality
from reportgen.reports.opinion.stated_shares import stated_shares

ROUND_SHARES = tuple(
    part / 100 for part in (1, 2, 2.5, 3, 4, 5, 6, 7, 7.5, 8, 10, 12, 12.5, 15, 20, 25, 30, 50)
)
# A standard of three digits is some round share of some amount too often to try them all.
COMMONEST_SHARES = (0.05, 0.1)
# How far a standard may be rounded, where its own words say that it comes from the estimate.
ADMITTED_ROUNDING = 0.05
_NAMES_ESTIMATE = re.compile(
    r"\b(?:(?:central|point|best|selected|indicated|actuarial|my|high|low) (?:estimate|end)|range)\b",
    re.IGNORECASE,
)


def revealed_by(
    standard: Materiality, secrets: Sequence[Secret], bases: Sequence[float], candidates: Iterable[float]
) -> Secret | None:
    """`bases` are public amounts, and `candidates` are standards worked from public amounts alone."""
    if not (amount := standard.amount):
        return None
    written = str(round(amount))
    digits = len(written.rstrip("0"))
    rounding = max(10 ** (len(written) - digits) / 2, 1)
    stated = [item.value for item in stated_shares(standard.basis or "")]

    def is_share(shares: Iterable[float], whole: float) -> bool:
        return any(abs(part * whole - amount) <= rounding for part in shares)

    main = [item for item in secrets if item.kind not in ("detail", "percent")]
    if _NAMES_ESTIMATE.search(standard.basis or ""):
        gaps = {item: min(abs(part * item.amount / amount - 1) for part in [1, *stated]) for item in main}
        if min(gaps.values(), default=1) <= ADMITTED_ROUNDING:
            return min(gaps, key=gaps.__getitem__)
    if digits < 3 or any(is_share(stated or ROUND_SHARES, base) for base in bases):
        return None
    if not stated and any(is_share([1], candidate) for candidate in candidates):
        return None
    tried = [*stated, *(COMMONEST_SHARES if digits == 3 else ROUND_SHARES)]
    # With five digits, a match is no longer chance.
    wholes = ("total", "derived") if digits >= 5 else ("total",)
    return next(
        (item for item in main if is_share([1, *(tried if item.kind in wholes else stated)], item.amount)),
        None,
    )
