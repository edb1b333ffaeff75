"""Convert each class's income and gains to a fully taxable yield, and average them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from reportgen.arrays import share
from reportgen.calc.capital import yields as calc
from reportgen.methods.context import Context
from reportgen.methods.investment_yield.settings import AssetClass, Bond, StockComparison, YieldSettings
from reportgen.methods.shared.tax_law import TaxLaw, tax_law


@dataclass(frozen=True)
class Gain:
    """Per unit invested, from purchase to sale."""

    growth: float
    holding_years: float
    accumulated: float
    tax: float
    after_tax_yield: float
    effective_tax_rate: float
    equivalent_yield: float


@dataclass(frozen=True)
class ClassYield:
    name: str
    weight: float
    gross_income: float
    deductions: float
    net_income: float
    income_tax_rate: float
    equivalent_income: float
    growth: float
    gain: Gain | None
    equivalent_growth: float
    stated_yield: float
    effective_tax_rate: float | None
    after_tax_yield: float
    equivalent_yield: float


@dataclass(frozen=True)
class Investor:
    """After-tax yields on the two stocks."""

    name: str
    dividend_rate: float
    gains_rate: float
    growth_stock: float
    income_stock: float
    difference: float


@dataclass(frozen=True, eq=False)
class YieldResult:
    """`weights_total` is given only when weights that look like percentages miss 100%."""

    benchmark_yield: float
    stated_yield: float
    after_tax_yield: float
    uplift: float
    blended_tax_rate: float | None
    classes: Sequence[ClassYield]
    municipal_break_even: float
    weights_total: float | None
    investors: Sequence[Investor]
    bond_yields: Mapping[str, float]
    layered_tax_rate: float | None
    gains_rate: float
    tax: TaxLaw
    tax_rules: Sequence[str] = field(repr=False)
    settings: YieldSettings = field(repr=False)

    @property
    def is_adjusted(self) -> bool:
        return abs(self.uplift) >= 0.00005

    @property
    def uplift_digits(self) -> int:
        return 1 if abs(self.uplift) >= 0.002 else 2


def deferred_gain(growth: float, years: float, gains_rate: float, tax_rate: float) -> Gain:
    accumulated, kept = (1 + growth) ** years, calc.gain_after_tax(growth, years, gains_rate)
    effective = calc.gain_tax_rate(growth, years, gains_rate)
    return Gain(
        growth, years, accumulated, (accumulated - 1) * gains_rate, kept, effective, kept / (1 - tax_rate)
    )


def _class_yield(item: AssetClass, weight: float, law: TaxLaw, gains_rate: float) -> ClassYield:
    by_law = {"taxable": 0.0, "municipal": 1.0, "dividends": law.dividend_deduction}[item.taxed_as]
    rate = calc.income_tax_rate(
        law.rate, by_law if item.exempt_share is None else item.exempt_share, law.proration
    )
    deductions = item.default_rate * (1 - item.recovery) + item.expense
    net, years = item.income - deductions, item.holding_years or 1 / (item.turnover or 1.0)
    gain = deferred_gain(item.growth, years, gains_rate, law.rate) if item.growth else None
    income, growth = net * (1 - rate) / (1 - law.rate), gain.equivalent_yield if gain else 0.0
    stated, kept = net + item.growth, (income + growth) * (1 - law.rate)
    return ClassYield(
        name=item.name,
        weight=weight,
        gross_income=item.income,
        deductions=deductions,
        net_income=net,
        income_tax_rate=rate,
        equivalent_income=income,
        growth=item.growth,
        gain=gain,
        equivalent_growth=growth,
        stated_yield=stated,
        effective_tax_rate=share(stated - kept, stated),
        after_tax_yield=kept,
        equivalent_yield=income + growth,
    )


def _investors(stocks: StockComparison, law: TaxLaw, gains_rate: float) -> list[Investor]:
    rates = {
        "Individual": (stocks.personal_dividend_rate, stocks.personal_gains_rate),
        "Insurer": (calc.income_tax_rate(law.rate, law.dividend_deduction, law.proration), gains_rate),
        "Other company": (calc.income_tax_rate(law.rate, law.dividend_deduction, 0.0), gains_rate),
    }
    investors = []
    for name, (on_dividends, on_gains) in rates.items():
        growth, income = (
            stock.dividend * (1 - on_dividends)
            + calc.gain_after_tax(stock.growth, stocks.holding_years, on_gains)
            for stock in (stocks.growth_stock, stocks.income_stock)
        )
        investors.append(Investor(name, on_dividends, on_gains, growth, income, growth - income))
    return investors


def _bond_yields(bond: Bond) -> dict[str, float]:
    return {
        "coupon_yield": bond.coupon / bond.par,
        "coupon_over_amortized": bond.coupon / bond.amortized,
        "amortized_yield": (bond.coupon + bond.amortized_next) / bond.amortized - 1,
        "market_yield": (bond.coupon + bond.market_next) / bond.market - 1,
    }


def run(settings: YieldSettings, context: Context) -> YieldResult:
    law, whole = tax_law(settings.tax, context.valuation_date), sum(item.weight for item in settings.assets)
    gains_rate = law.rate if settings.gains_rate is None else settings.gains_rate
    classes = [_class_yield(item, item.weight / whole, law, gains_rate) for item in settings.assets]
    benchmark = sum(item.weight * item.equivalent_yield for item in classes)
    stated, after_tax = sum(item.weight * item.stated_yield for item in classes), benchmark * (1 - law.rate)
    dividends = settings.stocks or any(item.taxed_as == "dividends" for item in settings.assets)
    percentages = all(item.weight <= 1 for item in settings.assets)
    return YieldResult(
        benchmark_yield=benchmark,
        stated_yield=stated,
        after_tax_yield=after_tax,
        uplift=benchmark - stated,
        blended_tax_rate=share(stated - after_tax, stated),
        classes=classes,
        municipal_break_even=(1 - law.rate) / (1 - calc.income_tax_rate(law.rate, 1.0, law.proration)),
        weights_total=whole if percentages and abs(whole - 1) > 1e-6 else None,
        investors=_investors(settings.stocks, law, gains_rate) if settings.stocks else [],
        bond_yields=_bond_yields(settings.bond) if settings.bond else {},
        layered_tax_rate=calc.layered_tax(settings.tax_layers) if settings.tax_layers else None,
        gains_rate=gains_rate,
        tax=law,
        tax_rules=["rate", "proration", *(["dividend_deduction"] if dividends else [])],
        settings=settings,
    )
