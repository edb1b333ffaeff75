"""What the loss run shows: open large claims, and frequency, severity and loss rate by year."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.engagement.reinsurance import occurrences_of
from reportgen.key import GROSS
from reportgen.reports.self_insured.forecast import unit_of
from reportgen.study.model import Study
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.retained import claim_amounts, claim_limit, occurrences

# With no retention and no size given, this many are listed.
LARGEST_CLAIMS = 10


@dataclass(frozen=True)
class LargeClaim:
    """Before excess insurance, but for `retained`. A claimant's name is never read."""

    number: str
    segment: str
    year: str
    department: str
    paid: float
    case: float
    reported: float
    retained: float
    retained_case: float


def large_threshold(study: Study, given: float | None) -> float | None:
    limits = [
        claim_limit(study.settings.segment(line.name).treaties, origin)
        for line in study.estimates
        for origin in line.data.origins
    ]
    return study.units.from_dollars(given) or (min(limits) / 2 if math.isfinite(min(limits)) else None)


def _open_claims(line: Estimate, study: Study, threshold: float | None) -> Iterator[LargeClaim]:
    """A claim is large if its occurrence is."""
    if not line.data.claims:
        return
    kept = whole = line.data.claims()
    if study.settings.segment(line.name).treaties and (
        read := study.engagement.book[line.name][GROSS].claims
    ):
        whole = read()
    paid, reported, kept_paid, retained = (
        claim_amounts(claims, measure) for claims in (whole, kept) for measure in ("paid", "reported")
    )
    groups = occurrences_of(whole)
    chosen = np.flatnonzero(whole.is_open & (np.bincount(groups, reported)[groups] >= (threshold or 1e-9)))
    departments = whole.labels.get("department")
    for index in chosen[np.argsort(-reported[chosen], kind="stable")][
        : None if threshold else LARGEST_CLAIMS
    ]:
        yield LargeClaim(
            str(whole.numbers[index]), line.title, line.data.origins[whole.origins[index]].label,
            "" if departments is None else str(departments[index]),
            paid[index], reported[index] - paid[index], reported[index], retained[index], retained[index] - kept_paid[index],
        )  # fmt: skip


def large_claims(study: Study, threshold: float | None) -> list[LargeClaim]:
    lines = study.totals[study.lead_basis].estimates
    found = (claim for line in lines for claim in _open_claims(line, study, threshold))
    return sorted(found, key=lambda claim: -claim.reported)[: None if threshold else LARGEST_CLAIMS]


@dataclass(frozen=True, eq=False)
class Experience:
    """One segment by origin, at retained ultimate losses. NaN where there is no exposure or no count."""

    segment: str
    title: str
    years: list[str]
    exposure: Floats
    retention: Floats
    claims: Floats
    ultimate: Floats
    # Frequency is for each `frequency_size` of exposure, and the loss rate for each `rate_size`.
    frequency: Floats
    frequency_size: float
    frequency_per: str
    severity: Floats
    loss_rate: Floats
    rate_size: float
    rate_per: str


def _in_words(size: float) -> str:
    return f"{size / 1e6:,.10g} million" if size >= 1e6 else f"{size:,.10g}"


def experience_of(line: Estimate, study: Study) -> Experience:
    data, unit, origins = line.data, unit_of(line), slice(bool(line.data.prior), None)
    exposure = np.full(len(data.origins), np.nan) if data.exposure is None else data.exposure
    found = occurrences(line, study.engagement)
    claims = (
        floats(np.bincount(found.rows, minlength=len(line.paid))) if found else data.latest("reported_counts")
    )[origins]
    # A power of a thousand at which a usual year has at least a tenth of a claim.
    apiece = float(np.nansum(exposure)) / max(float(np.nansum(claims)), 1)
    size = 1000.0 ** max(math.ceil(math.log(max(apiece / 10, 1), 1000)), 0)
    money = re.fullmatch(r"\$[\d,]+ of (.+)", unit.label)
    per = f"${_in_words(size)} of {money[1]}" if money else f"{_in_words(size)} of exposure"
    ultimate, treaties = (
        (line.roll.held if line.roll else line.ultimate)[origins],
        study.settings.segment(line.name).treaties,
    )
    limits = floats([claim_limit(treaties, origin) for origin in data.origins])
    return Experience(
        line.name, line.title, data.shape.labels, exposure, np.where(np.isinf(limits), np.nan, limits), claims, ultimate,
        divide(claims * size, exposure), size, per, divide(ultimate, claims),
        divide(ultimate * unit.size, exposure), unit.size, unit.label,
    )  # fmt: skip
