"""Each amount typed in dollars, beside another that shows how large it should be."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise
from math import inf

import numpy as np

from reportgen.arrays import total
from reportgen.key import BASES, GROSS, NET, Basis
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.proportions import Amount, Proportion
from reportgen.triangle import LossData

# Beyond these, one of two like amounts has gained or lost three zeros.
_ALIKE = (1 / 300, 300)
# Parts of the net reserves, and amounts that are normally far smaller than them.
_PARTS = ("asbestos", "environmental", "pools_associations", "extended_reporting_loss", "net_risk_margin")
_SMALLER = ("salvage_subrogation", "nontabular_discount", "tabular_discount")
_BESIDE = (
    "retroactive_assumed",
    "other_loss_reserves",
    "long_duration_net",
    "other_premium_reserves",
    "extended_reporting_premium",
    "health_long_duration",
    "other_disclosures",
)
_SLIGHT = 0.0002


def statement_proportions(analysis: Opinion) -> Iterator[Proportion]:
    for group in (_reserves, _parts, _capital, _against_data, _history, _conclusions):
        yield from group(analysis)


def _entered(analysis: Opinion, key: str) -> Amount:
    return Amount(f"statement.{key}", f"`{key}`", analysis.settings.statement.amount(key))


def _carried(analysis: Opinion, basis: Basis = NET) -> Amount:
    position = analysis.positions[basis]
    return Amount(f"statement.{basis}_losses", f"the {basis} loss and LAE reserve", position.carried)


def _reserves(analysis: Opinion) -> Iterator[Proportion]:
    for basis in BASES:
        losses, position = _entered(analysis, f"{basis}_losses"), analysis.positions[basis]
        yield Proportion(_entered(analysis, f"{basis}_lae"), losses, usual=(0.005, 2), may_swap=True)
        if not position.ties and not position.leaves_out:
            estimate = Amount(None, f"the {basis} estimate", position.finding.point)
            yield Proportion(_carried(analysis, basis), estimate, usual=(0.2, 5), possible=(0.01, 100))
    if all(item.statement_carried is not None for item in analysis.positions.values()):
        # Ceded reserves can be slightly negative.
        yield Proportion(
            _carried(analysis), _carried(analysis, GROSS), usual=(-inf, 1), possible=(0, 1.02), may_swap=True
        )
    for part in ("losses", "lae"):
        net, gross = (_entered(analysis, f"{basis}_{part}") for basis in BASES)
        yield Proportion(net, gross, usual=(0, 1.02), may_swap=True)
    yield Proportion.part(_entered(analysis, "long_duration_net"), _entered(analysis, "long_duration_gross"))


def _parts(analysis: Opinion) -> Iterator[Proportion]:
    net, gross = (_carried(analysis, basis) for basis in BASES)
    if analysis.positions[NET].statement_carried is None:
        return
    for key in _PARTS:
        yield Proportion.part(_entered(analysis, key), net, least=_SLIGHT)
    latent = [analysis.settings.statement.amount(key) for key in ("asbestos", "environmental")]
    if all(latent):
        yield Proportion.part(Amount("statement.asbestos", "asbestos with environmental", total(latent)), net)
    for key in _SMALLER:
        yield Proportion(_entered(analysis, key), net, usual=(_SLIGHT, 0.5), possible=(0, 5))
    for key in _BESIDE:
        yield Proportion(_entered(analysis, key), net, usual=(_SLIGHT, 10))
    yield Proportion.part(_entered(analysis, "gross_risk_margin"), gross, least=_SLIGHT)
    yield Proportion(_entered(analysis, "gross_discount"), gross, usual=(_SLIGHT, 0.5), possible=(0, 5))
    for index, item in enumerate(analysis.settings.conclusions.excluded):
        own = [
            Amount(f"conclusions.excluded.{index}.{basis}", f"{item.name}, {basis}", getattr(item, basis))
            for basis in BASES
        ]
        yield from (Proportion.part(*pair, least=_SLIGHT) for pair in zip(own, (net, gross), strict=True))
        yield Proportion(own[0], own[1], usual=(0, 1), may_swap=True)
    for index, other in enumerate(analysis.settings.other_actuaries):
        covered = Amount(f"other_actuaries.{index}.amount", f"what {other.name} covers", other.amount)
        yield Proportion.part(covered, net, least=_SLIGHT)


def _capital(analysis: Opinion) -> Iterator[Proportion]:
    surplus, capital, control, earned = (
        _entered(analysis, key)
        for key in ("surplus", "total_adjusted_capital", "authorized_control_level", "earned_premium")
    )
    reserves = _carried(analysis)
    yield Proportion(surplus, capital, usual=(0.75, 1.33), possible=(1 / 50, 50))
    yield Proportion(surplus, reserves, usual=(0.05, 500), possible=(0.002, inf))
    yield Proportion(capital, reserves, usual=(0.05, 500), possible=(0.002, inf))
    yield Proportion(control, reserves, usual=(0.02, inf), possible=(0.002, inf))
    yield Proportion(control, capital, usual=(-inf, 1), possible=(0, 50), may_swap=True)
    yield Proportion(_entered(analysis, "net_income"), surplus, usual=(-1, 1), possible=(0, 20))
    yield Proportion(_entered(analysis, "gross_written_premium"), earned, usual=(0.3, 100))


def _against_data(analysis: Opinion) -> Iterator[Proportion]:
    """The data may lack some lines and the oldest origins, so the statement can show more."""
    year, history = analysis.engagement.valuation_date.year, analysis.settings.statement.history
    net = [bases[NET] for bases in analysis.engagement.book.values() if NET in bases]

    def in_data(words: str, measure: Callable[[LossData, int], float | None], back: int) -> Amount:
        amount = total([measure(data, analysis.engagement.valuation - 12 * back) for data in net])
        return Amount(None, f"the data's net {words} for {year - back}", analysis.units.to_dollars(amount))

    now = Proportion(_entered(analysis, "earned_premium"), in_data("premium", _earned, 0), (0.5, 5), _ALIKE)
    yield now
    for past, figures in history.items():
        setting = f"statement.history.{past}"
        reserves = Amount(f"{setting}.reserves", f"`reserves` for {past}", figures.reserves)
        yield Proportion(reserves, in_data("reserves", _held, year - past), (0.85, inf))
        if abs((now.ratio or 0) - 1) < 0.01:
            earned = Amount(
                f"{setting}.earned_premium", f"`earned_premium` for {past}", figures.earned_premium
            )
            yield Proportion(earned, in_data("premium", _earned, year - past), (0.95, 1.05))


def _earned(data: LossData, month: int) -> float | None:
    if data.premium is None:
        return None
    return float(data.premium[[month - 12 <= origin.start < month for origin in data.origins]].sum())


def _held(data: LossData, month: int) -> float | None:
    incurred, paid = data.triangles.get("incurred"), data.triangles.get("paid")
    if incurred is None or paid is None:
        return None
    return float(np.nansum((incurred.values - paid.values)[incurred.cell_dates == month]))


def _history(analysis: Opinion) -> Iterator[Proportion]:
    history = analysis.settings.statement.history

    def past(year: int, key: str) -> Amount:
        return Amount(f"statement.history.{year}.{key}", f"`{key}` for {year}", getattr(history[year], key))

    years = sorted((year for year in history if year < analysis.engagement.valuation_date.year), reverse=True)
    now = {key: _entered(analysis, key) for key in ("surplus", "earned_premium")}
    for key, latest in (now | {"reserves": _carried(analysis)}).items():
        known = [amount for amount in (latest, *(past(year, key) for year in years)) if amount.value]
        for later, earlier in pairwise(known):
            yield Proportion(earlier, later, usual=(0.4, 2.5), possible=_ALIKE)
    size = max(_carried(analysis), now["surplus"], key=lambda amount: amount.value or 0)
    developments = [_entered(analysis, f"{span}_year_development") for span in ("one", "two")]
    for amount in [*developments, *(past(year, "one_year_development") for year in years)]:
        yield Proportion(amount, size, usual=(_SLIGHT / 2, 0.4), possible=(0, 4), either_sign=True)


def _conclusions(analysis: Opinion) -> Iterator[Proportion]:
    conclusions = analysis.settings.conclusions
    standard = Amount(
        "conclusions.materiality.amount", "the materiality standard", conclusions.materiality.amount
    )
    bases = [item for item in (_carried(analysis), _entered(analysis, "surplus")) if (item.value or 0) > 0]
    if bases and analysis.positions[NET].statement_carried is not None:
        smaller, *_, larger = sorted(bases * 2, key=lambda amount: amount.value or 0)
        yield Proportion(standard, smaller, usual=(0.01, inf), possible=(0.001, inf))
        yield Proportion(standard, larger, usual=(0, 0.35), possible=(0, 5))
    for basis, position in analysis.positions.items():
        estimate = Amount(None, f"the {basis} estimate", position.finding.point)
        for end in ("low", "high"):
            given = getattr(getattr(conclusions, basis), end)
            bound = Amount(f"conclusions.{basis}.{end}", f"the {end} end of the range", given)
            yield Proportion(bound, estimate, usual=(0.5, 2), possible=(0.01, 100))
