"""Premium and exposure from tables of their own, set against the segments and origins of the losses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.errors import refusal, suggestion
from reportgen.formats import SCALES, UnitName, listing
from reportgen.key import BASES, GROSS, NET
from reportgen.periods import Period
from reportgen.readers.cells import FLOWS, OTHER_PREMIUM, Cells, Key
from reportgen.readers.found import UNNAMED, Found, Volume
from reportgen.readers.labels import titles
from reportgen.readers.labels.time_labels import read_origins
from reportgen.readers.options import ReadOptions, Side
from reportgen.triangle import DataNote

Segments = Mapping[tuple[str, Side], Cells]


def _named(volumes: Sequence[Volume], segments: Sequence[str]) -> list[Volume]:
    """Columns side by side are segments if they are so named, and otherwise departments."""
    known = {name.casefold(): name for name in segments}
    named = []
    for measure in ("premium", "exposure"):
        own = [volume for volume in volumes if volume.measure == measure]
        if parts := [volume for volume in own if volume.name and not titles.is_total(volume.name)]:
            by_segment = any(volume.name.casefold() in known for volume in parts)
            if by_segment or (
                len({volume.name for volume in own}) > 1 and all(volume.name for volume in own)
            ):
                role = "segment" if by_segment or measure == "premium" else "department"
                own = [
                    replace(volume, segment=volume.name)
                    if role == "segment"
                    else replace(volume, department=volume.name)
                    for volume in parts
                ]
        named += own
    labels = {volume.segment.casefold() for volume in named}
    if len(segments) == 1 and segments[0] == UNNAMED and len(labels) == 1:
        return [replace(volume, segment=UNNAMED) for volume in named]
    if "" not in labels and not labels & known.keys():
        first = named[0]
        message = f"The losses have no segment '{first.segment}'."
        raise refusal("unknown-segment", message, first.place, suggestion(first.segment, segments))
    return [replace(volume, segment=known.get(volume.segment.casefold(), volume.segment)) for volume in named]


def _owners(volume: Volume, merged: Segments) -> list[Cells]:
    """Exposure serves every basis, and every segment unless it names one. Premium is of one segment and basis."""
    own = [cells for (name, _), cells in merged.items() if volume.segment in ("", name)]
    if volume.measure == "exposure":
        return own
    if len({cells.segment for cells in own}) > 1:
        message = "Nothing says which segment this premium is of."
        raise refusal(
            "no-segment", message, volume.place, "Add a segment column, or set `segment` on the file."
        )
    bases = [cells.basis for cells in own if cells.basis != "ceded"]
    basis = volume.basis or (bases[0] if len(bases) == 1 else NET)
    return [cells for cells in own if cells.basis == basis]


def _origin_of(period: Period, model: Period, volume: Volume) -> Period:
    """The period of the losses that holds this one."""
    origin = Period(period.start - (period.start - model.start) % model.months, model.months)
    if period.end > origin.end:
        message = f"{period.label} does not lie within an origin period of the losses, such as {model.label}."
        remedy = f"Give the {volume.measure} for the same periods, or set `year_end` on the file of losses."
        raise refusal("periods-differ", message, volume.place, remedy)
    return origin


def _add(cells: Cells, measure: str, volumes: Sequence[tuple[Period, Volume]], valuation: int) -> None:
    model = min(
        origin for own in cells.family() for name in FLOWS for origin, _ in own.values.get(name, ()) if origin
    )
    if cells.values.get(measure):
        message = f"The {measure} of {cells.segment} is also given with its losses."
        raise refusal("duplicate-segment", message, volumes[0][1].place, "Remove one of the two.")
    seen: dict[tuple[Period, str], Volume] = {}
    covered: dict[Period, set[Period]] = defaultdict(set)
    for period, volume in volumes:
        if (first := seen.setdefault((period, volume.department), volume)) is not volume:
            message = f"The {measure} of {cells.segment} for {period.label} is also given at {first.place}."
            remedy = f"Remove one, or name the right column under `columns: {measure}:` or the one that tells them apart under `columns: department:`."
            raise refusal("duplicate-cell", message, volume.place, remedy)
        origin = _origin_of(period, model, volume)
        # The part of an origin that lies ahead has earned nothing yet.
        if not origin.start < valuation <= period.start:
            covered[origin].add(period)
            key = (origin, origin.start + 1)
            cells.values[measure][key] = cells.values[measure].get(key, 0.0) + volume.amount
            cells.places[measure, key] = volume.place
            if volume.department and measure == "exposure":
                own = cells.departments.setdefault(volume.department, {})
                own[origin] = own.get(origin, 0.0) + volume.amount
    for origin, periods in covered.items():
        due = origin.months if origin.start >= valuation else min(origin.months, valuation - origin.start)
        if origin >= model and sum(period.months for period in periods) < due:
            text = f"The {measure} for {origin.label} covers only part of that {origin.noun}."
            cells.notes.append(DataNote("volume-short", text, needs_answer=True))
    origins = {
        origin for own in cells.family() for name in FLOWS for origin, _ in own.values.get(name, ()) if origin
    }
    if absent := sorted(origin for origin in origins - covered.keys() if origin.start < valuation):
        message = f"There is no {measure} for {cells.segment} {absent[0].label}, which has losses."
        raise refusal("misaligned", message, volumes[0][1].place, "Add it, as 0 if nil.")
    if any(titles.says(volume.heading, "written") for _, volume in volumes):
        cells.notes.append(
            DataNote("written-premium", f"Written {measure} stands in for earned {measure}.", True)
        )


def add_volumes(
    file: Found, merged: Segments, losses: ReadOptions, units: UnitName | None, valuation: int
) -> None:
    """`losses` are the settings of the first file of losses, whose years the table's are unless it says otherwise."""
    options = (
        file.options
        if "year_end" in file.options.model_fields_set
        else file.options.model_copy(update={"year_end": losses.year_end})
    )
    periods = read_origins({volume.origin: volume.place for volume in file.volumes}, options, None)
    groups: dict[tuple[str, Side, str], list[tuple[Period, Volume]]] = defaultdict(list)
    unused: dict[str, None] = {}
    for volume in _named(file.volumes, list(dict.fromkeys(name for name, _ in merged))):
        if volume.measure == "premium" and volume.units != units:
            if not (volume.units and units):
                raise refusal(
                    "mixed-units",
                    "Only some data files state their units.",
                    file.name,
                    "Set `units` on each.",
                )
            volume = replace(volume, amount=volume.amount * SCALES[volume.units] / SCALES[units])
        owners, measure = _owners(volume, merged), str(volume.measure)
        if not owners and volume.basis in BASES:
            other = replace(volume, basis=NET if volume.basis == GROSS else GROSS)
            owners, measure = _owners(other, merged), OTHER_PREMIUM
            text = f"The {volume.basis} premium in {file.name} has no losses of its own. It serves any {volume.basis} data that is derived."
            for cells in owners:
                cells.notes += [note] if (note := DataNote("volume-derived", text)) not in cells.notes else []
        if not owners:
            unused[" ".join(filter(None, (volume.segment, volume.basis, volume.measure)))] = None
        for cells in owners:
            if cells.last_valuation:
                groups[cells.segment, cells.basis, measure].append((periods[volume.origin], volume))
    for (segment, basis, measure), own in groups.items():
        _add(merged[segment, basis], measure, own, valuation)
    for cells in merged.values() if unused else ():
        text = (
            f"The analysis does not use the {listing(unused)} in {file.name}, for which there are no losses."
        )
        cells.notes.append(DataNote("volume-unused", text, needs_answer=not groups))


def extend_run(cells: Cells, valuation: int) -> None:
    """A loss run lists nothing for a period without claims. After its first, a period with exposure is one of those."""
    keys = [key for own in cells.family() for name in FLOWS for key in own.values.get(name, ())]
    last, months = max(origin for origin, _ in keys if origin), {month for _, month in keys}
    exposed = {origin for name in ("premium", "exposure") for origin, _ in cells.values.get(name, ())}
    nil: dict[Key, float] = {
        (origin, month): 0.0
        for origin in exposed
        if origin and last < origin
        for month in months
        if origin.start < month <= valuation
    }
    for own in cells.family():
        for name in own.values.keys() & FLOWS:
            own.values[name] |= nil if own.values[name] else {}
