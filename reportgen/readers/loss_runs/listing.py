"""One segment's claims as a loss run lists them, before they are set against its triangles."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reportgen.arrays import Flags, Floats, Integers
from reportgen.claims import Amount


@dataclass(frozen=True, eq=False)
class Listing:
    # For each claim: its number and labels, the month at which its origin starts, and its first record.
    numbers: NDArray[np.str_]
    labels: Mapping[str, NDArray[np.str_]]
    origin_starts: Integers
    is_open: Flags
    starts: Integers
    # For each record, in order of claim and date: its position among `valuations`, and how far it moves the claim.
    diagonals: Integers
    changes: Mapping[Amount, Floats]
    valuations: Integers
