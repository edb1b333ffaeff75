"""The pattern that a selection names: a file's, another segment's or the last report's; or else the built-in one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import get_args

from pydantic import BaseModel

from reportgen.calc.reserving.pattern import Pattern
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.benchmarks import BenchmarkSettings
from reportgen.engagement.settings.selections import Factors, Selections
from reportgen.errors import refusal, suggestion
from reportgen.formats import long_date
from reportgen.key import BASIS_TITLES, GROSS, LOSS, NET, Key, Setting
from reportgen.methods.context import Segment
from reportgen.readers.patterns import ANY, Measure, PatternColumn
from reportgen.study.defaults.first_draft import FirstDraft
from reportgen.study.defaults.lines import LINE_TITLES, line_named
from reportgen.study.segment.sources import Sources
from reportgen.triangle import LossData

LAST_REPORT = "last_report"


@dataclass(frozen=True)
class Benchmark:
    """Two are equal when they would print the same and give the same factors."""

    # A phrase, such as "the industry benchmark".
    title: str
    source: str | None
    given: PatternColumn
    origin_months: int
    # For a built-in pattern, the constant and the least movement from which credibility is worked out.
    terms: tuple[float, float] | None = None

    @property
    def is_built_in(self) -> bool:
        return self.terms is not None

    def pattern(self, chosen: Factors) -> Pattern:
        return Pattern(self.given.ages, self.given.to_ultimate, self.origin_months, chosen.between_ages)


def find_benchmarks(
    sources: Sources, key: Key, data: LossData, settings: Selections, draft: FirstDraft
) -> dict[str, Benchmark]:
    """By measure. A restated triangle with no selections of its own takes those of the one that it restates."""
    found = {}
    for measure in get_args(Measure):
        if ("reported_counts" if measure == "severity" else measure) not in data.triangles:
            continue
        own = (getattr(settings, measure), key.setting / measure)
        restated = getattr(settings.berquist_sherman, measure, None)
        choices = {
            measure: own,
            f"restated_{measure}": (restated, key.setting / "berquist_sherman" / measure),
        }
        for name, (chosen, setting) in choices.items():
            if chosen and chosen.benchmark:
                found[name] = _find(sources, key, measure, data, chosen.benchmark.name, setting / "benchmark")
            elif (
                chosen
                and (chosen.credibility or not chosen.states_average)
                and (given := built_in(draft, measure))
            ):
                found[name] = given
            elif chosen and chosen.credibility:
                message = (
                    f"`credibility` needs a `benchmark` here, since {_why_none(sources, key, data, measure)}."
                )
                raise refusal(
                    "no-benchmark", message, setting / "credibility", "Name one, or remove `credibility`."
                )
        if restated is None and measure in found:
            found[f"restated_{measure}"] = found[measure]
    return found


def _why_none(sources: Sources, key: Key, data: LossData, measure: str) -> str:
    settings = sources.engagement.settings
    if settings.defaults == 1:
        return "`defaults: 1` has no built-in patterns"
    if not settings.built_in_patterns:
        return "`built_in_patterns` is false"
    if key.component != LOSS or measure not in ("paid", "reported"):
        return "the built-in patterns are of paid and reported losses only"
    if not any(item.has_links for item in data.triangles.values()):
        return "a built-in pattern does not apply to a single valuation"
    return "neither the segment's name nor its `schedule_p_line` is that of one line with a built-in pattern"


def built_in(draft: FirstDraft, measure: str) -> Benchmark | None:
    version = draft.version
    if not draft.line or measure not in version.credibility_constants:
        return None
    factors = tuple(version.patterns[draft.line][measure])
    column = PatternColumn("factors_to_ultimate", tuple(range(12, 12 * len(factors) + 1, 12)), factors)
    title = f"the built-in pattern for {LINE_TITLES[draft.line].lower()}".replace("'", "’")
    terms = (version.credibility_constants[measure], version.least_movement)
    return Benchmark(title, version.source, column, 12, terms)


def _find(sources: Sources, key: Key, measure: str, data: LossData, name: str, setting: Setting) -> Benchmark:
    entry, words = _entry(sources.engagement, name, setting), measure.replace("_", " ")
    if entry.file:
        column = entry.patterns.get(measure) or entry.patterns.get(ANY)
        if column is None:
            remedy = f"Add a column for it, or name one under `benchmarks.{name}.columns`."
            raise refusal("no-benchmark", f"'{entry.file}' has no {words} pattern.", setting, remedy)
        return Benchmark(f"the {name} benchmark", entry.source, column, entry.origin_months)
    lender = _lender(entry, key)
    whose = BASIS_TITLES[lender.basis].lower()
    whose += " selection" if lender.component == LOSS else f" {lender.component} selection"
    source = entry.source
    if entry.last_report:
        prior = sources.engagement.settings.prior_report
        if prior is None:
            remedy = "Name its results.json as `prior_report`; `rollforward` does so."
            raise refusal("no-benchmark", "There is no last report to take a pattern from.", setting, remedy)
        stored = getattr(prior.segments.get(lender.segment), lender.basis, None)
        stored = stored.components.get(lender.component) if stored and lender.component != LOSS else stored
        factors = stored.factors.get(measure) if stored else None
        is_whole = factors and len(factors.ages) == len(factors.to_ultimate)
        pattern = factors.pattern(data.origins[0].months) if factors and is_whole else None
        title = f"the last report’s {whose}" + (f" for {lender.segment}" if entry.segment else "")
        source = source or f"The report as of {long_date(prior.valuation_date)}"
    else:
        selected = sources.selected.get(lender)
        pattern = selected.patterns.get(measure) if selected else None
        title = f"the {whose} for {selected.title if selected else lender.segment}"
    if pattern is None or not (pattern.cumulative > 0).all():
        message = f"There is no {words} pattern in {title}."
        raise refusal(
            "no-benchmark", message, setting, "Name another benchmark, or another `basis` for this one."
        )
    column = PatternColumn("factors_to_ultimate", pattern.ages, tuple(pattern.cumulative.tolist()))
    return Benchmark(title, source, column, pattern.origin_months)


def _entry(engagement: Engagement, name: str, setting: Setting) -> BenchmarkSettings:
    """A segment's name, or `last_report`, needs no entry under `benchmarks`."""
    listed = engagement.settings.benchmarks
    if name in listed:
        segment = listed[name].segment
        if segment and not listed[name].last_report and segment not in engagement.book:
            message, place = f"The data has no segment '{segment}'.", Setting("benchmarks", name, "segment")
            raise refusal("unknown-segment", message, place, suggestion(segment, engagement.book))
        return listed[name]
    if name in engagement.book:
        return BenchmarkSettings.model_validate({"segment": name})
    if name == LAST_REPORT:
        return BenchmarkSettings.model_validate({LAST_REPORT: True})
    remedy = suggestion(name, [*listed, *engagement.book, LAST_REPORT])
    if line_named(name):
        remedy = f"To weigh the line's built-in pattern, give `credibility` with no `benchmark`. {remedy}"
    raise refusal("unknown-benchmark", f"'{name}' is not under `benchmarks`, nor a segment.", setting, remedy)


def _lender(entry: BenchmarkSettings, borrower: Key) -> Key:
    return replace(
        borrower,
        segment=entry.segment or borrower.segment,
        basis=entry.basis or borrower.basis,
        component=entry.component or borrower.component,
    )


def _borrowings(node: object, setting: Setting) -> Iterator[tuple[str, Setting]]:
    """Each benchmark's name, wherever in a segment's selections it is."""
    if isinstance(node, Factors):
        if node.benchmark:
            yield node.benchmark.name, setting / "benchmark"
    elif isinstance(node, BaseModel | dict):
        for name, child in (node if isinstance(node, dict) else vars(node)).items():
            if isinstance(node, dict) or name in node.model_fields_set:
                yield from _borrowings(child, setting / name)


def lenders_first(segments: Sequence[Segment], engagement: Engagement) -> list[Segment]:
    """The segments in an order in which each follows those whose patterns it takes."""
    by_key = {segment.key: segment for segment in segments}
    needs: dict[Key, dict[Key, Setting]] = {key: {} for key in by_key}
    for key, lenders in needs.items():
        if key.basis == NET and engagement.settings.selections(key).from_gross:
            lenders[key.on(GROSS)] = key.setting / "from_gross"
        for name, setting in _borrowings(engagement.settings.selections(key), key.setting):
            entry = _entry(engagement, name, setting)
            lender = _lender(entry, key)
            # A line's components are estimated after its losses, and with them.
            is_own_line = (
                replace(lender, component=LOSS) == key
                and "components" in setting.parts[len(key.setting.parts) :]
            )
            if entry.segment and not entry.last_report and not is_own_line:
                lenders[replace(lender, component=LOSS)] = setting
    if not any(needs.values()):
        return list(segments)
    try:
        return [by_key[key] for key in TopologicalSorter(needs).static_order() if key in by_key]
    except CycleError as error:
        circle: list[Key] = error.args[1][::-1]
        names = " from ".join(f"{key.segment} ({key.basis})" for key in circle)
        message, remedy = (
            f"Patterns are taken in a circle: {names}.",
            "Let one of them stand on its own data or a file.",
        )
        raise refusal("benchmark-circle", message, needs[circle[0]][circle[1]], remedy) from None
