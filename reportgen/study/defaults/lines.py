"""The lines of the CAS loss reserving database, and the names that people give them."""

from __future__ import annotations

import re
from functools import lru_cache

LINE_TITLES = {
    "comauto": "Commercial auto liability",
    "medmal": "Medical professional liability",
    "othliab": "Other liability",
    "ppauto": "Private passenger auto liability",
    "prodliab": "Products liability",
    "wkcomp": "Workers' compensation",
}
_USUAL_NAMES = {
    "comauto": r"(com|comm|comml|commercial|business) ?auto(mobile)?",
    "medmal": r"med(ical)? ?(mal|malpractice|prof|professional)|mpl",
    "othliab": r"(oth|other|gen|general) ?liab(ility)?|c?gl",
    "ppauto": r"(pp|(priv|private) ?(pass|passenger)|pers|personal) ?auto(mobile)?|private passenger liability|ppal?",
    "prodliab": r"prod(ucts?)? ?liab(ility)?",
    "wkcomp": r"(wk|work|workers?|workmens) ?comp(ensation)?|wc",
}
# Business that shares a line's name and develops quite differently.
_OTHER_BUSINESS = (
    r"excess|xs|xol|umbrella|reinsurance|assumed|ceded|(large|high) deductible|asbestos|environmental|construction defect"
    r"|phys(ical)? ?(dam|damage)|a?pd|phys|collision|comprehensive|property|med(ical)? only|salvage|subrogation"
    r"|(policy|underwriting|report) years?|non|ex|excl|excluding|except"
)
# The database's medical liability is claims-made, and its other lines are on occurrence forms.
_OTHER_FORM = {"medmal": r"occ|occurrence|tail"}
_CLAIMS_MADE = r"claims? ?made|cm"


@lru_cache(maxsize=1024)
def line_named(name: str) -> str | None:
    """The one line that a name plainly means: `wkcomp-1767`, "Workers' Comp CA", `GeneralLiability`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()
    words = " ".join(re.findall(r"[^\W\d_]+", re.sub(r"['’]", "", spaced)))

    def has(pattern: str) -> bool:
        return bool(re.search(rf"\b({pattern})\b", words))

    found = [line for line, pattern in _USUAL_NAMES.items() if has(pattern)]
    if len(found) != 1 or has(_OTHER_BUSINESS) or has(_OTHER_FORM.get(found[0], _CLAIMS_MADE)):
        return None
    return found[0]
