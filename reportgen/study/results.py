"""The study's part of results.json, in the data's units."""

from __future__ import annotations

from itertools import chain
from typing import Any

from reportgen.arrays import difference, total
from reportgen.calc.ranges.aggregation import EstimateRange
from reportgen.key import GROSS, NET
from reportgen.study.change.selections import selections_digest
from reportgen.study.json_form import RESULTS_FORMAT, jsonable
from reportgen.study.line.shares import shares_of
from reportgen.study.method_runs import MethodRun
from reportgen.study.model import Study
from reportgen.study.prose import fingerprints
from reportgen.study.segment.estimate import Estimate
from reportgen.study.segment.factors import Development
from reportgen.study.segment.outcomes import outside_evidence
from reportgen.study.total.inflation import InflationStress
from reportgen.study.total.schedule_p_lines import by_year
from reportgen.study.total.totals import Totals


def study_results(study: Study) -> dict[str, Any]:
    engagement = study.engagement
    segments: dict[str, dict[str, Any]] = {}
    other_items: dict[str, dict[str, Any]] = {}
    for estimate in study.estimates:
        segments.setdefault(estimate.name, {"title": estimate.title})[estimate.basis] = (
            _segment(estimate) | _steps(estimate) | {"selections_digest": selections_digest(study, estimate)}
        )
    for key, problem in engagement.failures.items():
        segments.setdefault(key.segment, {"title": key.segment})[key.basis] = _amounts() | {
            "reason": str(problem),
            "code": problem.code,
        }
    for item in study.context.provisions:
        group = segments if item.is_segment else other_items
        group.setdefault(item.name, {"title": item.title})[item.basis] = _amounts(item.carried, item.estimate)
    content = {
        "format": RESULTS_FORMAT,
        "company": study.settings.company.name,
        "valuation_date": engagement.valuation_date,
        "data_date": engagement.data_date,
        "units": engagement.units.name,
        "defaults": study.settings.defaults,
        "segments": segments,
        "other_items": other_items,
        "total": {basis: _total(study, item, study.stated.get(basis)) for basis, item in study.totals.items()}
        | _ceded(study),
        "by_schedule_p_line": {
            basis: {line: sum(by_year(own, "unpaid").values()) for line, own in lines.items()}
            for basis, lines in study.by_schedule_p_line.items()
        },
        "by_accident_year": {
            basis: by_year(chain(*lines.values()), "unpaid")
            for basis, lines in study.by_schedule_p_line.items()
        },
        "methods": {name: method_results(run) for name, run in study.runs.items()},
        "judgments": [
            jsonable(item) | {"effect": effect}
            for item, effect in zip(study.judgments, study.judgment_effects, strict=True)
        ],
        "movement": study.movements,
        "not_carried": [item.model_dump() for item in study.not_carried],
        "inflation_stress": {basis: _inflation(item) for basis, item in study.inflation.items()},
        "prose": fingerprints(study.settings),
    }
    return dict(jsonable(content))


def method_results(run: MethodRun) -> dict[str, Any]:
    return {
        "title": run.method.title,
        "source": run.method.source,
        "result": run.result,
        "reason": run.reason,
    }


def _inflation(stress: InflationStress) -> dict[str, Any]:
    return {
        "rates": stress.settings.rates,
        "years": stress.settings.years,
        "added": stress.added,
        "shares": stress.shares,
        "segments": {line.estimate.name: line.added for line in stress.lines},
    }


def _ends(ends: EstimateRange | None) -> dict[str, float | None]:
    return {"low": ends.low if ends else None, "high": ends.high if ends else None}


def _amounts(carried: float | None = None, ends: EstimateRange | None = None) -> dict[str, Any]:
    return {
        "paid": None,
        "reported": None,
        "carried": carried,
        "factors": {},
        "methods": {},
        "selected": {"unpaid": ends.best if ends else None},
        "range": _ends(ends),
        "outcomes": None,
        "reason": None,
    }


def _pattern(development: Development) -> dict[str, Any]:
    found: dict[str, Any] = {"interpolation": development.pattern.interpolation}
    if (benchmark := development.benchmark) and (blend := development.blend):
        found["benchmark"] = {
            "title": benchmark.title,
            "source": benchmark.source,
            "built_in": benchmark.is_built_in,
            "age_to_age": blend.benchmark.age_to_age,
            "to_ultimate": blend.benchmark.cumulative,
        }
        found["credibility"] = blend.credibility
        found["in_full"] = {"ages": development.pattern.ages, "to_ultimate": development.pattern.cumulative}
    return found


def _experience(estimate: Estimate) -> dict[str, Any]:
    expected = estimate.indications.expected
    if not (found := expected and expected.experience):
        return {}
    levels = found.levels
    return {
        "expected": {
            "from_method": found.method,
            "per": "premium" if levels.is_premium else estimate.settings.exposure_unit.label,
            "rate": found.rate,
            "rate_by_origin": estimate.data.with_prior(found.rates),
            "rate_levels": estimate.data.with_prior(levels.rate_levels),
            "trend": levels.trend,
        }
    }


def _segment(estimate: Estimate) -> dict[str, Any]:
    methods: dict[str, Any] = {
        name: {
            "unpaid": estimate.method_unpaid(name),
            "ultimate": total(estimate.completed(name)),
            "ibnr": total(estimate.completed(name) - estimate.reported),
            "ultimate_by_origin": ultimates,
            "weights": estimate.weights.get(name),
        }
        for name, ultimates in estimate.ultimates.items()
    }
    methods |= {
        name: {"unpaid": None, "reason": why} for name, why in estimate.indications.not_applicable.items()
    }
    factors = {
        measure: {"ages": pattern.triangle.ages, **pattern.averages}
        | {"selected": pattern.selected, "tail": pattern.tail, "to_ultimate": pattern.cumulative}
        | _pattern(pattern)
        for measure, pattern in estimate.developments.items()
    }
    by_origin = (
        "premium",
        "paid",
        "reported",
        "carried",
        "ultimate",
        "unpaid",
        "ibnr",
        "low",
        "high",
        "loss_ratios",
    )
    return _amounts(estimate.carried, estimate.range) | {
        "paid": total(estimate.paid),
        "reported": total(estimate.reported),
        "factors": factors,
        "methods": methods,
        "selected": {
            "unpaid": estimate.total_unpaid,
            "ultimate": total(estimate.ultimate),
            "ibnr": estimate.total_ibnr,
        },
        "outcomes": estimate.outcomes,
        "outside_evidence": outside_evidence(estimate),
        "reason": estimate.unestimated_reason,
        "indicated_range": _ends(estimate.indicated_range),
        "alternatives": {
            item.name: {"assumption": item.assumption, "unpaid": total(item.unpaid)}
            for item in estimate.alternatives
        },
        "origins": estimate.data.labels,
        "by_origin": {
            name: getattr(estimate, "carried_by_origin" if name == "carried" else name) for name in by_origin
        },
        **_experience(estimate),
        "payout": estimate.payout.amounts if estimate.range else None,
        "data_review": estimate.review,
    }


def _steps(line: Estimate) -> dict[str, Any]:
    """Under `components`, `paid` and `selected` are signed, and add up to the line's. The rest is the part's own work."""
    if not line.parts:
        return {}
    found: dict[str, Any] = {"components": {}}
    for share in shares_of(line):
        own = _segment(part) if (part := line.parts.get(share.name)) else {}
        found["components"][share.name] = {
            key: own[key] for key in ("factors", "methods", "origins") if key in own
        } | {
            "paid": total(share.paid),
            "selected": {"unpaid": share.unpaid, "ultimate": total(share.ultimate)},
            "by_origin": {
                "paid": share.paid,
                "ultimate": share.ultimate,
                "unpaid": share.ultimate - share.paid,
            },
        }
    found["separate_claims"] = [
        {"label": item.entry.label, "origin": line.data.origins[item.row].label}
        | {"paid": item.paid, "reported": item.reported, "ultimate": item.ultimate}
        for item in line.apart
    ]
    if roll := line.roll:
        found["roll"] = {
            name: getattr(roll, name)
            for name in ("months", "held", "growth", "adjustment", "actual", "expected")
        }
    return found


def _ceded(study: Study) -> dict[str, Any]:
    if not study.ceded:
        return {}
    gross, net = study.totals[GROSS], study.totals[NET]
    amounts = {name: difference(gross.summed(name), net.summed(name)) for name in ("paid", "reported")}
    return {
        "ceded": amounts
        | {
            "carried": difference(gross.carried, net.carried),
            "selected": {"unpaid": gross.unpaid - net.unpaid},
            "by_segment": {item.net.name: item.unpaid for item in study.ceded},
        }
    }


def _to_date(study: Study, totals: Totals, figure: str) -> float | None:
    """Over the segments in the total. Where none has an estimate, their data is still known."""
    if totals.estimates:
        return totals.summed(figure)
    left_out = {line.name for line in totals.excluded}
    own = [item for item in study.estimates if item.basis == totals.basis and item.name not in left_out]
    return total([total(getattr(item, figure)) for item in own]) if own else None


def _total(study: Study, totals: Totals, known: Totals | None) -> dict[str, Any]:
    return {
        "paid": _to_date(study, totals, "paid"),
        "reported": _to_date(study, totals, "reported"),
        "carried": known.carried if known else None,
        "selected": {"unpaid": totals.unpaid},
        "range": _ends(known.range if known else None),
        "outcomes": totals.outcomes,
        "indicated_range": _ends(totals.range),
        "omitted": totals.omitted,
        "excluded": [line.name for line in totals.excluded],
    }
