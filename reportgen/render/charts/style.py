"""The colours and labels that drawn charts and PowerPoint's own have in common."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.formats import Units
from reportgen.render.branding import shade

ACCENT, INK, GREY, WARM = "#17375e", "#1c2128", "#5d6672", "#b4531a"


@dataclass(frozen=True)
class Look:
    units: Units
    accent: str = ACCENT

    @property
    def pale(self) -> str:
        return shade(self.accent, 0.82)

    def colour(self, index: int, filled: bool = False) -> str:
        """Neighbours differ in lightness, so that they survive greyscale."""
        colours = (
            (shade(self.accent, 0.71), WARM, "#d9dde2", "#4c7a6b", "#e0b98a", GREY)
            if filled
            else (WARM, shade(self.accent, 0.57), "#4c7a6b", GREY, "#b8924e", "#7d5a8c")
        )
        return (self.accent, *colours)[index % 7]

    def block_colour(self, group: int, used: bool) -> str:
        """A used part is dark and the rest of its block is light. The first group stands out from the others."""
        pairs = ((self.accent, self.colour(1, filled=True)), ("#8b939d", "#e9ecf0"), (WARM, "#f0d9bd"))
        return pairs[group % 3][not used]


def wrapped(text: str, width: int, lines: int = 2) -> str:
    """A label that is too long loses its middle, since its end often tells it from the others."""
    rows = textwrap.wrap(text, width)
    if len(rows) > lines:
        rest = " ".join(rows[lines - 1 :])[-width:]
        rows[lines - 1 :] = ["…" + (rest.partition(" ")[2] or rest[1:])]
    return "\n".join(rows)


def spread(positions: Sequence[float], gap: float, ceiling: float = 1.0) -> list[float]:
    """Label positions moved apart until they are `gap` from each other."""
    placed, floor = list(positions), -np.inf
    order = np.argsort(positions, kind="stable")
    for index in order:
        placed[index] = floor = max(placed[index], floor + gap)
    for index in order[::-1]:
        placed[index] = min(placed[index], ceiling)
        ceiling = placed[index] - gap
    return placed
