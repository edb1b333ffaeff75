"""Which part of a line a heading, a title or a label names: loss, DCC, salvage or the user's own."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache
from typing import get_args

from reportgen.key import DCC, LOSS, SALVAGE
from reportgen.readers.labels import titles
from reportgen.readers.labels.roles import role_of
from reportgen.readers.options import Money, Role

MONEY: tuple[Money, ...] = get_args(Money)
# Amounts that already hold several parts, such as Total Paid. No user's name can be this.
WHOLE = "*"
INDEMNITY, MEDICAL = "indemnity", "medical"
_WORDS = {
    MEDICAL: r"med(?:ical)?(?: expenses?| costs?)?",
    DCC: r"(?:allocated )?(?:(?:loss|claims?) )?(?:adjustment )?expenses?|a?lae|dcce?|exp|legal(?: fees| costs)?"
    r"|defen[cs]e(?: (?:and|&) cost containment| costs?)?",
    SALVAGE: r"salvage|salv|subro\w*|recover(?:y|ies)|s ?(?:and|&) ?s",
    INDEMNITY: r"indemnity|indem|ind",
    LOSS: r"loss(?:es)?",
}
_PART = re.compile(
    r"(?<![^\W_])(?:" + "|".join(f"(?P<{part}>{words})" for part, words in _WORDS.items()) + r")(?![^\W_])",
    re.IGNORECASE,
)
_LEFT_OUT = r"\b(?:(?:net|gross) of|excl\w*|ex|without|before|after|less)\b.*"
_NOT_A_PART = (
    r"ulae|unallocated|adjusting|a o|aoe?|underwriting|(?<!of )reinsurance|excess recover\w*|malpractice"
)
_RECEIVED = r"\b(?:and|received|collected|recovered|total)\b"


def _words(text: str) -> str:
    return titles.words(re.sub(r"[&+]", " and ", text))


@lru_cache(maxsize=4096)
def part_of(text: str) -> str | None:
    """`WHOLE` where it names several, and None where it names none."""
    if titles.says(text, _NOT_A_PART):
        return None
    named = {str(found.lastgroup) for found in _PART.finditer(re.sub(_LEFT_OUT, "", _words(text)))}
    if named & {INDEMNITY, MEDICAL} or (SALVAGE in named and not titles.says(text, r"incl\w*")):
        named.discard(LOSS)
    if named - {LOSS} and titles.says(text, r"incl\w*"):
        return WHOLE
    return WHOLE if len(named) > 1 else next(iter(named), None)


def without_parts(text: str) -> str:
    """ "Auto DCC" as "Auto"."""
    return " ".join(re.sub(r"(?i)(\band|&)\W*$|\(\W*\)", "", _PART.sub("", text)).split()).strip(" -–—_:,&/+")


def part_named(label: str) -> str:
    """The part that a user means by this name."""
    if titles.is_total(label) or titles.words(label) in ("all", "combined"):
        return WHOLE
    return (not without_parts(label) and part_of(label)) or label.strip().lower()


def are_parts(labels: Collection[str]) -> bool:
    """Whether a column holds nothing but labels such as Loss, ALAE and Total."""
    return 1 < len(labels) < 10 and all(
        not without_parts(label) or titles.is_total(label) for label in labels
    )


def part_measure(text: str) -> tuple[str, Role] | None:
    """The part and the measure of a heading such as "Paid ALAE". Recoveries are received unless it says otherwise."""
    part = part_of(text)
    if part in (None, LOSS, WHOLE) or part is None or titles.is_derived(text):
        return None
    rest = _PART.sub(" ", _words(re.sub(r"\(.*?\)|\[.*?\]", "", text)))
    if part == SALVAGE:
        rest = re.sub(r"\b(anticipated|recoverable)\b", "case", re.sub(_RECEIVED, "", rest))
        rest = rest if titles.measure_of(rest) or titles.says(rest, "reserves?") else f"paid {rest}"
    role = role_of(re.sub(r"\breserves?\b", "case", " ".join(rest.split())))
    return (part, role) if role and role in MONEY else None


def is_net_of_recoveries(text: str) -> bool:
    return titles.says(_words(text), rf"(net of|after|less) (\w+ and )?({_WORDS[SALVAGE]})")
