"""Claims and events taken out of the triangles, each with its own ultimate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, Ints, floats
from reportgen.claims import Amount
from reportgen.engagement.reinsurance import in_force, net_amounts, occurrences_of, without
from reportgen.engagement.settings.segments import SegmentSettings, SeparateClaim
from reportgen.engagement.settings.treaties import Treaty
from reportgen.errors import refusal, suggestion
from reportgen.key import BASES, DCC, GROSS, NET, Basis, Key, Setting, is_loss, sign_of
from reportgen.periods import month_of
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.origins import origin_mask
from reportgen.triangle import LossData


@dataclass(frozen=True, eq=False)
class Course:
    """Gross claims, a row each, from what has been paid to their ultimates, and the treaties that they pass through."""

    paid: Mapping[Amount, Floats]
    ultimates: Mapping[Amount, Floats]
    occurrences: Ints
    treaties: Sequence[Treaty]

    def ceded(self, shares: Floats) -> list[tuple[Treaty, Floats]]:
        """Each treaty's part of the payments. An excess layer pays nothing until the retention has been paid."""
        done, nothing = np.append(0, np.cumsum(shares)), np.zeros(len(self.occurrences))
        path = {
            name: np.outer(self.paid.get(name, nothing), 1 - done)
            + np.outer(self.ultimates.get(name, nothing), done)
            for name in {**self.paid, **self.ultimates}
        }

        def kept(treaties: Sequence[Treaty]) -> Floats:
            net = net_amounts(path, self.occurrences, treaties)
            return np.diff(
                floats(sum(sign_of(part) * values.sum(axis=0) for (part, _), values in net.items()))
            )

        return [
            (treaty, kept(self.treaties[:index]) - kept(self.treaties[: index + 1]))
            for index, treaty in enumerate(self.treaties)
            if not treaty.aggregate
        ]


@dataclass(frozen=True, eq=False)
class Apart:
    """One entry's claims in one origin, on one basis. `history` is by age, and then the latest."""

    entry: SeparateClaim
    setting: Setting
    row: int
    count: int
    history: Mapping[Amount, Floats]
    ultimate: float
    # On the gross basis only.
    course: Course | None = None

    @property
    def paid(self) -> float:
        return float(_latest(self.history, "paid"))

    def paid_in(self, part: str) -> float:
        return float(self.history[part, "paid"][-1]) if (part, "paid") in self.history else 0.0

    @property
    def reported(self) -> float:
        return float(_latest(self.history, "reported"))


def _latest(history: Mapping[Amount, Floats], measure: str) -> Floats:
    """Over all parts. One with no reported amounts has no case reserves."""
    parts = dict.fromkeys(part for part, _ in history)
    own = {part: history.get((part, measure), history.get((part, "paid"))) for part in parts}
    return floats(sum(sign_of(part) * values[..., -1] for part, values in own.items() if values is not None))


def entries_of(key: Key, segment: SegmentSettings) -> Iterator[tuple[SeparateClaim, Setting]]:
    """Under treaties, a claim listed on either basis leaves both."""
    seen: dict[str, SeparateClaim] = {}
    for basis in dict.fromkeys([key.basis, *BASES] if segment.treaties else [key.basis]):
        for index, entry in enumerate(getattr(segment, basis).separate_claims):
            setting = key.on(basis).setting / "separate_claims" / index
            if basis != key.basis and (same := seen.get(entry.label)):
                if same.ultimate != entry.ultimate:
                    remedy = "Under treaties the ultimate is before reinsurance: list it once."
                    raise refusal(
                        "claim-twice",
                        f"{entry.label} has another ultimate on the other basis.",
                        setting,
                        remedy,
                    )
                continue
            seen[entry.label] = entry
            yield entry, setting


def claims_apart(
    key: Key, bases: Mapping[Basis, LossData], segment: SegmentSettings, months: int = 0
) -> list[Apart]:
    """`months` carries the latest amounts of a `history` on past the valuation."""
    source = bases[GROSS if segment.treaties else key.basis]
    found: list[Apart] = []
    taken: set[object] = set()
    for entry, setting in entries_of(key, segment):
        names, rows, groups, history = (
            _from_table(entry, source, setting, months)
            if entry.history
            else _from_run(entry, source, segment, setting)
        )
        if twice := taken.intersection(names):
            raise refusal(
                "claim-twice", f"{min(map(str, twice))} is listed twice.", setting, "Keep one entry for it."
            )
        taken.update(names)
        paid = _latest(history, "paid")
        if entry.ultimate < paid.sum() - 1e-9:
            message = f"{paid.sum():,.0f} has been paid, which is more than this ultimate."
            raise refusal(
                "below-paid",
                message,
                setting / "ultimate",
                "Give the whole cost, paid amounts included, in the data's units.",
            )
        ultimates = _ultimates(entry, history, setting)
        for row in np.unique(rows).tolist():
            own = rows == row
            treaties = in_force(segment.treaties, source.origins[row]) if key.basis == NET else []
            past, final = (
                net_amounts({name: values[own] for name, values in amounts.items()}, groups[own], treaties)
                for amounts in (history, ultimates)
            )
            ultimate = sum(sign_of(part) * float(values.sum()) for (part, _), values in final.items())
            found.append(
                Apart(
                    entry,
                    setting,
                    row,
                    int(own.sum()),
                    {name: values.sum(axis=0) for name, values in past.items()},
                    ultimate,
                    Course(
                        {name: values[own, -1] for name, values in history.items() if name[1] == "paid"},
                        {name: values[own] for name, values in ultimates.items()},
                        groups[own],
                        in_force(segment.treaties, source.origins[row]),
                    )
                    if key.basis == GROSS
                    else None,
                )
            )
    return found


def claims_later(
    key: Key,
    now: Mapping[Basis, LossData],
    later: Mapping[Basis, LossData],
    segment: SegmentSettings,
    months: int,
) -> list[Apart]:
    """The claims apart at the accounting date, in the same order. Without a later loss run, those from a run stand still."""
    source = later.get(GROSS if segment.treaties else key.basis)
    found = claims_apart(key, now, segment, months)
    if not (source and source.claims and any(not item.entry.history for item in found)):
        return found
    from_run = {
        str(basis): own.model_copy(
            update={"separate_claims": [entry for entry in own.separate_claims if not entry.history]}
        )
        for basis in BASES
        for own in [getattr(segment, basis)]
    }
    moved = {
        (item.entry.label, source.origins[item.row]): item
        for item in claims_apart(key, later, segment.model_copy(update=from_run))
    }
    origins = now[key.basis].origins
    return [
        replace(item, history=moved.get((item.entry.label, origins[item.row]), item).history)
        for item in found
    ]


def _ultimates(
    entry: SeparateClaim, history: Mapping[Amount, Floats], setting: Setting
) -> dict[Amount, Floats]:
    """The ultimate by claim and part. Any part that the entry does not give goes by what is reported."""
    latest = {part: history.get((part, "reported"), values)[:, -1] for (part, _), values in history.items()}

    def spread(amount: float, parts: Sequence[str]) -> dict[Amount, Floats]:
        whole = sum(sign_of(part) * latest[part].sum() for part in parts)
        if whole > 0:
            return {(part, "paid"): latest[part] * amount / whole for part in parts}
        return {(parts[0], "paid"): np.full(len(latest[parts[0]]), amount / len(latest[parts[0]]))}

    rest = sorted(
        (part for part in latest if part != DCC or entry.dcc is None), key=lambda part: not is_loss(part)
    )
    if entry.dcc is None:
        return spread(entry.ultimate, rest)
    if DCC not in latest:
        raise refusal(
            "unknown-component",
            "The data does not show DCC apart.",
            setting / "dcc",
            "Remove it; the ultimate includes it.",
        )
    return spread(entry.ultimate - entry.dcc, rest) | spread(entry.dcc, [DCC])


# The claims' names, origins, occurrences and histories.
Listed = tuple[Sequence[object], Ints, Ints, Mapping[Amount, Floats]]


def _from_run(entry: SeparateClaim, data: LossData, segment: SegmentSettings, setting: Setting) -> Listed:
    if not data.claims:
        remedy = "Give its `origin` and `history`, or a loss run as the data."
        raise refusal("needs-loss-run", "The data does not show single claims.", setting, remedy)
    claims = data.claims()
    labels = claims.labels.get("event", np.array([], dtype=np.str_)) if entry.event else claims.numbers
    for name in [entry.event] if entry.event else entry.claim:
        if name not in labels:
            remedy = (
                suggestion(name, filter(None, np.unique(labels)[:5000].tolist()))
                or "Add an Event column, or list the claims."
            )
            message = f"The loss run has no {'event' if entry.event else 'claim'} '{name}' in this segment."
            raise refusal("unknown-claim", message, setting, remedy)
    chosen, occurrences = (
        np.flatnonzero(np.isin(labels, entry.claim or [entry.event or ""])),
        occurrences_of(claims),
    )
    others = np.setdiff1d(np.flatnonzero(np.isin(occurrences, occurrences[chosen])), chosen)
    if len(others) and any(treaty.retention for treaty in segment.treaties):
        message = f"Claim {claims.numbers[others[0]]} is of the same occurrence, and shares its retention."
        raise refusal(
            "part-occurrence", message, setting, "List all of the occurrence's claims in this entry."
        )
    groups = np.unique(occurrences[chosen], return_inverse=True)[1]
    return claims.numbers[chosen].tolist(), claims.origins[chosen], groups, claims.histories(chosen)


def _from_table(entry: SeparateClaim, data: LossData, setting: Setting, months: int) -> Listed:
    """A valuation that the table skips repeats the one before it."""
    shape, mask = data.shape, origin_mask(entry.origin or "", data.origins, setting / "origin")
    if mask.sum() > 1:
        raise refusal(
            "unknown-origin",
            "A history belongs to one origin.",
            setting / "origin",
            "Give an entry for each.",
        )
    row = int(mask.argmax())
    start = shape.origins[row].start
    dates = np.append(shape.cell_dates[row], shape.latest_dates[row] + months)
    history: dict[Amount, Floats] = {}
    for index, item in sorted(enumerate(entry.history), key=lambda pair: pair[1].date):
        place, month = setting / "history" / index, month_of(item.date)
        if item.component not in data.parts:
            raise refusal(
                "unknown-component",
                f"The line has no part '{item.component}'.",
                place,
                suggestion(item.component, data.parts),
            )
        if month <= start:
            raise refusal(
                "bad-value",
                f"This date is before origin {entry.origin} began.",
                place,
                "Correct the date or the origin.",
            )
        for measure in SIDES:
            if triangle := data.parts[item.component].triangles.get(measure):
                if (amount := getattr(item, measure)) is None:
                    raise refusal(
                        "missing-key", "`reported` is required, as the data has it.", place, "Add it."
                    )
                history.setdefault((item.component, measure), np.zeros((1, len(dates))))[
                    0, dates >= month
                ] = amount
                if (
                    amount
                    > np.append(triangle.values[row], np.inf if months else triangle.latest[row])[
                        dates == month
                    ]
                    + 1e-9
                ).any():
                    message = f"This is more than all {measure} losses of {entry.origin} at that date."
                    raise refusal(
                        "above-origin", message, place, "Give it in the data's units, and check the origin."
                    )
    return [entry.label], np.array([row]), np.array([0]), history


def without_claims(data: LossData, apart: Sequence[Apart]) -> LossData:
    if not apart:
        return data
    amounts: dict[Amount, Floats] = {}
    for item in apart:
        for name, values in item.history.items():
            amounts.setdefault(name, np.zeros((len(data.origins), len(values))))[item.row] += values
    return without(data, amounts)


def summed_by_origin(data: LossData, apart: Iterable[Apart], amount: Callable[[Apart], float]) -> Floats:
    """Over the rows of `data.labels`."""
    amounts = np.zeros(len(data.origins))
    for item in apart:
        amounts[item.row] += amount(item)
    return data.with_prior(amounts, 0.0)
