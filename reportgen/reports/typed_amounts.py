"""The amounts that any engagement may type, each beside what the data shows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from reportgen.arrays import Floats
from reportgen.key import BASES, Setting
from reportgen.reports.analysis import Analysis
from reportgen.reports.proportions import Amount, Doubt, Proportion, doubts
from reportgen.study.segment.estimate import Estimate

_ALIKE = (0.2, 5)


def amount_doubts(analysis: Analysis) -> Iterator[Doubt]:
    selected = dict.fromkeys(body for line in analysis.estimates for body in (line, *line.bodies))
    in_data_units = [item for estimate in selected for item in _selections(estimate)]
    yield from doubts([*in_data_units, *_provisions(analysis)], lambda amount: analysis.units.money(amount))
    yield from doubts(_other_items(analysis))


def _typical(values: Floats) -> float | None:
    known = values[values > 0]
    return float(np.median(known)) if known.size else None


def _selections(estimate: Estimate) -> Iterator[Proportion]:
    chosen, setting = estimate.settings, estimate.setting
    where = f"{estimate.title}, {estimate.basis}"
    unpaid = Amount(None, "its estimate", estimate.total_unpaid)
    yield Proportion(
        Amount(setting / "carried", f"the carried amount for {where}", chosen.carried), unpaid, _ALIKE
    )
    for end in ("low", "high") if chosen.range else ():
        bound = Amount(setting / "range" / end, f"the {end} end for {where}", getattr(chosen.range, end))
        yield Proportion(bound, unpaid, _ALIKE)
    if (premium := estimate.received.premium) is not None:
        usual = Amount(None, "the data's median", _typical(premium))
        for origin, entry in chosen.premium.items():
            typed = Amount(setting / "premium" / origin, f"premium for {origin} in {where}", entry.amount)
            yield Proportion(typed, usual, _ALIKE)
    largest = np.fmax.reduce([np.zeros(len(estimate.paid)), *estimate.ultimates.values()], axis=None)
    for origin, override in chosen.overrides.items():
        amount = next(
            value for value in (override.ultimate, override.unpaid, override.ibnr) if value is not None
        )
        typed = Amount(setting / "overrides" / origin, f"the selection for {origin} in {where}", amount)
        yield Proportion(
            typed, Amount(None, "the largest ultimate indicated", largest), (0, 5), either_sign=True
        )


def _provisions(analysis: Analysis) -> Iterator[Proportion]:
    for name, run in analysis.runs.items():
        setting = Setting("methods", name)
        for item in run.contribution.provisions:
            estimate = Amount(setting, f"the {item.basis} estimate of {item.title}", item.estimate.best)
            yield Proportion(estimate, Amount(None, "its carried amount", item.carried), (0.4, 2.5))
            if not item.is_segment and (totals := analysis.totals.get(item.basis)):
                rest = Amount(None, "the segments", sum(own.total_unpaid or 0 for own in totals.estimates))
                yield Proportion(estimate, rest, (0.001, 1))


def _other_items(analysis: Analysis) -> Iterator[Proportion]:
    for index, item in enumerate(analysis.settings.other_items):
        for basis in BASES:
            if given := getattr(item, basis):
                setting = Setting("other_items", index, basis)
                estimate = Amount(
                    setting / "estimate", f"the {basis} estimate of {item.name}", given.estimate
                )
                for key in ("carried", "low", "high"):
                    typed = Amount(setting / key, f"`{key}` for {item.name}", getattr(given, key))
                    yield Proportion(typed, estimate, _ALIKE)


def units_in_doubt(analysis: Analysis) -> str | None:
    """Where files differ in units, nothing but their order says what a typed amount is in."""
    engagement, settings = analysis.engagement, analysis.settings
    if len(engagement.file_units) < 2 or settings.amount_units:
        return None
    typed = [*settings.segments.values(), *engagement.methods.values(), *settings.prior_estimates]
    if not any(_has_amount(chosen.model_dump(exclude_unset=True)) for chosen in typed):
        return None
    return (
        f"The data files are in {' and '.join(engagement.file_units)}. Amounts under `segments` and `methods` are "
        f"taken in {analysis.units.name}, like the first file. Say which with `amount_units`."
    )


def _has_amount(value: Any) -> bool:
    """Rates are at most 2, and counts and years are whole numbers."""
    if isinstance(value, Mapping):
        return any(_has_amount(item) for key, item in value.items() if key not in ("factor", "weights"))
    if isinstance(value, list | tuple):
        return any(map(_has_amount, value))
    return isinstance(value, float) and abs(value) > 2
