"""Settings that new data leaves with nothing to refer to. Each one dropped or narrowed is named."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

from reportgen.engagement.carry_forward import selecting_keys
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.errors import Problem
from reportgen.formats import listing
from reportgen.key import BASES, Setting, component_title, parts_of
from reportgen.study.segment.factors import MEASURE_TITLES
from reportgen.study.segment.origins import is_prior, origin_mask, with_future
from reportgen.triangle import Book, LossData

_BY_ORIGIN = ("overrides", "premium", "expected.by_origin", "expected.loss_cost", "cape_cod.on_level")
# An entry of `not_carried`.
Lost = dict[str, Any]


def lost(setting: str, what: str, **more: Any) -> Lost:
    """`what` may hold {measure}, for the triangle that the setting is under."""
    _, segment, basis, *rest = map(str, parts_of(setting))
    part = f" ({component_title(rest[1]).lower()})" if rest[:1] == ["components"] else ""
    measure = next((name for name in reversed(rest) if name in (*MEASURE_TITLES, "ratio")), "")
    what = what.replace("{measure}", measure.replace("reported_counts", "claim count")) + part
    return {"segment": segment, "basis": basis, "what": what, **more, "reason": None}


def drop_stale(file: EditableYaml, before: Book, now: Book, whole: bool, losses: list[Lost]) -> Iterator[str]:
    """`whole` is false where a data file is still to come, and may hold what seems to have gone."""
    yield from (f"New segment, with default selections: {name}." for name in now if name not in before)
    for name, bases in before.items():
        if name not in now:
            if whole:
                had_settings = file.get(["segments", name]) is not None
                file.remove(["segments", name])
                _drop_pairs(file, name)
                file.remove(["inflation_stress", "sensitivity", name])
                yield f"The new data has no segment {name}." + " Its settings are dropped." * had_settings
            continue
        for basis in (basis for basis in BASES if basis in bases):
            if basis in now[name]:
                old, new = bases[basis], now[name][basis]
                yield from _lost_measures(f"{name}, {basis}", old, new)
                for key in selecting_keys(file, name, basis):
                    yield from _drop_origins(file, list(map(str, key.setting.parts)), old, new)
                    yield from _narrow_experience(file, key.setting / "expected", old, new, losses)
            elif whole:
                had_settings = file.get(["segments", name, basis]) is not None
                file.remove(["segments", name, basis])
                yield f"The new data has no {basis} {name}." + " Its settings are dropped." * had_settings


def drop_refused(
    file: EditableYaml, problems: Sequence[Problem], book: Book, losses: list[Lost]
) -> str | None:
    """Drop the first selection that the analysis refused, if it is an excluded ratio, a pick or a range."""
    for problem in problems:
        setting = problem.setting
        parts = parts_of(setting)
        if parts[0] != "segments" or (value := file.get(setting)) is None:
            continue
        if parts[-1] == "range":
            what = "the selected range, which no longer holds the estimate"
            losses.append(lost(setting, what, moves_estimate=False))
        elif parts[-2] == "picks":
            losses.append(lost(setting, f"the selected {{measure}} factor from {parts[-1]} months"))
        elif parts[-2] == "exclude":
            origins = {item.name for data in book.get(str(parts[1]), {}).values() for item in data.origins}
            # The ratios of an origin that has left the data are still left out.
            if "origin" not in value or any(name in str(value["origin"]) for name in origins):
                which = f"for {value['origin']}" if "origin" in value else f"ending {value.get('diagonal')}"
                which += f" at {value['age']} months" if value.get("age") else ""
                losses.append(lost(setting, f"the exclusion of the {{measure}} ratios {which}"))
        else:
            continue
        file.remove(setting)
        return f"Dropped {setting}: {problem.message}"
    return None


def _narrow_experience(
    file: EditableYaml, setting: Setting, old: LossData, new: LossData, losses: list[Lost]
) -> Iterator[str]:
    given = file.get(at := setting / "from_origins") or []
    before = given if isinstance(given, list) else [given]
    left = [kept for item in before if (kept := _narrowed(item, old, new)) is not None]
    if left == before:
        return
    named = listing(before)
    if left:
        file.set(at, left[0] if len(left) == 1 else left)
        losses.append(lost(at, f"the expected rate from {named}, now taken from {listing(left)}"))
        yield f"Narrowed {at} from {named} to {listing(left)}."
    else:
        for name in ("from_origins", "from_method", "on_exposure"):
            file.remove(setting / name)
        losses.append(lost(at, f"the expected rate from {named}, which the data no longer has"))
        yield f"Dropped {at}: {named} has left the data."


def _lost_measures(title: str, old: LossData, new: LossData) -> Iterator[str]:
    lost = [measure for measure in old.triangles if measure not in new.triangles]
    lost += [
        name
        for name in ("premium", "exposure")
        if getattr(old, name) is not None and getattr(new, name) is None
    ]
    yield from (f"{title}: the new data does not give {measure.replace('_', ' ')}." for measure in lost)


def _drop_pairs(file: EditableYaml, name: str) -> None:
    if pairs := file.get("correlation.pairs"):
        file.set("correlation.pairs", [pair for pair in pairs if name not in map(str, pair["between"])])


def _narrowed(selector: object, old: LossData, new: LossData) -> object:
    """The selector itself while all its origins remain, a shorter span while some do, and otherwise None."""
    if is_prior(str(selector)):
        return selector if new.prior else None
    if str(selector).strip().lower() == "all":
        return selector
    named = list(compress(with_future(old), origin_mask(str(selector), with_future(old), "")))
    left = [origin.name for origin in named if origin in with_future(new)]
    if len(left) == len(named):
        return selector
    return "-".join(dict.fromkeys([left[0], left[-1]])) if left else None


def _drop_origins(file: EditableYaml, at: list[str], old: LossData, new: LossData) -> Iterator[str]:
    def told(setting: str, selector: object, left: object) -> str:
        if left is None:
            return f"Dropped {'.'.join(at)}.{setting}: {selector} has left the data."
        return f"Narrowed {'.'.join(at)}.{setting} from {selector} to {left}."

    for setting in _BY_ORIGIN:
        if values := file.get([*at, *setting.split(".")]):
            kept = {selector: _narrowed(selector, old, new) for selector in values}
            yield from (told(f"{setting}.{key}", key, left) for key, left in kept.items() if left != key)
            file.set(
                [*at, *setting.split(".")],
                {left: values[key] for key, left in kept.items() if left is not None},
            )
    weights = file.get([*at, "weights"])
    entries = weights if isinstance(weights, list) else [weights] * bool(weights)
    for index, entry in enumerate(entries):
        given = entry.get("origins") or "all"
        kept = {item: _narrowed(item, old, new) for item in (given if isinstance(given, list) else [given])}
        if changed := [told(f"weights.{index}", key, left) for key, left in kept.items() if left != key]:
            remaining = [left for left in kept.values() if left is not None]
            entry["origins"] = remaining[0] if len(remaining) == 1 else remaining
            yield from changed
    if any(entry.get("origins") == [] for entry in entries):
        file.set([*at, "weights"], [entry for entry in entries if entry.get("origins") != []])
