"""Net data above the gross, as when the two files are swapped."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from reportgen.engagement.model import Engagement
from reportgen.errors import Problem, ReportgenError
from reportgen.formats import listing
from reportgen.key import GROSS, NET


def _net_above_gross(engagement: Engagement) -> Iterator[tuple[str, float, float]]:
    """Segments whose losses to date are clearly higher net than gross, with both, over the origins that they share."""
    found = {}
    for name, bases in engagement.book.items():
        if NET in bases and GROSS in bases:
            shared = [label for label in bases[NET].shape.labels if label in bases[GROSS].labels]
            for measure in ("paid", "reported"):
                pairs = np.array(
                    [
                        data.latest(measure)[[data.labels.index(label) for label in shared]]
                        for data in (bases[NET], bases[GROSS])
                    ]
                )
                if (known := np.isfinite(pairs).all(axis=0)).any():
                    found[name] = pairs[:, known].sum(axis=1).tolist()
    book = sum(abs(net) for net, _ in found.values())
    for name, (net, gross) in found.items():
        # Recoveries returned to a reinsurer can leave a small line's net a little above its gross.
        if net - gross > max(0.02 * abs(gross), 0.005 * book):
            yield name, net, gross


def swap_warning(engagement: Engagement) -> str | None:
    if not (above := list(_net_above_gross(engagement))):
        return None
    money = engagement.units.money
    amounts = listing(f"{name} ({money(net)} against {money(gross)})" for name, net, gross in above)
    return f"Losses to date are higher net than gross for {amounts}. Check each file's `basis` and `units`: they may be swapped."


@contextmanager
def naming_a_swap(engagement: Engagement) -> Iterator[None]:
    """Selections seldom fit the other basis's data, so a swap is the likelier cause of any refusal."""
    try:
        yield
    except ReportgenError as error:
        if warning := swap_warning(engagement):
            raise ReportgenError([Problem("net-above-gross", warning, "data"), *error.problems]) from None
        raise
