"""The code says "origin". Pages say accident year, policy quarter or whatever the reader does."""

from __future__ import annotations

import re

# A capital is matched only where no name could follow, and never within a setting, a key or a reference.
_ORIGIN = re.compile(
    r"(?<![\w.`{\[-])(?<!country of )(?P<article>[Aa]n )?(?P<word>origin|Origin(?!s? [A-Z]))"
    r"(?: (?P<period>year|half-year|quarter|month|period))?(?P<plural>s?)(?![\w`}\]!@-])"
)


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
