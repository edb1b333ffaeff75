"""Each reserving method's ultimate for one segment. A method that cannot run says why; the others go on."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from reportgen.analysis.factors import Development, develop
from reportgen.analysis.origins import by_origin
from reportgen.arrays import Flags, Floats, divide, floats
from reportgen.calc.reserving import berquist_sherman, projections
from reportgen.engagement.settings.selections import Factors, Selections, Tail
from reportgen.errors import NotApplicable, refusal
from reportgen.triangle import LossData

METHOD_TITLES = {
    "paid_chain_ladder": "Paid chain ladder",
    "reported_chain_ladder": "Reported chain ladder",
    "expected_loss_ratio": "Expected loss ratio",
    "paid_bf": "Paid Bornhuetter-Ferguson",
    "reported_bf": "Reported Bornhuetter-Ferguson",
    "paid_benktander": "Paid Benktander",
    "reported_benktander": "Reported Benktander",
    "paid_cape_cod": "Paid Cape Cod",
    "reported_cape_cod": "Reported Cape Cod",
    "case_outstanding": "Case outstanding",
    "frequency_severity": "Frequency-severity",
    "berquist_sherman_case": "Berquist-Sherman case adequacy",
    "berquist_sherman_settlement": "Berquist-Sherman settlement rate",
}
MEASURE_TITLES = {
    "paid": "paid losses",
    "reported": "reported losses",
    "reported_counts": "reported claim counts",
    "closed_counts": "closed claim counts",
    "severity": "reported severity",
    "restated_paid": "restated paid losses",
    "restated_reported": "restated reported losses",
}


def method_title(name: str) -> str:
    return METHOD_TITLES.get(name, name.replace("_", " ").capitalize())


@dataclass(eq=False)
class Indications:
    """Ultimates by origin (Prior apart), with the workings that the exhibits print."""

    data: LossData
    settings: Selections
    setting: str
    developments: dict[str, Development] = field(default_factory=dict)
    cape_cods: dict[str, projections.CapeCod] = field(default_factory=dict)
    on_level_exposure: Floats | None = None
    expected: Floats | None = None
    expected_is_given: Flags | None = None
    case_factors: Floats | None = None
    ultimates: dict[str, Floats] = field(default_factory=dict)
    not_applicable: dict[str, str] = field(default_factory=dict)

    def pattern(self, measure: str) -> Development:
        if measure not in self.developments:
            raise NotApplicable(f"the data has no {MEASURE_TITLES[measure]}")
        return self.developments[measure]

    def expected_losses(self) -> Floats:
        if self.expected is None:
            raise NotApplicable("there is no positive premium or exposure to give expected losses")
        return self.expected

    def attempt(self, name: str, method: Callable[..., Floats], *arguments: str) -> None:
        try:
            ultimate = method(self, *arguments)
            if not np.isfinite(ultimate).any():
                raise NotApplicable("the selected factors give it no result for any origin")
            self.ultimates[name] = np.where(np.isfinite(ultimate), ultimate, np.nan)
        except NotApplicable as reason:
            self.not_applicable[name] = str(reason)


def indicate(
    data: LossData, settings: Selections, setting: str, method_tails: Mapping[str, Mapping[str, float]]
) -> Indications:
    work = Indications(data, settings, setting)
    for measure in ("reported", "paid", "reported_counts"):
        if measure in data.triangles:
            reported = work.developments.get("reported") if measure == "paid" else None
            factors, tails = getattr(settings, measure), method_tails.get(measure)
            work.developments[measure] = develop(
                measure, data.triangles[measure], factors, f"{setting}.{measure}", reported, tails
            )
    for side in ("paid", "reported"):
        work.attempt(f"{side}_chain_ladder", _chain_ladder, side)
        work.attempt(f"{side}_cape_cod", _cape_cod, side)
    _set_expected(work)
    work.attempt("expected_loss_ratio", Indications.expected_losses)
    for side in ("paid", "reported"):
        work.attempt(f"{side}_bf", _blend, side, "bornhuetter_ferguson")
        work.attempt(f"{side}_benktander", _blend, side, "benktander")
    work.attempt("case_outstanding", _case_outstanding)
    work.attempt("frequency_severity", _frequency_severity)
    work.attempt("berquist_sherman_case", _case_adequacy)
    work.attempt("berquist_sherman_settlement", _settlement_rate)
    work.ultimates = {name: work.ultimates[name] for name in METHOD_TITLES if name in work.ultimates}
    return work


def _chain_ladder(work: Indications, measure: str) -> Floats:
    pattern = work.pattern(measure)
    return projections.chain_ladder(pattern.triangle.latest, pattern.to_ultimate)


def _cape_cod(work: Indications, side: str) -> Floats:
    pattern, data, chosen = work.pattern(side), work.data, work.settings.cape_cod
    exposure = data.exposure if data.premium is None else data.premium
    if exposure is None:
        raise NotApplicable("the data has no premium or exposure")
    work.on_level_exposure = exposure * by_origin(
        chosen.on_level, data.origins, 1.0, f"{work.setting}.cape_cod.on_level"
    )
    years = floats([origin.start / 12 for origin in data.origins])
    work.cape_cods[side] = projections.cape_cod(
        pattern.triangle.latest,
        pattern.to_ultimate,
        work.on_level_exposure,
        years,
        chosen.trend,
        chosen.decay,
    )
    return work.cape_cods[side].ultimate


def _set_expected(work: Indications) -> None:
    """The actuary's ratio or loss cost where given; elsewhere the Cape Cod expectation, reported before paid."""
    data, chosen, setting = work.data, work.settings.expected, f"{work.setting}.expected"
    absent = np.full(len(data.origins), np.nan)
    ratios = by_origin(
        chosen.by_origin,
        data.origins,
        np.nan if chosen.ratio is None else chosen.ratio,
        f"{setting}.by_origin",
    )
    costs = by_origin(chosen.loss_cost, data.origins, np.nan, f"{setting}.loss_cost")
    for values, base, name in ((ratios, data.premium, "premium"), (costs, data.exposure, "exposure")):
        if base is None and not np.isnan(values).all():
            raise refusal(
                "no-exposure", f"The data has no {name} to apply this to.", setting, f"Add a {name} column."
            )
    given = costs * (absent if data.exposure is None else data.exposure)
    given = np.where(np.isnan(given), ratios * (absent if data.premium is None else data.premium), given)
    fitted = work.cape_cods.get("reported") or work.cape_cods.get("paid")
    exposure = work.on_level_exposure
    default = (
        np.where(exposure > 0, fitted.loss_ratios * exposure, np.nan)
        if fitted and exposure is not None
        else absent
    )
    expected = np.where(np.isnan(given), default, given)
    if not np.isnan(expected).all():
        work.expected, work.expected_is_given = expected, ~np.isnan(given)


def _blend(work: Indications, side: str, formula: str) -> Floats:
    pattern = work.pattern(side)
    return floats(
        getattr(projections, formula)(pattern.triangle.latest, pattern.to_ultimate, work.expected_losses())
    )


def _case_outstanding(work: Indications) -> Floats:
    paid, reported = work.pattern("paid"), work.pattern("reported")
    work.case_factors = projections.case_development_factors(paid.to_ultimate, reported.to_ultimate)
    return paid.triangle.latest + (reported.triangle.latest - paid.triangle.latest) * work.case_factors


def _frequency_severity(work: Indications) -> Floats:
    counts, reported = work.pattern("reported_counts"), work.pattern("reported")
    losses, chosen = reported.triangle, work.settings.severity
    severity = losses.with_values(
        divide(losses.values, counts.triangle.values), divide(losses.latest, counts.triangle.latest)
    )
    if chosen.tail is None and reported.tail != counts.tail:
        chosen = chosen.model_copy(
            update={"tail": Tail(factor=reported.tail / counts.tail, reason="Reported tail ÷ count tail")}
        )
    pattern = work.developments["severity"] = develop(
        "severity", severity, chosen, f"{work.setting}.severity"
    )
    # Severity does not grow with the elapsed share of an origin; the counts already allow for it.
    elapsed = np.minimum(losses.latest_ages / losses.origins[0].months, 1)
    return floats(_chain_ladder(work, "reported_counts") * severity.latest * pattern.to_ultimate / elapsed)


def _closed_counts(work: Indications) -> Floats:
    if "closed_counts" not in work.data.triangles:
        raise NotApplicable("the data has no closed or open claim counts")
    return work.data.triangles["closed_counts"].values


def _restated_factors(work: Indications, side: str) -> Factors:
    """Picks and exclusions were judged on the original triangle, so only its average and tail carry over."""
    original = work.pattern(side)
    given: Factors | None = getattr(work.settings.berquist_sherman, side)
    chosen = given or original.settings.model_copy(update={"picks": {}, "exclude": []})
    if given and given.tail:
        return given
    return chosen.model_copy(update={"tail": Tail(factor=original.tail, reason=f"The selected {side} tail")})


def _case_adequacy(work: Indications) -> Floats:
    open_counts = work.pattern("reported_counts").triangle.values - _closed_counts(work)
    trend = work.settings.berquist_sherman.severity_trend
    if trend is None:
        raise NotApplicable("no severity trend has been selected")
    paid, reported = work.pattern("paid").triangle, work.pattern("reported").triangle
    restated = berquist_sherman.restate_case_adequacy(paid, reported, open_counts, trend)
    factors, setting = _restated_factors(work, "reported"), f"{work.setting}.berquist_sherman.reported"
    work.developments["restated_reported"] = develop("restated_reported", restated, factors, setting)
    return _chain_ladder(work, "restated_reported")


def _settlement_rate(work: Indications) -> Floats:
    counts, interpolation = (
        _chain_ladder(work, "reported_counts"),
        work.settings.berquist_sherman.interpolation,
    )
    restated = berquist_sherman.restate_settlement(
        work.pattern("paid").triangle, _closed_counts(work), counts, interpolation
    )
    factors, setting = _restated_factors(work, "paid"), f"{work.setting}.berquist_sherman.paid"
    work.developments["restated_paid"] = develop("restated_paid", restated, factors, setting)
    return _chain_ladder(work, "restated_paid")
