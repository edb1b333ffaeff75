"""Words as the reader writes them: "accident year" for the code's "origin", and no capital in mid-sentence."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

# A capital is matched only where no name could follow, and never within a setting, a key or a reference.
_ORIGIN = re.compile(
    r"(?<![\w.`{\[-])(?<!country of )(?P<article>[Aa]n )?(?P<word>origin|Origin(?!s? [A-Z]))"
    r"(?: (?P<period>year|half-year|quarter|month|period))?(?P<plural>s?)(?![\w`}\]!@-])"
)

# A title that starts with any other word may be a name, such as "Texas auto", and keeps its capital.
_COMMON_TITLE = re.compile(
    r"(Accident|Adjusting|All|Asbestos|Assumed|Auto|Automobile|Business|Claims?|Commercial|Construction|Cyber|Directors|Employers"
    r"|Employment|Environmental|Excess|Financial|General|Homeowners|Inland|Liability|Medical|Ocean|Other|Personal|Private"
    r"|Products?|Professional|Property|Special|Umbrella|Unallocated|Uncollectible|Unpaid|Workers)['’]?( [a-z][a-z-]*)+( \([a-z -]+\))?"
)


def common_titles(titles: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(filter(_COMMON_TITLE.fullmatch, titles))))


@cache
def _after_a_word(titles: tuple[str, ...]) -> re.Pattern[str]:
    either = "|".join(re.escape(title).replace("'", "(?:'|&#39;)") for title in titles)
    return re.compile(rf"(?<=[a-z,;])(\s+(?:\(|<strong>)?)({either})(?!\w)")


def in_lower_case(text: str, titles: tuple[str, ...]) -> str:
    """Drops the capital of each of `titles` where it follows a word, in plain text or markup."""
    if not titles:
        return text
    return _after_a_word(titles).sub(lambda found: found[1] + found[2][0].lower() + found[2][1:], text)


def with_article(term: str) -> str:
    return f"{'an' if term[0] in 'aeiou' else 'a'} {term}"


def naming_origins(text: str, term: str) -> str:
    """`term` is such as "policy year". A text that names its own period, as "origin quarter" does, keeps it."""

    def named(found: re.Match[str]) -> str:
        words = (
            f"{term.rpartition(' ')[0]} {found['period']}"
            if found["period"] not in (None, "period")
            else term
        )
        words = (with_article(words) if found["article"] else words) + found["plural"]
        return words[0].upper() + words[1:] if found[0][0].isupper() else words

    return _ORIGIN.sub(named, text) if "rigin" in text else text
