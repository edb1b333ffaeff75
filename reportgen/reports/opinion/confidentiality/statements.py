"""What a sentence says that one of its figures is: the actuary's estimate, or a distance from it."""

from __future__ import annotations

import re

from reportgen.reports.opinion.confidentiality.figures import Figure

_ESTIMATE = (
    r"(?<!management's )(?<!management’s )(?<!company's )(?<!company’s )"
    r"\b(?:(?:my|our|central|point|best|actuarial|actuary['’]s|selected|reasonable) (?:\w+ ){0,2}?(?:estimate|range)s?"
    r"|(?:I|we) (?:\w+ )?(?:estimate|project|select|put|calculate)(?:e?d)?|the (?:estimate|range)"
    r"|(?:indicated|estimated) (?:\w+ )?(?:reserve|unpaid|liabilit)\w*|(?:low|high) (?:end|estimate))\b"
)
_OTHER = (
    r"\b(?:carried|carries|booked|recorded|held|holds|surplus|capital|premiums?|retention|retains|limits?|cover|coverage"
    r"|deductible|attachment|assets|payments|materiality|standard|discount|salvage|recoverables?)\b"
)
_ABOUT = r" ?(?:(?:about|approximately|roughly|some|nearly|almost|only|around|just \w+) )?[(~]?$"
# What joins a subject to its amount, or the first end of a range to the second.
_LINK = (
    r"(?:^(?: of| from)?|\b(?:is|was|are|were|be|at|between|totals?|equals?|(?:comes|amounts|up|down) to"
    r"|(?:is|was|runs|ranges|extends) from|(?:reserves?|unpaid \w+|liabilit\w+) of)|[:=,|]"
    r"|\d(?: ?[a-z]+)? ?(?:to|and|[-–]))"
)
_COMPARED = r"(?:above|below|over|under|short of|in excess of|(?:more|less|higher|lower|greater) than)\b"
_MARGIN = r"\b(?:redundan|deficien|cushion|shortfall)\w*"
_CARRIED = r"\b(?:carried|carries|booked|recorded|held|reserves?|provision)\b"
_REFERENCE = rf"(?:\w+ ){{0,3}}(?:{_ESTIMATE}|{_CARRIED})"


def _says(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, text, re.IGNORECASE))


def is_given_as_estimate(figure: Figure) -> bool:
    """ "My estimate reflects $150 million of cover" names the estimate, but gives the amount of something else."""
    if _says(rf"^ (?:is|was|as|being) (?:the )?{_ESTIMATE}|^ {_ESTIMATE}", figure.after):
        return True
    since = re.split(_ESTIMATE, figure.before, flags=re.IGNORECASE)
    return (
        len(since) > 1
        and _says(_LINK + _ABOUT, since[-1])
        and not _says(rf"{_OTHER}(?: [\w-]+){{0,4}} \(?$", since[-1])
        and not _says(rf"^ (?:(?:of|in) )?(?:(?!and |but )\w+ )?{_OTHER}", figure.after)
    )


def is_given_as_distance(figure: Figure) -> bool:
    """As in "exceed my estimate by", "above my estimate" and "redundant by"."""
    before, after = figure.before, figure.after
    if not _says(f"{_CARRIED}|{_MARGIN}", figure.sentence):
        return False
    if _says(rf"{_MARGIN} (?:by|of|is){_ABOUT}", before) or _says(rf"^ {_MARGIN}", after):
        # Earlier years' reserves may have proved redundant.
        return not _says(r"\b(?:develop|prior|earlier|last year|proved)", figure.sentence)
    # The second of a pair, as in "by $3.9 million, or 2.6%".
    pair = r"(?: \S*\d\S*(?: [a-z]+)?,? (?:or )?\(?$)"
    return _says(_ESTIMATE, figure.sentence) and (
        _says(rf"\b(?:by|(?:difference|margin|gap)(?: [\w-]+){{0,8}} (?:of|is))(?:{_ABOUT}|{pair})", before)
        or _says(
            rf"^(?:,? (?:or |\()[^ ]+(?: [a-z]+\)?)??)?[,)]? {_COMPARED} (?:it|them|{_REFERENCE})\b", after
        )
        or (
            figure.is_percent
            and _says(rf"^ of (?:the )?(?:{_ESTIMATE}|{_CARRIED})", after)
            and figure.value > 50
        )
    )
