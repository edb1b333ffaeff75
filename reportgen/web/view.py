"""What the selection view shows, with figures written as the documents write them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from reportgen import formats
from reportgen.arrays import difference, total
from reportgen.calc.reserving.development import STANDARD_AVERAGES, Averaging, average_factors
from reportgen.engagement.settings.selections import Exclusion, Factors, Judged, Tail
from reportgen.formats import Units, exists
from reportgen.key import GROSS, NET, Basis, Key
from reportgen.reports.analysis import Headline
from reportgen.study.defaults.first_draft import FirstDraft
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import MEASURE_TITLES, Development, averaging
from reportgen.study.segment.origins import origin_mask
from reportgen.study.segment.projections import method_title
from reportgen.web.edits import MEASURES, Edit
from reportgen.web.workbench import Trial, Workbench

Json = dict[str, Any]


def update(workbench: Workbench, segment: str, basis: Basis = NET, edits: Sequence[Edit] = ()) -> Json:
    """The whole view of one segment under unsaved edits. Nothing is read, rendered or written."""
    trial, saved, units = workbench.trial(edits), workbench.saved, workbench.engagement.units
    estimate = trial.estimate(Key(segment, basis))
    other = trial.analysis.by_key.get(estimate.key.on(GROSS if basis == NET else NET))
    patterns = {name: estimate.developments[name] for name in MEASURES if name in estimate.developments}
    sections: dict[str, Json] = {
        name: _factors(pattern, estimate.indications.draft) for name, pattern in patterns.items()
    }
    sections["weights"] = _weights(estimate, units)
    for name, section in sections.items():
        own = getattr(estimate.settings, name)
        section["alike"] = other is not None and own == getattr(other.settings, name)
        section["linked"] = _is_linked(saved, segment, name)
    ends = estimate.range
    return {
        "segment": segment,
        "basis": basis,
        "title": estimate.title,
        "units": units.caption,
        "changed": any(
            item.settings != saved.estimate(item.key).settings for item in trial.analysis.estimates
        ),
        "unpaid": units.cell(estimate.total_unpaid),
        "change": _change(estimate.total_unpaid, saved.estimate(estimate.key).total_unpaid, units),
        "range": f"{units.cell(ends.low)} to {units.cell(ends.high)}" if ends else formats.MISSING,
        "note": estimate.unestimated_reason,
        "company": _company(trial.analysis.headline(basis), saved.analysis.headline(basis), units),
        "sections": sections,
    }


def _is_linked(saved: Trial, segment: str, section: str) -> bool:
    """Whether the file gives net and gross the same selections, as opposed to leaving both to default."""
    bases = [item.settings for item in saved.analysis.estimates if item.name == segment]
    if len(bases) < 2 or getattr(bases[0], section) != getattr(bases[1], section):
        return False
    return section in bases[0].model_fields_set or (bases[0] == bases[1] and bool(bases[0].model_fields_set))


def _change(now: float | None, before: float | None, units: Units) -> str:
    change = difference(now, before)
    if change is None or not units.visible(change):
        return ""
    return ("+" if change > 0 else "−") + units.cell(abs(change))


def _company(now: Headline, saved: Headline, units: Units) -> Json:
    dollars = {"low": now.low, "point": now.estimate, "high": now.high, "carried": now.carried}
    amounts = {name: units.from_dollars(amount) for name, amount in dollars.items()}
    return {
        "amounts": amounts,
        **{name: units.cell(amount) for name, amount in amounts.items()},
        "change": _change(amounts["point"], units.from_dollars(saved.estimate), units),
        "opinion": now.indicated,
        "was": saved.indicated if saved.indicated != now.indicated else None,
        "contradicted": now.contradicted,
    }


def _rule_title(rule: Averaging | Factors) -> str:
    parts = [
        "Simple average" if rule.average == "simple" else "Volume-weighted",
        f"latest {rule.latest}" if rule.latest else "",
        "without high and low" if rule.exclude_high_low else "",
        "weighted to recent" if rule.decay not in (None, 1) else "",
    ]
    return ", ".join(filter(None, parts))


def _tail_title(tail: Tail) -> str:
    if tail.curve:
        return f"fitted, {tail.curve.replace('_', ' ')}"
    return (
        "to the reported ultimate" if tail.paid_to_reported else f"from {tail.method}" if tail.method else ""
    )


def _exclusion_title(exclusion: Exclusion) -> str:
    where = exclusion.origin or f"the {exclusion.diagonal} diagonal"
    return f"Exclude {where}" + (f" at {exclusion.age} months" if exclusion.age is not None else "")


def _judgment(path: list[str | int], title: str, judged: Judged) -> Json:
    return {"path": path, "title": title, "reason": judged.reason or ""}


def _factor_judgments(pattern: Development, default: Factors) -> Iterator[Json]:
    chosen = pattern.settings
    if chosen.reason or _rule_title(chosen) != _rule_title(default):
        yield _judgment([], _rule_title(chosen), chosen)
    for index, exclusion in enumerate(chosen.exclude):
        yield _judgment(["exclude", index], _exclusion_title(exclusion), exclusion)
    for age, pick in sorted(chosen.picks.items()):
        yield _judgment(["picks", age], f"Select {formats.factor(pick.factor)} at {age} months", pick)
    if chosen.tail:
        title = ", ".join(filter(None, [f"Tail of {formats.factor(pattern.tail)}", _tail_title(chosen.tail)]))
        yield _judgment(["tail"], title, chosen.tail)


def _written(factors: Any) -> list[str]:
    return [formats.factor(value) if exists(value) else "" for value in factors.tolist()]


def _typed(value: float) -> str:
    """Three places, or all of them where the actuary gave more."""
    return f"{value:.3f}" if round(value, 3) == value else repr(value)


def _averages(pattern: Development, default: Factors) -> Iterator[Json]:
    """Each with the settings that choose it. The default is first, and is chosen by leaving them all out."""
    rules = [averaging(default, pattern.triangle), *STANDARD_AVERAGES.values()]
    for rule in dict.fromkeys(rules):
        is_default = rule == rules[0]
        yield {
            "title": _rule_title(rule),
            "rule": {}
            if is_default
            else {"average": rule.average, "latest": rule.latest, "exclude_high_low": rule.exclude_high_low},
            "factors": _written(average_factors(pattern.triangle.values, rule)),
            "chosen": _rule_title(rule) == _rule_title(pattern.settings),
        }


def _factors(pattern: Development, draft: FirstDraft) -> Json:
    default = draft.factors(pattern.measure, Factors())
    chosen, ages = pattern.settings, list(pattern.triangle.ages)
    states = np.where(pattern.struck, "struck", np.where(pattern.used, "used", "unused")).tolist()
    rows = [
        {"origin": origin.name, "label": origin.label, "ratios": _written(ratios), "states": row}
        for origin, ratios, row in zip(pattern.triangle.origins, pattern.ratios, states, strict=True)
    ]
    tail = chosen.tail
    return {
        "title": MEASURE_TITLES[pattern.measure].capitalize(),
        "ages": ages,
        "rows": [row for row in rows if any(row["ratios"])],
        "exclusions": [{"origin": item.origin, "age": item.age} for item in chosen.exclude],
        "averages": list(_averages(pattern, default)),
        "average": _written(pattern.average),
        "selected": _written(pattern.selected),
        "picks": {str(age): _typed(pick.factor) for age, pick in chosen.picks.items()},
        "cumulative": _written(pattern.cumulative),
        "tail": {
            "factor": formats.factor(pattern.tail),
            "given": _typed(tail.factor) if tail and tail.factor else "",
            "kind": (tail.curve or pattern.tail_source) if tail else "default",
            "reason": tail.reason if tail else None,
        },
        "judgments": list(_factor_judgments(pattern, default)),
    }


def _weights(estimate: Estimate, units: Units) -> Json:
    data, entries, methods = estimate.data, estimate.settings.weights, list(estimate.ultimates)
    first = int(bool(data.prior))
    # The entry in force for each row: the last that names it.
    in_force = {
        int(row) + first: index
        for index, entry in enumerate(entries)
        for selector in entry.origins
        for row in np.flatnonzero(origin_mask(selector, data.origins, ""))
    }
    rows = []
    for row, label in enumerate(data.labels):
        origin = data.origins[row - first].name if row >= first else None
        shares = {name: float(weights[row]) for name, weights in estimate.weights.items() if weights[row] > 0}
        entry = entries[in_force[row]] if row in in_force else None
        relative = {name: round(share / max(shares.values()), 6) for name, share in shares.items()}
        rows.append(
            {
                "label": label,
                "origin": origin,
                "entry": in_force[row] if entry and entry.origins == [origin] else None,
                "judged": entry is not None,
                "weights": entry.methods if entry else relative,
                "ultimates": [units.cell(estimate.ultimates[name][row]) for name in methods],
                "ultimate": units.cell(estimate.ultimate[row]),
                "overridden": bool(estimate.overridden[row]),
                "unpaid": units.cell(estimate.unpaid[row]),
            }
        )
    judgments = [
        _judgment(
            [index],
            ", ".join(f"{method_title(name)} {weight:g}" for name, weight in entry.methods.items()),
            entry,
        )
        | {"origins": ", ".join(entry.origins)}
        for index, entry in enumerate(entries)
    ]
    return {
        "title": "Weights",
        "methods": [
            {"name": name, "title": method_title(name), "total": units.cell(total(estimate.completed(name)))}
            for name in methods
        ],
        "rows": rows,
        "ultimate": units.cell(total(estimate.ultimate)),
        "judgments": judgments,
    }
