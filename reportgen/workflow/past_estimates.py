"""The table of earlier reports' ultimates, which grows by one report at each roll."""

from __future__ import annotations

from dataclasses import replace

from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.render.csv_text import records_csv
from reportgen.reports import kind_of
from reportgen.reports.analysis import Analysis
from reportgen.reports.kind import ReportKind
from reportgen.study.change.history import PastUltimate, past_ultimates, ultimates_now

PAST_ESTIMATES = "past-estimates.csv"


def past_estimates(
    file: EditableYaml, last: Analysis, kind: ReportKind[Analysis], scale: float
) -> dict[str, bytes]:
    """The file to write, if a review has been or is to be given. `scale` brings amounts to the new units."""
    if not (kind.is_interim or kind_of(last).is_interim or last.settings.past_estimates):
        return {}
    rows = [*past_ultimates(last.engagement, last.estimates), *ultimates_now(last.engagement, last.estimates)]
    file.set("past_estimates", PAST_ESTIMATES)
    return {
        PAST_ESTIMATES: records_csv(
            PastUltimate, [replace(row, ultimate=row.ultimate * scale) for row in rows]
        )
    }
