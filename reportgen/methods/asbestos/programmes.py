"""From rows of policies to each account's coverage chart. Every bad row is reported, with its place."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.calc.special.coverage import Coverage
from reportgen.errors import Problem, ReportgenError, suggestion
from reportgen.formats import number
from reportgen.methods.asbestos.account_settings import Account, Policy
from reportgen.methods.asbestos.settings import AsbestosSettings

MOST_PROBLEMS = 20
# A policy and its row in the table, by year and layer.
Slots = dict[tuple[int, int], tuple[int, Policy]]


@dataclass(frozen=True, eq=False)
class Programme:
    """An account's policies. `presumes_exhaustion` is set where cover beneath the lowest layer is not listed."""

    years: Sequence[int]
    cover: Coverage
    policies: Mapping[tuple[int, int], Policy]
    presumes_exhaustion: bool


def name_key(name: str) -> str:
    """Tables kept by different people differ in case and spacing."""
    return " ".join(name.casefold().split())


def repeated(names: Sequence[object], table: str, column: str = "name") -> Iterator[Problem]:
    seen = set()
    for index, name in enumerate(names):
        if (key := name_key(str(name))) in seen:
            yield Problem(
                "duplicate-row", f"{name} is given twice.", f"{table}.{index}.{column}", "Keep one."
            )
        seen.add(key)


def _layer_problems(slots: Slots) -> Iterator[Problem]:
    tops: dict[int, float | None] = {}
    for (year, layer), (row, policy) in sorted(slots.items()):
        if layer > 1 and (year, layer - 1) not in slots:
            remedy = "List the layers beneath it, with a share of 0 for other insurers."
            yield Problem(
                "missing-layer",
                f"Layer {layer} has no layer {layer - 1} beneath it.",
                f"policies.{row}.layer",
                remedy,
            )
            continue
        beneath = tops.get(year) if layer > 1 else policy.retention
        bottom = beneath if policy.attachment is None else policy.attachment
        tops[year] = None if bottom is None else bottom + policy.limit
        if bottom is None or beneath is None or math.isclose(bottom, beneath):
            continue
        message = f"It attaches at {number(bottom, 2)}, but what lies beneath ends at {number(beneath, 2)}."
        if bottom < beneath:
            yield Problem("overlapping-layers", message, f"policies.{row}.attachment", "Correct one of them.")
        elif layer > 1:
            remedy = "Enter the gap as a layer with a share of 0."
            yield Problem("missing-layer", message, f"policies.{row}.attachment", remedy)


def _weights(slots: Slots, years: Sequence[int], problems: list[Problem]) -> Floats:
    given: dict[int, float] = {}
    for (year, _), (row, policy) in slots.items():
        if policy.weight is not None and given.setdefault(year, policy.weight) != policy.weight:
            problems.append(
                Problem("bad-value", f"{year} has two weights.", f"policies.{row}.weight", "Keep one.")
            )
    if given and (len(given) < len(years) or not any(given.values())):
        row = next(
            row for (year, _), (row, _) in slots.items() if year not in given or len(given) == len(years)
        )
        remedy = "Weight every year of the account, at least one above zero, or none."
        problems.append(Problem("bad-value", "This year has no weight.", f"policies.{row}.weight", remedy))
    return floats([given.get(year, 1.0) for year in years])


def _programme(
    account: Account, slots: Slots, settings: AsbestosSettings, problems: list[Problem]
) -> Programme:
    years = sorted({year for year, _ in slots})
    policies = {slot: policy for slot, (_, policy) in slots.items()}
    layers = range(1, max(layer for _, layer in slots) + 1)

    def matrix(value: Callable[[Policy], float]) -> Floats:
        found = ([policies.get((year, layer)) for layer in layers] for year in years)
        return floats([[value(policy) if policy else 0.0 for policy in row] for row in found])

    def aggregate(policy: Policy) -> float:
        default = np.inf if account.hazard == "premises" else policy.limit
        return (default if policy.aggregate is None else policy.aggregate) - policy.eroded

    cover = Coverage(
        limits=matrix(lambda policy: policy.limit),
        aggregates=matrix(aggregate),
        shares=matrix(lambda policy: policy.share),
        legal_inside=matrix(lambda policy: policy.legal == "inside") > 0,
        pays_legal=matrix(lambda policy: policy.legal != "excluded") > 0,
        retentions=matrix(lambda policy: policy.retention)[:, 0],
        weights=_weights(slots, years, problems),
        rule=account.allocation or settings.allocation or "no_respread",
        primary_first=settings.primary_first if account.primary_first is None else account.primary_first,
        occurrences=account.occurrences,
    )
    presumed = any(item.layer == 1 and (item.attachment or 0) > item.retention for item in policies.values())
    return Programme(years, cover, policies, presumed)


def programmes(settings: AsbestosSettings) -> list[Programme]:
    """One for each account, in order."""
    names = [account.name for account in settings.accounts]
    problems = [*repeated(names, "accounts"), *repeated([item.name for item in settings.cedants], "cedants")]
    problems += repeated([item.name for item in settings.groups], "groups")
    known = set(map(name_key, names))
    for row, group in enumerate(settings.groups):
        if name_key(group.name) in known:
            message = f"{group.name} is also under `accounts`."
            problems.append(Problem("counted-twice", message, f"groups.{row}.name", "Keep one."))
    slots: dict[str, Slots] = defaultdict(dict)
    for row, policy in enumerate(settings.policies):
        own = slots[name_key(policy.account)]
        if name_key(policy.account) not in known and not own:
            message, remedy = f"There is no account '{policy.account}'.", suggestion(policy.account, names)
            problems.append(
                Problem("unknown-account", message, f"policies.{row}.account", remedy or "Add it.")
            )
        if twice := [year for year in policy.years if (year, policy.layer) in own]:
            message = f"{policy.account} already has a layer {policy.layer} in {twice[0]}."
            remedy = "Give each layer one row, with the Company's whole share."
            problems.append(Problem("overlapping-layers", message, f"policies.{row}.layer", remedy))
        own.update({(year, policy.layer): (row, policy) for year in policy.years})
    found = []
    for row, account in enumerate(settings.accounts):
        place = f"accounts.{row}"
        if not (account.occurrences or account.allocation or settings.allocation):
            remedy = "Choose by_layer, by_year or no_respread, as the jurisdiction requires."
            problems.append(Problem("missing-key", "No rule of allocation is given.", "allocation", remedy))
        if own := slots[name_key(account.name)]:
            problems += _layer_problems(own)
            found.append(_programme(account, own, settings, problems))
        else:
            remedy = "Add them under `policies`, or move its estimate to `groups`."
            problems.append(
                Problem("no-policies", f"{account.name} has no policies.", f"{place}.name", remedy)
            )
    if problems:
        raise ReportgenError(list(dict.fromkeys(problems))[:MOST_PROBLEMS])
    return found
