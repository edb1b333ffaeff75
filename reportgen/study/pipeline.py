"""The order of work: indications, selections, provisions, totals, reviews, change."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.engagement.model import Engagement
from reportgen.engagement.terms import Stated
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.key import BASES, NET, Key
from reportgen.methods import find_method
from reportgen.methods.context import Context, Segment
from reportgen.study.change.movement import movements, prior_ultimates
from reportgen.study.change.ultimates import changes
from reportgen.study.method_runs import MethodRun, Progress, quiet, run_stage
from reportgen.study.model import Study
from reportgen.study.refusals import refuse_double_counts, refuse_masked_names
from reportgen.study.segment.benchmarks import lenders_first
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.outcomes import with_outcomes
from reportgen.study.segment.selection import prepared, select
from reportgen.study.segment.sources import Sources
from reportgen.study.total.correlation import among, segment_correlations
from reportgen.study.total.totals import add_up, as_stated, entered_provisions, with_total_outcomes

# The CAS loss reserving database's labels.
LINE_TITLES = {
    "comauto": "Commercial auto liability",
    "medmal": "Medical professional liability",
    "othliab": "Other liability",
    "ppauto": "Private passenger auto liability",
    "prodliab": "Products liability",
    "wkcomp": "Workers' compensation",
}


def make_study(
    engagement: Engagement, progress: Progress = quiet, earlier: Study | None = None, whole: bool = True
) -> Study:
    """Segments whose data and selections are as in `earlier` are not estimated again.

    Unless `whole`, it stops at what can move the estimate or its range.
    """
    with engagement.locating():
        settings, units, terms = engagement.settings, engagement.units, engagement.settings.terms
        names, segments = list(engagement.book), list(_segments(engagement))
        correlations = segment_correlations(settings.correlation, names)
        context = Context(
            units=units,
            valuation_date=engagement.valuation_date,
            seed=settings.seed,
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
        estimates = _estimates(engagement, segments, runs, earlier.by_key if earlier else {}, progress)

        provisions = entered_provisions(engagement)
        context = replace(context, segments=estimates, provisions=provisions)
        runs = run_stage("provision", engagement.methods, context, runs, progress)
        provisions = [*provisions, *(item for run in runs.values() for item in run.contribution.provisions)]
        refuse_double_counts(engagement, segments, runs)

        totals = add_up(engagement, estimates, provisions)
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
        )


def _same_indications(now: Engagement, earlier: Study) -> bool:
    """Whether the data is the same, and the methods that run before any selection would see and give the same."""

    def seen(engagement: Engagement) -> object:
        methods = {
            name: item for name, item in engagement.methods.items() if find_method(name).stage == "indication"
        }
        settings = engagement.settings
        corrections = [
            (settings.segment(key.segment).title, settings.selections(key).premium)
            for key in earlier.by_key
            if methods
        ]
        return methods, corrections, engagement.units, settings.seed

    return now.book is earlier.engagement.book and seen(now) == seen(earlier.engagement)


def _segments(engagement: Engagement) -> Iterator[Segment]:
    for name, bases in engagement.book.items():
        title = engagement.settings.segment(name).title or LINE_TITLES.get(name, name)
        for key in (Key(name, basis) for basis in BASES):
            chosen = engagement.settings.selections(key)
            if key.basis in bases:
                yield prepared(key, title, bases[key.basis], chosen)
            elif chosen.model_fields_set and any(key.basis in other for other in engagement.book.values()):
                remedy = "Add the data or remove these selections."
                raise refusal("no-such-basis", f"{name} has no {key.basis} data.", key.setting, remedy)


def _estimates(
    engagement: Engagement,
    segments: Sequence[Segment],
    runs: Mapping[str, MethodRun],
    earlier: Mapping[Key, Estimate],
    progress: Progress,
) -> list[Estimate]:
    sources = Sources.of(engagement, runs)
    estimates = {}
    problems: list[Problem] = []
    for segment in lenders_first(segments, engagement):
        chosen, before = engagement.settings.selections(segment.key), earlier.get(segment.key)
        if (
            before
            and (before.settings, before.title) == (chosen, segment.title)
            and before.indications.holds_for(sources)
        ):
            estimates[segment.key] = sources.selected[segment.key] = before
            continue
        progress(f"Estimating {segment.title}, {segment.basis}")
        try:
            estimate = select(segment, engagement.book[segment.name][segment.basis], chosen, sources)
            estimates[segment.key] = sources.selected[segment.key] = with_outcomes(estimate, engagement.units)
        except ReportgenError as error:
            problems += error.problems
    if problems:
        raise ReportgenError(problems)
    return [estimates[segment.key] for segment in segments]
