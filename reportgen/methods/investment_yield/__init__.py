"""One pre-tax equivalent yield for a portfolio whose parts are taxed differently (Feldblum and Thandi)."""

from reportgen.methods.contract import Contribution, Method
from reportgen.methods.investment_yield.exhibits import exhibits
from reportgen.methods.investment_yield.run import YieldResult, run
from reportgen.methods.investment_yield.settings import YieldSettings
from reportgen.methods.shared.tax_law import BenchmarkYield


def _contribution(result: YieldResult) -> Contribution:
    undated = {} if result.settings.source else {"source": "The date and source of the yields"}
    return Contribution(
        offers=[BenchmarkYield(result.benchmark_yield, result.settings.tax)],
        open_items=result.tax.open_items(result.tax_rules) | undated,
    )


METHOD = Method(
    name="investment-yield",
    title="Benchmark investment yield",
    source="Feldblum and Thandi, Financial Pricing Models for Property-Casualty Insurance Products: Investment Yields",
    settings=YieldSettings,
    run=run,
    exhibits=exhibits,
    for_management=True,
    contribution=_contribution,
)
