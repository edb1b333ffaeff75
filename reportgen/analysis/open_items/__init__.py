"""What the actuary must still supply or decide. A build is final only when nothing is left."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.model import Analysis, OpenItem
from reportgen.analysis.open_items.conclusions import conclusion_items
from reportgen.analysis.open_items.estimates import data_items, selection_items
from reportgen.analysis.open_items.particulars import carried_over_items, particular_items
from reportgen.analysis.open_items.statement import (
    carried_basis_items,
    computed_amount_items,
    statement_items,
)


def open_items(analysis: Analysis) -> Iterator[OpenItem]:
    """In the order in which an actuary would work: the data, the selections, the statement, the conclusions."""
    for group in (
        data_items,
        selection_items,
        statement_items,
        carried_basis_items,
        computed_amount_items,
        conclusion_items,
        particular_items,
        carried_over_items,
    ):
        yield from group(analysis)
