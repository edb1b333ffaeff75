"""What a column holds, from the headings that actuaries use."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import get_args

from reportgen.readers.labels import titles
from reportgen.readers.options import Measure, Role

CAS_HEADINGS = {"incurloss", "cumpaidloss", "bulkloss"}
MEASURES: tuple[Measure, ...] = get_args(Measure)
TRANSACTION_DATES = (
    "transactiondate transdate txndate trandate paymentdate paiddate datepaid checkdate bookingdate postingdate "
    "postdate accountingdate movementdate dateoftransaction transactionmonth"
)
LOSS_DATES = "accidentdate lossdate dateofloss dol occurrencedate dateofaccident dateofinjury injurydate incidentdate accdate"
# Synonyms after a bar give way to any before it.
_SYNONYMS: dict[Role, str] = {
    "company": "grcode company companycode naiccode insurer",
    "company_name": "grname companyname",
    "segment": "segment reservingsegment reservingclass | lob line lineofbusiness businessline | class classofbusiness "
    "coverage product portfolio",
    "basis": "basis netgross grossnet netorgross reinsurancebasis",
    "origin": "origin accidentyear ay accyear accyr accidentyr originyear originperiod origindate accidentperiod lossyear "
    "yearofloss lossperiod yearsinwhichlosseswereincurred | accidentquarter originquarter aq accidentqtr lossquarter "
    f"accidenthalfyear accidenthalf accidentsemester accidentmonth originmonth | {LOSS_DATES} | reportyear ry policyyear py underwritingyear uwyear uwy uy "
    "yearofaccount | year yr quarter period cohort",
    "valuation": "valuation valuationdate valdate evaluation evaluationdate evaldate asof asofdate asat asatdate snapshot "
    f"snapshotdate valuedasof | {TRANSACTION_DATES} | valuationyear valuationquarter valuationmonth valuationperiod evaluationyear "
    "evalyear developmentyear devyear developmentdate calendaryear cy calyear calendarperiod calendarquarter paymentyear "
    "paymentquarter paymentmonth paymentperiod transactionquarter transactionperiod calendarmonth calendarhalfyear "
    "calendarsemester transactionyear yearend statementyear | date",
    "age": "age agemonths ageinmonths months developmentmonths developmentmonth devmonths devmonth monthsofdevelopment "
    "developmentage devage maturity maturitymonths | developmentlag devlag lag development dev developmentperiod "
    "devperiod developmentquarter devquarter devqtr ageyears ageinyears delay",
    "measure": "measure metric variable datatype valuetype amounttype losstype transactiontype transtype txntype triangle | type item",
    "amount": "amount value values loss losses claims transactionamount amt cumulative incremental lossamount cumloss "
    "cumulativeloss cumulativelosses incrementalloss incrementallosses",
    "claim": "claim claimid claimno claimnumber claimnum claimnbr claimref claimreference claimkey clmno clmid",
    "report_date": "reportdate reporteddate datereported notificationdate noticedate rptdate",
    "close_date": "closedate closeddate dateclosed closuredate settlementdate",
    "status": "status claimstatus openclosed",
    "paid": "totalpaid paidtotal | paid cumpaidloss paidloss paidlosses cumulativepaid paidclaims",
    "reported": "reported reportedloss reportedlosses caseincurred reportedclaims",
    "case": "totalreserve totalreserves totaloutstanding | case casereserve casereserves caseoutstanding outstanding",
    "incurred": "totalincurred | incurloss incurred incurredloss incurredlosses",
    "ibnr": "bulkloss bulk ibnr",
    "carried": "carried carriedreserve carriedreserves",
    "reported_counts": "reportedcounts reportedcount claimcount claimcounts",
    "closed_counts": "closedcounts closedcount",
    "open_counts": "opencounts opencount",
    "premium": "earnedpremnet netearnedpremium | earnedpremium netpremium nep ep | premium",
    "gross_premium": "earnedpremdir grossearnedpremium directearnedpremium gep | grosspremium",
    "exposure": "exposure exposures earnedexposure earnedexposures",
}
_RANKED = {
    synonym: (role, rank)
    for role, synonyms in _SYNONYMS.items()
    for rank, group in enumerate(synonyms.split("|"))
    for synonym in group.split()
}
_BY_WORDS = 9
_ID = "(id|no|num|number|nbr|code|name|ref)?"
_NEWER: dict[Role, str] = {
    "origin": "(policy|program(me)?|fund|fiscal|coverage)(period|term|year)|fy",
    "exposure": "(total|earned|audited|annual|covered)?(payroll|caryears|vehicles|vehiclecount|ftes?|headcount)",
    "schedule_p_line": "(schedulep|schedp|schp|annualstatement|statutory|naic)(line|lob)(ofbusiness)?|schedulep|aslob|asl",
    "case": "lossreserves?(change|movement|balance)?|changeinlossreserves?",
    "component": "(loss|claim|cost)?component|cost(type|category)",
    "occurrence": f"(occurrence|occ){_ID}|(accident|incident)(id|no|num|number|nbr)",
    "event": f"(event|cat|catastrophe|catevent){_ID}",
    "department": f"(department|dept|member|division|agency|location){_ID}",
}
# What a loss run says of each claim, beside its amounts.
CLAIM_LABELS: tuple[Role, ...] = ("occurrence", "event", "department")


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """Lower case without spacing, or the CAS database's line suffix (IncurLoss_D)."""
    name = titles.words(heading).replace(" ", "")
    suffixed = re.fullmatch(
        r"(?i)(incurloss|cumpaidloss|bulkloss|earnedprem(?:net|dir))_\w{1,2}", heading.strip()
    )
    return suffixed[1].lower() if suffixed else name


@lru_cache(maxsize=4096)
def ranked_role(heading: str) -> tuple[Role, int] | None:
    heading = re.sub(r"(?i)^sum ?of ?", "", heading)
    bare = re.sub(r"\(.*?\)|\[.*?\]", "", heading)
    found = _RANKED.get(plain(heading)) or _RANKED.get(plain(bare))
    if found and found[0] not in MEASURES:
        return found
    if titles.is_derived(heading):
        return None
    if found and not titles.says(heading, "ibnr"):
        return found
    measure = titles.measure_of(heading) if titles.is_all_vocabulary(bare) else None
    if measure == "reported" and titles.is_bare_incurred(heading):
        measure = "incurred"
    return found if measure is None else (measure, _BY_WORDS + (titles.amounts_of(heading) == "incremental"))


def role_of(heading: str) -> Role | None:
    found = ranked_role(heading) if 0 < len(heading) < 100 else None
    return found[0] if found else None


def newer_role(heading: str) -> Role | None:
    """The role of a heading that version 1 of the defaults leaves unread."""
    name = plain(re.sub(r"\(.*?\)|\[.*?\]", "", heading))
    return next((role for role, form in _NEWER.items() if re.fullmatch(form, name)), None)
