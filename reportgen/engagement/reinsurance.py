"""Net data from gross, under a segment's treaties or selected ratios. Aggregates wait for the estimate."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby

import numpy as np

from reportgen.arrays import Floats, Ints, floats, sum_by
from reportgen.calc.reserving.reinsurance import kept_share
from reportgen.claims import Amount, Claims
from reportgen.engagement.settings.segments import FromGross, SegmentSettings
from reportgen.engagement.settings.treaties import Treaty
from reportgen.errors import refusal
from reportgen.key import DCC, GROSS, NET, Basis, Key, Setting, sign_of
from reportgen.periods import Period
from reportgen.triangle import LossData

MONEY = ("paid", "reported", "incurred")


def in_force(treaties: Sequence[Treaty], origin: Period) -> list[Treaty]:
    return [treaty for treaty in treaties if treaty.covers(origin)]


def kept_after_shares(treaties: Iterable[Treaty]) -> float:
    return math.prod(1 - (treaty.quota_share or 0) for treaty in treaties)


def net_amounts(
    amounts: Mapping[Amount, Floats], occurrences: Ints, treaties: Sequence[Treaty]
) -> dict[Amount, Floats]:
    """Claims of one origin, a row each. Retentions listed together are layers of the same amount.

    A retention applies to losses less salvage, and each part of a claim is ceded in the same proportion.
    """
    net = dict(amounts)
    for is_retention, group in groupby(treaties, lambda treaty: bool(treaty.retention)):
        tower = list(group)
        if not is_retention:
            net = {name: values * kept_after_shares(tower) for name, values in net.items()}
            continue
        layers, rule, before = [treaty.layer for treaty in tower if treaty.layer], tower[0].dcc, net
        counted = {part for part, _ in net if part != DCC or rule == "erodes"}
        net = {}
        for measure in {measure for _, measure in before}:
            terms = [
                sign_of(part) * before.get((part, measure), before.get((part, "paid"), 0.0))
                for part in sorted(counted)
            ]
            kept = kept_share(floats(sum(terms)), occurrences, layers)
            for (part, own), values in before.items():
                if own == measure:
                    net[part, own] = values if part == DCC and rule == "retained" else values * kept
    return net


def occurrences_of(claims: Claims) -> Ints:
    """A number for each claim's occurrence. A claim with none named is its own."""
    named = claims.labels.get("occurrence")
    own = np.arange(len(claims.numbers))
    if named is None:
        return own
    shared = np.unique(named, return_inverse=True)[1] * (claims.origins.max() + 1) + claims.origins
    return np.unique(np.where(named == "", -1 - own, shared), return_inverse=True)[1].astype(np.int64)


def net_claims(claims: Claims, origins: Sequence[Period], treaties: Sequence[Treaty]) -> Claims:
    occurrences = occurrences_of(claims)

    def netted(amounts: Mapping[Amount, Floats], rows: Ints) -> dict[Amount, Floats]:
        net = {name: values.astype(np.float64) for name, values in amounts.items()}
        for row in np.unique(claims.origins[rows]):
            own = claims.origins[rows] == row
            groups = np.unique(occurrences[rows][own], return_inverse=True)[1]
            part = {name: values[own] for name, values in amounts.items()}
            for name, values in net_amounts(part, groups, in_force(treaties, origins[row])).items():
                net[name][own] = values
        return net

    def histories(chosen: Ints) -> dict[Amount, Floats]:
        together = np.flatnonzero(np.isin(occurrences, occurrences[chosen]))
        places = np.searchsorted(together, chosen)
        return {name: values[places] for name, values in netted(claims.histories(together), together).items()}

    return replace(claims, latest=netted(claims.latest, np.arange(len(occurrences))), histories=histories)


def _scaled(data: LossData, kept: Floats, prior: float, measures: Sequence[str]) -> LossData:
    """Amounts by a share for each origin. Counts stay whole."""
    triangles = {
        name: item.scaled(kept) if name in MONEY else item
        for name, item in data.triangles.items()
        if name in measures or name not in MONEY
    }
    history = {
        name: {month: value * prior for month, value in own.items()}
        for name, own in data.prior.items()
        if name in triangles
    }
    parts = {name: _scaled(part, kept, prior, measures) for name, part in data.components.items()}
    return replace(data, triangles=triangles, prior=history, components=parts, claims=None)


def _net_premium(gross: LossData, kept: Floats) -> Floats | None:
    """As the data gives it, or else the share kept of the gross."""
    if gross.other_premium is not None or gross.premium is None:
        return gross.other_premium
    return gross.premium * kept


def _under_treaties(gross: LossData, treaties: Sequence[Treaty]) -> LossData:
    programs = [in_force(treaties, origin) for origin in gross.origins]
    kept = floats([kept_after_shares(program) for program in programs])
    on_prior = kept_after_shares(item for item in treaties if "all" in map(str.lower, item.origins))
    premium = kept * floats([math.prod(1 - item.cost for item in program) for program in programs])
    # The company's own IBNR is known only in total, so only a share of it can be ceded.
    is_proportional = all(item.quota_share for item in treaties)
    net = _scaled(gross, kept, on_prior, MONEY if is_proportional else MONEY[:2])
    net = replace(net, premium=_net_premium(gross, premium))
    if not (read := gross.claims):
        return net
    retained = cache(lambda: net_claims(read(), gross.origins, treaties))
    if retentions := [item.retention for item in treaties if item.retention]:
        # Only occurrences that have passed a retention need their histories.
        claims = read()
        occurrences = occurrences_of(claims)
        large = np.flatnonzero(
            np.bincount(occurrences, np.maximum(claims.peak, 0))[occurrences] > min(retentions)
        )
        rows, before, after = claims.origins[large], claims.histories(large), retained().histories(large)
        ceded = {
            name: sum_by(before[name] * kept[rows, None] - after[name], rows, len(kept)) for name in before
        }
        net = without(net, ceded)
    return replace(net, claims=retained)


def without(data: LossData, amounts: Mapping[Amount, Floats]) -> LossData:
    """Less `amounts`, which have a row for each origin, a column for each age and then one for the latest."""
    parts = {}
    for name, part in data.parts.items():
        lighter = {
            measure: triangle.less(amounts[name, measure])
            for measure, triangle in part.triangles.items()
            if (name, measure) in amounts
        }
        parts[name] = replace(part, triangles={**part.triangles, **lighter})
    return data.made_of(parts)


def _check(name: str, gross: LossData, treaties: Sequence[Treaty]) -> None:
    for index, treaty in enumerate(treaties):
        setting = Setting("segments", name, "treaties", index)
        length, newest = gross.origins[0].months, gross.origins[-1].start
        reach = [*gross.origins, *(Period(newest + step * length, length) for step in range(1, 121))]
        if not any(map(treaty.covers, reach)):
            remedy = f"The origins run from {gross.origins[0].name} to {gross.origins[-1].name}."
            raise refusal("unknown-origin", "This treaty covers no origin in the data.", setting, remedy)
        if treaty.retention and not gross.claims:
            remedy = "Give a loss run; or give net or ceded triangles, or `net.from_gross`, in place of `treaties`."
            raise refusal(
                "needs-loss-run",
                "A retention applies to each occurrence, which triangles do not show.",
                setting,
                remedy,
            )
        if treaty.retention and DCC in gross.components and not treaty.dcc:
            remedy = "Add `dcc: erodes`, `pro_rata` or `retained`."
            raise refusal(
                "treaty-dcc",
                "The line has DCC, and this treaty does not say how it is shared.",
                setting,
                remedy,
            )
        for number, earlier in enumerate(treaties[:index], 1):
            shared = next(
                (origin for origin in reach if treaty.covers(origin) and earlier.covers(origin)), None
            )
            if shared and (reason := _clash(earlier, treaty)):
                message = f"This overlaps treaty {number} in {shared.name}: {reason}."
                raise refusal(
                    "treaties-overlap", message, setting, "Correct the origins, the layers or the order."
                )


def _clash(earlier: Treaty, later: Treaty) -> str | None:
    if earlier.retention and later.retention:
        assert earlier.layer and later.layer
        if earlier.layer.overlaps(later.layer):
            return "both would pay for the same part of a claim"
        return "layers of one program must share DCC in the same way" if earlier.dcc != later.dcc else None
    if earlier.aggregate and not later.quota_share:
        return "only a quota share can follow an aggregate"
    return "there are two quota shares" if earlier.quota_share and later.quota_share else None


def net_ratios(
    chosen: FromGross, origins: Sequence[Period], default: Floats | float, setting: Setting
) -> Floats:
    ratios = np.full(len(origins), default if chosen.ratio is None else chosen.ratio, dtype=np.float64)
    for selector, ratio in chosen.by_origin.items():
        if not any(rows := [origin.is_among(selector) for origin in origins]):
            remedy = f"The origins run from {origins[0].name} to {origins[-1].name}."
            raise refusal(
                "unknown-origin",
                f"'{selector}' is not an origin or a span of them.",
                setting / "by_origin" / selector,
                remedy,
            )
        ratios[rows] = ratio
    return ratios


def with_net(
    name: str, bases: Mapping[Basis, LossData], segment: SegmentSettings
) -> Mapping[Basis, LossData]:
    """The segment's data, with net data where its settings make it."""
    chosen, setting = segment.net.from_gross, Key(name).setting / "from_gross"
    if not (segment.treaties or chosen):
        return bases
    place = Setting("segments", name, "treaties") if segment.treaties else setting
    if GROSS not in bases:
        remedy = "Set `basis: gross` on its data file, and on any of its `blocks` that says net."
        raise refusal("no-such-basis", f"{name} has no gross data.", place, remedy)
    gross = bases[GROSS]
    if segment.treaties:
        if NET in bases:
            message = f"{name} has net data already, so its treaties would count twice."
            raise refusal("net-twice", message, place, "Remove the net data or the treaties.")
        _check(name, gross, segment.treaties)
        return {NET: _under_treaties(gross, segment.treaties), GROSS: gross}
    if NET in bases or not chosen:
        return bases
    ratios = net_ratios(chosen, gross.origins, np.nan, setting)
    if np.isnan(ratios).any():
        message = (
            f"There is no net data, and no ratio for {gross.origins[int(np.isnan(ratios).argmax())].name}."
        )
        raise refusal("missing-key", message, setting, "Give `ratio`, or one for every origin.")
    net = _scaled(gross, ratios, float(ratios[0]), MONEY[:2])
    return {
        NET: replace(net, premium=_net_premium(gross, ratios)),
        GROSS: gross,
    }


def with_later_net(
    name: str, bases: Mapping[Basis, LossData], segment: SegmentSettings
) -> Mapping[Basis, LossData]:
    """Net amounts at the accounting date are taken as given, and derived only where the file has none."""
    if NET in bases or GROSS not in bases:
        return bases
    if any(treaty.retention for treaty in segment.treaties) and not bases[GROSS].claims:
        message = f"Retentions cannot be applied to the totals that this file gives for {name}."
        raise refusal(
            "needs-loss-run",
            message,
            Setting("roll_to", "file"),
            "Give a loss run at that date, or add the net amounts.",
        )
    return with_net(name, bases, segment)
