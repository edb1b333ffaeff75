"""Which column holds what, from the headings that actuaries use."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from reportgen.errors import refusal, suggestion
from reportgen.readers.options import Role

CAS_HEADINGS = {"incurloss", "cumpaidloss", "bulkloss"}
_SYNONYMS: dict[Role, str] = {
    "company": "grcode company companycode naiccode insurer",
    "company_name": "grname companyname",
    "segment": "segment lob line lineofbusiness class coverage",
    "basis": "basis",
    "origin": "origin accidentyear ay originyear originperiod accidentperiod accidentquarter originquarter "
    "accidentmonth reportyear lossyear year",
    "valuation": "valuation valuationdate valuationyear developmentyear calendaryear evaluationdate asof",
    "age": "age agemonths months developmentlag lag development dev developmentage developmentmonths maturity",
    "paid": "paid cumpaidloss paidloss paidlosses cumulativepaid paidclaims incrementalpaid",
    "reported": "reported reportedloss reportedlosses caseincurred reportedclaims incrementalreported",
    "case": "case casereserve casereserves caseoutstanding outstanding",
    "incurred": "incurloss incurred incurredloss incurredlosses",
    "ibnr": "bulkloss bulk ibnr",
    "carried": "carried carriedreserve carriedreserves",
    "reported_counts": "reportedcounts reportedcount claimcount claimcounts",
    "closed_counts": "closedcounts closedcount",
    "open_counts": "opencounts opencount",
    "premium": "premium earnedpremnet earnedpremium netearnedpremium netpremium",
    "gross_premium": "earnedpremdir grosspremium grossearnedpremium directearnedpremium",
    "exposure": "exposure exposures",
}
_ROLES = {synonym: role for role, synonyms in _SYNONYMS.items() for synonym in synonyms.split()}


def plain(heading: str) -> str:
    """Lower case without spacing, or the CAS database's line suffix (IncurLoss_D)."""
    return re.sub(r"[\W_]+", "", re.sub(r"(?<=Loss|mNet|mDIR)_\w{1,2}$", "", heading.strip()).lower())


def column_roles(headings: Sequence[str], declared: Mapping[Role, str], place: str) -> dict[Role, int]:
    names = [plain(heading) for heading in headings]
    roles: dict[Role, int] = {}
    for role, heading in declared.items():
        if plain(heading) not in names:
            raise refusal(
                "no-such-column", f"No column is headed '{heading}'.", place, suggestion(heading, headings)
            )
        roles[role] = names.index(plain(heading))
    for column, name in enumerate(names):
        found = _ROLES.get(name)
        if found is None or found in declared or column in roles.values():
            continue
        if found in roles:
            message = f"Both '{headings[roles[found]]}' and '{headings[column]}' could be the {found} column."
            raise refusal(
                "ambiguous-column", message, place, f"Name the right one under `columns: {found}:`."
            )
        roles[found] = column
    return roles
