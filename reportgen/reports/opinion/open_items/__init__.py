"""What the actuary must still supply or decide. A build is final only when nothing is left."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.reports.analysis import OpenItem
from reportgen.reports.open_items import carried_over_items, data_items, selection_items
from reportgen.reports.opinion.analysis import Opinion
from reportgen.reports.opinion.open_items.conclusions import conclusion_items
from reportgen.reports.opinion.open_items.particulars import particular_items
from reportgen.reports.opinion.open_items.statement import (
    carried_basis_items,
    computed_amount_items,
    impossible_amount_items,
    reconciliation_items,
    statement_items,
)


def open_items(analysis: Opinion) -> Iterator[OpenItem]:
    """In the order in which an actuary would work: the data, the selections, the statement, the conclusions."""
    for group in (
        data_items,
        reconciliation_items,
        selection_items,
        statement_items,
        impossible_amount_items,
        carried_basis_items,
        computed_amount_items,
        conclusion_items,
        particular_items,
        carried_over_items,
    ):
        yield from group(analysis)
