"""What a self-insured employer, public entity, pool or captive should book, and fund next year."""

from __future__ import annotations

from reportgen.engagement.carry_forward import clear
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.reports.advisory.carry_forward import clear_signing
from reportgen.reports.advisory.settings import SECTIONS
from reportgen.reports.kind import ReportKind
from reportgen.reports.self_insured.analysis import Program
from reportgen.reports.self_insured.documents import package, report
from reportgen.reports.self_insured.results import funding_results
from reportgen.reports.self_insured.review import checklist, open_items
from reportgen.reports.self_insured.settings import SelfInsuredFile

_EXAMPLES = """\
# One of: employer, public_entity, pool, captive.
program:

# To go from a loss run to next year's funding:
# 1. Under `data`, give the loss run `basis: gross` and the month in which program years end, as `year_end: 6`.
#    Add a file of payroll by year that includes next year.
# 2. Under the segment, list its retentions:  treaties: [{origins: all, retention: 250000}]
# 3. Under its `net`, add  exposure_unit: {size: 100, name: $100 of payroll}  and a `trend`.
# 4. With one loss run, add a pattern under `benchmarks`, and name it as `benchmark` under `paid` and `reported`.
# 5. Whole claims are estimated under `gross`, which takes nothing from `net`. To give it the same selections, write
#    `net: &selections` and, below them, `gross: *selections`. A pattern for unlimited claims is better, if you have one.

# For a captive or a pool, a short signed opinion. The draft lists what it needs.
# opinion: {}
"""


def _roll(file: EditableYaml, last: Program) -> list[str]:
    dated = ("conclusion", "reason", "low", "high", "materiality", "adverse_deviation")
    clear(file, ["funding.assets", "funding.carried", *(f"opinion.{name}" for name in dated)])
    kept = [
        "funding.rate",
        "funding.administration.share",
        "funding.other_costs",
        "variability",
        "opinion.collectibility",
        "opinion.wording",
    ]
    return [*clear_signing(file, last), *kept]


KIND = ReportKind(
    name="self-insured",
    settings=SelfInsuredFile,
    analysis=Program,
    open_items=open_items,
    checklist=checklist,
    report=report,
    package=package,
    results=funding_results,
    sections={"funding": "Amounts are in dollars.", **SECTIONS},
    roll=_roll,
    examples=_EXAMPLES,
)
