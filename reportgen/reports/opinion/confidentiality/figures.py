"""The figures that a reader would see in some prose, and the dollars that each could stand for."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace

# The letters on each side of a figure that may say what it is.
CONTEXT = 160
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
_PERCENT = re.compile(r"\s?%|[ -](?:per ?cent|pct)\b", re.IGNORECASE)
# What follows a short number that counts things, or is an address.
_THINGS = re.compile(
    r" (?:(?!(?:dollars|thousands|millions|billions|is|was|as|less|plus|minus|versus|vs|net|gross|exceeds|low|high|and"
    r"|or|but|to|in|on|at|of|for|with|after|before|against|above|below|across|which|while|including|excluding|compared)\b)"
    r"[a-z]+|of (?:them|these|those|which|whom)"
    r"|(?:[A-Z][\w.]* ){1,3}(?:St|Street|Ave|Avenue|Rd|Road|Blvd|Boulevard|Drive|Lane|Way|Place|Plaza|Square))\b"
)
# What lets a short number stand for millions.
_SCALE_NAMED = re.compile(r"thousands|millions|billions|\$ ?(?:000|m+\b)", re.IGNORECASE)
_OF_AMOUNTS = re.compile(r"estimat|\b(?:range|reserve|unpaid|indicat|low|high|central)", re.IGNORECASE)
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
    # The rest of its sentence.
    before: str = ""
    after: str = ""
    is_percent: bool = False

    @property
    def last_place(self) -> float:
        """The size of its last digit that may not be rounding: 10 in "150"."""
        if self.step < 1:
            return self.step
        whole = str(round(self.value))
        return 10.0 ** (len(whole) - len(whole.rstrip("0")))

    def is_near(self, amount: float, share: float) -> bool:
        """Within this share of the amount, or what is left of it when rounded or cut to two digits or more."""
        place = self.last_place if self.value >= 10 * self.last_place else 0
        return any(
            abs(exact - self.value) <= share * exact or -place / 2 <= exact - self.value < place
            for exact in (abs(amount) / scale for scale in self.scales)
        )

    def could_be(self, dollars: float) -> bool:
        return any(abs(abs(dollars) / scale - self.value) <= self.step / 2 for scale in self.scales)


def figures_in(prose: str) -> Iterator[Figure]:
    """Markdown's emphasis, escapes and entities hide nothing."""
    text = re.sub(r"(?<=\d)\*(?=\d)", " x ", unicodedata.normalize("NFKC", html.unescape(prose)))
    names_scale = bool(_SCALE_NAMED.search(text))
    for sentence in _SENTENCE_END.split(" ".join(_UNSEEN.sub("", text).split())):
        for found in _FIGURE.finditer(sentence):
            sign, whole, decimals, word = found.groups(default="")
            before, after = sentence[: found.start()][-CONTEXT:], sentence[found.end() :][:CONTEXT]
            is_money = bool(sign or word)
            percent = None if is_money else _PERCENT.match(after)
            if not (is_money or percent):
                is_short = len(whole) <= 3 and not decimals
                if _COUNTED.match(after) or _CITED.search(before[-12:]):
                    continue
                if is_short and not _may_be_scaled(before, after, names_scale):
                    continue
            readings = [(found[0], whole, decimals)]
            # A comma may be a decimal mark.
            if not decimals and re.fullmatch(r"\d+,\d+" if word else r"\d+,\d\d?", whole):
                readings.append((found[0], *whole.partition(",")[::2]))
            # Spaces may part thousands, or separate figures.
            if len(parts := whole.split()) > 1:
                readings += [(part, part, "") for part in parts[:-1]]
                readings.append((f"{parts[-1]}.{decimals}".rstrip("."), parts[-1], decimals))
            for written, *digits in readings:
                for figure in _figure(written, sentence, digits[0], digits[1], word, is_money):
                    if percent:
                        written, rest = written + percent[0], after[percent.end() :]
                        yield replace(
                            figure, written=written, scales=(1,), before=before, after=rest, is_percent=True
                        )
                    else:
                        yield replace(figure, before=before, after=after)


def _may_be_scaled(before: str, after: str, names_scale: bool) -> bool:
    """Whether a bare number under 1,000 could be an amount: in a table, under a scale, or said of the reserves."""
    if _THINGS.match(after):
        return False
    stands_alone = not re.search(r"[^\W\d] ?$", before) and not re.match(r" ?[^\W\d]", after)
    return names_scale or stands_alone or bool(_OF_AMOUNTS.search(before + after))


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
    elif is_round and not _SCALE_NAMED.search(sentence):
        # Limits and retentions are round, and mean what they say.
        scales = (1,)
    else:
        scales = (1, 1e3, 1e6, 1e9)
    step = 10.0 ** (-len(decimals) if decimals else len(plain) - digits)
    yield Figure(written, sentence, float(f"0{plain}.{decimals}0"), digits, step, scales, is_money)
