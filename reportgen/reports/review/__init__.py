"""A review of reserves at any date, for management or auditors."""

from __future__ import annotations

from reportgen.engagement.carry_forward import clear
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.key import BASES
from reportgen.reports.advisory.carry_forward import clear_signing
from reportgen.reports.advisory.settings import SECTIONS
from reportgen.reports.kind import Package, ReportKind
from reportgen.reports.review.analysis import ReserveReview
from reportgen.reports.review.documents import deck, report
from reportgen.reports.review.findings import checklist, open_items, results
from reportgen.reports.review.settings import Booked, ReviewFile
from reportgen.reports.workbook import workbook

_EXAMPLES = """\
# The last report, to show what has moved since. `reportgen rollforward` sets both of these.
# prior_report: last-results.json
# past_estimates: past-estimates.csv    # A table of date, segment, basis, origin and ultimate.

# Another actuary's estimate of unpaid claims, in the data's units.
# other_estimate:
#   by: Their name or firm
#   unpaid: [{segment: Its label in the data, net: 0, reason: Why it differs from yours.}]
#   comment: How far you reviewed their work, and what you conclude.

# For whom the report is written, if not management.
# intended_users: the audit committee
"""


def _package(analysis: ReserveReview, final: bool) -> Package:
    full = report(analysis, final)
    return Package([full], deck(analysis, final), lambda: workbook(analysis, full))


def _roll(file: EditableYaml, last: ReserveReview) -> list[str]:
    booked = (f"accounts.{basis}.{key}" for basis in BASES for key in Booked.model_fields)
    clear(file, [*booked, "selected_range", "other_estimate"])
    return clear_signing(file, last)


KIND = ReportKind(
    name="review",
    settings=ReviewFile,
    analysis=ReserveReview,
    open_items=open_items,
    checklist=checklist,
    report=report,
    package=_package,
    results=results,
    sections={"accounts": "The carried reserves in total, in dollars. All of it is optional.", **SECTIONS},
    roll=_roll,
    examples=_EXAMPLES,
    is_interim=True,
)
