"""One amount against another: what is usual, what is possible, and the slip that would explain the rest."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from math import inf

from reportgen.formats import capitalized, dollars, exists


@dataclass(frozen=True)
class Amount:
    """`setting` is None for one that was not typed."""

    setting: str | None
    words: str
    value: float | None


@dataclass(frozen=True)
class Proportion:
    """Bounds on `amount` over `beside`. Those in `possible` ignore signs. Nil or unknown amounts are not judged."""

    amount: Amount
    beside: Amount
    usual: tuple[float, float]
    possible: tuple[float, float] = (0, inf)
    either_sign: bool = False
    is_part: bool = False
    # Whether the two are typed side by side, and easily exchanged.
    may_swap: bool = False

    @classmethod
    def part(cls, amount: Amount, whole: Amount, least: float = 0) -> Proportion:
        return cls(amount, whole, (least, 1), (0, 1 if (whole.value or 0) > 0 else inf), is_part=True)

    @property
    def ratio(self) -> float | None:
        top, bottom = self.amount.value, self.beside.value
        if not (exists(top) and exists(bottom) and top and bottom):
            return None
        return abs(top / bottom) if self.either_sign else top / bottom

    @property
    def looks_swapped(self) -> bool:
        """Further apart than this, three zeros explain it better."""
        ratio = self.ratio or 0
        return self.may_swap and 1 < ratio <= 50 and self.usual[0] <= 1 / ratio <= self.usual[1]


@dataclass(frozen=True)
class Doubt:
    setting: str
    text: str
    is_impossible: bool
    is_part: bool


def doubts(proportions: Iterable[Proportion], money: Callable[[float], str] = dollars) -> Iterator[Doubt]:
    """One for each setting, the gravest. Of two amounts that disagree, the one at odds with more others is named."""
    odd = [
        (item, ratio, not item.possible[0] <= abs(ratio) <= item.possible[1])
        for item in proportions
        if (ratio := item.ratio) is not None and not item.usual[0] <= ratio <= item.usual[1]
    ]
    strikes = Counter(side.setting for item, *_ in odd for side in (item.amount, item.beside) if side.setting)
    named = set()
    for item, _, is_impossible in sorted(
        odd, key=lambda entry: (not entry[2], not entry[0].is_part, not entry[0].looks_swapped)
    ):
        own, other, (low, high) = item.amount, item.beside, item.usual
        if strikes[other.setting or ""] > strikes[own.setting or ""] and not (item.is_part and is_impossible):
            own, other, low, high = other, own, 1 / high, 1 / low if low > 0 else inf
        if own.setting is None or own.setting in named:
            continue
        named.add(own.setting)
        value, beside = own.value or 0, other.value or 0
        link = "more than the whole of" if item.is_part and is_impossible else "beside"
        text = f"{capitalized(own.words)} is {money(value)}, {link} {other.words} at {money(beside)}."
        if item.looks_swapped:
            text += " The two may be swapped."
        elif beside > 0:
            text += likely_slip(abs(value) if item.either_sign else value, low * beside, high * beside, money)
        yield Doubt(own.setting, text, is_impossible, item.is_part)


def likely_slip(value: float, low: float, high: float, money: Callable[[float], str] = dollars) -> str:
    """A sentence to append, if a common slip would bring the value between these."""
    small, large = "It looks like thousands typed for dollars.", "It may have three zeros too many."
    if money is not dollars:
        small = large = "One of them may not be in the data's units."
    for meant, words in ((-value, "Its sign may be wrong."), (value * 1000, small), (value / 1000, large)):
        if meant > 0 and low <= meant <= high:
            return f" {words}"
    return ""
