"""What of the shared settings held for one report only."""

from __future__ import annotations

from reportgen.engagement.carry_forward import clear
from reportgen.engagement.yaml.editing import EditableYaml
from reportgen.reports.advisory.analysis import Advisory


def clear_signing(file: EditableYaml, last: Advisory) -> list[str]:
    """Serves as `ReportKind.roll` for a kind with nothing else to clear."""
    clear(file, [f"actuary.signed.{name}" for name, _ in last.settings.actuary.signed])
    for name, confirmed in last.settings.confirmations:
        if confirmed:
            file.set(["confirmations", name], False)
    return []
