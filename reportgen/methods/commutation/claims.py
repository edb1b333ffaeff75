"""The payments on claims that the engagement handles apart, and their treaties' part."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.errors import NotApplicable, refusal, suggestion
from reportgen.formats import Units
from reportgen.key import GROSS, NET, Basis
from reportgen.methods.commutation.settings import CommutationSettings
from reportgen.methods.context import ClaimsApart, Segment


@dataclass(frozen=True, eq=False)
class Commuted:
    """`paid` and `ultimate` are the claims' own; `payments` are the part to be commuted, before any `share`."""

    label: str
    origin: str
    paid: float
    ultimate: float
    payments: Floats
    covers: Sequence[str] = ()


def added(rows: Sequence[Sequence[float] | Floats]) -> Floats:
    size = max(map(len, rows))
    return floats(np.sum([np.pad(floats(row), (0, size - len(row))) for row in rows], axis=0))


def _named(names: Sequence[str], segment: Segment | None, basis: str) -> list[ClaimsApart]:
    if not (selected := segment.selected if segment else None):
        raise NotApplicable(f"the segment has no {basis} estimate")
    listed = selected.claims_apart()
    known = dict.fromkeys(name for item in listed for name in item.claims or [item.label])
    if listed and list(names) == ["all"]:
        return list(listed)
    for name in names:
        if name not in known and name not in (item.label for item in listed):
            remedy = suggestion(name, known) or "List it under the segment's `separate_claims`."
            raise refusal("unknown-claim", f"No {basis} claim '{name}' is handled apart.", "claims", remedy)
    return [item for item in listed if {item.label, *item.claims} & set(names)]


def commuted_claims(
    settings: CommutationSettings, bases: Mapping[Basis, Segment], basis: str, units: Units
) -> list[Commuted]:
    """Naming one claim of an entry takes the whole entry, since it has one ultimate."""
    first = bases.get(GROSS) or bases[NET]
    has_treaties = first.selected and any(item.ceded for item in first.selected.claims_apart())
    side: Basis = GROSS if basis != NET or has_treaties else NET
    claims = _named(settings.claims, bases.get(side), side)
    treaties = dict.fromkeys(cover.name for item in claims for cover, _ in item.ceded if cover.name)
    if settings.treaty and (settings.treaty not in treaties or basis != "ceded"):
        remedy = (
            suggestion(settings.treaty, treaties)
            or "Give the treaty a `name` under the segment's `treaties`."
        )
        raise refusal(
            "unknown-treaty", f"No treaty '{settings.treaty}' covers these claims.", "treaty", remedy
        )
    # With no treaties, what is ceded is known only from the same claims on both bases.
    nets = _named(settings.claims, bases.get(NET), NET) if basis == "ceded" and not has_treaties else None
    found = []
    for item in claims:
        ceded = [
            (cover, own)
            for cover, own in item.ceded
            if settings.treaty in (None, cover.name) and basis != GROSS
        ]
        payments = added([0 * item.payments, *(own for _, own in ceded)])
        if nets is not None:
            net = [own.payments for own in nets if (own.label, own.origin) == (item.label, item.origin)]
            if not net:
                raise NotApplicable(f"{item.label} is handled apart on the gross basis only")
            payments = added([item.payments, -net[0]])
        elif basis != "ceded":
            payments = item.payments - payments
        covers = [": ".join(filter(None, [cover.name, cover.phrase(units)])) for cover, _ in ceded]
        found.append(Commuted(item.label, item.origin, item.paid, item.ultimate, payments, covers))
    return found
