"""The claims behind a segment's triangles, read from the loss run again when they are first wanted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from reportgen.arrays import Floats, Ints, floats
from reportgen.claims import Amount, Claims
from reportgen.key import SALVAGE
from reportgen.readers.components import Recipe
from reportgen.readers.layouts.choice import read_cells
from reportgen.readers.loss_runs.amounts import before_recoveries
from reportgen.readers.loss_runs.histories import Histories
from reportgen.readers.loss_runs.listing import Listing
from reportgen.readers.options import ReadOptions, Side
from reportgen.readers.scope import Scope
from reportgen.triangle import Triangle


@dataclass(eq=False)
class LossRun:
    """A file, and all that is needed to read it the same way again."""

    content: Any
    name: str
    options: ReadOptions
    scope: Scope
    valuation: int | None
    listed: Mapping[tuple[str, Side], Listing | None] | None = None

    @property
    def listings(self) -> Mapping[tuple[str, Side], Listing | None]:
        if self.listed is None:
            scope = replace(self.scope, claims=True)
            self.listed = read_cells(self.content, self.name, self.options, scope, self.valuation).listings
        return self.listed


@dataclass(eq=False)
class SegmentClaims:
    """Call it for the claims. `scale` brings them to the units of the triangles."""

    run: LossRun
    key: tuple[str, Side]
    recipe: Recipe
    shape: Triangle
    scale: float

    def __call__(self) -> Claims:
        return self._claims

    @cached_property
    def _claims(self) -> Claims:
        listed = self.run.listings[self.key]
        assert listed is not None
        changes = {
            (part, measure): floats(
                sum(listed.changes[own, measure] * (sign * self.scale) for own, sign in terms.items())
            )
            for part, terms in self.recipe.items()
            for measure in ("paid", "reported")
            if all((own, measure) in listed.changes for own in terms)
        }
        starts = np.array([origin.start for origin in self.shape.origins])
        # Claims of the empty origins before the triangles begin have never had an amount.
        kept = np.flatnonzero(listed.origin_starts >= starts[0])
        origins = np.searchsorted(starts, listed.origin_starts[kept])
        first = np.zeros(len(listed.diagonals), dtype=bool)
        first[listed.starts] = True
        records = Histories(listed.diagonals, first, listed.diagonals, (1, 1, len(listed.valuations)))
        whole = before_recoveries({name: values for name, values in changes.items() if name[0] != SALVAGE})
        valued = np.append(first[1:] | (listed.diagonals[1:] != listed.diagonals[:-1]), True)
        highest = np.max([records.balances(own) for own in whole.values()], axis=0)
        peak = np.maximum.reduceat(np.where(valued, highest, -np.inf), listed.starts)
        return Claims(
            numbers=listed.numbers[kept],
            origins=origins,
            labels={role: names[kept] for role, names in listed.labels.items()},
            is_open=listed.is_open[kept],
            latest={
                name: _rounded(np.add.reduceat(values, listed.starts)[kept])
                for name, values in changes.items()
            },
            peak=_rounded(peak[kept]),
            histories=partial(_histories, listed, changes, kept, self.shape.cell_dates, origins),
        )


def _rounded(amounts: Floats) -> Floats:
    """Without the dust that adding changes leaves."""
    return floats(np.round(amounts, 8) + 0.0)


def _histories(
    listed: Listing, changes: Mapping[Amount, Floats], kept: Ints, dates: Ints, origins: Ints, chosen: Ints
) -> dict[Amount, Floats]:
    bounds = np.append(listed.starts, len(listed.diagonals))
    starts, width = bounds[kept[chosen]], len(listed.valuations)
    sizes = bounds[kept[chosen] + 1] - starts
    owners = np.repeat(np.arange(len(sizes)), sizes)
    records = np.arange(len(owners)) + (starts - (np.cumsum(sizes) - sizes))[owners]
    cells = owners * width + listed.diagonals[records]
    wanted = np.column_stack([dates, np.full(len(dates), listed.valuations[-1])])[origins[chosen]]
    columns = np.minimum(np.searchsorted(listed.valuations, wanted), width - 1)
    histories = {}
    for name, values in changes.items():
        totals = np.bincount(cells, values[records], len(sizes) * width).reshape(-1, width).cumsum(axis=1)
        histories[name] = _rounded(
            np.take_along_axis(totals, columns, axis=1) * (listed.valuations[columns] == wanted)
        )
    return histories
