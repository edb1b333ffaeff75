"""Materiality candidates, adverse deviation and the regulator's tests, wherever their inputs are known."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.arrays import share, total
from reportgen.calc.opinion import regulatory
from reportgen.calc.opinion.findings import AdverseDeviation, adverse_deviation
from reportgen.calc.opinion.schedule_p import reserve_development
from reportgen.engagement.model import Engagement
from reportgen.formats import rate
from reportgen.key import GROSS, NET, Basis
from reportgen.reports.opinion.filing_year import FilingYear
from reportgen.reports.opinion.position import Position
from reportgen.reports.opinion.settings.file import OpinionFile
from reportgen.reports.opinion.settings.statement import PastYear, Statement


@dataclass(frozen=True)
class Candidate:
    basis: str
    amount: float
    share_of_reserves: float | None
    share_of_surplus: float | None
    rmad_indicated: bool | None


@dataclass(frozen=True, eq=False)
class Screens:
    """Whole dollars. None means that an input is missing."""

    candidates: Sequence[Candidate]
    standard: Candidate | None
    rmad: AdverseDeviation | None
    bright_line: regulatory.BrightLine | None
    capital_ratio: float | None
    action_level: str | None
    # Whether only the trend test puts the company at an action level.
    by_trend_test: bool
    # Only the ratios that apply to a company of this age.
    iris: Mapping[int, regulatory.IrisRatio | None]
    required_reserves: float | None
    # By statement year: one-year development and the surplus at the start of that year.
    history: Mapping[int, tuple[float | None, float | None]]
    development: regulatory.DevelopmentTest
    exemptions: regulatory.ExemptionTests | None
    # Carried less each of low, point and high, as shares of surplus.
    surplus_shares: Mapping[str, float | None]

    @property
    def unusual(self) -> list[int]:
        return [number for number, ratio in self.iris.items() if ratio and ratio.unusual]

    @property
    def iris_unknown(self) -> list[int]:
        return [number for number, ratio in self.iris.items() if ratio is None]


def run_screens(
    engagement: Engagement, settings: OpinionFile, positions: Mapping[Basis, Position], rules: FilingYear
) -> Screens:
    limits, net = rules.thresholds, positions[NET]
    statement, year = settings.statement, engagement.valuation_date.year
    surplus, capital, control = (
        statement.surplus,
        statement.total_adjusted_capital,
        statement.authorized_control_level,
    )
    one_year, two_year = (_development(engagement, statement, years) for years in (1, 2))
    past = {
        back: statement.history.get(year - back, PastYear())
        for back in range(1, limits.development_years + 1)
    }
    first_year = settings.company.first_year or 0

    def iris(amount: float | None, base: float | None, bound: float) -> regulatory.IrisRatio | None:
        return None if amount is None or base is None else regulatory.iris_ratio(amount, base, bound)

    ratios = {
        11: iris(one_year, past[1].surplus, limits.iris_11),
        12: iris(two_year, past[2].surplus, limits.iris_12),
        13: None,
    }
    required = None
    reserves = [net.statement_carried, past[1].reserves, past[2].reserves]
    premium = [statement.earned_premium, past[1].earned_premium, past[2].earned_premium]
    known = [value for value in (*reserves, *premium, one_year, two_year, surplus) if value is not None]
    if len(known) == 9:
        now, last, before, earned, earned_last, earned_before, one, two, base = known
        required = regulatory.required_reserves(
            (now, last, before), (earned, earned_last, earned_before), (one, two), base, limits
        )
        ratios[13] = regulatory.iris_ratio(required - regulatory.exact(now), base, limits.iris_13)
    ratios = {
        number: ratio
        for number, ratio in ratios.items()
        if ratio or year - (1 if number == 11 else 2) >= first_year
    }
    history = {
        year - back + 1: (past[back - 1].one_year_development if back > 1 else one_year, past[back].surplus)
        for back in past
    }

    def rmad(amount: float | None) -> AdverseDeviation | None:
        carried = net.finding.carried
        return (
            None
            if amount is None or carried is None
            else adverse_deviation(carried, amount, net.finding.high)
        )

    def candidate(basis: str, amount: float) -> Candidate:
        test = rmad(amount)
        return Candidate(
            basis,
            amount,
            share(amount, net.carried),
            share(amount, surplus),
            test.indicated if test else None,
        )

    line = level = None
    if capital is not None and control is not None:
        level = regulatory.action_level(capital, control, statement.combined_ratio, limits)
        line = None if net.carried is None else regulatory.bright_line(net.carried, capital, control, limits)
    exemptions, written, gross = None, statement.gross_written_premium, positions[GROSS].statement_carried
    if written is not None and gross is not None and surplus is not None:
        exemptions = regulatory.exemption_tests(written, gross, surplus, statement.opinion_cost, limits)
    chosen = settings.conclusions.materiality
    return Screens(
        candidates=[
            candidate(*pair) for pair in _materiality_bases(statement, net, ratios, rules) if pair[1] > 0
        ],
        standard=None if chosen.amount is None else candidate(chosen.basis or "", chosen.amount),
        rmad=rmad(chosen.amount),
        bright_line=line,
        capital_ratio=share(capital, control),
        action_level=level,
        by_trend_test=level is not None and (share(capital, control) or 0) >= limits.action_levels["company"],
        iris=ratios,
        required_reserves=None if required is None else float(required),
        history=history,
        development=regulatory.development_test(history, year, limits, first_year),
        exemptions=exemptions,
        surplus_shares={name: share(gap, surplus) for name, gap in net.finding.carried_less.items()},
    )


def _development(engagement: Engagement, statement: Statement, years: int) -> float | None:
    entered = statement.one_year_development if years == 1 else statement.two_year_development
    if entered is not None or statement.development_source != "data":
        return entered
    parts = [
        reserve_development(bases[NET], engagement.valuation, years) if NET in bases else None
        for bases in engagement.book.values()
    ]
    return engagement.units.to_dollars(total(parts))


def _materiality_bases(
    statement: Statement, net: Position, iris: Mapping[int, regulatory.IrisRatio | None], rules: FilingYear
) -> list[tuple[str, float]]:
    limits = rules.thresholds
    bases = {
        "reserve": ("net carried reserves", net.carried),
        "surplus": ("surplus", statement.surplus),
        "income": ("net income", statement.net_income),
    }
    found = [
        (f"{rate(part)} of {name}", part * base)
        for key, (name, base) in bases.items()
        if base is not None
        for part in rules.materiality[f"{key}_shares"]
    ]
    capital, control = statement.total_adjusted_capital, statement.authorized_control_level
    if capital is not None and control is not None:
        cushions = [(name, capital - level * control) for name, level in limits.action_levels.items()]
        name, cushion = min(
            (pair for pair in cushions if pair[1] > 0), key=lambda pair: pair[1], default=("", 0)
        )
        found.append(
            (
                f"Capital above the {name} {'action' if name in ('company', 'regulatory') else 'control'} level",
                cushion,
            )
        )
    if (ratio := iris.get(11)) and not ratio.unusual:
        found.append(
            (
                "Further development that would make IRIS ratio 11 unusual",
                ratio.bound * ratio.surplus - ratio.amount,
            )
        )
    return [(name, round(amount)) for name, amount in found]
