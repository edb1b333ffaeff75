"""The regulator's screens. Comparisons use exact fractions, so a bound is never missed by rounding."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

NO_SURPLUS_RATIO = 9.99


def exact(value: float) -> Fraction:
    return Fraction(str(value))


@dataclass(frozen=True)
class Thresholds:
    """The bounds in force for one statement year."""

    iris_11: float
    iris_12: float
    iris_13: float
    iris_small_premium: float
    development_share: float
    development_years_over: int
    development_years: int
    bright_line_share: float
    action_levels: Mapping[str, float]
    trend_test_level: float
    trend_test_combined_ratio: float
    small_company_limit: float
    hardship_surplus_share: float
    hardship_premium_share: float


@dataclass(frozen=True)
class BrightLine:
    share_of_reserves: float
    capital_above_company_action_level: float
    crossed: bool


def bright_line(reserves: float, capital: float, control_level: float, rules: Thresholds) -> BrightLine:
    stress = exact(reserves) * exact(rules.bright_line_share)
    cushion = exact(capital) - exact(rules.action_levels["company"]) * exact(control_level)
    return BrightLine(float(stress), float(cushion), stress > cushion)


def action_level(
    capital: float, control_level: float, combined_ratio: float | None, rules: Thresholds
) -> str | None:
    """The most severe risk-based capital level reached, if any."""
    ratio = exact(capital) / exact(control_level)
    for name, bound in sorted(rules.action_levels.items(), key=lambda level: level[1]):
        if ratio < exact(bound):
            return name
    unprofitable = combined_ratio is not None and combined_ratio > rules.trend_test_combined_ratio
    return "company" if unprofitable and ratio < exact(rules.trend_test_level) else None


@dataclass(frozen=True)
class IrisRatio:
    amount: float
    surplus: float
    ratio: float
    bound: float
    unusual: bool
    rounding_warning: bool


def iris_ratio(amount: float | Fraction, surplus: float, bound: float) -> IrisRatio:
    """Unusual at the bound or above. The warning says that rounding to a whole percent would reach it."""
    adverse = amount if isinstance(amount, Fraction) else exact(amount)
    ratio = adverse / exact(surplus) if surplus > 0 else exact(NO_SURPLUS_RATIO if amount > 0 else 0)
    unusual = ratio >= exact(bound)
    near = not unusual and ratio >= exact(bound) - Fraction(1, 200)
    return IrisRatio(float(amount), surplus, float(ratio), bound, unusual, near)


def required_reserves(
    reserves: tuple[float, float, float],
    premium: tuple[float, float, float],
    development: tuple[float, float],
    surplus: float,
    rules: Thresholds,
) -> Fraction:
    """IRIS 13: this year's premium x the average developed reserve-to-premium ratio of the two years before.

    Tuples run from this year backwards; `development` is one-year, then two-year.
    """

    def developed_ratio(back: int) -> Fraction | None:
        if premium[back] <= 0 or exact(premium[back]) < exact(rules.iris_small_premium) * exact(surplus):
            return None
        return (exact(reserves[back]) + exact(development[back - 1])) / exact(premium[back])

    prior, second_prior = developed_ratio(1), developed_ratio(2)
    if prior is None:
        return exact(reserves[0])
    return exact(premium[0]) * (prior + (prior if second_prior is None else second_prior)) / 2


@dataclass(frozen=True)
class DevelopmentTest:
    """`triggered` is None while unknown years could still decide it."""

    ratios: Mapping[int, float | None]
    years_over: tuple[int, ...]
    years_unknown: tuple[int, ...]
    triggered: bool | None


def development_test(
    history: Mapping[int, tuple[float | None, float | None]],
    year: int,
    rules: Thresholds,
    first_year: int = 0,
) -> DevelopmentTest:
    """Section E of the Opinion Summary. `history` gives each year's development and opening surplus."""
    ratios: dict[int, float | None] = {}
    over, unknown = [], []
    for tested in range(max(year - rules.development_years, first_year) + 1, year + 1):
        development, surplus = history.get(tested, (None, None))
        ratios[tested] = None
        if development is None or surplus is None:
            unknown.append(tested)
            continue
        ratios[tested] = development / surplus if surplus > 0 else None
        if development > 0 and exact(development) > exact(rules.development_share) * exact(surplus):
            over.append(tested)
    needed = rules.development_years_over
    triggered = True if len(over) >= needed else None if len(over) + len(unknown) >= needed else False
    return DevelopmentTest(ratios, tuple(over), tuple(unknown), triggered)


@dataclass(frozen=True)
class ExemptionTests:
    """Meeting a test is not a grant: only the commissioner exempts."""

    small_company_test_met: bool
    hardship_limit: float
    hardship_test_met: bool | None


def exemption_tests(
    written_premium: float, gross_reserves: float, surplus: float, cost: float | None, rules: Thresholds
) -> ExemptionTests:
    limit = min(
        exact(surplus) * exact(rules.hardship_surplus_share),
        exact(written_premium) * exact(rules.hardship_premium_share),
    )
    small = max(written_premium, gross_reserves) < rules.small_company_limit
    return ExemptionTests(small, float(limit), None if cost is None else exact(cost) > limit)
