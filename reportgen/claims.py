"""A loss run's claims one by one, for the work that triangles cannot do."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from reportgen.arrays import Flags, Floats, Ints

# A component, such as `loss`, `dcc` or `salvage`, and a measure: `paid` or `reported`.
Amount = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Claims:
    """The claims of one segment on one basis. Arrays have an entry for each claim. Names of claimants are never kept."""

    numbers: NDArray[np.str_]
    # Its row in the segment's triangles.
    origins: Ints
    # Of `occurrence`, `event` and `department`, those that the run has a column for. Blank where a claim has none.
    labels: Mapping[str, NDArray[np.str_]]
    is_open: Flags
    latest: Mapping[Amount, Floats]
    # The most that its loss and expense together have been at any valuation, paid or reported.
    peak: Floats
    # For the claims at these positions: cumulative amounts at each of the triangles' ages, and then the latest.
    # A claim not yet reported is 0, as is any cell that the triangles lack.
    histories: Callable[[Ints], Mapping[Amount, Floats]]

    def scaled(self, factor: float) -> Claims:
        return replace(
            self,
            latest={name: values * factor for name, values in self.latest.items()},
            peak=self.peak * factor,
            histories=lambda chosen: {
                name: values * factor for name, values in self.histories(chosen).items()
            },
        )


def scaled_claims(read: Callable[[], Claims], factor: float) -> Claims:
    return read().scaled(factor)
