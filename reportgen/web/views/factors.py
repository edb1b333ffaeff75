"""One triangle's ratios, averages and selection, with the evidence that bears on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np

from reportgen import formats
from reportgen.arrays import floats
from reportgen.calc.reserving.development import STANDARD_AVERAGES, Averaging, average_factors
from reportgen.calc.reserving.pattern import Pattern
from reportgen.engagement.settings.prior_report import StoredPattern
from reportgen.engagement.settings.selections import Exclusion, Factors, Judged, Tail
from reportgen.errors import NotApplicable
from reportgen.study.defaults.first_draft import FirstDraft
from reportgen.study.segment.factors import MEASURE_TITLES, Development, averaging
from reportgen.web.views.problems import Json


def _rule_title(rule: Averaging | Factors) -> str:
    parts = [
        "Simple average" if rule.average == "simple" else "Volume-weighted",
        "weighted to recent" if rule.decay not in (None, 1) else "",
        f"latest {rule.latest}" if rule.latest else "",
        "without high and low" if rule.exclude_high_low else "",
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


def judgment(path: list[str | int], title: str, judged: Judged) -> Json:
    return {"path": path, "title": title, "reason": judged.reason or ""}


def _factor_judgments(pattern: Development, default: Factors) -> Iterator[Json]:
    chosen = pattern.settings
    if (
        chosen.reason
        or (chosen.credibility and not chosen.benchmark)
        or chosen.skip_zero_starts
        or chosen.places is not None
        or _rule_title(chosen) != _rule_title(default)
    ):
        yield judgment(
            [], _rule_title(chosen) if np.isfinite(pattern.ratios).any() else "These factors", chosen
        )
    if chosen.benchmark:
        yield judgment(["benchmark"], f"Blend with {chosen.benchmark.name}", chosen.benchmark)
    if chosen.interpolation:
        yield judgment(["interpolation"], f"Read between ages: {chosen.between_ages}", chosen.interpolation)
    for index, exclusion in enumerate(chosen.exclude):
        yield judgment(["exclude", index], _exclusion_title(exclusion), exclusion)
    for age, pick in sorted(chosen.picks.items()):
        yield judgment(["picks", age], f"Select {formats.factor(pick.factor)} at {age} months", pick)
    if chosen.tail:
        title = ", ".join(filter(None, [f"Tail of {formats.factor(pattern.tail)}", _tail_title(chosen.tail)]))
        yield judgment(["tail"], title, chosen.tail)


# An edit leaves nearly all of a triangle's figures as they were.
_factor = lru_cache(maxsize=2**16)(formats.factor)


def _written(factors: Any) -> list[str]:
    return [_factor(value) if isfinite(value) else "" for value in factors.tolist()]


def _typed(value: float) -> str:
    """Three places, or all of them where the actuary gave more."""
    return f"{value:.3f}" if round(value, 3) == value else repr(value)


def _averages(pattern: Development, default: Factors) -> Iterator[Json]:
    """Each with the settings that choose it. The default is first, and is chosen by leaving them all out."""
    rules = [averaging(default, pattern.triangle), *STANDARD_AVERAGES.values()]
    for rule in dict.fromkeys(rules):
        settings = {"average": rule.average, "latest": rule.latest, "exclude_high_low": rule.exclude_high_low}
        yield {
            "title": _rule_title(rule),
            "rule": {} if rule == rules[0] else settings,
            "factors": _written(average_factors(pattern.triangle.values, rule)),
            "chosen": _rule_title(rule) == _rule_title(pattern.settings),
        }


def factors(pattern: Development, draft: FirstDraft, last: StoredPattern | None) -> Json:
    default = draft.factors(pattern.measure, Factors())
    chosen, ages = pattern.settings, list(pattern.triangle.ages)
    states = np.where(pattern.struck, "struck", np.where(pattern.used, "used", "unused")).tolist()
    rows = [
        {"origin": origin.name, "label": origin.label, "ratios": _written(ratios), "states": row}
        for origin, ratios, row in zip(pattern.triangle.origins, pattern.ratios, states, strict=True)
    ]
    tail, averages = chosen.tail, list(_averages(pattern, default))
    return {
        "title": MEASURE_TITLES[pattern.measure].capitalize(),
        "ages": ages,
        "rows": [row for row in rows if any(row["ratios"])],
        "exclusions": [{"origin": item.origin, "age": item.age} for item in chosen.exclude],
        "averages": averages,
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
        "benchmark": pattern.benchmark.title if pattern.benchmark else None,
        "references": list(_references(pattern, last, any(row["chosen"] for row in averages))),
        "judgments": list(_factor_judgments(pattern, default)),
    }


def _references(pattern: Development, last: StoredPattern | None, is_listed: bool) -> Iterator[Json]:
    """The average in force, and other patterns at this triangle's ages."""
    triangle = pattern.triangle

    def row(title: str, other: Pattern) -> Json:
        return {"title": title, "factors": _written(other.age_to_age), "tail": _written(other.cumulative)[-1]}

    if pattern.settings.exclude or not is_listed:
        title = (
            "Your average, after exclusions" if pattern.settings.exclude else _rule_title(pattern.settings)
        )
        yield {"title": title, "factors": _written(pattern.average), "tail": ""}
    if pattern.blend and pattern.benchmark:
        yield row(formats.capitalized(pattern.benchmark.title.removeprefix("the ")), pattern.blend.benchmark)
        weights = [formats.percent(weight, 0) for weight in pattern.blend.credibility]
        yield {"title": "Credibility of own ratios", "factors": weights, "tail": "", "fixed": True}
    if pattern.tail_fit:
        fitted = _written(pattern.tail_fit.age_to_age(floats(triangle.ages[:-1])))
        yield {"title": "Fitted curve", "factors": fitted, "tail": ""}
    if last and len(last.ages) == len(last.to_ultimate):
        months = triangle.origins[0].months
        with suppress(NotApplicable):
            yield row("Last report's selection", last.pattern(months).read_at(triangle.ages, months))
