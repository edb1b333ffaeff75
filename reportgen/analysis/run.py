"""The order of work: indications, selections, provisions, totals, conclusions, reviews, open items."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from reportgen.analysis.change import changes
from reportgen.analysis.estimate import Estimate
from reportgen.analysis.judgments import judgments
from reportgen.analysis.method_runs import MethodRun, Progress, quiet, run_stage
from reportgen.analysis.model import Analysis
from reportgen.analysis.movement import movements, prior_ultimates
from reportgen.analysis.open_items import open_items
from reportgen.analysis.outcomes import among, segment_correlations, with_outcomes, with_total_outcomes
from reportgen.analysis.position import Position, take_position
from reportgen.analysis.reconciliation import reconcile
from reportgen.analysis.screens import run_screens
from reportgen.analysis.selection import corrected, select
from reportgen.analysis.statement_amounts import statement_amounts
from reportgen.analysis.totals import Totals, add_up, entered_provisions
from reportgen.arrays import difference, total
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.engagement.filing_year import filing_year
from reportgen.engagement.model import Engagement
from reportgen.engagement.settings.selections import SegmentSettings
from reportgen.errors import Problem, ReportgenError, refusal
from reportgen.formats import Units
from reportgen.methods.context import Context, Segment, Total
from reportgen.methods.shared.masking import texts_in
from reportgen.triangle import BASES, Basis

# The CAS loss reserving database's labels.
LINE_TITLES = {
    "comauto": "Commercial auto liability",
    "medmal": "Medical professional liability",
    "othliab": "Other liability",
    "ppauto": "Private passenger auto liability",
    "prodliab": "Products liability",
    "wkcomp": "Workers' compensation",
}


def analyze(engagement: Engagement, progress: Progress = quiet) -> Analysis:
    try:
        return _analyze(engagement, progress)
    except ReportgenError as error:
        located = (replace(problem, place=engagement.locate(problem.place)) for problem in error.problems)
        raise ReportgenError(located) from None


def _analyze(engagement: Engagement, progress: Progress) -> Analysis:
    settings, units = engagement.settings, engagement.units
    rules = filing_year(engagement.valuation_date.year)
    runs: dict[str, MethodRun] = {}
    names, segments = list(engagement.book), _segments(engagement)
    correlations = segment_correlations(settings.correlation, names)
    context = Context(
        units=units,
        valuation_date=engagement.valuation_date,
        seed=settings.seed,
        segments=segments,
        correlation=among(correlations, names, [item.name for item in segments if item.basis == "net"]),
        surplus=units.from_dollars(settings.statement.surplus),
        materiality=units.from_dollars(settings.conclusions.materiality.amount),
    )
    run_stage("indication", engagement.methods, context, runs, progress)
    estimates = _estimates(engagement, context.segments, runs, progress)
    provisions = entered_provisions(engagement)
    context = replace(
        context, segments=[estimate.as_segment() for estimate in estimates], provisions=provisions
    )
    run_stage("provision", engagement.methods, context, runs, progress)
    provisions = [*provisions, *(item for run in runs.values() for item in run.contribution.provisions)]
    _refuse_double_counts(engagement, segments, runs)
    totals = {
        basis: with_total_outcomes(item, correlations, names)
        for basis, item in add_up(engagement, estimates, provisions).items()
    }

    entered = statement_amounts(settings.statement, rules, {})
    sources: dict[Basis, Basis] = {
        "net": "net",
        "gross": "net" if settings.conclusions.gross_equals_net else "gross",
    }
    positions = {
        basis: take_position(engagement, basis, totals.get(sources[basis]), entered) for basis in BASES
    }
    known = {basis: _known_total(item, positions[basis], units) for basis, item in totals.items()}
    context = replace(
        context, provisions=provisions, totals={basis: item for basis, item in known.items() if item}
    )
    run_stage("review", engagement.methods, context, runs, progress)
    _refuse_masked_names(engagement, runs)

    computed = {key: value for run in runs.values() for key, value in run.contribution.disclosures.items()}
    analysis = Analysis(
        engagement=engagement,
        rules=rules,
        estimates=estimates,
        totals=totals,
        amounts=statement_amounts(settings.statement, rules, computed),
        positions=positions,
        screens=run_screens(engagement, positions, rules),
        reconciliation=reconcile(engagement, estimates),
        changes=changes(prior_ultimates(engagement, estimates), estimates),
        movements=movements(engagement, totals),
        judgments=[judgment for estimate in estimates for judgment in judgments(estimate, units)],
        runs={name: runs[name] for name in engagement.methods},
        context=context,
    )
    return replace(analysis, open_items={item.setting: item for item in open_items(analysis)})


def _refuse_double_counts(
    engagement: Engagement, segments: Sequence[Segment], runs: Mapping[str, MethodRun]
) -> None:
    """A method's own segment must not also be in the data or among the other items."""
    taken = {
        label.casefold(): "a segment of the data" for item in segments for label in (item.name, item.title)
    }
    taken |= {item.name.casefold(): "one of `other_items`" for item in engagement.settings.other_items}
    for name, run in runs.items():
        for label in (label for item in run.segments for label in (item.title, item.name)):
            if other := taken.get(label.casefold()):
                remedy = "Remove one of them, or rename the other if it holds different claims."
                raise refusal("counted-twice", f"'{label}' is also {other}.", f"methods.{name}", remedy)


def _refuse_masked_names(engagement: Engagement, runs: Mapping[str, MethodRun]) -> None:
    for name, run in runs.items():
        if mask := run.contribution.mask:
            texts = [item for item in texts_in(engagement.settings) if not item[0].startswith("methods.")]
            texts += texts_in(
                {other: item for other, item in engagement.methods.items() if other != name}, "methods"
            )
            # The manifest lists every file that was read.
            texts += [(f"methods.{name}", label) for label in (*engagement.inputs, *engagement.book)]
            mask.refuse_in(texts)


def _segments(engagement: Engagement) -> list[Segment]:
    segments = []
    for name, bases in engagement.book.items():
        settings = engagement.settings.segments.get(name) or SegmentSettings()
        for basis in BASES:
            chosen, setting = getattr(settings, basis), f"segments.{name}.{basis}"
            if basis in bases:
                data = corrected(bases[basis], chosen, setting)
                carried = (
                    total(data.latest("incurred") - data.latest("paid"))
                    if chosen.carried is None
                    else chosen.carried
                )
                segments.append(
                    Segment(name, settings.title or LINE_TITLES.get(name, name), basis, data, carried)
                )
            elif chosen.model_fields_set and any(basis in other for other in engagement.book.values()):
                raise refusal(
                    "no-such-basis",
                    f"{name} has no {basis} data.",
                    setting,
                    "Add the data or remove these selections.",
                )
    return segments


def _estimates(
    engagement: Engagement, segments: Sequence[Segment], runs: Mapping[str, MethodRun], progress: Progress
) -> list[Estimate]:
    offered = {name: run.contribution for name, run in runs.items()}
    estimates = []
    problems: list[Problem] = []
    defaults = SegmentSettings()
    for segment in segments:
        progress(f"Estimating {segment.title}, {segment.basis}")
        chosen = getattr(engagement.settings.segments.get(segment.name, defaults), segment.basis)
        try:
            estimate = select(segment, engagement.book[segment.name][segment.basis], chosen, offered)
            estimates.append(with_outcomes(estimate, engagement.units))
        except ReportgenError as error:
            problems += error.problems
    if problems:
        raise ReportgenError(problems)
    return estimates


def _known_total(totals: Totals, position: Position, units: Units) -> Total | None:
    if totals.range is None:
        return None
    ends: EstimateRange = totals.range
    if position.conclusion.low is not None and position.conclusion.high is not None:
        ends = EstimateRange(
            position.conclusion.low / units.scale, ends.best, position.conclusion.high / units.scale
        )
    # Without a statement figure, keep the data's own precision instead of the dollar rounding.
    compared = position.statement_carried is not None and not totals.omitted
    before_margin = difference(totals.carried, units.from_dollars(position.carried_basis.risk_margin))
    carried = units.from_dollars(position.nominal_carried) if compared else before_margin
    return Total(
        ends.best,
        None if position.conclusion.range == "none" else ends,
        carried,
        totals.payout,
        totals.outcomes,
        [line.name for line in totals.excluded],
        position.carried_basis.adjustment / units.scale,
    )
