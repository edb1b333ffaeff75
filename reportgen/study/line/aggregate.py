"""An annual aggregate, which caps each year's amounts and the outcomes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Ints, floats
from reportgen.calc.distribution import Discrete, Distribution
from reportgen.calc.reserving.reinsurance import Layer, kept_share
from reportgen.engagement.reinsurance import in_force, kept_after_shares
from reportgen.engagement.settings.treaties import Treaty
from reportgen.methods.context import Selected
from reportgen.periods import end_date

OUTCOME_POINTS = 2000


@dataclass(frozen=True, eq=False)
class Aggregate:
    """`years` numbers each row's year, and `layers` has the cover of those years that have one."""

    years: Ints
    layers: Mapping[int, Layer]
    # Before the cap.
    paid: Floats
    reported: Floats
    ultimate: Floats

    def capped(self, amounts: Floats) -> Floats:
        """Cumulative amounts with a row for each of the line's, and any columns."""
        kept = amounts.copy()
        for year, layer in self.layers.items():
            own = self.years == year
            kept[own] *= kept_share(amounts[own], np.zeros(own.sum(), dtype=np.int64), [layer])
        return kept

    def payments(self, before: Floats) -> Floats:
        path = self.capped(self.paid[:, None] + np.cumsum(before, axis=1))
        return floats(np.diff(path, axis=1, prepend=self.capped(self.paid)[:, None]))

    def outcomes(self, before: Distribution) -> Discrete:
        """A surprise in the total falls on the origins in proportion to their unpaid claims."""
        unpaid = self.ultimate - self.paid
        shares = (
            np.abs(unpaid) / np.abs(unpaid).sum() if unpaid.any() else np.full(len(unpaid), 1 / len(unpaid))
        )
        surprises = before.quantiles((np.arange(OUTCOME_POINTS) + 0.5) / OUTCOME_POINTS) - unpaid.sum()
        ultimates = self.capped(self.ultimate[:, None] + np.outer(shares, surprises))
        return Discrete.of(ultimates.sum(axis=0) - self.capped(self.paid).sum(), "outcomes")


def aggregate_of(line: Selected, treaties: Sequence[Treaty]) -> Aggregate | None:
    """A quota share listed after an aggregate shrinks it, since the data is already net of that share."""
    data, layers = line.data, {}
    years = [end_date(origin.end).year for origin in data.origins]
    for year, origin in zip(years, data.origins, strict=True):
        program = in_force(treaties, origin)
        for index, treaty in enumerate(program):
            if treaty.aggregate and (layer := treaty.layer):
                kept = kept_after_shares(program[index:])
                layers[year] = Layer(layer.start * kept, layer.width * kept if kept else 0.0)
    rows = data.with_prior(floats(years), 0).astype(np.int64)
    return Aggregate(rows, layers, line.paid, line.reported, line.ultimate) if layers else None
