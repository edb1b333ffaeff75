"""What a title or a heading says about the amounts under it."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import lru_cache
from typing import Literal, TypeVar

from reportgen.formats import UnitName
from reportgen.key import Basis
from reportgen.periods import read_date
from reportgen.readers.options import Measure

T = TypeVar("T")
_DERIVED = (
    r"factors?|ldfs?|cdfs?|ata|age to age|link|ratios?|as (a )?share|proportion|averages?|avg|severity|severities|frequency|percent(age)?|pct|"
    r"projected|projections?|completed|fitted|expected|residuals?|selected|ultimates?|patterns?|rates?|per(?! (books|schedule))|"
    r"ceded|squared?|adjusted|restated|trended|discounted|on ?level|difference|check|to (paid|reported|incurred|case|premium)"
)
_VOCABULARY = re.compile(
    r"(?<![^\W_])(?:schedule p|part ?\d\w?|section \d|direct (?:and|&) assumed|(?:net|gross) of \w+|year[- ]end|"
    r"cum(?:ul(?:ative)?)?|incr(?:emental)?|paid|payments?|reported|rptd|incurred|incd|case|outstanding|o/?s|reserves?|"
    r"bulk|ibnr|loss(?:es)?|claims?|counts?|number|closed|open|net|gross|direct|earned|premiums?|exposures?|"
    r"triangles?|tri|data|development|dev|a?lae|dcce?|expenses?|indemnity|amounts?|amt|values?|dollars|usd|"
    r"thousands|millions|omitted|(?<!\d,)000'?s?|continued|cont'?d|accident|ay|years?|quarters?|months?|ages?|lags?|origin|periods?|"
    r"defense (?:and|&) cost containment|(?:in|ex)cl(?:uding)?|to date|itd|changes?|movements?|balance|transaction|"
    r"(?:sheet|tab|table|exhibit|feuil|tabelle|hoja) ?\d*|and|of|by|in|at|the|plus)(?![^\W_])",
    re.IGNORECASE,
)
_INCURRED = r"incurred|incd|^inc( loss(es)?| triangle)?$"
# The prescribed title of the development table in GAAP statements, whose amounts include IBNR.
_GAAP_TABLE = r"incurred (claims|losses) and allocated (claims?|loss) adjustment expenses? net of reinsurance"
_PART_MEASURES: dict[str, Measure] = {"2": "incurred", "3": "paid", "4": "ibnr"}
_EDGES = " -–—_:;,.&/+|$#*"


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Lower-case words with single spaces, with CumPaidLoss split into three."""
    text = re.sub(
        r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", unicodedata.normalize("NFKC", text)
    )
    return " ".join(re.findall(r"[^\W_]+", text.lower().replace("o/s", "os")))


def says(text: str, pattern: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", words(text)))


def first_stated(read: Callable[[str], T | None], lines: Iterable[str]) -> T | None:
    """What `read` finds in the first of these lines that has it."""
    return next(filter(None, map(read, lines)), None)


def is_derived(text: str) -> bool:
    """Factors, ratios, projections and other figures made from the data."""
    text = re.sub(r"(?i)\b(net|gross) of (reinsurance )?ceded", "", text)
    if says(text, "limit(ed|s)?|retentions?|capped|excess|deductibles?"):
        text = re.sub(r"(?i)\bper (claim|occ|loss|risk|accident)", "", text)
    return "%" in text or says(text, _DERIVED) or bool(re.search(r"(?i)paid\s*/\s*(reported|incurred)", text))


def aside_of(text: str) -> str | None:
    """What makes these figures something other than the company's own losses: ceded, industry or recoveries."""
    qualifier = r"\b(?:(?:net|gross) of|incl\w*|excl\w*|ex|before|after|less|and)\b"
    lead = re.split(qualifier, words(text.replace("&", " and ")))[0]
    found = re.search(r"\b(ceded|industry|benchmarks?|salvage|subro\w*|recoveries)\b", lead)
    return found[1] if found and not (found[1] == "ceded" and says(text, "gross|direct|net")) else None


def component_of(text: str) -> str:
    """ "ALAE" or "Assumed" where a title covers only that part of a segment."""
    if says(text, "assumed") and not says(text, r"direct|gross|net|(in|ex)cl\w*"):
        return "Assumed"
    found = re.search(r"(?i)\b(alae|dcce?|lae|expenses?)\b", text.replace("_", " "))
    whole = says(text, r"loss(es)?|claims?|indemnity|(in|ex)cl\w*|ex|with|without|and|plus|of") or re.search(
        "[&+]", text
    )
    return found[1] if found and not whole else ""


def leaves_out(text: str, component: str) -> bool:
    """Whether a title is sure not to cover a part that `component_of` names."""
    if component == "Assumed":
        return says(text, "direct|net") and not says(text, "assumed")
    mentioned = says(text, "a?lae|dcce?|expenses?|defense|total")
    return says(text, r"ex|excl\w*|without") if mentioned else says(text, "loss(es)?|indemnity")


def spelled_out(sheets: Sequence[str]) -> dict[str, str]:
    """ "WC Pd" and "WC Inc" in full. Alone, either could be something else: property damage, or a company."""
    full = {"pd": "Paid", "inc": "Incurred", "incur": "Incurred", "rep": "Reported", "rpt": "Reported"}
    short = re.compile(rf"(?i)(?<![^\W_])({'|'.join(full)}|paid|incurred|reported)(?![^\W_])\.?")
    stems: dict[str, dict[str, str]] = defaultdict(dict)
    for sheet in sheets:
        if last := [*short.finditer(sheet)][-1:]:
            before, word, after = sheet[: last[0].start()], last[0][1], sheet[last[0].end() :]
            stems[words(before + after)][sheet] = before + full.get(word.lower(), word) + after
    return {sheet: name for group in stems.values() if len(group) > 1 for sheet, name in group.items()}


def currencies_of(text: str) -> set[str]:
    signs = {"$": "USD", "£": "GBP", "€": "EUR", "¥": "JPY"}
    codes = set(re.findall(r"\b(?:USD|GBP|EUR|CAD|AUD|CHF|JPY)\b", text))
    return codes or {code for sign, code in signs.items() if sign in text}


def is_total(text: str) -> bool:
    return bool(re.search(r"(?i)^\W*(\d+\.\s*)?((grand|sub)[- ]?)?(totals?\b|sum\b(?!\())|\btotal\W*$", text))


def is_remark(text: str) -> bool:
    return len(text) > 160 or bool(re.match(r"(?i)\W*(notes?|sources?|prepared|see)\b|\*|\(\w\) ", text))


def measure_of(text: str) -> Measure | None:
    """A bare "incurred" is `reported` here; see `is_bare_incurred`."""
    # "# Reported" is a count, but "# Paid losses" is a comment line.
    if says(text, "reported|closed|open|claims") and not says(text, "loss(es)?|paid|incurred"):
        text = re.sub(r"(?<![^\s(])#(?! ?\d)", " number ", text)
    text = re.sub(r"reported at year end|(years? in which )?(losses were|premiums were) \w+", "", words(text))
    without = r"\b(ex|excl\w*|without|before|net of|no|not including) (bulk (and )?)?(ibnr|bulk)( reserves?)?"
    text = re.sub(without, "", text).replace("incurred but not reported", "ibnr")
    text = re.sub(r"\bexcept .*", "", text)
    part = re.search(r"\bpart ?([234])[a-z]?\b", text)
    if says(text, "counts?|cnt|number|no of|num|closed claims|open claims|claims (closed|outstanding)"):
        if says(text, "with payment|with loss payment|without|cwp|cwop|cnp|paid|policy|policies"):
            return None
        closed, still_open = says(text, "closed|settled"), says(text, "open|outstanding|pending")
        return "closed_counts" if closed else "open_counts" if still_open else "reported_counts"
    if says(text, "ibnr|bulk"):
        unpaid: Measure = "carried" if says(text, "case") else "ibnr"
        return "incurred" if says(text, "incurred|reported|paid") else unpaid
    if says(text, "reported|rptd|case incurred|paid (and |plus )?(case|os|outstanding)"):
        return "reported"
    if says(text, _INCURRED):
        return "incurred" if (part and part[1] == "2") or says(text, _GAAP_TABLE) else "reported"
    if says(text, "paid|payments?"):
        return "paid"
    if says(text, "case|outstanding|os") or text in (
        "reserve",
        "reserves",
        "reserve change",
        "total reserve",
    ):
        return "case"
    if says(text, "premiums?|prem|ep|nep|gep"):
        return "gross_premium" if basis_of(text) == "gross" or says(text, "gep") else "premium"
    if says(text, "exposures?|payroll|car years"):
        return "exposure"
    return _PART_MEASURES[part[1]] if part else None


def is_bare_incurred(text: str) -> bool:
    """Says "incurred" without saying whether IBNR is in it."""
    explained = says(text, r"case|ibnr|bulk|reported(?! at year)|part ?2\w?") or says(text, _GAAP_TABLE)
    return says(text, _INCURRED) and not explained and not says(text, "were incurred")


def basis_of(text: str) -> Basis | None:
    text = re.sub(r"\b(net|gross) of (?!re|ced)\w+", "", words(text))
    company = says(text, "insurance (company|co|group|exchange)|mutual|corp|corporation")
    net, gross = says(text, "net"), says(text, "gross" if company else "gross|direct")
    return None if net == gross else "net" if net else "gross"


def amounts_of(text: str) -> Literal["cumulative", "incremental"] | None:
    if says(
        text,
        "incr|incremental|increments?|non ?cumulative|changes?|movements?|(in|during) (the )?period|"
        r"(paid|payments?)( losse?s?| claims| made)? (in|during) (the |each )?(calendar )?(year|quarter)(?! end)",
    ):
        return "incremental"
    return "cumulative" if says(text, "cum|cumul|cumulative|to date|itd") else None


def units_of(text: str) -> UnitName | None:
    text = text.lower().replace("’", "'").replace("_", " ")
    if re.search(r"\bmillions\b|\bin million\b|[$£€] ?(mm|mn|million)\b|[£€]m\b|(?<![\d,.])000,000", text):
        return "millions"
    if re.search(
        r"\bthousands\b|\$ ?k\b|\b(k ?usd|usd ?k)\b|(?<![\d,.])000('?s\b| omitted|\))|[$'] ?000\b|\b(usd|in) 000\b",
        text,
    ):
        return "thousands"
    return "dollars" if re.search(r"\b(whole|in|actual) (us )?dollars\b|\((\$|usd|dollars)\)", text) else None


def date_of(text: str) -> date | None:
    """The date in "Evaluated as of December 31, 2007"."""
    found = re.search(
        r"(?i)\b(?:as of|as at|(?:valued|evaluated) at|valuation date|latest diagonal is at)\W+(.{4,24}?\d{4}|\d{4}-\d\d-\d\d)",
        text,
    )
    return found and (read_date(found[1]) or read_date(found[1], day_first=True))


def without_factor_words(text: str) -> str:
    return re.sub(r"(?i)\b(factors?|ldfs?|cdfs?|ata|age.to.age|link.ratios?)\b", "", text)


def may_be_counts(text: str) -> bool:
    """ "Reported" and "Reported claims" are amounts to some and counts to others."""
    money = says(text, "loss(es)?|incurred|case|paid|amounts?|amt") or currencies_of(text) or units_of(text)
    return says(text, "reported|rptd") and not money


def name_in(text: str) -> str:
    """What is left at the middle once the words about the amounts are taken off both ends: a segment's name."""
    if part := re.search(r"(?i)\bpart ?\d([a-z])?\b\W*(?:section \d\w?\W*)?(.*)", text):
        return name_in(part[2]) or (f"Line {part[1].upper()}" if part[1] else "")
    text = re.sub(r"(?i)\b(evaluated |valued )?as (of|at)\b.*", "", text)
    text = re.sub(r"\(([^()]*)\)", lambda inner: inner[0] if name_in(inner[1]) else "", text)
    masked = _VOCABULARY.sub(lambda found: " " * len(found[0]), text)
    if not masked.strip(_EDGES):
        return ""
    start, end = len(masked) - len(masked.lstrip(_EDGES)), len(masked.rstrip(_EDGES))
    # "Excess Loss" and "Stop Loss" are names in full: nothing but a measure, basis or unit is worth cutting.
    described = measure_of(text) or basis_of(text) or units_of(text) or says(text, "triangles?")
    return text[start:end] if described else text.strip()


def is_all_vocabulary(text: str) -> bool:
    return not _VOCABULARY.sub("", re.sub(r"\b(total|medical|prem|cnt|no|k|mm)\b", "", words(text))).strip()
