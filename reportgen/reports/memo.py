"""One method's memo, alone or within an engagement."""

from __future__ import annotations

from reportgen.documents.model import Document, Front, split_figures
from reportgen.documents.sheets import numbered
from reportgen.reports.vocabulary import reworded
from reportgen.study.method_runs import MethodRun


def memo(run: MethodRun, front: Front, folder: str = "") -> Document:
    figures, tables = split_figures(reworded(run.exhibits, front))
    exhibits = numbered([(run.method.title, tables)], front.units)
    gaps = {f"methods.{run.name}.{setting}": label for setting, label in run.contribution.open_items.items()}
    return Document(
        run.name,
        folder + run.name,
        run.method.title,
        "memo.html.j2",
        front,
        {"run": run},
        figures,
        exhibits,
        gaps,
    )
