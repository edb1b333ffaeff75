"""The additive method (Schmidt 2006): each age adds its own loss ratio, whatever has emerged so far."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from reportgen.arrays import Flags, Floats, divide, floats
from reportgen.exhibit import Column, Table
from reportgen.formats import Kind
from reportgen.links import Links
from reportgen.study.segment.factors import SIDES
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.levels import Levels, levels_of
from reportgen.study.segment.projections.experience import cost_digits
from reportgen.study.segment.projections.record import (
    Projection,
    Working,
    interval_labels,
    is_named,
    tail_column,
    to_date_column,
    ultimate_column,
)


@dataclass(frozen=True, eq=False)
class Increments:
    """By starting age, at the latest origin's costs and premium rates. `used` is by origin too."""

    used: Flags
    losses: Floats
    base: Floats

    @property
    def rates(self) -> Floats:
        return divide(self.losses, self.base)

    @property
    def to_come(self) -> Floats:
        return floats(np.cumsum(self.rates[::-1])[::-1])


def _increments(work: Indications, side: str) -> Increments:
    development, levels = work.development(side), levels_of(work.data, work.settings)
    steps = development.triangle.increments[:, 1:] * levels.trend_factors[:, None]
    used = ~np.isnan(steps) & ~np.isnan(_bases(work, levels))[:, None]
    base = (levels.base * levels.on_level)[:, None]
    return Increments(used, np.where(used, steps, 0).sum(axis=0), np.where(used, base, 0).sum(axis=0))


def _bases(work: Indications, levels: Levels) -> Floats:
    """On-level and at each origin's own costs. Later increments of an unfinished origin need exposure not yet known."""
    is_whole = work.data.shape.latest_ages >= work.data.origins[0].months
    return np.where(
        (levels.base > 0) & is_whole, levels.base * levels.on_level / levels.trend_factors, np.nan
    )


def _parts_to_come(work: Indications) -> Floats:
    """By origin and starting age: how much of that interval lies ahead."""
    shape = work.data.shape
    return floats(np.clip((floats(shape.ages[1:]) - shape.latest_ages[:, None]) / shape.step, 0, 1))


def _to_come(work: Indications, side: str) -> Floats:
    parts = _parts_to_come(work)
    return floats(np.where(parts > 0, parts * _increments(work, side).rates, 0).sum(axis=1))


def _project(work: Indications, side: str) -> Floats:
    development, bases = work.development(side), _bases(work, levels_of(work.data, work.settings))
    return (development.triangle.latest + bases * _to_come(work, side)) * development.tail


def _sides(work: Indications) -> list[str]:
    return [side for side in SIDES if f"{side}_additive" in work.ultimates]


def _rate_column(levels: Levels, key: str, heading: str, rates: Floats, side: str, note: str) -> Column:
    kind: Kind = "percent" if levels.is_premium else "number"
    digits = 2 if levels.is_premium else cost_digits(rates) + 1
    return Column(f"{side}_{key}", heading, rates, kind, note=note, digits=digits, group=side.capitalize())


def _columns(work: Indications, key: str) -> list[Column]:
    levels = levels_of(work.data, work.settings)
    heading, note = "Premium" if levels.is_premium else "Exposure", f"[[{key}.expected]]"
    if steps := " × on-level factor" * levels.has_rate_changes + " / trend factor" * bool(levels.trend):
        heading, note = f"Adjusted {heading.lower()}", f"{heading}{steps}, [[{key}.levels]]"
    columns = [
        Column(
            "adjusted",
            heading,
            _bases(work, levels),
            "amount" if levels.is_premium else "count",
            True,
            note=note,
        )
    ]
    for side in _sides(work):
        formula = f"({{{side}}} + {{adjusted}} * {{{side}_to_come}}) * {{{side}_tail}}"
        columns += [
            to_date_column(work, side, key),
            _rate_column(
                levels, "to_come", "Still to come", _to_come(work, side), side, f"[[{key}.increments]]"
            ),
            tail_column(work, side, key),
            *ultimate_column(work, f"{side}_additive", formula, side.capitalize()),
        ]
    return columns


def _support(work: Indications, key: str) -> Iterator[Table]:
    levels, columns = levels_of(work.data, work.settings), [interval_labels(work.data.shape)]
    name, base = ("loss ratio", "Premium") if levels.is_premium else ("loss cost", "Exposure")
    for side in _sides(work):
        found, group = _increments(work, side), side.capitalize()
        growth = f"Growth in [[{key}.{side}]]" + ", trended to the latest origin" * bool(levels.trend)
        note = "Of the same origins" + ", on-level" * levels.has_rate_changes
        columns += [
            Column(f"{side}_added", "Losses added", found.losses, note=growth, group=group),
            Column(
                f"{side}_base",
                base,
                found.base,
                "amount" if levels.is_premium else "count",
                note=note,
                group=group,
            ),
            _rate_column(
                levels, "rate", name.capitalize(), found.rates, side, f"{{{side}_added}} / {{{side}_base}}"
            ),
            _rate_column(
                levels,
                "to_come",
                "Still to come",
                found.to_come,
                side,
                f"{{{side}_rate}}, summed from this row down",
            ),
        ]
    if len(work.data.shape.ages) > 1:
        yield Table(f"{key}.increments", f"Incremental {name}s", columns)


def _link(work: Indications, links: Links) -> Iterable[Table]:
    levels, ages = levels_of(work.data, work.settings), work.data.shape.ages
    level, trend, last = "*#level" * levels.has_rate_changes, "*#trend" * bool(levels.trend), len(ages) - 2
    places = {"#base": ("expected", "base"), "#level": ("levels", "level"), "#trend": ("levels", "trend")}
    for row in np.flatnonzero(~np.isnan(_bases(work, levels))).tolist():
        formula = f"#base{level}{trend.replace('*', '/')}"
        for mark, place in places.items():
            formula = formula.replace(mark, links.at(*place, row))
        links.put("additive", "adjusted", row, formula)
    for side in _sides(work):
        for row, used in enumerate(_increments(work, side).used.T):
            cells = places | {"#own": (side, f"age_{ages[row]}"), "#next": (side, f"age_{ages[row + 1]}")}
            if used.any():
                links.put(
                    "increments", f"{side}_added", row, links.summed(f"(#next-#own){trend}", cells, used)
                )
                links.put("increments", f"{side}_base", row, links.summed(f"#base{level}", cells, used))
                links.put("increments", f"{side}_rate", row, f"{{{side}_added}}/{{{side}_base}}")
            later = f"+{links.at('increments', f'{side}_to_come', row + 1)}" * (row < last)
            links.put("increments", f"{side}_to_come", row, f"{{{side}_rate}}{later}")
        for row, parts in enumerate(_parts_to_come(work)):
            links.put("additive", side, row, links.at("chain_ladder", side, row))
            if parts.any():
                first = int(np.flatnonzero(parts)[0])
                past = f"-{float(1 - parts[first])!r}*{links.at('increments', f'{side}_rate', first)}"
                formula = links.at("increments", f"{side}_to_come", first) + past * bool(parts[first] < 1)
                links.put("additive", f"{side}_to_come", row, formula)
    return ()


def _notes(work: Indications) -> list[str]:
    lacking = np.isnan(_bases(work, levels_of(work.data, work.settings))).any()
    return ["An origin takes no part if it has not ended, or has no positive premium or exposure."] * bool(
        lacking
    )


_WORKING = Working("additive", "Additive method", _columns, _link, _notes, _support)
ADDITIVE = [
    Projection(
        f"{side}_additive", f"{side.capitalize()} additive", partial(_project, side=side), _WORKING, (side,),
        only_if=partial(is_named, names=[f"{side}_additive"]),
    )
    for side in SIDES
]  # fmt: skip
