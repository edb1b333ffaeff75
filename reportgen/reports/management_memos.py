"""Advice on prices, capital and value is for management. Reports and slides go to others."""

from __future__ import annotations

import re
from copy import copy
from typing import TypeVar

from reportgen.errors import refusal, suggestion
from reportgen.reports.analysis import Analysis

A = TypeVar("A", bound=Analysis)


def without_management_memos(analysis: A) -> A:
    """The analysis as the documents see it, so that a copied template leaves them out too."""
    asked = analysis.settings.presentation.include_memos
    for name in asked:
        if name not in analysis.runs:
            place = analysis.engagement.locate("presentation.include_memos")
            remedy = suggestion(name, analysis.runs) or "Add it there, or remove it here."
            raise refusal("unknown-method", f"'{name}' is not listed under `methods`.", place, remedy)
    kept = {
        name: run
        for name, run in analysis.runs.items()
        if not run.method.for_management or name in asked or _named_in_own_template(analysis, name)
    }
    # A copy keeps what has been worked out already.
    seen = copy(analysis)
    vars(seen)["runs"] = kept
    return seen


def _named_in_own_template(analysis: Analysis, name: str) -> bool:
    """As in `analysis.runs["pricing"]` or `show("pricing.returns")`."""
    use = re.compile(rf"""(?:runs\[|(?:show|rest|ref)\()\s*["']{name}["'.]|runs\.{name}\b""".encode())
    return any(
        use.search(content)
        for path, content in analysis.engagement.inputs.items()
        if path.startswith("templates/") and not path.startswith("templates/methods/")
    )
