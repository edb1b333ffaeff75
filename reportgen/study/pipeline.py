"""The order of work: indications, selections, provisions, totals, reviews, change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.segments import SegmentSettings
from reportgen.engagement.terms import Stated
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.key import BASES, GROSS, NET, Key
from reportgen.methods import find_method
from reportgen.methods.context import Context, Segment
from reportgen.study.change.movement import movements, prior_ultimates
from reportgen.study.change.ultimates import changes
from reportgen.study.defaults.lines import LINE_TITLES
from reportgen.study.defaults.version import version
from reportgen.study.line.assembly import estimate_line
from reportgen.study.line.carried import carried_in
from reportgen.study.method_runs import MethodRun, Progress, quiet, run_stage
from reportgen.study.model import Study
from reportgen.study.refusals import refuse_double_counts, refuse_masked_names
from reportgen.study.segment.benchmarks import lenders_first
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.outcomes import with_outcomes
from reportgen.study.segment.retained import with_retained_outcomes
from reportgen.study.segment.selection import prepared
from reportgen.study.segment.sources import Sources
from reportgen.study.swapped_bases import naming_a_swap
from reportgen.study.total.correlation import among, segment_correlations
from reportgen.study.total.inflation import inflation_stresses
from reportgen.study.total.provisions import with_default_ranges
from reportgen.study.total.totals import add_up, as_stated, entered_provisions, with_total_outcomes


def make_study(
    engagement: Engagement, progress: Progress = quiet, earlier: Study | None = None, whole: bool = True
) -> Study:
    """Segments whose data and selections are as in `earlier` are not estimated again.

    Unless `whole`, it stops at what can move the estimate or its range.
    """
    with engagement.locating(), naming_a_swap(engagement):
        settings, units, terms = engagement.settings, engagement.units, engagement.settings.terms
        names, segments = list(engagement.book), list(_segments(engagement))
        fitted = version(settings.defaults).outcomes.correlation
        correlations = segment_correlations(settings.correlation, fitted, names)
        context = Context(
            units=units,
            valuation_date=engagement.valuation_date,
            seed=settings.seed,
            defaults=settings.defaults,
            segments=segments,
            correlation=among(correlations, names, [item.name for item in segments if item.basis == NET]),
            surplus=units.from_dollars(terms.surplus),
            materiality=units.from_dollars(terms.materiality),
        )
        earlier = earlier if earlier and _same_indications(engagement, earlier) else None
        runs = (
            earlier.runs_of("indication")
            if earlier
            else run_stage("indication", engagement.methods, context, {}, progress)
        )
        estimates = _estimates(engagement, segments, runs, earlier, progress)

        provisions = entered_provisions(engagement)
        context = replace(context, segments=estimates, provisions=provisions)
        runs = run_stage("provision", engagement.methods, context, runs, progress)
        provisions = [*provisions, *(item for run in runs.values() for item in run.contribution.provisions)]
        refuse_double_counts(engagement, segments, runs)
        provisions = with_default_ranges(provisions, estimates, settings)

        totals = add_up(engagement, estimates, provisions, correlations)
        if whole:
            totals = {basis: with_total_outcomes(item, correlations, names) for basis, item in totals.items()}
        stated = {
            basis: as_stated(item, terms.stated.get(basis, Stated()), units)
            for basis, item in totals.items()
            if item.lines
        }
        context = replace(context, provisions=provisions, totals=stated)
        if whole:
            runs = run_stage("review", engagement.methods, context, runs, progress)
        refuse_masked_names(engagement, runs)
        return Study(
            engagement=engagement,
            estimates=estimates,
            totals=totals,
            stated=stated,
            runs={name: runs[name] for name in engagement.methods if name in runs},
            context=context,
            changes=changes(prior_ultimates(engagement, estimates), estimates) if whole else [],
            movements=movements(engagement, totals) if whole else {},
            inflation=inflation_stresses(engagement, totals),
        )


def _same_indications(now: Engagement, earlier: Study) -> bool:
    """Whether the data is the same, and the methods that run before any selection would see and give the same."""

    def seen(engagement: Engagement) -> object:
        methods = {
            name: item for name, item in engagement.methods.items() if find_method(name).stage == "indication"
        }
        settings = engagement.settings
        corrections = [
            (
                settings.segment(key.segment).title,
                settings.selections(key).premium,
                _derivation(settings.segment(key.segment)),
            )
            for key in earlier.by_key
            if methods
        ]
        chance = settings.seed, settings.terms.variability
        return methods, corrections, engagement.units, chance, settings.defaults, settings.carried

    before = earlier.engagement
    return now.given is before.given and now.given_later is before.given_later and seen(now) == seen(before)


def _derivation(segment: SegmentSettings) -> object:
    """What makes a segment's net data, and its claims apart, from settings beyond one basis's own."""
    return (
        segment.treaties,
        segment.net.from_gross,
        [segment.net.separate_claims, segment.gross.separate_claims] if segment.treaties else [],
    )


def _segments(engagement: Engagement) -> Iterator[Segment]:
    for name, bases in engagement.book.items():
        title = engagement.settings.segment(name).title or LINE_TITLES.get(name, name)
        for key in (Key(name, basis) for basis in BASES):
            chosen = engagement.settings.selections(key)
            if key.basis in bases:
                segment = prepared(key, title, bases[key.basis], chosen)
                carried = carried_in(engagement.settings.carried, key)
                carried = segment.carried if carried is None else carried
                # What is carried at the accounting date cannot be set against a fit at the valuation.
                yield replace(segment, carried=None if engagement.rolled_from else carried)
            elif chosen.model_fields_set and any(key.basis in other for other in engagement.book.values()):
                remedy = f"Add the data, move these selections to {next(iter(bases))}, or remove them."
                raise refusal("no-such-basis", f"{name} has no {key.basis} data.", key.setting, remedy)


def _estimates(
    engagement: Engagement,
    segments: Sequence[Segment],
    runs: Mapping[str, MethodRun],
    earlier: Study | None,
    progress: Progress,
) -> list[Estimate]:
    sources = Sources.of(engagement, runs)
    estimates = {}
    problems: list[Problem] = []
    for segment in lenders_first(segments, engagement):
        key, settings = segment.key, engagement.settings.segment(segment.name)
        before = earlier.by_key.get(key) if earlier else None
        try:
            if not (earlier and before and _stands(before, earlier, segment, sources)):
                progress(f"Estimating {segment.title}, {segment.basis}")
                before = estimate_line(segment, settings, sources)
                if variability := engagement.settings.terms.variability:
                    before = with_retained_outcomes(before, engagement, variability)
                else:
                    before = with_outcomes(before, engagement.units)
            estimates[key] = before
            sources.add(before, before.bodies)
        except ReportgenError as error:
            problems += [problem for problem in error.problems if problem not in problems]
    if problems:
        raise ReportgenError(problems)
    return [estimates[segment.key] for segment in segments]


def _stands(before: Estimate, earlier: Study, segment: Segment, sources: Sources) -> bool:
    key, now = segment.key, sources.engagement.settings.segment(segment.name)
    gross = key.on(GROSS)
    # A part may take its pattern from another of the same line.
    own = replace(sources, selected=sources.selected | {body.key: body for body in before.bodies})
    return (
        (before.settings, before.title) == (getattr(now, key.basis), segment.title)
        and _derivation(now) == _derivation(earlier.settings.segment(segment.name))
        and (
            key == gross or not now.net.from_gross or sources.selected.get(gross) is earlier.by_key.get(gross)
        )
        and all(body.indications.holds_for(own) for body in before.bodies)
    )
