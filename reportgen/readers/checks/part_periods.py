"""Premium or exposure for a whole period, set against the losses of part of it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.formats import counted, percent
from reportgen.triangle import DataNote, LossData

# Past this share of the period, growth cannot be told from premium that is not yet earned.
MOST_ELAPSED = 0.85


def with_part_period_notes(data: LossData) -> LossData:
    origin, months = data.origins[-1], int(data.shape.latest_ages[-1])
    elapsed, notes = months / origin.months, []
    for name, values in (("premium", data.premium), ("exposure", data.exposure)):
        if values is None or len(values) < 2 or elapsed > MOST_ELAPSED or (values[-3:] <= 0).any():
            continue
        growth = np.clip(values[-2] / values[-3], 0.9, 1.5) if len(values) > 2 else 1.0
        if (share := float(values[-1] / values[-2])) > growth * (1 + elapsed) / 2:
            text = (
                f"The {name} for {origin.label} is {percent(share, 0)} of the previous {origin.noun}’s, after only "
                f"{counted(months, 'month')}. If it is for the whole {origin.noun}, the estimate includes losses "
                "that have not yet occurred; only the part earned should be given."
            )
            notes.append(DataNote("whole-period-premium", text, needs_answer=True))
    return replace(data, notes=(*data.notes, *notes)) if notes else data
