"""What of an engagement's settings passes to the next one, what is cleared, and what must be looked at again."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from reportgen.engagement.model import Engagement, EngagementFile
from reportgen.engagement.settings.segments import LineSelections
from reportgen.engagement.settings.selections import Factors, Selections
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.key import BASES, Basis, Key, Setting, parts_of
from reportgen.triangle import Book

PRIOR_RESULTS = "prior-results.json"
_DATED_SELECTIONS = (
    "overrides",
    "weights",
    "range",
    "expected.by_origin",
    "expected.loss_cost",
    "expected.from_origins",
    "rate_changes",
    "cape_cod.on_level",
    "separate_claims",
    "from_gross",
)


def selecting_keys(file: EditableYaml, segment: str, basis: Basis) -> list[Key]:
    """The line, and each of its parts that has selections of its own."""
    line = Key(segment, basis)
    return [line, *(Key(segment, basis, str(part)) for part in file.get(line.setting / "components") or ())]


def _selections(settings: EngagementFile) -> Iterator[tuple[Key, Selections]]:
    for (name, segment), basis in product(settings.segments.items(), BASES):
        line = getattr(segment, basis)
        yield Key(name, basis), line
        yield from ((Key(name, basis, part), chosen) for part, chosen in line.components.items())


def clear(file: EditableYaml, settings: Iterable[str]) -> None:
    for setting in settings:
        if file.get(setting) is not None:
            file.set(setting, None)


def clear_last_study(file: EditableYaml, last: EngagementFile) -> None:
    lines = [Key(name, basis).setting for name in last.segments for basis in BASES]
    clear(file, ["review_date", "prior_estimates", "carried", *(line / "carried" for line in lines)])
    for setting in ("roll_to", *(line / "roll_adjustments" for line in lines)):
        file.remove(setting)
    file.remove("not_carried")
    file.set("prior_report", PRIOR_RESULTS)


def _amounts(last: EngagementFile) -> Iterator[tuple[Setting, float | None]]:
    for body, chosen in _selections(last):
        at = body.setting
        yield from (
            (at / "expected" / "loss_cost" / key, cost) for key, cost in chosen.expected.loss_cost.items()
        )
        for key, entry in chosen.premium.items():
            yield from ((at / "premium" / key, entry.amount), (at / "premium" / key / "amount", entry.amount))
        for key, override in chosen.overrides.items():
            yield from (
                (at / "overrides" / key / kind, value) for kind, value in override if kind != "reason"
            )
        yield from ((at / "range" / end, value) for end, value in chosen.range or () if end != "reason")
        for index, claim in enumerate(chosen.separate_claims if isinstance(chosen, LineSelections) else ()):
            yield at / "separate_claims" / index / "ultimate", claim.ultimate
    for name, segment in last.segments.items():
        for (index, treaty), term in product(
            enumerate(segment.treaties), ("retention", "aggregate", "limit")
        ):
            yield Setting("segments", name, "treaties", index, term), getattr(treaty, term)


def convert_amounts(file: EditableYaml, last: EngagementFile, scale: float) -> None:
    """Bring the segments' amounts to the new data's units. A claim's history in a file is written out."""

    def converted(amount: float | None) -> float | None:
        value = None if amount is None else float(f"{amount * scale:.15g}")
        return int(value) if value is not None and value.is_integer() else value

    for at, amount in _amounts(last):
        if file.get(at) is not None and not isinstance(file.get(at), dict):
            file.set(at, converted(amount))
    for (name, segment), basis in product(last.segments.items(), BASES):
        for index, claim in enumerate(getattr(segment, basis).separate_claims):
            if file.get(at := Key(name, basis).setting / "separate_claims" / index / "history"):
                rows = [row.model_dump(exclude_defaults=True) for row in claim.history]
                file.set(
                    at,
                    [
                        row | {side: converted(row[side]) for side in ("paid", "reported") if side in row}
                        for row in rows
                    ],
                )


def dated_settings(file: EditableYaml, last: Engagement, book: Book, own: Sequence[str]) -> Iterator[str]:
    """Amounts, and judgments bound to an origin or to the triangle's edge, which were set for the last valuation."""
    settings = last.settings
    for body, selections in _selections(settings):
        old, new = (data.get(body.segment, {}).get(body.basis) for data in (last.book, book))
        keys = list(_DATED_SELECTIONS)
        if old and new and old.shape.ages[-1] != new.shape.ages[-1]:
            # A given tail now starts at another age.
            keys += [
                f"{measure}.tail"
                for measure, chosen in selections
                if isinstance(chosen, Factors) and chosen.tail and chosen.tail.factor not in (None, 1)
            ]
        for key in keys:
            if file.get(setting := body.setting / Setting(*parts_of(key))):
                yield setting
    yield from filter(file.get, (Setting("segments", name, "treaties") for name in settings.segments))
    yield from filter(file.get, ("other_items", "inflation_stress", *own))
    yield from (f"methods.{name}" for name, chosen in settings.methods.items() if chosen)
