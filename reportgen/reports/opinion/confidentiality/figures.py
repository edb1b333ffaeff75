"""The figures that a reader would see in some prose, and the dollars that each could stand for."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

_SCALES = {
    **dict.fromkeys(("k", "thousand", "thousands"), 1e3),
    **dict.fromkeys(("m", "mm", "mn", "mil", "mill", "mio", "mln", "million", "millions"), 1e6),
    **dict.fromkeys(("b", "bn", "bil", "bln", "billion", "billions"), 1e9),
}
_FIGURE = re.compile(
    r"(?P<sign>(?:\$|USD) ?)?(?<!\d)(?<!\d[.,])"
    r"(?P<whole>\d{1,3}(?:\.\d{3}){2,}(?!\d)|\d{1,3}(?:[ '’]\d{3})+(?![.,]?\d{3})|\d+(?:,\d+)*)"
    rf"(?:\.(?P<decimals>\d+))?(?:[ -]?(?P<word>{'|'.join(_SCALES)})\b)?",
    re.IGNORECASE,
)
# What shows that a number with no sign of money is a count, a rate or a reference.
_COUNTED = re.compile(
    r"\s?%|(?:st|nd|rd|th)\b|[ -](?:per ?cent|basis points|(?:\w+ )?(?:day|week|month|quarter|year|claim|claimant"
    r"|policy|policie|policyholder|insured|account|contract|case|suit|lawsuit|employee|member|vehicle|point)s\b"
    r"|(?:day|week|month|year)\b)",
    re.IGNORECASE,
)
_CITED = re.compile(
    r"(?:§|#|\b(?:no\.|number|section|chapter|rule|bill|act|regulation|bulletin|page|asop|ssap|suite|box)) ?$",
    re.IGNORECASE,
)
_UNSEEN = re.compile(r"[*_`\\\u00ad\u200b-\u200d\u2060\ufeff]")
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z])")


@dataclass(frozen=True)
class Figure:
    written: str
    sentence: str
    value: float
    # Its significant digits, and the size of the last. The zero of "150" counts, as it may be exact.
    digits: int
    step: float
    scales: tuple[float, ...]
    is_money: bool

    def could_be(self, dollars: float) -> bool:
        return any(abs(abs(dollars) / scale - self.value) <= self.step / 2 for scale in self.scales)


def figures_in(prose: str) -> Iterator[Figure]:
    """Markdown's emphasis, escapes and entities hide nothing."""
    text = re.sub(r"(?<=\d)\*(?=\d)", " x ", unicodedata.normalize("NFKC", html.unescape(prose)))
    for sentence in _SENTENCE_END.split(" ".join(_UNSEEN.sub("", text).split())):
        for found in _FIGURE.finditer(sentence):
            sign, whole, decimals, word = found.groups(default="")
            is_money = bool(sign or word)
            if not is_money and (
                _COUNTED.match(sentence, found.end()) or _CITED.search(sentence[: found.start()][-12:])
            ):
                continue
            yield from _figure(found[0], sentence, whole, decimals, word, is_money)
            # Spaces may part thousands, or separate figures.
            if len(parts := whole.split()) > 1:
                for part in parts:
                    own = decimals if part is parts[-1] else ""
                    yield from _figure(f"{part}.{own}".rstrip("."), sentence, part, own, word, is_money)


def _figure(
    written: str, sentence: str, whole: str, decimals: str, word: str, is_money: bool
) -> Iterator[Figure]:
    if not (is_money or decimals) and re.fullmatch(r"(?:19|20)\d\d", whole):
        return
    plain = re.sub(r"\D", "", whole).lstrip("0")
    is_round = not decimals and len(plain.rstrip("0")) < 3
    digits = (
        len((plain + decimals).lstrip("0")) if decimals else max(len(plain.rstrip("0")), min(len(plain), 3))
    )
    if not digits or len(plain + decimals) > 18:
        return
    scales: tuple[float, ...]
    if word:
        # A lone M is also the accountant's mark for thousands.
        scales = (1e3, 1e6) if word.lower() == "m" and len(plain) > 3 else (_SCALES[word.lower()],)
    elif is_round and not re.search(r"thousands|millions|billions|\$ ?(?:000|m\b)", sentence, re.IGNORECASE):
        # Limits and retentions are round, and mean what they say.
        scales = (1,)
    else:
        scales = (1, 1e3, 1e6, 1e9)
    step = 10.0 ** (-len(decimals) if decimals else len(plain) - digits)
    yield Figure(written, sentence, float(f"0{plain}.{decimals}0"), digits, step, scales, is_money)
