"""The exhibits behind an expected rate: rate changes, trend, and the experience of the chosen origins."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from reportgen.arrays import Floats, divide, floats
from reportgen.exhibit import BLANK, ENTERED, Column, Table, Value, labels
from reportgen.formats import Kind, counted, long_date
from reportgen.links import Links
from reportgen.study.segment.expected_losses import Experience
from reportgen.study.segment.indications import Indications
from reportgen.study.segment.levels import Levels, levels_of


def base_column(work: Indications, levels: Levels) -> Column:
    if levels.is_premium:
        return Column("base", "Premium", levels.base, total=True)
    unit = work.settings.exposure_unit
    return Column(
        "base", "Exposure", levels.base, "count", True, note=f"One unit is {unit.label}" * unit.is_named
    )


def cost_digits(costs: Floats) -> int:
    """Enough places to show three figures of a small loss cost."""
    largest = float(np.abs(costs[np.isfinite(costs)]).max(initial=0))
    return min(max(2 - math.floor(math.log10(largest)), 2), 8) if largest else 2


def support_tables(work: Indications, key: str) -> Iterator[Table]:
    levels = levels_of(work.data, work.settings)
    if work.expected and work.expected.experience:
        yield _experience_table(work, work.expected.experience, key)
    if levels.has_rate_changes or levels.trend:
        yield _levels_table(work, levels, key)
    if levels.has_rate_changes:
        yield _changes_table(work, key)


def _origins(work: Indications) -> Column:
    return labels(f"Origin {work.data.origins[0].noun}", work.data.shape.labels)


def _experience_table(work: Indications, found: Experience, key: str) -> Table:
    levels, source = found.levels, f"[[{key}.levels]]"

    def chosen(values: Floats) -> list[Value]:
        return [value if used else BLANK for value, used in zip(values.tolist(), found.chosen, strict=True)]

    first = base_column(work, levels)
    columns = [
        _origins(work),
        Column("base", first.heading, chosen(levels.base), first.kind, True, note=first.note),
    ]
    base, losses, back = "{base}", "{ultimate}", "Total of {rate}"
    on_level, trended = levels.base * levels.on_level, found.ultimates * levels.trend_factors
    if levels.has_rate_changes:
        base, back = "{on_level}", back + " × {level}"
        columns += [
            Column("level", "On-level factor", levels.on_level, "factor", note=source),
            Column("on_level", "On-level premium", chosen(on_level), total=True, formula="{base} * {level}"),
        ]
    home = work.homes.get(found.method)
    note = work.titles[found.method] + (f", [[{key}.{home[0]}]]" if home else "")
    columns.append(Column("ultimate", "Ultimate", chosen(found.ultimates), total=True, note=note))
    if levels.trend:
        losses, back = "{trended}", back + " / {trend}"
        columns += [
            Column("trend", "Trend factor", levels.trend_factors, "factor", note=source),
            Column(
                "trended", "Trended ultimate", chosen(trended), total=True, formula="{ultimate} * {trend}"
            ),
        ]
    name = "loss ratio" if levels.is_premium else "loss cost"
    kind: Kind = "percent" if levels.is_premium else "number"
    digits = None if levels.is_premium else cost_digits(found.rates)
    own = chosen(divide(trended, on_level))
    columns += [
        Column("rate", name.capitalize(), own, kind, found.rate, f"{losses} / {base}", digits=digits),
        Column("rates", f"Expected {name}", found.rates, kind, note=back, digits=digits),
    ]
    return Table(f"{key}.experience", f"Expected {name} from the experience of chosen origins", columns)


def _levels_table(work: Indications, levels: Levels, key: str) -> Table:
    columns, history, notes = [_origins(work)], work.settings.rate_changes, []
    if history and levels.has_rate_changes:
        columns += [
            Column(
                f"share_{index}", f"{item.date.month}/{item.date.day}/{item.date.year}", levels.shares[:, index],
                "percent", group="Share earned at rates set on or after",
            )
            for index, item in enumerate(history.in_order)
        ]  # fmt: skip
        note = f"1 + the sum of each share × its step, [[{key}.rate_changes]]"
        columns += [
            Column("average", "Average rate level", levels.rate_levels, "factor", note=note),
            Column("level", "On-level factor", levels.on_level, "factor", note="The latest origin’s {average} / {average}"),
        ]  # fmt: skip
        notes.append(
            f"Policies run for {counted(history.term, 'month')} and are written evenly."
            if history.term
            else "Each change applies at once to all premium."
        )
    if levels.trend:
        note = "(1 + {annual}) to the power of {years}"
        columns += [
            Column("annual", "Annual trend", [levels.trend] * len(levels.base), "percent"),
            Column("years", "Years before the latest", levels.years_before, "number"),
            Column("trend", "Trend factor", levels.trend_factors, "factor", note=note),
        ]
    subjects = ["rate level"] * levels.has_rate_changes + ["trend"] * bool(levels.trend)
    return Table(f"{key}.levels", " and ".join(subjects).capitalize(), columns, notes=notes)


def _changes_table(work: Indications, key: str) -> Table:
    assert work.settings.rate_changes
    items = work.settings.rate_changes.in_order
    index = floats(np.cumprod([1 + item.change for item in items]))
    columns = [
        labels("Effective", (long_date(item.date) for item in items)),
        Column("change", "Change", [item.change for item in items], "percent"),
        Column("index", "Rate level", index, "factor", note="The running product of 1 + {change}"),
        Column("step", "Step", np.diff(index, prepend=1.0), "factor", note="The rise in {index}, which starts at 1"),
    ]  # fmt: skip
    return Table(f"{key}.rate_changes", "Rate changes", columns)


def link_support(work: Indications, links: Links) -> None:
    levels = levels_of(work.data, work.settings)
    size, changes = levels.shares.shape
    for row in range(changes):
        before = links.at("rate_changes", "index", row - 1) if row else "1"
        for column, formula in (
            ("change", ENTERED),
            ("index", f"{before}*(1+{{change}})"),
            ("step", f"{{index}}-{before}"),
        ):
            links.put("rate_changes", column, row, formula)
    steps = "".join(f"+{{share_{at}}}*{links.at('rate_changes', 'step', at)}" for at in range(changes))
    links.fill("levels", "average", [f"1{steps}"] * size)
    links.fill("levels", "level", [f"{links.at('levels', 'average', size - 1)}/{{average}}"] * size)
    links.fill("levels", "annual", [ENTERED, *[links.at("levels", "annual", 0)] * (size - 1)])
    links.fill("levels", "trend", ["(1+{annual})^{years}"] * size)
    if not (found := work.expected and work.expected.experience):
        return
    rate = links.at("experience", "rate", size) + "*{level}" * found.levels.has_rate_changes
    links.fill("experience", "rates", [rate + "/{trend}" * bool(levels.trend)] * size)
    for column in ("level", "trend"):
        links.fill("experience", column, (links.at("levels", column, row) for row in range(size)))
    for row in np.flatnonzero(found.chosen).tolist():
        is_shared = found.levels.is_premium == levels.is_premium
        links.put("experience", "base", row, links.at("expected", "base", row) if is_shared else ENTERED)
        if home := work.homes.get(found.method):
            links.put("experience", "ultimate", row, links.at(*home, row))
    losses, base = (
        "trended" if levels.trend else "ultimate",
        "on_level" if found.levels.has_rate_changes else "base",
    )
    links.put("experience", "rate", size, f"{{{losses}}}/{{{base}}}")
