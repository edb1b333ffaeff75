"""A line's judgments: those of its parts, then of the steps around them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from reportgen.engagement.settings.segments import SHARED_BY_PARTS, LineSelections
from reportgen.formats import Units, listing, rate
from reportgen.key import NET, Setting, component_title
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.judgments import Entry, Judgment, judgments


def line_judgments(line: Estimate, units: Units) -> list[Judgment]:
    chosen = line.settings
    assert isinstance(chosen, LineSelections)
    found: dict[Setting, Judgment] = {}
    for body in line.bodies:
        name = body.key.component
        own = chosen.components[name].model_fields_set if name in chosen.components else set()
        for item in judgments(body, units):
            path = item.setting.parts[len(body.setting.parts) :]
            if path[0] in SHARED_BY_PARTS and path[0] not in own:
                item = replace(item, setting=Setting(*line.setting.parts, *path))
            elif line.data.components:
                item = replace(
                    item, subject=f"{component_title(name)}: {item.subject[0].lower()}{item.subject[1:]}"
                )
            found.setdefault(item.setting, replace(item, title=line.title, key=line.key))
    return list(found.values()) + [
        Judgment(line.name, line.title, line.basis, *entry, line.key)
        for entry in _entries(line, chosen, units)
    ]


def _entries(line: Estimate, chosen: LineSelections, units: Units) -> Iterator[Entry]:
    for setting, group in groupby(line.apart, lambda item: item.setting):
        items = list(group)
        entry = items[0].entry
        subject = entry.event or f"{'Claims' if len(entry.claim) > 1 else 'Claim'} {entry.label}"
        selected = f"Handled apart, at {units.money(sum(item.ultimate for item in items))}"
        yield subject, setting, "In the triangles", selected, entry.reason
    if line.basis == NET and (ratios := chosen.from_gross):
        given = [f"{rate(ratio)} for {origins}" for origins, ratio in ratios.by_origin.items()]
        given += ["the ratio to date" if ratios.ratio is None else rate(ratios.ratio)]
        selected = "A ratio of gross: " + (
            ", otherwise ".join([listing(given[:-1]), given[-1]]) if given[1:] else given[0]
        )
        yield "Net ultimate", line.setting / "from_gross", "From net triangles", selected, ratios.reason
    for origin, item in chosen.roll_adjustments.items():
        selected = f"{'Up' if item.amount > 0 else 'Down'} {units.money(abs(item.amount))}"
        yield (
            f"Ultimate since the valuation, {origin}",
            line.setting / "roll_adjustments" / origin,
            "Held",
            selected,
            item.reason,
        )
    if chosen.range and line.indicated_range:
        before, after = (
            f"{units.money(ends.low)} to {units.money(ends.high)}"
            for ends in (line.indicated_range, chosen.range)
        )
        yield "Range", line.setting / "range", before, after, chosen.range.reason
