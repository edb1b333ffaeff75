"""Settings that new data leaves with nothing to refer to. Each one dropped or narrowed is named."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import compress

from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.errors import Problem
from reportgen.key import BASES, parts_of
from reportgen.study.segment.origins import is_prior, origin_mask
from reportgen.triangle import Book, LossData

_BY_ORIGIN = ("overrides", "premium", "expected.by_origin", "expected.loss_cost", "cape_cod.on_level")
_DEVELOPED = (
    "paid",
    "reported",
    "reported_counts",
    "severity",
    "berquist_sherman.paid",
    "berquist_sherman.reported",
)


def drop_stale(file: EditableYaml, before: Book, now: Book, whole: bool) -> Iterator[str]:
    """`whole` is false where a data file is still to come, and may hold what seems to have gone."""
    yield from (f"New segment, with default selections: {name}." for name in now if name not in before)
    for name, bases in before.items():
        if name not in now:
            if whole:
                had_settings = file.get(["segments", name]) is not None
                file.remove(["segments", name])
                _drop_pairs(file, name)
                yield f"The new data has no segment {name}." + " Its settings are dropped." * had_settings
            continue
        for basis in (basis for basis in BASES if basis in bases):
            if basis in now[name]:
                old, new = bases[basis], now[name][basis]
                yield from _lost_measures(f"{name}, {basis}", old, new)
                yield from _drop_picks(file, ["segments", name, basis], old, new)
                yield from _drop_origins(file, ["segments", name, basis], old, new)
            elif whole:
                had_settings = file.get(["segments", name, basis]) is not None
                file.remove(["segments", name, basis])
                yield f"The new data has no {basis} {name}." + " Its settings are dropped." * had_settings


def drop_refused(file: EditableYaml, problems: Sequence[Problem]) -> str | None:
    """Drop the first selection that the analysis refused, if it is an excluded ratio, a pick or a range."""
    for problem in problems:
        parts = parts_of(problem.setting)
        goes_stale = parts[0] == "segments" and (parts[-1] == "range" or parts[-2] in ("exclude", "picks"))
        if goes_stale and file.get(problem.setting) is not None:
            file.remove(problem.setting)
            return f"Dropped {problem.setting}: {problem.message}"
    return None


def _lost_measures(title: str, old: LossData, new: LossData) -> Iterator[str]:
    lost = [measure for measure in old.triangles if measure not in new.triangles]
    lost += [
        name
        for name in ("premium", "exposure")
        if getattr(old, name) is not None and getattr(new, name) is None
    ]
    yield from (f"{title}: the new data does not give {measure.replace('_', ' ')}." for measure in lost)


def _drop_picks(file: EditableYaml, at: list[str], old: LossData, new: LossData) -> Iterator[str]:
    """A factor for 12 to 24 months is not one for 12 to 15, though both start at 12."""
    for measure in _DEVELOPED if old.shape.step != new.shape.step else ():
        path = [*at, *measure.split("."), "picks"]
        if file.get(path):
            file.remove(path)
            yield f"Dropped {'.'.join(path)}: factors now span {new.shape.step} months, not {old.shape.step}."


def _drop_pairs(file: EditableYaml, name: str) -> None:
    if pairs := file.get("correlation.pairs"):
        file.set("correlation.pairs", [pair for pair in pairs if name not in map(str, pair["between"])])


def _narrowed(selector: object, old: LossData, new: LossData) -> object:
    """The selector itself while all its origins remain, a shorter span while some do, and otherwise None."""
    if is_prior(str(selector)):
        return selector if new.prior else None
    if str(selector).strip().lower() == "all":
        return selector
    named = list(compress(old.origins, origin_mask(str(selector), old.origins, "")))
    left = [origin.name for origin in named if origin in new.origins]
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
