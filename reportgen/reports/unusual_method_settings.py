"""Figures under `methods` that are possible, but more likely mistyped."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from statistics import median
from typing import Any

from reportgen.formats import number, rate
from reportgen.key import Setting
from reportgen.reports.analysis import Analysis

# What is usual for a rate of this name: directly under any method, or anywhere within one.
_USUAL_RATES = {
    "rate": (0.001, 0.15),
    "risk_free": (0.001, 0.15),
    "target_return": (0.02, 0.3),
    "reserve_charge": (0.02, 1.0),
}
_USUAL_WITHIN = {"uncollectible-reinsurance": {"lost": (0.05, 1.0), "probability": (0.0, 0.25)}}
_COLLATERAL = ("letters_of_credit", "funds_held", "balance")
# Amounts that vary little by year, unlike losses and counts, and how many times the median one may be.
_STEADY = ("paid_expense", "gross_paid_expense")
YEARLY_MULTIPLE = 100

Finding = tuple[Setting, str]


def unusual_method_settings(analysis: Analysis) -> Iterator[Finding]:
    unpaid = max((totals.unpaid for totals in analysis.totals.values() if totals.lines), default=0)
    for name, chosen in analysis.engagement.methods.items():
        top = Setting("methods", name)
        for setting, values in _mappings(top, chosen.model_dump(exclude_unset=True)):
            figures = {key: value for key, value in values.items() if isinstance(value, float) and value}
            usual = _USUAL_RATES if setting == top else _USUAL_WITHIN.get(name, {})
            for key, value in figures.items():
                low, high = usual.get(key, (value, value))
                if not low <= value <= high:
                    yield (
                        setting / key,
                        f"`{key}` is {value * 100:g}%, outside the usual {low * 100:g}% to {rate(high)}.",
                    )
                if value > (gross := figures.get(f"gross_{key}", value)) > 0:
                    yield (
                        setting / key,
                        f"`{key}` is {number(value)}, above `gross_{key}` at {number(gross)}.",
                    )
                if key in _COLLATERAL and value > 10 * unpaid > 0:
                    yield (
                        setting / key,
                        f"`{key}` is {analysis.units.money(value)}, far more than all unpaid claims.",
                    )
            if isinstance(rows := values.get("years"), list) and all(
                isinstance(row, Mapping) for row in rows
            ):
                yield from _odd_years(setting / "years", rows)
            shares = [row.get("share") for row in values.get("reinsurers", ())] if setting == top else []
            if shares and None not in shares and sum(shares) < 0.9:
                yield top / "reinsurers", f"The reinsurers' shares add to {rate(sum(shares))}."


def _mappings(setting: Setting, node: Any) -> Iterator[tuple[Setting, Mapping[Any, Any]]]:
    if isinstance(node, Mapping):
        yield setting, node
    if isinstance(node, Mapping | list):
        for key, item in node.items() if isinstance(node, Mapping) else enumerate(node):
            if isinstance(item, Mapping | list):
                yield from _mappings(setting / key, item)


def _odd_years(setting: Setting, rows: list[Mapping[str, Any]]) -> Iterator[Finding]:
    for key in _STEADY:
        column = {
            index: value
            for index, row in enumerate(rows)
            if isinstance(value := row.get(key), float) and value > 0
        }
        usual = median(column.values()) if column else 0
        for index, value in column.items():
            if max(value / usual, usual / value) > YEARLY_MULTIPLE:
                yield (
                    setting / index / key,
                    f"`{key}` is {value:,.10g} in one year, against a median of {usual:,.10g}.",
                )
