"""One line from its parts: added first, then rolled to the accounting date, then capped."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from reportgen.arrays import Floats, floats
from reportgen.engagement.settings.segments import (
    SHARED_BY_PARTS,
    LineSelections,
    SegmentSettings,
)
from reportgen.engagement.settings.selections import Selections
from reportgen.errors import refusal, suggestion
from reportgen.formats import listing
from reportgen.key import LOSS, NET, SALVAGE, Key, Setting, component_title, is_loss, sign_of
from reportgen.methods.context import Segment
from reportgen.study.line.aggregate import aggregate_of
from reportgen.study.line.carried import with_carried
from reportgen.study.line.from_gross import gross_base, share_of_gross
from reportgen.study.line.roll import roll_of
from reportgen.study.line.separate_claims import (
    Apart,
    claims_apart,
    claims_later,
    summed_by_origin,
    without_claims,
)
from reportgen.study.segment.estimate import Estimate, premium_of
from reportgen.study.segment.selection import select, with_range
from reportgen.study.segment.sources import RatioBase, Sources
from reportgen.triangle import COUNT_MEASURES, LossData


def estimate_line(
    segment: Segment, settings: SegmentSettings, sources: Sources, earlier: Estimate | None = None
) -> Estimate:
    """With its range and carried reserve. Parts selected as in `earlier` keep their weighted results."""
    line = _whole(segment, settings, sources, earlier)
    return with_carried(with_range(line, line.settings), sources.engagement.settings.carried)


def _whole(
    segment: Segment, settings: SegmentSettings, sources: Sources, earlier: Estimate | None
) -> Estimate:
    key, engagement = segment.key, sources.engagement
    bases, chosen = engagement.book[key.segment], getattr(settings, key.basis)
    apart, treaties = claims_apart(key, bases, settings), settings.treaties if key.basis == NET else []
    _check_parts(key, segment.data, chosen)
    if chosen.roll_adjustments and not engagement.rolled_from:
        raise refusal(
            "no-roll",
            "There is no `roll_to` to adjust.",
            key.setting / "roll_adjustments",
            "Use `overrides`.",
        )
    if key.basis == NET and chosen.from_gross and apart:
        remedy = "List the claims under `gross`, whose ultimate the ratio then multiplies."
        raise refusal("apart-from-gross", "Net is taken from gross.", apart[0].setting, remedy)
    if not (
        apart or segment.data.components or engagement.rolled_from or any(item.aggregate for item in treaties)
    ):
        return select(
            segment, bases[key.basis], chosen, replace(sources, bases=gross_base(key, None, chosen, sources))
        )
    kept = earlier.parts if earlier and _same_data(earlier, apart, chosen) else {}
    parts = _parts(segment, bases[key.basis], apart, chosen, sources, kept)
    line = _added(segment, parts, apart, chosen, bases[key.basis])
    if engagement.rolled_from:
        line = _rolled(line, settings, sources)
    if aggregate := aggregate_of(line, treaties):
        line = replace(
            _moved(line, aggregate.capped, aggregate.capped(line.paid), aggregate.capped(line.reported)),
            payments=aggregate.payments(line.payments), aggregate=aggregate, uncapped=line,
        )  # fmt: skip
    return line


def _same_data(earlier: Estimate, apart: Sequence[Apart], chosen: LineSelections) -> bool:
    before = earlier.settings
    assert isinstance(before, LineSelections)
    return ([item.entry for item in earlier.apart], before.premium, before.from_gross) == (
        [item.entry for item in apart], chosen.premium, chosen.from_gross,
    )  # fmt: skip


def _check_parts(key: Key, data: LossData, chosen: LineSelections) -> None:
    for name in chosen.components:
        setting = key.setting / "components" / name
        if name == LOSS:
            raise refusal(
                "unknown-component",
                "The line's own selections are those of its losses.",
                setting,
                "Move them up beside `components`.",
            )
        if name not in data.components:
            remedy = suggestion(name, (part for part in data.components if part != LOSS)) or (
                "Add its columns to the data. They are read under `defaults: 2`, or when named under `components` on the file."
            )
            raise refusal("unknown-component", f"The data has no part '{name}'.", setting, remedy)
    unused = (chosen.model_fields_set & Selections.model_fields.keys()) - {
        "range",
        "premium",
        "carried",
        *SHARED_BY_PARTS,
    }
    if unused and LOSS not in data.parts:
        remedy = f"Move it under `components`, for {listing(data.parts, 'or')}."
        raise refusal(
            "unknown-component", "This line has no part called loss.", key.setting / min(unused), remedy
        )


def _parts(
    line: Segment,
    received: LossData,
    apart: Sequence[Apart],
    chosen: LineSelections,
    sources: Sources,
    kept: Mapping[str, Estimate],
) -> dict[str, Estimate]:
    """Losses come first, since the others may be a ratio of them."""
    data, parts = without_claims(line.data, apart), dict[str, Estimate]()
    # The methods' ultimates and tails are for the whole of the line's data.
    sources = replace(
        sources, selected=dict(sources.selected), offered={} if apart or data.components else sources.offered
    )
    for name in sorted(data.parts, key=lambda name: (not is_loss(name), name == SALVAGE)):
        own = data.parts[name]
        counts = {
            measure: item
            for measure, item in data.triangles.items()
            if measure in COUNT_MEASURES and name == LOSS
        }
        own = replace(
            own, triangles={**own.triangles, **counts}, premium=data.premium, exposure=data.exposure
        )
        settings = chosen if name == LOSS else chosen.of_part(name)
        losses = {part: item for part, item in parts.items() if is_loss(part) and not is_loss(name)}
        before = kept.get(name)
        stands = before and (
            "paid_ratio" not in before.weights or all(item is kept[part] for part, item in losses.items())
        )
        if (
            before
            and stands
            and _own(before.settings) == _own(settings)
            and before.indications.holds_for(sources)
        ):
            parts[name] = before
        else:
            bases = gross_base(line.key, name if data.components else None, chosen, sources)
            if losses:
                together = data.made_of({part: item.data for part, item in losses.items()})
                bases["paid_ratio"] = RatioBase([(item, 1) for item in losses.values()], together)
            title = f"{line.title}: {component_title(name).lower()}" if data.components else line.title
            body = Segment(replace(line.key, component=name), title, own, None, None)
            parts[name] = select(
                body, replace(own, premium=received.premium), settings, replace(sources, bases=bases)
            )
        sources.selected[parts[name].key] = parts[name]
    return parts


def _own(settings: Selections) -> dict[str, Any]:
    """What a part's own estimate depends on."""
    of_line = ("components", "separate_claims", "range", "carried", "roll_adjustments")
    return {name: value for name, value in settings if name not in of_line}


def _padded(tables: Sequence[Floats]) -> Floats:
    years = max(table.shape[1] for table in tables)
    return floats(sum(np.pad(table, ((0, 0), (0, years - table.shape[1]))) for table in tables))


def _added(
    segment: Segment,
    parts: Mapping[str, Estimate],
    apart: Sequence[Apart],
    chosen: LineSelections,
    received: LossData,
) -> Estimate:
    """The line takes its patterns and weights from its first part. Each indication holds the others at their selections."""
    data, lead = segment.data, next(iter(parts.values()))
    ultimate = summed_by_origin(data, apart, lambda item: item.ultimate)
    unpaid_apart = summed_by_origin(data, apart, lambda item: item.ultimate - item.paid)
    payments = [sign_of(name) * part.payments for name, part in parts.items()]
    for item in apart:
        row = item.row + bool(data.prior)
        if "paid" in lead.patterns:
            shares = floats(
                item.entry.payout or lead.patterns["paid"].payout_shares(lead.ages[row : row + 1])[0]
            )
            payments.append(np.outer(np.arange(len(ultimate)) == row, shares) * (item.ultimate - item.paid))
    ultimate = ultimate + sum(sign_of(name) * part.ultimate for name, part in parts.items())
    ends = [
        (part.low, part.high) if sign_of(name) > 0 else (-part.high, -part.low)
        for name, part in parts.items()
    ]
    # Claims apart have no alternatives of their own, so they take the width of the rest in proportion.
    summed, rest = (
        floats(ends).sum(axis=0),
        sum(sign_of(name) * part.unpaid.sum() for name, part in parts.items()),
    )
    widths = np.clip(summed.sum(axis=1) / rest - 1, -1, 1) if rest > 0 else np.zeros(2)
    low, high = summed + unpaid_apart + np.outer(widths, np.abs(unpaid_apart))
    return replace(
        lead,
        key=segment.key,
        title=segment.title,
        data=data,
        received=received,
        carried=segment.carried,
        settings=chosen,
        ultimates={name: values - lead.ultimate + ultimate for name, values in lead.ultimates.items()},
        ultimate=ultimate,
        paid=data.latest("paid"),
        reported=data.latest("reported"),
        premium=premium_of(data),
        carried_by_origin=data.latest("incurred") - data.latest("paid"),
        alternatives=(),
        low=low,
        high=high,
        payments=_padded(payments),
        parts=parts,
        apart=apart,
    )


def _moved(line: Estimate, change: Callable[[Floats], Floats], paid: Floats, reported: Floats) -> Estimate:
    """With `change` made to every ultimate, and new amounts to date."""
    return replace(
        line,
        ultimates={name: change(values) for name, values in line.ultimates.items()},
        ultimate=change(line.ultimate),
        alternatives=(),
        low=change(line.low + line.paid) - paid,
        high=change(line.high + line.paid) - paid,
        paid=paid,
        reported=reported,
    )


def _rolled(line: Estimate, settings: SegmentSettings, sources: Sources) -> Estimate:
    engagement, chosen = sources.engagement, getattr(settings, line.basis)
    later = engagement.later_book.get(line.name, {}).get(line.basis)
    if later is None:
        remedy = "Add its rows, with a Basis column or `basis` on the file where there are two bases."
        raise refusal(
            "roll-incomplete",
            f"The file has no {line.basis} {line.name}.",
            Setting("roll_to", "file"),
            remedy,
        )
    months = engagement.valuation - line.data.shape.valuation
    apart = claims_later(
        line.key, engagement.book[line.name], engagement.later_book[line.name], settings, months
    )
    roll = roll_of(line, line.developments, apart, share_of_gross(line, sources), later, months, chosen)
    paid, carried = roll.latest["paid"], roll.latest["incurred"] - roll.latest["paid"]
    moved = _moved(line, roll.applied, paid, roll.latest["reported"])
    ages, payments = line.ages + roll.months, line.payments
    if "paid" in line.patterns:
        # A claim with a payout of its own keeps it.
        own = [
            (summed_by_origin(line.data, [item], lambda item: item.ultimate - item.paid), item.entry.payout)
            for item in apart
            if item.entry.payout
        ]
        rest = moved.unpaid - sum(unpaid for unpaid, _ in own)
        payments = _padded(
            [rest[:, None] * line.patterns["paid"].payout_shares(ages), *(np.outer(*pair) for pair in own)]
        )
    premium = np.where(np.isnan(roll.latest["premium"]), line.premium * roll.growth, roll.latest["premium"])
    return replace(moved, roll=roll, ages=ages, payments=payments, premium=premium, carried_by_origin=carried)
