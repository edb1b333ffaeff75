"""The materiality standard against what its own words say that it is."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from reportgen.formats import dollars, rate
from reportgen.key import BASES, GROSS
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.stated_shares import stated_shares
from reportgen.reports.proportions import likely_slip

# A basis with further words may mean a rounded or adjusted share, though not one this many times out.
ROUNDED, ADJUSTED = 1.25, 5.0
_BASE = re.compile(
    r" of (?P<words>(?:(?:the|its|company[’']s|statutory|policyholders?[’']?|total|year-end|net|gross|carried|held"
    r"|adjusted|earned|loss|and|lae|adjustment|expense|capital(?= and)) )*)"
    r"(?P<noun>surplus|reserves|capital|premium|income)\b(?: as regards policyholders)?(?P<rest>.*)",
    re.IGNORECASE | re.DOTALL,
)


@dataclass(frozen=True)
class Mismatch:
    text: str
    is_certain: bool


def basis_mismatch(analysis: Opinion) -> Mismatch | None:
    """None if any share that the words state gives the amount."""
    found = list(_readings(analysis))
    return None if None in found else min(filter(None, found), key=lambda item: item.is_certain, default=None)


def _readings(analysis: Opinion) -> Iterator[Mismatch | None]:
    if not (standard := analysis.screens.standard):
        return
    for share in stated_shares(standard.basis):
        if not (found := _BASE.match(share.after)):
            continue
        words, noun = found["words"].lower(), found["noun"].lower()
        is_plain = not share.before.strip() and not found["rest"].strip(" .")
        for base in _bases(analysis, words, noun):
            if base is None:
                continue
            meant = share.value * base
            times = max(meant / standard.amount, standard.amount / meant) if meant > 0 else inf
            if abs(standard.amount - meant) <= share.rounding * base or (times <= ROUNDED and not is_plain):
                yield None
                continue
            text = (
                f"{rate(share.value)} of {words}{noun} is {dollars(meant)}, not {dollars(standard.amount)}."
            )
            text += likely_slip(standard.amount, meant / ROUNDED, meant * ROUNDED)
            # Only these words leave no doubt about the base.
            is_exact = is_plain and words in ("", "statutory ", "net ", "net carried ")
            is_exact = is_exact and (noun == "surplus" or (noun == "reserves" and "net" in words))
            yield Mismatch(text, is_exact or times > (ROUNDED if is_plain else ADJUSTED))


def _bases(analysis: Opinion, words: str, noun: str) -> list[float | None]:
    statement = analysis.settings.statement
    if noun == "reserves":
        named = [basis for basis in BASES if basis in words] or BASES
        amounts = [analysis.positions[basis].statement_carried for basis in named]
        return amounts + [analysis.amounts[f"{basis}_losses"] for basis in named if words.endswith("loss ")]
    return {
        "surplus": [statement.surplus],
        "capital": [statement.total_adjusted_capital, statement.surplus],
        "premium": [] if GROSS in words else [statement.earned_premium],
        "income": [statement.net_income and abs(statement.net_income)],
    }[noun]
